//! What a truck's day costs, and by how much it is late, given its trips in order.
//!
//! `walk` has the full answer, with the depots, the windows and the breaks chosen. `estimate` joins
//! summaries of whole trips, and is as good wherever there is nothing to choose.

mod estimate;
mod walk;

use core::cell::Cell;

pub(crate) use estimate::{Estimate, Haul, TripSummary, leg, reload};
pub(crate) use walk::{Choice, Outcome, Rest, Walk};

use crate::loading::{self, Timing};
use crate::model::{Cost, Depot, NEVER, Problem, Quantity, Time, Truck};
use crate::segment::DurationSegment;
use crate::tuning::TUNING;

/// The verdict on a day.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct Appraisal {
    pub cost: Cost,
    /// The time by which it passes its windows and limits, in all.
    pub lateness: Time,
}

impl Appraisal {
    /// A road or a depot is missing.
    pub const IMPOSSIBLE: Self = Self { cost: 0, lateness: Time::MAX };

    pub fn is_impossible(self) -> bool {
        self.lateness == Time::MAX
    }
}

/// The sums of a day so far.
#[derive(Debug, Clone, Copy)]
struct Tally {
    day: DurationSegment,
    lateness: Time,
    driving: Time,
    distance: i64,
}

impl Tally {
    #[inline]
    fn new(truck: &Truck) -> Self {
        Self { day: DurationSegment::shift_start(truck), lateness: 0, driving: 0, distance: 0 }
    }

    #[inline]
    fn then(&mut self, gap: Time, next: DurationSegment) {
        self.day = self.day.then_late(gap, next, &mut self.lateness);
    }

    #[inline]
    fn add_driving(&mut self, time: Time, distance: i64) {
        self.driving = (self.driving + time).min(NEVER + 1);
        self.distance += distance;
    }

    /// Ends the day at home, and returns its length too. The day takes no less than `least_time`.
    #[inline]
    fn close(mut self, truck: &Truck, least_time: Time, has_stops: bool) -> (Appraisal, Time) {
        let unhurried = self.day.ready - truck.shift_start;
        self.then(0, DurationSegment::shift_end(truck));
        let worked =
            if has_stops { (self.day.duration() + self.lateness).max(least_time) } else { unhurried };
        let worked = worked.clamp(0, NEVER);
        let overlong = (self.day.duration() - truck.max_time).max(0) + self.lateness;
        let overdriven = if truck.max_driving < NEVER { self.driving - truck.max_driving } else { 0 };
        let lateness = overlong.max(least_time - truck.span()).max(overdriven).min(NEVER);
        let cost = truck.day_cost(self.distance, worked);
        // Driving straight home is always allowed.
        (Appraisal { cost, lateness: if has_stops { lateness } else { 0 } }, worked)
    }
}

/// The depots, by number, at which a truck can load these products.
#[inline]
pub(crate) fn terminals<'a>(
    problem: &Problem<'a>,
    truck: &Truck,
    products: u16,
) -> impl Iterator<Item = (u8, Depot)> + use<'a> {
    let permitted = truck.terminals();
    let depots = (0u8..).zip(problem.terms.depots().iter().copied());
    depots.filter(move |(number, depot)| permitted >> (number & 31) & 1 == 1 && products & !depot.stock == 0)
}

/// Calls `visit` with each stop of a trip that fits, and the least that is pumped there. Full enough
/// compartments can force more on a station than its minimum, and finding out adds to `effort`.
#[inline]
pub(crate) fn least_pumped(
    problem: &Problem,
    truck: &Truck,
    under_way: bool,
    stops: impl Iterator<Item = u16> + Clone,
    effort: &mut u32,
    mut visit: impl FnMut(u16, Quantity),
) {
    let has_floors = if under_way { !truck.metered } else { truck.min_fill > 0 };
    let is_forced = has_floors
        && truck.pump_time > 0
        && stops.clone().any(|station| problem.station(station).has_range());
    let mut deliver = |station, quantities: &[Quantity]| visit(station, quantities.iter().sum());
    if !is_forced || least_delivery(problem, truck, under_way, stops.clone(), effort, &mut deliver).is_none()
    {
        stops.for_each(|station| visit(station, problem.station(station).total));
    }
}

/// Calls `deliver` with each stop of a trip and the least that it gets of each line; `None` if they do not fit.
///
/// On the road without a meter, which stop gets which compartment decides whether the trip is in time, so
/// the quickest packing is looked for.
#[inline(never)]
pub(crate) fn least_delivery(
    problem: &Problem,
    truck: &Truck,
    under_way: bool,
    stops: impl Iterator<Item = u16> + Clone,
    effort: &mut u32,
    deliver: &mut dyn FnMut(u16, &[Quantity]),
) -> Option<()> {
    let spent = Cell::new(0);
    let timing = |pumped: &dyn Fn(u16) -> Quantity| {
        if spent.get() > TUNING.timing_effort as u32 {
            return Time::MAX;
        }
        let mut walk = Walk::new(problem, truck, true, 0);
        stops.clone().for_each(|station| walk.call(station, pumped(station)));
        let Outcome { appraisal, worked, .. } = walk.finish();
        spent.set(spent.get() + 2 * walk.effort);
        if appraisal.lateness > 0 { NEVER.saturating_add(appraisal.lateness) } else { worked }
    };
    let timing = (under_way && !truck.metered && truck.pump_time > 0).then_some(&timing as Timing);
    let fits = loading::least_delivery(problem, (truck, under_way), stops.clone(), timing, effort, deliver);
    *effort = effort.saturating_add(spent.get());
    fits
}
