//! Ruin: takes strings of neighbouring stops out of trips that pass near one another.

use core::ops::Range;

use super::Iteration;
use crate::model::{Cost, DEPOT, Feature};
use crate::search::Mechanism;
use crate::search::solution::{Flag, StopSlot};
use crate::search::tuning::TUNING;
use crate::support::random::EVENS;
use crate::support::slices::Access;

/// With a lower mean, trips of one stop could not change places.
const FEWEST_REMOVED: usize = 4;
/// The most trips that are drawn in search of one that breaks a rule.
const TRIPS_DRAWN: u16 = 32;

impl Iteration<'_, '_> {
    /// False if the iteration has changed nothing, or cannot go on. `margin` is what it may add to the objective.
    #[inline]
    pub(super) fn ruin(&mut self, mut seed: u16, margin: Cost) -> bool {
        if self.solution.instance.problem.is_timed()
            && !self.solution.totals.is_feasible()
            && self.draws(Mechanism::ViolatorSeeds, TUNING.violator_chance)
        {
            seed = self.stop_of_violator().unwrap_or(seed);
        }
        if !self.solution.pool.is_empty() {
            seed = self.recall(seed);
        }
        let has_fleet_to_change = !self.solution.instance.is_uniform();
        if has_fleet_to_change
            && self.recalled.is_empty()
            && (self.splice(seed, margin) || self.shake_trucks(seed))
        {
            return true;
        }
        let totals = &self.solution.totals;
        // In sixteenths, so that a mean of one and a half stops a trip is not taken for one.
        let mean_length = (16 * totals.stops).checked_div(totals.trips).unwrap_or(0) as usize;
        let longest = mean_length.clamp(16, 16 * TUNING.longest_string);
        let is_packed = self.solution.instance.problem.uses(Feature::Compartments);
        let most = if is_packed { longest * TUNING.packed_trips_removed / 1000 } else { usize::MAX };
        let removed = (16 * TUNING.mean_removed).min(most).max(16 * FEWEST_REMOVED);
        let count = 1 + self.random.below((4 * 16 * removed / (16 + longest)).saturating_sub(16)) / 16;
        self.remove_strings_near(seed, count, longest);
        self.note_landmarks();
        self.waiting_count > 0
    }

    /// A stop of a trip that is overloaded, or late by itself or in its day. There are so few of those that a seed drawn
    /// by chance seldom comes near one.
    #[inline(never)]
    fn stop_of_violator(&mut self) -> Option<u16> {
        for _ in 0..TRIPS_DRAWN.min(self.solution.totals.highest_trip) {
            let trip = self.random_trip();
            let (slot, day) = (self.solution.trip(trip), self.solution.trip(self.solution.day_of(trip)));
            if slot.length > 0 && (slot.overload > 0 || slot.time.warp > 0 || day.lateness > 0) {
                let steps = self.random.below(slot.length.into());
                return Some(self.solution.instance.order_of(self.walk(slot.first, steps, StopSlot::next)));
            }
        }
        None
    }

    /// Takes a few orders from the pool, and returns where to make room for them.
    fn recall(&mut self, seed: u16) -> u16 {
        if self.solution.totals.stops > 0 && !self.random.chance(TUNING.usually) {
            return seed;
        }
        let (pool, instance) = (&self.solution.pool, &self.solution.instance);
        // Orders that are not worth serving stay in the pool, and get no more than their share of the iterations.
        let is_turn_of_all =
            instance.has_values() && self.random.below(instance.orders.len()) < pool.orders().len();
        let candidates = if is_turn_of_all { pool.orders() } else { pool.needed() };
        if candidates.is_empty() {
            return seed;
        }
        let mut first = self.random.pick(candidates);
        // The more urgent of two comes first.
        if self.solution.instance.problem.uses(Feature::Priorities) {
            let other = self.random.pick(candidates);
            first = core::cmp::max_by_key(other, first, |&order| self.solution.instance.urgency(order));
        }
        let mut near = self.solution.instance.neighbours(first).iter().copied();
        for index in 0..=self.random.below(TUNING.most_recalled) {
            let pool = &self.solution.pool;
            let nearest = if index == 0 { Some(first) } else { near.find(|&other| pool.contains(other)) };
            let order = nearest.filter(|_| index == 0 || self.random.chance(TUNING.usually));
            let order = order.unwrap_or_else(|| self.random.pick(pool.orders()));
            if !self.recalled.contains(&order) && self.recalled.push(order).is_ok() {
                self.wait(order);
            }
        }
        if self.random.chance(TUNING.usually) { first } else { seed }
    }

    /// An open trip, or now and then 0.
    #[inline]
    pub(super) fn random_trip(&mut self) -> u16 {
        let trip = self.random.below(self.solution.totals.highest_trip.into()) as u16 + 1;
        if self.solution.trips.get(usize::from(trip)).is_some_and(|slot| slot.is_open()) { trip } else { 0 }
    }

    /// Takes a string from each of the `wanted` nearest trips. `longest` is in sixteenths of a stop.
    #[inline]
    fn remove_strings_near(&mut self, mut seed: u16, wanted: usize, longest: usize) {
        // Among long trips, one station's nearest may all be on the same few, so a far one's are searched too.
        for _ in 0..2 {
            let near = if seed == DEPOT { &[] } else { self.solution.instance.neighbours(seed) };
            for &order in [seed].iter().chain(near) {
                if self.ruined.len() == wanted {
                    return;
                }
                let stop = self.any_visit(order);
                let trip = self.solution.stop(stop).trip;
                if trip != 0 && !self.ruined.contains(&trip) && !self.solution.is_held(trip) {
                    if !self.has_room() || self.ruined.push(trip).is_err() {
                        return;
                    }
                    self.remove_string(stop, longest);
                }
            }
            seed = self.random.pick(near.get(near.len() / 2..).unwrap_or_default());
        }
    }

