//! What each visit of a split order delivers.
//!
//! All but one of an order's visits bring exact quantities. That one has the rest of the order's range, and so is
//! the one that can be topped up.

use super::{Precision, Solution};
use crate::loading::take_piece;
use crate::model::{Order, Ranges};
use crate::search::instance::Instance;
use crate::search::tuning::TUNING;
use crate::support::slices::Access;

impl Solution<'_> {
    /// Gives a part that is in no trip its share.
    pub fn set_share(&mut self, place: u16, ranges: &Ranges) {
        // Saving the stop saves the share with it.
        self.edit_stop(place, |_| {});
        write_share(&self.instance, self.shares, place, ranges);
    }

    /// What is left of a split order after the visits that it has.
    pub fn rest_of(&self, order: u16) -> Ranges {
        let mut rest = self.instance.split_order(order).map(Order::to_ranges).unwrap_or_default();
        self.visits_of(order).for_each(|part| take_piece(&mut rest, self.orders().of(part).ranges));
        rest
    }

    /// The parts of an order that are in a trip. An order that may not be split is its own only part.
    #[inline]
    pub fn visits_of(&self, order: u16) -> impl Iterator<Item = u16> + Clone {
        self.instance.parts(order).filter(|&part| self.stop(part).trip != 0)
    }

    /// Takes out every visit of an order, or every one that is not `is_spared`.
    pub fn remove_visits(&mut self, order: u16, is_spared: impl Fn(&Self, u16) -> bool) {
        for part in self.instance.problem.parts(order) {
            if self.stop(part).trip != 0 && !is_spared(self, part) {
                self.remove(part);
            }
        }
    }

    /// Leaves an order unserved.
    pub fn evict(&mut self, order: u16) {
        self.remove_visits(order, |_, _| false);
        self.pool.add(order);
    }

    /// Leaves out an order that can wait, if that saves more than its value and breaks no rule.
    #[inline(never)]
    pub fn prune(&mut self, order: u16) {
        if self.instance.is_valued(order) && !self.pool.contains(order) {
            self.remove_visits(order, |_, _| false);
            self.evaluate(Precision::Exact);
            let (after, before) = (&self.totals, &self.committed);
            let pays =
                after.cost + self.instance.value(order) < before.cost && after.stranded <= before.stranded;
            if (pays && after.is_feasible()) || !self.roll_back() {
                self.pool.add(order);
            }
        }
    }

    /// Whether so many orders are left out that there is no hope to serve all.
    #[inline]
    pub fn is_short(&self) -> bool {
        1000 * (self.pool.needed().len() + 1) > TUNING.last_orders * self.instance.orders.len()
    }

    pub fn shares_mut(&mut self) -> &mut [i32] {
        self.shares
    }
}

pub(crate) fn write_share(instance: &Instance, shares: &mut [i32], place: u16, ranges: &Ranges) {
    if let Some((whole, share)) = instance.split_order(place).zip(instance.share_of(place)) {
        whole.with_ranges(ranges).write(shares.span_mut(share.start, share.len()));
    }
}
