//! Each truck's day along one axis of time.

use maud::{Markup, html};
use unicode_width::UnicodeWidthStr;

use super::Page;
use super::marks::colour;
use crate::problem::{Span, Truck, place_label};
use crate::text::{clock, printable};
use crate::write::sheet::{Day, Sheet};

/// The minutes between ticks that read well on a clock.
const STEPS: [f64; 9] = [5.0, 10.0, 15.0, 30.0, 60.0, 120.0, 180.0, 360.0, 720.0];
const MOST_TICKS: f64 = 13.0;

const LEGEND: [(&str, &str); 6] = [
    ("load", "Loading"),
    ("drive", "Driving"),
    ("wait", "Waiting"),
    ("serve", "Delivering"),
    ("rest", "Break"),
    ("off", "Off shift"),
];

pub(super) struct Axis {
    start: f64,
    step: f64,
    pub steps: usize,
}

impl Axis {
    pub fn covering(start: f64, end: f64) -> Self {
        let least = (end - start) / MOST_TICKS;
        let step = STEPS.into_iter().find(|&step| step >= least).unwrap_or((least / 1440.0).ceil() * 1440.0);
        let start = (start / step).floor() * step;
        Self { start, step, steps: (((end - start) / step).ceil() as usize).max(1) }
    }

    pub fn percent(&self, time: f64) -> f64 {
        (100.0 * (time - self.start) / (self.step * self.steps as f64)).clamp(0.0, 100.0)
    }

    pub fn ticks(&self) -> Markup {
        html! {
            div.row.axis aria-hidden="true" {
                span {}
                div { @for tick in 0..self.steps { span { (clock(self.start + self.step * tick as f64)) } } }
            }
        }
    }

    /// The hours outside a truck's shift.
    pub fn off_shift(&self, truck: &Truck) -> Markup {
        html! {
            @if let Some(shift) = truck.shift {
                (self.bar("off", f64::NEG_INFINITY, shift.start, ""))
                (self.bar("off", shift.end, f64::INFINITY, ""))
            }
        }
    }

    /// `about` is what a pointer that rests on the bar is told.
    fn bar(&self, class: &str, from: f64, to: f64, about: &str) -> Markup {
        let (left, right) = (self.percent(from), self.percent(to));
        let title =
            (!about.is_empty()).then(|| format!("{}–{} {}", clock(from), clock(to), printable(about)));
        html! { i class=(class) style=(format!("left:{left:.2}%;width:{:.2}%", right - left)) title=[title] {} }
    }
}

impl Page<'_> {
    pub(super) fn legend(&self) -> Markup {
        let has_breaks = self.days.iter().any(|day| day.truck.breaks.are_due());
        html! {
            span.legend {
                @for (class, name) in LEGEND {
                    @if has_breaks || class != "rest" { span { i class=(class) {} (name) } }
                }
            }
        }
    }

    pub(super) fn timeline(&self) -> Markup {
        let Some((start, end)) = self.totals.hours.filter(|_| self.units.timed) else { return html! {} };
        let axis = Axis::covering(start, end);
        let letters = self.days.iter().map(|day| day.label.width()).max().unwrap_or(0);
        html! {
            section #timeline .card style={"--steps:" (axis.steps) ";--letters:" (letters)} {
                h2 {
                    "Timeline"
                    (self.legend())
                }
                div.scrolls {
                    (axis.ticks())
                    @for (index, day) in self.days.iter().enumerate() {
                        a class={"row " (colour(index))} href={"#truck-" (index + 1)} data-route=(index) {
                            b { (printable(&day.label)) }
                            div.track role="img" aria-label=(day.hours()) { (track(&axis, day)) }
                        }
                    }
                }
            }
        }
    }
}

pub(super) fn track(axis: &Axis, day: &Day) -> Markup {
    html! {
        (axis.off_shift(day.truck))
        @for sheet in day.standby.iter().chain(&day.sheets) { (trip(axis, sheet)) }
    }
}

fn trip(axis: &Axis, sheet: &Sheet) -> Markup {
    let (trip, number) = (sheet.trip, sheet.number);
    let rest = |rest: Option<Span>| html! { @if let Some(it) = rest { (axis.bar("rest", it.start, it.end, "break")) } };
    let origin = &sheet.origin.name;
    html! {
        @if let Some(approach) = &sheet.approach {
            (axis.bar("drive", approach.time.start, approach.time.end, &format!("to {origin}")))
        }
        (axis.bar("drive", trip.departure, trip.return_time, &format!("trip {number}")))
        (rest(trip.rest))
        @if !sheet.under_way {
            (axis.bar("load", sheet.loading_start, trip.departure, &format!("loading at {origin} for trip {number}")))
        }
        @for call in &sheet.calls {
            @if call.waiting().is_some() { (axis.bar("wait", call.wait.start, call.wait.end, "waiting")) }
            (rest(call.stop.rest))
            @let visit = call.which_visit().map(|visit| format!(", visit {visit}")).unwrap_or_default();
            (axis.bar("serve", call.delivery.start, call.delivery.end, &(place_label(call.station) + &visit)))
        }
    }
}
