//! What a user decides about a search.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use tankroute_core::{self as core, MAX_POPULATION, Mechanism, Operator};

use super::Progress;
use crate::error::{Error, Result};
use crate::plan::Method;
use crate::solve::device::{Board, Line};

/// How long and how to search. The default is `mga` with seed 1 on all cores, for a budget chosen
/// from the problem's size.
#[derive(Clone)]
pub struct Options {
    pub(crate) time: Option<Duration>,
    /// From when that counts, if not from the call.
    pub(crate) started: Option<Instant>,
    /// How many copies of the plan are to be written within it.
    pub(crate) copies: u32,
    pub(crate) iterations: Option<u64>,
    pub(crate) seed: u64,
    pub(crate) population: Option<u16>,
    pub(crate) threads: Option<u16>,
    pub(crate) method: Method,
    pub(crate) board: Option<(String, Connector)>,
    pub(crate) without: Vec<Part>,
    pub(crate) stop: Arc<AtomicBool>,
    pub(crate) show: Arc<dyn Fn(&Progress) + Send + Sync>,
}

type Connector = Arc<dyn Fn() -> Result<Box<dyn Line>> + Send + Sync>;

impl fmt::Debug for Options {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Options")
            .field("time", &self.time)
            .field("settings", &self.settings())
            .finish_non_exhaustive()
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        crate::read::chosen(name).map_err(|cause| Error::input(cause).at("method"))
    }
}

/// What a search can go without.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Part {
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

impl Default for Options {
    fn default() -> Self {
        Self {
            time: None,
            iterations: None,
            seed: 1,
            population: None,
            threads: None,
            method: Method::Mga,
            board: None,
            started: None,
            copies: 0,
            stop: Arc::default(),
            show: Arc::new(|_| {}),
            without: Vec::new(),
        }
    }
}

impl Options {
    pub(crate) const MOST_THREADS: u16 = 256;
    pub(crate) const LONGEST: Duration = Duration::from_secs(10_000_000);

    /// A wall-clock limit.
    pub fn with_time(self, time: Duration) -> Self {
        Self { time: Some(time.min(Self::LONGEST)), ..self }
    }

    /// A work budget, which gives the same plan on any machine and any number of threads.
    pub fn with_iterations(self, iterations: u64) -> Self {
        Self { iterations: Some(iterations.min(1 << 60)), ..self }
    }

    /// Where all chance comes from.
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// How many threads search.
    pub fn with_threads(self, threads: u16) -> Self {
        Self { threads: Some(threads.clamp(1, Self::MOST_THREADS)), ..self }
    }

    /// The size of the first population.
    pub fn with_population(self, population: u16) -> Self {
        Self { population: Some(population.clamp(1, MAX_POPULATION as u16)), ..self }
    }

    /// The algorithm.
    pub fn with_method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Is told where the search stands, many times a second.
    pub fn with_progress(self, show: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        Self { show: Arc::new(show), ..self }
    }

    /// Once this is set, from any thread, the search ends with the best plan that it has.
    pub fn with_stop(self, stop: Arc<AtomicBool>) -> Self {
        Self { stop, ..self }
    }

    /// Searches on a board, to which `connect` opens a line. The name is for messages.
    pub fn with_board<L: Line + 'static>(
        self,
        name: &str,
        connect: impl Fn() -> std::io::Result<L> + Send + Sync + 'static,
    ) -> Self {
        let connect = move || match connect() {
            Ok(line) => Ok(Box::new(line) as Box<dyn Line>),
            Err(error) if error.kind() == std::io::ErrorKind::InvalidInput => {
                Err(Error::input(error.to_string()))
            }
            Err(error) => Err(Error::failure(error.to_string())),
        };
        Self { board: Some((name.into(), Arc::new(connect))), ..self }
    }

    /// Leaves out one of the search's [parts](Self::parts), to measure what it earns.
    pub fn without(mut self, part: &str) -> Result<Self> {
        self.without.push(
            parts()
                .find(|it| it.0 == part)
                .ok_or_else(|| crate::read::unknown("part", part, Self::parts()))?
                .1,
        );
        Ok(self)
    }

    /// The names of the genetic operators and of the mechanisms.
    pub fn parts() -> impl Iterator<Item = &'static str> {
        parts().map(|(name, _)| name)
    }

    pub(crate) fn connect(&self) -> Result<Option<Board>> {
        self.board.as_ref().map(|(name, connect)| Board::greet(name, connect())).transpose()
    }

    pub(crate) fn threads(&self) -> u16 {
        let cores = || {
            std::thread::available_parallelism()
                .map_or(1, |cores| cores.get().min(Self::MOST_THREADS.into()) as u16)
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
