//! Duals for the stations and for the classes' trips and hours, by ascent on the Lagrangian bound.
//! At good duals the trips of a good plan have next to no reduced cost, so that most of the archive can be passed over.
//!
//! A trip is taken in proportion to its gain, and wholly only from some gain on. That smooths the bound, so the
//! ascent can gather speed, by Nesterov's momentum. It needs to: in a full fleet all duals must rise far, and together.

use super::archive::{self, Column, DAY};
use super::tables::Tables;
use super::tables::class::{CAPACITY, CURVATURE, DUAL, TAKEN, TIME, VELOCITY};
use super::{FINENESS, HIGHEST, thousandths};
use crate::search::instance::Instance;
use crate::search::tuning::TUNING;
use crate::support::slices::{Access, divide};

/// A trip that is taken wholly.
const ONE: i32 = 1 << 8;
/// The unit of time that a class's dual is for. It weighs about as much as a stop.
pub(super) const TIME_UNIT: i32 = DAY as i32 / 4;
/// Reduced costs are told apart in so many grades, of 2 to `GRADE_BITS`.
const GRADES: usize = 128;
const GRADE_BITS: u32 = 4;

/// From a guess to duals that have settled, and the candidates that go with them.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Ascent {
    pub turn: usize,
    pub candidates: i32,
}

impl Ascent {
    /// Takes one turn, and returns its work.
    pub fn advance(&mut self, tables: &mut Tables, instance: &Instance, trips: &[u16]) -> u32 {
        let (turn, mut work) = (self.turn, 0);
        if turn == 0 {
            tables.guess_duals(instance, trips);
        }
        // Ever less often, as the duals settle.
        if turn == TUNING.dual_turns || (turn % 8 == 0 && (turn / 8 + 1).is_power_of_two()) {
            work += self.renew_candidates(tables, trips);
        }
        if turn < TUNING.dual_turns {
            tables.adjust_duals(instance, self.candidates, TUNING.smoothing, 0);
        }
        self.turn += 1;
        work + 2 * self.candidates as u32
    }

    /// Returns the work.
    pub fn renew_candidates(&mut self, tables: &mut Tables, trips: &[u16]) -> u32 {
        self.candidates = tables.pick_candidates(trips);
        tables.halt_duals();
        trips.len() as u32 / 2
    }

    pub fn is_over(self) -> bool {
        self.turn > TUNING.dual_turns
    }
}

