//! A search with an archive finds the cheapest fleet. The stations are at one spot, so nothing else counts.
#![cfg(feature = "archive")]

use tankroute_core::*;

const TRIPS: u16 = 3;

/// The orders that one trip takes, the trucks, and the cost of each.
type Kind = (i32, u16, Cost);

/// Of any trucks that have room for so many orders.
fn least_cost(kinds: &[Kind], orders: i32) -> Option<Cost> {
    let Some((&(size, count, cost), others)) = kinds.split_first() else { return (orders <= 0).then_some(0) };
    let with = |trucks: u16| {
        Some(least_cost(others, orders - i32::from(trucks * TRIPS) * size)? + Cost::from(trucks) * cost)
    };
    (0..=count).filter_map(with).min()
}

/// The cost of the best plan, and how many it leaves out.
/// A clock may find that the draft has taken most of the time.
fn search(kinds: &[Kind], stations: &[Station], seed: u64, is_draft_slow: bool) -> (Cost, usize) {
    let truck = |&(size, count, cost): &Kind| {
        let truck = Truck::new(&[Compartment::new(5 * size); 2]).with_count(count);
        truck.with_max_trips(TRIPS).with_costs(cost, 1)
    };
    let trucks: Vec<_> = kinds.iter().map(truck).collect();
    let places = [&[Station::new()], stations].concat();
    let mut points = vec![Point::plane(1.0, 0.0); places.len()];
    points[0] = Point::plane(0.0, 0.0);
    let terms = Terms::new();
    let problem =
        Problem::new(&places, &trucks, Travel::positions(&points, Ruler::new(10.0, 10.0)), &terms).unwrap();
    let settings = Settings::new()
        .with_population(6)
        .with_iterations(if is_draft_slow { 100_000 } else { 12_000 })
        .with_seed(seed)
        .with_archive();
    const SHAPE: Shape = Shape::new(64, 1).with_fleet(5, 128).with_population(6).with_archives(1);
    let mut memory = <static_memory!(SHAPE)>::EMPTY;
    let mut solver = Solver::new(problem, settings, memory.lend()).unwrap();
    while solver.generation(|worker, jobs| jobs.for_each(|job| _ = worker.run(job, || true))) {
        if is_draft_slow && (20_000..26_000).contains(&solver.iterations()) {
            solver.set_budget(28_000);
        }
    }
    (solver.best().cost(), solver.best().unserved().len())
}

#[test]
fn the_plan_has_the_cheapest_fleet_with_room_to_spare() {
    let mixed: &[Kind] = &[(4, 8, 120_000), (3, 8, 100_000), (2, 8, 70_000)];
    // Kinds that differ only in their cost are one class.
    let partly_owned: &[Kind] =
        &[(4, 8, 120_000), (4, 1, 110_000), (3, 8, 100_000), (2, 8, 70_000), (1, 1, 0)];
    for (kinds, is_draft_slow) in [(mixed, false), (partly_owned, false), (partly_owned, true)] {
        for orders in [37, 40, 43, 46, 49, 52] {
            let stations = vec![Station::new().with_order(0, 10); orders];
            let (cost, unserved) = search(kinds, &stations, orders as u64, is_draft_slow);
            // The driving costs less than the least difference between two fleets.
            let fixed_cost = cost - cost % 10_000;
            // The survey passes over a fleet that would be quite full.
            let least = least_cost(kinds, orders as i32 + 3).unwrap();
            assert!(
                unserved == 0 && fixed_cost <= least,
                "{orders} orders: {fixed_cost} for {least}, {unserved} left out"
            );
        }
    }
}
