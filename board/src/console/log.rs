//! `log`: the day's events, and what each replan changed.

use tankroute_core::wire::Request;
use tankroute_core::{Event, TruckId};

use super::events::print_event;
use super::print::{Piece, Printer, Refusal, pieces};
use super::reports::is_as_planned;
use super::{View, Words, changes};
use crate::store::{Kind, Records, decode};

pub fn log<'a>(view: &View, words: &mut Words<'a>, out: &mut Printer) -> Result<(), Refusal<'a>> {
    words.end()?;
    print_replans(out, view.log.clone(), true);
    for event in view.journal.clone().events() {
        print_event(out, "waiting: ", &event, &|kind, number| view.truck_id(kind, number));
    }
    Ok(())
}

/// Prints the replans among some records, and returns how many changes they have. Unless the account `is_whole`, it has
/// neither their times nor the deliveries that went as planned.
#[inline(never)]
pub fn print_replans(out: &mut Printer, records: Records, is_whole: bool) -> usize {
    let mut count = 0;
    for record in records {
        match (record.kind, &decode(record.payload)) {
            (Kind::Change, _) => {
                changes::print(out, record.payload);
                count += 1;
            }
            (_, Some(Request::Event { event: Event::Allocated { .. } })) => {}
            (Kind::History, Some(Request::Event { event })) if is_whole || !is_as_planned(event) => {
                print_event(out, "applied: ", event, &|kind, number| TruckId { kind, number });
            }
            (Kind::History, &Some(Request::Advance { now, .. })) if is_whole => {
                out.line(pieces!["replanned at ", Piece::Time(now)])
            }
            _ => {}
        }
    }
    count
}
