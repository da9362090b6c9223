//! A day for real tankers, with every rule mixed in.
//!
//! The plan comes first: trucks are loaded and sent to towns, and the stations then order what was brought and
//! open when it arrives. So at least one plan serves them all.

use super::Dice;
use crate::plan::{Drop, Plan, Route, Stop, Trip};
use crate::problem::travel::{Matrix, Position, Travel};
use crate::problem::{Compartment, Depot, OrderLine, Place, Problem, Product, Span, Truck};
use crate::text::counted;

const FUELS: [(&str, f64); crate::problem::limits::PRODUCTS] = [
    ("diesel", 0.84),
    ("petrol", 0.745),
    ("super", 0.755),
    ("kerosene", 0.8),
    ("heating-oil", 0.85),
    ("hvo", 0.78),
    ("e85", 0.785),
    ("biodiesel", 0.88),
    ("red-diesel", 0.845),
    ("winter-diesel", 0.825),
    ("marine-diesel", 0.86),
    ("alkylate", 0.7),
];
const DIESEL: usize = 0;
const PETROLS: [usize; 2] = [1, 2];
const KEROSENE: usize = 3;

const DEPOT_LAT: f64 = 48.5;
const DEPOT_LON: f64 = 10.0;
/// Kilometres in a degree of latitude, and of longitude at the depot.
const DEGREE_KM: (f64, f64) = (111.2, 73.7);
const REGION_KM: f64 = 32.0;
const TOWN_KM: f64 = 6.0;
/// The kinds from this index on are short enough for any forecourt.
const FIRST_SMALL_KIND: usize = 2;

#[derive(Debug, Clone, Copy)]
pub(crate) struct TankerDay {
    pub stations: usize,
    pub products: usize,
    pub roads: bool,
}

impl TankerDay {
    pub fn generate(&self, seed: u64) -> Problem {
        self.with_routes(seed).0
    }

    /// The problem, and routes that serve all of it.
    fn with_routes(&self, seed: u64) -> (Problem, Vec<Route>) {
        let mut dice = Dice::new(seed);
        let mut problem = self.without_orders(seed);
        let towns: Vec<_> =
            (0..self.stations / 6 + 2).map(|_| near((0.0, 0.0), REGION_KM, &mut dice)).collect();
        let mut waiting: Vec<_> = (1..=self.stations).collect();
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
                    let trip = load(&problem, &problem.trucks[kind], &stations, &mut dice);
                    let town = dice.pick(&towns);
                    for stop in &trip.stops {
                        describe(&mut problem, stop, kind, town, &mut dice);
                    }
                    trips.push(trip);
                }
            }
            problem.trucks[kind].count = Some(number + 1 + number / 8);
            routes.push(Route { truck: kind, number, trips, ..Route::default() });
        }
        if self.roads {
            lay_roads(&mut problem, &mut dice);
        }
        let routes = Plan::timed(&problem, routes).routes;
        set_hours(&mut problem, &routes, &mut dice);
        (problem, routes)
    }

    fn without_orders(&self, seed: u64) -> Problem {
        let depot = Place { id: "depot".into(), position: Some(position((0.0, 0.0))), ..Place::default() };
        let stations =
            (1..=self.stations).map(|number| Place { id: format!("S{number}"), ..Place::default() });
        let product = |&(id, density): &(&str, f64)| Product { id: id.into(), density: Some(density) };
        let clashes = PETROLS.into_iter().map(|petrol| (petrol, KEROSENE));
        Problem {
            name: Some(format!("A day of {}, seed {seed}", counted(self.stations, "station"))),
            incompatible: clashes.filter(|_| KEROSENE < self.products).collect(),
            depots: vec![Depot { loading_minutes: 25.0, products: None }],
            travel: Travel { speed_kmh: 55.0, ..Travel::default() },
            ..Problem::new(
                FUELS[..self.products].iter().map(product).collect(),
                [depot].into_iter().chain(stations).collect(),
                fleet(),
            )
        }
    }
}

