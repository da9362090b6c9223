//! The firmware in an emulator, and the command as its client.

use std::io::{Read, Write};
use std::net::TcpListener;
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use rand_core::{Rng, SeedableRng};
use rand_xorshift::XorShiftRng;
use serde_json::{Value, json};
use tankroute_core::wire::{self, Fault, Reply, Request};
use tankroute_core::{
    Compartment, Entry, Event, Leg, Problem, Settings, Station, Terms, Travel, Truck, TruckEvent,
};
use tankroute_tests::emulator::{Client, Emulator, Footprint};
use tankroute_tests::{Folder, Run, items, outcome, reached_before, root, stops};

/// Runs a command on the desktop and on the board, and returns the board's plan once they agree.
fn same_on_both(folder: &Folder, board: &Emulator, command: &str) -> Value {
    let command = format!("{command} --format json --seed 7 --population 4");
    let (desktop, device) = (folder.run(&command), folder.run(&format!("{command} {}", board.device())));
    assert_eq!(device.code, desktop.code, "{}", device.stderr);
    assert_eq!(outcome(device.json()), outcome(desktop.json()), "{command}");
    assert_eq!(device.json()["search"]["iterations"], desktop.json()["search"]["iterations"]);
    device.json()
}

fn write_events(folder: &Folder, plan: &Value, now: f64) {
    let (_, last) = stops(plan).max_by_key(|(_, stop)| stop["arrival"].as_f64().unwrap() as i64).unwrap();
    let (delivered, route) = (reached_before(plan, now), &plan["routes"][0]);
    let again = json!({"id": delivered[0], "order": {"diesel": 2000}, "window": [0, 1400]});
    let broken = json!({"truck": route["truck"], "number": route["number"]});
    let events = json!({"now": now, "delivered": delivered, "cancelled": [last["station"]], "orders": [again], "out_of_service": [broken]});
    folder.write("events.json", events.to_string());
}

#[test]
#[ignore = "needs QEMU and a Cortex-M compiler; tests/run runs it"]
fn board_and_desktop_give_identical_plans() {
    let (folder, board) = (Folder::default(), Emulator::start());
    folder.run("generate --stations 40 --products 1 -o plain.json").exits(0);
    folder.run("generate --stations 25 --products 3 -o paper.json").exits(0);
    folder.run("generate --stations 30 --tankers --roads -o day.json").exits(0);
    same_on_both(&folder, &board, "solve plain.json --iterations 3000");
    same_on_both(&folder, &board, "solve paper.json --iterations 3000");
    same_on_both(&folder, &board, "solve paper.json --iterations 200 --method paper");
    let plan = same_on_both(&folder, &board, "solve day.json --iterations 1500 -o plan.json");
    same_on_both(&folder, &board, "solve day.json --iterations 300 --start-from plan.json");
    write_events(&folder, &plan, 480.0);
    let replanned = same_on_both(
        &folder,
        &board,
        "replan day.json plan.json events.json --iterations 1000 --change-cost 5",
    );
    assert!(items(&replanned["routes"]).all(|route| route["truck"].as_str().unwrap().contains('#')));
}

