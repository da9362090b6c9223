//! Why each tank gets fuel today or does not, for people and for programs.

use chrono::{Datelike, Days, NaiveDate};

use crate::plan::{Outlook, Plan, Verdict};
use crate::problem::{Problem, place_label};
use crate::text::{clock, rounded, tank_label};

/// A tank that has a gauge. Times are minutes after the midnight at which the day begins.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct TankLevel {
    /// Its station's id.
    pub station: String,
    /// Its name, if it has one.
    pub tank: Option<String>,
    /// Its product's id.
    pub product: String,
    /// What it held when it was read, or at midnight if that was on an earlier day.
    pub level: f64,
    /// What it is expected to sell in the 24 hours from then.
    pub forecast: f64,
    /// The share by which those sales may pass that.
    pub margin: f64,
    /// When it would run dry without a delivery, if that is within a month.
    pub runs_dry: Option<f64>,
    /// Why it gets fuel, or does not.
    pub verdict: Verdict,
    /// What the plan brings it.
    pub delivered: f64,
    /// When it runs dry in spite of the plan, if that is before a truck can come on the next day with deliveries.
    pub shortage: Option<f64>,
}

impl TankLevel {
    pub(crate) fn all(problem: &Problem, plan: &Plan) -> Vec<Self> {
        let level = |it: &Outlook| Self {
            station: problem.places[it.station].id.clone(),
            tank: it.tank.name.clone(),
            product: problem.products[it.tank.product].id.clone(),
            level: it.tank.level,
            forecast: rounded(it.day_sales()),
            margin: it.tank.margin,
            runs_dry: it.tank.runs_dry,
            verdict: it.verdict(),
            delivered: rounded(it.delivered()),
            shortage: it.shortage().map(f64::floor),
        };
        plan.outlooks(problem).iter().map(level).collect()
    }
}

impl Outlook<'_> {
    pub(super) fn day_sales(&self) -> f64 {
        self.tank.sales.iter().take(24).fold(0.0, |sum, sold| sum + sold)
    }

    pub(super) fn verdict_in_words(&self) -> &'static str {
        match self.verdict() {
            Verdict::MustGo => "must go",
            Verdict::Ordered => "ordered",
            Verdict::RidesAlong => "rides along",
            Verdict::Waits => "waits",
        }
    }

    pub(super) fn dry_in_words(&self, problem: &Problem) -> String {
        match self.tank.runs_dry {
            Some(minute) if minute <= self.tank.at => "already".into(),
            Some(minute) => moment(problem, minute),
            None => "not this month".into(),
        }
    }
}

/// The tanks of each station, with the station that runs dry first at the top.
pub(super) fn by_station<'a, 'b>(outlooks: &'b [Outlook<'a>]) -> Vec<&'b [Outlook<'a>]> {
    let mut stations: Vec<_> = outlooks.chunk_by(|one, next| one.station == next.station).collect();
    let first =
        |tanks: &[Outlook]| tanks.iter().filter_map(|it| it.tank.runs_dry).fold(f64::INFINITY, f64::min);
    stations.sort_by(|one, other| first(one).total_cmp(&first(other)));
    stations
}

/// The tanks that run dry in spite of the plan, the earliest first: the station, the tank, and what happens.
pub(super) fn shortages(problem: &Problem, outlooks: &[Outlook]) -> Vec<[String; 3]> {
    let mut short: Vec<_> = outlooks.iter().filter_map(|it| Some((it.shortage()?, it))).collect();
    short.sort_by(|one, other| one.0.total_cmp(&other.0));
    let row = |(minute, it): (f64, &Outlook)| {
        let when = if minute <= it.tank.at {
            "is dry already".into()
        } else {
            format!("runs dry {}", moment(problem, minute))
        };
        let relief = match it.drops.iter().find(|drop| drop.0 >= minute) {
            Some(drop) => format!("until its delivery at {}", clock(drop.0)),
            None if it.drops.is_empty() => "and gets nothing today".into(),
            None => "since today's delivery does not last".into(),
        };
        [
            place_label(&problem.places[it.station]),
            tank_label(problem, &it.tank.name, it.tank.product),
            format!("{when}, {relief}"),
        ]
    };
    short.into_iter().map(row).collect()
}

/// `today`, `tomorrow`, `Thu`, and after a week `in 9 days`.
pub(super) fn day_in_words(problem: &Problem, days: u64) -> String {
    let date =
        problem.date.as_ref().and_then(|it| it.parse::<NaiveDate>().ok()?.checked_add_days(Days::new(days)));
    match (days, date) {
        (0, _) => "today".into(),
        (1, _) => "tomorrow".into(),
        (..7, Some(date)) => date.weekday().to_string(),
        _ => format!("in {days} days"),
    }
}

/// A forecast for next week does not know the hour.
fn moment(problem: &Problem, minute: f64) -> String {
    let days = (minute / 1440.0) as u64;
    day_in_words(problem, days)
        + &if days < 7 { format!(" {}", clock((minute % 1440.0).floor())) } else { String::new() }
}
