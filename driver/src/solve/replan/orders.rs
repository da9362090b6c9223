//! New orders on top of old ones. The core takes off what is delivered, so the problem that it is given
//! holds each new order together with what the old plan's visits account for.

use std::collections::BTreeMap;

use super::calls::{Call, Calls, Outcome, add, is_same_tank};
use crate::error::{Error, Result};
use crate::problem::events::Events;
use crate::problem::{OrderLine, Place, Problem, place_label};
use crate::scale::load_trip;

/// What a station with a new order is to get.
pub(super) struct NewOrder {
    /// From now on.
    pub due: Vec<OrderLine>,
    pub takes: Takes,
}

/// How the new order takes the place of the old plan's visits.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Takes {
    /// It is withdrawn.
    Nothing,
    /// It is the first part, and there is no other.
    OneVisit,
    /// The visits that are still to be made are parts of it, and further parts bring the rest.
    PendingVisits,
    /// It is cut into parts of its own.
    NewVisits,
}

/// What is due at a station once its deliveries are taken off.
pub(super) fn still_due(order: &[OrderLine], calls: &[Call]) -> Vec<OrderLine> {
    if !calls.is_empty() && calls.iter().all(|call| call.outcome == Outcome::AsPlanned) {
        return Vec::new();
    }
    let mut due = order.to_vec();
    for call in calls {
        match &call.outcome {
            Outcome::Pending => {}
            Outcome::AsPlanned => add(&mut due, &call.planned(), -1.0),
            Outcome::Short(got) => add(&mut due, got, -1.0),
        }
    }
    due
}

/// Works the events' additions into `problem`, which has their other orders already.
pub(super) fn amend(
    (old, calls): (&Problem, &Calls),
    problem: &mut Problem,
    events: &mut Events,
    notes: &mut Vec<String>,
) -> Result<BTreeMap<usize, NewOrder>> {
    let old_order =
        |station: usize| if old.stations().contains(&station) { &old.places[station].order[..] } else { &[] };
    let mut due: BTreeMap<_, _> =
        events.ordered.iter().map(|&it| (it, problem.places[it].order.clone())).collect();
    for (station, addition) in std::mem::take(&mut events.added) {
        let calls = if events.cancelled.contains(&station) { None } else { Some(calls.at(station)) };
        let left = || calls.map_or_else(Vec::new, |calls| still_due(old_order(station), calls));
        let mut order = due.get(&station).cloned().unwrap_or_else(left);
        if !order.is_empty() && addition.windows != problem.places[station].windows {
            let (first, second) =
                (place_label(&problem.places[station]), add_second(problem, station, addition, events));
            notes.push(format!(
                "note: the order added for {first} has another window, so it is {}",
                problem.places[second].id
            ));
            due.insert(second, problem.places[second].order.clone());
            continue;
        }
        let was_due = !order.is_empty();
        add(&mut order, &addition.order, 1.0);
        let place = &mut problem.places[station];
        *place = Place { order: order.clone(), windows: addition.windows, ..place.clone() };
        let is_loaded =
            calls.unwrap_or_default().iter().any(|call| call.is_pending() && call.loading < events.now);
        if was_due
            && problem.places[station].split.is_none()
            && (is_loaded || !fits_one_truck(problem, station))
        {
            let why =
                if is_loaded { "its first order is loaded already" } else { "no truck takes both orders" };
            notes.push(format!(
                "note: {} may get a second visit, since {why}",
                place_label(&problem.places[station])
            ));
            problem.places[station].split = Some(true);
        }
        due.insert(station, order);
    }
    problem.validate().map_err(|error: Error| error.at("with the added orders"))?;
    let place = |(station, due)| {
        (station, NewOrder::new(due, &mut problem.places[station], old_order(station), calls.at(station)))
    };
    Ok(due.into_iter().map(place).collect())
}

fn fits_one_truck(problem: &Problem, station: usize) -> bool {
    let mut admitted =
        problem.trucks.iter().enumerate().filter(|(kind, _)| problem.places[station].admits(*kind));
    admitted.any(|(_, truck)| load_trip(problem, truck, 1, &[station]).is_some())
}

/// Another station at the same place, and its index.
fn add_second(problem: &mut Problem, first: usize, addition: Place, events: &mut Events) -> usize {
    let mut ids = (2..).map(|number| format!("{} ({number})", addition.id));
    let id = ids.find(|id| problem.places.iter().all(|place| place.id != *id)).unwrap_or_default();
    let second = problem.add_station(Place { id, ..addition });
    for at in events.sightings.iter_mut().filter_map(|seen| seen.at.as_mut()) {
        *at += usize::from(*at >= second);
    }
    let was = |place: usize| if place == second { first } else { place - usize::from(place > second) };
    for matrix in [&mut problem.travel.distances, &mut problem.travel.durations].into_iter().flatten() {
        let size = matrix.size + 1;
        matrix.cells = (0..size * size).map(|cell| matrix.get(was(cell / size), was(cell % size))).collect();
        matrix.size = size;
    }
    second
}

impl NewOrder {
    /// Also gives `place` the order that the core is to start from.
    fn new(due: Vec<OrderLine>, place: &mut Place, old: &[OrderLine], calls: &[Call]) -> Self {
        let mut pending = Vec::new();
        calls
            .iter()
            .filter(|call| call.is_pending())
            .for_each(|call| add(&mut pending, &call.planned(), 1.0));
        let is_wanted = |line: &OrderLine| {
            due.iter().any(|it| is_same_tank(it, line) && line.max <= it.max * (1.0 + 1e-9))
        };
        let takes = if due.is_empty() && !place.visit {
            Takes::Nothing
        } else if !place.may_split() || due.iter().all(|line| line.min == 0.0) {
            Takes::OneVisit
        } else if pending.iter().all(is_wanted) {
            Takes::PendingVisits
        } else {
            Takes::NewVisits
        };
        place.order = if takes == Takes::Nothing { old.to_vec() } else { due.clone() };
        if matches!(takes, Takes::PendingVisits | Takes::NewVisits) {
            let spent = calls.iter().filter(|call| !takes.keeps(call));
            spent.for_each(|call| add(&mut place.order, &call.planned(), 1.0));
        }
        Self { due, takes }
    }
}

impl Takes {
    pub fn keeps(self, call: &Call) -> bool {
        self == Self::PendingVisits && call.is_pending()
    }
}
