//! Files as carriers' systems export them.

use serde_json::{Value, json};
use tankroute_tests::{Folder, items};

use super::doubts::{calmly, orders_with, sheet};
use super::workbook::rows;
use super::{FILES, ORDERS, STATIONS, clean, folder, with, with_roads};

fn window_of_b(orders: &str, options: &str) -> Value {
    calmly(with("orders.csv", orders, options))["stations"][1]["window"].take()
}

#[test]
fn a_row_that_is_withdrawn_in_words_is_never_delivered_unasked() {
    for (heading, text) in
        [("Remark", "credit stop"), ("notes", "CANCELLED do not deliver"), ("Qzx", "storniert")]
    {
        let orders = orders_with(heading, ["", ""]) + &format!("C,3000,,{text}\n");
        with("orders.csv", &orders, "").exits(2).says(&[heading, text]);
        let problem = calmly(with("orders.csv", &orders, &format!("--means \"{text}=cancelled\"")));
        assert_eq!(problem["stations"], clean()["stations"], "{text}");
    }
}

#[test]
fn harmless_columns_and_remarks_ask_nothing() {
    for (heading, cells) in [
        ("Telephone", ["051 870 111", "051 870 222"]),
        ("Postcode", ["11020", "11100"]),
        ("Order taken", ["2031-05-04", "2031-05-05"]),
        ("Price per litre", ["1.62", "1.59"]),
        ("Contact", ["Ann", "Tom"]),
    ] {
        assert_eq!(calmly(with("orders.csv", orders_with(heading, cells), "")), clean(), "{heading}");
    }
    calmly(with("orders.csv", orders_with("notes", ["Ring the bell at the side gate", ""]), ""));
}

#[test]
fn the_largest_vehicle_keeps_larger_ones_out() {
    let stations = STATIONS.replace("trucks", "Max Vehicle").replace("rigid", "Rigid");
    assert_eq!(calmly(with("stations.csv", stations, "")), clean());
}

#[test]
fn a_gauge_s_export_is_no_order_sheet() {
    let gauges = "Site,Tank,Product,Volume,Ullage,Water,Temperature\nB,1,diesel,18000,1000,0,9.5\n";
    with("orders.csv", gauges, "").exits(2).says(&["orders.csv", "Volume"]);
}

#[test]
fn opening_hours_are_read_in_their_usual_forms() {
    let morning = json!(["06:30", "12:00"]);
    assert_eq!(window_of_b("id,diesel,opening_hours\nB,9000,06:30-12:00\n", ""), morning);
    assert_eq!(window_of_b("id,diesel,opening_hours\nB,9000,\"Mo-Su,PH 06:30-12:00\"\n", ""), morning);
    assert_eq!(window_of_b("id,diesel,open,close\nB,9000,2031-05-06 06:30,2031-05-06 12:00\n", ""), morning);
    let eight_to_four = "id,diesel,window\nB,9000,8-4\n";
    assert_eq!(window_of_b(eight_to_four, "--means 8-4=window:08:00-16:00"), json!(["08:00", "16:00"]));
    let two_decimals =
        sheet(rows("id,diesel,open,close\nB,9000,<c s=\"5\"><v>6.3</v></c>,<c s=\"5\"><v>12</v></c>"));
    assert_eq!(calmly(with("orders.csv", two_decimals, ""))["stations"][1]["window"], morning);

    let by_weekday = "id,diesel,window\nB,9000,Mo-Fr 6-22; Sa 06:30-12:00\n";
    with("orders.csv", by_weekday, "").exits(2).says(&["--date"]);
    assert_eq!(window_of_b(by_weekday, "--date 2027-03-06"), morning);
}

#[test]
fn a_station_may_be_listed_once_for_each_fuel() {
    let line = |line: &str| format!("{line},diesel,1.62\n{line},petrol,1.71\n");
    let (header, body) = STATIONS.split_once('\n').unwrap();
    let stations = format!("{header},Fuel,Price\n{}", String::from_iter(body.lines().map(line)));
    assert_eq!(calmly(with("stations.csv", stations, ""))["stations"], clean()["stations"]);
}

