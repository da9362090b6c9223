//! The reports and lists of accounting and transport systems, whose layouts and side columns are not ours.

use serde_json::{Value, json};

use super::doubts::{calmly, orders_with};
use super::workbook::{rows, workbook};
use super::{FLEET, ORDERS, STATIONS, clean, folder, with};

#[track_caller]
fn reads_as_clean(orders: &str, options: &str) {
    assert_eq!(calmly(with("orders.csv", orders, options)), clean(), "{orders}");
}

fn first_truck(fleet: &str, options: &str) -> Value {
    let folder = folder();
    folder.write("stations.csv", STATIONS.replace("rigid", ""));
    folder.write("fleet.csv", fleet);
    calmly(folder.run(&format!("convert {} -o - {options}", super::FILES)))["trucks"][0].take()
}

#[test]
fn the_subtotals_of_a_grouped_report_are_no_orders() {
    reads_as_clean(
        "Site,Town,Product,Litres\n007,Aosta,diesel,8000\n,,petrol,1500.5\n,,Site Total:,9500.5\n\
         B,Nus,diesel,12000\n,,Site Total:,12000\n,,Grand Total:,21500.5\n",
        "",
    );
    reads_as_clean(
        "Group,Site,Product,Qty,Unit\nNorth,,,,\n,007,diesel,8,m3\n,007,petrol,1500.5,L\nTotal North,,,1508.5,\n,B,diesel,12,m3\n",
        "",
    );
    reads_as_clean(
        "Product,Site,Litres\ndiesel,,\n,007,8000\n,B,12000\nTotal diesel,,20000\npetrol,,\n,007,1500.5\nTotal petrol,,1500.5\n",
        "",
    );
    reads_as_clean(
        "Site,Item,Qty\n007,,\n,diesel,8000\n,petrol,1500.5\nTotal 007,,9500.5\nB,,\n,diesel,12000\nTotal B,,12000\n",
        "",
    );
    let branded = calmly(with("orders.csv", "id,product,litres\nB,Total Diesel,12000\n", ""));
    assert_eq!(branded["stations"][1]["order"], json!({"total diesel": 12000}));
}

#[test]
fn a_row_may_have_several_pairs_of_product_and_quantity() {
    let header = "id,Product 1,Qty 1,Product 2,Qty 2,Product 3,Qty 3,Total litres\n";
    reads_as_clean(
        &format!("{header}007,petrol,1500.5,diesel,8000,,0,9500.5\nB,diesel,7000,diesel,5000,,,12000\n"),
        "",
    );
    with("orders.csv", format!("{header}B,diesel,7000,,5000,,,12000\n"), "")
        .exits(2)
        .says(&["Product 2", "blank"]);
}

#[test]
fn side_columns_are_not_taken_for_units_products_or_trucks() {
    for (heading, cells) in
        [("Qty Despatched", ["0.00"; 3]), ("Item", ["10", "20", "10"]), ("Collect From", ["Aosta"; 3])]
    {
        let [one, two, three] = cells;
        reads_as_clean(
            &format!(
                "id,{heading},Description,Quantity\n007,{one},diesel,8000\n007,{two},petrol,1500.5\nB,{three},diesel,12000\n"
            ),
            "",
        );
    }
    reads_as_clean(&orders_with("Miles", ["14", "17"]), "");
    reads_as_clean(&orders_with("Tax Code", ["rigid", "rigid"]), "");
    for (heading, cell) in [("24 Hr", "Y"), ("Radius (m)", "75")] {
        let stations = STATIONS
            .replacen("trucks", &format!("trucks,{heading}"), 1)
            .replace("rigid", &format!("rigid,{cell}"));
        assert_eq!(calmly(with("stations.csv", stations, "")), clean(), "{heading}");
    }
}

#[test]
fn the_trade_s_codes_for_petrol_are_products() {
    let problem = calmly(with("orders.csv", "id,U/L,RUL,PUL\nB,1000,2000,3000\n", ""));
    assert_eq!(problem["stations"][1]["order"], json!({"pul": 3000, "rul": 2000, "u/l": 1000}));
}

#[test]
fn a_code_that_holds_an_order_back_can_be_answered() {
    let orders = orders_with("Liefersperre", ["", ""]) + "C,3000,,04\n";
    with("orders.csv", &orders, "").exits(2).says(&["--means 04=cancelled"]);
    reads_as_clean(&orders, "--means 04=cancelled");
}

