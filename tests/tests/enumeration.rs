//! The whole search against brute force, on small problems that mix the rules.
//!
//! `TANKROUTE_MISSES=folder` saves each problem that is not solved to its optimum, with the plan found.
//! `TANKROUTE_CASES=n` runs more or fewer problems.

mod oracle;

use std::cmp::Ordering;
use std::path::Path;

use oracle::{Case, Rules};
use serde_json::Value;
use tankroute_tests::{items, stops};

fn save(name: &str, content: &Value) {
    if let Some(folder) = std::env::var_os("TANKROUTE_MISSES") {
        std::fs::create_dir_all(&folder).unwrap();
        std::fs::write(Path::new(&folder).join(name), format!("{content:#}\n")).unwrap();
    }
}

/// Returns the plans, of which at most so many in 100 miss the optimum.
fn optimal_plans(rules: Rules, cases: u64, misses_in_100: u64) -> Vec<Value> {
    let cases = std::env::var("TANKROUTE_CASES").map_or(cases, |count| count.parse().unwrap());
    let (mut plans, mut misses, mut faults) = (Vec::new(), Vec::new(), Vec::new());
    for seed in 0..cases {
        let (case, name) = (Case::new(seed, rules), format!("{rules:?}-{seed}"));
        let optimum = case.optimum();
        match case.solve("--threads 1") {
            Ok((found, plan)) => {
                let line = format!("{name}: found {found:?}, the optimum is {optimum:?}");
                plans.push(plan.clone());
                match found.compare(optimum) {
                    Ordering::Equal => continue,
                    Ordering::Less => faults.push(format!("{line}, which a valid plan cannot beat")),
                    Ordering::Greater => misses.push(line),
                }
                save(&format!("{name}.plan.json"), &plan);
            }
            Err(fault) => faults.push(format!("{name}: {fault}")),
        }
        save(&format!("{name}.json"), &case.json());
    }
    let summary = format!("{} misses in {cases} problems\n{}", misses.len(), misses.join("\n"));
    println!("{rules:?}: {summary}");
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(100 * misses.len() as u64 <= misses_in_100 * cases, "{summary}");
    assert_common(&plans, "serve every station", |plan| plan["status"] == "complete");
    assert_common(&plans, "leave a station out", |plan| plan["status"] == "partial");
    plans
}

/// Problems in which a rule never shows would prove nothing about it.
fn assert_common(plans: &[Value], what: &str, shows: impl Fn(&Value) -> bool) {
    let count = plans.iter().filter(|plan| shows(plan)).count();
    println!("{count} of {} plans {what}", plans.len());
    assert!(25 * count >= plans.len(), "only {count} of {} plans {what}", plans.len());
}

fn trips(plan: &Value) -> impl Iterator<Item = &Value> {
    items(&plan["routes"]).flat_map(|route| items(&route["trips"]))
}

#[test]
fn the_default_budget_finds_the_optimum_of_98_in_100() {
    optimal_plans(Rules::Tankers, 400, 2);
}

#[test]
fn days_with_breaks_wages_windows_and_tanks_are_planned_optimally() {
    let plans = optimal_plans(Rules::Drivers, 300, 0);
    let rests = |stop: &Value, on_arrival: bool| {
        stop.get("break").is_some_and(|rest| (rest["start"] == stop["arrival"]) == on_arrival)
    };
    assert_common(&plans, "rest on arrival", |plan| stops(plan).any(|(_, stop)| rests(stop, true)));
    assert_common(&plans, "rest after a delivery", |plan| stops(plan).any(|(_, stop)| rests(stop, false)));
    assert_common(&plans, "rest before a trip", |plan| trips(plan).any(|trip| trip.get("break").is_some()));
    assert_common(&plans, "fill a second tank", |plan| {
        stops(plan).any(|(_, stop)| items(&stop["drops"]).any(|drop| drop["tank"] == "2"))
    });
}

#[test]
fn days_with_two_terminals_and_a_yard_are_planned_optimally() {
    let plans = optimal_plans(Rules::Depots, 200, 0);
    assert_common(&plans, "rest", |plan| stops(plan).any(|(_, stop)| stop.get("break").is_some()));
    assert_common(&plans, "load one truck at both terminals", |plan| {
        items(&plan["routes"]).any(|route| {
            let trips = || items(&route["trips"]).filter(|trip| items(&trip["stops"]).len() > 0);
            trips().any(|trip| trip["depot"] == "D1") && trips().any(|trip| trip["depot"] != "D1")
        })
    });
}

#[test]
fn days_with_working_time_racks_and_values_are_planned_optimally() {
    let plans = optimal_plans(Rules::Racks, 300, 0);
    assert_common(&plans, "pay a premium", |plan| {
        plan["costs"]["prices"].as_f64().is_some_and(|it| it > 0.0)
    });
    assert_common(&plans, "use an allocation up", |plan| {
        plan.get("allocations").is_some_and(|all| items(all).any(|it| it["lifted"] == it["allocation"]))
    });
    assert_common(&plans, "let an order wait", |plan| {
        items(&plan["unserved"]).any(|it| it["reason"] == "not_worth_it")
    });
}
