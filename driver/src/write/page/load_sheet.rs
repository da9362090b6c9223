//! A sheet for each trip: what goes into each compartment, and what each stop draws from which.

use maud::{Markup, html};

use super::marks::colour;
use super::stops::particulars;
use super::{Page, liquid};
use crate::text::{clock, counted, one_line, percent, printable};
use crate::write::sheet::{Call, Day, Sheet, Step, share};

impl Page<'_> {
    pub(super) fn load_sheets(&self) -> Markup {
        html! {
            @if self.totals.trips > 0 {
                section #sheets .many[self.totals.trips > 150] {
                    h2.screen-only { "Load sheets" small { "One page for each trip when printed" } }
                    @for (index, day) in self.days.iter().enumerate() {
                        div id={"truck-" (index + 1)} class={"day " (colour(index))} data-day=(index) {
                            @if let Some(standing) = day.standing() {
                                p.standing.screen-only { b { (printable(&day.label)) } " " (printable(&standing)) }
                            }
                            @for sheet in &day.sheets { (self.load_sheet(index, day, sheet)) }
                        }
                    }
                }
            }
        }
    }

    pub(super) fn load_sheet(&self, index: usize, day: &Day, sheet: &Sheet) -> Markup {
        let (units, trip) = (self.units, sheet.trip);
        html! {
            article.card.sheet data-trip=(sheet.number) data-path=[self.path(sheet)]
                style=[self.shrinking(day, sheet)] {
                p.print-only.eyebrow { "Load sheet · " (self.title()) span.printed {} }
                header {
                    h3 {
                        (self.swatch(index)) bdi.truck { (printable(&day.label)) } " "
                        span {
                            "Trip " (sheet.number) " of " (day.route.trips.len()) @if sheet.under_way { ", under way" }
                        }
                    }
                    ul.facts {
                        @if units.timed { li { (clock(trip.departure)) "–" (clock(trip.return_time)) } }
                        li { (counted(sheet.calls.len(), "stop")) }
                        li { (units.named_distance(sheet.distance())) }
                        li { "delivers " b { (units.quantity(sheet.delivered())) } }
                        @if let Some(kg) = sheet.weight_kg { li { (units.weight(kg.round())) } }
                        li { (percent(sheet.fill)) " full" }
                    }
                }
                (self.papers(day, sheet))
                @if let Some(notes) = &day.truck.notes { p.notes { (one_line(notes)) } }
                @if let Some(late) = day.late_home() { p.late { (late) } }
                div.load {
                    (self.tanker(sheet))
                    (self.compartments(sheet))
                    @if !day.truck.metered {
                        p.muted { "No meter: each compartment is emptied at one stop." }
                    }
                }
                (self.stops(sheet))
                div.print-only.signatures { span { "Loaded by" } span { "Driver's signature" } }
            }
        }
    }

    /// The date, the driver and where to load. On paper, what is not known is a line to write on.
    fn papers(&self, day: &Day, sheet: &Sheet) -> Markup {
        let entry = |name: &str, value: &Option<String>| {
            html! {
                div.blank[value.is_none()] {
                    dt { (name) } dd { bdi { (one_line(value.as_deref().unwrap_or_default())) } }
                }
            }
        };
        let depot = sheet.origin.place;
        let has_particulars = depot.address.is_some() || depot.notes.is_some();
        html! {
            dl.papers {
                (entry("Date", &self.problem.date))
                (entry("Driver", &day.truck.driver))
                @if sheet.names_depot || has_particulars && !sheet.under_way {
                    div.load-at {
                        dt { "Load at" }
                        dd {
                            bdi { (printable(&sheet.origin.name)) }
                            @for line in depot.address.iter().chain(&depot.notes) { small { (one_line(line)) } }
                        }
                    }
                }
            }
        }
    }

    /// Makes a long sheet small enough for one page, as far as it stays legible. Heights are in
    /// pixels, as `print.css` makes them, and the page is the shorter of A4 and Letter.
    fn shrinking(&self, day: &Day, sheet: &Sheet) -> Option<String> {
        const PAGE: f64 = 930.0;
        const FIXED_PARTS: usize = 400;
        const SMALLEST: f64 = 0.55;
        let step = |step: &Step| match step {
            Step::Call(_, call) => self.printed_height(call),
            Step::Passage(_) => 28,
        };
        let depot = sheet.origin.place;
        let notes = [&day.truck.notes, &depot.address, &depot.notes].into_iter().flatten();
        let notes: usize = notes.map(|text| 26 * text.chars().count().div_ceil(50)).sum();
        let steps: usize = sheet.steps().iter().map(step).sum();
        let scale = PAGE / (FIXED_PARTS + notes + 32 * sheet.holds.len() + steps) as f64;
        (scale < 1.0).then(|| format!("--shrink:{:.2}", scale.max(SMALLEST)))
    }

    fn printed_height(&self, call: &Call) -> usize {
        const LETTERS_IN_A_LINE: usize = 22;
        let name = call.station.name.iter().map(|name| format!("{name} {}", call.station.id));
        let texts = particulars(call).into_iter().chain(name).chain(call.station.notes.clone());
        let lines: usize = texts.map(|text| text.chars().count().div_ceil(LETTERS_IN_A_LINE)).sum();
        let lines = lines + usize::from(call.station.name.is_none()) + usize::from(call.visit.is_some());
        let drops =
            call.stop.drops.iter().map(|drop| if drop.tank.is_some() { 40 } else { 22 }).sum::<usize>();
        let drops = drops + 18 * call.station.tanks.len().min(call.stop.drops.len());
        10 + (17 * lines).max(drops).max(if self.units.timed { 34 } else { 24 })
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
                            td.figure.quantity { (self.units.bare_quantity(content.quantity)) }
                        } @else { td { "empty" } td.figure.quantity {} }
                        td.figure.muted { (self.units.bare_quantity(hold.capacity)) }
                        td { (hold.purpose(self.units)) }
                        td.print-only.narrow { @if hold.content.is_some() { i.tick {} } }
                    }
                } }
            }
        }
    }
}
