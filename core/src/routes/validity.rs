//! Whether a whole route keeps every rule. Removing a stop can break one, just as adding can.

use super::Routes;
use crate::loading::Fit;
use crate::model::NO_ROAD;

impl Routes<'_> {
    /// A stop that has to go if a route is to run on a kind of truck; `None` if it can as it is.
    pub fn offending_stop(&mut self, head: u16, kind: u16, allow_overload: bool) -> Option<u16> {
        let (problem, rules) = (self.instance.problem, self.instance.rules);
        let truck = problem.truck(kind);
        let (mut trip, mut count) = (head, 0);
        while trip != 0 {
            count += 1;
            let last = self.trip(trip).last;
            let is_overloaded = !allow_overload && self.excess_on(kind, trip, None) > 0;
            if last != 0
                && (count > truck.max_trips || is_overloaded || self.fit_on(kind, trip, 0) != Fit::Fits)
            {
                return Some(last);
            }
            if rules.missing_roads || problem.barred_words > 0 {
                let is_cut_off = |station| self.stop(station).behind.max(self.stop(station).ahead) == NO_ROAD;
                let offender = self
                    .stops_of(trip)
                    .find(|&station| is_cut_off(station) || !problem.admits(station, truck));
                if offender.is_some() {
                    return offender;
                }
            }
            trip = self.trip(trip).after;
        }
        if rules.timed { self.late_stop(head, kind) } else { None }
    }

    /// Takes stops out of a route until it keeps every rule, or `eject` has had enough and says no.
    pub fn mend(
        &mut self,
        mut head: u16,
        allow_overload: bool,
        mut eject: impl FnMut(&mut Self, u16) -> bool,
    ) -> bool {
        while head != 0
            && let Some(station) = self.offending_stop(head, self.trip(head).kind, allow_overload)
        {
            if !eject(self, station) {
                return false;
            }
            let after = self.trip(head).after;
            self.remove(station);
            head = if self.is_open(head) { head } else { after };
        }
        true
    }

    /// Mends every route, and leaves what had to go in the pool.
    pub fn mend_all(&mut self, allow_overload: bool) {
        for trip in 1..self.trips.len() as u16 {
            if self.is_open(trip) && self.trip(trip).before == 0 {
                self.mend(trip, allow_overload, |routes, station| {
                    routes.pool.add(station);
                    true
                });
            }
        }
    }

    /// Whether the routes that have changed since the last commit keep every rule, overload aside.
    pub fn changes_are_valid(&mut self) -> bool {
        let (mut checked, mut index) = (heapless::Vec::<u16, 16>::new(), 0);
        while let Some(trip) = self.changed_trip(index) {
            index += 1;
            let head = self.head(trip);
            if head != 0 && !checked.contains(&head) {
                if self.offending_stop(head, self.trip(head).kind, true).is_some() {
                    return false;
                }
                let _ = checked.push(head);
            }
        }
        true
    }
}
