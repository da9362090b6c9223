//! A quick look at the positions beside many stops: their detours, and the overload that they would bring.
//!
//! Half of a search's time can be spent here, so the loops have no branch to mispredict. The scan bounds a position's
//! cost from below. On a uniform problem the bound is the cost, and the best position is taken at once.

use core::hint::select_unpredictable;

use super::Iteration;
use crate::model::{Cost, DEPOT, Feature, Leg, Point, Quantity, Travel};
use crate::search::solution::{Price, Solution, StopSlot};
use crate::search::tuning::TUNING;
use crate::support::sorting::{id, rank};

/// No position costs as much, and any beside a stop that is in no trip costs more.
const NOWHERE: Cost = 1 << 44;

/// The most stops that one scan lists.
pub(super) const SHORTLIST: usize = 64;

/// The distance between the new stop and a place.
trait Distances: Fn(u16) -> Option<i32> + Copy {}

impl<F: Fn(u16) -> Option<i32> + Copy> Distances for F {}

#[cfg_attr(feature = "inlining", inline(always))]
fn along(row: &[Leg]) -> impl Distances {
    move |to| Some(row.get(usize::from(to))?.get())
}

#[cfg_attr(feature = "inlining", inline(always))]
fn measured(travel: &Travel, here: &Point) -> impl Distances {
    move |to| Some(travel.ruler.distance(here, travel.points.get(usize::from(to))?))
}

/// The detours for the positions before and behind a stop.
#[cfg_attr(feature = "inlining", inline(always))]
fn detours(
    beside: u16,
    stop: &StopSlot,
    inward: impl Distances,
    outward: impl Distances,
) -> Option<[i32; 2]> {
    Some([
        inward(stop.from)? + outward(beside)? - stop.behind,
        inward(beside)? + outward(stop.to)? - stop.ahead,
    ])
}

#[derive(Clone, Copy)]
struct Scan<'a, 'm> {
    solution: &'a Solution<'m>,
    price: Price,
    quantity: Quantity,
    may_upsize: bool,
}

impl Scan<'_, '_> {
    /// What the new stop's overload costs on a trip with so much `room` left.
    #[cfg_attr(feature = "inlining", inline(always))]
    fn surcharge(&self, room: Quantity) -> Cost {
        let (over, most) = (self.quantity - room, self.quantity.min(self.price.most_units));
        let over = select_unpredictable(over < most, over, most);
        self.price.of_little(over & !(over >> 31))
    }

    /// On a uniform problem: the lowest cost beside any of the stops, and that stop, as a sort key.
    #[inline(never)]
    fn best_of(&self, stops: &[u16], distance: impl Distances) -> Option<i64> {
        let (class, mut best) = (self.solution.instance.fleet.class(0), i64::MAX);
        let (slots, trips) = (&*self.solution.stops, &*self.solution.trips);
        for &beside in stops {
            let stop = slots.get(usize::from(beside))?;
            let surcharge = self.surcharge(class.volume - trips.get(usize::from(stop.trip))?.load);
            let (before, behind) = (distance(stop.from)? - stop.behind, distance(stop.to)? - stop.ahead);
            let detour = distance(beside)? + select_unpredictable(before < behind, before, behind);
            let key = (surcharge + Cost::from(class.rate) * Cost::from(detour)) << 16 | Cost::from(beside);
            best = select_unpredictable(key < best, key, best);
        }
        Some(best)
    }

    /// Lists each stop that is in a trip with room for one more, by the least that a position beside it can cost.
    #[cfg_attr(feature = "inlining", inline(always))]
    #[cfg_attr(not(feature = "inlining"), inline(never))]
    fn list(
        &self,
        stops: &[u16],
        list: &mut Shortlist,
        inward: impl Distances,
        outward: impl Distances,
    ) -> Option<()> {
        // Copies stay in registers, while what is behind a reference would be read again after each key is written.
        let (scan, fleet, most_stops) = (*self, self.solution.instance.fleet, list.most_stops);
        let (slots, trips) = (&*scan.solution.stops, &*scan.solution.trips);
        // A full trip may move to a larger truck, at a cost that only a closer look finds.
        let room_on_largest = if scan.may_upsize { fleet.largest_volume - scan.quantity } else { -1 };
        let mut length = list.length;
        for &beside in stops.iter().take(SHORTLIST - length) {
            let stop = slots.get(usize::from(beside))?;
            let trip = trips.get(usize::from(stop.trip))?;
            let ([before, behind], class) = (detours(beside, stop, inward, outward)?, fleet.class(trip.kind));
            let (mut surcharge, mut rate) = (scan.surcharge(class.volume - trip.load), class.rate);
            if scan.may_upsize {
                let may_move = (trip.load + scan.quantity > class.volume) & (trip.load <= room_on_largest);
                (surcharge, rate) = select_unpredictable(may_move, (0, fleet.lowest_rate), (surcharge, rate));
            }
            let detour = Cost::from(select_unpredictable(before < behind, before, behind));
            let least =
                select_unpredictable(trip.is_incomplete(), -NOWHERE, surcharge + Cost::from(rate) * detour);
            list.keys[length % SHORTLIST] = least << 16 | Cost::from(beside);
            length += usize::from((stop.trip != 0) & (trip.length < most_stops));
        }
        list.length = length;
        Some(())
    }
}

