//! `tankroute check`.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::{Answer, tell};
use crate::check::{agrees, violations};
use crate::error::{Error, Result};
use crate::plan::{Plan, Route};
use crate::problem::Problem;
use crate::problem::travel::Rounding;
use crate::read::{self, plan::ReadPlan};
use crate::read::{InputOptions, Loaded};
use crate::text::{Units, counted, figure, printable};
use crate::write::print;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  tankroute check day.json plan.json
  tankroute check orders.csv plan.json --fleet fleet.csv --stations stations.csv
  tankroute check X-n101-k25.vrp X-n101-k25.sol

The exit status is 0 for a valid plan, and 3 for one that breaks a rule.")]
pub(super) struct Arguments {
    #[command(flatten)]
    input: InputOptions,

    /// The plan: JSON, or any solver's .sol; `-` reads standard input
    plan: PathBuf,
}

pub(super) fn run(arguments: Arguments) -> Result<Answer> {
    let standard_input = Path::new("-");
    if arguments.plan == standard_input && arguments.input.paths().contains(&standard_input) {
        return Err(Error::input("standard input can hold the problem or the plan, but not both"));
    }
    let Loaded { mut problem, notes } = arguments.input.load()?;
    notes.iter().for_each(|note| tell(note));
    let ReadPlan { plan, strangers, misstatements, notes } = read::plan::load(&arguments.plan, &problem)?;

    let found = [strangers, misstatements, violations(&problem, &plan)].concat();
    if found.is_empty() {
        print(&verdict(&problem, &plan))?;
        return Ok(Answer::Yes);
    }
    let lines: String = found.iter().map(|violation| format!("- {}\n", printable(violation))).collect();
    print(&format!("invalid: {}\n{lines}", counted(found.len(), "violation")))?;
    match rounding_hint(&mut problem, &plan) {
        Some(hint) => tell(&hint),
        None => notes.iter().for_each(|note| tell(&format!("note: {note}"))),
    }
    Ok(Answer::No)
}

fn verdict(problem: &Problem, plan: &Plan) -> String {
    // The plan's own times decide its wages, and a file may have rounded its distances.
    let mut real = plan.clone();
    real.routes.iter_mut().for_each(|route| route.distance = route.length(problem));
    let (units, distance) = (Units::of(problem), real.routes.iter().map(|route| route.distance).sum());
    let served: HashSet<_> = plan.routes.iter().flat_map(Route::stops).map(|stop| stop.station).collect();
    format!(
        "valid: cost {}, distance {}, {} served by {}, {} unserved\n",
        figure(real.costs(problem).total()),
        if units.us { units.distance(distance) } else { figure(distance) },
        counted(served.len(), "station"),
        counted(plan.routes.len(), "truck"),
        plan.unserved.len()
    )
}

/// Names the `--round` under which a wrong cost would be right, or nearer to it.
fn rounding_hint(problem: &mut Problem, plan: &Plan) -> Option<String> {
    let used = problem.travel.rounding;
    let mut cost_with = |rounding| {
        problem.travel.rounding = rounding;
        Plan::timed(problem, plan.routes.clone()).cost
    };
    let real = cost_with(used);
    let miss = |cost: f64| (cost - plan.cost).abs();
    let (rounding, cost) = (Rounding::value_variants().iter())
        .map(|&rounding| (rounding, cost_with(rounding)))
        .min_by(|one, other| miss(one.1).total_cmp(&miss(other.1)))?;
    let name = rounding.to_possible_value()?;
    (!agrees(plan.cost, real) && miss(cost) < miss(real) && miss(cost) <= 0.5)
        .then(|| format!("hint: with `--round {}`, the cost comes to {}", name.get_name(), figure(cost)))
}