#[test]
#[ignore = "needs QEMU and a Cortex-M compiler; tests/run runs it"]
fn the_largest_day_fits_the_flash_the_ram_and_the_stack() {
    let (folder, board) = (Folder::default(), Emulator::start());
    let rules = "--rules all --terminals 3";
    let mut day = folder.run(&format!("generate --stations 200 --tankers --roads {rules}")).exits(0).json();
    let kinds = day["trucks"].take();
    let truck = |index: usize| {
        let mut truck = items(&kinds).cycle().nth(index).unwrap().clone();
        (truck["count"], truck["max_trips"], truck["fixed_cost"]) = (json!(1), json!(4), json!(100 + index));
        if index >= items(&kinds).len() {
            (truck["id"], truck["vehicle"]) = (json!(format!("extra{index}")), Value::Null);
        }
        truck
    };
    day["trucks"] = (0..48).map(truck).collect();
    // Each part of a split order counts as a station, the spare ones too.
    let splits = day["stations"].as_array_mut().unwrap().iter_mut().filter(|it| it["split"] == true);
    splits.skip(1).for_each(|station| station["split"] = json!(false));
    folder.write("day.json", day.to_string());
    let plan = same_on_both(&folder, &board, "solve day.json --iterations 300 -o plan.json");
    write_events(&folder, &plan, 500.0);
    same_on_both(&folder, &board, "replan day.json plan.json events.json --iterations 200");
    folder.run(&format!("solve day.json --iterations 50 --keep {}", board.device()));
    let mut console = board.console();
    for line in ["time 8:00", "down extra20", "replan", "status", "plan"] {
        console.obey(line);
    }
    let last = folder.run(&format!("solve day.json --iterations 0 --format json {}", board.device())).json();

    // The emulator runs the code that is flashed, with another memory map.
    let [flashed, emulated] = ["server", "emulated"]
        .map(|name| Footprint::of(&format!("firmware-example/target/thumbv7em-none-eabihf/release/{name}")));
    // The linker pads and shortens by the order and the addresses of things.
    assert!(
        flashed.ram.abs_diff(emulated.ram) < 64 && flashed.flash.abs_diff(emulated.flash) < 512,
        "{flashed:?} {emulated:?}"
    );
    let (Footprint { flash, ram }, stack) =
        (flashed, last["search"]["board"]["stack_bytes"].as_u64().unwrap());
    println!("firmware: {flash} bytes of flash, {ram} of static RAM, {stack} of stack at most");
    assert!(flash <= 256 * 1024, "{flash} bytes of flash");
    assert!(ram + STACK_BYTES + 4 * 1024 <= 192 * 1024, "{ram} bytes of static RAM");
    assert!((1024..=STACK_BYTES * 3 / 4).contains(&stack), "{stack} bytes of stack");
}

/// As in `firmware-example/memory/layout.x`.
const STACK_BYTES: u64 = 26 * 1024;

#[test]
#[ignore = "needs QEMU and a Cortex-M compiler; tests/run runs it"]
fn no_step_is_long_however_hard_the_day() {
    // An instruction then takes a nanosecond, of which a cycle has 1000 / 168.
    let (folder, board) = (Folder::default(), Emulator::with(&["-icount".as_ref(), "shift=0".as_ref()]));
    let station = |index: i64| {
        let range = |least: i64| json!({"min": least, "max": least + 900});
        let order =
            json!({"diesel": range(1500 + index * 379 % 4000), "petrol": range(1200 + index * 613 % 3000)});
        json!({"id": format!("S{index}"), "x": index * 37 % 50, "y": index * 23 % 47, "order": order})
    };
    let assert_steps_are_short = |day: &str, iterations: u32| {
        let plan = same_on_both(&folder, &board, &format!("solve day.json --iterations {iterations}"));
        let instructions = plan["search"]["board"]["longest_step_cycles"].as_u64().unwrap() * 1000 / 168;
        println!("the longest step with {day}: {instructions} instructions");
        assert!((1..=20_000_000).contains(&instructions), "{instructions} instructions with {day}");
    };
    let compartments: Vec<_> = (0..12).map(|index| 1700 + 310 * index).collect();
    for trips in [1, 3] {
        let truck = json!({"id": "t", "count": 40, "compartments": compartments, "metered": false, "min_fill": 0.4,
                           "max_trips": trips, "pump_rate": 600, "shift": [0, 900], "fixed_cost": 50});
        let stations: Vec<_> = (1..=100).map(station).collect();
        folder.write(
            "day.json",
            json!({"depot": {"x": 25, "y": 25}, "stations": stations, "trucks": [truck]}).to_string(),
        );
        assert_steps_are_short(&format!("{trips} trips a truck"), 200);
    }
    folder.run("generate --stations 200 --tankers --terminals 3 --rules breaks,wages -o day.json").exits(0);
    assert_steps_are_short("terminals and breaks", 4000);
    folder.run("generate --stations 150 --tankers --terminals 15 --rules breaks,wages -o day.json").exits(0);
    assert_steps_are_short("the most terminals", 300);
}

