//! The stages that one child goes through. Each works in small steps, so that no step of a search takes long.

use core::cmp::Ordering;

use super::assembly::Assembly;
use super::hiring::round_fleet;
use super::job::{Focus, Job};
use super::schedule::Work;
use super::split::Split;
use super::{breeding, regions};
use crate::model::{Cost, Feature};
use crate::search::chromosome::{self, Chromosome, Layout, compare_service};
use crate::search::education::{Care, Education, Levels, Outcome, PenaltyManager, Prices};
use crate::search::memory::Scratch;
use crate::search::partition::{self, Archive, Partition, Survey, Workspace};
use crate::search::solution::{Flag, Precision, Solution};
use crate::search::tuning::TUNING;
use crate::support::exponents::{OCTAVE, logarithm, power};
use crate::support::random::Random;
use crate::support::slices::{Access, divide};
use crate::{Mechanism, Settings};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    /// Brings each trip up to date, and then each day.
    Refresh,
    Evaluate,
    /// Places the separators in the paper's tour.
    Split,
    /// After a draft, decides how many trucks of each class to take on.
    Hire,
    /// Finds the fleets that suit an archive.
    Survey,
    /// Replaces the trips by the best of an archive.
    Partition,
    /// Gives each trip a truck, the longest first.
    Assign,
    /// Tries each order of the pool.
    Insert(Care),
    /// Ruins and recreates, and writes down the best plan within the rules.
    Anneal,
    /// Takes out whatever breaks a rule.
    Repair,
    /// Writes the solution down as the child.
    Record,
}

use Stage::*;

pub(super) const AS_PUBLISHED: &[Stage] = &[Refresh, Evaluate, Stage::Split, Repair, Record];
pub(super) const CHECK: &[Stage] = &[Refresh, Evaluate, Assign, Repair, Record];
pub(super) const CONSTRUCT: &[Stage] =
    &[Refresh, Evaluate, Assign, Insert(Care::Mendable), Repair, Insert(Care::Strict), Record];
const SURVEY: &[Stage] = &[Refresh, Evaluate, Hire, Stage::Survey, Anneal];
const PARTITION: &[Stage] =
    &[Refresh, Hire, Stage::Partition, Refresh, Evaluate, Assign, Insert(Care::Priced), Anneal];
const EDUCATE: &[Stage] = &[Refresh, Evaluate, Hire, Assign, Insert(Care::Priced), Anneal];
/// An individual that goes on may have many orders waiting, and could not work off the penalties for them all.
const RESUME: &[Stage] = &[Refresh, Evaluate, Hire, Assign, Insert(Care::Mendable), Anneal];
/// After annealing, if there is no child yet or an idle truck may be able to serve more.
const FINISH: &[Stage] = &[Refresh, Evaluate, Hire, Assign, Repair, Insert(Care::Strict), Record];

/// Trips are assigned in so many passes, each for trips that are shorter by a quarter of a typical one.
const PASSES: usize = 8;

/// Writing down so many stops takes about a tenth of an iteration.
const STOPS_RECORDED_PER_ITERATION: i32 = 24;

/// Temperatures have this many bits of fraction.
const TEMPERATURE_BITS: u32 = 8;

/// What a stage remembers between its steps.
enum Progress {
    NotBegun,
    /// So many trips or orders are still to be seen to, from the last down.
    Left(usize),
    Split(usize, Split),
    Survey(partition::Survey),
    Partition(partition::Partition),
}

/// The memory of a worker that a stage may use, besides its solution.
pub(super) struct Tools<'a, 'm> {
    pub scratch: &'a mut Scratch<'m>,
    pub focus: &'a mut Focus<'m>,
    pub workspace: &'a mut Workspace<'m>,
}

/// One child on its way through its stages.
pub(super) struct Course {
    stages: &'static [Stage],
    progress: Progress,
    education: Education,
    /// Whether the trips are a draft's, for which a fleet must be chosen.
    hires: bool,
    /// Whether the job must end with a child, however little it has found.
    owes_child: bool,
    /// Whether some orders are out of both the plan and the pool until the annealing ends.
    has_set_aside: bool,
    done: u32,
    length: u32,
    /// From this iteration on, the prices rise fast until there is a child. The levels before that are handed on.
    closing: u32,
    levels: Levels,
    temperature: Cost,
    cooling: Cost,
    /// How the solution's service compares with the child's, if that is known.
    service: Option<Ordering>,
    /// Earned by iterations and spent on writing down, which takes time in proportion to the problem.
    credit: i32,
}

