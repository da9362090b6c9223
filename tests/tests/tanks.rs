//! Orders that are chosen from tank levels.

use serde_json::{Value, json};
use tankroute_tests::{Folder, items, root, stops};

#[allow(dead_code)]
mod workbook;

/// A Tuesday.
const SOLVE: &str =
    "solve problem.json --tanks tanks.csv --date 2027-03-02 --iterations 500 --write-problem today.json";
const HEADER: &str = "id,tank,product,capacity,level,read_at,daily_sales\n";

/// Stations A, B and C lie 30 km from the depot, the first two side by side. One truck of 20,000 L works from 05:00 to 17:00.
fn network() -> Value {
    json!({
        "depot": {"x": 0, "y": 0, "loading_minutes": 30},
        "stations": [{"id": "A", "x": 30, "y": 0}, {"id": "B", "x": 30, "y": 1}, {"id": "C", "x": -30, "y": 0}],
        "trucks": [{"id": "t", "compartments": [10000, 5000, 5000], "shift": ["05:00", "17:00"], "max_trips": 4}],
    })
}

/// Each row is a station, a tank, a product, a capacity, a level at 04:00 and a day's sales.
fn gauged(problem: &Value, rows: &[&str]) -> Folder {
    let row = |row: &&str| {
        row.rsplit_once(',').map(|(tank, sales)| format!("{tank},2027-03-02 04:00,{sales}\n")).unwrap()
    };
    let folder = Folder::with_problem(problem);
    folder.write("tanks.csv", HEADER.to_owned() + &rows.iter().map(row).collect::<String>());
    folder
}

/// The plan, which holds for the problem that is written.
fn plan(folder: &Folder, options: &str, status: i32) -> Value {
    let plan = folder.run(&format!("{SOLVE} {options} --format json -o plan.json")).exits(status).json();
    folder.run("check today.json plan.json").exits(0);
    plan
}

fn of_tanks(plan: &Value, key: &str) -> Value {
    items(&plan["tanks"]).map(|tank| tank[key].clone()).collect()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}

#[test]
fn a_low_tank_must_go_a_neighbour_fills_the_truck_and_a_far_one_waits() {
    let folder = gauged(
        &network(),
        &["A,1,diesel,12000,2000,2000", "B,1,diesel,20000,8000,2000", "C,1,diesel,20000,12000,2000"],
    );
    let plan = plan(&folder, "-o plan.html -o plan.txt", 0);
    assert_eq!(of_tanks(&plan, "verdict"), json!(["must_go", "rides_along", "waits"]));
    let [a, b] = [0, 1].map(|index| number(&plan["tanks"][index]["delivered"]));
    assert!(a + b == 20000.0 && a <= 9400.0 + 800.0 && b <= 11000.0 + 800.0, "{a} and {b}");
    let (table, page) = (folder.read("plan.txt"), folder.read("plan.html"));
    for phrase in ["must go", "rides along", "waits", "today 17:"] {
        assert!(table.contains(phrase) && page.contains(phrase), "{phrase}");
    }
    assert!(
        page.contains("room expected")
            && page.contains("class=\"without\"")
            && !table.contains("Will run dry")
    );
}

#[test]
fn a_delivery_comes_once_it_fits_and_before_the_tank_runs_dry_also_after_a_replan() {
    // It needs more than it has room for in the morning.
    let folder = gauged(&network(), &["A,1,diesel,20000,17500,20000"]);
    let plan = plan(&folder, "-o today.day", 0);
    let window = &folder.json("today.json")["stations"][0]["window"];
    let ([opens, closes], delivered) =
        ([0, 1].map(|end| number(&window[end])), number(&plan["tanks"][0]["delivered"]));
    assert!(
        opens > 480.0 && closes < number(&plan["tanks"][0]["runs_dry"]) && delivered > 1500.0,
        "{window} for {delivered}"
    );
    let sales = &folder.json("today.json")["stations"][0]["tanks"][0]["sales"];
    let sold: f64 = items(sales).take((opens - 240.0) as usize / 60).map(number).sum();
    assert!(17500.0 - sold + delivered <= 19000.0);
    let again = folder
        .run("replan today.day --now 05:00 --reoptimise --iterations 200 --format json")
        .exits(0)
        .json();
    assert!(stops(&again).all(|(_, stop)| (opens..=closes).contains(&number(&stop["arrival"]))));
    assert_eq!(of_tanks(&again, "delivered"), json!([delivered]));
}

