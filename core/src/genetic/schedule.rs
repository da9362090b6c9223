//! How the budget is spent: the size, the length and the temperature of each generation.

use super::savings;
use crate::instance::Instance;
use crate::model::Cost;
use crate::slices::divide;
use crate::tuning::{self, TUNING};
use crate::{Method, Settings};

/// Temperatures have this many bits of fraction.
pub(crate) const TEMPERATURE_BITS: u32 = 8;
const WHOLE: i64 = 1 << 16;
const SHORTEST_EDUCATION: u64 = 50;
const FEWEST_GENERATIONS: u64 = 16;

/// What the jobs of a generation do.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Work {
    /// Each makes an individual of the first population.
    Founding,
    /// Each makes a child.
    Breeding,
    /// Each educates one region of the only individual.
    Regions,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Generation {
    pub number: u32,
    pub work: Work,
    pub jobs: usize,
    /// Of all the jobs together.
    pub iterations: u64,
    /// At its start and at its end.
    pub temperatures: (Cost, Cost),
    /// Whether the first individuals are still cooling, each on its own. Until they have, their routes
    /// are not worth inheriting.
    pub is_maturing: bool,
}

impl Generation {
    pub fn iterations_of(&self, job: usize) -> u32 {
        (self.iterations + job as u64).checked_div(self.jobs as u64).unwrap_or(0) as u32
    }
}

pub(crate) struct Schedule {
    pub budget: u64,
    pub spent: u64,
    generations: u32,
    /// Of `WHOLE`.
    maturing_share: i64,
    first_temperature: Cost,
    child_temperature: Cost,
    last_temperature: Cost,
}

impl Schedule {
    pub fn new(instance: &Instance, settings: &Settings) -> Self {
        let is_intricate = instance.kinds() > 1 || savings::suitable_kind(instance).is_none();
        let factor = match (instance.rules.windows && !instance.rules.reloads, is_intricate) {
            (true, _) => TUNING.windows_heat,
            (false, true) => TUNING.intricate_heat,
            (false, false) if instance.stations.len() <= TUNING.few_stations => TUNING.heat_of_few,
            (false, false) => 1,
        };
        let maturing_share = match (settings.method, instance.shape.population) {
            (Method::Paper, _) => 0,
            (Method::Mga, 1) => WHOLE,
            (Method::Mga, _) => TUNING.maturing_share as i64 * WHOLE / 1000,
        };
        let warmth = if instance.rules.sums_decide { 1 } else { TUNING.packing_warmth };
        let temperature = |thousandths: usize| {
            (instance.hop_cost << TEMPERATURE_BITS) / 8 * (factor * thousandths) as i64 / 125
        };
        Self {
            budget: settings.iterations_for(&instance.problem),
            spent: 0,
            generations: 0,
            maturing_share,
            first_temperature: temperature(TUNING.first_temperature),
            child_temperature: temperature(TUNING.child_temperature * warmth.div_ceil(2)),
            last_temperature: temperature(TUNING.last_temperature * warmth),
        }
    }

    /// An earlier plan is mature already.
    pub fn restart_warm(&mut self) {
        (self.spent, self.generations, self.maturing_share) = (0, 1, 0);
    }

    pub fn advance(&mut self, generation: Generation) {
        self.spent += generation.iterations;
        self.generations = self.generations.wrapping_add(1);
    }

    /// How many individuals the budget that is left can support.
    pub fn population(&self, instance: &Instance, settings: &Settings) -> usize {
        let first = instance.shape.population;
        if settings.method == Method::Paper {
            return first;
        }
        let is_large = instance.stations.len() >= TUNING.lone_stations;
        let last = if is_large { 1 } else { usize::from(settings.breadth).max(2) }.min(first);
        let (start, end) = (TUNING.shrinking_starts as i64, TUNING.shrinking_ends as i64);
        let left = (end - self.progress(0) * 1000 / WHOLE).max(0).min(end - start);
        let size = last + divide((first - last) as i64 * left + end - start - 1, end - start) as usize;
        // Whole rounds of jobs leave no thread idle.
        let round = usize::from(settings.breadth).max(2);
        if size == 1 { 1 } else { (size.div_ceil(round) * round).min(first) }
    }

