//! Each kind of file that could be misread is read rightly, or asked about.

use std::io::{Cursor, Write};

use serde_json::{Value, json};
use tankroute_tests::{Folder, Run, root};

use super::workbook::{rows, workbook};
use super::{FILES, FLEET, ORDERS, STATIONS, clean, folder, with};

/// The problem, which must have drawn no warning.
#[track_caller]
pub(super) fn calmly(run: Run) -> Value {
    assert!(!run.stderr.contains("warning"), "{}", run.stderr);
    run.exits(0).json()
}

#[track_caller]
fn asks(name: &str, content: impl AsRef<[u8]>, phrases: &[&str]) {
    let run = with(name, &content, "").exits(2).says(phrases);
    assert_eq!(run.stdout, "");
    // The last answer to a question is the one that takes the file as it stands.
    let answer = run.stderr.lines().rfind(|line| line.starts_with("      --")).expect("an answer");
    let option = answer.trim().split("  ").next().unwrap();
    with(name, &content, option).exits(0);
}

pub(super) fn sheet(rows: String) -> Vec<u8> {
    workbook(&[("Sheet1", rows)])
}

/// The clean orders with one more column.
pub(super) fn orders_with(heading: &str, [first, second]: [&str; 2]) -> String {
    format!("id,diesel,petrol,{heading}\n007,8000,1500.5,{first}\nB,12000,,{second}\n")
}

#[test]
fn an_unread_column_that_seems_to_matter_is_asked_about_whatever_its_heading() {
    for (cells, what) in [
        (["07:15", "11:00"], "times"),
        (["rigid", "artic"], "trucks"),
        (["yes", "no"], "yes and no"),
        (["confirmed", "cancelled"], "cancelled"),
        (["2031-05-06", "2031-05-07"], "dates"),
        (["#REF!", "#REF!"], "errors"),
    ] {
        let orders = orders_with("Qzx", cells);
        with("orders.csv", &orders, "").exits(2).says(&[what, "column D \"Qzx\""]);
        assert_eq!(calmly(with("orders.csv", &orders, "--column ignore=Qzx")), clean());
    }
    asks("orders.csv", orders_with("Diesel wkly", ["40000", "52000"]), &["Diesel wkly"]);
}

#[test]
fn words_of_an_unknown_language_that_set_rows_apart_are_asked_about() {
    asks("orders.csv", orders_with("Qzx", ["aso", "aso"]) + "C,3000,,ulo\n", &["Qzx", "may be states"]);
    asks("orders.csv", orders_with("Qzx", ["", "02"]), &["Qzx"]);
    let by_cells = calmly(with("orders.csv", "id,Qzx,Wvu (l)\n007,Diesel,8000\nB,ulo,5000\n", ""));
    assert_eq!(by_cells["stations"][1]["order"], json!({"ulo": 5000}));
    asks("orders.csv", orders_with("notes", ["", "on hold until paid"]), &["row 3", "not to be delivered"]);
    asks("orders.csv", orders_with("notes", ["not before 10am", ""]), &["row 2", "not before 10am"]);
    asks("orders.csv", orders_with("Qzx", ["ca. 6-12", "ca. 8-16"]), &["spans of time"]);
    for (cells, what) in [
        (["aso", "ulo"], "states"),
        (["Mon-Fri", "Sat-Sun"], "days of the week"),
        (["8000/7000", ""], "sizes"),
    ] {
        let fleet = format!("id,compartments,Qzx\nrigid,20000,{}\nartic,30000,{}\n", cells[0], cells[1]);
        asks("fleet.csv", fleet, &["Qzx", what]);
    }
    with("orders.csv", "id,diesel\nB,100\nCancelled\n007,9000\n", "").exits(2).says(&["row 3", "Cancelled"]);
    asks("orders.csv", "id,product,litres,Remaining\nB,diesel,9000,4000\n", &["Remaining"]);
    asks("orders.csv", orders_with("window", ["8-4", ""]), &["8-4=window:08:00-16:00"]);
    assert_eq!(calmly(with("orders.csv", orders_with("window", ["any", ""]), "")), clean());
    let limited = "id,lat,lon,Qzx (t)\ndepot,45.7,7.3,\n007,45.8,7.6,18\nB,45.75,7.4,44\n";
    asks("stations.csv", limited, &["Qzx", "limits"]);
    assert_eq!(calmly(with("orders.csv", orders_with("Town", ["Aosta", ""]), "")), clean());
}

