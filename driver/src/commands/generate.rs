//! `tankroute generate`.

use std::path::PathBuf;

use clap::builder::RangedU64ValueParser;

use super::Answer;
use super::destination::{Destination, print};
use crate::commands::generator::{Day, PaperShape, Rule, TankerDay};
use crate::error::{Error, Result};
use crate::problem::{Problem, limits};
use crate::text::counted;
use crate::write::problem::problem_json;

/// Two matrices for more stations would pass the largest file that can be read back.
const STATIONS_WITH_ROADS: usize = 4_000;
const USUAL_Q_MAX: f64 = 1800.0;
const USUAL_STATIONS_PER_TRUCK: f64 = 5.0;

#[derive(Debug, clap::Args)]
pub(super) struct Arguments {
    /// How many stations order fuel
    #[arg(long, value_name = "N", value_parser = up_to(limits::STATIONS))]
    stations: usize,
    /// The same seed and options give the same problem
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// How many products [default: 2; 4 with --tankers; 3 with --day]
    #[arg(long, value_name = "P", value_parser = up_to(limits::PRODUCTS))]
    products: Option<usize>,
    /// The most that a truck carries in all [default: 1800, or P times --qc]
    #[arg(long, value_name = "QUANTITY", value_parser = positive, conflicts_with = "tankers")]
    qmax: Option<f64>,
    /// The size of each product's compartment [default: --qmax over P]
    #[arg(long, value_name = "QUANTITY", value_parser = positive, conflicts_with = "tankers")]
    qc: Option<f64>,
    /// 100 times --qmax over the total demand [default: five stations fill a truck]
    #[arg(long, value_name = "L", value_parser = positive, conflicts_with = "tankers")]
    ratio: Option<f64>,
    /// Make a day for real tankers, with every rule of loading, instead of a problem of the paper's kind
    #[arg(long)]
    tankers: bool,
    /// Make it a haulier's day: large orders, short trips, and kinds of truck to choose among
    #[arg(long, value_name = "KIND", requires = "tankers")]
    day: Option<Day>,
    /// Add these rules to the tankers' day
    #[arg(long, value_name = "RULE,...", value_delimiter = ',', requires = "tankers")]
    rules: Vec<Rule>,
    /// How many terminals the tankers may load at; with more than one, there is a yard too [default: 1]
    #[arg(long, value_name = "N", value_parser = up_to(limits::DEPOTS - 1), requires = "tankers")]
    terminals: Option<usize>,
    /// Give the tankers one-way matrices of distances and durations
    #[arg(long, requires = "tankers")]
    roads: bool,
    /// Write the problem to this .json file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub(super) fn run(arguments: Arguments) -> Result<Answer> {
    match arguments.output.as_deref().filter(|path| path.as_os_str() != "-") {
        Some(path) if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json")) => {
            let hint = "`generate` writes .json; `tankroute convert` makes other formats from that";
            return Err(Error::input(hint).at(path.display()));
        }
        Some(path) => Destination::prepare(path, &[])?.save(&problem_json(&arguments.problem()?))?,
        None => print(&problem_json(&arguments.problem()?))?,
    }
    Ok(Answer::Yes)
}

impl Arguments {
    fn problem(&self) -> Result<Problem> {
        let Self { stations, roads, seed, day, .. } = *self;
        if roads && stations > STATIONS_WITH_ROADS {
            return Err(Error::input(format!(
                "--roads takes at most {}",
                counted(STATIONS_WITH_ROADS, "station")
            )));
        }
        if self.tankers {
            let (rules, terminals) = (self.rules.clone(), self.terminals.unwrap_or(1));
            let plain = TankerDay::new(stations, self.products.unwrap_or(if day.is_some() { 3 } else { 4 }));
            let problem = TankerDay { roads, day, rules, terminals, ..plain }.generate(seed);
            // Further depots count towards the limit on stations.
            return problem.validate().map(|()| problem);
        }
        let products = self.products.unwrap_or(2);
        let q_max = self.qmax.or(self.qc.map(|q_c| q_c * products as f64)).unwrap_or(USUAL_Q_MAX);
        let q_c = self.qc.unwrap_or(q_max / products as f64);
        let truckload = q_max.min(q_c * products as f64);
        let ratio =
            self.ratio.unwrap_or(100.0 * USUAL_STATIONS_PER_TRUCK * q_max / truckload / stations as f64);
        PaperShape { stations, products, q_max, q_c, ratio }.generate(seed)
    }
}

fn up_to(most: usize) -> RangedU64ValueParser<usize> {
    (1..=most as u64).into()
}

fn positive(text: &str) -> std::result::Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|value| (1e-3..=1e9).contains(value))
        .ok_or("expected a number from 0.001 to 1e9")
}
