//! Loads, breaks and times for the trips of a sheet. What the sheet says is kept while it still holds,
//! since a truck that has left carries what its load sheet said.

use super::assign::likely_depot;
use super::sheet::{Itineraries, Visit};
use crate::check::{is_valid_load, is_valid_route};
use tankroute_core::NOTABLE_MINUTES;

use crate::plan::{Drop, Plan, Reason, Route, Stop, Trip, Unserved};
use crate::problem::events::TruckId;
use crate::problem::{DEPOT, OrderLine, Problem, Span, Truck, place_label, truck_label};
use crate::scale::load_orders;
use crate::text::{clock, titled};

/// Litres by which a quantity in gallons may have been rounded.
const ROUNDED_LITRES: f64 = 0.02;

pub(super) fn plan(problem: &Problem, itineraries: &Itineraries, notes: &mut Vec<String>) -> Plan {
    let mut itineraries = itineraries.clone();
    for (kind, _) in problem.trucks.iter().enumerate().filter(|(_, truck)| truck.on_the_road.is_some()) {
        // The trip under way has no row if it has no stop.
        let trips = itineraries.entry(TruckId { kind, number: 1 }).or_default();
        if trips.first().is_none_or(|&(number, _)| number > 1.0) {
            trips.insert(0, (1.0, Vec::new()));
        }
    }
    let mut visits: Vec<Vec<_>> = problem.places.iter().map(|_| Vec::new()).collect();
    for visit in itineraries.values_mut().flatten().flat_map(|(_, visits)| visits) {
        visits[visit.station].push(&mut visit.drops);
    }
    let unserved = problem.due().filter(|&(station, _)| visits[station].is_empty()).map(|(station, _)| {
        Unserved { station, reason: Reason::FleetFull, detail: "no row of the sheet has it".into() }
    });
    let unserved = unserved.collect();
    for (place, visits) in problem.places.iter().zip(&mut visits) {
        place.order.iter().for_each(|line| undo_rounding(line, visits));
    }
    let mut builder = Builder { problem, notes };
    let routes = itineraries.iter().map(|(&truck, trips)| builder.route(truck, trips)).collect();
    Plan { unserved, ..Plan::timed(problem, routes) }
}

/// Makes the drops into a tank add up to its order, if they are that near.
fn undo_rounding(line: &OrderLine, visits: &mut [&mut Option<Vec<Drop>>]) {
    let drops = visits.iter_mut().flat_map(|drops| drops.iter_mut().flatten());
    let mut drops: Vec<_> = drops.filter(|drop| drop.is_for(line)).collect();
    for drop in drops.iter_mut().filter(|drop| drop.quantity >= 1000.0 * ROUNDED_LITRES) {
        let whole = drop.quantity.round();
        drop.quantity = if (whole - drop.quantity).abs() <= ROUNDED_LITRES { whole } else { drop.quantity };
    }
    let sum: f64 = drops.iter().map(|drop| drop.quantity).sum();
    let (surplus, slack) = (sum - sum.clamp(line.min, line.max), ROUNDED_LITRES * drops.len() as f64);
    if let Some(last) = drops.last_mut().filter(|last| surplus.abs() <= slack.min(last.quantity / 1000.0)) {
        last.quantity -= surplus;
    }
}

struct Builder<'a> {
    problem: &'a Problem,
    notes: &'a mut Vec<String>,
}

