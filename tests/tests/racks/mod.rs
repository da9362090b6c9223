//! The hours, allocations and prices of terminals.

use serde_json::{Value, json};
use tankroute_tests::{Folder, items};

use super::{solve, station, truck, with};

fn depot(more: Value) -> Value {
    with(json!({"id": "near", "x": 0, "y": 0}), more)
}

fn depots_of(plan: &Value) -> Vec<&Value> {
    items(&plan["routes"]).flat_map(|route| items(&route["trips"])).map(|trip| &trip["depot"]).collect()
}

#[test]
fn a_truck_waits_for_the_terminal_to_open_again() {
    let plan = solve(json!({
        "depot": depot(json!({"windows": [[100, 110], [300, 320]], "loading_minutes": 10})),
        "stations": [station("A", 30, 8000, json!({})), station("B", -30, 8000, json!({}))],
        "trucks": [truck(json!({"max_trips": 3}))]}));
    let departures: Vec<_> =
        items(&plan["routes"][0]["trips"]).map(|trip| trip["departure"].as_f64()).collect();
    assert_eq!(departures, [Some(120.0), Some(310.0)]);
}

#[test]
fn a_terminal_that_has_closed_is_named_by_the_reason_and_by_check() {
    let day = |window: Value| {
        json!({"depot": depot(json!({"window": window})),
        "stations": [station("A", 30, 100, json!({}))], "trucks": [truck(json!({"shift": [600, 1400]}))]})
    };
    let plan = solve(day(json!([0, 500])));
    assert_eq!(plan["unserved"][0]["reason"], "out_of_time");
    assert!(plan["unserved"][0]["detail"].as_str().unwrap().contains("the depot closes at 08:20"), "{plan}");
    let folder = Folder::with_problem(&day(json!([0, 500])));
    folder.write("plan.json", solve(day(json!([0, 700]))).to_string());
    assert!(
        folder
            .run("check problem.json plan.json")
            .exits(3)
            .stdout
            .contains("loads only between 00:00 and 08:20")
    );
}

fn allocated(litres: i32) -> Value {
    json!({"depot": depot(json!({"allocation": {"diesel": litres}})),
        "stations": [station("A", 30, 8000, json!({"priority": 1, "window": [0, 40]})),
            with(station("B", -30, 0, json!({})), json!({"order": {"diesel": {"min": 2000, "max": 8000}}}))],
        "trucks": [truck(json!({"max_trips": 3}))]})
}

#[test]
fn an_allocation_limits_the_top_ups_and_then_the_orders() {
    let plan = solve(allocated(11_500));
    assert_eq!(
        plan["allocations"],
        json!([{"depot": "near", "product": "diesel", "allocation": 11_500, "lifted": 11_500}])
    );
    let folder = Folder::with_problem(&allocated(9000));
    folder.write("plan.json", plan.to_string());
    assert!(
        folder
            .run("check problem.json plan.json")
            .exits(3)
            .stdout
            .contains("2,500 more than the 9,000 of its allocation")
    );
    let table = folder.run("solve problem.json --iterations 200").exits(3).stdout;
    assert!(
        table.contains("8,000 of 9,000 of diesel") && table.contains("has 1,000 left of an allocation"),
        "{table}"
    );
}

#[test]
fn what_has_been_lifted_stays_lifted_through_replans_until_they_are_undone() {
    let folder = Folder::with_problem(&allocated(11_500));
    folder.run("solve problem.json --iterations 200 -o today.day").exits(0);
    for now in ["00:10", "00:20"] {
        folder
            .run(&format!("replan today.day --now {now} --iterations 200 --write-problem left.json"))
            .exits(0);
        assert_eq!(folder.json("left.json")["depot"]["allocation"]["diesel"], 3500);
    }
    folder.write("more.json", r#"{"now": 25, "orders": [{"id": "B", "order": {"diesel": 4000}}]}"#);
    folder.run("replan today.day more.json --iterations 200").exits(3);
    (0..3).for_each(|_| drop(folder.run("undo today.day").exits(0)));
    folder.run("replan today.day --now 00:00 --iterations 200 --write-problem left.json").exits(0);
    assert_eq!(folder.json("left.json")["depot"]["allocation"]["diesel"], 11_500);
}

#[test]
fn a_cheaper_rack_is_worth_a_detour_that_costs_less_than_it_saves() {
    let day = |price: f64| {
        json!({"depot": depot(json!({"prices": {"diesel": price}})),
        "depots": [{"id": "far", "x": -10, "y": 0, "prices": {"diesel": 1.2}}],
        "stations": [station("A", 30, 8000, json!({}))], "trucks": [truck(json!({"loads_at": ["near", "far"]}))]})
    };
    let (near, far) = (solve(day(1.202)), solve(day(1.203)));
    assert_eq!(
        (depots_of(&near), &near["cost"], &near["costs"]["prices"]),
        (vec![&json!("near")], &json!(76.0), &json!(16.0))
    );
    assert_eq!((depots_of(&far), &far["cost"]), (vec![&json!("far")], &json!(80.0)));
    let mut lacking = day(1.3);
    lacking["depot"] = depot(json!({}));
    Folder::with_problem(&lacking)
        .run("solve problem.json")
        .exits(2)
        .says(&["prices", "needs one at every depot"]);
}

#[test]
fn the_exact_method_and_the_exports_refuse_racks_by_name() {
    let folder = Folder::with_problem(
        &json!({"depot": depot(json!({"allocation": {"diesel": 900}, "window": [0, 60]})),
        "stations": [station("A", 30, 100, json!({"value": 70}))], "trucks": [{"id": "t", "compartments": [500]}]}),
    );
    for command in [
        "solve problem.json --method exact",
        "convert problem.json -o out.vrp",
        "convert problem.json -o out.lp",
    ] {
        folder.run(command).exits(2).says(&["`allocation`", "a depot's `window`", "`value`"]);
    }
}
