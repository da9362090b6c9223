//! The caller owns the memory: how much a problem needs, and two ways to lend it.

use super::chromosome::Layout;
use super::instance::fleet::{KIND_AMOUNTS, KIND_INDICES, KIND_KEYS};
use super::solution::{StopSlot, TripSlot, USAGE_AMOUNTS};
use super::{Settings, partition, tuning};
use crate::error::Need;
use crate::model::{MAX_PARTS, Order, Problem};

/// The smallest memo of packings. Any keys beyond the need make it larger.
const MEMO_ENTRIES: usize = 16;

/// The sizes that decide how much memory a search needs. Memory for one shape serves any smaller one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Shape {
    pub(crate) stations: usize,
    pub(crate) products: usize,
    pub(crate) lines: usize,
    pub(crate) kinds: usize,
    pub(crate) trips: usize,
    pub(crate) population: usize,
    pub(crate) archives: usize,
    pub(crate) parts: usize,
    /// The depots, if any has racks.
    racks: usize,
    has_windows: bool,
    reloads: bool,
}

impl Shape {
    /// So many stations and products, for one kind of truck in any number, a population of 4 and any
    /// rule about time.
    pub const fn new(stations: usize, products: usize) -> Self {
        Self {
            stations,
            products,
            lines: products,
            kinds: 1,
            trips: stations,
            population: 4,
            archives: 0,
            parts: 0,
            racks: 0,
            has_windows: true,
            reloads: true,
        }
    }

    /// So many kinds of truck, which make at most so many trips in all. No plan has more trips than
    /// one for each station and one for each truck on the road.
    pub const fn with_fleet(mut self, kinds: usize, trips: usize) -> Self {
        (self.kinds, self.trips) = (kinds, trips);
        self
    }

    /// Orders for at most so many [tanks](crate::Station::with_tank) each, and not just one of each product.
    pub const fn with_lines(mut self, lines: usize) -> Self {
        self.lines = if lines > self.products { lines } else { self.products };
        self
    }

    /// At most so many of the places are [parts](crate::Station::as_further_part) of split orders, the first parts
    /// included.
    pub const fn with_parts(mut self, parts: usize) -> Self {
        self.parts = parts;
        self
    }

    /// At most so many depots, of which any may have [allocations](crate::Station::with_allocation) and premiums.
    pub const fn with_racks(mut self, depots: usize) -> Self {
        self.racks = depots;
        self
    }

    /// A population of at most this size.
    pub const fn with_population(mut self, population: usize) -> Self {
        self.population = population;
        self
    }

    /// Room for [`Settings::with_archive`], which keeps one for each job of the breadth, and at most 4.
    #[cfg(feature = "archive")]
    pub const fn with_archives(mut self, archives: usize) -> Self {
        self.archives = archives;
        self
    }

    /// No window, shift or working time has an end, and there are no breaks, driving limits or wages.
    pub const fn without_time_limits(mut self) -> Self {
        self.has_windows = false;
        self
    }

    /// The exact shape of a search.
    pub fn of(problem: &Problem, settings: &Settings) -> Self {
        Self {
            stations: problem.places.len() - 1,
            products: problem.products,
            lines: problem.lines.max(problem.products),
            kinds: problem.trucks.len(),
            trips: problem.most_trips(),
            population: settings.population_for(problem),
            archives: settings.archives_for(problem),
            parts: problem.parts,
            racks: if problem.uses(crate::Feature::Racks) { problem.terms.depots().len() } else { 0 },
            has_windows: problem.has_windows(),
            reloads: problem.uses(crate::Feature::Reloads),
        }
    }

    /// What a [`Solver`](crate::Solver) needs.
    pub const fn need(&self) -> Need {
        let (places, worker) = (self.stations + 1, self.worker_need());
        let tables = places * (2 + tuning::neighbours(self.stations) + (self.parts > 0) as usize);
        // The parents, their children and the best.
        let individuals = (self.population + self.nursery() + 1) * Layout::of(self).length as usize;
        let archives = self.archives * partition::archive_length(self);
        Need {
            indices: worker.indices
                + tables
                + KIND_INDICES * self.kinds
                + individuals
                + archives
                + self.population
                + self.regions_length(),
            amounts: worker.amounts + self.kinds * (self.products + KIND_AMOUNTS) + self.shares_length(),
            keys: worker.keys + KIND_KEYS * self.kinds + self.population,
            ..worker
        }
    }

    /// What each further [`Worker`](crate::Worker) needs.
    pub const fn worker_need(&self) -> Need {
        let (places, (saved_stops, saved_trips)) = (self.stations + 1, self.journal_lengths());
        let (trips, (partition_indices, partition_amounts)) =
            (self.trip_slots() + saved_trips, partition::workspace_lengths(self));
        let shares_and_timetable = 2 * self.shares_length() + self.timetable_length();
        Need {
            // Besides the scratch: the pool and its positions, and the focus.
            indices: (SCRATCH_INDICES + 3) * places + saved_stops + saved_trips + partition_indices,
            amounts: trips * self.product_loads()
                + USAGE_AMOUNTS * self.kinds
                + shares_and_timetable
                + partition_amounts,
            keys: self.keys_length() + 2 * self.lifts_length() + MEMO_ENTRIES,
            stops: places + saved_stops,
            trips,
        }
    }

    /// How many children, or regions, a generation can have.
    pub(crate) const fn nursery(&self) -> usize {
        larger(self.population, tuning::most_regions(self.stations))
    }

