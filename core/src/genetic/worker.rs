//! One job from start to end: a child is bred, educated, and written down at its best.

use super::assembly::Assembly;
use super::chromosome::{self, Chromosome};
use super::population::Slots;
use super::schedule::{Generation, TEMPERATURE_BITS, Work};
use super::{breeding, regions};
use crate::education::{Aim, Education, Price};
use crate::memory::Memory;
use crate::model::Cost;
use crate::plan::{self, Entry};
use crate::random::Dice;
use crate::routes::Routes;
use crate::survey::Survey;
use crate::table::{Table, divide, take};
use crate::tuning::TUNING;
use crate::{Method, Settings};

/// Iterations between two questions to the caller of [`Worker::run`].
const SLICE: u32 = 64;
/// Writing down so many stations takes about a tenth of an iteration.
const STATIONS_RECORDED_PER_ITERATION: usize = 24;

/// Memory that holds nothing between two iterations.
pub(crate) struct Scratch<'m> {
    /// Five for each place.
    pub indices: &'m mut [u16],
    /// One for each place, and no fewer than there are trips.
    pub keys: &'m mut [i64],
}

/// What the jobs of a generation share.
#[derive(Clone, Copy)]
pub(crate) struct Brood<'a> {
    pub settings: Settings,
    pub generation: Generation,
    pub parents: Slots<'a>,
    pub mating_pool: &'a [u16],
    pub partition: &'a [u16],
}

impl Brood<'_> {
    /// Every job, and every couple, has a random stream of its own, whichever thread takes it.
    pub fn dice(&self, stream: usize) -> Dice {
        Dice::new(self.settings.seed, u64::from(self.generation.number) << 32 | (stream as u64 + 1))
    }
}

/// The making of one individual.
pub struct Job<'a> {
    pub(crate) brood: Brood<'a>,
    pub(crate) index: usize,
    pub(crate) child: &'a mut [u16],
}

/// The stations around which an education ruins.
pub(crate) struct Focus<'m> {
    stations: &'m mut [u16],
    length: usize,
}

impl Focus<'_> {
    pub fn add(&mut self, station: u16) {
        self.stations.put(self.length, station);
        self.length += 1;
    }
}

/// An education under way.
struct Course {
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
    course: Option<Course>,
}

impl<'m> Worker<'m> {
    pub(crate) fn new(survey: Survey<'m>, mut memory: Memory<'m>) -> Self {
        let (shape, places) = (survey.shape, survey.shape.stations + 1);
        let scratch = Scratch {
            indices: take(&mut memory.indices, 5 * places),
            keys: take(&mut memory.keys, shape.keys_length()),
        };
        let focus = Focus { stations: take(&mut memory.indices, places), length: 0 };
        Self { routes: Routes::new(survey, &mut memory), scratch, focus, course: None }
    }

    /// Does a job of this worker's solver, and returns the iterations done. Once `keep_going` says no,
    /// it ends as soon as it can without losing what has been found.
    pub fn run(&mut self, mut job: Job<'_>, keep_going: impl Fn() -> bool) -> u32 {
        let generation = job.brood.generation;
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
        let length = job.brood.generation.iterations_of(job.index);
        let Some(course) = &mut self.course else { return self.begin(job) };
        let (routes, keys) = (&mut self.routes, &mut *self.scratch.keys);
        let focus = if self.focus.length > 0 {
            self.focus.stations.span(0, self.focus.length)
        } else {
            routes.survey.stations
        };
        for _ in 0..iterations.min(length.saturating_sub(course.done)) {
            course.education.iterate(routes, keys, focus, course.temperature >> TEMPERATURE_BITS);
            course.temperature -= course.cooling;
            course.done += 1;
            course.credit = course.credit.saturating_add(STATIONS_RECORDED_PER_ITERATION);
            // While it is hot, the best of a whole education is mostly its start, and nothing would move.
            let is_ripe = !job.brood.generation.is_maturing || course.done >= length - length / 8;
            if is_ripe && course.has_improved(routes) && course.credit >= routes.served {
                course.credit -= routes.served;
                course.record(routes, job.child, keys);
            }
        }
        let is_done = course.done >= length;
        if is_done {
            self.conclude(job);
        }
        is_done
    }

