//! Further rules for any tanker day, each added so that the day's routes still serve it.

use std::collections::BTreeMap;

use super::map::{near, position};
use super::{DIESEL, Dice, FUELS};
use crate::plan::{Drop, Route, Stop, Trip};
use crate::problem::{Depot, DriversHours, OrderLine, Overtime, Place, Problem, Span, Truck};

/// Further terminals lie in this ring around the first, and the yard within it.
const TERMINAL_KM: (f64, f64) = (20.0, 40.0);

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Rule {
    /// The drivers' hours of the EU
    Breaks,
    /// An hourly cost, and overtime after eight hours
    Wages,
    /// Two windows at a quarter of the stations
    Windows,
    /// Two tanks of one product at some stations
    Tanks,
    /// Some orders that are larger than any truck, and may be split
    Split,
    /// Some orders whose minimum is 0
    Optional,
    /// Some orders with a value
    Values,
    /// Opening hours, allocations and prices at the terminals
    Racks,
    /// One more tanker, with two shifts
    Shifts,
    /// All of these
    All,
}

/// All but the windows and the racks, which are set around timed routes.
pub(super) fn add(
    problem: &mut Problem,
    routes: &mut Vec<Route>,
    has: &dyn Fn(Rule) -> bool,
    dice: &mut Dice,
) {
    if has(Rule::Breaks) {
        problem.apply_drivers_hours(DriversHours::Eu);
    }
    for truck in problem.trucks.iter_mut().filter(|_| has(Rule::Wages)) {
        truck.hour_cost = 16.0 + 2.0 * (4.0 * truck.distance_cost).round();
        truck.overtime = Some(Overtime { after_minutes: 480.0, hour_cost: truck.hour_cost / 2.0 });
    }
    let mut stations: Vec<_> = problem.stations().collect();
    dice.shuffle(&mut stations);
    let (large, others) = stations.split_at(stations.len().div_ceil(25));
    for &station in large.iter().filter(|_| has(Rule::Split)) {
        add_truckload(problem, routes, station);
    }
    if has(Rule::Tanks) {
        add_tanks(problem, routes, dice);
    }
    for &station in others.iter().take(others.len().div_ceil(12)).filter(|_| has(Rule::Optional)) {
        problem.places[station].order.iter_mut().for_each(|line| line.min = 0.0);
    }
    for &station in others.iter().rev().take(others.len().div_ceil(12)).filter(|_| has(Rule::Values)) {
        problem.places[station].value = Some(dice.pick(&[20.0, 40.0, 80.0, 160.0]));
    }
    for (id, start) in [("early", 240.0), ("late", 840.0)].into_iter().filter(|_| has(Rule::Shifts)) {
        let (shift, vehicle) = (Some(Span { start, end: start + 570.0 }), Some("shared".into()));
        problem.trucks.push(Truck {
            id: id.into(),
            count: Some(1),
            shift,
            vehicle,
            ..problem.trucks[0].clone()
        });
    }
}

/// Has a station order as much more diesel as the largest truck that may enter carries, on a truck of its own.
fn add_truckload(problem: &mut Problem, routes: &mut Vec<Route>, station: usize) {
    let trucks = problem.trucks_for(&problem.places[station]);
    let Some((kind, truck)) = trucks.max_by(|one, other| one.1.volume().total_cmp(&other.1.volume())) else {
        return;
    };
    let mut left = truck.volume().min(truck.payload_kg.unwrap_or(f64::INFINITY) / FUELS[DIESEL].1);
    let mut stop = Stop { station, ..Stop::default() };
    for (compartment, capacity) in truck.compartments.iter().map(|each| each.capacity).enumerate() {
        let quantity = capacity.min((left / 100.0).floor() * 100.0);
        if quantity > 0.0 && quantity >= truck.min_fill * capacity {
            stop.drops.push(Drop { compartment, product: DIESEL, quantity, tank: None });
            left -= quantity;
        }
    }
    let place = &mut problem.places[station];
    if place.most_of(DIESEL) == 0.0 {
        place.order.insert(0, OrderLine::new(DIESEL, 0.0, 0.0));
    }
    let line = &mut place.order[0];
    (line.min, line.max, place.split) = (line.min + stop.quantity(), line.max + stop.quantity(), Some(true));
    let number = routes.iter().filter(|route| route.truck == kind).count() as u32 + 1;
    problem.trucks[kind].count = problem.trucks[kind].count.map(|count| count + 1);
    routes.push(Route {
        truck: kind,
        number,
        distance: 0.0,
        trips: vec![Trip { stops: vec![stop], ..Trip::default() }],
    });
}

