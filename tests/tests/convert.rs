//! `tankroute convert`.

use serde_json::{Value, json};
use tankroute_tests::Folder;

fn problem() -> Value {
    json!({
        "products": [{"id": "diesel", "density": 0.84}, {"id": "petrol", "density": 0.75}],
        "depot": {"x": 0, "y": 0},
        "stations": [
            {"id": "A", "name": "Hill Road", "x": 3, "y": 1, "order": {"diesel": 4, "petrol": 1.5}},
            {"id": "idle", "x": 9, "y": 9},
            {"id": "B", "x": -2, "y": 5, "order": {"petrol": 5}, "service_minutes": 2},
            {"id": "C", "x": 4, "y": 4, "visit": true}],
        "trucks": [{"id": "T", "count": 2, "compartments": [
            {"capacity": 6, "products": ["diesel"]}, {"capacity": 6, "products": ["petrol"]}]}]
    })
}

fn changed(change: impl Fn(&mut Value)) -> Folder {
    let mut problem = problem();
    change(&mut problem);
    Folder::with_problem(&problem)
}

/// The problem after a passage through VRPLIB.
fn through_vrplib(folder: &Folder) -> Value {
    folder.run("convert problem.json -o problem.vrp").exits(0);
    folder.run("convert problem.vrp -o back.json").exits(0);
    folder.json("back.json")
}

#[test]
fn json_converts_to_itself() {
    let folder = Folder::default();
    folder.run("generate --stations 30 --tankers --roads -o day.json").exits(0);
    assert_eq!(folder.run("convert day.json -o -").exits(0).stdout, folder.read("day.json"));
}

#[test]
fn vrplib_converts_to_json_and_back_unchanged() {
    let text = "NAME : pair\nTYPE : CVRP\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : EUC_2D\nVEHICLES : 2\nCAPACITY : 10\n\
                DISTANCE : 90\nVEHICLES_MAX_DURATION : 90\nSERVICE_TIME : 5\nNODE_COORD_SECTION\n1 0 0\n2 3.5 4\n3 -1 7\n\
                DEMAND_SECTION\n1 0\n2 6\n3 0\nDEPOT_SECTION\n1\n-1\nEOF\n";
    let folder = Folder::default();
    folder.write("pair.vrp", text);
    folder.run("convert pair.vrp -o pair.json").exits(0);
    assert!(!folder.run("convert pair.json -o again.vrp").exits(0).stderr.contains("note:"));
    assert_eq!(folder.read("again.vrp"), text);
}

#[test]
fn what_is_lost_is_noted() {
    let folder = changed(|problem| problem["trucks"][0]["pump_rate"] = json!(2));
    let phrases = ["no ids or names", "left out 1 station without an order", "only the timetable"];
    folder.run("convert problem.json -o problem.vrp").exits(0).says(&phrases);
}

#[test]
fn vrplib_keeps_the_optimum() {
    let changes: [fn(&mut Value); 5] = [
        |_| (),
        |problem| problem["travel"] = json!({"rounding": "nearest"}),
        |problem| problem["travel"] = json!({"rounding": "dimacs"}),
        |problem| problem["trucks"][0]["max_minutes"] = json!(16),
        |problem| problem["trucks"][0]["fixed_cost"] = json!(7.5),
    ];
    for change in changes {
        let folder = changed(change);
        through_vrplib(&folder);
        let cost = |file| {
            folder.run(&format!("solve {file} --method exact --format json")).exits(0).json()["cost"].take()
        };
        assert_eq!(cost("problem.json"), cost("problem.vrp"));
    }
}

#[test]
fn vrplib_keeps_windows_and_a_mixed_fleet() {
    let back = through_vrplib(&changed(|problem| {
        problem["stations"][0]["window"] = json!(["01:00", "01:30"]);
        let small = json!({"id": "U", "distance_cost": 0.5, "compartments": [{"capacity": 5, "products": ["petrol"]}]});
        problem["trucks"].as_array_mut().unwrap().push(small);
    }));
    assert_eq!(back["stations"][0]["window"], json!([60, 90]));
    // A's window opens at 60, and the longest tour after that takes less than 25.
    assert!(back["stations"][1]["window"][1].as_f64().unwrap() > 85.0);
    let [first, _, small] = &back["trucks"].as_array().unwrap()[..] else { panic!("{back}") };
    let sizes =
        |truck: &Value| [0, 1].map(|index| truck["compartments"][index]["capacity"].as_f64().unwrap());
    assert_eq!((sizes(first), sizes(small)), ([6.0, 6.0], [0.0, 5.0]));
    assert_eq!(small["distance_cost"], 0.5);
}

