//! `tankroute replan`.

use std::path::{Path, PathBuf};

use super::files::{InputFlags, open, tell_reading};
use super::flags::{Flags, Locks, News};
use super::output::{OutputOptions, Outputs};
use super::problem_file::{Prepared, ProblemFile};
use super::search::{self, SearchFlags};
use super::{Answer, tell};
use crate::error::{Error, Result};
use crate::problem::limits;
use crate::{Day, Events, Options, Replanning, Solution};

#[derive(Debug, clap::Args)]
#[command(override_usage = "\
tankroute replan DAY.day [EVENTS] [OPTIONS]
       tankroute replan PROBLEM PLAN [EVENTS] [OPTIONS]")]
#[command(after_help = "\
Examples:
  tankroute replan monday.day --now 10:30 --as-planned --late artic#2=25
  tankroute replan monday.day --now 11:00 --as-planned --add-orders rush.csv --lock rigid#1 --preview
  tankroute replan monday.day events.json -o plan.html
  tankroute replan day.json plan.json events.json -o noon-plan.json --write-problem noon.json

The exit status is 0 if every station is served, and 3 if not.")]
pub(super) struct Arguments {
    #[command(flatten)]
    pub input: InputFlags,

    /// After a problem, the plan that the trucks are following: JSON, or CSV that may have been edited. Then, or after a
    /// day file, what has happened since, as JSON; the options under "Events" add to that
    #[arg(value_name = "PLAN or EVENTS", num_args = 0..=2)]
    files: Vec<PathBuf>,

    /// Show what would change, and leave the day file as it is
    #[arg(long)]
    preview: bool,

    #[command(flatten)]
    events: Flags<News>,

    /// A spreadsheet like the day's orders, which adds to them
    #[arg(long, value_name = "FILE", help_heading = "Events")]
    add_orders: Vec<PathBuf>,

    #[command(flatten)]
    locks: Flags<Locks>,

    #[command(flatten)]
    search: SearchFlags,

    /// What the search charges for moving a station to another truck; no part of the plan's cost. Implies --reoptimise
    /// [default: a quarter of an average drive to a station]
    #[arg(long, value_name = "COST", value_parser = cost, allow_negative_numbers = true)]
    change_cost: Option<f64>,

    #[command(flatten)]
    output: OutputOptions,

    #[command(flatten)]
    problem_file: ProblemFile,
}

fn cost(text: &str) -> std::result::Result<f64, String> {
    let cost = text.parse().ok().filter(|cost| (0.0..=limits::MAGNITUDE).contains(cost));
    cost.ok_or_else(|| format!("give a cost from 0 to {:e}", limits::MAGNITUDE))
}

/// A new plan, and where it is to go.
type Replanned = (Day, Solution, Outputs, Prepared);

pub(super) fn run(arguments: Arguments) -> Result<Answer> {
    let (day, solution, outputs, problem_file) = match (arguments.input.day_file()?, &arguments.files[..]) {
        (Some(path), events @ ([] | [_])) => {
            let replan = |day: &mut Day| {
                // The wait for the file is no part of the search's time.
                let options = arguments.search.options()?;
                day.solution().map_err(|error| error.at(path.display()))?;
                let replanned = arguments.search(
                    day.record(arguments.events(events.first())?, &options)?,
                    Some(day),
                    options,
                )?;
                day.clone_from(&replanned.0);
                Ok(replanned)
            };
            match arguments.preview {
                true => replan(&mut Day::open(path)?)
                    .inspect(|_| tell("note: this is a preview, and the day file is as it was"))?,
                false => super::day::update(path, replan)?,
            }
        }
        (None, [plan, events @ ..]) if events.len() < 2 => {
            let options = arguments.search.options()?;
            let replanning =
                arguments.input.open()?.record(open(plan)?, arguments.events(events.first())?, &options)?;
            arguments.search(replanning, None, options)?
        }
        (Some(_), _) => {
            return Err(Error::input("a day file holds its plan, so give only a file of events after it"));
        }
        (None, _) => {
            return Err(Error::input(
                "give a day file, or a problem and its plan, and then perhaps a file of events",
            ));
        }
    };
    let (answer, saved) = (search::answer(&solution), problem_file.save(solution.problem()));
    outputs.write(&solution, Some(&day)).and(saved).map(|()| answer)
}

impl Arguments {
    fn events(&self, file: Option<&PathBuf>) -> Result<Events> {
        let mut events = self
            .locks
            .added_to(self.events.added_to(Events::default())?)?
            .with_options(self.input.options()?);
        if let Some(path) = file {
            events = events.with_file(open(path)?).with_folder(path.parent().unwrap_or(Path::new("")));
        }
        events = self
            .change_cost
            .iter()
            .try_fold(events, |events, cost| events.with("change-cost", &cost.to_string()))?;
        self.add_orders.iter().try_fold(events, |events, path| Ok(events.with_orders(open(path)?)))
    }

    fn search(&self, replanning: Replanning, day: Option<&Day>, options: Options) -> Result<Replanned> {
        let problem = replanning.problem();
        tell_reading(problem.summary(), problem.warnings());
        let further = replanning.sheets().iter().chain(&self.add_orders).chain(&self.files);
        let inputs: Vec<&Path> =
            self.input.paths().into_iter().chain(further.map(PathBuf::as_path)).collect();
        let (problem_file, outputs) =
            (self.problem_file.prepare(&self.output, &inputs)?, self.output.prepare(problem, &inputs)?);
        outputs.guard_days(day)?;
        let (day, solution) =
            search::watched(options, outputs.copies(), |options| replanning.search(options))?;
        Ok((day, solution, outputs, problem_file))
    }
}
