//! Works out a plan's times, distances and cost from the problem's own numbers.

use crate::plan::{Plan, Route, Stop, Trip};
use crate::problem::{Problem, Span};

/// Minutes that are only the error of adding floats.
const NOISE: f64 = 1e-6;

impl Plan {
    /// The plan with these routes, of which only the trucks, depots, stations and drops are read, and
    /// where the breaks are. They may break any rule.
    pub(crate) fn timed(problem: &Problem, mut routes: Vec<Route>) -> Self {
        routes.iter_mut().for_each(|route| schedule(problem, route));
        Self { routes, ..Self::default() }.with_totals(problem)
    }

    /// The same for routes whose departures and breaks the core has chosen. Only the legs are added up, in the user's own numbers.
    pub(crate) fn as_departing(problem: &Problem, mut routes: Vec<Route>) -> Self {
        routes.iter_mut().for_each(|route| keep_to_its_times(problem, route));
        Self { routes, ..Self::default() }.with_totals(problem)
    }

    /// With the distances and the cost of its timed routes, and the options that have shaped the problem.
    pub(crate) fn with_totals(mut self, problem: &Problem) -> Self {
        (self.cost, self.distance, self.options) = (0.0, 0.0, problem.reading.options.clone());
        for route in &mut self.routes {
            route.distance = route.length(problem);
            self.distance += route.distance;
            self.cost += route.costs(problem).total();
        }
        self
    }
}

impl Stop {
    /// Gives it a break, on arrival or after the delivery, for [`Plan::timed`] to time.
    pub(crate) fn mark_rest(&mut self, on_arrival: bool) {
        let start = if on_arrival { self.arrival } else { f64::INFINITY };
        self.rest = Some(Span { start, ..Span::UNTIMED });
    }
}

/// Makes the working day as short as it can be, and has the truck wait at a depot rather than at a station.
fn schedule(problem: &Problem, route: &mut Route) {
    let truck = &problem.trucks[route.truck];
    // A truck on the road has begun its day already.
    let mut ready = if truck.is_under_way(0) { truck.hours().start } else { best_start(problem, route) };
    let is_bound = truck.on_the_road.as_ref().is_some_and(|road| road.keeps_next_stop);
    for index in 0..route.trips.len() {
        let mut slack = Slack::NONE_USED;
        drive(problem, route, (index, None), ready, &mut slack);
        let mut wish = route.trips[index].clone();
        if !(is_bound && index == 0) {
            wish.departure += (slack.before_break.unwrap_or(slack.saving()) - slack.at_depot).max(0.0);
        }
        ready = drive(problem, route, (index, Some(&wish)), ready, &mut slack);
    }
    if let Some(limit) = truck.breaks.after_work_minutes {
        lengthen_breaks(route, limit);
        keep_to_its_times(problem, route);
    }
}

/// Lets each break take in as much of the waiting after it as the limit on work needs.
fn lengthen_breaks(route: &mut Route, limit: f64) {
    let mut work_ends = route.trips.last().map_or(0.0, |trip| trip.return_time);
    for trip in route.trips.iter_mut().rev() {
        let rests = trip.stops.iter_mut().rev().map(|stop| &mut stop.rest).chain([&mut trip.rest]);
        for rest in rests.flatten() {
            (rest.end, work_ends) = (rest.end.max(work_ends - limit), rest.start);
        }
    }
}

/// Times a route anew, with no departure and no end of a break earlier than it has them.
fn keep_to_its_times(problem: &Problem, route: &mut Route) {
    let mut ready = problem.trucks[route.truck].hours().start;
    for index in 0..route.trips.len() {
        let wish = route.trips[index].clone();
        ready = drive(problem, route, (index, Some(&wish)), ready, &mut { Slack::NONE_USED });
    }
}

/// The earliest start that gives the least working time. A later start saves waiting until some station's
/// window closes; past that, its next window may save more.
fn best_start(problem: &Problem, route: &mut Route) -> f64 {
    let shift = problem.trucks[route.truck].hours();
    let (mut start, mut best) = (shift.start, None::<(f64, f64)>);
    // Each round passes the end of a window.
    let depots = route.trips.iter().map(|trip| problem.terminal(trip.depot));
    let windows: usize = route
        .stops()
        .map(|stop| &problem.places[stop.station])
        .chain(depots)
        .map(|it| it.windows.len())
        .sum();
    for _ in 0..=windows {
        let mut slack = Slack::NONE_USED;
        let end = (0..route.trips.len())
            .fold(start, |ready, trip| drive(problem, route, (trip, None), ready, &mut slack));
        let (later, is_in_time) =
            (start + slack.saving(), slack.lateness <= NOISE && end <= shift.end + NOISE);
        if best.is_none_or(|(_, worked)| is_in_time && end - later < worked - NOISE) {
            best = Some((later, end - later));
        }
        if slack.waited <= slack.room || slack.lateness > Span::GRACE || end > shift.end + NOISE {
            break;
        }
        start += slack.room + 2.0 * Span::GRACE;
    }
    best.map_or(start, |(start, _)| start)
}

