//! `tankroute solve`.

use std::path::PathBuf;
use std::time::Instant;

use super::{Answer, attachment, progress, tell, tell_notes};
use crate::day::Day;
use crate::error::{Error, Result};
use crate::plan::{Method, Plan};
use crate::read::plan::PlanFile;
use crate::read::{InputOptions, Loaded, LockOptions};
use crate::solve::device::Board;
use crate::solve::{self, Options};
use crate::write::OutputOptions;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  tankroute solve orders.csv --stations stations.csv --fleet fleet.csv -o plan.html
  tankroute solve day.json --time 10 -o monday.day
  tankroute solve X-n101-k25.vrp --iterations 1000000 --format sol

The exit status is 0 if every station is served, and 3 if not.")]
pub(super) struct Arguments {
    #[command(flatten)]
    pub input: InputOptions,

    #[command(flatten)]
    options: Options,

    /// Start from this plan (JSON, CSV or .sol), mended where it no longer holds
    #[arg(long, value_name = "PLAN")]
    start_from: Option<PathBuf>,

    #[command(flatten)]
    locks: LockOptions,

    /// Store the day on the board too, so that it can be replanned at its console
    #[arg(long, requires = "device")]
    keep: bool,

    /// With --keep: store it even though the board's day is under way, and lose that
    #[arg(long, requires = "keep")]
    replace: bool,

    #[command(flatten)]
    output: OutputOptions,
}

pub(super) fn run(arguments: Arguments) -> Result<Answer> {
    let started = Instant::now();
    let Arguments { input, options, start_from, locks, keep, replace, output } = arguments;
    let Loaded { problem, notes, .. } = input.load()?;
    tell_notes(&notes);
    // The search is given each quantity that a person has set as an order, within the one that the plan is for.
    let mut narrowed = start_from.as_ref().map(|_| problem.clone());
    let start = start_from
        .as_deref()
        .zip(narrowed.as_mut())
        .map(|(path, it)| PlanFile::read(path)?.followed(it, false))
        .transpose()?;
    for stranger in start.iter().flat_map(|read| &read.strangers) {
        tell(&format!("note: passed over in the plan to start from: {stranger}"));
    }
    for note in start.iter().filter(|read| read.is_sheet).flat_map(|read| &read.notes) {
        tell(&format!("note: in the plan to start from: {note}"));
    }
    let inputs: Vec<_> = input.paths().into_iter().chain(start_from.as_deref()).collect();
    let outputs = output.prepare(&problem, &inputs)?;
    outputs.guard_days(None)?;
    let (start, searched) = (start.map(|read| read.plan), narrowed.as_ref().unwrap_or(&problem));
    let has_locks = !locks.is_empty() || start.as_ref().is_some_and(|plan| !plan.locks.is_empty());
    let set_by_hand = start.as_ref().map_or_else(Vec::new, |plan| plan.set_by_hand.clone());
    let plan = progress::watched(started, &options, (&problem, &outputs), |watch| {
        match options.device.as_deref() {
            _ if has_locks && (keep || options.method == Method::Exact) => {
                Err(Error::input("pins and locks do not go with --keep or with the exact method"))
            }
            device if has_locks => {
                let (events, board) = (locks.load(searched)?, device.map(Board::connect).transpose()?);
                Day::new(searched.clone(), &start.unwrap_or_default())
                    .replan_from_the_start(events, board, &options, watch)
            }
            Some(device) if keep => {
                let attach = |scaling| attachment::pack(searched, scaling);
                Day::solve_and_keep((searched, start.as_ref()), (device, replace, &options), attach, watch)
            }
            _ => solve::solve(searched, start.as_ref(), &options, watch),
        }
    })?;
    let plan = Plan { set_by_hand, ..plan };
    let day = (!plan.set_by_hand.is_empty()).then(|| Day::new(searched.clone(), &plan));
    outputs.write(&problem, &plan, day.as_ref())?;
    Ok(progress::answer(&problem, &plan))
}
