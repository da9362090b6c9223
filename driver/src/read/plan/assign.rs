//! Gives trucks and load plans to bare lists of stations.

use std::collections::{HashMap, VecDeque};

use crate::check::is_valid_route;
use crate::plan::{Route, Stop, Trip};
use crate::problem::{Problem, Truck};
use crate::scale::load_trip;

/// The trips of one route.
pub(super) type Itinerary = Vec<BareTrip>;

/// A trip without loads or times.
#[derive(Debug, Clone, Default)]
pub(super) struct BareTrip {
    /// The index of its depot, if that is given.
    pub depot: Option<usize>,
    pub stations: Vec<usize>,
}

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
    routes.extend(stranded.map(|kind| route(problem, &vec![BareTrip::default()], kind)));
    routes
}

fn has_stops(itinerary: &Itinerary) -> bool {
    itinerary.iter().any(|trip| !trip.stations.is_empty())
}

/// The timed route, with its loads, depots and breaks. A trip that cannot be loaded gets no drops. Some
/// solvers write the depot at a route's ends too.
pub(super) fn route(problem: &Problem, itinerary: &Itinerary, kind: usize) -> Route {
    let truck = &problem.trucks[kind];
    let (mut trips, mut here) = (Vec::new(), problem.first_place(truck));
    for (index, BareTrip { depot, stations }) in itinerary.iter().enumerate() {
        if stations.is_empty() && !truck.is_under_way(index) {
            continue;
        }
        let drops =
            load_trip(problem, truck, index, stations).unwrap_or_else(|| vec![Vec::new(); stations.len()]);
        let stops =
            stations.iter().zip(drops).map(|(&station, drops)| Stop { station, drops, ..Stop::default() });
        let mut trip = Trip { stops: stops.collect(), ..Trip::default() };
        if !truck.is_under_way(index) {
            trip.depot = depot.unwrap_or_else(|| likely_depot(problem, truck, here, &trip));
        }
        here = stations.last().copied().unwrap_or(here);
        trips.push(trip);
    }
    let bare = Route { truck: kind, number: 1, distance: 0.0, trips };
    bare.with_breaks(problem, |route| is_valid_route(problem, route))
}

/// Of the depots where the truck may load the trip, the one that it is at, or else the least out of its way.
pub(super) fn likely_depot(problem: &Problem, truck: &Truck, here: usize, trip: &Trip) -> usize {
    let rank = |depot: usize| {
        let (mut drops, place) = (trip.stops.iter().flat_map(|stop| &stop.drops), problem.depot_place(depot));
        let onward = trip.stops.first().map_or(0.0, |stop| problem.distance(place, stop.station));
        let lacks_a_product = drops.any(|drop| !problem.depots[depot].stocks(drop.product));
        (lacks_a_product, place != here, problem.distance(here, place) + onward)
    };
    let depots = truck.loading_depots().iter().copied();
    depots.reduce(|best, next| if rank(next) < rank(best) { next } else { best }).unwrap_or(truck.home)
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
    let load = |trip: &BareTrip| {
        trip.stations.iter().flat_map(|&stop| &problem.places[stop].order).map(|line| line.min).sum()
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
        let admitted = itinerary
            .iter()
            .flat_map(|trip| &trip.stations)
            .all(|&station| problem.places[station].admits(kind));
        if !admitted || (truck.on_the_road.is_none() && self.loads[index] > truck.volume() * 1.001) {
            return None;
        }
        *self.verdicts.entry((index, self.models[kind])).or_insert_with(|| {
            let alone = route(problem, itinerary, kind);
            is_valid_route(problem, &alone).then(|| alone.costs(problem).total())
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
