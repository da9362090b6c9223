//! What each format says about a day whose best plan is plain to see.

use serde_json::{Value, json};
use tankroute_tests::{Folder, root};

/// The windows fix the order of the stops, and `big` fits no truck.
fn day() -> Value {
    json!({
        "name": "Monday",
        "products": [{"id": "diesel", "density": 0.8}, {"id": "petrol", "density": 0.75}],
        "depot": {"lat": 45.0, "lon": 7.0, "loading_minutes": 20},
        "stations": [
            {"id": "A", "name": "東京, \"Mill\"", "lat": 45.1, "lon": 7.0, "window": ["06:00", "07:00"],
             "order": {"diesel": 3000}},
            {"id": "B", "name": "=1+1", "lat": 45.1, "lon": 7.2, "window": ["08:00", "09:00"],
             "order": {"petrol": 1500.5}},
            {"id": "big", "lat": 45.0, "lon": 7.2, "order": {"diesel": 90000}},
        ],
        "trucks": [{"id": "rigid", "shift": ["06:00", "14:00"], "compartments": [
            {"capacity": 4000, "products": ["diesel"]}, {"capacity": 2000, "products": ["petrol"]},
        ]}],
        "travel": {"durations": [[0, 30, 50, 9], [30, 0, 40, 9], [50, 40, 0, 9], [9, 9, 9, 0]]},
    })
}

/// One station at (`x`, 0), for one truck.
fn errand(x: f64, quantity: f64) -> Value {
    json!({
        "depot": {"x": 0, "y": 0},
        "stations": [{"id": "A", "x": x, "y": 0, "order": {"oil": quantity}}],
        "trucks": [{"id": "t", "compartments": [quantity]}],
    })
}

fn printed(problem: &Value, options: &str) -> String {
    let run = Folder::with_problem(problem).run(&format!("solve problem.json {options}"));
    assert!(matches!(run.code, Some(0 | 3)), "{run:?}");
    run.stdout
}

fn parsed(problem: &Value, options: &str) -> Value {
    serde_json::from_str(&printed(problem, options)).unwrap()
}

#[track_caller]
fn assert_has(text: &str, phrases: &[&str]) {
    for phrase in phrases {
        assert!(text.contains(phrase), "no {phrase:?} in:\n{text}");
    }
}

#[test]
fn the_table_has_stops_loads_totals_and_reasons() {
    let expected = [
        "Truck rigid: 1 trip, 2 stops, 59.9 km, 06:10 to 08:50",
        "Trip 1: delivers 4,500.5 L, 75% full, 3,525 kg",
        "1  07:00  A (東京, \"Mill\")   06:00-07:00                14.5    3,000  diesel 3,000 [1]\n",
        "2  07:40  B (=1+1)           08:00-09:00, waits 20 min  20.4  1,500.5  petrol 1,500.5 [2]\n",
        "[1]  diesel     3,000     4,000   75%  stop 1\n",
        "2 of 3 served",
        "big  does not fit",
        "Distances are estimates",
    ];
    assert_has(&printed(&day(), ""), &expected);
}

#[test]
fn the_table_invents_no_clock_and_no_unit() {
    let table = printed(&errand(5.0, 7.0), "--method exact");
    assert_has(&table, &["delivers 7, 100% full, distance 10", "proven optimal"]);
    assert!(["00:", "km", "Litres", "estimates"].iter().all(|word| !table.contains(word)), "{table}");
}

#[test]
fn the_table_notes_overtime_and_what_comes_back() {
    let mut late = errand(50.0, 7.0);
    late["products"] = json!(["oil"]);
    late["stations"][0]["order"] = json!({});
    late["trucks"] = json!([{
        "id": "t", "compartments": [7], "shift": [600, 610],
        "start": "A", "on_board": [{"product": "oil", "quantity": 3}],
    }]);
    assert_has(&printed(&late, ""), &["40 min of overtime after 10:10", "leave A", "3 back to the depot"]);
}

#[test]
fn json_is_as_documented_and_only_the_search_varies() {
    let [mut plan, mut again] = [(); 2].map(|()| parsed(&day(), "--format json --iterations 200"));
    let keys = |value: &Value| value.as_object().unwrap().keys().cloned().collect::<Vec<_>>().join(" ");
    assert_eq!(keys(&plan), "version status cost distance estimated_distances routes unserved search");
    assert_eq!(keys(&plan["search"]), "method seed population iterations seconds seconds_to_best");
    assert_eq!([&plan["status"], &plan["unserved"][0]["reason"]], ["partial", "does_not_fit"]);
    let diesel = json!({"compartment": 1, "product": "diesel", "quantity": 3000});
    let petrol = json!({"compartment": 2, "product": "petrol", "quantity": 1500.5});
    let trip = json!({"departure": 390.0, "return": 530.0, "stops": [
        {"station": "A", "arrival": 420.0, "drops": [diesel]},
        {"station": "B", "arrival": 460.0, "drops": [petrol]},
    ]});
    assert_eq!(plan["routes"][0]["trips"], json!([trip]));
    (plan["search"], again["search"]) = (Value::Null, Value::Null);
    assert_eq!(plan, again);
    assert_eq!(parsed(&errand(5.0, 7.0), "--format json --method exact")["optimal"], true);
}

#[test]
fn json_keeps_small_and_large_numbers() {
    for (x, quantity) in [(1.25e-7, 3.5e-6), (4e11, 123_456_789_012.0)] {
        let plan = parsed(&errand(x, quantity), "--format json");
        assert_eq!(plan["cost"], 2.0 * x);
        let drop = &plan["routes"][0]["trips"][0]["stops"][0]["drops"][0];
        assert_eq!(drop["quantity"].as_f64(), Some(quantity));
    }
}

