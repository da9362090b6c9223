//! The routes that a worker is changing: linked lists, so that a change costs the same at any size.
//!
//! Trips count from 1, and 0 is "none". The trips of one truck are chained, and a route is known by
//! its first trip, the head.

mod journal;
mod loads;
mod pool;
mod rules;
mod timetable;

use journal::{Change, Journal};
pub(crate) use pool::Pool;

use crate::loading::Memo;
use crate::memory::Memory;
use crate::model::{Cost, DEPOT, NO_KIND, Quantity, Time, Truck};
use crate::survey::Survey;
use crate::table::{Table, take};

/// The legs of a station that is in no trip: so short that a detour from them is never chosen.
const ABSENT_LEG: i32 = -(1 << 29);

/// Working memory for one station.
#[derive(Debug, Clone, Copy, Default)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct StopSlot {
    pub(crate) previous: u16,
    pub(crate) next: u16,
    pub(crate) trip: u16,
    /// How often it has been left unserved.
    pub(crate) absences: u16,
    /// The distances from the previous stop and to the next.
    pub(crate) behind: i32,
    pub(crate) ahead: i32,
}

impl StopSlot {
    /// A value to fill memory with.
    pub const EMPTY: Self = Self { previous: 0, next: 0, trip: 0, absences: 0, behind: 0, ahead: 0 };
    const ABSENT: Self = Self { behind: ABSENT_LEG, ahead: ABSENT_LEG, ..Self::EMPTY };
}

/// Working memory for one trip.
#[derive(Debug, Clone, Copy, Default)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct TripSlot {
    pub(crate) distance: i64,
    /// By how much it is overloaded.
    pub(crate) excess: Quantity,
    pub(crate) first: u16,
    pub(crate) last: u16,
    pub(crate) length: u16,
    pub(crate) kind: u16,
    /// The same truck's trips before and after this one.
    pub(crate) before: u16,
    pub(crate) after: u16,
    pub(crate) origin: u16,
    /// Its position in `Routes::trip_ids`.
    position: u16,
    pub(crate) under_way: bool,
    /// Of a head: whether the route's timetable is up to date.
    is_timed: bool,
    /// Whether recreate has left it below `min_fill`.
    pub(crate) too_empty: bool,
}

impl TripSlot {
    /// A value to fill memory with.
    pub const EMPTY: Self = Self {
        distance: 0,
        excess: 0,
        first: 0,
        last: 0,
        length: 0,
        kind: 0,
        before: 0,
        after: 0,
        origin: 0,
        position: 0,
        under_way: false,
        is_timed: false,
        too_empty: false,
    };
}

/// Where a new trip goes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Opening {
    /// On a spare truck of this kind.
    Truck(u16),
    /// Before this head.
    Before(u16),
    After(u16),
}

pub(crate) struct Routes<'m> {
    pub survey: Survey<'m>,
    pub stops: &'m mut [StopSlot],
    pub trips: &'m mut [TripSlot],
    /// Each trip's total quantity.
    pub loads: &'m mut [Quantity],
    /// How many trucks of each kind are unused.
    pub spare: &'m mut [u16],
    pub pool: Pool<'m>,
    pub memo: Memo<'m>,
    pub cost: Cost,
    /// The overload of all trips together.
    pub excess: i64,
    /// How many trips are overloaded.
    pub overloaded: i32,
    pub served: usize,
    /// Every trip id, the open ones first.
    trip_ids: &'m mut [u16],
    open_count: usize,
    /// Each trip's quantity of each product, if there are several.
    product_loads: &'m mut [Quantity],
    timetable: &'m mut [[Time; 3]],
    /// Trips on the routes whose timetables are out of date. When it is full, any may be.
    outdated: heapless::Vec<u16, 32>,
    journal: Journal<'m>,
}

impl<'m> Routes<'m> {
    /// Takes all the keys that are left in `memory`, for the memo.
    pub fn new(survey: Survey<'m>, memory: &mut Memory<'m>) -> Self {
        let shape = survey.shape;
        let (places, trips) = (shape.stations + 1, shape.trips + 1);
        let memo = core::mem::take(&mut memory.keys);
        memo.fill(0);
        Self {
            survey,
            stops: take(&mut memory.stops, places),
            trips: take(&mut memory.trips, trips),
            loads: take(&mut memory.amounts, trips),
            spare: take(&mut memory.indices, shape.kinds),
            pool: Pool::new(take(&mut memory.indices, places), take(&mut memory.indices, places)),
            memo: Memo(memo),
            cost: 0,
            excess: 0,
            overloaded: 0,
            served: 0,
            trip_ids: take(&mut memory.indices, trips),
            open_count: 0,
            product_loads: take(&mut memory.amounts, trips * shape.products),
            timetable: take(&mut memory.amounts, shape.timetable_length()).as_chunks_mut().0,
            outdated: heapless::Vec::new(),
            journal: Journal::new(take(&mut memory.indices, shape.journal_length())),
        }
    }

    /// No trip, nothing in the pool, and every truck spare.
    pub fn clear(&mut self) {
        self.stops.fill(StopSlot::ABSENT);
        self.loads.fill(0);
        self.product_loads.fill(0);
        self.trips.put(0usize, TripSlot::EMPTY);
        for (position, trip) in (0..).zip(1..self.trips.len() as u16) {
            self.trip_ids.put(position, trip);
            self.trips.put(trip, TripSlot { position, ..TripSlot::EMPTY });
        }
        self.spare.iter_mut().zip(self.survey.problem.trucks).for_each(|(spare, truck)| *spare = truck.count);
        self.pool.clear();
        self.journal.clear();
        self.outdated.clear();
        (self.cost, self.excess, self.overloaded, self.served, self.open_count) = (0, 0, 0, 0, 0);
    }