#[test]
fn a_fleet_may_have_a_row_for_each_compartment() {
    let fleet = "Truck,Compartment no,Capacity\nrigid,1,9000\nrigid,2,4000\nartic,1,7000\nartic,2,7000\n";
    let problem = calmly(with("fleet.csv", fleet, ""));
    let sizes: Vec<_> = items(&problem["trucks"]).map(|truck| &truck["compartments"]).collect();
    assert_eq!(json!(sizes), json!([[9000, 4000], [7000, 7000]]));
}

#[test]
fn lanes_count_both_ways_unless_both_are_listed_and_a_missing_one_is_asked_about() {
    let lanes = "From,To,Distance (km),Minutes\ndepot,007,30,40\n007,depot,31,42\ndepot,B,12,15\n";
    let travel = with_roads(format!("{lanes}B,007,20,25\n")).exits(0).json()["travel"].take();
    assert_eq!(travel["distances"], json!([[0, 30, 12], [31, 0, 20], [12, 20, 0]]));
    assert_eq!(travel["durations"], json!([[0, 40, 15], [42, 0, 25], [15, 25, 0]]));
    with_roads(lanes).exits(2).says(&["--missing-roads"]);
    with_roads(format!("{lanes}B,007,n/a,25\n")).exits(2).says(&["--missing-roads"]);
    let turned = with_roads("km,to,from\n30,007,depot\n12,B,depot\n20,B,007\n").exits(0).json();
    assert_eq!(turned["travel"]["distances"][1], json!([30, 0, 20]));
    let between = |answer: &str| {
        let options = format!("--matrix roads --missing-roads {answer}");
        with("roads", lanes, &options).exits(0).json()["travel"]["distances"][1][2].take()
    };
    assert_eq!(between("none"), json!(null));
    assert!((20.0..23.0).contains(&between("estimate").as_f64().unwrap()));
    with_roads(format!("{lanes}depot,B,13,15\n")).exits(2).says(&["row 5", "another value"]);
}

#[test]
fn an_id_with_a_tab_survives_the_plan_s_csv() {
    let folder = Folder::with_problem(
        &json!({"depot": {"x": 0, "y": 0}, "trucks": [{"id": "a\tb", "compartments": [5000]}],
        "stations": [{"id": "A\t1", "x": 3, "y": 4, "order": {"diesel": 4000}}, {"id": "A 1", "x": 5, "y": 4, "order": {"diesel": 900}}]}),
    );
    folder.run("solve problem.json --iterations 10 -o plan.csv").exits(0);
    folder.run("check problem.json plan.csv").exits(0);
}

#[test]
fn check_names_the_answers_that_a_plan_was_made_with() {
    let folder = folder();
    folder.write("orders.csv", format!("{ORDERS}C,3000,\n"));
    folder.run(&format!("solve {FILES} --leave-out C --iterations 50 -o plan.json")).exits(0);
    let check = "check orders.csv plan.json --stations stations.csv --fleet fleet.csv";
    folder.run(check).exits(3).says(&["--leave-out"]);
    folder.run(&format!("{check} --leave-out C")).exits(0);
}

#[test]
fn a_plan_that_a_spreadsheet_has_saved_with_thousands_separators_keeps_its_quantities() {
    let folder = folder();
    folder.run(&format!("solve {FILES} --iterations 50 -o monday.day")).exits(0);
    let replan = |rows: &str| {
        folder.write("plan.csv", rows);
        folder.run(
            "replan orders.csv plan.csv --stations stations.csv --fleet fleet.csv --now 00:00 --format json",
        )
    };
    let rows = "truck,trip,station,compartment,product,quantity\nartic#1,1,007,1,diesel,QUANTITY\n";
    for rows in [rows.replace("QUANTITY", "\"7,500\""), rows.replace(',', ";").replace("QUANTITY", "7.500")] {
        replan(&rows).says(&["007 (Château) gets 7,500 L of diesel"]);
    }
    replan(&rows.replace("QUANTITY", "75OO")).exits(2).says(&["row 2: quantity", "not a number"]);

    folder.write("actuals.csv", "id,litres\nB,11900\n");
    folder.run("close monday.day --actuals actuals.csv").exits(2).says(&["no column holds a product"]);
}
