//! How the budget is spent: the phases of a search, and the size, length and temperature of each generation.
//!
//! A search goes through the phases that apply to it, in order. A caller with a clock only changes the budget, and so
//! how far along the list the search is.

use super::population::Population;
use crate::model::{Cost, Feature, Leeway};
use crate::search::instance::Instance;
use crate::search::tuning::{self, TUNING};
use crate::support::exponents::{OCTAVE, logarithm};
use crate::support::slices::divide;
use crate::{Mechanism, Settings};

/// What the jobs of a phase do.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Work {
    /// Each makes a first individual, by savings or by insertion.
    Construct,
    /// Each anneals an individual's trips without trucks, and may note the trips that it sees in an archive.
    Draft,
    /// Each finds the fleets that suit an archive's trips, and goes on with its draft in any time that is left.
    Survey,
    /// Each makes a child of the best trips of an archive for one of those fleets.
    Partition,
    /// Each cools an individual. Until they have cooled, their routes are not worth inheriting.
    Anneal,
    /// Each makes a child by the paper's operators, and educates it around what it has inherited.
    Breed,
    /// Each educates the best plan with ever more calm trucks free to change, as long as it leaves orders out.
    Serve,
    /// Each gives some disturbed trucks their old days back, and educates the rest of the best plan.
    Restore,
}

impl Work {
    /// Whether its jobs revise an earlier plan, which is the only individual.
    #[cfg_attr(feature = "inlining", inline(always))]
    pub fn revises(self) -> bool {
        Feature::OnTheRoad.is_built() && matches!(self, Self::Serve | Self::Restore)
    }
}

struct Phase {
    work: Work,
    /// Its part of the budget, relative to those of the other phases that apply.
    share: usize,
    /// At its start and at its end. A child goes through all of that range by itself.
    temperatures: (usize, usize),
}

fn phases() -> [Phase; 8] {
    let phase = |work, share, temperatures| Phase { work, share, temperatures };
    [
        phase(Work::Construct, 0, (1, 1)),
        phase(Work::Draft, TUNING.draft_share, (TUNING.draft_first, TUNING.draft_last)),
        phase(Work::Survey, TUNING.survey_share, (TUNING.draft_last, TUNING.draft_last)),
        phase(
            Work::Partition,
            TUNING.partition_share,
            (TUNING.last_temperature, TUNING.last_temperature * 3 / 4),
        ),
        phase(Work::Anneal, TUNING.anneal_share, (TUNING.first_temperature, TUNING.last_temperature)),
        phase(Work::Breed, TUNING.breed_share, (TUNING.child_temperature, TUNING.last_temperature)),
        phase(Work::Serve, TUNING.serve_share, (TUNING.child_temperature, TUNING.last_temperature)),
        phase(Work::Restore, 1000 - TUNING.serve_share, (TUNING.child_temperature, TUNING.last_temperature)),
    ]
}

/// No job is shorter, unless the budget is.
const SHORTEST_EDUCATION: u64 = 50;
/// A region of fewer routes leaves its stations too few places to go.
const FEWEST_ROUTES_OF_A_REGION: usize = 8;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Generation {
    pub number: u32,
    pub work: Work,
    /// The individuals that are alive during it.
    pub population: usize,
    pub jobs: usize,
    /// Of all the jobs together.
    pub iterations: u64,
    /// The logarithms of its first and its last temperature, in thousandths of the unit.
    pub temperatures: (i64, i64),
    is_by_regions: bool,
    /// Whether the individuals are drafts, for which trucks must be chosen.
    pub follows_draft: bool,
    /// Whether it ends its phase.
    pub is_last: bool,
    last_resort: Option<Cost>,
}

impl Generation {
    pub fn iterations_of(&self, job: usize) -> u32 {
        (self.iterations + job as u64).checked_div(self.jobs as u64).unwrap_or(0) as u32
    }

    /// Whether each job educates one region of the only individual.
    #[cfg_attr(feature = "inlining", inline(always))]
    pub fn is_by_regions(&self) -> bool {
        cfg!(feature = "large-problems") && self.is_by_regions
    }

    /// The generation's jobs anneal without the trucks that have this fixed cost or more, and hire them only for the orders
    /// that are left at the end.
    #[cfg_attr(feature = "inlining", inline(always))]
    pub fn last_resort(&self) -> Option<Cost> {
        self.last_resort.filter(|_| Feature::MixedFleet.is_built())
    }

    /// Whether each job goes on with an individual from where the last generation has left it.
    pub fn carries_on(&self) -> bool {
        matches!(self.work, Work::Draft | Work::Survey | Work::Anneal) && !self.is_by_regions()
    }

