//! Plan JSON. Keys that are not needed here are passed over, so that other programs may add their own.

use std::collections::HashMap;

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::ReadPlan;
use crate::error::{Error, Result};
use crate::plan::PLAN_VERSION;
use crate::plan::{Drop, Plan, Reason, Route, Stop, Trip, Unserved};
use crate::problem::events::TruckId;
use crate::problem::{DEPOT, Problem, Span, Truck, truck_label};
use crate::read::{At, json, shaping};

/// The options that say how far and how long a leg is.
const TRAVEL: [&str; 5] = ["roads", "truck-speed-factor", "matrix", "speed-kmh", "road-factor"];

/// Read first, since a newer plan need not have our keys.
#[derive(Deserialize)]
#[serde(expecting = "a plan")]
struct Outline {
    version: Option<u64>,
    routes: Option<IgnoredAny>,
    stations: Option<IgnoredAny>,
}

#[derive(Deserialize)]
struct PlanEntry {
    status: String,
    cost: f64,
    distance: f64,
    #[serde(default)]
    estimated_distances: serde_json::Value,
    routes: Vec<RouteEntry>,
    #[serde(default)]
    unserved: Vec<UnservedEntry>,
    #[serde(default)]
    pins: Vec<PinEntry>,
    #[serde(default)]
    locked_idle: Vec<(String, u32)>,
    #[serde(default)]
    set_by_hand: Vec<LineEntry>,
    /// Any value, since a plan of another program may use this key in its own way.
    #[serde(default)]
    options: serde_json::Value,
}

#[derive(Deserialize)]
#[serde(expecting = "a route")]
struct RouteEntry {
    truck: String,
    number: u32,
    distance: f64,
    trips: Vec<TripEntry>,
    #[serde(default)]
    locked: bool,
}

#[derive(Deserialize)]
#[serde(expecting = "a station and its truck")]
struct PinEntry {
    station: String,
    truck: String,
    number: u32,
}

#[derive(Deserialize)]
#[serde(expecting = "a station and a product")]
struct LineEntry {
    station: String,
    product: String,
    tank: Option<String>,
}

#[derive(Deserialize)]
#[serde(expecting = "a trip")]
struct TripEntry {
    depot: Option<String>,
    r#break: Option<BreakEntry>,
    departure: f64,
    r#return: f64,
    stops: Vec<StopEntry>,
    #[serde(default)]
    locked: bool,
}

#[derive(Deserialize)]
#[serde(expecting = "a stop")]
struct StopEntry {
    station: String,
    arrival: f64,
    drops: Vec<DropEntry>,
    r#break: Option<BreakEntry>,
}

#[derive(Deserialize, Clone, Copy)]
#[serde(expecting = "a break")]
struct BreakEntry {
    start: f64,
    end: f64,
}

impl From<BreakEntry> for Span {
    fn from(BreakEntry { start, end }: BreakEntry) -> Self {
        Self { start, end }
    }
}

#[derive(Deserialize)]
#[serde(expecting = "a drop")]
struct DropEntry {
    compartment: usize,
    product: String,
    quantity: f64,
    tank: Option<String>,
}

#[derive(Deserialize)]
#[serde(expecting = "a station and why it is unserved")]
struct UnservedEntry {
    station: String,
    reason: Reason,
    #[serde(default)]
    detail: String,
}

pub(crate) fn plan_from_json(text: &str, problem: &Problem) -> Result<ReadPlan> {
    let entry = parse(text)?;
    let (mut misstatements, has_unserved) = (Vec::new(), !entry.unserved.is_empty());
    let mut resolver = Resolver::new(problem);
    let routes = entry.routes.iter().filter_map(|route| resolver.route(route)).collect();
    let mut plan = if resolver.strangers.is_empty() {
        Plan { cost: entry.cost, distance: entry.distance, routes, ..Plan::default() }
    } else {
        Plan::timed(problem, routes)
    };
    plan.options = shaping::from_json(entry.options);
    for route in &entry.routes {
        let Some(truck) = resolver.truck(&route.truck, route.number) else { continue };
        plan.locks.trips.extend(route.locked.then_some((truck, None)));
        plan.locks
            .trips
            .extend((0..route.trips.len()).filter(|&it| route.trips[it].locked).map(|it| (truck, Some(it))));
    }
    for pin in &entry.pins {
        let truck = resolver
            .truck(&pin.truck, pin.number)
            .filter(|it| problem.trucks[it.kind].count.is_none_or(|count| it.number <= count));
        let truck =
            resolver.known(truck, || format!("among the pins: the problem has no truck {:?}", pin.truck));
        plan.locks.pins.extend(resolver.station("among the pins", &pin.station).zip(truck));
    }
    let idle = entry.locked_idle.iter().filter_map(|(id, number)| resolver.truck(id, *number));
    plan.locks.trips.extend(idle.map(|truck| (truck, None)));
    for UnservedEntry { station, reason, detail } in entry.unserved {
        let station = resolver.station("among the unserved", &station);
        plan.unserved.extend(station.map(|station| Unserved { station, reason, detail }));
    }
    // Version 0.1.0 counted the orders that can wait too.
    let (status, was_partial) = (plan.status(problem), entry.status == "partial" && has_unserved);
    if entry.status != status && !was_partial {
        misstatements.push(format!("the plan's status is given as {:?}, but is {status:?}", entry.status));
    }
    let set_quantities = entry.set_by_hand.iter().filter_map(|line| resolver.quantity(line, &plan)).collect();
    let travel = |options: &[(String, String)]| -> Vec<_> {
        options.iter().filter(|it| TRAVEL.contains(&&*it.0)).cloned().collect()
    };
    let was_estimated = entry.estimated_distances == true && !problem.distances_are_estimates();
    let has_other_roads = was_estimated
        || (!travel(&problem.reading.options).is_empty()
            && travel(&plan.options) != travel(&problem.reading.options));
    Ok(ReadPlan {
        plan,
        strangers: resolver.strangers,
        misstatements,
        set_quantities,
        has_other_roads,
        ..ReadPlan::default()
    })
}

