//! The caller owns the memory: how much a problem needs, and two ways to lend it.

use crate::model::Problem;
use crate::slots::{StopSlot, TripSlot};
use crate::{Settings, tuning};

/// The smallest memo of packings. Any keys beyond the need make it larger.
const MEMO_ENTRIES: usize = 16;

/// What an individual holds before its genes.
pub(crate) const HEADER: usize = 16;

/// What is known of each kind of truck, besides its room for each product.
pub(crate) const LIMITS: usize = 4;

/// What is known of each model of truck: two rents, and its hours.
pub(crate) const MODEL_AMOUNTS: usize = 11;

/// A trip in an archive: three facts, and up to nine stops.
pub(crate) const RECORD_LENGTH: usize = 12;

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
    pub(crate) timed: bool,
    pub(crate) floats: bool,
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
            timed: true,
            floats: true,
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
        self.timed = false;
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
            timed: problem.is_timed(),
            floats: problem.floats(),
        }
    }

    /// What a [`Solver`](crate::Solver) needs.
    pub const fn need(&self) -> Need {
        let (places, worker) = (self.stations + 1, self.worker_need());
        let instance = places * (2 + tuning::neighbours(self.stations)) + 2 * self.models();
        // The parents, their children and the best.
        let individuals = (self.population + self.nursery() + 1) * self.individual_length();
        let genes = individuals + self.archives * self.archive_length();
        Need {
            indices: worker.indices + instance + genes + self.population + self.regions_length(),
            amounts: worker.amounts + self.kinds * (self.products + LIMITS) + MODEL_AMOUNTS * self.models(),
            keys: worker.keys + self.population,
            ..worker
        }
    }

    /// What each further [`Worker`](crate::Worker) needs.
    pub const fn worker_need(&self) -> Need {
        let (places, trips) = (self.stations + 1, self.trip_slots(self.stations));
        let routes = trips + self.kinds + 2 * places + self.journal_length();
        Need {
            indices: routes + self.scratch_length() + self.desk_lengths().0,
            amounts: trips * (self.products + 1) + self.days_length() + self.desk_lengths().1,
            keys: self.keys_length() + MEMO_ENTRIES,
            stops: places,
            trips,
        }
    }

    /// The genes with their separators, and a truck for each trip.
    pub(crate) const fn individual_length(&self) -> usize {
        HEADER + self.stations + 1 + 2 * self.trips
    }

    /// How many children, or regions, a generation can have.
    pub(crate) const fn nursery(&self) -> usize {
        let regions = tuning::most_regions(self.stations);
        if self.population > regions { self.population } else { regions }
    }

    pub(crate) const fn regions_length(&self) -> usize {
        if tuning::most_regions(self.stations) == 0 { 0 } else { self.stations + 1 }
    }

    pub(crate) const fn archive_length(&self) -> usize {
        self.best_fleets_length() + (self.stations + 1) * tuning::ARCHIVED_TRIPS * RECORD_LENGTH
    }

    /// How many an archive has, and then their trucks of each model.
    pub(crate) const fn best_fleets_length(&self) -> usize {
        1 + tuning::BEST_FLEETS * self.kinds
    }

    /// Each with its bound.
    pub(crate) const fn surveyed_fleets_length(&self) -> usize {
        tuning::SURVEYED_FLEETS * (1 + self.kinds)
    }

    /// The trips that a partition considers, and their stops in all.
    pub(crate) const fn candidates(&self) -> usize {
        (self.stations + 1) * tuning::CANDIDATES
    }

    pub(crate) const fn candidate_stops(&self) -> usize {
        6 * self.candidates()
    }

    /// What a partition knows of each model of truck.
    pub(crate) const PARTITION_AMOUNTS: usize = 23;

    /// The indices and the amounts in which a worker partitions.
    pub(crate) const fn desk_lengths(&self) -> (usize, usize) {
        let (places, candidates) = (self.stations + 1, self.candidates());
        let amounts =
            13 * places + 3 * candidates + 2 * self.candidate_stops() + self.surveyed_fleets_length();
        match self.archives {
            0 => (0, 0),
            _ => (candidates * RECORD_LENGTH + places, amounts + Self::PARTITION_AMOUNTS * self.kinds),
        }
    }

    pub(crate) const fn journal_length(&self) -> usize {
        4 * tuning::journal_entries(self.stations)
    }

    pub(crate) const fn scratch_length(&self) -> usize {
        6 * (self.stations + 1)
    }

    /// Trip 0, and a few more than the fleet can make, which a truck may be dealt at a price.
    pub(crate) const fn trip_slots(&self, stations: usize) -> usize {
        let wanted = if self.floats { self.trips + self.trips / 8 + 2 } else { 0 };
        let useful = if wanted < stations { wanted } else { stations };
        1 + if useful > self.trips { useful } else { self.trips }
    }

    const fn models(&self) -> usize {
        if self.floats { self.kinds } else { 0 }
    }

    /// Amounts that hold nothing between two iterations: one for each place and line, and one more.
    pub(crate) const fn spare_amounts(&self) -> usize {
        (self.stations + 1) * (self.lines + 1)
    }

    /// Room for a timetable, which also serves as the spare amounts, or for those and a roster.
    pub(crate) const fn days_length(&self) -> usize {
        let trips = self.trip_slots(self.stations);
        let timetable = if self.timed { 6 * (self.stations + 1 + trips) } else { 0 };
        let other = self.spare_amounts() + if self.floats { 8 * trips + 2 * self.kinds } else { 0 } + 2;
        if timetable > other { timetable } else { other }
    }

    pub(crate) const fn keys_length(&self) -> usize {
        1 + if self.stations > self.trips { self.stations } else { self.trips }
    }
}

/// The length of each slice of a [`Memory`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Need {
    /// Of `u16`.
    pub indices: usize,
    /// Of `i32`.
    pub amounts: usize,
    /// Of `i64`. More than this speeds up problems whose compartments take any product.
    pub keys: usize,
    /// Of [`StopSlot`].
    pub stops: usize,
    /// Of [`TripSlot`].
    pub trips: usize,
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

/// Memory that holds nothing between two iterations.
pub(crate) struct Scratch<'m> {
    /// Five for each place.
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
