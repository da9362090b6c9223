//! What each format says of a given plan that uses every rule, whatever a search would find.

use serde_json::{Value, json};

use super::{Format, render};
use crate::problem::{DisplayUnits, Problem};
use crate::read;

/// Every leg is 30 km and takes an hour.
fn problem() -> Problem {
    let matrix =
        |leg: u32| (0..5).map(|from| (0..5).map(|to| leg * u32::from(from != to)).collect()).collect();
    let [distances, durations]: [Vec<Vec<u32>>; 2] = [30, 60].map(matrix);
    let day = json!({
        "date": "2031-03-04",
        "products": [{"id": "diesel", "density": 0.8}, {"id": "petrol", "density": 0.75}],
        "depot": {"id": "north", "name": "North Terminal", "lat": 45.3, "lon": 7.0, "loading_minutes": 20,
                  "address": "Dock Road", "notes": "Gate 2"},
        "depots": [
            {"id": "south", "lat": 44.8, "lon": 7.3, "loading_minutes": 15, "products": ["petrol"]},
            {"id": "yard", "lat": 45.0, "lon": 6.8, "products": []},
        ],
        "stations": [
            {"id": "A", "name": "Mill", "lat": 45.2, "lon": 7.3, "service_minutes": 10,
             "windows": [["08:00", "09:00"], ["14:00", "15:00"]],
             "address": "1 Mill Lane\nUpton", "notes": "=Ring first", "order_number": ["A-7", "A-9"],
             "order": {"diesel": [{"tank": "1", "quantity": 5000}, {"tank": "rear", "quantity": 3000}]}},
            {"id": "B", "lat": 45.0, "lon": 7.1, "service_minutes": 10, "split": true, "order": {"petrol": 12000}},
        ],
        "trucks": [{
            "id": "rigid", "driver": "Driver One", "notes": "Short hose", "compartments": [5000, 3000],
            "max_trips": 3, "shift": ["05:00", "20:00"], "home": "yard", "loads_at": ["north", "south"],
            "break_after_minutes": 130, "break_minutes": 30,
            "fixed_cost": 100, "hour_cost": 24, "overtime_after_minutes": 480, "overtime_cost": 12,
        }],
        "travel": {"distances": distances, "durations": durations},
    });
    read::problem_from_json(&day.to_string()).unwrap()
}

/// It has a break of each sort: on arrival, after a delivery and before loading.
fn plan() -> Value {
    let petrol = |compartment: u32, litres: u32| json!({"compartment": compartment, "product": "petrol", "quantity": litres});
    let trips = json!([
        {"depot": "north", "departure": 380.0, "return": 550.0, "stops": [
            {"station": "A", "arrival": 440.0, "break": {"start": 440.0, "end": 470.0}, "drops": [
                {"compartment": 1, "product": "diesel", "tank": "1", "quantity": 5000},
                {"compartment": 2, "product": "diesel", "tank": "rear", "quantity": 3000}]}]},
        {"depot": "south", "departure": 565.0, "return": 725.0, "stops": [
            {"station": "B", "arrival": 625.0, "break": {"start": 635.0, "end": 665.0},
             "drops": [petrol(1, 5000), petrol(2, 3000)]}]},
        {"depot": "north", "break": {"start": 725.0, "end": 755.0}, "departure": 775.0, "return": 905.0,
         "stops": [{"station": "B", "arrival": 835.0, "drops": [petrol(1, 4000)]}]},
    ]);
    json!({
        "version": 1, "status": "complete", "cost": 577.0,
        "costs": {"fixed": 100.0, "distance": 210.0, "wages": 242.0, "overtime": 25.0},
        "distance": 210.0,
        "routes": [{"truck": "rigid", "number": 1, "distance": 210.0, "trips": trips}],
        "unserved": [],
    })
}

fn written(problem: &Problem, format: Format) -> String {
    let read = read::plan::plan_from_json(&plan().to_string(), problem).unwrap();
    render(problem, &read.plan, format).unwrap()
}

fn in_us_units() -> Problem {
    let mut problem = problem();
    problem.reading.units = DisplayUnits::Us;
    problem
}

