//! The trips to choose from. Each grows from one station, a neighbour at a time, in a beam search.

use std::collections::HashMap;

use super::calls::Call;
use super::fleet::{Fleet, Leg, minute_cost};
use super::loading::{Hold, Want};
use super::tuning::TUNING;
use crate::plan::Route;
use crate::problem::{OrderLine, Problem, Truck};

/// Of the makes and depots that could serve a station, so many are tried.
const WAYS: usize = 8;
/// A trip that no tank needs is listed if it is worth this share of its cost, since it may fill a day that is paid for.
const LEAST_WORTH: f64 = 0.8;

#[derive(Clone)]
pub(super) struct Stop {
    pub station: usize,
    /// `None` for an order that a customer has placed.
    pub call: Option<usize>,
    /// What each tank of its call gets.
    pub litres: Vec<f64>,
    /// What it gets of an order of its own.
    pub placed: Vec<OrderLine>,
    /// From the place before.
    pub leg: Leg,
    /// From when its fuel fits, and how long it takes.
    pub ready: f64,
    pub minutes: f64,
}

#[derive(Clone, Default)]
pub(super) struct Trip {
    pub make: usize,
    pub depot: usize,
    pub stops: Vec<Stop>,
    /// From its last stop.
    pub to_depots: Vec<Leg>,
    /// If it has placed orders: its vehicle, and the trip of those alone.
    pub host: Option<(usize, usize)>,
    /// Each product that its calls get, and how much.
    pub lifts: Vec<(usize, f64)>,
    /// What its litres are worth, less what they cost more at this depot.
    pub worth: f64,
    /// The price of the dry hours that it spares, and of those that it leaves.
    pub relief: f64,
    pub shortfall: f64,
    /// What it adds to a full day.
    pub cost: f64,
    pub minutes: f64,
}

impl Trip {
    pub fn calls(&self) -> impl Iterator<Item = usize> + Clone {
        self.stops.iter().filter_map(|stop| stop.call)
    }

    /// Its gain if other trips would see to the needs that it meets.
    pub fn net(&self) -> f64 {
        self.worth - self.cost - self.shortfall
    }
}

/// A truck at a depot, perhaps with placed orders on board.
struct Origin<'a> {
    truck: &'a Truck,
    hold: Hold<'a>,
    /// With those orders only.
    trip: Trip,
}

/// A make, a depot, any host, and a set of calls.
type Attempt = (usize, usize, Option<(usize, usize)>, Vec<usize>);

struct Lister<'a> {
    problem: &'a Problem,
    calls: &'a [Call],
    trips: Vec<Trip>,
    /// The promise of each; `None` if it is no trip.
    tried: HashMap<Attempt, Option<f64>>,
}

/// The trips of the `routes` come first, and their vehicles are told of them.
pub(super) fn list(problem: &Problem, fleet: &mut Fleet, calls: &[Call], routes: &[Route]) -> Vec<Trip> {
    let (mut lister, mut hosts) =
        (Lister { problem, calls, trips: Vec::new(), tried: HashMap::new() }, Vec::new());
    for (index, (route, vehicle)) in routes.iter().zip(&mut fleet.vehicles).enumerate() {
        for number in 0..route.trips.len() {
            let mut origin = lister.placed(route, number);
            (origin.trip.make, origin.trip.host) = (vehicle.make, Some((index, lister.trips.len())));
            vehicle.placed.push(lister.trips.len());
            lister.trips.push(origin.trip.clone());
            hosts.extend((!origin.truck.is_under_way(number) && origin.hold.volume > 0.0).then_some(origin));
        }
    }
    for origin in hosts {
        let away = |call: &Call| {
            origin
                .trip
                .stops
                .iter()
                .map(|it| problem.distance(it.station, call.station))
                .fold(f64::INFINITY, f64::min)
        };
        let mut near: Vec<_> = calls.iter().map(away).zip(0..).collect();
        near.sort_by(|one, other| one.0.total_cmp(&other.0));
        lister.grow(&origin, None, &near.iter().take(TUNING.neighbours).map(|it| it.1).collect::<Vec<_>>());
    }
    for (seed, call) in calls.iter().enumerate() {
        let mut ways = Vec::new();
        for (index, make) in fleet.makes_for(&problem.places[call.station]) {
            let has_fuel =
                |&&depot: &&usize| call.wants.iter().any(|it| problem.depots[depot].stocks(it.product));
            let mut depots: Vec<_> = make.truck.loading_depots().iter().filter(has_fuel).copied().collect();
            let away = |depot: usize| problem.distance(problem.depot_place(depot), call.station);
            depots.sort_by(|&one, &other| away(one).total_cmp(&away(other)));
            // Among many makes, each station tries others, so that all get trips.
            let turn = (index + seed * WAYS) % fleet.makes.len();
            ways.extend(depots.into_iter().enumerate().map(|(rank, depot)| (rank, turn, index, depot)));
        }
        ways.sort_unstable();
        for (_, _, index, depot) in ways.into_iter().take(WAYS) {
            let (make, trip) = (&fleet.makes[index], Trip { make: index, depot, ..Trip::default() });
            let origin = Origin {
                truck: &make.truck,
                hold: Hold::new(problem, &make.truck, stock(problem, depot)),
                trip,
            };
            let admitted =
                call.neighbours.iter().copied().filter(|&it| make.admits(&problem.places[calls[it].station]));
            lister.grow(&origin, Some(seed), &admitted.collect::<Vec<_>>());
        }
    }
    lister.trips
}

