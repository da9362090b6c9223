//! The paper's decoding: separators go into a tour wherever the next station would break a limit.

use super::assembly::Assembly;
use crate::loading::Fit;
use crate::model::DEPOT;
use crate::routes::{Edit, Routes};
use crate::slices::Access;

/// A split under way. The tour waits in the pool, whose end is its beginning, and what the fleet cannot take
/// stays there.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Split {
    left: usize,
    trip: u16,
    /// How many of the trucks on the road, which are filled first, have had their turn.
    on_the_road: usize,
}

impl Split {
    pub fn new(routes: &mut Routes, tour: &[u16]) -> Self {
        routes.clear();
        Assembly::new(routes);
        tour.iter().rev().for_each(|&station| routes.pool.add(station));
        for index in 0..routes.trips_under_way().len() {
            routes.mend_into_pool(routes.trips_under_way().at(index), false);
        }
        routes.commit();
        Self { left: tour.len(), trip: 0, on_the_road: 0 }
    }

    /// Places one more station. True when there is none.
    #[inline(never)]
    pub fn advance(&mut self, routes: &mut Routes) -> bool {
        let Some(index) = self.left.checked_sub(1) else { return true };
        let station = routes.pool.stations().at(index);
        (self.left, routes.effort) = (index, 1);
        let mut found = continue_route(routes, self.trip, station);
        while found.is_none()
            && let Some(&trip) = routes.trips_under_way().get(self.on_the_road)
        {
            (found, self.on_the_road) = (continue_route(routes, trip, station), self.on_the_road + 1);
        }
        let mut kinds = 0..routes.instance.kinds() as u16;
        if let Some(trip) = found.or_else(|| kinds.find_map(|kind| append(routes, station, kind, (0, 0)))) {
            self.trip = trip;
            routes.pool.discard(station);
            routes.commit();
        }
        false
    }
}

/// The trip itself or, after a reload, the same truck's next.
fn continue_route(routes: &mut Routes, trip: u16, station: u16) -> Option<u16> {
    let (truck, kind) = (routes.trip(trip).truck, routes.trip(trip).kind);
    if truck == 0 {
        return (trip != 0).then(|| append(routes, station, kind, (trip, 0)))?;
    }
    let kind = routes.roster.duty(truck).kind;
    append(routes, station, kind, (trip, truck)).or_else(|| append(routes, station, kind, (0, truck)))
}

/// Makes a station the last of a truck's last trip, if it can be. Either is a new one if it is 0.
fn append(routes: &mut Routes, station: u16, kind: u16, (trip, truck): (u16, u16)) -> Option<u16> {
    let (instance, slot) = (routes.instance, *routes.trip(trip));
    let (problem, floats) = (&instance.problem, instance.rules.floats);
    let model = if trip != 0 {
        slot.kind
    } else if floats {
        instance.models.of(kind)
    } else {
        kind
    };
    let has_truck = trip != 0 || truck != 0 || (routes.spare.at(kind) > 0 && (!floats || routes.can_hire()));
    let can_load = has_truck
        && (trip != 0 || routes.can_open_trip())
        && problem.admits(station, problem.truck(kind))
        && routes.can_count(trip, station)
        && routes.excess_on(model, trip, Some(problem.station(station))) == 0
        && routes.fit_on(model, trip, station) != Fit::Never;
    let before = if truck == 0 { 0 } else { routes.trips_of(truck).last().unwrap_or(0) };
    let has_time = |routes: &mut Routes| match (floats, trip) {
        (true, _) => routes
            .with_stop(station, (trip, model), slot.last, |routes, id| {
                let guest = routes.timed_guest(id, model)?;
                let day = Edit { kind, without: id, guest: Some(&guest), before, ..routes.day_of(truck) };
                routes.appraise_if(&day, |day| day.lateness == 0).filter(|day| day.lateness == 0)
            })
            .is_some(),
        _ if !instance.rules.timed => true,
        (false, 0) => routes.has_time_for_trip(station, kind),
        (false, _) => routes.has_time_for(station, trip, slot.last, DEPOT),
    };
    if !(can_load && has_time(routes)) {
        return None;
    }
    let id = if trip == 0 { routes.open(model) } else { trip };
    routes.insert_on_time(station, id, slot.last);
    if floats && trip == 0 {
        let truck = if truck == 0 { routes.hire(kind) } else { truck };
        routes.deal(id, truck, before);
    }
    if floats {
        routes.summarise(id);
    }
    Some(id)
}
