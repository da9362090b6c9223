//! Ruin: takes strings of neighbouring stations out of trips that pass near one another.

use super::{Iteration, MOST_RECALLED};
use crate::model::DEPOT;
use crate::slots::StopSlot;
use crate::tuning::TUNING;

impl Iteration<'_, '_> {
    /// False if the iteration cannot go on.
    #[inline]
    pub(super) fn ruin(&mut self, mut seed: u16) -> bool {
        let rules = self.routes.instance.rules;
        if !self.routes.pool.is_empty() {
            seed = self.recall_near(seed);
        }
        if self.routes.instance.kinds() > 1
            && self.random.chance(TUNING.retruck_chance)
            && !self.change_truck(seed)
        {
            return false;
        }
        if rules.reloads && self.random.chance(TUNING.move_trip_chance) {
            if !self.move_trip(seed) {
                return false;
            }
            if self.waiting_count == 0 && self.random.chance(500) {
                return true;
            }
        } else if rules.reloads && rules.trucks_are_dear && self.random.chance(TUNING.empty_route_chance) {
            self.empty_route();
            seed = self.left_over().last().unwrap_or(seed);
        }
        // In sixteenths, so that a mean of one and a half stops a trip is not taken for one.
        let mean_length = (16 * self.routes.served).checked_div(self.routes.open_trips().len()).unwrap_or(0);
        let longest = mean_length.clamp(16, 16 * TUNING.longest_string);
        let removed = if rules.sums_decide && self.routes.instance.stations.len() > TUNING.few_stations {
            TUNING.mean_removed
        } else {
            TUNING.smaller_mean_removed
        };
        let most_strings = (4 * 256 * removed / (16 + longest)).saturating_sub(16);
        let mut strings = 1 + self.random.below(most_strings) / 16;

        let first_trip = self.routes.stop(seed).trip;
        if rules.reloads && first_trip != 0 && self.random.chance(TUNING.same_truck_chance) {
            // Room in a truck's day may have to come from a trip that goes somewhere else entirely.
            let head = self.routes.head(first_trip);
            let sibling = self.routes.chain(head).nth(self.random.below(self.routes.chain(head).count()));
            let elsewhere = self.routes.trip(sibling.unwrap_or(head)).first;
            strings -= self.remove_strings_near(elsewhere, strings / 2, longest);
        }
        self.remove_strings_near(seed, strings, longest);
        self.note_landmarks();
        self.waiting_count + self.moved > 0
    }

    /// Takes a few stations from the pool, and returns where to make room for them.
    fn recall_near(&mut self, seed: u16) -> u16 {
        if self.routes.served > 0 && self.random.chance(400) {
            return seed;
        }
        let first = self.random.pick(self.routes.pool.stations());
        self.recall(first);
        let (mut near, wanted) =
            (self.routes.instance.neighbours(first).iter(), self.random.below(MOST_RECALLED));
        for _ in 0..wanted {
            let nearest =
                near.find(|&&other| self.routes.pool.contains(other)).filter(|_| self.random.chance(700));
            let other = nearest.copied().unwrap_or_else(|| self.random.pick(self.routes.pool.stations()));
            self.recall(other);
        }
        if self.random.chance(700) { first } else { seed }
    }

    fn recall(&mut self, station: u16) {
        if !self.recalled.contains(&station) && self.room() > 0 && self.recalled.push(station).is_ok() {
            self.wait(station);
        }
    }

    /// Returns how many of the `wanted` strings it found.
    #[inline]
    fn remove_strings_near(&mut self, mut seed: u16, wanted: usize, longest: usize) -> usize {
        let mut removed = 0;
        // Among long trips, one station's nearest may all be on the same few.
        for _ in 0..TUNING.ruin_hops {
            let near = if seed == DEPOT { &[] } else { self.routes.instance.neighbours(seed) };
            for &station in [seed].iter().chain(near) {
                if removed == wanted || self.room() == 0 {
                    return removed;
                }
                let trip = self.routes.stop(station).trip;
                if trip != 0 && !self.touched.contains(&trip) {
                    if self.touched.push(trip).is_err() {
                        return removed;
                    }
                    self.remove_string(station, trip, longest, removed == 0);
                    removed += 1;
                }
            }
            seed = self.random.pick(near.get(near.len() / 2..).unwrap_or_default());
        }
        removed
    }

    #[inline]
    fn remove_string(&mut self, station: u16, trip: u16, longest: usize, is_first: bool) {
        let (length, rules) = (usize::from(self.routes.trip(trip).length), self.routes.instance.rules);
        let saves_a_trip = is_first
            && (rules.trucks_are_dear || rules.reloads)
            && self.random.chance(TUNING.empty_trip_chance);
        let count = if saves_a_trip { length } else { 1 + self.random.below(longest.min(16 * length)) / 16 }
            .min(self.room());
        let mut gap = 0;
        if count > 1 && count < length && self.random.chance(TUNING.split_chance) {
            gap = 1;
            while count + gap < length.min(64) && self.random.chance(TUNING.gap_growth_chance) {
                gap += 1;
            }
        }
        let (span, before_gap) =
            (count + gap, if gap > 0 { 1 + self.random.below(count - 1) } else { count });
        let ahead = self.random.below(span);
        let last = self.walk(station, ahead, |stop| stop.next);
        let mut current = self.walk(last, span - 1, |stop| stop.previous);
        for index in 0..span {
            let StopSlot { previous, next, .. } = self.routes.stop(current);
            if index < before_gap || index >= before_gap + gap {
                self.routes.remove(current);
                self.wait(current);
                if index + 1 == before_gap || index + 1 == span {
                    self.add_landmark(if previous == DEPOT { next } else { previous });
                    if previous != DEPOT {
                        self.add_landmark(next);
                    }
                }
            }
            current = next;
        }
    }

    /// So many stops on, or as far as the trip goes.
    #[inline(always)]
    fn walk(&self, mut station: u16, steps: usize, step: impl Fn(StopSlot) -> u16) -> u16 {
        for _ in 0..steps {
            let further = step(self.routes.stop(station));
            station = if further == DEPOT { station } else { further };
        }
        station
    }

    #[inline]
    fn add_landmark(&mut self, station: u16) {
        if station != DEPOT {
            let _ = self.landmarks.push(station);
        }
    }

    /// The legs to and from the depot are long, and pass stations that neither end is near to.
    #[inline]
    fn note_landmarks(&mut self) {
        for index in 0..self.touched.len() + TUNING.passing_trips {
            let trip = self
                .touched
                .get(index)
                .copied()
                .unwrap_or_else(|| self.random.pick(self.routes.open_trips()));
            let slot = self.routes.trip(trip);
            let (first, last) = (slot.first, slot.last);
            self.add_landmark(first);
            if last != first {
                self.add_landmark(last);
            }
        }
    }
}