/// What leaving later would do to the stops so far.
struct Slack {
    waited: f64,
    /// How much later the truck can leave and still meet the same windows.
    room: f64,
    /// The most by which a window is missed as it is.
    lateness: f64,
    /// Of `waited`, the part for a depot to open.
    at_depot: f64,
    /// Where work is limited, the saving up to the first break at a stop. A wait that is moved from after a break to
    /// before it could make the work there too long.
    before_break: Option<f64>,
}

impl Slack {
    const NONE_USED: Self =
        Self { waited: 0.0, room: f64::INFINITY, lateness: 0.0, at_depot: 0.0, before_break: None };

    /// The waiting that leaving later saves.
    fn saving(&self) -> f64 {
        self.waited.min(self.room).max(0.0)
    }

    /// Notes a window for which the truck is `ready`, and returns when it can begin there.
    fn meet(&mut self, window: Span, ready: f64) -> f64 {
        self.room = self.room.min(self.waited + window.end - ready);
        self.lateness = self.lateness.max(ready - window.end);
        self.waited += (window.start - ready).max(0.0);
        ready.max(window.start)
    }
}

/// Times the trip with this index, and returns its end. All is as early as it can be once the truck is `ready`, but its
/// departure and its breaks are no earlier than those of a `wish`.
fn drive(
    problem: &Problem,
    route: &mut Route,
    (index, wish): (usize, Option<&Trip>),
    ready: f64,
    slack: &mut Slack,
) -> f64 {
    let truck = &problem.trucks[route.truck];
    let (break_minutes, limits_work) = (truck.breaks.length(), truck.breaks.after_work_minutes.is_some());
    // The core has rounded each leg up, which is no reason to wait.
    let later =
        |time: f64, wished: Option<f64>| wished.filter(|it| it - time > Span::GRACE / 2.0).unwrap_or(time);
    let lengthened = |rest: Span, wished: Option<Span>| Span {
        end: later(rest.end, wished.filter(|_| limits_work).map(|it| it.end)),
        ..rest
    };
    let (mut here, destination) = (route.origin(problem, index), route.destination(problem, index));
    let mut clock = ready + if index == 0 { problem.duration(route.first_place(problem), here) } else { 0.0 };
    let trip = &mut route.trips[index];
    if let Some(rest) = &mut trip.rest {
        let wished = wish.and_then(|it| it.rest);
        let start = later(clock, wished.map(|it| it.start));
        *rest = lengthened(Span { start, end: start + break_minutes }, wished);
        clock = rest.end;
    }
    let loading = if truck.is_under_way(index) { 0.0 } else { problem.depots[trip.depot].loading_minutes };
    clock = later(clock, wish.map(|it| it.departure - loading));
    if !truck.is_under_way(index) {
        let begins = slack.meet(problem.terminal(trip.depot).window_at(clock), clock);
        (slack.at_depot, clock) = (begins - clock, begins + loading);
    }
    trip.departure = clock;
    for (number, stop) in trip.stops.iter_mut().enumerate() {
        let (rests_first, rests) = (stop.rests_first(), stop.rest.is_some());
        let (wished, saved_so_far) = (wish.and_then(|it| it.stops[number].rest), slack.saving());
        stop.arrival = clock + problem.duration(here, stop.station);
        stop.rest = rests_first
            .then(|| lengthened(Span { start: stop.arrival, end: stop.arrival + break_minutes }, wished));
        let ready = stop.rest.map_or(stop.arrival, |rest| rest.end);
        slack.meet(problem.places[stop.station].window_at(ready), ready);
        if rests && !rests_first {
            stop.rest = Some(lengthened(
                rest_after(stop.arrival, stop.delivery(problem, truck).end, break_minutes),
                wished,
            ));
        }
        if rests && limits_work && slack.before_break.is_none() {
            slack.before_break = Some(if rests_first { saved_so_far } else { slack.saving() });
        }
        (clock, here) = (stop.departure(problem, truck), stop.station);
    }
    trip.return_time = clock + problem.duration(here, destination);
    trip.return_time
}

/// After a delivery that takes no time, a break must still be seen not to begin on arrival.
fn rest_after(arrival: f64, done: f64, minutes: f64) -> Span {
    let start = done.max(arrival + 1.2 * Span::GRACE);
    Span { start, end: (done.max(start - 0.8 * Span::GRACE) + minutes).max(start) }
}
