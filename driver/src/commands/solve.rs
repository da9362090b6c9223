//! `tankroute solve`.

use std::path::PathBuf;
use std::time::Instant;

use super::{Answer, attachment, progress, tell};
use crate::error::Result;
use crate::read;
use crate::read::{InputOptions, Loaded};
use crate::solve::{self, Options};
use crate::write::OutputOptions;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  tankroute solve orders.csv --stations stations.csv --fleet fleet.csv -o plan.html
  tankroute solve day.json --time 10 -o plan.json
  tankroute solve X-n101-k25.vrp --iterations 1000000 --format sol

The exit status is 0 if every station is served, and 3 if not.")]
pub(super) struct Arguments {
    #[command(flatten)]
    input: InputOptions,

    #[command(flatten)]
    options: Options,

    /// Start from this plan (JSON, CSV or .sol), mended where it no longer holds
    #[arg(long, value_name = "PLAN")]
    start_from: Option<PathBuf>,

    /// Store the day on the board too, so that it can be replanned at its console
    #[arg(long, requires = "device")]
    keep: bool,

    #[command(flatten)]
    output: OutputOptions,
}

pub(super) fn run(arguments: Arguments) -> Result<Answer> {
    let started = Instant::now();
    let Arguments { input, options, start_from, keep, output } = arguments;
    let Loaded { problem, notes, .. } = input.load()?;
    notes.iter().for_each(|note| tell(note));
    let start = start_from.as_deref().map(|path| read::plan::load(path, &problem)).transpose()?;
    for stranger in start.iter().flat_map(|read| &read.strangers) {
        tell(&format!("note: passed over in the plan to start from: {stranger}"));
    }
    for note in start.iter().filter(|read| read.is_sheet).flat_map(|read| &read.notes) {
        tell(&format!("note: in the plan to start from: {note}"));
    }
    let inputs: Vec<_> = input.paths().into_iter().chain(start_from.as_deref()).collect();
    let outputs = output.prepare(&problem, &inputs)?;
    let start = start.as_ref().map(|read| &read.plan);
    let plan = progress::watched(started, &options, (&problem, &outputs), |watch| {
        let Some(device) = options.device.as_deref().filter(|_| keep) else {
            return solve::solve(&problem, start, &options, watch);
        };
        let attach = |scaling| attachment::pack(&problem, scaling);
        solve::kept_day::solve_and_keep((&problem, start), (device, &options), attach, watch)
    })?;
    outputs.write(&problem, &plan)?;
    Ok(progress::answer(&plan))
}