/// The products that a depot has, as bits.
fn stock(problem: &Problem, depot: usize) -> u16 {
    let terms = &problem.depots[depot];
    let has = |product: &usize| terms.stocks(*product) && terms.allocation.get(product) != Some(&0.0);
    (0..problem.products.len()).filter(has).fold(0, |all, product| all | 1 << product)
}

impl<'a> Lister<'a> {
    fn placed(&self, route: &Route, number: usize) -> Origin<'a> {
        let (problem, trip) = (self.problem, &route.trips[number]);
        let truck = &problem.trucks[route.truck];
        let (mut hold, mut stops) = (Hold::new(problem, truck, stock(problem, trip.depot)), Vec::new());
        for stop in &trip.stops {
            stop.drops.iter().for_each(|drop| hold.reserve(drop.compartment, drop.product, drop.quantity));
            let placed = stop.drops.iter().map(|it| OrderLine {
                tank: it.tank.clone(),
                ..OrderLine::new(it.product, it.quantity, it.quantity)
            });
            stops.push(Stop {
                station: stop.station,
                call: None,
                litres: Vec::new(),
                placed: placed.collect(),
                leg: Leg::default(),
                ready: 0.0,
                minutes: problem.places[stop.station].service_minutes
                    + truck.pumping_minutes(stop.quantity()),
            });
        }
        let mut trip = Trip { depot: trip.depot, stops, ..Trip::default() };
        self.measure(truck, route.origin(problem, number), &mut trip);
        Origin { truck, hold, trip }
    }

    /// Gives a trip its legs and its cost, as if it came back to where it begins.
    fn measure(&self, truck: &Truck, start: usize, trip: &mut Trip) {
        let (problem, mut here) = (self.problem, start);
        for stop in &mut trip.stops {
            stop.leg = Leg::of(problem, std::mem::replace(&mut here, stop.station), stop.station);
        }
        trip.to_depots = Leg::to_depots(problem, here);
        let legs = || trip.stops.iter().map(|stop| stop.leg).chain([trip.to_depots[trip.depot]]);
        let standing =
            problem.depots[trip.depot].loading_minutes + trip.stops.iter().map(|it| it.minutes).sum::<f64>();
        let (distance, minutes) =
            (legs().map(|it| it.distance).sum::<f64>(), standing + legs().map(|it| it.minutes).sum::<f64>());
        (trip.minutes, trip.cost) = (minutes, truck.distance_cost * distance + minute_cost(truck) * minutes);
    }

    fn grow(&mut self, origin: &Origin, seed: Option<usize>, neighbours: &[usize]) {
        let (mut beam, mut width) = (vec![Vec::from_iter(seed)], TUNING.beam);
        if seed.is_some() {
            self.try_calls(origin, &beam[0]);
        }
        while !beam.is_empty() {
            let mut grown = Vec::new();
            for (calls, &next) in
                beam.iter().flat_map(|calls| neighbours.iter().map(move |next| (calls, next)))
            {
                if calls.iter().all(|&it| self.calls[it].site != self.calls[next].site) {
                    let mut calls = [&calls[..], &[next]].concat();
                    calls.sort_unstable();
                    grown.extend(self.try_calls(origin, &calls).map(|promise| (promise, calls)));
                }
            }
            grown.sort_by(|one, other| other.0.total_cmp(&one.0).then(one.1.cmp(&other.1)));
            grown.dedup();
            // From the third stop on, only room in the truck or a tank in need is a reason to go on.
            let may_grow = |calls: &Vec<usize>| {
                let room = |it: &usize| self.calls[*it].room();
                calls.len() < 3
                    || calls.iter().map(room).sum::<f64>() < origin.hold.volume
                    || calls.iter().all(|&it| self.calls[it].is_needed())
            };
            beam = grown.into_iter().map(|it| it.1).filter(may_grow).take(width).collect();
            width = (width / 2).max(1);
        }
    }

    /// Lists the trip to these calls, and a late one if that gains by the room that sales make. Returns how promising it is.
    fn try_calls(&mut self, origin: &Origin, calls: &[usize]) -> Option<f64> {
        let key = (origin.trip.make, origin.trip.depot, origin.trip.host, calls.to_vec());
        if let Some(&known) = self.tried.get(&key) {
            return known;
        }
        let route = self.route(origin, calls);
        let early = route.as_ref().and_then(|route| self.loaded(origin, route, 0));
        let has_room = |trip: &Trip| {
            trip.shortfall > 0.0 || trip.lifts.iter().map(|it| it.1).sum::<f64>() < 0.95 * origin.hold.volume
        };
        let late = route
            .filter(|_| early.as_ref().is_none_or(has_room))
            .and_then(|route| self.loaded(origin, &route, 1));
        let late = late
            .filter(|late| early.as_ref().is_none_or(|early| late.net() > early.net() + 0.01 * early.cost));
        let promise = late.as_ref().or(early.as_ref()).map(Trip::net);
        let is_worth_listing = |trip: &Trip| trip.relief > 0.0 || trip.worth >= LEAST_WORTH * trip.cost;
        self.trips.extend([early, late].into_iter().flatten().filter(is_worth_listing));
        self.tried.insert(key, promise);
        promise
    }

    /// The origin's trip with each call put where it adds the least distance, and with no fuel for them yet.
    fn route(&self, origin: &Origin, calls: &[usize]) -> Option<Trip> {
        let (problem, mut trip) = (self.problem, origin.trip.clone());
        let rack = problem.depot_place(trip.depot);
        for &call in calls {
            let station = self.calls[call].station;
            let place = |index: usize| trip.stops.get(index).map_or(rack, |stop| stop.station);
            let detour = |index: usize| {
                let (before, after) = (place(index.wrapping_sub(1)), place(index));
                problem.distance(before, station) + problem.distance(station, after)
                    - problem.distance(before, after).min(f64::MAX)
            };
            let (_, index) = (0..=trip.stops.len())
                .map(|it| (detour(it), it))
                .min_by(|one, other| one.0.total_cmp(&other.0))?;
            let (leg, minutes) = (Leg::default(), problem.places[station].service_minutes);
            trip.stops.insert(
                index,
                Stop {
                    station,
                    call: Some(call),
                    litres: Vec::new(),
                    placed: Vec::new(),
                    leg,
                    ready: 0.0,
                    minutes,
                },
            );
        }
        self.measure(origin.truck, rack, &mut trip);
        // The end that cannot wait comes first.
        let due =
            |stop: &Stop| Some(self.calls[stop.call?].dry[1].min(problem.places[stop.station].hours().end));
        if trip.host.is_none() && trip.stops.last().and_then(due) < trip.stops.first().and_then(due) {
            let mut back = Trip { stops: trip.stops.iter().rev().cloned().collect(), ..trip.clone() };
            self.measure(origin.truck, rack, &mut back);
            trip = if back.cost <= 1.02 * trip.cost { back } else { trip };
        }
        let is_short = origin.truck.max_stops.is_none_or(|most| trip.stops.len() <= most as usize);
        (is_short && trip.cost.is_finite()).then_some(trip)
    }

    /// `None` if a call would get nothing.
    fn loaded(&self, origin: &Origin, route: &Trip, time: usize) -> Option<Trip> {
        let wants: Vec<&Want> = route.calls().flat_map(|call| &self.calls[call].wants).collect();
        let (mut litres, mut trip) = (origin.hold.fill(&wants, time).into_iter(), route.clone());
        for stop in &mut trip.stops {
            let Some(call) = stop.call.map(|call| &self.calls[call]) else { continue };
            stop.litres = litres.by_ref().take(call.wants.len()).collect();
            let pumping =
                origin.truck.pumping_minutes(Some(stop.litres.iter().sum()).filter(|&total| total > 0.0)?);
            let is_early = call.wants.iter().zip(&stop.litres).all(|(want, &litres)| litres <= want.rooms[0]);
            (stop.ready, stop.minutes) = (call.ready[usize::from(!is_early)], stop.minutes + pumping);
            (trip.minutes, trip.cost) =
                (trip.minutes + pumping, trip.cost + pumping * minute_cost(origin.truck));
            for (want, &litres) in call.wants.iter().zip(&stop.litres) {
                trip.worth += want.worth_of(litres) - litres * self.problem.premium(trip.depot, want.product);
                trip.relief += want.relief_of(litres);
                trip.shortfall += want.relief_of(want.rooms[1]) - want.relief_of(litres);
                trip.lifts.extend((litres > 0.0).then_some((want.product, litres)));
            }
        }
        trip.cost -= origin.trip.cost;
        Some(trip)
    }
}
