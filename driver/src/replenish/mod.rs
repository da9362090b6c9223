//! Replenishment: decides from the tanks' levels who gets fuel today, how much, and between which times.
//!
//! `forecast` gives each tank its sales with a margin, and `stock` what follows for its room and its need. The gain lies in
//! choosing stations and quantities together, for full trucks. So `trips` lists trips among neighbouring stations, each
//! filled by `loading` with the litres that are worth most, and `selection` picks the trips of most worth less cost that
//! the `fleet` can drive. `orders` writes those into the problem, beside the ones that customers have `placed`.

mod calls;
mod fleet;
mod forecast;
mod loading;
mod orders;
mod placed;
mod selection;
mod stock;
mod trips;
mod tuning;

pub(crate) use forecast::{Forecast, History, USUAL_HOURS};
pub(crate) use placed::overflow;
pub(crate) use stock::{Calendar, Gauge, Stock};

use crate::error::Result;
use crate::problem::{Need, Problem};
use crate::text::counted;

const DAY: f64 = 1440.0;

/// A station whose tanks have gauges.
pub(crate) struct Site {
    /// Its index among the problem's places.
    pub station: usize,
    /// In the order of the place's `tanks`.
    pub stocks: Vec<Stock>,
    pub calendar: Calendar,
}

/// Adds the day's orders and windows to a valid problem. Returns a line for the summary.
pub(crate) fn choose(problem: &mut Problem, sites: &[Site]) -> Result<String> {
    let (ordering, free): (Vec<_>, Vec<_>) =
        sites.iter().partition(|site| problem.places[site.station].is_due());
    sites.iter().for_each(|site| stock::assess(problem, site));
    ordering.iter().for_each(|site| placed::complete(problem, site));
    let routes = placed::routes(problem)?;
    let mut fleet = fleet::Fleet::new(problem, free.len(), &routes);
    let calls = calls::of(problem, &fleet, &free);
    let trips = trips::list(problem, &mut fleet, &calls, &routes);
    let days = selection::select(problem, &fleet, &calls, &trips);
    let choice = orders::Choice { sites: &free, fleet: &fleet, calls: &calls, trips: &trips, days: &days };
    choice.write(problem);
    let chosen = || free.iter().map(|site| &problem.places[site.station]).filter(|place| place.is_due());
    let needed = chosen().filter(|place| place.tanks.iter().any(|tank| tank.need == Need::MustGo)).count();
    Ok(format!("chosen: {}, of which {needed} must go today", counted(chosen().count(), "station")))
}
