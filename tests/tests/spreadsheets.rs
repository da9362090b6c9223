//! Spreadsheets as people save them, seen through the problem JSON that they become.

mod doubts;
mod exports;
mod reports;
mod settings;
mod terminal_sheets;
mod usual;
mod workbook;

use serde_json::{Value, json};
use tankroute_tests::{Folder, Run, root};
use workbook::{rows, workbook};

const ORDERS: &str = "id,diesel,petrol\n007,8000,1500.5\nB,12000,\n";
const STATIONS: &str = "id,name,lat,lon,open,close,trucks\ndepot,,45.7,7.3,,,\n007,Château,45.812,7.59,06:00,13:30,\n\
                        B,,45.75,7.4,,,rigid\nC,,45.6,7.5,,,\n";
const FLEET: &str = "id,count,compartments,metered,shift_start,shift_end,max_trips\n\
                     artic,2,9000/7000,no,05:00,15:00,1\nrigid,,9000:diesel/4000,yes,,,\n";
const FILES: &str = "orders.csv --stations stations.csv --fleet fleet.csv";

fn clean() -> Value {
    json!({
        "version": 1,
        "products": ["diesel", "petrol"],
        "depot": {"id": "depot", "lat": 45.7, "lon": 7.3, "loading_minutes": 30},
        "stations": [
            {"id": "007", "name": "Château", "lat": 45.812, "lon": 7.59, "window": ["06:00", "13:30"],
             "order": {"diesel": 8000, "petrol": 1500.5}, "service_minutes": 15},
            {"id": "B", "lat": 45.75, "lon": 7.4, "order": {"diesel": 12000}, "trucks": ["rigid"], "service_minutes": 15},
            {"id": "C", "lat": 45.6, "lon": 7.5, "service_minutes": 15}],
        "trucks": [
            {"id": "artic", "count": 2, "compartments": [9000, 7000], "metered": false, "shift": ["05:00", "15:00"],
             "pump_rate": 800},
            {"id": "rigid", "compartments": [{"capacity": 9000, "products": ["diesel"]}, 4000],
             "max_trips": 18, "max_minutes": 780, "pump_rate": 800}]})
}

fn folder() -> Folder {
    let folder = Folder::default();
    for (name, content) in [("orders.csv", ORDERS), ("stations.csv", STATIONS), ("fleet.csv", FLEET)] {
        folder.write(name, content);
    }
    folder
}

/// Reads the clean day with one file replaced or added.
fn with(name: &str, content: impl AsRef<[u8]>, options: &str) -> Run {
    let folder = folder();
    folder.write(name, content);
    folder.run(&format!("convert {FILES} -o - {options}"))
}

#[test]
fn the_summary_says_what_was_read() {
    let orders = "Station,Postcode,Diesel,Petrol,Diesel price,Remark\n007,11020,8000,1500.5,1.7,\nB,11100,12000,,1.8,\n";
    let run = with("orders.csv", orders, "").exits(0).says(&[
        "2 orders; diesel 20,000 L; petrol 1,500.5 L",
        "Station as id",
        "columns ignored: Postcode, Diesel price",
        "3 trucks of 2 kinds",
        "straight-line estimates, road factor 1.3; speed 60 km/h",
    ]);
    assert_eq!(run.json(), clean());
    assert!(!run.stderr.contains("warning"), "{}", run.stderr);
}

#[test]
fn orders_in_any_dress_are_the_same() {
    for orders in [
        "sep=|\nID|PETROL|Diesel (L)\n007|1,500.5|8,000\nB|0|12,000\n",
        "Orders, Monday\n\nid;diesel;petrol\n007;8.000;1.500,5\n;;\nB;12.000;-\nTotal;20.000;1.500,5\n",
        "id\tDiesel [m³]\tpetrol\n7\t8\t1 500,50 L\nb\t12\t\n",
        "id,diesel,petrol\n,hl,L\n=\"007\",80,1500.5\nB,120\n,200,1500.5\n",
        "id,product,litres\nB,Diesel,12000\n007,petrol,1500.5\n007,DIESEL ,8000\nC,jet,0\n",
        "Kunde;Produkt;Min;Max\n007;diesel;8000;8000\n007;petrol;1500,5;1500,5\nB;diesel;12000;12000\n",
    ] {
        assert_eq!(with("orders.csv", orders, "").exits(0).json(), clean(), "{orders}");
    }
}