#[test]
fn rows_that_do_not_count_are_left_out_and_counted() {
    let orders = orders_with("Status", ["open", "confirmed"]) + "C,3000,,cancelled\n";
    assert_eq!(calmly(with("orders.csv", &orders, "").says(&["1 order", "left out"])), clean());
    let unknown = orders.replace("cancelled", "frobbed");
    asks("orders.csv", &unknown, &["row 4", "--means frobbed=cancelled"]);
    assert_eq!(calmly(with("orders.csv", &unknown, "--means frobbed=cancelled")), clean());
    assert_eq!(calmly(with("orders.csv", format!("{ORDERS}C,3000,\n"), "--leave-out C")), clean());
    with("orders.csv", ORDERS, "--leave-out Q7").exits(2).says(&["--leave-out", "Q7"]);

    let fleet = "id,compartments,Status\nrigid,20000,available\nold,20000,out of service\n";
    let trucks = &calmly(with("fleet.csv", fleet, "--as-stated").says(&["1 truck", "left out"]))["trucks"];
    assert_eq!(trucks, &json!([{"id": "rigid", "compartments": [20000]}]));

    let days = orders_with("Date", ["2031-05-06"; 2]) + "C,3000,,2031-05-07\n";
    with("orders.csv", &days, "").exits(2).says(&["2031-05-07", "--date"]);
    let problem = calmly(with("orders.csv", &days, "--date 2031-05-06"));
    assert_eq!(problem["stations"], clean()["stations"]);
}

