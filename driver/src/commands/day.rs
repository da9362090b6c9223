//! `tankroute show`, `undo` and `close`.

use std::path::{Path, PathBuf};

use super::destination::{Destination, print};
use super::files::{open, tell_reading};
use super::flags::{Flags, Reading};
use super::output::{OutputOptions, is_among_outputs};
use super::problem_file::ProblemFile;
use super::{Answer, search, tell};
use crate::error::{Error, Result};
use crate::text::{clock, counted, printable};
use crate::{Actuals, Closing, Day};

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  tankroute show monday.day -o plan.html
  tankroute show monday.day -o noon-plan.json --write-problem noon.json

The exit status is 0 if every station is served, and 3 if not.")]
pub(super) struct Show {
    /// The day file
    day: PathBuf,

    #[command(flatten)]
    output: OutputOptions,

    #[command(flatten)]
    problem_file: ProblemFile,
}

#[derive(Debug, clap::Args)]
pub(super) struct Undo {
    /// The day file
    day: PathBuf,
}

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  tankroute close monday.day --as-planned
  tankroute close monday.day --actuals meters.csv -o report.csv --carry-over tuesday.csv

The day file stays as it is.")]
pub(super) struct Close {
    /// The day file
    day: PathBuf,

    /// What was really delivered: a sheet of id, product, litres, and perhaps tank
    #[arg(long, value_name = "FILE")]
    actuals: Option<PathBuf>,

    /// Take every stop of the last plan as made, unless --actuals says otherwise
    #[arg(long)]
    as_planned: bool,

    /// Also write the report there, as .txt, .csv or .json; may be repeated
    #[arg(short, long = "output", value_name = "REPORT")]
    outputs: Vec<PathBuf>,

    /// Write what is still due there, as a sheet of orders
    #[arg(long, value_name = "ORDERS")]
    carry_over: Option<PathBuf>,

    #[command(flatten)]
    reading: Flags<Reading>,
}

/// Changes a day file, once any other command has finished with it.
pub(super) fn update<T>(path: &Path, change: impl FnOnce(&mut Day) -> Result<T>) -> Result<T> {
    if path.exists() {
        Destination::prepare(path, &[])?;
    }
    Day::update(
        path,
        &|| tell(&format!("note: waiting for another command to finish with {}", path.display())),
        change,
    )
}

pub(super) fn show(Show { day: path, output, problem_file }: Show) -> Result<Answer> {
    let (day, problem_file) = (Day::open(&path)?, problem_file.prepare(&output, &[&path])?);
    let solution = day.solution().map_err(|error| error.at(path.display()))?;
    let outputs = output.prepare(solution.problem(), &[&path])?;
    let saved = problem_file.save(solution.problem());
    outputs.write(&solution, Some(&day)).and(saved).map(|()| search::answer(&solution))
}

pub(super) fn undo(Undo { day: path }: Undo) -> Result<Answer> {
    let text = update(&path, |day| {
        day.solution().map_err(|error| error.at(path.display()))?;
        let steps: String =
            day.undo().iter().map(|step| format!("Taken back: {}.\n", printable(step))).collect();
        if steps.is_empty() {
            return Err(Error::input("has no replan to take back").at(path.display()));
        }
        let present = match (day.now(), day.0.next_to_undo_and_redo()[0].and_then(|step| step.edit())) {
            (_, Some(edit)) => format!("that after {}", printable(edit)),
            (now, _) => now.map_or("the morning's".into(), |now| format!("that of {}", clock(now))),
        };
        Ok(format!("{steps}The plan is {present} again.\n"))
    })?;
    print(&text).map(|()| Answer::Yes)
}

type Render = fn(&Closing) -> Result<String>;

fn form_of(path: &Path) -> Result<Render> {
    match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        Some("txt") => Ok(|closing| Ok(closing.to_text())),
        Some("json") => Ok(|closing| Ok(closing.to_json())),
        Some("csv") => Ok(Closing::to_csv),
        _ => Err(Error::input("the extension names no format for a report; use .txt, .csv or .json")
            .at(path.display())),
    }
}

pub(super) fn close(
    Close { day: path, actuals, as_planned, outputs, carry_over, reading }: Close,
) -> Result<Answer> {
    let day = Day::open(&path)?;
    day.solution().map_err(|error| error.at(path.display()))?;
    let inputs: Vec<_> = [&path].into_iter().chain(&actuals).map(PathBuf::as_path).collect();
    let reports = outputs.iter().map(|it| Ok((Destination::prepare(it, &inputs)?, form_of(it)?)));
    let mut files = reports.collect::<Result<Vec<_>>>()?;
    if let Some(path) = &carry_over {
        if is_among_outputs(path, &outputs) {
            return Err(Error::input("cannot hold both the report and the orders").at(path.display()));
        }
        files.push((Destination::prepare(path, &inputs)?, Closing::carry_over));
    }
    let mut known = if as_planned { Actuals::as_planned() } else { Actuals::default() };
    if let Some(path) = &actuals {
        known = known.with_sheet(open(path)?, reading.options()?);
    }
    let closing = day.close(known)?;
    tell_reading(&[], closing.warnings());
    if let count @ 1.. = closing.unreported().len() {
        let stations = counted(count, "station");
        tell(&format!(
            "warning: no delivery is reported at {stations} of the last plan, which count as still due; give --as-planned or --actuals"
        ));
    }
    files.into_iter().try_for_each(|(file, render)| file.save(&render(&closing)?))?;
    print(&closing.to_text()).map(|()| Answer::Yes)
}