/// Stops beside which a new one may go, as sort keys by the least that it would cost there.
pub(super) struct Shortlist {
    keys: [i64; SHORTLIST],
    length: usize,
    most_stops: u16,
}

impl Shortlist {
    pub const EMPTY: Self = Self { keys: [0; SHORTLIST], length: 0, most_stops: 0 };

    /// Moves the most promising stop from `start` on to there. Looking at it first lowers the ceiling for the others.
    #[inline]
    pub fn bring_best_to(&mut self, start: usize) {
        let mut best = self.keys[start % SHORTLIST];
        for slot in self.keys.iter_mut().take(self.length).skip(start + 1) {
            (best, *slot) = (best.min(*slot), best.max(*slot));
        }
        self.keys[start % SHORTLIST] = best;
    }

    /// The least that a position beside the stop costs, and the stop.
    #[cfg_attr(feature = "inlining", inline(always))]
    pub fn get(&self, index: usize) -> Option<(Cost, u16)> {
        self.keys.get(index).filter(|_| index < self.length).map(|&key| (rank(key), id(key)))
    }
}

impl Iteration<'_, '_> {
    /// Lists the stops that are near a place, and the landmarks, for a visit that brings so much.
    #[inline(never)]
    pub(super) fn shortlist(&self, place: u16, quantity: Quantity, list: &mut Shortlist) {
        let (solution, instance) = (&*self.solution, &self.solution.instance);
        let (scan, travel) = (
            Scan { solution, price: self.prices.overload, quantity, may_upsize: self.may_upsize() },
            &instance.problem.travel,
        );
        let near = instance.neighbours(place);
        let width = match instance.is_uniform() {
            true => TUNING.insertion_neighbours,
            false if instance.problem.has_windows() => TUNING.window_neighbours,
            false => TUNING.wide_neighbours,
        };
        let near = near.get(..width).unwrap_or(near);
        let (mut visits, mut count) = ([0; SHORTLIST], 0);
        if instance.problem.uses(Feature::Split) {
            for part in near.iter().flat_map(|&order| instance.parts(order)) {
                visits[count % SHORTLIST] = part;
                count += usize::from((solution.stop(part).trip != 0) & (count < SHORTLIST / 2));
            }
        }
        list.length = 0;
        list.most_stops =
            if instance.problem.uses(Feature::OnTheRoad) { u16::MAX } else { instance.fleet.most_stops };
        for stops in [
            if instance.problem.uses(Feature::Split) {
                visits.get(..count).unwrap_or_default()
            } else {
                near
            },
            &self.landmarks,
        ] {
            if instance.is_symmetric && travel.is_matrix() {
                scan.list(stops, list, along(travel.row(place)), along(travel.row(place)));
            } else if let Some(here) = travel.points.get(usize::from(place)).filter(|_| !travel.is_matrix()) {
                scan.list(stops, list, measured(travel, here), measured(travel, here));
            } else {
                scan.list(stops, list, |from| Some(travel.distance(from, place)), along(travel.row(place)));
            }
        }
    }

    /// On a uniform problem, finds the best place and takes it. `None` leaves the order to a closer look.
    #[inline(never)]
    pub(super) fn insert_uniformly(&mut self, place: u16) -> Option<()> {
        let (cost, trip, after) = self.best_uniform_position(place)?;
        let solution = &mut *self.solution;
        let problem = &solution.instance.problem;
        let truck = problem.truck(0);
        let alone =
            truck.fixed_cost + 2 * Cost::from(truck.rate) * Cost::from(problem.travel.distance(place, DEPOT));
        // A position that is dearer than that may also pass what the order is worth.
        (cost <= alone && solution.can_count(trip, place)).then_some(())?;
        let before = cfg!(debug_assertions).then_some(solution.totals);
        solution.insert(place, trip, after);
        solution.refresh_trip(trip);
        debug_assert!(
            before.is_some_and(
                |it| it.excess != solution.totals.excess || it.cost + cost == solution.totals.cost
            )
        );
        self.add_landmark(place);
        Some(())
    }

    /// Its cost, its trip, and the stop that it is behind.
    #[cfg_attr(feature = "inlining", inline(always))]
    pub(super) fn best_uniform_position(&self, place: u16) -> Option<(Cost, u16, u16)> {
        let (solution, problem) = (&*self.solution, &self.solution.instance.problem);
        let scan = Scan {
            solution,
            price: self.prices.overload,
            quantity: problem.station(place).total,
            may_upsize: false,
        };
        let (near, travel) = (solution.instance.neighbours(place), &problem.travel);
        let near = near.get(..TUNING.insertion_neighbours).unwrap_or(near);
        let best = match travel.points.get(usize::from(place)).filter(|_| !travel.is_matrix()) {
            None => scan
                .best_of(near, along(travel.row(place)))?
                .min(scan.best_of(&self.landmarks, along(travel.row(place)))?),
            Some(here) => scan
                .best_of(near, measured(travel, here))?
                .min(scan.best_of(&self.landmarks, measured(travel, here))?),
        };
        let stop =
            Some(solution.stop(id(best) * u16::from(best < i64::MAX))).filter(|stop| stop.trip != 0)?;
        let goes_behind =
            travel.distance(place, stop.to) - stop.ahead <= travel.distance(place, stop.from) - stop.behind;
        Some((rank(best), stop.trip, select_unpredictable(goes_behind, id(best), stop.previous())))
    }
}
