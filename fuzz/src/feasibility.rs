//! Every individual that the search keeps passes the verifier at the cost that it has cached, and the
//! best never gets worse. Memory of exactly the stated size is enough, and less is an error. How the
//! work is cut into steps, or shared between workers, does not change the plan.

use arbitrary::{Result, Unstructured};
use tankroute_core::{Error, Method, Settings, Shape, Solver};

use super::day::{Day, Vectors, best_plan, once_in};

pub fn check(input: &mut Unstructured) -> Result<()> {
    let method = if once_in(5, input)? { Method::Paper } else { Method::Mga };
    let (seed, population) = (input.arbitrary::<u8>()?.into(), input.int_in_range(1..=5)?);
    let iterations = input.int_in_range(0..=if method == Method::Paper { 30 } else { 600 })?;
    let settings = Settings::new()
        .with_method(method)
        .with_seed(seed)
        .with_population(population)
        .with_iterations(iterations);
    let (step, short_slice) = (input.int_in_range(20..=200)?, input.int_in_range(0..=4)?);
    let day = Day::arbitrary(input)?;
    let (problem, shape) = (day.problem(), Shape::of(&day.problem(), &settings));

    let mut less = shape.need();
    *[&mut less.indices, &mut less.amounts, &mut less.keys, &mut less.stops, &mut less.trips][short_slice] -=
        1;
    assert_eq!(
        Solver::new(problem, settings, Vectors::new(less).lend()).err(),
        Some(Error::Memory(shape.need()))
    );

    let mut memory = Vectors::new(shape.need());
    let mut solver = Solver::new(problem, settings, memory.lend()).unwrap();
    let mut record = None;
    loop {
        let best = solver.best();
        let urgencies: Vec<_> =
            best.unserved().iter().map(|&station| day.priorities[usize::from(station)]).collect();
        let standing = Some((urgencies, best.cost()));
        assert!(record.is_none() || standing <= record, "the best went from {record:?} to {standing:?}");
        record = standing;
        assert_eq!(solver.best().cost(), day.verify(&best_plan(&mut solver)));
        for (index, cost) in
            solver.population().map(|individual| individual.cost()).enumerate().collect::<Vec<_>>()
        {
            let mut plan = Vec::new();
            solver.write_individual(index, |entry| plan.push(entry)).unwrap();
            assert_eq!(cost, day.verify(&plan));
        }
        if !solver.step(step) {
            break;
        }
    }

    let (mut own, mut other) = (Vectors::new(shape.need()), Vectors::new(shape.worker_need()));
    let mut twin = Solver::new(problem, settings, own.lend()).unwrap();
    let mut helper = twin.worker(other.lend()).unwrap();
    while twin.generation(|worker, jobs| {
        for (index, job) in jobs.enumerate().collect::<Vec<_>>().into_iter().rev() {
            if index % 2 == 0 { &mut helper } else { &mut *worker }.run(job, || true);
        }
    }) {}
    assert_eq!(best_plan(&mut twin), best_plan(&mut solver));
    assert_eq!(twin.iterations(), solver.iterations());
    Ok(())
}
