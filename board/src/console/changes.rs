//! What a replan has changed, station by station. The changes are stored with the replan, and printed from there.

use tankroute_core::wire::{Fault, Request};
use tankroute_core::{Event, Fate, NEVER, NOTABLE_MINUTES, Time, TruckId};

use super::print::{Piece, Printer, Text, pieces, place};
use super::reports::{describe, is_as_planned};
use crate::day::Day;
use crate::scale::Scale;
use crate::store::{Kind, Store, decode};
use crate::{Flash, MAX_PLACES};

/// In place of a kind of truck, in a stored fate.
const NO_ORDER: u16 = u16::MAX;
const UNSERVED: u16 = u16::MAX - 1;

/// Appends a record for each place that fares differently in the day's new plan than in the kept one, whose trucks
/// `old_truck` names: the place, the more urgent one that it gives way to or else 0, and its two fates.
#[inline(never)]
pub fn write<F: Flash>(
    store: &mut Store<F>,
    day: &Day,
    old_truck: &dyn Fn(u16, u16) -> TruckId,
    (now, minute): (Time, Scale),
) -> Result<(), Fault> {
    let frames = store.present_plan().of(Kind::Request).filter_map(decode);
    let entries = frames
        .flat_map(|it| if let Request::Plan { entries, .. } = it { entries } else { Default::default() });
    let mut before = [Fate::NoOrder; MAX_PLACES];
    let mut set =
        |(place, fate): (u16, _)| before.get_mut(usize::from(place)).into_iter().for_each(|it| *it = fate);
    Fate::of_each(entries, old_truck).for_each(&mut set);
    for event in store.journal().events() {
        if let Event::Received(it) = event
            && is_as_planned(&event)
        {
            set((it.station, Fate::NoOrder));
        }
    }
    let notable = minute.apply(NOTABLE_MINUTES.into(), NEVER).unwrap_or(NEVER).cast_unsigned();
    for (station, after) in Fate::of_each(day.plan.iter().copied(), |kind, number| day.truck_id(kind, number))
    {
        let before = before.get(usize::from(station)).copied().unwrap_or_default();
        if before.is_changed_by(after, now, notable) {
            let rival = match after {
                Fate::Unserved(_) => {
                    day.parts.problem(store.travel(day.parts.whole()?))?.displacer_of(station, &day.plan)
                }
                _ => None,
            };
            let words = [[station, rival.unwrap_or(0), 0, 0], encode(before), encode(after)];
            store.append(
                Kind::Change,
                words.map(|it| it.map(u16::to_le_bytes)).as_flattened().as_flattened(),
            )?;
        }
    }
    Ok(())
}

#[inline(never)]
fn encode(fate: Fate) -> [u16; 4] {
    match fate {
        Fate::NoOrder => [NO_ORDER, 0, 0, 0],
        Fate::Unserved(reason) => [UNSERVED, reason as u16, 0, 0],
        Fate::Planned(truck, time) => [truck.kind, truck.number, time as u16, (time >> 16) as u16],
    }
}

/// Prints a stored change.
#[inline(never)]
pub fn print(out: &mut Printer, record: &[u8]) {
    let word = |index: usize| record.as_chunks().0.get(index).map_or(0, |&it| u16::from_le_bytes(it));
    let mut print_fate = |words: &Text, at: usize| {
        let (truck, time) = (
            TruckId { kind: word(at), number: word(at + 1) },
            Time::from(word(at + 3)) << 16 | Time::from(word(at + 2)),
        );
        out.put(words);
        match truck.kind {
            NO_ORDER => out.put(pieces!["not due"]),
            UNSERVED => out.put(pieces!["unserved (", describe(truck.number as u8), ")"]),
            _ => out.put(pieces!["on ", Piece::Truck(truck), " at ", Piece::Time(time)]),
        }
    };
    print_fate(pieces!["changed: ", place(word(0)), " was "], 4);
    print_fate(pieces![", is now "], 8);
    match word(1) {
        0 => out.line(pieces![""]),
        rival => out.line(pieces![", since ", place(rival), " is more urgent"]),
    }
}