#[test]
fn a_tank_must_last_past_days_without_deliveries() {
    let folder = gauged(&network(), &["C,1,diesel,12000,5600,2000"]);
    for (options, verdict) in [
        ("", "waits"),
        ("--delivery-days Mo,Tu,Fr", "must_go"),
        ("--holiday 2027-03-03 --holiday 2027-03-04", "must_go"),
    ] {
        assert_eq!(of_tanks(&plan(&folder, options, 0), "verdict"), json!([verdict]), "{options}");
    }
    folder.write("stations.csv", "id,x,y,window\ndepot,0,0,\nC,-30,0,\"Mo,Tu,Fr 06:00-16:00\"\n");
    folder.write("fleet.csv", "id,compartments,shift\nt,10000/10000,05:00-17:00\n");
    let closed = folder.run("solve stations.csv --fleet fleet.csv --tanks tanks.csv --date 2027-03-02 --iterations 50 --format json");
    assert_eq!(of_tanks(&closed.exits(0).json(), "verdict"), json!(["must_go"]));
}

#[test]
fn a_short_fleet_saves_those_that_run_dry_first_and_names_the_others() {
    let mut problem = network();
    (problem["trucks"][0]["max_trips"], problem["trucks"][0]["max_stops"]) = (1.into(), 1.into());
    let folder = gauged(
        &problem,
        &["A,1,diesel,30000,5500,6000", "B,1,diesel,30000,6500,6000", "C,1,diesel,30000,3500,6000"],
    );
    let plan = plan(&folder, "-o plan.txt", 3);
    assert_eq!(of_tanks(&plan, "delivered"), json!([0.0, 0.0, 20000.0]));
    assert_eq!(
        items(&plan["tanks"]).map(|it| it.get("shortage").is_some()).collect::<Vec<_>>(),
        [true, true, false]
    );
    let table = folder.read("plan.txt");
    assert!(
        table.contains("Will run dry: 2 tanks") && table.contains("A  tank 1 (diesel)  runs dry today 17:"),
        "{table}"
    );
}

#[test]
fn work_is_brought_forward_where_the_coming_days_would_be_too_much() {
    // Each lasts until the day after tomorrow, and takes only three quarters of a load.
    let rows = ["A,1,diesel,40000,23000,9000", "C,1,diesel,40000,23000,9000"];
    let delivered = |trips: u32| {
        let mut problem = network();
        problem["trucks"][0]["max_trips"] = trips.into();
        items(&of_tanks(&plan(&gauged(&problem, &rows), "", 0), "delivered")).map(number).sum::<f64>()
    };
    assert!(delivered(4) == 0.0 && delivered(1) >= 15000.0);
}

#[test]
fn a_station_that_needs_more_than_a_load_gets_several() {
    let plan = plan(&gauged(&network(), &["A,1,diesel,90000,15000,35000"]), "", 0);
    assert!(stops(&plan).count() >= 2 && plan["tanks"][0].get("shortage").is_none(), "{plan}");
}

