//! The generation loop.

use super::job::{Job, Parentage};
use super::population::{Population, Slots};
use super::regions;
use super::schedule::{Generation, Schedule, Work};
use super::worker::Worker;
use crate::model::{Entry, Feature, Loan, Problem, Terms, Travel};
use crate::search::Mechanism;
use crate::search::chromosome::Chromosome;
use crate::search::instance::Instance;
use crate::search::keeping::{self, Merger};
use crate::search::memory::{Memory, Shape};
use crate::search::partition;
use crate::search::tuning::TUNING;
use crate::support::random::Random;
use crate::support::slices::{Access, take};
use crate::{Error, MAX_POPULATION, Method, Settings};

/// A search, in the caller's memory and at the caller's pace. It has a valid best plan at every moment.
pub struct Solver<'m> {
    settings: Settings,
    schedule: Schedule,
    population: Population<'m>,
    /// The region of each route's middle stop.
    regions_of: &'m mut [u16],
    archives: &'m mut [u16],
    worker: Worker<'m>,
    /// The generation under way, and how many of its jobs are done.
    current: Option<(Generation, usize)>,
}

// The paper's Algorithm 1. Each generation passes through these three, in this order.
impl<'m> Solver<'m> {
    /// Evaluates the population, and chooses the parents. Returns `None` once the budget is spent.
    fn select(&mut self) -> Option<Generation> {
        let (instance, population) = (&self.worker.solution.instance, &mut self.population);
        let generation = self.schedule.next(instance, &self.settings, population)?;
        let mut random = Random::new(self.settings.seed, u64::from(generation.number) << 32);
        if generation.work != Work::Construct && !generation.work.revises() {
            population.resize(generation.population, instance);
        }
        if generation.is_by_regions() {
            let (parent, scratch) = (population.member(0), &mut self.worker.scratch);
            regions::cut(instance, parent, generation.jobs, self.regions_of, scratch, &mut random);
        } else if generation.work == Work::Breed {
            population
                .evaluate(instance, if self.settings.is_as_published() { 0 } else { TUNING.fitness_floor });
            population.fill_mating_pool();
            population.draw_pairs(&mut random);
        } else {
            population.give_each_a_child();
        }
        population.erase_children(generation.jobs.max(population.size));
        Some(generation)
    }

    /// A job for each child: crossover and mutation in `breeding`, and then education in `stages`.
    fn reproduce(&mut self, generation: Generation, done: usize) -> (&mut Worker<'m>, Jobs<'_>) {
        let Population { members, children, best, mating_pool, layout, size, .. } = &mut self.population;
        let archive_length = partition::archive_length(&self.worker.solution.instance.shape);
        let worth = self.worker.solution.instance.worth;
        let (parents, own) = lend(members, generation.carries_on(), done * layout.length as usize);
        let (archives, own_archives) =
            lend(self.archives, generation.writes_archives(), done * archive_length);
        let parentage = Parentage {
            settings: self.settings,
            generation,
            worth,
            parents: Slots { genes: parents, layout: *layout },
            best: Chromosome { slot: best, layout: *layout },
            mating_pool: mating_pool.span(0, *size),
            regions_of: self.regions_of,
            archives,
        };
        let children = children.get_mut(done * layout.length as usize..).unwrap_or_default();
        (
            &mut self.worker,
            Jobs { parentage, next: done, children, own, archives: own_archives, archive_length },
        )
    }

    /// Keeps the best plan, and makes the next population of the children.
    fn replace(&mut self, generation: Generation) {
        let (instance, population) = (&self.worker.solution.instance, &mut self.population);
        for child in (0..generation.jobs).filter(|_| !generation.is_by_regions()) {
            population.remember_if_best(child, instance, generation.work);
        }
        match generation.work {
            _ if generation.is_by_regions() => regions::join(instance, population, generation.jobs),
            Work::Construct => {
                population.adopt_children(generation.jobs);
                self.schedule.left_out = population.best().left_out(instance);
                if instance.problem.uses(Feature::MixedFleet)
                    && !instance.problem.uses(Feature::OnTheRoad)
                    && self.settings.uses(Mechanism::LastResort)
                {
                    let (bar, stops) = super::hiring::last_resort(instance, population.best()).unzip();
                    (self.schedule.last_resort, self.schedule.left_out) =
                        (bar, self.schedule.left_out + stops.unwrap_or(0));
                }
                self.measure_worth();
            }
            Work::Anneal if generation.is_last => population.settle_on_children(instance),
            Work::Anneal if self.settings.uses(Mechanism::Restarts) => population.keep_best_service(instance),
            Work::Draft | Work::Survey | Work::Anneal | Work::Serve | Work::Restore => {}
            Work::Breed if self.settings.is_as_published() => population.replace_by_children(instance),
            Work::Partition | Work::Breed => population.keep_best_survivors(instance, generation.jobs),
        }
        self.schedule.advance(generation);
        self.current = None;
    }
}

