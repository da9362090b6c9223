//! Reports that come twice, together or with a slip, and what the next day is handed.

use serde_json::{Value, json};
use tankroute_tests::{Folder, Run, items, stops};

use super::{morning, replan, shown, two_visits, visits};

fn told(folder: &Folder, events: &str) -> Run {
    folder.run(&format!("replan mon.day {events} --iterations 300 --format json"))
}

fn delivered(folder: &Folder) -> Vec<Value> {
    folder.run("close mon.day -o report.json").exits(0);
    items(&folder.json("report.json")["stations"]).map(|it| it["delivered"].clone()).collect()
}

#[test]
fn a_cancellation_leaves_the_visit_that_is_over_unless_it_is_the_only_one() {
    let folder = two_visits("12:00");
    assert!(visits(&replan(&folder, "--now 08:00 --as-planned --cancel A")).is_empty());
    assert_eq!(delivered(&folder), [5000]);

    let folder = morning();
    told(&folder, "--now 06:45 --as-planned --cancel A").says(&["A is taken to have cancelled before"]);
    assert_eq!(delivered(&folder)[0], 0);
}

#[test]
fn a_delivery_that_is_reported_again_before_the_next_visit_is_due_counts_once() {
    let folder = two_visits("12:00");
    replan(&folder, "--now 07:00 --delivered A");
    told(&folder, "--now 11:00 --delivered A=5000").says(&["known already"]);
    assert_eq!(delivered(&folder), [5000]);

    let folder = two_visits("12:00");
    replan(&folder, "--now 07:00 --delivered A");
    told(&folder, "--now 09:00 --delivered A").exits(0).says(&["known already"]);
    assert_eq!(shown(&folder), ["b A 4000"]);
    replan(&folder, "--now 12:25 --delivered A");
    assert_eq!(delivered(&folder), [9000]);
}

#[test]
fn a_delay_counts_again_only_once_so_much_time_has_passed() {
    let folder = morning();
    let back_at = |events| {
        let plan = replan(&folder, events);
        let route = items(&plan["routes"]).find(|it| it["truck"].as_str().unwrap().starts_with('b')).unwrap();
        route["trips"][0]["stops"][0]["arrival"].as_f64().unwrap()
    };
    assert_eq!(back_at("--now 06:25 --late b=20"), 420.0);
    assert_eq!(back_at("--now 06:27 --late b=20"), 420.0);
    assert_eq!(back_at("--now 06:50 --late b=20"), 440.0);
}

#[test]
fn a_delivery_cannot_come_before_its_loading() {
    let folder = Folder::with_problem(&json!({
        "depot": {"x": 0, "y": 0, "loading_minutes": 60},
        "stations": [{"id": "A", "x": 10, "y": 0, "order": {"diesel": 1000}}],
        "trucks": [{"id": "a", "compartments": [5000], "shift": ["06:00", "16:00"]}],
    }));
    folder.run("solve problem.json --iterations 100 -o mon.day").exits(0);
    told(&folder, "--now 06:20 --delivered A").exits(2).says(&["cannot have had its delivery yet"]);
    told(&folder, "--now 06:55 --delivered A").exits(0);
}

#[test]
fn an_addition_leaves_a_locked_stop_as_it_is_and_a_lock_that_lapses_is_named() {
    let folder = morning();
    replan(&folder, "--now 05:00 --lock b");
    folder.write("more.csv", "id,diesel\nC,500\n");
    let plan = visits(&replan(&folder, "--now 05:10 --add-orders more.csv"));
    assert!(plan.contains(&"b C 3000".into()) && plan.contains(&"a C 500".into()), "{plan:?}");

    let folder = morning();
    replan(&folder, "--now 05:00 --lock b");
    assert!(replan(&folder, "--now 05:10 --down b")["changes"].to_string().contains("no longer locked to b"));
}

#[test]
fn an_order_that_its_own_truck_s_delay_has_lost_gives_way_to_none() {
    let station = |id, x, priority, until| json!({"id": id, "x": x, "y": 0, "order": {"diesel": 1000}, "priority": priority, "window": ["06:00", until]});
    let folder = Folder::with_problem(&json!({
        "depot": {"x": 0, "y": 0, "allocation": {"diesel": 50000}},
        "stations": [station("A", 30, 0, "07:15"), station("B", -30, 0, "07:45"), station("C", -40, 1, "15:00")],
        "trucks": [{"id": "a", "compartments": [5000], "shift": ["06:00", "16:00"]}],
    }));
    folder.run("solve problem.json --iterations 100 -o mon.day").exits(0);
    let plan = replan(&folder, "--now 05:50 --late a=30");
    assert_eq!(plan["unserved"][0]["reason"], "fleet_full");
    assert!(!plan["changes"].to_string().contains("gives way"), "{plan}");
}

