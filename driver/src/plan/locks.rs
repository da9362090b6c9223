//! What a person has placed, and no replan may move.

use super::Plan;
use crate::problem::events::TruckId;

#[derive(Debug, Clone, PartialEq, Default)]
pub(crate) struct Locks {
    /// Each a station, and the only truck that serves it.
    pub pins: Vec<(usize, TruckId)>,
    /// Each a truck's day, or the index of one of its trips.
    pub trips: Vec<(TruckId, Option<usize>)>,
}

impl Locks {
    pub fn is_empty(&self) -> bool {
        self.pins.is_empty() && self.trips.is_empty()
    }

    /// Whether a trip is locked, by itself or with its day.
    pub fn holds(&self, truck: TruckId, trip: usize) -> bool {
        self.trips.iter().any(|&(other, its_trip)| other == truck && its_trip.is_none_or(|it| it == trip))
    }

    /// What holds a stop in place, if anything does: its `day`, its `trip`, or a `pin`.
    pub fn on_stop(&self, truck: TruckId, trip: usize, station: usize) -> Option<&'static str> {
        let all = [
            (self.trips.contains(&(truck, None)), "day"),
            (self.holds(truck, trip), "trip"),
            (self.pins.contains(&(station, truck)), "pin"),
        ];
        all.into_iter().find_map(|(holds, word)| holds.then_some(word))
    }

    /// `None` if a truck has no new name.
    pub fn renamed(&self, name: &dyn Fn(TruckId) -> Option<TruckId>) -> Option<Self> {
        Some(Self {
            pins: self
                .pins
                .iter()
                .map(|&(station, truck)| Some((station, name(truck)?)))
                .collect::<Option<_>>()?,
            trips: self
                .trips
                .iter()
                .map(|&(truck, trip)| Some((name(truck)?, trip)))
                .collect::<Option<_>>()?,
        })
    }
}

impl Plan {
    /// Makes it a plan for another list of the same trucks. `None` if a truck has no new name.
    pub fn rename_trucks(&mut self, name: &dyn Fn(TruckId) -> Option<TruckId>) -> Option<()> {
        for route in &mut self.routes {
            TruckId { kind: route.truck, number: route.number } = name(route.truck_id())?;
        }
        self.routes.sort_by_key(super::Route::truck_id);
        self.locks = self.locks.renamed(name)?;
        Some(())
    }
}
