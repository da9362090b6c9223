//! Replanning as a dispatcher does it: with options, spreadsheets, and a day that mostly runs to plan.

use serde_json::{Value, json};
use tankroute_tests::{Folder, items, root, stops};

fn example(name: &str) -> String {
    root().join("examples").join(name).display().to_string()
}

fn trucks_and_stations(plan: &Value) -> Vec<(String, String)> {
    let label = |route: &Value| match route["truck"].as_str().unwrap() {
        id if id.contains('#') => id.to_owned(),
        id => format!("{id}#{}", route["number"]),
    };
    stops(plan).map(|(route, stop)| (label(route), stop["station"].as_str().unwrap().to_owned())).collect()
}

/// Replans every half hour, each time from the last replan, and returns each old plan with the new one.
fn through_the_day(folder: &Folder, options: &str) -> Vec<[Value; 2]> {
    let replan = |minute: usize| {
        let old = folder.json("plan.json");
        let files = "-o next.json --write-problem left.json";
        let now = format!("--now {:02}:{:02} --as-planned", minute / 60, minute % 60);
        let run = folder.run(&format!("replan problem.json plan.json {now} {options} {files}")).exits(0);
        assert!(!run.stderr.contains("late"), "{now}: {}", run.stderr);
        folder.write("problem.json", folder.read("left.json"));
        folder.write("plan.json", folder.read("next.json"));
        [old, folder.json("plan.json")]
    };
    (300..=1050).step_by(30).map(replan).collect()
}

#[test]
fn a_day_that_runs_to_plan_keeps_its_plan_through_a_chain_of_replans() {
    for day in ["--day windows", "--roads --rules all --terminals 2"] {
        let folder = Folder::default();
        folder.run(&format!("generate --stations 25 --tankers {day} -o problem.json")).exits(0);
        folder.run("solve problem.json --iterations 4000 -o plan.json").exits(0);
        for [old, new] in through_the_day(&folder, "--iterations 0") {
            let (mut before, after) = (trucks_and_stations(&old).into_iter(), trucks_and_stations(&new));
            assert!(after.iter().all(|stop| before.any(|other| other == *stop)), "{day}: {old} became {new}");
        }
    }
}

#[test]
fn the_example_day_loses_no_station_at_any_half_hour() {
    let folder = Folder::default();
    folder.write("problem.json", std::fs::read(example("day.json")).unwrap());
    folder.run("solve problem.json --iterations 4000 -o plan.json").exits(0);
    let plans = through_the_day(&folder, "--iterations 1000");
    assert_eq!(stops(&plans.last().unwrap()[1]).count(), 0);
}

#[test]
fn the_example_morning_is_replanned() {
    let (folder, files) =
        (Folder::default(), ["day.json", "plan.json", "events.json"].map(example).join(" "));
    let run = folder.run(&format!("replan {files} --iterations 2000 -o new.json --write-problem left.json"));
    assert!(matches!(run.code, Some(0 | 3)), "{}", run.stderr);
    folder.run("check left.json new.json").exits(0);
    assert!(stops(&folder.json("new.json")).any(|(_, stop)| stop["station"] == "S32"));
}

/// One truck reaches A at 06:30 and B at 07:00. The other stays at home.
fn sheets() -> Folder {
    let folder = Folder::default();
    folder.write("orders.csv", "id,x,y,diesel,kerosene,service_minutes,window\ndepot,0,0,,,,\nA,30,0,4000,,10,06:00-09:00\nB,50,0,3000,,10,06:55-12:00\nC,40,0,,,10,\n");
    folder.write(
        "fleet.csv",
        "id,count,compartments,shift,fixed_cost,max_trips\nrigid,2,5000/4000,06:00-16:00,100,2\n",
    );
    folder.write("start.sol", "Route #1: 1 2\n");
    folder.run("solve orders.csv --fleet fleet.csv --as-stated --start-from start.sol --iterations 0 -o plan.json -o plan.csv").exits(0);
    folder
}

fn replan(folder: &Folder, events: &str) -> Value {
    let command = "replan orders.csv plan.json --fleet fleet.csv --iterations 200 --format json --write-problem left.json";
    folder.run(&format!("{command} {events}")).exits(0).json()
}

fn change<'a>(plan: &'a Value, station: &str) -> &'a Value {
    items(&plan["changes"])
        .find(|it| it["station"] == station)
        .unwrap_or_else(|| panic!("{station} is not in {plan}"))
}

#[test]
fn a_late_truck_keeps_its_stops_and_the_changes_say_how_far_they_move() {
    let plan = replan(&sheets(), "--now 06:20 --late rigid#1=40");
    assert_eq!(
        stops(&plan).map(|(_, stop)| stop["arrival"].as_f64().unwrap()).collect::<Vec<_>>(),
        [430.0, 460.0]
    );
    assert_eq!(
        ["before", "after"].map(|side| change(&plan, "B")[side]["arrival"].as_f64().unwrap()),
        [420.0, 460.0]
    );
}

#[test]
fn a_part_delivery_leaves_the_rest_due_and_on_board() {
    let folder = sheets();
    replan(&folder, "--now 06:40 --delivered A=2500");
    let left = folder.json("left.json");
    let held = items(&left["trucks"][0]["on_board"]).filter_map(|it| it["quantity"].as_f64()).sum::<f64>();
    assert_eq!((left["stations"][0]["order"]["diesel"].as_f64(), held), (Some(1500.0), 4500.0));
}

