//! One stop of a trip.

use std::collections::HashMap;

use crate::plan::{Plan, Stop};
use crate::problem::{Place, Problem, Span, Truck};
use crate::text::{clock, number};

pub(in crate::write) struct Call<'a> {
    pub stop: &'a Stop,
    pub station: &'a Place,
    /// The distance from the place before.
    pub leg: f64,
    /// Idle time before the delivery, which is no break.
    pub wait: Span,
    pub delivery: Span,
    pub leaving: f64,
    /// For a split order: which visit this is in time, from 1, and of how many.
    pub visit: Option<(usize, usize)>,
}

/// The stops at each station, the earliest first.
pub(super) struct Visits<'a>(HashMap<usize, Vec<&'a Stop>>);

impl<'a> Visits<'a> {
    pub fn of(plan: &'a Plan) -> Self {
        let mut visits = HashMap::<_, Vec<&Stop>>::new();
        for stop in plan.routes.iter().flat_map(|route| route.stops()) {
            visits.entry(stop.station).or_default().push(stop);
        }
        for stops in visits.values_mut() {
            stops.sort_by(|one, other| one.arrival.total_cmp(&other.arrival));
        }
        Self(visits)
    }

    fn place_of(&self, stop: &Stop) -> Option<(usize, usize)> {
        let stops = self.0.get(&stop.station).filter(|stops| stops.len() > 1)?;
        Some((stops.iter().position(|&other| std::ptr::eq(other, stop))? + 1, stops.len()))
    }
}

impl<'a> Call<'a> {
    pub(super) fn new(
        problem: &'a Problem,
        truck: &Truck,
        from: usize,
        stop: &'a Stop,
        visits: &Visits,
    ) -> Self {
        let delivery = stop.delivery(problem, truck);
        let ready = stop.rest.filter(|_| stop.rests_first()).map_or(stop.arrival, |rest| rest.end);
        Self {
            stop,
            station: &problem.places[stop.station],
            leg: problem.distance(from, stop.station),
            wait: Span { start: ready, end: delivery.start },
            delivery,
            leaving: stop.departure(problem, truck),
            visit: visits.place_of(stop),
        }
    }

    /// `06:00-12:00`, or `06:00-09:00 and from 14:00`.
    pub fn windows(&self) -> Option<String> {
        let windows = self.station.windows.iter().map(|window| match window.end.is_finite() {
            true => format!("{}-{}", clock(window.start), clock(window.end)),
            false => format!("from {}", clock(window.start)),
        });
        windows.reduce(|all, next| format!("{all} and {next}"))
    }

    /// `waits 12 min`, if it comes to a minute.
    pub fn waiting(&self) -> Option<String> {
        let minutes = self.wait.end - self.wait.start;
        (minutes > 0.5).then(|| format!("waits {} min", number(minutes, 0)))
    }

    /// `1 of 2`.
    pub fn which_visit(&self) -> Option<String> {
        self.visit.map(|(which, all)| format!("{which} of {all}"))
    }
}
