//! `replan` and `solve --start-from`.

use serde_json::{Value, json};
use tankroute_tests::{Folder, Run, items, reached_before, stops};

/// The first truck loads at 06:00, leaves at 06:20 and is at A at 06:50, at B at 07:10 and back at
/// 08:00. It leaves again at 08:20, for C.
fn morning() -> Folder {
    let station = |id, x, litres, opens, closes| json!({"id": id, "x": x, "y": 0, "service_minutes": 10, "window": [opens, closes], "order": {"diesel": litres}});
    let folder = Folder::with_problem(&json!({
        "depot": {"x": 0, "y": 0, "loading_minutes": 20},
        "stations": [station("A", 30, 4000, "06:00", "06:55"), station("B", 40, 5000, "06:00", "12:00"), station("C", -20, 9000, "08:00", "12:00")],
        "trucks": [{"id": "rigid", "count": 2, "compartments": [5000, 4000], "metered": false, "fixed_cost": 100,
                    "shift": ["06:00", "16:00"], "max_minutes": 480, "max_trips": 3}],
    }));
    assert_eq!(folder.run("solve problem.json --format json -o plan.json").exits(0).json()["cost"], 220.0);
    folder
}

fn replan(folder: &Folder, events: &Value) -> Run {
    folder.write("events.json", events.to_string());
    folder.run("replan problem.json plan.json events.json --write-problem left.json -o new.json")
}

/// The trucks of the problem that remains, whose plan is valid.
fn trucks_left(events: &Value) -> Value {
    let folder = morning();
    replan(&folder, events).exits(0);
    folder.run("check left.json new.json").exits(0);
    folder.json("left.json")["trucks"].take()
}

fn minutes(time: &Value) -> f64 {
    let clock = |text: &str| text.split(':').fold(0.0, |sum, part| 60.0 * sum + part.parse::<f64>().unwrap());
    time.as_f64().unwrap_or_else(|| clock(time.as_str().unwrap()))
}

#[test]
fn a_truck_stands_at_its_last_delivery_with_the_rest_of_its_load() {
    let trucks = trucks_left(&json!({"now": "07:00", "delivered": ["A"]}));
    let (out, idle) = (&trucks[0], &trucks[1]);
    assert_eq!((&out["id"], &out["start"]), (&json!("rigid#1"), &json!("A")));
    assert_eq!(out["on_board"], json!([{"product": "diesel", "quantity": 5000}, null]));
    assert_eq!(
        (out["max_trips"].as_u64(), out["max_minutes"].as_f64(), out.get("fixed_cost")),
        (Some(3), Some(420.0), None)
    );
    assert_eq!((minutes(&out["shift"][0]), minutes(&out["shift"][1])), (420.0, 960.0));
    assert_eq!(
        (&idle["id"], idle.get("start"), idle["fixed_cost"].as_f64()),
        (&json!("rigid#2"), None, Some(100.0))
    );
}

#[test]
fn while_it_loads_it_keeps_its_next_stop_and_its_planned_time() {
    let truck = &trucks_left(&json!({"now": "08:10", "delivered": ["A", "B"]}))[0];
    assert_eq!(
        (&truck["start"], &truck["keeps_next_stop"], truck["max_trips"].as_u64()),
        (&json!("C"), &json!(true), Some(2))
    );
    assert_eq!((minutes(&truck["shift"][0]), truck["max_minutes"].as_f64()), (520.0, Some(320.0)));
    assert_eq!(items(&truck["on_board"]).map(|held| held["quantity"].as_f64().unwrap()).sum::<f64>(), 9000.0);
}

#[test]
fn on_the_way_to_the_depot_it_arrives_as_planned_and_its_working_day_runs_on() {
    let truck = &trucks_left(&json!({"now": "07:30", "delivered": ["A", "B"]}))[0];
    assert_eq!((truck.get("start"), truck["max_trips"].as_u64()), (None, Some(2)));
    assert_eq!((minutes(&truck["shift"][0]), minutes(&truck["shift"][1])), (480.0, 840.0));
}

#[test]
fn a_stop_that_is_not_reported_holds_its_truck_and_the_output_says_so() {
    let folder = morning();
    replan(&folder, &json!({"now": "07:40", "delivered": ["A"]})).exits(0).says(&["rigid#1", "at B"]);
    let truck = &folder.json("left.json")["trucks"][0];
    assert_eq!((&truck["start"], minutes(&truck["shift"][0])), (&json!("B"), 460.0));
}

