//! Works out a plan's times, distances and cost from the problem's own numbers.

use crate::plan::{Plan, Route, Stop};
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

    /// The same for routes whose departures the core has chosen. Only the legs are added up, in the user's own numbers.
    pub(crate) fn as_departing(problem: &Problem, mut routes: Vec<Route>) -> Self {
        for route in &mut routes {
            let mut ready = problem.trucks[route.truck].hours().start;
            for trip in 0..route.trips.len() {
                let (chosen, slack) = (route.trips[trip].departure, &mut { Slack::NONE_USED });
                let end = drive(problem, route, trip, ready, slack);
                // The core has rounded each leg up, which is no reason to wait.
                let wait = chosen - route.trips[trip].departure;
                ready = if wait > Span::GRACE / 2.0 {
                    drive(problem, route, trip, ready + wait, slack)
                } else {
                    end
                };
            }
        }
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
        self.rest = Some(Span { start, end: start });
    }
}

/// Makes the working day as short as it can be, and has the truck wait at a depot rather than at a station.
fn schedule(problem: &Problem, route: &mut Route) {
    let truck = &problem.trucks[route.truck];
    // A truck on the road has begun its day already.
    let mut ready = if truck.is_under_way(0) { truck.hours().start } else { best_start(problem, route) };
    let is_bound = truck.on_the_road.as_ref().is_some_and(|road| road.keeps_next_stop);
    for trip in 0..route.trips.len() {
        let mut slack = Slack::NONE_USED;
        drive(problem, route, trip, ready, &mut slack);
        if !(is_bound && trip == 0) {
            ready += slack.saving();
        }
        ready = drive(problem, route, trip, ready, &mut slack);
    }
}

/// The earliest start that gives the least working time. A later start saves waiting until some station's
/// window closes; past that, its next window may save more.
fn best_start(problem: &Problem, route: &mut Route) -> f64 {
    let shift = problem.trucks[route.truck].hours();
    let (mut start, mut best) = (shift.start, None::<(f64, f64)>);
    // Each round passes the end of a window.
    for _ in 0..=route.stops().map(|stop| problem.places[stop.station].windows.len()).sum::<usize>() {
        let mut slack = Slack::NONE_USED;
        let end =
            (0..route.trips.len()).fold(start, |ready, trip| drive(problem, route, trip, ready, &mut slack));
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
}

impl Slack {
    const NONE_USED: Self = Self { waited: 0.0, room: f64::INFINITY, lateness: 0.0 };

    /// The waiting that leaving later saves.
    fn saving(&self) -> f64 {
        self.waited.min(self.room).max(0.0)
    }
}

/// Times a trip that leaves as early as it can once the truck is `ready`, and returns its end.
fn drive(problem: &Problem, route: &mut Route, index: usize, ready: f64, slack: &mut Slack) -> f64 {
    let truck = &problem.trucks[route.truck];
    let break_minutes = truck.breaks.map_or(0.0, |breaks| breaks.minutes);
    let (mut here, destination) = (route.origin(problem, index), route.destination(problem, index));
    let mut clock = ready + if index == 0 { problem.duration(route.first_place(problem), here) } else { 0.0 };
    let trip = &mut route.trips[index];
    if let Some(rest) = &mut trip.rest {
        *rest = Span { start: clock, end: clock + break_minutes };
        clock = rest.end;
    }
    clock += if truck.is_under_way(index) { 0.0 } else { problem.depots[trip.depot].loading_minutes };
    trip.departure = clock;
    for stop in &mut trip.stops {
        let (rests_first, rests) = (stop.rests_first(), stop.rest.is_some());
        stop.arrival = clock + problem.duration(here, stop.station);
        stop.rest = rests_first.then_some(Span { start: stop.arrival, end: stop.arrival + break_minutes });
        let ready = stop.rest.map_or(stop.arrival, |rest| rest.end);
        let window = problem.places[stop.station].window_at(ready);
        slack.room = slack.room.min(slack.waited + window.end - ready);
        slack.lateness = slack.lateness.max(ready - window.end);
        slack.waited += (window.start - ready).max(0.0);
        if rests && !rests_first {
            stop.rest = Some(rest_after(stop.arrival, stop.delivery(problem, truck).end, break_minutes));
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
