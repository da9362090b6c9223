//! A sheet for each trip: what goes into each compartment, and what each stop draws from which.

use maud::{Markup, html};

use super::{COLOURS, Page, colour, place_name, swatch};

use crate::text::{clock, counted, figure, number, percent, printable};
use crate::write::sheet::{Call, Day, Sheet, depot_name, share};

impl Page<'_> {
    pub(super) fn load_sheets(&self) -> Markup {
        html! {
            @if !self.days.is_empty() {
                section #sheets .many[self.totals.trips > 150] {
                    h2.screen-only { "Load sheets" small { "One page for each trip when printed" } }
                    @for (index, day) in self.days.iter().enumerate() {
                        div id={"truck-" (index + 1)} class={"day " (colour(index))} data-day=(index) {
                            @for sheet in &day.sheets { (self.load_sheet(index, day, sheet)) }
                        }
                    }
                }
            }
        }
    }

    fn load_sheet(&self, index: usize, day: &Day, sheet: &Sheet) -> Markup {
        let (units, trip) = (self.units, sheet.trip);
        html! {
            article.card.sheet data-from=[self.spot(sheet.origin)] style=[self.shrinking(sheet)] {
                p.print-only.eyebrow { "Load sheet · " (self.title()) }
                header {
                    h3 {
                        (swatch(index)) bdi.truck { (printable(&day.label)) } " "
                        span {
                            "Trip " (sheet.number) " of " (day.sheets.len()) @if sheet.under_way { ", under way" }
                        }
                    }
                    ul.facts {
                        @if units.timed { li { (clock(trip.departure)) "–" (clock(trip.return_time)) } }
                        li { (counted(sheet.calls.len(), "stop")) }
                        li { (units.named_distance(sheet.distance())) }
                        li { "delivers " b { (units.quantity(sheet.delivered())) } }
                        @if let Some(kg) = sheet.weight_kg { li { (number(kg, 0)) " kg" } }
                        li { (percent(sheet.fill)) " full" }
                    }
                }
                @if let Some(overtime) = day.overtime() { p.late { (overtime) } }
                div.load {
                    (self.tanker(sheet))
                    (self.compartments(sheet))
                    @if !day.truck.metered {
                        p.muted { "No meter: each compartment is emptied at one stop." }
                    }
                }
                (self.stops(sheet))
                div.print-only.signatures { span { "Loaded by" } span { "Driver" } span { "Date" } }
            }
        }
    }

    /// Makes a long sheet small enough for one page, as far as it stays legible. Heights are in
    /// pixels, as `print.css` makes them, and the page is the shorter of A4 and Letter.
    fn shrinking(&self, sheet: &Sheet) -> Option<String> {
        const PAGE: f64 = 930.0;
        const FIXED_PARTS: usize = 430;
        const SMALLEST: f64 = 0.55;
        let least = if self.units.timed { 44 } else { 34 };
        let stops: usize = sheet.calls.iter().map(|call| least.max(10 + 22 * call.stop.drops.len())).sum();
        let scale = PAGE / (FIXED_PARTS + 32 * sheet.holds.len() + stops) as f64;
        (scale < 1.0).then(|| format!("--shrink:{:.2}", scale.max(SMALLEST)))
    }

    /// The product's name after a sample of its colour and pattern.
    pub(super) fn product(&self, product: usize) -> Markup {
        html! { bdi.product { i class=(liquid(product)) {} (printable(&self.problem.products[product].id)) } }
    }

    fn tanker(&self, sheet: &Sheet) -> Markup {
        let volume: f64 = sheet.holds.iter().map(|hold| hold.capacity).sum();
        html! {
            div.tanker aria-hidden="true" {
                svg.cab viewBox="0 0 56 78" {
                    path d="M2 76V44L11 14Q13 8 20 8H48Q52 8 52 12V70H56V76Z" {}
                    path.glass d="M10 42 17 17H40V42Z" {}
                }
                div.tank {
                    @for (number, hold) in (1..).zip(&sheet.holds) {
                        div.hold style=(format!("flex-grow:{:.1}", 100.0 * share(hold.capacity, volume))) {
                            @if let Some(content) = hold.content {
                                @let level = format!("height:{:.1}%", 100.0 * hold.fill().min(1.0));
                                i class=(liquid(content.product)) style=(level) {}
                            }
                            b.number { (number) }
                            span {
                                @if let Some(content) = hold.content {
                                    bdi { (printable(&self.problem.products[content.product].id)) }
                                    (percent(hold.fill()))
                                } @else { bdi { "empty" } }
                            }
                        }
                    }
                }
                div.wheels { i {} i {} i {} i {} }
            }
        }
    }

    fn compartments(&self, sheet: &Sheet) -> Markup {
        html! {
            table.compartments {
                thead { tr {
                    th colspan="2" { @if sheet.under_way { "On board" } @else { "Compartment" } }
                    th.figure { (self.units.quantity_heading()) } th.figure { "Capacity" } th { "For" }
                    th.print-only { "Loaded" }
                } }
                tbody { @for (number, hold) in (1..).zip(&sheet.holds) {
                    tr.muted[hold.content.is_none()] {
                        td.narrow { b.number { (number) } }
                        @if let Some(content) = hold.content {
                            td { (self.product(content.product)) }
                            td.figure.quantity { (figure(content.quantity)) }
                        } @else { td { "empty" } td.figure.quantity {} }
                        td.figure.muted { (figure(hold.capacity)) }
                        td { (hold.purpose()) }
                        td.print-only.narrow { @if hold.content.is_some() { i.tick {} } }
                    }
                } }
            }
        }
    }

    fn stops(&self, sheet: &Sheet) -> Markup {
        let (units, trip) = (self.units, sheet.trip);
        let back = format!("Back at {}", depot_name(self.problem));
        let passage = |time: f64, what: String, leg: String| {
            html! {
                tr.muted {
                    td {} @if units.timed { td.time { (clock(time)) } }
                    td.station colspan="2" { (printable(&what)) } td.figure.leg { (leg) } td.print-only {}
                }
            }
        };
        html! {
            table.stops {
                thead { tr {
                    th { "Stop" } @if units.timed { th { "Time" } } th { "Station" }
                    th.figure.drops { (units.quantity_heading()) " and compartment" }
                    th.figure.leg { (units.distance_heading()) } th.print-only.received { "Received by" }
                } }
                tbody {
                    @if sheet.loading_start < trip.departure {
                        (passage(sheet.loading_start, "Load".into(), String::new()))
                    }
                    (passage(trip.departure, format!("Leave {}", sheet.origin_name), String::new()))
                    @for (number, call) in (1..).zip(&sheet.calls) { (self.call(number, call)) }
                    (passage(trip.return_time, back, units.bare_distance(sheet.way_home)))
                }
            }
        }
    }

    fn call(&self, number: usize, call: &Call) -> Markup {
        let notes: Vec<_> =
            call.window().map(|window| format!("open {window}")).into_iter().chain(call.wait()).collect();
        html! {
            tr.stop data-at=[self.spot(call.station)] {
                td.narrow { b.order { (number) } }
                @if self.units.timed {
                    td.time { b { (clock(call.stop.arrival)) } small { "to " (clock(call.leaving)) } }
                }
                td.station { (place_name(call.station)) @if !notes.is_empty() { small { (notes.join(", ")) } } }
                td.drops { @for drop in &call.stop.drops {
                    div.drop {
                        (self.product(drop.product)) " " b.quantity { (figure(drop.quantity)) } " "
                        span.from { "from" } " "
                        b.number title="compartment" { (drop.compartment + 1) }
                    }
                } }
                td.figure.leg.muted { (self.units.bare_distance(call.leg)) }
                td.print-only {}
            }
        }
    }
}

/// The classes that paint a product: a colour and a pattern, in a pair of its own.
fn liquid(product: usize) -> String {
    format!("liquid tint-{} pattern-{}", product % COLOURS, product % 4)
}
