//! The stations that wait for a place in a route.

use crate::slices::Access;

pub(crate) struct Pool<'m> {
    members: &'m mut [u16],
    /// For each place, its position among the members from 1, or 0.
    positions: &'m mut [u16],
    length: usize,
    /// How many more, at the far end of `members`, are not being looked for a place for now.
    set_aside: usize,
}

impl<'m> Pool<'m> {
    pub(super) fn new(members: &'m mut [u16], positions: &'m mut [u16]) -> Self {
        Self { members, positions, length: 0, set_aside: 0 }
    }

    pub fn clear(&mut self) {
        self.positions.fill(0);
        (self.length, self.set_aside) = (0, 0);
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

    /// Those that are set aside too.
    pub fn unserved(&self) -> impl Iterator<Item = u16> {
        let aside = self.members.span(self.members.len() - self.set_aside, self.set_aside);
        self.stations().iter().chain(aside).copied()
    }

    pub fn set_aside(&mut self, is_meant: impl Fn(u16) -> bool) {
        for index in (0..self.length).rev() {
            let station = self.members.at(index);
            if is_meant(station) {
                self.discard(station);
                self.set_aside += 1;
                self.members.put(self.members.len() - self.set_aside, station);
            }
        }
    }

    pub fn bring_back(&mut self) {
        while self.set_aside > 0 {
            let station = self.members.at(self.members.len() - self.set_aside);
            self.set_aside -= 1;
            self.add(station);
        }
    }

    /// `stations` are the members, in another order.
    pub fn arrange(&mut self, stations: impl Iterator<Item = u16>) {
        for (index, station) in stations.enumerate() {
            self.members.put(index, station);
            self.positions.put(station, index as u16 + 1);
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
