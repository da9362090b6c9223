//! What a user decides about a search.

use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use tankroute_core::{self as core, MAX_POPULATION, Mechanism, Operator};

use crate::plan::Method;

const MOST_THREADS: u16 = 256;
const LONGEST_SECONDS: f64 = 1e7;

/// How long and how to search. The default is `mga` with seed 1 on all cores, for a budget chosen
/// from the problem's size.
#[derive(Debug, Clone, clap::Args)]
#[command(next_help_heading = "Search", about = None, long_about = None)]
pub struct Options {
    /// Wall-clock limit for the whole command, reading included
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub(crate) time: Option<Duration>,

    /// A work budget instead, which gives the same plan on any machine; with --time, whichever ends first
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(..1 << 60))]
    pub(crate) iterations: Option<u64>,

    /// Where all chance comes from
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub(crate) seed: u64,

    /// The size of the first population [default: chosen from the problem]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=MAX_POPULATION as i64))]
    pub(crate) population: Option<u16>,

    /// How many threads search [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=i64::from(MOST_THREADS)))]
    pub(crate) threads: Option<u16>,

    /// The algorithm
    #[arg(long, value_enum, default_value = "mga")]
    pub(crate) method: Method,

    /// Search on a board: a serial port's name, or tcp:HOST:PORT
    #[arg(long, value_name = "PORT")]
    pub(crate) device: Option<String>,

    /// Leave out a genetic operator or a mechanism of the search, to measure what it earns; may be repeated
    #[arg(long, value_parser = part_parser(), value_name = "PART", hide_short_help = true)]
    without: Vec<Part>,
}

/// What a search can go without.
#[derive(Debug, Clone, Copy)]
enum Part {
    Operator(Operator),
    Mechanism(Mechanism),
}

fn parts() -> impl Iterator<Item = (&'static str, Part)> {
    let operators = [
        ("pmx", Operator::Pmx),
        ("one-point", Operator::OnePoint),
        ("inversion", Operator::Inversion),
        ("exchange", Operator::Exchange),
    ];
    let mechanisms = Mechanism::NAMED.iter().map(|&(name, it)| (name, Part::Mechanism(it)));
    operators.into_iter().map(|(name, it)| (name, Part::Operator(it))).chain(mechanisms)
}

fn part_parser() -> impl TypedValueParser<Value = Part> {
    let named = |name: String| parts().find(|it| it.0 == name).map(|it| it.1).ok_or("no such part");
    PossibleValuesParser::new(parts().map(|(name, _)| name)).try_map(named)
}

fn seconds(text: &str) -> Result<Duration, String> {
    match text.parse::<f64>() {
        Ok(seconds) if (0.0..=LONGEST_SECONDS).contains(&seconds) => Ok(Duration::from_secs_f64(seconds)),
        _ => Err(format!("give a number of seconds from 0 to {LONGEST_SECONDS}, such as 2.5")),
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            time: None,
            iterations: None,
            seed: 1,
            population: None,
            threads: None,
            method: Method::Mga,
            device: None,
            without: Vec::new(),
        }
    }
}

impl Options {
    /// A wall-clock limit.
    pub fn with_time(self, time: Duration) -> Self {
        Self { time: Some(time.min(Duration::from_secs_f64(LONGEST_SECONDS))), ..self }
    }

    /// A work budget, which gives the same plan on any machine and any number of threads.
    pub fn with_iterations(self, iterations: u64) -> Self {
        Self { iterations: Some(iterations), ..self }
    }

    /// Where all chance comes from.
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// How many threads search.
    pub fn with_threads(self, threads: u16) -> Self {
        Self { threads: Some(threads.clamp(1, MOST_THREADS)), ..self }
    }

    pub(crate) fn threads(&self) -> u16 {
        let cores = || {
            std::thread::available_parallelism()
                .map_or(1, |cores| cores.get().min(MOST_THREADS.into()) as u16)
        };
        self.threads.unwrap_or_else(cores)
    }

    /// The core's settings, but for a budget that follows from `time`.
    pub(crate) fn settings(&self) -> core::Settings {
        let method = if self.method == Method::Paper { core::Method::Paper } else { core::Method::Mga };
        let mut settings = core::Settings::new().with_method(method).with_seed(self.seed);
        settings = self.iterations.map_or(settings, |iterations| settings.with_iterations(iterations));
        settings = self.population.map_or(settings, |population| settings.with_population(population));
        self.without.iter().fold(settings, |settings, part| match *part {
            Part::Operator(operator) => settings.without(operator),
            Part::Mechanism(mechanism) => settings.disabling(mechanism),
        })
    }

    /// Whether more is left out of the search than some of the paper's operators.
    pub(crate) fn disables_a_mechanism(&self) -> bool {
        self.without.iter().any(|part| matches!(part, Part::Mechanism(_)))
    }
}
