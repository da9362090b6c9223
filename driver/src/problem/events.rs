//! What has happened since a plan was made, in the user's own units.

use crate::problem::Content;

/// Stations are indices into the problem as the events' `orders` amend it.
#[derive(Debug, Clone, PartialEq, Default)]
pub(crate) struct Events {
    pub now: f64,
    pub delivered: Vec<usize>,
    pub cancelled: Vec<usize>,
    pub out_of_service: Vec<TruckId>,
    /// The stations, old or new, whose entry in `orders` gives an `order` or `visit`.
    pub ordered: Vec<usize>,
    pub sightings: Vec<Sighting>,
}

/// One truck: the index of its kind, and its number from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct TruckId {
    pub kind: usize,
    pub number: u32,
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
