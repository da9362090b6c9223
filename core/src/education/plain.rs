//! The cheapest place for a station where only distance, one capacity and the working time count. Half the
//! time of such a search is spent in `Scan`, so its loops have no branch to mispredict.

use core::hint::select_unpredictable;

use heapless::Vec;

use super::placement::Insertion;
use super::{Iteration, Price};
use crate::instance::{Instance, PACE_BITS, PlainLimits};
use crate::model::{Cost, DEPOT, NO_ROAD, Quantity, Time};
use crate::routes::Hours;
use crate::slices::{Access, divide};
use crate::slots::{StopSlot, TripSlot};
use crate::sorting::{id, rank};
use crate::tuning::TUNING;

/// Above any real detour and any overload worth having, and below a detour from an absent station.
const CEILING: Cost = 1 << 28;
/// Above any detour at any rate, with any overload.
const CEILING_AT_RATES: Cost = 1 << 44;

struct Scan<'a> {
    instance: &'a Instance<'a>,
    stops: &'a [StopSlot],
    trips: &'a [TripSlot],
    loads: &'a [Quantity],
    hours: &'a Hours<'a>,
    limits: &'a [PlainLimits],
    price: Price,
    quantity: Quantity,
    service: Time,
}

impl Scan<'_> {
    /// The lowest cost beside any of the candidates, and that candidate, as a sort key.
    #[inline(always)]
    fn best(&self, lists: [&[u16]; 2], distance: impl Fn(u16) -> Option<i32> + Copy) -> Option<i64> {
        if self.instance.rules.uniform {
            return Some(
                self.best_of_one_kind(lists[0], distance)?.min(self.best_of_one_kind(lists[1], distance)?),
            );
        }
        let (nearest, near) = lists[0].split_at_checked(TUNING.surest_neighbours.min(lists[0].len()))?;
        let best = self.best_below(i64::MAX, [nearest, &[]], distance)?;
        self.best_below(best, [near, lists[1]], distance)
    }

    /// Looks only at those that are in a trip and, by the triangle inequality, may beat `best`.
    #[inline(never)]
    fn best_below(
        &self,
        best: i64,
        lists: [&[u16]; 2],
        distance: impl Fn(u16) -> Option<i32> + Copy,
    ) -> Option<i64> {
        let reach = divide(rank(best), 2 * self.instance.lowest_rate.max(1)).min(NO_ROAD.into()) as i32;
        let (mut hopeful, mut count) = ([0; 64], 0);
        for list in lists {
            for &other in list {
                let stop = self.stops.get(usize::from(other))?;
                hopeful[count % 64] = other;
                count += usize::from(distance(other)? - stop.behind.max(stop.ahead) <= reach);
            }
        }
        let hopeful = hopeful.get(..count)?;
        Some(best.min(match self.instance.rules.timed {
            false => self.best_of_any_kind::<false>(hopeful, distance)?,
            true => self.best_of_any_kind::<true>(hopeful, distance)?,
        }))
    }

    #[inline(never)]
    fn best_of_one_kind(&self, candidates: &[u16], distance: impl Fn(u16) -> Option<i32>) -> Option<i64> {
        let (room, most_over) =
            (self.limits.first()?[0] - self.quantity, self.quantity.min(self.price.most_units));
        let mut best = i64::MAX;
        for &other in candidates {
            let stop = self.stops.get(usize::from(other))?;
            let over = self.loads.get(usize::from(stop.trip))? - room;
            let over = select_unpredictable(over < most_over, over, most_over);
            let surcharge = self.price.of_little(over & !(over >> 31));
            let (before, after) = (distance(stop.previous)? - stop.behind, distance(stop.next)? - stop.ahead);
            let detour = distance(other)? + select_unpredictable(before < after, before, after);
            let key = (surcharge + Cost::from(detour)) << 16 | Cost::from(other);
            best = select_unpredictable(key < best, key, best);
        }
        Some(best)
    }

    /// The time of a detour is taken to follow from its length.
    #[inline]
    fn best_of_any_kind<const TIMED: bool>(
        &self,
        candidates: &[u16],
        distance: impl Fn(u16) -> Option<i32>,
    ) -> Option<i64> {
        let mut best = i64::MAX;
        for &other in candidates {
            let stop = self.stops.get(usize::from(other))?;
            let slot = self.trips.get(usize::from(stop.trip))?;
            let &[volume, rate, time, ..] = self.limits.get(usize::from(slot.kind))?;
            let before = distance(slot.place_before(stop.previous))? - stop.behind;
            let after = distance(slot.place_before(stop.next))? - stop.ahead;
            let detour = Cost::from(distance(other)? + select_unpredictable(before < after, before, after));
            let room = (volume - self.loads.get(usize::from(stop.trip))?).max(0);
            let mut over = i64::from((self.quantity - room).max(0));
            if TIMED {
                let added = i64::from(self.service) + ((detour * self.instance.pace) >> PACE_BITS);
                over += self
                    .instance
                    .as_overload((added - (i64::from(time) - self.hours.of(stop.trip)).max(0)).max(0));
            }
            let cost = self.price.of(over) + detour * Cost::from(rate);
            let key = cost << 16 | Cost::from(other);
            best = select_unpredictable(key < best, key, best);
        }
        Some(best)
    }
}