    pub(crate) fn iterations_under_way(&self) -> u32 {
        self.course.as_ref().map_or(0, |course| course.done)
    }

    pub(crate) fn abandon(&mut self) -> &mut Routes<'m> {
        self.course = None;
        &mut self.routes
    }

    /// Writes down what holds of a plan. With `dice`, its other stations are inserted where they fit.
    pub(crate) fn record_plan(&mut self, plan: &[Entry], dice: Option<Dice>, slot: &mut [u16]) {
        let routes = self.abandon();
        routes.clear();
        let mut assembly = Assembly::new(routes);
        assembly.add_plan(plan);
        assembly.finish();
        let price = Price::first(&routes.survey);
        if let Some(dice) = dice {
            Education::new(dice, Aim::Cost, price).complete(&mut self.routes, self.scratch.keys);
        }
        chromosome::record(&self.routes, slot, self.scratch.keys);
        chromosome::set_price(slot, price.per_unit());
    }

    #[inline(never)]
    pub(crate) fn write_plan(&mut self, chromosome: Chromosome, sink: &mut dyn FnMut(Entry)) {
        self.routes.with_spare_amounts(|routes, amounts| {
            plan::write(&routes.survey, chromosome, &mut self.scratch, amounts, sink)
        });
    }

    /// True if the job needs no education.
    fn begin(&mut self, job: &mut Job) -> bool {
        let (brood, routes, scratch) = (&job.brood, &mut self.routes, &mut self.scratch);
        let mut dice = brood.dice(2 * job.index);
        routes.clear();
        self.focus.length = 0;
        if brood.settings.method == Method::Paper {
            breeding::breed_as_published(brood, job.index, routes, scratch, &mut dice);
            chromosome::record(routes, job.child, scratch.keys);
            return true;
        }
        let parent = match brood.generation.work {
            Work::Founding => {
                breeding::found(job.index, routes, scratch, &mut dice);
                None
            }
            Work::Breeding if brood.generation.is_maturing => {
                Some(breeding::carry_on(brood, job.index, routes))
            }
            Work::Breeding => {
                Some(breeding::breed(brood, job.index, routes, scratch, &mut self.focus, &mut dice))
            }
            Work::Regions => Some(regions::load(brood, job.index, routes, &mut self.focus)),
        };
        let aim = parent.map_or(Aim::Cost, |parent| choose_aim(parent, routes, &mut dice));
        let price = parent.map_or(Price::first(&routes.survey), |parent| Price::new(parent.price()));
        let (length, (hot, cold)) =
            (brood.generation.iterations_of(job.index), brood.generation.temperatures);
        let hot =
            if brood.generation.is_maturing { hot } else { hot << dice.below(TUNING.child_doublings + 1) };
        let mut course = Course {
            education: Education::new(dice, aim, price),
            done: 0,
            temperature: hot,
            cooling: divide(hot - cold, length.into()),
            recorded: Cost::MAX,
            credit: 0,
        };
        if brood.generation.work == Work::Regions {
            chromosome::record(routes, job.child, scratch.keys);
            course.recorded = if brood.generation.is_maturing { Cost::MAX } else { routes.cost };
        }
        course.education.complete(routes, scratch.keys);
        self.course = Some(course);
        if length == 0 {
            self.conclude(job);
        }
        length == 0
    }

    fn conclude(&mut self, job: &mut Job) {
        if let Some(mut course) = self.course.take() {
            if course.has_improved(&self.routes) {
                course.record(&self.routes, job.child, self.scratch.keys);
            }
            chromosome::set_price(job.child, course.education.price.per_unit());
        }
    }
}

impl Course {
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
fn choose_aim(parent: Chromosome, routes: &Routes, dice: &mut Dice) -> Aim {
    match (parent.unserved().is_empty(), dice.below(4)) {
        (true, _) => Aim::CostWithOverload,
        (false, 0) if routes.survey.rules.sums_decide => Aim::CostWithOverload,
        (false, 0 | 1) => Aim::Room,
        (false, _) => Aim::Cost,
    }
}