#[test]
fn placed_orders_stand_and_their_spare_room_is_used() {
    let mut problem = network();
    problem["stations"][0]["order"] = json!({"diesel": 10000});
    let folder = gauged(&problem, &["B,1,petrol,20000,9000,2000"]);
    let beside = plan(&folder, "", 0);
    assert_eq!(
        (of_tanks(&beside, "delivered"), items(&beside["routes"][0]["trips"]).len()),
        (json!([10000.0]), 1)
    );
    assert_eq!(folder.json("today.json")["stations"][0]["order"], json!({"diesel": 10000}));

    let both = gauged(&problem, &["A,1,diesel,30000,15000,2000", "A,2,petrol,10000,900,1500"]);
    let tanks = plan(&both, "", 0);
    assert_eq!(of_tanks(&tanks, "verdict"), json!(["ordered", "must_go"]));
    assert!(tanks["tanks"][0]["delivered"] == 10000.0 && number(&tanks["tanks"][1]["delivered"]) > 3000.0);

    let full = gauged(&problem, &["A,1,diesel,30000,27500,500"]);
    full.run(SOLVE)
        .exits(2)
        .says(&["has ordered 10,000 for the diesel tank, which has room for 1,", "--confirm A"]);
}

#[test]
fn the_chosen_orders_are_a_sheet_that_can_be_planned() {
    let [stations, fleet, tanks, sales] = ["stations", "fleet", "tanks", "sales"]
        .map(|it| root().join(format!("examples/{it}.csv")).display().to_string());
    let (folder, shared) =
        (Folder::default(), format!("--fleet \"{fleet}\" --iterations 3000 --format json"));
    let gauges =
        format!("--tanks \"{tanks}\" --sales \"{sales}\" --date 2027-03-02 --write-problem orders.csv");
    let chosen = folder
        .run(&format!("solve \"{stations}\" {gauges} {shared}"))
        .exits(0)
        .says(&["40 tanks from their sales"])
        .json();
    let again = folder.run(&format!("solve orders.csv --stations \"{stations}\" {shared}")).exits(0).json();
    let served = |plan: &Value| {
        stops(plan).map(|it| it.1["station"].to_string()).collect::<std::collections::BTreeSet<_>>()
    };
    assert!(served(&chosen).len() >= 5 && served(&chosen) == served(&again));
}

/// Three weeks in which each hour from 06:00 to 22:00 sells 200 L, as each row that `row` makes of its day and hour.
fn history(header: &str, row: impl Fn(u32, u32, f64) -> Option<String>) -> String {
    let hours = (8..29).flat_map(|day| {
        (0..24).map(move |hour| (day, hour, if (6..22).contains(&hour) { 200.0 } else { 0.0 }))
    });
    hours
        .filter_map(|(day, hour, litres)| row(day, hour, litres))
        .fold(header.to_owned(), |all, row| all + "\n" + &row)
}

#[test]
fn sales_give_one_forecast_however_they_are_exported() {
    let at = |day, hour| format!("2027-02-{day:02} {hour:02}:00");
    let level = |day: u32, hour: u32| 19000 - 3200 * (day % 4) - 200 * (hour.clamp(6, 22) - 6);
    let plain =
        history("id,tank,time,litres", |day, hour, litres| Some(format!("A,1,{},{litres}", at(day, hour))));
    let exports = [
        ("", plain.clone()),
        ("", plain.clone() + "\n" + plain.split_once('\n').unwrap().1),
        (
            "",
            plain
                .replace("2027-02-27 09:00,200", "2027-02-27 09:00,99999")
                .replace("2027-02-26 10:00,200", "2027-02-26 10:00,-8000"),
        ),
        (
            "",
            history("id,tank,time,litres", |day, hour, it| {
                (day != 25 && (day + hour) % 5 != 0).then(|| format!("A,1,{},{it}", at(day, hour)))
            }),
        ),
        (
            "",
            history("id,tank,time,litres", |day, hour, it| {
                (it > 0.0).then(|| format!("a,01,{},{it}", at(day, hour)))
            }),
        ),
        (
            "",
            history("Site;Product;Date;Qty", |day, hour, _| {
                (hour == 0).then(|| format!("A;Diesel;{day}/2/2027;3200,0"))
            }),
        ),
        (
            "",
            history("Date,Station,Diesel (L)", |day, hour, _| {
                (hour == 0).then(|| format!("2/{day}/27,A,3200"))
            }),
        ),
        (
            "",
            history("id,tank,time,level", |day, hour, _| {
                Some(format!("A,1,{},{}", at(day, hour), level(day, hour)))
            }),
        ),
        (
            "--column id=АЗС --column time=ДАТА --column litres=ОБЪЁМ",
            history("АЗС,TANKNUM,ДАТА,HOUR,ОБЪЁМ", |day, hour, it| {
                Some(format!("A,1,{day:02}.02.2027,{hour:02},{it}"))
            }),
        ),
    ];
    let folder = gauged(&network(), &["A,1,diesel,20000,15000,"]);
    for (options, sales) in exports {
        folder.write("sales.csv", &sales);
        let forecast =
            number(&plan(&folder, &format!("--sales sales.csv {options}"), 0)["tanks"][0]["forecast"]);
        assert!((forecast - 3200.0).abs() < 20.0, "{forecast} from {}", &sales[..120]);
    }
}

