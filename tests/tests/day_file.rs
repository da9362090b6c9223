//! The day file, from the morning's plan to the closing report. `properties.rs` holds replans to their rules.

mod reporting;

use std::process::Stdio;
use std::time::Duration;

use serde_json::{Value, json};
use tankroute_tests::{Folder, items, root, stops};

/// `a` serves A at 06:30 and B at 06:50, and `b` serves C at 06:40. Neither can take the other's stations too.
fn morning() -> Folder {
    let station =
        |id, x, order| json!({"id": id, "x": x, "y": 0, "service_minutes": 10, "order": {"diesel": order}});
    let truck =
        |id, size| json!({"id": id, "compartments": [size], "shift": ["06:00", "16:00"], "max_trips": 3});
    let mut stations = [
        station("A", 30, json!(4000)),
        station("B", 40, json!({"min": 2000, "max": 5000})),
        station("C", -40, json!(3000)),
    ];
    stations.iter_mut().for_each(|it| it["window"] = json!(["06:00", "14:00"]));
    let folder = Folder::with_problem(
        &json!({"depot": {"x": 0, "y": 0}, "stations": stations, "trucks": [truck("a", 9000), truck("b", 5000)]}),
    );
    folder.write("start.sol", "Route #1: 1 2\nRoute #2: 3\n");
    folder.run("solve problem.json --start-from start.sol --iterations 0 -o mon.day -o plan.csv").exits(0);
    folder
}

/// `a` brings A 5,000 L at 06:30, and `b` the other 4,000 L half an hour after its shift has begun.
fn two_visits(second_shift: &str) -> Folder {
    let station =
        json!({"id": "A", "x": 30, "y": 0, "service_minutes": 20, "order": {"diesel": 9000}, "split": true});
    let truck = |id, size, from| json!({"id": id, "compartments": [size], "shift": [from, "16:00"]});
    let trucks = [truck("a", 5000, "06:00"), truck("b", 4000, second_shift)];
    let folder =
        Folder::with_problem(&json!({"depot": {"x": 0, "y": 0}, "stations": [station], "trucks": trucks}));
    folder.run("solve problem.json --iterations 100 -o mon.day").exits(0);
    folder
}

/// Each stop as `truck station litres`.
fn visits(plan: &Value) -> Vec<String> {
    let visit = |(route, stop): (&Value, &Value)| {
        let litres: u64 = items(&stop["drops"]).map(|drop| drop["quantity"].as_u64().unwrap()).sum();
        format!("{} {} {litres}", &route["truck"].as_str().unwrap()[..1], stop["station"].as_str().unwrap())
    };
    stops(plan).map(visit).collect()
}

fn replan(folder: &Folder, events: &str) -> Value {
    folder.run(&format!("replan mon.day {events} --iterations 300 --format json")).json()
}

fn shown(folder: &Folder) -> Vec<String> {
    visits(&folder.run("show mon.day --format json").json())
}

#[test]
fn a_preview_and_an_undone_replan_leave_the_day_as_it_was() {
    let folder = morning();
    let file = folder.read("mon.day");
    folder.run("undo mon.day").exits(2).says(&["no replan to take back"]);
    let preview = replan(&folder, "--now 06:10 --down b --preview");
    assert_eq!(visits(&preview), ["a A 4000", "a B 2000", "a C 3000"]);
    assert_eq!(folder.read("mon.day"), file);
    assert_eq!(replan(&folder, "--now 06:10 --down b")["routes"], preview["routes"]);
    assert_eq!(shown(&folder), visits(&preview));
    assert!(folder.run("undo mon.day").exits(0).stdout.contains("down b"));
    assert_eq!(folder.read("mon.day"), file);
}

#[test]
fn a_repaired_truck_comes_back_and_its_stranded_fuel_is_shown_until_then() {
    let folder = morning();
    replan(&folder, "--now 06:10 --down a --down b");
    replan(&folder, "--now 07:00");
    assert!(folder.run("show mon.day").exits(3).stdout.contains("9,000"));
    let mut served = visits(&replan(&folder, "--now 08:00 --back a"));
    served.sort();
    assert_eq!(served.iter().map(|it| &it[..3]).collect::<Vec<_>>(), ["a A", "a B", "a C"]);
}

