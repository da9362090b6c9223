//! A record of changes, so that an iteration is undone in the time that it took.

use super::{Opening, Routes};

#[derive(Debug, Clone, Copy)]
pub(super) enum Change {
    Inserted { station: u16 },
    Removed { station: u16, trip: u16, previous: u16 },
    Opened { trip: u16 },
    Closed { trip: u16, opening: Opening },
    Retrucked { head: u16, kind: u16 },
}

pub(super) struct Journal<'m> {
    entries: &'m mut [[u16; 4]],
    /// Counts on when the entries are full, as they are while a whole plan is loaded.
    length: usize,
}

impl<'m> Journal<'m> {
    pub fn new(memory: &'m mut [u16]) -> Self {
        Self { entries: memory.as_chunks_mut().0, length: 0 }
    }

    pub fn clear(&mut self) {
        self.length = 0;
    }

    #[inline(always)]
    pub fn record(&mut self, change: Change) {
        if let Some(entry) = self.entries.get_mut(self.length) {
            *entry = match change {
                Change::Inserted { station } => [0, station, 0, 0],
                Change::Removed { station, trip, previous } => [1, station, trip, previous],
                Change::Opened { trip } => [2, trip, 0, 0],
                Change::Retrucked { head, kind } => [3, head, kind, 0],
                Change::Closed { trip, opening: Opening::Truck(kind) } => [4, trip, kind, 0],
                Change::Closed { trip, opening: Opening::Before(head) } => [5, trip, head, 0],
                Change::Closed { trip, opening: Opening::After(before) } => [6, trip, before, 0],
            };
        }
        self.length += 1;
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<Change> {
        debug_assert!(self.length <= self.entries.len());
        self.length = self.length.checked_sub(1)?;
        Some(match *self.entries.get(self.length)? {
            [0, station, ..] => Change::Inserted { station },
            [1, station, trip, previous] => Change::Removed { station, trip, previous },
            [2, trip, ..] => Change::Opened { trip },
            [3, head, kind, _] => Change::Retrucked { head, kind },
            [4, trip, kind, _] => Change::Closed { trip, opening: Opening::Truck(kind) },
            [5, trip, head, _] => Change::Closed { trip, opening: Opening::Before(head) },
            [_, trip, before, _] => Change::Closed { trip, opening: Opening::After(before) },
        })
    }
}

impl Routes<'_> {
    /// Keeps the changes made so far.
    #[inline]
    pub fn commit(&mut self) {
        self.journal.clear();
    }

    /// Undoes the changes since the last commit. The pool is not part of them.
    pub fn roll_back(&mut self) {
        while let Some(change) = self.journal.pop() {
            match change {
                Change::Inserted { station } => self.detach_stop(station),
                Change::Removed { station, trip, previous } => self.attach_stop(station, trip, previous),
                Change::Opened { trip } => drop(self.detach_trip(trip)),
                Change::Closed { trip, opening } => self.attach_trip(trip, opening),
                Change::Retrucked { head, kind } => self.set_kind(head, kind),
            }
        }
    }

    /// The trip of the `index`th change since the last commit, or 0; `None` past the last change.
    /// Between them, these trips lie on every route that has changed.
    pub fn changed_trip(&self, index: usize) -> Option<u16> {
        Some(match *self.journal.entries.get(..self.journal.length)?.get(index)? {
            [0, station, ..] => self.stop(station).trip,
            [1, _, trip, _] | [2 | 3, trip, ..] | [5 | 6, _, trip, _] if self.is_open(trip) => trip,
            _ => 0,
        })
    }
}
