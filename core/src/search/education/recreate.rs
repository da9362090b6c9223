//! Recreate: puts the waiting orders back one by one, each where it costs least.

use super::Iteration;
use super::insertion::{Insertion, Scope};
use crate::model::{Cost, Feature};
use crate::search::partition;
use crate::search::solution::{Breach, Precision};
use crate::search::tuning::TUNING;
use crate::support::random::EVENS;
use crate::support::slices::Access;
use crate::support::sorting::{self, id, key};

impl Iteration<'_, '_> {
    /// Leaves the orders that found no place waiting. Gives up, with false, once the objective is sure to end above
    /// the `threshold`.
    #[inline]
    pub(super) fn recreate(&mut self, seed: u16, threshold: Cost) -> bool {
        self.solution.refresh();
        if self.prices_whole_days() && !self.solution.instance.is_uniform() && !self.assign_changed() {
            return false;
        }
        self.sort_waiting();
        let count = core::mem::take(&mut self.waiting_count);
        let mut scope = if self.opens_a_trip() { Scope::NewTrip } else { Scope::Nearby };
        let (mut ceiling, let_go) = (self.ceiling(threshold), self.order_to_let_go(seed));
        for index in 0..count {
            let order = id(self.waiting.at(index));
            if Some(order) == let_go || !self.place(order, core::mem::replace(&mut scope, Scope::Nearby)) {
                self.wait(order);
                ceiling = self.ceiling(threshold);
            }
            if self.solution.instance.is_valued(order) {
                self.style.overpaid = self.style.overpaid.saturating_sub(1);
            }
            if self.is_spent() || (!self.style.is_noisy && self.least_objective() > ceiling) {
                return false;
            }
        }
        true
    }

    /// Whether the first order gets a new trip, whatever that costs. An archive needs short trips too, or a survey
    /// would find no use for a small truck.
    #[cfg_attr(feature = "inlining", inline(always))]
    fn opens_a_trip(&mut self) -> bool {
        (self.style.is_noisy && self.random.chance(TUNING.shake_chance))
            || (partition::IS_BUILT && !self.archive.is_empty() && self.random.chance(TUNING.new_trip_chance))
    }

    /// The seed's order, at times, if the plan pays more for being late than the order is worth. An estimate cannot see
    /// all lateness, and would put the order back for ever.
    #[inline]
    fn order_to_let_go(&mut self, seed: u16) -> Option<u16> {
        let (instance, late) = (&self.solution.instance, self.solution.committed.excess_of(Breach::Lateness));
        let order = (instance.problem.is_timed() && late > 0).then(|| instance.order_of(seed))?;
        let may_go = instance.share_of(order).is_none() || self.solution.visits_of(order).next().is_none();
        (may_go && self.prices.lateness.of(late) > self.unserved_penalty(order) && self.random.chance(EVENS))
            .then_some(order)
    }

    /// A bound from below on what the objective will come to. Trucks that reload can still trade their lateness away.
    #[cfg_attr(feature = "inlining", inline(always))]
    fn least_objective(&self) -> Cost {
        let (totals, problem) = (&self.solution.totals, &self.solution.instance.problem);
        let is_lateness_final = problem.is_timed() && !problem.uses(Feature::Reloads);
        self.prices.floor(totals)
            + if is_lateness_final { self.prices.lateness.of(totals.excess_of(Breach::Lateness)) } else { 0 }
    }

    /// Inserts an order where it costs least, whole or in pieces. False if it has no place.
    #[cfg_attr(feature = "inlining", inline(always))]
    pub(super) fn place(&mut self, order: u16, scope: Scope) -> bool {
        let blinks = self.style.blink_chance > 0 && self.random.chance(self.style.blink_chance);
        if self.solution.instance.is_uniform()
            && scope == Scope::Nearby
            && !blinks
            && self.insert_uniformly(order).is_some()
        {
            return true;
        }
        if self.solution.instance.share_of(order).is_some() {
            return self.place_in_pieces(order, scope, blinks);
        }
        self.best_insertion(order, scope, blinks).map(|insertion| self.insert(order, insertion)).is_some()
    }

    #[inline(never)]
    pub(super) fn insert(&mut self, place: u16, insertion: Insertion) {
        let Insertion { mut trip, class, after, depot, destination, fits, assignment, .. } = insertion;
        let solution = &mut *self.solution;
        if trip == 0 {
            trip = solution.open(class, depot, destination);
        }
        solution.set_class(trip, class);
        solution.insert(place, trip, after);
        if fits {
            solution.note_fit(trip);
        }
        if let Some(assignment) = assignment {
            solution.unassign(trip);
            solution.assign(trip, assignment);
        }
        match self.prices_whole_days() {
            true => self.solution.evaluate(Precision::Estimate),
            false => self.solution.refresh(),
        }
        self.add_landmark(place);
    }

    /// Draws one of the orders of insertion of Christiaens and Vanden Berghe, in their proportions.
    #[inline]
    pub(super) fn sort_waiting(&mut self) {
        let (instance, problem) = (&self.solution.instance, &self.solution.instance.problem);
        let depots = || problem.terms.depots().iter().map(|depot| depot.place);
        let remoteness =
            |order| depots().map(|depot| problem.travel.distance(depot, order)).min().unwrap_or(0);
        let rule = self.random.below(if problem.has_windows() { 15 } else { 11 });
        let waiting = self.waiting.span_mut(0, self.waiting_count);
        if rule < 4 {
            (1..waiting.len()).for_each(|last| waiting.trade(last, self.random.below(last + 1)));
        } else {
            for slot in waiting.iter_mut() {
                let (order, station) = (id(*slot), problem.station(id(*slot)));
                let rank = match rule {
                    4..8 => -instance.split_order(order).map_or(station.total.into(), |whole| whole.total()),
                    8..10 => (-remoteness(order)).into(),
                    10 => remoteness(order).into(),
                    11..13 => (station.close - station.open).into(),
                    13 => station.open.into(),
                    _ => (-station.close).into(),
                };
                // Equals are shuffled.
                *slot = key(rank << 8 | i64::from(self.random.bits() >> 24), order);
            }
            sorting::sort(waiting);
        }
        if (!self.recalled.is_empty() || self.solution.instance.has_values())
            && self.random.chance(TUNING.usually)
        {
            self.put_urgent_first();
        }
    }

    /// Keeps the order among equals, but for those from the pool, which as often as not go before them.
    #[inline(never)]
    pub(super) fn put_urgent_first(&mut self) {
        let (waiting, favours_recalled) =
            (self.waiting.span_mut(0, self.waiting_count), self.random.chance(EVENS));
        for (index, slot) in (0..).zip(waiting.iter_mut()) {
            let is_favoured = favours_recalled && self.recalled.contains(&id(*slot));
            let urgency = i64::from(self.solution.instance.urgency(id(*slot))) << 1 | i64::from(is_favoured);
            *slot = key(index - (urgency << 16), id(*slot));
        }
        sorting::sort(waiting);
    }
}
