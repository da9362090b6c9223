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
    assert_eq!(search, [5.9, 11.2, 15.8, 27.3, 63.0]);
}

#[test]
fn a_search_with_an_archive_needs_a_shape_with_one() {
    let mut places = [Station::new().with_order(0, 3); 41];
    places[0] = Station::new();
    let points: Vec<_> =
        (0..41).map(|place| Point::plane(f64::from(place % 7), f64::from(place / 7))).collect();
    let trucks = [Truck::new(&[Compartment::new(5); 2]).with_count(20).with_max_trips(3).with_costs(900, 1)];
    let (travel, terms) = (Travel::positions(&points, Ruler::new(100.0, 100.0)), Terms::new());
    let problem = Problem::new(&places, &trucks, travel, &terms).unwrap();
    let settings = Settings::new().with_population(6).with_iterations(10_000).with_archive();

    const PLAIN: Shape = Shape::new(40, 1).with_population(6);
    let mut memory = <static_memory!(PLAIN)>::EMPTY;
    assert!(matches!(Solver::new(problem, settings, memory.lend()), Err(Error::Memory { .. })));
    let mut memory = <static_memory!(PLAIN.with_archives(1))>::EMPTY;
    let mut solver = Solver::new(problem, settings, memory.lend()).unwrap();
    while solver.step(100) {}
    assert_eq!(solver.best().unserved(), []);
}
