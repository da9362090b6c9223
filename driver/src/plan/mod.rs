//! A plan in the user's own units. Every writer takes this type, with its problem.
//!
//! Trucks, stations, compartments and products are indices into the problem, from 0.

mod breaks;
mod day;
mod locks;
pub(crate) mod numbering;
mod tanks;
pub(crate) mod timetable;

pub(crate) use day::lifted;
pub(crate) use locks::Locks;
pub(crate) use tanks::Outlook;
pub use tanks::Verdict;

use crate::problem::events::TruckId;
use crate::problem::{Content, OrderLine, Span};

/// The version of plan JSON that is written, and the newest that is read.
pub(crate) const PLAN_VERSION: u64 = 1;

/// Routes with their load plans and timetables, and what is left unserved.
#[derive(Debug, Clone, PartialEq, Default)]
pub(crate) struct Plan {
    pub cost: f64,
    pub distance: f64,
    pub routes: Vec<Route>,
    pub unserved: Vec<Unserved>,
    /// `None` in a plan that was read from a file.
    pub search: Option<SearchReport>,
    /// After a replan: the stations that fare differently than in the old plan.
    pub changes: Option<Vec<Change>>,
    /// The options that shaped its problem, each as its name without dashes and its value.
    pub options: Vec<(String, String)>,
    pub locks: Locks,
    /// Each a station and the index of a line of its order, whose quantity a person has set.
    pub set_by_hand: Vec<(usize, usize)>,
    /// Of a day that has been replanned.
    pub so_far: Option<SoFar>,
}

/// What has happened before a plan begins.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct SoFar {
    pub now: f64,
    /// By truck, the earliest first.
    pub done: Vec<Done>,
    /// Each truck that has left the day with fuel on board, and that fuel.
    pub left_on_board: Vec<(String, Vec<Content>)>,
    /// A sentence for each leg of the plan that has no direct road.
    pub detours: Vec<String>,
}

/// A stop that has been made.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Done {
    pub truck: String,
    pub station: usize,
    /// As planned.
    pub arrival: f64,
    /// Each a product, a tank and what that has had.
    pub tanks: Vec<(usize, Option<String>, f64)>,
}

/// One truck's day.
#[derive(Debug, Clone, PartialEq, Default)]
pub(crate) struct Route {
    pub truck: usize,
    /// Which truck of its kind, from 1.
    pub number: u32,
    pub distance: f64,
    pub trips: Vec<Trip>,
}

#[derive(Debug, Clone, PartialEq, Default)]
pub(crate) struct Trip {
    /// Index of the depot where it is loaded. It means nothing for a trip that is under way.
    pub depot: usize,
    /// A break before loading, or before a trip that is under way goes on.
    pub rest: Option<Span>,
    pub departure: f64,
    /// The arrival at the next trip's depot, or at home.
    pub return_time: f64,
    pub stops: Vec<Stop>,
    /// Its times in order as the core has them, which rounds each leg up. A replan goes on from these, as a board does.
    pub core_times: Vec<f64>,
}

#[derive(Debug, Clone, PartialEq, Default)]
pub(crate) struct Stop {
    pub station: usize,
    pub arrival: f64,
    pub drops: Vec<Drop>,
    /// A break, which begins either on arrival or once the delivery is done.
    pub rest: Option<Span>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Drop {
    pub compartment: usize,
    pub product: usize,
    pub quantity: f64,
    /// As the order names it.
    pub tank: Option<String>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Unserved {
    pub station: usize,
    pub reason: Reason,
    /// A sentence with the numbers that a dispatcher needs.
    pub detail: String,
}

/// Why an order is left out.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Reason {
    /// No truck may enter.
    NoAccess,
    /// No truck can be loaded with it.
    DoesNotFit,
    /// No road leads there and back.
    Unreachable,
    /// No truck can be there in time.
    OutOfTime,
    /// It could be served alone, but not among the others.
    FleetFull,
    /// It can wait, and would cost more than its value.
    NotWorthIt,
    /// A person has taken it out of the plan.
    LeftOut,
}

/// How a plan is searched for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Method {
    /// The genetic algorithm with education
    Mga,
    /// The genetic algorithm exactly as published
    Paper,
    /// Dynamic programming: a proven optimum, for small problems
    Exact,
}

/// How the plan was found.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct SearchReport {
    pub method: Method,
    pub seed: u64,
    pub population: usize,
    pub iterations: u64,
    pub seconds: f64,
    pub seconds_to_best: f64,
    pub proven_optimal: bool,
    /// Whether a signal ended the search before its budget did.
    pub interrupted: bool,
    /// The best cost after so many seconds, at each improvement.
    pub progress: Vec<(f64, f64)>,
    pub board: Option<BoardReport>,
}

/// What a search has taken on a board.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
pub(crate) struct BoardReport {
    pub cycles: u64,
    pub stack_bytes: u32,
    pub longest_step_cycles: u64,
}

/// A station whose truck, time or order differs from the old plan's.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Change {
    pub station: usize,
    pub before: Standing,
    pub after: Standing,
    /// The old and the new one, if the stop has moved notably.
    pub arrival: Option<[f64; 2]>,
    /// A phrase for each thing that the standings do not tell.
    pub details: Vec<String>,
}

/// How a station fares in a plan.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Standing {
    NoOrder,
    Delivered,
    Cancelled,
    Unserved,
    /// Served by the truck with this label or, if its order is split, by these.
    OnTruck(String),
}

impl Route {
    pub fn truck_id(&self) -> TruckId {
        TruckId { kind: self.truck, number: self.number }
    }

    pub fn stops(&self) -> impl Iterator<Item = &Stop> {
        self.trips.iter().flat_map(|trip| &trip.stops)
    }
}

impl Stop {
    pub fn quantity(&self) -> f64 {
        self.drops.iter().map(|drop| drop.quantity).sum()
    }
}

impl Drop {
    pub fn is_for(&self, line: &OrderLine) -> bool {
        self.product == line.product && self.tank == line.tank
    }
}
