//! `tankroute check`: each rule is broken in a plan that is otherwise right.

use serde_json::{Value, json};
use tankroute_tests::{Folder, Run};

/// The stations lie 30 east, and 40 north of that: a round of 30 + 40 + 50.
fn problem() -> Value {
    json!({
        "products": [{"id": "diesel", "density": 0.8}, {"id": "petrol", "density": 0.75}],
        "depot": {"x": 0, "y": 0, "loading_minutes": 20},
        "stations": [
            {"id": "A", "name": "Mill", "x": 30, "y": 0, "service_minutes": 10, "order": {"diesel": 3000}},
            {"id": "B", "x": 30, "y": 40, "order": {"diesel": 1000, "petrol": {"min": 1500, "max": 2500}}},
            {"id": "C", "x": 5, "y": 5},
        ],
        "trucks": [
            {"id": "rigid", "compartments": [5000, 2000], "shift": ["06:00", "14:00"], "pump_rate": 1000},
            {"id": "van", "compartments": [500]},
        ],
    })
}

fn plan() -> Value {
    let drop = |from, product, litres| json!({"compartment": from, "product": product, "quantity": litres});
    json!({
        "version": 1, "status": "complete", "cost": 120, "distance": 120, "unserved": [],
        "routes": [{"truck": "rigid", "number": 1, "distance": 120, "trips": [
            {"departure": 380, "return": 516, "stops": [
                {"station": "A", "arrival": 410, "drops": [drop(1, "diesel", 3000)]},
                {"station": "B", "arrival": 463, "drops": [drop(1, "diesel", 1000), drop(2, "petrol", 2000)]},
            ]},
        ]}],
    })
}

/// The JSON with values set at these pointers, in which `-` appends and `TRIP` is the first trip.
fn with(mut json: Value, changes: &Value) -> Value {
    for (pointer, value) in changes.as_object().unwrap() {
        let pointer = pointer.replace("TRIP", "/routes/0/trips/0");
        let (parent, key) = pointer.rsplit_once('/').unwrap();
        match json.pointer_mut(parent).unwrap() {
            Value::Array(items) if key == "-" => items.push(value.clone()),
            parent => parent[key] = value.clone(),
        }
    }
    json
}

fn check(problem: &Value, plan: impl ToString) -> Run {
    let folder = Folder::with_problem(problem);
    folder.write("plan", plan.to_string());
    folder.run("check problem.json plan")
}

#[track_caller]
fn assert_names(run: Run, phrases: &[&str]) -> Run {
    for phrase in phrases {
        assert!(run.stdout.contains(phrase), "no {phrase:?} in: {run:?}");
    }
    run.exits(3)
}

#[test]
fn a_right_plan_is_valid() {
    let run = check(&problem(), plan()).exits(0);
    assert_eq!(run.stdout, "valid: cost 120, distance 120, 2 stations served by 1 truck, 0 unserved\n");
}

#[test]
fn each_rule_of_the_problem_is_one_violation() {
    let reserved = json!([5000, {"capacity": 2000, "products": ["diesel"]}]);
    let rules = [
        ("/trucks/0/compartments", json!([3500, 2000]), "4,000 L of diesel, 500 L more than the 3,500 L"),
        ("/trucks/0/compartments", reserved, "compartment 2 may not carry petrol"),
        ("/trucks/0/capacity", json!(5900), "carries 6,000 L, 100 L more than the 5,900 L"),
        ("/trucks/0/payload_kg", json!(4500), "carries 4,700 kg, 200 kg more than its payload"),
        ("/trucks/0/metered", json!(false), "compartment 1 is shared by A (Mill) and B"),
        ("/trucks/0/min_fill", json!(0.9), "min_fill asks for at least 4,500 L"),
        ("/trucks/0/max_stops", json!(1), "makes 2 stops, but max_stops is 1"),
        ("/trucks/0/max_minutes", json!(150), "works 156 min, 6 min more"),
        ("/trucks/0/shift", json!(["06:00", "08:30"]), "6 min after its shift ends at 08:30"),
        ("/trucks/0/shift", json!(["06:05", "14:00"]), "is not ready before 06:25"),
        ("/trucks/0/fixed_cost", json!(7), "cost is given as 120, but comes to 127"),
        ("/incompatible", json!([["petrol", "diesel"]]), "which are incompatible"),
        ("/stations/0/trucks", json!(["van"]), "truck rigid, trip 1: may not enter A (Mill)"),
        ("/stations/1/window", json!(["06:00", "07:30"]), "13 min after its window closes at 07:30"),
        ("/stations/1/window", json!(["08:00", "09:00"]), "arrival at depot is given as 08:36"),
        ("/stations/0/order", json!({"diesel": 3100}), "diesel to A (Mill), which ordered 3,100 L"),
        ("/stations/1/order/petrol/max", json!(1900), "which ordered 1,500 to 1,900 L"),
        ("/stations/1/order/petrol", json!(0), "2,000 L of petrol to B, which ordered none"),
        ("/stations/0/order/petrol", json!(5), "gives 0 L of petrol to A"),
        ("/stations/2/visit", json!(true), "station C is missing"),
        ("/trucks/1/start", json!("C"), "truck van is on the road, but has no route home"),
    ];
    for (pointer, value, phrase) in rules {
        assert_names(check(&with(problem(), &json!({pointer: value})), plan()), &["1 violation\n", phrase]);
    }
}

