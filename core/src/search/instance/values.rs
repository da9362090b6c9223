//! Orders that can wait. They are not counted among the unserved: leaving one out costs its value.

use super::Instance;
use crate::loading::Carrier;
use crate::model::{Cost, Feature, MAX_COST, Order, Reason};
use crate::support::slices::divide;

/// The bits of fraction in what a unit of quantity is worth.
const WORTH_BITS: u32 = 20;
/// In place of a worth, where no firm order shows one. Every order is then worth many trips.
const PRICELESS: i64 = -1;

impl Instance<'_> {
    #[cfg_attr(feature = "inlining", inline(always))]
    pub fn has_values(&self) -> bool {
        Feature::Priorities.is_built() && self.has_values
    }

    /// Whether an order is served only if that costs less than its value. One that has been promised is not.
    #[cfg_attr(feature = "inlining", inline(always))]
    pub fn is_valued(&self, order: u16) -> bool {
        self.has_values() && self.valued().has(order)
    }

    /// What serving an order that can wait is worth.
    #[inline(never)]
    pub fn value(&self, order: u16) -> Cost {
        match self.parts(order).map(|part| self.problem.station(part).value).max() {
            Some(value @ 0..) => value,
            _ if self.worth == PRICELESS => (self.fleet.trip_cost << 8).min(MAX_COST),
            _ => (self.most_of(order).saturating_mul(self.worth) >> WORTH_BITS).min(MAX_COST),
        }
    }

    /// The values of these orders, as far as they have any.
    #[inline]
    pub fn forgone(&self, unserved: &[u16]) -> Cost {
        let valued = unserved.iter().take(if self.has_values() { usize::MAX } else { 0 });
        valued.filter(|&&order| self.is_valued(order)).map(|&order| self.value(order)).sum()
    }

    /// The most that an order can get.
    fn most_of(&self, order: u16) -> i64 {
        let most = |order: Order| order.lines().map(|line| i64::from(line.most)).sum::<i64>();
        let whole = || most(Order::of(self.problem.station(order))).min(self.fleet.largest_volume.into());
        self.split_order(order).map_or_else(whole, most)
    }

    /// Sets what an order without a value is worth: what a first plan, with this cost and these stops, costs for as much.
    /// What is left of a day under way has too many drives home in it, so there a typical full trip stands in.
    #[inline(never)]
    pub fn measure_worth(&mut self, mut cost: Cost, stops: &[u16]) {
        let quantity = |&stop: &u16| match self.problem.station(stop) {
            station if station.is_optional => self.most_of(self.order_of(stop)),
            station => station.total.into(),
        };
        let mut delivered = stops.iter().map(quantity).sum();
        if self.problem.uses(Feature::OnTheRoad) {
            (cost, delivered) = (self.fleet.trip_cost, self.fleet.largest_volume.into());
        }
        self.worth =
            if delivered > 0 { divide(cost.min(1 << 42) << WORTH_BITS, delivered) } else { PRICELESS };
    }

    /// Why an order that can wait, and could be served alone, is left out. Only room is lacking if it would pay for a
    /// day of its own.
    #[inline(never)]
    pub(super) fn reason_to_wait(&self, order: u16) -> Reason {
        let mut days =
            Carrier::all(&self.problem, order).filter_map(|it| it.day_alone(&self.problem, order, Some(0)));
        if days.any(|day| day.lateness == 0 && day.cost < self.value(order)) {
            Reason::FleetFull
        } else {
            Reason::NotWorthIt
        }
    }
}
