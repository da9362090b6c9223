//! `tankroute check`.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::destination::print;
use super::files::{InputFlags, open};
use super::settings::as_argument;
use super::{Answer, tell};
use crate::check::agrees;
use crate::day;
use crate::error::{Error, Result};
use crate::plan::{Change, Plan, Route};
use crate::problem::travel::Rounding;
use crate::problem::{Costs, Problem, place_label};
use crate::read::{self, plan::PlanFile, plan::ReadPlan};
use crate::text::{Units, counted, figure, number, printable};

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  tankroute check day.json plan.json
  tankroute check monday.day
  tankroute check orders.csv plan.json --fleet fleet.csv --stations stations.csv
  tankroute check day.json edited.csv --against plan.json
  tankroute check X-n101-k25.vrp X-n101-k25.sol

The exit status is 0 for a valid plan, and 3 for one that breaks a rule.")]
pub(super) struct Arguments {
    #[command(flatten)]
    pub input: InputFlags,

    /// The plan: JSON, CSV that may have been edited, or any solver's .sol; `-` reads standard input. A day file holds its own
    plan: Option<PathBuf>,

    /// Also say what differs from this plan, and what that costs
    #[arg(long, value_name = "PLAN")]
    against: Option<PathBuf>,
}

pub(super) fn run(arguments: Arguments) -> Result<Answer> {
    let path = match (&arguments.plan, arguments.input.day_file()) {
        (Some(plan), _) => plan,
        (None, Ok(Some(day))) if arguments.against.is_none() => {
            // A day whose plan breaks a rule is refused as a damaged one.
            let solution = crate::Day::open(day)?.solution().map_err(|error| error.at(day.display()))?;
            return print(&verdict(&solution.problem, &solution.plan)).map(|()| Answer::Yes);
        }
        (None, day) => return day.and(Err(Error::input("give a problem and a PLAN, or a day file alone"))),
    };
    let standard_input = Path::new("-");
    if path == standard_input && arguments.input.paths().contains(&standard_input) {
        return Err(Error::input("standard input can hold the problem or the plan, but not both"));
    }
    let mut problem = arguments.input.load()?;
    let file = PlanFile::read(open(path)?)?;
    let read = file.plan(&problem)?.on_these_roads(&problem);
    let (found, ReadPlan { plan, notes, is_sheet, has_other_roads, .. }) = (read.violations(&problem), read);
    let earlier =
        arguments.against.as_deref().map(|path| PlanFile::read(open(path)?)?.plan(&problem)).transpose()?;

    let mut report = match found.len() {
        0 => verdict(&problem, &plan),
        count => format!("invalid: {}\n{}", counted(count, "violation"), listed(&found)),
    };
    report.extend(is_sheet.then(|| price(&problem, &plan)));
    report.extend(earlier.map(|earlier| differences(&problem, &earlier.plan, &plan)));
    print(&report)?;
    if is_sheet || has_other_roads || !found.is_empty() {
        match rounding_hint(&mut problem, &plan) {
            Some(hint) => tell(&hint),
            None => notes.iter().for_each(|note| tell(&format!("note: {note}"))),
        }
    }
    // A plan is not taken at its word, so its options are named and not applied.
    let lacking = file.options().into_iter().filter(|it| !problem.reading.options.contains(it));
    let lacking: Vec<_> = lacking.map(|option| as_argument(&option)).collect();
    if !found.is_empty() && !has_other_roads && !lacking.is_empty() {
        tell(&format!("hint: the plan was made with {}", printable(&lacking.join(" "))));
    }
    Ok(if found.is_empty() { Answer::Yes } else { Answer::No })
}

fn listed(lines: &[impl ToString]) -> String {
    lines.iter().map(|line| format!("- {}\n", printable(&line.to_string()))).collect()
}

/// A sheet states no cost, and no unserved stations.
fn price(problem: &Problem, plan: &Plan) -> String {
    let Costs { fixed, driving, wages, overtime, premiums } = plan.costs(problem);
    let parts = [
        (fixed, "trucks"),
        (driving, "driving"),
        (wages, "wages"),
        (overtime, "overtime"),
        (premiums, "the racks' prices"),
    ];
    let parts = parts
        .iter()
        .filter(|(cost, _)| *cost > 0.0)
        .map(|(cost, what)| format!("{} for {what}", number(*cost, 2)));
    let mut lines = match parts.reduce(|all, next| format!("{all}, {next}")) {
        Some(parts) if plan.cost.is_finite() => {
            format!("the sheet costs {}: {parts}\n", number(plan.cost, 2))
        }
        _ => String::new(),
    };
    let missing = plan.unserved.iter().map(|unserved| place_label(&problem.places[unserved.station]));
    let missing = missing.reduce(|all, next| format!("{all}, {next}"));
    lines.extend(missing.map(|stations| format!("no row serves {}\n", printable(&stations))));
    lines
}

fn differences(problem: &Problem, earlier: &Plan, plan: &Plan) -> String {
    let [old, new] = [earlier, plan].map(|plan| Plan::timed(problem, plan.routes.clone()));
    let more = |amount: String, difference: f64| {
        format!("{amount} {}", if difference < 0.0 { "less" } else { "more" })
    };
    let (cost, distance) = (new.cost - old.cost, new.distance - old.distance);
    let in_words = |change: Change| {
        let station = place_label(&problem.places[change.station]);
        format!("{station} was {}, and is {}", change.before.in_words(), change.outcome())
    };
    let changes: Vec<_> = day::between(problem, earlier, plan).into_iter().map(in_words).collect();
    format!(
        "against the other plan: costs {}, drives {}, changes {}\n{}",
        more(number(cost.abs(), 2), cost),
        more(Units::of(problem).distance(distance.abs()), distance),
        counted(changes.len(), "station"),
        listed(&changes)
    )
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
    let (rounding, cost) = [Rounding::None, Rounding::Nearest, Rounding::Dimacs]
        .iter()
        .map(|&rounding| (rounding, cost_with(rounding)))
        .min_by(|one, other| miss(one.1).total_cmp(&miss(other.1)))?;
    let name = read::typed(&rounding)?;
    (!agrees(plan.cost, real) && miss(cost) < miss(real) && miss(cost) <= 0.5)
        .then(|| format!("hint: with `--round {name}`, the cost comes to {}", figure(cost)))
}