/// Slots for all jobs to read or, if they `are_owned`, for one job each to change, from the first that is not done.
fn lend(slots: &mut [u16], are_owned: bool, done: usize) -> (&[u16], &mut [u16]) {
    if are_owned { (&[], slots.get_mut(done..).unwrap_or_default()) } else { (slots, &mut []) }
}

impl<'m> Solver<'m> {
    /// Surveys the problem. Until the first step, the best plan serves no one.
    #[inline(never)]
    pub fn new(problem: Problem<'m>, settings: Settings, mut memory: Memory<'m>) -> Result<Self, Error> {
        if !problem.has_sound_bans() {
            return Err(Error::Barred);
        }
        if settings.method == Method::Paper && !Feature::AsPublished.is_built() {
            return Err(Error::LeftOut(Feature::AsPublished));
        }
        let shape = Shape::of(&problem, &settings);
        if !(1..=MAX_POPULATION).contains(&shape.population) {
            return Err(Error::Population);
        }
        memory.require(shape.need())?;
        let (population, regions_of, archives) = individuals(&shape, &mut memory);
        archives.fill(0);
        let instance = Instance::new(problem, shape, &mut memory);
        Self::assemble(instance, settings, (population, regions_of, archives), memory)
    }

    /// Apart from `new`, so that the survey and the worker, which is large, are not on the stack at once.
    #[inline(never)]
    fn assemble(
        instance: Instance<'m>,
        settings: Settings,
        (population, regions_of, archives): (Population<'m>, &'m mut [u16], &'m mut [u16]),
        memory: Memory<'m>,
    ) -> Result<Self, Error> {
        let mut solver = Self {
            settings,
            schedule: Schedule::new(settings.iterations_for(&instance.problem)),
            population,
            regions_of,
            archives,
            worker: Worker::new(instance, memory),
            current: None,
        };
        solver.worker.record_plan(&[], false, settings, solver.population.best);
        Ok(solver)
    }

    /// Starts afresh from an earlier plan, mended where it no longer holds. Only its trucks and stops
    /// are read. Without a budget, a plan that holds is left as it is.
    pub fn start_from(&mut self, plan: &[Entry]) {
        let (settings, layout, best) = (self.settings, self.population.layout, &mut *self.population.best);
        let mut is_kept = self.schedule.budget == 0;
        if is_kept {
            self.worker.record_plan(plan, false, settings, best);
            let is_listed = |&order: &u16| {
                let parts = self.worker.solution.instance.problem.parts(order);
                plan.iter()
                    .any(|entry| matches!(entry, Entry::Unserved { station, .. } if parts.contains(*station)))
            };
            is_kept = Chromosome { slot: best, layout }.unserved().iter().all(is_listed);
        }
        if !is_kept {
            self.worker.record_plan(plan, true, settings, best);
        }
        self.population.restart_from_best();
        self.measure_worth();
        if self.worker.solution.instance.is_revision() {
            self.worker.record_plan(
                plan,
                false,
                settings,
                self.population.members.span_mut(0, layout.length as usize),
            );
        }
        self.schedule.restart_warm();
        self.current = None;
    }

    /// Does at most so many iterations, and no more work than those usually take. False once the budget is spent.
    /// How the budget is cut into steps does not change the plan.
    pub fn step(&mut self, iterations: u32) -> bool {
        let Some((generation, done)) = self.current_generation() else { return false };
        let (worker, mut jobs) = self.reproduce(generation, done);
        let is_done = jobs.next().is_none_or(|mut job| worker.advance(&mut job, iterations));
        if is_done && !generation.is_by_regions() {
            self.population.remember_if_best(done, &self.worker.solution.instance, generation.work);
        }
        self.current = Some((generation, done + usize::from(is_done)));
        if is_done && done + 1 >= generation.jobs {
            self.replace(generation);
        }
        true
    }

    /// Hands a whole generation's jobs to `run`, which may share them between this solver's worker
    /// and [others](Self::worker). False once the budget is spent.
    pub fn generation(&mut self, run: impl FnOnce(&mut Worker<'m>, Jobs<'_>)) -> bool {
        let Some((generation, done)) = self.current_generation() else { return false };
        let (worker, jobs) = self.reproduce(generation, done);
        run(worker, jobs);
        self.replace(generation);
        true
    }

    /// A further worker, for another thread, in memory for [`Shape::worker_need`].
    pub fn worker(&self, memory: Memory<'m>) -> Result<Worker<'m>, Error> {
        let instance = self.worker.solution.instance;
        memory.require(instance.shape.worker_need())?;
        Ok(Worker::new(instance, memory))
    }

    /// Changes the budget from the next generation on. A caller with a clock keeps it at what it
    /// expects to have done by its deadline.
    pub fn set_budget(&mut self, iterations: u64) {
        self.schedule.budget = iterations;
    }

    /// The iterations done so far.
    pub fn iterations(&self) -> u64 {
        let finished = |(generation, done): (Generation, usize)| {
            (0..done).map(|job| u64::from(generation.iterations_of(job))).sum()
        };
        self.schedule.spent + self.current.map_or(0, finished) + u64::from(self.worker.iterations_under_way())
    }

    /// Whether the first plans are made, or one was given. A search that ends before that may serve no one.
    pub fn has_plan(&self) -> bool {
        self.schedule.has_plan()
    }

    /// The best routes so far.
    pub fn best(&self) -> Chromosome<'_> {
        self.population.best()
    }

    /// The individuals that are alive, but for any that an annealing has left outside the rules for now.
    pub fn population(&self) -> impl Iterator<Item = Chromosome<'_>> {
        (0..self.population.size).map(|index| self.population.member(index)).filter(|it| it.is_feasible())
    }

