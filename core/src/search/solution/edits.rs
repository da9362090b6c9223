//! The only ways in which a trip's stops change, and what a trip adds to the totals.

use core::hint::select_unpredictable;

use super::{Breach, Demand, Flag, Solution, StopSlot, TripSlot};
use crate::day::DurationSegment;
use crate::model::{Cost, Feature, MAX_QUANTITY, NO_ROAD};
use crate::support::slices::Access;

/// The leg of a trip that a new stop would replace.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Gap {
    /// The stops on either side, or 0.
    pub after: u16,
    pub before: u16,
    /// The places on either side.
    pub from: u16,
    pub to: u16,
    pub distance: i32,
}

impl Solution<'_> {
    pub fn can_open_trip(&self) -> bool {
        self.totals.free_trip != 0 || usize::from(self.totals.highest_trip) + 1 < self.trips.len()
    }

    /// Opens a trip without stops or truck, for a class. The caller has seen to `can_open_trip`.
    pub fn open(&mut self, class: u16, depot: u8, destination: u16) -> u16 {
        let mut slot = TripSlot::EMPTY;
        slot.set_depot(depot);
        self.open_slot(TripSlot { kind: class, destination, ..slot })
    }

    /// Opens what is left of the trip that a truck on the road is on. Such trips are opened first, and never closed.
    pub fn open_under_way(&mut self, kind: u16) {
        let (problem, mut slot) = (&self.instance.problem, TripSlot::EMPTY);
        slot.set(Flag::UnderWay, true);
        slot.set(Flag::Assigned, true);
        self.open_slot(TripSlot { kind, destination: problem.home(problem.truck(kind)), ..slot });
    }

    fn open_slot(&mut self, mut slot: TripSlot) -> u16 {
        let trip = match self.totals.free_trip {
            0 => self.totals.highest_trip + 1,
            free => free,
        };
        (self.totals.free_trip, self.totals.highest_trip) =
            (self.trip(trip).next, trip.max(self.totals.highest_trip));
        let [distance, time] = self.instance.problem.leg(self.origin(&slot), slot.destination);
        (slot.distance, slot.time, slot.driving) = (distance.into(), DurationSegment::lasting(time), time);
        [Flag::Stale, Flag::Saved].into_iter().for_each(|flag| slot.set(flag, true));
        slot.set(Flag::Timed, !self.instance.problem.has_windows());
        self.edit_trip(trip, |free| *free = slot);
        self.count(&slot, 1);
        trip
    }

    /// Closes a trip that has no stops, unless it is under way.
    #[cfg_attr(feature = "inlining", inline(always))]
    pub fn close_if_empty(&mut self, trip: u16) {
        if self.trip(trip).length == 0 && !self.trip(trip).is(Flag::UnderWay) {
            self.close(trip);
        }
    }

    #[inline(never)]
    fn close(&mut self, trip: u16) {
        self.unassign(trip);
        self.outdate(trip);
        self.count(&self.trips.at(trip), -1);
        let mut free =
            TripSlot { next: core::mem::replace(&mut self.totals.free_trip, trip), ..TripSlot::FREE };
        free.set(Flag::Saved, true);
        self.trips.put(trip, free);
    }

    /// The place where a trip sets out.
    #[inline]
    pub fn origin(&self, slot: &TripSlot) -> u16 {
        let problem = &self.instance.problem;
        match slot.depot() {
            Some(depot) if Feature::Depots.is_built() => problem.terms.depot(depot).place,
            Some(_) => 0,
            None => problem.first_place(problem.truck(slot.kind)),
        }
    }

    /// The leg behind a stop of a trip or, for 0, its first leg.
    #[cfg_attr(feature = "inlining", inline(always))]
    pub fn gap(&self, trip: u16, after: u16) -> Gap {
        let slot = self.trip(trip);
        if slot.length == 0 {
            let (from, to) = (self.origin(slot), slot.destination);
            return Gap { after, before: 0, from, to, distance: slot.distance as i32 };
        }
        let (stop, leads) = (self.stop(select_unpredictable(after == 0, slot.first, after)), after == 0);
        Gap {
            after,
            before: select_unpredictable(leads, slot.first, stop.next()),
            from: select_unpredictable(leads, stop.from, after),
            to: select_unpredictable(leads, slot.first, stop.to),
            distance: select_unpredictable(leads, stop.behind, stop.ahead),
        }
    }

    /// Whether a trip's sums stay clear of overflow with one more stop, however overloaded it is.
    #[inline]
    pub fn can_count(&self, trip: u16, place: u16) -> bool {
        self.trip(trip).load + self.orders().total(place) <= 2 * MAX_QUANTITY
    }

    /// Puts a stop into a trip, behind `after` or, if that is 0, first.
    #[inline]
    pub fn insert(&mut self, place: u16, trip: u16, after: u16) {
        self.outdate(trip);
        let gap = self.gap(trip, after);
        let (behind, ahead) = (
            self.instance.distance_to(place, gap.from),
            self.instance.problem.travel.distance(place, gap.to),
        );
        let marks = (u8::from(after == 0) * StopSlot::FIRST) | (u8::from(gap.before == 0) * StopSlot::LAST);
        let stop = StopSlot { from: gap.from, to: gap.to, trip, marks, behind, ahead };
        self.edit_stop(place, |slot| *slot = stop);
        // The slot of place 0 is written to and never read, which saves two branches.
        self.edit_stop(after, |slot| {
            (slot.to, slot.ahead, slot.marks) = (place, behind, slot.marks & !StopSlot::LAST)
        });
        self.edit_stop(gap.before, |slot| {
            (slot.from, slot.behind, slot.marks) = (place, ahead, slot.marks & !StopSlot::FIRST)
        });
        self.account(place, &stop, (place, place), behind + ahead - gap.distance, 1);
    }

    /// Takes a stop out, and leaves its trip open.
    #[inline]
    pub fn detach(&mut self, place: u16) {
        let stop = self.stop(place);
        self.outdate(stop.trip);
        let bridge = self.instance.problem.travel.distance(stop.from, stop.to);
        self.edit_stop(place, |slot| *slot = StopSlot::ABSENT);
        self.edit_stop(stop.previous(), |slot| {
            (slot.to, slot.ahead, slot.marks) = (stop.to, bridge, slot.marks | (stop.marks & StopSlot::LAST))
        });
        self.edit_stop(stop.next(), |slot| {
            (slot.from, slot.behind, slot.marks) =
                (stop.from, bridge, slot.marks | (stop.marks & StopSlot::FIRST))
        });
        self.account(place, &stop, (stop.next(), stop.previous()), bridge - stop.behind - stop.ahead, -1);
    }

    /// Takes a stop out, and closes its trip if that is left empty.
    #[inline]
    pub fn remove(&mut self, place: u16) {
        let trip = self.stop(place).trip;
        self.detach(place);
        self.close_if_empty(trip);
    }

    /// Books a stop that has joined (`sign` 1) or left (-1) its trip. If it was at an end, these are the new `ends`.
    #[cfg_attr(feature = "inlining", inline(always))]
    fn account(&mut self, place: u16, stop: &StopSlot, ends: (u16, u16), detour: i32, sign: i32) {
        let quantity = sign * self.orders().total(place);
        self.totals.stops += sign;
        self.trips.edit(stop.trip, |slot| {
            slot.first = select_unpredictable(stop.is_first(), ends.0, slot.first);
            slot.last = select_unpredictable(stop.is_last(), ends.1, slot.last);
            slot.length = slot.length.wrapping_add_signed(sign as i16);
            (slot.distance, slot.load) = (slot.distance + i64::from(detour), slot.load + quantity);
        });
        if !self.instance.is_uniform() {
            self.account_under_all_rules(place, stop, sign);
        }
    }

    #[inline(never)]
    fn account_under_all_rules(&mut self, place: u16, stop: &StopSlot, sign: i32) {
        // What is left of a load that fits, fits too, unless compartments must be full enough.
        let keeps_fitting = sign < 0 && self.truck(stop.trip).min_fill == 0;
        // With prices or allocations, the best depot also depends on the load.
        let has_new_ends = stop.is_first() | stop.is_last() | self.has_racks();
        self.trips.edit(stop.trip, |slot| {
            slot.set(Flag::Fits, slot.is(Flag::Fits) & keeps_fitting);
            slot.set(Flag::HasNewEnds, slot.is(Flag::HasNewEnds) | has_new_ends);
        });
        self.add_product_loads(place, stop.trip, sign);
        if self.instance.problem.is_timed() {
            self.add_time(place, stop, sign);
        }
        if self.trip(stop.trip).length > 0 && self.lacks_stock(stop.trip, &Demand::NONE) {
            self.choose_ends(stop.trip);
        }
    }

    /// Takes a trip, and its day, out of the totals before it changes.
    #[cfg_attr(feature = "inlining", inline(always))]
    pub(super) fn outdate(&mut self, trip: u16) {
        if !self.trip(trip).is(Flag::Stale) {
            self.outdate_day(trip);
            self.book(trip, -1);
            self.edit_trip(trip, |slot| slot.set(Flag::Stale, true));
        }
    }

    /// Brings the totals up to date with every trip that has changed.
    #[inline]
    pub fn refresh(&mut self) {
        let mut index = 0;
        while let Some(trip) = self.changed_trip(index) {
            self.refresh_trip(trip);
            index += 1;
        }
    }

    /// The same for one trip.
    #[cfg_attr(feature = "inlining", inline(always))]
    pub fn refresh_trip(&mut self, trip: u16) {
        let slot = self.trip(trip);
        if !slot.is(Flag::Stale) {
            return;
        }
        if self.instance.is_uniform() {
            let overload = (slot.load - self.instance.fleet.class(0).volume).max(0);
            self.trips.edit(trip, |slot| slot.overload = overload);
        } else {
            self.check_under_all_rules(trip);
        }
        self.trips.edit(trip, |slot| slot.set(Flag::Stale, false));
        self.book(trip, 1);
    }

    #[inline(never)]
    fn check_under_all_rules(&mut self, trip: u16) {
        self.check_cargo(trip);
        if self.instance.problem.is_timed() {
            self.update_times(trip);
        }
        if self.instance.problem.uses(Feature::MissingRoads) {
            let has_gap = |stop: u16| self.gap(trip, stop).distance == NO_ROAD;
            let lacks_road = has_gap(0) || self.stops_of(trip).any(has_gap);
            self.trips.edit(trip, |slot| slot.set(Flag::LacksRoad, lacks_road));
        }
        self.effort += 1;
    }

    /// Adds a trip to the totals (`sign` 1), or takes it out (-1).
    #[cfg_attr(feature = "inlining", inline(always))]
    pub(super) fn book(&mut self, trip: u16, sign: i32) {
        let (slot, cost) = (*self.trip(trip), self.trip_cost(trip));
        self.totals.cost += i64::from(sign) * cost;
        self.totals.add(Breach::Overload, slot.overload, sign);
        if self.has_racks() && self.instance.problem.uses(Feature::Ranges) {
            self.book_forced_lifts(trip, sign);
        }
        if slot.is_incomplete() {
            match slot.length == 0 && slot.destination == self.instance.problem.home(self.truck(trip)) {
                true => self.totals.stranded += sign,
                false => self.totals.add(Breach::Incompleteness, 1, sign),
            }
        }
    }

    /// What a trip costs on any truck of its class: its distance, its premium, the lowest wage for its time, and in a draft its rent.
    #[cfg_attr(feature = "inlining", inline(always))]
    pub fn trip_cost(&self, trip: u16) -> Cost {
        let slot = self.trip(trip);
        let driving = i64::from(self.instance.fleet.class(slot.kind).rate) * slot.distance
            + if self.has_racks() { self.premium(trip, &Demand::NONE, slot.depot()) } else { 0 };
        if !self.instance.problem.uses(Feature::Drivers) && !self.is_draft() {
            return driving;
        }
        driving + self.time_cost(slot.kind, slot.time.busy, slot.depot(), self.is_draft())
    }

    /// The wages for a trip that is `busy` for so long after loading at a `depot`, and its rent if that is charged.
    #[inline]
    pub fn time_cost(&self, kind: u16, busy: i32, depot: Option<u8>, with_rent: bool) -> Cost {
        let (costs, with_rent) = (self.instance.fleet.time_costs(kind), with_rent && depot.is_some());
        let loading = depot.map_or(0, |depot| self.instance.problem.loading_time(depot));
        costs.of(busy + loading, with_rent) + if with_rent { costs.rent_per_trip } else { 0 }
    }
}