/// Any truck's payload takes its first four compartments full, so that every stop of a trip gets one.
fn fleet() -> Vec<Truck> {
    let kind =
        |id: &str, sizes: &[f64], start_hour: f64, pump_rate: f64, fixed_cost: f64, distance_cost: f64| {
            Truck {
                max_trips: 3,
                shift: Some(Span { start: 60.0 * start_hour, end: 60.0 * (start_hour + 11.0) }),
                pump_rate: Some(pump_rate),
                fixed_cost,
                distance_cost,
                ..Truck::new(
                    id.into(),
                    sizes.iter().map(|&capacity| Compartment { capacity, products: None }).collect(),
                )
            }
        };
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

/// A point within `radius` of `centre`, in kilometres north and east of the depot.
fn near(centre: (f64, f64), radius: f64, dice: &mut Dice) -> (f64, f64) {
    loop {
        let (north, east) = (dice.between(-radius, radius), dice.between(-radius, radius));
        if north * north + east * east <= radius * radius {
            return (centre.0 + north, centre.1 + east);
        }
    }
}

fn position((north, east): (f64, f64)) -> Position {
    let degrees = |from: f64, by: f64| ((from + by) * 1e5).round() / 1e5;
    Position::Globe {
        lat: degrees(DEPOT_LAT, north / DEGREE_KM.0),
        lon: degrees(DEPOT_LON, east / DEGREE_KM.1),
    }
}

/// Matrices in which each direction has a detour and a speed of its own, and long legs are faster.
fn lay_roads(problem: &mut Problem, dice: &mut Dice) {
    let size = problem.places.len();
    let (mut distances, mut durations) = (Vec::new(), Vec::new());
    for from in 0..size {
        for to in 0..size {
            let km = problem.distance(from, to) * dice.between(0.92, 1.12);
            let speed = (35.0 + km).min(65.0) * dice.between(0.9, 1.1);
            distances.push((km * 100.0).round() / 100.0);
            durations.push((km / speed * 600.0).round() / 10.0);
        }
    }
    let [distances, durations] = [distances, durations].map(|cells| Some(Matrix { size, cells }));
    problem.travel = Travel { distances, durations, ..Travel::default() };
}

/// Opens windows around the routes' arrivals, and lengthens any working day that they overrun.
fn set_hours(problem: &mut Problem, routes: &[Route], dice: &mut Dice) {
    let half_hour_after = |minutes: f64| (minutes / 30.0).floor() * 30.0 + 30.0;
    for route in routes {
        for stop in route.stops() {
            if dice.chance(0.5) {
                let start = half_hour_after(stop.arrival) - dice.pick(&[60.0, 120.0, 180.0, 240.0]);
                let end = half_hour_after(stop.arrival) + dice.pick(&[60.0, 120.0, 180.0]);
                problem.places[stop.station].windows = vec![Span { start, end }];
            }
        }
        let truck = &mut problem.trucks[route.truck];
        let Span { start, end } = truck.hours();
        let home = half_hour_after(route.trips.last().map_or(start, |trip| trip.return_time));
        truck.shift = Some(Span { start, end: end.max(home) });
        truck.max_minutes = truck.max_minutes.map(|minutes| minutes.max(home - start));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_routes_behind_a_day_break_no_rule() {
        for seed in 0..200 {
            let size = seed as usize;
            let day = TankerDay {
                stations: 1 + size % 60,
                products: 1 + size % FUELS.len(),
                roads: size.is_multiple_of(5),
            };
            let (problem, routes) = day.with_routes(seed);
            problem.validate().unwrap();
            assert_eq!(
                crate::check::violations(&problem, &Plan::timed(&problem, routes)),
                [""; 0],
                "{day:?}"
            );
        }
    }

    #[test]
    fn a_hundred_stations_take_at_most_32_trucks_and_96_trips() {
        for seed in 0..200 {
            let trucks = TankerDay { stations: 100, products: 4, roads: false }.generate(seed).trucks;
            assert!(trucks.iter().map(|truck| truck.count.unwrap()).sum::<u32>() <= 32);
            assert!(trucks.iter().map(|truck| truck.count.unwrap() * truck.max_trips).sum::<u32>() <= 96);
        }
    }
}
