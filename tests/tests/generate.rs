//! `tankroute generate`.

use serde_json::Value;
use tankroute_tests::Folder;

fn generate(options: &str) -> Value {
    Folder::default().run(&format!("generate {options}")).exits(0).json()
}

fn orders(problem: &Value) -> Vec<Vec<f64>> {
    let order = |station: &Value| {
        station["order"].as_object().unwrap().values().map(|q| q.as_f64().unwrap()).collect()
    };
    problem["stations"].as_array().unwrap().iter().map(order).collect()
}

#[test]
fn the_seed_decides_the_problem() {
    for kind in ["", "--tankers", "--tankers --roads"] {
        let [first, again, other] =
            [1, 1, 2].map(|seed| generate(&format!("--stations 9 --seed {seed} {kind}")));
        assert_eq!(first, again);
        assert_ne!(first["stations"], other["stations"]);
    }
}

#[test]
fn the_papers_kind_has_the_shape_asked_for() {
    for (q_max, q_c, ratio) in [(2400.0, 800.0, 26.7), (2000.0, 900.0, 10.0), (3.0, 0.5, 75.0)] {
        let problem =
            generate(&format!("--stations 12 --products 3 --qmax {q_max} --qc {q_c} --ratio {ratio}"));
        let orders = orders(&problem);
        assert_eq!(orders.len(), 12);
        assert!(orders.iter().all(|order| order.len() == 3 && order.iter().all(|&q| 0.0 < q && q <= q_c)));
        let total: f64 = orders.iter().flatten().sum();
        assert!((100.0 * q_max / total / ratio - 1.0).abs() < 1e-3, "a total of {total} for L {ratio}");
        assert_eq!(problem["trucks"][0]["capacity"].as_f64(), Some(q_max));
        assert_eq!(problem["trucks"][0]["compartments"][2]["capacity"].as_f64(), Some(q_c));
    }
}

#[test]
fn the_fleet_suffices_however_tight_the_ratio() {
    let folder = Folder::default();
    for (seed, ratio) in
        [10.0, 10.1, 12.0, 15.0, 19.9, 20.0, 25.0, 33.3, 50.0, 100.0, 5000.0].iter().enumerate()
    {
        folder
            .run(&format!("generate --stations 10 --products 3 --ratio {ratio} --seed {seed} -o day.json"))
            .exits(0);
        folder.run("solve day.json --method exact").exits(0);
    }
}

#[test]
fn a_tanker_day_has_every_rule_and_is_served_in_full() {
    let folder = Folder::default();
    folder.run("generate --stations 40 --tankers --roads -o day.json").exits(0);
    let (day, keys) = (
        folder.read("day.json"),
        "density incompatible loading_minutes min window service_minutes priority capacity payload_kg metered \
         min_fill max_stops max_trips shift max_minutes pump_rate fixed_cost distance_cost distances durations",
    );
    for key in keys.split_whitespace() {
        assert!(day.contains(&format!("\"{key}\":")), "no {key}");
    }
    assert!(
        folder.json("day.json")["stations"].as_array().unwrap().iter().any(|each| each["trucks"].is_array())
    );
    folder.run("solve day.json -o plan.json").exits(0);
    folder.run("check day.json plan.json").exits(0);
}

#[test]
fn what_cannot_be_made_is_refused() {
    for (options, phrase) in [
        ("--stations 0", "--stations"),
        ("--stations 5 --products 13", "--products"),
        ("--stations 5 --qmax nan", "expected a number"),
        ("--stations 5 --ratio 19", "use 20 or more"),
        ("--stations 5 --roads", "--tankers"),
        ("--stations 5 --tankers --qc 900", "--qc"),
        ("--stations 4001 --tankers --roads", "at most 4,000 stations"),
        ("--stations 5 -o day.vrp", "tankroute convert"),
    ] {
        Folder::default().run(&format!("generate {options}")).exits(2).says(&[phrase]);
    }
}
