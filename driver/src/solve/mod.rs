//! From a problem to a verified plan.

mod budget;
pub(crate) mod device;
mod exact;
pub(crate) mod explain;
mod memory;
mod threads;

pub(crate) use budget::Watch;
pub use budget::{Options, Progress};
use tankroute_core::{self as core, Entry};

use crate::check;
use crate::error::{Error, Result};
use crate::plan::{Method, Plan, Reason, Route, SearchReport};
use crate::problem::Problem;
use crate::scale::{Extent, Scaled};
use crate::solve::device::Board;

/// Plans a problem, from an earlier plan if there is one.
pub(crate) fn solve(
    problem: &Problem,
    start: Option<&Plan>,
    options: &Options,
    watch: &mut Watch,
) -> Result<Plan> {
    if options.method == Method::Exact {
        return solve_exactly(problem, options, watch);
    }
    let mut board = options.connect()?;
    let most_stations = board.as_ref().map(Board::most_stations);
    let scaled = Scaled::new(problem, &Extent { plan: start, most_stations, ..Extent::default() })?;
    let start = start.map(|plan| scaled.write_entries(plan));
    if let Some(board) = &mut board {
        board.send(scaled.view(problem)?, start.as_deref())?;
    }
    let (entries, report) = search(problem, &scaled, start.as_deref(), board.as_mut(), options, watch)?;
    verified(problem, (&scaled, scaled.view(problem)?), &entries, Some(report))
}

/// Searches here or, if there is one, on a board that holds the problem and the plan to start from.
pub(crate) fn search(
    problem: &Problem,
    scaled: &Scaled,
    start: Option<&[Entry]>,
    board: Option<&mut Board>,
    options: &Options,
    watch: &mut Watch,
) -> Result<(Vec<Entry>, SearchReport)> {
    let view = scaled.view(problem)?;
    match board {
        Some(board) => board.search(scaled, view, options, watch),
        None => threads::search(problem, (scaled, view), start, options, watch),
    }
}

/// Verifies twice: in the core's integers, and then in the user's own numbers.
pub(crate) fn verified(
    problem: &Problem,
    (scaled, view): (&Scaled, core::Problem),
    entries: &[Entry],
    report: Option<SearchReport>,
) -> Result<Plan> {
    core::verify(&view, entries, &mut vec![false; scaled.places.len()]).map_err(withheld)?;
    checked(problem, scaled, entries, report)
}

/// Only the second of those.
pub(crate) fn checked(
    problem: &Problem,
    scaled: &Scaled,
    entries: &[Entry],
    report: Option<SearchReport>,
) -> Result<Plan> {
    let (routes, unserved) = scaled.read_entries(problem, entries);
    checked_plan(
        problem,
        Plan { locks: scaled.locks(entries), ..Plan::as_departing(problem, routes) },
        unserved,
        report,
    )
}

fn solve_exactly(problem: &Problem, options: &Options, watch: &Watch) -> Result<Plan> {
    if options.board.is_some() {
        return Err(Error::input(
            "the exact method needs more memory than a board has; leave out `--device`",
        ));
    }
    let routes = exact::solve(problem, &|| !watch.keep_going())?;
    let report = SearchReport { proven_optimal: true, ..watch.report(options, 0, 0) };
    // Before its first step, the core gives every station's reason for being unserved.
    let scaled = Scaled::new(problem, &Extent::default())?;
    let (view, settings, mut entries) =
        (scaled.view(problem)?, core::Settings::new().with_population(1), Vec::new());
    let mut memory = memory::Vectors::new(core::Shape::of(&view, &settings).need());
    core::Solver::new(view, settings, memory.lend())?.write_plan(|entry| entries.push(entry));
    let mut unserved = scaled.read_entries(problem, &entries).1;
    unserved.retain(|&(station, _)| routes.iter().flat_map(Route::stops).all(|stop| stop.station != station));
    checked_plan(problem, Plan::timed(problem, routes), unserved, Some(report))
}

fn checked_plan(
    problem: &Problem,
    timed: Plan,
    unserved: Vec<(usize, Reason)>,
    search: Option<SearchReport>,
) -> Result<Plan> {
    let plan = Plan { unserved: explain::unserved(problem, &timed.routes, unserved), search, ..timed };
    check::violations(problem, &plan).first().map_or(Ok(plan), |violation| Err(withheld(violation)))
}

pub(crate) fn withheld(violation: impl std::fmt::Display) -> Error {
    Error::failure(format!(
        "the plan that came out breaks a rule, and is withheld; please report this: {violation}"
    ))
}
