//! What the caller decides about a search.

use super::instance::fleet::TypicalTrip;
use super::tuning::{self, BOARD_POPULATION, TUNING};
use super::{Mechanism, partition};
use crate::model::{Feature, Problem, Truck};

/// The largest population.
pub const MAX_POPULATION: usize = 1000;

const ARCHIVE: u8 = 1 << 7;

/// A day of a few stations under many rules can hide its best plan well, and is searched in a moment.
const SMALLEST_BUDGET: u64 = 20_000;

/// Which algorithm runs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Method {
    /// The paper's loop with good first individuals, elitism and education.
    Mga,
    /// The algorithm exactly as published.
    Paper,
}

/// A genetic operator, for measuring what it earns.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Operator {
    /// Partially mapped crossover.
    Pmx,
    /// One-point crossover.
    OnePoint,
    /// Simple inversion mutation.
    Inversion,
    /// Exchange mutation.
    Exchange,
}

/// The same problem and settings give the same plan, on any machine and any number of threads.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Settings {
    pub(crate) method: Method,
    pub(crate) seed: u64,
    pub(crate) population: Option<u16>,
    pub(crate) iterations: Option<u64>,
    /// A bit for each operator that is left out, and `ARCHIVE`.
    pub(crate) switches: u8,
    pub(crate) breadth: u16,
    /// A bit for each mechanism that is left out.
    pub(crate) disabled: u32,
}

impl Default for Settings {
    fn default() -> Self {
        Self::new()
    }
}

impl Settings {
    /// `Mga` with seed 1, and a budget and a population chosen from the problem.
    pub const fn new() -> Self {
        Self {
            method: Method::Mga,
            seed: 1,
            population: None,
            iterations: None,
            switches: 0,
            breadth: 1,
            disabled: 0,
        }
    }

    /// Which algorithm runs.
    pub const fn with_method(mut self, method: Method) -> Self {
        self.method = method;
        self
    }

    /// Where all chance comes from.
    pub const fn with_seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// The size of the first population.
    pub const fn with_population(mut self, population: u16) -> Self {
        self.population = Some(population);
        self
    }

    /// The budget: ruin-and-recreate steps in all or, for `Paper`, children.
    pub const fn with_iterations(mut self, iterations: u64) -> Self {
        self.iterations = Some(iterations);
        self
    }

    /// Keeps at least so many jobs in a generation, where it can, to feed as many threads.
    /// Unlike the number of threads itself, this changes the plan.
    pub const fn with_breadth(mut self, jobs: u16) -> Self {
        self.breadth = jobs;
        self
    }

    /// Where trucks make several short trips, keeps an archive of trips and breeds from it, unless the budget is too
    /// small to fill one or the population is set to 4 or less. That gives
    /// better plans, and takes some 3.5 KiB a station: see [`Shape::with_archives`](crate::Shape::with_archives).
    #[cfg(feature = "archive")]
    pub const fn with_archive(mut self) -> Self {
        self.switches |= ARCHIVE;
        self
    }

    /// Skips an operator whenever it is drawn.
    pub const fn without(mut self, operator: Operator) -> Self {
        self.switches |= 1 << operator as u8;
        self
    }

    /// Leaves a mechanism out. Such settings cannot be sent to a board.
    pub const fn disabling(mut self, mechanism: Mechanism) -> Self {
        self.disabled |= 1 << mechanism as u8;
        self
    }

