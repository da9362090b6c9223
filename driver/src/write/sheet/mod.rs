//! What a plan implies for each truck and trip. Every writer for people shows these numbers.

mod call;
mod hold;
mod steps;

pub(super) use call::Call;
use call::Visits;
use hold::{Hold, holds};
pub(super) use steps::{Passage, Step};

use crate::plan::{Plan, Route, Stop, Trip};
use crate::problem::{Content, DEPOT, Place, Problem, Span, Truck, place_label, truck_label};
use crate::text::{clock, duration, number};

/// One truck's day.
pub(super) struct Day<'a> {
    pub route: &'a Route,
    pub truck: &'a Truck,
    pub label: String,
    /// The first trip of a truck on the road, if all it does on it is to stand empty at a depot.
    pub standby: Option<Sheet<'a>>,
    /// The other trips.
    pub sheets: Vec<Sheet<'a>>,
    pub work: Span,
    pub driving_minutes: f64,
}

/// One trip.
pub(super) struct Sheet<'a> {
    pub trip: &'a Trip,
    /// Counts from 1, as in the plan.
    pub number: usize,
    pub under_way: bool,
    pub approach: Option<Approach<'a>>,
    /// Where it is loaded, or stands if it is under way.
    pub origin: Site<'a>,
    /// Whether there are other depots to mistake the origin for.
    pub names_depot: bool,
    pub loading_start: f64,
    pub calls: Vec<Call<'a>>,
    /// The next trip's depot, or home.
    pub destination: Site<'a>,
    /// The distance from the last stop to the destination.
    pub last_leg: f64,
    /// One for each compartment.
    pub holds: Vec<Hold>,
    /// The share of the truck's volume that is in use on leaving.
    pub fill: f64,
    /// Known where all the products carried have a density.
    pub weight_kg: Option<f64>,
}

/// The drive from home to the first loading.
pub(super) struct Approach<'a> {
    pub home: Site<'a>,
    pub time: Span,
    pub distance: f64,
}

/// A place where a trip begins or ends, and what to call it.
pub(super) struct Site<'a> {
    pub place: &'a Place,
    pub name: String,
}

/// Each is worked out in its turn, since all of a large plan's together take more memory than its search.
pub(super) fn days<'a>(problem: &'a Problem, plan: &'a Plan) -> impl Iterator<Item = Day<'a>> {
    let visits = Visits::of(plan);
    plan.routes.iter().map(move |route| Day::new(problem, route, &visits))
}

impl<'a> Day<'a> {
    fn new(problem: &'a Problem, route: &'a Route, visits: &Visits) -> Self {
        let truck = &problem.trucks[route.truck];
        let mut sheets =
            (0..route.trips.len()).map(|index| Sheet::new(problem, route, index, visits)).peekable();
        Self {
            route,
            truck,
            label: truck_label(truck, route.number),
            standby: sheets.next_if(Sheet::is_standby),
            sheets: sheets.collect(),
            work: route.work(problem),
            driving_minutes: route.driving_minutes(problem),
        }
    }

    pub fn delivered(&self) -> f64 {
        self.sheets.iter().map(Sheet::delivered).sum()
    }

    /// `05:00 to 13:12`.
    pub fn hours(&self) -> String {
        format!("{} to {}", clock(self.work.start), clock(self.work.end))
    }

    /// The driving and the paid overtime, each where a rule counts it.
    pub fn counted_hours(&self) -> Vec<String> {
        let is_limited = self.truck.breaks.are_due() || self.truck.max_driving_minutes.is_some();
        let driving = is_limited.then(|| format!("{} of driving", duration(self.driving_minutes)));
        let beyond = self.truck.overtime.map(|rule| self.work.end - self.work.start - rule.after_minutes);
        let overtime =
            beyond.filter(|&minutes| minutes >= 0.5).map(|it| format!("{} of overtime", duration(it)));
        driving.into_iter().chain(overtime).collect()
    }