impl Course {
    pub fn new(
        stages: &'static [Stage],
        solution: &Solution,
        settings: Settings,
        random: Random,
        levels: Levels,
    ) -> Self {
        Self {
            stages,
            progress: Progress::NotBegun,
            education: Education::new(random, PenaltyManager::new(&solution.instance, levels), settings),
            hires: false,
            owes_child: true,
            has_set_aside: false,
            done: 0,
            length: 0,
            closing: 0,
            levels,
            temperature: 0,
            cooling: 0,
            service: None,
            credit: 0,
        }
    }

    /// Loads what a job starts from.
    #[inline(never)]
    pub fn begin(job: &Job, solution: &mut Solution, tools: &mut Tools) -> Self {
        let (settings, generation) = (job.parentage.settings, job.parentage.generation);
        let mut random = job.parentage.random(2 * job.index);
        let (stages, parent) = conceive(job, solution, tools, &mut random);
        // A draft's price for lateness says nothing of trucks.
        let hires =
            generation.follows_draft && generation.work != Work::Draft || generation.work == Work::Partition;
        let mut levels = parent.map_or(PenaltyManager::first_levels(), Chromosome::levels);
        levels[1] = if hires { PenaltyManager::first_levels()[1] } else { levels[1] };
        let length = if parent.is_some() { generation.iterations_of(job.index) } else { 0 };
        let owes_child = match generation.work {
            Work::Draft | Work::Survey => false,
            Work::Anneal => generation.is_last || generation.is_by_regions(),
            _ => true,
        };
        let closing = if owes_child {
            length - (u64::from(length) * TUNING.closing_share as u64 / 1000) as u32
        } else {
            length
        };
        let has_set_aside = Feature::Priorities.is_built()
            && generation.serves_urgent_first
            && !generation.is_by_regions()
            && parent.is_some_and(|parent| solution.set_aside_below(open_level(solution, parent)));
        Self {
            hires,
            owes_child,
            has_set_aside,
            length,
            closing,
            ..Self::new(stages, solution, settings, random, levels)
        }
    }

    pub fn iterations(&self) -> u32 {
        self.done
    }

    /// Leaves only the stages that make a child of what has been found. False if nothing has been.
    pub fn cut_short(&mut self) -> bool {
        let has_found_something = self.done > 0;
        (self.length, self.owes_child) = (self.done, true);
        has_found_something
    }

    /// Does one iteration, or a little of another stage. Returns true when nothing is left to do.
    #[inline]
    pub fn advance(&mut self, job: &mut Job, solution: &mut Solution, tools: &mut Tools) -> bool {
        solution.effort = 1;
        match (self.stages.first(), &self.progress) {
            (None, _) => return true,
            (Some(Anneal), Progress::Left(_)) if self.done < self.length => {
                self.iterate(job, solution, tools)
            }
            (Some(Anneal), Progress::Left(_)) => self.end_annealing(job, solution),
            (Some(Anneal), _) => self.begin_annealing(job, solution),
            (Some(Hire | Stage::Survey | Stage::Partition), _) => {
                self.plan_fleet(job, solution, tools.workspace)
            }
            (Some(_), _) => self.mend(solution, tools.scratch.keys, job.child),
        }
        false
    }

    /// Goes through all the stages of a course that anneals nothing.
    pub fn finish(mut self, solution: &mut Solution, keys: &mut [i64], child: &mut [u16]) {
        while !self.stages.is_empty() {
            solution.effort = 1;
            self.mend(solution, keys, child);
        }
    }

    fn next_stage(&mut self) {
        (self.stages, self.progress) = (self.stages.get(1..).unwrap_or_default(), Progress::NotBegun);
    }

