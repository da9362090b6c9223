//! A day that the emulated board keeps, and replans at its console.

use std::io::Read;

use serde_json::{Value, json};
use tankroute_tests::emulator::Emulator;
use tankroute_tests::{Folder, items, root, stops};

const SEARCH: &str = "--iterations 600 --population 2 --seed 5";

fn label(route: &Value) -> String {
    format!("{}#{}", route["truck"].as_str().unwrap().split('#').next().unwrap(), number(route))
}

fn number(route: &Value) -> String {
    let own = route["truck"].as_str().unwrap().split_once('#');
    own.map_or(route["number"].to_string(), |(_, number)| number.into())
}

/// The stations that a plan's trucks have long left at a time.
fn served_by(plan: &Value, minutes: f64) -> Vec<String> {
    let is_over = |(_, stop): &(&Value, &Value)| stop["arrival"].as_f64().unwrap() < minutes - 45.0;
    stops(plan).filter(is_over).map(|(_, stop)| stop["station"].as_str().unwrap().into()).collect()
}

fn start(folder: &Folder) -> Emulator {
    Emulator::with(&["--flash".as_ref(), folder.path("flash.bin").as_os_str()])
}

/// Fetches the board's plan and its problem, which `check` must accept.
fn fetch(folder: &Folder, board: &Emulator) -> Value {
    let fetched = folder.run(&format!("fetch {} -o fetched.json --write-problem left.json", board.device()));
    assert!(matches!(fetched.code, Some(0 | 3)), "{}", fetched.stderr);
    let checked = folder.run("check left.json fetched.json");
    assert_eq!(checked.code, Some(0), "{}{}", checked.stdout, checked.stderr);
    folder.json("fetched.json")
}

#[test]
#[ignore = "needs QEMU and a Cortex-M compiler; tests/run runs it"]
fn a_morning_at_the_console_survives_a_power_cut_and_matches_the_desktop() {
    let folder = Folder::default();
    let mut day = folder
        .run("generate --stations 30 --tankers --day plain --roads --rules breaks,wages")
        .exits(0)
        .json();
    day["stations"][29].as_object_mut().unwrap().remove("order");
    let (idle, product) = (day["stations"][29]["id"].as_str().unwrap().to_owned(), "diesel");
    folder.write("day.json", day.to_string());
    let board = start(&folder);
    folder.run(&format!("fetch {}", board.device())).exits(2).says(&["keeps no day"]);
    folder
        .run(&format!("solve day.json {SEARCH} --keep {} -o plan.json -o desk.day", board.device()))
        .exits(0);
    let plan = folder.json("plan.json");
    assert_eq!(fetch(&folder, &board)["routes"], plan["routes"]);

    let mut console = board.console();
    assert!(console.ask("replan").contains("clock needs setting"));
    assert!(console.ask("delivered nowhere").starts_with("error: "));
    let (late, broken, delivered) =
        (label(&plan["routes"][0]), label(&plan["routes"][1]), served_by(&plan, 480.0));
    assert!(delivered.len() > 2);
    delivered.iter().for_each(|id| drop(console.obey(&format!("delivered {id}"))));
    for line in [&format!("late {late} 25"), "time 08:00", "replan"] {
        console.obey(line);
    }
    let events = format!("--now 08:00 --delivered {} --late {late}=25", delivered.join(","));
    folder.run(&format!("replan desk.day {events} {SEARCH} -o eight.json"));
    let eight = folder.json("eight.json");
    assert_eq!(fetch(&folder, &board)["routes"], eight["routes"]);

    let delivered = served_by(&eight, 570.0);
    console.obey("time 09:30");
    delivered.iter().for_each(|id| drop(console.obey(&format!("delivered {id}"))));
    console.obey(&format!("down {broken}"));
    console.obey(&format!("order {idle} {product} 7000"));
    drop((console, board));
    let board = start(&folder);
    let mut console = board.console();
    assert!(console.obey("status").contains("needs setting"));
    folder
        .run(&format!("fetch {}", board.device()))
        .says(&["warning", &format!("{} events", delivered.len() + 2)]);
    console.obey("time 09:30");
    assert!(console.obey("replan").contains(&format!("changed: {idle}")));
    drop((console, board));

    let orders = json!([{"id": idle, "order": {product: 7000}}]);
    folder.write(
        "events.json",
        json!({"now": "09:30", "delivered": delivered, "down": broken, "orders": orders}).to_string(),
    );
    let board = start(&folder);
    let lent = folder
        .run(&format!("replan desk.day events.json {SEARCH} --preview --format json {}", board.device()));
    folder.run(&format!("replan desk.day events.json {SEARCH} -o later.json"));
    let fetched = fetch(&folder, &board);
    assert_eq!([&fetched["routes"], &lent.json()["routes"]], [&folder.json("later.json")["routes"]; 2]);
    folder.run(&format!("fetch {} -o cab.day", board.device()));
    let [cab, desk] =
        ["cab", "desk"].map(|it| folder.run(&format!("close {it}.day --as-planned")).exits(0).stdout);
    assert_eq!(cab, desk);
    assert!(folder.run("undo cab.day").exits(0).stdout.contains(&format!("down {broken}")));
    assert!(stops(&fetched).any(|(_, stop)| stop["station"] == idle));
    assert!(items(&fetched["routes"]).all(|route| label(route) != broken));
}

