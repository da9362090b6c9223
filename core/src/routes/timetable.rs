//! Where a trip is a whole day: what each stop remembers of the day before and after it, worked out
//! only when it is asked for.

use super::Routes;
use crate::day;
use crate::instance::PACE_BITS;
use crate::model::{DEPOT, Time, Truck};
use crate::segment::DurationSegment;
use crate::slices::Access;
use crate::slots::Flag;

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
        if self.instance.rules.timetables {
            self.trips.edit(trip, |slot| slot.set(Flag::Timed, false));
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
        if !self.instance.rules.timetables {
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
        if self.instance.rules.sums_time {
            let slot = self.trip(trip);
            let added = self.time_of_call(slot.place_before(previous), station, slot.place_after(next));
            return self.hours.of(trip) + added <= self.instance.limits(slot.kind).time.into();
        }
        self.update_timetable(trip);
        let (slot, earlier, later) = (self.trip(trip), self.until(trip, previous), self.from(trip, next));
        self.suits(
            self.truck(trip),
            earlier,
            (slot.place_before(previous), station, slot.place_after(next)),
            later,
        )
    }

    /// Whether a kind of truck has time for `station` alone.
    pub fn has_time_for_trip(&self, station: u16, kind: u16) -> bool {
        let truck = self.instance.problem.truck(kind);
        let home = self.instance.problem.home(truck);
        self.suits(
            truck,
            self.until_departure(truck),
            (home, station, home),
            DurationSegment::shift_end(truck),
        )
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

    /// A stop to blame if a trip, on a kind of truck, cannot be driven in time.
    pub fn late_stop(&mut self, trip: u16, kind: u16) -> Option<u16> {
        let (problem, mut effort) = (&self.instance.problem, self.effort);
        let truck = problem.truck(kind);
        let (mut day, mut blamed, home) = (self.until_departure(truck), None, problem.home(truck));
        let mut here = home;
        day::least_pumped(problem, truck, false, self.stops_of(trip), &mut effort, |station, quantity| {
            blamed = if day.is_late() && blamed.is_some() { blamed } else { Some(station) };
            let drive = if here == home {
                problem.travel.duration(home, station)
            } else {
                self.drive_to(here, station)
            };
            day = day.then(drive, DurationSegment::stop(problem.station(station), truck, quantity));
            here = station;
        });
        let day = day.then(problem.travel.duration(here, home), DurationSegment::shift_end(truck));
        self.effort = effort;
        blamed.filter(|_| !day.suits(truck))
    }

    /// Brings every trip's timetable up to date.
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
        if !self.trip(trip).is(Flag::Timed) {
            let truck = self.truck(trip);
            self.timetable.put(self.entry(trip, DEPOT), self.until_departure(truck).into());
            self.timetable.put(self.entry(trip, DEPOT) + 1, DurationSegment::shift_end(truck).into());
            self.write_timetable(trip, DEPOT, DEPOT);
        }
    }

    /// Inserts a station, and keeps a timetable that was up to date so with half the work.
    #[inline]
    pub fn insert_on_time(&mut self, station: u16, trip: u16, previous: u16) {
        let was_timed = self.instance.rules.timetables && self.trip(trip).is(Flag::Timed);
        self.insert(station, trip, previous);
        if was_timed {
            self.write_timetable(trip, previous, self.stop(station).next);
        }
    }

    /// Works forwards from one stop of a trip and backwards from another, whose own entries hold.
    #[inline(never)]
    fn write_timetable(&mut self, trip: u16, forwards: u16, backwards: u16) {
        let (problem, truck, slot) = (self.instance.problem, self.truck(trip), *self.trip(trip));
        let serve = |station: u16| {
            DurationSegment::stop(problem.station(station), truck, problem.station(station).total)
        };
        let (mut day, mut here) = (self.until(trip, forwards), slot.place_before(forwards));
        let mut station = if forwards == DEPOT { slot.first } else { self.stop(forwards).next };
        while station != DEPOT {
            day = day.then(self.drive_to(here, station), serve(station));
            self.timetable.put(2 * usize::from(station), day.into());
            (here, station) = (station, self.stop(station).next);
        }

        (day, here) = (self.from(trip, backwards), slot.place_after(backwards));
        station = if backwards == DEPOT { slot.last } else { self.stop(backwards).previous };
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
        self.trips.edit(trip, |slot| slot.set(Flag::Timed, true));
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

    fn until_departure(&self, truck: &Truck) -> DurationSegment {
        let loading = self.instance.problem.terms.depot(truck.home).loading;
        DurationSegment::shift_start(truck).then(0, DurationSegment::pause(loading))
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
}