#[test]
fn station_lists_in_any_dress_are_the_same() {
    let register = "Estrazione\nidImpianto;Gestore;Nome Impianto;Latitudine;Longitudine;Orario;Mezzi\n\
        depot;\"Rossi;;45,7;7,3;;\n007;Bar \"Sport\";Château;45,812;7,59;6:00 AM - 1:30 PM;all\n\
        B;\"Neri\" e \"figli;;45,75 N;7,4 E;;RIGID\nD;;;NULL;NULL;;\nC;;;45,6;7,5;;\nE;;;45,1;7,1;never;\n";
    let utf16: Vec<u8> =
        format!("\u{feff}{STATIONS}").replace(',', "\t").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for stations in [
        register.into(),
        STATIONS.replace("06:00,13:30", "0.25,0.5625").into_bytes(),
        STATIONS.replace("06:00,13:30", "06:00:00,13h30").replace('\n', "\r").into_bytes(),
        utf16,
    ] {
        assert_eq!(with("stations.csv", stations, "").exits(0).json(), clean());
    }
    let western = |text: &str| Vec::from_iter(text.chars().map(|character| character as u8));
    assert_eq!(with("stations.csv", western(STATIONS), "--encoding windows-1252").exits(0).json(), clean());
    // The code page is guessed from the words, and one accent is too few.
    let guessed = with("stations.csv", western(&STATIONS.replace("Château", "Société du Château")), "");
    assert_eq!(guessed.says(&["windows-1252"]).json()["stations"][0]["name"], "Société du Château");
}

#[test]
fn every_column_of_the_fleet_is_read() {
    let fleet = "Truck,Count,Compartments,Capacity,Payload (t),Meter,Min fill,Max stops,Max trips,Shift,Max minutes,\
        Pump rate (L/min),Fixed cost,Cost per km\nrigid,unlimited,2x5000/3000:Petrol+diesel,12000,9.5,Nein,80%,4,3,\
        16:00-00:00,7:30,600,€120,1.125\n";
    let options = "--density diesel=0.84 --density petrol=0.75 --incompatible diesel,petrol";
    let problem =
        with("fleet.csv", fleet, options).exits(0).says(&["diesel 0.84 kg/L", "diesel with petrol"]).json();
    assert_eq!(
        problem["trucks"][0],
        json!({"id": "rigid", "count": "unlimited",
            "compartments": [5000, 5000, {"capacity": 3000, "products": ["diesel", "petrol"]}],
            "capacity": 12000, "payload_kg": 9500, "metered": false, "min_fill": 0.8, "max_stops": 4, "max_trips": 3,
            "shift": ["16:00", "24:00"], "max_minutes": 450, "pump_rate": 600, "fixed_cost": 120, "distance_cost": 1.125})
    );
    assert_eq!(problem["incompatible"], json!([["diesel", "petrol"]]));
    with("fleet.csv", fleet, "--as-stated").exits(2).says(&["payload_kg", "--density"]);
    let numbered = with("fleet.csv", "id,Comp 1,Comp 2,Comp 3\nrigid,9000,4000,\n", "").exits(0).json();
    assert_eq!(numbered["trucks"][0]["compartments"], json!([9000, 4000]));
}

#[test]
fn ranges_and_today_s_own_fields() {
    let orders = "id,diesel,Petrol min,Petrol max,close,priority\n007,5000-7000,100,200,09:00,3\n";
    let station = &with("orders.csv", orders, "").exits(0).json()["stations"][0];
    assert_eq!(
        station["order"],
        json!({"diesel": {"min": 5000, "max": 7000}, "petrol": {"min": 100, "max": 200}})
    );
    assert_eq!(json!([station["window"], station["priority"]]), json!([["06:00", "09:00"], 3]));
}

