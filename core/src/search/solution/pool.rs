//! The orders that are unserved, each by its first place. Those with a value come before those that are needed.

use crate::search::instance::Valued;
use crate::support::slices::Access;

pub(crate) struct Pool<'m> {
    members: &'m mut [u16],
    /// For each place, its position among the members from 1, or 0.
    positions: &'m mut [u16],
    length: usize,
    valued: Valued<'m>,
    valued_count: usize,
}

impl<'m> Pool<'m> {
    pub(super) fn new(members: &'m mut [u16], positions: &'m mut [u16], valued: Valued<'m>) -> Self {
        Self { members, positions, length: 0, valued, valued_count: 0 }
    }

    pub(super) fn go_on_from(&mut self, old: &Pool) {
        (self.length, self.valued_count) = (old.length, old.valued_count);
    }

    pub fn clear(&mut self) {
        self.positions.fill(0);
        (self.length, self.valued_count) = (0, 0);
    }

    #[inline]
    pub fn orders(&self) -> &[u16] {
        self.members.span(0, self.length)
    }

    /// Those that are not left out for their value's sake.
    #[inline]
    pub fn needed(&self) -> &[u16] {
        self.orders().get(self.valued_count..).unwrap_or_default()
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
            if self.valued.has(order) {
                self.trade(self.valued_count, self.length - 1);
                self.valued_count += 1;
            }
        }
    }

    fn trade(&mut self, one: usize, other: usize) {
        self.members.trade(one, other);
        [one, other]
            .into_iter()
            .for_each(|index| self.positions.put(self.members.at(index), index as u16 + 1));
    }

    /// `orders` are the members, in another order that has those with a value first.
    pub fn arrange(&mut self, orders: impl Iterator<Item = u16>) {
        for (index, order) in orders.enumerate() {
            self.members.put(index, order);
            self.positions.put(order, index as u16 + 1);
        }
    }

    pub fn discard(&mut self, order: u16) {
        if let Some(mut index) = usize::from(self.positions.at(order)).checked_sub(1) {
            if self.valued.has(order) {
                self.valued_count -= 1;
                self.trade(core::mem::replace(&mut index, self.valued_count), self.valued_count);
            }
            self.length -= 1;
            self.trade(index, self.length);
            self.positions.put(order, 0);
        }
    }
}