#[cfg(unix)]
#[test]
#[ignore = "needs QEMU and a Cortex-M compiler; tests/run runs it"]
fn a_noisy_line_still_gives_the_desktops_plan() {
    use serialport::SerialPort;
    let (folder, board) = (Folder::default(), Emulator::start());
    let (cable, socket) = serialport::TTYPort::pair().unwrap();
    let name = socket.name().unwrap();
    let (stream, other_end) = (board.connect(), cable.try_clone_native().unwrap());
    let faults = [garble(stream.try_clone().unwrap(), cable, 1), garble(other_end, stream, 2)];
    folder.run("generate --stations 100 --tankers --roads -o day.json").exits(0);
    let command = "solve day.json --iterations 300 --population 2 --format json";
    let (desktop, device) = (folder.run(command), folder.run(&format!("{command} --device {name}")));
    assert_eq!(device.code, desktop.code, "{}", device.stderr);
    assert_eq!(outcome(device.json()), outcome(desktop.json()));
    assert!(faults.iter().all(|count| count.load(Ordering::Relaxed) >= 2), "{faults:?}");
}

/// Passes bytes on in a thread of its own, with one in 2,000 damaged or lost, and counts those.
#[cfg(unix)]
fn garble(
    mut from: impl Read + Send + 'static,
    mut to: impl Write + Send + 'static,
    seed: u64,
) -> Arc<AtomicUsize> {
    let (faults, mut random) = (Arc::new(AtomicUsize::new(0)), XorShiftRng::seed_from_u64(seed));
    let count = Arc::clone(&faults);
    std::thread::spawn(move || {
        let mut buffer = [0; 256];
        loop {
            let length = match from.read(&mut buffer) {
                Ok(length @ 1..) => length,
                Err(error) if error.kind() == std::io::ErrorKind::TimedOut => continue,
                _ => return,
            };
            let spoil = |&byte: &u8| {
                let draw = random.next_u32() % 32_000;
                count.fetch_add((draw < 16).into(), Ordering::Relaxed);
                if draw < 8 { Some(byte ^ 1 << draw) } else { (draw >= 16).then_some(byte) }
            };
            if to.write_all(&buffer[..length].iter().filter_map(spoil).collect::<Vec<_>>()).is_err() {
                return;
            }
        }
    });
    faults
}

/// Three stations on a line, of which the third has no order, and two trucks.
fn upload_small_day(client: &mut Client) {
    let ordering = Station::new().with_order(0, 40);
    let (places, terms) = ([Station::new(), ordering, ordering, Station::new()], Terms::new());
    let trucks = [Truck::new(&[Compartment::new(100)]).with_count(2)];
    let legs: Vec<_> = (0..16u32).map(|cell| Leg::new(10 * (cell / 4).abs_diff(cell % 4))).collect();
    let problem = Problem::new(&places, &trucks, Travel::matrices(&legs, &legs), &terms).unwrap();
    wire::upload(problem).unwrap().for_each(|request| assert_eq!(client.ask(&request), Reply::Accepted));
}

/// The kinds of truck and the stations of the board's plan, after a short search.
fn solve(client: &mut Client, from_plan: bool) -> Vec<(u16, u16)> {
    let settings = Settings::new().with_population(2).with_iterations(200);
    assert_eq!(client.ask(&Request::Solve { settings, from_plan }), Reply::Accepted);
    assert!(matches!(client.receive(), Reply::Done { iterations: 200, .. }));
    let Reply::Plan { entries } = client.ask(&Request::Fetch { offset: 0 }) else { panic!("no plan") };
    let (mut truck, mut visits) = (0, Vec::new());
    for entry in entries {
        match entry {
            Entry::Route { kind, .. } => truck = kind,
            Entry::Stop { station, .. } => visits.push((truck, station)),
            _ => {}
        }
    }
    visits.sort_unstable();
    visits
}

