//! Plain problems with a clock. Without windows a trip's time is a sum, like its load, so it needs no timetable,
//! and what passes the limit counts as overload.

use super::Routes;
use crate::model::{DEPOT, Quantity};
use crate::slices::{Access, from_halves, halves};

/// Each trip's driving and serving, in halves, since an overloaded trip may take any time.
#[derive(Default)]
pub(crate) struct Hours<'m>(pub(super) &'m mut [[i32; 2]]);

impl Hours<'_> {
    #[inline(always)]
    pub fn of(&self, trip: u16) -> i64 {
        from_halves(self.0.at(trip))
    }

    #[inline(always)]
    pub(super) fn set(&mut self, trip: u16, time: i64) {
        self.0.put(trip, halves(time));
    }
}

impl Routes<'_> {
    /// What a station adds to the time between two places.
    #[inline(always)]
    pub(super) fn time_of_call(&self, from: u16, station: u16, to: u16) -> i64 {
        let (problem, travel) = (&self.instance.problem, &self.instance.problem.travel);
        let detour =
            travel.duration(from, station) + travel.duration(station, to) - travel.duration(from, to);
        (detour + problem.station(station).service).into()
    }

    /// A trip's time if it ran from and to this place.
    #[inline]
    pub(super) fn time_from(&self, trip: u16, home: u16) -> i64 {
        let (slot, travel) = (self.trip(trip), &self.instance.problem.travel);
        let ends = |place| i64::from(travel.duration(place, slot.first) + travel.duration(slot.last, place));
        let is_the_same = home == slot.origin || slot.first == DEPOT;
        self.hours.of(trip) + if is_the_same { 0 } else { ends(home) - ends(slot.origin) }
    }

    /// The overload that a trip's overtime on a kind of truck counts as.
    #[inline]
    pub(super) fn overtime_on(&self, kind: u16, trip: u16) -> Quantity {
        let instance = &self.instance;
        let time = self.time_from(trip, instance.problem.home(instance.problem.truck(kind)));
        instance.as_excess(time - i64::from(instance.limits(kind).time))
    }
}
