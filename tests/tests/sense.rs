//! What a dispatcher would take for granted: priorities hold, and ties go the sensible way.

use serde_json::{Value, json};
use tankroute_tests::{Folder, items, stops};

fn solve(problem: &Value, options: &str) -> Value {
    Folder::with_problem(problem).run(&format!("solve problem.json --format json {options}")).json()
}

fn one_station(order: &Value, trucks: &Value) -> Value {
    json!({"depot": {"x": 0, "y": 0}, "stations": [{"id": "A", "x": 3, "y": 4, "order": order}], "trucks": trucks})
}

#[test]
fn a_free_trip_fills_the_wait_between_two_windows() {
    let station =
        |id, x, window: Value| json!({"id": id, "x": x, "y": 0, "order": {"diesel": 800}, "window": window});
    let problem = json!({
        "depot": {"x": 0, "y": 0, "loading_minutes": 10},
        "stations": [station("dawn", 15, json!([300, 330])), station("noon", 25, json!([720, 780])), station("any", 45, json!([0, 1400]))],
        "trucks": [{"id": "t", "compartments": [800], "max_trips": 3, "shift": [0, 1400]}],
    });
    for seed in 1..=6 {
        let plan = solve(&problem, &format!("--iterations 200 --seed {seed}"));
        let order: Vec<_> = stops(&plan).map(|(_, stop)| stop["station"].as_str().unwrap()).collect();
        assert_eq!(
            (order, &plan["routes"][0]["trips"][2]["return"]),
            (vec!["dawn", "any", "noon"], &json!(745.0))
        );
    }
}

#[test]
fn the_smaller_truck_goes_unless_the_larger_would_bring_more() {
    let trucks = json!([{"id": "large", "compartments": [9000, 9000]}, {"id": "small", "compartments": [3000]}, {"id": "tiny", "compartments": [900]}]);
    for seed in 1..=6 {
        let options = format!("--iterations 100 --seed {seed}");
        assert_eq!(
            solve(&one_station(&json!({"diesel": 2500}), &trucks), &options)["routes"][0]["truck"],
            "small"
        );
    }
}

#[test]
fn compartments_leave_full_where_they_can() {
    let truck = json!([{"id": "t", "compartments": [8000, 5000, 3000, 2000, 1500]}]);
    let plan = solve(&one_station(&json!({"diesel": 3500, "petrol": 2900}), &truck), "--iterations 10");
    let drops = items(&plan["routes"][0]["trips"][0]["stops"][0]["drops"]);
    let drops: Vec<_> =
        drops.map(|it| (it["compartment"].as_u64().unwrap(), it["quantity"].as_f64().unwrap())).collect();
    assert_eq!(drops, [(3, 2900.0), (4, 2000.0), (5, 1500.0)]);
}

#[test]
fn on_an_overloaded_day_no_top_order_makes_way_for_a_lower_one() {
    for seed in 1..=3 {
        let folder = Folder::default();
        let mut day = folder
            .run(&format!("generate --stations 100 --tankers --day windows --seed {seed}"))
            .exits(0)
            .json();
        let stations = day["stations"].take();
        // A fleet that the top orders alone are known to fill.
        day["stations"] = items(&stations).take(24).cloned().collect();
        let alone = solve(&day, "--iterations 10000");
        for truck in day["trucks"].as_array_mut().unwrap() {
            truck["count"] =
                items(&alone["routes"]).filter(|route| route["truck"] == truck["id"]).count().into();
        }
        day["stations"] = stations;
        for (index, station) in day["stations"].as_array_mut().unwrap().iter_mut().enumerate() {
            station["priority"] = json!(if index < 24 { 2 } else { index % 2 });
        }
        let plan = solve(&day, "--iterations 30000");
        let is_top = |left: &&Value| items(&day["stations"]).take(24).any(|it| it["id"] == left["station"]);
        assert!(items(&plan["unserved"]).len() > 10);
        assert_eq!(items(&plan["unserved"]).find(is_top), None, "seed {seed}");
    }
}

#[test]
fn a_brief_search_gets_nearly_all_that_it_can_onto_a_short_fleet() {
    let mut unserved = 0;
    for day in 1..=2 {
        let generate = format!("generate --stations 100 --tankers --day plain --seed {day}");
        let mut day = Folder::default().run(&generate).exits(0).json();
        let trucks = day["trucks"].as_array_mut().unwrap();
        trucks.truncate(2);
        trucks.iter_mut().zip([8, 4]).for_each(|(truck, count)| truck["count"] = count.into());
        for seed in 1..=4 {
            unserved += items(&solve(&day, &format!("--iterations 5000 --seed {seed}"))["unserved"]).len();
        }
    }
    // Running late for all the unserved orders at once leaves out 100.
    assert!(unserved <= 96, "{unserved}");
}
