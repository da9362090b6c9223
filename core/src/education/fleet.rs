//! Where a trip is its truck: moves that put it on another kind.

use super::Iteration;
use super::placement::Offer;
use crate::model::Cost;
use crate::slices::Access;
use crate::sorting::key;
use crate::tuning::{MOST_DOWNSIZED, TUNING};

impl Iteration<'_, '_> {
    /// The best terms on which a trip takes a station: on its own truck or, if that is full, on a spare one.
    #[inline(never)]
    pub(super) fn best_offer(&mut self, station: u16, trip: u16) -> Offer {
        let slot = *self.routes.trip(trip);
        let mut best = self.offer_on(station, trip, slot.kind);
        if best.surcharge <= 0 || self.routes.instance.kinds() == 1 {
            return best;
        }
        let (problem, timed) = (self.routes.instance.problem, self.routes.instance.rules.timed);
        let (own, own_cost) = (problem.truck(slot.kind), self.routes.trip_cost(trip, slot.kind));
        let load = self.routes.loads.at(trip) + problem.station(station).total;
        for kind in self.other_kinds(slot.kind) {
            let truck = problem.truck(kind);
            // The trip's detours and its timetable were worked out for its own truck's home and hours.
            if self.routes.spare.at(kind) == 0
                || self.routes.instance.limits(kind).volume < load
                || truck.home != own.home
                || (timed && !truck.keeps_the_hours_of(own))
            {
                continue;
            }
            let change = self.routes.trip_cost(trip, kind) - own_cost;
            let is_admitted = || {
                problem.barred_words == 0
                    || self.routes.stops_of(trip).all(|stop| problem.admits(stop, truck))
            };
            if change < best.surcharge && is_admitted() {
                let offer = self.offer_on(station, trip, kind);
                if offer.surcharge < Cost::MAX && offer.surcharge + change < best.surcharge {
                    best = Offer { surcharge: offer.surcharge + change, ..offer };
                }
            }
        }
        best
    }

    /// Moves changed trips to spare trucks that drive them for less.
    pub(super) fn downsize(&mut self) {
        let mut moved = 0;
        for index in 0..self.touched.len() {
            let trip = self.touched.at(index);
            if !self.routes.is_open(trip) || moved == MOST_DOWNSIZED {
                continue;
            }
            let own = self.routes.trip(trip).kind;
            let (mut cheapest, mut lowest) = (own, self.priced_cost(trip, own));
            for kind in self.other_kinds(own) {
                let cost =
                    if self.routes.spare.at(kind) > 0 { self.priced_cost(trip, kind) } else { Cost::MAX };
                if cost < lowest && self.routes.offending_stop(trip, kind, self.allows_overload()).is_none() {
                    (cheapest, lowest) = (kind, cost);
                }
            }
            if cheapest != own {
                self.routes.retruck(trip, cheapest);
                moved += 1;
            }
        }
    }

    /// Gives a station's trip to a spare truck of another kind, or trades trucks with another trip,
    /// and takes out the stops that no longer go. False if those are too many.
    pub(super) fn change_truck(&mut self, station: u16) -> bool {
        let (trip, partner) = (self.routes.stop(station).trip, self.random.pick(self.routes.open_trips()));
        let spare_kind = self.random.below(self.routes.instance.kinds()) as u16;
        let trades = self.routes.spare.at(spare_kind) == 0 || self.random.chance(TUNING.truck_trade_chance);
        let (own, kind) =
            (self.routes.trip(trip).kind, if trades { self.routes.trip(partner).kind } else { spare_kind });
        if trip == 0 || kind == own {
            return true;
        }
        self.routes.retruck(trip, kind);
        if trades {
            self.routes.retruck(partner, own);
        }
        self.eject_misfits(trip) && (!trades || self.eject_misfits(partner))
    }

    fn eject_misfits(&mut self, trip: u16) -> bool {
        let allow_overload = self.allows_overload() && self.random.chance(TUNING.overloaded_retruck_chance);
        let (mut room, waiting, count) = (self.room(), &mut *self.waiting, &mut self.waiting_count);
        self.routes.mend(trip, allow_overload, |_, station| {
            let Some(left) = room.checked_sub(1) else { return false };
            waiting.put(*count, key(0, station));
            (room, *count) = (left, *count + 1);
            true
        })
    }

    pub(super) fn priced_cost(&self, trip: u16, kind: u16) -> Cost {
        self.routes.trip_cost(trip, kind) + self.price.of(self.routes.excess_on(kind, trip, None).into())
    }

    fn other_kinds(&mut self, own: u16) -> impl Iterator<Item = u16> + use<> {
        let kinds = self.random.rotation(self.routes.instance.kinds(), TUNING.kinds_considered);
        kinds.map(|kind| kind as u16).filter(move |&kind| kind != own)
    }
}
