//! Runs the core's generations on this machine's threads, against the clock if there is a time limit.

use std::sync::Mutex;
use std::time::Instant;

use tankroute_core::{self as core, Entry, Jobs, Shape, Solver, Worker};

use super::budget::{Options, Progress, Watch};
use super::memory::Vectors;
use crate::error::Result;
use crate::plan::{Method, SearchReport};
use crate::problem::Problem;
use crate::scale::Scaled;

/// A generation with fewer iterations is over before another thread has started.
const WORTH_SHARING: u64 = 600;
/// The weight of the newest generation in the estimate of the speed.
const NEWS: f64 = 0.3;
/// The share of the time after which a generation is broken off, if its length comes from a guess of the speed.
const LONGEST_GUESS: f64 = 0.4;

pub(super) fn search(
    problem: &Problem,
    (scaled, view): (&Scaled, core::Problem),
    start: Option<&[Entry]>,
    options: &Options,
    watch: &mut Watch,
) -> Result<(Vec<Entry>, SearchReport)> {
    let (threads, mut settings) = (options.threads(), options.settings());
    let follows_clock = options.time.is_some() && options.iterations.is_none();
    if let Some(left) = watch.time_left().filter(|_| follows_clock) {
        let guess = left.as_secs_f64() * likely_speed(problem, options.method) * f64::from(threads);
        settings = settings.with_iterations(guess as u64 + 1).with_breadth(threads);
    }
    if start.is_none() {
        settings = settings.with_archive();
    }
    let (shape, mut budget) = (Shape::of(&view, &settings), settings.iterations_for(&view));
    let mut memory = Vectors::new(shape.need());
    let mut more_memory: Vec<_> = (1..threads).map(|_| Vectors::new(shape.worker_need())).collect();
    let mut solver = Solver::new(view, settings, memory.lend())?;
    let mut others = more_memory
        .iter_mut()
        .map(|memory| solver.worker(memory.lend()))
        .collect::<std::result::Result<Vec<_>, _>>()?;
    start.into_iter().for_each(|plan| solver.start_from(plan));

    let (mut iterations, mut latest, mut speed) = (0, 0, None);
    let mut has_plan = start.is_some();
    loop {
        if has_plan {
            let best = solver.best();
            let (cost, unserved) = (scaled.units.real_cost(best.cost()), best.unserved().len());
            watch.note(&Progress { done: solver.iterations() as f64 / budget.max(1) as f64, cost, unserved });
        }
        // Founding counts no iterations, and so says nothing of the generation after it.
        let is_large = !(1..WORTH_SHARING).contains(&latest) || problem.places.len() as u64 >= WORTH_SHARING;
        let began = Instant::now();
        let helpers = if is_large { others.as_mut_slice() } else { &mut [] };
        let is_guessed = follows_clock && has_plan && speed.is_none();
        let longest = watch.time_left().filter(|_| is_guessed).map(|left| left.mul_f64(LONGEST_GUESS));
        let keep_going = || watch.keep_going() && longest.is_none_or(|longest| began.elapsed() < longest);
        if (has_plan && !watch.keep_going())
            || !solver.generation(|own, jobs| latest = share(jobs, own, helpers, &keep_going))
        {
            break;
        }
        (has_plan, iterations) = (true, iterations + latest);
        if let Some(left) = watch.time_left().filter(|_| follows_clock && latest > 0) {
            let newest = latest as f64 / began.elapsed().as_secs_f64();
            let speed = speed.insert(speed.map_or(newest, |older: f64| older + NEWS * (newest - older)));
            budget = solver.iterations() + (*speed * left.as_secs_f64()) as u64;
            solver.set_budget(budget);
        }
    }
    let mut entries = Vec::new();
    solver.write_plan(|entry| entries.push(entry));
    if let Some(start) = start {
        entries = [start, &entries].concat();
        let length = solver.revise_plan(&mut entries, start.len())?;
        entries.truncate(length);
    }
    Ok((entries, watch.report(options, settings.population_for(&view), iterations)))
}

/// Returns the iterations done.
fn share<'m>(
    jobs: Jobs,
    own: &mut Worker<'m>,
    others: &mut [Worker<'m>],
    keep_going: &(impl Fn() -> bool + Sync),
) -> u64 {
    let helpers = jobs.len().saturating_sub(1);
    let jobs = Mutex::new(jobs);
    let work = |worker: &mut Worker| {
        let next = || jobs.lock().ok()?.next();
        std::iter::from_fn(next).map(|job| u64::from(worker.run(job, keep_going))).sum::<u64>()
    };
    std::thread::scope(|scope| {
        // A thread that cannot be started only leaves more jobs for the others.
        let spawn = |worker| std::thread::Builder::new().spawn_scoped(scope, || work(worker)).ok();
        let threads: Vec<_> = others.iter_mut().take(helpers).filter_map(spawn).collect();
        let own = work(own);
        own + threads
            .into_iter()
            .map(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .sum::<u64>()
    })
}

/// Iterations a second on one thread, roughly. It sizes the population; the clock corrects the rest.
fn likely_speed(problem: &Problem, method: Method) -> f64 {
    let is_intricate =
        |truck: &crate::problem::Truck| !truck.metered || truck.shift.is_some() || truck.max_trips > 1;
    // The distances of a large problem do not stay in the cache.
    let slowing = (400.0 / problem.places.len() as f64).powf(0.7).min(1.0);
    match method {
        Method::Paper => 1e7 / problem.places.len() as f64,
        _ if problem.trucks.iter().any(|truck| truck.max_trips > 1 && truck.compartments.len() > 1) => {
            // A large day is slower, and the clock cannot take back an archive that there is no time for.
            6e4 * (400.0 / problem.places.len() as f64).sqrt().min(1.0)
        }
        _ if problem.trucks.iter().any(is_intricate) => 1.5e5 * slowing,
        _ if problem.trucks.len() > 1 || problem.products.len() > 1 => 3e5 * slowing,
        _ => 7e5 * slowing,
    }
}
