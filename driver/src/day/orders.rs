//! Orders that change during the day. The journal has each as the whole station, as it is from then on.

use std::collections::HashMap;

use serde_json::Value;

use super::file::damaged;
use super::journal::Report;
use crate::error::{Error, Result};
use crate::plan::Stop;
use crate::problem::events::Reported;
use crate::problem::{OrderLine, Place, Problem, place_label};
use crate::read;
use crate::roads::is_measured;
use crate::scale::load_trip;
use crate::text::Units;
use crate::write::problem::station_json;

/// The share of a quantity that is only the error of adding decimals.
const NOISE: f64 = 1e-9;

/// Gives each station of a problem the form in which the journal last has it.
pub(super) fn restate<'a>(problem: &mut Problem, reports: impl Iterator<Item = &'a Report>) -> Result<()> {
    let mut known: HashMap<_, _> =
        problem.places.iter().map(|place| place.id.clone()).zip(0..problem.stations().end).collect();
    let mut has_changed = false;
    for report in reports {
        let Report::Station { station, beside, roads, .. } = report else { continue };
        let place = read::station_from_json(&station.to_string(), problem).map_err(damaged)?;
        let id = place.id.clone();
        match (known.get(&place.id), beside.as_ref().and_then(|id| known.get(id))) {
            (Some(&index), _) => problem.places[index] = place,
            (None, first) => _ = known.insert(place.id.clone(), add_station(problem, place, first.copied())),
        }
        roads.iter().for_each(|roads| set_roads(problem, &id, roads));
        has_changed = true;
    }
    if has_changed { problem.validate().map_err(damaged) } else { Ok(()) }
}

/// Returns its index. One `beside` another has the same roads.
fn add_station(problem: &mut Problem, place: Place, beside: Option<usize>) -> usize {
    let new = problem.add_station(place);
    let Some(first) = beside else { return new };
    for matrix in [&mut problem.travel.distances, &mut problem.travel.durations].into_iter().flatten() {
        for other in (0..matrix.size).filter(|&other| other != new) {
            matrix.set(new, other, matrix.get(first, other));
            matrix.set(other, new, matrix.get(other, first));
        }
    }
    new
}

type Roads = Vec<(String, [Option<f64>; 4])>;

/// All of a station's roads, if it is new to the matrices, has moved, or had none.
fn gained_roads(old: &Problem, new: &Problem, station: usize) -> Option<Roads> {
    let is_as_before = old.stations().contains(&station)
        && old.places[station].position == new.places[station].position
        && is_measured(old, station) == is_measured(new, station);
    let legs = |other: usize| {
        [
            new.distance(station, other),
            new.distance(other, station),
            new.duration(station, other),
            new.duration(other, station),
        ]
    };
    let all = new
        .places
        .iter()
        .enumerate()
        .map(|(other, place)| (place.id.clone(), legs(other).map(|it| it.is_finite().then_some(it))));
    (!is_as_before && (new.travel.distances.is_some() || new.travel.durations.is_some()))
        .then(|| all.collect())
}

/// A place that the journal has not come to yet brings its own roads.
fn set_roads(problem: &mut Problem, id: &str, roads: &Roads) {
    let indices: HashMap<_, _> = problem.places.iter().map(|place| place.id.as_str()).zip(0..).collect();
    let Some(&station) = indices.get(id) else { return };
    for (&other, legs) in roads.iter().filter_map(|(id, legs)| Some((indices.get(id.as_str())?, legs))) {
        for (matrix, legs) in
            [&mut problem.travel.distances, &mut problem.travel.durations].into_iter().zip(legs.chunks(2))
        {
            let Some(matrix) = matrix else { continue };
            matrix.set(station, other, legs[0].unwrap_or(f64::INFINITY));
            matrix.set(other, station, legs[1].unwrap_or(f64::INFINITY));
        }
    }
}

pub(super) fn as_json(problem: &Problem, place: &Place) -> Value {
    serde_json::from_str(&station_json(problem, place)).unwrap_or_default()
}

/// What new orders are added to.
pub(super) struct Book<'a> {
    /// With each order as it is due, once the deliveries and the cancellations are taken off.
    pub due: &'a Problem,
    /// Whether a station's order is on board of a truck, and whether its delivery has begun.
    pub is_loaded: &'a dyn Fn(usize) -> bool,
    pub has_begun: &'a dyn Fn(usize) -> bool,
    /// Whether a station has a stop on a locked trip.
    pub is_locked: &'a dyn Fn(usize) -> bool,
}

