//! Problem JSON: every key is read, and every fault is named.

use std::io::Write;
use std::process::Stdio;

use serde_json::{Value, json};
use tankroute_tests::{Folder, Run, root};

const SHOW: &str = "convert problem.json -o -";

fn day() -> Value {
    json!({
        "version": 1,
        "name": "Côte d'Or",
        "products": [{"id": "diesel", "density": 0.84}, {"id": "petrol", "density": 0.75}],
        "incompatible": [["diesel", "petrol"]],
        "depot": {"id": "yard", "name": "Yard", "lat": 47.3, "lon": 5.1, "loading_minutes": 25},
        "stations": [
            {"id": "North", "name": "Hill", "lat": 47.4, "lon": 5.2, "window": ["06:00", "30:00"],
             "order": {"diesel": 8000.5, "petrol": {"min": 1, "max": 6}}, "service_minutes": 10,
             "priority": -2, "trucks": ["rigid"]},
            {"id": "South", "lat": 47.2, "lon": 5.2, "visit": true}],
        "trucks": [
            {"id": "artic", "count": "unlimited",
             "compartments": [9000, {"capacity": 70, "products": ["petrol"]}],
             "capacity": 9050, "payload_kg": 8000, "metered": false, "min_fill": 0.5, "max_stops": 4,
             "max_trips": 3, "shift": ["05:00", "15:00"], "max_minutes": 500, "pump_rate": 600,
             "fixed_cost": 100, "distance_cost": 1.5},
            {"id": "rigid", "compartments": [5000, 5000], "start": "South",
             "on_board": [null, {"product": "diesel", "quantity": 40}]}],
        "travel": {"distances": [[0, 1, null], [2, 0, 3], [4, 5, 0]],
                   "durations": [[0, 6, 7], [8, 0, 9], [1, 2, 0]],
                   "road_factor": 1.4, "speed_kmh": 50, "rounding": "dimacs"}})
}

fn show_text(text: impl AsRef<[u8]>) -> Run {
    let folder = Folder::default();
    folder.write("problem.json", text);
    folder.run(SHOW)
}

/// The day with the key or item at `pointer` set to `value`.
fn with(pointer: &str, value: Value) -> Run {
    let mut problem = day();
    let (parent, key) = pointer.rsplit_once('/').unwrap();
    match problem.pointer_mut(parent).unwrap() {
        Value::Array(items) => items[key.parse::<usize>().unwrap()] = value,
        object => object[key] = value,
    }
    show_text(problem.to_string())
}

#[test]
fn every_key_is_read() {
    assert_eq!(show_text(day().to_string()).exits(0).json(), day());
}

#[test]
fn encodings_and_line_ends_do_not_matter() {
    let text = serde_json::to_string_pretty(&day()).unwrap().replace('\n', "\r\n");
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let windows: Vec<u8> = text.chars().map(|character| character as u8).collect();
    for bytes in [format!("\u{feff}{text}").into_bytes(), [&[0xff, 0xfe], &utf16[..]].concat(), windows] {
        assert_eq!(show_text(bytes).exits(0).json(), day());
    }
    let folder = Folder::default();
    folder.write("unmarked.json", utf16);
    folder.run("convert unmarked.json -o -").exits(2).says(&["unmarked.json", "--encoding"]);
    assert_eq!(folder.run("convert unmarked.json --encoding utf-16le -o -").exits(0).json(), day());
}

#[test]
fn the_content_tells_the_format() {
    let folder = Folder::default();
    folder.write("day.txt", day().to_string());
    assert_eq!(folder.run("convert day.txt -o -").exits(0).json(), day());

    let mut child =
        folder.command("convert - -o -").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(day().to_string().as_bytes()).unwrap();
    assert_eq!(Run::from(child.wait_with_output().unwrap()).exits(0).json(), day());
}

#[test]
fn a_bad_station_is_named_with_its_key() {
    for (key, value, cause) in [
        ("servce_minutes", json!(1), "\"service_minutes\""),
        ("service_minutes", json!(-1), "service_minutes: -1 is negative"),
        ("service_minutes", json!("ten"), "expected a number, found \"ten\""),
        ("lat", json!(91), "not a latitude"),
        ("lon", json!(null), "both lat and lon"),
        ("order", json!({"diesl": 1}), "nearest known one is \"diesel\""),
        ("order", json!({"diesel": -5}), "diesel: -5 is negative"),
        ("order", json!({"diesel": 1e16}), "too large"),
        ("order", json!({"diesel": {"min": 5, "max": 4}}), "min 5 is more than max 4"),
        ("window", json!(["22:00", "06:00"]), "\"30:00\""),
        ("window", json!(["06:75", "08:00"]), "\"06:75\" is not a time"),
        ("window", json!([360]), "a start and an end"),
        ("priority", json!(1.5), "whole number"),
        ("trucks", json!(["rigd"]), "unknown truck \"rigd\""),
    ] {
        with(&format!("/stations/0/{key}"), value).exits(2).says(&["problem.json: station \"North\"", cause]);
    }
}