#[test]
#[ignore = "needs QEMU and a Cortex-M compiler; tests/run runs it"]
fn the_board_applies_events_by_itself() {
    let board = Emulator::start();
    let client = &mut board.client();
    upload_small_day(client);
    assert_eq!(solve(client, false), [(0, 1), (0, 2)]);

    let advance = |now| Request::Advance { now, change_cost: None };
    assert_eq!(client.ask(&Request::Event { event: Event::Delivered { station: 3 } }), Reply::Accepted);
    assert_eq!(client.ask(&advance(15)), Reply::EventRefused { position: 0, fault: Fault::Contradiction });
    for event in [
        Event::Cancelled { station: 1 },
        Event::Order { station: 3, order: Station::new().with_order(0, 55) },
        Event::Truck(TruckEvent::new(0, 1).out_of_service()),
    ] {
        assert_eq!(client.ask(&Request::Event { event }), Reply::Accepted);
    }
    assert_eq!(client.ask(&advance(5)), Reply::Accepted);
    // The broken truck has left the fleet, so the other is kind 0.
    assert_eq!(solve(client, true), [(0, 2), (0, 3)]);
}

#[test]
#[ignore = "needs QEMU and a Cortex-M compiler; tests/run runs it"]
fn the_board_goes_on_serving_after_faults() {
    let board = Emulator::start();
    let mut client = board.client();
    let refused = |fault, has_problem| Reply::Refused { fault, has_problem };
    let endless = Request::Solve {
        settings: Settings::new().with_population(2).with_iterations(1 << 40),
        from_plan: false,
    };
    assert_eq!(client.ask(&endless), refused(Fault::OutOfOrder, false));
    upload_small_day(&mut client);

    let mut flipped = Request::Hello.frame(1).to_vec();
    flipped[4] ^= 0x10;
    let cut = [&Request::Fetch { offset: 7 }.frame(1)[..6], &[0]].concat();
    for damaged in [flipped, cut, b"noise\0".to_vec(), [vec![0x55; 700], vec![0]].concat()] {
        client.send_bytes(&damaged);
        assert_eq!(client.receive(), refused(Fault::Damaged, true));
    }
    assert_eq!(
        client.ask(&Request::Begin { places: 250, kinds: 1, terms: Terms::new() }),
        refused(Fault::TooLarge, true)
    );
    let crowded = Request::Solve { settings: Settings::new().with_population(1000), from_plan: false };
    assert_eq!(client.ask(&crowded), refused(Fault::TooLarge, true));
    assert_eq!(solve(&mut client, false), [(0, 1), (0, 2)]);

    assert_eq!(client.ask(&endless), Reply::Accepted);
    assert!(matches!(client.ask(&Request::Stop), Reply::Done { entries: 1.., .. }));
    assert_eq!(client.receive(), Reply::Accepted);
    assert_eq!(client.ask(&Request::Begin { places: 4, kinds: 1, terms: Terms::new() }), Reply::Accepted);
    assert_eq!(client.ask(&endless), refused(Fault::OutOfOrder, false));

    // A client that goes away in mid-search, and in mid-frame, does not keep the next one out.
    upload_small_day(&mut client);
    assert_eq!(client.ask(&endless), Reply::Accepted);
    client.send_bytes(&Request::Hello.frame(1)[..4]);
    drop(client);
    let folder = Folder::default();
    folder.run("generate --stations 8 -o small.json").exits(0);
    folder.run("generate --stations 209 -o large.json").exits(0);
    folder
        .run(&format!("solve large.json {}", board.device()))
        .exits(2)
        .says(&["takes 208 stations, not 209"]);
    folder.run(&format!("solve small.json --iterations 100 {}", board.device())).exits(0);
    folder.run(&format!("solve small.json --time 1 {}", board.device())).exits(0);
}

