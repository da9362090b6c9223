//! A build takes the groups of rules that it has, and refuses the others by name. `tests/run` also runs this without any.

use tankroute_core::*;

const TRUCK: Truck = Truck::new(&[Compartment::new(9).with_products(1)]);
const ORDER: Station = Station::new().with_order(0, 4);

/// The plan's cost, which `verify` has confirmed.
fn solve(stations: [Station; 2], trucks: &[Truck], terms: Terms, settings: Settings) -> Result<Cost, Error> {
    let (places, legs) =
        ([Station::new(), stations[0], stations[1]], [0, 5, 5, 5, 0, 1, 5, 1, 0].map(Leg::new));
    let problem = Problem::new(&places, trucks, Travel::matrices(&legs, &legs), &terms)?;
    let mut memory = <static_memory!(Shape::new(2, 1).with_fleet(2, 4).with_parts(2))>::EMPTY;
    let mut solver = Solver::new(problem, settings.with_population(2).with_iterations(50), memory.lend())?;
    while solver.step(50) {}
    let mut plan = Vec::new();
    solver.write_plan(|entry| plan.push(entry));
    Ok(verify(&problem, &plan, &mut [false; 3]).unwrap())
}

#[test]
fn the_papers_problem_needs_no_feature() {
    assert_eq!(solve([ORDER; 2], &[TRUCK], Terms::new(), Settings::new()), Ok(11));
}

#[test]
fn a_group_of_rules_works_or_is_refused_by_name() {
    let with_truck = |truck| solve([ORDER; 2], &[truck], Terms::new(), Settings::new());
    let with_station = |station| solve([ORDER, station], &[TRUCK], Terms::new(), Settings::new());
    let outcomes = [
        ("shifts", cfg!(feature = "shifts"), with_truck(TRUCK.with_max_time(50))),
        ("windows", cfg!(feature = "windows"), with_station(ORDER.with_window(0, 50))),
        ("drivers", cfg!(feature = "drivers"), with_truck(TRUCK.with_breaks(50, 5))),
        ("reloads", cfg!(feature = "reloads"), with_truck(TRUCK.with_max_trips(2))),
        ("compartments", cfg!(feature = "compartments"), with_truck(TRUCK.with_payload(90))),
        ("ranges", cfg!(feature = "ranges"), with_station(Station::new().with_range(0, 4, 5))),
        ("priorities", cfg!(feature = "priorities"), with_station(ORDER.with_priority(1))),
        // The parts are one order, and one visit brings it for 10.
        (
            "split",
            cfg!(feature = "split"),
            solve([ORDER, ORDER.as_further_part()], &[TRUCK], Terms::new(), Settings::new())
                .map(|cost| cost + 1),
        ),
        (
            "mixed-fleet",
            cfg!(feature = "mixed-fleet"),
            solve([ORDER; 2], &[TRUCK; 2], Terms::new(), Settings::new()),
        ),
        (
            "on-the-road",
            cfg!(feature = "on-the-road"),
            solve([ORDER; 2], &[TRUCK], Terms::new().with_change_cost(1), Settings::new()),
        ),
        (
            "as-published",
            cfg!(feature = "as-published"),
            solve([ORDER; 2], &[TRUCK], Terms::new(), Settings::new().with_method(Method::Paper)),
        ),
    ];
    for (name, is_built, outcome) in outcomes {
        match outcome {
            Ok(cost) => assert!(is_built && cost == 11, "{name}: {cost}"),
            Err(error) => {
                assert!(!is_built && error.to_string().contains(&format!("`{name}`")), "{name}: {error}")
            }
        }
    }
}
