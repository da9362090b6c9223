//! The only ways in which routes change. Each keeps the cost and the loads right, and is journalled.

use super::journal::Change;
use super::{Opening, Routes};
use crate::model::{Cost, DEPOT, NO_KIND};
use crate::slices::Access;
use crate::slots::{StopSlot, TripSlot};

impl Routes<'_> {
    /// Opens a trip without stops. The caller has seen to a spare truck, and to `can_open_trip`.
    pub fn open(&mut self, opening: Opening) -> u16 {
        let trip = self.trip_ids.at(self.open_count);
        self.attach_trip(trip, opening);
        self.journal.record(Change::Opened { trip });
        trip
    }

    /// Puts a station into a trip, behind `previous` or, if that is the depot, first.
    #[inline]
    pub fn insert(&mut self, station: u16, trip: u16, previous: u16) {
        self.attach_stop(station, trip, previous);
        self.journal.record(Change::Inserted { station });
    }

    /// Takes a station out, and closes its trip if that is left empty and is not under way.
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

    #[inline]
    pub fn close_if_empty(&mut self, trip: u16) {
        if self.trip(trip).length == 0 && !self.trip(trip).under_way {
            let opening = self.detach_trip(trip);
            self.journal.record(Change::Closed { trip, opening });
        }
    }

    /// Gives a route to another kind of truck. Neither kind is on the road.
    pub fn retruck(&mut self, head: u16, kind: u16) {
        self.journal.record(Change::Retrucked { head, kind: self.trip(head).kind });
        self.set_kind(head, kind);
    }

    #[inline]
    pub(super) fn attach_stop(&mut self, station: u16, trip: u16, previous: u16) {
        let (travel, slot) = (&self.instance.problem.travel, self.trip(trip));
        let (from, next, replaced) = match (previous, slot.first) {
            (DEPOT, DEPOT) => (slot.origin, DEPOT, slot.distance as i32),
            (DEPOT, first) => (slot.origin, first, self.stop(first).behind),
            _ => (previous, self.stop(previous).next, self.stop(previous).ahead),
        };
        let ahead = travel.distance(station, next);
        let behind = self.instance.distance_to(station, from);
        self.stops.edit(station, |stop| stop.trip = trip);
        self.join(trip, previous, station, behind);
        self.join(trip, station, next, ahead);
        self.account(station, trip, behind + ahead - replaced, 1);
    }

    #[inline]
    pub(super) fn detach_stop(&mut self, station: u16) {
        let StopSlot { previous, next, trip, absences, behind, ahead } = self.stop(station);
        let from = if previous == DEPOT { self.trip(trip).origin } else { previous };
        let bridge = self.instance.problem.travel.distance(from, next);
        self.join(trip, previous, next, bridge);
        self.stops.put(station, StopSlot { absences, ..StopSlot::ABSENT });
        self.account(station, trip, bridge - behind - ahead, -1);
    }

    /// The depot's own slot is written to and never read, which saves two branches.
    #[inline(always)]
    fn join(&mut self, trip: u16, from: u16, to: u16, distance: i32) {
        self.stops.edit(from, |stop| (stop.next, stop.ahead) = (to, distance));
        self.stops.edit(to, |stop| (stop.previous, stop.behind) = (from, distance));
        self.trips.edit(trip, |slot| {
            slot.first = core::hint::select_unpredictable(from == DEPOT, to, slot.first);
            slot.last = core::hint::select_unpredictable(to == DEPOT, from, slot.last);
        });
    }

    /// Books a station that has joined (`sign` 1) or left (-1) a trip.
    #[inline(always)]
    fn account(&mut self, station: u16, trip: u16, detour: i32, sign: i32) {
        let order = self.instance.problem.station(station);
        self.served = self.served.wrapping_add_signed(sign as isize);
        self.loads.edit(trip, |load| *load += sign * order.total);
        self.trips.edit(trip, |slot| {
            slot.distance += i64::from(detour);
            slot.length = slot.length.wrapping_add_signed(sign as i16);
        });
        if self.instance.rules.plain {
            self.cost += i64::from(detour);
            self.set_excess(trip, (self.loads.at(trip) - self.instance.limits(0).volume).max(0));
        } else {
            let charge = self.change_charge(station, self.trip(trip).kind);
            self.cost += i64::from(detour) * i64::from(self.truck(trip).rate) + i64::from(sign) * charge;
            self.add_product_loads(trip, order, sign);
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

    /// What a route costs on a kind of truck.
    pub fn route_cost(&self, head: u16, kind: u16) -> Cost {
        let truck = self.instance.problem.truck(kind);
        let mut cost = truck.fixed_cost + i64::from(truck.rate) * self.route_distance(head);
        if self.instance.problem.terms.change_cost > 0 {
            let stations = self.chain(head).flat_map(|trip| self.stops_of(trip));
            cost += stations.map(|station| self.change_charge(station, kind)).sum::<Cost>();
        }
        cost
    }

    pub(super) fn attach_trip(&mut self, trip: u16, opening: Opening) {
        let (kind, before, after) = match opening {
            Opening::Truck(kind) => (kind, 0, 0),
            Opening::Before(head) => (self.trip(head).kind, 0, head),
            Opening::After(before) => (self.trip(before).kind, before, self.trip(before).after),
        };
        let start = self.instance.problem.truck(kind).start.filter(|_| before == 0);
        let origin = start.unwrap_or(DEPOT);
        let distance = self.instance.problem.travel.distance(origin, DEPOT).into();
        self.move_trip(trip, self.open_count);
        let (position, under_way) = (self.open_count as u16, start.is_some());
        self.trips.put(
            trip,
            TripSlot { distance, kind, before, after, origin, position, under_way, ..TripSlot::EMPTY },
        );
        self.open_count += 1;
        if before == 0 && after == 0 {
            self.spare.edit(kind, |spare| *spare = spare.wrapping_sub(1));
            self.cost += self.route_cost(trip, kind);
        }
        self.chain_trips(before, trip);
        self.chain_trips(trip, after);
        self.outdate_timetable(trip);
    }

    /// Returns how to open it again.
    pub(super) fn detach_trip(&mut self, trip: u16) -> Opening {
        let TripSlot { kind, before, after, .. } = *self.trip(trip);
        self.open_count -= 1;
        self.move_trip(trip, self.open_count);
        if before == 0 && after == 0 {
            self.spare.edit(kind, |spare| *spare = spare.wrapping_add(1));
            self.cost -= self.route_cost(trip, kind);
            return Opening::Truck(kind);
        }
        self.chain_trips(before, after);
        self.outdate_timetable(before.max(after));
        if before == 0 { Opening::Before(after) } else { Opening::After(before) }
    }

    fn chain_trips(&mut self, before: u16, after: u16) {
        if before != 0 {
            self.trips.edit(before, |slot| slot.after = after);
        }
        if after != 0 {
            self.trips.edit(after, |slot| slot.before = before);
        }
    }

    fn move_trip(&mut self, trip: u16, position: usize) {
        let (displaced, vacated) = (self.trip_ids.at(position), self.trip(trip).position);
        self.trip_ids.trade(position, vacated);
        self.trips.edit(displaced, |slot| slot.position = vacated);
        self.trips.edit(trip, |slot| slot.position = position as u16);
    }

    /// While two routes trade trucks, one count of spares passes below zero, so the counts wrap.
    pub(super) fn set_kind(&mut self, head: u16, kind: u16) {
        let old = self.trip(head).kind;
        self.cost += self.route_cost(head, kind) - self.route_cost(head, old);
        self.spare.edit(old, |spare| *spare = spare.wrapping_add(1));
        self.spare.edit(kind, |spare| *spare = spare.wrapping_sub(1));
        let mut trip = head;
        while trip != 0 {
            self.trips.edit(trip, |slot| slot.kind = kind);
            self.set_excess(trip, self.excess_on(kind, trip, None));
            trip = self.trip(trip).after;
        }
        self.outdate_timetable(head);
    }
}