/// A folder with the `flash.bin` of an archive in `tests/samples`.
fn with_sample_flash(name: &str) -> Folder {
    let (folder, mut flash) = (Folder::default(), Vec::new());
    let sample = std::fs::File::open(root().join("tests/samples").join(name)).unwrap();
    zip::ZipArchive::new(sample).unwrap().by_name("flash.bin").unwrap().read_to_end(&mut flash).unwrap();
    folder.write("flash.bin", flash);
    folder
}

/// `samples/flash-1.zip` has the example day, one replan of it, and an event since.
#[test]
#[ignore = "needs QEMU and a Cortex-M compiler; tests/run runs it"]
fn a_day_in_version_1_of_the_stored_form_opens() {
    let folder = with_sample_flash("flash-1.zip");
    let board = start(&folder);
    let is_planned = |plan: &Value, id: &str| stops(plan).any(|(_, stop)| stop["station"] == id);
    let plan = fetch(&folder, &board);
    assert!(is_planned(&plan, "S03") && !is_planned(&plan, "S02"));
    let mut console = board.console();
    console.obey("time 04:30");
    assert!(console.obey("replan").contains("cancel S03"));
    assert!(!is_planned(&fetch(&folder, &board), "S03"));
}

/// `samples/flash-2.zip` has the example day, a replan after a breakdown at 05:30, and an event since.
#[test]
#[ignore = "needs QEMU and a Cortex-M compiler; tests/run runs it"]
fn a_day_in_version_2_of_the_stored_form_opens_with_its_journal() {
    let folder = with_sample_flash("flash-2.zip");
    let board = start(&folder);
    assert!(items(&fetch(&folder, &board)["routes"]).all(|route| label(route) != "artic#2"));
    let mut console = board.console();
    let log = console.obey("log");
    assert!(log.starts_with("applied: down artic#2\r\nreplanned at 05:30\r\nchanged: "), "{log}");
    assert!(log.ends_with("waiting: cancel S03\r\nok\r\n"), "{log}");
    console.obey("undo");
    assert!(console.obey("undo").starts_with("taken back: the replan at 05:30"));
}

/// What each station orders in the problem that was last fetched.
fn orders_left(folder: &Folder) -> Value {
    let left = folder.json("left.json");
    let orders =
        items(&left["stations"]).filter_map(|it| Some((it["id"].as_str()?, it.get("order")?.clone())));
    orders.collect()
}

/// `samples/flash-1-split.zip` was stored by the firmware of `92680f8`, from the `day.json` in that archive. Quarry
/// has had the first of three visits. The console has replanned at 07:15, and eight events have come since.
#[test]
#[ignore = "needs QEMU and a Cortex-M compiler; tests/run runs it"]
fn a_stored_day_keeps_its_split_order_its_plan_and_its_waiting_events() {
    let folder = with_sample_flash("flash-1-split.zip");
    let board = start(&folder);
    folder.run(&format!("fetch {}", board.device())).exits(0).says(&["replan of 07:15", "8 events"]);
    let stored = fetch(&folder, &board);
    let orders = json!({
        "Quarry": {"diesel": 20000}, "Bridge": {"diesel": 2000, "petrol": 2500}, "Quay": {"petrol": 4000},
        "Cross": {"diesel": 1500, "kerosene": 1000}, "Garage": {"petrol": 1800},
    });
    assert_eq!(orders_left(&folder), orders);
    let visits = stops(&stored).map(|(route, stop)| {
        let quantity: u64 = items(&stop["drops"]).map(|drop| drop["quantity"].as_u64().unwrap()).sum();
        json!([route["truck"], stop["station"], stop["arrival"].as_f64().unwrap().round() as u32, quantity])
    });
    let planned = json!([
        ["rigid#1", "Quarry", 429, 10000],
        ["rigid#1", "Bridge", 510, 4500],
        ["rigid#1", "Garage", 539, 1800],
        ["rigid#1", "Quarry", 626, 10000],
        ["rigid#1", "Cross", 713, 2500],
        ["rigid#1", "Quay", 760, 4000],
    ]);
    assert_eq!(visits.collect::<Value>(), planned);

    let mut console = board.console();
    let status = console.obey("status");
    assert!(status.contains("day: A split order") && status.contains("delivered: 1 (Mill)"), "{status}");
    let waiting = [
        "delivered Quarry",
        "delivered Bridge diesel 2000",
        "delivered Bridge petrol 1000",
        "cancel Cross",
        "order Farm diesel 2500",
        "late rigid#1 5",
        "down spare",
        "closed yard kerosene",
    ];
    assert_eq!(status.lines().filter_map(|line| line.strip_prefix("  ")).collect::<Vec<_>>(), waiting);

    console.obey("time 08:45");
    console.obey("replan");
    assert!(console.obey("status").contains("events since the last replan: 0"));
    let replanned = fetch(&folder, &board);
    let orders = json!({
        "Quarry": {"diesel": 10000}, "Bridge": {"petrol": 1500}, "Quay": {"petrol": 4000},
        "Farm": {"diesel": 2500}, "Garage": {"petrol": 1800},
    });
    assert_eq!(orders_left(&folder), orders);
    let left = folder.json("left.json");
    assert_eq!(left["depot"]["products"], json!(["diesel", "petrol"]));
    assert_eq!(items(&left["trucks"]).map(|truck| &truck["id"]).collect::<Vec<_>>(), ["rigid#1", "rigid#2"]);
    // Bridge has closed, and the trucks have hours to spare for the others.
    assert_eq!(items(&replanned["unserved"]).map(|it| &it["station"]).collect::<Vec<_>>(), ["Bridge"]);
}
