//! Windows and shifts that a day's routes keep.

use super::Dice;
use crate::plan::{Route, Stop};
use crate::problem::{Problem, Span};

/// Gives a `share` of the stations a window around their arrival. Those with several visits stay open.
pub(super) fn open_windows(
    problem: &mut Problem,
    routes: &[Route],
    share: f64,
    window: fn(f64, &mut Dice) -> Span,
    dice: &mut Dice,
) {
    for stop in routes.iter().flat_map(Route::stops) {
        if dice.chance(share) && !problem.places[stop.station].may_split() {
            problem.places[stop.station].windows = vec![window(ready(stop), dice)];
        }
    }
}

/// When a stop's delivery can begin.
fn ready(stop: &Stop) -> f64 {
    stop.rest.filter(|_| stop.rests_first()).map_or(stop.arrival, |rest| rest.end)
}

/// Of two to seven hours.
pub(super) fn wide_window(arrival: f64, dice: &mut Dice) -> Span {
    let start = half_hour_after(arrival) - dice.pick(&[60.0, 120.0, 180.0, 240.0]);
    Span { start, end: half_hour_after(arrival) + dice.pick(&[60.0, 120.0, 180.0]) }
}

/// Of two to six whole hours.
pub(super) fn narrow_window(arrival: f64, dice: &mut Dice) -> Span {
    let hours = dice.pick(&[2, 3, 4, 6]);
    let start = ((arrival / 60.0).floor() - dice.whole(0, hours - 1) as f64).max(0.0) * 60.0;
    Span { start, end: start + 60.0 * hours as f64 }
}

/// Has a quarter of the stations close for some hours between two windows.
pub(super) fn open_second_windows(problem: &mut Problem, routes: &[Route], dice: &mut Dice) {
    for stop in routes.iter().flat_map(Route::stops) {
        let station = &mut problem.places[stop.station];
        if dice.chance(0.25) && !station.may_split() {
            let own = station.windows.first().copied().unwrap_or_else(|| narrow_window(ready(stop), dice));
            let gap = dice.pick(&[90.0, 120.0, 180.0]);
            station.windows = if own.start >= 9.0 * 60.0 {
                vec![Span { start: own.start - gap - 120.0, end: own.start - gap }, own]
            } else {
                vec![own, Span { start: own.end + gap, end: own.end + gap + 120.0 }]
            };
        }
    }
}

/// Lengthens any shift, working time or driving time that the routes overrun.
pub(super) fn lengthen_days(problem: &mut Problem, routes: &[Route]) {
    for route in routes {
        let (home, driving) = (half_hour_after(route.work(problem).end), route.driving_minutes(problem));
        let truck = &mut problem.trucks[route.truck];
        let Span { start, end } = truck.hours();
        truck.shift = Some(Span { start, end: end.max(home) });
        truck.max_minutes = truck.max_minutes.map(|minutes| minutes.max(home - start));
        truck.max_driving_minutes = truck.max_driving_minutes.map(|most| most.max(half_hour_after(driving)));
    }
}

pub(super) fn half_hour_after(minutes: f64) -> f64 {
    (minutes / 30.0).floor() * 30.0 + 30.0
}
