//! `tankroute fetch`.

use super::output::OutputOptions;
use super::problem_file::ProblemFile;
use super::{Answer, search, tell};
use crate::error::Result;
use crate::text::{clock, counted};
use crate::{Day, Fetched, Options};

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
    let Fetched { day, replanned_at, waiting_events } = Day::fetch(&Options::default().with_device(&device))?;
    if let Some(minute) = replanned_at {
        tell(&format!("note: this is the board's replan of {}", clock(minute.into())));
    }
    if waiting_events > 0 {
        let events = counted(waiting_events, "event");
        tell(&format!(
            "warning: this plan does not know of {events} on the board; `replan` at its console first"
        ));
    }
    let solution = day.solution().map_err(|error| error.at(format!("device {device}")))?;
    let outputs = output.prepare(solution.problem(), &[])?;
    let saved = problem_file.save(solution.problem());
    outputs.guard_days(Some(&day))?;
    outputs.write(&solution, Some(&day)).and(saved).map(|()| search::answer(&solution))
}
