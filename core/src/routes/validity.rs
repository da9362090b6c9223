//! Whether a trip keeps every rule by itself. Removing a stop can break one, just as adding can.

use super::Routes;
use crate::loading::Fit;
use crate::model::{DEPOT, NO_ROAD};
use crate::slices::Access;
use crate::slots::Flag;

impl Routes<'_> {
    /// A stop that has to go if a trip is to run on a kind of truck; `None` if it can as it is.
    pub fn offending_stop(&mut self, trip: u16, kind: u16, allow_overload: bool) -> Option<u16> {
        let (rules, last) = (self.instance.rules, self.trip(trip).last);
        if last == DEPOT {
            return None;
        }
        if (!allow_overload && self.excess_on(kind, trip, None) > 0)
            || self.fit_on(kind, trip, 0) != Fit::Fits
        {
            return Some(last);
        }
        let misplaced = self.misplaced_stop(trip, kind);
        if misplaced.is_none() && rules.timetables { self.late_stop(trip, kind) } else { misplaced }
    }

    /// A stop that a kind of truck may not enter, that no road joins, or that is another truck's to make.
    #[inline]
    pub fn misplaced_stop(&self, trip: u16, kind: u16) -> Option<u16> {
        let (instance, slot) = (&self.instance, self.trip(trip));
        let (problem, rules) = (&instance.problem, instance.rules);
        if !(rules.missing_roads || rules.on_the_road || problem.barred_words > 0) {
            return None;
        }
        let truck = problem.truck(kind);
        let is_cut_off = |station: u16| {
            let (stop, home) = (self.stop(station), problem.home(truck));
            // With several depots, the ends of a trip that floats are for its truck's day to judge.
            let is_missing =
                |from, to| !(rules.floats && rules.depots) && problem.travel.distance(from, to) == NO_ROAD;
            let origin = if slot.is(Flag::UnderWay) { slot.origin } else { home };
            (if stop.previous == DEPOT { is_missing(origin, station) } else { stop.behind == NO_ROAD })
                || (stop.next == DEPOT && is_missing(station, home))
        };
        self.stops_of(trip).find(|&station| {
            !problem.admits(station, truck)
                || (rules.missing_roads && is_cut_off(station))
                || (instance.is_bound(station) && !(station == slot.first && self.keeps(trip, station)))
        })
    }

    /// Whether a trip is that of a truck which keeps this station as its next stop.
    pub fn keeps(&self, trip: u16, station: u16) -> bool {
        let slot = self.trip(trip);
        slot.is(Flag::UnderWay) && slot.origin == station && self.truck(trip).keeps_next_stop
    }

    /// Takes stops out of a trip until it keeps every rule, or `eject` has had enough and says no.
    pub fn mend(
        &mut self,
        trip: u16,
        allow_overload: bool,
        mut eject: impl FnMut(&mut Self, u16) -> bool,
    ) -> bool {
        while self.is_open(trip) {
            let mut offender = self.offending_stop(trip, self.trip(trip).kind, allow_overload);
            if offender.is_none() && self.instance.rules.floats && !self.summarise(trip) {
                offender = Some(self.trip(trip).last);
            }
            let Some(station) = offender else { break };
            if !eject(self, station) {
                return false;
            }
            self.remove(station);
        }
        true
    }

    /// The same for good: what has to go is left in the pool, and the trip's truck is appraised.
    pub fn mend_into_pool(&mut self, trip: u16, allow_overload: bool) {
        let truck = self.trip(trip).truck;
        self.mend(trip, allow_overload, |routes, station| {
            routes.pool.add(station);
            true
        });
        if self.is_open(trip) {
            self.trips.edit(trip, |slot| slot.set(Flag::TooEmpty, false));
            self.close_if_empty(trip);
        }
        if truck != 0 {
            self.reappraise(truck);
        }
    }

    /// Takes a station out for good, with whatever its trip can then no longer do.
    pub fn evict(&mut self, station: u16, allow_overload: bool) {
        let trip = self.stop(station).trip;
        self.detach(station);
        self.pool.add(station);
        self.mend_into_pool(trip, allow_overload);
    }

    /// Whether the trips that have changed since the last commit keep every rule, overload aside.
    pub fn changes_are_valid(&mut self) -> bool {
        let (mut checked, mut index) = (heapless::Vec::<u16, 16>::new(), 0);
        while let Some(trip) = self.changed_trip(index) {
            index += 1;
            if trip != 0 && !checked.contains(&trip) {
                if self.offending_stop(trip, self.trip(trip).kind, true).is_some() {
                    return false;
                }
                let _ = checked.push(trip);
            }
        }
        true
    }
}
