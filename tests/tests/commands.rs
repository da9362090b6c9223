//! The flags that the commands share, and their exit statuses.

use std::process::Stdio;

use serde_json::json;
use tankroute_tests::{Folder, items, root};

const VRPLIB: &str = "NAME: pair\nTYPE: CVRP\nDIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\nCAPACITY: 9\n\
    NODE_COORD_SECTION\n1 0 0\n2 2 3\nDEMAND_SECTION\n1 0\n2 5\nDEPOT_SECTION\n1\n-1\nEOF\n";

/// The samples of format version 1, and three spreadsheets.
fn folder() -> Folder {
    let folder = Folder::default();
    for name in ["problem.json", "plan.json", "events.json"] {
        std::fs::copy(root().join("tests/samples/v1").join(name), folder.path(name)).unwrap();
    }
    folder.write("orders.csv", "Pdv;Rouge;petrol\nA;1,500;2000\nB;3000;\n");
    folder.write("stations.csv", "id,lat,lon\nyard7,45,7\nA,45.1,7\nB,45,7.2\n");
    folder.write("fleet.csv", "id,compartments,count\nrigid,5000/4000,2\n");
    folder.write("roads.csv", "km,yard7,A,B\nyard7,0,11,20\nA,12,0,5\nB,21,30,0\n");
    folder.write("pair.vrp", VRPLIB);
    folder
}

const SHEETS: &str = "orders.csv --stations stations.csv --fleet fleet.csv --depot yard7 \
    --column id=Pdv --column diesel=Rouge --decimal point";
const SETTINGS: &str = "--loading-minutes 25 --speed-kmh 50 --road-factor 1.5 --density diesel=0.84 \
    --density petrol=0.75 --incompatible diesel,petrol --round none";

#[test]
fn input_flags_set_their_keys() {
    let folder = folder();
    let day = folder.run(&format!("convert {SHEETS} {SETTINGS} --output -")).exits(0).json();
    assert_eq!((&day["depot"]["id"], &day["depot"]["loading_minutes"]), (&json!("yard7"), &json!(25)));
    assert_eq!(day["stations"][0]["order"], json!({"diesel": 1500, "petrol": 2000}));
    assert_eq!(day["trucks"][0], json!({"id": "rigid", "count": 2, "compartments": [5000, 4000]}));
    assert_eq!(day["travel"], json!({"road_factor": 1.5, "speed_kmh": 50}));
    assert_eq!(
        day["products"],
        json!([{"id": "diesel", "density": 0.84}, {"id": "petrol", "density": 0.75}])
    );
    assert_eq!(day["incompatible"], json!([["diesel", "petrol"]]));

    let with_comma = SHEETS.replace("point", "comma").replace("yard7", "44,8");
    let day = folder.run(&format!("convert {with_comma} --confirm A -o -")).exits(0).json();
    assert!(day["depot"]["lat"] == 44 && day["depot"]["lon"] == 8, "{day}");
    assert!(items(&day["stations"]).any(|station| station["order"]["diesel"] == 1.5), "{day}");

    for (flag, cost) in
        [("", 8.0), ("--round nearest", 8.0), ("--round dimacs", 7.2), ("--round none", 7.211)]
    {
        let plan =
            folder.run(&format!("solve pair.vrp --iterations 50 --format json {flag}")).exits(0).json();
        assert_eq!(plan["cost"], cost, "{flag}");
    }
}

#[test]
fn every_command_that_takes_a_problem_takes_every_input_flag() {
    let (folder, problem) = (folder(), format!("{SHEETS} {SETTINGS} --matrix roads.csv"));
    folder.write("orders.csv", "Pdv;Rouge;petrol\nA;1,500;\nB;;3000\n");
    folder.write("noon.json", r#"{"now": 0}"#);
    folder.run(&format!("solve {problem} --iterations 200 -o new.json")).exits(0);
    assert_eq!(folder.json("new.json")["cost"], 64.0);
    assert!(folder.run(&format!("check {problem} new.json")).exits(0).stdout.starts_with("valid"));
    folder.run(&format!("replan {problem} new.json noon.json --iterations 50")).exits(0);
    folder.run(&format!("convert {problem} -o day.json")).exits(0);
    assert_eq!(folder.json("day.json")["travel"]["distances"], json!([[0, 11, 20], [12, 0, 5], [21, 30, 0]]));
    assert_eq!(folder.run(&format!("points {problem}")).exits(0).stdout.trim(), "7,45;7,45.1;7.2,45");
}

#[test]
fn search_flags_show_in_the_report() {
    let folder = folder();
    for command in ["solve problem.json --start-from plan.json", "replan problem.json plan.json events.json"]
    {
        for method in ["mga", "paper"] {
            let flags = "--time 600 --iterations 120 --seed 5 --population 3 --threads 2 --format json";
            let plan = folder.run(&format!("{command} --method {method} {flags}")).exits(0).json();
            let reported =
                ["method", "seed", "population", "iterations"].map(|key| plan["search"][key].clone());
            assert_eq!(reported, [json!(method), json!(5), json!(3), json!(120)], "{command}");
        }
        folder.run(&format!("{command} --device no-such-port")).exits(1);
    }
    let proven = folder.run("solve pair.vrp --method exact --format json").exits(0).json();
    assert!(proven["optimal"] == true && proven["search"]["method"] == "exact", "{proven}");
}

#[test]
fn a_dash_is_standard_input() {
    let folder = folder();
    for (command, input) in [("solve - --iterations 50", "pair.vrp"), ("check problem.json -", "plan.json")] {
        let file = std::fs::File::open(folder.path(input)).unwrap();
        assert!(folder.command(command).stdin(Stdio::from(file)).output().unwrap().status.success());
    }
}

#[test]
fn exit_statuses() {
    let folder = folder();
    folder.write("small.json", folder.read("problem.json").replace("\"jet\": 5000", "\"jet\": 50000"));
    folder.run("check problem.json plan.json").exits(0);
    folder.run("solve problem.json --device no-such-port").exits(1);
    folder.run("solve events.json").exits(2);
    folder.run("solve problem.json --no-such-flag").exits(2);
    folder.run("solve small.json --iterations 50").exits(3);
    assert!(folder.run("check small.json plan.json").exits(3).stdout.starts_with("invalid"));
}

#[test]
fn help_version_and_completions() {
    let folder = Folder::default();
    for arguments in ["-h", "--help", "help", "help solve", "solve -h", "-V", "--version"] {
        assert!(folder.run(arguments).exits(0).stdout.contains("tankroute"), "{arguments}");
    }
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        assert!(folder.run(&format!("completions {shell}")).exits(0).stdout.contains("replan"), "{shell}");
    }
}