#[test]
fn what_is_ambiguous_names_the_option_that_settles_it() {
    let orders = "id;diesel\nB;1,500\n";
    with("orders.csv", orders, "").exits(2).says(&["row 2, column B", "1500 or 1.5", "--decimal"]);
    for (mark, litres) in [("point", 1500.0), ("comma", 1.5)] {
        let problem =
            with("orders.csv", orders, &format!("--decimal {mark} --volume-unit L")).exits(0).json();
        assert_eq!(problem["stations"][1]["order"]["diesel"], litres);
    }
    let orders = "Pdv,Rouge,petrol,Batch\n007,8000,1500.5,4\nB,12000,,5\n";
    with("fleet.csv", "compartments,Qzx\n9000,rigid\n", "").exits(2).says(&["--column id=HEADER"]);
    with("orders.csv", orders, "--column id=Pdv").exits(2).says(&["--column ignore=Batch"]);
    let settled = with("orders.csv", orders, "--column id=pdv --column diesel=Rouge --column ignore=Batch");
    assert_eq!(settled.exits(0).json(), clean());
    with("orders.csv", ORDERS, "--column id=Pdv").exits(2).says(&["no column is headed \"Pdv\""]);
}

#[test]
fn all_bad_rows_are_reported_at_once() {
    let folder = folder();
    folder.write("orders.csv", "id,diesel\n007,lots\n\nB,5\nB,6\nZ,1\n,7\nC,8,000\nC2,1\n");
    folder.write("stations.csv", STATIONS.replace("45.75", "145.75") + "C2,,45,7,22:00,06:00,\nU,,x,y,,,\n");
    folder.write("fleet.csv", FLEET.replace("no", "maybe"));
    let run = folder.run(&format!("convert {FILES} -o -")).exits(2).says(&[
        "6 faults",
        "fleet.csv, row 2, column D \"metered\": \"maybe\"",
        "orders.csv, row 2, column B \"diesel\": \"lots\" is not a number",
        "orders.csv, row 6, column A \"id\": not in stations.csv",
        "orders.csv, row 7, column A \"id\": the id is blank",
        "orders.csv, row 8: has more cells than the header",
        "stations.csv, row 4, column C \"lat\": 145.75 is not a latitude",
    ]);
    assert_eq!(run.stdout, "");
}

#[test]
fn tables_that_could_be_misread_are_refused() {
    for (name, content, cause) in [
        ("orders.csv", "id,diesel,Diesel (L)\nB,1,2\n".into(), "the same product"),
        ("orders.csv", "id,Diesel (kg)\nB,1\n".into(), "expected litres"),
        ("orders.csv", "id,diesel\ndepot,1\n".into(), "is the depot"),
        ("orders.csv", "id,note\nB,soon\n".into(), "no column holds a product"),
        ("orders.csv", "id,product,min,max\nB,diesel,5,\n".into(), "both min and max"),
        ("orders.csv", "id,product,litres,priority\nB,diesel,5,1\nB,petrol,5,2\n".into(), "differs"),
        ("stations.csv", STATIONS.replace("rigid", "rigd"), "nearest known one is \"rigid\""),
        ("stations.csv", STATIONS.replace("45.75,7.4", ","), "has no position"),
        ("stations.csv", STATIONS.replace("C,", "B,"), "listed again in row 5"),
        ("stations.csv", STATIONS.replace("depot", "yard"), "--depot"),
        ("fleet.csv", FLEET.replace("shift_end", "max_minuts"), "\"max_minutes\""),
        ("fleet.csv", FLEET.replace("9000/7000", "\"9000,7000\""), "several compartments"),
    ] {
        with(name, content, "").exits(2).says(&[name, cause]);
    }
    folder().run("convert orders.csv --stations stations.csv -o -").exits(2).says(&["--fleet"]);
}

#[test]
fn odd_positions_are_asked_about() {
    let moved = |to: &str| with("stations.csv", STATIONS.replace("45.75,7.4", to), "").exits(2);
    moved("7.4,45.75").says(&["look swapped at \"B\"", "--confirm B"]);
    moved("54.75,7.4").says(&["\"B\" (54.75, 7.4) lies far from all the others"]);
    with("stations.csv", STATIONS.replace("45.75,", "54.75,"), "--confirm B").exits(0);
}

