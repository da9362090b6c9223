//! The paper's decoding: separators go into a tour wherever the next station would break a limit.

use super::assembly::Assembly;
use crate::loading::Fit;
use crate::model::DEPOT;
use crate::routes::{Opening, Routes};
use crate::slices::Access;

/// Replaces the routes by those of a tour. What the fleet cannot take is left in the pool.
pub(crate) fn split(routes: &mut Routes, tour: &[u16]) {
    routes.clear();
    Assembly::new(routes).finish();
    // The trucks on the road are filled first. Theirs are the only trips so far.
    let (mut trip, mut on_the_road) = (0, 1..=routes.open_trips().len() as u16);
    for &station in tour {
        let mut found = continue_route(routes, trip, station);
        while found.is_none()
            && let Some(under_way) = on_the_road.next()
        {
            found = continue_route(routes, under_way, station);
        }
        let mut kinds = 0..routes.instance.kinds() as u16;
        match found.or_else(|| kinds.find_map(|kind| open_for(routes, station, kind, Opening::Truck(kind)))) {
            Some(found) => {
                trip = found;
                routes.insert(station, trip, routes.trip(trip).last);
            }
            None => routes.pool.add(station),
        }
    }
    routes.mend_all(false);
}

/// The trip itself or, after a reload, the same truck's next.
fn continue_route(routes: &mut Routes, trip: u16, station: u16) -> Option<u16> {
    if trip == 0 {
        return None;
    }
    let (kind, last) = (routes.trip(trip).kind, routes.trip(trip).last);
    if can_load(routes, station, kind, trip)
        && (!routes.instance.rules.timed || routes.has_time_for(station, trip, last, DEPOT))
    {
        return Some(trip);
    }
    routes.can_reload(trip).then(|| open_for(routes, station, kind, Opening::After(trip))).flatten()
}

fn open_for(routes: &mut Routes, station: u16, kind: u16, opening: Opening) -> Option<u16> {
    let is_possible = (opening != Opening::Truck(kind) || routes.spare.at(kind) > 0)
        && routes.can_open_trip()
        && can_load(routes, station, kind, 0)
        && (!routes.instance.rules.timed || routes.has_time_for_trip(station, opening));
    is_possible.then(|| routes.open(opening))
}

fn can_load(routes: &mut Routes, station: u16, kind: u16, trip: u16) -> bool {
    let problem = &routes.instance.problem;
    problem.admits(station, problem.truck(kind))
        && routes.excess_on(kind, trip, Some(problem.station(station))) == 0
        && routes.fit_on(kind, trip, station) != Fit::Never
}