#[test]
fn the_same_order_under_a_second_number_is_asked_about() {
    let orders =
        |second: u32| format!("id,order_number,product,litres\nB,W1,diesel,6000\nB,W2,diesel,{second}\n");
    let diesel = |second, options| {
        calmly(with("orders.csv", orders(second), options))["stations"][1]["order"]["diesel"].take()
    };
    with("orders.csv", orders(6000), "").exits(2).says(&["row 3", "--means W2=cancelled", "--confirm W2"]);
    assert_eq!(
        [diesel(6000, "--means W2=cancelled"), diesel(6000, "--confirm W2"), diesel(5000, "")],
        [6000, 12000, 11000]
    );
}

#[test]
fn an_hour_that_may_be_of_the_afternoon_is_asked_about() {
    for (typed, meant, start) in [("after 2", "after 14:00", "14:00"), ("1-5", "13:00-17:00", "13:00")] {
        let orders = format!("id,diesel,window\nB,9000,{typed}\n");
        with("orders.csv", &orders, "").exits(2).says(&[&format!("{typed}=window:{meant}")]);
        let problem = calmly(with("orders.csv", &orders, &format!("--means \"{typed}=window:{meant}\"")));
        assert_eq!(problem["stations"][1]["window"][0], start);
    }
    with("orders.csv", "id,diesel,window\nB,9000,before 5\n", "").exits(2).says(&["before 17:00"]);
}

#[test]
fn hours_may_be_always_or_never() {
    assert_eq!(calmly(with("stations.csv", STATIONS.replace("7.4,,,", "7.4,24hr,,"), "")), clean());
    let closed =
        with("orders.csv", "id,diesel,window\nB,9000,closed\n", "").exits(0).says(&["cannot be served"]);
    assert_eq!(closed.json()["stations"][1]["window"], json!(["00:00", "00:00"]));
}

#[test]
fn a_column_of_restrictions_that_names_trucks_is_kept_to() {
    let stations = STATIONS.replace("trucks", "Access").replace("rigid", "Rigid only");
    assert_eq!(calmly(with("stations.csv", stations, "")), clean());
    let stations =
        STATIONS.replace("rigid", "Yes").replace("trucks", "Rigid only?").replace("13:30,", "13:30,No");
    assert_eq!(calmly(with("stations.csv", stations, "")), clean());
    let stations = STATIONS.replace("rigid", "N").replace("trucks", "Artic OK?").replace("13:30,", "13:30,Y");
    assert_eq!(calmly(with("stations.csv", stations, "")), clean());
}

#[test]
fn an_o_is_west_or_east_by_the_heading_s_language() {
    let lon = |heading: &str| {
        let stations = format!("id,lat,{heading}\ndepot,45.7,7°15'O\n007,45.8,7°30'O\nB,45.75,7°24'O\n");
        with("stations.csv", stations, "")
    };
    assert_eq!(calmly(lon("Longitud"))["depot"]["lon"], -7.25);
    assert_eq!(calmly(lon("Längengrad"))["depot"]["lon"], 7.25);
    lon("Longitude").exits(2).says(&["7°15'O"]);
}

#[test]
fn the_depot_is_the_one_row_that_is_called_so() {
    let listed = |row: &str, spare: &str| {
        with("stations.csv", STATIONS.replace("depot,", row).replace("C,,", &format!("C,{spare},")), "")
    };
    assert_eq!(calmly(listed("DEP1,", ""))["depot"]["id"], "DEP1");
    assert_eq!(calmly(listed("100,Tanklager Aosta", "Bus depot"))["depot"]["id"], "100");
    listed("100,Tanklager Aosta", "Nus Terminal").exits(2).says(&["--depot 100", "--depot C"]);
    listed("100,Terminal Road Garage", "").exits(2).says(&["--depot ID"]);
    listed("100,Bus depot", "").exits(2).says(&["--depot ID"]);
}

#[test]
fn among_several_terminals_the_order_of_the_rows_does_not_choose() {
    let stations =
        "id,type,lat,lon\nT1,terminal,45.7,7.3\nT2,terminal,45.6,7.6\n007,,45.8,7.5\nB,,45.75,7.4\n";
    with("stations.csv", stations, "").exits(2).says(&["several terminals", "--depot T1", "--depot T2"]);
    assert_eq!(calmly(with("stations.csv", stations, "--depot T2"))["depot"]["id"], "T2");
}

#[test]
fn a_fleet_by_type_is_found_in_a_workbook_and_counted() {
    let fleet = "Tipo mezzo,N. mezzi,Scomparti,Viaggi max\nrigid,3,9000/4000,2\n";
    let folder = folder();
    folder.write(
        "day.xlsx",
        workbook(&[("Ordini", rows(ORDERS)), ("Stazioni", rows(STATIONS)), ("Foglio3", rows(fleet))]),
    );
    let problem = calmly(folder.run("convert day.xlsx -o -"));
    let truck = &problem["trucks"][0];
    assert_eq!([&truck["id"], &truck["count"], &truck["max_trips"]], [&json!("rigid"), &json!(3), &json!(2)]);
}