#[test]
fn a_bad_truck_is_named_with_its_key() {
    for (key, value, cause) in [
        ("count", json!("many"), "\"unlimited\""),
        ("count", json!(2), "count 1"),
        ("compartments", json!([]), "at least one"),
        ("min_fill", json!(80), "between 0 and 1"),
        ("max_trips", json!(0), "at least 1"),
        ("pump_rate", json!(0), "more than 0"),
        ("distance_cost", json!(-1), "negative"),
        ("shift", json!([600, 300]), "\"30:00\""),
        ("metered", json!("no"), "true or false"),
        ("start", json!("Suoth"), "\"South\""),
        ("start", json!(null), "on_board needs"),
        ("on_board", json!([null]), "one entry for each compartment"),
        ("on_board", json!([null, {"product": "diesel", "quantity": 5001}]), "more than its capacity"),
    ] {
        with(&format!("/trucks/1/{key}"), value).exits(2).says(&["truck \"rigid\"", key, cause]);
    }
}

#[test]
fn contradictions_are_refused() {
    for (pointer, value, cause) in [
        ("/stations/0/id", json!("South"), "used twice"),
        ("/stations/0/id", json!("yard"), "used twice"),
        ("/stations/0/id", json!(7), "station number 1: id"),
        ("/products/1", json!("petrol"), "payload_kg needs the density"),
        ("/incompatible/0", json!(["diesel", "diesel"]), "with itself"),
        ("/depot", json!({"x": 0, "y": 0}), "different sorts of position"),
        ("/travel/speed_kmh", json!(0), "speed_kmh"),
        ("/travel/rounding", json!("near"), "\"nearest\""),
        ("/travel/distances/1", json!([2, 0]), "row 2: needs 3 entries"),
        ("/travel/distances/1/2", json!(-3), "from \"North\" to \"South\""),
        ("/travel/durations", json!([[0, 1, 1]]), "needs 3 rows"),
    ] {
        with(pointer, value).exits(2).says(&[cause]);
    }
}

#[test]
fn broken_json_is_refused() {
    let text = day().to_string();
    for (broken, cause) in [
        (text.replace("8000.5", "NaN"), "diesel: NaN"),
        (text.replace("8000.5", "-Infinity"), "Infinity"),
        (text.replace("8000.5", "1e999"), "infinite"),
        (text.replace("true", "true,\"visit\":false"), "\"South\": the key \"visit\" is given twice"),
        (text.replace("\"version\":1", "\"moods\":[],\"version\":2"), "version 2 is newer"),
        (text[..100].to_owned(), "cut short"),
        (text.clone() + "}", "not valid JSON"),
        ("{\"routes\": []}".into(), "this is a plan"),
        (" \n".into(), "empty"),
    ] {
        show_text(broken).exits(2).says(&["problem.json", cause]);
    }
    Folder::default().run(SHOW).exits(2).says(&["problem.json", "no such file"]);
}

#[test]
fn undeclared_products_may_be_named_without_an_order() {
    let problem = json!({
        "depot": {"x": 0, "y": 0}, "incompatible": [["diesel", "jet"]],
        "stations": [{"id": "A", "x": 1, "y": 0, "order": {"diesel": 1, "petrol": 0}}],
        "trucks": [{"id": "t", "compartments": [5, {"capacity": 5, "products": ["diesl"]}]}]});
    let run =
        Folder::with_problem(&problem).run(SHOW).exits(0).says(&["warning", "\"diesl\" and \"diesel\""]);
    assert_eq!(run.json()["stations"][0]["order"], json!({"diesel": 1}));
    assert_eq!(run.json()["trucks"], problem["trucks"]);
}

#[test]
fn options_override_the_file() {
    let folder = Folder::with_problem(&day());
    let read = folder
        .run(&format!("{SHOW} --speed-kmh 40 --loading-minutes 5 --density Diesel=0.8"))
        .exits(0)
        .json();
    assert_eq!(read["travel"]["speed_kmh"], 40);
    assert_eq!(read["depot"]["loading_minutes"], 5);
    assert_eq!(read["products"][0], json!({"id": "diesel", "density": 0.8}));
    folder.run(&format!("{SHOW} --depot North")).exits(2).says(&["--depot", "whole problem"]);
}

#[test]
fn the_first_example_in_the_manual_is_a_problem() {
    let manual = std::fs::read_to_string(root().join("docs/problem.md")).unwrap();
    let example = manual.split("```json").nth(1).unwrap().split("```").next().unwrap();
    assert_eq!(show_text(example).exits(0).json()["stations"].as_array().unwrap().len(), 2);
}
