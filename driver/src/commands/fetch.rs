//! `tankroute fetch`.

use super::problem_file::ProblemFile;
use super::{Answer, attachment, progress, tell};
use crate::day::Day;
use crate::error::{Error, Result};
use crate::solve::device::Board;
use crate::text::{clock, counted};
use crate::write::OutputOptions;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  tankroute fetch --device /dev/ttyUSB0 -o plan.html -o monday.day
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
    if !day.waiting_events.is_empty() {
        let events = counted(day.waiting_events.len(), "event");
        tell(&format!(
            "warning: this plan does not know of {events} on the board; `replan` at its console first"
        ));
    }
    let on_device = |error: Error| error.at(format!("device {device}"));
    let day = attachment::unpack(&day)
        .and_then(|(problem, scaling)| Day::recalled(problem, scaling, day))
        .map_err(on_device)?;
    let (problem, plan) = day.present().map_err(on_device)?;
    let outputs = output.prepare(&problem, &[])?;
    let saved = problem_file.save(&problem);
    outputs.guard_days(Some(&day))?;
    outputs.write(&problem, &plan, Some(&day)).and(saved)?;
    Ok(progress::answer(&problem, &plan))
}
