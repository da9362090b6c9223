//! A day put together from summaries of its trips, at the cost of one join for each.

use super::{DurationSegment, Evaluation, Mileage, may_pump_more};
use crate::model::{Feature, NEVER, Problem, Time, Truck};

/// All that a day needs to know of one of its trips, from leaving `origin` to reaching `destination`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct TripSummary {
    pub time: DurationSegment,
    pub driving: Time,
    pub distance: i64,
    /// Where it loads; `None` if it is under way.
    pub depot: Option<u8>,
    pub origin: u16,
    /// Its first and its last stop; 0 without any.
    pub first: u16,
    pub last: u16,
    pub destination: u16,
}

impl TripSummary {
    /// The same trip if it loaded at another depot.
    #[inline]
    pub fn loading_at(mut self, problem: &Problem, depot: u8) -> Self {
        let origin = problem.terms.depot(depot).place;
        if problem.uses(Feature::Depots) && origin != self.origin {
            let [distance, time] = difference(problem, (origin, self.first), (self.origin, self.first));
            self.time = self.time.with_longer_approach(time);
            (self.distance, self.driving) = (self.distance + i64::from(distance), self.driving + time);
        }
        Self { depot: Some(depot), origin, ..self }
    }

    /// Where its last leg begins.
    #[inline]
    pub fn last_place(&self) -> u16 {
        if self.last == 0 { self.origin } else { self.last }
    }
}

/// How much longer one leg is than another, in distance and in time.
#[inline(never)]
fn difference(problem: &Problem, one: (u16, u16), other: (u16, u16)) -> [i32; 2] {
    let ([distance, time], [other_distance, other_time]) =
        (problem.leg(one.0, one.1), problem.leg(other.0, other.1));
    [distance - other_distance, time - other_time]
}

/// A bound from below on a day's cost and lateness.
pub(crate) struct Estimate<'a> {
    problem: &'a Problem<'a>,
    truck: &'a Truck,
    day: DurationSegment,
    mileage: Mileage,
    /// The last leg so far, which is redirected if the next trip loads elsewhere.
    leg: (u16, u16),
    is_exact: bool,
}

impl<'a> Estimate<'a> {
    #[inline]
    pub fn new(problem: &'a Problem<'a>, truck: &'a Truck) -> Self {
        let (day, place) = (DurationSegment::shift_start(truck), problem.first_place(truck));
        let is_exact = !problem.has_gaps();
        Self { problem, truck, day, mileage: Mileage::default(), leg: (place, place), is_exact }
    }

    #[cfg_attr(feature = "inlining", inline(always))]
    pub fn add(&mut self, trip: &TripSummary) {
        let mut gap = self.head_for(trip.origin);
        match trip.depot {
            Some(depot) if self.problem.has_depot_hours() => {
                self.day =
                    self.day.then(core::mem::take(&mut gap), DurationSegment::loading(self.problem, depot))
            }
            depot => gap += depot.map_or(0, |depot| self.problem.loading_time(depot)),
        }
        self.day = self.day.then(gap, trip.time);
        self.mileage.add(trip.distance, trip.driving);
        self.mileage.has_stops |= trip.first != 0;
        self.leg = (trip.last_place(), trip.destination);
        self.is_exact &= !may_pump_more(self.problem, self.truck, trip.depot.is_none());
    }

    /// The earliest that the truck leaves its last stop so far, where the hours of depots make that matter.
    #[inline]
    pub fn ready(&self) -> Time {
        let has_use = self.problem.has_depot_hours() && self.leg.0 != self.leg.1;
        self.day.ready - if has_use { self.problem.leg(self.leg.0, self.leg.1)[1] } else { 0 }
    }

    /// The evaluation, and whether a walk would give the same.
    #[cfg_attr(feature = "inlining", inline(always))]
    pub fn finish(mut self) -> (Evaluation, bool) {
        let (truck, more) = (self.truck, self.head_for(self.problem.home(self.truck)));
        let day = DurationSegment { busy: self.day.busy + more, ready: self.day.ready + more, ..self.day };
        let mut least_time = 0;
        if self.problem.uses(Feature::Drivers) && truck.takes_breaks() {
            let at_the_wheel = truck.driven.min(truck.break_after) + self.mileage.driving;
            if at_the_wheel > truck.break_after || truck.worked + day.duration() > truck.break_after_work {
                let breaks = |time: Time, limit: Time| (time - 1).checked_div(limit).unwrap_or(1);
                let at_work = truck.worked.min(truck.break_after_work) + day.busy;
                let breaks =
                    breaks(at_the_wheel, truck.break_after).max(breaks(at_work, truck.break_after_work));
                least_time = day.busy + breaks.saturating_mul(truck.break_time).min(NEVER);
                self.is_exact = false;
            }
        }
        (self.mileage.close(truck, day, least_time), self.is_exact)
    }

    /// Lets the last leg end at a place, and returns how much longer it takes for that.
    #[inline]
    fn head_for(&mut self, place: u16) -> Time {
        if !self.problem.uses(Feature::Depots) || place == self.leg.1 {
            return 0;
        }
        let [distance, time] = difference(self.problem, (self.leg.0, place), self.leg);
        self.mileage.add(distance.into(), time);
        time
    }
}
