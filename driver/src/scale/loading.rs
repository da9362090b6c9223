//! The load plan of a single trip, for routes that come without one.

use tankroute_core::{self as core, Entry};

use crate::plan::Drop;
use crate::problem::travel::Position;
use crate::problem::{OnTheRoad, Place, Problem, Truck};
use crate::scale::{Extent, Scaled};

/// The drops at each of the stations; `None` if their orders do not go into the truck on that trip.
pub(crate) fn load_trip(
    problem: &Problem,
    truck: &Truck,
    trip: usize,
    stations: &[usize],
) -> Option<Vec<Vec<Drop>>> {
    let under_way = truck.is_under_way(trip);
    // Loading does not depend on where anything is.
    let nowhere = Place { position: Some(Position::Plane { x: 0.0, y: 0.0 }), ..Place::default() };
    let order = |&station: &usize| Place {
        order: problem.places[station].order.clone(),
        visit: true,
        ..nowhere.clone()
    };
    let on_the_road = truck.on_the_road.clone().map(|road| OnTheRoad { start: 0, ..road });
    let places = [nowhere.clone()].into_iter().chain(stations.iter().map(order)).collect();
    let trucks = vec![Truck { count: Some(1), on_the_road, ..truck.clone() }];
    let alone = Problem {
        incompatible: problem.incompatible.clone(),
        ..Problem::new(problem.products.clone(), places, trucks)
    };
    let scaled = Scaled::new(&alone, &Extent::default()).ok()?;
    let mut entries = vec![Entry::Route { kind: 0, number: 1 }, Entry::Departure { time: 0 }];
    let mut scratch = vec![0; alone.places.len() * core::MAX_PRODUCTS];
    let stops = &scaled.index_of[1..];
    core::load_trip(&scaled.view(&alone).ok()?, 0, under_way, stops, &mut scratch, |entry| {
        entries.push(entry)
    })
    .then_some(())?;
    let trip = scaled.read_entries(&alone, &entries).0.pop()?.trips.pop()?;
    Some(trip.stops.into_iter().map(|stop| stop.drops).collect())
}
