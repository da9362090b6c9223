//! A record of changes, so that an iteration is undone in the time that it took.

use super::Routes;
use crate::tuning;

#[derive(Debug, Clone, Copy)]
pub(super) enum Change {
    Inserted { station: u16 },
    Removed { station: u16, trip: u16, previous: u16 },
    Opened { trip: u16 },
    Closed { trip: u16, kind: u16 },
    Retrucked { trip: u16, kind: u16 },
    Rerouted { trip: u16, origin: u16, destination: u16 },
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
                Change::Retrucked { trip, kind } => [3, trip, kind, 0],
                Change::Closed { trip, kind } => [4, trip, kind, 0],
                Change::Rerouted { trip, origin, destination } => [5, trip, origin, destination],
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
            [3, trip, kind, _] => Change::Retrucked { trip, kind },
            [4, trip, kind, _] => Change::Closed { trip, kind },
            [_, trip, origin, destination] => Change::Rerouted { trip, origin, destination },
        })
    }
}

impl Routes<'_> {
    /// Keeps the changes made so far.
    #[inline]
    pub fn commit(&mut self) {
        self.journal.clear();
        if self.instance.rules.floats {
            self.commit_roster();
        }
    }

    /// Whether one more insertion, or trade of two trips, could still be undone.
    #[inline]
    pub fn can_undo_more(&self) -> bool {
        self.journal.length + 6 <= tuning::journal_entries(self.instance.stations.len())
            && self.roster.has_room()
    }

    /// Undoes the changes since the last commit. The pool is not part of them.
    pub fn roll_back(&mut self) {
        while let Some(change) = self.journal.pop() {
            match change {
                Change::Inserted { station } => self.detach_stop(station),
                Change::Removed { station, trip, previous } => self.attach_stop(station, trip, previous),
                Change::Opened { trip } => self.detach_trip(trip),
                Change::Closed { trip, kind } => self.attach_trip(trip, kind),
                Change::Retrucked { trip, kind } => self.set_kind(trip, kind),
                Change::Rerouted { trip, origin, destination } => self.set_ends(trip, origin, destination),
            }
        }
        if self.instance.rules.floats {
            self.roll_back_roster();
        }
    }

    /// The trip of the `index`th change since the last commit, or 0; `None` past the last change.
    pub fn changed_trip(&self, index: usize) -> Option<u16> {
        Some(match *self.journal.entries.get(..self.journal.length)?.get(index)? {
            [0, station, ..] => self.stop(station).trip,
            [1, _, trip, _] | [2 | 3, trip, ..] if self.is_open(trip) => trip,
            _ => 0,
        })
    }
}
