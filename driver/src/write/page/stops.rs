//! The driver's half of a load sheet: where to be when, and what each stop draws from which compartment.

use maud::{Markup, html};

use super::{Page, place_name};
use crate::plan::Drop;
use crate::text::{clock, one_line, printable, titled};
use crate::write::sheet::{Call, Passage, Sheet, Step};

impl Page<'_> {
    pub(super) fn stops(&self, sheet: &Sheet) -> Markup {
        let units = self.units;
        html! {
            table.stops {
                thead { tr {
                    th { "Stop" } @if units.timed { th { "Time" } } th { "Station" }
                    th.figure.drops { (units.quantity_heading()) " and compartment" }
                    th.figure.leg { (units.distance_heading()) } th.print-only.received { "Received by" }
                } }
                tbody { @for step in sheet.steps() {
                    @match step {
                        Step::Call(number, call) => (self.call(number, call)),
                        Step::Passage(passage) => (self.passage(&passage)),
                    }
                } }
            }
        }
    }

    fn passage(&self, &Passage { time, ref what, leg, is_break }: &Passage) -> Markup {
        let (first, rest) = what.split_at(1);
        html! {
            tr class=(if is_break { "break" } else { "muted" }) {
                td { @if is_break { i.rest {} } }
                @if self.units.timed { td.time { (clock(time)) } }
                td.station colspan="2" { (first.to_uppercase()) (printable(rest)) }
                td.figure.leg { @if let Some(leg) = leg { (self.units.bare_distance(leg)) } }
                td.print-only {}
            }
        }
    }

    fn call(&self, number: usize, call: &Call) -> Markup {
        html! {
            tr.stop data-at=[self.spot(call.station)] {
                td.narrow { b.order { (number) } }
                @if self.units.timed {
                    td.time { b { (clock(call.stop.arrival)) } small { "to " (clock(call.delivery.end)) } }
                }
                td.station {
                    (place_name(call.station))
                    @for line in particulars(call) { small { (line) } }
                    @if let Some(visit) = call.which_visit() { p.part { "Part delivery, visit " (visit) } }
                    @if let Some(notes) = &call.station.notes { p.notes { (one_line(notes)) } }
                }
                td.drops { @for drop in &call.stop.drops { (self.drop(call, drop)) } }
                td.figure.leg.muted { (self.units.bare_distance(call.leg)) }
                td.print-only {}
            }
        }
    }

    fn drop(&self, call: &Call, drop: &Drop) -> Markup {
        let is_last = |it: &&Drop| (it.product, &it.tank) == (drop.product, &drop.tank);
        let room = self
            .room(call, drop)
            .filter(|_| call.stop.drops.iter().rfind(is_last).is_some_and(|it| std::ptr::eq(it, drop)));
        html! {
            div.drop {
                (self.product(drop.product)) " " b.quantity { (self.units.bare_quantity(drop.quantity)) } " "
                span.from { "from" } " " b.number title="compartment" { (drop.compartment + 1) }
            }
            @if let Some(tank) = &drop.tank { div.into { "into " b { (printable(&titled("tank", tank))) } } }
            @if let Some(room) = room { div.into.room { "room expected " b { (room) } } }
        }
    }
}

/// The small lines under a station's name.
pub(super) fn particulars(call: &Call) -> Vec<String> {
    let numbers = &call.station.order_numbers;
    let order = (!numbers.is_empty()).then(|| titled("order", &numbers.join(", ")));
    let hours = call.windows().map(|windows| format!("open {windows}")).into_iter().chain(call.waiting());
    let lines = [call.station.address.clone(), order, hours.reduce(|all, next| format!("{all}, {next}"))];
    lines.iter().flatten().map(|line| one_line(line)).collect()
}