#[test]
fn a_visit_of_a_split_order_that_has_begun_is_finished_although_the_rest_cannot_come() {
    let folder = two_visits("09:00");
    let plan = replan(&folder, "--now 06:40 --down b -o next.json --write-problem left.json");
    assert_eq!((visits(&plan), &plan["unserved"][0]["station"]), (vec!["a A 5000".into()], &json!("A")));
    folder.run("check left.json next.json").exits(0);
    assert_eq!(visits(&replan(&folder, "--now 07:00 --as-planned --back b")), ["b A 4000"]);
}

#[test]
fn the_csv_and_the_page_show_what_is_done() {
    let folder = morning();
    replan(&folder, "--now 06:45 --as-planned -o noon.csv -o noon.html");
    let csv = folder.read("noon.csv");
    let status = |id: &str| csv.lines().find(|row| row.contains(id)).unwrap().rsplit(',').next().unwrap();
    assert_eq!([",A,", ",B,"].map(status), ["done", "planned"], "{csv}");
    assert!(folder.read("noon.html").contains("Done by 06:45"));
}

#[test]
fn closing_sets_the_meters_against_the_plan_and_carries_the_rest_over() {
    let folder = morning();
    replan(&folder, "--now 06:45 --as-planned");
    folder.write("meters.csv", "id,product,litres\nA,diesel,4030\nB,diesel,1500\nC,diesel,0\n");
    folder
        .run("close mon.day --actuals meters.csv --as-planned -o report.json --carry-over tue.csv")
        .exits(0);
    let report = folder.json("report.json");
    let row = |it: &Value| json!([it["station"], it["planned"], it["delivered"], it["status"]]);
    let expected = json!([
        ["A", 4000, 4030, "delivered"],
        ["B", 5000, 1500, "part_delivered"],
        ["C", 3000, 0, "not_delivered"]
    ]);
    assert_eq!(items(&report["stations"]).map(row).collect::<Value>(), expected);
    assert_eq!(items(&report["trucks"]).map(|it| &it["delivered"]).collect::<Vec<_>>(), [5530, 0]);

    folder.write("stations.csv", "id,x,y\ndepot,0,0\nA,30,0\nB,40,0\nC,-40,0\n");
    folder.write("fleet.csv", "id,compartments\na,9000\n");
    let tuesday =
        folder.run("convert tue.csv --stations stations.csv --fleet fleet.csv -o -").exits(0).json();
    let orders: Value = items(&tuesday["stations"]).filter_map(|it| it.get("order").cloned()).collect();
    assert_eq!(orders, json!([{"diesel": {"min": 500, "max": 3500}}, {"diesel": 3000}]));

    for (rows, cause) in [("Z,diesel,5", "Z"), ("A,petrol,5", "petrol"), ("A,diesel,5-9", "range")] {
        folder.write("meters.csv", format!("id,product,litres\n{rows}\n"));
        folder.run("close mon.day --actuals meters.csv").exits(2).says(&["meters.csv", cause]);
    }
}

#[test]
fn a_quantity_that_is_cut_in_the_sheet_stays() {
    let folder = morning();
    folder.write("cut.csv", folder.read("plan.csv").replace("diesel,5000", "diesel,2500"));
    folder
        .run("solve problem.json --start-from cut.csv --iterations 300 -o mon.day -o next.json -o next.csv")
        .exits(0);
    let has_cut = |visits: Vec<String>| visits.iter().any(|it| it.ends_with("B 2500"));
    assert!(has_cut(shown(&folder)));
    assert!(has_cut(visits(&replan(&folder, "--now 05:00 --down a --reoptimise"))));
    for plan in ["cut.csv", "next.csv", "next.json"] {
        let command =
            format!("replan problem.json {plan} --now 05:00 --down a --iterations 300 --format json");
        assert!(has_cut(visits(&folder.run(&command).json())), "{plan}");
    }
}

