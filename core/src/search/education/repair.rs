//! Small steps that make a plan whole: inserting one order of the pool, and taking out what breaks a rule.

use super::Iteration;
use super::insertion::Scope;
use crate::day::terminals;
use crate::model::{Feature, Leeway, NO_ROAD, Past};
use crate::search::solution::{DepotChoice, Flag, Precision, Price, Prices};
use crate::support::slices::Access;
use crate::support::sorting::id;

/// Which rules an order from the pool may break to get a place.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Care {
    /// Any, at the present prices.
    Priced,
    /// Only those that a later stop could mend.
    Mendable,
    /// None. The order gets a place if an idle truck can serve it.
    Strict,
}

/// The attempts to cut a split order for each idle truck. All but the first are cut short by chance.
const CUTTING_ATTEMPTS: usize = 4;

impl Iteration<'_, '_> {
    /// Puts the pool in an order that is good to insert in, from its end.
    pub(crate) fn sort_pool(mut self) {
        for index in 0..self.solution.pool.orders().len() {
            self.wait(self.solution.pool.orders().at(index));
        }
        self.sort_waiting();
        self.put_urgent_first();
        self.solution.pool.arrange(self.waiting.span(0, self.waiting_count).iter().rev().map(|&key| id(key)));
    }

    /// Inserts one order of the pool if it has a place, and commits.
    #[inline(never)]
    pub(crate) fn insert_from_pool(mut self, order: u16, care: Care) {
        if care != Care::Priced {
            // A trip that is incomplete must cost more than any that is not, and less than leaving the order out.
            let price = Price::new(self.solution.instance.unserved_penalty(order).min(1 << 32) << 18);
            let incompleteness = if care == Care::Mendable { price } else { Price::PROHIBITIVE };
            self.set_prices(Prices { incompleteness, ..Prices::PROHIBITIVE });
        }
        let is_placed = self.attempt(order, Scope::Anywhere, care)
            || (care == Care::Strict
                && !self.solution.instance.is_valued(order)
                && self.try_idle_trucks(order));
        if is_placed {
            self.solution.pool.discard(order);
        } else {
            // An earlier plan may have left it some visits.
            self.solution.evict(order);
            self.solution.evaluate(Precision::Exact);
        }
        self.solution.commit();
    }

    /// The estimates that an insertion goes by can miss a day that works, so each idle truck is tried at each depot.
    fn try_idle_trucks(&mut self, order: u16) -> bool {
        let problem = self.solution.instance.problem;
        let attempts = if self.solution.instance.share_of(order).is_some() { CUTTING_ATTEMPTS } else { 1 };
        for (kind, truck) in (0..).zip(problem.trucks) {
            let is_idle =
                self.solution.spare(kind) > 0 && truck.loadings() > 0 && problem.admits(order, truck);
            for (depot, _) in terminals(&problem, truck, 0).filter(|_| is_idle) {
                for attempt in 0..attempts {
                    self.solution.depot_choice = DepotChoice::Preferred(depot);
                    self.style.blink_chance = if attempt == 0 { 0 } else { 1000 };
                    if self.attempt(order, Scope::IdleTruck(kind), Care::Strict) {
                        return true;
                    }
                }
            }
        }
        false
    }

    fn attempt(&mut self, order: u16, scope: Scope, care: Care) -> bool {
        let is_placed = self.place(order, scope) && {
            self.solution.evaluate(Precision::Exact);
            let (after, before) = (&self.solution.totals, &self.solution.committed);
            let checked = match care {
                Care::Priced => 0,
                Care::Mendable => 2,
                Care::Strict => 3,
            };
            after.excess.iter().zip(&before.excess).take(checked).all(|(after, before)| after <= before)
                && (after.stranded <= before.stranded)
                && (!self.solution.instance.is_valued(order)
                    || after.cost - before.cost <= self.solution.instance.value(order))
        };
        if !is_placed && !self.solution.roll_back() {
            self.solution.evict(order);
            self.solution.evaluate(Precision::Exact);
            self.solution.commit();
        }
        is_placed
    }

