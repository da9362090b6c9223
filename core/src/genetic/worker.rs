//! One job from start to end: a child is bred, completed, educated, and written down at its best.

use super::assembly::Assembly;
use super::course::Course;
use super::job::{Focus, Job};
use super::schedule::Work;
use super::split::Split;
use crate::chromosome::{self, Chromosome};
use crate::education::{Aim, Completion, Education, Pricing};
use crate::instance::Instance;
use crate::memory::{Memory, Scratch};
use crate::model::Entry;
use crate::partition::Desk;
use crate::plan;
use crate::random::Random;
use crate::routes::Routes;
use crate::slices::{Access, take};
use crate::tuning::TUNING;

/// Iterations between two questions to the caller of [`Worker::run`].
const SLICE: u32 = 64;

/// The memory in which one thread does jobs.
pub struct Worker<'m> {
    pub(crate) routes: Routes<'m>,
    pub(crate) scratch: Scratch<'m>,
    focus: Focus<'m>,
    desk: Desk<'m>,
    course: Option<Course>,
}

impl<'m> Worker<'m> {
    /// Out of line, so that its copies have left the stack before the caller goes on.
    #[inline(never)]
    pub(crate) fn new(instance: Instance<'m>, mut memory: Memory<'m>) -> Self {
        let (shape, places) = (instance.shape, instance.shape.stations + 1);
        let scratch = Scratch {
            indices: take(&mut memory.indices, 5 * places),
            keys: take(&mut memory.keys, shape.keys_length()),
        };
        let focus = Focus { stations: take(&mut memory.indices, places), length: 0 };
        let desk = Desk::new(&shape, &mut memory);
        Self { routes: Routes::new(instance, &mut memory), scratch, focus, desk, course: None }
    }

    /// Does a job of this worker's solver, and returns the iterations done. Once `keep_going` says no,
    /// it ends as soon as it can without losing what has been found.
    pub fn run(&mut self, mut job: Job<'_>, keep_going: impl Fn() -> bool) -> u32 {
        let generation = job.parentage.generation;
        self.course = None;
        let is_needed =
            generation.work == Work::Regions || (generation.work == Work::Founding && job.index == 0);
        if !is_needed && !keep_going() {
            return 0;
        }
        while !self.advance(&mut job, SLICE) {
            if (!is_needed || Chromosome(job.child).exists()) && !keep_going() {
                return self.break_off(&mut job);
            }
        }
        generation.iterations_of(job.index)
    }

    /// Returns the iterations done.
    fn break_off(&mut self, job: &mut Job) -> u32 {
        let Some(course) = &mut self.course else { return 0 };
        let done = course.iterations();
        if job.parentage.generation.work == Work::Drafting && done > 0 {
            // A draft is no plan until it has trucks.
            course.cut_short();
            while !self.advance(job, SLICE) {}
        } else {
            course.conclude(&self.routes, job.child, self.scratch.keys);
            self.course = None;
        }
        done
    }

    /// Begins a job, or goes on with it for so many iterations or the work that those usually take. True when
    /// it is done.
    pub(crate) fn advance(&mut self, job: &mut Job, iterations: u32) -> bool {
        let (routes, scratch) = (&mut self.routes, &mut self.scratch);
        let Some(course) = &mut self.course else {
            self.course = Some(Course::begin(job, routes, scratch, &mut self.focus));
            return false;
        };
        let focus = match self.focus.length {
            0 => routes.instance.stations,
            length => self.focus.stations.span(0, length),
        };
        let last = course.iterations().saturating_add(iterations);
        let mut allowance = u64::from(iterations) * TUNING.step_effort as u64;
        while allowance > 0 && course.iterations() < last {
            if course.advance(job, routes, (scratch.keys, &mut self.desk), focus) {
                course.conclude(routes, job.child, scratch.keys);
                self.course = None;
                return true;
            }
            allowance = allowance.saturating_sub(routes.effort.into());
        }
        false
    }

    pub(crate) fn iterations_under_way(&self) -> u32 {
        self.course.as_ref().map_or(0, Course::iterations)
    }

    /// Writes down what holds of a plan. With `inserts`, its other stations go where they fit.
    pub(crate) fn record_plan(&mut self, plan: &[Entry], inserts: bool, seed: u64, slot: &mut [u16]) {
        self.routes.clear();
        Assembly::new(&mut self.routes).add_plan(plan);
        self.record_completed(inserts, seed, slot);
    }

    /// Writes down the routes of a tour that has every station once.
    pub(crate) fn record_tour(&mut self, tour: &[u16], slot: &mut [u16]) {
        let mut split = Split::new(&mut self.routes, tour);
        while !split.advance(&mut self.routes) {}
        self.record_completed(false, 0, slot);
    }

    fn record_completed(&mut self, inserts: bool, seed: u64, slot: &mut [u16]) {
        let (routes, keys) = (&mut self.routes, &mut *self.scratch.keys);
        let pricing = Pricing::new(&routes.instance, None);
        let mut education = Education::new(Random::new(seed, 0), Aim::Cost, pricing);
        Completion::new(routes, inserts).finish(&mut education, routes, keys);
        chromosome::record(routes, slot, keys);
        chromosome::set_price(slot, pricing.price.per_unit());
        self.course = None;
    }

    /// With `breaks_ties`, the plan may differ from the chromosome where that costs the same.
    #[inline(never)]
    pub(crate) fn write_plan(
        &mut self,
        chromosome: Chromosome,
        breaks_ties: bool,
        sink: &mut dyn FnMut(Entry),
    ) {
        self.routes.with_spare_amounts(|routes, amounts| {
            plan::write(&routes.instance, chromosome, breaks_ties, &mut self.scratch, amounts, sink)
        });
    }
}
