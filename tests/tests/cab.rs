//! Mistakes at the emulated board's console, and how they are mended.

use serde_json::{Value, json};
use tankroute_tests::emulator::{Console, Emulator};
use tankroute_tests::{Folder, stops};

const KEEP: &str = "solve problem.json --iterations 300 --population 2 --keep";

/// Each truck has one way to its stations: `big` takes two loads to the quarry, and `small` one to the mill and the farm.
fn day() -> Value {
    let truck = |id, compartments: [u32; 2]| json!({"id": id, "compartments": compartments, "max_trips": 4, "shift": ["06:00", "16:00"], "pump_rate": 500});
    json!({
        "date": "Monday", "depot": {"x": 0, "y": 0, "loading_minutes": 20},
        "stations": [
            {"id": "Quarry", "x": 30, "y": 0, "order": {"diesel": 40000}, "split": true, "trucks": ["big"]},
            {"id": "Mill", "x": 0, "y": 20, "order": {"diesel": 5000}, "trucks": ["small"], "window": ["06:00", "07:00"]},
            {"id": "Farm", "x": 0, "y": 60, "order": {"petrol": 3000}, "trucks": ["small"]},
            {"id": "Quay", "x": -10, "y": 0},
        ],
        "trucks": [truck("big", [10000, 10000]), truck("small", [5000, 3000])],
    })
}

fn cab() -> (Folder, Emulator, Console) {
    let (folder, board) = (Folder::with_problem(&day()), Emulator::start());
    folder.run(&format!("{KEEP} {}", board.device())).exits(0);
    let console = board.console();
    (folder, board, console)
}

#[track_caller]
fn says(console: &mut Console, line: &str, phrase: &str) {
    let reply = console.ask(line);
    assert!(reply.contains(phrase), "{line}: no {phrase:?} in {reply}");
}

#[test]
#[ignore = "needs QEMU and a Cortex-M compiler; tests/run runs it"]
fn a_wrong_time_is_refused_or_can_be_taken_back() {
    let (_folder, _board, console) = &mut cab();
    let morning = console.obey("plan");
    console.obey("time 19:15");
    says(console, "replan", "error: the clock, at 19:15, is past the end of every shift");
    console.obey("time 15:15");
    console.obey("order Quay diesel 2000");
    says(console, "replan", "unserved (");
    console.obey("time 05:15");
    says(console, "replan", "before the last replan");
    says(console, "undo", "taken back: the replan at 15:15; its 1 events are waiting again");
    assert!(console.obey("plan").starts_with(morning.trim_end_matches("ok\r\n")));
    says(console, "replan", ": 1 changed, 0 unserved");
    let log = console.obey("log");
    assert!(
        log.starts_with("applied: order Quay diesel 2000 L\r\nreplanned at 05:15\r\n")
            && log.contains("changed: Quay was not due"),
        "{log}"
    );
    for phrase in ["taken back", "withdrawn: order Quay", "error: no event is waiting"] {
        says(console, "undo", phrase);
    }
    assert_eq!(console.obey("plan"), morning);
}

#[test]
#[ignore = "needs QEMU and a Cortex-M compiler; tests/run runs it"]
fn a_slip_or_a_repeated_line_books_nothing() {
    let (_folder, _board, console) = &mut cab();
    says(console, "order Quay diesel 4.000", "error: the point in `4.000` may part thousands");
    says(console, "order Quay diesel 4", "error: 4 L is too little");
    console.obey("time 06:25");
    console.obey("late small 5");
    console.obey("replan");
    says(console, "late small 5", "is not counted again");
    console.obey("order Quarry petrol 2000");
    says(console, "replan", " 0 unserved");
    let plan = console.obey("plan big");
    let sum = |product: &str| -> u32 {
        let drops = plan.lines().filter_map(|line| line.trim().strip_prefix(product));
        drops.map(|rest| rest.split(' ').next().unwrap().parse::<u32>().unwrap()).sum()
    };
    assert_eq!((sum("diesel "), sum("petrol ")), (40_000, 2000), "{plan}");
    console.obey("time 14:00");
    for line in ["delivered Quarry", "delivered Mill", "delivered Quarry"] {
        console.obey(line);
    }
    says(console, "status", "events since the last replan: 2");
    console.obey("delivered Quarry again");
    says(console, "status", "events since the last replan: 3");
}

#[test]
#[ignore = "needs QEMU and a Cortex-M compiler; tests/run runs it"]
fn trucks_and_depots_come_back_and_fuel_that_is_left_is_shown() {
    let (folder, board, console) = &mut cab();
    console.obey("time 07:00");
    for line in ["delivered Mill diesel 4000", "cancel Mill", "lock big", "replan"] {
        console.obey(line);
    }
    says(console, "load small", "compartment 1 (5000 L): diesel 1000 L");
    for line in ["down small", "closed depot petrol"] {
        console.obey(line);
    }
    says(console, "replan", "changed: Farm was on small");
    says(
        console,
        "load small",
        "left on board\r\n  compartment 1 (5000 L): diesel 1000 L\r\n  compartment 2 (3000 L): petrol 3000 L",
    );
    for line in ["back small", "open depot petrol", "order Quay diesel 2000", "pin Quay small"] {
        console.obey(line);
    }
    says(console, "replan", "changed: Quay was not due, is now on small");
    let plan = folder.run(&format!("fetch {} --format json", board.device())).exits(0).json();
    assert_eq!((&plan["pins"][0]["station"], &plan["routes"][0]["locked"]), (&json!("Quay"), &json!(true)));

    folder.run(&format!("{KEEP} {}", board.device())).exits(2).says(&["its day is under way", "--replace"]);
    says(console, "log", "applied: back small");
    folder.run(&format!("{KEEP} --replace {}", board.device())).exits(0);
    assert_eq!(console.obey("log"), "ok\r\n");
}

#[test]
#[ignore = "needs QEMU and a Cortex-M compiler; tests/run runs it"]
fn tomorrow_begins_in_the_evening_without_a_laptop() {
    let (folder, board, console) = &mut cab();
    let today = console.obey("plan");
    console.obey("new day");
    console.obey("new day");
    says(console, "undo", "taken back: new day");
    assert_eq!(console.obey("plan"), today);

    console.obey("time 19:00");
    console.obey("new day");
    says(
        console,
        "status",
        "clock: 19:00 on the day before\r\nlast reset: power on\r\ndelivered: 0\r\ndue: 0",
    );
    console.obey("order Mill petrol 2500");
    console.obey("order Quarry diesel 30000");
    says(console, "replan", " 0 unserved");
    let plan = folder
        .run(&format!("fetch {} --format json --write-problem left.json -o new.day", board.device()))
        .exits(0)
        .json();
    let mut served: Vec<_> = stops(&plan).map(|(_, stop)| stop["station"].as_str().unwrap()).collect();
    served.sort_unstable();
    assert_eq!((served, folder.json("left.json").get("date")), (vec!["Mill", "Quarry", "Quarry"], None));
    folder.run("close new.day --as-planned").exits(0);
}