    pub fn writes_archives(&self) -> bool {
        matches!(self.work, Work::Draft | Work::Survey)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Schedule {
    pub budget: u64,
    pub spent: u64,
    /// Whether the search started from an earlier plan, which is not to change without a reason.
    pub is_warm: bool,
    /// The orders that the best of the first plans leaves out, or gives to trucks that are a last resort.
    pub left_out: usize,
    /// Trucks that have this fixed cost or more are a last resort, which only the breeding may hire freely.
    pub last_resort: Option<Cost>,
    generations: u32,
    /// The work of the last generation, and what had been spent when its phase began.
    phase: Option<(Work, u64)>,
}

impl Schedule {
    pub fn new(budget: u64) -> Self {
        Self { budget, spent: 0, is_warm: false, left_out: 0, last_resort: None, generations: 0, phase: None }
    }

    pub fn has_plan(&self) -> bool {
        self.generations > 0
    }

    /// An earlier plan has cooled already, so it is only bred from.
    pub fn restart_warm(&mut self) {
        *self = Self { is_warm: true, generations: 1, ..Self::new(self.budget) };
    }

    pub fn advance(&mut self, generation: Generation) {
        self.phase =
            self.phase.filter(|&(work, _)| work == generation.work).or(Some((generation.work, self.spent)));
        (self.spent, self.generations) =
            (self.spent + generation.iterations, self.generations.wrapping_add(1));
    }

    pub fn revises(&self, instance: &Instance) -> bool {
        self.is_warm && instance.is_revision()
    }

    fn applies(&self, work: Work, instance: &Instance, settings: &Settings) -> bool {
        let is_cold_mga = !self.is_warm && !settings.is_as_published();
        // A draft knows no hours, and would take in too many orders. It is for filling an archive, or else for choosing
        // among more trucks than are needed.
        let has_use = match instance.shape.archives {
            0 => self.left_out == 0 && instance.problem.trucks.iter().any(|it| it.fixed_cost > 0),
            _ => 1000 * self.left_out <= TUNING.short_fleet * instance.orders.len(),
        };
        let drafts = is_cold_mga && has_use && settings.drafts(&instance.problem);
        match work {
            Work::Construct => !self.is_warm,
            Work::Draft => drafts,
            Work::Survey => drafts && instance.shape.archives > 0 && settings.uses(Mechanism::Survey),
            Work::Partition => drafts && instance.shape.archives > 0,
            // The children of an archive are too good to be melted down again.
            Work::Anneal => is_cold_mga && !(drafts && instance.shape.archives > 0),
            Work::Breed => !self.revises(instance) && (!is_cold_mga || instance.shape.population > 1),
            Work::Serve | Work::Restore => self.revises(instance),
        }
    }

    /// The phase that the next generation belongs to, and at which iterations it starts and ends. Each phase gets at
    /// least one generation, however a clock changes the budget.
    fn phase(&self, instance: &Instance, settings: &Settings) -> Option<(Phase, u64, u64)> {
        let applying = || phases().into_iter().filter(|phase| self.applies(phase.work, instance, settings));
        let (whole, mut so_far) = (applying().map(|phase| phase.share).sum::<usize>(), 0);
        let last_work = applying().next_back().map(|phase| phase.work);
        applying().find_map(|phase| {
            so_far += phase.share;
            let end = if so_far == whole {
                self.budget
            } else {
                (self.budget >> 12) * divide((so_far as i64) << 12, whole as i64) as u64
                    + (((self.budget & 4095) * so_far as u64).checked_div(whole as u64)?)
            };
            match self.phase {
                Some((work, start)) if work == phase.work => {
                    (self.spent < end || Some(work) == last_work).then_some((phase, start, end))
                }
                Some((work, _)) if work as u8 > phase.work as u8 => None,
                _ => Some((phase, self.spent, end.max(self.spent + 1))),
            }
        })
    }

    /// `None` once the budget is spent.
    pub fn next(
        &self,
        instance: &Instance,
        settings: &Settings,
        population: &Population,
    ) -> Option<Generation> {
        let (Phase { work, temperatures, .. }, start, end) = self.phase(instance, settings)?;
        if work != Work::Construct && (self.spent >= self.budget || instance.orders.is_empty()) {
            return None;
        }
        if work.revises() && instance.problem.trucks.iter().all(|truck| truck.past.leeway >= Leeway::Still) {
            return None;
        }
        let (left, length) = (end - self.spent, end - start);
        let follows_draft = matches!(self.phase, Some((Work::Draft | Work::Survey, _)));
        let size = self.population(work, instance, settings, (left, length));
        let may_divide =
            cfg!(feature = "large-problems") && work == Work::Anneal && size == 1 && !follows_draft;
        let regions = if may_divide { regions(instance, settings, population) } else { 1 };
        let (jobs, iterations) = match work {
            Work::Construct => (size, 0),
            _ if settings.is_as_published() && !work.revises() => {
                (left.min(size as u64) as usize, left.min(size as u64))
            }
            _ => self.workload(work, instance, size.max(regions), (size, left)),
        };
        let (mut first, mut last) = (logarithm(temperatures.0 as i64), logarithm(temperatures.1 as i64));
        let mut temperatures = (first, last);
        if matches!(work, Work::Draft | Work::Anneal) {
            // Windows leave a stop few places in a trip, so long trips must be melted down before they can be improved.
            if instance.problem.has_windows() {
                let length = logarithm(instance.fleet.trip_stops) - logarithm(TUNING.long_trip_stops as i64);
                first += (2 * length).clamp(0, 5 * OCTAVE);
            }
            // A brief annealing cannot make good what much heat undoes.
            let per_station = length.checked_div((size * instance.orders.len()) as u64).unwrap_or(0);
            let lack = (logarithm(TUNING.full_heat_iterations as i64) - logarithm(per_station as i64)).max(0);
            // The first plan of a large problem is good already, and has few iterations for each station.
            let is_large = instance.is_large();
            last -= if is_large { lack / 4 } else { 0 };
            first = last.max(first - if is_large { lack * 5 / 4 } else { lack / 2 });
            let coarseness = (u64::BITS - length.leading_zeros()).saturating_sub(32);
            let at = |left: u64| {
                last + divide((first - last) * (left >> coarseness) as i64, (length >> coarseness) as i64)
            };
            temperatures = (at(left), at(left - iterations));
        }
        let (number, is_last, is_by_regions) = (self.generations, iterations == left, regions > 1);
        Some(Generation {
            number,
            work,
            population: size,
            jobs,
            iterations,
            temperatures,
            is_by_regions,
            follows_draft,
            is_last,
            last_resort: self.last_resort.filter(|_| work != Work::Breed && !is_by_regions),
        })
    }

    /// How many individuals a phase has, with so much `left` of its length.
    fn population(
        &self,
        work: Work,
        instance: &Instance,
        settings: &Settings,
        (left, length): (u64, u64),
    ) -> usize {
        let (first, archives, breadth) =
            (instance.shape.population, instance.shape.archives, usize::from(settings.breadth).max(1));
        let (drafts, last) =
            (if archives > 0 { archives } else { breadth }.min(first), breadth.max(2).min(first));
        match work {
            Work::Serve | Work::Restore => breadth.min(first),
            _ if settings.is_as_published() => first,
            Work::Construct if self.applies(Work::Draft, instance, settings) => drafts,
            Work::Draft | Work::Survey => drafts,
            Work::Anneal if archives > 0 => drafts,
            Work::Breed if archives > 0 && !self.is_warm => last,
            Work::Construct | Work::Partition | Work::Anneal => first,
            // The population shrinks towards the end, in whole rounds of jobs so that no thread is idle.
            Work::Breed => {
                let surplus =
                    ((first - last) as u64).saturating_mul(left).checked_div(length).unwrap_or(0) as usize;
                (last + surplus * 3 / 2).checked_next_multiple_of(last).unwrap_or(first).min(first)
            }
        }
    }

    /// The jobs of a generation, and their iterations in all.
    fn workload(
        &self,
        work: Work,
        instance: &Instance,
        jobs: usize,
        (size, left): (usize, u64),
    ) -> (usize, u64) {
        let orders = instance.orders.len();
        let each = match work {
            Work::Survey => return (jobs, left.min(jobs as u64 * u64::from(u32::MAX))),
            Work::Partition => orders * TUNING.partition_per_station,
            Work::Breed => orders.min(TUNING.largest_inheritance) * TUNING.education_per_station,
            _ if work.revises() => (self.budget / TUNING.revision_jobs as u64)
                .min((orders * TUNING.education_per_station) as u64)
                as usize,
            _ => orders * TUNING.education_per_station,
        } as u64;
        // Generations shorten towards the end of a phase, so that a deadline cuts little off the cooling.
        let shortest = (self.budget / 32).min(size as u64 * each).max(jobs as u64 * SHORTEST_EDUCATION);
        let iterations = (size as u64 * each).min(left / 3).max(shortest);
        let iterations = if left < iterations + shortest / 2 { left } else { iterations };
        // A partition takes a least amount of work, so a short generation has fewer of them.
        let partitions =
            (iterations + each / 2).checked_div(each).unwrap_or(0).max(instance.shape.archives as u64)
                as usize;
        (if work == Work::Partition { jobs.min(partitions) } else { jobs }, iterations)
    }
}

/// A power of two, and few enough that each region has several routes.
fn regions(instance: &Instance, settings: &Settings, population: &Population) -> usize {
    let (problem, individual) = (&instance.problem, population.member(0));
    // An unserved order could go to any region's idle truck, the parts of an order may be anywhere, and all
    // regions would draw on the same allocations.
    let is_one_whole = instance.has_values() || problem.uses(Feature::Split) || problem.uses(Feature::Racks);
    if !individual.unserved().is_empty() || is_one_whole || !settings.uses(Mechanism::Regions) {
        return 1;
    }
    // A truck that reloads goes everywhere, so its region is cut only to keep threads busy.
    let natural =
        if problem.uses(Feature::Reloads) { 1 } else { instance.orders.len() / TUNING.region_stations };
    let wanted = natural.max(usize::from(settings.breadth).next_power_of_two());
    let possible = tuning::most_regions(instance.orders.len())
        .min(individual.routes().count() / FEWEST_ROUTES_OF_A_REGION);
    wanted.min(possible).checked_ilog2().map_or(1, |doublings| 1 << doublings)
}
