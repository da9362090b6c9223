//! What a replan has changed, station by station.

use tankroute_core::wire::{Origin, Request};
use tankroute_core::{Entry, Event, Reason, Time};

use super::events::print_event;
use super::print::{Piece, Printer, pieces, place};
use super::reports::describe;
use crate::MAX_PLACES;
use crate::ledger::{TruckId, decode_origins};
use crate::store::{Kind, Records, decode};

/// A stop that moves by more minutes than this is listed.
const NOTABLE_MINUTES: f64 = 30.0;

/// How a place fares in a plan.
#[derive(Clone, Copy)]
enum Standing {
    NoOrder,
    Unserved(Reason),
    Planned(TruckId, Time),
}

/// Follows a plan entry by entry.
struct Reader<'a> {
    origins: &'a [Origin],
    truck: TruckId,
}

impl<'a> Reader<'a> {
    fn new(origins: &'a [Origin]) -> Self {
        Self { origins, truck: TruckId { kind: 0, number: 0 } }
    }

    fn read(&mut self, entry: &Entry) -> Option<(u16, Standing)> {
        match *entry {
            Entry::Route { kind, number } => self.truck = TruckId::of(self.origins, kind, number),
            Entry::Stop { station, arrival } => {
                return Some((station, Standing::Planned(self.truck, arrival)));
            }
            Entry::Unserved { station, reason } => return Some((station, Standing::Unserved(reason))),
            _ => {}
        }
        None
    }
}

/// Lists the events other than deliveries, and then the places that fare differently in the new plan,
/// whose number it returns. `old` is the snapshot before the replan, with its events.
#[inline(never)]
pub fn print(out: &mut Printer, old: Records, plan: &[Entry], origins: &[Origin]) -> usize {
    let old_origins = decode_origins(old.clone().of(Kind::Origins).next().unwrap_or_default());
    let (mut before, mut reader) = ([Standing::NoOrder; MAX_PLACES], Reader::new(&old_origins));
    let mut set = |(place, standing): (u16, _)| {
        before.get_mut(usize::from(place)).into_iter().for_each(|it| *it = standing)
    };
    for frame in old.clone().of(Kind::Request) {
        if let Some(Request::Plan { entries, .. }) = decode(frame) {
            entries.iter().filter_map(|entry| reader.read(entry)).for_each(&mut set);
        }
    }
    for event in old.events() {
        match event {
            Event::Delivered { station } => set((station, Standing::NoOrder)),
            _ => print_event(out, "applied: ", &event, &|kind, number| {
                Piece::Truck(TruckId::of(&old_origins, kind, number))
            }),
        }
    }
    let mut reader = Reader::new(origins);
    let after = plan.iter().filter_map(|entry| reader.read(entry));
    let was = |station: u16| before.get(usize::from(station)).copied().unwrap_or(Standing::NoOrder);
    after.filter(|&(station, after)| print_change(out, station, was(station), after)).count()
}

/// Prints a line if the two differ enough, and says whether they do.
fn print_change(out: &mut Printer, station: u16, before: Standing, after: Standing) -> bool {
    let is_same = match (before, after) {
        (Standing::Planned(old, then), Standing::Planned(new, now)) => {
            old == new && f64::from(then.abs_diff(now)) <= NOTABLE_MINUTES * out.units.minute()
        }
        (Standing::Unserved(_), Standing::Unserved(_)) => true,
        _ => false,
    };
    if !is_same {
        for (words, standing) in
            [(pieces!["changed: ", place(station), " was "], before), (pieces!["", "", ", is now "], after)]
        {
            out.put(words);
            match standing {
                Standing::NoOrder => out.put(pieces!["not due"]),
                Standing::Unserved(reason) => out.put(pieces!["unserved (", describe(reason), ")"]),
                Standing::Planned(truck, time) => {
                    out.put(pieces!["on ", Piece::Truck(truck), " at ", Piece::Time(time)])
                }
            }
        }
        out.line(&[]);
    }
    !is_same
}