#[test]
#[ignore = "needs QEMU and a Cortex-M compiler; tests/run runs it"]
fn the_minimal_program_plans_30_stations_on_a_microbit() {
    let run = Command::new(root().join("firmware-example/run-minimal")).output().unwrap();
    let printed = String::from_utf8_lossy(&[run.stdout, run.stderr].concat()).into_owned();
    assert!(run.status.success() && printed.contains(" m, 0 unserved"), "{printed}");
    assert_eq!(printed.matches("Stop {").count(), 30);
    println!("micro:bit: {:?}", Footprint::of("firmware-example/target/thumbv6m-none-eabi/release/minimal"));
}

#[test]
#[ignore = "needs QEMU and a Cortex-M compiler; tests/run runs it"]
fn a_program_for_the_papers_problem_fits_64_kib_of_flash() {
    let run = Command::new(root().join("firmware-example/run-minimal")).arg("paper").output().unwrap();
    assert!(run.status.success(), "{run:?}");
    let footprint = Footprint::of("firmware-example/target/thumbv7em-none-eabihf/release/paper");
    println!("the paper's problem: {footprint:?}");
    assert!(footprint.flash <= 64 * 1024, "{footprint:?}");
}

#[test]
fn a_board_that_is_absent_or_silent_is_a_failure_with_a_reason() {
    let folder = Folder::default();
    folder.run("generate --stations 3 -o problem.json").exits(0);
    folder
        .run("solve problem.json --device no-such-port")
        .exits(1)
        .says(&["device no-such-port", "cannot open"]);
    folder.run("solve problem.json --device tcp:no-port").exits(2).says(&["tcp:HOST:PORT"]);
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let device = format!("solve problem.json --device tcp:{}", listener.local_addr().unwrap());
    let silent = std::thread::spawn(move || listener.accept().unwrap().0.read_to_end(&mut Vec::new()));
    folder.run(&device).exits(1).says(&["timed out"]);
    assert!(silent.join().unwrap().unwrap() > 0);
    folder.run(&device).exits(1).says(&["cannot connect"]);
}

/// Runs `solve` on a mock of a board. It greets, and sends the frames that `answer` gives for any other request.
fn solve_on_mock(answer: fn(u8, Request) -> Vec<wire::Frame>) -> Run {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let device = format!("solve problem.json --device tcp:{}", listener.local_addr().unwrap());
    let mock = std::thread::spawn(move || {
        let (mut stream, mut receiver) = (listener.accept().unwrap().0, wire::Receiver::new());
        let incoming = std::io::BufReader::new(stream.try_clone().unwrap()).bytes().map_while(Result::ok);
        let capacity =
            wire::Capacity { stations: 9, kinds: 9, trips: 9, products: 9, compartments: 9, population: 9 };
        for (sequence, request) in incoming.filter_map(|byte| receiver.request(byte)?.ok()) {
            let frames = match request {
                Request::Hello => vec![Reply::Hello { capacity, has_problem: false }.frame(sequence)],
                other => answer(sequence, other),
            };
            frames.iter().for_each(|frame| stream.write_all(frame).unwrap());
        }
    });
    let folder = Folder::default();
    folder.run("generate --stations 3 -o problem.json").exits(0);
    let run = folder.run(&device);
    mock.join().unwrap();
    run
}

#[test]
fn a_plan_from_a_board_is_verified() {
    // It agrees to everything, and then serves no one without saying so.
    let run = solve_on_mock(|sequence, request| {
        let replies = match request {
            Request::Solve { .. } => {
                vec![Reply::Accepted, Reply::Done { iterations: 1, entries: 0, cycles: 1, stack: 1 }]
            }
            Request::Statistics => vec![Reply::Statistics { longest_step: 1 }],
            _ => vec![Reply::Accepted],
        };
        replies.iter().map(|reply| reply.frame(sequence)).collect()
    });
    assert_eq!(run.exits(1).says(&["withheld", "EachStationOnce"]).stdout, "");
}

#[test]
fn a_board_that_refuses_open_is_to_be_flashed() {
    let run = solve_on_mock(|_, request| {
        assert_eq!(request, Request::Open);
        vec![Reply::Refused { fault: Fault::Malformed, has_problem: false }.frame(0)]
    });
    run.exits(1).says(&["device tcp:", "flash the present firmware"]);
}