#[test]
fn each_fault_of_the_plan_is_named() {
    let faults = [
        ("/status", json!("partial"), "status is given as \"partial\""),
        ("/distance", json!(119), "distance is given as 119, but comes to 120"),
        ("/routes/0/distance", json!(121), "truck rigid: the distance is given as 121"),
        ("/routes/0/number", json!(2), "truck rigid#2 does not exist"),
        ("/routes/0/number", json!(0), "numbers count from 1"),
        ("/routes/0/truck", json!("ghost"), "no truck \"ghost\""),
        ("/routes/0/trips", json!([]), "has a route with no trip"),
        ("/routes/-", plan()["routes"][0].clone(), "truck rigid has 2 routes"),
        ("/routes/0/trips/-", json!({"departure": 536, "return": 536, "stops": []}), "trip 2: has no stop"),
        ("/routes/0/trips/-", plan()["routes"][0]["trips"][0].clone(), "makes 2 trips, but max_trips is 1"),
        ("/unserved/-", json!({"station": "A", "reason": "fleet_full"}), "trip 1 and among the unserved"),
        ("/unserved/-", json!({"station": "C", "reason": "fleet_full"}), "station C has no order"),
        ("TRIP/stops/0/station", json!("depot"), "depot is the depot, but appears as a station"),
        ("TRIP/stops/0/station", json!("Z\u{1b}"), "no station \"Z\\u{1b}\""),
        ("TRIP/stops/0/arrival", json!(409), "given as 06:49 (minute 409), but is 06:50"),
        ("TRIP/stops/0/drops/0/quantity", json!(-1), "a drop must be more than 0"),
        ("TRIP/stops/0/drops/0/product", json!("milk"), "no product \"milk\""),
        ("TRIP/stops/0/drops/0/compartment", json!(0), "compartment 0 does not exist"),
        ("TRIP/stops/0/drops/0/compartment", json!(3), "compartment 3 does not exist"),
        ("TRIP/stops/1/drops/1/compartment", json!(1), "mixes 4,000 L of diesel and 2,000 L of petrol"),
    ];
    for (pointer, value, phrase) in faults {
        assert_names(check(&problem(), with(plan(), &json!({pointer: value}))), &[phrase]);
    }
}

#[test]
fn all_violations_are_named_at_once() {
    let changes = json!({"/stations/2/visit": true, "/trucks/0/metered": false, "/trucks/0/max_stops": 1});
    assert_names(
        check(&with(problem(), &changes), plan()),
        &["3 violations", "missing", "meter", "max_stops"],
    );
}

#[test]
fn a_missing_road_is_named_once() {
    let distances = json!([[0, 30, 50, 7], [30, 0, null, 9], [50, 40, 0, 9], [7, 9, 9, 0]]);
    let run = check(&with(problem(), &json!({"/travel": {"distances": distances}})), plan());
    assert_names(run, &["1 violation\n", "no road leads from A (Mill) to B"]);
}

#[test]
fn a_truck_on_the_road_delivers_only_what_is_on_board() {
    let holding = |diesel: u32, second: Value| {
        let on_board = json!([{"product": "diesel", "quantity": diesel}, second]);
        with(problem(), &json!({"/trucks/0/start": "depot", "/trucks/0/on_board": on_board}))
    };
    let petrol = || json!({"product": "petrol", "quantity": 2000});
    check(&with(holding(4200, petrol()), &json!({"/trucks/0/min_fill": 1})), plan()).exits(0);
    assert_names(check(&holding(3900, petrol()), plan()), &["but has 3,900 L of diesel on board"]);
    assert_names(check(&holding(4000, Value::Null), plan()), &["2,000 L of petrol, but is empty"]);
    let unmetered = with(holding(4200, petrol()), &json!({"/trucks/0/metered": false}));
    assert_names(check(&unmetered, plan()), &["gives only 4,000 L of diesel out of 4,200 L"]);
}