    /// Works out the load plan and the timetable of the best routes, and hands them over entry by entry.
    /// Where it costs the same, a truck's trips are put in the order that makes its day shortest, and a
    /// smaller truck is taken, unless the search [started from](Self::start_from) a plan.
    pub fn write_plan(&mut self, mut sink: impl FnMut(Entry)) {
        self.population.best().reserve_lifts(&mut self.worker.solution);
        self.worker.write_plan(self.population.best(), !self.schedule.is_warm, &mut sink);
    }

    /// Writes the best plan over the first `length` entries of `plan`, which the search has [started
    /// from](Self::start_from), and returns its length. A truck that keeps its stops also keeps its times and its load, if
    /// those still hold. If the new plan is longer than `plan`, that is [`Error::Size`], and the old one is lost.
    pub fn revise_plan(&mut self, plan: &mut [Entry], length: usize) -> Result<usize, Error> {
        self.population.best().reserve_lifts(&mut self.worker.solution);
        let kept =
            keeping::set_kept_routes_aside(&mut self.worker.solution, self.population.best(), plan, length);
        let mut merger = Merger { plan, kept, length: Some(0), is_skipping: false };
        self.worker
            .write_plan(self.population.best(), !self.schedule.is_warm, &mut |entry| merger.push(entry));
        merger.length.ok_or(Error::Size)
    }

    /// The same as `write_plan` for one of the [`population`](Self::population).
    pub fn write_individual(&mut self, index: usize, mut sink: impl FnMut(Entry)) -> Result<(), Error> {
        let members = (0..self.population.size).map(|index| self.population.member(index));
        let individual = members.filter(|it| it.is_feasible()).nth(index).ok_or(Error::Population)?;
        individual.reserve_lifts(&mut self.worker.solution);
        self.worker.write_plan(individual, false, &mut sink);
        Ok(())
    }

