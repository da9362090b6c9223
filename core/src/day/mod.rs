//! The evaluator of a truck's day: how long it works, and by how much it is late, given its trips in order.
//!
//! An [`Estimate`] joins summaries of whole trips. It is never above the truth, and is the truth unless there are
//! breaks or windows to choose. The [`Walk`] goes through every stop, makes those choices, and has the last word.

mod estimate;
mod segment;
#[cfg(test)]
mod tests;
mod walk;

use core::cell::Cell;

pub(crate) use estimate::{Estimate, TripSummary};
pub(crate) use segment::DurationSegment;
pub(crate) use walk::{Choice, Rest, Walk};

use crate::loading::{self, Stops};
use crate::model::{Cost, Depot, Feature, MAX_PRODUCTS, NEVER, Orders, Problem, Quantity, Time, Truck};
use crate::support::slices::Access;

/// The ways through a day that may be tried in search of the quickest packing of a trip that is under way.
const TIMING_EFFORT: u32 = 3000;

/// What a day comes to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct Evaluation {
    pub cost: Cost,
    pub worked: Time,
    /// The time by which it passes its windows and limits, in all.
    pub lateness: Time,
}

/// The sums of a day so far that no choice of breaks or windows changes.
#[derive(Debug, Clone, Copy, Default)]
struct Mileage {
    distance: i64,
    driving: Time,
    has_stops: bool,
}

impl Mileage {
    #[inline]
    fn add(&mut self, distance: i64, driving: Time) {
        self.distance += distance;
        self.driving = (self.driving + driving).min(NEVER + 1);
    }

    /// Ends a `day` that has come home. It takes no less than `least_time`.
    #[cfg_attr(feature = "inlining", inline(always))]
    fn close(&self, truck: &Truck, day: DurationSegment, least_time: Time) -> Evaluation {
        if Feature::OnTheRoad.is_built() && !self.has_stops {
            // Driving straight home is always allowed.
            let worked = (day.ready - truck.shift_start).clamp(0, NEVER);
            return Evaluation { cost: truck.day_cost(self.distance, worked), worked, lateness: 0 };
        }
        let day = day.then(0, DurationSegment::shift_end(truck));
        let worked = (day.duration() + day.warp).max(least_time).clamp(0, NEVER);
        let overlong = (day.duration() - truck.max_time).max(0) + day.warp;
        let overdriven = if truck.max_driving < NEVER { self.driving - truck.max_driving } else { 0 };
        let lateness = overlong.max(least_time - truck.span()).max(overdriven).min(NEVER);
        Evaluation { cost: truck.day_cost(self.distance, worked), worked, lateness }
    }
}

/// The depots, by number, at which a truck can load these products.
#[inline]
pub(crate) fn terminals<'a>(
    problem: &Problem<'a>,
    truck: &Truck,
    products: u16,
) -> impl Iterator<Item = (u8, Depot)> + Clone + use<'a> {
    let permitted = truck.terminals();
    let depots = (0u8..).zip(problem.terms.depots().iter().copied());
    depots.filter(move |(number, depot)| permitted >> (number & 31) & 1 == 1 && products & !depot.stock == 0)
}

/// Whether full enough compartments can force more on a truck's stations than their least, and that takes time.
#[inline]
pub(crate) fn may_pump_more(problem: &Problem, truck: &Truck, under_way: bool) -> bool {
    let has_floors = if under_way { !truck.metered } else { truck.min_fill > 0 };
    problem.uses(Feature::Compartments) && problem.uses(Feature::Ranges) && has_floors && truck.pump_time > 0
}

/// Calls `deliver` with each stop of a trip and the least that it gets of each line; `None` if they do not fit.
///
/// On the road without a meter, which stop gets which compartment decides whether the trip is in time, so
/// the quickest packing is looked for.
#[inline(never)]
pub(crate) fn least_delivery(
    orders: &Orders,
    (truck, under_way): (&Truck, bool),
    stops: impl Stops,
    effort: &mut u32,
    deliver: &mut dyn FnMut(u16, &[Quantity]),
) -> Option<()> {
    let spent = Cell::new(0);
    let timing = |pumped: &dyn Fn(u16) -> Quantity| {
        if spent.get() > TIMING_EFFORT {
            return Time::MAX;
        }
        let mut walk = Walk::new(orders.problem, truck, 0);
        stops.clone().for_each(|station| walk.call(station, pumped(station)));
        let day = walk.finish().0;
        spent.set(spent.get() + 2 * walk.effort);
        if day.lateness > 0 { NEVER.saturating_add(day.lateness) } else { day.worked }
    };
    let is_timed = Feature::OnTheRoad.is_built() && under_way && !truck.metered && truck.pump_time > 0;
    let timing = is_timed.then_some(&timing as loading::Timing);
    let fits = loading::least_delivery(orders, (truck, under_way), stops.clone(), timing, effort, deliver);
    *effort = effort.saturating_add(spent.get());
    fits
}

/// The least of each product that a trip lifts at its depot. Compartments that must be full enough can force more on it
/// than is ordered.
#[inline(never)]
pub(crate) fn least_lift(orders: &Orders, truck: &Truck, stops: impl Stops) -> [Quantity; MAX_PRODUCTS] {
    let is_forced = truck.min_fill > 0 && stops.clone().any(|stop| orders.of(stop).has_range());
    let mut lifted = [0; MAX_PRODUCTS];
    let mut add = |stop: u16, quantities: &[Quantity]| {
        for line in orders.of(stop).lines() {
            let quantity = quantities.get(line.index).copied().unwrap_or(line.least);
            lifted.edit(line.product, |sum: &mut Quantity| *sum = sum.saturating_add(quantity));
        }
    };
    if !is_forced || least_delivery(orders, (truck, false), stops.clone(), &mut 0, &mut add).is_none() {
        stops.for_each(|stop| add(stop, &[]));
    }
    lifted
}
