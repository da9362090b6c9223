//! The plan that a worker is changing: linked lists, so that a change costs the same at any size.
//!
//! Stops are linked into trips, and trips into days. Trips count from 1, and 0 is "none". A day is known by its
//! first trip, and a truck is in use just as long as it has one. Between two moves a trip may have no truck.
//!
//! Any rule may be broken for a while, and the [`Totals`] say by how much. They are brought up to date in stages:
//! [`refresh`](Solution::refresh) does the trips that have changed, and [`evaluate`](Solution::evaluate) their days.
//! Each stage can only raise the cost, so a bad move is given up early.

mod cargo;
mod days;
mod depots;
mod edits;
mod journal;
mod pool;
mod prices;
mod racks;
mod shares;
mod slots;
mod timing;
mod trucks;

pub(crate) use cargo::Demand;
pub(crate) use days::{Candidate, DayEdit, Precision};
pub(crate) use depots::{Approach, DepotChoice, Freight};
pub(crate) use edits::Gap;
use journal::Journal;
use pool::Pool;
pub(crate) use prices::{FRACTION_BITS, Price, Prices};
use racks::Lifts;
pub(crate) use shares::write_share;
pub(crate) use slots::Flag;
pub use slots::{StopSlot, TripSlot};
pub(crate) use trucks::{Assignment, USAGE_AMOUNTS};

use super::instance::Instance;
use super::memory::Memory;
use crate::loading::{Memo, Stops};
use crate::model::{Cost, Orders, Quantity, Time, Truck};
use crate::support::slices::{Access, take};

/// The sorts of rule that a plan may break while it is searched, each at a price of its own.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Breach {
    /// A trip carries too much, or what its truck cannot take, or an allocation is overdrawn.
    Overload,
    /// A day misses a window, is too long, or has a trip too many.
    Lateness,
    /// A trip is too empty or lacks a road, which another stop could mend.
    Incompleteness,
}

pub(crate) const BREACHES: usize = 3;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Totals {
    pub cost: Cost,
    /// For each `Breach`: by how much the rules are broken, and by how many trips or days.
    pub excess: [i64; BREACHES],
    pub violators: [i32; BREACHES],
    /// The trucks on the road that have no way home.
    pub stranded: i32,
    pub stops: i32,
    pub trips: i32,
    /// The trips that no truck of their class has room for.
    overbooked: i32,
    /// No trip has had a higher number, and the first of the closed ones below it.
    pub highest_trip: u16,
    free_trip: u16,
}

impl Totals {
    #[cfg_attr(feature = "inlining", inline(always))]
    fn add(&mut self, breach: Breach, excess: i32, sign: i32) {
        self.excess[breach as usize] += i64::from(sign * excess);
        self.violators[breach as usize] += sign * i32::from(excess > 0);
    }

    #[inline]
    pub fn excess_of(&self, breach: Breach) -> i64 {
        self.excess[breach as usize]
    }

    #[inline]
    pub fn is_feasible(&self) -> bool {
        self.violators == [0; BREACHES]
    }
}

pub(crate) struct Solution<'m> {
    pub instance: Instance<'m>,
    pub stops: &'m mut [StopSlot],
    pub trips: &'m mut [TripSlot],
    pub pool: Pool<'m>,
    pub totals: Totals,
    /// The totals at the last commit.
    pub committed: Totals,
    /// The work done in this step, in units of some 200 instructions.
    pub effort: u32,
    /// How the moves choose a trip's depot, and what it costs there to overdraw an allocation or to come too late.
    pub depot_choice: DepotChoice,
    pub prices: Prices,
    lifts: Lifts<'m>,
    /// Whether trips are left without trucks, and pay a rent instead.
    is_draft: bool,
    /// Each trip's quantity of each product, if there are several.
    product_loads: &'m mut [Quantity],
    /// What each part of a split order delivers.
    shares: &'m mut [i32],
    /// For each kind, how much of the fleet is in use.
    usage: &'m mut [[i32; USAGE_AMOUNTS]],
    /// With windows, each stop's trip up to leaving it, and from arriving at it. It doubles as scratch.
    timetable: &'m mut [Time],
    memo: Memo<'m>,
    journal: Journal<'m>,
}

impl<'m> Solution<'m> {
    /// Takes all the keys that are left in `memory`, for the memo.
    pub fn new(instance: Instance<'m>, memory: &mut Memory<'m>) -> Self {
        let (shape, places) = (instance.shape, instance.shape.stations + 1);
        let [now, committed] = [(); 2].map(|()| take(&mut memory.keys, shape.lifts_length()));
        let memo = core::mem::take(&mut memory.keys);
        Self {
            instance,
            stops: take(&mut memory.stops, places),
            trips: take(&mut memory.trips, shape.trip_slots()),
            pool: Pool::new(
                take(&mut memory.indices, places),
                take(&mut memory.indices, places),
                instance.valued(),
            ),
            totals: Totals::default(),
            committed: Totals::default(),
            effort: 0,
            depot_choice: DepotChoice::Nearest,
            prices: Prices::PROHIBITIVE,
            lifts: Lifts { now, committed },
            is_draft: false,
            product_loads: take(&mut memory.amounts, shape.trip_slots() * shape.product_loads()),
            shares: take(&mut memory.amounts, shape.shares_length()),
            usage: take(&mut memory.amounts, USAGE_AMOUNTS * shape.kinds).as_chunks_mut().0,
            timetable: take(&mut memory.amounts, shape.timetable_length()),
            memo: Memo(memo),
            journal: Journal::new(&shape, memory),
        }
    }

