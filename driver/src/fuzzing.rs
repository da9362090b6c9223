//! The readers, on bytes in memory. Only `cargo fuzz` compiles this.

use std::sync::atomic::AtomicBool;
use std::time::Instant;

use clap::ValueEnum;

use crate::error::Result;
use crate::plan::Plan;
use crate::solve::{self, Watch};
use crate::write::{Format, render};
use crate::{Day, Options, Problem, Solution, check, read};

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
    let mut day = Day::new(&problem.solve(&brief())?);
    let problem = day.replan(&String::from_utf8_lossy(events), &brief())?.problem;
    // What has been recorded can be read again.
    Day::from_json(&day.to_json().unwrap()).and_then(|day| day.close()).unwrap();
    Ok(problem)
}

/// The problem that remains of a day file, which is also replanned and closed.
pub fn day(file: &[u8]) -> Result<Problem> {
    let mut day = Day::from_json(&String::from_utf8_lossy(file))?;
    day.solution()?;
    day.close()?;
    day.replan(r#"{"now": "23:00", "as_planned": true}"#, &brief()).map(|solution| solution.problem)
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
            render(&solution.problem, &solution.plan, format).is_ok()
                || matches!(format, Format::Geojson | Format::Sol)
        );
    }
}

fn brief() -> Options {
    Options::default().with_iterations(30).with_threads(1)
}

fn briefly(search: impl FnOnce(&Options, &mut Watch) -> Result<Plan>) -> Result<Plan> {
    let options = brief();
    search(&options, &mut Watch::new(Instant::now(), &options, &AtomicBool::new(false), &|_| {}))
}
