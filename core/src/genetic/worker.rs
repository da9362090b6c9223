//! One job from start to end: a child is bred, educated, and written down at its best.

use super::assembly::Assembly;
use super::job::{Focus, Job};
use super::schedule::{TEMPERATURE_BITS, Work};
use super::{breeding, regions};
use crate::Method;
use crate::chromosome::{self, Chromosome};
use crate::education::{Aim, Education, Price};
use crate::instance::Instance;
use crate::memory::{Memory, Scratch};
use crate::model::Cost;
use crate::model::Entry;
use crate::plan;
use crate::random::Random;
use crate::routes::Routes;
use crate::slices::{Access, divide, take};
use crate::tuning::TUNING;

/// Iterations between two questions to the caller of [`Worker::run`].
const SLICE: u32 = 64;
/// Writing down so many stations takes about a tenth of an iteration.
const STATIONS_RECORDED_PER_ITERATION: usize = 24;

/// An education under way.
struct Annealing {
    education: Education,
    done: u32,
    temperature: Cost,
    cooling: Cost,
    /// The cost that the child was last written down at.
    recorded: Cost,
    /// Earned by iterations and spent on writing down, which takes time in proportion to the problem.
    credit: usize,
}

/// The memory in which one thread does jobs.
pub struct Worker<'m> {
    pub(crate) routes: Routes<'m>,
    pub(crate) scratch: Scratch<'m>,
    focus: Focus<'m>,
    annealing: Option<Annealing>,
}

impl<'m> Worker<'m> {
    pub(crate) fn new(instance: Instance<'m>, mut memory: Memory<'m>) -> Self {
        let (shape, places) = (instance.shape, instance.shape.stations + 1);
        let scratch = Scratch {
            indices: take(&mut memory.indices, 5 * places),
            keys: take(&mut memory.keys, shape.keys_length()),
        };
        let focus = Focus { stations: take(&mut memory.indices, places), length: 0 };
        Self { routes: Routes::new(instance, &mut memory), scratch, focus, annealing: None }
    }

    /// Does a job of this worker's solver, and returns the iterations done. Once `keep_going` says no,
    /// it ends as soon as it can without losing what has been found.
    pub fn run(&mut self, mut job: Job<'_>, keep_going: impl Fn() -> bool) -> u32 {
        let generation = job.parentage.generation;
        self.abandon();
        let is_needed =
            generation.work == Work::Regions || (generation.work == Work::Founding && job.index == 0);
        if !is_needed && !keep_going() {
            return 0;
        }
        while !self.advance(&mut job, SLICE) {
            if !keep_going() {
                let done = self.iterations_under_way();
                self.conclude(&mut job);
                return done;
            }
        }
        generation.iterations_of(job.index)
    }

    /// Begins a job, or goes on with it. True when it is done.
    pub(crate) fn advance(&mut self, job: &mut Job, iterations: u32) -> bool {
        let length = job.parentage.generation.iterations_of(job.index);
        let Some(annealing) = &mut self.annealing else { return self.begin(job) };
        let (routes, keys) = (&mut self.routes, &mut *self.scratch.keys);
        let focus = if self.focus.length > 0 {
            self.focus.stations.span(0, self.focus.length)
        } else {
            routes.instance.stations
        };
        for _ in 0..iterations.min(length.saturating_sub(annealing.done)) {
            annealing.education.iterate(routes, keys, focus, annealing.temperature >> TEMPERATURE_BITS);
            annealing.temperature -= annealing.cooling;
            annealing.done += 1;
            annealing.credit = annealing.credit.saturating_add(STATIONS_RECORDED_PER_ITERATION);
            // While it is hot, the best of a whole education is mostly its start, and nothing would move.
            let is_ripe = !job.parentage.generation.is_maturing || annealing.done >= length - length / 8;
            if is_ripe && annealing.has_improved(routes) && annealing.credit >= routes.served {
                annealing.credit -= routes.served;
                annealing.record(routes, job.child, keys);
            }
        }
        let is_done = annealing.done >= length;
        if is_done {
            self.conclude(job);
        }
        is_done
    }

    pub(crate) fn iterations_under_way(&self) -> u32 {
        self.annealing.as_ref().map_or(0, |annealing| annealing.done)
    }

