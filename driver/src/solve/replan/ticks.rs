//! The old plan's times in the core's ticks.
//!
//! A plan often reaches a station just as its window closes. A file rounds that time and the core rounds
//! every leg up, so a truck that is taken at its word would be a tick late, and lose the station.

use std::collections::HashMap;

use tankroute_core::{self as core, Entry, NEVER, Time};

use crate::plan::{Plan, Route};
use crate::problem::{Problem, Span};
use crate::scale::Scaled;
use crate::solve::memory::Vectors;

/// By how much a plan file may have rounded a time.
const ROUNDED_MINUTES: f64 = 0.001;

/// Each route with the core's own timetable, if that is the plan's but for rounding, as it is where the
/// search made it. Any other route that is not exact in ticks runs early by all that rounding can add up to.
pub(super) fn entries(problem: &Problem, plan: &Plan, scaled: &Scaled) -> Vec<Entry> {
    let mut entries = scaled.write_entries(plan);
    let own =
        scaled.view(problem).ok().and_then(|view| timed_by_the_core(view, &entries)).unwrap_or_default();
    let own: HashMap<_, _> =
        own.chunk_by(continues).filter_map(|route| Some((first_stop(route)?, route))).collect();
    let mut routes: Vec<_> = plan.routes.iter().collect();
    routes.sort_by_key(|route| (route.truck, route.number));
    let grace = scaled.units.time.up(Span::GRACE, NEVER);
    for (stated, route) in entries.chunk_by_mut(continues).zip(routes) {
        let own = first_stop(stated).and_then(|station| own.get(&station));
        let times = |entries: &[Entry]| {
            entries.iter().filter_map(|&(mut it)| time_of(&mut it).copied()).collect::<Vec<_>>()
        };
        let (stated_times, own_times) = (times(stated), own.map_or_else(Vec::new, |own| times(own)));
        let is_same = stated_times.len() == own_times.len()
            && stated_times.iter().zip(&own_times).all(|(one, other)| (one - other).abs() <= grace);
        let margin = margin(problem, route, scaled);
        for (index, time) in stated.iter_mut().filter_map(time_of).enumerate() {
            *time = if is_same { own_times[index] } else { (*time - margin).max(0) };
        }
    }
    entries
}

fn timed_by_the_core(view: core::Problem, plan: &[Entry]) -> Option<Vec<Entry>> {
    let settings = core::Settings::new().with_population(1).with_iterations(0);
    let mut memory = Vectors::new(core::Shape::of(&view, &settings).need());
    let (mut solver, mut timed) = (core::Solver::new(view, settings, memory.lend()).ok()?, Vec::new());
    solver.start_from(plan);
    solver.write_plan(|entry| timed.push(entry));
    Some(timed)
}

fn margin(problem: &Problem, route: &Route, scaled: &Scaled) -> Time {
    let (time, truck) = (scaled.units.time, &problem.trucks[route.truck]);
    let legs = (0..route.trips.len()).flat_map(|trip| route.legs(problem, trip));
    let pumping = route.stops().map(|stop| truck.pumping_minutes(stop.quantity()));
    let steps: Vec<f64> = legs.map(|leg| problem.duration(leg.from, leg.to)).chain(pumping).collect();
    let is_exact = |&minutes: &f64| {
        time.is_exact(minutes)
            && ((minutes / ROUNDED_MINUTES).round() * ROUNDED_MINUTES - minutes).abs() < 1e-9
    };
    if steps.iter().all(is_exact) { 0 } else { time.up(ROUNDED_MINUTES, NEVER) + steps.len() as Time }
}

fn continues(_: &Entry, next: &Entry) -> bool {
    !matches!(next, Entry::Route { .. })
}

fn first_stop(route: &[Entry]) -> Option<u16> {
    route.iter().find_map(|entry| if let Entry::Stop { station, .. } = *entry { Some(station) } else { None })
}

fn time_of(entry: &mut Entry) -> Option<&mut Time> {
    match entry {
        Entry::Departure { time } | Entry::Return { time } => Some(time),
        Entry::Stop { arrival: time, .. } | Entry::Break { start: time } => Some(time),
        _ => None,
    }
}