    /// Empties the memo, whose memory may hold anything at first.
    pub fn forget_packings(&mut self) {
        self.memo.0.fill(0);
    }

    /// Takes on all that another solution has outside the memory.
    pub fn go_on_from(&mut self, old: &Solution) {
        let Solution {
            totals,
            committed,
            effort,
            depot_choice,
            prices,
            is_draft,
            ref pool,
            ref journal,
            instance: _,
            stops: _,
            trips: _,
            lifts: _,
            product_loads: _,
            shares: _,
            usage: _,
            timetable: _,
            memo: _,
        } = *old;
        (self.totals, self.committed, self.effort) = (totals, committed, effort);
        (self.depot_choice, self.prices, self.is_draft) = (depot_choice, prices, is_draft);
        self.pool.go_on_from(pool);
        self.journal.go_on_from(journal);
    }

    /// Leaves no trip and nothing in the pool. `ration` may lower the spare trucks, which come first in each kind's row.
    pub fn clear(&mut self, ration: impl FnOnce(&mut [[i32; USAGE_AMOUNTS]])) {
        self.usage
            .iter_mut()
            .zip(self.instance.problem.trucks)
            .for_each(|(usage, truck)| *usage = [truck.count.into(), 0, 0, 0, 0]);
        ration(self.usage);
        self.empty();
    }

    #[inline(never)]
    fn empty(&mut self) {
        self.stops.fill(StopSlot::ABSENT);
        self.trips.fill(TripSlot::FREE);
        // Trip 0 stands for an empty one, and for that of an absent stop.
        self.trips.put(0usize, TripSlot::EMPTY);
        self.product_loads.fill(0);
        self.shares.fill(0);
        self.lifts.now.fill(0);
        self.lifts.commit();
        self.clear_timetable();
        self.pool.clear();
        self.journal.clear();
        self.count_vacancies();
        (self.totals, self.committed) = Default::default();
        (self.is_draft, self.depot_choice, self.prices) = (false, DepotChoice::Nearest, Prices::PROHIBITIVE);
    }

    #[cfg_attr(feature = "speed", inline(always))]
    pub fn stop(&self, place: u16) -> StopSlot {
        self.stops.at(place)
    }

    #[cfg_attr(feature = "speed", inline(always))]
    pub fn trip(&self, trip: u16) -> &TripSlot {
        debug_assert!(usize::from(trip) < self.trips.len());
        self.trips.get(usize::from(trip)).unwrap_or(&TripSlot::EMPTY)
    }

    /// A trip's truck or, until it is assigned, the first of its class.
    #[cfg_attr(feature = "inlining", inline(always))]
    pub fn truck(&self, trip: u16) -> &'m Truck {
        self.instance.problem.truck(self.trip(trip).kind)
    }

    #[cfg_attr(feature = "inlining", inline(always))]
    pub fn class_of(&self, trip: u16) -> u16 {
        self.instance.fleet.class_of(self.trip(trip).kind)
    }

    #[cfg_attr(feature = "inlining", inline(always))]
    pub fn orders(&self) -> Orders<'_> {
        Orders { problem: &self.instance.problem, rows: self.instance.rows, shares: self.shares }
    }

    #[cfg_attr(feature = "inlining", inline(always))]
    pub fn is_draft(&self) -> bool {
        crate::model::Feature::Reloads.is_built() && self.is_draft
    }

    #[inline]
    pub fn stops_of(&self, trip: u16) -> impl Stops {
        stops_from(self.stops, self.trip(trip).first)
    }

    /// A trip's stops if `place` came behind `after` or, if that is 0, first.
    pub fn stops_with(&self, trip: u16, (place, after): (u16, u16)) -> impl Stops {
        let first = self.trip(trip).first;
        let behind = move |stop: u16| if stop == 0 { first } else { self.stop(stop).next() };
        follow(if after == 0 { place } else { first }, move |stop| match stop {
            _ if stop == place => behind(after),
            _ if stop == after => place,
            _ => behind(stop),
        })
    }

    /// The trips of a day, from this one on.
    #[inline]
    pub fn trips_from(&self, trip: u16) -> impl Iterator<Item = u16> + Clone {
        follow(trip, |trip| if crate::model::Feature::Reloads.is_built() { self.trip(trip).next } else { 0 })
    }

    /// The first trip of the day that a trip is part of.
    #[inline]
    pub fn day_of(&self, mut trip: u16) -> u16 {
        while crate::model::Feature::Reloads.is_built() && self.trip(trip).previous != 0 {
            trip = self.trip(trip).previous;
        }
        trip
    }

    pub fn open_trips(&self) -> impl Iterator<Item = u16> + Clone {
        (1..self.totals.highest_trip + 1).filter(|&trip| self.trip(trip).is_open())
    }

    /// Lends the timetable's memory, which has room for a quantity for each place and line, and for the shares.
    pub fn with_scratch(&mut self, borrower: impl FnOnce(&mut Self, &mut [i32])) {
        let timetable = core::mem::take(&mut self.timetable);
        borrower(self, timetable);
        self.timetable = timetable;
        self.clear_timetable();
    }
}

#[cfg_attr(feature = "inlining", inline(always))]
fn stops_from(stops: &[StopSlot], first: u16) -> impl Stops {
    follow(first, |stop| stops.at(stop).next())
}

/// `first`, and what follows it up to 0.
#[cfg_attr(feature = "inlining", inline(always))]
fn follow(first: u16, next: impl Fn(u16) -> u16 + Clone) -> impl Iterator<Item = u16> + Clone {
    let mut coming = first;
    core::iter::from_fn(move || {
        let current = (coming != 0).then_some(coming)?;
        coming = next(current);
        Some(current)
    })
}