/// The words of a table or a page, with single spaces between them.
fn words(text: &str) -> String {
    let body = text.split_once("<body").map_or(text, |(_, body)| body);
    let outside_tags = body.split('<').map(|part| part.split_once('>').map_or(part, |(_, text)| text));
    outside_tags.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn assert_in_order(text: &str, phrases: &[&str]) {
    phrases.iter().fold(text, |rest, phrase| match rest.split_once(phrase) {
        Some((_, rest)) => rest,
        None => panic!("no {phrase:?} in its place in:\n{text}"),
    });
}

#[test]
fn json_writes_a_valid_plan_as_it_was_read() {
    assert_eq!(problem().check(&plan().to_string()).unwrap(), [""; 0]);
    for problem in [problem(), in_us_units()] {
        assert_eq!(serde_json::from_str::<Value>(&written(&problem, Format::Json)).unwrap(), plan());
    }
}

#[test]
fn the_table_follows_the_driver_through_the_day() {
    let expected = [
        "2031-03-04 Truck rigid (Driver One): 3 trips, 3 stops, 210.0 km, 05:00 to 15:05",
        "7 h 00 min of driving, 2 h 05 min of overtime Short hose",
        "05:00 leave yard 06:00 arrive at North Terminal 30.0 06:00 load at North Terminal",
        "07:20 A (Mill) 08:00-09:00 and 14:00-15:00, waits 10 min",
        "diesel 5,000 [1] into tank 1, diesel 3,000 [2] into tank rear",
        "07:20 break until 07:50, before delivering 09:10 arrive at south",
        "10:25 B, visit 1 of 2",
        "10:35 break until 11:05",
        "12:05 break until 12:35, before loading 12:35 load at North Terminal",
        "13:55 B, visit 2 of 2",
        "2 of 2 served, 1 in several visits",
        "Cost 577 made of trucks 100 + distance 210 + wages 242 + overtime 25",
    ];
    assert_in_order(&words(&written(&problem(), Format::Table)), &expected);
}

#[test]
fn csv_adds_the_columns_that_are_used() {
    let csv = written(&problem(), Format::Csv);
    let rows: Vec<_> = csv.lines().collect();
    assert_eq!(rows.len(), 6);
    assert_eq!(
        [rows[0], rows[2], rows[5]],
        [
            "truck,number,trip,stop,station,name,arrival,departure,compartment,product,quantity,\
             date,driver,depot,visit,tank,order_number,address,notes,\
             break_start,break_end,depot_break_start,depot_break_end,planned",
            "rigid,1,1,1,A,Mill,07:20,08:10,2,diesel,3000,\
             2031-03-04,Driver One,north,,rear,A-7; A-9,1 Mill Lane / Upton,'=Ring first; Short hose,07:20,07:50,,,",
            "rigid,1,3,1,B,,13:55,14:05,1,petrol,4000,\
             2031-03-04,Driver One,north,2 of 2,,,,Short hose,,,12:05,12:35,4000",
        ]
    );
}

#[test]
fn geojson_begins_at_the_yard_and_has_every_depot() {
    let map: Value = serde_json::from_str(&written(&problem(), Format::Geojson)).unwrap();
    let features = map["features"].as_array().unwrap();
    let way = json!([[6.8, 45.0], [7.0, 45.3], [7.3, 45.2], [7.3, 44.8]]);
    assert_eq!(features[0]["geometry"]["coordinates"], way);
    let each = |kind: &str, key: &str| -> Value {
        let properties = features.iter().map(|feature| &feature["properties"]);
        properties.filter(|facts| facts["kind"] == kind).map(|facts| facts[key].clone()).collect()
    };
    assert_eq!(each("trip", "depot"), json!(["north", "south", "north"]));
    assert_eq!(each("trip", "distance"), json!([90.0, 60.0, 60.0]));
    assert_eq!(each("trip", "break"), json!([null, null, {"start": 725.0, "end": 755.0}]));
    assert_eq!(each("stop", "visit"), json!([null, 1, 2]));
    assert_eq!(each("stop", "tanks")[0][1], json!({"tank": "rear", "product": "diesel", "quantity": 3000}));
    assert_eq!(each("depot", "stocks"), json!([null, ["petrol"], []]));
}

#[test]
fn sol_lists_depots_and_breaks_but_refuses_split_orders() {
    let mut problem = problem();
    let plan = read::plan::plan_from_json(&plan().to_string(), &problem).unwrap().plan;
    assert!(render(&problem, &plan, Format::Sol).unwrap_err().to_string().contains("\"B\" has `split`"));
    problem.places[2].split = None;
    let expected = "Route #1: 0 1 3 2 0 2\nBreak #1 at 1 from 440 to 470\nBreak #1 at 2 from 635 to 665\n\
                    Break #1 at 0 from 725 to 755\nCost 577\n";
    assert_eq!(render(&problem, &plan, Format::Sol).unwrap(), expected);
}

#[test]
fn load_sheets_carry_the_papers_and_say_where_to_load() {
    let page = written(&problem(), Format::Html);
    let expected = [
        "Cost of trucks 100 distance 210 wages 242 overtime 25",
        "Trip 1 of 3",
        "Date 2031-03-04 Driver Driver One Load at North Terminal Dock Road Gate 2 Short hose",
        "Mill A 1 Mill Lane / Upton order A-7, A-9",
        "=Ring first diesel 5,000 from 1 into tank 1 diesel 3,000 from 2 into tank rear",
        "Trip 2 of 3",
        "Load at south",
        "Part delivery, visit 1 of 2",
        "10:35 Break until 11:05",
    ];
    assert_in_order(&words(&page), &expected);
    assert_eq!(page.matches("<g class=\"depot\"").count(), 3);
    assert_eq!(page.matches("<i class=\"rest\" style=").count(), 3);
}

#[test]
fn people_get_us_units_and_csv_says_so_in_its_heading() {
    for format in [Format::Table, Format::Html] {
        let text = words(&written(&in_us_units(), format));
        for phrase in ["130.5 mi", "delivers 2,113.4 gal", "14,110 lb", "Gallons", "Miles", "1,320.9"] {
            assert!(text.contains(phrase), "no {phrase:?} in:\n{text}");
        }
        assert!(
            [" L ", " km", " kg", "Litres", "5,000"].iter().all(|metric| !text.contains(metric)),
            "{text}"
        );
    }
    assert_in_order(&written(&in_us_units(), Format::Csv), &["product,gallons,date", "diesel,1320.86,"]);
}
