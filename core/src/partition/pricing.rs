//! Prices for the stations and for the models' trips and hours, by ascent on the Lagrangian bound.
//! At good prices the trips of a good plan lose next to nothing, so that most of the archive can be passed over.
//!
//! A trip is taken in proportion to its gain, and wholly only from some gain on. That smooths the bound, so the
//! ascent can gather speed, by Nesterov's momentum. It needs to: in a full fleet all prices must rise far, and together.

use super::archive::{self, DAY, Record};
use super::tables::Tables;
use super::tables::model::{CAPACITY, DRIFT, PRICE, STIFFNESS, TAKEN, TIME};
use super::{FINENESS, HIGHEST, thousandths};
use crate::instance::Instance;
use crate::slices::{Access, divide};
use crate::tuning::TUNING;

/// A trip that is taken wholly.
const ONE: i32 = 1 << 8;
/// The time that has a price. It weighs about as much as a stop.
pub(super) const SPELL: i32 = DAY as i32 / 4;
/// Losses are told apart in so many grades, of 2 to `GRADE_BITS`.
const GRADES: usize = 128;
const GRADE_BITS: u32 = 4;

/// From a guess to prices that have settled, and the candidates that go with them.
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
            tables.guess_prices(trips);
        }
        // Ever less often, as the prices settle.
        if turn == TUNING.price_turns || (turn % 8 == 0 && (turn / 8 + 1).is_power_of_two()) {
            work += self.renew_candidates(tables, trips);
        }
        if turn < TUNING.price_turns {
            tables.adjust_prices(instance, self.candidates, TUNING.partition_softness, 0);
        }
        self.turn += 1;
        work + 2 * self.candidates as u32
    }

    /// Returns the work.
    pub fn renew_candidates(&mut self, tables: &mut Tables, trips: &[u16]) -> u32 {
        self.candidates = tables.pick_candidates(trips);
        tables.halt_prices();
        trips.len() as u32 / 2
    }

    pub fn is_over(self) -> bool {
        self.turn > TUNING.price_turns
    }
}

