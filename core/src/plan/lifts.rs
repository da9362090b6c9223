//! What is left of each allocation for top-ups, once every trip has the least that it must deliver.

use super::{Entry, Route};
use crate::day;
use crate::model::{Feature, MAX_PRODUCTS, Orders, Problem, Quantity};
use crate::support::slices::Access;

/// An amount for each depot and product. It is empty unless the problem has both racks and ranges.
pub(crate) struct Spare<'a> {
    table: &'a mut [i64],
    products: usize,
}

impl<'a> Spare<'a> {
    /// Goes on with what `table` holds.
    pub fn new(problem: &Problem, table: &'a mut [i64]) -> Self {
        let is_needed = problem.uses(Feature::Racks) && problem.uses(Feature::Ranges);
        Self { table: if is_needed { table } else { &mut [] }, products: problem.products }
    }

    #[cfg_attr(feature = "inlining", inline(always))]
    pub fn is_needed(&self) -> bool {
        Feature::Racks.is_built() && !self.table.is_empty()
    }

    /// Begins with the whole of each allocation.
    pub fn fill(&mut self, problem: &Problem) {
        for (depot, row) in (0..).zip(self.table.chunks_mut(self.products.max(1))) {
            let left = |product| problem.terminal(depot).allocation(product).map_or(i64::MAX / 2, i64::from);
            row.iter_mut().enumerate().for_each(|(product, slot)| *slot = left(product));
        }
    }

    /// How much more of each product a trip may lift.
    pub(super) fn at(&self, depot: Option<u8>) -> [Quantity; MAX_PRODUCTS] {
        let mut spare = [Quantity::MAX / 2; MAX_PRODUCTS];
        if let Some(depot) = depot.filter(|_| self.is_needed()) {
            let row = self.table.span(usize::from(depot) * self.products, self.products);
            spare
                .iter_mut()
                .zip(row)
                .for_each(|(spare, &left)| *spare = left.max(0).min((*spare).into()) as Quantity);
        }
        spare
    }

    pub(super) fn add(&mut self, depot: Option<u8>, product: usize, quantity: i64) {
        if let Some(depot) = depot.filter(|_| self.is_needed() && product < self.products) {
            self.table.edit(usize::from(depot) * self.products + product, |left| *left += quantity);
        }
    }

    /// Takes off the least that a route lifts (`sign` -1), or gives that back (1).
    #[inline(never)]
    pub fn add_route(&mut self, orders: &Orders, route: Route, sign: i64) {
        for (stops, depot) in route.trips().filter(|(_, depot)| depot.is_some()) {
            let lifted = day::least_lift(orders, orders.problem.truck(route.kind), stops.iter().copied());
            lifted
                .into_iter()
                .enumerate()
                .for_each(|(product, it)| self.add(depot, product, sign * i64::from(it)));
        }
    }

    /// Lets a route keep the drops of its `entries`, with their top-ups, if the allocations still allow that.
    #[inline(never)]
    pub fn keeps(&mut self, orders: &Orders, route: Route, entries: &[Entry]) -> bool {
        let book = |spare: &mut Self, sign: i64| {
            spare.add_route(orders, route, sign);
            let trips = entries.split(|entry| matches!(entry, Entry::Return { .. }));
            for (trip, (_, depot)) in trips.zip(route.trips()) {
                for entry in trip {
                    if let Entry::Drop { product, quantity, .. } = *entry {
                        spare.add(depot, product.into(), -sign * i64::from(quantity));
                    }
                }
            }
        };
        book(self, 1);
        let is_within = self.table.iter().all(|&left| left >= 0);
        if !is_within {
            book(self, -1);
        }
        is_within
    }
}
