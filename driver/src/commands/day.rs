//! `tankroute show`, `undo` and `close`.

use std::path::PathBuf;

use super::problem_file::ProblemFile;
use super::{Answer, progress, tell, tell_notes};
use crate::day::journal::Report;
use crate::day::{Day, DayFile};
use crate::error::{Error, Result};
use crate::read::{Notes, SheetOptions};
use crate::text::{clock, counted};
use crate::write::{self, Destination, OutputOptions, closing};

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
    sheets: SheetOptions,
}

/// Waits for any other command that is changing the file.
pub(super) fn lock(path: &std::path::Path) -> Result<DayFile> {
    DayFile::lock(path, &|| {
        tell(&format!("note: waiting for another command to finish with {}", path.display()))
    })
}

pub(super) fn show(Show { day: path, output, problem_file }: Show) -> Result<Answer> {
    let (day, problem_file) = (Day::read(&path)?, problem_file.prepare(&output, &[&path])?);
    let (problem, plan) = day.present().map_err(|error| error.at(path.display()))?;
    let outputs = output.prepare(&problem, &[&path])?;
    let saved = problem_file.save(&problem);
    outputs.write(&problem, &plan, Some(&day)).and(saved)?;
    Ok(progress::answer(&problem, &plan))
}

pub(super) fn undo(Undo { day: path }: Undo) -> Result<Answer> {
    // A file that is missing gets no lock beside it.
    Day::read(&path)?;
    let (file, mut day) = (lock(&path)?, Day::read(&path)?);
    day.present().map_err(|error| error.at(path.display()))?;
    let steps = day.undo();
    if steps.is_empty() {
        return Err(Error::input("has no replan to take back").at(path.display()));
    }
    file.save(&day)?;
    let mut text = String::new();
    for step in &steps {
        let (deliveries, news): (Vec<_>, Vec<_>) =
            step.reports.iter().partition(|it| matches!(it, Report::Delivered(_)));
        let deliveries = (!deliveries.is_empty()).then(|| counted(deliveries.len(), "stop") + " made");
        let reports: Vec<_> = deliveries.into_iter().chain(news.iter().map(ToString::to_string)).collect();
        let reports = if reports.is_empty() { "no events".into() } else { reports.join(", ") };
        text += &(crate::text::printable(&format!(
            "Taken back: the replan of {}, with {reports}.",
            clock(step.now)
        )) + "\n");
    }
    let present = day.now().map_or("the morning's".into(), |now| format!("that of {}", clock(now)));
    write::print(&format!("{text}The plan is {present} again.\n")).map(|()| Answer::Yes)
}

pub(super) fn close(
    Close { day: path, actuals, as_planned, outputs, carry_over, sheets }: Close,
) -> Result<Answer> {
    let (day, in_file) = (Day::read(&path)?, |error: Error| error.at(path.display()));
    let inputs: Vec<_> = [&path].into_iter().chain(&actuals).map(PathBuf::as_path).collect();
    let reports = outputs.iter().map(|it| Ok((Destination::prepare(it, &inputs)?, closing::form_of(it)?)));
    let mut files = reports.collect::<Result<Vec<_>>>()?;
    if let Some(path) = &carry_over {
        files.push((Destination::prepare(path, &inputs)?, closing::carry_over));
    }
    let (problem, mut notes) = (day.for_events().map_err(in_file)?, Notes::default());
    let measured = actuals.as_ref().map(|it| sheets.actuals(it, &problem, &mut notes)).transpose()?;
    tell_notes(&notes);
    let closing = day.close(&measured.unwrap_or_default(), as_planned);
    let closing = closing.map_err(|error| error.at(actuals.as_ref().unwrap_or(&path).display()))?;
    if !closing.unreported.is_empty() {
        let stations = counted(closing.unreported.len(), "station");
        tell(&format!(
            "warning: no delivery is reported at {stations} of the last plan, which count as still due; give --as-planned or --actuals"
        ));
    }
    files.into_iter().try_for_each(|(file, render)| file.save(&render(&closing)?))?;
    write::print(&closing::text(&closing)).map(|()| Answer::Yes)
}