/// Where a station gets a product from several compartments, the last of them may go to a second tank.
fn add_tanks(problem: &mut Problem, routes: &mut [Route], dice: &mut Dice) {
    let mut lines = BTreeMap::<_, Vec<&mut Drop>>::new();
    for stop in routes.iter_mut().flat_map(|route| &mut route.trips).flat_map(|trip| &mut trip.stops) {
        stop.drops
            .iter_mut()
            .for_each(|drop| lines.entry((stop.station, drop.product)).or_default().push(drop));
    }
    for ((station, product), mut drops) in lines {
        let order = &mut problem.places[station].order;
        let Some(index) = order.iter().position(|line| line.product == product) else { continue };
        let (line, last) = (order[index].clone(), drops.len() - 1);
        let second = drops[last].quantity;
        if last > 0 && second < line.min && dice.chance(0.4) {
            let tank = |is_second: bool| Some(if is_second { "2" } else { "1" }.to_owned());
            drops.iter_mut().enumerate().for_each(|(index, drop)| drop.tank = tank(index == last));
            order[index] =
                OrderLine { product, tank: tank(false), min: line.min - second, max: line.max - second };
            order.insert(index + 1, OrderLine { product, tank: tank(true), min: second, max: second });
        }
    }
}

/// From two terminals on, there is a yard too, and the last terminal lacks the last product. Kinds of truck
/// have their homes in turn, and may load at any terminal.
pub(super) fn add_terminals(problem: &mut Problem, routes: &mut [Route], terminals: usize, dice: &mut Dice) {
    if terminals < 2 {
        return;
    }
    let mut add = |id: String, point, depot: Depot| {
        problem.places.push(Place { id, position: Some(position(point)), ..Place::default() });
        problem.depots.push(depot);
    };
    let (inner, outer, products) = (TERMINAL_KM.0, TERMINAL_KM.1, problem.products.len());
    for number in 2..=terminals {
        let mut points = std::iter::repeat_with(|| near((0.0, 0.0), outer, dice));
        let point =
            points.find(|(north, east)| north * north + east * east >= inner * inner).unwrap_or_default();
        let stock = (number == terminals && products > 1).then(|| (0..products - 1).collect());
        add(
            format!("T{number}"),
            point,
            Depot { loading_minutes: dice.pick(&[20.0, 30.0, 40.0]), products: stock, ..Depot::default() },
        );
    }
    add(
        "yard".into(),
        near((0.0, 0.0), inner, dice),
        Depot { products: Some(Vec::new()), ..Depot::default() },
    );
    for (kind, truck) in problem.trucks.iter_mut().enumerate() {
        let kind = if truck.vehicle.is_some() { 0 } else { kind };
        (truck.home, truck.loads_at) = ((terminals + kind) % (terminals + 1), Some((0..terminals).collect()));
    }
    for trip in routes.iter_mut().flat_map(|route| &mut route.trips) {
        let has_all = |&depot: &usize| {
            trip.stops
                .iter()
                .flat_map(|stop| &stop.drops)
                .all(|drop| problem.depots[depot].stocks(drop.product))
        };
        let distance = |depot: usize| problem.distance(problem.depot_place(depot), trip.stops[0].station);
        let nearest =
            (0..terminals).filter(has_all).min_by(|&one, &other| distance(one).total_cmp(&distance(other)));
        trip.depot = nearest.unwrap_or_default();
    }
}