#[test]
fn csv_has_a_row_for_each_drop_and_no_formula() {
    let expected = "\u{feff}\
        truck,number,trip,stop,station,name,arrival,departure,compartment,product,quantity\n\
        rigid,1,1,1,A,\"東京, \"\"Mill\"\"\",07:00,07:00,1,diesel,3000\n\
        rigid,1,1,2,B,'=1+1,07:40,08:00,2,petrol,1500.5\n";
    assert_eq!(printed(&day(), "--format csv"), expected);
}

#[test]
fn geojson_puts_longitude_first() {
    let map = parsed(&day(), "--format geojson");
    let features = map["features"].as_array().unwrap();
    let kinds: Vec<_> = features.iter().map(|feature| &feature["properties"]["kind"]).collect();
    assert_eq!(kinds, ["trip", "stop", "stop", "unserved", "depot"]);
    let line = json!([[7.0, 45.0], [7.0, 45.1], [7.2, 45.1], [7.0, 45.0]]);
    assert_eq!(features[0]["geometry"], json!({"type": "LineString", "coordinates": line}));
    assert_eq!(features[2]["properties"]["products"], json!({"petrol": 1500.5}));
}

#[test]
fn geojson_is_cut_at_the_antimeridian() {
    let mut islands = errand(1.0, 7.0);
    islands["depot"] = json!({"lat": -16.0, "lon": 179.5});
    islands["stations"] = json!([{"id": "A", "lat": -17.0, "lon": -179.5, "order": {"oil": 7}}]);
    let geometry = &parsed(&islands, "--format geojson")["features"][0]["geometry"];
    assert_eq!(geometry["type"], "MultiLineString");
    assert_eq!(geometry["coordinates"][1], json!([[-180.0, -16.5], [-179.5, -17.0], [-180.0, -16.5]]));
}

#[test]
fn sol_counts_by_node_number_or_else_by_position() {
    let mut problem = errand(5.0, 7.0);
    assert_eq!(printed(&problem, "--format sol"), "Route #1: 1\nCost 10\n");
    (problem["depot"]["id"], problem["stations"][0]["id"]) = (json!("2"), json!("1"));
    assert_eq!(printed(&problem, "--format sol"), "Route #1: 0\nCost 10\n");
    let truck = problem["trucks"][0].clone();
    problem["trucks"] = json!([{"id": "toy", "count": 2, "compartments": [1]}, truck]);
    assert_eq!(printed(&problem, "--format sol"), "Route #1:\nRoute #2:\nRoute #3: 0\nCost 10\n");
    problem["trucks"][0]["count"] = json!("unlimited");
    assert_eq!(printed(&problem, "--format sol"), "Route #1: 0\nTrucks 2\nCost 10\n");
}

#[test]
fn our_own_files_check_again() {
    let mut example: Value =
        serde_json::from_slice(&std::fs::read(root().join("examples/day.json")).unwrap()).unwrap();
    let mut under_way = day();
    under_way["trucks"][0]["start"] = json!("big");
    under_way["trucks"][0]["max_trips"] = json!(2);
    let mut idle = day();
    idle["stations"] = json!([]);
    idle["travel"] = json!({});
    Folder::with_problem(&example)
        .run("solve problem.json -o plan.sol")
        .exits(2)
        .says(&["wages", "JSON or CSV"]);
    example["trucks"]
        .as_array_mut()
        .unwrap()
        .iter_mut()
        .for_each(|truck| drop(truck.as_object_mut().unwrap().remove("pump_rate")));
    let mut unlimited = example.clone();
    unlimited["trucks"][1]["count"] = json!("unlimited");
    for problem in [day(), example, unlimited, under_way, idle] {
        let folder = Folder::with_problem(&problem);
        let solved = folder.run("solve problem.json --iterations 500 -o plan.json -o PLAN.SOL");
        assert!(matches!(solved.code, Some(0 | 3)), "{}", solved.stderr);
        let [json, sol] =
            ["plan.json", "PLAN.SOL"].map(|plan| folder.run(&format!("check problem.json {plan}")));
        // The wages of a JSON plan follow from its rounded times.
        let [json, sol] = [json, sol].map(|run| {
            let (cost, rest) = run.stdout.split_once(", distance").unwrap_or_else(|| panic!("{run:?}"));
            (cost.replace("valid: cost ", "").replace(',', "").parse::<f64>().unwrap(), rest.to_owned())
        });
        assert!((json.0 - sol.0).abs() < 0.01 && json.1 == sol.1, "{json:?} {sol:?}");
    }
}

#[test]
fn no_name_drives_the_terminal() {
    let hostile = "a\u{1b}[2J\u{9b}1m\u{7f}\r\u{202e}";
    let mut problem = day();
    for pointer in ["/name", "/stations/0/id", "/stations/0/name", "/stations/2/id", "/trucks/0/id"] {
        *problem.pointer_mut(pointer).unwrap() = json!(format!("{hostile}{pointer}"));
    }
    let problem = serde_json::from_str(&problem.to_string().replace("diesel", "die\\u001bsel")).unwrap();
    for format in ["table", "json", "sol", "csv", "geojson", "html"] {
        let text = printed(&problem, &format!("--format {format}"));
        assert!(
            !text.contains(|c: char| c == '\u{202e}' || (c.is_control() && c != '\n')),
            "{format}: {text:?}"
        );
    }
    assert_eq!(parsed(&problem, "--format json")["routes"][0]["truck"], problem["trucks"][0]["id"]);
}
