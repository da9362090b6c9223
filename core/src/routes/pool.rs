//! The stations that wait for a place in a route.

use crate::slices::Access;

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
    pub fn stations(&self) -> &[u16] {
        self.members.span(0, self.length)
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.length == 0
    }

    #[inline]
    pub fn contains(&self, station: u16) -> bool {
        self.positions.at(station) != 0
    }

    pub fn add(&mut self, station: u16) {
        if !self.contains(station) {
            self.members.put(self.length, station);
            self.length += 1;
            self.positions.put(station, self.length as u16);
        }
    }

    pub fn discard(&mut self, station: u16) {
        if let Some(index) = self.positions.at(station).checked_sub(1) {
            self.length -= 1;
            let last = self.members.at(self.length);
            self.members.put(index, last);
            self.positions.put(last, index + 1);
            self.positions.put(station, 0);
        }
    }
}
