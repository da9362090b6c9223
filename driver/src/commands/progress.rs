//! What a terminal sees of a search, and how it stops one.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use indicatif::{ProgressBar, ProgressStyle};
use signal_hook::consts::{SIGINT, SIGTERM};

use super::{Answer, tell};
use crate::error::{Error, Result};
use crate::plan::Plan;
use crate::problem::Problem;
use crate::solve::{Options, Status, Watch};
use crate::text::number;
use crate::write::Outputs;

const BAR_STEPS: f64 = 1000.0;

/// Runs a search under a progress bar. Ctrl-C and SIGTERM end it with its best plan, and a second
/// signal ends the process.
pub(super) fn watched<T>(
    started: Instant,
    options: &Options,
    (problem, outputs): (&Problem, &Outputs),
    search: impl FnOnce(&mut Watch) -> Result<T>,
) -> Result<T> {
    let stop = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register_conditional_default(signal, Arc::clone(&stop))
            .and_then(|_| signal_hook::flag::register(signal, Arc::clone(&stop)))
            .map_err(|error| Error::failure(format!("cannot watch for Ctrl-C: {error}")))?;
    }
    // It draws nothing unless standard error is a terminal.
    let style = ProgressStyle::with_template("{bar:30} {percent:>3}% {msg}")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::new(BAR_STEPS as u64).with_style(style);
    let show = |status: &Status| {
        if !bar.is_hidden() {
            let unserved =
                if status.unserved > 0 { format!(", {} unserved", status.unserved) } else { String::new() };
            bar.set_position((status.done * BAR_STEPS) as u64);
            bar.set_message(format!("best cost {}{unserved}", number(status.cost, 2)));
        }
    };
    let found = search(&mut Watch::new(started, options, &stop, &show).reserving(problem, outputs.copies()));
    bar.finish_and_clear();
    found
}

pub(super) fn answer(problem: &Problem, plan: &Plan) -> Answer {
    if plan.search.as_ref().is_some_and(|search| search.interrupted) {
        tell("note: stopped early; this is the best plan found so far");
    }
    if plan.is_complete(problem) { Answer::Yes } else { Answer::No }
}
