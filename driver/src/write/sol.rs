//! CVRPLIB's `.sol`, with reloads and mixed fleets as PyVRP writes them.

use crate::plan::numbering::{fleet_offsets, sol_numbers};
use crate::plan::{Plan, Route};
use crate::problem::{DEPOT, Problem};
use crate::text::rounded;

pub(super) fn render(problem: &Problem, plan: &Plan) -> String {
    let numbers = sol_numbers(problem);
    let visits = |route: &Route| {
        let trips =
            route.trips.iter().map(|trip| spaced(trip.stops.iter().map(|stop| numbers[stop.station])));
        trips.collect::<Vec<_>>().join(&spaced([numbers[DEPOT]]))
    };
    let offsets = fleet_offsets(problem);
    let mut lines = vec![String::new(); offsets.as_ref().map_or(plan.routes.len(), |all| all[all.len() - 1])];
    for (index, route) in plan.routes.iter().enumerate() {
        let line = offsets.as_ref().map_or(index, |offsets| offsets[route.truck] + route.number as usize - 1);
        lines[line] = visits(route);
    }
    let mut text: String =
        lines.iter().enumerate().map(|(index, visits)| format!("Route #{}:{visits}\n", index + 1)).collect();
    if offsets.is_none() && problem.trucks.len() > 1 && !plan.routes.is_empty() {
        text += &format!("Trucks{}\n", spaced(plan.routes.iter().map(|route| route.truck + 1)));
    }
    if !plan.unserved.is_empty() {
        text += &format!("Unserved{}\n", spaced(plan.unserved.iter().map(|each| numbers[each.station])));
    }
    text + &format!("Cost {}\n", rounded(plan.cost))
}

fn spaced(numbers: impl IntoIterator<Item = usize>) -> String {
    numbers.into_iter().map(|number| format!(" {number}")).collect()
}
