//! The fleet that remains: an entry of `trucks` for each truck that can still work.

use std::collections::{HashMap, HashSet};

use tankroute_core::{NEVER, Successor, Time};

use crate::problem::events::TruckId;
use crate::problem::{Compartment, Content, OnTheRoad, Problem, Span, Truck, has_own_number};
use crate::scale::Scaled;

#[derive(Default)]
pub(super) struct Fleet {
    pub trucks: Vec<Truck>,
    /// For each of `trucks`, the old entry that it comes from.
    pub origins: Vec<usize>,
    /// For each of the core's kinds, its entry of `trucks`, unless it is dropped.
    pub entries: Vec<Option<usize>>,
    pub successors: Vec<(TruckId, usize)>,
}

impl Fleet {
    /// `successors` come by kind.
    pub fn new(problem: &Problem, scaled: &Scaled, successors: &[Successor], now: Time) -> Self {
        let mut fleet =
            Self { entries: vec![None; problem.trucks.len() + successors.len()], ..Self::default() };
        let (quantity, lines) = (scaled.units.quantity, problem.places.iter().flat_map(|place| &place.order));
        let rounded = lines.filter(|line| !quantity.is_exact(line.min));
        let unrounded = rounded
            .flat_map(|line| {
                [quantity.up(line.min, i32::MAX), quantity.down(line.min, i32::MAX)].map(|it| (it, line.min))
            })
            .collect();
        let mut ids: HashSet<String> = problem.trucks.iter().map(|truck| truck.id.clone()).collect();
        let (mut successors, now) = (successors.iter().peekable(), scaled.units.time.undo(now));
        for (kind, truck) in problem.trucks.iter().enumerate() {
            while let Some(successor) = successors.next_if(|successor| usize::from(successor.kind) == kind) {
                if !successor.is_dropped {
                    fleet
                        .successors
                        .push((TruckId { kind, number: successor.number.into() }, fleet.trucks.len()));
                    let id = own_id(truck, successor.number, &mut ids);
                    fleet.add(
                        Truck { id, ..remainder(truck, successor, scaled, &unrounded) },
                        kind,
                        successor.new_kind.into(),
                    );
                }
            }
            let hours = truck.hours();
            if truck.count.is_none() && hours.end > now {
                fleet.add(
                    Truck { shift: Some(Span { start: hours.start.max(now), ..hours }), ..truck.clone() },
                    kind,
                    kind,
                );
            }
        }
        fleet
    }

    fn add(&mut self, truck: Truck, origin: usize, core_kind: usize) {
        self.entries[core_kind] = Some(self.trucks.len());
        self.origins.push(origin);
        self.trucks.push(truck);
    }
}

/// `artic#2`, or the next number that is free. An id from an earlier replan stays.
fn own_id(truck: &Truck, number: u16, taken: &mut HashSet<String>) -> String {
    if truck.count == Some(1) && has_own_number(&truck.id) {
        return truck.id.clone();
    }
    let mut ids = (u32::from(number)..).map(|number| format!("{}#{number}", truck.id));
    ids.find(|id| taken.insert(id.clone())).unwrap_or_default()
}

/// What the core has left alone keeps the user's own number, which may be finer than the core's. So
/// does an order that is on board, by way of `unrounded`.
fn remainder(truck: &Truck, successor: &Successor, scaled: &Scaled, unrounded: &HashMap<i32, f64>) -> Truck {
    let (time, hours) = (scaled.units.time, truck.hours());
    let (start, end) = successor.shift;
    let is_unchanged = |ticks: Time, minutes: f64| ticks == time.down(minutes, NEVER);
    let start = if start == time.up(hours.start, NEVER) { hours.start } else { time.undo(start) };
    let end = if is_unchanged(end, hours.end) { hours.end } else { time.undo(end) };
    let content = |(&(product, held), compartment): (&(u8, i32), &Compartment)| {
        let quantity = unrounded
            .get(&held)
            .copied()
            .unwrap_or(scaled.units.quantity.undo(held))
            .min(compartment.capacity);
        (held > 0).then_some(Content { product: product.into(), quantity })
    };
    Truck {
        count: Some(1),
        max_trips: successor.max_trips.into(),
        shift: Some(Span { start, end: end.max(start) }),
        max_minutes: truck.max_minutes.map(|all| {
            if is_unchanged(successor.max_time, all) { all } else { time.undo(successor.max_time) }
        }),
        fixed_cost: if successor.is_paid_for { 0.0 } else { truck.fixed_cost },
        on_the_road: successor.start.map(|start| OnTheRoad {
            start: scaled.places[usize::from(start)],
            on_board: successor.on_board.iter().zip(&truck.compartments).map(content).collect(),
            ..OnTheRoad::default()
        }),
        ..truck.clone()
    }
}