    /// Makes a trip, or the day that it begins, break less of a rule, and commits. False if it breaks none.
    #[inline(never)]
    pub(crate) fn repair(mut self, trip: u16) -> bool {
        let slot = *self.solution.trip(trip);
        self.set_prices(Prices::PROHIBITIVE);
        let stop = if slot.length > 0 && (slot.overload > 0 || slot.is_incomplete()) {
            self.offending_stop(trip)
        } else if slot.is_incomplete() && slot.next != 0 {
            // A truck on the road cannot get to its next loading.
            Some(self.solution.trip(slot.next).first)
        } else if let Some(stop) = self.overdrawing_stop(trip) {
            (!self.loads_elsewhere(self.solution.stop(stop).trip)).then_some(stop)
        } else if slot.lateness == 0 {
            return false;
        } else if self.relieves(trip) {
            None
        } else {
            self.least_urgent(self.solution.trips_from(trip).flat_map(|trip| self.solution.stops_of(trip)))
        };
        if let Some(stop) = stop {
            self.solution.evict(self.solution.instance.order_of(stop));
        }
        self.solution.evaluate(Precision::Exact);
        self.solution.commit();
        true
    }

    /// The least urgent of a trip's stops that get fuel of which too much is lifted. In a replan, it is a stop of another
    /// trip from that depot if that one may change more freely.
    fn overdrawing_stop(&self, trip: u16) -> Option<u16> {
        let solution = &*self.solution;
        solution.has_racks().then_some(())?;
        let overdrawing = |trip: u16| solution.stops_of(trip).filter(|&stop| solution.is_overdrawn_for(stop));
        overdrawing(trip).next()?;
        let mut loser = trip;
        if solution.instance.is_revision() {
            let standing = |trip: u16| {
                if solution.is_locked(trip) { Leeway::Locked } else { solution.truck(trip).past.leeway }
            };
            for other in
                solution.open_trips().filter(|&it| solution.trip(it).depot() == solution.trip(trip).depot())
            {
                if standing(other) < standing(loser) && overdrawing(other).next().is_some() {
                    loser = other;
                }
            }
        }
        self.least_urgent(overdrawing(loser))
    }

    /// Lets a trip load at another depot, if that leaves less overdrawn and breaks no other rule further.
    fn loads_elsewhere(&mut self, trip: u16) -> bool {
        self.solution.choose_ends(trip);
        self.solution.evaluate(Precision::Exact);
        let (after, before) = (&self.solution.totals, &self.solution.committed);
        let is_no_worse = after.excess.iter().zip(&before.excess).all(|(after, before)| after <= before);
        (is_no_worse && after.excess != before.excess && after.stranded <= before.stranded)
            || !self.solution.roll_back()
    }

    /// Makes a trade of a late day's trips if, by the walk too, that leaves less lateness in all.
    fn relieves(&mut self, day: u16) -> bool {
        // A replan would hand a late truck's trouble to one that the news does not touch.
        let can_trade = self.solution.instance.problem.uses(Feature::Reloads)
            && self.solution.truck(day).past == Past::NONE
            && self.solution.trip(day).is(Flag::Assigned);
        if !(can_trade && self.trade(day)) {
            return false;
        }
        self.solution.evaluate(Precision::Exact);
        let (after, before) = (&self.solution.totals, &self.solution.committed);
        (after.excess < before.excess && after.stranded <= before.stranded) || !self.solution.roll_back()
    }

    /// The stop that is to blame for a trip's load or roads, as far as one is.
    fn offending_stop(&self, trip: u16) -> Option<u16> {
        let solution = &*self.solution;
        let lacks_road = |&stop: &u16| solution.stop(stop).behind.max(solution.stop(stop).ahead) == NO_ROAD;
        let misplaced = solution.misplaced_stop(trip, solution.trip(trip).kind);
        misplaced
            .or_else(|| solution.stops_of(trip).find(lacks_road))
            .or_else(|| self.least_urgent(solution.stops_of(trip)))
    }

    /// Of equals, the smallest order, which is the easiest to place again.
    fn least_urgent(&self, stops: impl Iterator<Item = u16>) -> Option<u16> {
        let instance = &self.solution.instance;
        stops.min_by_key(|&stop| {
            (
                instance.is_bound(stop),
                self.solution.is_locked(self.solution.stop(stop).trip),
                instance.urgency(instance.order_of(stop)),
                self.solution.orders().total(stop),
            )
        })
    }
}
