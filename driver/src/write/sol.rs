//! CVRPLIB's `.sol`, with reloads and mixed fleets as PyVRP writes them.

use super::units::rounded;
use crate::plan::{Plan, Route};
use crate::problem::{DEPOT, Problem};

/// The largest mixed fleet that gets a line for each truck, used or not.
const MOST_LINES: usize = 100_000;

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

/// What each place is called in a `.sol` file: its node number minus one where the ids are
/// the numbers from 1 in any order, and else its position, the depot's being 0.
pub(crate) fn sol_numbers(problem: &Problem) -> Vec<usize> {
    let count = problem.places.len();
    let node = |id: &str| {
        id.parse().ok().filter(|node: &usize| (1..=count).contains(node) && node.to_string() == id)
    };
    let nodes: Option<Vec<_>> = problem.places.iter().map(|place| Some(node(&place.id)? - 1)).collect();
    nodes.unwrap_or_else(|| (0..count).collect())
}

/// For a mixed fleet whose trucks can be listed: how many come before each kind, then how many there are.
pub(crate) fn fleet_offsets(problem: &Problem) -> Option<Vec<usize>> {
    let (mut offsets, mut total) = (vec![0], 0);
    for truck in &problem.trucks {
        total = Some(total + truck.count? as usize).filter(|&total| total <= MOST_LINES)?;
        offsets.push(total);
    }
    (problem.trucks.len() > 1).then_some(offsets)
}
