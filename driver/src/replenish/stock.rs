//! What a tank holds at any time of the days ahead: as expected, at the least and at the most.

use super::forecast::{Forecast, History, overlaps};
use super::tuning::TUNING;
use super::{DAY, Site};
use crate::problem::{Need, Problem, Span, Tank, limits};

/// The days of sales that a problem holds for a tank, unless it has to last longer.
const DAYS_SHOWN: f64 = 3.0;
const FARTHEST: f64 = 60.0 * (limits::FORECAST_HOURS - 24) as f64;

/// A tank's row.
#[derive(Debug, Clone)]
pub(crate) struct Gauge {
    pub name: Option<String>,
    pub product: usize,
    pub capacity: f64,
    pub safe_fill: f64,
    pub dead_stock: f64,
    pub level: f64,
    /// When it was read, which is a whole day if the row has only a date.
    pub read: Span,
}

pub(crate) struct Stock {
    pub gauge: Gauge,
    pub forecast: Forecast,
    /// The reading's minute, or midnight for one of an earlier day.
    pub at: f64,
    /// The sales until then since the earliest and the latest time of the reading: those on record, and those expected.
    since: [[f64; 2]; 2],
}

/// The days on which a station can be served, as bits from the day that is planned on.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Calendar(pub u32);

impl Calendar {
    /// After today. With none in sight, the last day that is known stands in.
    pub fn days(self) -> impl Iterator<Item = f64> {
        (1..28).filter(move |day| self.0 >> day & 1 == 1).chain([28]).map(f64::from)
    }
}

impl Stock {
    pub fn new(gauge: Gauge, forecast: Forecast, history: &History) -> Self {
        let at = gauge.read.end.max(0.0);
        let since = [gauge.read.start, gauge.read.end].map(|from| {
            overlaps(from, at).fold([0.0; 2], |[known, expected], (hour, share)| match history.at(hour) {
                Some(litres) => [known + share * litres, expected],
                None => [known, expected + share * forecast.in_hour(hour)],
            })
        });
        Self { gauge, forecast, at, since }
    }

    /// The level at a minute if no pump ever stopped, as expected or with sales at the top of their margin.
    pub fn level(&self, minute: f64, with_margin: bool) -> f64 {
        self.level_after(self.forecast.between(self.at, minute), with_margin)
    }

    fn level_after(&self, sales: f64, with_margin: bool) -> f64 {
        let [known, expected] = [self.since[0][0], self.since[0][1] + sales];
        self.gauge.level - known - if with_margin { self.forecast.most(expected) } else { expected }
    }

    /// Below this, nothing can be sold.
    fn bottom(&self) -> f64 {
        self.gauge.dead_stock.min(self.gauge.level)
    }

    /// What surely fits under the safe fill at a minute.
    pub(super) fn room(&self, minute: f64) -> f64 {
        let [known, expected] = self.since[1];
        let sold = known + self.forecast.least(expected + self.forecast.between(self.at, minute));
        (self.gauge.safe_fill - (self.gauge.level - sold).max(self.bottom())).max(0.0)
    }

    /// What it must get to last until a minute.
    pub(super) fn need(&self, minute: f64, with_margin: bool) -> f64 {
        let lost = (self.bottom() - self.level(self.at, with_margin)).max(0.0);
        let short = self.gauge.dead_stock - self.level(minute, with_margin) - lost;
        if self.forecast.daily > 0.0 { short.max(0.0) } else { 0.0 }
    }

    /// The minute at which it is down to its dead stock; infinite if that is more than a month away.
    pub(super) fn runs_dry(&self, with_margin: bool) -> f64 {
        let usable = |sales: f64| self.level_after(sales, with_margin) - self.gauge.dead_stock;
        let (mut now, mut sales) = (self.at, 0.0);
        for (hour, share) in overlaps(self.at, FARTHEST).filter(|_| self.forecast.daily > 0.0) {
            let before = usable(sales);
            sales += share * self.forecast.in_hour(hour);
            if before <= 0.0 || usable(sales) <= 0.0 {
                return now
                    + if before > 0.0 { 60.0 * share * before / (before - usable(sales)) } else { 0.0 };
            }
            now += 60.0 * share;
        }
        f64::INFINITY
    }

    /// The round quantity in which it is ordered.
    pub(super) fn step(&self, problem: &Problem) -> f64 {
        problem.top_up_step.unwrap_or(10_f64.powf((self.gauge.capacity / 20.0).log10().floor()).min(100.0))
    }

