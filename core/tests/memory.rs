//! How much memory a search needs.

use tankroute_core::{Shape, static_memory};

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