#[test]
fn hidden_rows_and_other_sheets_are_never_passed_over() {
    let hidden = sheet(rows(ORDERS) + &rows("C,3000").replace("<row>", r#"<row hidden="1">"#));
    asks("orders.csv", &hidden, &["hidden", "--hidden-rows skip"]);
    assert_eq!(calmly(with("orders.csv", &hidden, "--hidden-rows skip")), clean());

    let week = workbook(&[("Thursday", rows("id,diesel\nC,3000")), ("Friday", rows(ORDERS))]);
    asks("orders.csv", &week, &["Friday", "--sheet"]);
    assert_eq!(calmly(with("orders.csv", &week, "--sheet orders=Friday")), clean());
}

#[test]
fn units_come_from_a_column_a_title_a_merged_heading_a_format_or_a_multiplier() {
    let merged = r#"<mergeCells><mergeCell ref="A1:A2"/><mergeCell ref="B1:C1"/></mergeCells>"#;
    for (orders, litres) in [
        ("id,diesel,Qzx\nB,1000,gal\n".into(), 3785.411),
        ("id,Diesel (imp gal)\nB,1000\n".into(), 4546.09),
        ("Friday's orders in m³\n\nid,diesel\nB,7.25\n".into(), 7250.0),
        ("id,Diesel (x1000 L)\nB,6\n".into(), 6000.0),
        (sheet(rows("id,Order (m³)\n,petrol,diesel\nB,2,9") + merged), 9000.0),
        (sheet(rows("id,diesel\nB,<c s=\"4\"><v>4.5</v></c>")), 4500.0),
    ] as [(Vec<u8>, f64); 6]
    {
        let read = &with("orders.csv", orders, "--volume-unit fleet=L").exits(0).json()["stations"][1]["order"]
            ["diesel"];
        assert!((read.as_f64().unwrap() - litres).abs() < 0.01, "{read} for {litres}");
    }
}

#[test]
fn what_no_carrier_would_mean_is_asked_about() {
    asks("orders.csv", "id,diesel\nB,12\n", &["over 12 L", "--volume-unit"]);
    asks("orders.csv", "id,Diesel (gal)\nB,1200\n", &["fleet.csv: it states no unit"]);
    asks("fleet.csv", "id,compartments\nrigid,9/4\n", &["over 9 L"]);
    asks("fleet.csv", "id,Number,compartments\nrigid,412,20000\n", &["may number the trucks"]);
    asks("orders.csv", "id,diesel\n007,8000\nB,12\n", &["only 12 L", "--confirm B"]);
    asks("stations.csv", STATIONS.replace("lat,lon", "y,x"), &["degrees"]);
    asks("stations.csv", STATIONS.replace("06:00,13:30", "700,1300"), &["--times"]);
}

#[test]
fn times_are_read_as_people_write_them() {
    let window = |text: &str| {
        let orders = format!("id,diesel,window\nB,12000,{text}\n");
        with("orders.csv", orders, "").exits(0).json()["stations"][1]["window"].clone()
    };
    for text in ["7-13", "0700-1300", "7h-13h", "7am-1pm", "Mo-Su 07:00-13:00"] {
        assert_eq!(window(text), json!(["07:00", "13:00"]), "{text}");
    }
    let folder = folder();
    folder.write("fleet.csv", "id,compartments,shift,max_trips\nrigid,20000,20:00-05:00,2\n");
    folder.write("orders.csv", "id,diesel,window\nB,12000,02:00-04:00\n");
    let night = folder.run(&format!("convert {FILES} -o -")).exits(0).json();
    assert_eq!(night["trucks"][0]["shift"], json!(["20:00", "29:00"]));
    let plan = folder.run(&format!("solve {FILES} --iterations 50 --format json")).exits(0).json();
    let arrival = plan["routes"][0]["trips"][0]["stops"][0]["arrival"].as_f64().unwrap();
    assert!((1200.0..=1680.0).contains(&arrival), "{arrival}");
}

#[test]
fn tanks_stay_apart_and_two_orders_add_up() {
    let order = |orders: &str| with("orders.csv", orders, "").exits(0).json()["stations"][1]["order"].clone();
    for orders in [
        "id,Diesel tank 1,Diesel tank 2\nB,7000,2000\n",
        "id,tank,product,litres\nB,1,diesel,7000\nB,2,diesel,2000\n",
    ] {
        let tanks = order(orders)["diesel"].to_string();
        assert!(tanks.starts_with('[') && tanks.contains("7000") && tanks.contains("2000"), "{tanks}");
    }
    let doubled = "id,diesel\nB,5000\nB,6000\n";
    asks("orders.csv", doubled, &["row 3", "row 2 already"]);
    for (answer, litres) in [("add", 11000), ("last", 6000)] {
        let problem = calmly(with("orders.csv", doubled, &format!("--repeated-rows {answer}")));
        assert_eq!(problem["stations"][1]["order"]["diesel"], litres);
    }
    let two = "Order no,id,product,litres\nA-1,B,diesel,7000\nA-2,B,petrol,2000\n";
    assert_eq!(order(two), json!({"diesel": 7000, "petrol": 2000}));
}

#[test]
fn access_lists_may_name_the_type_of_a_fleet_by_number_plate() {
    let fleet = "Plate,Type,Compartments\nKX 11,artic,9000/7000\nKX 12,rigid,9000\nKX 13,rigid,8000\n";
    assert_eq!(calmly(with("fleet.csv", fleet, ""))["stations"][1]["trucks"], json!(["KX 12", "KX 13"]));
}

#[test]
fn positions_and_ids_are_found_in_any_shape() {
    for stations in [
        "id,position\ndepot,\"45.7, 7.3\"\n007,\"45.8, 7.6\"\nB,\"45.75, 7.4\"\n",
        "id,lat,lon\ndepot,45°42'N,7°18'E\n007,45°48'N,7°36'E\nB,45°45'N,7°24'E\n",
        "id,lat,lon\ndepot,4570000,730000\n007,4580000,760000\nB,4575000,740000\n",
        "id,Qzx,lat,lon\n91,depot,45.7,7.3\n92,007,45.8,7.6\n93,B,45.75,7.4\n",
    ] {
        let station = &with("stations.csv", stations, "").exits(0).json()["stations"][1];
        let [lat, lon] = ["lat", "lon"].map(|key| station[key].as_f64().unwrap());
        assert!(station["id"] == "B" && (lat - 45.75).abs() + (lon - 7.4).abs() < 1e-9, "{station}");
    }
    let western = calmly(with("stations.csv", STATIONS.replace("lat,lon", "Lat (N),Long (W)"), ""));
    assert_eq!(json!([western["depot"]["lat"], western["depot"]["lon"]]), json!([45.7, -7.3]));
}

#[test]
fn quoted_line_breaks_percent_cells_and_placeholders_are_not_misread() {
    let orders = orders_with("notes", ["\"ring first\nC,9000,1,or knock\"", ""]);
    assert_eq!(with("orders.csv", orders, "").exits(0).json()["stations"][2], clean()["stations"][2]);
    let stray = with("orders.csv", orders_with("notes", ["\"ring first", ""]), "").says(&["quot"]);
    assert_eq!(stray.exits(0).json()["stations"][1], clean()["stations"][1]);

    let fleet = sheet(rows("id,compartments,min_fill\nrigid,20000,<c s=\"3\"><v>0.75</v></c>"));
    assert_eq!(calmly(with("fleet.csv", fleet, ""))["trucks"][0]["min_fill"], 0.75);
    let unsaved = sheet(rows(&ORDERS.replace("12000", "<c><f>2*6000</f><v>0</v></c>")));
    with("orders.csv", unsaved, "").exits(2).says(&["formula"]);
}

#[test]
fn older_and_open_workbooks_and_other_code_pages_are_read() {
    let cell = |text: &str| match text.parse::<f64>() {
        Ok(number) if text != "007" => {
            format!(r#"<table:table-cell office:value-type="float" office:value="{number}"/>"#)
        }
        _ => format!(
            r#"<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>"#
        ),
    };
    let row = |line: &str| {
        format!("<table:table-row>{}</table:table-row>", String::from_iter(line.split(',').map(cell)))
    };
    let content = format!(
        r#"<office:document-content><office:body><office:spreadsheet><table:table table:name="Orders">{}</table:table></office:spreadsheet></office:body></office:document-content>"#,
        String::from_iter(ORDERS.lines().map(row))
    );
    let ods = |content: &str| {
        let mut ods = zip::ZipWriter::new(Cursor::new(Vec::new()));
        for (name, content) in [
            ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
            ("META-INF/manifest.xml", "<manifest:manifest/>"),
            ("content.xml", content),
        ] {
            ods.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
            ods.write_all(content.as_bytes()).unwrap();
        }
        ods.finish().unwrap().into_inner()
    };
    let xls = |name: &str| std::fs::read(root().join("tests/samples").join(name)).unwrap();
    for orders in [ods(&content), xls("orders.xls")] {
        assert_eq!(calmly(with("orders.csv", orders, "")), clean());
    }
    let comment = "<office:annotation><dc:date>2031-05-06T10:00:00</dc:date><text:p>on hold</text:p></office:annotation>";
    let commented = ods(&content.replace("<text:p>B<", &format!("{comment}<text:p>B<")));
    for (orders, answer) in [(commented, "--leave-out B"), (xls("commented.xls"), "--leave-out ID")] {
        with("orders.csv", &orders, "").exits(2).says(&["the comment \"on hold\"", answer]);
        assert_eq!(calmly(with("orders.csv", orders, "--confirm \"on hold\"")), clean());
    }

    let (before, after) = STATIONS.split_once("Château").unwrap();
    let cyrillic = [
        before.as_bytes(),
        b"\xd1\xe5\xe2\xe5\xf0\xed\xe0\xff \xe7\xe0\xef\xf0\xe0\xe2\xea\xe0",
        after.as_bytes(),
    ]
    .concat();
    let name =
        |options| with("stations.csv", &cyrillic, options).exits(0).json()["stations"][0]["name"].clone();
    assert_eq!(name(""), "Северная заправка");
    assert_eq!(name("--encoding windows-1252"), "Ñåâåðíàÿ çàïðàâêà");
}

#[test]
fn sheets_carry_the_driver_s_day_split_orders_and_further_depots() {
    let folder = folder();
    folder.write(
        "fleet.csv",
        "id,compartments,shift,max_trips,break_after_minutes,break_minutes,max_driving_minutes,hour_cost,\
         overtime_after_minutes,overtime_cost,home,loads_at\nrigid,20000,05:00-17:00,3,270,45,540,30,480,15,yard,depot\n",
    );
    folder.write(
        "stations.csv",
        "id,lat,lon,type\ndepot,45.7,7.3,terminal\nyard,45.6,7.2,yard\nB,45.75,7.4,\n",
    );
    folder.write(
        "orders.csv",
        "id,diesel,split,window\nB,32000,yes,06:00-09:00; 14:00-16:00\n".replace(';', " /"),
    );
    let problem = calmly(folder.run(&format!("convert {FILES} -o -")));
    let (truck, station) = (&problem["trucks"][0], &problem["stations"][0]);
    assert_eq!(
        json!([truck["hour_cost"], truck["max_driving_minutes"], truck["home"]]),
        json!([30, 540, "yard"])
    );
    assert_eq!(station["split"], true);
    assert_eq!(station["windows"], json!([["06:00", "09:00"], ["14:00", "16:00"]]));
    folder.run(&format!("solve {FILES} --iterations 200")).exits(0);
}

#[test]
fn the_template_plans_as_it_is_and_clean_files_draw_no_warning() {
    let folder = Folder::default();
    folder.run("template day.xlsx").exits(0);
    folder.run("solve day.xlsx --iterations 500 --strict").exits(0);
    assert_eq!(calmly(with("fleet.csv", FLEET, "--strict")), clean());
}

#[test]
fn trucks_and_products_are_found_by_their_cells() {
    let ids = |fleet: &str| {
        let folder = folder();
        folder.write("stations.csv", "id,lat,lon\ndepot,52,-7\n007,52.1,-7\nB,52.2,-7\n");
        folder.write("fleet.csv", fleet);
        let problem = calmly(folder.run(&format!("convert {FILES} -o -")));
        problem["trucks"]
            .as_array()
            .unwrap()
            .iter()
            .map(|it| it["id"].to_string())
            .collect::<Vec<_>>()
            .concat()
    };
    assert_eq!(ids("No.,Qzx,compartments\n1,rigid,20000\n2,artic,30000\n"), r#""rigid""artic""#);
    assert_eq!(ids("Qzx,compartments,start\n310,20000,5 h 00\n312,30000,17 h 30\n"), r#""310""312""#);
    with("fleet.csv", "C1,C2,Qzx\n9000,7000,a\n8000,6000,b\n", "").exits(2).says(&["--column id="]);
    assert_eq!(ids("Type,Reg,compartments\nrigid,AB12,20000\nrigid,CD34,30000\n"), r#""AB12""CD34""#);
    with("fleet.csv", "id,Qzx,compartments\nrigid,AB12,20000\nrigid,CD34,30000\n", "")
        .exits(2)
        .says(&["twice"]);

    for heading in ["Qzx", "Bezeichnung"] {
        let orders = format!("id,{heading},litres\n007,Diesel,8000\n007,Petrol,1500.5\nB,Diesel,12000\n");
        assert_eq!(calmly(with("orders.csv", orders, "")), clean());
    }
    with("orders.csv", "id,name,litres\n007,Quick Gas,8000\nB,Moor Fuel,12000\n", "").exits(2);
}

#[test]
fn lists_grades_and_a_second_window_are_read() {
    let fleet =
        calmly(with("fleet.csv", "id,compartments\nrigid,\"9000, 2 x 7000, 4500,5\"\n", "--decimal comma"));
    assert_eq!(fleet["trucks"][0]["compartments"], json!([9000, 7000, 7000, 4500.5]));
    let fleet = calmly(with("fleet.csv", "id,compartments\nrigid,9000-7000-4500\n", ""));
    assert_eq!(fleet["trucks"][0]["compartments"], json!([9000, 7000, 4500]));
    with("fleet.csv", "id,compartments\nrigid,-9000\n", "").exits(2);
    let order = |orders: &str| calmly(with("orders.csv", orders, ""))["stations"][0].take();
    assert_eq!(order("Order #,id,product,m3\n77310,007,diesel,8\n")["order"]["diesel"], 8000);
    let hours = order("id,diesel,open (h),close (h)\n007,8000,0600,2200\n");
    assert_eq!(hours, order("id,diesel,window\n007,8000,6-22\n"));
    calmly(with("orders.csv", "id,gas oil a,gas oil b\n007,8000,1500\nB,Nil,900\n", ""));

    let orders = "id,diesel,window,Qzx\n007,8000,7-12,15:00-19:00\nB,12000,,14:00-16:00\n";
    asks("orders.csv", orders, &["--column further_window=Qzx"]);
    let both = calmly(with("orders.csv", orders, "--column further_window=Qzx"));
    assert_eq!(
        both,
        calmly(with("orders.csv", "id,diesel,window\n007,8000,7-12 15-19\nB,12000,14-16\n", ""))
    );
}

#[test]
fn a_station_that_is_closed_on_the_day_has_no_time_for_a_delivery() {
    let on_sunday = |hours: &str| {
        let orders = format!("id,diesel,window,further_window\n007,8000,{hours}\n");
        with("orders.csv", orders, "--date 2027-03-07")
    };
    let window = |problem: Value| problem["stations"][0]["window"].clone();
    let morning = window(calmly(on_sunday("6-12,")));
    for hours in ["Mo-Fr 6-12,", ",Mo-Fr 14-18"] {
        let closed = window(on_sunday(hours).says(&["cannot be served"]).exits(0).json());
        assert!(!closed[0].is_null() && closed[0] == closed[1], "{closed}");
    }
    assert_eq!(window(calmly(on_sunday("6-12,Mo-Fr 14-18"))), morning);
}
