//! Checks a plan against its problem, in the input's own numbers.

mod cargo;
mod route;
mod shortfall;

use std::collections::BTreeMap;

use crate::plan::{Plan, Route};
use crate::problem::{DEPOT, Problem, Truck, place_label, truck_label};
use crate::text::{Units, figure, titled};

/// Every rule that the plan breaks, a sentence for each.
pub(crate) fn violations(problem: &Problem, plan: &Plan) -> Vec<String> {
    let mut checker = Checker::new(problem);
    checker.stations(plan);
    checker.fleet(plan);
    let (mut cost, mut distance) = (0.0, 0.0);
    for route in &plan.routes {
        let (truck, length) = (&problem.trucks[route.truck], checker.route(route));
        cost += truck.fixed_cost + truck.distance_cost * length;
        distance += length;
    }
    checker.stated("the plan's cost", plan.cost, cost);
    checker.stated("the plan's distance", plan.distance, distance);
    checker.found
}

/// Whether a route breaks no rule by itself.
pub(crate) fn is_valid_route(problem: &Problem, route: &Route) -> bool {
    let mut checker = Checker::new(problem);
    checker.route(route);
    checker.found.is_empty()
}

/// Whether a stated cost or distance is the real one, but for rounding.
pub(crate) fn agrees(stated: f64, real: f64) -> bool {
    (stated - real).abs() <= 0.006 + 1e-6 * real.abs()
}

/// Whether a quantity passes a limit by more than the noise of adding decimals.
fn exceeds(value: f64, limit: f64) -> bool {
    value > limit + 1e-6 * limit.abs().max(1.0)
}

fn called(truck: &Truck, number: u32) -> String {
    titled("truck", &truck_label(truck, number))
}

/// Gathers the violations.
struct Checker<'a> {
    problem: &'a Problem,
    units: Units,
    found: Vec<String>,
}

impl<'a> Checker<'a> {
    fn new(problem: &'a Problem) -> Self {
        Self { problem, units: Units::of(problem), found: Vec::new() }
    }

    /// Each station with an order appears once, and no other place does.
    fn stations(&mut self, plan: &Plan) {
        let problem = self.problem;
        let mut mentions = vec![Vec::new(); problem.places.len()];
        for route in &plan.routes {
            for (index, trip) in route.trips.iter().enumerate() {
                for stop in &trip.stops {
                    mentions[stop.station].push(Some((route, index)));
                }
            }
        }
        for unserved in &plan.unserved {
            mentions[unserved.station].push(None);
        }
        for (index, (place, mentions)) in problem.places.iter().zip(mentions).enumerate() {
            if mentions.len() == usize::from(index != DEPOT && place.is_due()) {
                continue;
            }
            let appearances: Vec<_> = mentions
                .iter()
                .map(|mention| match mention {
                    Some((route, trip)) => {
                        format!(
                            "on {}, trip {}",
                            called(&problem.trucks[route.truck], route.number),
                            trip + 1
                        )
                    }
                    None => "among the unserved".to_owned(),
                })
                .collect();
            let (station, appearances) = (place_label(place), appearances.join(" and "));
            self.found.push(match mentions.len() {
                0 => format!("station {station} is missing: it is neither served nor listed as unserved"),
                _ if index == DEPOT => {
                    format!("{station} is the depot, but appears as a station {appearances}")
                }
                _ if !place.is_due() => format!("station {station} has no order, but appears {appearances}"),
                times => format!("station {station} appears {times} times: {appearances}"),
            });
        }
    }

    /// Each route has a truck of its own, and each truck on the road has a route.
    fn fleet(&mut self, plan: &Plan) {
        let mut routes_of = BTreeMap::new();
        for route in &plan.routes {
            *routes_of.entry((route.truck, route.number)).or_insert(0_usize) += 1;
        }
        for (&(kind, number), &routes) in &routes_of {
            let truck = &self.problem.trucks[kind];
            let who = called(truck, number);
            if number == 0 {
                self.found.push(format!("{who} does not exist: numbers count from 1"));
            } else if let Some(count) = truck.count.filter(|&count| number > count) {
                self.found.push(format!("{who} does not exist: the fleet has {count} of that kind"));
            }
            if routes > 1 {
                self.found.push(format!("{who} has {routes} routes, and can drive only one"));
            }
        }
        for (kind, truck) in self.problem.trucks.iter().enumerate() {
            if truck.on_the_road.is_some() && !routes_of.contains_key(&(kind, 1)) {
                self.found.push(format!("{} is on the road, but has no route home", called(truck, 1)));
            }
        }
    }

    /// A missing road makes `real` infinite, and is reported where it is driven.
    fn stated(&mut self, what: &str, stated: f64, real: f64) {
        if real.is_finite() && !agrees(stated, real) {
            let (stated, real) = (figure(stated), figure(real));
            self.found.push(format!("{what} is given as {stated}, but comes to {real}"));
        }
    }

    /// `500 L more than the 9,000 L`, to be followed by what the limit is.
    fn excess(&self, quantity: f64, limit: f64) -> String {
        format!("{} more than the {}", self.units.quantity(quantity - limit), self.units.quantity(limit))
    }
}
