//! Between a plan and its stored form, in which trucks have the names that replans do not change.

use std::collections::HashMap;

use super::file::damaged;
use super::journal::{StoredPlan, StoredRoute, StoredStop, StoredTrip, TruckName};
use crate::error::Result;
use crate::plan::{Drop, Locks, Plan, Route, Stop, Trip, Unserved};
use crate::problem::events::TruckId;
use crate::problem::{Problem, Span};

/// Finds what the journal's ids stand for. One that is unknown means a damaged file.
pub(super) struct Index<'a> {
    problem: &'a Problem,
    places: HashMap<&'a str, usize>,
    kinds: HashMap<&'a str, usize>,
}

impl<'a> Index<'a> {
    pub fn of(problem: &'a Problem) -> Self {
        let places = problem.places.iter().map(|place| place.id.as_str()).zip(0..).collect();
        Self {
            problem,
            places,
            kinds: problem.trucks.iter().map(|truck| truck.id.as_str()).zip(0..).collect(),
        }
    }

    pub fn place(&self, id: &str) -> Result<usize> {
        known(self.places.get(id).copied(), "place", id)
    }

    pub fn station(&self, id: &str) -> Result<usize> {
        known(self.places.get(id).copied().filter(|it| self.problem.stations().contains(it)), "station", id)
    }

    pub fn depot(&self, id: &str) -> Result<usize> {
        known(self.problem.depot_at(self.place(id)?), "depot", id)
    }

    pub fn product(&self, id: &str) -> Result<usize> {
        known(self.problem.products.iter().position(|product| product.id == id), "product", id)
    }

    pub fn truck(&self, TruckName(id, number): &TruckName) -> Result<TruckId> {
        known(self.kinds.get(id.as_str()).map(|&kind| TruckId { kind, number: *number }), "truck", id)
    }
}

fn known<T>(found: Option<T>, what: &str, id: &str) -> Result<T> {
    found.ok_or_else(|| damaged(format!("its problem has no {what} {id:?}")))
}

impl StoredPlan {
    pub(super) fn of(problem: &Problem, plan: &Plan, name: &dyn Fn(TruckId) -> TruckName) -> Self {
        let (id, times) =
            (|place: usize| problem.places[place].id.clone(), |span: Span| [span.start, span.end]);
        let drop = |it: &Drop| {
            (it.compartment + 1, problem.products[it.product].id.clone(), it.quantity, it.tank.clone())
        };
        let stop = |it: &Stop| StoredStop {
            station: id(it.station),
            arrival: it.arrival,
            rest: it.rest.map(times),
            drops: it.drops.iter().map(drop).collect(),
        };
        let trip = |it: &Trip| StoredTrip {
            depot: id(problem.depot_place(it.depot)),
            rest: it.rest.map(times),
            departure: it.departure,
            return_time: it.return_time,
            stops: it.stops.iter().map(stop).collect(),
            core_times: it.core_times.clone(),
        };
        let route = |it: &Route| StoredRoute {
            truck: name(it.truck_id()),
            trips: it.trips.iter().map(trip).collect(),
        };
        Self {
            routes: plan.routes.iter().map(route).collect(),
            unserved: plan.unserved.iter().map(|it| (id(it.station), it.reason)).collect(),
            pins: plan.locks.pins.iter().map(|&(station, truck)| (id(station), name(truck))).collect(),
            locks: plan.locks.trips.iter().map(|&(truck, trip)| (name(truck), trip)).collect(),
            is_rounded: plan.search.is_none(),
        }
    }

    /// The plan, without its totals, for the trucks of the problem as it was given.
    pub(super) fn resolve(&self, index: &Index) -> Result<Plan> {
        let pins =
            self.pins.iter().map(|(station, truck)| Ok((index.station(station)?, index.truck(truck)?)));
        let trips = self.locks.iter().map(|(truck, trip)| Ok((index.truck(truck)?, *trip)));
        let unserved = |(id, reason): &(String, _)| {
            Ok(Unserved { station: index.station(id)?, reason: *reason, detail: String::new() })
        };
        Ok(Plan {
            routes: self.routes.iter().map(|route| route.resolve(index)).collect::<Result<_>>()?,
            unserved: self.unserved.iter().map(unserved).collect::<Result<_>>()?,
            locks: Locks { pins: pins.collect::<Result<_>>()?, trips: trips.collect::<Result<_>>()? },
            ..Plan::default()
        })
    }
}

impl StoredRoute {
    fn resolve(&self, index: &Index) -> Result<Route> {
        let (TruckId { kind, number }, span) =
            (index.truck(&self.truck)?, |[start, end]: [f64; 2]| Span { start, end });
        let drop = |(compartment, product, quantity, tank): &(usize, String, f64, Option<String>)| {
            let exists = (1..=index.problem.trucks[kind].compartments.len()).contains(compartment);
            let compartment = known(exists.then(|| compartment - 1), "such compartment on", &self.truck.0)?;
            Ok(Drop {
                compartment,
                product: index.product(product)?,
                quantity: *quantity,
                tank: tank.clone(),
            })
        };
        let stop = |it: &StoredStop| {
            let drops = it.drops.iter().map(drop).collect::<Result<_>>()?;
            Ok(Stop {
                station: index.station(&it.station)?,
                arrival: it.arrival,
                drops,
                rest: it.rest.map(span),
            })
        };
        let trip = |it: &StoredTrip| {
            let (depot, stops) = (index.depot(&it.depot)?, it.stops.iter().map(stop).collect::<Result<_>>()?);
            Ok(Trip {
                depot,
                rest: it.rest.map(span),
                departure: it.departure,
                return_time: it.return_time,
                stops,
                core_times: it.core_times.clone(),
            })
        };
        Ok(Route {
            truck: kind,
            number,
            distance: 0.0,
            trips: self.trips.iter().map(trip).collect::<Result<_>>()?,
        })
    }
}
