//! How the budget is spent: the size, the length and the temperature of each generation.

use super::savings;
use crate::chromosome::Chromosome;
use crate::instance::Instance;
use crate::model::{Cost, Reason};
use crate::slices::divide;
use crate::tuning::{self, ArchiveUse, HAS_ARCHIVE, TUNING};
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
    /// Where trips float: each improves a first individual's trips without any trucks.
    Drafting,
    /// Each hires a fleet of its own for the trips of a draft.
    Hiring,
    /// With an archive, in place of that: each hires one of a draft's best fleets, and picks the trips for it.
    Partitioning,
    /// Each makes a child.
    Breeding,
    /// Each educates one region of the only individual.
    Regions,
}

/// A generation's work, its jobs, and their iterations in all.
type Workload = (Work, usize, u64);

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
    /// Whether each of them keeps the fleet that it has hired, until the best is known.
    pub is_racing: bool,
    /// Whether its drafts fill an archive.
    pub keeps_trips: bool,
    /// Orders below this make way, so that the more urgent ones can all be served first.
    pub urgency: u32,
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
    /// The share of the budget by which the race of fleets is over; 0 without one.
    racing_share: i64,
    was_racing: bool,
    /// The urgency that is being planned alone, or 0, and up to which iteration.
    urgency: (u32, u64),
    /// From this urgency up, orders have had their turn.
    settled_urgency: u32,
    drafts: bool,
    /// The share of the budget up to which children come from an archive; 0 without one.
    partitioning_share: i64,
    /// Once that is over it stays so, even if a caller with a clock enlarges the budget.
    may_partition: bool,
    first_temperature: Cost,
    child_temperature: Cost,
    last_temperature: Cost,
}

impl Schedule {
    pub fn new(instance: &Instance, settings: &Settings) -> Self {
        let (rules, is_mga) = (instance.rules, settings.method == Method::Mga);
        let is_intricate = instance.kinds() > 1 || savings::suitable_kind(instance).is_none();
        let usual = [TUNING.first_temperature, TUNING.child_temperature, TUNING.last_temperature];
        let [first, child, last] = if rules.short_trips {
            [TUNING.floating_first, TUNING.floating_child, TUNING.floating_last]
        } else if rules.windows && !rules.reloads {
            usual.map(|it| it * TUNING.windows_heat)
        } else if instance.stations.len() <= TUNING.few_stations {
            usual.map(|it| it * TUNING.heat_of_few)
        } else if is_intricate {
            let last = if rules.splices { TUNING.plain_fleet_last } else { TUNING.last_temperature };
            [TUNING.intricate_first, TUNING.child_temperature, last]
        } else {
            usual
        };
        let maturing_share = match (is_mga, instance.shape.population) {
            (false, _) => 0,
            (true, 1) => WHOLE,
            (true, _) if rules.short_trips => share(TUNING.floating_maturing_share),
            (true, _) if rules.splices => share(TUNING.plain_fleet_maturing_share),
            (true, _) => share(TUNING.maturing_share),
        };
        let temperature = |thousandths| temperature(instance, thousandths);
        let has_fixed_costs = instance.problem.trucks.iter().any(|truck| truck.fixed_cost > 0);
        let drafts = is_mga && rules.reloads && has_fixed_costs && !rules.on_the_road;
        Self {
            budget: settings.iterations_for(&instance.problem),
            spent: 0,
            generations: 0,
            maturing_share,
            partitioning_share: 0,
            may_partition: false,
            racing_share: if drafts && instance.shape.population > 1 {
                share(TUNING.racing_share)
            } else {
                0
            },
            was_racing: false,
            urgency: (0, 0),
            settled_urgency: u32::MAX,
            drafts,
            first_temperature: temperature(first),
            child_temperature: temperature(child),
            last_temperature: temperature(last),
        }
    }

    /// An earlier plan is mature already.
    pub fn restart_warm(&mut self) {
        (self.spent, self.generations, self.maturing_share) = (0, 1, 0);
        (self.urgency, self.settled_urgency) = ((0, 0), u32::MAX);
        self.forgo_drafting();
    }

    fn forgo_drafting(&mut self) {
        (self.drafts, self.racing_share, self.was_racing) = (false, 0, false);
        (self.partitioning_share, self.may_partition) = (0, false);
    }

    /// Partitions take the place of the race, and leave plans that need only a mild cooling.
    fn rely_on_archive(&mut self, instance: &Instance) {
        let ArchiveUse { partitioning, maturing, cooling: (first, last), .. } = archive_use(instance);
        (self.drafts, self.may_partition, self.racing_share) = (true, true, 0);
        (self.partitioning_share, self.maturing_share) = (share(partitioning), share(maturing));
        self.first_temperature = temperature(instance, first);
        self.last_temperature = temperature(instance, last);
        self.child_temperature = self.last_temperature;
    }

    fn has_archive(&self) -> bool {
        self.partitioning_share > 0
    }

