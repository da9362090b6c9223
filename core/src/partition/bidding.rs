//! From prices to a partition, by the in-the-middle method of Wedelin (1995).
//!
//! Each station in turn sets its price midway between its two best candidates, and pushes the better one
//! down and all others up. So does each model, at the last trip that it has room for. The pushes grow until
//! all agree. A round does this for some neighbouring trips of the best partition, and keeps the rest.

use super::archive::DAY;
use super::pricing::SPELL;
use super::tables::Tables;
use super::tables::model::{CAPACITY, CUT, KEPT, MARGIN, PRICE, PUSH, RISE, TAKEN, TIME, TOLL};
use super::{HIGHEST, thousandths};
use crate::instance::Instance;
use crate::random::Random;
use crate::slices::Access;
use crate::tuning::TUNING;

/// In `Tables::choices`, of a station that keeps its trip.
const SETTLED: i32 = -1;

#[derive(Debug, Clone, Copy)]
pub(super) struct Round {
    loose: usize,
    bidders: usize,
    sweep: usize,
    sweeps: usize,
    /// Of one sweep.
    pub work: u32,
}

impl Tables<'_> {
    /// Lists each station's candidates, and starts with no station served.
    pub fn list_calls(&mut self, instance: &Instance, candidates: i32) {
        self.best.fill(0);
        self.choices.fill(0);
        for fields in self.records.span(1, candidates as usize) {
            super::Record(fields).stops().for_each(|station| self.choices.edit(station, |calls| *calls += 1));
        }
        let mut start = 0;
        for &station in instance.stations {
            self.calls.begin(station, start);
            start += self.choices.at(station);
        }
        for (candidate, fields) in (1..).zip(self.records.span(1, candidates as usize)) {
            super::Record(fields).stops().for_each(|station| self.calls.push(station, candidate));
        }
    }

    /// The first round is for all the stations.
    pub fn begin_round(&mut self, instance: &Instance, is_first: bool, random: &mut Random) -> Round {
        let loose = self.loosen_stations(instance, is_first, random);
        self.models.iter_mut().for_each(|it| (it[KEPT], it[KEPT + TIME], it[TOLL]) = (0, 0, it[PRICE]));
        for &station in instance.stations {
            if self.choices.at(station) == SETTLED {
                self.book(KEPT, station, self.best.at(station));
            }
        }
        let (mut start, mut bidders) = (0, 0);
        for &station in self.loose.span(0, loose) {
            self.loose_calls.begin(station, start);
            self.vacancy_losses.put(station, thousandths(TUNING.vacancy_loss));
            self.pushes.put(station, 0);
            for &candidate in self.calls.of(station) {
                let record = self.record(candidate);
                let (model, first) = (self.model(record.model()), record.first());
                if model[KEPT] >= model[CAPACITY] || record.stops().any(|it| self.choices.at(it) == SETTLED) {
                    continue;
                }
                if first == station {
                    let noise = random.below(thousandths(TUNING.bid_noise) as usize) as i32;
                    self.losses.put(candidate as usize, self.loss(record) + noise);
                    self.fleet_pushes.put(candidate as usize, 0);
                    self.bidders.put(bidders, candidate);
                    bidders += 1;
                }
                self.loose_calls.push(station, candidate);
                start += 1;
            }
        }
        let sweeps = if is_first { TUNING.first_sweeps } else { TUNING.sweeps };
        Round { loose, bidders, sweep: 0, sweeps, work: start as u32 + (bidders + 8 * loose) as u32 }
    }

    /// Takes trips that candidates lead to from one another, and those stations that have none.
    fn loosen_stations(&mut self, instance: &Instance, takes_all: bool, random: &mut Random) -> usize {
        self.choices.fill(SETTLED);
        let (stations, mut count) = (instance.stations, 0);
        let wanted = (TUNING.round_stations / 2 + random.below(TUNING.round_stations)).min(stations.len());
        for station in random.sample(stations, usize::MAX) {
            if self.best.at(station) == 0 && (takes_all || count < wanted / 4) {
                self.loosen(station, &mut count);
            }
        }
        for _ in 0..8 * wanted {
            if count >= wanted {
                break;
            }
            let calls = if count == 0 { &[] } else { self.calls.of(random.pick(self.loose.span(0, count))) };
            match calls.get(random.below(calls.len())).filter(|_| !random.chance(TUNING.far_trip_chance)) {
                Some(&candidate) => {
                    let fields = *self.record(candidate).0;
                    super::Record(&fields).stops().for_each(|station| self.loosen(station, &mut count));
                }
                None => self.loosen(random.pick(stations), &mut count),
            }
        }
        count
    }

    fn loosen(&mut self, station: u16, count: &mut usize) {
        let fields = *self.record(self.best.at(station)).0;
        for station in super::Record(&fields).stops().chain([station]) {
            if self.choices.at(station) == SETTLED {
                self.choices.put(station, 0);
                self.loose.put(*count, station);
                *count += 1;
            }
        }
    }

    /// Adds a station's trip to a pair of its model's sums, if the station is its first.
    #[inline]
    fn book(&mut self, sums: usize, station: u16, candidate: i32) {
        let record = self.record(candidate);
        if record.first() == station {
            let time = record.time();
            self.models.edit(record.model(), |model| {
                model.edit(sums, |trips| *trips += 1);
                model.edit(sums + TIME, |sum| *sum = sum.saturating_add(time));
            });
        }
    }

    /// True once the round is over.
    pub fn sweep(&mut self, round: &mut Round, random: &mut Random) -> bool {
        let (first, last) = (TUNING.first_push, TUNING.last_push);
        let firmness = (first + ((last - first) * round.sweep).checked_div(round.sweeps).unwrap_or(0)) as i32;
        let least_gap = thousandths(TUNING.least_gap);
        let push = move |gap: i32| (gap + least_gap) * firmness / 1000;
        random.shuffle(self.loose.span_mut(0, round.loose));
        for index in 0..round.loose {
            self.choose(self.loose.at(index), push);
        }
        self.ration(round, push);
        round.sweep += 1;
        let is_agreed = |&station: &u16| self.is_agreed(station);
        round.sweep >= round.sweeps
            || (self.loose.span(0, round.loose).iter().all(is_agreed)
                && self.models.iter().all(|model| model[KEPT] + model[TAKEN] <= model[CAPACITY]))
    }

    #[inline]
    fn choose(&mut self, station: u16, push: impl Fn(i32) -> i32) {
        let (calls, earlier) = (self.loose_calls.of(station), self.pushes.at(station));
        // Only the differences between the losses matter, so of the last push just the winner's lead is undone.
        self.losses.edit(self.choices.at(station) as usize, |loss| *loss += 2 * earlier);
        let (mut least, mut second, mut choice) = (self.vacancy_losses.at(station) + earlier, i32::MAX, 0);
        for &candidate in calls {
            let loss = self.losses.at(candidate as usize);
            choice = core::hint::select_unpredictable(loss < least, candidate, choice);
            (least, second) = (least.min(loss), second.min(least.max(loss)));
        }
        let gap = second.saturating_sub(least).min(thousandths(2000));
        let (middle, push) = ((least + gap / 2).clamp(-HIGHEST, HIGHEST), push(gap));
        calls
            .iter()
            .for_each(|&candidate| self.losses.edit(candidate as usize, |loss| *loss += push - middle));
        self.losses.edit(choice as usize, |loss| *loss -= 2 * push);
        self.losses.put(0usize, 0);
        self.vacancy_losses.edit(station, |loss| *loss += earlier - middle);
        self.pushes.put(station, push);
        self.choices.put(station, choice);
    }

    /// Lets each model choose as many of its candidates as it has trips for.
    fn ration(&mut self, round: &Round, push: impl Fn(i32) -> i32) {
        let (bidders, far) = (self.bidders.span(0, round.bidders), thousandths(TUNING.farthest_margin));
        for model in &mut *self.models {
            model[TAKEN] = 0;
            model[MARGIN..].copy_from_slice(&[-far, -far, far, far]);
        }
        for &candidate in bidders {
            let loss = self.losses.at(candidate as usize) - self.fleet_pushes.at(candidate as usize);
            self.losses.put(candidate as usize, loss);
            self.models.edit(self.record(candidate).model(), |model| {
                let [.., lower, low, high, higher] = model;
                if loss < 0 {
                    (*low, *lower) = (loss.max(*low), loss.min(*low).max(*lower));
                    model[TAKEN] += 1;
                } else if loss < *higher {
                    (*high, *higher) = (loss.min(*high), loss.max(*high));
                }
            });
        }
        for model in &mut *self.models {
            let last = MARGIN + (1 + model[CAPACITY] - model[KEPT] - model[TAKEN]).clamp(0, 2) as usize;
            let (inside, outside) = (model.at(last), model.at(last + 1));
            let has_room = model[CAPACITY] - model[KEPT] > model[TAKEN] + 1 || outside >= model[TOLL];
            model[RISE] = (-(inside + outside) / 2).max(-model[TOLL]).min(HIGHEST - model[TOLL]);
            model[TOLL] += model[RISE];
            model[PUSH] = if has_room { 0 } else { push(outside - inside) * TUNING.fleet_push as i32 / 1000 };
            model[CUT] = inside;
        }
        for &candidate in bidders {
            let (model, loss) =
                (self.model(self.record(candidate).model()), self.losses.at(candidate as usize));
            let push = if loss <= model[CUT] { -model[PUSH] } else { model[PUSH] };
            self.losses.put(candidate as usize, loss + push + model[RISE]);
            self.fleet_pushes.put(candidate as usize, push);
        }
    }

    fn is_agreed(&self, station: u16) -> bool {
        let choice = self.choices.at(station);
        self.record(choice).stops().all(|other| self.choices.at(other) == choice)
    }

    /// Keeps the trips that their stations agree on, if they are no worse than the best.
    pub fn end_round(&mut self, round: &Round) {
        let before = self.cost_of_loose(round, |tables, station| tables.best.at(station));
        let agreed =
            |tables: &Self, station| tables.choices.at(station) * i32::from(tables.is_agreed(station));
        if self.cost_of_loose(round, agreed) <= before {
            for &station in self.loose.span(0, round.loose) {
                self.best.put(station, agreed(self, station));
            }
        }
        for model in &mut *self.models {
            let surplus = model[KEPT + TIME].saturating_add(model[TAKEN + TIME]) - model[CAPACITY + TIME];
            let change = surplus.signum() * thousandths(TUNING.hours_price_step) * SPELL / DAY as i32;
            model[PRICE + TIME] = (model[PRICE + TIME] + change).clamp(0, HIGHEST);
        }
    }

    fn cost_of_loose(&mut self, round: &Round, candidate: impl Fn(&Self, u16) -> i32) -> i64 {
        self.models.iter_mut().for_each(|model| (model[TAKEN], model[TAKEN + TIME]) = (0, 0));
        let (mut cost, left_out) = (0, thousandths(TUNING.left_out_loss));
        for index in 0..round.loose {
            let station = self.loose.at(index);
            let candidate = candidate(self, station);
            let record = self.record(candidate);
            cost += i64::from(match record.first() == station {
                true => super::FINENESS * record.cost(),
                false if candidate == 0 => self.prices.at(station) + left_out,
                false => 0,
            });
            self.book(TAKEN, station, candidate);
        }
        for model in &*self.models {
            let over = |side| {
                (i64::from(model.at(KEPT + side)) + i64::from(model.at(TAKEN + side))
                    - i64::from(model.at(CAPACITY + side)))
                .max(0)
            };
            cost += over(0) * i64::from(model[PRICE] + 2 * left_out);
            cost += over(TIME) * i64::from(thousandths(TUNING.overtime_loss)) / DAY;
        }
        cost
    }
}
