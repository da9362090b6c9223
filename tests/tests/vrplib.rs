//! Benchmark files, seen through the problem JSON that they become.

use serde_json::{Value, json};
use tankroute_tests::{Folder, Run};

const PLAIN: &str = "NAME : tiny\nTYPE : CVRP\nDIMENSION : 3\nCAPACITY : 10\nEDGE_WEIGHT_TYPE : EUC_2D\n\
    NODE_COORD_SECTION\n1 0 0\n2 3 4\n3 -1 2.5\nDEMAND_SECTION\n1 0\n2 4\n3 0\nDEPOT_SECTION\n1\n-1\nEOF\n";

fn show(text: &str, options: &str) -> Run {
    let folder = Folder::default();
    folder.write("tiny", text);
    folder.run(&format!("convert tiny -o - {options}"))
}

fn read(text: &str) -> Value {
    show(text, "").exits(0).json()
}

fn with(extra: &str) -> String {
    PLAIN.replace("DEPOT_SECTION", &format!("{extra}\nDEPOT_SECTION"))
}

#[test]
fn a_plain_file() {
    let problem = read(PLAIN);
    assert_eq!(problem["depot"], json!({"id": "1", "x": 0, "y": 0}));
    assert_eq!(
        problem["stations"],
        json!([{"id": "2", "x": 3, "y": 4, "order": {"p1": 4}}, {"id": "3", "x": -1, "y": 2.5, "visit": true}])
    );
    let compartments = json!([{"capacity": 10, "products": ["p1"]}]);
    assert_eq!(
        problem["trucks"],
        json!([{"id": "truck", "count": "unlimited", "compartments": compartments}])
    );
    assert_eq!(problem["travel"]["rounding"], "nearest");
    assert_eq!(show(PLAIN, "--round dimacs").json()["travel"]["rounding"], "dimacs");
}

#[test]
fn layout_does_not_matter() {
    for text in [
        PLAIN.replace('\n', "\t\r\n\r\n"),
        PLAIN.replace('\n', "\r"),
        PLAIN.replace(" : ", ":").replace("_SECTION", "_SECTION :"),
        PLAIN.replace("2 3 4\n3 -1 2.5", "3 -1 2.5\n# a comment\n2 3.0 4e0"),
        PLAIN.replace("DIMENSION : 3", "COMMENT : one: two\nCOMMENT : EOF"),
        PLAIN.replace("DEPOT_SECTION\n1\n-1\nEOF\n", ""),
    ] {
        assert_eq!(read(&text), read(PLAIN), "{text}");
    }
}

