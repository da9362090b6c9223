//! The readers, on bytes in memory. Only `cargo fuzz` compiles this.

use std::sync::atomic::AtomicBool;
use std::time::Instant;

use clap::ValueEnum;

use crate::error::Result;
use crate::plan::Plan;
use crate::solve::{self, Watch, replan};
use crate::write::{Format, render};
use crate::{Options, Problem, Solution, check, read};

/// JSON, VRPLIB or spreadsheets, told by the content.
pub fn problem(file: &[u8], fleet: Option<&[u8]>, stations: Option<&[u8]>) -> Result<Problem> {
    read::problem_from_sheets(file, stations, fleet)
}

/// As with `--matrix`.
pub fn with_matrix(problem: Problem, matrix: &[u8]) -> Result<Problem> {
    read::problem_with_matrix(problem, matrix)
}

/// The problem that remains, which is also replanned.
pub fn after_events(problem: &Problem, events: &[u8]) -> Result<Problem> {
    let news = read::events_from_json(&String::from_utf8_lossy(events), problem)?;
    let plan = briefly(|options, watch| solve::solve(problem, None, options, watch))?;
    let left = replan::Replan::new((problem, &plan), news, None, None)?;
    left.changes(&briefly(|options, watch| {
        solve::solve_scaled(&left.remaining, &left.scaled, Some(&left.start), None, options, watch)
    })?);
    Ok(left.remaining)
}

/// Checks a plan in any form, and searches from it.
pub fn start_from(problem: &Problem, plan: &[u8]) -> Result<()> {
    let plan = read::plan::parse(&String::from_utf8_lossy(plan), problem)?.plan;
    check::violations(problem, &plan);
    briefly(|options, watch| solve::solve(problem, Some(&plan), options, watch)).map(drop)
}

/// Only GeoJSON may be refused, for want of latitudes, and `.sol`, which has no quantities.
pub fn write_every_format(solution: &Solution) {
    for &format in Format::value_variants() {
        assert!(
            render(solution.problem, &solution.plan, format).is_ok()
                || matches!(format, Format::Geojson | Format::Sol)
        );
    }
}

fn briefly(search: impl FnOnce(&Options, &mut Watch) -> Result<Plan>) -> Result<Plan> {
    let options = Options::default().with_iterations(30).with_threads(1);
    search(&options, &mut Watch::new(Instant::now(), &options, &AtomicBool::new(false), &|_| {}))
}
