//! How much memory a search needs.

use tankroute_core::*;

#[test]
fn a_hundred_stations_and_three_products_fit_in_24_kib() {
    const SHAPE: Shape = Shape::new(100, 3);
    assert!(size_of::<static_memory!(SHAPE)>() <= 24 * 1024, "{}", SHAPE.need().bytes());
    assert!(size_of::<static_memory!(SHAPE)>().abs_diff(SHAPE.need().bytes()) < 8);
}

#[test]
fn memory_for_one_shape_serves_any_smaller_one() {
    for stations in 0..5000 {
        let (smaller, larger) =
            (Shape::new(stations, 2).without_time_limits().need(), Shape::new(stations + 1, 2).need());
        assert!(
            smaller.indices <= larger.indices
                && smaller.amounts <= larger.amounts
                && smaller.keys <= larger.keys
        );
    }
}

#[test]
fn the_documented_figures_hold() {
    let kib = |shape: Shape| (shape.need().bytes() as f64 / 102.4).round() / 10.0;
    let search = [10, 30, 50, 100, 200].map(|stations| kib(Shape::new(stations, 4).with_fleet(33, stations)));
    assert_eq!(search, [6.6, 12.4, 17.1, 28.2, 55.6]);
    assert_eq!(size_of::<Station>(), 192);
}

fn with_a_tanker_day(test: fn(Problem)) {
    let mut places = [Station::new().with_order(0, 3); 41];
    places[0] = Station::new();
    let points: Vec<_> =
        (0..41).map(|place| Point::plane(f64::from(place % 7), f64::from(place / 7))).collect();
    let trucks = [Truck::new(&[Compartment::new(5); 2])
        .with_count(20)
        .with_max_trips(3)
        .with_shift(0, 9000)
        .with_costs(900, 1)];
    let (travel, terms) = (Travel::positions(&points, Ruler::new(100.0, 100.0)), Terms::new());
    test(Problem::new(&places, &trucks, travel, &terms).unwrap());
}

#[cfg(feature = "archive")]
#[test]
fn a_search_with_an_archive_needs_a_shape_with_one() {
    with_a_tanker_day(|problem| {
        let settings = Settings::new().with_population(6).with_iterations(10_000).with_archive();

        const PLAIN: Shape = Shape::new(40, 1).with_population(6);
        let mut memory = <static_memory!(PLAIN)>::EMPTY;
        assert!(matches!(Solver::new(problem, settings, memory.lend()), Err(Error::Memory { .. })));
        let mut memory = <static_memory!(PLAIN.with_archives(1))>::EMPTY;
        let mut solver = Solver::new(problem, settings, memory.lend()).unwrap();
        while solver.step(100) {}
        assert_eq!(solver.best().unserved(), []);
    });
}

#[test]
fn what_the_memory_held_before_does_not_matter() {
    with_a_tanker_day(|problem| {
        let settings = Settings::new().with_iterations(500);
        let (need, mut start) = (Shape::of(&problem, &settings).need(), Vec::new());
        let mut search = |garbage: i32| {
            let (mut indices, mut amounts) =
                (vec![garbage as u16; need.indices], vec![garbage; need.amounts]);
            let mut keys = vec![garbage.into(); need.keys];
            let (mut stops, mut trips) =
                (vec![StopSlot::EMPTY; need.stops], vec![TripSlot::EMPTY; need.trips]);
            let memory = Memory::new(&mut indices, &mut amounts, &mut keys, &mut stops, &mut trips);
            let (mut solver, mut plan) = (Solver::new(problem, settings, memory).unwrap(), Vec::new());
            solver.start_from(&start);
            while solver.step(100) {}
            solver.write_plan(|entry| plan.push(entry));
            if start.is_empty() {
                start.clone_from(&plan);
            }
            plan
        };
        search(0);
        assert_eq!(search(i32::MAX), search(0));
    });
}
