//! The routes that a worker is changing: linked lists, so that a change costs the same at any size.
//!
//! Trips count from 1, and 0 is "none". The trips of one truck are chained, and a route is known by
//! its first trip, the head.

mod changes;
mod journal;
mod loads;
mod pool;
mod timetable;
mod validity;

use journal::Journal;
pub(crate) use pool::Pool;

use crate::instance::Instance;
use crate::loading::Memo;
use crate::memory::Memory;
use crate::model::{Cost, Quantity, Time, Truck};
use crate::slices::{Access, take};
use crate::slots::{StopSlot, TripSlot};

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
    pub instance: Instance<'m>,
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
    pub fn new(instance: Instance<'m>, memory: &mut Memory<'m>) -> Self {
        let shape = instance.shape;
        let (places, trips) = (shape.stations + 1, shape.trips + 1);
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
        self.spare
            .iter_mut()
            .zip(self.instance.problem.trucks)
            .for_each(|(spare, truck)| *spare = truck.count);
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
        self.instance.problem.truck(self.trip(trip).kind)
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
