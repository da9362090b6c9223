//! What has happened since a plan was made, in the user's own units.

use crate::plan::Locks;
use crate::problem::{Content, Place};

/// Stations are indices into the problem as the events' `orders` amend it.
#[derive(Debug, Clone, PartialEq, Default)]
pub(crate) struct Reported {
    pub now: f64,
    /// Whether each stop that should be over is delivered.
    pub as_planned: bool,
    pub delivered: Vec<Delivery>,
    pub cancelled: Vec<usize>,
    /// The stations, old or new, that have been given a whole order or a `visit`.
    pub ordered: Vec<usize>,
    /// Orders on top of what is due, each as its station with only the lines to add.
    pub added: Vec<(usize, Place)>,
    /// Each with the minutes that it is behind the plan.
    pub late: Vec<(TruckId, f64)>,
    pub out_of_service: Vec<TruckId>,
    pub sightings: Vec<Sighting>,
    pub back: Vec<TruckId>,
    /// Each a depot, and one of its products or all.
    pub closed: Vec<(usize, Option<usize>)>,
    pub opened: Vec<(usize, Option<usize>)>,
    pub locks: Locks,
    pub unpinned: Vec<usize>,
    /// Each a truck's day, or the index of one of its trips.
    pub unlocked: Vec<(TruckId, Option<usize>)>,
    /// Whether the trucks that the news does not touch may change for a saving too.
    pub reoptimises: bool,
}

/// One truck: the index of its kind, and its number from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct TruckId {
    pub kind: usize,
    pub number: u32,
}

/// A stop that has been made.
#[derive(Debug, Clone, PartialEq, Default)]
pub(crate) struct Delivery {
    pub station: usize,
    /// Whose visit it is, where an order is split.
    pub truck: Option<TruckId>,
    /// All that was delivered, unless that is as planned.
    pub part: Option<Vec<Poured>>,
}

/// What one tank has had. The product and the tank need naming only where the stop has several.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Poured {
    pub product: Option<usize>,
    pub tank: Option<String>,
    pub quantity: f64,
}

/// What is known of a truck, whatever the plan says.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Sighting {
    pub truck: TruckId,
    pub at: Option<usize>,
    pub free: Option<f64>,
    /// One entry for each compartment.
    pub on_board: Option<Vec<Option<Content>>>,
}
