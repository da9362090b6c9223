//! The `tankroute` library.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use serde_json::Value;
use tankroute::{Error, File, Options, Problem, Solution};

const DAY: &str = r#"{"depot": {"x": 0, "y": 0}, "trucks": [{"id": "rigid", "compartments": [5000]}],
    "stations": [{"id": "A", "x": 3, "y": 4, "order": {"diesel": 4000}}]}"#;
const VRPLIB: &str = "NAME: pair\nTYPE: CVRP\nDIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\nCAPACITY: 9\n\
    NODE_COORD_SECTION\n1 0 0\n2 2 3\nDEMAND_SECTION\n1 0\n2 5\nDEPOT_SECTION\n1\n-1\nEOF\n";

#[test]
fn a_problem_is_read_solved_checked_and_written() -> Result<(), Error> {
    let options: Options = Options::default()
        .with_time(Duration::from_secs(600))
        .with_iterations(200_u64)
        .with_seed(9_u64)
        .with_threads(2_u16);
    let problem: Problem = Problem::from_json(DAY)?;
    let solution: Solution = problem.solve(&options)?;
    assert_eq!((solution.cost(), solution.is_complete()), (10.0_f64, true));
    let plan: String = solution.to_json()?;
    let search = &serde_json::from_str::<Value>(&plan).unwrap()["search"];
    assert!(search["seed"] == 9 && search["iterations"] == 200, "{search}");
    assert_eq!(problem.check(&plan)?, Vec::<String>::new());

    let smaller = Problem::from_json(&DAY.replace("5000", "3000"))?;
    assert_eq!(smaller.check(&plan)?.len(), 1);
    assert!(!smaller.solve(&options)?.is_complete());
    let written: String = problem.to_json();
    assert!(Problem::from_json(&written)? == problem && smaller != problem);
    assert_eq!(Problem::from_vrplib(VRPLIB)?.solve(&options)?.cost(), 8.0);
    Ok(())
}

#[test]
fn bad_input_is_an_error_that_names_its_place() {
    let error: Error = Problem::from_json(&DAY.replace("compartments", "compartmnets")).unwrap_err();
    assert!(error.is_bad_input() && error.to_string().contains("compartmnets"), "{error}");
}

#[test]
fn a_violation_names_its_rule_and_its_truck() -> Result<(), Error> {
    let plan = Problem::from_json(DAY)?.solve(&Options::default().with_iterations(10_u64))?.to_json()?;
    let violations = Problem::from_json(&DAY.replace("5000", "3000"))?.violations(File::new("plan", plan))?;
    let [violation] = &violations[..] else { panic!("{violations:?}") };
    assert_eq!((violation.rule, violation.trip), (tankroute::BrokenRule::Load, Some(1)));
    assert!(violation.truck.as_ref().is_some_and(|truck| truck.starts_with("rigid")));
    Ok(())
}

#[test]
fn a_search_that_is_stopped_gives_its_best_plan() -> Result<(), Error> {
    let stop = Arc::new(AtomicBool::new(false));
    let options = Options::default().with_iterations(1 << 50).with_stop(Arc::clone(&stop));
    let solution = Problem::from_json(DAY)?
        .solve(&options.with_progress(move |it| stop.store(it.cost == 10.0, Ordering::Relaxed)))?;
    assert!(solution.was_stopped());
    assert_eq!(solution.routes()[0].trips[0].stops[0].drops[0].quantity, 4000.0);
    Ok(())
}