#[test]
fn a_number_of_trucks_is_read_or_asked_about() {
    let fleet = |heading: &str| format!("id,{heading},compartments\nartic,2,9000/7000\nrigid,1,9000\n");
    assert_eq!(first_truck(&fleet("Number available"), "")["count"], 2);
    with("fleet.csv", fleet("No. in yard"), "").exits(2).says(&["count=No. in yard"]);
}

#[test]
fn a_column_headed_open_may_hold_the_whole_hours() {
    let problem = calmly(with("orders.csv", "id,diesel,Open\nB,9000,7am - 9pm\nC,2000,24hr\n", ""));
    assert_eq!(problem["stations"][1]["window"], json!(["07:00", "21:00"]));
}

#[test]
fn a_few_windows_among_other_words_are_not_passed_over() {
    let orders = |heading: &str, word: &str| {
        format!("id,diesel,{heading}\n007,8000,{word}\nB,9000,06:00-14:00\nC,3000,{word} x\n")
    };
    with("orders.csv", orders("Franja horaria", "da igual"), "").exits(2).says(&["da igual=window:"]);
    let rare = orders("Qzx", "da igual").replace("8000,da igual", "8000,como sea");
    with("orders.csv", rare, "").exits(2).says(&["--column window=Qzx"]);
}

#[test]
fn a_heading_may_have_its_table_s_name_or_its_unit_in_front() {
    let lines = "007,diesel,8000\n007,petrol,1500.5\nB,diesel,12000\n";
    reads_as_clean(&format!("id,SalesOrderItem.Description,SalesOrderItem.Quantity\n{lines}"), "");
    let problem =
        calmly(with("orders.csv", "id,product,Gallons ordered\nB,diesel,1000\n", "--volume-unit fleet=L"));
    assert_eq!(problem["stations"][1]["order"]["diesel"].as_f64().map(f64::round), Some(3785.0));
}

#[test]
fn goods_that_are_counted_in_pieces_can_be_left_out() {
    let orders =
        "id,product,qty,unit\n007,diesel,8000,L\n007,petrol,1500.5,L\nB,diesel,12000,L\nB,Hose,1,EA\n";
    with("orders.csv", orders, "").exits(2).says(&["--means EA=cancelled"]);
    reads_as_clean(orders, "--means EA=cancelled");
}

#[test]
fn a_line_below_the_fleet_is_no_truck() {
    assert_eq!(
        calmly(with("fleet.csv", format!("{FLEET}Issued by the workshop at 17:10,,,,,,\n"), "")),
        clean()
    );
}

#[test]
fn a_station_s_hours_may_have_two_pairs_of_columns_or_end_at_night() {
    let listed = |headings: &str, cells: &str| {
        with(
            "stations.csv",
            format!("id,lat,lon,{headings}\ndepot,45.7,7.3\n007,45.8,7.5,{cells}\nB,45.75,7.4,{cells}\n"),
            "",
        )
    };
    let problem = calmly(listed("Apertura 1,Chiusura 1,Apertura 2,Chiusura 2", "07:00,12:30,15:00,19:30"));
    assert_eq!(problem["stations"][0]["windows"], json!([["07:00", "12:30"], ["15:00", "19:30"]]));
    listed("Hours", "7-11").exits(2).says(&["7-11=window:07:00-23:00"]);
}

#[test]
fn a_deadline_for_ordering_is_no_window() {
    reads_as_clean(&format!("{ORDERS}\nOrders must be in by 3pm,,\n"), "");
    with("orders.csv", orders_with("notes", ["Printed ticket needed by 10:00", ""]), "")
        .exits(2)
        .says(&["names a time"]);
}

#[test]
fn a_fleet_list_is_read_as_its_keeper_means_it() {
    let truck = first_truck(
        "Reg,Truck,# Comps,Comp 1,Comp 2,Comp 3,Payload\nAB12,Scania rigid,2,9000,4000,0,10.5\n",
        "",
    );
    assert_eq!(
        [&truck["id"], &truck["compartments"], &truck["payload_kg"]],
        [&json!("AB12"), &json!([9000, 4000]), &json!(10500)]
    );
}

