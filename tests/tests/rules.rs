//! Breaks, wages, windows, tanks, split and optional orders, and depots, each on a day that can be worked by hand.

mod racks;
mod work;
mod worth;

use serde_json::{Value, json};
use tankroute_tests::{Folder, items, stops};

/// A plan that `check` accepts, for stations and trucks around a depot at 0. A unit takes a minute.
fn solve(mut problem: Value) -> Value {
    problem.as_object_mut().unwrap().entry("depot").or_insert(json!({"x": 0, "y": 0}));
    let folder = Folder::with_problem(&problem);
    let plan = folder.run("solve problem.json --iterations 500 --format json -o plan.json").json();
    folder.run("check problem.json plan.json").exits(0);
    plan
}

fn station(id: &str, x: i32, litres: i32, more: Value) -> Value {
    with(json!({"id": id, "x": x, "y": 0, "order": {"diesel": litres}}), more)
}

fn truck(more: Value) -> Value {
    with(json!({"id": "t", "compartments": [5000, 3000], "shift": [0, 1400]}), more)
}

fn with(mut object: Value, more: Value) -> Value {
    object.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    object
}

#[test]
fn a_break_uses_a_wait() {
    let stations = [
        station("A", 60, 100, json!({"window": [0, 60]})),
        station("B", 100, 100, json!({"window": [140, 200]})),
    ];
    let plan = solve(
        json!({"stations": stations, "trucks": [truck(json!({"break_after_minutes": 120, "break_minutes": 30}))]}),
    );
    let trip = &plan["routes"][0]["trips"][0];
    assert_eq!(
        (&trip["stops"][1]["break"], &trip["return"]),
        (&json!({"start": 100.0, "end": 130.0}), &json!(240.0))
    );
}

#[test]
fn a_leg_longer_than_a_driver_may_drive_is_out_of_time() {
    let plan = solve(
        json!({"stations": [station("A", 130, 100, json!({}))], "trucks": [truck(json!({"break_after_minutes": 120, "break_minutes": 30}))]}),
    );
    assert_eq!(plan["unserved"][0]["reason"], "out_of_time");
    assert!(plan["unserved"][0]["detail"].as_str().unwrap().contains("break"), "{plan}");
}

#[test]
fn overtime_sends_a_second_driver_and_nobody_is_paid_to_wait() {
    let stations =
        [station("A", 90, 8000, json!({"window": [600, 700]})), station("B", -90, 8000, json!({}))];
    let wages = json!({"count": 2, "max_trips": 2, "fixed_cost": 50, "hour_cost": 10, "overtime_after_minutes": 240, "overtime_cost": 30});
    let plan = solve(json!({"stations": stations, "trucks": [truck(wages)]}));
    assert_eq!((items(&plan["routes"]).len(), &plan["cost"]), (2, &json!(2.0 * (50.0 + 180.0 + 30.0))));
}

#[test]
fn a_station_that_is_missed_in_its_first_window_gets_its_second() {
    let stations = [station("A", 50, 100, json!({"windows": [[0, 20], [300, 320]]}))];
    let plan = solve(json!({"stations": stations, "trucks": [truck(json!({}))]}));
    assert_eq!(plan["routes"][0]["trips"][0]["return"], 350.0);
}

#[test]
fn without_a_meter_each_tank_has_compartments_of_its_own() {
    let tanks =
        json!({"order": {"diesel": [{"tank": "1", "quantity": 2000}, {"tank": "2", "quantity": 2500}]}});
    let day = |compartments| json!({"stations": [station("A", 9, 0, tanks.clone())], "trucks": [truck(json!({"metered": false, "compartments": compartments}))]});
    assert_eq!(
        items(&solve(day(json!([5000, 3000])))["routes"][0]["trips"][0]["stops"][0]["drops"]).len(),
        2
    );
    assert_eq!(solve(day(json!([8000])))["unserved"][0]["reason"], "does_not_fit");
}

#[test]
fn an_order_larger_than_any_truck_is_split_if_it_may_be_and_served_whole_or_not_at_all() {
    let day = |split, trips| json!({"stations": [station("A", 9, 20_000, json!({"split": split}))], "trucks": [truck(json!({"max_trips": trips}))]});
    assert_eq!(stops(&solve(day(true, 3))).count(), 3);
    assert_eq!(stops(&solve(day(true, 2))).count(), 0);
    assert!(solve(day(false, 3))["unserved"][0]["detail"].as_str().unwrap().contains("split"));
}

#[test]
fn an_optional_order_never_pushes_out_a_firm_one() {
    let chance = json!({"order": {"diesel": {"min": 0, "max": 9000}}, "priority": 5});
    let plan = solve(
        json!({"stations": [station("A", 9, 0, chance), station("B", 40, 7500, json!({}))], "trucks": [truck(json!({}))]}),
    );
    assert_eq!((&plan["unserved"][0]["station"], &plan["cost"]), (&json!("A"), &json!(80.0)));
}

#[test]
fn a_truck_from_a_yard_loads_where_the_product_is() {
    let depots = json!([{"id": "yard", "x": 10, "y": 0, "products": []}, {"id": "east", "x": 60, "y": 0, "products": ["petrol"]}]);
    let petrol = json!({"order": {"petrol": 8000}});
    let plan = solve(json!({
        "products": ["diesel", "petrol", "jet"],
        "depot": {"id": "west", "x": 0, "y": 0, "products": ["diesel"]},
        "depots": depots,
        "stations": [station("A", 50, 8000, json!({})), station("B", 20, 0, petrol), station("C", 5, 0, json!({"order": {"jet": 1}}))],
        "trucks": [truck(json!({"home": "yard", "loads_at": ["west", "east"], "max_trips": 2}))],
    }));
    let loaded_at: Vec<_> =
        items(&plan["routes"][0]["trips"]).map(|trip| trip["depot"].as_str().unwrap()).collect();
    assert_eq!((loaded_at, &plan["cost"]), (vec!["west", "east"], &json!(120.0)));
    assert!(plan["unserved"][0]["detail"].as_str().unwrap().contains("jet"), "{plan}");
}

#[test]
fn a_product_that_may_not_ride_along_does_not_cut_the_top_up_short() {
    let up_to = |most: u32| json!({"min": 0, "max": most});
    let reserved = |capacity: u32| json!({"capacity": capacity, "products": ["jet", "oil"]});
    let folder = Folder::with_problem(&json!({
        "products": ["jet", "petrol", "oil"],
        "incompatible": [["jet", "petrol"]],
        "depot": {"x": 0, "y": 0},
        "stations": [
            {"id": "A", "x": 1, "y": 0, "order": {"petrol": {"min": 1, "max": 26}, "jet": up_to(28)}},
            {"id": "B", "x": 2, "y": 0, "order": {"oil": {"min": 1, "max": 3}}}],
        "trucks": [{"id": "t", "compartments": [reserved(12), reserved(8), 4, 4, 12, 12]}],
    }));
    let plan = folder.run("solve problem.json --iterations 50 --format json").exits(0).json();
    let drops = stops(&plan).flat_map(|(_, stop)| items(&stop["drops"]));
    assert_eq!(drops.filter_map(|drop| drop["quantity"].as_f64()).sum::<f64>(), 29.0);
}
