//! What a replan may not change: pins and locks, and the trucks that the news does not touch.

use core::cell::Cell;

use super::Event;
use super::halts::{Entries, Fleet, Purpose};
use crate::model::{Entry, Leeway, Problem, Station, Truck, TruckId, claim, parts};
use crate::plan::runs;
use crate::support::slices::Access;
use crate::verify::holds_alone;

const PERSONAL: u8 = claim::PINNED | claim::LOCKED;

/// Applies an event that pins or locks, or undoes that.
#[inline(never)]
pub(super) fn apply(places: &mut [Station], fleet: &Fleet, plan: Entries, event: &Event) {
    let mut set = |station: u16, (claim, truck): (u8, Option<TruckId>)| {
        for part in if claim == claim::PINNED { parts(places, station) } else { station..station + 1 } {
            places.edit(part, |it| match truck {
                // The later of a pin and a lock counts, where they name different trucks.
                Some(truck) if truck != it.keeper => {
                    (it.keeper, it.claims) = (truck, it.claims & !PERSONAL | claim)
                }
                Some(_) => it.claims |= claim,
                None => it.claims &= !claim,
            });
        }
    };
    match *event {
        Event::Pinned { station, kind, number } => set(station, (claim::PINNED, fleet.id(kind, number))),
        Event::Unpinned { station } => set(station, (claim::PINNED, None)),
        Event::Locked { kind, number, trip } | Event::Unlocked { kind, number, trip } => {
            let keeper = fleet.id(kind, number).filter(|_| matches!(event, Event::Locked { .. }));
            for (_, route) in fleet.routes(plan).filter(|&(truck, _)| truck == (kind, number)) {
                let stops = route.halts().filter(|halt| halt.purpose == Purpose::Stop);
                let stops = stops.filter(|halt| trip.is_none_or(|trip| usize::from(trip) == halt.trip));
                stops.for_each(|halt| set(halt.place, (claim::LOCKED, keeper)));
            }
        }
        _ => {}
    }
}

/// Drops the claims that have lapsed: of an order that is over, of a locked stop that no longer holds, and of a pin to a
/// truck that has left the day.
#[inline(never)]
pub(super) fn release(places: &mut [Station], trucks: &[Truck]) {
    for place in 0..places.len() as u16 {
        let is_due =
            parts(places, place).any(|part| places.get(usize::from(part)).is_some_and(Station::is_due));
        places.edit(place, |it| {
            it.claims &= if it.claims & claim::HELD == 0 { !claim::LOCKED } else { u8::MAX };
            it.claims &= if is_due { u8::MAX } else { 0 };
        });
    }
    release_absent(places, trucks);
}

/// Drops the pins and locks of the trucks that are not among these.
pub(super) fn release_absent(places: &mut [Station], trucks: &[Truck]) {
    release_if(places, &|keeper| !trucks.iter().any(|truck| truck.is(keeper)));
}

#[inline(never)]
pub(super) fn release_if(places: &mut [Station], has_left: &dyn Fn(TruckId) -> bool) {
    for place in places.iter_mut().filter(|it| it.claims & PERSONAL != 0 && has_left(it.keeper)) {
        place.claims &= !PERSONAL;
    }
}

/// The next truck, from a position in the plan on, whose day looks calm and is not: it breaks a rule by now, or shares a
/// split order that has lost a visit. Also returns whether its day holds by itself.
#[inline(never)]
pub(super) fn next_unsettled(problem: &Problem, plan: &[Entry], position: &mut usize) -> Option<(u16, bool)> {
    let lacks_a_visit = |entry: &Entry| {
        let is_waiting =
            |part| problem.station(part).is_due() && problem.station(part).claims & claim::HELD == 0;
        matches!(*entry, Entry::Stop { station, .. } if parts(problem.places, station).any(is_waiting))
    };
    runs(plan.get(*position..)?, Entry::begins_run).find_map(|route| {
        *position += route.len();
        let &Entry::Route { kind, .. } = route.first()? else { return None };
        let holds = holds_alone(problem, route);
        (route.iter().any(lacks_a_visit) || !holds).then_some((kind, holds))
    })
}

/// Lets every truck keep its day, whatever could be served by changing it.
pub(super) fn keep_still(trucks: &mut [Truck]) {
    trucks.iter_mut().for_each(|truck| truck.past.leeway = truck.past.leeway.max(Leeway::Still));
}

pub(super) fn cells(plan: &mut [Entry]) -> Entries<'_> {
    Cell::from_mut(plan).as_slice_of_cells()
}

impl Station {
    /// The truck that a person has [pinned](Event::Pinned) it to.
    pub fn pin(&self) -> Option<TruckId> {
        (self.claims & claim::PINNED != 0).then_some(self.keeper)
    }

    /// Whether its stop is on a [locked](Event::Locked) trip.
    pub fn is_locked(&self) -> bool {
        self.claims & claim::LOCKED != 0
    }

    /// The same, if that is a trip of this truck. Another truck may take a locked stop that its own can no longer make.
    pub fn is_locked_to(&self, truck: &Truck) -> bool {
        self.is_locked() && truck.is(self.keeper)
    }
}
