//! `tankroute fetch`.

use super::problem_file::ProblemFile;
use super::{Answer, attachment, progress, tell};
use crate::error::Result;
use crate::solve::device::Board;
use crate::solve::kept_day;
use crate::text::{clock, counted};
use crate::write::OutputOptions;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  tankroute fetch --device /dev/ttyUSB0 -o plan.html
  tankroute fetch --device /dev/ttyUSB0 -o noon-plan.json --write-problem noon.json

The exit status is 0 if every station is served, and 3 if not.")]
pub(super) struct Arguments {
    /// The board: a serial port's name, or tcp:HOST:PORT
    #[arg(long, value_name = "PORT")]
    device: String,

    #[command(flatten)]
    output: OutputOptions,

    #[command(flatten)]
    problem_file: ProblemFile,
}

pub(super) fn run(Arguments { device, output, problem_file }: Arguments) -> Result<Answer> {
    let problem_file = problem_file.prepare(&output, &[])?;
    let day = Board::connect(&device)?.recall()?;
    if let Some(minute) = day.minute {
        tell(&format!("note: this is the board's replan of {}", clock(minute.into())));
    }
    if day.waiting_events > 0 {
        let events = counted(day.waiting_events, "event");
        tell(&format!(
            "warning: this plan does not know of {events} on the board; `replan` at its console first"
        ));
    }
    let present =
        attachment::unpack(&day).and_then(|(problem, scaling)| kept_day::present(problem, scaling, day));
    let (problem, plan) = present.map_err(|error| error.at(format!("device {device}")))?;
    let outputs = output.prepare(&problem, &[])?;
    let saved = problem_file.save(&problem);
    outputs.write(&problem, &plan).and(saved)?;
    Ok(progress::answer(&plan))
}
