//! From duals to a partition, by the in-the-middle method of Wedelin (1995).
//!
//! Each station in turn sets its dual midway between its two best candidates, and pushes the better one
//! down and all others up. So does each class, at the last trip that it has room for. The pushes grow until
//! all agree. A round does this for some neighbouring trips of the best partition, and keeps the rest.

use super::archive::DAY;
use super::duals::TIME_UNIT;
use super::tables::Tables;
use super::tables::class::{CAPACITY, CUT, DUAL, KEPT, MARGIN, PUSH, RISE, TAKEN, TIME, TRIP_DUAL};
use super::{HIGHEST, thousandths};
use crate::search::instance::Instance;
use crate::search::tuning::TUNING;
use crate::support::random::Random;
use crate::support::slices::Access;

/// In `Tables::choices`, of a station that keeps its trip.
const SETTLED: i32 = -1;

#[derive(Debug, Clone, Copy)]
pub(super) struct Round {
    free: usize,
    free_columns: usize,
    sweep: usize,
    sweeps: usize,
    /// Of one sweep.
    pub work: u32,
}

impl Tables<'_> {
    /// Lists each station's candidates, and starts with no station served.
    pub fn list_rows(&mut self, instance: &Instance, candidates: i32) {
        self.best.fill(0);
        self.choices.fill(0);
        for fields in self.columns.span(1, candidates as usize) {
            super::Column(fields).stops().for_each(|station| self.choices.edit(station, |rows| *rows += 1));
        }
        let mut start = 0;
        for &station in instance.orders {
            self.rows.begin(station, start);
            start += self.choices.at(station);
        }
        for (candidate, fields) in (1..).zip(self.columns.span(1, candidates as usize)) {
            super::Column(fields).stops().for_each(|station| self.rows.push(station, candidate));
        }
    }

    /// The first round is for all the stations.
    pub fn begin_round(&mut self, instance: &Instance, is_first: bool, random: &mut Random) -> Round {
        let free = self.free_stations(instance, is_first, random);
        self.classes.iter_mut().for_each(|it| (it[KEPT], it[KEPT + TIME], it[TRIP_DUAL]) = (0, 0, it[DUAL]));
        for &station in instance.orders {
            if self.choices.at(station) == SETTLED {
                self.book(KEPT, station, self.best.at(station));
            }
        }
        let (mut start, mut free_columns) = (0, 0);
        for &station in self.free.span(0, free) {
            self.free_rows.begin(station, start);
            self.slack_costs.put(station, self.cost_of_leaving(instance, station) - self.duals.at(station));
            self.pushes.put(station, 0);
            for &candidate in self.rows.of(station) {
                let column = self.column(candidate);
                let (class, first) = (self.class(column.class()), column.first());
                if class[KEPT] >= class[CAPACITY] || column.stops().any(|it| self.choices.at(it) == SETTLED) {
                    continue;
                }
                if first == station {
                    let noise = random.below(thousandths(TUNING.least_gap / 2) as usize) as i32;
                    self.reduced_costs.put(candidate as usize, self.reduced_cost(column) + noise);
                    self.fleet_pushes.put(candidate as usize, 0);
                    self.free_columns.put(free_columns, candidate);
                    free_columns += 1;
                }
                self.free_rows.push(station, candidate);
                start += 1;
            }
        }
        let sweeps = if is_first { TUNING.sweeps * 2 } else { TUNING.sweeps };
        Round { free, free_columns, sweep: 0, sweeps, work: start as u32 + (free_columns + 8 * free) as u32 }
    }

    /// Takes trips that candidates lead to from one another, and those stations that have none.
    fn free_stations(&mut self, instance: &Instance, takes_all: bool, random: &mut Random) -> usize {
        self.choices.fill(SETTLED);
        let (stations, mut count) = (instance.orders, 0);
        let wanted = (TUNING.round_stations / 2 + random.below(TUNING.round_stations)).min(stations.len());
        for station in random.sample(stations, usize::MAX) {
            if self.best.at(station) == 0 && (takes_all || count < wanted / 4) {
                self.set_free(station, &mut count);
            }
        }
        for _ in 0..8 * wanted {
            if count >= wanted {
                break;
            }
            let rows = if count == 0 { &[] } else { self.rows.of(random.pick(self.free.span(0, count))) };
            match rows.get(random.below(rows.len())).filter(|_| !random.chance(TUNING.far_trip_chance)) {
                Some(&candidate) => {
                    let fields = *self.column(candidate).0;
                    super::Column(&fields).stops().for_each(|station| self.set_free(station, &mut count));
                }
                None => self.set_free(random.pick(stations), &mut count),
            }
        }
        count
    }

    fn set_free(&mut self, station: u16, count: &mut usize) {
        let fields = *self.column(self.best.at(station)).0;
        for station in super::Column(&fields).stops().chain([station]) {
            if self.choices.at(station) == SETTLED {
                self.choices.put(station, 0);
                self.free.put(*count, station);
                *count += 1;
            }
        }
    }

    /// Adds a station's trip to a pair of its class's sums, if the station is its first.
    #[inline]
    fn book(&mut self, sums: usize, station: u16, candidate: i32) {
        let column = self.column(candidate);
        if column.first() == station {
            let time = column.time();
            self.classes.edit(column.class(), |class| {
                class.edit(sums, |trips| *trips += 1);
                class.edit(sums + TIME, |sum| *sum = sum.saturating_add(time));
            });
        }
    }

    /// True once the round is over.
    pub fn sweep(&mut self, round: &mut Round, random: &mut Random) -> bool {
        let (first, last) = (TUNING.first_push, TUNING.last_push);
        let firmness = (first + ((last - first) * round.sweep).checked_div(round.sweeps).unwrap_or(0)) as i32;
        let least_gap = thousandths(TUNING.least_gap);
        let push = move |gap: i32| (gap + least_gap) * firmness / 1000;
        random.shuffle(self.free.span_mut(0, round.free));
        for index in 0..round.free {
            self.choose(self.free.at(index), push);
        }
        self.ration(round, push);
        round.sweep += 1;
        let is_agreed = |&station: &u16| self.is_agreed(station);
        round.sweep >= round.sweeps
            || (self.free.span(0, round.free).iter().all(is_agreed)
                && self.classes.iter().all(|class| class[KEPT] + class[TAKEN] <= class[CAPACITY]))
    }

    #[inline]
    fn choose(&mut self, station: u16, push: impl Fn(i32) -> i32) {
        let (rows, earlier) = (self.free_rows.of(station), self.pushes.at(station));
        // Only the differences between the reduced costs matter, so of the last push just the winner's lead is undone.
        self.reduced_costs
            .edit(self.choices.at(station) as usize, |reduced_cost| *reduced_cost += 2 * earlier);
        let (mut least, mut second, mut choice) = (self.slack_costs.at(station) + earlier, i32::MAX, 0);
        for &candidate in rows {
            let reduced_cost = self.reduced_costs.at(candidate as usize);
            choice = core::hint::select_unpredictable(reduced_cost < least, candidate, choice);
            (least, second) = (least.min(reduced_cost), second.min(least.max(reduced_cost)));
        }
        let gap = second.saturating_sub(least).min(thousandths(2000));
        let (middle, push) = ((least + gap / 2).clamp(-HIGHEST, HIGHEST), push(gap));
        rows.iter().for_each(|&candidate| {
            self.reduced_costs.edit(candidate as usize, |reduced_cost| *reduced_cost += push - middle)
        });
        self.reduced_costs.edit(choice as usize, |reduced_cost| *reduced_cost -= 2 * push);
        self.reduced_costs.put(0usize, 0);
        self.slack_costs.edit(station, |reduced_cost| *reduced_cost += earlier - middle);
        self.pushes.put(station, push);
        self.choices.put(station, choice);
    }

    /// Lets each class choose as many of its candidates as it has trips for.
    fn ration(&mut self, round: &Round, push: impl Fn(i32) -> i32) {
        let (free_columns, far) =
            (self.free_columns.span(0, round.free_columns), thousandths(TUNING.least_gap * 10));
        for class in &mut *self.classes {
            class[TAKEN] = 0;
            class[MARGIN..].copy_from_slice(&[-far, -far, far, far]);
        }
        for &candidate in free_columns {
            let reduced_cost =
                self.reduced_costs.at(candidate as usize) - self.fleet_pushes.at(candidate as usize);
            self.reduced_costs.put(candidate as usize, reduced_cost);
            self.classes.edit(self.column(candidate).class(), |class| {
                let [.., lower, low, high, higher] = class;
                if reduced_cost < 0 {
                    (*low, *lower) = (reduced_cost.max(*low), reduced_cost.min(*low).max(*lower));
                    class[TAKEN] += 1;
                } else if reduced_cost < *higher {
                    (*high, *higher) = (reduced_cost.min(*high), reduced_cost.max(*high));
                }
            });
        }
        for class in &mut *self.classes {
            let last = MARGIN + (1 + class[CAPACITY] - class[KEPT] - class[TAKEN]).clamp(0, 2) as usize;
            let (inside, outside) = (class.at(last), class.at(last + 1));
            let has_room = class[CAPACITY] - class[KEPT] > class[TAKEN] + 1 || outside >= class[TRIP_DUAL];
            class[RISE] = (-(inside + outside) / 2).max(-class[TRIP_DUAL]).min(HIGHEST - class[TRIP_DUAL]);
            class[TRIP_DUAL] += class[RISE];
            class[PUSH] = if has_room { 0 } else { push(outside - inside) * TUNING.fleet_push as i32 / 1000 };
            class[CUT] = inside;
        }
        for &candidate in free_columns {
            let (class, reduced_cost) =
                (self.class(self.column(candidate).class()), self.reduced_costs.at(candidate as usize));
            let push = if reduced_cost <= class[CUT] { -class[PUSH] } else { class[PUSH] };
            self.reduced_costs.put(candidate as usize, reduced_cost + push + class[RISE]);
            self.fleet_pushes.put(candidate as usize, push);
        }
    }

    fn is_agreed(&self, station: u16) -> bool {
        let choice = self.choices.at(station);
        self.column(choice).stops().all(|other| self.choices.at(other) == choice)
    }

    /// Keeps the trips that their stations agree on, if they are no worse than the best.
    pub fn end_round(&mut self, instance: &Instance, round: &Round) {
        let before = self.cost_of_free(instance, round, |tables, station| tables.best.at(station));
        let agreed =
            |tables: &Self, station| tables.choices.at(station) * i32::from(tables.is_agreed(station));
        if self.cost_of_free(instance, round, agreed) <= before {
            for &station in self.free.span(0, round.free) {
                self.best.put(station, agreed(self, station));
            }
        }
        for class in &mut *self.classes {
            let surplus = class[KEPT + TIME].saturating_add(class[TAKEN + TIME]) - class[CAPACITY + TIME];
            let change = surplus.signum() * thousandths(TUNING.fastest_dual / 3) * TIME_UNIT / DAY as i32;
            class[DUAL + TIME] = (class[DUAL + TIME] + change).clamp(0, HIGHEST);
        }
    }

    fn cost_of_leaving(&self, instance: &Instance, station: u16) -> i32 {
        match instance.is_valued(station) {
            true => super::value(instance, station),
            false => self.duals.at(station) + thousandths(TUNING.left_out_cost),
        }
    }

    fn cost_of_free(
        &mut self,
        instance: &Instance,
        round: &Round,
        candidate: impl Fn(&Self, u16) -> i32,
    ) -> i64 {
        self.classes.iter_mut().for_each(|class| (class[TAKEN], class[TAKEN + TIME]) = (0, 0));
        let (mut cost, left_out) = (0, thousandths(TUNING.left_out_cost));
        for index in 0..round.free {
            let station = self.free.at(index);
            let candidate = candidate(self, station);
            let column = self.column(candidate);
            cost += i64::from(match column.first() == station {
                true => super::FINENESS * column.cost(),
                false if candidate == 0 => self.cost_of_leaving(instance, station),
                false => 0,
            });
            self.book(TAKEN, station, candidate);
        }
        for class in &*self.classes {
            let over = |side| {
                (i64::from(class.at(KEPT + side)) + i64::from(class.at(TAKEN + side))
                    - i64::from(class.at(CAPACITY + side)))
                .max(0)
            };
            cost += over(0) * i64::from(class[DUAL] + 2 * left_out);
            cost += over(TIME) * i64::from(thousandths(TUNING.overtime_cost)) / DAY;
        }
        cost
    }
}
