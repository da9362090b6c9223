//! Prices for the stations and for the models' trips and hours, by subgradient ascent on the Lagrangian bound.
//! At good prices the trips of a good plan lose next to nothing, so that most of the archive can be passed over.

use super::archive::{self, DAY, Record};
use super::tables::model::{CAPACITY, DRIFT, FIXED_COST, LEAN, ONE_TRUCK, PRICE, RENT, TAKEN, TIME};
use super::tables::{Model, Tables};
use super::{FINENESS, HIGHEST, thousandths};
use crate::instance::Instance;
use crate::slices::{Access, divide};
use crate::tuning::TUNING;

/// A drift of one station, or one trip, too many or too few.
const ONE: i32 = 1 << 8;
/// Losses are told apart in so many grades, of 2 to `GRADE_BITS`.
const GRADES: usize = 128;
const GRADE_BITS: u32 = 4;

impl Tables<'_> {
    /// What a trip costs beyond the worth of its stations.
    #[inline(always)]
    pub fn loss(&self, record: Record) -> i32 {
        let model = self.model(record.model());
        let hours = i64::from(model[RENT + TIME] + model[PRICE + TIME]) * i64::from(record.time()) / DAY;
        let worth: i32 = record.stops().map(|station| self.prices.at(station)).sum();
        FINENESS * record.cost() + model[RENT] + model[PRICE] + hours as i32 - worth
    }

    fn usable<'a>(&self, archive: &'a [u16]) -> impl Iterator<Item = Record<'a>> {
        archive::records(archive).filter(|record| self.model(record.model())[CAPACITY] > 0)
    }

    /// Each station is worth its share of the trip that serves it for least.
    pub fn guess_prices(&mut self, archive: &[u16]) {
        self.prices.fill(0);
        self.drifts.fill(0);
        let shares = core::mem::take(&mut self.pushes);
        shares.fill(HIGHEST);
        for record in self.usable(archive) {
            let share = self.loss(record).checked_div(record.stops().count() as i32).unwrap_or(0);
            record.stops().for_each(|station| shares.edit(station, |least| *least = share.min(*least)));
        }
        self.prices.iter_mut().zip(&*shares).for_each(|(price, &share)| *price = share % HIGHEST);
        self.pushes = shares;
    }

    /// Takes as many candidates as there is room for, and returns how many.
    pub fn pick_candidates(&mut self, archive: &[u16]) -> i32 {
        let grade = |tables: &Self, record: Record| {
            // A trip of one stop makes any partition whole.
            let loss = if record.stops().count() == 1 { 0 } else { tables.loss(record) };
            ((loss >> GRADE_BITS).max(0) as usize).min(GRADES - 1)
        };
        let mut counts = [0u32; GRADES];
        self.usable(archive).for_each(|record| counts.edit(grade(self, record), |count| *count += 1));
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
            let has_room = counts.at(grade) > 0 && stops + length <= self.calls.room();
            if has_room && self.model(record.model())[CAPACITY] > 0 {
                counts.edit(grade, |count| *count -= 1);
                (picked, stops) = (picked + 1, stops + length);
                self.records.put(picked, *record.0);
            }
        }
        picked as i32
    }

    /// Raises the price of what the trips that pay leave unserved, or take too much of, and lowers the others.
    pub fn adjust_prices(&mut self, instance: &Instance, candidates: i32, step: i32) {
        self.choices.fill(0);
        self.models.iter_mut().for_each(|model| (model[TAKEN], model[TAKEN + TIME]) = (0, 0));
        for fields in self.records.span(1, candidates as usize) {
            let record = Record(fields);
            if self.loss(record) < 0 {
                record.stops().for_each(|station| self.choices.edit(station, |calls| *calls += 1));
                self.models.edit(record.model(), |model| {
                    model[TAKEN] += 1;
                    model[TAKEN + TIME] = model[TAKEN + TIME].saturating_add(record.time());
                });
            }
        }
        let follow = |price: &mut i32, drift: &mut i32, lack: i32, (least, most): (i32, i32)| {
            *drift += (lack.clamp(-30 * ONE, 30 * ONE) - *drift) * TUNING.price_agility as i32 / 1000;
            *price = (*price + step * (*drift).max(least).min(most) / ONE).clamp(0, HIGHEST);
        };
        for &station in instance.stations {
            let (lack, mut drift) = ((1 - self.choices.at(station).min(30)) * ONE, self.drifts.at(station));
            self.prices.edit(station, |price| follow(price, &mut drift, lack, (-3 * ONE, ONE)));
            self.drifts.put(station, drift);
        }
        for model in &mut *self.models {
            let trips = (model[TAKEN] - model[CAPACITY]).clamp(-30, 30) * ONE / 2;
            let time = (model[TAKEN + TIME] - model[CAPACITY + TIME]) / (DAY as i32 / ONE / 4);
            for (side, lack) in [(0, trips), (TIME, time)] {
                let mut drift = model.at(DRIFT + side);
                model.edit(PRICE + side, |price| follow(price, &mut drift, lack, (-15 * ONE, 15 * ONE)));
                model.put(DRIFT + side, drift);
            }
            let [by_trips, by_hours] = trucks_for(model, [model[TAKEN], model[TAKEN + TIME]]);
            let lean = divide(
                i64::from(step) * (by_hours - by_trips) * TUNING.lean_step as i64 / 1000,
                by_hours + by_trips,
            );
            lay_rent(model, model[LEAN] + lean as i32);
        }
    }
}

/// It halves in equal parts of the ascent.
pub(super) fn step(turn: usize) -> i32 {
    let sixteenths = (16 * TUNING.price_halvings * turn).checked_div(TUNING.price_turns).unwrap_or(0) as i32;
    ((thousandths(TUNING.first_price_step) * (32 - sixteenths % 16) / 32) >> (sixteenths / 16).min(20)).max(1)
}

/// The thousandths of a truck that so many trips take, and so much time.
pub(super) fn trucks_for(model: &Model, used: [i32; 2]) -> [i64; 2] {
    [0, TIME].map(|side| divide(1000 * i64::from(used.at(side)), model.at(ONE_TRUCK + side).into()))
}

/// The fixed cost leans toward whichever of trips and hours runs out first.
pub(super) fn lay_rent(model: &mut Model, lean: i32) {
    model[LEAN] = lean.clamp(0, 1000);
    let on_hours = i64::from(model[FIXED_COST]) * i64::from(model[LEAN]) / 1000;
    model[RENT] = divide(i64::from(model[FIXED_COST]) - on_hours, model[ONE_TRUCK].into()) as i32;
    model[RENT + TIME] = divide(on_hours * DAY, model[ONE_TRUCK + TIME].into()) as i32;
}
