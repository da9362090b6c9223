//! CVRPLIB's `.sol`, with reloads and mixed fleets as PyVRP writes them.

use crate::error::{Error, Result};
use crate::plan::numbering::{fleet_offsets, sol_numbers};
use crate::plan::{Plan, Route};
use crate::problem::{Problem, Span};
use crate::text::rounded;

/// Routes alone do not say how an order is shared among its visits, nor how long the drivers are paid to
/// pump, so no one could check them.
pub(super) fn possible(problem: &Problem) -> Result<()> {
    let pays_for_pumping = problem.trucks.iter().any(|truck| truck.has_wages() && truck.pump_rate.is_some());
    let refusal = problem.due().find_map(|(_, station)| match &station.id {
        id if station.may_split() => {
            Some(format!("how an order is shared among visits, and {id:?} has `split`"))
        }
        id if pays_for_pumping && station.order.iter().any(|line| line.min < line.max) => {
            Some(format!("how much {id:?} gets of its range, on which the wages depend"))
        }
        _ => None,
    });
    refusal
        .map_or(Ok(()), |what| Err(Error::input(format!("a .sol file cannot say {what}; use JSON or CSV"))))
}

pub(super) fn render(problem: &Problem, plan: &Plan) -> Result<String> {
    possible(problem)?;
    let numbers = sol_numbers(problem);
    let visits = |route: &Route| spaced(places(problem, route).map(|place| numbers[place]));
    let offsets = fleet_offsets(problem);
    let mut lines = vec![String::new(); offsets.as_ref().map_or(plan.routes.len(), |all| all[all.len() - 1])];
    let mut rests = String::new();
    for (index, route) in plan.routes.iter().enumerate() {
        let line = offsets.as_ref().map_or(index, |offsets| offsets[route.truck] + route.number as usize - 1);
        lines[line] = visits(route);
        for (place, rest) in breaks(problem, route) {
            let (place, start, end) = (numbers[place], rounded(rest.start), rounded(rest.end));
            rests += &format!("Break #{} at {place} from {start} to {end}\n", line + 1);
        }
    }
    let mut text: String =
        lines.iter().enumerate().map(|(index, visits)| format!("Route #{}:{visits}\n", index + 1)).collect();
    if offsets.is_none() && problem.trucks.len() > 1 && !plan.routes.is_empty() {
        text += &format!("Trucks{}\n", spaced(plan.routes.iter().map(|route| route.truck + 1)));
    }
    if !plan.unserved.is_empty() {
        text += &format!("Unserved{}\n", spaced(plan.unserved.iter().map(|each| numbers[each.station])));
    }
    Ok(text + &rests + &format!("Cost {}\n", rounded(plan.cost)))
}

/// Each trip's depot and stops, but for a first depot that is the truck's home.
fn places(problem: &Problem, route: &Route) -> impl Iterator<Item = usize> {
    route.trips.iter().enumerate().flat_map(|(index, trip)| {
        let origin = route.origin(problem, index);
        let depot = (index > 0 || origin != route.first_place(problem)).then_some(origin);
        depot.into_iter().chain(trip.stops.iter().map(|stop| stop.station))
    })
}

/// Each break, with the place where it is taken.
fn breaks(problem: &Problem, route: &Route) -> impl Iterator<Item = (usize, Span)> {
    route.trips.iter().enumerate().flat_map(|(index, trip)| {
        let at_depot = trip.rest.map(|rest| (route.origin(problem, index), rest));
        at_depot.into_iter().chain(trip.stops.iter().filter_map(|stop| Some((stop.station, stop.rest?))))
    })
}

fn spaced(numbers: impl IntoIterator<Item = usize>) -> String {
    numbers.into_iter().map(|number| format!(" {number}")).collect()
}