    /// A visit of an order, or else the order's own place.
    #[cfg_attr(feature = "inlining", inline(always))]
    pub(super) fn any_visit(&mut self, order: u16) -> u16 {
        if self.solution.instance.share_of(order).is_none() {
            return order;
        }
        let mut visits = self.solution.visits_of(order);
        visits.nth(self.random.below(visits.clone().count())).unwrap_or(order)
    }

    /// Whether one more order can be taken out, and all of them put back, within the journal.
    #[inline]
    fn has_room(&self) -> bool {
        self.solution.can_undo(2 * self.waiting_count + 12)
    }

    #[inline]
    fn remove_string(&mut self, stop: u16, longest: usize) {
        let length = usize::from(self.solution.trip(self.solution.stop(stop).trip).length);
        let count = 1 + self.random.below(longest.min(16 * length)) / 16;
        let kept = self.draw_kept(count, length);
        let span = count + kept.len();
        let ahead = self.random.below(span);
        let last = self.walk(stop, ahead, StopSlot::next);
        let mut current = self.walk(last, span - 1, StopSlot::previous);
        for left in (0..span).rev() {
            let slot = self.solution.stop(current);
            if slot.trip == 0 || !self.has_room() {
                return;
            }
            if !kept.contains(&left) {
                self.take_out(current);
            }
            if left == 0 {
                self.add_landmark(slot.previous());
                self.add_landmark(slot.next());
            }
            current = slot.next();
        }
    }

    /// The stops that stay in the middle of a string, counted from its end. What is taken from either side of them can
    /// then change sides.
    #[inline]
    fn draw_kept(&mut self, count: usize, length: usize) -> Range<usize> {
        if count < 2 || count >= length || !self.draws(Mechanism::SplitStrings, EVENS) {
            return 0..0;
        }
        let (first, mut kept) = (1 + self.random.below(count - 1), 1);
        while count + kept < length && self.random.chance(TUNING.usually) {
            kept += 1;
        }
        first..first + kept
    }

    /// Takes out the order that a stop is part of. A truck on the road that is bound for a split order keeps its share.
    #[cfg_attr(feature = "inlining", inline(always))]
    pub(super) fn take_out(&mut self, stop: u16) {
        if self.solution.instance.share_of(stop).is_none() {
            self.solution.remove(stop);
            return self.wait(stop);
        }
        let order = self.solution.instance.order_of(stop);
        for part in self.solution.instance.problem.parts(order) {
            let slot = self.solution.stop(part);
            self.add_landmark(slot.previous().max(slot.next()));
        }
        let spares_bound = !self.style.is_noisy;
        self.solution.remove_visits(order, |solution, part| {
            (spares_bound && solution.instance.is_bound(part)) || solution.is_held(solution.stop(part).trip)
        });
        if self.waiting().all(|other| other != order) {
            self.wait(order);
        }
    }

    /// So many stops on, or as far as the trip goes.
    #[cfg_attr(feature = "inlining", inline(always))]
    fn walk(&self, mut stop: u16, steps: usize, step: impl Fn(&StopSlot) -> u16) -> u16 {
        for _ in 0..steps {
            let further = step(&self.solution.stop(stop));
            stop = if further == 0 { stop } else { further };
        }
        stop
    }

    #[inline]
    pub(super) fn add_landmark(&mut self, stop: u16) {
        if stop != 0 && self.settings.uses(Mechanism::Landmarks) {
            let _ = self.landmarks.push(stop);
        }
    }

    /// The legs to and from the depot are long, and pass stations that neither end is near to.
    #[inline]
    fn note_landmarks(&mut self) {
        for index in 0..self.ruined.len() + TUNING.passing_trips {
            let trip = if index < self.ruined.len() { self.ruined.at(index) } else { self.random_trip() };
            let (first, last) = (self.solution.trip(trip).first, self.solution.trip(trip).last);
            self.add_landmark(first);
            if last != first {
                self.add_landmark(last);
            }
        }
    }

    /// Moves whole trips to other trucks by chance, before strings are taken out. Returns true if that is all that the
    /// iteration does.
    fn shake_trucks(&mut self, seed: u16) -> bool {
        let (trip, problem) = (self.solution.stop(seed).trip, &self.solution.instance.problem);
        if trip == 0
            || self.solution.is_held(trip)
            || self.solution.trip(trip).is(Flag::UnderWay)
            || !(problem.uses(Feature::MixedFleet) || problem.uses(Feature::Reloads))
        {
            return false;
        }
        let is_noisy = self.style.is_noisy;
        if is_noisy && self.solution.instance.has_classes() && self.random.chance(TUNING.shake_chance) {
            self.change_class(trip);
            return false;
        }
        let (day, has_trucks) = (self.solution.day_of(trip), !self.solution.is_draft());
        if has_trucks && self.draws(Mechanism::Dismissals, TUNING.dismissal_chance) {
            self.dismiss(day);
        } else if !(has_trucks && is_noisy && self.random.chance(TUNING.shake_chance)) {
            return false;
        } else if self.random.chance(EVENS) {
            self.trade(day);
        } else {
            self.solution.unassign(trip);
        }
        self.random.chance(TUNING.usually)
    }
}
