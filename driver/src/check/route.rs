//! The rules of the road and of the clock.

use super::{Checker, called};
use crate::plan::{Route, Trip};
use crate::problem::{DEPOT, place_label};
use crate::text::{clock, counted, number};

/// Minutes by which a limit may be passed, since plans hold rounded times.
const GRACE: f64 = 0.01;
/// Minutes by which a stated time may differ from the real one.
const MISPRINT: f64 = 0.1;

/// A truck's progress along its route.
struct Progress {
    place: usize,
    time: f64,
    length: f64,
}

impl Checker<'_> {
    /// Checks one truck's day, and returns its real length.
    pub(super) fn route(&mut self, route: &Route) -> f64 {
        let truck = &self.problem.trucks[route.truck];
        let who = called(truck, route.number);
        let trips = route.trips.len();
        if trips == 0 {
            self.found.push(format!("{who} has a route with no trip"));
        } else if trips > truck.max_trips as usize {
            self.found.push(format!("{who} makes {trips} trips, but max_trips is {}", truck.max_trips));
        }
        let mut progress = Progress { place: truck.origin(0), time: truck.hours().start, length: 0.0 };
        let mut began = f64::INFINITY;
        for (index, trip) in route.trips.iter().enumerate() {
            let who = format!("{who}, trip {}", index + 1);
            let under_way = truck.is_under_way(index);
            let loading = if under_way { 0.0 } else { self.problem.depots[0].loading_minutes };
            began = began.min(if under_way { progress.time } else { trip.departure - loading });
            let ready = progress.time + loading;
            if ready.is_finite() && trip.departure + GRACE < ready {
                let (departure, ready) = (moment(trip.departure), moment(ready));
                self.found.push(format!("{who}: departs at {departure}, but is not ready before {ready}"));
            }
            if trip.stops.is_empty() && !under_way {
                self.found.push(format!("{who}: has no stop"));
            }
            if let Some(most) = truck.max_stops.filter(|&most| trip.stops.len() > most as usize) {
                let stops = counted(trip.stops.len(), "stop");
                self.found.push(format!("{who}: makes {stops}, but max_stops is {most}"));
            }
            self.drive(&who, route.truck, trip, &mut progress);
            self.cargo(&who, truck, trip, under_way);
        }
        // A truck on the road may always drive straight home.
        if route.stops().next().is_some() && progress.time.is_finite() {
            self.working_day(&who, route.truck, began, progress.time);
        }
        self.stated(&format!("{who}: the distance"), route.distance, progress.length);
        progress.length
    }

    fn working_day(&mut self, who: &str, kind: usize, began: f64, ended: f64) {
        let truck = &self.problem.trucks[kind];
        if let Some(lateness) = lateness(ended, truck.hours().end) {
            let end = moment(truck.hours().end);
            self.found.push(format!(
                "{who} returns at {}, {lateness} after its shift ends at {end}",
                moment(ended)
            ));
        }
        let most = truck.max_minutes.unwrap_or(f64::INFINITY);
        if let Some(overtime) = lateness(ended - began, most) {
            let (worked, most) = (number(ended - began, 2), number(most, 2));
            self.found
                .push(format!("{who} works {worked} min, {overtime} more than its max_minutes of {most}"));
        }
    }

    fn drive(&mut self, who: &str, kind: usize, trip: &Trip, progress: &mut Progress) {
        let truck = &self.problem.trucks[kind];
        progress.time = trip.departure;
        for stop in &trip.stops {
            let station = &self.problem.places[stop.station];
            let hours = station.hours();
            self.leg(who, stop.station, stop.arrival, progress);
            if let Some(lateness) = lateness(progress.time, hours.end) {
                self.found.push(format!(
                    "{who}: reaches {} at {}, {lateness} after its window closes at {}",
                    place_label(station),
                    moment(progress.time),
                    moment(hours.end)
                ));
            }
            if !station.admits(kind) {
                self.found.push(format!("{who}: may not enter {}", place_label(station)));
            }
            progress.time = progress.time.max(hours.start)
                + station.service_minutes
                + truck.pumping_minutes(stop.quantity());
        }
        self.leg(who, DEPOT, trip.return_time, progress);
    }

    /// Drives on to the place `to`, which the plan says is reached at `stated`.
    fn leg(&mut self, who: &str, to: usize, stated: f64, progress: &mut Progress) {
        let (problem, from) = (self.problem, progress.place);
        let (distance, duration) = (problem.distance(from, to), problem.duration(from, to));
        *progress =
            Progress { place: to, time: progress.time + duration, length: progress.length + distance };
        let name = |place: usize| place_label(&problem.places[place]);
        if !(distance + duration).is_finite() {
            self.found.push(format!("{who}: no road leads from {} to {}", name(from), name(to)));
        } else if progress.time.is_finite() && (stated.is_nan() || (stated - progress.time).abs() > MISPRINT)
        {
            let (stated, real) = (moment(stated), moment(progress.time));
            self.found
                .push(format!("{who}: the arrival at {} is given as {stated}, but is {real}", name(to)));
        }
    }
}

/// By how much a time passes its limit, if it does. No time is known beyond a missing road.
fn lateness(time: f64, limit: f64) -> Option<String> {
    (time.is_finite() && time > limit + GRACE).then(|| format!("{} min", number(time - limit, 2)))
}

/// A time on the clock, and in the minutes that the files hold.
fn moment(minutes: f64) -> String {
    let exact = format!("minute {}", number(minutes, 2));
    if minutes < 0.0 { exact } else { format!("{} ({exact})", clock(minutes)) }
}