    pub(super) fn round_room(&self, problem: &Problem, minute: f64) -> f64 {
        (self.room(minute) / self.step(problem) + 1e-9).floor() * self.step(problem)
    }

    /// As a problem holds it, before [`assess`].
    pub fn tank(&self) -> Tank {
        let Gauge { ref name, product, capacity, safe_fill, dead_stock, .. } = self.gauge;
        let tenths = |litres: f64| (litres * 10.0).round() / 10.0;
        Tank {
            name: name.clone(),
            product,
            capacity,
            safe_fill,
            dead_stock,
            level: tenths(self.level(self.at, false).max(self.bottom())),
            at: self.at,
            sales: Vec::new(),
            margin: (self.forecast.margin * 1000.0).round() / 1000.0,
            runs_dry: Some(self.runs_dry(false).floor()).filter(|it| it.is_finite()),
            must_last: 0.0,
            need: Need::CanWait,
        }
    }
}

/// From the first minute at which a truck could begin to deliver at a station, to the last at which one is on duty.
pub(super) fn reach(problem: &Problem, station: usize) -> Span {
    let place = &problem.places[station];
    let mut reach = Span { start: f64::INFINITY, end: 0.0 };
    for (_, truck) in problem.trucks_for(place) {
        for &depot in truck.loading_depots() {
            let rack = problem.depot_place(depot);
            let there = truck.hours().start + problem.duration(problem.first_place(truck), rack);
            let loaded = there.max(problem.terminal(depot).window_at(there).start)
                + problem.depots[depot].loading_minutes;
            reach.start = reach.start.min(loaded + problem.duration(rack, station));
        }
        let end = truck.hours().end;
        reach.end = reach.end.max(if end.is_finite() { end } else { truck.hours().start + DAY });
    }
    let start = if reach.start.is_finite() { reach.start } else { 0.0 };
    let start = start.max(place.window_at(start).start);
    Span { start, end: reach.end.min(place.hours().end).max(start) }
}

/// Says of each of a station's tanks until when it must last, and whether it does.
pub(super) fn assess(problem: &mut Problem, site: &Site) {
    let next_day = site.calendar.days().next().unwrap_or(1.0);
    let must_last =
        (next_day * DAY + reach(problem, site.station).start.min(DAY) + TUNING.slack_minutes).round();
    for (tank, stock) in problem.places[site.station].tanks.iter_mut().zip(&site.stocks) {
        let hours = ((must_last + DAY / 2.0 - stock.at).max(DAYS_SHOWN * DAY) / 60.0).ceil() as usize;
        let sold = |hour: usize| {
            stock.forecast.between(stock.at + 60.0 * hour as f64, stock.at + 60.0 * (hour + 1) as f64)
        };
        tank.sales = (0..hours).map(|hour| (sold(hour) * 10.0).round() / 10.0).collect();
        tank.must_last = must_last;
        tank.need = if stock.need(must_last, true) > 0.0 { Need::MustGo } else { Need::CanWait };
    }
}

/// The first minute from which `fits` holds, to five minutes, if there is one until `last`.
pub(super) fn first_fit(first: f64, last: f64, fits: impl Fn(f64) -> bool) -> Option<f64> {
    let later = ((first / 5.0).floor() as i64 + 1..)
        .map(|step| 5.0 * step as f64)
        .take_while(|&it| it < last.min(FARTHEST));
    [first].into_iter().chain(later).chain([last.min(FARTHEST)]).find(|&minute| fits(minute))
}

/// Narrows a station's windows to a span, as far as that rules out a time at which a truck could come.
pub(super) fn narrow(problem: &mut Problem, station: usize, span: Span) {
    let (reach, place) = (reach(problem, station), &problem.places[station]);
    let starts = problem.trucks.iter().map(|truck| truck.hours().start).fold(f64::INFINITY, f64::min);
    let start = if span.start > starts { span.start } else { 0.0 };
    let end = if span.end < reach.end { span.end } else { f64::INFINITY };
    let own = if place.windows.is_empty() { &[Span::ALWAYS] } else { &place.windows[..] };
    let within = own.iter().map(|it| Span { start: it.start.max(start), end: it.end.min(end) });
    let mut windows: Vec<_> = within.filter(|it| it.start <= it.end).collect();
    if windows.is_empty() {
        // It closes before the fuel fits.
        windows.push(Span { start: 0.0, end: 0.0 });
    }
    windows.retain(|window| *window != Span::ALWAYS);
    problem.places[station].windows = windows;
}
