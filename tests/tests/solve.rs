//! What `solve` promises of any search.

use serde_json::{Value, json};
use tankroute_tests::{Folder, items, outcome, root, stops};

fn solved(problem: &Value, code: i32) -> Value {
    Folder::with_problem(problem).run("solve problem.json --format json").exits(code).json()
}

/// One station 50 away, and one kind of truck.
fn errand(mut station: Value, mut truck: Value) -> Value {
    (station["id"], station["x"], station["y"], truck["id"]) =
        (json!("A"), json!(30), json!(40), json!("artic"));
    let products = json!([{"id": "diesel", "density": 0.84}, {"id": "petrol", "density": 0.75}, {"id": "jet", "density": 0.8}]);
    json!({"products": products, "incompatible": [["petrol", "jet"]], "depot": {"x": 0, "y": 0}, "stations": [station], "trucks": [truck]})
}

fn delivered(plan: &Value) -> Vec<f64> {
    stops(plan)
        .flat_map(|(_, stop)| items(&stop["drops"]))
        .map(|drop| drop["quantity"].as_f64().unwrap())
        .collect()
}

#[test]
fn the_number_of_threads_does_not_change_the_plan() {
    let folder = Folder::default();
    for (problem, options) in [
        ("60 --tankers", "--population 4"),
        ("60 --tankers --day windows", "--population 6"),
        ("700", "--population 1"),
        ("300", "--population 3"),
        ("30", "--method paper"),
    ] {
        folder.run(&format!("generate --stations {problem} -o problem.json")).exits(0);
        let plan = |more: &str| {
            outcome(
                folder
                    .run(&format!("solve problem.json --iterations 12000 --format json {options} {more}"))
                    .json(),
            )
        };
        let alone = plan("--threads 1");
        assert_eq!(alone, plan("--threads 3"), "{problem}");
        assert_ne!(alone, plan("--threads 1 --seed 2"), "{problem}");
    }
}

#[test]
fn each_unserved_station_gets_its_reason_and_the_numbers_to_act_on() {
    let diesel = |litres: i32| json!({"order": {"diesel": litres}});
    let tanks = json!({"compartments": [5000, 5000]});
    for (station, truck, reason, detail) in [
        (
            diesel(7000),
            json!({"compartments": [5000, 5000], "min_fill": 1}),
            "does_not_fit",
            "7,000 L of diesel; on artic, full compartments give 5,000 or 10,000",
        ),
        (diesel(10_001), tanks.clone(), "does_not_fit", "room for at most 10,000"),
        (
            diesel(9000),
            json!({"compartments": [9000], "payload_kg": 7000}),
            "does_not_fit",
            "weighs 7,560 kg; artic carries at most 7,000 kg",
        ),
        (json!({"order": {"petrol": 1, "jet": 1}}), tanks.clone(), "does_not_fit", "may not travel together"),
        (
            json!({"order": {"diesel": 6000, "petrol": 1}}),
            tanks.clone(),
            "does_not_fit",
            "compartments of 5,000 / 5,000",
        ),
        (
            json!({"order": {"diesel": 1}, "trucks": []}),
            tanks.clone(),
            "no_access",
            "no truck that may enter",
        ),
        (
            json!({"order": {"diesel": 1}, "window": [0, 45]}),
            tanks.clone(),
            "out_of_time",
            "closes at 00:45, and artic cannot be there before 00:50",
        ),
        (
            diesel(1),
            json!({"compartments": [9], "shift": ["06:00", "07:30"]}),
            "out_of_time",
            "back at 07:40, and its shift ends at 07:30",
        ),
        (
            diesel(900),
            json!({"compartments": [900], "max_minutes": 105, "pump_rate": 90}),
            "out_of_time",
            "takes 110 minutes, and artic may work 105",
        ),
    ] {
        let unserved = &solved(&errand(station, truck), 3)["unserved"][0];
        assert_eq!(unserved["reason"], reason);
        assert!(unserved["detail"].as_str().unwrap().contains(detail), "{unserved}");
    }
}

#[test]
fn a_range_is_topped_up_in_whole_litres_as_far_as_each_limit_allows() {
    let range = json!({"order": {"diesel": {"min": 1000, "max": 20000}}});
    for (truck, litres) in [
        (json!({"compartments": [9000, 7000]}), 16_000.0),
        (json!({"compartments": [9000, 7000], "capacity": 12_000.5}), 12_000.5),
        (json!({"compartments": [9000, 7000], "payload_kg": 10_000}), 11_904.0),
        (json!({"compartments": [9000, 7000], "max_minutes": 110, "pump_rate": 700}), 7000.0),
        (json!({"compartments": [9000, 7000, 5000], "min_fill": 1, "payload_kg": 12_000}), 14_000.0),
    ] {
        assert_eq!(delivered(&solved(&errand(range.clone(), truck), 0)).iter().sum::<f64>(), litres);
    }
}

#[test]
fn an_order_takes_as_few_compartments_as_it_can() {
    let plan = solved(
        &errand(
            json!({"order": {"diesel": 5000, "petrol": 4000}}),
            json!({"compartments": [2000, 3000, 4000, 2000, 5000]}),
        ),
        0,
    );
    assert_eq!(delivered(&plan), [4000.0, 5000.0]);
}