#[test]
fn driving_straight_home_may_take_overtime() {
    let late = with(problem(), &json!({"/trucks/1/start": "B", "/trucks/1/shift": [600, 610]}));
    let trips = json!([{"departure": 600, "return": 650, "stops": []}]);
    let home = json!({"truck": "van", "number": 1, "distance": 50, "trips": trips});
    check(&late, with(plan(), &json!({"/routes/-": home, "/cost": 170, "/distance": 170}))).exits(0);
}

#[test]
fn what_is_not_a_plan_is_refused() {
    let files = [
        (json!({"version": 2, "tours": []}).to_string(), "version 2 is newer"),
        (problem().to_string(), "this is a problem"),
        (
            with(plan(), &json!({"TRIP/departure": "soon"})).to_string(),
            "trips: number 1: departure: expected a number",
        ),
        (plan().to_string()[..80].to_owned(), "line 1: the JSON is cut short"),
        (String::new(), "empty"),
        ("Dear Sir".into(), "not a plan"),
        ("Route #1: 1\nRoute #2: x".into(), "line 2: `x`"),
        ("Route #1: 1\n2".into(), "line 2: numbers outside a route"),
        ("Route #1: 1 2\nCost NaN".into(), "not a finite number"),
        ("Route #1: 1 2\nTrucks 3".into(), "from 1 to 2"),
    ];
    for (text, phrase) in files {
        check(&problem(), text).exits(2).says(&["plan: ", phrase]);
    }
    Folder::default().run("check - -").exits(2).says(&["not both"]);
}

/// Three stations in a row, at 1.4, 2.8 and 4.2 from the depot.
fn row(trucks: Value) -> Value {
    let station = |id, at, load| json!({"id": id, "x": at, "y": at, "order": {"oil": load}});
    let stations = [station("a", 1, 4), station("b", 2, 5), station("c", 3, 6)];
    json!({"depot": {"x": 0, "y": 0}, "stations": stations, "trucks": trucks})
}

#[test]
fn another_solvers_file_is_checked() {
    let problem = row(json!([{"id": "t", "count": 2, "compartments": [10]}]));
    for cost in ["Cost 14.142", "cost: 14.1", "Cost 14", "Time 0.3", "Cost 1.414e1"] {
        check(&problem, format!("Route #1: 1 2\r\nRoute #2: 0 3 0\r\n{cost}\r\n")).exits(0);
    }
    let faults = [
        ("Route #1: 1 2\nRoute #2: 3\nCost 14.3", "given as 14.3, but comes to 14.142"),
        ("Route #1: 1\nRoute #2: 2 3", "t#2, trip 1: the orders come to 11 of oil, 1 more than the 10"),
        ("Route #1: 1\nRoute #2: 2\nRoute #3: 3", "t#3 does not exist"),
        ("Route #1: 1 2 0 3", "makes 2 trips"),
        ("Route #1: 1 2", "station c is missing"),
        ("Route #1: 1 2\nRoute #2: 3 4", "route #2: the problem has no station 4"),
    ];
    for (text, phrase) in faults {
        assert_names(check(&problem, text), &["1 violation\n", phrase]).says(&["station c is 3"]);
    }
    check(&problem, "Route #1: 1 2\nRoute #2: 3\nCost 13").exits(3).says(&["--round nearest"]);
}

#[test]
fn orders_that_do_not_pack_are_listed() {
    let problem = row(json!([{"id": "t", "count": 2, "compartments": [10, 3], "metered": false}]));
    let phrase = "no load plan for 9 of oil in compartments of 10 / 3, without a meter";
    assert_names(check(&problem, "Route #1: 1 2\nRoute #2: 3"), &[phrase]);
}

#[test]
fn a_mixed_fleet_is_told_by_line_or_else_chosen() {
    let problem = row(json!([
        {"id": "small", "compartments": [6], "fixed_cost": 10},
        {"id": "large", "count": 2, "compartments": [9], "fixed_cost": 100},
    ]));
    check(&problem, "Route #1:\nRoute #2: 1 2\nRoute #3: 3\nCost 214.14").exits(0);
    check(&problem, "Route #1: 1 2\nRoute #2: 3\nCost 124.14").exits(0);
    assert_names(check(&problem, "Route #1: 1 2\nRoute #2: 3\nRoute #3:"), &["truck small, trip 1"]);
}

#[test]
fn a_route_gives_up_the_only_truck_that_another_can_use() {
    let fleet = json!([
        {"id": "dear", "compartments": [9], "fixed_cost": 50},
        {"id": "cheap", "compartments": [9]},
        {"id": "toy", "compartments": [1], "count": "unlimited"},
    ]);
    let problem = with(row(fleet), &json!({"/stations/2/trucks": ["cheap"]}));
    check(&problem, "Route #1: 1 2\nRoute #2: 3\nCost 64.142").exits(0);
}
