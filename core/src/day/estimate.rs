//! A day put together from summaries of its trips, at the cost of one join for each.

use super::{Appraisal, Tally, terminals};
use crate::instance::Instance;
use crate::model::{DEPOT, NEVER, NO_ROAD, Time, Truck};
use crate::segment::DurationSegment;

/// The time that a trip takes, whichever day it is part of. With one depot that is from loading to
/// return, and with several from its first stop to its last.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct TripSummary {
    pub time: DurationSegment,
    pub driving: Time,
}

impl TripSummary {
    #[inline]
    pub fn new(instance: &Instance, under_way: bool) -> Self {
        let loads = !under_way && !instance.rules.depots && instance.rules.timed;
        let loading = if loads { instance.problem.terms.depots[0].loading } else { 0 };
        Self { time: DurationSegment::pause(loading), driving: 0 }
    }

    /// Drives on from a stop or, for the depot, from the trip's `origin`.
    #[inline]
    pub fn call(
        &mut self,
        instance: &Instance,
        (origin, from): (u16, u16),
        station: u16,
        stop: DurationSegment,
    ) {
        let drive = match from {
            DEPOT if instance.rules.depots => 0,
            DEPOT => instance.problem.travel.duration(origin, station),
            _ => instance.problem.travel.duration(from, station),
        };
        self.add(drive, stop);
    }

    #[inline]
    pub fn finish(&mut self, instance: &Instance, last_place: u16) {
        let drive =
            if instance.rules.depots { 0 } else { instance.problem.travel.duration(last_place, DEPOT) };
        self.add(drive, DurationSegment::EMPTY);
    }

    #[inline(always)]
    fn add(&mut self, drive: Time, next: DurationSegment) {
        self.time = self.time.then(drive, next);
        self.driving = (self.driving + drive).min(NEVER + 1);
    }
}

impl From<[i32; 4]> for TripSummary {
    #[inline(always)]
    fn from([busy, ready, latest, driving]: [i32; 4]) -> Self {
        Self { time: DurationSegment { busy, ready, latest }, driving }
    }
}

impl From<TripSummary> for [i32; 4] {
    #[inline(always)]
    fn from(TripSummary { time, driving }: TripSummary) -> Self {
        [time.busy, time.ready, time.latest, driving]
    }
}

/// All that a day needs to know of one of its trips.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Haul {
    pub summary: TripSummary,
    /// Over the same stretch as the summary.
    pub distance: i64,
    pub first: u16,
    pub last: u16,
    /// Known only where depots differ in their stock.
    pub products: u16,
    pub under_way: bool,
}

/// A bound from below on a day's cost and lateness, trip by trip.
pub(crate) struct Estimate<'a, 'm> {
    instance: &'a Instance<'m>,
    truck: &'a Truck,
    tally: Tally,
    /// Without any waiting or lateness.
    busy: Time,
    place: u16,
    has_stops: bool,
    is_possible: bool,
    /// Whether the nearest depot has always been the quickest too.
    is_exact: bool,
}

impl<'a, 'm> Estimate<'a, 'm> {
    #[inline]
    pub fn new(instance: &'a Instance<'m>, truck: &'a Truck) -> Self {
        Self {
            instance,
            truck,
            tally: Tally::new(truck),
            busy: 0,
            place: truck.start.unwrap_or(instance.problem.home(truck)),
            has_stops: false,
            is_possible: true,
            is_exact: !instance.rules.gaps,
        }
    }

    #[inline]
    pub fn add(&mut self, haul: &Haul) {
        let mut gap = 0;
        if self.instance.rules.depots && haul.first != DEPOT {
            gap = if haul.under_way { self.drive(haul.first) } else { self.reload(haul) };
            self.place = haul.last;
        }
        self.has_stops |= haul.first != DEPOT;
        self.busy = (self.busy + gap + haul.summary.time.busy).min(NEVER);
        self.tally.then(gap, haul.summary.time);
        self.tally.add_driving(haul.summary.driving, haul.distance);
    }

    /// The verdict, and whether a `Walk` would give the same.
    #[inline]
    pub fn finish(mut self) -> (Appraisal, bool) {
        let truck = self.truck;
        if self.instance.rules.depots {
            let drive = self.drive(self.instance.problem.home(truck));
            self.busy += drive;
            self.tally.then(drive, DurationSegment::EMPTY);
        }
        let mut least_time = 0;
        let spell = truck.driven.min(truck.break_after) + self.tally.driving;
        if truck.break_after < NEVER && spell > truck.break_after {
            let breaks = (spell - 1).checked_div(truck.break_after).unwrap_or(1);
            least_time = self.busy + breaks.saturating_mul(truck.break_time).min(NEVER);
            self.is_exact = false;
        }
        match self.is_possible {
            true => (self.tally.close(truck, least_time, self.has_stops).0, self.is_exact),
            false => (Appraisal::IMPOSSIBLE, true),
        }
    }

    fn drive(&mut self, to: u16) -> Time {
        let [distance, time] = leg(self.instance, self.place, to);
        self.is_possible &= distance != NO_ROAD;
        self.tally.add_driving(time, distance.into());
        time
    }

    /// Goes to a trip's first stop by way of a depot.
    #[inline]
    fn reload(&mut self, haul: &Haul) -> Time {
        let way = reload(self.instance, self.truck, (self.place, haul.first), haul.products);
        let Some(([distance, driving, time], is_attained)) = way else {
            self.is_possible = false;
            return 0;
        };
        self.is_exact &= is_attained;
        self.tally.add_driving(driving, distance.into());
        time
    }
}

/// Its distance and its time.
#[inline(always)]
pub(crate) fn leg(instance: &Instance, from: u16, to: u16) -> [i32; 2] {
    let travel = &instance.problem.travel;
    [travel.distance(from, to), if instance.rules.timed { travel.duration(from, to) } else { 0 }]
}

/// The least distance, driving and whole time of the ways between two places that load these products, and
/// whether one way has all three. `None` if there is no way.
#[inline(never)]
pub(crate) fn reload(
    instance: &Instance,
    truck: &Truck,
    (from, to): (u16, u16),
    products: u16,
) -> Option<([i32; 3], bool)> {
    let (mut least, mut is_attained) = ([i32::MAX; 3], false);
    for (_, depot) in terminals(&instance.problem, truck, products) {
        let (there, on) = (leg(instance, from, depot.place), leg(instance, depot.place, to));
        if there[0].max(on[0]) != NO_ROAD {
            let (driving, loading) = (there[1] + on[1], if instance.rules.timed { depot.loading } else { 0 });
            let way = [there[0] + on[0], driving, driving + loading];
            let lower = [least[0].min(way[0]), least[1].min(way[1]), least[2].min(way[2])];
            (is_attained, least) = (lower == way || (is_attained && lower == least), lower);
        }
    }
    (least[0] < i32::MAX).then_some((least, is_attained))
}
