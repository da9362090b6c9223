//! The flags of a search, what a terminal sees of it, and how it is stopped.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use clap::builder::PossibleValuesParser;
use indicatif::{ProgressBar, ProgressStyle};
use signal_hook::consts::{SIGINT, SIGTERM};
use tankroute_core::MAX_POPULATION;

use super::{Answer, tell};
use crate::error::{Error, Result};
use crate::text::number;
use crate::{Options, Progress, Solution};

const BAR_STEPS: f64 = 1000.0;

#[derive(Debug, Clone, clap::Args)]
#[command(next_help_heading = "Search", about = None, long_about = None)]
pub(super) struct SearchFlags {
    /// Wall-clock limit for the whole command, reading included
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    time: Option<Duration>,

    /// A work budget instead, which gives the same plan on any machine; with --time, whichever ends first
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(..1 << 60))]
    iterations: Option<u64>,

    /// Where all chance comes from
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,

    /// The size of the first population [default: chosen from the problem]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=MAX_POPULATION as i64))]
    population: Option<u16>,

    /// How many threads search [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=i64::from(Options::MOST_THREADS)))]
    threads: Option<u16>,

    /// The genetic algorithm with education, that exactly as published, or a proven optimum for small problems
    #[arg(long, value_parser = ["mga", "paper", "exact"], default_value = "mga")]
    method: String,

    /// Search on a board: a serial port's name, or tcp:HOST:PORT
    #[arg(long, value_name = "PORT")]
    device: Option<String>,

    /// Leave out a genetic operator or a mechanism of the search, to measure what it earns; may be repeated
    #[arg(long, value_parser = PossibleValuesParser::new(Options::parts()), value_name = "PART", hide_short_help = true)]
    without: Vec<String>,
}

fn seconds(text: &str) -> std::result::Result<Duration, String> {
    let longest = Options::LONGEST.as_secs_f64();
    match text.parse::<f64>() {
        Ok(seconds) if (0.0..=longest).contains(&seconds) => Ok(Duration::from_secs_f64(seconds)),
        _ => Err(format!("give a number of seconds from 0 to {longest}, such as 2.5")),
    }
}

impl SearchFlags {
    /// The time limit counts from now.
    pub fn options(&self) -> Result<Options> {
        let Self { time, iterations, seed, population, threads, ref method, ref device, ref without } = *self;
        let (method, started) = (method.parse()?, Some(Instant::now()));
        let options =
            Options { time, iterations, seed, population, threads, method, started, ..Options::default() };
        without
            .iter()
            .try_fold(device.iter().fold(options, |all, name| all.with_device(name)), |all, part| {
                all.without(part)
            })
    }
}

/// Runs a search under a progress bar, with time kept back to write so many `copies` of its plan. Ctrl-C and SIGTERM end it
/// with its best plan, and a second signal ends the process.
pub(super) fn watched<T>(
    options: Options,
    copies: u32,
    search: impl FnOnce(&Options) -> Result<T>,
) -> Result<T> {
    let stop = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register_conditional_default(signal, Arc::clone(&stop))
            .and_then(|_| signal_hook::flag::register(signal, Arc::clone(&stop)))
            .map_err(|error| Error::failure(format!("cannot watch for Ctrl-C: {error}")))?;
    }
    end_task();
    let bar = bar();
    let shown = bar.clone();
    let show = move |progress: &Progress| {
        if !shown.is_hidden() {
            let unserved = if progress.unserved > 0 {
                format!(", {} unserved", progress.unserved)
            } else {
                String::new()
            };
            shown.set_position((progress.done * BAR_STEPS) as u64);
            shown.set_message(format!("best cost {}{unserved}", number(progress.cost, 2)));
        }
    };
    let found = search(&Options { copies, ..options }.with_stop(stop).with_progress(show));
    bar.finish_and_clear();
    found
}

/// The bar for long work before or after a search. Away from a terminal, the task is named once it has lasted a while.
static TASK: Mutex<Option<(String, ProgressBar, bool)>> = Mutex::new(None);

pub(super) fn show_task(task: &str, done: f64) {
    let mut shown = TASK.lock().unwrap_or_else(PoisonError::into_inner);
    if shown.as_ref().is_none_or(|it| it.0 != task) {
        shown
            .replace((task.into(), bar().with_message(task.to_owned()), false))
            .into_iter()
            .for_each(|old| old.1.finish_and_clear());
    }
    let Some((_, bar, is_named)) = shown.as_mut() else { return };
    bar.set_position((done * BAR_STEPS) as u64);
    if bar.is_hidden() && bar.elapsed() > Duration::from_secs(2) && !std::mem::replace(is_named, true) {
        tell(&format!("{task}: {:.0}% so far", 100.0 * done));
    }
}

pub(super) fn end_task() {
    TASK.lock()
        .unwrap_or_else(PoisonError::into_inner)
        .take()
        .into_iter()
        .for_each(|old| old.1.finish_and_clear());
}

/// It draws nothing unless standard error is a terminal.
fn bar() -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:30} {percent:>3}% {msg}");
    ProgressBar::new(BAR_STEPS as u64).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}

/// Says what there is to know of a plan, and whether it serves every firm order.
pub(super) fn answer(solution: &Solution) -> Answer {
    solution.notes().iter().for_each(|note| tell(&format!("note: {note}")));
    if solution.was_stopped() {
        tell("note: stopped early; this is the best plan found so far");
    }
    if solution.is_complete() { Answer::Yes } else { Answer::No }
}