impl Book<'_> {
    /// The reports for the stations that the events have changed from `old` to `new`, or add orders to.
    pub fn reports(
        &self,
        (old, mut new): (&Problem, Problem),
        events: &Reported,
        notes: &mut Vec<String>,
    ) -> Result<Vec<Report>> {
        let (mut ordered, mut reports, mut firsts) = (events.ordered.clone(), Vec::new(), HashMap::new());
        for &station in ordered.iter().filter(|&&it| old.stations().contains(&it) && (self.has_begun)(it)) {
            allow_second_visit(&mut new.places[station], "its delivery has begun", notes);
        }
        for (station, addition) in &events.added {
            reports.push(Report::Added(as_json(&new, addition)));
            let mut order =
                if ordered.contains(station) { &new } else { self.due }.places[*station].order.clone();
            let was_due = !order.is_empty();
            if was_due && addition.windows != new.places[*station].windows {
                let mut ids = (2..).map(|number| format!("{} ({number})", addition.id));
                let id = ids.find(|id| new.places.iter().all(|place| place.id != *id)).unwrap_or_default();
                notes.push(format!(
                    "the order added for {} has another window, so it is {id}",
                    place_label(&new.places[*station])
                ));
                let twin = Place {
                    id,
                    order: addition.order.clone(),
                    ..with_addition(&new.places[*station], addition, false)
                };
                let second = add_station(&mut new, twin, Some(*station));
                firsts.insert(second, addition.id.clone());
                continue;
            }
            add(&mut order, &addition.order);
            new.places[*station] = Place { order, ..with_addition(&new.places[*station], addition, was_due) };
            if was_due && (self.is_loaded)(*station) {
                allow_second_visit(&mut new.places[*station], "its first order is loaded already", notes);
            } else if was_due && (self.is_locked)(*station) {
                allow_second_visit(&mut new.places[*station], "its first order is on a locked trip", notes);
            } else if was_due && !fits_one_truck(&new, *station) {
                allow_second_visit(&mut new.places[*station], "no truck takes both orders", notes);
            }
            ordered.push(*station);
        }
        new.validate().map_err(|error: Error| error.at("with the added orders"))?;
        for station in new.stations() {
            let orders_anew = ordered.contains(&station) || !old.stations().contains(&station);
            if orders_anew || new.places[station] != old.places[station] {
                let (is_twin, beside) = (firsts.contains_key(&station), firsts.remove(&station));
                reports.push(Report::Station {
                    station: as_json(&new, &new.places[station]),
                    orders_anew,
                    beside,
                    roads: gained_roads(old, &new, station).filter(|_| !is_twin),
                });
            }
        }
        Ok(reports)
    }
}

/// A station with what an addition says of it. An order that `was_due` keeps its numbers, and loses no priority.
fn with_addition(place: &Place, addition: &Place, was_due: bool) -> Place {
    let mut order_numbers = if was_due { place.order_numbers.clone() } else { Vec::new() };
    order_numbers.retain(|it| !addition.order_numbers.contains(it));
    order_numbers.extend(addition.order_numbers.iter().cloned());
    let notes = match (&place.notes, &addition.notes) {
        (Some(old), Some(new)) if old.contains(new) => Some(old.clone()),
        (Some(old), Some(new)) if old.len() + new.len() + 2 <= read::bounds::TEXT_BYTES => {
            Some(format!("{old}; {new}"))
        }
        (old, new) => new.clone().or(old.clone()),
    };
    Place {
        windows: addition.windows.clone(),
        priority: if was_due { place.priority.max(addition.priority) } else { addition.priority },
        service_minutes: addition.service_minutes,
        trucks: addition.trucks.clone(),
        split: addition.split.or(place.split),
        notes,
        order_numbers,
        ..place.clone()
    }
}

fn allow_second_visit(place: &mut Place, why: &str, notes: &mut Vec<String>) {
    if place.split.is_none() && !place.order.is_empty() {
        notes.push(format!("{} may get a second visit, since {why}", place_label(place)));
        place.split = Some(true);
    }
}

fn fits_one_truck(problem: &Problem, station: usize) -> bool {
    problem
        .trucks_for(&problem.places[station])
        .any(|(_, truck)| load_trip(problem, truck, 1, &[station]).is_some())
}

/// What a stop is to put into each tank.
pub(super) fn planned(stop: &Stop) -> Vec<OrderLine> {
    let mut lines = Vec::new();
    for drop in &stop.drops {
        add(
            &mut lines,
            &[OrderLine {
                tank: drop.tank.clone(),
                ..OrderLine::new(drop.product, drop.quantity, drop.quantity)
            }],
        );
    }
    lines
}

pub(super) fn is_same_tank(one: &OrderLine, other: &OrderLine) -> bool {
    (one.product, &one.tank) == (other.product, &other.tank)
}

pub(super) fn is_close(one: f64, other: f64) -> bool {
    (one - other).abs() <= NOISE * one.max(other)
}

fn add(order: &mut Vec<OrderLine>, lines: &[OrderLine]) {
    for line in lines {
        // Where a product has one tank, a line need not name it.
        let is_lone =
            order.iter().filter(|old| old.product == line.product).count() == 1 && line.tank.is_none();
        match order.iter_mut().find(|old| is_same_tank(old, line) || is_lone && old.product == line.product) {
            Some(old) => (old.min, old.max) = (old.min + line.min, old.max + line.max),
            None => order.push(line.clone()),
        }
    }
    order.sort_by_key(|line| line.product);
}

/// `5,000 L of diesel (tank 2) and 2,000 to 4,000 L of petrol`.
pub(super) fn in_words(problem: &Problem, order: &[OrderLine]) -> String {
    let units = Units::of(problem);
    let line = |line: &OrderLine| {
        let least = if line.min < line.max {
            format!("{} to ", units.bare_quantity(line.min))
        } else {
            String::new()
        };
        let tank = line.tank.as_ref().map_or_else(String::new, |tank| format!(" (tank {tank})"));
        format!("{least}{} of {}{tank}", units.quantity(line.max), problem.products[line.product].id)
    };
    order.iter().map(line).reduce(|all, next| format!("{all} and {next}")).unwrap_or_else(|| "nothing".into())
}
