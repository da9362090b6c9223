//! Gives trucks and load plans to bare lists of stations.

use std::collections::{HashMap, VecDeque};

use crate::check::is_valid_route;
use crate::plan::{Plan, Route, Stop, Trip};
use crate::problem::{Problem, Truck};
use crate::scale::load_trip;

/// The stations of each trip of one route.
pub(super) type Itinerary = Vec<Vec<usize>>;

/// Each itinerary on a truck of the given kind. A truck on the road that has none drives home.
pub(super) fn routes(problem: &Problem, itineraries: &[Itinerary], kinds: &[usize]) -> Vec<Route> {
    let mut used = vec![0; problem.trucks.len()];
    let mut routes = Vec::new();
    for (itinerary, &kind) in itineraries.iter().zip(kinds).filter(|(itinerary, _)| has_stops(itinerary)) {
        used[kind] += 1;
        routes.push(Route { number: used[kind], ..route(problem, itinerary, kind) });
    }
    let stranded =
        (0..used.len()).filter(|&kind| used[kind] == 0 && problem.trucks[kind].on_the_road.is_some());
    routes.extend(stranded.map(|kind| route(problem, &vec![Vec::new()], kind)));
    routes
}

fn has_stops(itinerary: &Itinerary) -> bool {
    itinerary.iter().any(|trip| !trip.is_empty())
}

/// A trip that cannot be loaded gets no drops. Some solvers write the depot at a route's ends too.
fn route(problem: &Problem, itinerary: &Itinerary, kind: usize) -> Route {
    let truck = &problem.trucks[kind];
    let driven =
        itinerary.iter().enumerate().filter(|(index, trip)| !trip.is_empty() || truck.is_under_way(*index));
    let trips = driven.enumerate().map(|(index, (_, stations))| {
        let drops = load_trip(problem, &problem.trucks[kind], index, stations)
            .unwrap_or_else(|| vec![Vec::new(); stations.len()]);
        let stops =
            stations.iter().zip(drops).map(|(&station, drops)| Stop { station, drops, ..Stop::default() });
        Trip { stops: stops.collect(), ..Trip::default() }
    });
    Route { truck: kind, number: 1, distance: 0.0, trips: trips.collect() }
}

/// A kind of truck for each itinerary: heaviest first, the cheapest that can drive it.
/// If the fleet can drive them all, it is found how, though perhaps not at the least cost.
pub(super) fn chosen_kinds(problem: &Problem, itineraries: &[Itinerary]) -> Vec<usize> {
    let loads: Vec<_> = itineraries.iter().map(|itinerary| heaviest_trip(problem, itinerary)).collect();
    let mut heaviest_first: Vec<_> =
        (0..loads.len()).filter(|&index| has_stops(&itineraries[index])).collect();
    heaviest_first.sort_by(|&one, &other| loads[other].total_cmp(&loads[one]));
    let mut fleet = Fleet {
        problem,
        itineraries,
        loads,
        models: models(&problem.trucks),
        verdicts: HashMap::new(),
        driving: vec![Vec::new(); problem.trucks.len()],
    };
    heaviest_first.retain(|&itinerary| !fleet.place(itinerary));
    // What no truck can drive goes on the largest one left, for the check to say why.
    for itinerary in heaviest_first {
        let merit = |kind: usize| {
            (fleet.can_drive(itinerary, kind), fleet.is_free(kind), problem.trucks[kind].volume())
        };
        let best = (0..problem.trucks.len())
            .map(merit)
            .zip(0..)
            .reduce(|best, next| if next.0 > best.0 { next } else { best });
        fleet.driving[best.map_or(0, |(_, kind)| kind)].push(itinerary);
    }
    let mut kinds = vec![0; itineraries.len()];
    for (kind, driven) in fleet.driving.iter().enumerate() {
        driven.iter().for_each(|&itinerary| kinds[itinerary] = kind);
    }
    kinds
}

fn heaviest_trip(problem: &Problem, itinerary: &Itinerary) -> f64 {
    let load = |trip: &Vec<usize>| {
        trip.iter().flat_map(|&stop| &problem.places[stop].order).map(|line| line.min).sum()
    };
    itinerary.iter().map(load).fold(0.0, f64::max)
}

/// For each kind, the first of the run of kinds that differ from it only in id.
/// Files list equal trucks one by one.
fn models(trucks: &[Truck]) -> Vec<usize> {
    let mut models: Vec<usize> = Vec::new();
    for (kind, truck) in trucks.iter().enumerate() {
        let same = |&model: &usize| Truck { id: truck.id.clone(), ..trucks[model].clone() } == *truck;
        models.push(models.last().copied().filter(same).unwrap_or(kind));
    }
    models
}

/// A matching of itineraries with kinds of truck.
struct Fleet<'a> {
    problem: &'a Problem,
    itineraries: &'a [Itinerary],
    loads: Vec<f64>,
    models: Vec<usize>,
    /// The cost of an itinerary on a model, if that can drive it.
    verdicts: HashMap<(usize, usize), Option<f64>>,
    /// The itineraries of each kind.
    driving: Vec<Vec<usize>>,
}

impl Fleet<'_> {
    fn is_free(&self, kind: usize) -> bool {
        self.problem.trucks[kind].count.is_none_or(|count| self.driving[kind].len() < count as usize)
    }

    fn can_drive(&mut self, itinerary: usize, kind: usize) -> bool {
        self.cost(itinerary, kind).is_some()
    }

    fn cost(&mut self, index: usize, kind: usize) -> Option<f64> {
        let (problem, itinerary) = (self.problem, &self.itineraries[index]);
        let truck = &problem.trucks[kind];
        let admitted = itinerary.iter().flatten().all(|&station| problem.places[station].admits(kind));
        if !admitted || (truck.on_the_road.is_none() && self.loads[index] > truck.volume() * 1.001) {
            return None;
        }
        *self.verdicts.entry((index, self.models[kind])).or_insert_with(|| {
            let alone = Plan::timed(problem, vec![route(problem, itinerary, kind)]);
            is_valid_route(problem, &alone.routes[0]).then_some(alone.cost)
        })
    }

    /// Finds the itinerary a truck, if need be by moving others along a chain that ends at a free one.
    fn place(&mut self, itinerary: usize) -> bool {
        // For each kind reached: the itinerary that would move onto it, and the kind that this would leave.
        let mut arrivals = vec![None; self.driving.len()];
        let mut movers = VecDeque::from([(itinerary, None)]);
        while let Some((mover, leaves)) = movers.pop_front() {
            let unreached = (0..arrivals.len()).filter(|&kind| arrivals[kind].is_none());
            let mut options: Vec<_> =
                unreached.filter_map(|kind| Some((self.cost(mover, kind)?, kind))).collect();
            options.sort_by(|one, other| one.0.total_cmp(&other.0));
            for (_, kind) in options {
                arrivals[kind] = Some((mover, leaves));
                if self.is_free(kind) {
                    self.shift(kind, &arrivals);
                    return true;
                }
                movers.extend(self.driving[kind].iter().map(|&other| (other, Some(kind))));
            }
        }
        false
    }

    fn shift(&mut self, mut kind: usize, arrivals: &[Option<(usize, Option<usize>)>]) {
        while let Some((mover, leaves)) = arrivals[kind] {
            self.driving[kind].push(mover);
            let Some(left) = leaves else { break };
            self.driving[left].retain(|&other| other != mover);
            kind = left;
        }
    }
}