    /// A note on a truck that begins by standing at a depot.
    pub fn standing(&self) -> Option<String> {
        let Sheet { trip, origin, .. } = self.standby.as_ref()?;
        let rest =
            trip.rest.map(|rest| format!(", with a break from {} to {}", clock(rest.start), clock(rest.end)));
        Some(format!("At {} from {}{}.", origin.name, clock(self.work.start), rest.unwrap_or_default()))
    }

    /// A note on a truck that is home late, as only one that drives straight there may be.
    pub fn late_home(&self) -> Option<String> {
        let Span { start, end } = self.work;
        let due = self.truck.hours().end.min(start + self.truck.max_minutes.unwrap_or(f64::INFINITY));
        (end - due > Span::GRACE && !self.sheets.is_empty()).then(|| {
            let minutes = number((end - due).round().max(1.0), 0);
            format!("Drives straight home, with {minutes} min of overtime after {}.", clock(due))
        })
    }
}

impl<'a> Sheet<'a> {
    fn new(problem: &'a Problem, route: &'a Route, index: usize, visits: &Visits) -> Self {
        let (truck, trip) = (&problem.trucks[route.truck], &route.trips[index]);
        let under_way = truck.is_under_way(index);
        let (origin, destination) = (route.origin(problem, index), route.destination(problem, index));
        let mut here = origin;
        let calls = (trip.stops.iter())
            .map(|stop| Call::new(problem, truck, std::mem::replace(&mut here, stop.station), stop, visits))
            .collect();
        let holds = holds(truck, trip, under_way);
        let contents = || holds.iter().filter_map(|hold| hold.content);
        let weight = |content: Content| Some(content.quantity * problem.products[content.product].density?);
        Self {
            trip,
            number: index + 1,
            under_way,
            approach: if index == 0 { Approach::of(problem, route) } else { None },
            origin: Site::new(problem, origin),
            names_depot: problem.depots.len() > 1 && !under_way,
            loading_start: route.loading_start(problem, index),
            calls,
            destination: Site::new(problem, destination),
            last_leg: problem.distance(here, destination),
            fill: share(contents().map(|content| content.quantity).sum(), truck.volume()),
            weight_kg: contents().map(weight).sum::<Option<f64>>().filter(|&kg| kg > 0.0),
            holds,
        }
    }

    fn is_standby(&self) -> bool {
        self.under_way && self.calls.is_empty() && self.is_round_trip() && self.fill == 0.0
    }

    fn is_round_trip(&self) -> bool {
        std::ptr::eq(self.origin.place, self.destination.place)
    }

    pub fn delivered(&self) -> f64 {
        self.trip.stops.iter().map(Stop::quantity).sum()
    }

    /// With the approach, so that the trips add up to the day.
    pub fn distance(&self) -> f64 {
        let approach = self.approach.as_ref().map_or(0.0, |approach| approach.distance);
        approach + self.calls.iter().map(|call| call.leg).sum::<f64>() + self.last_leg
    }

    /// Every place on its way.
    pub fn path(&self) -> impl Iterator<Item = &'a Place> {
        let home = self.approach.iter().map(|approach| approach.home.place);
        let stations = self.calls.iter().map(|call| call.station);
        home.chain([self.origin.place]).chain(stations).chain([self.destination.place])
    }
}

impl<'a> Approach<'a> {
    fn of(problem: &'a Problem, route: &Route) -> Option<Self> {
        let (home, depot) = (route.first_place(problem), route.origin(problem, 0));
        let start = route.work(problem).start;
        (home != depot).then(|| Self {
            home: Site::new(problem, home),
            time: Span { start, end: start + problem.duration(home, depot) },
            distance: problem.distance(home, depot),
        })
    }
}

impl<'a> Site<'a> {
    /// The id of an only depot is of no use to a driver, and in VRPLIB looks like a station's.
    pub fn new(problem: &'a Problem, index: usize) -> Self {
        let place = &problem.places[index];
        let name = match &place.name {
            Some(name) if problem.depot_at(index).is_some() => name.clone(),
            None if index == DEPOT && problem.depots.len() == 1 => "the depot".to_owned(),
            _ => place_label(place),
        };
        Self { place, name }
    }
}

pub(super) fn share(part: f64, whole: f64) -> f64 {
    if whole > 0.0 { part / whole } else { 0.0 }
}
