//! Every individual that the search keeps passes the verifier at the cost that it has cached, and the
//! best never gets worse. Memory of exactly the stated size is enough, and less is an error. How the
//! work is cut into steps, or shared between workers, does not change the plan. Jobs may be broken off.

use std::cell::Cell;

use arbitrary::{Result, Unstructured};
use tankroute_core::{Cost, Entry, Error, Method, Settings, Shape, Solver};

use super::day::{Day, Urgency, Vectors, best_plan, once_in};

pub fn check(input: &mut Unstructured) -> Result<()> {
    let method = if once_in(6, input)? { Method::Paper } else { Method::Mga };
    let (seed, population) = (input.arbitrary::<u8>()?.into(), *input.choose(&[1, 2, 2, 3, 4, 5, 6])?);
    // A tiny day is searched through in a few iterations; a long search reaches the later phases.
    let most = if method == Method::Mga && once_in(16, input)? { 600 } else { 40 };
    let iterations = input.int_in_range(0..=most)?;
    let settings = Settings::new()
        .with_method(method)
        .with_seed(seed)
        .with_population(population)
        .with_iterations(iterations)
        .with_breadth(1 + u16::from(once_in(8, input)?))
        .with_archive();
    let step = input.int_in_range(most / 8..=most)? as u32;
    let (short_slice, has_twin) = (input.int_in_range(0..=4)?, once_in(4, input)?);
    let day = Day::with_every_rule(input)?;

    let need = Shape::of(&day.problem(), &settings).need();
    let mut less = need;
    *[&mut less.indices, &mut less.amounts, &mut less.keys, &mut less.stops, &mut less.trips][short_slice] -=
        1;
    assert_eq!(
        Solver::new(day.problem(), settings, Vectors::new(less).lend()).err(),
        Some(Error::Memory(need))
    );

    let outcome = search_in_steps(&day, settings, step);
    if has_twin {
        assert_eq!(search_with_two_workers(&day, settings), outcome, "{day}");
        search_broken_off(&day, settings, 1 + short_slice);
    }
    Ok(())
}

/// The search reckons with the least that a trip delivers. Topping up takes time and fuel, which may be paid for.
fn assert_costs(day: &Day, plan: &[Entry], cached: Cost) {
    let cost = day.verify(plan);
    assert!(
        cost == cached || (cost > cached && day.may_pay_for_topping_up()),
        "{cost} for {cached}: {plan:?}\n{day}"
    );
}

/// The priorities of the unserved, and then the cost with the values that are forgone. Where an order's worth is not
/// known, only the priorities can be judged.
fn standing(day: &Day, unserved: &[u16], mut cost: Cost) -> Option<(Vec<u16>, Cost)> {
    let mut priorities = Vec::new();
    for urgency in unserved.iter().filter_map(|&station| day.urgencies[usize::from(station)]) {
        match urgency {
            Urgency::Priority(priority) => priorities.push(priority),
            Urgency::Value(value) => cost += value,
            Urgency::Optional => {}
        }
    }
    priorities.sort_unstable_by(|one, other| other.cmp(one));
    Some((priorities, if day.urgencies.contains(&Some(Urgency::Optional)) { 0 } else { cost }))
}

/// Returns the plan and the iterations.
fn search_in_steps(day: &Day, settings: Settings, step: u32) -> (Vec<Entry>, u64) {
    let mut memory = Vectors::new(Shape::of(&day.problem(), &settings).need());
    let mut solver = Solver::new(day.problem(), settings, memory.lend()).unwrap();
    let (mut record, mut goes_on) = (None, true);
    loop {
        let best = solver.best();
        let (cost, standing) = (best.cost(), standing(day, best.unserved(), best.cost()));
        assert!(
            record.is_none() || standing <= record,
            "the best went from {record:?} to {standing:?}\n{day}"
        );
        record = standing;
        for (index, cost) in solver.population().map(|it| it.cost()).enumerate().collect::<Vec<_>>() {
            let mut plan = Vec::new();
            solver.write_individual(index, |entry| plan.push(entry)).unwrap();
            assert_costs(day, &plan, cost);
        }
        let plan = best_plan(&mut solver);
        assert_costs(day, &plan, cost);
        if !goes_on {
            return (plan, solver.iterations());
        }
        goes_on = solver.step(step);
    }
}

/// Each job is told to end once it has asked so many times.
fn search_broken_off(day: &Day, settings: Settings, questions: usize) {
    let mut memory = Vectors::new(Shape::of(&day.problem(), &settings).need());
    let mut solver = Solver::new(day.problem(), settings, memory.lend()).unwrap();
    while solver.generation(|worker, jobs| {
        for job in jobs {
            let asked = Cell::new(0);
            worker.run(job, || asked.replace(asked.get() + 1) < questions);
        }
    }) {}
    let cost = solver.best().cost();
    assert_costs(day, &best_plan(&mut solver), cost);
}

fn search_with_two_workers(day: &Day, settings: Settings) -> (Vec<Entry>, u64) {
    let shape = Shape::of(&day.problem(), &settings);
    let (mut own, mut other) = (Vectors::new(shape.need()), Vectors::new(shape.worker_need()));
    let mut solver = Solver::new(day.problem(), settings, own.lend()).unwrap();
    let mut helper = solver.worker(other.lend()).unwrap();
    while solver.generation(|worker, jobs| {
        for (index, job) in jobs.enumerate().collect::<Vec<_>>().into_iter().rev() {
            if index % 2 == 0 { &mut helper } else { &mut *worker }.run(job, || true);
        }
    }) {}
    (best_plan(&mut solver), solver.iterations())
}
