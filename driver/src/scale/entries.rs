//! Between the core's plans, which are flat lists of integers, and plans in the user's units.

use tankroute_core::{self as core, Entry, MAX_QUANTITY, NEVER};

use super::Scaled;
use crate::plan::{Drop, Plan, Reason, Route, Stop, Trip};
use crate::problem::Problem;

impl Scaled {
    /// The routes, without times, and the unserved stations of a plan that the core has verified.
    pub fn read_entries(&self, problem: &Problem, entries: &[Entry]) -> (Vec<Route>, Vec<(usize, Reason)>) {
        let (mut routes, mut unserved) = (Vec::<Route>::new(), Vec::new());
        for entry in entries {
            let trips = routes.last_mut().map(|route| &mut route.trips);
            match (*entry, trips) {
                (Entry::Route { kind, number }, _) => {
                    let truck = self.fleet.truck(problem, kind, number);
                    routes.extend(truck.map(|truck| Route {
                        truck: truck.kind,
                        number: truck.number,
                        ..Route::default()
                    }));
                }
                (Entry::Departure { .. }, Some(trips)) => trips.push(Trip::default()),
                (Entry::Stop { station, .. }, Some(trips)) => {
                    let stop = Stop { station: self.places[usize::from(station)], ..Stop::default() };
                    trips.last_mut().into_iter().for_each(|trip| trip.stops.push(stop.clone()));
                }
                (Entry::Drop { compartment, product, quantity }, Some(trips)) => {
                    let (compartment, product) = (compartment.into(), product.into());
                    let drop = Drop {
                        compartment,
                        product,
                        quantity: self.units.quantity.undo(quantity),
                        tank: None,
                    };
                    trips
                        .last_mut()
                        .and_then(|trip| trip.stops.last_mut())
                        .into_iter()
                        .for_each(|stop| stop.drops.push(drop.clone()));
                }
                (Entry::Unserved { station, reason }, _) => {
                    unserved.push((self.places[usize::from(station)], reason.into()))
                }
                _ => {}
            }
        }
        let stops = routes.iter_mut().flat_map(|route| &mut route.trips).flat_map(|trip| &mut trip.stops);
        stops.for_each(|stop| settle_drops(problem, stop));
        routes.sort_by_key(|route| (route.truck, route.number));
        unserved.sort_by_key(|&(station, _)| station);
        (routes, unserved)
    }

    /// A plan's routes for the core, in its order, with whatever stops the scaled problem has.
    pub fn write_entries(&self, plan: &Plan) -> Vec<Entry> {
        let mut routes: Vec<_> = plan.routes.iter().collect();
        routes.sort_by_key(|route| (route.truck, route.number));
        let time = |minutes: f64| (self.units.time.times(minutes).round() as core::Time).clamp(0, NEVER);
        let mut entries = Vec::new();
        for route in routes {
            entries.push(Entry::Route {
                kind: self.fleet.kind_of[route.truck],
                number: route.number.min(u16::MAX.into()) as u16,
            });
            for trip in &route.trips {
                entries.push(Entry::Departure { time: time(trip.departure) });
                for stop in trip.stops.iter().filter(|stop| self.index_of[stop.station] != 0) {
                    entries.push(Entry::Stop {
                        station: self.index_of[stop.station],
                        arrival: time(stop.arrival),
                    });
                    entries.extend(stop.drops.iter().map(|drop| Entry::Drop {
                        compartment: drop.compartment as u8,
                        product: drop.product as u8,
                        quantity: self.units.quantity.up(drop.quantity, MAX_QUANTITY),
                    }));
                }
                entries.push(Entry::Return { time: time(trip.return_time) });
            }
        }
        entries
    }
}

/// Undoes the rounding of an order, and lists the drops by compartment.
fn settle_drops(problem: &Problem, stop: &mut Stop) {
    for line in &problem.places[stop.station].order {
        let drops = stop.drops.iter_mut().filter(|drop| drop.product == line.product);
        let mut drops: Vec<_> = drops.collect();
        let sum = drops.iter().map(|drop| drop.quantity).sum::<f64>();
        let surplus = sum - sum.min(line.max).max(line.min);
        drops.sort_by(|one, other| one.quantity.total_cmp(&other.quantity));
        match drops.as_mut_slice() {
            [only] => only.quantity = only.quantity.min(line.max).max(line.min),
            [.., largest] if surplus.abs() > 1e-12 * line.max => largest.quantity -= surplus,
            _ => {}
        }
    }
    stop.drops.sort_by_key(|drop| drop.compartment);
}

impl From<core::Reason> for Reason {
    fn from(reason: core::Reason) -> Self {
        match reason {
            core::Reason::NoAccess => Self::NoAccess,
            core::Reason::DoesNotFit => Self::DoesNotFit,
            core::Reason::Unreachable => Self::Unreachable,
            core::Reason::OutOfTime => Self::OutOfTime,
            _ => Self::FleetFull,
        }
    }
}
