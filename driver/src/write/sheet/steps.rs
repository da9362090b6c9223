//! A trip line by line, as its driver follows it.

use super::{Call, Sheet};
use crate::problem::Span;
use crate::text::clock;

pub(in crate::write) enum Step<'a> {
    /// With its number in the trip, from 1.
    Call(usize, &'a Call<'a>),
    Passage(Passage),
}

/// Anything but a delivery.
pub(in crate::write) struct Passage {
    pub time: f64,
    /// In lower case.
    pub what: String,
    /// The distance driven to get there.
    pub leg: Option<f64>,
    pub is_break: bool,
}

impl Sheet<'_> {
    pub fn steps(&self) -> Vec<Step<'_>> {
        let (trip, origin) = (self.trip, &self.origin.name);
        let passage = |time, what, leg| Step::Passage(Passage { time, what, leg, is_break: false });
        let mut steps = Vec::new();
        if let Some(approach) = &self.approach {
            steps.push(passage(approach.time.start, format!("leave {}", approach.home.name), None));
            steps.push(passage(approach.time.end, format!("arrive at {origin}"), Some(approach.distance)));
        }
        steps.extend(trip.rest.map(|rest| pause(rest, if self.under_way { "" } else { ", before loading" })));
        if self.names_depot {
            steps.push(passage(self.loading_start, format!("load at {origin}"), None));
        } else if self.loading_start < trip.departure {
            steps.push(passage(self.loading_start, "load".to_owned(), None));
        }
        let is_at_first_stop =
            self.calls.first().is_some_and(|call| std::ptr::eq(call.station, self.origin.place));
        if !is_at_first_stop {
            steps.push(passage(trip.departure, format!("leave {origin}"), None));
        }
        for (number, call) in (1..).zip(&self.calls) {
            steps.push(Step::Call(number, call));
            let when = if call.stop.rests_first() { ", before delivering" } else { "" };
            steps.extend(call.stop.rest.map(|rest| pause(rest, when)));
        }
        let has_been_there =
            self.under_way || self.path().filter(|&at| std::ptr::eq(at, self.destination.place)).count() > 1;
        let arrives =
            format!("{} at {}", if has_been_there { "back" } else { "arrive" }, self.destination.name);
        steps.push(passage(trip.return_time, arrives, Some(self.last_leg)));
        steps
    }
}

fn pause(rest: Span, when: &str) -> Step<'static> {
    let what = format!("break until {}{when}", clock(rest.end));
    Step::Passage(Passage { time: rest.start, what, leg: None, is_break: true })
}
