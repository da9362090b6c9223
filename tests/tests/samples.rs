//! Saved files of format version 1. `samples/v1/outputs` has the outputs for a day with one best plan: the
//! command may add keys and columns to them, but must write all of those too.

use serde_json::Value;
use tankroute_tests::{Folder, root};

fn folder() -> Folder {
    let folder = Folder::default();
    for file in std::fs::read_dir(root().join("tests/samples/v1/outputs")).unwrap().map(Result::unwrap) {
        std::fs::copy(file.path(), folder.path(file.file_name().to_str().unwrap())).unwrap();
    }
    folder
}

/// Sentences may be reworded, and the search may go another way.
const FREE: [&str; 4] = ["detail", "population", "seconds", "seconds_to_best"];

fn assert_includes(now: &Value, saved: &Value, path: &str) {
    match (now, saved) {
        (Value::Object(now), Value::Object(saved)) => {
            for (key, value) in saved {
                let kept = now.get(key).unwrap_or_else(|| panic!("{path} has lost the key {key}"));
                if FREE.contains(&key.as_str()) {
                    assert_eq!(std::mem::discriminant(kept), std::mem::discriminant(value), "{path}.{key}");
                } else {
                    assert_includes(kept, value, &format!("{path}.{key}"));
                }
            }
        }
        (Value::Array(now), Value::Array(saved)) if now.len() == saved.len() => {
            for (index, (now, saved)) in now.iter().zip(saved).enumerate() {
                assert_includes(now, saved, &format!("{path}[{index}]"));
            }
        }
        (Value::Number(now), Value::Number(saved)) => {
            assert_eq!(now.as_f64(), saved.as_f64(), "{path}")
        }
        _ => assert_eq!(now, saved, "{path}"),
    }
}

#[test]
fn json_and_geojson_keep_their_keys() {
    let folder = folder();
    for (command, saved) in [
        ("solve day.json --format json", "plan.json"),
        ("solve day.json --format geojson", "plan.geojson"),
        ("replan day.json plan.json events.json --format json", "replanned.json"),
    ] {
        let now = folder.run(&format!("{command} --iterations 300")).exits(3).json();
        assert_includes(&now, &folder.json(saved), saved);
    }
}

#[test]
fn a_problem_keeps_its_keys() {
    let folder = folder();
    std::fs::copy(root().join("tests/samples/v1/problem.json"), folder.path("problem.json")).unwrap();
    let written = folder.run("convert problem.json -o -").exits(0).json();
    assert_includes(&written, &folder.json("problem.json"), "problem.json");
}

#[test]
fn csv_keeps_its_columns_and_sol_its_lines() {
    let folder = folder();
    let printed = |format| folder.run(&format!("solve day.json --iterations 300 --format {format}")).stdout;
    let (now, saved) = (printed("csv"), folder.read("plan.csv"));
    // Further columns may follow, and further rows, as for unserved stations.
    let mut rows = now.lines().map(|row| row.split(',').take(11).collect::<Vec<_>>().join(","));
    assert!(saved.lines().all(|row| rows.next().as_deref() == Some(row)), "{now}");
    assert_eq!(printed("sol"), folder.read("plan.sol"));
}

#[test]
fn an_extension_picks_the_format() {
    let folder = folder();
    for (format, extension, start) in [
        ("table", "txt", "Two roads"),
        ("json", "json", "{"),
        ("sol", "sol", "Route #1:"),
        ("csv", "csv", "truck,"),
        ("geojson", "geojson", "{"),
        ("html", "html", "<!DOCTYPE html>"),
    ] {
        let run = folder.run(&format!("solve day.json --iterations 50 --format {format} -o out.{extension}"));
        assert!(run.exits(3).stdout.starts_with(start), "{format}");
        assert!(folder.read(&format!("out.{extension}")).starts_with(start), "{extension}");
    }
}
