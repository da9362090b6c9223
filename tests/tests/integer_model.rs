//! The exported integer model under a real solver, CBC, against the exact method and the search.

use std::process::Command;

use serde_json::json;
use tankroute_tests::Folder;

/// The optimum of the model of `problem.json`, or `None` if it is infeasible.
fn solve_with_cbc(folder: &Folder) -> Option<f64> {
    folder.run("convert problem.json -o model.lp").exits(0);
    let mut cbc = Command::new("cbc");
    cbc.arg(folder.path("model.lp"));
    // On models this small, cuts and heuristics take longer than plain branching.
    cbc.args(["cuts", "off", "heuristics", "off", "solve", "solution"]).arg(folder.path("solution.txt"));
    let log = cbc.output().expect("cbc is installed");
    assert!(folder.path("solution.txt").exists(), "{}", String::from_utf8_lossy(&log.stdout));
    let solution = folder.read("solution.txt");
    let verdict = solution.lines().next().unwrap();
    let optimum =
        verdict.strip_prefix("Optimal - objective value ").map(|value| value.trim().parse().unwrap());
    assert!(optimum.is_some() || verdict.to_lowercase().contains("infeasible"), "{verdict}");
    optimum
}

#[track_caller]
fn assert_all_agree(folder: &Folder) {
    let optimum = solve_with_cbc(folder).expect("the model is feasible");
    for method in ["exact", "mga"] {
        let plan = folder.run(&format!("solve problem.json --method {method} --format json")).exits(0).json();
        let cost = plan["cost"].as_f64().unwrap();
        assert!(
            (cost - optimum).abs() < 0.002,
            "{method} {cost}, CBC {optimum}: {}",
            folder.read("problem.json")
        );
    }
}

#[test]
#[ignore = "needs cbc; tests/run runs it"]
fn three_methods_agree_on_generated_problems() {
    // The model's bound is weak, so the larger problems have fewer trucks and are fewer.
    let shapes = [(2, 70, 10), (3, 50, 15), (4, 40, 20), (5, 55, 25), (6, 70, 15), (7, 90, 10), (8, 105, 10)];
    for (stations, ratio, count) in shapes {
        for seed in 0..count {
            let products = 1 + seed % 3;
            // Every other problem has compartments so large that the total limit binds first.
            let q_c = if seed % 2 == 0 { 1800 / products } else { 2200 / products };
            let folder = Folder::default();
            let shape =
                format!("--stations {stations} --products {products} --qmax 1800 --qc {q_c} --ratio {ratio}");
            folder.run(&format!("generate {shape} --seed {seed} -o problem.json")).exits(0);
            assert_all_agree(&folder);
        }
    }
}

#[test]
#[ignore = "needs cbc; tests/run runs it"]
fn stations_that_order_nothing_form_no_loop_of_their_own() {
    let folder = Folder::with_problem(&json!({
        "depot": {"x": 0, "y": 0},
        "stations": [
            {"id": "A", "x": 1, "y": 0, "order": {"diesel": 1}},
            {"id": "B", "x": 50, "y": 0, "visit": true},
            {"id": "C", "x": 51, "y": 0, "visit": true}],
        "trucks": [{"id": "T", "compartments": [5]}]
    }));
    assert_eq!(solve_with_cbc(&folder), Some(102.0));
}

#[test]
#[ignore = "needs cbc; tests/run runs it"]
fn one_way_roads_and_costs_are_modelled_and_a_short_fleet_is_infeasible() {
    let mut problem = json!({
        "depot": {},
        "stations": [{"id": "A", "order": {"oil": 3}}, {"id": "B", "order": {"oil": 3}}, {"id": "C", "order": {"oil": 3}}],
        "trucks": [{"id": "T", "count": "unlimited", "compartments": [6], "fixed_cost": 4, "distance_cost": 1.5}],
        "travel": {"distances": [[0, 2, null, 9], [7, 0, 1, null], [3, 20, 0, 2], [1, 1, 1, 0]]}
    });
    assert_all_agree(&Folder::with_problem(&problem));
    problem["trucks"][0]["count"] = json!(1);
    assert_eq!(solve_with_cbc(&Folder::with_problem(&problem)), None);
}
