//! Why a station cannot be served in time, told by a day that serves nothing else.

use super::Case;
use crate::plan::{Drop, Route, Stop, Trip};
use crate::problem::{Span, Truck, place_label};
use crate::scale::load_trip;
use crate::text::{clock, number};

impl Case<'_> {
    pub(super) fn out_of_time(&self) -> String {
        let may_do =
            |&&(_, truck): &&(usize, &Truck)| self.place.may_split() || truck.volume() >= self.total();
        let days = self.kinds.iter().filter(may_do).flat_map(|&(kind, truck)| self.days(kind, truck));
        let ranked = days.map(|day| {
            ((self.closed_depot(&day).or(self.leg_without_a_break(&day)).is_some(), arrival(&day)), day)
        });
        let nearest = ranked.reduce(|best, next| if next.0 < best.0 { next } else { best });
        nearest.and_then(|(_, day)| self.broken_limit(&day)).unwrap_or_else(|| {
            let whole = if self.place.may_split() { "its parts" } else { "that" };
            let order = self.order();
            format!("orders {order}; no truck that can load {whole} gets there and back within its window and a shift")
        })
    }

    /// A timed day for each way in which a truck can bring the order.
    fn days(&self, kind: usize, truck: &Truck) -> Vec<Route> {
        // Only the quantity matters, for the pumping.
        let drop =
            Drop { compartment: 0, product: 0, quantity: self.total().min(truck.volume()), tank: None };
        let stops = vec![Stop { station: self.station, drops: vec![drop], ..Stop::default() }];
        let trip = |depot: usize| Trip { depot, stops: stops.clone(), ..Trip::default() };
        let is_under_way = truck.is_under_way(0);
        let days = if is_under_way && load_trip(self.problem, truck, 0, &[self.station]).is_some() {
            vec![vec![trip(0)]]
        } else {
            let depots = self.depots_with_the_order(truck).into_iter().filter(|_| truck.can_load());
            depots
                .map(|depot| is_under_way.then(Trip::default).into_iter().chain([trip(depot)]).collect())
                .collect()
        };
        let timed = |trips| {
            Route { truck: kind, number: 1, distance: 0.0, trips }.with_breaks(self.problem, |_| true)
        };
        days.into_iter().map(timed).collect()
    }

    fn closed_depot(&self, day: &Route) -> Option<String> {
        let (problem, truck, last) = (self.problem, &self.problem.trucks[day.truck], day.trips.len() - 1);
        let (depot, begins) = (day.trips[last].depot, day.loading_start(problem, last));
        let closes = problem.terminal(depot).hours().end;
        (!truck.is_under_way(last) && begins > closes + Span::GRACE && begins.is_finite()).then(|| {
            let (depot, id) = (problem.depot_label(depot), &truck.id);
            format!(
                "{depot} closes at {}, and {id} cannot load there before {}",
                clock(closes),
                clock(begins)
            )
        })
    }

    fn leg_without_a_break(&self, day: &Route) -> Option<String> {
        let (problem, truck) = (self.problem, &self.problem.trucks[day.truck]);
        let limit =
            truck.breaks.after_minutes.into_iter().chain(truck.breaks.after_work_minutes).reduce(f64::min)?;
        let leg = day.all_legs(problem).find(|leg| problem.duration(leg.from, leg.to) > limit)?;
        let [from, to] = [leg.from, leg.to].map(|place| match problem.depot_at(place) {
            Some(depot) => problem.depot_label(depot),
            None if place == self.station => "there".into(),
            None => place_label(&problem.places[place]),
        });
        Some(format!(
            "the drive from {from} to {to} takes {} minutes; {} must take a break after {}, and none is planned in the middle of a leg",
            number(problem.duration(leg.from, leg.to), 1),
            truck.id,
            number(limit, 1)
        ))
    }

    fn broken_limit(&self, day: &Route) -> Option<String> {
        let (problem, truck) = (self.problem, &self.problem.trucks[day.truck]);
        let (id, Span { start, end: home }, driving) =
            (&truck.id, day.work(problem), day.driving_minutes(problem));
        let passes =
            |limit: Option<f64>, minutes: f64| limit.filter(|&limit| minutes > limit).map(|it| number(it, 1));
        let rests =
            day.trips.iter().any(|trip| trip.rest.is_some()) || day.stops().any(|stop| stop.rest.is_some());
        let with_break = if rests { ", with the driver's break" } else { "" };
        let (closing, there) = (self.place.hours().end, arrival(day));
        Some(if !home.is_finite() {
            "it has no direct road, and the way through other stations takes too long".into()
        } else if let Some(sentence) = self.closed_depot(day).or(self.leg_without_a_break(day)) {
            sentence
        } else if there > closing {
            let opens = day.trips.last().map(|trip| (trip.depot, problem.terminal(trip.depot).hours().start));
            let cause =
                opens.filter(|it| it.1 > truck.hours().start && truck.can_load()).map(|(depot, opens)| {
                    format!(", since {} opens at {}", problem.depot_label(depot), clock(opens))
                });
            format!(
                "it closes at {}, and {id} cannot be there before {}{}",
                clock(closing),
                clock(there),
                cause.unwrap_or_default()
            )
        } else if let Some(limit) = passes(truck.max_driving_minutes, driving) {
            format!(
                "the round trip alone is {} minutes of driving, and {id} may drive {limit}",
                number(driving, 1)
            )
        } else if home > truck.hours().end {
            let end = clock(truck.hours().end);
            format!("{id} would be back at {}{with_break}, and its shift ends at {end}", clock(home))
        } else {
            let (working, limit) = (number(home - start, 1), passes(truck.max_minutes, home - start)?);
            format!("the round trip alone takes {working} minutes{with_break}, and {id} may work {limit}")
        })
    }
}

fn arrival(day: &Route) -> f64 {
    day.stops().next().map_or(f64::INFINITY, |stop| stop.arrival)
}
