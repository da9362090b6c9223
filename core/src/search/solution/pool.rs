//! The orders that are unserved, each by its first place.

use crate::support::slices::Access;

pub(crate) struct Pool<'m> {
    members: &'m mut [u16],
    /// For each place, its position among the members from 1, or 0.
    positions: &'m mut [u16],
    length: usize,
}

impl<'m> Pool<'m> {
    pub(super) fn new(members: &'m mut [u16], positions: &'m mut [u16]) -> Self {
        Self { members, positions, length: 0 }
    }

    pub fn clear(&mut self) {
        self.positions.fill(0);
        self.length = 0;
    }

    #[inline]
    pub fn orders(&self) -> &[u16] {
        self.members.span(0, self.length)
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.length == 0
    }

    #[inline]
    pub fn contains(&self, order: u16) -> bool {
        self.positions.at(order) != 0
    }

    pub fn add(&mut self, order: u16) {
        if !self.contains(order) {
            self.members.put(self.length, order);
            self.length += 1;
            self.positions.put(order, self.length as u16);
        }
    }

    /// `orders` are the members, in another order.
    pub fn arrange(&mut self, orders: impl Iterator<Item = u16>) {
        for (index, order) in orders.enumerate() {
            self.members.put(index, order);
            self.positions.put(order, index as u16 + 1);
        }
    }

    pub fn discard(&mut self, order: u16) {
        if let Some(index) = self.positions.at(order).checked_sub(1) {
            self.length -= 1;
            let last = self.members.at(self.length);
            self.members.put(index, last);
            self.positions.put(last, index + 1);
            self.positions.put(order, 0);
        }
    }
}
