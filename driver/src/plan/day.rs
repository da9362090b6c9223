//! What follows from a timed route: where it goes, when each part of it begins, and what it costs.

use std::collections::BTreeMap;

use crate::plan::{Drop, Plan, Route, Stop, Unserved};
use crate::problem::{Costs, Problem, Span, Truck};

/// One drive, between two indices into the problem's places.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Leg {
    pub from: usize,
    pub to: usize,
}

impl Plan {
    pub fn costs(&self, problem: &Problem) -> Costs {
        self.routes.iter().map(|route| route.costs(problem)).sum()
    }

    /// The firm orders that are unserved.
    pub fn missed<'a>(&'a self, problem: &'a Problem) -> impl Iterator<Item = &'a Unserved> + Clone {
        self.unserved.iter().filter(|it| !problem.places[it.station].can_wait())
    }

    /// The orders that can wait, and are left out.
    pub fn waiting<'a>(&'a self, problem: &'a Problem) -> impl Iterator<Item = &'a Unserved> + Clone {
        self.unserved.iter().filter(|it| problem.places[it.station].can_wait())
    }

    pub fn is_complete(&self, problem: &Problem) -> bool {
        self.missed(problem).next().is_none()
    }

    /// As plan JSON has it.
    pub fn status(&self, problem: &Problem) -> &'static str {
        if self.is_complete(problem) { "complete" } else { "partial" }
    }
}

/// What routes lift, by the indices of the depot and of the product.
pub(crate) fn lifted(problem: &Problem, routes: &[Route]) -> BTreeMap<(usize, usize), f64> {
    let mut lifted = BTreeMap::new();
    for (depot, drop) in routes.iter().flat_map(|route| route.lifts(problem)) {
        *lifted.entry((depot, drop.product)).or_default() += drop.quantity;
    }
    lifted
}

impl Route {
    /// The place where the day begins: where a truck on the road stands, or else its home.
    pub fn first_place(&self, problem: &Problem) -> usize {
        problem.first_place(&problem.trucks[self.truck])
    }

    /// The place from which the trip with this index departs.
    pub fn origin(&self, problem: &Problem, trip: usize) -> usize {
        match problem.trucks[self.truck].is_under_way(trip) {
            true => self.first_place(problem),
            false => problem.depot_place(self.trips[trip].depot),
        }
    }

    /// The place to which the trip with this index returns: the next trip's depot, or home.
    pub fn destination(&self, problem: &Problem, trip: usize) -> usize {
        let next = self.trips.get(trip + 1);
        problem.depot_place(next.map_or(problem.trucks[self.truck].home, |next| next.depot))
    }

    /// The drives of the trip with this index. Those of the first begin with any from home to its depot.
    pub fn legs(&self, problem: &Problem, trip: usize) -> impl Iterator<Item = Leg> {
        let origin = self.origin(problem, trip);
        let mut from = if trip == 0 { self.first_place(problem) } else { origin };
        let stops = self.trips[trip].stops.iter().map(|stop| stop.station);
        let places = (from != origin).then_some(origin).into_iter().chain(stops);
        places
            .chain([self.destination(problem, trip)])
            .map(move |to| Leg { from: std::mem::replace(&mut from, to), to })
    }

    /// When the loading of the trip with this index begins; its departure, if it is under way.
    pub fn loading_start(&self, problem: &Problem, trip: usize) -> f64 {
        let (under_way, trip) = (problem.trucks[self.truck].is_under_way(trip), &self.trips[trip]);
        trip.departure - if under_way { 0.0 } else { problem.depots[trip.depot].loading_minutes }
    }

    /// The working time: from leaving home, just in time for the first loading, to being back.
    pub fn work(&self, problem: &Problem) -> Span {
        let truck = &problem.trucks[self.truck];
        let start = match self.trips.first().filter(|_| !truck.is_under_way(0)) {
            Some(first) => {
                let at_depot = first.rest.map_or_else(|| self.loading_start(problem, 0), |rest| rest.start);
                at_depot - problem.duration(self.first_place(problem), self.origin(problem, 0))
            }
            None => truck.hours().start,
        };
        Span { start, end: self.trips.last().map_or(start, |last| last.return_time) }
    }

    pub fn all_legs(&self, problem: &Problem) -> impl Iterator<Item = Leg> {
        (0..self.trips.len()).flat_map(|trip| self.legs(problem, trip))
    }

    /// What its `distance` must be.
    pub fn length(&self, problem: &Problem) -> f64 {
        self.all_legs(problem).fold(0.0, |length, leg| length + problem.distance(leg.from, leg.to))
    }

    pub fn driving_minutes(&self, problem: &Problem) -> f64 {
        self.all_legs(problem).fold(0.0, |minutes, leg| minutes + problem.duration(leg.from, leg.to))
    }

    pub fn costs(&self, problem: &Problem) -> Costs {
        let work = self.work(problem);
        let premium =
            |sum, (depot, drop): (usize, &Drop)| sum + drop.quantity * problem.premium(depot, drop.product);
        Costs {
            premiums: self.lifts(problem).fold(0.0, premium),
            ..problem.trucks[self.truck].costs(self.distance, work.end - work.start)
        }
    }

    /// Each drop that is still to be loaded, with the index of its depot.
    fn lifts<'a>(&'a self, problem: &Problem) -> impl Iterator<Item = (usize, &'a Drop)> + use<'a> {
        let to_load = self.trips.iter().skip(problem.trucks[self.truck].is_under_way(0).into());
        to_load.flat_map(|trip| trip.stops.iter().flat_map(|stop| &stop.drops).map(|drop| (trip.depot, drop)))
    }
}

impl Stop {
    /// Whether it has a break that begins on arrival, and not once the delivery is done.
    pub fn rests_first(&self) -> bool {
        self.rest.is_some_and(|rest| rest.start <= self.arrival + Span::GRACE)
    }

    /// From the end of any wait or break to the last drop.
    pub fn delivery(&self, problem: &Problem, truck: &Truck) -> Span {
        let station = &problem.places[self.station];
        let ready = self.rest.filter(|_| self.rests_first()).map_or(self.arrival, |rest| rest.end);
        let start = ready.max(station.window_at(ready).start);
        Span { start, end: start + station.service_minutes + truck.pumping_minutes(self.quantity()) }
    }

    /// When the truck drives on.
    pub fn departure(&self, problem: &Problem, truck: &Truck) -> f64 {
        let done = self.delivery(problem, truck).end;
        self.rest.map_or(done, |rest| rest.end.max(done))
    }
}
