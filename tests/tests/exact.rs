//! `--method exact`: against brute force, at its limits, and as the oracle for the search.

mod oracle;

use std::cmp::Ordering;

use oracle::{Case, Rules};
use serde_json::{Value, json};
use tankroute_tests::Folder;

const EXACT: &str = "solve problem.json --method exact --format json";

fn two_stations() -> Value {
    json!({
        "depot": {"x": 0, "y": 0},
        "stations": [
            {"id": "A", "x": 3, "y": 0, "order": {"diesel": 0.1}},
            {"id": "B", "x": 3, "y": 4, "order": {"diesel": 0.2}}],
        "trucks": [{"id": "T", "compartments": [0.3], "capacity": 0.3}]
    })
}

fn generated(options: &str) -> Folder {
    let folder = Folder::default();
    folder.run(&format!("generate {options} -o problem.json")).exits(0);
    folder
}

fn cost(folder: &Folder, command: &str) -> f64 {
    folder.run(command).exits(0).json()["cost"].as_f64().unwrap()
}

#[test]
fn it_equals_brute_force() {
    for seed in 0..250 {
        let case = Case::new(seed, Rules::Exact);
        let (found, plan) =
            case.solve("--method exact").unwrap_or_else(|fault| panic!("seed {seed}: {fault}"));
        let optimum = case.optimum();
        assert_eq!(
            found.compare(optimum),
            Ordering::Equal,
            "{found:?}, not {optimum:?}, for {}",
            case.json()
        );
        assert_eq!(plan["optimal"], true);
    }
}

#[test]
fn the_search_reaches_its_optimum_on_problems_of_the_papers_shapes() {
    let shapes = [(5, 2, 89.4), (5, 3, 106.0), (10, 2, 20.1), (10, 3, 26.7), (15, 2, 23.3), (15, 3, 20.0)];
    for (stations, products, ratio) in shapes {
        for seed in 1..=4 {
            let options =
                format!("--stations {stations} --products {products} --ratio {ratio} --seed {seed}");
            let folder = generated(&options);
            // With the default budget, the hardest of these is missed on one seed in twenty.
            let search =
                format!("solve problem.json --format json --seed {seed} --iterations {}", 8000 * stations);
            let found = cost(&folder, &search);
            let optimum = cost(&folder, EXACT);
            assert!((found - optimum).abs() < 0.002, "{options}: found {found}, not {optimum}");
        }
    }
}

#[test]
fn it_takes_twenty_stations_and_no_more() {
    let folder = generated("--stations 20 --ratio 20");
    let proven = cost(&folder, &format!("{EXACT} -o plan.json"));
    folder.run("check problem.json plan.json").exits(0);
    assert!(proven <= cost(&folder, "solve problem.json --format json"));
    generated("--stations 21").run(EXACT).exits(2).says(&["at most 20 stations", "21 stations"]);
}

#[test]
fn decimals_that_fit_exactly_fit() {
    assert_eq!(cost(&Folder::with_problem(&two_stations()), EXACT), 12.0);
    let mut problem = two_stations();
    problem["stations"][1]["order"]["diesel"] = json!(0.200_000_001);
    assert_eq!(Folder::with_problem(&problem).run(EXACT).exits(3).json()["unserved"][0]["station"], "B");
}

#[test]
fn trucks_listed_one_by_one_are_one_kind() {
    let mut problem = two_stations();
    problem["trucks"] = json!([{"id": "T", "compartments": [0.2]}, {"id": "U", "compartments": [0.2]}]);
    let folder = Folder::with_problem(&problem);
    assert_eq!(cost(&folder, &format!("{EXACT} -o plan.json")), 16.0);
    folder.run("check problem.json plan.json").exits(0);
}

#[test]
fn a_rule_that_it_does_not_cover_is_named() {
    let refuses = |phrase: &str, change: fn(&mut Value)| {
        let mut problem = two_stations();
        change(&mut problem);
        Folder::with_problem(&problem).run(EXACT).exits(2).says(&["does not cover", phrase]);
    };
    refuses("`window`, at station B", |problem| problem["stations"][1]["window"] = json!([0, 9]));
    refuses("`metered`: false (truck T)", |problem| problem["trucks"][0]["metered"] = json!(false));
    refuses("`max_trips`", |problem| problem["trucks"][0]["max_trips"] = json!(2));
    refuses("`min_fill`", |problem| problem["trucks"][0]["min_fill"] = json!(0.5));
    refuses("several products", |problem| problem["stations"][0]["order"]["petrol"] = json!(0.1));
    refuses("`travel.durations`", |problem| {
        problem["trucks"][0]["max_minutes"] = json!(20);
        problem["travel"] = json!({"durations": [[0, 1, 9], [9, 0, 1], [1, 9, 0]]});
    });
}
