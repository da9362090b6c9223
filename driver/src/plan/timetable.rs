//! Works out a plan's times, distances and cost from the problem's own numbers.

use crate::plan::{Plan, Route, Stop};
use crate::problem::{DEPOT, Problem, Truck};

impl Plan {
    /// The plan with these routes, of which only the trucks, stations and drops are read.
    pub(crate) fn timed(problem: &Problem, mut routes: Vec<Route>) -> Self {
        let (mut cost, mut distance) = (0.0, 0.0);
        for route in &mut routes {
            let truck = &problem.trucks[route.truck];
            let slack = drive(problem, route, 0, truck.hours().start);
            // A later start keeps the working day short. A truck on the road has begun its day already.
            let mut ready = truck.hours().start + if truck.is_under_way(0) { 0.0 } else { slack.in_day };
            for trip in 0..route.trips.len() {
                ready += drive(problem, route, trip, ready).in_trip;
                drive(problem, route, trip, ready);
                ready = route.trips[trip].return_time;
            }
            route.distance = length(problem, route);
            distance += route.distance;
            cost += truck.fixed_cost + truck.distance_cost * route.distance;
        }
        Self { cost, distance, routes, ..Self::default() }
    }
}

/// When a truck leaves a stop.
pub(crate) fn leaving_time(problem: &Problem, truck: &Truck, stop: &Stop) -> f64 {
    let station = &problem.places[stop.station];
    stop.arrival.max(station.hours().start) + station.service_minutes + truck.pumping_minutes(stop.quantity())
}

/// How much later a truck can leave to save waiting, without being late anywhere.
struct Slack {
    in_trip: f64,
    in_day: f64,
}

/// Times the trips from `first` on, each leaving as early as it can once the truck is `ready`.
fn drive(problem: &Problem, route: &mut Route, first: usize, ready: f64) -> Slack {
    let truck = &problem.trucks[route.truck];
    let (mut clock, mut waited, mut room, mut in_trip) = (ready, 0.0, f64::INFINITY, None);
    for (index, trip) in route.trips.iter_mut().enumerate().skip(first) {
        trip.departure =
            clock + if truck.is_under_way(index) { 0.0 } else { problem.depots[0].loading_minutes };
        clock = trip.departure;
        let mut here = truck.origin(index);
        for stop in &mut trip.stops {
            let hours = problem.places[stop.station].hours();
            stop.arrival = clock + problem.duration(here, stop.station);
            room = room.min(waited + hours.end - stop.arrival);
            waited += (hours.start - stop.arrival).max(0.0);
            clock = leaving_time(problem, truck, stop);
            here = stop.station;
        }
        clock += problem.duration(here, DEPOT);
        trip.return_time = clock;
        in_trip.get_or_insert(waited.min(room).max(0.0));
    }
    Slack { in_trip: in_trip.unwrap_or(0.0), in_day: waited.min(room).max(0.0) }
}

fn length(problem: &Problem, route: &Route) -> f64 {
    let mut length = 0.0;
    for (index, trip) in route.trips.iter().enumerate() {
        let mut here = problem.trucks[route.truck].origin(index);
        for next in trip.stops.iter().map(|stop| stop.station).chain([DEPOT]) {
            length += problem.distance(here, next);
            here = next;
        }
    }
    length
}
