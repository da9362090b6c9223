//! A plan's parts as plain data. Things go by their ids, and times are minutes after midnight.

use serde::Serialize;

use crate::plan::{self, Locks, Reason};
use crate::problem::{Problem, Span, truck_label};

/// One truck's day.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Route {
    /// The truck as events name it, such as `artic#2`.
    pub truck: String,
    /// What it drives.
    pub distance: f64,
    /// Whether the whole day is locked.
    pub is_locked: bool,
    /// In order.
    pub trips: Vec<Trip>,
}

/// One load, from a depot to the next or to the truck's home.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Trip {
    /// Where it is loaded; `None` if it is under way already.
    pub depot: Option<String>,
    /// The start and the end of a break before its loading.
    pub rest: Option<[f64; 2]>,
    /// When the loaded truck leaves.
    pub departure: f64,
    /// When it reaches the next depot, or its home.
    pub end: f64,
    /// Whether it keeps its stops.
    pub is_locked: bool,
    /// In order.
    pub stops: Vec<Stop>,
}

/// A visit to a station.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Stop {
    /// Its id.
    pub station: String,
    /// When the truck gets there, before any waiting.
    pub arrival: f64,
    /// The start and the end of a break there.
    pub rest: Option<[f64; 2]>,
    /// What it gets.
    pub drops: Vec<Drop>,
}

/// What a stop draws from one compartment.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Drop {
    /// From 1.
    pub compartment: usize,
    /// Its id.
    pub product: String,
    /// The station's tank, if the order names one.
    pub tank: Option<String>,
    /// In the problem's unit.
    pub quantity: f64,
}

/// An order that is left out.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Unserved {
    /// Its id.
    pub station: String,
    /// Why.
    pub reason: Reason,
    /// The same in a sentence, with the figures.
    pub detail: String,
    /// Whether it is no firm order.
    pub can_wait: bool,
}

/// A station that a replan has changed.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Change {
    /// Its id.
    pub station: String,
    /// How it fared, as in `on artic#2`.
    pub before: String,
    /// How it fares now, and what else is new.
    pub after: String,
}

fn times(rest: Option<Span>) -> Option<[f64; 2]> {
    rest.map(|it| [it.start, it.end])
}

impl Route {
    pub(super) fn new(problem: &Problem, route: &plan::Route, locks: &Locks) -> Self {
        let truck = &problem.trucks[route.truck];
        let trip = |(index, trip): (usize, &plan::Trip)| Trip {
            depot: (!truck.is_under_way(index)).then(|| problem.terminal(trip.depot).id.clone()),
            rest: times(trip.rest),
            departure: trip.departure,
            end: trip.return_time,
            is_locked: locks.holds(route.truck_id(), index),
            stops: trip.stops.iter().map(|stop| Stop::new(problem, stop)).collect(),
        };
        Self {
            truck: truck_label(truck, route.number),
            distance: route.distance,
            is_locked: locks.trips.contains(&(route.truck_id(), None)),
            trips: route.trips.iter().enumerate().map(trip).collect(),
        }
    }
}

impl Stop {
    fn new(problem: &Problem, stop: &plan::Stop) -> Self {
        let drop = |it: &plan::Drop| Drop {
            compartment: it.compartment + 1,
            product: problem.products[it.product].id.clone(),
            tank: it.tank.clone(),
            quantity: it.quantity,
        };
        let station = problem.places[stop.station].id.clone();
        Self {
            station,
            arrival: stop.arrival,
            rest: times(stop.rest),
            drops: stop.drops.iter().map(drop).collect(),
        }
    }
}

impl Unserved {
    pub(super) fn new(problem: &Problem, left: &plan::Unserved) -> Self {
        let place = &problem.places[left.station];
        Self {
            station: place.id.clone(),
            reason: left.reason,
            detail: left.detail.clone(),
            can_wait: place.can_wait(),
        }
    }
}

impl Change {
    pub(super) fn new(problem: &Problem, change: &plan::Change) -> Self {
        Self {
            station: problem.places[change.station].id.clone(),
            before: change.before.in_words().to_string(),
            after: change.outcome().to_string(),
        }
    }
}