    /// At least once, even if a slow draft has used up their share of a clock's budget.
    fn partitions(&self) -> bool {
        self.may_partition && (self.generations <= 2 || self.progress(0) < self.partitioning_share)
    }

    /// Whether the last generation was part of the race.
    pub fn was_racing(&self) -> bool {
        self.was_racing
    }

    pub fn advance(&mut self, generation: Generation, instance: &Instance, best: Chromosome) {
        self.may_partition = self.partitions();
        // Where the fleet is short, there is none to choose.
        let left_out =
            best.unserved().iter().filter(|&&station| instance.reason(station) == Reason::FleetFull);
        let left_out = left_out.count();
        let is_short = left_out * 1000 > instance.stations.len() * TUNING.short_fleet_share;
        if generation.work == Work::Founding && is_short {
            self.forgo_drafting();
        } else if HAS_ARCHIVE && generation.work == Work::Founding && instance.shape.archives > 0 {
            let served = instance.stations.len() - best.unserved().len();
            if served <= best.trip_count() * TUNING.archive_trip_stops {
                self.rely_on_archive(instance);
            }
        }
        (self.spent, self.was_racing) = (self.spent + generation.iterations, generation.is_racing);
        // Partitions know nothing of making room.
        if generation.work == Work::Partitioning
            && left_out * 1000 > instance.stations.len() * TUNING.archive_short_share
        {
            (self.partitioning_share, self.may_partition) = (self.progress(0).max(1), false);
        }
        self.generations = self.generations.wrapping_add(1);
    }

    /// Gives the most urgent orders that the best plan has no room for a turn without the others. True if
    /// a turn has ended.
    pub fn weigh_urgencies(&mut self, instance: &Instance, best: Chromosome) -> bool {
        let ((present, end), problem) = (self.urgency, &instance.problem);
        if !instance.rules.priorities || self.was_racing || (self.drafts && self.generations <= 2) {
            return false;
        }
        if present > 0 && self.spent >= end {
            self.settled_urgency = present;
        }
        let left_out =
            best.unserved().iter().filter(|&&station| instance.reason(station) == Reason::FleetFull);
        let urgency =
            left_out.map(|&station| problem.station(station).urgency()).find(|&it| it < self.settled_urgency);
        let outranks =
            |&urgency: &u32| instance.stations.iter().any(|&it| problem.station(it).urgency() < urgency);
        let urgency = urgency.filter(outranks).unwrap_or(0);
        if urgency != present {
            let turn = part_of(self.left(), TUNING.clearing_share);
            self.urgency = (urgency, self.spent + turn);
        }
        present > 0 && urgency != present
    }

    /// How many individuals the budget that is left can support.
    pub fn population(&self, instance: &Instance, settings: &Settings) -> usize {
        let mut first = instance.shape.population;
        if settings.method == Method::Paper {
            return first;
        } else if instance.shape.archives > 0 && !self.has_archive() {
            first = first.min(settings.without_archive().population_for(&instance.problem));
        }
        let is_large = instance.stations.len() >= TUNING.lone_stations;
        let has_winner = self.has_archive()
            && settings.breadth <= 1
            && self.progress(0) > share(archive_use(instance).rivalry);
        let last = if is_large || has_winner { 1 } else { usize::from(settings.breadth).max(2) }.min(first);
        let shrunk = |first: usize, last: usize, start: usize, end: usize| {
            let (start, end) = (start as i64, end as i64);
            let left = (end - self.progress(0) * 1000 / WHOLE).max(0).min(end - start);
            last + divide((first - last) as i64 * left + end - start - 1, end - start) as usize
        };
        let mut size = first;
        if self.racing_share > 0 && self.generations > 2 {
            let finishers = (first * TUNING.finishing_share / 1000).max(last);
            size = shrunk(first, finishers, TUNING.drafting_share, TUNING.racing_share);
        }
        if self.has_archive() {
            size = if self.partitions() { first } else { last };
        }
        size = shrunk(size, last, TUNING.shrinking_starts, TUNING.shrinking_ends);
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
        routes: usize,
    ) -> Option<Generation> {
        let (left, is_mga) = (self.left(), settings.method == Method::Mga);
        let urgency = if is_mga { self.urgency.0 } else { 0 };
        let is_maturing = !self.partitions() && self.progress(0) < self.maturing_share;
        let breadth = usize::from(settings.breadth).max(1);
        let (work, jobs, iterations) = if individuals == 0 {
            (Work::Founding, instance.shape.population, 0)
        } else if left == 0 || instance.stations.is_empty() {
            return None;
        } else if !is_mga {
            (Work::Breeding, left.min(individuals as u64) as usize, left.min(individuals as u64))
        } else if self.drafts && self.generations == 1 {
            self.drafting(instance, individuals, breadth)
        } else if self.partitions() && urgency == 0 {
            self.partitioning(instance, individuals, breadth)
        } else {
            let regions =
                if individuals == 1 && urgency == 0 { regions(instance, settings, routes) } else { 1 };
            self.education(instance, individuals, regions, is_maturing || urgency > 0)
        };
        let between = |first, last| (temperature(instance, first), temperature(instance, last));
        let temperatures = match is_maturing {
            _ if work == Work::Drafting => between(TUNING.draft_first, TUNING.draft_last),
            _ if work == Work::Partitioning => {
                between(TUNING.partition_temperature, TUNING.partition_temperature)
            }
            true => (self.cooling(0), self.cooling(iterations)),
            false => (self.child_temperature, self.last_temperature),
        };
        let is_racing = self.generations >= 2 && urgency == 0 && self.progress(0) < self.racing_share;
        let is_maturing =
            is_maturing || is_racing || work == Work::Hiring || work == Work::Drafting || urgency > 0;
        Some(Generation {
            number: self.generations,
            work,
            jobs,
            iterations,
            temperatures,
            is_maturing,
            is_racing,
            keeps_trips: self.has_archive() && work == Work::Drafting,
            urgency,
        })
    }