#[test]
fn what_is_carried_over_keeps_its_place_and_its_limits() {
    let folder = Folder::default();
    folder.write("stations.csv", "id,lat,lon\ndepot,45,-9\nA,45.1,-9\nB,45.2,-9.1\n");
    folder.write(
        "fleet.csv",
        "id,compartments,shift\nbig,9000,05:00-17:00\nsmall,5000,05:00-11:00\nsmall,5000,21:00-04:00\n",
    );
    folder.write(
        "mon.csv",
        "id,diesel,window,trucks,service_minutes,notes\nA,1000,01:00-08:00,,,\nA,2000,22:00-02:00,,,\nB,3000,,small,40,Gate 12\n",
    );
    let lists = "--stations stations.csv --fleet fleet.csv";
    folder.run(&format!("solve mon.csv {lists} --iterations 100 -o mon.day")).exits(0);
    folder.run("close mon.day -o tue.csv --carry-over ./tue.csv").exits(2).says(&["both"]);
    folder.run("close mon.day --carry-over tue.csv").exits(0);
    let [monday, tuesday] = ["mon", "tue"].map(|day| {
        let problem = folder.run(&format!("convert {day}.csv {lists} -o -")).exits(0).json();
        let mut stations: Vec<_> = items(&problem["stations"]).map(Value::to_string).collect();
        stations.sort();
        stations
    });
    assert_eq!(tuesday, monday);
}

#[test]
fn a_meter_cannot_show_more_than_the_truck_holds() {
    let folder = morning();
    folder.write("meters.csv", "id,product,litres\nC,diesel,30000\n");
    folder.run("close mon.day --actuals meters.csv").exits(2).says(&["30,000 of diesel", "hold 5,000"]);
}

#[test]
fn an_addition_brings_its_number_and_its_priority_and_counts_once() {
    let folder = morning();
    folder.write("more.csv", "id,diesel,priority,order_number,notes\nB,500,high,N2,Gate 12\n");
    for now in ["06:10", "06:15"] {
        replan(&folder, &format!("--now {now} --add-orders more.csv --write-problem left.json"));
        let station = folder.json("left.json")["stations"][1].take();
        let found = ["order", "priority", "order_number", "notes"].map(|key| &station[key]);
        assert_eq!(json!(found), json!([{"diesel": {"min": 2500, "max": 5500}}, 1, "N2", "Gate 12"]));
    }
}

#[test]
fn an_order_that_follows_a_cancellation_is_closed_as_delivered() {
    let folder = morning();
    folder.write("more.csv", "id,diesel\nC,2000\n");
    replan(&folder, "--now 05:00 --cancel C --add-orders more.csv");
    folder.run("close mon.day --as-planned -o report.json").exits(0);
    assert_eq!(folder.json("report.json")["stations"][2]["status"], "delivered");
}

#[test]
fn a_station_whose_rows_are_deleted_is_served_without_other_news() {
    let folder = morning();
    let rows: Vec<_> =
        folder.read("plan.csv").lines().filter(|it| !it.contains(",C,")).map(String::from).collect();
    folder.write("cut.csv", rows.join("\n"));
    let plan =
        folder.run("replan problem.json cut.csv --now 06:10 --iterations 300 --format json").exits(0).json();
    assert_eq!(plan["changes"][0]["before"]["status"], "unserved");
    assert!(visits(&plan).iter().any(|it| it.ends_with("C 3000")));
}

#[test]
fn orders_that_fill_compartments_exactly_are_planned_and_kept_in_any_unit() {
    for (unit, [small, large, both]) in [
        ("gal", ["1999", "3001", "5000"]),
        ("imp-gal", ["1999", "3001", "5000"]),
        ("L", ["2000.333333333", "3000.142857143", "3000.142857143"]),
    ] {
        let folder = Folder::default();
        folder.write(
            "orders.csv",
            format!(
                "id,lat,lon,diesel\ndepot,45,9,\nA,45,9.6,{small}\nB,44.8,9.3,{large}\nC,45.3,9,{both}\n"
            ),
        );
        folder
            .write("fleet.csv", format!("id,compartments,metered,shift\nt,{small}/{large},no,06:00-20:00\n"));
        folder
            .run(&format!(
                "solve orders.csv --fleet fleet.csv --volume-unit {unit} --iterations 300 -o mon.day"
            ))
            .exits(0);
        let ends = |plan: &Value| {
            let trips = items(&plan["routes"][0]["trips"]);
            trips.last().unwrap()["return"].as_f64().unwrap()
        };
        let planned = ends(&folder.run("show mon.day --format json").json());
        for minutes in (370..planned as u32 - 90).step_by(20) {
            let plan = replan(&folder, &format!("--now {}:{:02} --as-planned", minutes / 60, minutes % 60));
            assert!((ends(&plan) - planned).abs() < 0.01, "{unit} at {minutes}: {plan}");
        }
    }
}

