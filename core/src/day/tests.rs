//! Days on a straight road, where place `n` is `10 * n` from the depot in distance and in time.

use std::vec::Vec;

use super::*;
use crate::model::{Compartment, Leg, Station, Terms, Travel};
use crate::support::random::Random;

const TRUCK: Truck = Truck::new(&[Compartment::new(100)]).with_max_trips(3).with_shift(0, 1000);
const ORDER: Station = Station::new().with_order(0, 10).with_service(5);

/// The estimate of a day, whether that claims to be exact, and the walk. Loading takes 4.
fn evaluate(truck: Truck, stations: &[Station], trips: &[&[u16]]) -> (Evaluation, bool, Evaluation) {
    let places = [&[Station::new()], stations].concat();
    let count = places.len() as u32;
    let legs: Vec<_> =
        (0..count * count).map(|cell| Leg::new(10 * (cell / count).abs_diff(cell % count))).collect();
    let (trucks, terms) = ([truck], Terms::new().with_loading(4));
    let problem = Problem::new(&places, &trucks, Travel::matrices(&legs, &legs), &terms).unwrap();
    let (mut estimate, mut walk) = (Estimate::new(&problem, &truck), Walk::new(&problem, &truck, 0));
    for &stops in trips {
        estimate.add(&summary(&problem, &truck, stops));
        walk.trip(&Orders::as_given(&problem), Some(0), stops.iter().copied());
    }
    let (estimated, is_exact) = estimate.finish();
    (estimated, is_exact, walk.finish().0)
}

fn summary(problem: &Problem, truck: &Truck, stops: &[u16]) -> TripSummary {
    let (mut time, mut driving, mut here) = (DurationSegment::EMPTY, 0, 0);
    for &place in stops.iter().chain(&[0]) {
        let (drive, station) = (problem.travel.duration(here, place), problem.station(place));
        (time, driving, here) =
            (time.then(drive, DurationSegment::stop(station, truck, station.total)), driving + drive, place);
    }
    let (first, last) = (stops[0], stops[stops.len() - 1]);
    TripSummary {
        time,
        driving,
        distance: driving.into(),
        depot: Some(0),
        origin: 0,
        first,
        last,
        destination: 0,
    }
}

#[test]
fn a_day_is_its_loading_driving_and_serving() {
    let (estimate, is_exact, walk) = evaluate(TRUCK.with_costs(500, 2), &[ORDER; 3], &[&[1, 2], &[3]]);
    assert_eq!(walk, Evaluation { cost: 500 + 2 * 100, worked: 2 * 4 + 100 + 3 * 5, lateness: 0 });
    assert_eq!((estimate, is_exact), (walk, true));
}

#[test]
fn a_day_begins_as_late_as_saves_waiting() {
    let stations = [ORDER.with_window(100, 120), ORDER.with_window(200, 300)];
    // It serves the first at 120, and waits at the second from 135 to 200.
    assert_eq!(evaluate(TRUCK, &stations, &[&[1, 2]]).2.worked, 4 + 10 + 80 + 5 + 20);
}

#[test]
fn lateness_is_by_how_much_a_limit_is_passed() {
    let lateness = |truck, station| evaluate(truck, &[ORDER, station], &[&[2]]).2.lateness;
    assert_eq!(lateness(TRUCK, ORDER.with_window(0, 24)), 0);
    assert_eq!(lateness(TRUCK, ORDER.with_window(0, 21)), 3);
    assert_eq!(lateness(TRUCK.with_shift(0, 42), ORDER), 7);
    assert_eq!(lateness(TRUCK.with_max_time(44), ORDER), 5);
    assert_eq!(lateness(TRUCK.with_max_driving(38), ORDER), 2);
}

#[test]
fn a_break_is_taken_where_the_truck_would_wait_anyway() {
    let stations = [ORDER.with_window(14, 14), ORDER.with_window(60, 70)];
    let (_, is_exact, rested) = evaluate(TRUCK.with_breaks(25, 30), &stations, &[&[1, 2]]);
    assert_eq!((rested, is_exact), (evaluate(TRUCK, &stations, &[&[1, 2]]).2, false));
}

#[test]
fn a_stop_waits_for_its_next_window() {
    let stations = [ORDER.with_window(14, 14), ORDER.with_window(0, 20).with_further_window(50, 60)];
    let (estimate, is_exact, walk) = evaluate(TRUCK, &stations, &[&[1, 2]]);
    assert_eq!((estimate.worked, is_exact, walk.worked), (54, false, 75));
}

#[test]
fn an_estimate_is_never_above_the_walk() {
    let (mut random, mut exact) = (Random::new(1, 0), 0);
    for round in 0..2000 {
        let mut below = |bound: usize| random.below(bound) as Time;
        let stations = [(); 4].map(|()| match (below(200), below(6)) {
            (open, 0) => ORDER.with_window(open, open + 20).with_further_window(open + 60, open + 200),
            (open, 1 | 2) => ORDER.with_window(open, open + 150),
            _ => ORDER,
        });
        let truck = TRUCK.with_wage(1, 1).with_max_time(200 + below(200));
        let truck = if round % 2 == 0 { truck.with_breaks(40 + below(100), 15) } else { truck };
        let (estimate, is_exact, walk) = evaluate(truck, &stations, &[&[2, 1], &[3], &[4]]);
        assert!(estimate.lateness <= walk.lateness || walk.lateness > 0, "{estimate:?} for {walk:?}");
        assert!(estimate.cost <= walk.cost || walk.lateness > 0, "{estimate:?} for {walk:?}");
        assert!(!is_exact || estimate == walk, "{estimate:?} for {walk:?}");
        exact += usize::from(is_exact);
    }
    assert!((200..1800).contains(&exact), "{exact}");
}