    /// `None` once the budget is spent.
    pub fn next(
        &self,
        instance: &Instance,
        settings: &Settings,
        individuals: usize,
        trips: usize,
    ) -> Option<Generation> {
        let (stations, left) = (instance.stations.len(), self.budget.saturating_sub(self.spent));
        let regions = if individuals == 1 && settings.method == Method::Mga {
            regions(instance, settings, trips)
        } else {
            1
        };
        let is_maturing = self.progress(0) < self.maturing_share;
        let (work, jobs, iterations) = match (individuals, settings.method) {
            (0, _) => (Work::Founding, instance.shape.population, 0),
            _ if left == 0 || stations == 0 => return None,
            (_, Method::Paper) => {
                (Work::Breeding, left.min(individuals as u64) as usize, left.min(individuals as u64))
            }
            (_, Method::Mga) => {
                let (work, jobs) =
                    if regions > 1 { (Work::Regions, regions) } else { (Work::Breeding, individuals) };
                let whole = is_maturing || regions > 1;
                let usual =
                    individuals * if whole { stations } else { stations.min(TUNING.largest_inheritance) };
                // Generations shorten towards the end, so that a deadline cuts little off the cooling.
                let iterations = (usual as u64 * TUNING.education_per_station as u64)
                    .min(left / 3)
                    .min(self.budget / FEWEST_GENERATIONS);
                (work, jobs, iterations.max(jobs as u64 * SHORTEST_EDUCATION).min(left))
            }
        };
        let temperatures = match is_maturing {
            true => (self.cooling(0), self.cooling(iterations)),
            false => (self.child_temperature, self.last_temperature),
        };
        Some(Generation { number: self.generations, work, jobs, iterations, temperatures, is_maturing })
    }

    /// The share of the budget, of `WHOLE`, that is spent after `more` iterations.
    fn progress(&self, more: u64) -> i64 {
        let coarseness = (u64::BITS - self.budget.leading_zeros()).saturating_sub(40);
        let spent = (self.spent + more).min(self.budget) >> coarseness;
        divide(spent as i64 * WHOLE, (self.budget >> coarseness) as i64)
    }

    /// Falls geometrically while the first individuals mature.
    fn cooling(&self, more: u64) -> Cost {
        let (first, last) = (logarithm(self.first_temperature), logarithm(self.last_temperature));
        power(
            first
                + divide((last - first) * self.progress(more).min(self.maturing_share), self.maturing_share),
        )
    }
}

/// A power of two, and few enough that each region has several trips.
fn regions(instance: &Instance, settings: &Settings, trips: usize) -> usize {
    let stations = instance.stations.len();
    let per = |count: usize, share: usize| count.checked_div(share).unwrap_or(0);
    let natural = per(stations, TUNING.region_stations).max(2).min(per(trips, TUNING.region_trips));
    let for_threads =
        usize::from(settings.breadth).next_power_of_two().min(per(trips, TUNING.fewest_region_trips));
    let possible = natural.max(for_threads).min(tuning::most_regions(stations));
    possible.checked_ilog2().map_or(1, |doublings| 1 << doublings)
}

/// To base 2, of `WHOLE`, and taken as straight between powers of two.
fn logarithm(value: i64) -> i64 {
    let zeros = value.max(1).leading_zeros();
    i64::from(63 - zeros) * WHOLE + ((value as u64) << zeros >> 47) as i64 % WHOLE
}

/// The inverse of `logarithm`.
fn power(logarithm: i64) -> i64 {
    (((WHOLE + logarithm % WHOLE) as u64) << 47 >> (63 - logarithm / WHOLE)) as i64
}