#[test]
fn no_news_is_no_change_where_orders_are_in_gallons_and_trucks_in_litres() {
    fn in_gallons(order: &mut Value) {
        match order {
            Value::Object(lines) => lines.values_mut().for_each(in_gallons),
            Value::Array(tanks) => tanks.iter_mut().for_each(in_gallons),
            Value::Number(litres) => *order = json!((litres.as_f64().unwrap() / 4.0).round() * 3.785_411_784),
            _ => {}
        }
    }
    let ends = |plan: &Value| -> Vec<(String, f64)> {
        let end = |route: &Value| {
            let truck = route["truck"].as_str().unwrap();
            let truck =
                if truck.contains('#') { truck.into() } else { format!("{truck}#{}", route["number"]) };
            (truck, items(&route["trips"]).last().unwrap()["return"].as_f64().unwrap())
        };
        items(&plan["routes"]).map(end).collect()
    };
    for seed in 1..=4 {
        let folder = Folder::default();
        let mut problem =
            folder.run(&format!("generate --tankers --stations 12 --seed {seed}")).exits(0).json();
        problem["stations"].as_array_mut().unwrap().iter_mut().for_each(|it| in_gallons(&mut it["order"]));
        folder.write("problem.json", problem.to_string());
        let planned =
            ends(&folder.run("solve problem.json --iterations 300 -o mon.day --format json").json());
        for hour in 6..12 {
            for (truck, end) in ends(&replan(&folder, &format!("--now {hour}:10 --as-planned"))) {
                let is_kept = planned.iter().any(|it| it.0 == truck && (it.1 - end).abs() < 0.01);
                assert!(is_kept, "seed {seed} at {hour}: {truck} is home at {end}, not as in {planned:?}");
            }
        }
    }
}

#[test]
fn a_new_speed_or_loading_time_leaves_the_past_as_it_was() {
    let arrivals =
        |plan: &Value| -> Vec<f64> { stops(plan).map(|it| it.1["arrival"].as_f64().unwrap()).collect() };
    // `a` is at B from 06:50 to 07:00, and home 40 km later.
    for (speed, home) in [(30, 500.0), (120, 440.0)] {
        let plan = replan(&morning(), &format!("--now 06:55 --as-planned --speed-kmh {speed}"));
        assert_eq!((visits(&plan), arrivals(&plan)), (vec!["a B 5000".into()], vec![410.0]));
        assert_eq!(plan["routes"][0]["trips"][0]["return"].as_f64(), Some(home));
    }

    let folder = Folder::with_problem(&json!({
        "depot": {"id": "rack", "x": 0, "y": 0, "loading_minutes": 10},
        "stations": [{"id": "A", "x": 30, "y": 0, "order": {"diesel": 5000}}, {"id": "B", "x": -30, "y": 0, "order": {"diesel": 5000}}],
        "trucks": [{"id": "a", "compartments": [5000], "shift": ["06:00", "16:00"], "max_trips": 2}],
    }));
    folder.run("solve problem.json --iterations 100 -o mon.day").exits(0);
    let slower = "--now 07:00 --as-planned --loading-minutes 60 --preview";
    assert_eq!(arrivals(&replan(&folder, slower)), [520.0]);
    assert!(visits(&replan(&folder, &format!("{slower} --closed rack"))).is_empty());
}

#[test]
fn the_small_hours_of_a_night_shift_are_not_taken_for_the_morning_before() {
    let folder = Folder::with_problem(&json!({
        "depot": {"x": 0, "y": 0},
        "stations": [{"id": "A", "x": 30, "y": 0, "order": {"diesel": 1000}}],
        "trucks": [{"id": "a", "compartments": [5000], "shift": ["21:00", "31:00"]}],
    }));
    folder.run("solve problem.json --iterations 100 -o mon.day").exits(0);
    told(&folder, "--now 01:30 --as-planned").exits(2).says(&["25:30"]);
    told(&folder, "--now 01:30 --preview").exits(0).says(&["25:30"]);
    replan(&folder, "--now 23:00 --as-planned");
    told(&folder, "--now 01:30").exits(2).says(&["25:30"]);
}