#[test]
fn a_rule_is_never_dropped() {
    let refuses = |targets: &[&str], phrase: &str, change: &dyn Fn(&mut Value)| {
        let folder = changed(change);
        for target in targets {
            folder.run(&format!("convert problem.json -o {target}")).exits(2).says(&[
                target,
                "cannot express",
                phrase,
            ]);
            assert!(!folder.path(target).exists());
        }
    };
    let both = ["out.vrp", "out.lp"];
    for (key, value) in [
        ("metered", json!(false)),
        ("min_fill", json!(0.5)),
        ("payload_kg", json!(5)),
        ("max_stops", json!(2)),
        ("max_trips", json!(2)),
        ("compartments", json!([6, 6])),
    ] {
        refuses(&both, key, &|problem| problem["trucks"][0][key] = value.clone());
    }
    for (key, value) in
        [("priority", json!(1)), ("trucks", json!([])), ("order", json!({"diesel": {"min": 1, "max": 2}}))]
    {
        refuses(&both, "station A (Hill Road)", &|problem| problem["stations"][0][key] = value.clone());
    }
    refuses(&both, "diesel with petrol", &|problem| problem["incompatible"] = json!([["diesel", "petrol"]]));
    refuses(&both, "speed_kmh", &|problem| {
        problem["trucks"][0]["max_minutes"] = json!(30);
        problem["travel"] = json!({"speed_kmh": 40});
    });
    refuses(&["out.vrp"], "`capacity` below", &|problem| problem["trucks"][0]["capacity"] = json!(10));
    refuses(&["out.vrp"], "missing road", &|problem| {
        problem["travel"] = json!({"distances": vec![json!([1, 1, 1, null, 1]); 5]});
    });
    refuses(&["out.lp"], "max_minutes", &|problem| problem["trucks"][0]["max_minutes"] = json!(30));
    refuses(&["out.lp"], "window", &|problem| problem["stations"][0]["window"] = json!([0, 30]));
}

#[test]
fn the_integer_model_names_its_constraints_after_the_papers_equations() {
    let folder = Folder::with_problem(&problem());
    folder.run("convert problem.json -o model.lp").exits(0);
    let model = folder.read("model.lp");
    for line in [
        "\\ Node 1: A (Hill Road)",
        " c2_1: + y_1_1 + y_1_2 = 1",
        " c3: + y_0_1 + y_0_2 <= 2",
        " c4_0_1: + x_1_0_1 + x_2_0_1 + x_3_0_1 - y_0_1 = 0",
        " c5_2_2: + x_2_0_2 + x_2_1_2 + x_2_3_2 - y_2_2 = 0",
        " c6_1: + 5.5 y_1_1 + 5 y_2_1 + 0 y_3_1 <= 12",
        " c7_1_2_2: + u_1_2 - u_2_2 + 12 x_1_2_2 <= 7",
        " c8_1_1_low: + u_1_1 >= 5.5",
        " c9_1_1_2: + z_1_1_2 - x_0_1_1 - x_2_1_1 - x_3_1_1 <= 0",
        " c10_2_1: + z_2_1_1 + z_2_2_1 = 1",
        " c11_2_2: + 1.5 z_1_2_2 + 5 z_2_2_2 + 0 z_3_2_2 <= 6",
    ] {
        assert!(model.lines().any(|written| written == line), "no {line:?} in\n{model}");
    }
}

#[test]
fn an_unknown_extension_or_the_input_itself_is_refused() {
    let folder = Folder::with_problem(&problem());
    folder.run("convert problem.json -o problem.txt").exits(2).says(&[".json, .vrp, .csv or .lp"]);
    folder.run("convert problem.json -o problem.json").exits(2);
    assert_eq!(folder.json("problem.json"), problem());
}
