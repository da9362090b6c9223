//! Mutation that an education can build on: between two stations that are near each other.

use crate::model::{DEPOT, MAX_QUANTITY};
use crate::search::solution::Solution;
use crate::support::random::{EVENS, Random};
use crate::support::slices::{Access, reverse};
use crate::{Operator, operators};

/// Both positions are part of the mutation.
pub(crate) fn apply(operator: Operator, genes: &mut [u16], (first, last): (usize, usize)) {
    let mutated = match operator {
        Operator::Inversion => operators::simple_inversion(genes, first..last + 1),
        _ => operators::exchange(genes, first, last),
    };
    debug_assert!(mutated.is_ok());
}

/// Mutates the genes of a station's trip and a neighbour's, with the separator between them. An
/// inversion makes the two stations adjacent, and across the separator it trades the trips' ends.
pub(crate) fn mutate_near(
    operator: Operator,
    station: u16,
    solution: &mut Solution,
    genes: &mut [u16],
    random: &mut Random,
) {
    let near = solution.instance.neighbours(station);
    let neighbour = random.pick(near.get(..8).unwrap_or(near));
    let trips = [solution.stop(station).trip, solution.stop(neighbour).trip];
    // The stops may all come to be in one trip, whose sums must not overflow.
    let is_too_heavy = solution.trip(trips[0]).load > 2 * MAX_QUANTITY - solution.trip(trips[1]).load;
    if trips.contains(&0) || neighbour == DEPOT || is_too_heavy {
        return;
    }
    let trips = trips.span(0, if trips[0] == trips[1] { 1 } else { 2 });
    let mut length = 0;
    for &trip in trips {
        let start = length;
        length += solution
            .stops_of(trip)
            .zip(genes.iter_mut().skip(start))
            .map(|(station, gene)| *gene = station)
            .count();
        if solution.instance.is_symmetric && !solution.instance.problem.has_windows() && random.chance(EVENS)
        {
            reverse(genes.span_mut(start, length - start));
        }
        genes.put(length, DEPOT);
        length += 1;
    }
    let genes = genes.span_mut(0, length - 1);
    let position = |station: u16| genes.iter().position(|&gene| gene == station).unwrap_or(0);
    let (first, last) =
        (position(station).min(position(neighbour)), position(station).max(position(neighbour)));
    apply(operator, genes, (first + usize::from(operator == Operator::Inversion), last));

    for &trip in trips {
        while solution.trip(trip).length > 0 {
            solution.detach(solution.trip(trip).first);
        }
    }
    for (&trip, stations) in trips.iter().zip(genes.split(|&gene| gene == DEPOT)) {
        stations.iter().for_each(|&station| solution.insert(station, trip, solution.trip(trip).last));
    }
    trips.iter().for_each(|&trip| solution.close_if_empty(trip));
}
