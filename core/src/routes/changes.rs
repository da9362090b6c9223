//! The only ways in which routes change. Each keeps the cost and the loads right, and is journalled.

use core::hint::select_unpredictable;

use super::Routes;
use super::journal::Change;
use crate::model::{Cost, DEPOT, NO_KIND};
use crate::slices::Access;
use crate::slots::{Flag, StopSlot, TripSlot};

/// From a stop, to a stop, and how far.
type Leg = (u16, u16, i32);

impl Routes<'_> {
    /// Opens a trip without stops, from the home of its kind. The caller has seen to `can_open_trip` and,
    /// unless trips float, to a spare truck.
    pub fn open(&mut self, kind: u16) -> u16 {
        let trip = self.trip_ids.at(self.open_count);
        self.attach_trip(trip, kind);
        self.journal.record(Change::Opened { trip });
        trip
    }

    /// Opens what is left of the trip that a truck on the road is on. Such trips are opened first, and
    /// never closed.
    pub fn open_under_way(&mut self, kind: u16, start: u16) -> u16 {
        let trip = self.open(kind);
        self.book(trip, -1);
        self.trips.edit(trip, |slot| slot.set(Flag::UnderWay, true));
        self.book(trip, 1);
        self.set_ends(trip, start, self.trip(trip).destination);
        self.under_way += 1;
        trip
    }

    /// Puts a station into a trip, behind `previous` or, if that is the depot, first.
    #[inline]
    pub fn insert(&mut self, station: u16, trip: u16, previous: u16) {
        self.attach_stop(station, trip, previous);
        self.journal.record(Change::Inserted { station });
    }

    /// Takes a station out, and closes its trip if that is left empty.
    #[inline]
    pub fn remove(&mut self, station: u16) {
        let trip = self.stop(station).trip;
        self.detach(station);
        self.close_if_empty(trip);
    }

    /// Takes a station out, and leaves its trip open.
    #[inline]
    pub fn detach(&mut self, station: u16) {
        let StopSlot { trip, previous, .. } = self.stop(station);
        self.detach_stop(station);
        self.journal.record(Change::Removed { station, trip, previous });
    }

    #[inline(always)]
    pub fn close_if_empty(&mut self, trip: u16) {
        if self.trip(trip).length == 0 && !self.trip(trip).is(Flag::UnderWay) {
            self.close(trip);
        }
    }

    #[inline(never)]
    fn close(&mut self, trip: u16) {
        let (kind, home) = (self.trip(trip).kind, self.instance.problem.home(self.truck(trip)));
        self.undeal(trip);
        self.reroute(trip, (home, home));
        self.detach_trip(trip);
        self.journal.record(Change::Closed { trip, kind });
    }

    /// Gives a trip that is not under way to another kind of truck.
    pub fn retruck(&mut self, trip: u16, kind: u16) {
        self.undeal(trip);
        self.journal.record(Change::Retrucked { trip, kind: self.trip(trip).kind });
        self.set_kind(trip, kind);
    }

    /// Takes a trip that floats out of its truck's day, to be dealt again.
    pub fn loosen(&mut self, trip: u16) {
        self.retruck(trip, self.trip(trip).kind);
    }

    /// Lets a trip that floats run between other places.
    pub fn reroute(&mut self, trip: u16, ends: (u16, u16)) {
        let TripSlot { origin, destination, .. } = *self.trip(trip);
        if ends != (origin, destination) {
            self.journal.record(Change::Rerouted { trip, origin, destination });
            self.set_ends(trip, ends.0, ends.1);
        }
    }

    /// Lets `look` see a trip with one more stop, and leaves no trace. Trip 0 is a new one of this kind.
    #[inline]
    pub fn with_stop<T>(
        &mut self,
        station: u16,
        (trip, kind): (u16, u16),
        previous: u16,
        look: impl FnOnce(&mut Self, u16) -> T,
    ) -> T {
        let (is_new, flags) = (trip == 0, self.trip(trip).flags);
        let trip = if is_new { self.trip_ids.at(self.open_count) } else { trip };
        if is_new {
            self.attach_trip(trip, kind);
        }
        self.attach_stop(station, trip, previous);
        let seen = look(self, trip);
        self.detach_stop(station);
        self.trips.edit(trip, |slot| slot.flags = flags);
        if is_new {
            self.detach_trip(trip);
        }
        seen
    }

    #[inline]
    pub(super) fn attach_stop(&mut self, station: u16, trip: u16, previous: u16) {
        let (travel, slot) = (&self.instance.problem.travel, self.trip(trip));
        let (before, is_first) = (self.stop(previous), previous == DEPOT);
        let next = select_unpredictable(is_first, slot.first, before.next);
        let replaced = select_unpredictable(is_first, self.first_leg(slot), before.ahead);
        let (from, to) = (slot.place_before(previous), slot.place_after(next));
        let (ahead, behind) = (travel.distance(station, to), self.instance.distance_to(station, from));
        if self.instance.rules.sums_time {
            self.hours.set(trip, self.hours.of(trip) + self.time_of_call(from, station, to));
        }
        self.stops.edit(station, |stop| *stop = StopSlot { previous, next, trip, behind, ahead, ..*stop });
        self.link_up(trip, (previous, station, behind), (station, next, ahead));
        self.account(station, trip, behind + ahead - replaced, 1);
    }

    #[inline]
    pub(super) fn detach_stop(&mut self, station: u16) {
        let StopSlot { previous, next, trip, absences, behind, ahead } = self.stop(station);
        let (from, to) = (self.trip(trip).place_before(previous), self.trip(trip).place_after(next));
        let bridge = self.instance.problem.travel.distance(from, to);
        if self.instance.rules.sums_time {
            self.hours.set(trip, self.hours.of(trip) - self.time_of_call(from, station, to));
        }
        self.stops.put(station, StopSlot { absences, ..StopSlot::ABSENT });
        self.link_up(trip, (previous, next, bridge), (previous, next, bridge));
        self.account(station, trip, bridge - behind - ahead, -1);
    }

    /// Tells the stop before a change the leg that leaves it, and the stop after it the leg that arrives.
    /// The depot's own slot is written to and never read, which saves two branches.
    #[inline(always)]
    fn link_up(&mut self, trip: u16, (previous, to, ahead): Leg, (from, next, behind): Leg) {
        self.stops.edit(previous, |stop| (stop.next, stop.ahead) = (to, ahead));
        self.stops.edit(next, |stop| (stop.previous, stop.behind) = (from, behind));
        self.trips.edit(trip, |slot| {
            slot.first = select_unpredictable(previous == DEPOT, to, slot.first);
            slot.last = select_unpredictable(next == DEPOT, from, slot.last);
        });
    }

    /// Books a station that has joined (`sign` 1) or left (-1) a trip.
    #[inline(always)]
    fn account(&mut self, station: u16, trip: u16, detour: i32, sign: i32) {
        let (instance, mut load, mut excess) = (&self.instance, 0, 0);
        if !instance.rules.plain {
            return self.account_under_all_rules(station, trip, detour, sign);
        }
        self.served = self.served.wrapping_add_signed(sign as isize);
        self.loads.edit(trip, |total| {
            *total += sign * instance.problem.station(station).total;
            load = *total;
        });
        self.trips.edit(trip, |slot| {
            slot.add_stop(detour, sign);
            let [volume, rate, time] = instance.plain_limits(slot.kind);
            excess = (load - volume).max(0);
            if instance.rules.sums_time {
                excess += instance.as_excess(self.hours.of(trip) - i64::from(time));
            }
            self.trips_cost += i64::from(detour) * i64::from(rate);
        });
        self.set_excess(trip, excess);
    }

    #[inline(never)]
    fn account_under_all_rules(&mut self, station: u16, trip: u16, detour: i32, sign: i32) {
        let order = self.instance.problem.station(station);
        if self.instance.rules.floats {
            self.trips_cost -= self.rent(trip, self.basis());
        }
        self.served = self.served.wrapping_add_signed(sign as isize);
        self.loads.edit(trip, |load| *load += sign * order.total);
        self.trips.edit(trip, |slot| {
            slot.add_stop(detour, sign);
            slot.flags &= !(Flag::Packed as u8 | Flag::Timed as u8);
        });
        self.add_product_loads(trip, order, sign);
        if self.instance.rules.floats {
            self.trips_cost += self.rent(trip, self.basis());
        } else {
            let charge = self.change_charge(station, self.trip(trip).kind);
            self.trips_cost +=
                i64::from(detour) * i64::from(self.truck(trip).rate) + i64::from(sign) * charge;
            self.outdate_timetable(trip);
        }
    }

    /// What it costs that a station is not on the truck that an earlier plan gave it to.
    #[inline]
    pub fn change_charge(&self, station: u16, kind: u16) -> Cost {
        let problem = &self.instance.problem;
        let usual = problem.station(station).usual_kind;
        if usual == NO_KIND || usual == kind { 0 } else { problem.terms.change_cost }
    }

    /// The same for all the stops of a trip.
    #[inline]
    pub fn change_charges(&self, trip: u16, kind: u16) -> Cost {
        if self.instance.problem.terms.change_cost == 0 {
            return 0;
        }
        self.stops_of(trip).map(|station| self.change_charge(station, kind)).sum()
    }

    /// What a trip costs on a truck of its own.
    pub fn trip_cost(&self, trip: u16, kind: u16) -> Cost {
        let truck = self.instance.problem.truck(kind);
        let home = self.instance.problem.home(truck);
        truck.fixed_cost
            + i64::from(truck.rate) * self.distance_between(trip, (home, home))
            + self.change_charges(trip, kind)
    }

    /// The length of a trip if it ran between other places.
    #[inline]
    pub fn distance_between(&self, trip: u16, (origin, destination): (u16, u16)) -> i64 {
        let (slot, travel) = (self.trip(trip), &self.instance.problem.travel);
        if (origin, destination) == (slot.origin, slot.destination) {
            slot.distance
        } else if slot.length == 0 {
            travel.distance(origin, destination).into()
        } else {
            let ends = travel.distance(origin, slot.first) + travel.distance(slot.last, destination);
            self.inner_distance(trip) + i64::from(ends)
        }
    }

    /// To a trip's first stop or, if it has none, to its end.
    #[inline(always)]
    pub fn first_leg(&self, slot: &TripSlot) -> i32 {
        select_unpredictable(slot.first == DEPOT, slot.distance as i32, self.stop(slot.first).behind)
    }

    /// From a trip's first stop to its last.
    #[inline]
    pub fn inner_distance(&self, trip: u16) -> i64 {
        let slot = self.trip(trip);
        let ends = self.stop(slot.first).behind + self.stop(slot.last).ahead;
        if slot.length == 0 { 0 } else { slot.distance - i64::from(ends) }
    }

    pub(super) fn attach_trip(&mut self, trip: u16, kind: u16) {
        let home = self.instance.problem.home(self.instance.problem.truck(kind));
        self.move_trip(trip, self.open_count);
        let position = self.open_count as u16;
        self.trips.put(trip, TripSlot { kind, origin: home, destination: home, position, ..TripSlot::EMPTY });
        self.open_count += 1;
        self.book(trip, 1);
    }

    pub(super) fn detach_trip(&mut self, trip: u16) {
        self.open_count -= 1;
        self.move_trip(trip, self.open_count);
        self.book(trip, -1);
    }

    /// Books what a trip takes (`sign` 1) of its kind, or gives that back (-1). While two trips trade
    /// trucks, one count of spares passes below zero, so the counts wrap.
    fn book(&mut self, trip: u16, sign: i16) {
        let slot = *self.trip(trip);
        if !self.instance.rules.floats {
            self.spare.edit(slot.kind, |spare| *spare = spare.wrapping_add_signed(-sign));
            self.trips_cost += i64::from(sign) * self.trip_cost(trip, slot.kind);
            self.outdate_timetable(trip);
        } else {
            self.trips_cost += i64::from(sign) * self.rent(trip, self.basis());
            self.trips.edit(trip, |slot| slot.set(Flag::Timed, false));
            if !slot.is(Flag::UnderWay) {
                self.roster.add_vacancies(slot.kind, (-sign).into());
            }
        }
    }

    fn move_trip(&mut self, trip: u16, position: usize) {
        let (displaced, vacated) = (self.trip_ids.at(position), self.trip(trip).position);
        self.trip_ids.trade(position, vacated);
        self.trips.edit(displaced, |slot| slot.position = vacated);
        self.trips.edit(trip, |slot| slot.position = position as u16);
    }

    pub(super) fn set_kind(&mut self, trip: u16, kind: u16) {
        self.book(trip, -1);
        self.trips.edit(trip, |slot| {
            slot.kind = kind;
            slot.set(Flag::Packed, false);
        });
        if self.instance.rules.depots && !self.instance.rules.floats {
            let home = self.instance.problem.home(self.truck(trip));
            if self.instance.rules.sums_time {
                self.hours.set(trip, self.time_from(trip, home));
            }
            self.set_ends(trip, home, home);
        }
        self.set_excess(trip, self.excess_on(kind, trip, None));
        self.book(trip, 1);
    }

    pub(super) fn set_ends(&mut self, trip: u16, origin: u16, destination: u16) {
        let (distance, TripSlot { first, last, .. }) =
            (self.distance_between(trip, (origin, destination)), *self.trip(trip));
        let rent =
            |routes: &Self| if routes.instance.rules.floats { routes.rent(trip, routes.basis()) } else { 0 };
        self.trips_cost -= rent(self);
        self.trips.edit(trip, |slot| {
            (slot.origin, slot.destination, slot.distance) = (origin, destination, distance)
        });
        self.trips_cost += rent(self);
        let travel = &self.instance.problem.travel;
        self.stops.edit(first, |stop| stop.behind = travel.distance(origin, first));
        self.stops.edit(last, |stop| stop.ahead = travel.distance(last, destination));
    }
}
