//! Writes the chosen trips into the problem, as orders, windows and a draft.

use super::Site;
use super::calls::Call;
use super::fleet::Fleet;
use super::stock::{first_fit, narrow, reach};
use super::trips::{Stop, Trip};
use crate::problem::{DraftDay, Need, OrderLine, Problem, Span};
use crate::text::denoised;

/// A tank that runs dry before its truck can come may get it so much later still, so that a delay does not cost it the day.
pub(super) const GRACE_MINUTES: f64 = 60.0;
/// Stations that run dry within so many minutes of one another have one priority.
const PRIORITY_MINUTES: f64 = 180.0;

pub(super) struct Choice<'a> {
    pub sites: &'a [&'a Site],
    pub fleet: &'a Fleet,
    pub calls: &'a [Call],
    pub trips: &'a [Trip],
    /// The trips of each vehicle.
    pub days: &'a [Vec<usize>],
}

/// All that a station is to get.
#[derive(Clone, Default)]
struct Visits {
    litres: Vec<f64>,
    count: usize,
    /// When the last one begins.
    last: f64,
}

impl Choice<'_> {
    pub fn write(&self, problem: &mut Problem) {
        let visits = self.visits(problem);
        problem.reading.draft = self.draft(problem);
        let dry: Vec<f64> = self
            .sites
            .iter()
            .map(|site| site.stocks.iter().map(|it| it.runs_dry(false)).fold(f64::INFINITY, f64::min))
            .collect();
        let soonest = dry.iter().copied().fold(f64::MAX, f64::min);
        let latest = self
            .sites
            .iter()
            .map(|site| problem.places[site.station].tanks[0].must_last)
            .fold(soonest, f64::max);
        for ((site, visits), dry) in self.sites.iter().zip(visits).zip(dry) {
            let tanks = &problem.places[site.station].tanks;
            let (is_needed, must_last) =
                (tanks.iter().any(|tank| tank.need == Need::MustGo), tanks[0].must_last);
            if visits.count == 0 && !is_needed {
                continue;
            }
            order(problem, site, &visits);
            // Those that run dry first go first, and none goes before an order that a customer has placed.
            let later =
                if is_needed { dry.min(must_last) - soonest } else { latest - soonest + PRIORITY_MINUTES };
            let place = &mut problem.places[site.station];
            (place.priority, place.value) =
                (place.priority - (later.max(0.0) / PRIORITY_MINUTES) as i64, None);
        }
    }

    fn visits(&self, problem: &Problem) -> Vec<Visits> {
        let mut all: Vec<_> = self
            .sites
            .iter()
            .map(|site| Visits { litres: vec![0.0; site.stocks.len()], ..Visits::default() })
            .collect();
        for (vehicle, day) in self.fleet.vehicles.iter().zip(self.days) {
            let (trips, mut times) = (day.iter().map(|&it| &self.trips[it]), Vec::new());
            vehicle.day((problem, self.calls), trips.clone(), |minute| times.push(minute));
            for (stop, minute) in trips.flat_map(|trip| &trip.stops).zip(times) {
                let Some(call) = stop.call.map(|call| &self.calls[call]) else { continue };
                let visits = &mut all[call.site];
                (visits.count, visits.last) = (visits.count + 1, visits.last.max(minute));
                visits.litres.iter_mut().zip(&stop.litres).for_each(|(sum, litres)| *sum += litres);
            }
        }
        all
    }

    fn draft(&self, problem: &Problem) -> Vec<DraftDay> {
        let stop = |stop: &Stop| {
            let tanks = problem.places[stop.station].tanks.iter().zip(&stop.litres).filter(|it| *it.1 > 0.0);
            let chosen = tanks.map(|(tank, &litres)| OrderLine {
                tank: tank.name.clone(),
                ..OrderLine::new(tank.product, litres, litres)
            });
            (stop.station, stop.placed.iter().cloned().chain(chosen).collect())
        };
        let trip =
            |&index: &usize| (self.trips[index].depot, self.trips[index].stops.iter().map(stop).collect());
        let days = self.fleet.vehicles.iter().zip(self.days).filter(|(_, day)| !day.is_empty());
        days.map(|(vehicle, day)| DraftDay { truck: vehicle.kind, trips: day.iter().map(trip).collect() })
            .collect()
    }
}

/// At least what was chosen, and at most what fits when the window opens. A station that found no truck orders its bare
/// need for any time of the day, which the search may yet find room for.
fn order(problem: &mut Problem, site: &Site, visits: &Visits) {
    let (reach, place) = (reach(problem, site.station), &problem.places[site.station]);
    let read = site.stocks.iter().map(|stock| stock.at).fold(0.0, f64::max);
    let bare_need = |index: usize| {
        let (stock, step) = (&site.stocks[index], site.stocks[index].step(problem));
        let need = (stock.need(place.tanks[index].must_last, true) / step).ceil() * step;
        need.min(stock.round_room(problem, reach.start))
    };
    let least: Vec<f64> = if visits.count > 0 {
        visits.litres.clone()
    } else {
        (0..site.stocks.len()).map(bare_need).collect()
    };
    let fits = |minute: f64| {
        site.stocks.iter().zip(&least).all(|(stock, &litres)| litres <= stock.room(minute) + 1e-6)
    };
    let latest = visits.last.max(reach.start).max(read);
    let opens = first_fit(read, latest, fits).unwrap_or(latest);
    let mut lines = Vec::new();
    for (stock, min) in site.stocks.iter().zip(least) {
        let (min, max) = (denoised(min), denoised(stock.round_room(problem, opens)));
        if min > 0.0 || (max >= stock.gauge.capacity / 10.0 && stock.forecast.daily > 0.0) {
            lines.push(OrderLine {
                tank: stock.gauge.name.clone(),
                ..OrderLine::new(stock.gauge.product, min, max.max(min))
            });
        }
    }
    lines.sort_by_key(|line| line.product);
    if lines.iter().all(|line| line.min == 0.0) {
        return;
    }
    let dry = site.stocks.iter().map(|stock| stock.runs_dry(true)).fold(f64::INFINITY, f64::min).floor();
    let closes = match visits.count {
        0 => f64::INFINITY,
        _ if dry >= visits.last.ceil() => dry,
        _ => visits.last.ceil() + GRACE_MINUTES,
    };
    let largest = problem.trucks_for(place).map(|it| it.1.volume()).fold(0.0, f64::max);
    let needs_parts = visits.count > 1 || lines.iter().map(|line| line.min).sum::<f64>() > largest;
    narrow(problem, site.station, Span { start: opens, end: closes });
    let place = &mut problem.places[site.station];
    (place.order, place.split) = (lines, place.split.or(needs_parts.then_some(true)));
}