#[test]
fn a_sheet_adds_orders_and_an_event_that_replaces_one_says_so() {
    let folder = sheets();
    folder.write("rush.csv", "id,kerosene\nB,500\nC,900\n");
    let plan = replan(&folder, "--now 05:00 --add-orders rush.csv");
    assert_eq!(folder.json("left.json")["stations"][1]["order"], json!({"diesel": 3000, "kerosene": 500}));
    assert_eq!(stops(&plan).count(), 3);
    folder.write(
        "events.json",
        json!({"now": 0, "orders": [{"id": "B", "order": {"kerosene": 500}}]}).to_string(),
    );
    assert!(change(&replan(&folder, "events.json"), "B").to_string().contains("diesel"));
}

#[test]
fn an_added_order_goes_to_the_only_tank_of_its_product() {
    let folder = sheets();
    folder.write("orders.csv", folder.read("orders.csv").replace("diesel", "diesel tank 1"));
    folder.run("solve orders.csv --fleet fleet.csv --iterations 200 -o plan.json").exits(0);
    folder.write("rush.csv", "id,diesel\nB,500\n");
    replan(&folder, "--now 05:00 --add-orders rush.csv");
    let order = folder.json("left.json")["stations"][1]["order"].to_string();
    assert!(order.contains("3500") && order.contains("tank"), "{order}");
}

#[test]
fn a_broken_truck_leaves_its_stops_to_another_and_its_id_to_none() {
    let folder = sheets();
    folder.write("fleet.csv", folder.read("fleet.csv").replace(",2,", ",unlimited,"));
    let plan = replan(&folder, "--now 06:10 --down rigid#1 --cancel B");
    assert_eq!(trucks_and_stations(&plan), [("rigid#2".into(), "A".into())]);
}

#[test]
fn the_options_that_shaped_a_plan_hold_unless_others_are_given() {
    let (folder, solve) = (sheets(), "solve orders.csv --fleet fleet.csv --iterations 200");
    folder
        .run(&format!("{solve} --loading-minutes 20 --drivers-hours eu -o plan.json -o plan.csv -o a.day"))
        .exits(0);
    let shape = |replan: &str| {
        folder
            .run(&format!(
                "replan {replan} --now 05:00 --iterations 50 --write-problem left.json -o next.json"
            ))
            .exits(0);
        let left = folder.json("left.json");
        [&left["depot"]["loading_minutes"], &left["trucks"][0]["break_minutes"]]
            .map(|it| it.as_f64().unwrap())
    };
    for plan in ["orders.csv plan.json --fleet fleet.csv", "orders.csv plan.csv --fleet fleet.csv", "a.day"] {
        assert_eq!(shape(plan), [20.0, 45.0], "{plan}");
        assert_eq!(shape(&format!("{plan} --drivers-hours us")), [20.0, 30.0], "{plan}");
    }
    assert_eq!(shape("a.day"), [20.0, 30.0]);
    folder.write("noon.json", folder.read("left.json"));
    folder.write("noon-plan.json", folder.read("next.json"));
    assert_eq!(shape("noon.json noon-plan.json"), [20.0, 30.0]);
}

#[test]
fn an_edited_sheet_is_timed_and_loaded_afresh_and_check_says_what_it_breaks() {
    let folder = sheets();
    let sheet = folder.read("plan.csv");
    let (header, rows) = sheet.split_once('\n').unwrap();
    let (a, b): (Vec<_>, Vec<_>) = rows.lines().partition(|row| row.contains(",A,"));
    folder.write("turned.csv", [&[header], &b[..], &a].concat().join("\n"));
    folder.write("cut.csv", [&[header], &a[..]].concat().join("\n"));
    let check = |name: &str| folder.run(&format!("check orders.csv {name} --fleet fleet.csv --as-stated"));
    assert!(check("plan.csv").exits(0).stdout.contains("200"));
    assert!(check("cut.csv").stdout.contains("no row serves B"), "{:?}", check("cut.csv"));
    folder.write("orders.csv", folder.read("orders.csv").replace("06:00-09:00", "06:00-07:00"));
    let verdict = check("turned.csv").exits(3).stdout;
    assert!(verdict.contains("07:25") && verdict.contains("07:00"), "{verdict}");
    let mended = folder
        .run("replan orders.csv turned.csv --fleet fleet.csv --now 05:00 --format json")
        .exits(0)
        .json();
    assert_eq!(stops(&mended).next().unwrap().1["station"], "A");
}

#[test]
fn a_truck_on_the_road_gives_each_stop_the_compartment_that_keeps_it_in_time() {
    let station = |id, x, most, window| json!({"id": id, "x": x, "y": 0, "order": {"diesel": {"min": 1000, "max": most}}, "window": window});
    let held = [6000, 1000].map(|quantity| json!({"product": "diesel", "quantity": quantity}));
    // Whichever order is packed first, 6,000 L at A would take an hour and miss B.
    for (at_a, at_b) in [(6000, 7000), (7000, 6000)] {
        let problem = json!({
            "products": ["diesel"],
            "depot": {"id": "depot", "x": 0, "y": 0},
            "stations": [station("A", 10, at_a, ["06:00", "06:15"]), station("B", 20, at_b, ["06:00", "06:40"])],
            "trucks": [{"id": "T", "count": 1, "compartments": [6000, 6000], "metered": false, "pump_rate": 100,
                "shift": ["06:00", "18:00"], "max_trips": 1, "start": "depot", "on_board": held}]
        });
        let folder = Folder::default();
        folder.write("problem.json", problem.to_string());
        folder.run("solve problem.json --iterations 200 -o plan.json").exits(0);
        let plan = folder.json("plan.json");
        let given: Vec<_> = stops(&plan).map(|(_, stop)| stop["drops"][0]["quantity"].as_f64()).collect();
        assert_eq!(given, [Some(1000.0), Some(6000.0)]);
    }
}
