//! One job from start to end, in one thread's memory.

use super::assembly::Assembly;
use super::job::{Focus, Job};
use super::schedule::Work;
use super::split::Split;
use super::stages::{AS_PUBLISHED, CHECK, CONSTRUCT, Pipeline, Stage, Tools};
use crate::model::{Entry, Feature};
use crate::search::chromosome::Chromosome;
use crate::search::education::PenaltyManager;
use crate::search::instance::Instance;
use crate::search::memory::{Memory, SCRATCH_INDICES, Scratch};
use crate::search::partition::Workspace;
use crate::search::solution::Solution;
use crate::search::ties::{self, Reordering};
use crate::search::tuning::STEP_EFFORT;
use crate::support::random::Random;
use crate::support::slices::{Access, take};
use crate::support::sorting;
use crate::{Settings, plan};

/// Iterations between two questions to the caller of [`Worker::run`].
const SLICE: u32 = 64;

/// The memory in which one thread does jobs.
pub struct Worker<'m> {
    pub(crate) solution: Solution<'m>,
    pub(crate) scratch: Scratch<'m>,
    focus: Focus<'m>,
    workspace: Workspace<'m>,
    pipeline: Option<Pipeline>,
}

impl<'m> Worker<'m> {
    /// Out of line, so that its copies have left the stack before the caller goes on.
    #[inline(never)]
    pub(crate) fn new(instance: Instance<'m>, memory: Memory<'m>) -> Self {
        let mut worker = Self::in_memory(instance, memory);
        worker.solution.forget_packings();
        worker
    }

    /// Takes on all that another worker has outside the memory.
    pub(super) fn go_on_from(&mut self, old: &mut Worker) {
        self.solution.go_on_from(&old.solution);
        (self.focus.length, self.pipeline) = (old.focus.length, old.pipeline.take());
    }

    /// Leaves the memory as it is.
    pub(super) fn in_memory(instance: Instance<'m>, mut memory: Memory<'m>) -> Self {
        let (shape, places) = (instance.shape, instance.shape.stations + 1);
        let scratch = Scratch {
            indices: take(&mut memory.indices, SCRATCH_INDICES * places),
            keys: take(&mut memory.keys, shape.keys_length()),
        };
        let focus = Focus { stations: take(&mut memory.indices, places), length: 0 };
        let workspace = Workspace::new(&shape, &mut memory);
        Self { solution: Solution::new(instance, &mut memory), scratch, focus, workspace, pipeline: None }
    }

    /// Does a job of this worker's solver, and returns the iterations done. Once `keep_going` says no,
    /// it ends as soon as it can without losing what has been found.
    pub fn run(&mut self, mut job: Job<'_>, keep_going: impl Fn() -> bool) -> u32 {
        let generation = job.parentage.generation;
        self.pipeline = None;
        // Regions are joined only if each has a child.
        let is_needed = generation.is_by_regions() || (generation.work == Work::Construct && job.index == 0);
        if !is_needed && !keep_going() {
            return 0;
        }
        let mut done = None;
        while !self.advance(&mut job, SLICE) {
            if let Some(pipeline) = self.pipeline.as_mut().filter(|_| done.is_none() && !keep_going()) {
                done = Some(pipeline.iterations());
                if !pipeline.cut_short() && !is_needed {
                    self.pipeline = None;
                    break;
                }
            }
        }
        done.unwrap_or(generation.iterations_of(job.index))
    }

    /// Begins a job, or goes on with it for so many iterations or the work that those usually take. Returns true when
    /// it is done.
    pub(crate) fn advance(&mut self, job: &mut Job, iterations: u32) -> bool {
        let Self { solution, scratch, focus, workspace, pipeline } = self;
        let tools = &mut Tools { scratch, focus, workspace };
        let Some(pipeline) = pipeline else {
            self.pipeline = Some(Pipeline::begin(job, solution, tools));
            return false;
        };
        let last = pipeline.iterations().saturating_add(iterations);
        let mut allowance = u64::from(iterations) * u64::from(STEP_EFFORT);
        while allowance > 0 && pipeline.iterations() < last {
            if pipeline.advance(job, solution, tools) {
                self.pipeline = None;
                return true;
            }
            allowance = allowance.saturating_sub(solution.effort.into());
        }
        false
    }

    pub(crate) fn iterations_under_way(&self) -> u32 {
        self.pipeline.as_ref().map_or(0, Pipeline::iterations)
    }

    /// Writes down what holds of a plan. With `inserts`, its other orders go where they fit.
    pub(crate) fn record_plan(
        &mut self,
        plan: &[Entry],
        inserts: bool,
        settings: Settings,
        slot: &mut [u16],
    ) {
        self.solution.clear(|_| {});
        Assembly::new(&mut self.solution).add_plan(plan, inserts);
        self.record_after(if inserts { CONSTRUCT } else { CHECK }, settings, slot);
    }

    /// Writes down the routes of a tour that has every order once.
    pub(crate) fn record_tour(&mut self, tour: &[u16], settings: Settings, slot: &mut [u16]) {
        self.solution.clear(|_| {});
        Split::load(&mut self.solution, tour);
        self.record_after(AS_PUBLISHED, settings, slot);
    }

    #[inline(never)]
    fn record_after(&mut self, stages: &'static [Stage], settings: Settings, slot: &mut [u16]) {
        let pipeline = Pipeline::new(
            stages,
            &self.solution,
            settings,
            Random::new(settings.seed, 0),
            PenaltyManager::first_levels(),
        );
        pipeline.finish(&mut self.solution, self.scratch.keys, slot);
        self.pipeline = None;
    }

    /// With `breaks_ties`, the plan may differ from the chromosome where that costs the same. Its lifts must be reserved.
    #[inline(never)]
    pub(crate) fn write_plan(
        &mut self,
        chromosome: Chromosome,
        breaks_ties: bool,
        sink: &mut dyn FnMut(Entry),
    ) {
        let Scratch { indices, keys } = &mut self.scratch;
        let instance = &{ self.solution.instance };
        chromosome.with_orders(&mut self.solution, &mut |orders, amounts, spare| {
            let (problem, breaks_ties) =
                (orders.problem, breaks_ties && orders.problem.terms.change_cost == 0);
            let by_kind = chromosome.routes().map(|(route, start)| ties::key_of(route.kind, start));
            let count = by_kind.zip(keys.iter_mut()).map(|(key, slot)| *slot = key).count();
            let (keys, mut last) = (keys.span_mut(0, count), (u16::MAX, 0));
            sorting::sort(keys);
            if breaks_ties && problem.uses(Feature::MixedFleet) {
                ties::take_smaller_trucks(instance, &orders, chromosome, keys);
            }
            for &key in &*keys {
                let (route, mut reordering) = (ties::route_of(chromosome, key), Reordering::EMPTY);
                let route = if breaks_ties { reordering.shorten_day(&orders, route) } else { route };
                last = (route.kind, if route.kind == last.0 { last.1 + 1 } else { 1 });
                sink(Entry::Route { kind: last.0, number: last.1 });
                plan::write_route(orders, route, (indices, amounts), spare, sink);
            }
            let is_served = indices.span_mut(0, problem.places.len());
            is_served.fill(0);
            chromosome.genes().iter().for_each(|&stop| is_served.put(instance.order_of(stop), 1));
            for station in problem.due().filter(|&station| is_served.at(instance.order_of(station)) == 0) {
                sink(Entry::Unserved { station, reason: instance.reason(station) });
            }
        });
        self.solution.reclaim_lifts();
    }
}