#[test]
fn every_matrix_format_with_the_depot_in_the_middle() {
    for (formats, weights) in [
        ("FULL_MATRIX", "9 1 2 3\n1 9 4 5 2\n4 9 6 3 5 6 9"),
        ("LOWER_ROW UPPER_COL", "1 2\n4 3 5\n6"),
        ("UPPER_ROW LOWER_COL", "1 2 3 4 5 6"),
        ("LOWER_DIAG_ROW UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_DIAG_ROW LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
    ] {
        for format in formats.split(' ') {
            let problem = read(&format!(
                "DIMENSION: 4\nCAPACITY: 5 6\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {format}\n\
                 EDGE_WEIGHT_SECTION\n{weights}\nDEMAND_SECTION\n1 1 2\n2 0 3\n3 0 0\n4 1 1\nDEPOT_SECTION\n3\n"
            ));
            let expected = json!([[0, 2, 4, 6], [2, 0, 1, 3], [4, 1, 0, 5], [6, 3, 5, 0]]);
            assert_eq!(problem["travel"]["distances"], expected, "{format}");
            assert_eq!(problem["depot"]["id"], "3");
            assert_eq!(problem["stations"][1], json!({"id": "2", "order": {"p2": 3}}));
            assert_eq!(problem["trucks"][0]["compartments"][1], json!({"capacity": 6, "products": ["p2"]}));
        }
    }
}

#[test]
fn times() {
    let windows = "TIME_WINDOW_SECTION\n1 60 600\n2 120 180\n3 0 540";
    let problem = read(&with(&format!("VEHICLES : 2\nDISTANCE : 300\nSERVICE_TIME : 9\n{windows}")));
    let (truck, station) = (&problem["trucks"][0], &problem["stations"][0]);
    assert_eq!(json!([truck["count"], truck["max_minutes"], truck["shift"]]), json!([2, 300, [60, 600]]));
    assert_eq!(json!([station["window"], station["service_minutes"]]), json!([[120, 180], 9]));
    assert_eq!(problem["depot"].get("loading_minutes"), None);

    let problem = read(&with("SERVICE_TIME_SECTION\n1 5\n2 6\n3 7"));
    assert_eq!(problem["depot"]["loading_minutes"], 5);
    assert_eq!(problem["stations"][1]["service_minutes"], 7);
}

#[test]
fn a_mixed_fleet() {
    let sections = "CAPACITY_SECTION\n1 10\n2 20\nVEHICLES_FIXED_COST_SECTION\n1 5\n2 8\n\
                    VEHICLES_UNIT_DISTANCE_COST_SECTION\n1 2\n2 3";
    let problem = read(&with(sections).replace("CAPACITY : 10", "VEHICLES : 2"));
    let compartments = json!([{"capacity": 20, "products": ["p1"]}]);
    assert_eq!(
        problem["trucks"][1],
        json!({"id": "2", "compartments": compartments, "fixed_cost": 8, "distance_cost": 3})
    );
}

#[test]
fn faults_are_named() {
    for (text, cause) in [
        (with("RELEASE_TIME_SECTION\n1 0\n2 0\n3 0"), "line 14: \"RELEASE_TIME_SECTION\" is not understood"),
        (with("CAPACITY : 11"), "CAPACITY is given twice"),
        (with("TIME_WINDOW_SECTION\n1 0 9\n2 8 7\n3 0 9"), "station \"2\": window"),
        (with("VEHICLES : 2\nVEHICLES_FIXED_COST_SECTION\n1 5"), "needs 2 rows"),
        (PLAIN.replace("CVRP", "OVRP"), "other rules"),
        (PLAIN.replace("EUC_2D", "GEO"), "\"GEO\" is not supported"),
        (PLAIN.replace("CAPACITY : 10", "CAPACITY : 10 5"), "one number for each column"),
        (PLAIN.replace("CAPACITY : 10\n", ""), "CAPACITY is missing"),
        (PLAIN.replace("2 3 4", "2 3 nan"), "line 8: NODE_COORD_SECTION: NaN"),
        (PLAIN.replace("2 3 4", "2 3"), "needs 2 values"),
        (PLAIN.replace("2 3 4", "3 3 4"), "number 3 has two rows"),
        (PLAIN.replace("2 3 4", "0 3 4"), "from 1 to 3"),
        (PLAIN.replace("2 4\n", "2 -4\n"), "-4 is negative"),
        (PLAIN.replace("3 0\nDEPOT", "DEPOT"), "DEMAND_SECTION: needs 3 rows"),
        (PLAIN.replace("1\n-1", "1\n3\n-1"), "VEHICLES_DEPOT_SECTION must give"),
        (with("VEHICLES_DEPOT_SECTION\n1 2"), "node 2, which is no depot"),
        (PLAIN.replace("CVRP", "CVRPOPEN"), "\"CVRPOPEN\" may have other rules"),
        (PLAIN.replace("1\n-1", "2\n-1"), "cannot have a demand"),
        (PLAIN.replace("1\n-1", "4\n-1"), "4 is not a node"),
    ] {
        show(&text, "").exits(2).says(&["tiny", cause]);
    }
}

#[test]
fn each_sort_of_distance_has_its_rounding() {
    let travel = |sort: &str, options: &str| {
        show(&PLAIN.replace("EUC_2D", sort), options).exits(0).json()["travel"].take()
    };
    assert_eq!(travel("EXACT_2D", "")["rounding"], Value::Null);
    assert_eq!(travel("FLOOR_2D", "")["distances"], json!([[0, 5, 2], [5, 0, 4], [2, 4, 0]]));
    assert_eq!(travel("CEIL_2D", "")["distances"], json!([[0, 5, 3], [5, 0, 5], [3, 5, 0]]));
    assert_eq!(travel("CEIL_2D", "--round dimacs"), json!({"rounding": "dimacs"}));
}

#[test]
fn rounding_that_leaves_no_distance_is_warned_of() {
    let tiny = PLAIN.replace("2 3 4\n3 -1 2.5", "2 0.3 0.2\n3 -0.1 0.25");
    show(&tiny, "").exits(0).says(&["warning", "--round none"]);
    show(&tiny, "--round none --strict").exits(0);
}

#[test]
fn the_shorter_of_two_limits_on_a_route_holds() {
    let minutes = |keys: &str| read(&with(keys))["trucks"][0]["max_minutes"].take();
    assert_eq!(minutes("VEHICLES_MAX_DURATION: 70"), 70);
    assert_eq!(minutes("VEHICLES_MAX_DURATION: 70\nDISTANCE: 60"), 60);
}

const TWO_DEPOTS: &str = "TYPE: MDVRPTW\nVEHICLES: 3\nCAPACITY: 9\nVEHICLES_MAX_DURATION: 80\n\
    EDGE_WEIGHT_FORMAT: LOWER_ROW\nEDGE_WEIGHT_SECTION\n1 2 3\nDEMAND_SECTION\n1 0\n2 0\n3 4\n\
    TIME_WINDOW_SECTION\n1 0 100\n2 10 200\n3 5 50\nVEHICLES_DEPOT_SECTION\n1 1\n2 2\n3 2\nDEPOT_SECTION\n1\n2\nEOF\n";

#[test]
fn each_vehicle_has_its_depot_and_keeps_it_through_an_export() {
    let folder = Folder::default();
    folder.write("two.vrp", TWO_DEPOTS);
    folder.run("convert two.vrp -o again.vrp").exits(0);
    for text in [TWO_DEPOTS, &folder.read("again.vrp")] {
        let problem = read(text);
        assert_eq!(json!([problem["depot"], problem["depots"]]), json!([{"id": "1"}, [{"id": "2"}]]));
        assert_eq!(problem["travel"]["distances"], json!([[0, 2, 1], [2, 0, 3], [1, 3, 0]]));
        let truck = &problem["trucks"][1];
        assert_eq!(
            json!([truck["home"], truck["shift"], truck["max_minutes"]]),
            json!(["2", ["00:10", "03:20"], 80])
        );
    }
    assert_eq!(read(TWO_DEPOTS)["trucks"][1]["count"], 2);
}

const SOLOMON: &str = "PAIR\n\nVEHICLE\nNUMBER CAPACITY\n 2 30\n\nCUSTOMER\nCUST NO. XCOORD. YCOORD. DEMAND READY TIME \
    DUE DATE SERVICE TIME\n\n0 1 2 0 0 900 0\n1 4 6 7 30 90 5\n";

#[test]
fn solomon_s_format() {
    let problem = read(SOLOMON);
    assert_eq!(json!([problem["name"], problem["depot"]]), json!(["PAIR", {"id": "0", "x": 1, "y": 2}]));
    assert_eq!(
        problem["stations"],
        json!([{"id": "1", "x": 4, "y": 6, "order": {"p1": 7}, "window": [30, 90], "service_minutes": 5}])
    );
    let truck = &problem["trucks"][0];
    assert_eq!(
        json!([truck["count"], truck["shift"], truck["compartments"][0]["capacity"]]),
        json!([2, [0, 900], 30])
    );
    show(&SOLOMON.replace(" 90 5", " 90"), "").exits(2).says(&["Solomon", "line 11", "needs 7 numbers"]);
}

const CORDEAU: &str =
    "6 3 1 2\n0 40\n250 50\n1 5 6 2 11 1 2 1 2 20 70\n2 0 0 0 0 0 0 0 500\n3 9 9 0 0 0 0 0 600\n";

#[test]
fn cordeau_s_format() {
    let problem = read(CORDEAU);
    assert_eq!(problem["depots"], json!([{"id": "D2", "x": 9, "y": 9}]));
    assert_eq!(
        problem["stations"],
        json!([{"id": "1", "x": 5, "y": 6, "order": {"p1": 11}, "window": [20, 70], "service_minutes": 2}])
    );
    let duty = |truck: &Value| json!([truck["count"], truck["home"], truck["max_minutes"], truck["shift"]]);
    assert_eq!(duty(&problem["trucks"][0]), json!([3, null, null, [0, 500]]));
    assert_eq!(duty(&problem["trucks"][1]), json!([3, "D2", 250, [0, 600]]));
    let single = read("0 2 1 1\n0 40\n0 1 1 0 0 0 0\n1 5 6 0 11 1 1 1\n");
    assert_eq!(json!([single["depot"]["x"], single["stations"][0]["x"]]), json!([1, 5]));
    show(&CORDEAU.replacen('6', "5", 1), "").exits(2).says(&["Cordeau", "periodic"]);
    show(&CORDEAU.replace("6 3 1", "6 3 2"), "").exits(2).says(&["cut short"]);
}

#[test]
fn the_files_of_other_tools_are_named() {
    for (text, name) in [
        (r#"{"vehicles": [], "jobs": []}"#, "VROOM"),
        (r#"{"plan": {}, "fleet": {}}"#, "pragmatic"),
        (r#"{"code": "Ok", "durations": []}"#, "--matrix"),
        ("<?xml version=\"1.0\"?>\n<instance><info/></instance>", "VRP-REP"),
        ("<html><table><tr><td>id</td></tr></table></html>", "web page"),
        ("2 90 1\n0 4 5 0 0 99 0 0 0\n", "Li and Lim"),
        ("%PDF-1.7\n", "PDF"),
    ] {
        show(text, "").exits(2).says(&["tiny", name]);
    }
}

#[test]
fn scale_says_how_finely_distances_are_rounded() {
    // The third node is 2.6926 from the depot.
    let problem = read(&PLAIN.replace("CAPACITY", "SCALE : 100\nCAPACITY"));
    assert_eq!(problem["travel"]["distances"][0], json!([0, 5, 2.69]));
}
