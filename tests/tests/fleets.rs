//! One long trip a truck, on several kinds of truck or from several depots.

use serde_json::{Value, json};
use tankroute_tests::{Folder, items};

fn station(index: i32, (x, y): (i32, i32)) -> Value {
    json!({"id": format!("S{index}"), "x": x, "y": y, "order": {"diesel": 1}})
}

fn trucks_of(plan: &Value) -> Vec<&str> {
    let mut trucks: Vec<_> = items(&plan["routes"]).map(|route| route["truck"].as_str().unwrap()).collect();
    trucks.sort_unstable();
    trucks
}

/// Plans for the `first` trucks, and goes on from there briefly with the `further` ones too.
fn replanned(mut problem: Value, first: &Value, further: &Value, seed: u32) -> Value {
    problem["trucks"] = json!([first]);
    let folder = Folder::with_problem(&problem);
    folder.run("solve problem.json --iterations 3000 -o first.json").exits(0);
    problem["trucks"] = json!([first, further]);
    folder.write("problem.json", problem.to_string());
    let options = format!("--start-from first.json --iterations 1500 --seed {seed} --format json");
    folder.run(&format!("solve problem.json {options}")).json()
}

#[test]
fn a_long_route_is_split_between_two_smaller_trucks() {
    // One small truck beside the large one only adds to the cost, so no small change leads there.
    let stations: Vec<_> = (1..=120).map(|it| station(it, (it - 60 - i32::from(it <= 60), 3))).collect();
    let problem = json!({"depot": {"x": 0, "y": 0}, "stations": stations});
    let large = json!({"id": "large", "compartments": [120], "fixed_cost": 5000});
    let small = json!({"id": "small", "count": 2, "compartments": [60], "fixed_cost": 2000});
    for seed in 1..=3 {
        assert_eq!(trucks_of(&replanned(problem.clone(), &large, &small, seed)), ["small", "small"]);
    }
}

#[test]
fn a_working_time_may_be_met_exactly_from_either_depot_but_not_passed() {
    let mut stations = [station(1, (10, 0)), station(2, (20, 0)), station(3, (90, 0)), station(4, (80, 0))];
    stations.iter_mut().for_each(|station| station["service_minutes"] = json!(5));
    for (minutes, routes) in [(50.0, 2), (49.9, 4)] {
        let truck =
            |home| json!({"id": home, "home": home, "count": 2, "compartments": [9], "max_minutes": minutes});
        let problem = json!({
            "depot": {"id": "west", "x": 0, "y": 0},
            "depots": [{"id": "east", "x": 100, "y": 0}],
            "stations": stations,
            "trucks": [truck("west"), truck("east")],
        });
        let plan =
            Folder::with_problem(&problem).run("solve problem.json --iterations 2000 --format json").json();
        assert_eq!((trucks_of(&plan).len(), &plan["status"]), (routes, &json!("complete")));
    }
}

#[test]
fn an_ordinary_truck_is_no_last_resort() {
    // The first plan for this day gives an artic, which is the dearest truck by a tenth, little work.
    let folder = Folder::default();
    folder.run("generate --stations 80 --tankers --seed 5 -o day.json").exits(0);
    let [with, without] = ["", "--without last-resort"].map(|option| {
        folder
                .run(&format!("solve day.json --iterations 20000 --threads 1 --format json {option}"))
                .json()["routes"]
                .take()
    });
    assert_eq!(with, without);
}
