//! A haulier's day: orders so large that a trip has one to three stops, and a truck makes three or four trips.
//!
//! The stations order first. They are then swept into trips, which are dealt out to trucks.

use std::collections::VecDeque;

use super::map::{near, position};
use super::{DIESEL, Dice, kind};
use crate::plan::{Plan, Route, Stop, Trip};
use crate::problem::{OrderLine, Place, Problem, Truck};
use crate::scale::load_trip;

/// The share of the stations in the city next to the depot. The others are in the towns of the region.
const IN_THE_CITY: f64 = 0.5;
const CITY: (f64, f64) = (-5.0, 9.0);
const CITY_KM: f64 = 14.0;
const REGION_KM: f64 = 62.0;
const TOWN_KM: f64 = 7.0;
/// The width of the strips of the map along which trips are gathered.
const STRIP_KM: f64 = 15.0;
/// How many of the next stations a trip may take on, and how many of the last trucks may take a trip.
const LOOKAHEAD: usize = 8;
const ARTIC: usize = 0;
const RIGID: usize = 1;

/// Gives the problem its fleet, positions and orders, and returns routes that serve them. Seeds take turns:
/// 1 hires trucks of two kinds, 2 of three, and 3 owns a fleet, which has no fixed cost.
pub(super) fn fill(problem: &mut Problem, seed: u64, dice: &mut Dice) -> Vec<Route> {
    problem.trucks = fleet();
    problem.trucks.truncate(if seed % 3 == 2 { 3 } else { 2 });
    (problem.depots[0].loading_minutes, problem.travel.speed_kmh) = (30.0, 50.0);
    let towns: Vec<_> =
        (0..8 + problem.stations().len() / 25).map(|_| near((0.0, 0.0), REGION_KM, dice)).collect();
    let mut swept = Vec::new();
    for station in problem.stations() {
        let (centre, radius) =
            if dice.chance(IN_THE_CITY) { (CITY, CITY_KM) } else { (dice.pick(&towns), TOWN_KM) };
        let ((north, east), is_cramped) = (near(centre, radius, dice), dice.chance(0.15));
        let place = &mut problem.places[station];
        (place.position, place.service_minutes) = (Some(position((north, east))), 15.0);
        place.trucks = is_cramped.then(|| vec![RIGID]);
        let truck = problem.trucks[if is_cramped { RIGID } else { ARTIC }].clone();
        while !problem.places[station].is_due() || load_trip(problem, &truck, 0, &[station]).is_none() {
            problem.places[station].order = order(problem.products.len(), dice);
        }
        let strip = (north / STRIP_KM).floor() as i64;
        swept.push(((is_cramped, strip, (east * 1e3) as i64 * if strip % 2 == 0 { 1 } else { -1 }), station));
    }
    swept.sort_unstable();
    let routes = deal(problem, swept.into_iter().map(|(_, station)| station).collect());
    if seed.is_multiple_of(3) {
        for (kind, truck) in problem.trucks.iter_mut().enumerate() {
            let used = routes.iter().filter(|route| route.truck == kind).count();
            (truck.count, truck.fixed_cost) = (Some(used.max(1) as u32), 0.0);
        }
    }
    routes
}

/// Lifts the limit on stops, allows more trips, and gives room for more diesel at two stations in five.
pub(super) fn loosen(problem: &mut Problem, dice: &mut Dice) {
    for truck in &mut problem.trucks {
        (truck.max_stops, truck.max_trips) = (None, 6);
    }
    for line in problem.places.iter_mut().filter_map(|place| place.order.first_mut()) {
        line.max += if dice.chance(0.4) { dice.pick(&[2000.0, 3000.0, 4000.0]) } else { 0.0 };
    }
}

