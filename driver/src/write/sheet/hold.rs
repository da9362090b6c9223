//! What each compartment carries on a trip, and for whom.

use super::share;
use crate::plan::Trip;
use crate::problem::{Content, Truck};
use crate::text::Units;

/// One compartment on one trip.
pub(in crate::write) struct Hold {
    pub capacity: f64,
    pub content: Option<Content>,
    /// What a truck on the road brings back.
    left_over: f64,
    /// The stops that draw from it, from 1.
    stops: Vec<usize>,
}

impl Hold {
    pub fn fill(&self) -> f64 {
        share(self.content.map_or(0.0, |content| content.quantity), self.capacity)
    }

    /// `stop 2`, `stops 1, 3` or `stops 1-9`, and what is brought back.
    pub fn purpose(&self, units: Units) -> String {
        let runs = self.stops.chunk_by(|stop, next| stop + 1 == *next).map(|run| match run {
            [first, _, .., last] => format!("{first}-{last}"),
            _ => run.iter().map(usize::to_string).collect::<Vec<_>>().join(", "),
        });
        let stops = runs.collect::<Vec<_>>().join(", ");
        let served = (!stops.is_empty())
            .then(|| format!("{} {stops}", if self.stops.len() == 1 { "stop" } else { "stops" }));
        let returned = (self.left_over > 0.0)
            .then(|| format!("{} back to the depot", units.bare_quantity(self.left_over)));
        served.into_iter().chain(returned).collect::<Vec<_>>().join("; ")
    }
}

pub(super) fn holds(truck: &Truck, trip: &Trip, under_way: bool) -> Vec<Hold> {
    let empty = |capacity| Hold { capacity, content: None, left_over: 0.0, stops: Vec::new() };
    let mut holds: Vec<_> =
        truck.compartments.iter().map(|compartment| empty(compartment.capacity)).collect();
    for (number, stop) in (1..).zip(&trip.stops) {
        for drop in &stop.drops {
            let hold = &mut holds[drop.compartment];
            hold.content.get_or_insert(Content { product: drop.product, quantity: 0.0 }).quantity +=
                drop.quantity;
            if hold.stops.last() != Some(&number) {
                hold.stops.push(number);
            }
        }
    }
    if let Some(road) = truck.on_the_road.as_ref().filter(|_| under_way) {
        for (hold, &on_board) in holds.iter_mut().zip(&road.on_board) {
            let [held, drawn] = [on_board, hold.content].map(|content| content.map_or(0.0, |it| it.quantity));
            hold.left_over = if held - drawn > 1e-6 * held { held - drawn } else { 0.0 };
            hold.content = on_board;
        }
    }
    holds
}