#[test]
fn tanks_of_one_product_share_its_forecast() {
    let folder = gauged(&network(), &["A,1,diesel,30000,25000,", "A,2,diesel,10000,8000,"]);
    folder.write(
        "sales.csv",
        history("id,product,time,litres", |day, hour, it| {
            Some(format!("A,diesel,2027-02-{day} {hour}:00,{it}"))
        }),
    );
    assert_eq!(of_tanks(&plan(&folder, "--sales sales.csv", 0), "forecast"), json!([2400.0, 800.0]));
}

#[test]
fn gauges_give_one_level_however_they_are_exported() {
    let folder = Folder::with_problem(&network());
    for tanks in [
        "id,product,capacity,ullage,daily_sales\nA,diesel,20000,12000,1000",
        "Site,Tank No,Grade,Level (mm),Volume (L),Ullage (L),Avg daily sales\nA,1,Diesel,1130,8000,12000,1000",
        "id,product,capacity,Level %,safe_fill,dead_stock,daily_sales\nA,diesel,20000,40,90%,3,1000",
        "id,product,Capacity (m3),Level (m3),Daily sales (m3),Date,Time\nA,diesel,20,8,1,02/03/2027,4:00 AM",
        "id,tank,product,capacity,level,read_at,daily_sales\nA,1,diesel,20000,8000,2027-03-02T04:00:00+01:00,1000\nA,1,diesel,20000,9000,2027-03-01 04:00,1000",
        "id,product,capacity,level,read_at,daily_sales\nA,diesel,20000,10000,2027-02-28 00:01,1000.35",
    ] {
        folder.write("tanks.csv", tanks);
        assert_eq!(number(&plan(&folder, "", 0)["tanks"][0]["level"]).round(), 8000.0, "{tanks}");
    }
}

