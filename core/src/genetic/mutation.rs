//! Mutation that an education can build on: between two stations that are near each other.

use crate::model::DEPOT;
use crate::random::Random;
use crate::routes::Routes;
use crate::slices::{Access, reverse};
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
    routes: &mut Routes,
    genes: &mut [u16],
    random: &mut Random,
) {
    let near = routes.instance.neighbours(station);
    let neighbour = random.pick(near.get(..8).unwrap_or(near));
    let trips = [routes.stop(station).trip, routes.stop(neighbour).trip];
    if trips.contains(&0) || neighbour == DEPOT {
        return;
    }
    let trips = trips.span(0, if trips[0] == trips[1] { 1 } else { 2 });
    let mut length = 0;
    for &trip in trips {
        let start = length;
        length += routes
            .stops_of(trip)
            .zip(genes.iter_mut().skip(start))
            .map(|(station, gene)| *gene = station)
            .count();
        if routes.instance.rules.symmetric && !routes.instance.rules.windows && random.chance(500) {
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
        while routes.trip(trip).length > 0 {
            routes.detach(routes.trip(trip).first);
        }
    }
    for (&trip, stations) in trips.iter().zip(genes.split(|&gene| gene == DEPOT)) {
        for &station in stations {
            if routes.can_count(trip, station) {
                routes.insert(station, trip, routes.trip(trip).last);
            } else {
                routes.pool.add(station);
            }
        }
    }
    trips.iter().for_each(|&trip| routes.close_if_empty(trip));
}
