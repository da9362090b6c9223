//! `tankroute solve`.

use std::path::PathBuf;

use super::Answer;
use super::files::{InputFlags, open};
use super::flags::{Flags, Locks};
use super::output::OutputOptions;
use super::problem_file::ProblemFile;
use super::search::{self, SearchFlags};
use crate::error::Result;
use crate::{Events, Start};

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  tankroute solve orders.csv --stations stations.csv --fleet fleet.csv -o plan.html
  tankroute solve day.json --time 10 -o monday.day
  tankroute solve stations.csv --fleet fleet.csv --tanks tanks.csv --sales sales.csv --date 2027-03-02
  tankroute solve X-n101-k25.vrp --iterations 1000000 --format sol

The exit status is 0 if every station is served, and 3 if not.")]
pub(super) struct Arguments {
    #[command(flatten)]
    pub input: InputFlags,

    #[command(flatten)]
    search: SearchFlags,

    /// Start from this plan (JSON, CSV or .sol), mended where it no longer holds
    #[arg(long, value_name = "PLAN")]
    start_from: Option<PathBuf>,

    #[command(flatten)]
    locks: Flags<Locks>,

    /// Store the day on the board too, so that it can be replanned at its console
    #[arg(long, requires = "device")]
    keep: bool,

    /// With --keep: store it even though the board's day is under way, and lose that
    #[arg(long, requires = "keep")]
    replace: bool,

    #[command(flatten)]
    output: OutputOptions,

    #[command(flatten)]
    problem_file: ProblemFile,
}

pub(super) fn run(arguments: Arguments) -> Result<Answer> {
    let Arguments { input, search, start_from, locks, keep, replace, output, problem_file } = arguments;
    let (options, problem, mut start) = (search.options()?, input.load()?, Start::default());
    if let Some(path) = &start_from {
        start = start.with_plan(open(path)?);
    }
    if !locks.is_empty() {
        start = start.with_locks(locks.added_to(Events::default())?);
    }
    if keep {
        start = start.kept_on_board(replace);
    }
    let inputs: Vec<_> = input.paths().into_iter().chain(start_from.as_deref()).collect();
    let (problem_file, outputs) =
        (problem_file.prepare(&output, &inputs)?, output.prepare(&problem, &inputs)?);
    outputs.guard_days(None)?;
    let solution =
        search::watched(options, outputs.copies(), |options| problem.into_solution(start, options))?;
    let (answer, saved) = (search::answer(&solution), problem_file.save(solution.problem()));
    outputs.write(&solution, None).and(saved).map(|()| answer)
}