    /// One step of a stage that goes through the trips or the pool.
    #[inline(never)]
    fn mend(&mut self, solution: &mut Solution, keys: &mut [i64], child: &mut [u16]) {
        let (stage, trips) =
            (self.stages.first().copied().unwrap_or(Record), usize::from(solution.totals.highest_trip));
        let index = match &mut self.progress {
            Progress::Left(left @ 1..) | Progress::Split(left @ 1.., _) => {
                core::mem::replace(left, *left - 1) - 1
            }
            Progress::NotBegun => return self.begin_mending(stage, solution, keys, child),
            // A repair can break what had been looked at before.
            _ if stage == Repair && !solution.totals.is_feasible() => {
                return self.progress = Progress::NotBegun;
            }
            _ => return self.next_stage(),
        };
        let trip = index.checked_rem(trips).unwrap_or(0) as u16 + 1;
        match (stage, &mut self.progress) {
            (Refresh, _) => solution.refresh_trip(trip),
            (Evaluate, _) => solution.evaluate_day(trip, Precision::Exact),
            (Assign, _) => {
                let shortest = i64::from(solution.instance.fleet.trip_time)
                    * index.checked_div(trips).unwrap_or(0) as i64
                    / 4;
                let slot = solution.trip(trip);
                if slot.is_open() && !slot.is(Flag::Assigned) && solution.hours_of(trip).max(0) >= shortest {
                    self.assign(solution, keys, trip);
                }
            }
            (Insert(care), _) => {
                let order = solution.pool.orders().at(index);
                self.education.careful(solution, keys).insert_from_pool(order, care);
            }
            (Repair, Progress::Left(left)) => {
                *left += usize::from(self.education.careful(solution, keys).repair(trip))
            }
            (_, Progress::Split(_, split)) if Feature::AsPublished.is_built() => {
                split.place(solution, solution.pool.orders().at(index))
            }
            _ => {}
        }
        solution.commit();
    }

    fn begin_mending(&mut self, stage: Stage, solution: &mut Solution, keys: &mut [i64], child: &mut [u16]) {
        let (trips, unserved) = (usize::from(solution.totals.highest_trip), solution.pool.orders().len());
        solution.commit();
        self.progress = Progress::Left(match stage {
            Refresh | Evaluate => trips,
            Assign
                if solution.is_draft()
                    || solution.open_trips().all(|trip| solution.trip(trip).is(Flag::Assigned)) =>
            {
                0
            }
            Assign if solution.instance.problem.uses(Feature::Reloads) => PASSES * trips,
            Assign => trips,
            Insert(_) => {
                self.education.careful(solution, keys).sort_pool();
                unserved
            }
            Repair => trips * usize::from(!solution.totals.is_feasible()),
            Stage::Split => return self.progress = Progress::Split(unserved, Split::default()),
            Record if !solution.totals.is_feasible() => return self.stages = &[Repair, Record],
            Record => {
                chromosome::record(solution, self.levels, child);
                0
            }
            _ => 0,
        });
    }

    /// The longest trips each get one of the trucks that are wanted. A trip that finds no truck is given up.
    fn assign(&mut self, solution: &mut Solution, keys: &mut [i64], trip: u16) {
        let (class, wanted) = (solution.class_of(trip), solution.wanted(solution.class_of(trip)));
        solution.set_wanted(class, (wanted - 1).max(0));
        let mut iteration = self.education.careful(solution, keys);
        if !((wanted > 0 && iteration.assign_to_spare_truck(trip)) || iteration.assign(trip)) {
            while solution.trip(trip).is_open() {
                solution.evict(solution.instance.order_of(solution.trip(trip).last));
            }
        }
        solution.evaluate(Precision::Exact);
    }

    /// One step of the stages that choose a fleet, and the trips for it.
    #[inline(never)]
    fn plan_fleet(&mut self, job: &mut Job, solution: &mut Solution, workspace: &mut Workspace) {
        let (random, number) = (&mut self.education.random, job.parentage.generation.number as usize);
        let archive = Archive::choose(job.parentage.archives, job.index + number, &solution.instance.shape);
        let effort = (u64::from(self.length) * TUNING.partition_effort as u64 / 1000) as u32;
        let is_done = match (self.stages.first(), &mut self.progress) {
            (Some(Hire), _) => {
                if Feature::Reloads.is_built()
                    && core::mem::take(&mut self.hires)
                    && !archive.want_fleet(job.index, solution)
                {
                    round_fleet(solution, (job.index > 0).then_some(random));
                }
                true
            }
            _ if !partition::IS_BUILT => true,
            (_, Progress::Survey(survey)) => survey.advance(solution, job.archive, workspace, random),
            (_, Progress::Partition(partition)) => partition.advance(solution, archive, workspace, random),
            (Some(Stage::Survey), _) => return self.progress = Progress::Survey(Survey::new(self.length)),
            _ => return self.progress = Progress::Partition(Partition::new(effort)),
        };
        if is_done {
            if partition::IS_BUILT && matches!(self.progress, Progress::Partition(_)) {
                take_partition(solution, workspace);
                self.done = effort.min(self.length);
            }
            if let Progress::Survey(survey) = &self.progress {
                self.done = self.length - survey.iterations_left();
            }
            self.next_stage();
        }
    }

