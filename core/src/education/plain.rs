//! The cheapest place for a station where only distance, one capacity and the working time count. Half the
//! time of such a search is spent in `Scan`, so its loops have no branch to mispredict.

use core::hint::select_unpredictable;

use heapless::Vec;

use super::placement::Insertion;
use super::{Iteration, Price};
use crate::instance::{Instance, PACE_BITS};
use crate::model::{Cost, DEPOT, Leg, NO_ROAD, Point, Quantity, Time, Travel};
use crate::routes::Hours;
use crate::slices::{Access, divide};
use crate::slots::{StopSlot, TripSlot};
use crate::sorting::{id, rank};
use crate::tuning::TUNING;

/// The distance from the station to a place.
trait Distances: Fn(u16) -> Option<i32> + Copy {}

impl<F: Fn(u16) -> Option<i32> + Copy> Distances for F {}

trait Scan {
    /// No real cost is as high.
    const CEILING: Cost;
    const NEIGHBOURS: usize;

    /// The lowest cost beside any of the candidates, and that candidate, as a sort key.
    fn best(&self, lists: [&[u16]; 2], distance: impl Distances) -> Option<i64>;
}

/// With one kind of truck, one depot and no clock.
struct UniformScan<'a> {
    stops: &'a [StopSlot],
    loads: &'a [Quantity],
    price: Price,
    /// The load that leaves just enough room for the station.
    room: Quantity,
    most_over: Quantity,
}

impl Scan for UniformScan<'_> {
    // Below a detour from an absent station.
    const CEILING: Cost = 1 << 28;
    const NEIGHBOURS: usize = TUNING.insertion_neighbours;

    #[inline(always)]
    fn best(&self, lists: [&[u16]; 2], distance: impl Distances) -> Option<i64> {
        Some(self.best_of(lists[0], distance)?.min(self.best_of(lists[1], distance)?))
    }
}

impl UniformScan<'_> {
    #[inline(never)]
    fn best_of(&self, candidates: &[u16], distance: impl Distances) -> Option<i64> {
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

struct FleetScan<'a> {
    instance: &'a Instance<'a>,
    stops: &'a [StopSlot],
    trips: &'a [TripSlot],
    loads: &'a [Quantity],
    hours: &'a Hours<'a>,
    price: Price,
    quantity: Quantity,
    service: Time,
}

impl Scan for FleetScan<'_> {
    const CEILING: Cost = 1 << 44;
    const NEIGHBOURS: usize = TUNING.wide_insertion_neighbours;

    #[inline(always)]
    fn best(&self, lists: [&[u16]; 2], distance: impl Distances) -> Option<i64> {
        let (nearest, near) = lists[0].split_at_checked(TUNING.surest_neighbours.min(lists[0].len()))?;
        let best = self.best_below(i64::MAX, [nearest, &[]], distance)?;
        self.best_below(best, [near, lists[1]], distance)
    }
}

