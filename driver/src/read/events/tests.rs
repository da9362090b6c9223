use serde_json::{Value, json};

use super::*;
use crate::problem::events::{Delivery, Poured, Sighting, TruckId};
use crate::problem::{Content, Span};
use crate::read::problem_from_json;

fn day() -> Value {
    json!({
        "depot": {"x": 0, "y": 0},
        "stations": [
            {"id": "A", "x": 1, "y": 0, "order": {"diesel": 5}, "window": [60, 120], "priority": 2},
            {"id": "B", "x": 2, "y": 0}],
        "trucks": [
            {"id": "rigid", "count": 2, "compartments": [10, 5]},
            {"id": "artic#1", "compartments": [20]},
            {"id": "artic#2", "compartments": [20]}]})
}

fn read(problem: &Value, mut events: Value) -> Result<(Problem, Reported)> {
    events["now"] = json!("10:30");
    let read = Events::from(&*events.to_string())
        .load(&problem_from_json(&problem.to_string()).unwrap(), &mut Notes::default());
    read.map(|it| (it.problem, it.events))
}

#[track_caller]
fn refused(problem: &Value, events: Value, phrase: &str) {
    let message = read(problem, events).unwrap_err().to_string();
    assert!(message.contains(phrase), "{message}");
}

#[test]
fn orders_change_only_the_given_keys_and_append_stations() {
    let orders = json!([
        {"id": "A", "priority": 5},
        {"id": "C", "x": 3, "y": 0, "order": {"petrol": 4}, "trucks": ["artic"]}]);
    let (problem, events) = read(&day(), json!({"orders": orders, "delivered": ["A"]})).unwrap();
    let (old, new) = (&problem.places[1], &problem.places[3]);
    assert_eq!(
        (old.priority, old.order[0].max, old.windows.first().copied()),
        (5, 5.0, Some(Span { start: 60.0, end: 120.0 }))
    );
    assert_eq!(
        (problem.products[new.order[0].product].id.as_str(), &new.trucks),
        ("petrol", &Some(vec![1, 2]))
    );
    let delivered = vec![Delivery { station: 1, ..Delivery::default() }];
    assert_eq!(events, Reported { now: 630.0, delivered, ordered: vec![3], ..Reported::default() });
}

#[test]
fn trucks_are_found_by_old_and_new_names() {
    let names = json!([
        {"truck": "rigid", "number": 1}, {"truck": "rigid#2"}, {"truck": "artic#1"}, {"truck": "artic", "number": 2}]);
    let (_, events) = read(&day(), json!({"out_of_service": names})).unwrap();
    let expected = [(0, 1), (0, 2), (1, 1), (2, 1)].map(|(kind, number)| TruckId { kind, number });
    assert_eq!(events.out_of_service, expected);
}

#[test]
fn a_sighting_has_a_place_a_time_and_a_load() {
    let seen = json!({"truck": "rigid", "number": 2, "at": "B", "free": "11:00",
        "on_board": [null, {"product": "diesel", "quantity": 5}]});
    let (_, events) = read(&day(), json!({"trucks": [seen]})).unwrap();
    let on_board = Some(vec![None, Some(Content { product: 0, quantity: 5.0 })]);
    let truck = TruckId { kind: 0, number: 2 };
    assert_eq!(events.sightings, [Sighting { truck, at: Some(2), free: Some(660.0), on_board }]);
}

#[test]
fn contradictions_and_unknown_ids_are_refused() {
    let overfull = json!({"truck": "artic#1", "on_board": [{"product": "diesel", "quantity": 21}]});
    for (events, phrase) in [
        (json!({"version": 2, "moods": []}), "version 2"),
        (json!({"deliverd": []}), "\"delivered\""),
        (json!({"delivered": ["Z"]}), "unknown station \"Z\""),
        (json!({"delivered": ["depot"]}), "is the depot"),
        (json!({"late": ["artic#1=5", "artic#1=10"]}), "listed twice"),
        (json!({"delivered": ["A"], "cancelled": ["A"]}), "both delivered and cancelled"),
        (json!({"out_of_service": [{"truck": "rigid"}]}), "\"number\""),
        (json!({"out_of_service": [{"truck": "rigid", "number": 3}]}), "2 trucks"),
        (json!({"out_of_service": [{"truck": "artic", "number": 3}]}), "unknown truck \"artic#3\""),
        (
            json!({"down": [{"truck": "artic#1"}], "back": [{"truck": "artic", "number": 1}]}),
            "both down and back",
        ),
        (json!({"trucks": [overfull]}), "more than its capacity"),
        (json!({"orders": [{"id": "A"}, {"id": "A"}]}), "listed twice"),
        (json!({"orders": [{"id": "a", "order": {"diesel": 1}}]}), "needs a position"),
        (json!({"orders": [{"id": "A", "order": {"diesl": 1}}]}), "nearest known one is \"diesel\""),
        (json!({"orders": [{"id": "A", "window": [9, 8]}]}), "30:00"),
    ] {
        refused(&day(), events, phrase);
    }
}

#[test]
fn nothing_new_escapes_a_matrix_or_a_density() {
    let mut problem = day();
    problem["products"] = json!([{"id": "diesel", "density": 0.84}]);
    problem["travel"] = json!({"distances": [[0, 1, 2], [1, 0, 1], [2, 1, 0]]});
    refused(&problem, json!({"orders": [{"id": "C", "x": 3, "y": 0}]}), "road matrix");
    refused(&problem, json!({"orders": [{"id": "B", "order": {"jet": 1}}]}), "unknown product \"jet\"");
}

#[test]
fn a_part_delivery_reads_the_same_in_words_and_as_an_object() {
    let part = vec![Poured { product: Some(0), tank: Some("2".into()), quantity: 3.0 }];
    let expected = [Delivery { station: 1, truck: Some(TruckId { kind: 0, number: 2 }), part: Some(part) }];
    let object =
        json!({"id": "A", "truck": "rigid#2", "quantity": {"diesel": [{"tank": "2", "quantity": 3}]}});
    for entry in [json!("A@rigid#2:Diesel:2=3"), object] {
        assert_eq!(read(&day(), json!({"delivered": [entry]})).unwrap().1.delivered, expected);
    }
    refused(&day(), json!({"delivered": ["A:diesel"]}), "needs a quantity");
    refused(&day(), json!({"delivered": ["A=-1"]}), "negative");
}

#[test]
fn a_delay_has_three_forms() {
    let entry = json!({"truck": "rigid", "number": 2, "minutes": 25});
    for late in [json!([entry]), json!({"rigid#2": 25}), json!(["rigid#2=25"])] {
        assert_eq!(
            read(&day(), json!({"late": late})).unwrap().1.late,
            [(TruckId { kind: 0, number: 2 }, 25.0)]
        );
    }
}