    /// The budget that a search of this problem gets.
    pub fn iterations_for(&self, problem: &Problem) -> u64 {
        self.iterations.unwrap_or_else(|| {
            let stations = problem.orders().count() as u64;
            if self.is_as_published() {
                return (1000 * stations).min(100_000).min(20_000_000 / stations.max(1));
            }
            // The iterations for each station, and for each pair of them, that take about a second for 100 stations.
            let is_intricate = [
                Feature::MixedFleet,
                Feature::Reloads,
                Feature::Compartments,
                Feature::Drivers,
                Feature::Split,
            ]
            .into_iter()
            .any(|feature| problem.uses(feature));
            let (each, pairs) = match (is_intricate, problem.products > 1 || problem.is_timed()) {
                (true, _) => (1000, 2),
                (false, true) => (2000, 20),
                (false, false) => (2000, 45),
            };
            // Up to 100 stations the time grows with their square, and then ever less for each one more.
            (stations * (each + pairs * stations.min(100)))
                .min(60_000 * pairs + each * stations)
                .min(1_000_000 + 50_000 * pairs + 50 * stations)
                .max(if stations > 1 && (is_intricate || problem.is_timed()) { SMALLEST_BUDGET } else { 0 })
        })
    }

    /// The population that a search of this problem starts with.
    pub fn population_for(&self, problem: &Problem) -> usize {
        self.population.map(usize::from).unwrap_or_else(|| {
            let (stations, breadth) =
                (problem.orders().count(), usize::from(self.breadth).clamp(1, MAX_POPULATION));
            if self.is_as_published() {
                return (2 * stations).clamp(5, 200);
            }
            if self.archives_for(problem) > 0 {
                return TUNING.archive_population.checked_next_multiple_of(breadth).unwrap_or(breadth);
            }
            // A small problem settles sooner, and so affords more individuals.
            let appetite = TUNING.iterations_per_individual * (stations * stations.min(125) / 125).max(2);
            let affordable =
                self.iterations_for(problem).checked_div(appetite as u64).unwrap_or(0).min(32) as usize;
            match affordable & !1 {
                // Threads can share a lone individual only by regions.
                0 if breadth == 1 || tuning::most_regions(stations) > 0 => 1,
                pairs => pairs.max(2).checked_next_multiple_of(breadth).unwrap_or(breadth),
            }
        })
    }

    /// How many archives a search keeps: one for each draft.
    pub(crate) fn archives_for(&self, problem: &Problem) -> usize {
        let is_asked_for = partition::IS_BUILT
            && self.switches & ARCHIVE != 0
            && self.population.is_none_or(|population| usize::from(population) > BOARD_POPULATION)
            && self.uses(Mechanism::Partition)
            && self.drafts(problem)
            // A column holds whole orders, so a partition would throw away every trip with a piece of one.
            && !problem.uses(Feature::Split)
            && problem.trucks.iter().all(|truck| truck.start.is_none());
        if !is_asked_for {
            return 0;
        }
        let (typical, drafts) =
            (TypicalTrip::new(problem), usize::from(self.breadth).clamp(1, partition::MOST_ARCHIVES));
        let is_short = |truck: &Truck| {
            typical.stops(truck, truck.capacities().sum::<i32>().min(truck.capacity))
                <= TUNING.archive_trip_stops as i64
        };
        let needed =
            (problem.orders().count() * TUNING.archive_budget) as u64 * u64::from(self.breadth.max(1));
        if problem.trucks.iter().any(is_short) && self.iterations_for(problem) >= needed { drafts } else { 0 }
    }

    /// Whether a search from nothing begins with a draft.
    pub(crate) fn drafts(&self, problem: &Problem) -> bool {
        problem.uses(Feature::Reloads) && !self.is_as_published() && self.uses(Mechanism::Draft)
    }

    /// Whether the method is the paper's. Without the feature, that is a constant no.
    #[cfg_attr(feature = "inlining", inline(always))]
    pub(crate) fn is_as_published(&self) -> bool {
        Feature::AsPublished.is_built() && self.method == Method::Paper
    }

    pub(crate) fn applies(&self, operator: Operator) -> bool {
        self.switches >> operator as u8 & 1 == 0
    }

    #[inline]
    pub(crate) fn uses(&self, mechanism: Mechanism) -> bool {
        self.disabled >> mechanism as u8 & 1 == 0
    }
}
