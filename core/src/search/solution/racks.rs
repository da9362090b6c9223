//! What the trips lift at each terminal: the premium that they pay, and by how much they overdraw an allocation.
//!
//! An overdraft counts as overload, at the same price.

use super::{Breach, Demand, Flag, Solution};
use crate::day::{self, terminals};
use crate::model::{Cost, Feature, MAX_PRODUCTS, Order, Quantity, Ranges, Truck};
use crate::support::slices::{Access, bits, copy};

/// For each depot and product with an allocation, how much is lifted.
pub(super) struct Lifts<'m> {
    pub now: &'m mut [i64],
    pub committed: &'m mut [i64],
}

impl Lifts<'_> {
    #[cfg_attr(feature = "inlining", inline(always))]
    pub fn commit(&mut self) {
        if Feature::Racks.is_built() && !self.now.is_empty() {
            copy(self.now, self.committed);
        }
    }

    #[cfg_attr(feature = "inlining", inline(always))]
    pub fn roll_back(&mut self) {
        if Feature::Racks.is_built() && !self.now.is_empty() {
            copy(self.committed, self.now);
        }
    }
}

impl Solution<'_> {
    #[cfg_attr(feature = "inlining", inline(always))]
    pub fn has_racks(&self) -> bool {
        self.instance.problem.uses(Feature::Racks)
    }

    fn lifted(&self, depot: u8, product: usize) -> i64 {
        self.lifts.now.at(usize::from(depot) * self.instance.problem.products + product)
    }

    /// Books so much more, or less, at a depot.
    #[inline(never)]
    pub(super) fn lift(&mut self, depot: u8, product: usize, quantity: Quantity) {
        let rack = self.instance.problem.terminal(depot).rack(product);
        if rack.is_limited() && quantity != 0 {
            let before = self.lifted(depot, product);
            let after = before + i64::from(quantity);
            self.lifts.now.put(usize::from(depot) * self.instance.problem.products + product, after);
            let [before, after] = [before, after].map(|lifted| (lifted - i64::from(rack.allocation)).max(0));
            self.totals.excess[Breach::Overload as usize] += after - before;
            self.totals.violators[Breach::Overload as usize] += i32::from(after > 0) - i32::from(before > 0);
        }
    }

    /// Books a trip's load at another depot.
    pub(super) fn move_lifts(&mut self, trip: u16, (from, to): (u8, u8)) {
        for (product, load) in self.loads_of(trip).into_iter().enumerate() {
            self.lift(from, product, -load);
            self.lift(to, product, load);
        }
    }

    /// Books what compartments that must be full enough force on a trip, above the least that is ordered.
    #[inline(never)]
    pub(super) fn book_forced_lifts(&mut self, trip: u16, sign: i32) {
        let (slot, truck) = (*self.trip(trip), self.truck(trip));
        let Some(depot) = slot.depot().filter(|_| truck.min_fill > 0 && slot.is(Flag::Fits)) else { return };
        let (lifted, ordered) =
            (day::least_lift(&self.orders(), truck, self.stops_of(trip)), self.loads_of(trip));
        for (product, (lifted, ordered)) in lifted.into_iter().zip(ordered).enumerate() {
            self.lift(depot, product, sign * (lifted - ordered));
        }
    }

    fn loads_of(&self, trip: u16) -> [Quantity; MAX_PRODUCTS] {
        let mut loads = [0; MAX_PRODUCTS];
        loads.iter_mut().zip(self.loads_with(trip, &Demand::NONE)).for_each(|(slot, load)| *slot = load);
        loads
    }

    /// The premium on a trip, with one more stop, if it loaded at a depot.
    #[inline(never)]
    pub fn premium(&self, trip: u16, more: &Demand, depot: Option<u8>) -> Cost {
        let Some(terminal) = depot.map(|depot| self.instance.problem.terminal(depot)) else { return 0 };
        self.loads_with(trip, more)
            .enumerate()
            .map(|(product, load)| terminal.rack(product).cost_of(load))
            .sum()
    }

    /// What the other trips leave of a product's allocation at a depot.
    fn left_for(&self, trip: u16, depot: u8, product: usize) -> i64 {
        let rack = self.instance.problem.terminal(depot).rack(product);
        let own = self
            .loads_with(trip, &Demand::NONE)
            .nth(product)
            .filter(|_| self.trip(trip).depot() == Some(depot));
        match rack.is_limited() {
            true => (i64::from(rack.allocation) - self.lifted(depot, product) + i64::from(own.unwrap_or(0)))
                .max(0),
            false => i64::MAX,
        }
    }

    /// By how much a trip, with one more stop, would take more than that.
    #[inline(never)]
    pub fn overdraft(&self, trip: u16, more: &Demand, depot: u8) -> i64 {
        let loads = self.loads_with(trip, more).enumerate().filter(|&(_, load)| load > 0);
        loads.map(|(product, load)| (i64::from(load) - self.left_for(trip, depot, product)).max(0)).sum()
    }

    /// The least that one more stop adds to a trip's overdraft, wherever its truck loads.
    #[inline(never)]
    pub fn least_overdraft(&self, truck: &Truck, trip: u16, more: &Demand) -> i64 {
        let Some(present) = self.trip(trip).depot() else { return 0 };
        let depots = terminals(&self.instance.problem, truck, self.freight(trip, more).products);
        let least = depots.map(|(depot, _)| self.overdraft(trip, more, depot)).min().unwrap_or(0);
        (least - self.overdraft(trip, &Demand::NONE, present)).max(0)
    }

    /// An order with no more of each product than a trip could add to its load at a depot.
    pub fn within_allocations(&self, order: Order, trip: u16, depot: u8) -> Ranges {
        let (mut ranges, mut taken) = (order.to_ranges(), self.loads_of(trip));
        for line in order.lines() {
            let left = self.left_for(trip, depot, line.product) - i64::from(taken.at(line.product));
            let least = left.max(0).min(line.least.into()) as Quantity;
            ranges.put(line.index, [least, if least < line.least { least } else { line.most }]);
            taken.edit(line.product, |taken| *taken = taken.saturating_add(least));
        }
        ranges
    }

    /// Whether a stop may get a product that is overdrawn where its trip loads.
    pub fn is_overdrawn_for(&self, stop: u16) -> bool {
        let Some(depot) = self.trip(self.stop(stop).trip).depot() else { return false };
        let (order, terminal) = (self.orders().of(stop), self.instance.problem.terminal(depot));
        let is_forced = self.truck(self.stop(stop).trip).min_fill > 0;
        let products = order.lines().filter(|line| line.least > 0 || (is_forced && line.most > 0));
        bits(products.fold(0, |all, line| all | 1 << (line.product & 15)))
            .any(|product| self.lifted(depot, product) > terminal.rack(product).allocation.into())
    }

    /// Lends a table with an amount for each depot and product. It keeps what is written in it until the next commit.
    pub fn lend_lifts(&mut self) -> &mut [i64] {
        self.lifts.committed
    }

    /// Takes that table back, between two iterations.
    pub fn reclaim_lifts(&mut self) {
        self.lifts.commit();
    }
}
