//! `tankroute replan`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::time::Instant;

use super::problem_file::ProblemFile;
use super::{Answer, progress, tell};
use crate::check::{is_valid_load, violations};
use crate::error::{Error, Result};
use crate::plan::{Method, Plan};
use crate::problem::{Problem, limits, truck_label};
use crate::read::plan::ReadPlan;
use crate::read::{self, EventOptions, InputOptions, Loaded, ReadEvents};
use crate::solve::device::Board;
use crate::solve::replan::Replan;
use crate::solve::{self, Options};
use crate::write::OutputOptions;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  tankroute replan day.json plan.json --now 10:30 --as-planned --late artic#2=25 --delivered S1,S8
  tankroute replan orders.csv plan.csv --fleet fleet.csv --now 09:00 --as-planned --add-orders rush.csv
  tankroute replan day.json plan.json events.json -o noon-plan.json --write-problem noon.json
  tankroute replan noon.json noon-plan.json --now 14:00 --as-planned --down rigid#1

The exit status is 0 if every station is served, and 3 if not.")]
pub(super) struct Arguments {
    #[command(flatten)]
    input: InputOptions,

    /// The plan that the trucks are following: JSON, or CSV that may have been edited
    plan: PathBuf,

    #[command(flatten)]
    events: EventOptions,

    #[command(flatten)]
    options: Options,

    /// What the search charges for moving a station to another truck; no part of the plan's cost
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
    let started = Instant::now();
    let Arguments { input, plan: plan_path, events, options, change_cost, output, problem_file } = arguments;
    if options.method == Method::Exact {
        return Err(Error::input("the exact method does not cover trucks on the road; use `--method mga`"));
    }
    let Loaded { problem, notes, .. } = input.load()?;
    notes.iter().for_each(|note| tell(note));
    let (old, mut notes) = (read::plan::load(&plan_path, &problem)?, Vec::new());
    let ReadEvents { problem: mut amended, events, paths } = events.load(&input, &problem, &mut notes)?;
    notes.extend(other_options(&old.plan, &problem));
    notes.iter().for_each(|note| tell(note));
    input.heed(&notes)?;
    amended
        .reading
        .warnings
        .extend(notes.iter().filter_map(|note| note.strip_prefix("warning: ")).map(str::to_owned));
    let old = followed(old, &problem, events.now).map_err(|error| error.at(plan_path.display()))?;

    let inputs: Vec<&Path> =
        input.paths().into_iter().chain(paths.iter().chain([&plan_path]).map(PathBuf::as_path)).collect();
    let problem_file = problem_file.prepare(&output, &inputs)?;
    let outputs = output.prepare(&amended, &inputs)?;

    let mut board = options.device.as_deref().map(Board::connect).transpose()?;
    let replan = Replan::new((&problem, &old), (amended, events), change_cost, board.as_mut())?;
    replan.notes.iter().for_each(|note| tell(note));
    let Replan { remaining, scaled, start, .. } = &replan;
    let mut plan = progress::watched(started, &options, (remaining, &outputs), |watch| {
        solve::solve_scaled(remaining, scaled, Some(start), board.as_mut(), &options, watch)
    })?;
    plan.changes = Some(replan.changes(&plan));
    let saved = problem_file.save(remaining);
    outputs.write(remaining, &plan).and(saved)?;
    Ok(progress::answer(&plan))
}

/// A warning for each option that shaped the plan's problem otherwise than this one.
fn other_options(plan: &Plan, problem: &Problem) -> Vec<String> {
    let (then, now) = (&plan.options, &problem.reading.options);
    let typed =
        |options: &[(String, String)], name: &str| match options.iter().find(|(given, _)| given == name) {
            Some((_, value)) => format!("with --{name} {value}").trim_end().to_owned(),
            None => format!("without --{name}"),
        };
    let names: BTreeSet<&str> = then.iter().chain(now).map(|(name, _)| name.as_str()).collect();
    let pairs = names.into_iter().map(|name| (typed(then, name), typed(now, name)));
    let warning = |(then, now)| format!("warning: the plan was made {then}, but is replanned {now}");
    pairs.filter(|(then, now)| then != now).map(warning).collect()
}

/// What is on board follows from the plan, so it must be one for this very problem. An edited sheet may
/// break rules that the search can mend.
fn followed(read: ReadPlan, problem: &Problem, now: f64) -> Result<Plan> {
    let ReadPlan { plan, strangers, notes, is_sheet, .. } = read;
    let broken = violations(problem, &plan);
    let fault = match is_sheet {
        true => strangers.first().cloned().or_else(|| beyond_mending(&plan, problem, now)),
        false => strangers.iter().chain(&broken).next().cloned(),
    };
    if let Some(fault) = fault {
        return Err(Error::input(format!("not a valid plan for this problem: {fault}")));
    }
    notes.iter().filter(|_| is_sheet).for_each(|note| tell(&format!("note: {note}")));
    broken.iter().for_each(|rule| {
        tell(&format!("note: the sheet breaks a rule, which the new plan will not: {rule}"))
    });
    Ok(plan)
}

fn beyond_mending(plan: &Plan, problem: &Problem, now: f64) -> Option<String> {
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
            let has_left = route.loading_start(problem, index) < now && !trip.stops.is_empty();
            if has_left && !is_valid_load(problem, truck, trip, index) {
                return Some(format!(
                    "{who} has been loaded by now, but cannot be; `tankroute check` says why"
                ));
            }
        }
    }
    None
}