#[test]
fn a_ring_of_one_way_roads_is_found_although_no_station_has_a_way_of_its_own() {
    let station = |id| json!({"id": id, "order": {"diesel": 1}});
    let roads = json!([[0, 1, null, null], [null, 0, 2, null], [null, null, 0, 3], [4, null, null, 0]]);
    let problem = json!({"depot": {}, "stations": [station("A"), station("B"), station("C")],
                         "trucks": [{"id": "t", "compartments": [3]}], "travel": {"distances": roads}});
    assert_eq!(solved(&problem, 0)["cost"], 10.0);
}

#[test]
fn a_huge_stand_in_for_no_road_or_no_limit_costs_no_precision() {
    let station = |id, litres| json!({"id": id, "order": {"diesel": litres}});
    let roads = json!([[0, 1.001, 1.002, 1], [1, 0, 1, 1e14], [1, 1, 0, 1], [1, 1e14, 1, 0]]);
    let problem = json!({"depot": {}, "stations": [station("A", 0.001), station("B", 0.002), station("C", 0.004)],
                         "trucks": [{"id": "t", "compartments": [1e15], "max_minutes": 1e15}], "travel": {"distances": roads}});
    assert_eq!(solved(&problem, 0)["cost"], 4.0);
}

#[test]
fn thousands_of_trucks_listed_one_by_one_keep_their_own_ids() {
    let trucks: Vec<_> =
        (0..5000).map(|row| json!({"id": format!("T{row}"), "compartments": [10 + row % 3]})).collect();
    let stations: Vec<_> =
        (0..40).map(|id| json!({"id": id.to_string(), "x": id, "y": 1, "order": {"diesel": 12}})).collect();
    let plan = solved(&json!({"depot": {"x": 0, "y": 0}, "stations": stations, "trucks": trucks}), 0);
    let rows: Vec<usize> =
        items(&plan["routes"]).map(|route| route["truck"].as_str().unwrap()[1..].parse().unwrap()).collect();
    assert_eq!(rows, (0..40).map(|index| 3 * index + 2).collect::<Vec<_>>());
}

#[test]
fn a_large_problem_is_planned_without_a_matrix() {
    let folder = Folder::default();
    for problem in ["1500 --tankers", "1500"] {
        folder.run(&format!("generate --stations {problem} -o problem.json")).exits(0);
        folder.run("solve problem.json --iterations 40000 -o plan.json").exits(0);
        folder.run("check problem.json plan.json").exits(0);
    }
}

#[test]
fn the_examples_are_served_in_full() {
    let folder = Folder::default();
    for name in ["day.json", "orders.csv", "stations.csv", "fleet.csv"] {
        std::fs::copy(root().join("examples").join(name), folder.path(name)).unwrap();
    }
    folder.run("solve day.json --iterations 10000").exits(0);
    folder.run("solve orders.csv --stations stations.csv --fleet fleet.csv --loading-minutes 25 --iterations 10000").exits(0);
}

#[test]
fn files_of_format_version_1_still_open() {
    let folder = Folder::default();
    for name in ["problem.json", "plan.json", "events.json"] {
        std::fs::copy(root().join("tests/samples/v1").join(name), folder.path(name)).unwrap();
    }
    folder.run("check problem.json plan.json").exits(0);
    let replanned = folder.run("replan problem.json plan.json events.json --format json").exits(0).json();
    assert!(stops(&replanned).any(|(_, stop)| stop["station"] == "E"));
}

#[test]
fn completions_name_the_options() {
    assert!(Folder::default().run("completions bash").exits(0).stdout.contains("--change-cost"));
}

#[test]
fn an_archive_of_trips_makes_tanker_days_cheaper() {
    let folder = Folder::default();
    let mut costs = [0.0; 2];
    // The saving on one day varies by more than its mean, so a few days would show nothing.
    for seed in 1..=30 {
        folder
            .run(&format!("generate --stations 100 --tankers --day plain --seed {seed} -o day.json"))
            .exits(0);
        // A population that a board could hold keeps none.
        for (cost, option) in costs.iter_mut().zip(["--population 6", "--population 2"]) {
            let plan = folder
                .run(&format!("solve day.json --iterations 40000 --format json {option}"))
                .exits(0)
                .json();
            *cost += plan["cost"].as_f64().unwrap();
        }
    }
    assert!(costs[0] < 0.998 * costs[1], "{costs:?}");
}

#[test]
fn a_top_up_gives_the_heavy_product_a_compartment_that_forces_little_on_it() {
    let tanks = [("1", 2700), ("2", 3000)].map(|(tank, max)| json!({"tank": tank, "min": 0, "max": max}));
    let problem = json!({
        "products": [{"id": "light", "density": 0.4}, {"id": "heavy", "density": 0.5}],
        "depot": {"x": 0, "y": 0},
        "trucks": [{"id": "t", "compartments": [1600, 400, 2400, 800, 2000], "metered": false, "min_fill": 0.25, "payload_kg": 1190}],
        "stations": [
            {"id": "A", "x": 1, "y": 0, "visit": true, "order": {"light": tanks}},
            {"id": "B", "x": 2, "y": 0, "order": {"heavy": {"min": 300, "max": 2500}}},
        ],
    });
    assert_eq!(delivered(&solved(&problem, 0)).iter().sum::<f64>(), 2900.0);
}
