//! A job that its caller breaks off keeps what it has found.

use std::cell::Cell;

use tankroute_core::*;

const STATIONS: usize = 60;

#[test]
fn a_draft_that_is_broken_off_gives_a_better_plan_than_the_first() {
    let mut places: Vec<_> =
        (0..=STATIONS as i32).map(|at| Station::new().with_order(0, 3 + at * 7 % 11)).collect();
    places[0] = Station::new();
    let points: Vec<_> = (0..=STATIONS as u32)
        .map(|at| Point::plane(f64::from(at * 17 % 23), f64::from(at * 11 % 29)))
        .collect();
    let trucks = [Truck::new(&[Compartment::new(10); 2])
        .with_count(40)
        .with_max_trips(3)
        .with_shift(0, 20_000)
        .with_costs(900, 1)];
    let (travel, terms) = (Travel::positions(&points, Ruler::new(100.0, 100.0)), Terms::new());
    let problem = Problem::new(&places, &trucks, travel, &terms).unwrap();

    let mut memory = <static_memory!(Shape::new(STATIONS, 1))>::EMPTY;
    let settings = Settings::new().with_population(1).with_iterations(100_000);
    let mut solver = Solver::new(problem, settings, memory.lend()).unwrap();
    let mut generations =
        |most: usize, slices: u32| {
            let (left, mut done) = (Cell::new(slices), 0);
            let keep_going = || left.replace(left.get().saturating_sub(1)) > 0;
            for _ in (0..most).take_while(|_| left.get() > 0) {
                assert!(solver.generation(
                    |worker, jobs| done += jobs.map(|job| worker.run(job, keep_going)).sum::<u32>()
                ));
            }
            let mut plan = Vec::new();
            solver.write_plan(|entry| plan.push(entry));
            assert_eq!(solver.best().unserved(), []);
            (verify(&problem, &plan, &mut [false; STATIONS + 1]).unwrap(), done)
        };
    let (first, _) = generations(1, u32::MAX);
    let (drafted, done) = generations(usize::MAX, 50);
    assert!((1000..4000).contains(&done), "{done}");
    assert!(drafted < first, "{drafted} after {first}");
}