impl Tables<'_> {
    /// What a trip costs beyond the worth of its stations.
    #[cfg_attr(feature = "inlining", inline(always))]
    pub fn reduced_cost(&self, column: Column) -> i32 {
        let class = self.class(column.class());
        let hours = i64::from(class[DUAL + TIME]) * i64::from(column.time()) / i64::from(TIME_UNIT);
        let worth: i32 = column.stops().map(|station| self.duals.at(station)).sum();
        FINENESS * column.cost() + class[DUAL] + hours as i32 - worth
    }

    /// Each station is worth its share of the trip that serves it for least. One that no trip serves is worth nothing,
    /// or the bound would rise for ever. One that can wait is never worth more than its value.
    fn guess_duals(&mut self, instance: &Instance, archive: &[u16]) {
        self.duals.fill(0);
        self.curvatures.fill(0);
        let shares = core::mem::take(&mut self.ceilings);
        shares.fill(i32::MAX);
        for column in archive::columns(archive).filter(|it| self.class(it.class())[DUAL] < HIGHEST) {
            let share = self.reduced_cost(column).checked_div(column.stops().count() as i32).unwrap_or(0);
            column.stops().for_each(|station| shares.edit(station, |least| *least = share.min(*least)));
        }
        for (dual, share) in self.duals.iter_mut().zip(&mut *shares) {
            (*dual, *share) = if *share < i32::MAX { (HIGHEST.min(*share), HIGHEST) } else { (0, 0) };
        }
        self.ceilings = shares;
        for &station in instance.orders.iter().filter(|&&it| instance.is_valued(it)) {
            let value = super::value(instance, station);
            self.ceilings.edit(station, |ceiling| *ceiling = value.min(*ceiling));
            self.duals.edit(station, |dual| *dual = value.min(*dual));
        }
    }

    pub fn halt_duals(&mut self) {
        self.velocities.fill(0);
        self.classes.iter_mut().for_each(|class| (class[VELOCITY], class[VELOCITY + TIME]) = (0, 0));
    }

    /// Takes as many candidates as there is room for, and returns how many.
    fn pick_candidates(&mut self, archive: &[u16]) -> i32 {
        let grade = |tables: &Self, column: Column| {
            // A trip of one stop makes any partition whole.
            let reduced_cost = if column.stops().count() == 1 { 0 } else { tables.reduced_cost(column) };
            ((reduced_cost >> GRADE_BITS).max(0) as usize).min(GRADES - 1)
        };
        let mut counts = [0u32; GRADES];
        archive::columns(archive).for_each(|column| counts.edit(grade(self, column), |count| *count += 1));
        // From here on, a count is how many of its grade have room.
        let mut room = self.columns.len().saturating_sub(1) as u32;
        for count in &mut counts {
            *count = room.min(*count);
            room -= *count;
        }
        let (mut picked, mut stops) = (0usize, 0);
        self.columns.put(0usize, *Column::EMPTY.0);
        for column in archive::columns(archive) {
            let (grade, length) = (grade(self, column), column.stops().count());
            if counts.at(grade) > 0 && stops + length <= self.rows.room() {
                counts.edit(grade, |count| *count -= 1);
                (picked, stops) = (picked + 1, stops + length);
                self.columns.put(picked, *column.0);
            }
        }
        picked as i32
    }

    /// Raises the dual of what the trips that pay leave unserved, or take too much of, and lowers the others.
    /// A trip is taken wholly from a gain of `smoothing` on, and the fleet keeps a `reserve` of its trips.
    ///
    /// Returns the bound, without fixed costs, at the duals that it found.
    pub fn adjust_duals(
        &mut self,
        instance: &Instance,
        candidates: i32,
        smoothing: usize,
        reserve: usize,
    ) -> i64 {
        let smoothing = thousandths(smoothing);
        let mut bound = -self.take_trips(candidates, smoothing);
        for &station in instance.orders {
            let (dual, velocity) = (self.duals.at(station), self.velocities.at(station));
            let mut motion = Motion { dual, velocity, curvature: self.curvatures.at(station) };
            motion.follow((ONE - self.choices.at(station)).into(), smoothing, TUNING.fastest_dual);
            bound += i64::from(ONE) * i64::from(dual);
            self.duals.put(station, motion.dual.min(self.ceilings.at(station)));
            self.velocities.put(station, motion.velocity);
            self.curvatures.put(station, motion.curvature);
        }
        for class in &mut *self.classes {
            let trips = i64::from(class[CAPACITY]) * i64::from(ONE) * (1000 - reserve as i64) / 1000;
            let time_units = i64::from(class[CAPACITY + TIME]) * i64::from(ONE) / i64::from(TIME_UNIT);
            for (side, room) in [(0, trips), (TIME, time_units)] {
                let [dual, velocity, curvature, taken] =
                    [DUAL, VELOCITY, CURVATURE, TAKEN].map(|it| class.at(it + side));
                let mut motion = Motion { dual, velocity, curvature };
                // A class without trucks keeps the dual at which it would just be of use.
                motion.follow(
                    i64::from(taken) - room.max(i64::from(ONE) / 4),
                    smoothing,
                    TUNING.fastest_dual * 3,
                );
                bound = bound.saturating_sub(room * i64::from(dual));
                class.put(DUAL + side, motion.dual);
                class.put(VELOCITY + side, motion.velocity);
                class.put(CURVATURE + side, motion.curvature);
            }
        }
        bound / i64::from(ONE)
    }

    /// Sums up, in parts of `ONE`, what the trips that pay serve and take. Returns what they gain.
    fn take_trips(&mut self, candidates: i32, smoothing: i32) -> i64 {
        let (per_gain, mut total) = (divide(i64::from(ONE) << 16, smoothing.into()) as i32, 0);
        self.choices.fill(0);
        self.classes.iter_mut().for_each(|class| (class[TAKEN], class[TAKEN + TIME]) = (0, 0));
        for column in self.columns.span(1, candidates as usize).iter().map(Column) {
            let gain = -self.reduced_cost(column);
            if gain <= 0 {
                continue;
            }
            let share = (gain.min(smoothing) * per_gain) >> 16;
            total += i64::from(gain - gain.min(smoothing) / 2) * i64::from(share);
            let time_units = column.time() / TIME_UNIT + 1;
            let weight = if gain < smoothing { column.stops().count() as i32 + time_units } else { 0 };
            for station in column.stops() {
                self.choices.edit(station, |served| *served += share);
                self.curvatures.edit(station, |curvature| *curvature += weight);
            }
            self.classes.edit(column.class(), |class| {
                class[TAKEN] += share;
                class[TAKEN + TIME] = class[TAKEN + TIME].saturating_add(share * column.time() / TIME_UNIT);
                class[CURVATURE] += weight;
                class[CURVATURE + TIME] = class[CURVATURE + TIME].saturating_add(weight * time_units);
            });
        }
        total
    }
}

/// A dual on its way.
struct Motion {
    dual: i32,
    /// Its speed, in parts of `ONE`.
    velocity: i32,
    /// Of the trips that it has lately had taken in part. The more they are, the more a step changes.
    curvature: i32,
}

impl Motion {
    #[inline]
    fn follow(&mut self, lack: i64, smoothing: i32, fastest: usize) {
        let resistance = i64::from(self.curvature) + TUNING.least_curvature as i64;
        let pull = divide(lack * i64::from(smoothing) * TUNING.stride as i64 / 1000, resistance);
        // The candidates were picked for the duals nearby, and say little of those far off.
        let fastest = i64::from(thousandths(fastest) * ONE);
        let pulled =
            |velocity: i64| (velocity * TUNING.momentum as i64 / 1000 + pull).max(-fastest).min(fastest);
        let velocity = pulled(self.velocity.into());
        self.dual = (self.dual + pulled(velocity) as i32 / ONE).clamp(0, HIGHEST);
        self.velocity = if self.dual == 0 { 0 } else { velocity as i32 };
        self.curvature /= 2;
    }
}