impl FleetScan<'_> {
    /// Looks only at those that are in a trip and, by the triangle inequality, may beat `best`.
    #[inline(never)]
    fn best_below(&self, best: i64, lists: [&[u16]; 2], distance: impl Distances) -> Option<i64> {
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
            false => self.best_of::<false>(hopeful, distance)?,
            true => self.best_of::<true>(hopeful, distance)?,
        }))
    }

    /// The time of a detour is taken to follow from its length.
    #[inline]
    fn best_of<const TIMED: bool>(&self, candidates: &[u16], distance: impl Distances) -> Option<i64> {
        let mut best = i64::MAX;
        for &other in candidates {
            let stop = self.stops.get(usize::from(other))?;
            let slot = self.trips.get(usize::from(stop.trip))?;
            let [volume, rate, time] = self.instance.plain_limits(slot.kind);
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
    /// Finds the place and takes it, on a uniform problem. False leaves the station to a closer look.
    #[inline(always)]
    pub(super) fn insert_uniformly(&mut self, station: u16) -> bool {
        self.routes.instance.rules.uniform && self.try_uniform_insertion(station).is_some()
    }

    #[inline(never)]
    fn try_uniform_insertion(&mut self, station: u16) -> Option<()> {
        let blinks = self.random.chance(TUNING.blink_chance);
        let (routes, instance) = (&*self.routes, &self.routes.instance);
        let (travel, quantity) = (&instance.problem.travel, instance.problem.station(station).total);
        let scan = UniformScan {
            stops: routes.stops,
            loads: routes.loads,
            price: self.price,
            room: instance.plain_limits(0)[0] - quantity,
            most_over: quantity.min(self.price.most_units),
        };
        let (cost, beside) = self.best_neighbour(&scan, station, blinks)?;
        let stop = routes.stop(beside);
        let fits = stop.trip != 0 && routes.can_count(stop.trip, station);
        let alone = instance.problem.truck(0).fixed_cost + 2 * Cost::from(travel.distance(station, DEPOT));
        let (before, excess) = (routes.cost(), routes.excess);
        let (trip, previous, cost) =
            if (!fits || alone < cost) && routes.spare.at(0usize) > 0 && routes.can_open_trip() {
                (self.routes.open(0), DEPOT, alone)
            } else {
                fits.then_some((stop.trip, self.better_side(station, beside, |stop| stop), cost))?
            };
        self.routes.insert(station, trip, previous);
        debug_assert!(self.routes.excess != excess || self.routes.cost() == before + cost);
        let _ = self.landmarks.push(station);
        Some(())
    }

    /// On any other plain problem. `None` leaves it to a closer look.
    #[inline]
    pub(super) fn best_plain_insertion(&mut self, station: u16) -> Option<Insertion> {
        let blinks = self.random.chance(TUNING.blink_chance);
        let (routes, instance) = (&*self.routes, &self.routes.instance);
        let order = instance.problem.station(station);
        let scan = FleetScan {
            instance,
            stops: routes.stops,
            trips: routes.trips,
            loads: routes.loads,
            hours: &routes.hours,
            price: self.price,
            quantity: order.total,
            service: order.service,
        };
        let (cost, beside) = self.best_neighbour(&scan, station, blinks)?;
        let (stop, slot) = (routes.stop(beside), routes.trip(routes.stop(beside).trip));
        let previous = self.better_side(station, beside, |stop| slot.place_before(stop));
        let mut best = match stop.trip != 0 && routes.can_count(stop.trip, station) {
            true => Insertion { cost, trip: stop.trip, kind: slot.kind, previous, ..Insertion::NOWHERE },
            false => Insertion::NOWHERE,
        };
        self.try_new_trips(station, &mut best, false);
        best.found()
    }

    /// The stop behind which a station goes, to be `beside` another. `place` puts its trip's home for the depot.
    #[inline(always)]
    fn better_side(&self, station: u16, beside: u16, place: impl Fn(u16) -> u16) -> u16 {
        let (stop, travel) = (self.routes.stop(beside), &self.routes.instance.problem.travel);
        let goes_after = travel.distance(station, place(stop.next)) - stop.ahead
            <= travel.distance(station, place(stop.previous)) - stop.behind;
        select_unpredictable(goes_after, beside, stop.previous)
    }

    /// The lowest cost of an insertion, and the stop that it is beside, or the depot if there is none.
    #[inline(always)]
    fn best_neighbour<S: Scan>(&self, scan: &S, station: u16, blinks: bool) -> Option<(Cost, u16)> {
        let near = self.routes.instance.neighbours(station);
        let near = near.get(..S::NEIGHBOURS).unwrap_or(near);
        let mut best = self.scan_lists(scan, station, [near, &self.landmarks])?;
        if blinks && rank(best) < S::CEILING {
            best = self.second_best(scan, station, near, id(best))?;
        }
        Some((rank(best), if rank(best) < S::CEILING { id(best) } else { DEPOT }))
    }

    #[inline(never)]
    fn second_best(&self, scan: &impl Scan, station: u16, near: &[u16], best: u16) -> Option<i64> {
        let (passed, mut rest) = (self.routes.stop(best), Vec::<u16, 64>::new());
        let others = near.iter().chain(&self.landmarks);
        others
            .filter(|it| ![best, passed.previous, passed.next].contains(it))
            .for_each(|&it| _ = rest.push(it));
        self.scan_lists(scan, station, [&rest, &[]])
    }

    #[inline(always)]
    fn scan_lists(&self, scan: &impl Scan, station: u16, lists: [&[u16]; 2]) -> Option<i64> {
        let travel = &self.routes.instance.problem.travel;
        match travel.points.get(usize::from(station)) {
            None => scan.best(lists, along(travel.row(station))),
            Some(here) => scan.best(lists, measured(travel, here)),
        }
    }
}

#[inline(always)]
fn along(row: &[Leg]) -> impl Distances {
    move |to| Some(row.get(usize::from(to))?.get())
}

#[inline(always)]
fn measured(travel: &Travel, here: &Point) -> impl Distances {
    move |to| Some(travel.ruler.distance(here, travel.points.get(usize::from(to))?))
}
