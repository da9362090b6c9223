//! The cheapest place for a station where only distance and one capacity count. Half the time of
//! such a search is spent in `Scan::best`, so it has no branch to mispredict.

use core::hint::select_unpredictable;

use heapless::Vec;

use super::placement::Insertion;
use super::{Iteration, Price};
use crate::model::{Cost, DEPOT, Quantity};
use crate::slices::Access;
use crate::slots::StopSlot;
use crate::sorting::{id, rank};
use crate::tuning::TUNING;

/// Above any real detour and any overload worth having, and below a detour from an absent station.
const CEILING: Cost = 1 << 28;

struct Scan<'a> {
    stops: &'a [StopSlot],
    loads: &'a [Quantity],
    price: Price,
    /// The load that leaves just enough room for the station.
    room: Quantity,
    most_over: Quantity,
}

impl Scan<'_> {
    /// The lowest cost beside any of the candidates, and that candidate, as a sort key.
    #[inline(never)]
    fn best(&self, candidates: &[u16], distance: impl Fn(u16) -> Option<i32>) -> Option<i64> {
        let mut best = i64::MAX;
        for &other in candidates {
            let stop = self.stops.get(usize::from(other))?;
            let over = self.loads.get(usize::from(stop.trip))? - self.room;
            let over = select_unpredictable(over < self.most_over, over, self.most_over);
            let surcharge = self.price.of_little(over & !(over >> 31));
            let (before, after) = (distance(stop.previous)? - stop.behind, distance(stop.next)? - stop.ahead);
            let detour = distance(other)? + select_unpredictable(before < after, before, after);
            let key = (surcharge + Cost::from(detour)) << 16 | Cost::from(other);
            best = select_unpredictable(key < best, key, best);
        }
        Some(best)
    }
}

impl Iteration<'_, '_> {
    #[inline]
    pub(super) fn best_plain_insertion(&mut self, station: u16) -> Option<Insertion> {
        let blinks = self.random.chance(TUNING.blink_chance);
        let (routes, instance) = (&*self.routes, &self.routes.instance);
        let (travel, quantity) = (&instance.problem.travel, instance.problem.station(station).total);
        let (room, most_over) = (instance.limits(0).volume - quantity, quantity.min(self.price.most_units));
        let scan = Scan { stops: routes.stops, loads: routes.loads, price: self.price, room, most_over };
        let (row, ruler) = (travel.row(station), travel.ruler);
        let best_of = |candidates: &[u16]| match travel.points.get(usize::from(station)) {
            None => scan.best(candidates, move |to| Some(row.get(usize::from(to))?.get())),
            Some(here) => {
                scan.best(candidates, |to| Some(ruler.distance(here, travel.points.get(usize::from(to))?)))
            }
        };
        let near = instance.neighbours(station);
        let near = near.get(..TUNING.insertion_neighbours).unwrap_or(near);
        let mut best = best_of(near)?.min(best_of(&self.landmarks)?);
        if blinks && rank(best) < CEILING {
            let passed = routes.stop(id(best));
            let others = near
                .iter()
                .chain(&self.landmarks)
                .filter(|other| ![id(best), passed.previous, passed.next].contains(other));
            let mut rest = Vec::<u16, 64>::new();
            others.for_each(|&other| _ = rest.push(other));
            best = best_of(&rest)?;
        }

        let (cost, beside) = (rank(best), if rank(best) < CEILING { id(best) } else { DEPOT });
        let stop = routes.stop(beside);
        let fits = stop.trip != 0 && routes.can_count(stop.trip, station);
        let alone = instance.problem.truck(0).fixed_cost + 2 * Cost::from(travel.distance(station, DEPOT));
        if (!fits || alone < cost) && routes.spare.at(0usize) > 0 && routes.can_open_trip() {
            return Some(Insertion { cost: alone, ..Insertion::NOWHERE });
        }
        let goes_after = travel.distance(station, stop.next) - stop.ahead
            <= travel.distance(station, stop.previous) - stop.behind;
        let previous = select_unpredictable(goes_after, beside, stop.previous);
        fits.then_some(Insertion { cost, trip: stop.trip, previous, ..Insertion::NOWHERE })
    }
}