    #[inline(never)]
    fn begin_annealing(&mut self, job: &Job, solution: &mut Solution) {
        let generation = job.parentage.generation;
        let (mut first, last) = generation.temperatures;
        if generation.work == Work::Breed {
            // Some children need more heat than others.
            first += OCTAVE * self.education.random.below(3) as i64;
        }
        let unit =
            logarithm(temperature_unit(solution)) + i64::from(TEMPERATURE_BITS) * OCTAVE - logarithm(1000);
        self.temperature = power(unit + first);
        self.cooling = divide(self.temperature - power(unit + last), (self.length - self.done).into());
        if !self.education.settings.uses(Mechanism::Penalties) {
            self.education.penalties.prices = Prices::PROHIBITIVE;
        }
        (self.progress, self.service) = (Progress::Left(0), None);
    }

    #[inline]
    fn iterate(&mut self, job: &mut Job, solution: &mut Solution, tools: &mut Tools) {
        let focus = if tools.focus.length == 0 {
            solution.instance.orders
        } else {
            tools.focus.stations.span(0, tools.focus.length)
        };
        let memory = (&mut *tools.scratch.keys, &mut *job.archive);
        let outcome = self.education.iterate(solution, memory, focus, self.temperature >> TEMPERATURE_BITS);
        (self.temperature, self.done) = (self.temperature - self.cooling, self.done + 1);
        self.credit = self.credit.saturating_add(STOPS_RECORDED_PER_ITERATION);
        match outcome {
            Outcome::Spoilt => return self.start_again(job, solution, tools),
            Outcome::KeptWithOtherService => self.service = None,
            Outcome::Kept | Outcome::Undone => {}
        }
        // While a region is hot its best plan is mostly its first, and the individual would never move on.
        let is_due = self.done >= self.closing || !job.parentage.generation.is_by_regions();
        if is_due && self.credit >= solution.totals.stops && self.record_if_better(solution, job.child) {
            self.credit -= solution.totals.stops;
        }
        if self.done <= self.closing {
            self.levels = self.education.penalties.levels;
        }
        if self.education.settings.uses(Mechanism::Penalties) {
            let is_wanted = self.done > self.closing && !Self::child(solution, job.child).exists();
            self.education.penalties.observe(&solution.totals, is_wanted);
        }
    }

    #[inline(never)]
    fn start_again(&mut self, job: &Job, solution: &mut Solution, tools: &mut Tools) {
        let Self { stages, hires, .. } = Self::begin(job, solution, tools);
        // There is no time for a second survey or partition.
        let stages = if stages == PARTITION || stages == SURVEY { EDUCATE } else { stages };
        (self.stages, self.hires, self.progress) = (stages, hires, Progress::NotBegun);
    }

    fn child<'a>(solution: &Solution, slot: &'a [u16]) -> Chromosome<'a> {
        Chromosome { slot, layout: Layout::of(&solution.instance.shape) }
    }

    #[inline]
    fn record_if_better(&mut self, solution: &Solution, slot: &mut [u16]) -> bool {
        if !solution.totals.is_feasible() || solution.is_draft() || self.has_set_aside {
            return false;
        }
        let child = Self::child(solution, slot);
        let compare = || match child.exists() {
            true => compare_service(
                &solution.instance,
                (solution.totals.stranded, solution.pool.orders()),
                (child.stranded(), child.unserved()),
            ),
            false => Ordering::Less,
        };
        let is_better =
            self.service.get_or_insert_with(compare).then(solution.totals.cost.cmp(&child.cost())).is_lt();
        if is_better {
            chromosome::record(solution, self.levels, slot);
            self.service = Some(Ordering::Equal);
        }
        is_better
    }

    #[inline(never)]
    fn end_annealing(&mut self, job: &mut Job, solution: &mut Solution) {
        if Feature::Priorities.is_built() && core::mem::take(&mut self.has_set_aside) {
            solution.bring_back();
        }
        self.record_if_better(solution, job.child);
        chromosome::set_levels(job.child, self.levels);
        if !job.own.is_empty() {
            chromosome::record(solution, self.levels, job.own);
        }
        self.next_stage();
        let child = Self::child(solution, job.child);
        if child.exists() && !child.unserved().is_empty() && !job.parentage.generation.is_by_regions() {
            solution.clear(|_| {});
            Assembly::new(solution).add_individual(child);
            let is_idle = |kind: u16| solution.spare(kind) > 0;
            self.stages = if (0..solution.instance.kinds() as u16).any(is_idle) { FINISH } else { &[] };
        } else if !child.exists() && self.owes_child {
            (self.stages, self.hires) = (FINISH, solution.is_draft());
            solution.set_draft(false);
        }
    }
}