impl Builder<'_> {
    fn route(&mut self, id: TruckId, sheet: &[(f64, Vec<Visit>)]) -> Route {
        let (problem, truck) = (self.problem, &self.problem.trucks[id.kind]);
        let mut route = Route { truck: id.kind, number: id.number, ..Route::default() };
        let mut is_reloaded = Vec::new();
        for (index, (_, visits)) in sheet.iter().enumerate() {
            let here = route.stops().last().map_or(problem.first_place(truck), |stop| stop.station);
            let (trip, has_new_load) = self.trip(truck, index, here, visits);
            route.trips.push(trip);
            is_reloaded.push(has_new_load);
        }
        let visits = || sheet.iter().flat_map(|(_, visits)| visits);
        let mut timed = self.timed(&route, visits());
        if !is_valid_route(problem, &timed) {
            // With the least of each order, the stops are shorter.
            for (index, (trip, (_, visits))) in route.trips.iter_mut().zip(sheet).enumerate() {
                self.load(truck, index, trip, visits);
            }
            let lighter = self.timed(&route, visits());
            if is_valid_route(problem, &lighter) {
                (timed, is_reloaded) = (lighter, vec![true; sheet.len()]);
            }
        }
        let who = titled("truck", &truck_label(truck, id.number));
        let reloaded = (1..).zip(is_reloaded).filter(|&(_, is_reloaded)| is_reloaded);
        self.notes
            .extend(reloaded.map(|(trip, _)| format!("{who}, trip {trip}: the load is worked out afresh")));
        for (stop, visit) in timed.stops().zip(visits()) {
            if let Some(stated) =
                visit.arrival.filter(|it| (it - stop.arrival).abs() > NOTABLE_MINUTES.into())
            {
                let (station, is, was) =
                    (place_label(&problem.places[stop.station]), clock(stop.arrival), clock(stated));
                self.notes.push(format!("{who} reaches {station} at {is}, where the sheet says {was}"));
            }
        }
        timed
    }

    /// The trip as the sheet has it or, if it cannot be loaded so, with a new load; and whether it has that.
    fn trip(&self, truck: &Truck, index: usize, here: usize, visits: &[Visit]) -> (Trip, bool) {
        let problem = self.problem;
        let stop = |visit: &Visit| Stop {
            station: visit.station,
            drops: visit.drops.clone().unwrap_or_default(),
            ..Stop::default()
        };
        let mut trip = Trip { stops: visits.iter().map(stop).collect(), ..Trip::default() };
        // A row that was moved here may still name the depot of its old trip.
        let settle = |trip: &mut Trip| {
            let likely = likely_depot(problem, truck, here, trip);
            let named = visits.iter().filter_map(|visit| visit.depot);
            let suits =
                |&depot: &usize| is_valid_load(problem, truck, &Trip { depot, ..trip.clone() }, index);
            let found = named.clone().chain([likely]).take(named.clone().count().max(1)).find(suits);
            trip.depot = found.or(named.clone().next()).unwrap_or(likely);
            found.is_some()
        };
        let is_reloaded =
            !settle(&mut trip) && !visits.is_empty() && self.load(truck, index, &mut trip, visits);
        settle(&mut trip);
        trip.depot = if truck.is_under_way(index) { DEPOT } else { trip.depot };
        (trip, is_reloaded)
    }

    /// Gives a trip the least that it must bring, and says whether that fits. If not, it has no drops.
    fn load(&self, truck: &Truck, index: usize, trip: &mut Trip, visits: &[Visit]) -> bool {
        let order = |visit: &Visit| {
            let place = &self.problem.places[visit.station];
            let share = |line: &OrderLine| {
                let Some(drops) = visit.drops.as_ref().filter(|_| place.may_split()) else {
                    return Some(line.clone());
                };
                let quantity: f64 =
                    drops.iter().filter(|drop| drop.is_for(line)).map(|drop| drop.quantity).sum();
                (quantity > 0.0).then(|| OrderLine { min: quantity, max: quantity, ..line.clone() })
            };
            (visit.station, place.order.iter().filter_map(share).collect())
        };
        let load = load_orders(self.problem, truck, index, &visits.iter().map(order).collect::<Vec<_>>());
        let (fits, mut load) = (load.is_some(), load.into_iter().flatten());
        trip.stops.iter_mut().for_each(|stop| stop.drops = load.next().unwrap_or_default());
        fits
    }

    /// With the sheet's breaks if they give the sheet's times, and otherwise with new ones.
    fn timed<'v>(&self, route: &Route, visits: impl Iterator<Item = &'v Visit> + Clone) -> Route {
        let (problem, mut stated, mut rows) = (self.problem, route.clone(), visits.clone());
        for trip in &mut stated.trips {
            for (stop, visit) in trip.stops.iter_mut().zip(&mut rows) {
                visit.rests_first.into_iter().for_each(|on_arrival| stop.mark_rest(on_arrival));
                trip.rest = trip.rest.or(visit.rests_at_depot.then_some(Span::UNTIMED));
            }
        }
        let stated = Plan::timed(problem, vec![stated]).routes.swap_remove(0);
        let agrees =
            |(stop, visit): (&Stop, &Visit)| visit.arrival.is_some_and(|it| (it - stop.arrival).abs() <= 1.0);
        if stated.stops().zip(visits).all(agrees) && is_valid_route(problem, &stated) {
            return stated;
        }
        route.with_breaks(problem, |route| is_valid_route(problem, route))
    }
}
