//! What a spreadsheet's silence means.

use serde_json::{Value, json};
use tankroute_tests::{Folder, items, stops};

use super::doubts::calmly;
use super::with;

fn day(orders: &str, fleet: &str) -> Folder {
    let folder = Folder::default();
    folder.write("orders.csv", format!("id,lat,lon,diesel\ndepot,52,-7,\n{orders}"));
    folder.write("fleet.csv", fleet);
    folder
}

fn litres(plan: &Value, station: &str) -> f64 {
    let visits = stops(plan).filter(|(_, stop)| stop["station"] == station);
    visits.flat_map(|(_, stop)| items(&stop["drops"])).map(|drop| drop["quantity"].as_f64().unwrap()).sum()
}

#[test]
fn a_shift_brings_usual_times_and_as_many_trips_as_fit() {
    let folder =
        day("A,52.1,-7,16000\nB,52,-7.1,16000\n", "id,compartments,shift\nrigid,18000,06:00-16:00\n");
    let solve = |options: &str| {
        folder.run(&format!("solve orders.csv --fleet fleet.csv --iterations 50 --format json {options}"))
    };
    let run = solve("").exits(0).says(&[
        "30 minutes to load",
        "15 minutes at a stop",
        "800 L a minute",
        "as many trips as fit",
    ]);
    let plan = run.json();
    assert_eq!(plan["routes"][0]["trips"][0]["departure"], 390.0);
    assert_eq!(items(&plan["routes"][0]["trips"]).len(), 2);
    solve("--as-stated").exits(3);
    solve("--max-trips 1").exits(3);
    // 16,000 L at 50 L a minute take over half of the shift.
    solve("--pump-rate 50").exits(3);
}

#[test]
fn without_shifts_or_windows_no_times_are_assumed() {
    let folder = day("A,52.1,-7,16000\n", "id,compartments\nrigid,18000\n");
    let problem = calmly(folder.run("convert orders.csv --fleet fleet.csv -o -").says(&["one trip a truck"]));
    assert_eq!(problem["trucks"], json!([{"id": "rigid", "compartments": [18000]}]));
    assert_eq!(problem["depot"]["loading_minutes"], json!(null));
}

#[test]
fn a_stated_zero_is_no_silence() {
    let stations =
        "id,lat,lon,service_minutes,loading_minutes\ndepot,45.7,7.3,,0\n007,45.8,7.6,0,\nB,45.75,7.4,,\n";
    let problem = calmly(with("stations.csv", stations, ""));
    let times = [
        &problem["depot"]["loading_minutes"],
        &problem["stations"][0]["service_minutes"],
        &problem["stations"][1]["service_minutes"],
    ];
    assert_eq!(json!(times), json!([null, null, 15]));
}

#[test]
fn a_payload_gives_common_fuels_their_densities_and_asks_for_the_others() {
    let fleet = "id,compartments,payload_kg\nrigid,20000,9000\n";
    let problem = calmly(with("fleet.csv", fleet, "").says(&["assumed: diesel at 0.845 kg/L"]));
    assert_eq!(problem["products"][1], json!({"id": "petrol", "density": 0.76}));
    let folder = day("A,52.1,-7,4000\n", fleet);
    folder
        .run("convert orders.csv --fleet fleet.csv --column solvent=diesel -o -")
        .exits(2)
        .says(&["solvent", "--density"]);
}

#[test]
fn top_ups_are_round_and_worth_a_hose() {
    let plan = |orders: &str, fleet: &str| {
        let run = day(orders, fleet).run("solve orders.csv --fleet fleet.csv --iterations 50 --format json");
        run.says(&["steps of 100 L"]).json()
    };
    // The payload would bear 4,409 L.
    let by_weight = plan("A,52.1,-7,2000-9000\n", "id,compartments,payload_kg\nrigid,9000,3726\n");
    assert_eq!(litres(&by_weight, "A"), 4400.0);
    let beside = plan("A,52.1,-7,2000-9000\nB,52.1,-7.1,3141\n", "id,compartments\nrigid,9000\n");
    assert_eq!([litres(&beside, "A"), litres(&beside, "B")], [5800.0, 3141.0]);
    let whole = plan("A,52.1,-7,2000-9000\n", "id,compartments\nrigid,7650\n");
    assert_eq!(litres(&whole, "A"), 7650.0);

    let folder = day("", "id,compartments,capacity\nrigid,9000/9000,8310\n");
    folder.write("orders.csv", "id,lat,lon,diesel,petrol\ndepot,52,-7,,\nA,52.1,-7,8000,0-4000\n");
    let plan = folder.run("solve orders.csv --fleet fleet.csv --iterations 50 --format json").exits(0).json();
    assert_eq!(litres(&plan, "A"), 8000.0);
}
