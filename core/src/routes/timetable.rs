//! What each stop remembers of the day before and after it, worked out only when it is asked for.

use super::{Opening, Routes};
use crate::loading;
use crate::model::{DEPOT, Quantity, Time, Truck};
use crate::table::Table;
use crate::timing::Stretch;

impl Routes<'_> {
    /// Lends the timetable's memory: for each place, one amount and one more for each product.
    pub fn with_spare_amounts(&mut self, borrower: impl FnOnce(&mut Self, &mut [i32])) {
        let timetable = core::mem::take(&mut self.timetable);
        borrower(self, timetable.as_flattened_mut());
        self.timetable = timetable;
        self.trips.iter_mut().for_each(|trip| trip.is_timed = false);
    }

    #[inline]
    pub(super) fn outdate_timetable(&mut self, trip: u16) {
        if self.survey.rules.timed {
            self.trips.edit(self.head(trip), |head| head.is_timed = false);
        }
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
        let problem = &self.survey.problem;
        let loading = Stretch::loading(problem.terms.loading);
        let (truck, earlier, later) = match opening {
            Opening::Truck(kind) => {
                let truck = problem.truck(kind);
                (truck, Stretch::shift_start(truck).then(0, loading), Stretch::shift_end(truck))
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
        earlier: Stretch,
        (from, station, to): (u16, u16, u16),
        later: Stretch,
    ) -> bool {
        let problem = &self.survey.problem;
        let order = problem.station(station);
        earlier.ready <= order.close.min(later.latest)
            && earlier
                .then(problem.travel.duration(from, station), Stretch::stop(order, truck, order.total))
                .then(problem.travel.duration(station, to), later)
                .suits(truck)
    }

    /// A stop to blame if a route, on a kind of truck, cannot be driven in time.
    pub fn late_stop(&self, head: u16, kind: u16) -> Option<u16> {
        let problem = &self.survey.problem;
        let truck = problem.truck(kind);
        // Full enough compartments can force more on a station than its minimum, which takes longer to pump.
        let has_floors = truck.min_fill > 0 || (truck.start.is_some() && !truck.metered);
        let may_be_forced = has_floors && truck.pump_time > 0 && self.survey.rules.ranges;
        let (mut day, mut blamed) = (Stretch::shift_start(truck), None);
        for trip in self.chain(head) {
            let slot = self.trip(trip);
            let mut here = slot.origin;
            day = day.then(0, self.loading_before(trip));
            let mut visit = |station: u16, quantity: Quantity| {
                blamed = if day.is_late() { blamed } else { Some(station) };
                day = day.then(
                    self.drive_to(here, station),
                    Stretch::stop(problem.station(station), truck, quantity),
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
            day = day.then(problem.travel.duration(here, DEPOT), Stretch::EMPTY);
        }
        // A truck that only drives home has no stop to blame, and may be late.
        blamed.filter(|_| !day.then(0, Stretch::shift_end(truck)).suits(truck))
    }

    #[inline]
    fn update_timetable(&mut self, trip: u16) {
        let head = self.head(trip);
        if !self.trip(head).is_timed {
            self.write_timetable(head);
        }
    }

    #[inline(never)]
    fn write_timetable(&mut self, head: u16) {
        let (problem, truck) = (self.survey.problem, self.truck(head));
        let serve =
            |station: u16| Stretch::stop(problem.station(station), truck, problem.station(station).total);
        let (mut trip, mut day) = (head, Stretch::shift_start(truck));
        loop {
            day = day.then(0, self.loading_before(trip));
            self.timetable.put(self.entry(trip, DEPOT), day.into());
            let (mut here, mut station) = (self.trip(trip).origin, self.trip(trip).first);
            while station != DEPOT {
                day = day.then(self.drive_to(here, station), serve(station));
                self.timetable.put(self.entry(trip, station), day.into());
                (here, station) = (station, self.stop(station).next);
            }
            if self.trip(trip).after == 0 {
                break;
            }
            (day, trip) = (self.until_return(trip), self.trip(trip).after);
        }
        day = Stretch::shift_end(truck);
        while trip != 0 {
            self.timetable.put(self.entry(trip, DEPOT) + 1, day.into());
            let (mut next, mut station) = (DEPOT, self.trip(trip).last);
            while station != DEPOT {
                let stop = self.stop(station);
                let drive = if self.survey.rules.time_is_distance {
                    stop.ahead
                } else {
                    problem.travel.duration(station, next)
                };
                day = serve(station).then(drive, day);
                self.timetable.put(self.entry(trip, station) + 1, day.into());
                (next, station) = (station, stop.previous);
            }
            (day, trip) = (self.rest_of_day(trip), self.trip(trip).before);
        }
        self.trips.edit(head, |slot| slot.is_timed = true);
    }

    /// The drive to a stop from the one before it.
    #[inline(always)]
    fn drive_to(&self, from: u16, station: u16) -> Time {
        if self.survey.rules.time_is_distance {
            self.stop(station).behind
        } else {
            self.survey.problem.travel.duration(from, station)
        }
    }

    fn loading_before(&self, trip: u16) -> Stretch {
        Stretch::loading(if self.trip(trip).under_way { 0 } else { self.survey.problem.terms.loading })
    }

    #[inline(always)]
    fn entry(&self, trip: u16, stop: u16) -> usize {
        2 * if stop == DEPOT { self.stops.len() + usize::from(trip) } else { stop.into() }
    }

    /// The day up to leaving a stop or, for the depot, up to the trip's departure.
    #[inline(always)]
    fn until(&self, trip: u16, stop: u16) -> Stretch {
        self.timetable.at(self.entry(trip, stop)).into()
    }

    /// The day from arriving at a stop or, for the depot, from the trip's return.
    #[inline(always)]
    fn from(&self, trip: u16, stop: u16) -> Stretch {
        self.timetable.at(self.entry(trip, stop) + 1).into()
    }

    fn until_return(&self, trip: u16) -> Stretch {
        let slot = self.trip(trip);
        let from = if slot.last == DEPOT { slot.origin } else { slot.last };
        self.until(trip, slot.last).then(self.survey.problem.travel.duration(from, DEPOT), Stretch::EMPTY)
    }

    /// The day from the start of a trip's loading.
    fn rest_of_day(&self, trip: u16) -> Stretch {
        let slot = self.trip(trip);
        let drive = self.survey.problem.travel.duration(slot.origin, slot.first);
        self.loading_before(trip).then(drive, self.from(trip, slot.first))
    }
}
