//! The generation loop.

use super::job::{Job, Parentage};
use super::population::{Population, Slots};
use super::regions;
use super::schedule::{Generation, Schedule, Work};
use super::worker::Worker;
use crate::chromosome::Chromosome;
use crate::instance::Instance;
use crate::memory::{Memory, Shape};
use crate::model::Entry;
use crate::model::Problem;
use crate::random::Random;
use crate::slices::{Access, take};
use crate::tuning::TUNING;
use crate::{Error, MAX_POPULATION, Method, Settings};

/// A search, in the caller's memory and at the caller's pace. It has a valid best plan at every moment.
pub struct Solver<'m> {
    settings: Settings,
    schedule: Schedule,
    population: Population<'m>,
    /// The region of each route's middle stop, and of each unserved station.
    regions_of: &'m mut [u16],
    archives: &'m mut [u16],
    worker: Worker<'m>,
    /// The generation under way, and how many of its jobs are done.
    current: Option<(Generation, usize)>,
    /// Whether it started from an earlier plan, which is not to change without a reason.
    is_warm: bool,
}

// The paper's Algorithm 1. Each generation passes through these three, in this order.
impl<'m> Solver<'m> {
    /// Evaluates the population, and chooses the parents.
    fn select(&mut self) -> Option<Generation> {
        let (instance, population) = (self.worker.routes.instance, &mut self.population);
        let size = self.schedule.population(&instance, &self.settings);
        population.shrink_to(size, &instance.problem, self.schedule.was_racing());
        let routes = Chromosome(population.best).routes().count();
        let generation = self.schedule.next(&instance, &self.settings, population.size, routes)?;
        let mut random = Random::new(self.settings.seed, u64::from(generation.number) << 32);
        if generation.work == Work::Regions {
            let (parent, scratch) = (population.member(0), &mut self.worker.scratch);
            regions::cut(&instance, parent, generation.jobs, self.regions_of, scratch, &mut random);
        } else if generation.work == Work::Partitioning {
            population.give_each_a_child();
        } else if generation.work == Work::Breeding && !generation.is_maturing {
            population.evaluate(if self.settings.method == Method::Paper { 0 } else { TUNING.fitness_floor });
            population.fill_mating_pool();
            population.draw_pairs(&mut random);
        }
        population.erase_children(generation.jobs.max(population.size));
        Some(generation)
    }

    /// A job for each child: crossover and mutation in `breeding`, and then education in `course`.
    fn reproduce(&mut self, generation: Generation, done: usize) -> (&mut Worker<'m>, Jobs<'_>) {
        let Population { members, children, mating_pool, slot_length, size, .. } = &mut self.population;
        let (parents, mating_pool) =
            (Slots { genes: members, length: *slot_length }, mating_pool.span(0, *size));
        let length = self.worker.routes.instance.shape.archive_length();
        let (read, written): (&[u16], &mut [u16]) = match generation.keeps_trips {
            true => (&[], self.archives.get_mut(done * length..).unwrap_or_default()),
            false => (self.archives, &mut []),
        };
        let parentage = Parentage {
            archives: Slots { genes: read, length },
            settings: self.settings,
            generation,
            parents,
            mating_pool,
            regions_of: self.regions_of,
        };
        let slots = children.get_mut(done * *slot_length..).unwrap_or_default();
        (&mut self.worker, Jobs { parentage, next: done, slots, archives: written })
    }

    /// Keeps the best plan, and makes the next population of the children.
    fn replace(&mut self, generation: Generation) {
        let (instance, population) = (&self.worker.routes.instance, &mut self.population);
        let problem = &instance.problem;
        for child in (0..generation.jobs).filter(|_| generation.work != Work::Regions) {
            population.remember_if_best(child, problem);
        }
        match generation.work {
            Work::Founding => population.adopt_children(generation.jobs),
            Work::Drafting => population.spread_children(generation.jobs),
            Work::Regions => regions::join(problem, population, generation.jobs, &mut self.worker.scratch),
            _ if self.settings.method == Method::Paper => population.replace_by_children(problem),
            _ if generation.is_maturing => population.carry_on(problem, generation),
            _ => population.keep_best_survivors(problem, generation.jobs),
        }
        self.schedule.advance(generation, instance, Chromosome(population.best));
        if self.settings.method == Method::Mga
            && self.schedule.weigh_urgencies(instance, Chromosome(population.best))
        {
            population.spread_best(population.size);
        }
        self.current = None;
    }
}