impl Tables<'_> {
    /// What a trip costs beyond the worth of its stations.
    #[inline(always)]
    pub fn loss(&self, record: Record) -> i32 {
        let model = self.model(record.model());
        let hours = i64::from(model[PRICE + TIME]) * i64::from(record.time()) / i64::from(SPELL);
        let worth: i32 = record.stops().map(|station| self.prices.at(station)).sum();
        FINENESS * record.cost() + model[PRICE] + hours as i32 - worth
    }

    /// Each station is worth its share of the trip that serves it for least. One that no trip serves is worth nothing,
    /// or the bound would rise for ever.
    fn guess_prices(&mut self, archive: &[u16]) {
        self.prices.fill(0);
        self.stiffnesses.fill(0);
        let shares = core::mem::take(&mut self.ceilings);
        shares.fill(i32::MAX);
        for record in archive::records(archive).filter(|it| self.model(it.model())[PRICE] < HIGHEST) {
            let share = self.loss(record).checked_div(record.stops().count() as i32).unwrap_or(0);
            record.stops().for_each(|station| shares.edit(station, |least| *least = share.min(*least)));
        }
        for (price, share) in self.prices.iter_mut().zip(&mut *shares) {
            (*price, *share) = if *share < i32::MAX { (HIGHEST.min(*share), HIGHEST) } else { (0, 0) };
        }
        self.ceilings = shares;
    }

    pub fn halt_prices(&mut self) {
        self.drifts.fill(0);
        self.models.iter_mut().for_each(|model| (model[DRIFT], model[DRIFT + TIME]) = (0, 0));
    }

    /// Takes as many candidates as there is room for, and returns how many.
    fn pick_candidates(&mut self, archive: &[u16]) -> i32 {
        let grade = |tables: &Self, record: Record| {
            // A trip of one stop makes any partition whole.
            let loss = if record.stops().count() == 1 { 0 } else { tables.loss(record) };
            ((loss >> GRADE_BITS).max(0) as usize).min(GRADES - 1)
        };
        let mut counts = [0u32; GRADES];
        archive::records(archive).for_each(|record| counts.edit(grade(self, record), |count| *count += 1));
        // From here on, a count is how many of its grade have room.
        let mut room = self.records.len().saturating_sub(1) as u32;
        for count in &mut counts {
            *count = room.min(*count);
            room -= *count;
        }
        let (mut picked, mut stops) = (0usize, 0);
        self.records.put(0usize, *Record::EMPTY.0);
        for record in archive::records(archive) {
            let (grade, length) = (grade(self, record), record.stops().count());
            if counts.at(grade) > 0 && stops + length <= self.calls.room() {
                counts.edit(grade, |count| *count -= 1);
                (picked, stops) = (picked + 1, stops + length);
                self.records.put(picked, *record.0);
            }
        }
        picked as i32
    }

    /// Raises the price of what the trips that pay leave unserved, or take too much of, and lowers the others.
    /// A trip is taken wholly from a gain of `softness` on, and the fleet keeps a `reserve` of its trips.
    ///
    /// Returns the bound, without fixed costs, at the prices that it found.
    pub fn adjust_prices(
        &mut self,
        instance: &Instance,
        candidates: i32,
        softness: usize,
        reserve: usize,
    ) -> i64 {
        let softness = thousandths(softness);
        let mut bound = -self.take_trips(candidates, softness);
        for &station in instance.stations {
            let (price, drift) = (self.prices.at(station), self.drifts.at(station));
            let mut motion = Motion { price, drift, stiffness: self.stiffnesses.at(station) };
            motion.follow((ONE - self.choices.at(station)).into(), softness, TUNING.fastest_station_price);
            bound += i64::from(ONE) * i64::from(price);
            self.prices.put(station, motion.price.min(self.ceilings.at(station)));
            self.drifts.put(station, motion.drift);
            self.stiffnesses.put(station, motion.stiffness);
        }
        for model in &mut *self.models {
            let trips = i64::from(model[CAPACITY]) * i64::from(ONE) * (1000 - reserve as i64) / 1000;
            let spells = i64::from(model[CAPACITY + TIME]) * i64::from(ONE) / i64::from(SPELL);
            for (side, room) in [(0, trips), (TIME, spells)] {
                let [price, drift, stiffness, taken] =
                    [PRICE, DRIFT, STIFFNESS, TAKEN].map(|it| model.at(it + side));
                let mut motion = Motion { price, drift, stiffness };
                // A model without trucks keeps the price at which it would just be of use.
                motion.follow(
                    i64::from(taken) - room.max(i64::from(ONE) / 4),
                    softness,
                    TUNING.fastest_model_price,
                );
                bound = bound.saturating_sub(room * i64::from(price));
                model.put(PRICE + side, motion.price);
                model.put(DRIFT + side, motion.drift);
                model.put(STIFFNESS + side, motion.stiffness);
            }
        }
        bound / i64::from(ONE)
    }

    /// Sums up, in parts of `ONE`, what the trips that pay serve and take. Returns what they gain.
    fn take_trips(&mut self, candidates: i32, softness: i32) -> i64 {
        let (per_gain, mut total) = (divide(i64::from(ONE) << 16, softness.into()) as i32, 0);
        self.choices.fill(0);
        self.models.iter_mut().for_each(|model| (model[TAKEN], model[TAKEN + TIME]) = (0, 0));
        for record in self.records.span(1, candidates as usize).iter().map(Record) {
            let gain = -self.loss(record);
            if gain <= 0 {
                continue;
            }
            let share = (gain.min(softness) * per_gain) >> 16;
            total += i64::from(gain - gain.min(softness) / 2) * i64::from(share);
            let spells = record.time() / SPELL + 1;
            let weight = if gain < softness { record.stops().count() as i32 + spells } else { 0 };
            for station in record.stops() {
                self.choices.edit(station, |served| *served += share);
                self.stiffnesses.edit(station, |stiffness| *stiffness += weight);
            }
            self.models.edit(record.model(), |model| {
                model[TAKEN] += share;
                model[TAKEN + TIME] = model[TAKEN + TIME].saturating_add(share * record.time() / SPELL);
                model[STIFFNESS] += weight;
                model[STIFFNESS + TIME] = model[STIFFNESS + TIME].saturating_add(weight * spells);
            });
        }
        total
    }
}

/// A price on its way.
struct Motion {
    price: i32,
    /// Its speed, in parts of `ONE`.
    drift: i32,
    /// Of the trips that it has lately had taken in part. The more they are, the more a step changes.
    stiffness: i32,
}

impl Motion {
    #[inline]
    fn follow(&mut self, lack: i64, softness: i32, fastest: usize) {
        let resistance = i64::from(self.stiffness) + TUNING.least_stiffness as i64;
        let pull = divide(lack * i64::from(softness) * TUNING.price_stride as i64 / 1000, resistance);
        // The candidates were picked for the prices nearby, and say little of those far off.
        let fastest = i64::from(thousandths(fastest) * ONE);
        let pulled =
            |drift: i64| (drift * TUNING.price_momentum as i64 / 1000 + pull).max(-fastest).min(fastest);
        let drift = pulled(self.drift.into());
        self.price = (self.price + pulled(drift) as i32 / ONE).clamp(0, HIGHEST);
        self.drift = if self.price == 0 { 0 } else { drift as i32 };
        self.stiffness /= 2;
    }
}
