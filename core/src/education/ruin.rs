//! Ruin: takes strings of neighbouring stations out of trips that pass near one another.

use super::Iteration;
use crate::model::DEPOT;
use crate::slices::Access;
use crate::slots::StopSlot;
use crate::tuning::TUNING;

/// How much is taken out of each trip.
#[derive(Clone, Copy)]
struct Cut {
    /// In sixteenths of a stop.
    longest: usize,
    /// A trip of at most so many stops goes whole.
    whole: usize,
    /// The chance that a trip is passed over, so that it is not always the same few that meet.
    passes: usize,
}

impl Iteration<'_, '_> {
    /// False if the iteration cannot go on.
    #[inline]
    pub(super) fn ruin(&mut self, mut seed: u16) -> bool {
        let rules = self.routes.instance.rules;
        if !self.routes.pool.is_empty() {
            seed = self.recall_near(seed);
        }
        if rules.floats {
            if self.reshuffle(seed) {
                return true;
            }
            if self.recalled.is_empty() && self.random.chance(TUNING.light_trip_chance) {
                seed = self.light_trip_seed(TUNING.first_seed_trips);
            }
        } else if self.routes.instance.kinds() > 1
            && self.random.chance(if rules.mixed {
                TUNING.mixed_retruck_chance
            } else {
                TUNING.retruck_chance
            })
            && !self.change_truck(seed)
        {
            return false;
        }
        // In sixteenths, so that a mean of one and a half stops a trip is not taken for one.
        let mean_length = (16 * self.routes.served).checked_div(self.routes.open_trips().len()).unwrap_or(0);
        let longest = mean_length.clamp(16, 16 * TUNING.longest_string);
        let removed = if rules.short_trips {
            TUNING.floating_mean_removed
        } else if !rules.sums_decide || self.routes.instance.stations.len() <= TUNING.few_stations {
            TUNING.smaller_mean_removed
        } else if rules.mixed {
            TUNING.mixed_mean_removed
        } else {
            TUNING.mean_removed
        };
        let most_strings = (4 * 256 * removed / (16 + longest)).saturating_sub(16);
        let mut strings = 1 + self.random.below(most_strings) / 16;

        let takes_whole_trips = rules.floats && self.random.chance(TUNING.whole_trips_chance);
        let whole = if takes_whole_trips { TUNING.longest_whole_trip } else { 0 };
        let cut = Cut { longest, whole, passes: if rules.floats { TUNING.pass_over_chance } else { 0 } };
        if rules.floats && self.random.chance(TUNING.two_places_chance) {
            let elsewhere = self.second_seed(seed);
            strings -= self.remove_strings_near(elsewhere, strings / 2, cut);
        }
        self.remove_strings_near(seed, strings, cut);
        if !rules.floats {
            self.note_landmarks();
        }
        self.waiting_count > 0
    }

    /// Room in a truck's day, or in a fleet, may have to come from a trip that goes somewhere else entirely.
    fn second_seed(&mut self, seed: u16) -> u16 {
        let (routes, truck) = (&*self.routes, self.routes.trip(self.routes.stop(seed).trip).truck);
        let trip = match truck != 0 && self.random.chance(TUNING.same_truck_chance) {
            true => {
                routes.trips_of(truck).nth(self.random.below(routes.trips_of(truck).count())).unwrap_or(0)
            }
            false => return self.light_trip_seed(TUNING.second_seed_trips),
        };
        routes.trip(trip).first
    }

    /// A stop of the emptiest of a few trips. It takes several such to save one.
    fn light_trip_seed(&mut self, trips: usize) -> u16 {
        let routes = &*self.routes;
        let room =
            |&trip: &u16| routes.instance.limits(routes.trip(trip).kind).volume - routes.loads.at(trip);
        let trip = (0..trips).map(|_| self.random.pick(routes.open_trips())).max_by_key(room);
        routes.trip(trip.unwrap_or(0)).first
    }

    /// Takes a few stations from the pool, and returns where to make room for them.
    fn recall_near(&mut self, seed: u16) -> u16 {
        if self.routes.served > 0 && !self.random.chance(TUNING.recall_chance) {
            return seed;
        }
        let first = self.random.pick(self.routes.pool.stations());
        self.recall(first);
        let (mut near, wanted) =
            (self.routes.instance.neighbours(first).iter(), self.random.below(TUNING.most_recalled));
        for _ in 0..wanted {
            let nearest = near
                .find(|&&other| self.routes.pool.contains(other))
                .filter(|_| self.random.chance(TUNING.near_recall_chance));
            let other = nearest.copied().unwrap_or_else(|| self.random.pick(self.routes.pool.stations()));
            self.recall(other);
        }
        if self.random.chance(TUNING.near_recall_chance) { first } else { seed }
    }

    /// An order in parts comes whole.
    fn recall(&mut self, station: u16) {
        let parts = self.routes.instance.problem.parts(station);
        let room = self.room().min(self.recalled.capacity() - self.recalled.len());
        if !self.recalled.contains(&station) && parts.clone().count() <= room {
            for part in parts {
                let _ = self.recalled.push(part);
                self.wait(part);
            }
        }
    }

    /// Returns how many of the `wanted` strings it found.
    #[inline]
    fn remove_strings_near(&mut self, mut seed: u16, wanted: usize, cut: Cut) -> usize {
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
                    if removed > 0 && cut.passes > 0 && self.random.chance(cut.passes) {
                        continue;
                    }
                    if self.touched.push(trip).is_err() {
                        return removed;
                    }
                    self.remove_string(station, trip, cut, removed == 0);
                    removed += 1;
                }
            }
            seed = self.random.pick(near.get(near.len() / 2..).unwrap_or_default());
        }
        removed
    }

    #[inline]
    fn remove_string(&mut self, station: u16, trip: u16, Cut { longest, whole, .. }: Cut, is_first: bool) {
        let (length, rules) = (usize::from(self.routes.trip(trip).length), self.routes.instance.rules);
        let saves_a_trip = is_first
            && (rules.trucks_are_dear || rules.reloads)
            && self.random.chance(TUNING.empty_trip_chance);
        let count = if saves_a_trip || length <= whole {
            length
        } else {
            1 + self.random.below(longest.min(16 * length)) / 16
        }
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