    pub(crate) const fn regions_length(&self) -> usize {
        if tuning::most_regions(self.stations) == 0 { 0 } else { self.stations + 1 }
    }

    /// The stops and the trips that a journal saves. Taking out one split order can change many trips.
    pub(crate) const fn journal_lengths(&self) -> (usize, usize) {
        let ((stops, trips), parts) =
            (tuning::journal_lengths(self.stations), smaller(self.parts, MAX_PARTS));
        (smaller(stops + 2 * parts, self.stations + 1), smaller(trips + parts, self.trip_slots()))
    }

    /// Trip 0, and a few more than the fleet can make, which a truck that reloads may be given at a price.
    pub(crate) const fn trip_slots(&self) -> usize {
        let wanted = if self.reloads { self.trips + self.trips / 8 + 2 } else { 0 };
        1 + larger(smaller(wanted, self.stations), self.trips)
    }

    /// The amounts of each trip that say how much it has of each product.
    #[cfg_attr(feature = "inlining", inline(always))]
    pub(crate) const fn product_loads(&self) -> usize {
        if self.products > 1 { self.products } else { 0 }
    }

    pub(crate) const fn shares_length(&self) -> usize {
        self.parts * Order::share_length(self.lines)
    }

    /// Room for a timetable, which between iterations serves as one amount for each place and line, one more for
    /// each place, and the shares.
    pub(crate) const fn timetable_length(&self) -> usize {
        let places = self.stations + 1;
        larger(
            if self.has_windows { 6 * places } else { 0 },
            places * (self.lines + 1) + self.shares_length(),
        )
    }

    pub(crate) const fn lifts_length(&self) -> usize {
        self.racks * self.products
    }

    pub(crate) const fn keys_length(&self) -> usize {
        1 + larger(self.stations, self.trips)
    }
}

const fn larger(one: usize, other: usize) -> usize {
    if one > other { one } else { other }
}

const fn smaller(one: usize, other: usize) -> usize {
    if one < other { one } else { other }
}

impl Need {
    /// All the slices together.
    pub const fn bytes(&self) -> usize {
        let slots = self.stops * size_of::<StopSlot>() + self.trips * size_of::<TripSlot>();
        2 * self.indices + 4 * self.amounts + 8 * self.keys + slots
    }
}

/// Slices lent to a search. What they hold beforehand does not matter.
#[derive(Debug)]
pub struct Memory<'m> {
    pub(crate) indices: &'m mut [u16],
    pub(crate) amounts: &'m mut [i32],
    pub(crate) keys: &'m mut [i64],
    pub(crate) stops: &'m mut [StopSlot],
    pub(crate) trips: &'m mut [TripSlot],
}

impl<'m> Memory<'m> {
    /// Lends slices that were sized at run time, by a [`Need`].
    pub fn new(
        indices: &'m mut [u16],
        amounts: &'m mut [i32],
        keys: &'m mut [i64],
        stops: &'m mut [StopSlot],
        trips: &'m mut [TripSlot],
    ) -> Self {
        Self { indices, amounts, keys, stops, trips }
    }

    pub(crate) fn require(&self, need: Need) -> Result<(), crate::Error> {
        let is_enough = self.indices.len() >= need.indices
            && self.amounts.len() >= need.amounts
            && self.keys.len() >= need.keys
            && self.stops.len() >= need.stops
            && self.trips.len() >= need.trips;
        if is_enough { Ok(()) } else { Err(crate::Error::Memory(need)) }
    }
}

pub(crate) const SCRATCH_INDICES: usize = 3;

/// Memory that holds nothing between two iterations.
pub(crate) struct Scratch<'m> {
    /// `SCRATCH_INDICES` for each place.
    pub indices: &'m mut [u16],
    /// One for each place, and no fewer than there are trips.
    pub keys: &'m mut [i64],
}

/// Arrays that can sit in a `static`. [`static_memory!`](crate::static_memory) names the right type.
#[derive(Debug)]
pub struct StaticMemory<
    const INDICES: usize,
    const AMOUNTS: usize,
    const KEYS: usize,
    const STOPS: usize,
    const TRIPS: usize,
> {
    indices: [u16; INDICES],
    amounts: [i32; AMOUNTS],
    keys: [i64; KEYS],
    stops: [StopSlot; STOPS],
    trips: [TripSlot; TRIPS],
}

impl<const I: usize, const A: usize, const K: usize, const S: usize, const T: usize>
    StaticMemory<I, A, K, S, T>
{
    /// All zeros, so that it takes no room in flash.
    pub const EMPTY: Self = Self {
        indices: [0; I],
        amounts: [0; A],
        keys: [0; K],
        stops: [StopSlot::EMPTY; S],
        trips: [TripSlot::EMPTY; T],
    };

    /// Lends the arrays to a search.
    pub fn lend(&mut self) -> Memory<'_> {
        Memory::new(&mut self.indices, &mut self.amounts, &mut self.keys, &mut self.stops, &mut self.trips)
    }
}

/// The [`StaticMemory`] type for a constant [`Shape`].
#[macro_export]
macro_rules! static_memory {
    ($shape:expr) => {
        $crate::StaticMemory<
            { $shape.need().indices },
            { $shape.need().amounts },
            { $shape.need().keys },
            { $shape.need().stops },
            { $shape.need().trips },
        >
    };
}