impl<'m> Solver<'m> {
    /// Surveys the problem. Until the first step, the best plan serves no one.
    #[inline(never)]
    pub fn new(problem: Problem<'m>, settings: Settings, mut memory: Memory<'m>) -> Result<Self, Error> {
        if !problem.has_sound_bans() {
            return Err(Error::Barred);
        }
        let shape = Shape::of(&problem, &settings);
        if !(1..=MAX_POPULATION).contains(&shape.population) {
            return Err(Error::Population);
        }
        memory.require(shape.need())?;
        let population = Population::new(&shape, &mut memory);
        let regions_of = take(&mut memory.indices, shape.regions_length());
        let archives = take(&mut memory.indices, shape.archives * shape.archive_length());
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
            schedule: Schedule::new(&instance, &settings),
            population,
            regions_of,
            archives,
            worker: Worker::new(instance, memory),
            current: None,
            is_warm: false,
        };
        solver.worker.record_plan(&[], false, 0, solver.population.best);
        Ok(solver)
    }

    /// Starts afresh from an earlier plan, mended where it no longer holds. Only its trucks and stops
    /// are read. Without a budget, a plan that holds is left as it is.
    pub fn start_from(&mut self, plan: &[Entry]) {
        let size = self.worker.routes.instance.shape.population;
        let (seed, best) = (self.settings.seed, &mut *self.population.best);
        let mut is_kept = self.schedule.budget == 0;
        if is_kept {
            self.worker.record_plan(plan, false, seed, best);
            let is_listed = |&it: &u16| {
                plan.iter().any(|entry| matches!(*entry, Entry::Unserved { station, .. } if station == it))
            };
            is_kept = Chromosome(best).unserved().iter().all(is_listed);
        }
        if !is_kept {
            self.worker.record_plan(plan, true, seed, best);
        }
        self.population.spread_best(size);
        self.schedule.restart_warm();
        (self.current, self.is_warm) = (None, true);
    }

    /// Does at most so many iterations, and no more work than those usually take. False once the budget is spent.
    /// How the budget is cut into steps does not change the plan.
    pub fn step(&mut self, iterations: u32) -> bool {
        let Some((generation, done)) = self.current_generation() else { return false };
        let (worker, mut jobs) = self.reproduce(generation, done);
        let is_done = jobs.next().is_none_or(|mut job| worker.advance(&mut job, iterations));
        if generation.work != Work::Regions {
            self.population.remember_if_best(done, &self.worker.routes.instance.problem);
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
        let instance = self.worker.routes.instance;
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

    /// The best routes so far.
    pub fn best(&self) -> Chromosome<'_> {
        Chromosome(self.population.best)
    }

    /// The individuals that are alive.
    pub fn population(&self) -> impl Iterator<Item = Chromosome<'_>> {
        (0..self.population.size).map(|index| self.population.member(index))
    }

    /// Works out the load plan and the timetable of the best routes, and hands them over entry by entry.
    /// Where it costs the same, a truck's trips are put in the order that makes its day shortest, and a
    /// smaller truck is taken, unless the search [started from](Self::start_from) a plan.
    pub fn write_plan(&mut self, mut sink: impl FnMut(Entry)) {
        self.worker.write_plan(Chromosome(self.population.best), !self.is_warm, &mut sink);
    }

    /// The same for one of the [`population`](Self::population).
    pub fn write_individual(&mut self, index: usize, mut sink: impl FnMut(Entry)) -> Result<(), Error> {
        let individual =
            (index < self.population.size).then(|| self.population.member(index)).ok_or(Error::Population)?;
        self.worker.write_plan(individual, false, &mut sink);
        Ok(())
    }

    /// Places the separators in a tour of some individual's stations, so that every rule holds.
    /// A generation under way starts again.
    pub fn split(&mut self, tour: &[u16]) -> Result<Chromosome<'_>, Error> {
        let (instance, is_seen) = (self.worker.routes.instance, &mut *self.worker.scratch.indices);
        is_seen.fill(0);
        let mut is_new = |station: u16| {
            is_seen.get_mut(usize::from(station)).is_some_and(|it| core::mem::replace(it, 1) == 0)
        };
        if tour.len() != instance.stations.len() || !tour.iter().all(|&it| instance.seeks(it) && is_new(it)) {
            return Err(Error::Genes);
        }
        self.current = None;
        self.worker.record_tour(tour, self.population.child_slot(0));
        Ok(self.population.child(0))
    }

    fn current_generation(&mut self) -> Option<(Generation, usize)> {
        self.current.or_else(|| Some((self.select()?, 0)))
    }
}

/// The jobs of one generation. They do not depend on one another.
pub struct Jobs<'a> {
    parentage: Parentage<'a>,
    next: usize,
    slots: &'a mut [u16],
    archives: &'a mut [u16],
}

impl<'a> Iterator for Jobs<'a> {
    type Item = Job<'a>;

    fn next(&mut self) -> Option<Job<'a>> {
        let index = (self.next < self.parentage.generation.jobs).then_some(self.next)?;
        self.next += 1;
        let archive_length = self.parentage.archives.length.min(self.archives.len());
        Some(Job {
            archive: take(&mut self.archives, archive_length),
            parentage: self.parentage,
            index,
            child: take(&mut self.slots, self.parentage.parents.length),
        })
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let left = self.parentage.generation.jobs.saturating_sub(self.next);
        (left, Some(left))
    }
}

impl ExactSizeIterator for Jobs<'_> {}