#[test]
fn a_sighting_overrides_the_plan() {
    let held = json!([null, {"product": "diesel", "quantity": 1500}]);
    let seen = json!({"truck": "rigid", "number": 1, "at": "C", "free": "07:45", "on_board": held});
    let truck = &trucks_left(&json!({"now": "07:00", "delivered": ["A"], "trucks": [seen]}))[0];
    assert_eq!(
        (&truck["start"], &truck["on_board"], minutes(&truck["shift"][0])),
        (&json!("C"), &held, 465.0)
    );
}

#[test]
fn after_a_breakdown_the_table_shows_what_moved_and_the_result_can_be_replanned() {
    let folder = morning();
    let new_station = json!({"id": "D", "x": 41, "y": 0, "order": {"diesel": 3000}, "trucks": ["rigid"]});
    let events = json!({"now": "07:00", "delivered": ["A"], "cancelled": ["C"], "orders": [new_station],
                        "out_of_service": [{"truck": "rigid", "number": 1}]});
    let table = replan(&folder, &events).exits(0).stdout;
    assert!(table.lines().any(|line| line.contains("rigid#1") && line.contains("rigid#2")), "{table}");
    let plan = folder.json("new.json");
    assert_eq!((plan["cost"].as_f64(), items(&plan["changes"]).count()), (Some(182.0), 4));

    folder.write("later.json", json!({"now": "09:00", "delivered": ["B", "D"], "orders": [{"id": "A", "order": {"diesel": 900}, "window": [0, 900]}]}).to_string());
    let again = folder
        .run("replan left.json new.json later.json --write-problem last.json -o newest.json --format json")
        .exits(0)
        .json();
    assert_eq!(
        stops(&again).map(|(route, stop)| (&route["truck"], &stop["station"])).collect::<Vec<_>>(),
        [(&json!("rigid#2"), &json!("A"))]
    );
    folder.run("check last.json newest.json").exits(0);
}

#[test]
fn events_that_contradict_the_plan_say_so() {
    let folder = morning();
    let place = json!({"id": "D", "x": 1, "y": 1});
    replan(&folder, &json!({"now": 0, "delivered": ["Z"]})).exits(2).says(&["events.json", "Z"]);
    replan(&folder, &json!({"now": 0, "delivered": ["D"], "orders": [place]}))
        .exits(2)
        .says(&["no truck in the plan goes to station D"]);
    replan(&folder, &json!({"now": 0, "cancelled": ["D"], "orders": [place]}))
        .exits(2)
        .says(&["station D has no order to cancel"]);
    replan(&folder, &json!({"now": 0, "delivered": ["A"], "cancelled": ["A"]}))
        .exits(2)
        .says(&["both delivered and cancelled"]);
    replan(&folder, &json!({"now": 0, "out_of_service": [{"truck": "rigid", "number": 3}]}))
        .exits(2)
        .says(&["rigid"]);
    folder.write("plan.json", folder.read("plan.json").replace("4000", "4100"));
    replan(&folder, &json!({"now": 0})).exits(2).says(&["plan.json", "not a valid plan for this problem"]);
    assert!(!folder.path("left.json").exists() && !folder.path("new.json").exists());
}

#[test]
fn a_high_change_cost_keeps_stations_on_their_trucks() {
    let folder = Folder::default();
    folder.run("generate --stations 40 --tankers -o problem.json").exits(0);
    // A poor plan, which a free search has every reason to change.
    let old = folder.run("solve problem.json --iterations 100 --format json -o plan.json").json();
    folder.write("events.json", json!({"now": 0, "delivered": reached_before(&old, 0.0)}).to_string());
    let moves = |cost: &str| {
        let plan = folder.run(&format!("replan problem.json plan.json events.json --iterations 3000 --format json --change-cost {cost}")).json();
        assert!(plan["cost"].as_f64() <= old["cost"].as_f64());
        items(&plan["changes"]).filter(|it| it["before"]["truck"] != it["after"]["truck"]).count()
    };
    assert!(moves("0") > 5);
    assert_eq!(moves("1000000"), 0);
}

#[test]
fn an_unlimited_fleet_keeps_its_kind_beside_the_trucks_in_use() {
    let folder = morning();
    folder
        .write("problem.json", folder.read("problem.json").replace("\"count\":2", "\"count\":\"unlimited\""));
    replan(&folder, &json!({"now": "07:00", "delivered": ["A"]})).exits(0);
    let trucks = folder.json("left.json")["trucks"].take();
    assert_eq!(
        (&trucks[0]["id"], &trucks[1]["id"], &trucks[1]["count"]),
        (&json!("rigid#1"), &json!("rigid"), &json!("unlimited"))
    );
}

