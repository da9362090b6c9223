//! The replanning of the first release, in which a truck stands at its last delivery.

mod checks;
mod events;
mod progress;

use checks::{check_events, check_plan, check_room, check_rules};
pub use events::Events;
use progress::Progress;

use super::{Remainder, Successor};
use crate::Error;
use crate::model::Entry;
use crate::model::{NEVER, NO_KIND, Station, Terms, Truck};
use crate::slices::Access;

// Marks on stations, for the length of a replan.
const DELIVERED: u8 = 1;
const CANCELLED: u8 = 2;
const PLANNED: u8 = 4;

/// Applies `events`, and puts each truck at its last delivery. After an error, nothing has changed.
///
/// [`Dispatch`](crate::Dispatch) is the better choice: it leaves trucks where the plan has them, and knows
/// every rule. This refuses breaks, limits on driving, wages, further depots, tanks and split orders.
///
/// - `places` lose the orders that are delivered or cancelled, and gain the new ones.
/// - Of `trucks`, the first `kinds` are the fleet, and the rest is room. Each truck of a counted kind,
///   and each used one of an unlimited kind, becomes a kind of its own, and `successor` is told.
///   Number 1 of a counted kind keeps its index, and the others are appended by kind and number.
/// - `plan` is cut down to the stops still to make and their drops, for [`Solver::start_from`](crate::Solver::start_from).
pub fn replan(
    places: &mut [Station],
    trucks: &mut [Truck],
    kinds: usize,
    terms: &Terms,
    plan: &mut [Entry],
    events: &Events,
    mut successor: impl FnMut(Successor),
) -> Result<Remainder, Error> {
    let fleet = trucks.get(..kinds).ok_or(Error::Size)?;
    check_rules(places, fleet, terms)?;
    let checked = check_plan(places, fleet, plan)
        .and_then(|()| check_events(places, fleet, events))
        .and_then(|()| check_room(fleet, trucks.len(), plan, events));
    places.iter_mut().for_each(|place| place.mark &= if checked.is_ok() { !PLANNED } else { 0 });
    checked?;

    places.iter_mut().for_each(|place| place.usual_kind = NO_KIND);
    let (mut remainder, mut read) = (Remainder { kinds, entries: 0 }, 0);
    for kind in 0..kinds as u16 {
        let truck = trucks.at(kind);
        let mut number = 0;
        while let Some(next) = next_number(&truck, kind, number, plan.get(read..).unwrap_or_default(), events)
        {
            number = next;
            let route = take_route(plan, &mut read, kind, number);
            let news = events.trucks.iter().filter(|it| (it.kind, it.number) == (kind, number));
            let (trips, seen_at) = (
                plan.get(route.0..route.0 + route.1).unwrap_or_default(),
                news.clone().find_map(|it| it.place),
            );
            let mut progress = Progress::by_plan(
                &truck,
                trips,
                places,
                events.now,
                terms.depot(0).loading.clamp(0, NEVER),
                seen_at,
            );
            news.for_each(|event| progress.correct(event, events.now));
            let left = progress.remainder(&truck);
            let keeps_index = number == 1 && truck.count != Truck::UNLIMITED;
            let new_kind = if keeps_index { kind } else { remainder.kinds as u16 };
            remainder.kinds += usize::from(!keeps_index);
            trucks.put(new_kind, left);
            if left.count > 0 && route.1 > 0 {
                remainder.entries = keep_stops_to_make(
                    plan,
                    route,
                    remainder.entries,
                    (new_kind, progress.trips_done),
                    places,
                );
            }
            successor(Successor::of(&left, kind, number, new_kind));
        }
        if truck.count == Truck::UNLIMITED {
            let idle = Progress::by_plan(&truck, &[], places, events.now, 0, None).remainder(&truck);
            trucks.put(kind, idle.with_count(if idle.count > 0 { Truck::UNLIMITED } else { 0 }));
        }
    }
    for place in places.iter_mut().filter(|place| place.mark != 0) {
        *place = place.without_order();
    }
    for &(station, order) in events.orders {
        places.put(station, Station { usual_kind: places.at(station).usual_kind, ..order });
    }
    Ok(remainder)
}

/// The next truck of a kind to get a kind of its own. Of an unlimited kind, those are the ones that
/// the plan or the news name.
fn next_number(truck: &Truck, kind: u16, after: u16, plan: &[Entry], events: &Events) -> Option<u16> {
    if truck.count != Truck::UNLIMITED {
        return (after < truck.count).then(|| after + 1);
    }
    let routes = plan.iter().filter_map(|entry| {
        if let Entry::Route { kind, number } = *entry { Some((kind, number)) } else { None }
    });
    let planned = routes.filter(|&truck| truck > (kind, after)).take(1);
    let named = planned.chain(events.trucks.iter().map(|event| (event.kind, event.number)));
    named.filter(|&(other, number)| other == kind && number > after).map(|(_, number)| number).min()
}

/// The start and length of a truck's trips, if its route is the next to be read.
fn take_route(plan: &[Entry], read: &mut usize, kind: u16, number: u16) -> (usize, usize) {
    if plan.get(*read) != Some(&Entry::Route { kind, number }) {
        return (*read, 0);
    }
    let start = *read + 1;
    let length = plan
        .iter()
        .skip(start)
        .take_while(|entry| !matches!(entry, Entry::Route { .. } | Entry::Unserved { .. }))
        .count();
    *read = start + length;
    (start, length)
}

/// Moves what is left of a route down to `written`, and returns where it ends.
fn keep_stops_to_make(
    plan: &mut [Entry],
    route: (usize, usize),
    mut written: usize,
    (kind, mut trips_done): (u16, u16),
    places: &mut [Station],
) -> usize {
    let mut write = |plan: &mut [Entry], entry: Entry| {
        plan.get_mut(written).into_iter().for_each(|slot| *slot = entry);
        written += 1;
    };
    write(plan, Entry::Route { kind, number: 1 });
    let mut is_kept = false;
    for index in route.0..route.0 + route.1 {
        let entry = plan.get(index).copied();
        is_kept &= matches!(entry, Some(Entry::Drop { .. }));
        match entry {
            // The next replan counts what is on board from these.
            Some(drop @ Entry::Drop { .. }) if is_kept => write(plan, drop),
            Some(Entry::Return { .. }) if trips_done > 0 => trips_done -= 1,
            Some(stop @ Entry::Stop { station, .. }) if places.at(station).mark == 0 => {
                places.edit(station, |place| place.usual_kind = kind);
                is_kept = trips_done == 0;
                if is_kept {
                    write(plan, stop);
                }
            }
            Some(entry @ (Entry::Departure { .. } | Entry::Return { .. })) if trips_done == 0 => {
                write(plan, entry)
            }
            _ => {}
        }
    }
    written
}
