//! Once trucks are on the road, one with no direct road takes the shortest way through other places.

use crate::plan::Plan;
use crate::problem::travel::Matrix;
use crate::problem::{Problem, place_label, truck_label};
use crate::roads::is_measured;

/// Gives each pair of places without a road the length and the time of the shortest way between them, if there is one.
pub(crate) fn join_up(problem: &mut Problem) {
    let size = problem.places.len();
    let has_matrix = problem.travel.distances.is_some() || problem.travel.durations.is_some();
    // No way leads to a place without any road, and a long list has many of those.
    let linked: Vec<_> = (0..size).filter(|&place| has_matrix && is_measured(problem, place)).collect();
    let rows: Vec<_> = (linked.iter().copied())
        .filter(|&from| linked.iter().any(|&to| !has_road(problem, from, to)))
        .map(|from| (from, ways_from(problem, from)))
        .collect();
    if rows.is_empty() {
        return;
    }
    let matrix = |leg: &dyn Fn(usize, usize) -> f64| Matrix {
        size,
        cells: (0..size * size).map(|it| leg(it / size, it % size)).collect(),
    };
    let mut joined =
        [matrix(&|from, to| problem.distance(from, to)), matrix(&|from, to| problem.duration(from, to))];
    for (from, ways) in rows {
        for (to, way) in ways.into_iter().enumerate().filter(|&(to, _)| !has_road(problem, from, to)) {
            joined
                .iter_mut()
                .zip([way.distance, way.minutes])
                .for_each(|(matrix, sum)| matrix.cells[from * size + to] = sum);
        }
    }
    let ([distances, durations], travel) = (joined, &mut problem.travel);
    (travel.distances, travel.durations) = (Some(distances), travel.durations.as_ref().map(|_| durations));
}

/// A sentence for each leg of a plan that has no direct road in the problem as it was `given`.
pub(super) fn detours(given: &Problem, problem: &Problem, plan: &Plan) -> Vec<String> {
    let mut notes = Vec::new();
    for route in &plan.routes {
        for leg in route.all_legs(problem).filter(|leg| !has_road(given, leg.from, leg.to)) {
            let (ways, name) = (ways_from(given, leg.from), |place: usize| place_label(&given.places[place]));
            let mut between: Vec<_> =
                std::iter::successors(Some(ways[leg.to].previous), |&it| Some(ways[it].previous))
                    .take_while(|&it| it != leg.from)
                    .map(name)
                    .collect();
            between.reverse();
            let (truck, from, to) =
                (truck_label(&problem.trucks[route.truck], route.number), name(leg.from), name(leg.to));
            notes.push(format!(
                "{truck} has no direct road from {from} to {to}, and goes by way of {}.",
                between.join(", ")
            ));
        }
    }
    notes
}

fn has_road(problem: &Problem, from: usize, to: usize) -> bool {
    problem.distance(from, to).is_finite() && problem.duration(from, to).is_finite()
}

#[derive(Clone, Copy)]
struct Way {
    distance: f64,
    minutes: f64,
    /// The last place before its end.
    previous: usize,
}

/// Dijkstra's algorithm, in the form for a full matrix.
fn ways_from(problem: &Problem, start: usize) -> Vec<Way> {
    let mut ways =
        vec![Way { distance: f64::INFINITY, minutes: f64::INFINITY, previous: start }; problem.places.len()];
    let (mut open, mut here): (Vec<_>, _) = ((0..ways.len()).filter(|&it| it != start).collect(), start);
    (ways[start].distance, ways[start].minutes) = (0.0, 0.0);
    loop {
        for &to in &open {
            let distance = ways[here].distance + problem.distance(here, to);
            if distance < ways[to].distance && has_road(problem, here, to) {
                ways[to] = Way {
                    distance,
                    minutes: ways[here].minutes + problem.duration(here, to),
                    previous: here,
                };
            }
        }
        match (0..open.len())
            .min_by(|&one, &other| ways[open[one]].distance.total_cmp(&ways[open[other]].distance))
        {
            Some(nearest) => here = open.swap_remove(nearest),
            None => return ways,
        }
    }
}