#[test]
fn the_depot_is_an_id_or_a_position() {
    assert_eq!(with("orders.csv", ORDERS, "--depot C").exits(0).json()["depot"]["id"], "C");
    let folder = folder();
    folder.write("one.csv", "id,lat,lon,diesel\nTotal,-33.8,151.1,5000\n");
    let problem = folder.run("convert one.csv --fleet fleet.csv --depot -33.9,151.2 -o -").exits(0).json();
    assert_eq!(problem["depot"], json!({"id": "depot", "lat": -33.9, "lon": 151.2, "loading_minutes": 30}));
    assert_eq!(problem["stations"][0]["id"], "Total");
}

#[test]
fn a_workbook_gives_the_same_problem() {
    let stations =
        STATIONS.replace("007", r#"<c s="2"><v>7</v></c>"#).replace("06:00", r#"<c s="1"><v>0.25</v></c>"#);
    let day = |orders: &str| {
        let orders = rows(&orders.replace("007", r#"<c s="2"><v>7</v></c>"#));
        let sheets = [
            ("Notes", rows("Monday")),
            ("Fleet", rows(FLEET)),
            ("Today", orders),
            ("stations", rows(&stations)),
        ];
        let folder = Folder::default();
        folder.write("day.xlsx", workbook(&sheets));
        folder.run("convert day.xlsx -o -")
    };
    let formulas = r#"<c><f>2*6000</f><v>12000</v></c>,<c t="str"><f>""</f><v></v></c>"#;
    assert_eq!(day(&ORDERS.replace("12000,", formulas)).exits(0).json(), clean());
    day(&ORDERS.replace("12000", "<c><f>2*6000</f><v/></c>"))
        .exits(2)
        .says(&["\"Today\", row 3", "no saved result"]);
    with("fleet.csv", &workbook(&[("Sheet1", rows(FLEET))])[..300], "").exits(2).says(&["fleet.csv", "XLSX"]);
    assert_eq!(with("fleet.csv", workbook(&[("Sheet1", rows(FLEET))]), "").exits(0).json(), clean());
}

fn osrm() -> Value {
    let sources = [[7.3, 45.7], [7.59, 45.812], [7.4, 45.75], [7.5, 45.6]]
        .map(|at| json!({"location": at, "distance": 3}));
    let table = |unit: i32| {
        json!([
            [0, unit, 2 * unit, null],
            [3 * unit, 0, unit, unit],
            [unit, unit, 0, unit],
            [unit, unit, unit, 0]
        ])
    };
    json!({"code": "Ok", "distances": table(1500), "durations": table(90), "sources": sources})
}

fn with_roads(content: impl ToString) -> Run {
    with("roads", content.to_string(), "--matrix roads")
}

#[test]
fn points_are_what_the_osrm_response_must_have() {
    for arguments in [FILES, "stations.csv"] {
        assert_eq!(
            folder().run(&format!("points {arguments}")).exits(0).stdout,
            "7.3,45.7;7.59,45.812;7.4,45.75;7.5,45.6\n"
        );
    }
    let travel = &with_roads(osrm()).exits(0).says(&["distances from the matrix"]).json()["travel"];
    assert_eq!(travel["distances"][0], json!([0, 1.5, 3, null]));
    assert_eq!(travel["durations"][1], json!([4.5, 0, 1.5, 1.5]));
}

#[test]
fn other_osrm_responses_say_what_to_ask_for() {
    let changed = |change: fn(&mut Value)| {
        let mut response = osrm();
        change(&mut response);
        with_roads(response)
    };
    changed(|it| it["distances"] = Value::Null)
        .exits(0)
        .says(&["durations only", "annotations=duration,distance"]);
    changed(|it| it["sources"].as_array_mut().unwrap().swap(1, 2))
        .exits(2)
        .says(&["point 2 should be \"007\""]);
    changed(|it| it["sources"][0]["location"] = json!([45.7, 7.3])).exits(2).says(&["longitude first"]);
    changed(|it| it["distances"] = json!([[0, 1, 2, 3]])).exits(2).says(&["square"]);
    with_roads(json!({"distances": [[0]]})).exits(2).says(&["are 4", "tankroute points"]);
    with_roads(json!({"code": "TooBig"})).exits(2).says(&["--max-table-size"]);
}

#[test]
fn doubtful_osrm_responses_are_warned_of_or_refused() {
    let changed = |change: fn(&mut Value)| {
        let mut response = osrm();
        change(&mut response);
        with_roads(response)
    };
    changed(|it| it["sources"][1]["distance"] = json!(2400))
        .exits(0)
        .says(&["warning: roads", "\"007\" by 2.4 km"]);
    changed(|it| (0..3).for_each(|point| it["sources"][point]["distance"] = json!(80_000))).exits(2).says(&[
        "roads",
        "80.0 km",
        "another region",
    ]);
    changed(|it| it["fallback_speed_cells"] = json!([[0, 1], [1, 2]])).exits(0).says(&[
        "2 legs",
        "\"007\"",
        "estimates",
    ]);
    changed(|it| it["fallback_speed_cells"] = json!([[0, 4]]))
        .exits(2)
        .says(&["4 is not one of the 4 points"]);
    let rounded = changed(|it| it["distances"][0][1] = json!(-12.5));
    assert_eq!(rounded.exits(0).json()["travel"]["distances"][0][1], 0);
    changed(|it| it["distances"][0][1] = json!(-900))
        .exits(2)
        .says(&["roads: distances: row 1: column 2", "negative"]);
}

#[test]
fn a_table_of_km_is_matched_by_id() {
    let distances = |table: &str| with_roads(table).exits(0).json()["travel"]["distances"].clone();
    let expected = json!([[0, 1.5, 2], [3, 0, null], [5, 6, 0]]);
    assert_eq!(
        distances("Road km\n;B;Z;depot;7\n007;-;1;3;0\nB;0;1;5;6\nZ;1;0;1;1\ndepot;2;1;;1,5\n"),
        expected
    );
    assert_eq!(distances("depot,007,B\ndepot,0,1.5,2\n007,3,0,x\nB,5,6,0\n"), expected);
    assert_eq!(
        distances("m,depot,007,B\ndepot\n007,1000\nB,2000,3000\n"),
        json!([[0, 1, 2], [1, 0, 3], [2, 3, 0]])
    );
    with_roads(",depot,B\ndepot,0,1\nB,1,0\n").exits(2).says(&["no row and column for \"007\""]);
    with_roads(",depot,B\ndepot,0,far\nB,-1,0\n").exits(2).says(&["row 2, column C", "row 3, column B"]);
}

#[test]
fn a_matrix_stands_in_for_positions() {
    let folder = folder();
    folder.write("roads.csv", ",depot,007,B\ndepot,0,1,2\n007,3,0,4\nB,5,6,0\n");
    let mut bare = folder.run("convert orders.csv --fleet fleet.csv --matrix roads.csv -o -").exits(0).json();
    assert_eq!(bare["travel"]["distances"], json!([[0, 1, 2], [3, 0, 4], [5, 6, 0]]));
    let travel = bare["travel"].take();
    folder.write("bare.json", bare.to_string());
    assert_eq!(folder.run("convert bare.json --matrix roads.csv -o -").exits(0).json()["travel"], travel);
}

#[test]
fn the_examples_are_served_in_full() {
    let folder = Folder::default();
    for name in ["orders.csv", "stations.csv", "fleet.csv", "day.json"] {
        folder.write(name, std::fs::read(root().join("examples").join(name)).unwrap());
    }
    for problem in [FILES, &format!("{FILES} --loading-minutes 25"), "day.json"] {
        let run = folder.run(&format!("solve {problem} --iterations 3000 --format json")).exits(0);
        assert_eq!(run.json()["status"], "complete");
        assert!(!run.stderr.contains("warning"), "{}", run.stderr);
    }
}