fn parse(text: &str) -> Result<PlanEntry> {
    match json::document(text)? {
        Outline { version: Some(0), .. } => Err(Error::input("there is no version 0 of plans")),
        Outline { version: Some(newer), .. } if newer > PLAN_VERSION => Err(Error::input(format!(
            "version {newer} is newer than this tankroute, which reads version {PLAN_VERSION}"
        ))),
        Outline { routes: None, stations: Some(_), .. } => {
            Err(Error::input("this is a problem, where a plan is needed: it has stations and no routes"))
        }
        _ => json::document(text).at("not a plan"),
    }
}

/// Turns ids into indices, and notes those that the problem does not have.
struct Resolver<'a> {
    problem: &'a Problem,
    places: HashMap<&'a str, usize>,
    trucks: HashMap<&'a str, usize>,
    strangers: Vec<String>,
}

impl<'a> Resolver<'a> {
    fn new(problem: &'a Problem) -> Self {
        let places = problem.places.iter().map(|place| place.id.as_str()).zip(0..).collect();
        let trucks = problem.trucks.iter().map(|truck| truck.id.as_str()).zip(0..).collect();
        Self { problem, places, trucks, strangers: Vec::new() }
    }

    fn known<T>(&mut self, found: Option<T>, complaint: impl FnOnce() -> String) -> Option<T> {
        self.strangers.extend(found.is_none().then(complaint));
        found
    }

    fn truck(&self, id: &str, number: u32) -> Option<TruckId> {
        self.trucks.get(id).map(|&kind| TruckId { kind, number })
    }

    fn station(&mut self, place: &str, id: &str) -> Option<usize> {
        self.known(self.places.get(id).copied(), || format!("{place}: the problem has no station {id:?}"))
    }

    /// A station, the index of a line of its order, and what the plan brings of that, if this is within the order.
    fn quantity(&self, entry: &LineEntry, plan: &Plan) -> Option<(usize, usize, f64)> {
        let station = *self.places.get(entry.station.as_str())?;
        let mut lines = self.problem.places[station].order.iter().enumerate();
        let (index, line) = lines
            .find(|(_, it)| self.problem.products[it.product].id == entry.product && it.tank == entry.tank)?;
        let stops = plan.routes.iter().flat_map(Route::stops).filter(|stop| stop.station == station);
        let quantity =
            stops.flat_map(|stop| &stop.drops).filter(|it| it.is_for(line)).map(|it| it.quantity).sum();
        (quantity > 0.0 && (line.min..=line.max).contains(&quantity)).then_some((station, index, quantity))
    }

    fn depot(&mut self, who: &str, id: &str) -> Option<usize> {
        let found = self.places.get(id).and_then(|&place| self.problem.depot_at(place));
        self.known(found, || format!("{who}: the problem has no depot {id:?}"))
    }

    fn route(&mut self, entry: &RouteEntry) -> Option<Route> {
        let found = self.trucks.get(entry.truck.as_str()).copied();
        let kind = self.known(found, || format!("the problem has no truck {:?}", entry.truck))?;
        let truck = &self.problem.trucks[kind];
        let trips = (1..).zip(&entry.trips).map(|(number, trip)| {
            let who = format!("truck {}, trip {number}", truck_label(truck, entry.number));
            let stops = trip.stops.iter().filter_map(|stop| self.stop(&who, truck, stop)).collect();
            let depot = trip.depot.as_ref().filter(|_| !truck.is_under_way(number - 1));
            let depot = depot.and_then(|id| self.depot(&who, id)).unwrap_or(DEPOT);
            Trip {
                core_times: Vec::new(),
                depot,
                rest: trip.r#break.map(Span::from),
                departure: trip.departure,
                return_time: trip.r#return,
                stops,
            }
        });
        Some(Route { truck: kind, number: entry.number, distance: entry.distance, trips: trips.collect() })
    }

    fn stop(&mut self, who: &str, truck: &Truck, entry: &StopEntry) -> Option<Stop> {
        let station = self.station(who, &entry.station)?;
        let drops = entry.drops.iter().filter_map(|drop| self.drop(who, truck, drop)).collect();
        Some(Stop { station, arrival: entry.arrival, drops, rest: entry.r#break.map(Span::from) })
    }

    fn drop(&mut self, who: &str, truck: &Truck, entry: &DropEntry) -> Option<Drop> {
        let product = self.problem.products.iter().position(|product| product.id == entry.product);
        let product =
            self.known(product, || format!("{who}: the problem has no product {:?}", entry.product));
        let count = truck.compartments.len();
        let compartment = self.known(entry.compartment.checked_sub(1).filter(|&index| index < count), || {
            format!("{who}: compartment {} does not exist: the truck has 1 to {count}", entry.compartment)
        });
        Some(Drop {
            compartment: compartment?,
            product: product?,
            quantity: entry.quantity,
            tank: entry.tank.clone(),
        })
    }
}