#[test]
fn what_cannot_be_is_refused_with_its_place() {
    let folder = Folder::with_problem(&network());
    for (row, phrases) in [
        (
            "A,1,diesel,20000,26000,2027-03-02 04:00,900",
            ["row 2, column E \"level\": a tank of 20,000 cannot hold 26,000", "--means 26000=level:LITRES"],
        ),
        ("A,1,diesel,20000,-5,2027-03-02 04:00,900", ["cannot hold -5", "--leave-out A"]),
        ("A,1,diesel,20000,,2027-03-02 04:00,900", ["the gauge has no reading", "--leave-out A"]),
        ("A,1,diesel,20000,9000,2027-03-05 04:00,900", ["column F", "after the day that is planned"]),
        ("A,1,diesel,20000,9000,2027-03-02T04:00:00Z,900", ["column F", "UTC"]),
        ("A,1,diesel,20000,9000,2027-02-10 04:00,900", ["may have had a delivery", "--confirm A"]),
        ("A,1,diesel,20000,9000,2027-03-02 04:00,", ["row 2", "neither sales on record nor daily_sales"]),
        ("A,1,diesel,20000,45,2027-03-02 04:00,900", ["no level is over 100", "level %"]),
        ("Z,1,diesel,20000,9000,2027-03-02 04:00,900", ["unknown station \"Z\"", "--leave-out Z"]),
        (
            "A,,diesel,20000,9000,2027-03-02 04:00,900\nA,,diesel,9000,500,2027-03-02 04:00,900",
            ["row 3", "a name of its own"],
        ),
    ] {
        folder.write("tanks.csv", HEADER.to_owned() + row);
        folder.run(SOLVE).exits(2).says(&phrases);
    }
    folder.run("solve problem.json --tanks tanks.csv").exits(2).says(&["--date YYYY-MM-DD"]);
    folder.run("solve problem.json --sales tanks.csv").exits(2).says(&["--sales goes with --tanks"]);
    folder.write("gauges.csv", "id,x,y,product,volume,ullage\ndepot,0,0,,,\nA,3,4,diesel,18000,1000\n");
    folder.write("fleet.csv", "id,compartments\nt,20000\n");
    folder.run("solve gauges.csv --fleet fleet.csv").exits(2).says(&["--tanks"]);
}

#[test]
fn a_workbook_needs_no_sheet_of_orders() {
    let sheets = [
        ("sales", "id,tank,time,litres\nA,1,2027-02-27,3000\nA,1,2027-02-28,3000\nA,1,2027-03-01,3000"),
        ("tanks", "id,tank,product,capacity,level\nA,1,diesel,30000,3000"),
        ("stations", "id,x,y\ndepot,0,0\nA,30,0"),
        ("fleet", "id,compartments\nt,10000/10000"),
    ];
    let folder = Folder::default();
    folder.write("day.xlsx", workbook::workbook(&sheets.map(|(name, text)| (name, workbook::rows(text)))));
    let plan = folder.run("solve day.xlsx --date 2027-03-02 --iterations 50 --format json").exits(0).json();
    assert_eq!(
        [of_tanks(&plan, "forecast"), of_tanks(&plan, "delivered")],
        [json!([3000.0]), json!([20000.0])]
    );
}

#[test]
fn every_rule_of_a_generated_day_holds_for_chosen_orders() {
    for seed in 1..=4 {
        let generate = format!("generate --tankers --rules all --stations 24 --terminals 2 --seed {seed}");
        let (mut day, mut rows) = (Folder::default().run(&generate).exits(0).json(), Vec::new());
        for (index, station) in day["stations"].as_array_mut().unwrap().iter_mut().enumerate().skip(4) {
            let order = station.as_object_mut().unwrap().remove("order").unwrap();
            for product in order.as_object().unwrap().keys() {
                rows.push(format!(
                    "{},,{product},15000,{},1500",
                    station["id"].as_str().unwrap(),
                    800 + 300 * index
                ));
            }
        }
        let plan = plan(&gauged(&day, &rows.iter().map(String::as_str).collect::<Vec<_>>()), "", 0);
        assert!(
            items(&plan["tanks"]).all(|it| it.get("shortage").is_none()
                && number(&it["level"]) + number(&it["delivered"]) < 15000.0)
        );
        assert!(items(&plan["tanks"]).any(|it| it["verdict"] == "must_go"), "day {seed}");
    }
}

#[test]
fn a_product_is_one_in_any_form_of_unicode() {
    let rows = [
        "A,1,sup\u{e9}r,9000,8000,100",
        "B,1,supe\u{301}r,9000,8000,100",
        "C,1,\u{ff53}up\u{e9}r,9000,8000,100",
    ];
    assert_eq!(
        of_tanks(&plan(&gauged(&network(), &rows), "", 0), "product"),
        Value::from(vec!["sup\u{e9}r"; 3])
    );
}
