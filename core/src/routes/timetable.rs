//! What each stop remembers of the day before and after it, worked out only when it is asked for.

use super::{Opening, Routes};
use crate::instance::PACE_BITS;
use crate::loading;
use crate::model::{DEPOT, Quantity, Time, Truck};
use crate::segment::DurationSegment;
use crate::slices::Access;

impl Routes<'_> {
    /// Lends the timetable's memory: for each place, one amount and one more for each product.
    pub fn with_spare_amounts(&mut self, borrower: impl FnOnce(&mut Self, &mut [i32])) {
        let timetable = core::mem::take(&mut self.timetable);
        borrower(self, timetable.as_flattened_mut());
        self.timetable = timetable;
        (0..self.open_trips().len()).for_each(|index| self.outdate_timetable(self.open_trips().at(index)));
    }

    #[inline]
    pub(super) fn outdate_timetable(&mut self, trip: u16) {
        if self.instance.rules.timed {
            self.trips.edit(self.head(trip), |head| head.is_timed = false);
            if self.outdated.last() != Some(&trip) {
                let _ = self.outdated.push(trip);
            }
        }
    }

    /// A quick look at timetables that are up to date: false if `has_time_for` is sure to be. `legs` is
    /// the distance to the station and on.
    #[inline(always)]
    pub fn may_have_time_for(
        &self,
        station: u16,
        trip: u16,
        (previous, next): (u16, u16),
        legs: i64,
    ) -> bool {
        if !self.instance.rules.timed {
            return true;
        }
        let (earlier, later, order) =
            (self.until(trip, previous), self.from(trip, next), self.instance.problem.station(station));
        let added = i64::from(order.service) + ((legs * self.instance.pace) >> PACE_BITS);
        (earlier.ready <= order.close)
            & (order.open <= later.latest)
            & (added <= i64::from(later.latest - earlier.ready))
            & (added + i64::from(earlier.busy + later.busy) <= self.instance.longest_day.into())
    }

    /// Whether the day stays in time with `station` between two neighbouring stops of a trip.
    #[inline]
    pub fn has_time_for(&mut self, station: u16, trip: u16, previous: u16, next: u16) -> bool {
        self.update_timetable(trip);
        let from = if previous == DEPOT { self.trip(trip).origin } else { previous };
        self.suits(self.truck(trip), self.until(trip, previous), (from, station, next), self.from(trip, next))
    }

    /// Whether the day stays in time with a new trip for `station` alone.
    pub fn has_time_for_trip(&mut self, station: u16, opening: Opening) -> bool {
        let problem = &self.instance.problem;
        let loading = DurationSegment::loading(problem.terms.depot(0).loading);
        let (truck, earlier, later) = match opening {
            Opening::Truck(kind) => {
                let truck = problem.truck(kind);
                (
                    truck,
                    DurationSegment::shift_start(truck).then(0, loading),
                    DurationSegment::shift_end(truck),
                )
            }
            Opening::Before(head) => {
                self.update_timetable(head);
                (self.truck(head), self.until(head, DEPOT), self.rest_of_day(head))
            }
            Opening::After(trip) => {
                self.update_timetable(trip);
                (self.truck(trip), self.until_return(trip).then(0, loading), self.from(trip, DEPOT))
            }
        };
        self.suits(truck, earlier, (DEPOT, station, DEPOT), later)
    }

    #[inline]
    fn suits(
        &self,
        truck: &Truck,
        earlier: DurationSegment,
        (from, station, to): (u16, u16, u16),
        later: DurationSegment,
    ) -> bool {
        let problem = &self.instance.problem;
        let order = problem.station(station);
        earlier.ready <= order.close.min(later.latest)
            && earlier
                .then(
                    problem.travel.duration(from, station),
                    DurationSegment::stop(order, truck, order.total),
                )
                .then(problem.travel.duration(station, to), later)
                .suits(truck)
    }

    /// A stop to blame if a route, on a kind of truck, cannot be driven in time.
    pub fn late_stop(&self, head: u16, kind: u16) -> Option<u16> {
        let problem = &self.instance.problem;
        let truck = problem.truck(kind);
        // Full enough compartments can force more on a station than its minimum, which takes longer to pump.
        let has_floors = truck.min_fill > 0 || (truck.start.is_some() && !truck.metered);
        let may_be_forced = has_floors && truck.pump_time > 0 && self.instance.rules.ranges;
        let (mut day, mut blamed) = (DurationSegment::shift_start(truck), None);
        for trip in self.chain(head) {
            let slot = self.trip(trip);
            let mut here = slot.origin;
            day = day.then(0, self.loading_before(trip));
            let mut visit = |station: u16, quantity: Quantity| {
                blamed = if day.is_late() { blamed } else { Some(station) };
                day = day.then(
                    self.drive_to(here, station),
                    DurationSegment::stop(problem.station(station), truck, quantity),
                );
                here = station;
            };
            if may_be_forced && self.stops_of(trip).any(|station| problem.station(station).has_range()) {
                let mut deliver = |station, quantities: &[Quantity]| visit(station, quantities.iter().sum());
                if loading::least_delivery(problem, truck, slot.under_way, self.stops_of(trip), &mut deliver)
                    .is_none()
                {
                    return Some(slot.last);
                }
            } else {
                self.stops_of(trip).for_each(|station| visit(station, problem.station(station).total));
            }
            day = day.then(problem.travel.duration(here, DEPOT), DurationSegment::EMPTY);
        }
        // A truck that only drives home has no stop to blame, and may be late.
        blamed.filter(|_| !day.then(0, DurationSegment::shift_end(truck)).suits(truck))
    }

    /// Brings every route's timetable up to date.
    #[inline]
    pub fn update_timetables(&mut self) {
        if self.outdated.is_full() {
            (0..self.open_trips().len()).for_each(|index| self.update_timetable(self.open_trips().at(index)));
        }
        while let Some(trip) = self.outdated.pop() {
            if self.is_open(trip) {
                self.update_timetable(trip);
            }
        }
    }

    #[inline]
    fn update_timetable(&mut self, trip: u16) {
        let head = self.head(trip);
        if !self.trip(head).is_timed {
            let (last, truck) = (self.chain(head).last().unwrap_or(head), self.truck(head));
            self.timetable.put(
                self.entry(head, DEPOT),
                DurationSegment::shift_start(truck).then(0, self.loading_before(head)).into(),
            );
            self.timetable.put(self.entry(last, DEPOT) + 1, DurationSegment::shift_end(truck).into());
            self.write_timetable((head, DEPOT), (last, DEPOT));
        }
    }

    /// Inserts a station, and keeps a timetable that was up to date so with half the work.
    #[inline]
    pub fn insert_on_time(&mut self, station: u16, trip: u16, previous: u16) {
        let was_timed = self.instance.rules.timed && self.trip(self.head(trip)).is_timed;
        self.insert(station, trip, previous);
        if was_timed {
            self.write_timetable((trip, previous), (trip, self.stop(station).next));
        }
    }

    /// Works forwards from one stop of a trip and backwards from another, whose own entries hold.
    #[inline(never)]
    fn write_timetable(&mut self, (mut trip, mut here): (u16, u16), backwards: (u16, u16)) {
        let (problem, truck) = (self.instance.problem, self.truck(trip));
        let serve = |station: u16| {
            DurationSegment::stop(problem.station(station), truck, problem.station(station).total)
        };
        let mut day = self.until(trip, here);
        let mut station = if here == DEPOT { self.trip(trip).first } else { self.stop(here).next };
        here = if here == DEPOT { self.trip(trip).origin } else { here };
        loop {
            while station != DEPOT {
                day = day.then(self.drive_to(here, station), serve(station));
                self.timetable.put(2 * usize::from(station), day.into());
                (here, station) = (station, self.stop(station).next);
            }
            let after = self.trip(trip).after;
            if after == 0 {
                break;
            }
            day = self.until_return(trip).then(0, self.loading_before(after));
            self.timetable.put(self.entry(after, DEPOT), day.into());
            (trip, here, station) = (after, DEPOT, self.trip(after).first);
        }

        (trip, here) = backwards;
        day = self.from(trip, here);
        station = if here == DEPOT { self.trip(trip).last } else { self.stop(here).previous };
        loop {
            while station != DEPOT {
                let stop = self.stop(station);
                let drive = if self.instance.rules.time_is_distance {
                    stop.ahead
                } else {
                    problem.travel.duration(station, here)
                };
                day = serve(station).then(drive, day);
                self.timetable.put(2 * usize::from(station) + 1, day.into());
                (here, station) = (station, stop.previous);
            }
            let before = self.trip(trip).before;
            if before == 0 {
                break;
            }
            day = self.rest_of_day(trip);
            self.timetable.put(self.entry(before, DEPOT) + 1, day.into());
            (trip, here, station) = (before, DEPOT, self.trip(before).last);
        }
        self.trips.edit(trip, |head| head.is_timed = true);
    }

    /// The drive to a stop from the one before it.
    #[inline(always)]
    fn drive_to(&self, from: u16, station: u16) -> Time {
        if self.instance.rules.time_is_distance {
            self.stop(station).behind
        } else {
            self.instance.problem.travel.duration(from, station)
        }
    }

    fn loading_before(&self, trip: u16) -> DurationSegment {
        DurationSegment::loading(if self.trip(trip).under_way {
            0
        } else {
            self.instance.problem.terms.depot(0).loading
        })
    }

    #[inline(always)]
    fn entry(&self, trip: u16, stop: u16) -> usize {
        2 * core::hint::select_unpredictable(stop == DEPOT, self.stops.len() + usize::from(trip), stop.into())
    }

    /// The day up to leaving a stop or, for the depot, up to the trip's departure.
    #[inline(always)]
    pub fn until(&self, trip: u16, stop: u16) -> DurationSegment {
        self.timetable.at(self.entry(trip, stop)).into()
    }

    /// The day from arriving at a stop or, for the depot, from the trip's return.
    #[inline(always)]
    pub fn from(&self, trip: u16, stop: u16) -> DurationSegment {
        self.timetable.at(self.entry(trip, stop) + 1).into()
    }

    fn until_return(&self, trip: u16) -> DurationSegment {
        let slot = self.trip(trip);
        let from = if slot.last == DEPOT { slot.origin } else { slot.last };
        self.until(trip, slot.last)
            .then(self.instance.problem.travel.duration(from, DEPOT), DurationSegment::EMPTY)
    }

    /// The day from the start of a trip's loading.
    fn rest_of_day(&self, trip: u16) -> DurationSegment {
        let slot = self.trip(trip);
        let drive = self.instance.problem.travel.duration(slot.origin, slot.first);
        self.loading_before(trip).then(drive, self.from(trip, slot.first))
    }
}
