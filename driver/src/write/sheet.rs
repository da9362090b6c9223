//! What a plan implies for each truck and trip. The table, the page and the map all show these numbers.

use crate::plan::timetable::leaving_time;
use crate::plan::{Plan, Route, Stop, Trip};
use crate::problem::{Content, DEPOT, Place, Problem, Truck, place_label, truck_label};
use crate::text::{clock, number};

/// One truck's day.
pub(super) struct Day<'a> {
    pub route: &'a Route,
    pub truck: &'a Truck,
    pub label: String,
    pub sheets: Vec<Sheet<'a>>,
    /// The start of the first loading, or of the shift for a truck on the road.
    pub start: f64,
    pub end: f64,
}

/// One trip.
pub(super) struct Sheet<'a> {
    pub trip: &'a Trip,
    /// Counts from 1.
    pub number: usize,
    pub under_way: bool,
    pub origin: &'a Place,
    /// What to call the origin.
    pub origin_name: String,
    pub loading_start: f64,
    pub calls: Vec<Call<'a>>,
    /// The distance from the last stop to the depot.
    pub way_home: f64,
    /// One for each compartment.
    pub holds: Vec<Hold>,
    /// The share of the truck's volume that is in use on leaving.
    pub fill: f64,
    /// Known where all the products carried have a density.
    pub weight_kg: Option<f64>,
}

/// One stop.
pub(super) struct Call<'a> {
    pub stop: &'a Stop,
    pub station: &'a Place,
    /// The distance from the place before.
    pub leg: f64,
    pub service_start: f64,
    pub leaving: f64,
}

/// One compartment on one trip.
pub(super) struct Hold {
    pub capacity: f64,
    pub content: Option<Content>,
    /// What a truck on the road brings back.
    pub left_over: f64,
    /// The stops that draw from it, from 1.
    pub stops: Vec<usize>,
}

pub(super) fn days<'a>(problem: &'a Problem, plan: &'a Plan) -> Vec<Day<'a>> {
    plan.routes.iter().map(|route| Day::new(problem, route)).collect()
}

impl<'a> Day<'a> {
    fn new(problem: &'a Problem, route: &'a Route) -> Self {
        let truck = &problem.trucks[route.truck];
        let sheets: Vec<_> = route
            .trips
            .iter()
            .enumerate()
            .map(|(index, trip)| Sheet::new(problem, truck, index, trip))
            .collect();
        let loaded_here = sheets.first().filter(|sheet| !sheet.under_way);
        let start = loaded_here.map_or(truck.hours().start, |sheet| sheet.loading_start);
        let end = route.trips.last().map_or(start, |trip| trip.return_time);
        Self { route, truck, label: truck_label(truck, route.number), sheets, start, end }
    }

    pub fn delivered(&self) -> f64 {
        self.sheets.iter().map(Sheet::delivered).sum()
    }

    /// `05:00 to 13:12`.
    pub fn hours(&self) -> String {
        format!("{} to {}", clock(self.start), clock(self.end))
    }

    /// A note on a truck that is home late, as only one that drives straight there may be.
    pub fn overtime(&self) -> Option<String> {
        let due = self.truck.hours().end.min(self.start + self.truck.max_minutes.unwrap_or(f64::INFINITY));
        (self.end - due > 0.01).then(|| {
            let minutes = number((self.end - due).round().max(1.0), 0);
            format!("Drives straight home, with {minutes} min of overtime after {}.", clock(due))
        })
    }
}

