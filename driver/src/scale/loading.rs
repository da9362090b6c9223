//! Questions of loading alone, each put to the core as a small problem in which everything is at one spot.

use tankroute_core::{self as core, Entry};

use crate::plan::Drop;
use crate::problem::travel::Position;
use crate::problem::{DEPOT, OnTheRoad, OrderLine, Place, Problem, Truck};
use crate::scale::{Extent, Scaled};

/// The drops at each of the stations; `None` if their whole orders do not go into the truck on that trip.
pub(crate) fn load_trip(
    problem: &Problem,
    truck: &Truck,
    trip: usize,
    stations: &[usize],
) -> Option<Vec<Vec<Drop>>> {
    let orders: Vec<_> = stations.iter().map(|&it| (it, problem.places[it].order.clone())).collect();
    load_orders(problem, truck, trip, &orders)
}

/// The same for other orders than the stations' own, such as their shares of a split one.
pub(crate) fn load_orders(
    problem: &Problem,
    truck: &Truck,
    trip: usize,
    orders: &[(usize, Vec<OrderLine>)],
) -> Option<Vec<Vec<Drop>>> {
    let mut alone = at_one_spot(problem, [truck], &orders.iter().map(|it| it.0).collect::<Vec<_>>(), false);
    alone.places[1..].iter_mut().zip(orders).for_each(|(place, (_, order))| place.order.clone_from(order));
    let scaled = Scaled::new(&alone, &Extent::default()).ok()?;
    let mut entries = vec![Entry::Route { kind: 0, number: 1 }, Entry::Departure { time: 0 }];
    let mut scratch = vec![0; alone.places.len() * core::MAX_LINES];
    let (view, stops) = (scaled.view(&alone).ok()?, &scaled.index_of[alone.stations()]);
    core::load_trip(&view, 0, truck.is_under_way(trip), stops, &mut scratch, |entry| entries.push(entry))
        .then_some(())?;
    let trip = scaled.read_entries(&alone, &entries).0.pop()?.trips.pop()?;
    Some(trip.stops.into_iter().map(|stop| stop.drops).collect())
}

/// Into how many visits of these trucks a station's order would be split; 1 if it would stay whole.
pub(crate) fn visits_needed(problem: &Problem, trucks: &[&Truck], station: usize) -> usize {
    let alone = at_one_spot(problem, trucks.iter().copied(), &[station], true);
    let without_spare_parts = Extent { most_stations: Some(0), ..Extent::default() };
    Scaled::new(&alone, &without_spare_parts).map_or(1, |scaled| scaled.parts_of(1).len())
}

fn at_one_spot<'a>(
    problem: &Problem,
    trucks: impl IntoIterator<Item = &'a Truck>,
    stations: &[usize],
    split: bool,
) -> Problem {
    let spot = Place { position: Some(Position::Plane { x: 0.0, y: 0.0 }), ..Place::default() };
    let order = |&station: &usize| {
        let place = &problem.places[station];
        Place { order: place.order.clone(), visit: !place.is_optional(), split: Some(split), ..spot.clone() }
    };
    let further_depots = vec![spot.clone(); problem.depots.len() - 1];
    let places = [spot.clone()].into_iter().chain(stations.iter().map(order)).chain(further_depots).collect();
    let here = |truck: &Truck| Truck {
        count: truck.count.map(|count| count.max(1)),
        on_the_road: truck.on_the_road.clone().map(|road| OnTheRoad { start: DEPOT, ..road }),
        ..truck.clone()
    };
    Problem {
        incompatible: problem.incompatible.clone(),
        depots: problem.depots.clone(),
        ..Problem::new(problem.products.clone(), places, trucks.into_iter().map(here).collect())
    }
}
