//! Checks a plan against its problem, in the input's own numbers.

mod cargo;
mod orders;
mod racks;
mod route;
mod shortfall;
mod violation;

use std::collections::{BTreeMap, HashSet};

use crate::plan::{Plan, Route, Trip};
use crate::problem::{self, Place, Problem, Truck, place_label, truck_label};
use crate::text::{Units, figure, titled};
use BrokenRule::*;
pub use violation::{BrokenRule, Violation};

/// By how much the working time that follows from a file's rounded times may be out.
const ROUNDED_MINUTES: f64 = 0.002;

/// Every rule that the plan breaks.
pub(crate) fn violations(problem: &Problem, plan: &Plan) -> Vec<Violation> {
    let mut checker = Checker::new(problem);
    checker.stations(plan);
    checker.fleet(plan);
    checker.next_stops(plan);
    let (mut cost, mut distance, mut rounding) = (0.0, 0.0, 0.0);
    for route in &plan.routes {
        let (truck, (length, worked)) = (&problem.trucks[route.truck], checker.route(route));
        cost += truck.costs(length, worked).total();
        distance += length;
        let wage = truck.hour_cost + truck.overtime_cost();
        rounding += ROUNDED_MINUTES * wage / 60.0;
    }
    checker.truck = None;
    checker.split_orders(plan);
    cost += checker.racks(plan);
    checker.place = None;
    checker.stated("the plan's cost", plan.cost, cost, rounding);
    checker.stated("the plan's distance", plan.distance, distance, 0.0);
    checker.found
}

/// Whether a route breaks no rule by itself.
pub(crate) fn is_valid_route(problem: &Problem, route: &Route) -> bool {
    route_violations(problem, route).is_empty()
}

pub(crate) fn route_violations(problem: &Problem, route: &Route) -> Vec<Violation> {
    let mut checker = Checker::new(problem);
    checker.route(route);
    checker.found
}

/// Whether the drops of the trip with this index are what is ordered, and what the truck can carry.
pub(crate) fn is_valid_load(problem: &Problem, truck: &Truck, trip: &Trip, index: usize) -> bool {
    let mut checker = Checker::new(problem);
    checker.cargo("", truck, trip, truck.is_under_way(index));
    checker.found.is_empty()
}

/// Whether a stated cost or distance is the real one, but for rounding.
pub(crate) fn agrees(stated: f64, real: f64) -> bool {
    (stated - real).abs() <= 0.006 + 1e-6 * real.abs()
}

/// Whether a quantity passes a limit by more than the noise of adding decimals.
fn exceeds(value: f64, limit: f64) -> bool {
    value > limit + 1e-6 * limit.abs().max(1.0)
}

fn called(truck: &Truck, number: u32) -> String {
    titled("truck", &truck_label(truck, number))
}

/// Gathers the violations.
struct Checker<'a> {
    problem: &'a Problem,
    units: Units,
    found: Vec<Violation>,
    /// What is being checked: a truck and its number, the index of a trip, and a place.
    truck: Option<(usize, u32)>,
    trip: Option<usize>,
    place: Option<usize>,
}

impl<'a> Checker<'a> {
    fn new(problem: &'a Problem) -> Self {
        Self { problem, units: Units::of(problem), found: Vec::new(), truck: None, trip: None, place: None }
    }

    fn broke(&mut self, rule: BrokenRule, cause: String) {
        let truck = self.truck.map(|(kind, number)| truck_label(&self.problem.trucks[kind], number));
        let place = self.place.map(|place| self.problem.places[place].id.clone());
        self.found.push(Violation { rule, truck, trip: self.trip.map(|index| index + 1), place, cause });
    }

    /// Each station with an order appears once, or on several trips if it may be split. No other place does.
    fn stations(&mut self, plan: &Plan) {
        let problem = self.problem;
        let mut mentions = vec![Vec::new(); problem.places.len()];
        for route in &plan.routes {
            for (index, trip) in route.trips.iter().enumerate() {
                for stop in &trip.stops {
                    mentions[stop.station].push(Some((route, index)));
                }
            }
        }
        for unserved in &plan.unserved {
            mentions[unserved.station].push(None);
        }
        for (index, (place, mentions)) in problem.places.iter().zip(mentions).enumerate() {
            let is_split = place.may_split()
                && mentions.len() > 1
                && (mentions.iter().all(Option::is_some) || self.is_cut_short(plan, index));
            if mentions.len() == usize::from(place.is_due()) || (is_split && place.is_due()) {
                continue;
            }
            let appearances: Vec<_> = mentions
                .iter()
                .map(|mention| match mention {
                    Some((route, trip)) => {
                        format!(
                            "on {}, trip {}",
                            called(&problem.trucks[route.truck], route.number),
                            trip + 1
                        )
                    }
                    None => "among the unserved".to_owned(),
                })
                .collect();
            self.place = Some(index);
            let (station, appearances) = (place_label(place), appearances.join(" and "));
            self.broke(
                Order,
                match mentions.len() {
                    0 => format!("station {station} is missing: it is neither served nor listed as unserved"),
                    _ if problem.depot_at(index).is_some() => {
                        let article = if problem.depots.len() > 1 { "a" } else { "the" };
                        format!("{station} is {article} depot, but appears as a station {appearances}")
                    }
                    _ if !place.is_due() => {
                        format!("station {station} has no order, but appears {appearances}")
                    }
                    times => format!("station {station} appears {times} times: {appearances}"),
                },
            );
        }
    }