impl<'a> Sheet<'a> {
    fn new(problem: &'a Problem, truck: &Truck, index: usize, trip: &'a Trip) -> Self {
        let under_way = truck.is_under_way(index);
        let mut here = truck.origin(index);
        let mut calls = Vec::with_capacity(trip.stops.len());
        for stop in &trip.stops {
            let station = &problem.places[stop.station];
            calls.push(Call {
                stop,
                station,
                leg: problem.distance(here, stop.station),
                service_start: stop.arrival.max(station.hours().start),
                leaving: leaving_time(problem, truck, stop),
            });
            here = stop.station;
        }
        let holds = holds(truck, trip, under_way);
        let contents = || holds.iter().filter_map(|hold| hold.content);
        let weight = |content: Content| Some(content.quantity * problem.products[content.product].density?);
        Self {
            trip,
            number: index + 1,
            under_way,
            origin: &problem.places[truck.origin(index)],
            origin_name: match truck.origin(index) {
                DEPOT => depot_name(problem),
                station => place_label(&problem.places[station]),
            },
            loading_start: trip.departure - if under_way { 0.0 } else { problem.depots[0].loading_minutes },
            calls,
            way_home: problem.distance(here, DEPOT),
            fill: share(contents().map(|content| content.quantity).sum(), truck.volume()),
            weight_kg: contents().map(weight).sum::<Option<f64>>().filter(|&kg| kg > 0.0),
            holds,
        }
    }

    pub fn delivered(&self) -> f64 {
        self.trip.stops.iter().map(Stop::quantity).sum()
    }

    pub fn distance(&self) -> f64 {
        self.calls.iter().map(|call| call.leg).sum::<f64>() + self.way_home
    }
}

impl Call<'_> {
    /// `06:00-12:00`, or `from 06:00`.
    pub fn window(&self) -> Option<String> {
        self.station.windows.first().map(|window| match (clock(window.start), window.end.is_finite()) {
            (opens, true) => format!("{opens}-{}", clock(window.end)),
            (opens, false) => format!("from {opens}"),
        })
    }

    /// `waits 12 min`, if it comes to a minute.
    pub fn wait(&self) -> Option<String> {
        let minutes = self.service_start - self.stop.arrival;
        (minutes > 0.5).then(|| format!("waits {} min", number(minutes, 0)))
    }
}

impl Hold {
    pub fn fill(&self) -> f64 {
        share(self.content.map_or(0.0, |content| content.quantity), self.capacity)
    }

    /// `stop 2`, `stops 1, 3` or `stops 1-9`, and what is brought back.
    pub fn purpose(&self) -> String {
        let runs = self.stops.chunk_by(|stop, next| stop + 1 == *next).map(|run| match run {
            [first, _, .., last] => format!("{first}-{last}"),
            _ => run.iter().map(usize::to_string).collect::<Vec<_>>().join(", "),
        });
        let stops = runs.collect::<Vec<_>>().join(", ");
        let served = (!stops.is_empty())
            .then(|| format!("{} {stops}", if self.stops.len() == 1 { "stop" } else { "stops" }));
        let returned = (self.left_over > 0.0)
            .then(|| format!("{} back to the depot", crate::text::figure(self.left_over)));
        served.into_iter().chain(returned).collect::<Vec<_>>().join("; ")
    }
}

/// The depot's id is of no use to a driver, and in VRPLIB looks like a station's.
pub(super) fn depot_name(problem: &Problem) -> String {
    problem.places[DEPOT].name.clone().unwrap_or_else(|| "the depot".to_owned())
}

pub(super) fn share(part: f64, whole: f64) -> f64 {
    if whole > 0.0 { part / whole } else { 0.0 }
}

fn holds(truck: &Truck, trip: &Trip, under_way: bool) -> Vec<Hold> {
    let empty = |capacity| Hold { capacity, content: None, left_over: 0.0, stops: Vec::new() };
    let mut holds: Vec<_> =
        truck.compartments.iter().map(|compartment| empty(compartment.capacity)).collect();
    for (number, stop) in (1..).zip(&trip.stops) {
        for drop in &stop.drops {
            let hold = &mut holds[drop.compartment];
            hold.content.get_or_insert(Content { product: drop.product, quantity: 0.0 }).quantity +=
                drop.quantity;
            if hold.stops.last() != Some(&number) {
                hold.stops.push(number);
            }
        }
    }
    if let Some(road) = truck.on_the_road.as_ref().filter(|_| under_way) {
        for (hold, &on_board) in holds.iter_mut().zip(&road.on_board) {
            let [held, drawn] = [on_board, hold.content].map(|content| content.map_or(0.0, |it| it.quantity));
            hold.left_over = if held - drawn > 1e-6 * held { held - drawn } else { 0.0 };
            hold.content = on_board;
        }
    }
    holds
}