    /// Places the separators in a tour of some individual's stations, so that every rule holds.
    /// A generation under way starts again.
    pub fn split(&mut self, tour: &[u16]) -> Result<Chromosome<'_>, Error> {
        let (instance, is_seen) = (self.worker.solution.instance, &mut *self.worker.scratch.indices);
        is_seen.fill(0);
        let mut is_new = |station: u16| {
            is_seen.get_mut(usize::from(station)).is_some_and(|it| core::mem::replace(it, 1) == 0)
        };
        if tour.len() != instance.orders.len()
            || !tour.iter().all(|&it| instance.seeks(it) && instance.order_of(it) == it && is_new(it))
        {
            return Err(Error::Genes);
        }
        self.current = None;
        self.worker.record_tour(tour, self.settings, self.population.child_slot(0));
        Ok(self.population.child(0))
    }

    fn measure_worth(&mut self) {
        let (instance, first) = (&mut self.worker.solution.instance, self.population.best());
        if instance.has_values() {
            instance.measure_worth(first.cost(), first.genes());
        }
    }

    fn current_generation(&mut self) -> Option<(Generation, usize)> {
        self.current = self.current.or_else(|| Some((self.select()?, 0)));
        self.current
    }
}

/// A search between two steps, which borrows nothing. It lets one owner hold the problem, the memory and the search.
pub struct Suspended {
    solver: Solver<'static>,
    /// Of the orders that are searched for, and of the classes.
    counts: (usize, usize),
}

impl Suspended {
    /// The same search. The `loan` and the `memory` must be what it had, with nothing in them changed; otherwise its plan
    /// means nothing.
    pub fn resume<'m>(&mut self, loan: Loan<'m>, memory: Memory<'m>) -> Solver<'m> {
        self.solver.move_to(loan, self.counts, memory)
    }
}

impl Solver<'_> {
    /// Gives the problem and the memory back. This solver is of no more use, and [`Suspended::resume`] gives the next.
    pub fn suspend(&mut self) -> Suspended {
        static TERMS: Terms = Terms::new();
        let instance = &self.worker.solution.instance;
        let counts = (instance.orders.len(), instance.fleet.classes.len());
        let memory = Memory::new(&mut [], &mut [], &mut [], &mut [], &mut []);
        Suspended {
            solver: self.move_to((&[], &[], Travel::matrices(&[], &[]), &TERMS, &[]), counts, memory),
            counts,
        }
    }

    #[inline(never)]
    fn move_to<'n>(&mut self, loan: Loan<'n>, counts: (usize, usize), mut memory: Memory<'n>) -> Solver<'n> {
        let old = &self.worker.solution.instance;
        let (mut population, regions_of, archives) = individuals(&old.shape, &mut memory);
        population.size = self.population.size;
        let worker = Worker::in_memory(old.moved_to(loan, counts, &mut memory), memory);
        let Self { settings, schedule, current, .. } = *self;
        let mut solver = Solver { settings, schedule, population, regions_of, archives, worker, current };
        solver.worker.go_on_from(&mut self.worker);
        solver
    }
}

/// The memory of the population, of the regions and of the archives.
fn individuals<'m>(shape: &Shape, memory: &mut Memory<'m>) -> (Population<'m>, &'m mut [u16], &'m mut [u16]) {
    let population = Population::new(shape, memory);
    let regions_of = take(&mut memory.indices, shape.regions_length());
    (population, regions_of, take(&mut memory.indices, shape.archives * partition::archive_length(shape)))
}

/// The jobs of one generation. They do not depend on one another.
pub struct Jobs<'a> {
    parentage: Parentage<'a>,
    next: usize,
    children: &'a mut [u16],
    own: &'a mut [u16],
    archives: &'a mut [u16],
    archive_length: usize,
}

impl<'a> Iterator for Jobs<'a> {
    type Item = Job<'a>;

    fn next(&mut self) -> Option<Job<'a>> {
        let index = (self.next < self.parentage.generation.jobs).then_some(self.next)?;
        self.next += 1;
        let length = self.parentage.parents.layout.length as usize;
        let next = |slots: &mut &'a mut [u16], length: usize| take(slots, length.min(slots.len()));
        Some(Job {
            parentage: self.parentage,
            index,
            child: next(&mut self.children, length),
            own: next(&mut self.own, length),
            archive: next(&mut self.archives, self.archive_length),
        })
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let left = self.parentage.generation.jobs.saturating_sub(self.next);
        (left, Some(left))
    }
}

impl ExactSizeIterator for Jobs<'_> {}
