//! Each truck's day along one axis of time.

use maud::{Markup, html};

use super::{Page, colour};
use crate::problem::place_label;
use crate::text::{clock, printable};
use crate::write::sheet::{Day, Sheet};

/// The minutes between ticks that read well on a clock.
const STEPS: [f64; 9] = [5.0, 10.0, 15.0, 30.0, 60.0, 120.0, 180.0, 360.0, 720.0];
const MOST_TICKS: f64 = 13.0;

const LEGEND: [(&str, &str); 5] = [
    ("load", "Loading"),
    ("drive", "Driving"),
    ("wait", "Waiting"),
    ("serve", "Delivering"),
    ("off", "Off shift"),
];

struct Axis {
    start: f64,
    step: f64,
    steps: usize,
}

impl Axis {
    fn covering(start: f64, end: f64) -> Self {
        let least = (end - start) / MOST_TICKS;
        let step = STEPS.into_iter().find(|&step| step >= least).unwrap_or((least / 1440.0).ceil() * 1440.0);
        let start = (start / step).floor() * step;
        Self { start, step, steps: (((end - start) / step).ceil() as usize).max(1) }
    }

    fn percent(&self, time: f64) -> f64 {
        (100.0 * (time - self.start) / (self.step * self.steps as f64)).clamp(0.0, 100.0)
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
    pub(super) fn timeline(&self) -> Markup {
        let Some((start, end)) = self.totals.hours.filter(|_| self.units.timed) else { return html! {} };
        let axis = Axis::covering(start, end);
        html! {
            section #timeline .card style={"--steps:" (axis.steps)} {
                h2 {
                    "Timeline"
                    span.legend {
                        @for (class, name) in LEGEND {
                            span { i class=(class) {} (name) }
                        }
                    }
                }
                div.scrolls {
                    div.row.axis aria-hidden="true" {
                        span {}
                        div {
                            @for tick in 0..axis.steps { span { (clock(axis.start + axis.step * tick as f64)) } }
                        }
                    }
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

fn track(axis: &Axis, day: &Day) -> Markup {
    html! {
        @if let Some(shift) = day.truck.shift {
            (axis.bar("off", f64::NEG_INFINITY, shift.start, ""))
            (axis.bar("off", shift.end, f64::INFINITY, ""))
        }
        @for sheet in &day.sheets { (trip(axis, sheet)) }
    }
}

fn trip(axis: &Axis, sheet: &Sheet) -> Markup {
    let (trip, number) = (sheet.trip, sheet.number);
    html! {
        (axis.bar("drive", trip.departure, trip.return_time, &format!("trip {number}")))
        @if !sheet.under_way {
            (axis.bar("load", sheet.loading_start, trip.departure, &format!("loading for trip {number}")))
        }
        @for call in &sheet.calls {
            @if call.wait().is_some() { (axis.bar("wait", call.stop.arrival, call.service_start, "waiting")) }
            (axis.bar("serve", call.service_start, call.leaving, &place_label(call.station)))
        }
    }
}
