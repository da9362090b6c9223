//! Orders that can wait.

use serde_json::{Value, json};
use tankroute_tests::Folder;

use super::{solve, station, truck};

fn day(extra: Value) -> Value {
    json!({"depot": {"x": 0, "y": 0}, "stations": [station("A", 20, 5000, json!({})), extra], "trucks": [truck(json!({}))]})
}

#[test]
fn an_order_is_served_only_if_that_adds_less_than_its_value() {
    let [served, left] = [21, 19].map(|value| solve(day(station("B", 30, 1000, json!({"value": value})))));
    assert_eq!((&served["cost"], &served["unserved"]), (&json!(60.0), &json!([])));
    assert_eq!(
        (&left["cost"], &left["status"], &left["unserved"][0]["reason"]),
        (&json!(40.0), &json!("complete"), &json!("not_worth_it"))
    );
}

#[test]
fn no_value_displaces_a_firm_order() {
    let folder = Folder::with_problem(&day(station("B", 5, 5000, json!({"value": 1e9, "priority": 5}))));
    let plan = folder.run("solve problem.json --iterations 200 --format json").exits(0).json();
    assert_eq!(
        (&plan["unserved"][0]["station"], &plan["unserved"][0]["reason"]),
        (&json!("B"), &json!("fleet_full"))
    );
    let table = folder.run("solve problem.json --iterations 200").exits(0).stdout;
    assert!(table.contains("Can wait: 1 station") && !table.contains("Unserved"), "{table}");
}

#[test]
fn an_optional_order_is_worth_what_the_firm_ones_cost_for_as_much() {
    // 5,000 cost 40, so 3,000 are worth 24.
    let left_out = |x: i32| {
        solve(day(json!({"id": "B", "x": x, "y": 0, "order": {"diesel": {"min": 0, "max": 3000}}})))["unserved"].clone()
    };
    assert_eq!((left_out(31), &left_out(33)[0]["reason"]), (json!([]), &json!("not_worth_it")));
}

#[test]
fn an_order_by_telephone_is_firm_whatever_the_last_one_was_worth() {
    let folder = Folder::with_problem(&day(station("B", 90, 1000, json!({"value": 5}))));
    folder.run("solve problem.json --iterations 200 -o today.day").exits(0);
    folder.write("rush.json", r#"{"now": 0, "orders": [{"id": "B", "order": {"diesel": 2000}}]}"#);
    let plan = folder.run("replan today.day rush.json --iterations 200 --format json").exits(0).json();
    assert_eq!(plan["unserved"], json!([]));
}