/// Loads what a child starts from. Returns its stages, and the parent that it is most like.
#[inline]
fn conceive<'a>(
    job: &'a Job,
    solution: &mut Solution,
    tools: &mut Tools,
    random: &mut Random,
) -> (&'static [Stage], Option<Chromosome<'a>>) {
    let (parentage, generation) = (&job.parentage, job.parentage.generation);
    tools.focus.length = 0;
    if generation.is_by_regions() {
        regions::load(parentage, job.index, solution, tools.focus);
        return (EDUCATE, Some(parentage.parents.get(0)));
    }
    solution.clear(|_| {});
    match generation.work {
        _ if parentage.settings.is_as_published() => {
            let tour = breeding::breed_as_published(
                parentage,
                job.index,
                solution,
                (tools.scratch, tools.focus),
                random,
            );
            Split::load(solution, tour);
            (AS_PUBLISHED, None)
        }
        Work::Construct => {
            breeding::found(parentage, job.index, solution, (tools.scratch, tools.focus), random);
            (CONSTRUCT, None)
        }
        Work::Breed => (
            EDUCATE,
            Some(breeding::breed(parentage, job.index, solution, (tools.scratch, tools.focus), random)),
        ),
        work => {
            let parent = if generation.carries_on() {
                Course::child(solution, job.own)
            } else {
                parentage.parents.get(job.index)
            };
            solution.set_draft(generation.writes_archives());
            let keeps_trucks = work == Work::Anneal && !generation.follows_draft;
            Assembly { keeps_trucks, ..Assembly::new(solution) }.add_individual(parent);
            let stages = match work {
                Work::Survey => SURVEY,
                Work::Partition => PARTITION,
                Work::Anneal if !generation.follows_draft => RESUME,
                _ => EDUCATE,
            };
            (stages, Some(parent))
        }
    }
}

/// The highest urgency at which a plan is not settled: it leaves an order out, or it serves none less urgent and breaks
/// rules. Less urgent orders would only stand in the way.
fn open_level(solution: &Solution, plan: Chromosome) -> u32 {
    let instance = &solution.instance;
    let left_out = plan.unserved().iter().map(|&order| instance.urgency(order)).max();
    let served =
        instance.orders.iter().filter(|&&order| !plan.is_feasible() && !solution.pool.contains(order));
    left_out.max(served.map(|&order| instance.urgency(order)).min()).unwrap_or(0)
}

/// Replaces a solution's trips by those that a partition has chosen.
fn take_partition(solution: &mut Solution, workspace: &mut Workspace) {
    let instance = solution.instance;
    instance.orders.iter().for_each(|&order| solution.evict(order));
    let mut assembly = Assembly { solution, keeps_trucks: false };
    assembly.solution.depot_choice = crate::search::solution::DepotChoice::Nearest;
    workspace.chosen_trips(&instance, &mut |class, stops| {
        assembly.add_whole_orders((class, 0), &mut stops.iter().copied())
    });
}

/// What a typical change to a plan costs. It is measured on the legs between the stops, which are long where windows
/// or compartments keep neighbours apart, and on the distances between neighbours.
fn temperature_unit(solution: &Solution) -> Cost {
    let (instance, mut length, mut legs) = (&solution.instance, 0, 0);
    for stop in solution.stops.iter().skip(1).filter(|stop| stop.trip != 0 && !stop.is_last()) {
        (length, legs) = (length + i64::from(stop.ahead), legs + 1);
    }
    let leg = if legs > 0 { divide(length, legs) } else { instance.hop };
    instance.cost_of(leg + instance.hop * TUNING.hop_weight as i64 / 1000)
}