    #[inline(always)]
    pub fn stop(&self, station: u16) -> StopSlot {
        self.stops.at(station)
    }

    #[inline(always)]
    pub fn trip(&self, trip: u16) -> &TripSlot {
        debug_assert!(usize::from(trip) < self.trips.len());
        self.trips.get(usize::from(trip)).unwrap_or(&TripSlot::EMPTY)
    }

    #[inline(always)]
    pub fn truck(&self, trip: u16) -> &'m Truck {
        self.survey.problem.truck(self.trip(trip).kind)
    }

    pub fn open_trips(&self) -> &[u16] {
        self.trip_ids.span(0, self.open_count)
    }

    pub fn is_open(&self, trip: u16) -> bool {
        trip != 0 && usize::from(self.trip(trip).position) < self.open_count
    }

    pub fn can_open_trip(&self) -> bool {
        self.open_count + 1 < self.trips.len()
    }

    /// Whether the truck of a trip may make one more.
    pub fn can_reload(&self, trip: u16) -> bool {
        self.can_open_trip() && self.chain(self.head(trip)).count() < self.truck(trip).max_trips.into()
    }

    pub fn heads(&self) -> impl Iterator<Item = u16> {
        self.open_trips().iter().copied().filter(|&trip| self.trip(trip).before == 0)
    }

    #[inline]
    pub fn head(&self, mut trip: u16) -> u16 {
        while self.trip(trip).before != 0 {
            trip = self.trip(trip).before;
        }
        trip
    }

    /// This trip and the same truck's later ones.
    #[inline]
    pub fn chain(&self, trip: u16) -> impl Iterator<Item = u16> + Clone {
        follow(trip, |trip| self.trip(trip).after)
    }

    #[inline]
    pub fn stops_of(&self, trip: u16) -> impl Iterator<Item = u16> + Clone {
        follow(self.trip(trip).first, |station| self.stop(station).next)
    }

    pub fn route_distance(&self, head: u16) -> i64 {
        self.chain(head).map(|trip| self.trip(trip).distance).sum()
    }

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
    fn attach_stop(&mut self, station: u16, trip: u16, previous: u16) {
        let (travel, slot) = (&self.survey.problem.travel, self.trip(trip));
        let (from, next, replaced) = match (previous, slot.first) {
            (DEPOT, DEPOT) => (slot.origin, DEPOT, slot.distance as i32),
            (DEPOT, first) => (slot.origin, first, self.stop(first).behind),
            _ => (previous, self.stop(previous).next, self.stop(previous).ahead),
        };
        let ahead = travel.distance(station, next);
        let behind = self.survey.distance_to(station, from);
        self.stops.edit(station, |stop| stop.trip = trip);
        self.join(trip, previous, station, behind);
        self.join(trip, station, next, ahead);
        self.account(station, trip, behind + ahead - replaced, 1);
    }

    #[inline]
    fn detach_stop(&mut self, station: u16) {
        let StopSlot { previous, next, trip, absences, behind, ahead } = self.stop(station);
        let from = if previous == DEPOT { self.trip(trip).origin } else { previous };
        let bridge = self.survey.problem.travel.distance(from, next);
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
        let order = self.survey.problem.station(station);
        self.served = self.served.wrapping_add_signed(sign as isize);
        self.loads.edit(trip, |load| *load += sign * order.total);
        self.trips.edit(trip, |slot| {
            slot.distance += i64::from(detour);
            slot.length = slot.length.wrapping_add_signed(sign as i16);
        });
        if self.survey.rules.plain {
            self.cost += i64::from(detour);
            self.set_excess(trip, (self.loads.at(trip) - self.survey.limits(0).volume).max(0));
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
        let problem = &self.survey.problem;
        let usual = problem.station(station).usual_kind;
        if usual == NO_KIND || usual == kind { 0 } else { problem.terms.change_cost }
    }

    /// What a route costs on a kind of truck.
    pub fn route_cost(&self, head: u16, kind: u16) -> Cost {
        let truck = self.survey.problem.truck(kind);
        let mut cost = truck.fixed_cost + i64::from(truck.rate) * self.route_distance(head);
        if self.survey.problem.terms.change_cost > 0 {
            let stations = self.chain(head).flat_map(|trip| self.stops_of(trip));
            cost += stations.map(|station| self.change_charge(station, kind)).sum::<Cost>();
        }
        cost
    }

    fn attach_trip(&mut self, trip: u16, opening: Opening) {
        let (kind, before, after) = match opening {
            Opening::Truck(kind) => (kind, 0, 0),
            Opening::Before(head) => (self.trip(head).kind, 0, head),
            Opening::After(before) => (self.trip(before).kind, before, self.trip(before).after),
        };
        let start = self.survey.problem.truck(kind).start.filter(|_| before == 0);
        let origin = start.unwrap_or(DEPOT);
        let distance = self.survey.problem.travel.distance(origin, DEPOT).into();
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
    fn detach_trip(&mut self, trip: u16) -> Opening {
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
    fn set_kind(&mut self, head: u16, kind: u16) {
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

/// `first`, and what follows it up to 0.
#[inline(always)]
fn follow(first: u16, next: impl Fn(u16) -> u16 + Clone) -> impl Iterator<Item = u16> + Clone {
    let mut coming = first;
    core::iter::from_fn(move || {
        let current = (coming != 0).then_some(coming)?;
        coming = next(current);
        Some(current)
    })
}