    fn drafting(&self, instance: &Instance, individuals: usize, breadth: usize) -> Workload {
        let jobs = breadth.min(individuals);
        let (share, each) = match self.has_archive() {
            true => (archive_use(instance).filling, TUNING.archiving_per_station),
            false => (TUNING.drafting_share, TUNING.drafting_per_station),
        };
        let enough = (jobs * instance.stations.len()) as u64 * each as u64;
        // Fewer drafts than threads must not take longer for it.
        let share = (share * jobs).checked_div(breadth).unwrap_or(share);
        (Work::Drafting, jobs, part_of(self.budget, share).min(enough).min(self.left()))
    }

    /// A partition has a least amount of work, so a short generation has fewer of them.
    fn partitioning(&self, instance: &Instance, individuals: usize, breadth: usize) -> Workload {
        let each = instance.stations.len() as u64 * archive_use(instance).child_per_station as u64;
        let iterations =
            (individuals as u64 * each).min(part_of(self.left(), TUNING.longest_partitioning).max(1));
        let jobs = (2 * iterations + each).checked_div(2 * each).unwrap_or(0).max(1) as usize;
        (Work::Partitioning, jobs.next_multiple_of(breadth.max(1)).min(individuals), iterations)
    }

    /// `is_whole` if each education works on all the stations, and not only on those that a child inherits.
    fn education(&self, instance: &Instance, individuals: usize, regions: usize, is_whole: bool) -> Workload {
        let stations = instance.stations.len();
        let is_worth_a_fleet = self.spent >= (stations * TUNING.thinnest_draft) as u64;
        let (work, jobs) = match regions {
            _ if self.drafts && self.generations == 2 && is_worth_a_fleet => (Work::Hiring, individuals),
            1 => (Work::Breeding, individuals),
            _ => (Work::Regions, regions),
        };
        let each = if is_whole || regions > 1 { stations } else { stations.min(TUNING.largest_inheritance) };
        // Generations shorten towards the end, so that a deadline cuts little off the cooling.
        let iterations = ((individuals * each) as u64 * TUNING.education_per_station as u64)
            .min(self.left() / 3)
            .min(self.budget / FEWEST_GENERATIONS);
        (work, jobs, iterations.max(jobs as u64 * SHORTEST_EDUCATION).min(self.left()))
    }

    fn left(&self) -> u64 {
        self.budget.saturating_sub(self.spent)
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
        let (start, end) = (self.partitioning_share, self.maturing_share);
        power(first + divide((last - first) * (self.progress(more).min(end).max(start) - start), end - start))
    }
}

pub(super) fn archive_use(instance: &Instance) -> ArchiveUse {
    if instance.rules.depots { TUNING.several_depots } else { TUNING.one_depot }
}

pub(super) fn part_of(iterations: u64, thousandths: usize) -> u64 {
    iterations.saturating_mul(thousandths as u64) / 1000
}

fn share(thousandths: usize) -> i64 {
    thousandths as i64 * WHOLE / 1000
}

fn temperature(instance: &Instance, thousandths: usize) -> Cost {
    (instance.hop_cost << TEMPERATURE_BITS) / 8 * thousandths as i64 / 125
}

/// A power of two, and few enough that each region has several routes.
fn regions(instance: &Instance, settings: &Settings, routes: usize) -> usize {
    let (stations, rules) = (instance.stations.len(), instance.rules);
    let per = |count: usize, share: usize| count.checked_div(share).unwrap_or(0);
    // A truck that reloads goes everywhere, and the parts of an order may be anywhere.
    let natural = if rules.reloads { 1 } else { per(stations, TUNING.region_stations).max(2) };
    let routes = if rules.parts { 0 } else { routes };
    let natural = natural.min(per(routes, TUNING.region_routes));
    let for_threads =
        usize::from(settings.breadth).next_power_of_two().min(per(routes, TUNING.fewest_region_routes));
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
