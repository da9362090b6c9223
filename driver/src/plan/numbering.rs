//! How `.sol` files number places and trucks, for their reader and their writer.

use crate::problem::Problem;

/// The largest mixed fleet that gets a line for each truck, used or not.
const MOST_LINES: usize = 100_000;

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
