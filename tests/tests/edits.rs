//! Changes by hand: each leaves a valid day that can be saved, taken back and replanned, or is refused by its rule.

use serde_json::{Value, json};
use tankroute::{Actuals, BrokenRule, Day, Edit, Events, Options, Problem, Reason, Route};

fn options() -> Options {
    Options::default().with_iterations(300)
}

fn edit(change: Value) -> Edit {
    serde_json::from_value(change).unwrap()
}

fn edited(day: &Day, change: Value) -> Day {
    day.try_edit(&edit(change)).unwrap().day.unwrap()
}

fn routes(day: &Day) -> Vec<Route> {
    day.solution().unwrap().routes()
}

/// Each truck's trips, as in `AB C`.
fn outline(day: &Day) -> Vec<String> {
    let trip = |trip: &tankroute::Trip| trip.stops.iter().map(|it| it.station.as_str()).collect::<String>();
    routes(day).iter().map(|route| route.trips.iter().map(trip).collect::<Vec<_>>().join(" ")).collect()
}

/// One truck serves A, B and C along a line, in that order.
fn line() -> Day {
    let problem = json!({
        "depot": {"x": 0, "y": 0},
        "stations": [
            {"id": "A", "x": 10, "y": 0, "order": {"diesel": {"min": 1000, "max": 3000}}, "window": [0, 40]},
            {"id": "B", "x": 20, "y": 0, "order": {"diesel": 2000}, "window": [0, 100]},
            {"id": "C", "x": 30, "y": 0, "order": {"diesel": 2000}, "window": [35, 200]},
        ],
        "trucks": [{"id": "t", "count": 2, "compartments": [8000], "max_trips": 2, "fixed_cost": 100}],
    });
    let day = Day::new(&Problem::from_json(&problem.to_string()).unwrap().solve(&options()).unwrap());
    let day = edited(
        &day,
        json!({"edit": "stop", "station": "C", "from": ["t#1", 1], "truck": "t#1", "trip": 1, "before": 4}),
    );
    let day = edited(&day, json!({"edit": "lock", "truck": "t#1", "holds": false}));
    assert_eq!(outline(&day), ["ABC"]);
    day
}

#[test]
fn a_move_says_what_it_costs_or_which_rule_it_breaks_and_where() {
    let to = |truck: &str, trip: Value, before: Value| {
        let change = json!({"edit": "stop", "station": "A", "from": ["t#1", 1], "truck": truck, "trip": trip, "before": before});
        line().try_edit(&edit(change))
    };
    let trial = to("t#2", Value::Null, Value::Null).unwrap();
    assert_eq!((trial.more_cost, trial.more_distance), (120.0, 20.0));
    assert_eq!(routes(&trial.day.unwrap())[1].trips[0].stops[0].drops[0].quantity, 3000.0);
    let broken = &to("t#1", 1.into(), 4.into()).unwrap().day.unwrap_err()[0];
    assert_eq!((broken.rule, broken.place.as_deref()), (BrokenRule::Window, Some("A")));
    assert!(to("t#1", 7.into(), 1.into()).is_err() && to("t#3", Value::Null, Value::Null).is_err());
}

#[test]
fn what_is_placed_set_or_left_out_holds_through_replans_until_it_is_released() {
    let again = |mut day: Day, events: Events| {
        day.replan(events.with("reoptimise", "").unwrap(), &options()).map(|_| day).unwrap()
    };
    let day = edited(&line(), json!({"edit": "stop", "station": "B", "from": ["t#1", 1], "truck": "t#2"}));
    let day =
        edited(&day, json!({"edit": "quantities", "station": "A", "from": ["t#1", 1], "quantities": [1500]}));
    let day = again(edited(&day, json!({"edit": "leave_out", "station": "C"})), Events::at("0:00"));
    let last = routes(&day).pop().unwrap();
    assert_eq!((&*last.truck, outline(&day).concat().contains('C')), ("t#2", false));
    assert_eq!(day.solution().unwrap().unserved()[0].reason, Reason::LeftOut);
    let closing = day.close(Actuals::as_planned()).unwrap();
    assert!(
        closing.to_text().contains("Delivered 3,500 of the 3,500")
            && closing.carry_over().unwrap().contains("\nC,")
    );
    assert!(again(day, Events::at("0:00").with("unlock", "C").unwrap()).solution().unwrap().is_complete());
}

#[test]
fn a_redo_lasts_until_the_day_is_changed() {
    let mut day = edited(&line(), json!({"edit": "leave_out", "station": "C"}));
    assert_eq!(day.undo(), ["leaving out C"]);
    let mut other = edited(&day, json!({"edit": "leave_out", "station": "B"}));
    assert!(other.redo().is_empty());
    assert_eq!((day.redo().len(), outline(&day)), (1, vec!["AB".into()]));
}