impl Iteration<'_, '_> {
    /// `None` leaves it to a closer look.
    #[inline]
    pub(super) fn best_plain_insertion(&mut self, station: u16) -> Option<Insertion> {
        let blinks = self.random.chance(TUNING.blink_chance);
        let (routes, instance) = (&*self.routes, &self.routes.instance);
        let (travel, order) = (&instance.problem.travel, instance.problem.station(station));
        let scan = Scan {
            instance,
            stops: routes.stops,
            trips: routes.trips,
            loads: routes.loads,
            hours: &routes.hours,
            limits: instance.plain_limits(),
            price: self.price,
            quantity: order.total,
            service: order.service,
        };
        let (row, ruler) = (travel.row(station), travel.ruler);
        let best_of = |candidates: [&[u16]; 2]| match travel.points.get(usize::from(station)) {
            None => scan.best(candidates, move |to| Some(row.get(usize::from(to))?.get())),
            Some(here) => {
                scan.best(candidates, |to| Some(ruler.distance(here, travel.points.get(usize::from(to))?)))
            }
        };
        let (near, ceiling) =
            (instance.neighbours(station), if instance.rules.uniform { CEILING } else { CEILING_AT_RATES });
        let count = if instance.rules.uniform {
            TUNING.insertion_neighbours
        } else {
            TUNING.wide_insertion_neighbours
        };
        let near = near.get(..count).unwrap_or(near);
        let mut best = best_of([near, &self.landmarks])?;
        if blinks && rank(best) < ceiling {
            let passed = routes.stop(id(best));
            let others = near
                .iter()
                .chain(&self.landmarks)
                .filter(|other| ![id(best), passed.previous, passed.next].contains(other));
            let mut rest = Vec::<u16, 64>::new();
            others.for_each(|&other| _ = rest.push(other));
            best = best_of([&rest, &[]])?;
        }

        let (cost, beside) = (rank(best), if rank(best) < ceiling { id(best) } else { DEPOT });
        let (stop, slot) = (routes.stop(beside), routes.trip(routes.stop(beside).trip));
        let goes_after = travel.distance(station, slot.place_after(stop.next)) - stop.ahead
            <= travel.distance(station, slot.place_before(stop.previous)) - stop.behind;
        let previous = select_unpredictable(goes_after, beside, stop.previous);
        let mut best = match stop.trip != 0 && routes.can_count(stop.trip, station) {
            true => Insertion { cost, trip: stop.trip, kind: slot.kind, previous, ..Insertion::NOWHERE },
            false => Insertion::NOWHERE,
        };
        if instance.rules.uniform {
            let alone =
                instance.problem.truck(0).fixed_cost + 2 * Cost::from(travel.distance(station, DEPOT));
            if alone < best.cost && routes.spare.at(0usize) > 0 && routes.can_open_trip() {
                best = Insertion { cost: alone, ..Insertion::NOWHERE };
            }
        } else {
            self.try_new_trips(station, &mut best, false);
        }
        best.found()
    }
}