    pub(crate) fn abandon(&mut self) -> &mut Routes<'m> {
        self.annealing = None;
        &mut self.routes
    }

    /// Writes down what holds of a plan. With `random`, its other stations are inserted where they fit.
    pub(crate) fn record_plan(&mut self, plan: &[Entry], random: Option<Random>, slot: &mut [u16]) {
        let routes = self.abandon();
        routes.clear();
        let mut assembly = Assembly::new(routes);
        assembly.add_plan(plan);
        assembly.finish();
        let price = Price::first(&routes.instance);
        if let Some(random) = random {
            Education::new(random, Aim::Cost, price).complete(&mut self.routes, self.scratch.keys);
        }
        chromosome::record(&self.routes, slot, self.scratch.keys);
        chromosome::set_price(slot, price.per_unit());
    }

    #[inline(never)]
    pub(crate) fn write_plan(&mut self, chromosome: Chromosome, sink: &mut dyn FnMut(Entry)) {
        self.routes.with_spare_amounts(|routes, amounts| {
            plan::write(&routes.instance, chromosome, &mut self.scratch, amounts, sink)
        });
    }

    /// True if the job needs no education.
    fn begin(&mut self, job: &mut Job) -> bool {
        let (parentage, routes, scratch) = (&job.parentage, &mut self.routes, &mut self.scratch);
        let mut random = parentage.random(2 * job.index);
        routes.clear();
        self.focus.length = 0;
        if parentage.settings.method == Method::Paper {
            breeding::breed_as_published(parentage, job.index, routes, scratch, &mut random);
            chromosome::record(routes, job.child, scratch.keys);
            return true;
        }
        let parent = match parentage.generation.work {
            Work::Founding => {
                breeding::found(job.index, routes, scratch, &mut random);
                None
            }
            Work::Breeding if parentage.generation.is_maturing => {
                Some(breeding::carry_on(parentage, job.index, routes))
            }
            Work::Breeding => {
                Some(breeding::breed(parentage, job.index, routes, scratch, &mut self.focus, &mut random))
            }
            Work::Regions => Some(regions::load(parentage, job.index, routes, &mut self.focus)),
        };
        let aim = parent.map_or(Aim::Cost, |parent| choose_aim(parent, routes, &mut random));
        let price = parent.map_or(Price::first(&routes.instance), |parent| Price::new(parent.price()));
        let (length, (hot, cold)) =
            (parentage.generation.iterations_of(job.index), parentage.generation.temperatures);
        let hot = if parentage.generation.is_maturing {
            hot
        } else {
            hot << random.below(TUNING.child_doublings + 1)
        };
        let mut annealing = Annealing {
            education: Education::new(random, aim, price),
            done: 0,
            temperature: hot,
            cooling: divide(hot - cold, length.into()),
            recorded: Cost::MAX,
            credit: 0,
        };
        if parentage.generation.work == Work::Regions {
            chromosome::record(routes, job.child, scratch.keys);
            annealing.recorded = if parentage.generation.is_maturing { Cost::MAX } else { routes.cost };
        }
        annealing.education.complete(routes, scratch.keys);
        self.annealing = Some(annealing);
        if length == 0 {
            self.conclude(job);
        }
        length == 0
    }

    fn conclude(&mut self, job: &mut Job) {
        if let Some(mut annealing) = self.annealing.take() {
            if annealing.has_improved(&self.routes) {
                annealing.record(&self.routes, job.child, self.scratch.keys);
            }
            chromosome::set_price(job.child, annealing.education.price.per_unit());
        }
    }
}

impl Annealing {
    /// Only routes within every limit may leave an education.
    #[inline]
    fn has_improved(&self, routes: &Routes) -> bool {
        routes.excess == 0 && (routes.cost < self.recorded || self.education.serves_more)
    }

    fn record(&mut self, routes: &Routes, child: &mut [u16], keys: &mut [i64]) {
        chromosome::record(routes, child, keys);
        (self.recorded, self.education.serves_more) = (routes.cost, false);
    }
}

/// With stations unserved, it is not known whether the fleet is short or only tight, so each way is tried.
fn choose_aim(parent: Chromosome, routes: &Routes, random: &mut Random) -> Aim {
    match (parent.unserved().is_empty(), random.below(4)) {
        (true, _) => Aim::CostWithOverload,
        (false, 0) if routes.instance.rules.sums_decide => Aim::CostWithOverload,
        (false, 0 | 1) => Aim::Room,
        (false, _) => Aim::Cost,
    }
}
