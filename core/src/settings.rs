//! What the caller decides about a search.

use crate::model::{Problem, Truck};
use crate::tuning::{BOARD_POPULATION, HAS_ARCHIVE, MOST_ARCHIVES, TUNING};

/// The largest population.
pub const MAX_POPULATION: usize = 1000;

const ARCHIVE: u8 = 1 << 7;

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
}

impl Default for Settings {
    fn default() -> Self {
        Self::new()
    }
}

impl Settings {
    /// `Mga` with seed 1, and a budget and a population chosen from the problem.
    pub const fn new() -> Self {
        Self { method: Method::Mga, seed: 1, population: None, iterations: None, switches: 0, breadth: 1 }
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

    /// On a tanker day, with a population above 4, keeps an archive of trips and breeds from it. That gives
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

    /// The budget that a search of this problem gets.
    pub fn iterations_for(&self, problem: &Problem) -> u64 {
        self.iterations.unwrap_or_else(|| {
            let stations = problem.due().count() as u64;
            if self.method == Method::Paper {
                return (1000 * stations).min(100_000).min(20_000_000 / stations.max(1));
            }
            let packs = |truck: &Truck| !truck.metered || truck.min_fill > 0;
            let is_intricate =
                problem.trucks.len() > 1 || problem.floats() || problem.trucks.iter().any(packs);
            let [each, pairs] = match (is_intricate, problem.products > 1 || problem.is_timed()) {
                (true, _) => TUNING.intricate_budget,
                (false, true) => TUNING.ordinary_budget,
                (false, false) => TUNING.plain_budget,
            };
            // Up to 100 stations the time grows with their square, and then ever less for each one more.
            (stations * (each + pairs * stations.min(100)))
                .min(60_000 * pairs + each * stations)
                .min(1_000_000 + 50_000 * pairs + 50 * stations)
        })
    }

    /// The population that a search of this problem starts with.
    pub fn population_for(&self, problem: &Problem) -> usize {
        self.population.map(usize::from).unwrap_or_else(|| {
            let stations = problem.due().count();
            if self.method == Method::Paper {
                return (2 * stations).clamp(5, 200);
            }
            let breadth = usize::from(self.breadth).min(MAX_POPULATION);
            // Each draft fills its own.
            let can_fill_archive = self.iterations_for(problem)
                >= (stations * TUNING.archive_budget) as u64 * breadth.max(1) as u64;
            if self.may_archive(problem) && can_fill_archive && stations > TUNING.few_stations {
                return TUNING.archive_population.next_multiple_of(breadth.max(1));
            }
            let each = match problem.has_short_trips() {
                true => TUNING.floating_iterations_per_station,
                false => TUNING.iterations_per_station.min(stations * TUNING.iterations_per_station_squared),
            };
            let appetite = (stations * each) as u64;
            let plenty = if stations <= TUNING.few_stations { TUNING.population_of_few as u64 } else { 1 };
            let affordable =
                self.iterations_for(problem).saturating_mul(plenty).checked_div(appetite).unwrap_or(0);
            let pairs = affordable.min(TUNING.largest_default_population as u64) as usize & !1;
            let is_a_quick_day = problem.has_short_trips() && breadth <= 1;
            if pairs == 0 && (stations >= TUNING.lone_stations || is_a_quick_day) {
                1
            } else {
                pairs.max(2).next_multiple_of(breadth.max(1))
            }
        })
    }

    /// How many archives a search keeps: one for each draft.
    pub(crate) fn archives_for(&self, problem: &Problem) -> usize {
        let is_kept = self.may_archive(problem) && self.population_for(problem) > BOARD_POPULATION;
        if is_kept { usize::from(self.breadth).clamp(1, MOST_ARCHIVES) } else { 0 }
    }

    pub(crate) fn without_archive(mut self) -> Self {
        self.switches &= !ARCHIVE;
        self
    }

    fn may_archive(&self, problem: &Problem) -> bool {
        let is_on_the_road = problem.trucks.iter().any(|truck| truck.start.is_some());
        HAS_ARCHIVE
            && self.switches & ARCHIVE != 0
            && self.method == Method::Mga
            && problem.has_short_trips()
            && !is_on_the_road
    }

    pub(crate) fn uses(&self, operator: Operator) -> bool {
        self.switches >> operator as u8 & 1 == 0
    }
}
