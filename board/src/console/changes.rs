//! What a replan has changed, station by station.

use tankroute_core::wire::Request;
use tankroute_core::{Event, Fate, Problem, Time, TruckId};

use super::events::print_event;
use super::print::{Piece, Printer, Text, pieces, place};
use super::reports::{describe, is_as_planned};
use crate::MAX_PLACES;
use crate::day::Day;
use crate::store::{Events, Kind, Records, decode};

/// Lists the events other than deliveries as planned, and then the places that fare differently in the day's new plan,
/// whose number it returns. `old` has the plan before the replan, whose trucks `old_truck` names.
#[inline(never)]
pub fn print(
    out: &mut Printer,
    (old, events, old_truck): (Records, Events, &dyn Fn(u16, u16) -> TruckId),
    day: &Day,
    problem: Option<Problem>,
    now: Time,
) -> usize {
    let frames = old.of(Kind::Request).filter_map(decode);
    let entries = frames
        .flat_map(|it| if let Request::Plan { entries, .. } = it { entries } else { Default::default() });
    let mut before = [Fate::NoOrder; MAX_PLACES];
    let mut set =
        |(place, fate): (u16, _)| before.get_mut(usize::from(place)).into_iter().for_each(|it| *it = fate);
    Fate::of_each(entries, old_truck).for_each(&mut set);
    for event in events {
        match event {
            Event::Received(it) if is_as_planned(&event) => set((it.station, Fate::NoOrder)),
            _ => print_event(out, "applied: ", &event, &|kind, number| Piece::Truck(old_truck(kind, number))),
        }
    }
    let mut count = 0;
    for (station, after) in Fate::of_each(day.plan.iter().copied(), |kind, number| day.truck_id(kind, number))
    {
        let before = before.get(usize::from(station)).copied().unwrap_or_default();
        if before.is_changed_by(after, now, out.units.minute()) {
            print_fate(out, pieces!["changed: ", place(station), " was "], before);
            print_fate(out, pieces![", is now "], after);
            let rival = problem
                .filter(|_| matches!(after, Fate::Unserved(_)))
                .and_then(|it| it.displacer_of(station, &day.plan));
            rival.into_iter().for_each(|rival| out.put(pieces![", since ", place(rival), " is more urgent"]));
            out.line(pieces![""]);
            count += 1;
        }
    }
    count
}

fn print_fate(out: &mut Printer, words: &Text, fate: Fate) {
    out.put(words);
    match fate {
        Fate::NoOrder => out.put(pieces!["not due"]),
        Fate::Unserved(reason) => out.put(pieces!["unserved (", describe(reason), ")"]),
        Fate::Planned(truck, time) => out.put(pieces!["on ", Piece::Truck(truck), " at ", Piece::Time(time)]),
    }
}