#[test]
fn a_truck_s_total_in_each_row_is_not_a_compartment_s_size() {
    let fleet = "Unit #,Compartment #,Compartment Capacity (L),Total Capacity (L)\nT1,1,9000,13000\nT1,2,4000,13000\n";
    assert_eq!(first_truck(fleet, "")["compartments"], json!([9000, 4000]));
}

#[test]
fn a_fleet_list_that_contradicts_itself_is_asked_about() {
    for (heading, cell, phrase) in [
        ("No. of Pots", "3", "said to be 3"),
        ("capacity", "18000", "add up to less"),
        ("Max Weight", "26", "laden truck"),
        ("payload", "290", "only 290 kg"),
        ("Comments", "VOR - pump", "could not work"),
    ] {
        let fleet = FLEET
            .replacen("max_trips", &format!("max_trips,{heading}"), 1)
            .replace("yes,,,", &format!("yes,,,,{cell}"));
        with("fleet.csv", fleet, "").exits(2).says(&[phrase]);
    }
}

#[test]
fn fees_and_rejected_lines_are_left_out_and_counted() {
    let lines = "id,Item,Qty,Unit,Reason for rejection\n007,diesel,8000,L,\n007,petrol,1500.5,L,\nB,diesel,12000,L,\n";
    let orders = format!(
        "{lines}B,Delivery fee,1,ea,\nB,Fuel surcharge,1,,\nB,diesel,12000,L,Cancelled by customer\n"
    );
    reads_as_clean(&orders, "");
    with("orders.csv", &orders, "").says(&["2 order rows for fees", "cancelled by customer"]);
    for state in [
        "Cancelled - reinstated",
        "Cancelled (part)",
        "Cancelled by 10:00",
        "Hold - released",
        "Hold cancelled",
    ] {
        with("orders.csv", format!("{lines}C,diesel,5000,L,{state}\n"), "").exits(2).says(&[state]);
    }
    reads_as_clean(&format!("{lines}C,diesel,5000,L,Customer cancelled\n"), "");
    let fleet = "id,compartments,Availability\nold,5000,Off road - MOT\nnew,9000/7000,Available\n";
    assert_eq!(first_truck(fleet, "")["id"], "new");
}

#[test]
fn a_priority_may_be_a_word() {
    let priorities = |cells, options| {
        let problem = calmly(with("orders.csv", orders_with("Priority", cells), options));
        [0, 1].map(|index| problem["stations"][index]["priority"].as_i64().unwrap_or(0))
    };
    assert_eq!(priorities(["Normal", "HIGH"], ""), [0, 1]);
    assert_eq!(priorities(["urgent", "low"], ""), [2, -1]);
    with("orders.csv", orders_with("Priority", ["gold", "1"]), "").exits(2).says(&["gold=priority:NUMBER"]);
    assert_eq!(priorities(["gold", "1"], "--means gold=priority:3"), [3, 1]);
}

#[test]
fn the_head_of_a_group_may_have_the_name_beside_the_id() {
    let report = "Account,Name,Product,Litres\n007,Château,,\n,,diesel,8000\n,,petrol,1500.5\nB,NAME,,\n,,diesel,12000\n";
    reads_as_clean(&report.replace("NAME", "B"), "");
    with("orders.csv", report.replace("NAME", "Nus - on stop"), "").exits(2).says(&["on stop"]);
}

#[test]
fn a_list_that_is_joined_by_name_keeps_its_depot() {
    let folder = folder();
    folder.write("orders.csv", "Station,diesel\nAosta,8000\nNus,4000\n");
    folder.write(
        "stations.csv",
        "No.,Station,GPS\n1,Aosta,\"45.8, 7.5\"\ndepot,Port,\"45.7, 7.3\"\n2,Nus,\"45.6, 7.4\"\n",
    );
    assert_eq!(calmly(folder.run(&format!("convert {} -o -", super::FILES)))["depot"]["id"], "Port");
}