#[test]
fn pins_and_locks_hold_in_a_new_search_and_through_the_sheet() {
    let folder = morning();
    let solve = |options: &str| {
        let mut served = visits(
            &folder
                .run(&format!("solve problem.json {options} --iterations 500 --format json"))
                .exits(0)
                .json(),
        );
        served.sort();
        served
    };
    let pinned = ["a B 5000", "a C 3000", "b A 4000"];
    assert_eq!(solve("--start-from plan.csv --pin A=b --pin B=a --pin C=a -o pinned.csv"), pinned);
    assert_eq!(
        solve("--start-from pinned.csv --unlock A --unlock B --lock b --lock a/1 -o locked.csv"),
        pinned
    );
    assert_eq!(solve("--start-from locked.csv"), pinned);
    assert!(solve("--start-from locked.csv --unlock a --unlock b").contains(&"a A 4000".into()));
}

#[test]
fn a_damaged_or_newer_file_is_refused_and_left_untouched() {
    let folder = morning();
    replan(&folder, "--now 06:45 --as-planned");
    let file = folder.read("mon.day");
    folder.run("solve problem.json -o mon.day").exits(2).says(&["a day under way"]);
    assert_eq!(folder.read("mon.day"), file);
    for (text, cause) in [
        (file[..file.len() / 2].to_owned(), "damaged"),
        (file.replace("\"station\":\"B\"", "\"station\":\"Z\""), "damaged"),
        (file.replacen("\"version\":1", "\"version\":2,\"moods\":[]", 1), "newer"),
    ] {
        folder.write("mon.day", &text);
        for command in [
            "replan mon.day --now 08:00",
            "show mon.day",
            "undo mon.day",
            "close mon.day",
            "solve problem.json -o mon.day",
        ] {
            folder
                .run(command)
                .exits(2)
                .says(&["mon.day", if command.starts_with("solve") { "" } else { cause }]);
            assert_eq!(folder.read("mon.day"), text, "{command}");
        }
    }
}

#[test]
fn commands_at_once_lose_no_event() {
    let folder = morning();
    let start = |id| {
        let mut command =
            folder.command(&format!("replan mon.day --now 05:00 --cancel {id} --iterations 20000"));
        command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap()
    };
    ["A", "B", "C"].map(start).iter_mut().for_each(|child| assert!(child.wait().unwrap().success()));
    assert_eq!(shown(&folder), [""; 0]);
}

#[test]
fn a_kill_at_any_moment_leaves_the_old_day_or_the_new() {
    let (folder, command) = (morning(), "replan mon.day --now 05:00 --cancel A --iterations 0");
    let old = folder.read("mon.day");
    folder.run(command).exits(0);
    let new = folder.read("mon.day");
    // Ever later kills go through the whole run, however long that takes here.
    for wait in std::iter::successors(Some(Duration::from_micros(200)), |wait| Some(wait.mul_f64(1.03))) {
        folder.write("mon.day", &old);
        let mut child = folder.command(command).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        std::thread::sleep(wait);
        child.kill().unwrap();
        let (has_ended, found) = (child.wait().unwrap().success(), folder.read("mon.day"));
        assert!(found == new || (found == old && !has_ended), "after {wait:?}: {found}");
        if has_ended {
            break;
        }
    }
}

/// `samples/v1/monday.day` is the example day after two replans, with a report of every sort.
#[test]
fn a_day_file_of_version_1_opens_whole() {
    let folder = Folder::default();
    for name in ["monday.day", "monday-report.json"] {
        std::fs::copy(root().join("tests/samples/v1").join(name), folder.path(name)).unwrap();
    }
    folder.run("close monday.day --as-planned -o report.json").exits(0);
    assert_eq!(folder.json("report.json"), folder.json("monday-report.json"));
    let run = folder.run("replan monday.day --now 12:00 --as-planned --iterations 100");
    assert!(matches!(run.code, Some(0 | 3)), "{run:?}");
    (0..3).for_each(|_| drop(folder.run("undo monday.day").exits(0)));
    folder.run("show monday.day").exits(0);
}

