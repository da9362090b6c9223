//! Terminals' hours and racks, values, and shifts on one tanker, in spreadsheets.

use serde_json::json;
use tankroute_tests::Run;

use super::with;

/// The station list, with further columns that only two terminals fill in.
fn terminals(headings: &str, [first, second]: [&str; 2], options: &str) -> Run {
    let list = format!(
        "id,type,lat,lon,{headings}\ndepot,terminal,45.7,7.3,{first}\nT2,terminal,45.9,7.3,{second}\n007,,45.8,7.5\nB,,45.75,7.4\n"
    );
    with("stations.csv", list, options)
}

#[test]
fn racks_are_read_from_a_column_for_each_product_or_from_one_for_all() {
    let read = |headings, rows| {
        let problem = terminals(headings, rows, "").exits(0).json();
        json!([
            problem["depot"]["window"],
            problem["depot"]["allocation"],
            problem["depot"]["prices"],
            problem["depots"][0]["prices"]
        ])
    };
    let meant = json!([["06:00", "14:00"], {"diesel": 20000}, {"diesel": 1.25}, {"diesel": 1.5}]);
    assert_eq!(
        read("window,allocation,prices", ["06:00-14:00,diesel:20000,diesel:1.25", ",,diesel:1.50"]),
        meant
    );
    assert_eq!(
        read(
            "open,close,Diesel allocation (m3),Rack price diesel (ppl)",
            ["06:00,14:00,20,125", ",,unlimited,150"]
        ),
        meant
    );
}

#[test]
fn a_doubtful_rack_is_asked_about_and_loading_bays_are_refused() {
    terminals("allocation", ["20000", ""], "").exits(2).says(&["row 2", "which product"]);
    terminals("ULSD allocation", ["20000", ""], "").exits(2).says(&["nobody orders \"ulsd\""]);
    terminals("Loading bays", ["2", "3"], "").exits(2).says(&["loading bays cannot be planned"]);
    terminals("Loading bays", ["2", "3"], "--column \"ignore=Loading bays\"").exits(0);
}

#[test]
fn a_value_is_told_from_the_amount_of_an_invoice() {
    let value = |orders: &str| with("orders.csv", orders, "").exits(0).json()["stations"][1]["value"].clone();
    assert_eq!(value("id,diesel,value\n007,8000,\nB,9000,60\n"), json!(60));
    assert_eq!(value("id,diesel,Value\n007,8000,11200\nB,9000,12600\n"), json!(null));
    with("orders.csv", "id,diesel,value\n007,8000,\nC,5000,\nB,9000,4000\n", "")
        .exits(2)
        .says(&["--column value=value"]);
}

#[test]
fn a_repeated_truck_with_another_shift_is_one_tanker() {
    let fleet = |night: &str| {
        with(
            "fleet.csv",
            format!("id,compartments,shift\nrigid,9000/9000,05:00-16:00\nrigid,9000/9000,{night}\n"),
            "",
        )
    };
    let problem = fleet("17:00-04:00").exits(0).json();
    let trucks = [0, 1].map(|index| [&problem["trucks"][index]["id"], &problem["trucks"][index]["vehicle"]]);
    assert_eq!(json!(trucks), json!([["rigid", "rigid"], ["rigid-2", "rigid"]]));
    assert_eq!(problem["stations"][1]["trucks"], json!(["rigid", "rigid-2"]));
    fleet("15:00-23:00").exits(2).says(&["row 3", "listed twice"]);
}
