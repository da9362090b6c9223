//! `load`: what is in each compartment.

use tankroute_core::{Entry, Event, MAX_COMPARTMENTS, OnBoard, Quantity};

use super::print::{Piece, Printer, Refusal, depot, pieces, product};
use super::reports::{loading_depot, trips};
use super::{View, Words};

/// The load of each trip that is not over, less what is reported delivered.
pub fn load<'a>(view: &View, words: &mut Words<'a>, out: &mut Printer) -> Result<(), Refusal<'a>> {
    let (kind, number) = view.truck(words)?;
    words.end()?;
    let Some(truck) = view.day.parts.all_trucks().get(usize::from(kind)) else { return Ok(()) };
    let (reported, route, mut is_idle) = (view.reported_deliveries(), view.route((kind, number)), true);
    // A truck that has left the day has no trip, but may have fuel.
    let (no_trip, held) = (route.is_empty().then_some(route), truck.standing().on_board);
    for (index, trip) in trips(route).chain(no_trip).enumerate() {
        let is_under_way = trip.is_empty() || (index == 0 && view.is_on_the_road(kind));
        let mut load = if is_under_way { held } else { loaded(trip) };
        unload(view, trip, &mut load);
        if load.iter().all(|&(_, quantity)| quantity == 0) {
            continue;
        }
        is_idle = false;
        let (number, departure) = (
            Piece::Count(index + 1),
            trip.iter().find_map(|it| if let Entry::Departure { time } = *it { Some(time) } else { None }),
        );
        match departure.filter(|_| !is_under_way && !drops(trip).any(|drop| reported.has(drop.station))) {
            Some(time) => out.line(pieces![
                "trip ",
                number,
                ", from ",
                depot(loading_depot(trip)),
                " at ",
                Piece::Time(time)
            ]),
            None if drops(trip).next().is_none() => out.line(pieces!["left on board"]),
            None => out.line(pieces!["trip ", number, ", on board"]),
        }
        for (compartment, (capacity, (held, quantity))) in (1..).zip(truck.capacities().zip(load)) {
            out.put(pieces![
                "  compartment ",
                Piece::Count(compartment),
                " (",
                Piece::Quantity(capacity),
                "): "
            ]);
            match quantity {
                0 => out.line(pieces!["empty"]),
                _ => out.line(pieces![product(held), " ", Piece::Quantity(quantity)]),
            }
        }
    }
    if is_idle {
        out.line(pieces!["empty, and nothing more to load"]);
    }
    Ok(())
}

#[derive(Clone, Copy)]
struct Drop {
    station: u16,
    compartment: usize,
    product: u8,
    quantity: Quantity,
}

fn drops(trip: &[Entry]) -> impl Iterator<Item = Drop> {
    let mut station = 0;
    trip.iter().filter_map(move |entry| match *entry {
        Entry::Stop { station: next, .. } => {
            station = next;
            None
        }
        Entry::Drop { compartment, product, quantity } => {
            Some(Drop { station, compartment: compartment.into(), product, quantity })
        }
        _ => None,
    })
}

fn loaded(trip: &[Entry]) -> OnBoard {
    let mut load = [(0, 0); MAX_COMPARTMENTS];
    for drop in drops(trip) {
        if let Some(content) = load.get_mut(drop.compartment) {
            *content = (drop.product, drop.quantity.saturating_add(content.1));
        }
    }
    load
}

/// Takes off what the waiting events have delivered. A part delivery comes from the stop's first drops.
#[inline(never)]
fn unload(view: &View, trip: &[Entry], load: &mut OnBoard) {
    for (index, drop) in drops(trip).enumerate() {
        let is_alike = |station, product| (station, product) == (drop.station, drop.product);
        let poured = view.journal.clone().events().fold(0, |sum: Quantity, event| match event {
            Event::Received(it) => {
                let own = it.poured().filter(|line| is_alike(it.station, line.product));
                own.fold(sum, |sum, line| sum.saturating_add(line.credited()))
            }
            _ => sum,
        });
        let earlier = drops(trip).take(index).filter(|it| is_alike(it.station, it.product));
        let gone = earlier.fold(poured, |left, it| (left - it.quantity).max(0)).min(drop.quantity);
        if let Some((_, held)) = load.get_mut(drop.compartment) {
            *held = (*held - gone).max(0);
        }
    }
}
