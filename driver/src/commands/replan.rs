//! `tankroute replan`.

use std::path::{Path, PathBuf};
use std::time::Instant;

use super::problem_file::ProblemFile;
use super::{Answer, progress, tell, tell_notes};
use crate::check::{is_valid_load, violations};
use crate::day::{Day, Wishes};
use crate::error::{Error, Result};
use crate::plan::{Method, Plan};
use crate::problem::{Problem, limits, truck_label};
use crate::read::plan::{PlanFile, ReadPlan};
use crate::read::{EventOptions, InputOptions, Loaded, Notes, ReadEvents};
use crate::solve::Options;
use crate::solve::device::Board;
use crate::write::OutputOptions;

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
    pub input: InputOptions,

    /// After a problem, the plan that the trucks are following: JSON, or CSV that may have been edited. Then, or after a
    /// day file, what has happened since, as JSON; the options under "Events" add to that
    #[arg(value_name = "PLAN or EVENTS", num_args = 0..=2)]
    files: Vec<PathBuf>,

    /// Show what would change, and leave the day file as it is
    #[arg(long)]
    preview: bool,

    #[command(flatten)]
    events: EventOptions,

    #[command(flatten)]
    options: Options,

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

pub(super) fn run(arguments: Arguments) -> Result<Answer> {
    let Arguments { mut input, files, preview, mut events, options, change_cost, output, problem_file } =
        arguments;
    if options.method == Method::Exact {
        return Err(Error::input("the exact method does not cover trucks on the road; use `--method mga`"));
    }
    let day_path = input.day_file()?.map(Path::to_owned);
    // A file that is missing gets no lock beside it, and the wait for a lock is no part of the search's time.
    let to_change = day_path.as_deref().filter(|it| !preview && it.exists());
    let (file, started) = (to_change.map(super::day::lock).transpose()?, Instant::now());
    let (day, changed_options, sheet) = match (&day_path, &files[..]) {
        (Some(path), [] | [_]) => {
            let day = Day::read(path)?;
            day.present().map_err(|error| error.at(path.display()))?;
            let changed = input.inherit(&day.options())?;
            (day, changed, None)
        }
        (None, [plan, more @ ..]) if more.len() < 2 => {
            let file = PlanFile::read(plan)?;
            let changed = input.inherit(&file.options())?;
            let Loaded { mut problem, notes, .. } = input.load()?;
            tell_notes(&notes);
            let read = file.followed(&mut problem, true)?;
            let is_sheet = read.is_sheet;
            let old = followed(read, &problem).map_err(|error| error.at(plan.display()))?;
            (Day::new(problem.clone(), &old), changed, is_sheet.then_some((plan, problem, old)))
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
    events.events = files.get(usize::from(day_path.is_none())).cloned();
    let (before, mut notes) = (day.for_events()?, Notes::default());
    let ReadEvents { problem: read, mut events, paths } = events.load(&input, &before, &mut notes)?;
    tell_notes(&notes);
    input.heed(&notes)?;
    if let Some((path, fault)) =
        sheet.and_then(|(path, problem, plan)| Some((path, impossible_load(&plan, &problem, events.now)?)))
    {
        return Err(not_valid(&fault).at(path.display()));
    }

    let inputs: Vec<&Path> =
        input.paths().into_iter().chain(paths.iter().chain(&files).map(PathBuf::as_path)).collect();
    let (problem_file, outputs) = (problem_file.prepare(&output, &inputs)?, output.prepare(&read, &inputs)?);
    outputs.guard_days(Some(&day))?;
    events.reoptimises |= change_cost.is_some();
    let board = options.device.as_deref().map(Board::connect).transpose()?;
    let replanning =
        day.record((&before, read), events, Wishes { options: changed_options, change_cost, board })?;
    replanning.notes.iter().for_each(|note| tell(note));
    let (day, mut problem, plan) = progress::watched(started, &options, (&before, &outputs), |watch| {
        replanning.search(&options, watch, &tell)
    })?;
    problem.reading.warnings.extend(notes.warnings().map(ToString::to_string));
    problem.reading.units = input.units().unwrap_or(problem.reading.units);
    file.map_or(Ok(()), |file| file.save(&day))?;
    if preview && day_path.is_some() {
        tell("note: this is a preview, and the day file is as it was");
    }
    let saved = problem_file.save(&problem);
    outputs.write(&problem, &plan, Some(&day)).and(saved)?;
    Ok(progress::answer(&problem, &plan))
}

fn not_valid(fault: &str) -> Error {
    Error::input(format!("not a valid plan for this problem: {fault}"))
}

/// What is on board follows from the plan, so it must be one for this very problem. An edited sheet may
/// break rules that the search can mend.
fn followed(read: ReadPlan, problem: &Problem) -> Result<Plan> {
    let ReadPlan { plan, strangers, notes, is_sheet, .. } = read;
    let broken = violations(problem, &plan);
    let fault = match is_sheet {
        true => strangers.first().cloned().or_else(|| beyond_mending(&plan, problem)),
        false => strangers.iter().chain(broken.iter().map(|it| &it.cause)).next().cloned(),
    };
    if let Some(fault) = fault {
        return Err(not_valid(&fault));
    }
    notes.iter().filter(|_| is_sheet).for_each(|note| tell(&format!("note: {note}")));
    broken.iter().for_each(|rule| {
        tell(&format!("note: the sheet breaks a rule, which the new plan will not: {rule}"))
    });
    Ok(plan)
}

fn beyond_mending(plan: &Plan, problem: &Problem) -> Option<String> {
    let mut is_seen = vec![false; problem.places.len()];
    for route in &plan.routes {
        let truck = &problem.trucks[route.truck];
        for (index, trip) in route.trips.iter().enumerate() {
            let who = format!("truck {}, trip {}", truck_label(truck, route.number), index + 1);
            for stop in &trip.stops {
                let place = &problem.places[stop.station];
                if !place.is_due() {
                    return Some(format!("{who} goes to {}, which has no order", place.id));
                } else if std::mem::replace(&mut is_seen[stop.station], true) && !place.may_split() {
                    return Some(format!("station {} is on two trips; move all its rows", place.id));
                }
            }
            if !trip.return_time.is_finite() {
                return Some(format!("{who} uses a road that does not exist"));
            }
        }
    }
    None
}

/// A trip of a sheet that should be on board by now, and cannot be loaded.
fn impossible_load(plan: &Plan, problem: &Problem, now: f64) -> Option<String> {
    plan.routes.iter().find_map(|route| {
        let truck = &problem.trucks[route.truck];
        let has_left =
            |index: usize| route.loading_start(problem, index) < now && !route.trips[index].stops.is_empty();
        let index = (0..route.trips.len())
            .find(|&it| has_left(it) && !is_valid_load(problem, truck, &route.trips[it], it))?;
        let who = format!("truck {}, trip {}", truck_label(truck, route.number), index + 1);
        Some(format!("{who} has been loaded by now, but cannot be; `tankroute check` says why"))
    })
}
