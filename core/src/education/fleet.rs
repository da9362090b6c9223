//! Moves that put a whole route on another kind of truck, or a whole trip on another truck.

use heapless::Vec;

use super::Iteration;
use super::placement::Offer;
use crate::model::Cost;
use crate::routes::Opening;
use crate::slices::Access;
use crate::tuning::{MOST_DOWNSIZED, TUNING};

/// The most stops of a trip or a route that is moved whole.
const LONGEST_MOVED: usize = 16;

impl Iteration<'_, '_> {
    /// The best terms on which a trip takes a station: on its own truck or, if that is full, on a spare one.
    #[inline(never)]
    pub(super) fn best_offer(&mut self, station: u16, trip: u16) -> Offer {
        let slot = *self.routes.trip(trip);
        let mut best = self.offer_on(station, trip, slot.kind);
        if best.surcharge <= 0
            || self.routes.instance.kinds() == 1
            || slot.before != 0
            || slot.after != 0
            || slot.under_way
        {
            return best;
        }
        let (problem, timed) = (self.routes.instance.problem, self.routes.instance.rules.timed);
        let (own, own_cost) = (problem.truck(slot.kind), self.routes.route_cost(trip, slot.kind));
        let load = self.routes.loads.at(trip) + problem.station(station).total;
        for kind in self.other_kinds(slot.kind) {
            let truck = problem.truck(kind);
            // The trip's timetable was worked out for its own truck's hours.
            if self.routes.spare.at(kind) == 0
                || self.routes.instance.limits(kind).volume < load
                || (timed && !truck.keeps_the_hours_of(own))
            {
                continue;
            }
            let change = self.routes.route_cost(trip, kind) - own_cost;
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

    /// Moves changed routes to spare trucks that drive them for less.
    pub(super) fn downsize(&mut self) {
        let mut moved = 0;
        for index in 0..self.touched.len() {
            let trip = self.touched.at(index);
            let head = self.routes.head(trip);
            if !self.routes.is_open(trip) || self.routes.trip(head).under_way || moved == MOST_DOWNSIZED {
                continue;
            }
            let own = self.routes.trip(head).kind;
            let (mut cheapest, mut lowest) = (own, self.priced_cost(head, own));
            for kind in self.other_kinds(own) {
                let cost =
                    if self.routes.spare.at(kind) > 0 { self.priced_cost(head, kind) } else { Cost::MAX };
                if cost < lowest
                    && self.routes.offending_stop(head, kind, self.price.allows_overload()).is_none()
                {
                    (cheapest, lowest) = (kind, cost);
                }
            }
            if cheapest != own {
                self.routes.retruck(head, cheapest);
                moved += 1;
            }
        }
    }

    /// Gives a station's route to a spare truck of another kind, or trades trucks with another route,
    /// and takes out the stops that no longer go. False if those are too many.
    pub(super) fn change_truck(&mut self, station: u16) -> bool {
        let head = self.routes.head(self.routes.stop(station).trip);
        let other = self.random.pick(self.routes.open_trips());
        let (partner, spare_kind) =
            (self.routes.head(other), self.random.below(self.routes.instance.kinds()) as u16);
        let trades = self.routes.spare.at(spare_kind) == 0 || self.random.chance(300);
        let (own, kind) =
            (self.routes.trip(head).kind, if trades { self.routes.trip(partner).kind } else { spare_kind });
        if head == 0
            || kind == own
            || self.routes.trip(head).under_way
            || (trades && self.routes.trip(partner).under_way)
        {
            return true;
        }
        self.routes.retruck(head, kind);
        if trades {
            self.routes.retruck(partner, own);
        }
        self.eject_misfits(head) && (!trades || self.eject_misfits(partner))
    }

    /// Gives a station's trip to another truck, in addition to that one's trips or in trade for one,
    /// and takes out the stops that no longer go. False if those are too many.
    pub(super) fn move_trip(&mut self, station: u16) -> bool {
        let (trip, mut other) = (self.routes.stop(station).trip, self.random.pick(self.routes.open_trips()));
        let trades = self.random.chance(500);
        if !trades {
            let (routes, open) = (&*self.routes, self.routes.open_trips());
            let mut some_trips =
                self.random.rotation(open.len()).take(TUNING.trips_considered).map(|index| open.at(index));
            other = some_trips
                .find(|&other| routes.can_reload(other) && routes.head(other) != routes.head(trip))
                .unwrap_or(0);
        }
        let cargoes = [trip, if trades { other } else { 0 }].map(|trip| {
            let mut stops = Vec::<u16, LONGEST_MOVED>::new();
            self.routes.stops_of(trip).try_for_each(|stop| stops.push(stop)).ok().map(|()| stops)
        });
        let [Some(own), Some(others)] = cargoes else { return true };
        if trip == 0 || other == 0 || trip == other || 2 * (own.len() + others.len()) > self.room() {
            return true;
        }
        self.moved += own.len() + others.len();
        own.iter().chain(&others).for_each(|&stop| self.routes.detach(stop));
        if !trades {
            let slot = self.routes.trip(other);
            let goes_first = slot.before == 0 && !slot.under_way && self.random.chance(500);
            other = self.routes.open(if goes_first { Opening::Before(other) } else { Opening::After(other) });
        }
        for (stops, to) in [(&own, other), (&others, trip)] {
            stops.iter().for_each(|&stop| self.routes.insert(stop, to, self.routes.trip(to).last));
        }
        self.routes.close_if_empty(trip);
        [other, trip]
            .into_iter()
            .all(|trip| !self.routes.is_open(trip) || self.eject_misfits(self.routes.head(trip)))
    }

    /// Takes out every stop of a truck that has few, so that its fixed cost can be saved.
    pub(super) fn empty_route(&mut self) {
        let routes = &*self.routes;
        let stations = |head: u16| routes.chain(head).flat_map(|trip| routes.stops_of(trip));
        let heads = [(); 4].map(|()| routes.head(self.random.pick(routes.open_trips())));
        let mut stops = Vec::<u16, LONGEST_MOVED>::new();
        let idlest = heads.into_iter().min_by_key(|&head| stations(head).count()).unwrap_or(0);
        if stations(idlest).try_for_each(|stop| stops.push(stop)).is_ok() && stops.len() <= self.room() {
            for stop in stops {
                self.routes.remove(stop);
                self.wait(stop);
            }
        }
    }

    fn eject_misfits(&mut self, head: u16) -> bool {
        let allow_overload = self.price.allows_overload() && self.random.chance(500);
        let (mut room, waiting, count) = (self.room(), &mut *self.waiting, &mut self.waiting_count);
        self.routes.mend(head, allow_overload, |_, station| {
            let Some(left) = room.checked_sub(1) else { return false };
            waiting.put(*count, crate::sorting::key(0, station));
            (room, *count) = (left, *count + 1);
            true
        })
    }

    fn priced_cost(&self, head: u16, kind: u16) -> Cost {
        let excess =
            self.routes.chain(head).map(|trip| i64::from(self.routes.excess_on(kind, trip, None))).sum();
        self.routes.route_cost(head, kind) + self.price.of(excess)
    }

    fn other_kinds(&mut self, own: u16) -> impl Iterator<Item = u16> + use<> {
        let kinds = self.random.rotation(self.routes.instance.kinds()).take(TUNING.kinds_considered);
        kinds.map(|kind| kind as u16).filter(move |&kind| kind != own)
    }
}
