//! Breaks after work, the presets of the laws, and shifts on one tanker.

use serde_json::{Value, json};
use tankroute_tests::{Folder, items, root, stops};

use super::{solve, station, truck};

/// For each route: its longest time without a break, and its whole time. A trip that loads begins with that.
fn hours(problem: &Value, plan: &Value) -> Vec<[f64; 2]> {
    let minutes = |value: &Value| value.as_f64().unwrap_or(0.0);
    let route = |route: &Value| {
        let trips: Vec<_> = items(&route["trips"]).collect();
        let began = minutes(&trips[0]["departure"]) - minutes(&problem["depot"]["loading_minutes"]);
        let (mut rested, mut longest) = (began, 0.0_f64);
        let holders = trips.iter().flat_map(|&trip| [trip].into_iter().chain(items(&trip["stops"])));
        for pause in holders.filter_map(|it| it.get("break")) {
            (longest, rested) = (longest.max(minutes(&pause["start"]) - rested), minutes(&pause["end"]));
        }
        let home = minutes(&trips[trips.len() - 1]["return"]);
        [longest.max(home - rested), home - began]
    };
    items(&plan["routes"]).map(route).collect()
}

#[test]
fn a_break_takes_in_a_wait_that_would_make_the_work_after_it_too_long() {
    let stations = [
        station("A", 50, 100, json!({"window": [0, 50]})),
        station("B", 60, 100, json!({"window": [400, 410]})),
    ];
    let plan = solve(
        json!({"stations": stations, "trucks": [truck(json!({"break_after_work_minutes": 100, "break_minutes": 30}))]}),
    );
    assert_eq!(plan["status"], "complete");
    assert!(stops(&plan).any(|(_, stop)| stop["break"]["end"].as_f64() >= Some(360.0)), "{plan}");
}

#[test]
fn check_names_work_without_a_break() {
    let mut day = json!({"depot": {"x": 0, "y": 0}, "stations": [station("A", 50, 100, json!({"service_minutes": 40}))], "trucks": [truck(json!({}))]});
    let plan = solve(day.clone());
    day["trucks"] = json!([truck(json!({"break_after_work_minutes": 120, "break_minutes": 30}))]);
    let folder = Folder::with_problem(&day);
    folder.write("plan.json", plan.to_string());
    assert!(
        folder
            .run("check problem.json plan.json")
            .exits(3)
            .stdout
            .contains("has worked 140 min without a break")
    );
}

#[test]
fn a_preset_fills_in_each_limit_that_a_truck_does_not_state() {
    let folder = Folder::with_problem(
        &json!({"depot": {"x": 0, "y": 0}, "stations": [], "trucks": [truck(json!({"max_driving_minutes": 400}))]}),
    );
    let keys = [
        "break_after_minutes",
        "break_after_work_minutes",
        "break_minutes",
        "max_driving_minutes",
        "max_minutes",
    ];
    for (law, limits) in [("eu", json!([270, 360, 45, 400, 780])), ("us", json!([480, null, 30, 400, 840]))] {
        let problem = folder.run(&format!("convert problem.json -o - --drivers-hours {law}")).exits(0).json();
        assert_eq!(json!(keys.map(|key| &problem["trucks"][0][key])), limits);
    }
}

#[test]
fn generated_days_keep_the_limits_of_each_preset() {
    let folder = Folder::default();
    let mut day = folder.run("generate --stations 40 --tankers --day loose").exits(0).json();
    for truck in day["trucks"].as_array_mut().unwrap() {
        (truck["shift"], truck["max_trips"], truck["fixed_cost"]) = (json!([0, 1440]), json!(9), json!(900));
        truck.as_object_mut().unwrap().remove("max_minutes");
    }
    folder.write("day.json", day.to_string());
    let longest = |options: &str| {
        let plan =
            folder.run(&format!("solve day.json --iterations 2000 --format json {options}")).exits(0).json();
        hours(&day, &plan).into_iter().fold([0.0_f64; 2], |most, it| [most[0].max(it[0]), most[1].max(it[1])])
    };
    let [free, eu, us] = ["", "--drivers-hours eu", "--drivers-hours us"].map(longest);
    assert!(free[1] > 900.0 && eu[0] < 360.02 && eu[1] < 780.02 && us[1] < 840.02, "{free:?} {eu:?} {us:?}");
}

#[test]
fn the_plan_of_the_example_day_keeps_the_european_limits() {
    let folder = Folder::default();
    for name in ["day.json", "plan.json"] {
        std::fs::copy(root().join("examples").join(name), folder.path(name)).unwrap();
    }
    folder.run("solve day.json --iterations 500 -o new.json").exits(0);
    for plan in ["plan.json", "new.json"] {
        folder.run(&format!("check day.json {plan} --drivers-hours eu")).exits(0);
    }
}

#[test]
fn the_work_so_far_carries_over_a_replan() {
    let driver = truck(json!({"break_after_work_minutes": 150, "break_minutes": 30}));
    let folder = Folder::with_problem(&json!({"depot": {"x": 0, "y": 0, "loading_minutes": 20},
        "stations": [station("A", 50, 100, json!({"service_minutes": 20}))], "trucks": [driver]}));
    assert!(
        !folder
            .run("solve problem.json -o today.day --iterations 50")
            .exits(0)
            .stdout
            .contains("break until")
    );
    let plan = folder.run("replan today.day --now 00:50 --late t=15 --iterations 50 --format json --write-problem left.json").exits(0).json();
    assert_eq!(folder.json("left.json")["trucks"][0]["worked_minutes"], 85);
    assert!(plan.to_string().contains("\"break\""), "{plan}");
}

#[test]
fn a_breakdown_ends_both_shifts_of_a_tanker() {
    let shift = |id: &str, hours: [i32; 2]| truck(json!({"id": id, "shift": hours, "vehicle": "V"}));
    let mut day = json!({"depot": {"x": 0, "y": 0}, "trucks": [shift("day", [0, 600]), shift("night", [600, 1200])],
        "stations": [station("A", 50, 100, json!({"window": [0, 100]})), station("B", 50, 100, json!({"window": [700, 800]}))]});
    let folder = Folder::with_problem(&day);
    folder.run("solve problem.json -o today.day --iterations 50").exits(0);
    let plan =
        folder.run("replan today.day --now 00:10 --down day --iterations 50 --format json").exits(3).json();
    assert_eq!(plan["routes"], json!([]));
    let plan =
        folder.run("replan today.day --now 05:00 --back day --iterations 50 --format json").exits(3).json();
    assert_eq!(plan["routes"][0]["truck"], "night#1");
    day["trucks"][1]["shift"] = json!([590, 1200]);
    Folder::with_problem(&day).run("solve problem.json").exits(2).says(&["\"day\" and \"night\"", "overlap"]);
}
