//! From a tank's rows to its sales in each hour, without spikes, deliveries and gaps.

use crate::problem::Timed;
use crate::replenish::{History, USUAL_HOURS};

/// The hours of history that count, back from a tank's last row.
const HOURS: i64 = 8 * 7 * 24;
/// A row is a spike if it sells so many times as fast as four rows in five do at the most, and more than this share of the tank.
const SPIKE: (f64, f64) = (4.0, 0.05);
/// A level that rises by less than this share of the capacity has only warmed up or settled.
const NOISE: f64 = 0.01;
/// Readings that are further apart may hide a delivery.
const LONGEST_MINUTES: f64 = 3.0 * 1440.0;
/// An hour that usually sells fewer litres may well have had no customer.
const FEW_LITRES: f64 = 100.0;

/// Litres between two minutes.
struct Period {
    from: f64,
    to: f64,
    litres: f64,
}

pub(super) struct Cleaning {
    /// What a row of sales covers.
    minutes: f64,
    /// Whether the file has rows for hours without sales. If not, a missing row may be such an hour.
    states_zeros: bool,
    /// Later rows are of a future that the plan must not know.
    now: f64,
    pub spikes: usize,
    pub rises: usize,
}

fn quantile(mut values: Vec<f64>, share: f64) -> Option<f64> {
    let index = (share * values.len().checked_sub(1)? as f64) as usize;
    Some(*values.select_nth_unstable_by(index, f64::total_cmp).1)
}

pub(super) fn last_reading(rows: &[Timed], now: f64, capacity: f64) -> Option<Timed> {
    rows.iter().copied().rfind(|&(minute, level)| minute <= now && level > 0.0 && level <= capacity)
}

impl Cleaning {
    pub fn of<'a>(series: impl Iterator<Item = &'a [Timed]> + Clone, now: f64) -> Self {
        let gaps = series.clone().flat_map(|rows| rows.windows(2).map(|pair| pair[1].0 - pair[0].0));
        let gap = quantile(gaps.filter(|&gap| gap > 0.0).collect(), 0.25).unwrap_or(1440.0);
        let states_zeros = series.flatten().any(|row| row.1 == 0.0);
        Self {
            minutes: 60.0 * (gap / 60.0).round().clamp(1.0, HOURS as f64),
            states_zeros,
            now,
            spikes: 0,
            rises: 0,
        }
    }

    /// Rows within one hour are added up, as those of single sales must be. One below zero is a correction.
    pub fn sales(&mut self, rows: &[Timed], capacity: f64) -> History {
        let period = |rows: &[Timed]| {
            let from = (rows[0].0 / 60.0).floor() * 60.0;
            Period { from, to: from + self.minutes, litres: rows.iter().map(|row| row.1).sum() }
        };
        let hours = rows.chunk_by(|one, next| (one.0 / 60.0).floor() == (next.0 / 60.0).floor());
        let mut periods: Vec<_> = hours.map(period).filter(|it| it.to <= self.now).collect();
        let stated: Vec<_> = periods.iter().map(|it| (it.from / 60.0) as i64).collect();
        periods.retain(|it| it.litres >= 0.0);
        let mut history = self.by_hour(periods, capacity);
        if !self.states_zeros && self.minutes == 60.0 {
            fill_quiet_hours(&mut history, &stated);
        }
        history
    }

    /// A probe that fails reads zero, or more than the tank holds.
    pub fn readings(&mut self, rows: &[Timed], capacity: f64) -> History {
        let sound: Vec<_> =
            rows.iter().filter(|row| row.0 <= self.now && row.1 > 0.0 && row.1 <= capacity).collect();
        let pairs =
            sound.windows(2).map(|it| Period { from: it[0].0, to: it[1].0, litres: it[0].1 - it[1].1 });
        let (periods, rises): (Vec<_>, Vec<_>) = pairs
            .filter(|it| it.to > it.from && it.to - it.from <= LONGEST_MINUTES)
            .partition(|it| it.litres >= -NOISE * capacity);
        self.rises += rises.len();
        self.by_hour(periods, capacity)
    }

    /// A period of several hours is spread over them as a forecourt's sales usually are.
    fn by_hour(&mut self, mut periods: Vec<Period>, capacity: f64) -> History {
        let Some(end) = periods.last().map(|it| (it.to / 60.0).ceil() as i64) else {
            return History::default();
        };
        periods.retain(|it| it.from >= 60.0 * (end - HOURS) as f64);
        let rate = |it: &Period| it.litres / (it.to - it.from);
        let fast = quantile(periods.iter().map(rate).filter(|&it| it > 0.0).collect(), 0.8).unwrap_or(0.0);
        self.spikes +=
            periods.extract_if(.., |it| rate(it) > SPIKE.0 * fast && it.litres > SPIKE.1 * capacity).count();
        let first = periods.first().map_or(end, |it| (it.from / 60.0).floor() as i64);
        let mut sums = vec![(0.0, 0.0); (end - first) as usize];
        for period in periods {
            let hours = (period.from / 60.0).floor() as i64..(period.to / 60.0).ceil() as i64;
            let share =
                |hour: i64| (period.to / 60.0).min(hour as f64 + 1.0) - (period.from / 60.0).max(hour as f64);
            let weight = |hour: i64| share(hour) * USUAL_HOURS[hour.rem_euclid(24) as usize];
            let total: f64 = hours.clone().map(weight).sum();
            for hour in hours {
                let (litres, covered) = &mut sums[(hour - first) as usize];
                (*litres, *covered) =
                    (*litres + period.litres * weight(hour) / total, *covered + share(hour));
            }
        }
        History {
            first,
            litres: sums
                .into_iter()
                .map(|(litres, covered)| (covered >= 0.5).then(|| litres / f64::min(covered, 1.0)))
                .collect(),
        }
    }
}

/// Takes an hour without a row for one without sales if it mostly has no row, at that time of day or of the week, or
/// usually sells little. Any other is a gap in the record. `stated` are the hours that have rows, ascending.
fn fill_quiet_hours(history: &mut History, stated: &[i64]) {
    let (first, old) = (history.first, history.clone());
    let alike = |hour: i64, cycle: i64| (first + (hour - first) % cycle..old.end()).step_by(cycle as usize);
    let is_quiet: Vec<bool> = (first..first + 24)
        .map(|hour| {
            let known: Vec<f64> = alike(hour, 24).filter_map(|it| old.at(it)).collect();
            2 * known.len() < alike(hour, 24).count()
                || quantile(known, 0.5).is_some_and(|usual| usual < FEW_LITRES)
        })
        .collect();
    for (hour, litres) in (first..).zip(&mut history.litres).filter(|it| stated.binary_search(&it.0).is_err())
    {
        let is_closed = alike(hour, 168).count() >= 3 && alike(hour, 168).all(|it| old.at(it).is_none());
        // A whole day without a row is a gap, however little the tank sells.
        let near = stated.partition_point(|&it| it < hour);
        let is_short = stated
            .get(near)
            .zip(stated.get(near.wrapping_sub(1)))
            .is_some_and(|(next, last)| next - last <= 24);
        if is_closed || (is_short && is_quiet[((hour - first) % 24) as usize]) {
            *litres = Some(0.0);
        }
    }
}
