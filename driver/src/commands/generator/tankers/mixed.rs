//! A day on which the rules of loading are all mixed.
//!
//! Trucks are loaded and sent to towns, and the stations then order what was brought.

use super::map::{near, position};
use super::{DIESEL, Dice, FUELS, KEROSENE, PETROLS, kind};
use crate::plan::{Drop, Route, Stop, Trip};
use crate::problem::{OrderLine, Problem, Truck};

const REGION_KM: f64 = 32.0;
const TOWN_KM: f64 = 6.0;
/// The kinds from this index on are short enough for any forecourt.
const FIRST_SMALL_KIND: usize = 2;

/// Gives the problem its fleet, positions and orders, and returns routes that serve them.
pub(super) fn fill(problem: &mut Problem, dice: &mut Dice) -> Vec<Route> {
    problem.trucks = fleet();
    let towns: Vec<_> =
        (0..problem.stations().len() / 6 + 2).map(|_| near((0.0, 0.0), REGION_KM, dice)).collect();
    let mut waiting: Vec<_> = problem.stations().collect();
    dice.shuffle(&mut waiting);
    let mut routes = Vec::new();
    while !waiting.is_empty() {
        let kinds = problem.trucks.len();
        let (kind, number) = (routes.len() % kinds, (routes.len() / kinds + 1) as u32);
        // Two trips of two stops at the least: 100 stations take at most 25 trucks, and a spare of each kind.
        let mut trips = Vec::new();
        for _ in 0..dice.whole(2, 3) {
            let most = problem.trucks[kind].max_stops.map_or(4, |stops| stops as usize);
            let stations = waiting.split_off(waiting.len().saturating_sub(dice.whole(2, most)));
            if !stations.is_empty() {
                let trip = load(problem, &problem.trucks[kind], &stations, dice);
                let town = dice.pick(&towns);
                for stop in &trip.stops {
                    describe(problem, stop, kind, town, dice);
                }
                trips.push(trip);
            }
        }
        problem.trucks[kind].count = Some(number + 1 + number / 8);
        routes.push(Route { truck: kind, number, trips, ..Route::default() });
    }
    routes
}

/// Any truck's payload takes its first four compartments full, so that every stop of a trip gets one.
fn fleet() -> Vec<Truck> {
    let artic = kind("artic", &[7600.0, 7000.0, 7000.0, 6000.0, 5000.0, 4000.0], 4.5, 1000.0, 190.0, 1.7);
    let sizes = [6000.0, 5000.0, 5000.0, 4000.0, 4000.0, 3000.0, 3000.0, 2000.0];
    let drawbar = kind("drawbar", &sizes, 5.0, 900.0, 175.0, 1.55);
    let mut rigid = kind("rigid", &[5000.0, 4000.0, 4000.0, 3000.0, 2000.0], 6.0, 650.0, 130.0, 1.2);
    rigid.compartments[0].products = Some(vec![DIESEL]);
    let shuttle = kind("shuttle", &[5000.0, 4000.0, 3000.0, 2000.0], 6.0, 700.0, 100.0, 1.0);
    vec![
        Truck { metered: false, min_fill: 0.4, max_stops: Some(3), payload_kg: Some(26_000.0), ..artic },
        Truck { capacity: Some(30_000.0), payload_kg: Some(23_500.0), max_minutes: Some(600.0), ..drawbar },
        Truck { payload_kg: Some(14_200.0), max_minutes: Some(570.0), ..rigid },
        Truck { metered: false, min_fill: 0.8, max_stops: Some(2), ..shuttle },
    ]
}

/// A trip that deals the truck's compartments out to these stations.
fn load(problem: &Problem, truck: &Truck, stations: &[usize], dice: &mut Dice) -> Trip {
    let barred: &[usize] =
        if KEROSENE < problem.products.len() && dice.chance(0.2) { &PETROLS } else { &[KEROSENE] };
    let mut fuels: Vec<_> = (0..problem.products.len()).filter(|fuel| !barred.contains(fuel)).collect();
    // Diesel sells twice as well as any other.
    fuels.push(DIESEL);
    let mut stops: Vec<_> = stations.iter().map(|&station| Stop { station, ..Stop::default() }).collect();
    let (mut litres_left, mut kg_left) = (truck.volume(), truck.payload_kg.unwrap_or(f64::INFINITY));
    for (index, compartment) in truck.compartments.iter().enumerate() {
        let product = compartment.products.as_ref().map_or_else(|| dice.pick(&fuels), |reserved| reserved[0]);
        let share = dice.between(truck.min_fill.max(0.55), 1.0);
        let mut quantity = (compartment.capacity * share / 100.0).ceil() * 100.0;
        let kg = quantity * FUELS[product].1;
        if quantity > litres_left || kg > kg_left {
            continue;
        }
        (litres_left, kg_left) = (litres_left - quantity, kg_left - kg);
        if truck.metered && stations.len() > 1 && dice.chance(0.4) {
            let part = (quantity * dice.between(0.35, 0.5) / 100.0).round() * 100.0;
            stops[(index + 1) % stations.len()].drops.push(Drop {
                compartment: index,
                product,
                quantity: part,
                tank: None,
            });
            quantity -= part;
        }
        stops[index % stations.len()].drops.push(Drop { compartment: index, product, quantity, tank: None });
    }
    Trip { stops, ..Trip::default() }
}

/// Puts a stop's station in a town, and has it order what the stop brings.
fn describe(problem: &mut Problem, stop: &Stop, kind: usize, town: (f64, f64), dice: &mut Dice) {
    let station = &mut problem.places[stop.station];
    station.position = Some(position(near(town, TOWN_KM, dice)));
    for product in 0..problem.products.len() {
        let brought: f64 =
            stop.drops.iter().filter(|drop| drop.product == product).map(|drop| drop.quantity).sum();
        if brought > 0.0 {
            let leeway = if dice.chance(0.35) { (brought / 500.0).round() * 100.0 } else { 0.0 };
            station.order.push(OrderLine::new(product, brought - leeway, brought + leeway));
        }
    }
    station.service_minutes = dice.pick(&[8.0, 10.0, 10.0, 15.0]);
    if dice.chance(0.15) {
        station.priority = dice.pick(&[1, 1, 2]);
    }
    if kind >= FIRST_SMALL_KIND && dice.chance(0.3) {
        station.trucks = Some((FIRST_SMALL_KIND..problem.trucks.len()).collect());
    }
}
