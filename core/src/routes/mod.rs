//! The routes that a worker is changing: linked lists, so that a change costs the same at any size.
//!
//! Trips count from 1, and 0 is "none". Where a truck makes one simple trip, a trip is its truck, and
//! has a `timetable`, or just its `hours`. Otherwise trips float, and a `roster` says which truck makes
//! which, in what order.

mod changes;
mod days;
mod hours;
mod journal;
mod loads;
mod places;
mod pool;
mod roster;
mod timetable;
mod validity;

pub(crate) use days::{Edit, Guest};
pub(crate) use hours::Hours;
use journal::Journal;
pub(crate) use places::Prospect;
pub(crate) use pool::Pool;
use roster::Roster;

use crate::instance::{Basis, Instance};
use crate::loading::Memo;
use crate::memory::Memory;
use crate::model::{Cost, Quantity, Time, Truck};
use crate::slices::{Access, take};
use crate::slots::{Flag, StopSlot, TripSlot};

pub(crate) struct Routes<'m> {
    pub instance: Instance<'m>,
    pub stops: &'m mut [StopSlot],
    pub trips: &'m mut [TripSlot],
    /// Each trip's total quantity.
    pub loads: &'m mut [Quantity],
    /// How many trucks of each kind are unused.
    pub spare: &'m mut [u16],
    pub pool: Pool<'m>,
    pub memo: Memo<'m>,
    pub roster: Roster<'m>,
    pub hours: Hours<'m>,
    /// The work done in this iteration, in units of some 200 instructions.
    pub effort: u32,
    /// Of the trips. Where they float that is their rent, and the roster has the true cost.
    pub trips_cost: Cost,
    /// The overload of all trips together.
    pub excess: i64,
    /// How many trips are overloaded.
    pub overloaded: i32,
    pub served: usize,
    /// Every trip id, the open ones first.
    trip_ids: &'m mut [u16],
    open_count: usize,
    /// How many of them are under way.
    under_way: usize,
    /// Each trip's quantity of each product, if there are several.
    product_loads: &'m mut [Quantity],
    timetable: &'m mut [[Time; 3]],
    /// Trips whose timetables are out of date. When it is full, any may be.
    outdated: heapless::Vec<u16, 32>,
    journal: Journal<'m>,
}

impl<'m> Routes<'m> {
    /// Takes all the keys that are left in `memory`, for the memo.
    pub fn new(instance: Instance<'m>, memory: &mut Memory<'m>) -> Self {
        let shape = instance.shape;
        let (places, trips) = (shape.stations + 1, shape.trip_slots(instance.stations.len()));
        let mut days = take(&mut memory.amounts, shape.days_length());
        let roster =
            if shape.floats { Roster::new(&mut days, trips, shape.kinds) } else { Roster::default() };
        let hours = take(&mut days, if instance.rules.sums_time { 2 * trips } else { 0 });
        let memo = core::mem::take(&mut memory.keys);
        memo.fill(0);
        Self {
            instance,
            stops: take(&mut memory.stops, places),
            trips: take(&mut memory.trips, trips),
            loads: take(&mut memory.amounts, trips),
            spare: take(&mut memory.indices, shape.kinds),
            pool: Pool::new(take(&mut memory.indices, places), take(&mut memory.indices, places)),
            memo: Memo(memo),
            roster,
            hours: Hours(hours.as_chunks_mut().0),
            effort: 0,
            trips_cost: 0,
            excess: 0,
            overloaded: 0,
            served: 0,
            trip_ids: take(&mut memory.indices, trips),
            open_count: 0,
            under_way: 0,
            product_loads: take(&mut memory.amounts, trips * shape.products),
            timetable: days.as_chunks_mut().0,
            outdated: heapless::Vec::new(),
            journal: Journal::new(take(&mut memory.indices, shape.journal_length())),
        }
    }

    /// No trip, nothing in the pool, and every truck spare.
    pub fn clear(&mut self) {
        self.stops.fill(StopSlot::ABSENT);
        self.loads.fill(0);
        self.product_loads.fill(0);
        self.hours.0.fill([0; 2]);
        self.trips.put(0usize, TripSlot::EMPTY);
        for (position, trip) in (0..).zip(1..self.trips.len() as u16) {
            self.trip_ids.put(position, trip);
            self.trips.put(trip, TripSlot { position, ..TripSlot::EMPTY });
        }
        self.spare
            .iter_mut()
            .zip(self.instance.problem.trucks)
            .for_each(|(spare, truck)| *spare = truck.count);
        self.pool.clear();
        self.journal.clear();
        self.outdated.clear();
        self.clear_roster();
        self.under_way = 0;
        (self.trips_cost, self.excess, self.overloaded, self.served, self.open_count) = (0, 0, 0, 0, 0);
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
        self.instance.problem.truck(self.trip(trip).kind)
    }

    pub fn open_trips(&self) -> &[u16] {
        self.trip_ids.span(0, self.open_count)
    }

    pub fn trips_under_way(&self) -> &[u16] {
        self.trip_ids.span(0, self.under_way)
    }

    pub fn is_open(&self, trip: u16) -> bool {
        trip != 0 && usize::from(self.trip(trip).position) < self.open_count
    }

    pub fn can_open_trip(&self) -> bool {
        self.open_count + 1 < self.trips.len()
    }

    /// What the trucks, their driving and their drivers cost, with the charges for changes.
    #[inline(always)]
    pub fn cost(&self) -> Cost {
        if self.instance.rules.floats && !self.roster.is_drafting {
            self.roster.cost
        } else {
            self.trips_cost
        }
    }

    /// What an education may pass through at a price: overload or, where trips float, lateness.
    #[inline]
    pub fn violation(&self) -> i64 {
        match (self.instance.rules.floats, self.roster.is_drafting) {
            (false, _) => self.excess,
            (true, false) => self.roster.lateness,
            (true, true) => i64::from(self.roster.overbooked) * i64::from(self.instance.models.trip_time),
        }
    }

    /// How many trips or trucks are to blame for that.
    #[inline]
    pub fn violators(&self) -> i32 {
        self.overloaded + if self.roster.is_drafting { self.roster.overbooked } else { self.roster.late }
    }

    #[inline(always)]
    fn basis(&self) -> Basis {
        if self.roster.is_drafting { Basis::Full } else { Basis::Running }
    }

    /// What a trip that floats pays its model.
    #[inline(always)]
    pub fn rent(&self, trip: u16, basis: Basis) -> Cost {
        let slot = self.trip(trip);
        let rent = self.instance.models.rent(slot.kind, basis);
        rent.of(slot.distance, slot.length, self.loads.at(trip), !slot.is(Flag::UnderWay))
    }

    #[inline]
    pub fn stops_of(&self, trip: u16) -> impl Iterator<Item = u16> + Clone {
        follow(self.trip(trip).first, |station| self.stop(station).next)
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