fn fleet() -> Vec<Truck> {
    let artic =
        kind("artic", &[8000.0, 7000.0, 6500.0, 6000.0, 5000.0, 4000.0, 3000.0], 5.0, 850.0, 240.0, 1.55);
    let rigid = kind("rigid", &[6000.0, 5000.0, 4000.0, 3000.0, 2500.0], 6.0, 750.0, 170.0, 1.15);
    let drawbar = kind("drawbar", &[8000.0, 7000.0, 6000.0, 5000.0, 4000.0, 3000.0], 5.5, 800.0, 235.0, 1.4);
    let fleet = [
        Truck { metered: false, payload_kg: Some(29_500.0), ..artic },
        Truck { max_trips: 4, payload_kg: Some(16_000.0), ..rigid },
        Truck { payload_kg: Some(25_500.0), ..drawbar },
    ];
    fleet.map(|truck| Truck { count: None, max_stops: Some(3), ..truck }).into()
}

/// Every station orders diesel, most petrol, and one in five another fuel.
fn order(products: usize, dice: &mut Dice) -> Vec<OrderLine> {
    let other = if products > 2 { dice.whole(2, products - 1) } else { products };
    let lines = [(DIESEL, 1.0, 3, 14), (DIESEL + 1, 0.75, 2, 8), (other, 0.2, 2, 3)];
    let line = |(product, chance, least, most): (usize, f64, usize, usize)| {
        let litres = 1000.0 * dice.whole(least, most) as f64;
        (product < products && dice.chance(chance)).then(|| OrderLine::new(product, litres, litres))
    };
    lines.into_iter().filter_map(line).collect()
}

/// Each trip goes to a truck that has the hours for it, or else to a new one.
fn deal(problem: &Problem, mut waiting: VecDeque<usize>) -> Vec<Route> {
    let mut routes = vec![Vec::<Route>::new(); problem.trucks.len()];
    while let Some(first) = waiting.pop_front() {
        let kind = if problem.places[first].admits(ARTIC) { ARTIC } else { RIGID };
        let (truck, routes) = (&problem.trucks[kind], &mut routes[kind]);
        let trip = gather(problem, kind, first, &mut waiting);
        let has_time = |route: &&mut Route| {
            let longer = Route {
                trips: [&route.trips[..], std::slice::from_ref(&trip)].concat(),
                ..(**route).clone()
            };
            longer.trips.len() <= truck.max_trips as usize
                && Plan::timed(problem, vec![longer]).routes[0].work(problem).end < truck.hours().end
        };
        let (number, recent) = (routes.len() as u32 + 1, routes.len().saturating_sub(LOOKAHEAD));
        match routes[recent..].iter_mut().find(has_time) {
            Some(route) => route.trips.push(trip),
            None => routes.push(Route { truck: kind, number, distance: 0.0, trips: vec![trip] }),
        }
    }
    routes.concat()
}

/// A trip to `first`, and to those of the next stations whose orders go in with its own.
fn gather(problem: &Problem, kind: usize, first: usize, waiting: &mut VecDeque<usize>) -> Trip {
    let (truck, mut stations) = (&problem.trucks[kind], vec![first]);
    let (mut index, least) = (0, |place: &Place| place.order.iter().map(|line| line.min).sum::<f64>());
    while index < waiting.len().min(LOOKAHEAD)
        && truck.max_stops.is_none_or(|most| stations.len() < most as usize)
    {
        let (next, more) = (waiting[index], [&stations[..], &[waiting[index]]].concat());
        let fits = problem.places[next].admits(kind)
            && problem.distance(first, next) < 3.0 * STRIP_KM
            && more.iter().map(|&station| least(&problem.places[station])).sum::<f64>() <= truck.volume()
            && load_trip(problem, truck, 0, &more).is_some();
        if fits {
            stations.extend(waiting.remove(index));
        } else {
            index += 1;
        }
    }
    let drops = load_trip(problem, truck, 0, &stations).unwrap_or_default();
    let stops =
        stations.into_iter().zip(drops).map(|(station, drops)| Stop { station, drops, ..Stop::default() });
    Trip { stops: stops.collect(), ..Trip::default() }
}
