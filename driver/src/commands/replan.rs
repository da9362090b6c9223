//! `tankroute replan`.

use std::path::{Path, PathBuf};
use std::time::Instant;

use super::{Answer, progress, tell};
use crate::error::{Error, Result};
use crate::plan::{Method, Plan};
use crate::problem::Problem;
use crate::problem::limits;
use crate::read::{self, InputOptions, Loaded};
use crate::solve::device::Board;
use crate::solve::replan;
use crate::solve::{self, Options};
use crate::write;
use crate::write::{Destination, OutputOptions};

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  tankroute replan day.json plan.json events.json -o noon-plan.json --write-problem noon.json
  tankroute replan noon.json noon-plan.json more-events.json --change-cost 20

The exit status is 0 if every station is served, and 3 if not.")]
pub(super) struct Arguments {
    #[command(flatten)]
    input: InputOptions,

    /// The plan that the trucks are following
    plan: PathBuf,

    /// What has happened since, as JSON
    events: PathBuf,

    #[command(flatten)]
    options: Options,

    /// What the search charges for moving a station to another truck; no part of the plan's cost
    #[arg(long, value_name = "COST", default_value_t = 0.0, value_parser = cost, allow_negative_numbers = true)]
    change_cost: f64,

    #[command(flatten)]
    output: OutputOptions,

    /// Save the problem that remains, to check the new plan against or to replan again
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    write_problem: Option<PathBuf>,
}

fn cost(text: &str) -> std::result::Result<f64, String> {
    let cost = text.parse().ok().filter(|cost| (0.0..=limits::MAGNITUDE).contains(cost));
    cost.ok_or_else(|| format!("give a cost from 0 to {:e}", limits::MAGNITUDE))
}

pub(super) fn run(arguments: Arguments) -> Result<Answer> {
    let started = Instant::now();
    let Arguments {
        input,
        plan: plan_path,
        events: events_path,
        options,
        change_cost,
        output,
        write_problem,
    } = arguments;
    if options.method == Method::Exact {
        return Err(Error::input("the exact method does not cover trucks on the road; use `--method mga`"));
    }
    let inputs: Vec<&Path> = input.paths().into_iter().chain([plan_path.as_path(), &events_path]).collect();
    let Loaded { problem, mut notes, .. } = input.load()?;
    let events = read::text(&events_path, &mut notes)?;
    notes.iter().for_each(|note| tell(note));
    let old = load_plan(&plan_path, &problem)?;
    let in_events = |error: Error| error.at(events_path.display());
    let (amended, events) = read::events_from_json(&events, &problem).map_err(in_events)?;
    let problem_file = write_problem.as_ref().map(|path| Destination::prepare(path, &inputs)).transpose()?;
    if let Some(path) = write_problem.as_ref().filter(|path| output.writes_to(path)) {
        return Err(Error::input("cannot hold both the problem and the plan").at(path.display()));
    }
    let outputs = output.prepare(&amended, &inputs)?;

    let (mut scaled, news) = replan::scale(&amended, &old, &events, change_cost)?;
    // The board gets the old problem, and works out what remains by itself.
    let upload = |name: &String| Board::with_problem(name, scaled.view(&amended)?, Some(&news.plan));
    let mut board = options.device.as_ref().map(upload).transpose()?;
    let remainder = replan::apply(&amended, &mut scaled, &news).map_err(in_events)?;
    let remaining = &remainder.problem;
    if let Some(board) = &mut board {
        board.replan(&news, scaled.view(remaining)?)?;
    }
    let mut plan = progress::watched(started, &options, (remaining, &outputs), |watch| {
        solve::solve_scaled(remaining, &scaled, Some(&remainder.start), board, &options, watch)
    })?;
    plan.changes = Some(replan::changes(&amended, &old, &events, &remainder, &plan));
    let saved = problem_file.map_or(Ok(()), |file| file.save(&write::problem::problem_json(remaining)));
    outputs.write(remaining, &plan).and(saved)?;
    Ok(progress::answer(&plan))
}

/// What is on board follows from the plan, so it must be a plan for this very problem.
fn load_plan(path: &Path, problem: &Problem) -> Result<Plan> {
    let read = read::plan::load(path, problem)?;
    match read.strangers.iter().chain(&crate::check::violations(problem, &read.plan)).next() {
        Some(fault) => {
            Err(Error::input(format!("not a valid plan for this problem: {fault}")).at(path.display()))
        }
        None => Ok(read.plan),
    }
}
