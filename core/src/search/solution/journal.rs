//! What the stops and trips were at the last commit, so that an iteration is undone in the time that it took.
//!
//! Undoing copies slots back, and so knows nothing of the rules or the moves.

use super::{Flag, Solution, StopSlot, TripSlot};
use crate::model::Feature;
use crate::search::memory::{Memory, Shape};
use crate::support::slices::{Access, copy, take};

/// The trips that one more move may have to save.
const TRIPS_OF_A_MOVE: usize = 8;

pub(super) struct Journal<'m> {
    stop_ids: &'m mut [u16],
    stops: &'m mut [StopSlot],
    /// Each of these counts on when its slots are full, as they are while a whole plan is loaded.
    stop_count: usize,
    trip_count: usize,
    trip_ids: &'m mut [u16],
    trips: &'m mut [TripSlot],
    product_loads: &'m mut [i32],
    /// All the shares.
    shares: &'m mut [i32],
}

impl<'m> Journal<'m> {
    pub fn new(shape: &Shape, memory: &mut Memory<'m>) -> Self {
        let (stops, trips) = shape.journal_lengths();
        Self {
            stop_ids: take(&mut memory.indices, stops),
            stops: take(&mut memory.stops, stops),
            stop_count: 0,
            trip_count: 0,
            trip_ids: take(&mut memory.indices, trips),
            trips: take(&mut memory.trips, trips),
            product_loads: take(&mut memory.amounts, trips * shape.product_loads()),
            shares: take(&mut memory.amounts, shape.shares_length()),
        }
    }

    pub fn go_on_from(&mut self, old: &Journal) {
        (self.stop_count, self.trip_count) = (old.stop_count, old.trip_count);
    }

    pub fn clear(&mut self) {
        self.shares.fill(0);
        (self.stop_count, self.trip_count) = (0, 0);
    }

    fn has_overflowed(&self) -> bool {
        self.stop_count > self.stops.len() || self.trip_count > self.trips.len()
    }
}

impl Solution<'_> {
    /// Saves a stop and changes it. Whether it is saved already cannot be predicted, so nothing branches on that.
    #[cfg_attr(feature = "inlining", inline(always))]
    pub(super) fn edit_stop(&mut self, place: u16, change: impl FnOnce(&mut StopSlot)) {
        let (journal, index) = (&mut self.journal, usize::from(place));
        let Some(stop) = self.stops.get_mut(index) else { return };
        if let Some((id, slot)) =
            journal.stop_ids.get_mut(journal.stop_count).zip(journal.stops.get_mut(journal.stop_count))
        {
            (*id, *slot) = (place, *stop);
        }
        journal.stop_count += usize::from(stop.marks & StopSlot::SAVED == 0);
        change(stop);
        stop.marks |= StopSlot::SAVED;
    }

    /// Saves a trip and changes it.
    #[cfg_attr(feature = "inlining", inline(always))]
    pub(super) fn edit_trip(&mut self, trip: u16, change: impl FnOnce(&mut TripSlot)) {
        if !self.trip(trip).is(Flag::Saved) {
            self.save_trip(trip);
        }
        self.trips.edit(trip, change);
    }

    #[inline(never)]
    fn save_trip(&mut self, trip: u16) {
        let (journal, width) = (&mut self.journal, self.instance.shape.product_loads());
        if let Some(slot) = journal.trips.get_mut(journal.trip_count) {
            *slot = self.trips.at(trip);
            journal.trip_ids.put(journal.trip_count, trip);
            let loads = self.product_loads.span(usize::from(trip) * width, width);
            copy(loads, journal.product_loads.span_mut(journal.trip_count * width, width));
        }
        journal.trip_count += 1;
        self.trips.edit(trip, |slot| slot.set(Flag::Saved, true));
    }

    /// The `index`th trip that may have changed since the last commit. It may be closed.
    #[inline]
    pub fn changed_trip(&self, index: usize) -> Option<u16> {
        match self.journal.trip_ids.get(..self.journal.trip_count) {
            Some(trips) => trips.get(index).copied(),
            None => (index < self.totals.highest_trip.into()).then_some(index as u16 + 1),
        }
    }

    /// Whether a move that changes so many stops could still be undone.
    #[inline]
    pub fn can_undo(&self, stops: usize) -> bool {
        let journal = &self.journal;
        (journal.stop_count + stops <= journal.stops.len() || journal.stops.len() >= self.stops.len())
            && (journal.trip_count + TRIPS_OF_A_MOVE <= journal.trips.len()
                || journal.trips.len() >= self.trips.len())
    }

    /// Keeps the changes made so far.
    pub fn commit(&mut self) {
        if self.journal.has_overflowed() {
            self.journal.clear();
            self.stops.iter_mut().for_each(|stop| stop.marks &= !StopSlot::SAVED);
            self.trips.iter_mut().for_each(|slot| slot.set(Flag::Saved, false));
            copy(self.shares, self.journal.shares);
        }
        for &place in self.journal.stop_ids.span(0, self.journal.stop_count) {
            self.stops.edit(place, |stop| stop.marks &= !StopSlot::SAVED);
            if let Some(share) = self.instance.share_of(place) {
                copy(
                    self.shares.span(share.start, share.len()),
                    self.journal.shares.span_mut(share.start, share.len()),
                );
            }
        }
        for &trip in self.journal.trip_ids.span(0, self.journal.trip_count) {
            self.trips.edit(trip, |slot| slot.set(Flag::Saved, false));
        }
        (self.journal.stop_count, self.journal.trip_count, self.committed) = (0, 0, self.totals);
        self.lifts.commit();
    }

    /// Undoes the changes since the last commit, but for those to the pool. If they were too many to save, it
    /// changes nothing and returns false.
    #[must_use]
    pub fn roll_back(&mut self) -> bool {
        if self.journal.has_overflowed() {
            return false;
        }
        let journal = &mut self.journal;
        for (index, &place) in journal.stop_ids.span(0, journal.stop_count).iter().enumerate() {
            self.stops.put(place, journal.stops.at(index));
            if let Some(share) = self.instance.share_of(place) {
                copy(
                    journal.shares.span(share.start, share.len()),
                    self.shares.span_mut(share.start, share.len()),
                );
            }
        }
        let (width, has_windows) = (self.instance.shape.product_loads(), self.instance.problem.has_windows());
        for index in 0..self.journal.trip_count {
            let (trip, mut saved) = (self.journal.trip_ids.at(index), self.journal.trips.at(index));
            let role = |slot: &TripSlot| {
                (slot.kind, Feature::Reloads.is_built() && slot.previous == 0, slot.is(Flag::Assigned))
            };
            if role(self.trip(trip)) != role(&saved) {
                self.count(&self.trips.at(trip), -1);
                self.count(&saved, 1);
            }
            // The timetable is not saved.
            saved.set(Flag::Timed, saved.is(Flag::Timed) && !has_windows);
            self.trips.put(trip, saved);
            let loads = self.journal.product_loads.span(index * width, width);
            copy(loads, self.product_loads.span_mut(usize::from(trip) * width, width));
        }
        (self.journal.stop_count, self.journal.trip_count, self.totals) = (0, 0, self.committed);
        self.lifts.roll_back();
        true
    }
}
