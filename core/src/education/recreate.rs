//! Recreate: puts the waiting stations back one by one, each where it costs least.

use super::Iteration;
use super::placement::Insertion;
use crate::loading::Fit;
use crate::model::DEPOT;
use crate::routes::Routes;
use crate::slices::Access;
use crate::sorting::{self, id, key};
use crate::tuning::TUNING;

impl Iteration<'_, '_> {
    /// Leaves the stations that found no place waiting. Gives up, with false, once the result is
    /// sure to be refused.
    #[inline]
    pub(super) fn recreate(&mut self, is_affordable: impl Fn(&Routes) -> bool) -> bool {
        let instance = &self.routes.instance;
        // An insertion seldom lowers the cost, but it can: on a short cut, or by mending a trip.
        let costs_only_rise = self.recalled.is_empty()
            && (instance.rules.plain || (!self.lenient && instance.kinds() == 1))
            && self.random.chance(950);
        if self.lenient && instance.rules.can_be_too_empty {
            self.note_emptiness();
        }
        self.order_waiting();
        let count = core::mem::take(&mut self.waiting_count);
        let mut opens_trip = self.random.chance(TUNING.new_trip_chance);
        for index in 0..count {
            let station = id(self.waiting.at(index));
            self.lenient &= index + 1 < count;
            let forced = if core::mem::take(&mut opens_trip) { self.any_new_trip(station) } else { None };
            match forced.or_else(|| self.best_insertion(station)) {
                Some(place) => self.insert(station, place),
                None if self.recalled.is_empty() => return false,
                None => self.wait(station),
            }
            if costs_only_rise && !is_affordable(self.routes) {
                return false;
            }
        }
        if self.routes.instance.kinds() > 1 {
            self.downsize();
        }
        true
    }

    /// Inserts as much of the pool as it can, however large it is.
    pub(super) fn insert_pool(mut self) {
        for index in 0..self.routes.pool.stations().len() {
            self.wait(self.routes.pool.stations().at(index));
        }
        self.order_waiting();
        self.sort_waiting_by_priority();
        for index in 0..self.waiting_count {
            let station = id(self.waiting.at(index));
            if let Some(place) = self.best_insertion(station) {
                if self.touched.len() >= 8 {
                    self.forget_emptiness();
                    self.touched.clear();
                    self.landmarks.clear();
                }
                self.insert(station, place);
                self.routes.pool.discard(station);
            }
        }
        self.forget_emptiness();
    }

    #[inline]
    fn order_waiting(&mut self) {
        let (problem, rules) = (&self.routes.instance.problem, self.routes.instance.rules);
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
                8..10 => -problem.travel.distance(DEPOT, id(*slot)),
                10 => problem.travel.distance(DEPOT, id(*slot)),
                11..13 => station.close - station.open,
                13 => station.open,
                _ => -station.close,
            };
            // Equals are shuffled.
            *slot = key(i64::from(rank) << 8 | i64::from(self.random.bits() >> 24), id(*slot));
        }
        sorting::sort(waiting);
        if !self.recalled.is_empty() && self.random.chance(700) {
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
        let trip = match place.opening {
            Some(opening) => self.routes.open(opening),
            None => place.trip,
        };
        if place.opening.is_none() && place.kind != self.routes.trip(trip).kind {
            self.routes.retruck(trip, place.kind);
        }
        self.routes.insert_on_time(station, trip, place.previous);
        if place.opening.is_some() || self.routes.instance.rules.plain {
            let _ = self.landmarks.push(station);
        }
        if !self.routes.instance.rules.plain
            && (self.touched.contains(&trip) || self.touched.push(trip).is_ok())
        {
            self.routes.trips.edit(trip, |slot| slot.too_empty = place.too_empty);
        }
    }

    fn note_emptiness(&mut self) {
        for &trip in &self.touched {
            if self.routes.is_open(trip) {
                let too_empty = self.routes.fit_on(self.routes.trip(trip).kind, trip, 0) == Fit::TooEmpty;
                self.routes.trips.edit(trip, |slot| slot.too_empty = too_empty);
            }
        }
    }
}
