//! Recreate: puts the waiting stations back one by one, each where it costs least.

use super::Iteration;
use super::placement::Insertion;
use crate::loading::Fit;
use crate::routes::Routes;
use crate::slices::Access;
use crate::slots::Flag;
use crate::sorting::{self, id, key};
use crate::tuning::TUNING;

impl Iteration<'_, '_> {
    /// Leaves the stations that found no place waiting. Gives up, with false, once the result is
    /// sure to be refused.
    #[inline]
    pub(super) fn recreate(&mut self, is_affordable: impl Fn(&Routes) -> bool) -> bool {
        let instance = &self.routes.instance;
        let (floats, has_kinds) = (instance.rules.floats, instance.kinds() > 1);
        // An insertion seldom lowers the cost, but it can: on a short cut, or by mending a trip. So can a cheaper truck.
        let costs_only_rise = self.recalled.is_empty()
            && (self.is_quick || (!self.lenient && (floats || !instance.rules.kinds_differ)))
            && self.random.chance(TUNING.early_refusal_chance);
        if self.lenient && instance.rules.can_be_too_empty {
            self.note_emptiness();
        }
        self.order_waiting();
        let count = core::mem::take(&mut self.waiting_count);
        let mut opens_trip = self.random.chance(match self.routes.instance.rules.splices {
            true => TUNING.new_trip_chance_with_splices,
            false => TUNING.new_trip_chance,
        });
        for index in 0..count {
            let station = id(self.waiting.at(index));
            self.lenient &= index + 1 < count;
            self.is_wild &= index + 1 < count;
            if (floats && !self.routes.can_undo_more()) || self.is_spent() {
                return false;
            }
            let forced = if core::mem::take(&mut opens_trip) { self.any_new_trip(station) } else { None };
            if !self.place(station, forced) {
                if self.recalled.is_empty() {
                    return false;
                }
                self.wait(station);
            }
            if costs_only_rise && !is_affordable(self.routes) {
                return false;
            }
        }
        if has_kinds && !floats && !self.is_quick {
            self.downsize();
        }
        !self.routes.instance.rules.parts || self.withdraw_parts()
    }

    /// Takes out the other parts of every order that has one left over. False if they are too many.
    fn withdraw_parts(&mut self) -> bool {
        for index in 0..self.waiting_count {
            for part in self.routes.instance.problem.parts(id(self.waiting.at(index))) {
                if self.routes.stop(part).trip != 0 {
                    if !self.routes.can_undo_more() {
                        return false;
                    }
                    self.routes.remove(part);
                    self.wait(part);
                }
            }
        }
        true
    }

    /// Puts the pool in an order that is good to insert in, from its end.
    pub(super) fn order_pool(mut self) {
        for index in 0..self.routes.pool.stations().len() {
            self.wait(self.routes.pool.stations().at(index));
        }
        self.order_waiting();
        self.sort_waiting_by_priority();
        self.routes.pool.arrange(self.waiting.span(0, self.waiting_count).iter().rev().map(|&key| id(key)));
    }

    /// Inserts one station of the pool, if it has a place. A trip that it leaves too empty stays marked so.
    pub(super) fn insert_from_pool(mut self, station: u16, lenient: bool) -> bool {
        self.lenient = lenient;
        let is_placed = self.place(station, None);
        if is_placed {
            self.routes.pool.discard(station);
        }
        is_placed
    }

    /// Inserts a station where it costs least, unless a place is `forced` on it. False if it has none.
    #[inline(always)]
    fn place(&mut self, station: u16, forced: Option<Insertion>) -> bool {
        (forced.is_none() && self.insert_uniformly(station))
            || forced
                .or_else(|| self.best_insertion(station))
                .map(|place| self.insert(station, place))
                .is_some()
    }

    #[inline]
    fn order_waiting(&mut self) {
        let (problem, rules) = (&self.routes.instance.problem, self.routes.instance.rules);
        let depots = || problem.terms.depots().iter().map(|depot| depot.place);
        let remoteness =
            |station| depots().map(|depot| problem.travel.distance(depot, station)).min().unwrap_or(0);
        let (order, waiting) = (
            self.random.below(if rules.windows { 15 } else { 11 }),
            self.waiting.span_mut(0, self.waiting_count),
        );
        if order < 4 {
            return (1..waiting.len()).for_each(|last| waiting.trade(last, self.random.below(last + 1)));
        }
        for slot in waiting.iter_mut() {
            let station = problem.station(id(*slot));
            let rank = match order {
                4..8 => -station.total,
                8..10 => -remoteness(id(*slot)),
                10 => remoteness(id(*slot)),
                11..13 => station.close - station.open,
                13 => station.open,
                _ => -station.close,
            };
            // Equals are shuffled.
            *slot = key(i64::from(rank) << 8 | i64::from(self.random.bits() >> 24), id(*slot));
        }
        sorting::sort(waiting);
        if !self.recalled.is_empty() && self.random.chance(TUNING.urgent_first_chance) {
            self.sort_waiting_by_priority();
        }
    }

    /// Keeps the order among equals, but for putting those that are left out most often first.
    fn sort_waiting_by_priority(&mut self) {
        let waiting = self.waiting.span_mut(0, self.waiting_count);
        for (index, slot) in (0..).zip(waiting.iter_mut()) {
            let priority = i64::from(self.routes.instance.problem.station(id(*slot)).urgency());
            let absences = i64::from(self.routes.stop(id(*slot)).absences.min(255));
            *slot = key(index - ((priority << 8 | absences) << 16), id(*slot));
        }
        sorting::sort(waiting);
    }

    #[inline]
    fn insert(&mut self, station: u16, place: Insertion) {
        let before = cfg!(debug_assertions).then(|| self.routes.cost());
        let trip = if place.trip == 0 { self.routes.open(place.kind) } else { place.trip };
        if self.routes.instance.rules.floats {
            self.insert_floating(station, trip, place);
        } else {
            let (excess, was_too_empty) = (self.routes.excess, self.routes.trip(trip).is(Flag::TooEmpty));
            if place.kind != self.routes.trip(trip).kind {
                self.routes.retruck(trip, place.kind);
            }
            self.routes.insert_on_time(station, trip, place.previous);
            let is_priced = self.routes.excess != excess || was_too_empty || place.too_empty;
            let is_exempt = is_priced
                || (self.is_quick && self.routes.instance.rules.timed)
                || self.routes.instance.rules.missing_roads;
            debug_assert!(is_exempt || before == Some(self.routes.cost() - place.cost));
        }
        if place.trip == 0 || self.is_quick {
            let _ = self.landmarks.push(station);
        }
        if !self.is_quick && (self.touched.contains(&trip) || self.touched.push(trip).is_ok()) {
            self.routes.trips.edit(trip, |slot| slot.set(Flag::TooEmpty, place.too_empty));
        }
    }

    fn note_emptiness(&mut self) {
        for &trip in &self.touched {
            if self.routes.is_open(trip) {
                let too_empty = self.routes.fit_on(self.routes.trip(trip).kind, trip, 0) == Fit::TooEmpty;
                self.routes.trips.edit(trip, |slot| slot.set(Flag::TooEmpty, too_empty));
            }
        }
    }
}