    /// Each route has a truck of its own, and each truck on the road has a route.
    fn fleet(&mut self, plan: &Plan) {
        self.place = None;
        let mut routes_of = BTreeMap::new();
        for route in &plan.routes {
            *routes_of.entry((route.truck, route.number)).or_insert(0_usize) += 1;
        }
        for (&(kind, number), &routes) in &routes_of {
            let truck = &self.problem.trucks[kind];
            let who = called(truck, number);
            self.truck = Some((kind, number));
            if number == 0 {
                self.broke(Fleet, format!("{who} does not exist: numbers count from 1"));
            } else if let Some(count) = truck.count.filter(|&count| number > count) {
                self.broke(Fleet, format!("{who} does not exist: the fleet has {count} of that kind"));
            }
            if routes > 1 {
                self.broke(Fleet, format!("{who} has {routes} routes, and can drive only one"));
            }
        }
        for (kind, truck) in self.problem.trucks.iter().enumerate() {
            if truck.on_the_road.is_some() && !routes_of.contains_key(&(kind, 1)) {
                self.truck = Some((kind, 1));
                self.broke(Fleet, format!("{} is on the road, but has no route home", called(truck, 1)));
            }
        }
    }

    /// A station that a truck on the road keeps as its next stop is served by that stop, or not at all.
    /// Where several trucks keep a split order, one of them is enough.
    fn next_stops(&mut self, plan: &Plan) {
        let problem = self.problem;
        let kept = |kind: usize| {
            problem.trucks[kind]
                .on_the_road
                .as_ref()
                .filter(|road| road.keeps_next_stop)
                .map(|road| road.start)
        };
        let mut in_doubt: HashSet<usize> =
            plan.routes.iter().flat_map(Route::stops).map(|it| it.station).collect();
        for route in &plan.routes {
            let first = route.trips.first().and_then(|trip| trip.stops.first()).map(|stop| stop.station);
            if let Some(station) = first.filter(|_| first == kept(route.truck)) {
                in_doubt.remove(&station);
            }
        }
        for (kind, truck) in problem.trucks.iter().enumerate() {
            if let Some(station) = kept(kind).filter(|station| in_doubt.contains(station)) {
                (self.truck, self.place) = (Some((kind, 1)), Some(station));
                let (who, station) = (called(truck, 1), place_label(&problem.places[station]));
                self.broke(
                    Order,
                    format!("{who} keeps {station} as its next stop, but does not serve it first"),
                );
            }
        }
    }

    /// A missing road makes `real` infinite, and is reported where it is driven.
    fn stated(&mut self, what: &str, stated: f64, real: f64, tolerance: f64) {
        if real.is_finite() && !agrees(stated - (stated - real).clamp(-tolerance, tolerance), real) {
            let (stated, real) = (figure(stated), figure(real));
            self.broke(Misstated, format!("{what} is given as {stated}, but comes to {real}"));
        }
    }

    /// `500 L more than the 9,000 L`, to be followed by what the limit is.
    fn excess(&self, quantity: f64, limit: f64) -> String {
        format!("{} more than the {}", self.units.quantity(quantity - limit), self.units.quantity(limit))
    }
}

/// The fields that are checked here, or limit nothing. A new one fails to compile until it is one of them.
const _: fn(&Truck, &Place, &problem::Depot) = |truck, place, depot| {
    let problem::Depot { loading_minutes: _, products: _, allocation: _, prices: _ } = depot;
    let Truck {
        id: _,
        count: _,
        first_number: _,
        compartments: _,
        capacity: _,
        payload_kg: _,
        metered: _,
        min_fill: _,
        max_stops: _,
        max_trips: _,
        shift: _,
        max_minutes: _,
        breaks: _,
        max_driving_minutes: _,
        pump_rate: _,
        size: _,
        fixed_cost: _,
        distance_cost: _,
        hour_cost: _,
        overtime: _,
        home: _,
        loads_at: _,
        on_the_road: _,
        vehicle: _,
        driver: _,
        notes: _,
    } = truck;
    let Place {
        id: _,
        name: _,
        position: _,
        order: _,
        visit: _,
        windows: _,
        split: _,
        service_minutes: _,
        priority: _,
        value: _,
        trucks: _,
        address: _,
        notes: _,
        order_numbers: _,
        tanks: _,
    } = place;
};
