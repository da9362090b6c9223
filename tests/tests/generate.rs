//! `tankroute generate`.

use serde_json::Value;
use tankroute_tests::{Folder, items};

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
        ("--stations 5 --day plain", "--tankers"),
        ("--stations 5 --tankers --rules tea", "breaks"),
        ("--stations 5 --tankers --terminals 32", "--terminals"),
        ("--stations 5 --tankers --qc 900", "--qc"),
        ("--stations 4001 --tankers --roads", "at most 4,000 stations"),
        ("--stations 5 -o day.vrp", "tankroute convert"),
    ] {
        Folder::default().run(&format!("generate {options}")).exits(2).says(&[phrase]);
    }
}

#[test]
fn a_hauliers_days_share_their_stations_and_are_served_in_full() {
    let folder = Folder::default();
    for (seed, kinds, count) in [(1, 2, Some("unlimited")), (2, 3, Some("unlimited")), (3, 2, None)] {
        let [plain, windows, loose] = ["plain", "windows", "loose"].map(|day| {
            folder
                .run(&format!("generate --stations 30 --tankers --day {day} --seed {seed} -o day.json"))
                .exits(0);
            folder.run("solve day.json --iterations 3000").exits(0);
            folder.json("day.json")
        });
        let least = |station: &Value| {
            let diesel = &station["order"]["diesel"];
            [&station["lat"], diesel.get("min").unwrap_or(diesel), &station["order"]["petrol"]]
                .map(Value::clone)
        };
        for other in [&windows, &loose] {
            assert!(items(&plain["stations"]).map(least).eq(items(&other["stations"]).map(least)));
        }
        let has =
            |key| [&plain, &windows, &loose].map(|day| day.to_string().contains(&format!("\"{key}\":")));
        assert_eq!(has("window"), [false, true, false]);
        assert_eq!((has("min"), has("max_stops")), ([false, false, true], [true, true, false]));
        assert_eq!((items(&plain["trucks"]).len(), plain["trucks"][0]["count"].as_str()), (kinds, count));
    }
}

#[test]
fn each_further_rule_comes_only_when_it_is_asked_for() {
    let rules = [
        ("--rules breaks", "\"break_after_minutes\":270"),
        ("--rules wages", "\"overtime_cost\""),
        ("--rules windows", "\"windows\""),
        ("--rules tanks", "\"tank\":\"2\""),
        ("--rules split", "\"split\":true"),
        ("--rules optional", "\"min\":0,"),
        ("--terminals 3", "\"loads_at\":[\"depot\",\"T2\",\"T3\"]"),
    ];
    for day in ["", "--day plain"] {
        let found = |options: &str| {
            let text = generate(&format!("--stations 30 --tankers {day} {options}")).to_string();
            rules.iter().filter(|(_, sign)| text.contains(sign)).map(|rule| rule.0).collect::<Vec<_>>()
        };
        rules.iter().for_each(|(options, _)| assert_eq!(found(options), [*options]));
        assert_eq!(found("--rules all --terminals 3").len(), rules.len());
    }
}