#[test]
fn a_split_order_whose_locked_visit_is_lost_is_served_whole_or_not_at_all() {
    for (trips, served) in [(1, 0), (2, 2)] {
        let station = json!({"id": "A", "x": 30, "y": 0, "order": {"diesel": 9000}, "split": true});
        let trucks = json!([
            {"id": "a", "compartments": [4000], "shift": ["06:00", "07:10"]},
            {"id": "b", "compartments": [5000], "shift": ["06:00", "16:00"], "max_trips": trips, "distance_cost": 9},
        ]);
        let folder = Folder::with_problem(
            &json!({"depot": {"x": 0, "y": 0}, "stations": [station], "trucks": trucks}),
        );
        folder.run("solve problem.json --iterations 200 -o mon.day").exits(0);
        assert_eq!(shown(&folder), ["a A 4000", "b A 5000"]);
        let plan = replan(&folder, "--now 05:50 --lock a --late a=20");
        assert_eq!(
            (stops(&plan).count(), items(&plan["unserved"]).count()),
            (served, usize::from(served == 0))
        );
    }
}

#[test]
fn a_brief_breakdown_is_no_break_from_work() {
    let station = |id, x| json!({"id": id, "x": x, "y": 0, "service_minutes": 10, "order": {"diesel": 1000}});
    let truck = json!({
        "id": "a", "compartments": [5000], "shift": ["06:00", "16:00"], "max_trips": 2,
        "break_after_work_minutes": 120, "break_minutes": 30,
    });
    let breaks_after = |back: &str| {
        let folder = Folder::with_problem(
            &json!({"depot": {"x": 0, "y": 0}, "stations": [station("A", 50)], "trucks": [truck]}),
        );
        folder.run("solve problem.json --iterations 100 -o mon.day").exits(0);
        replan(&folder, "--now 06:40 --down a");
        let plan = replan(&folder, &format!("--now {back} --back a"));
        assert_eq!(visits(&plan), ["a A 1000"]);
        plan["routes"].to_string().matches("\"break\"").count()
    };
    assert_eq!((breaks_after("06:50"), breaks_after("07:10")), (1, 0));
}

#[test]
fn a_truck_of_an_unlimited_kind_keeps_its_name_after_the_shift() {
    let station = json!({"id": "A", "x": 30, "y": 0, "service_minutes": 20, "order": {"diesel": 1000}});
    let truck = json!({"id": "a", "count": "unlimited", "compartments": [5000], "shift": ["06:00", "07:30"]});
    let folder =
        Folder::with_problem(&json!({"depot": {"x": 0, "y": 0}, "stations": [station], "trucks": [truck]}));
    folder.run("solve problem.json --iterations 100 -o mon.day").exits(0);
    for events in ["--now 07:40 --late a#1=60", "--now 07:45"] {
        assert_eq!(replan(&folder, events)["routes"][0]["truck"], "a#1");
    }
    replan(&folder, "--now 09:00 --as-planned");
    folder.run("close mon.day -o report.json").exits(0);
    let report = folder.json("report.json");
    assert_eq!(items(&report["trucks"]).map(|it| &it["truck"]).collect::<Vec<_>>(), ["a#1"]);
}

#[test]
fn a_locked_stop_that_its_truck_can_no_longer_make_goes_to_another() {
    for lock in ["a", "a/1"] {
        let station = |id, x, until| json!({"id": id, "x": x, "y": 0, "order": {"diesel": 1000}, "window": ["06:00", until]});
        let truck = |id, cost| json!({"id": id, "compartments": [5000], "shift": ["06:00", "16:00"], "fixed_cost": cost});
        let folder = Folder::with_problem(&json!({
            "depot": {"x": 0, "y": 0}, "stations": [station("A", 30, "07:00"), station("B", 40, "15:00")],
            "trucks": [truck("a", 0), truck("b", 100)],
        }));
        folder.run("solve problem.json --iterations 100 -o mon.day").exits(0);
        for events in [format!("--now 05:50 --lock {lock} --late a=90"), "--now 05:55".into()] {
            let plan = replan(&folder, &events);
            assert_eq!(visits(&plan), ["a B 1000", "b A 1000"]);
            assert!(!plan["routes"][1].to_string().contains("locked"), "{plan}");
        }
    }
}