#[test]
fn gallons_are_asked_about_where_they_are_usual_or_of_two_sizes() {
    let read = |[lat, lon]: [f64; 2], heading: &str, options: &str| {
        let folder = folder();
        folder.write("orders.csv", format!("id,{heading}\nA,2000\n"));
        folder.write("stations.csv", format!("id,lat,lon\ndepot,{lat},{lon}\nA,{},{lon}\n", lat + 0.1));
        folder.write("fleet.csv", "id,compartments (L)\nartic,9000/9000\n");
        folder.run(&format!("convert {} -o - {options}", super::FILES))
    };
    let litres = |run| calmly(run)["stations"][0]["order"]["diesel"].as_f64().unwrap().round();
    let (columbus, toronto, milan) = ([40.0, -83.0], [43.7, -79.4], [45.5, 9.2]);
    read(columbus, "diesel", "").exits(2).says(&["United States", "orders=gal"]);
    assert_eq!(litres(read(columbus, "diesel", "--volume-unit orders=gal")), 7571.0);
    assert_eq!(litres(read(columbus, "diesel (gal)", "")), 7571.0);
    read(toronto, "diesel (gal)", "").exits(2).says(&["Canada", "orders=imp-gal"]);
    assert_eq!(litres(read(toronto, "diesel (gal)", "--volume-unit orders=imp-gal")), 9092.0);
    assert_eq!(litres(read(toronto, "diesel (US gal)", "")), 7571.0);
    assert_eq!([toronto, milan].map(|place| litres(read(place, "diesel", ""))), [2000.0; 2]);
}

#[test]
fn compartments_are_in_the_unit_of_their_total() {
    let fleet = "id,compartments,Total (m3)\nartic,9/7,16\n";
    assert_eq!(first_truck(fleet, "")["compartments"], json!([9000, 7000]));
}

#[test]
fn a_comment_on_a_cell_counts_as_a_remark_on_its_row() {
    let commented = |cell: &str, text: &str| {
        let comment = format!(
            r#"<comment ref="{cell}"><text><r><t>Desk:</t></r><r><t>{text}</t></r></text></comment>"#
        );
        workbook(&[(
            "Sheet1",
            format!("{}<comments><commentList>{comment}</commentList></comments>", rows(ORDERS)),
        )])
    };
    with("orders.csv", commented("B3", "on hold"), "").exits(2).says(&[
        "row 3",
        "Desk: on hold",
        "--leave-out B",
    ]);
    calmly(with("orders.csv", commented("B3", "on hold"), "--confirm \"Desk: on hold\""));
    calmly(with("orders.csv", commented("B3", "ring the bell"), ""));
    calmly(with("orders.csv", commented("B1", "blank if cancelled"), ""));
}

#[test]
fn a_code_that_is_said_to_cancel_does_so_beside_a_column_of_states() {
    let orders = "id,diesel,petrol,Status,Block,Line\n007,8000,1500.5,open,,01\nB,12000,,open,,02\nC,5000,,new,01,03\n";
    reads_as_clean(orders, "--means 01=cancelled");
}

#[test]
fn what_is_outstanding_is_the_order_where_the_columns_add_up() {
    let lines = "id,product,Quantity,Quantity Shipped,Outstanding Quantity\n007,diesel,14000,6000,8000\n\
                 007,petrol,1500.5,0,1500.5\nC,diesel,5000,5000,0\nB,diesel,12000,,";
    reads_as_clean(&format!("{lines}12000\n"), "");
    with("orders.csv", format!("{lines}9000\n"), "").exits(2).says(&["Outstanding Quantity"]);
}

#[test]
fn a_line_without_a_station_may_repeat_its_order_s_number_but_not_name_another_customer() {
    let read = |town| {
        let lines =
            format!("id,Town,Order No,Product,Litres\n007,Aosta,A1,diesel,8000\n,{town},A2,petrol,1500\n");
        with("orders.csv", lines, "")
    };
    let station = &calmly(read(""))["stations"][0];
    assert_eq!(station["order"], json!({"diesel": 8000, "petrol": 1500}));
    read("Nus").exits(2).says(&["row 3", "blank"]);
}

#[test]
fn codes_that_set_no_row_apart_ask_nothing() {
    reads_as_clean(&orders_with("Next Status", ["540", "540"]), "");
    with("orders.csv", orders_with("Next Status", ["540", "999"]), "").exits(2).says(&["Next Status"]);
    reads_as_clean(&orders_with("Version", ["1", "2"]), "");
    with("orders.csv", orders_with("Version", ["1", "2"]) + "B,9000,,3\n", "").exits(2).says(&["revisions"]);
}

#[test]
fn a_product_that_is_spelt_nearly_like_another_is_asked_about() {
    let read = |one: &str, other: &str, options: &str| {
        with("orders.csv", format!("id,product,litres\n007,{one},8000\nB,{other},5000\n"), options)
    };
    for slip in ["diesel.", "diesle"] {
        read("diesel", slip, "").exits(2).says(&["misspelt", slip]);
        calmly(read("diesel", slip, &format!("--confirm {slip}")));
    }
    calmly(read("ULSD", "ULSP", ""));
    calmly(read("On-road diesel", "Off-road diesel", ""));
    calmly(read("diesel", "diesel+", ""));
    reads_as_clean(&ORDERS.replace("B,", "Ｂ.,"), "");
}