#[test]
fn a_search_starts_from_a_plan_and_mends_it() {
    let folder = morning();
    assert_eq!(
        folder.run("solve problem.json --start-from plan.json --iterations 0 --format json").exits(0).json()
            ["cost"],
        220.0
    );
    // B's order no longer shares a trip with A's, and C is gone.
    let mut problem = folder.json("problem.json");
    problem["stations"][1]["order"]["diesel"] = json!(6000);
    problem["stations"].as_array_mut().unwrap().pop();
    folder.write("problem.json", problem.to_string());
    let run = folder
        .run("solve problem.json --start-from plan.json --format json")
        .exits(0)
        .says(&["passed over", "C"]);
    assert_eq!(run.json()["cost"], 240.0);
}

#[test]
fn a_truck_that_is_seen_late_is_still_on_that_trip() {
    let seen = json!({"truck": "rigid", "number": 1, "at": "B"});
    let truck = &trucks_left(&json!({"now": "08:30", "delivered": ["A", "B"], "trucks": [seen]}))[0];
    assert_eq!((&truck["start"], truck["max_trips"].as_u64()), (&json!("B"), Some(3)));
    assert!(truck.get("on_board").is_none_or(|held| items(held).all(Value::is_null)));
}

#[test]
fn a_second_replan_can_free_a_truck_sooner_and_knows_that_it_has_been_out() {
    let folder = morning();
    let news =
        |free, at| json!([{"truck": "rigid", "number": 1, "free": free, "at": at, "on_board": [null, null]}]);
    replan(&folder, &json!({"now": "07:00", "delivered": ["A"], "trucks": news("11:00", "A")})).exits(0);
    folder.write("later.json", json!({"now": "07:40", "trucks": news("07:45", "depot")}).to_string());
    folder.run("replan left.json new.json later.json --write-problem last.json").exits(0);
    let truck = &folder.json("last.json")["trucks"][0];
    assert_eq!((minutes(&truck["shift"][0]), truck["max_trips"].as_u64()), (465.0, Some(2)));
}

#[test]
fn an_order_with_many_decimals_stays_deliverable_from_on_board() {
    let station =
        |id, x, litres| json!({"id": id, "x": x, "y": 0, "window": [0, x], "order": {"diesel": litres}});
    let folder = Folder::with_problem(&json!({
        "depot": {"x": 0, "y": 0},
        "stations": [station("A", 10, 8000.0), station("B", 20, 2.0 / 3.0)],
        "trucks": [{"id": "t", "compartments": [9000, 9000, 9000, 9000, 9000], "metered": false}],
    }));
    folder.run("solve problem.json -o plan.json").exits(0);
    replan(&folder, &json!({"now": 10, "delivered": ["A"]})).exits(0);
    folder.run("solve left.json").exits(0);
    // The format has no way to say that a shift has no end.
    assert!(folder.json("left.json")["trucks"][0]["shift"][1].is_number());
}

#[test]
fn events_in_a_legacy_code_page_draw_a_warning() {
    let folder = morning();
    folder.write("events.json", b"{\"now\": 0, \"orders\": [{\"id\": \"A\", \"name\": \"Caf\xe9\"}]}");
    let run = folder.run("replan problem.json plan.json events.json").exits(0).says(&["windows-1252"]);
    assert!(run.stdout.contains("Café"));
}

#[test]
fn a_load_that_is_hard_to_pack_stays_on_its_truck() {
    let folder = Folder::default();
    let compartments = [4887, 3203, 6386, 5334, 6459, 3865, 2168, 4126, 1088, 4069, 4952, 3245];
    let station =
        |(x, litres): (i32, i32)| json!({"id": format!("S{x}"), "x": x, "y": 0, "order": {"diesel": litres}});
    let stations: Vec<_> = (1..).zip([6270, 3141, 3190, 2910, 6406, 21879, 4784]).map(station).collect();
    let trucks = json!([{"id": "t", "compartments": compartments, "metered": false}]);
    folder.write(
        "day.json",
        json!({"depot": {"x": 0, "y": 0}, "trucks": trucks, "stations": stations}).to_string(),
    );
    let rows: String = (1..=7).map(|x| format!("t,1,S{x}\n")).collect();
    folder.write("plan.csv", format!("truck,trip,station\n{rows}"));
    for iterations in [0, 500] {
        let command = format!("solve day.json --start-from plan.csv --iterations {iterations} --format json");
        assert_eq!(folder.run(&command).exits(0).json()["cost"], 14.0);
    }
}
