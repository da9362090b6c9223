//! `--roads`: small maps for each rule, and servers that misbehave. `tests/servers` has the real ones.

mod days;
mod osm;
mod rules;
mod servers;

use osm::{Map, position};
use serde_json::{Value, json};
use tankroute_tests::Folder;

const PRIMARY: &str = "highway=primary";

/// The depot is at the origin. The stations are `S1` and so on.
fn problem(stations: &[(f64, f64)]) -> Value {
    let station = |(number, &km): (usize, &(f64, f64))| {
        let mut station = position(km);
        (station["id"], station["order"]) = (format!("S{number}").into(), json!({"diesel": 1000}));
        station
    };
    let stations: Vec<_> = (1..).zip(stations).map(station).collect();
    json!({"depot": position((0.0, 0.0)), "stations": stations, "trucks": [{"id": "t", "compartments": [30000]}]})
}

fn folder(map: &Map, problem: &Value) -> Folder {
    let folder = Folder::with_problem(problem);
    folder.write("map.osm.pbf", map.bytes());
    folder
}

fn travel(folder: &Folder, options: &str) -> Value {
    folder.run(&format!("convert problem.json --roads map.osm.pbf {options} -o -")).exits(0).json()["travel"]
        .take()
}

/// From the depot to the first station and back, in whole kilometres.
fn there_and_back(folder: &Folder) -> [Option<i64>; 2] {
    let distances = &travel(folder, "")["distances"];
    [&distances[0][1], &distances[1][0]].map(|km| km.as_f64().map(|km| km.round() as i64))
}

/// A road of 6 km to the east, whose middle has these tags, and a way round that middle, which makes it 10 km.
fn short_cut(map: Map, tags: &str) -> Map {
    map.way(&[(0, 0), (1, 0)], PRIMARY)
        .way(&[(1, 0), (3, 0), (5, 0)], &format!("{tags}|{PRIMARY}"))
        .way(&[(5, 0), (6, 0)], PRIMARY)
        .way(&[(1, 0), (1, 2), (5, 2), (5, 0)], PRIMARY)
}
