//! The firmware in an emulator, and the command as its client.

use std::io::Read;
use std::net::TcpListener;
use std::process::Command;

use serde_json::{Value, json};
use tankroute_core::wire::{self, Fault, Reply, Request};
use tankroute_core::{Compartment, Entry, Leg, Problem, Settings, Station, Terms, Travel, Truck, TruckEvent};
use tankroute_tests::emulator::{Client, Emulator};
use tankroute_tests::{Folder, items, outcome, reached_before, root, stops};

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
    let mut day = folder.run("generate --stations 100 --tankers --roads").exits(0).json();
    let kinds = day["trucks"].take();
    let truck = |index: usize| {
        let mut truck = items(&kinds).cycle().nth(index).unwrap().clone();
        (truck["count"], truck["max_trips"], truck["fixed_cost"]) = (json!(1), json!(3), json!(100 + index));
        if index >= items(&kinds).len() {
            (truck["id"], truck["compartments"]) =
                (json!(format!("extra{index}")), json!([3000, 3500, 4000, 4500, 5000, 5500, 2500, 2000]));
        }
        truck
    };
    day["trucks"] = (0..32).map(truck).collect();
    folder.write("day.json", day.to_string());
    let plan = same_on_both(&folder, &board, "solve day.json --iterations 800 -o plan.json");
    write_events(&folder, &plan, 500.0);
    let replanned = same_on_both(&folder, &board, "replan day.json plan.json events.json --iterations 400");

    let (flash, ram) = footprint("thumbv7em-none-eabihf/release/server");
    let stack = replanned["search"]["board"]["stack_bytes"].as_u64().unwrap();
    println!("firmware: {flash} bytes of flash, {ram} of static RAM, {stack} of stack at most");
    assert!(flash <= 256 * 1024, "{flash} bytes of flash");
    assert!((1024..=15 * 1024).contains(&stack), "{stack} bytes of stack");
}

/// What an ELF file's segments take of flash and of RAM.
fn footprint(binary: &str) -> (u64, u64) {
    let elf = std::fs::read(root().join("firmware-example/target").join(binary)).unwrap();
    let word = |at: usize| u32::from_le_bytes(elf[at..at + 4].try_into().unwrap());
    let segments =
        (0..usize::from(elf[44])).map(|index| word(28) as usize + 32 * index).filter(|&at| word(at) == 1);
    let in_ram = segments.clone().filter(|&at| word(at + 8) >> 24 == 0x20);
    (segments.map(|at| u64::from(word(at + 16))).sum(), in_ram.map(|at| u64::from(word(at + 20))).sum())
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

    assert_eq!(client.ask(&Request::Delivered { station: 3 }), Reply::Accepted);
    assert_eq!(
        client.ask(&Request::Replan { now: 15 }),
        Reply::Refused { fault: Fault::Contradiction, has_problem: true }
    );
    for event in [
        Request::Cancelled { station: 1 },
        Request::Order { index: 3, station: Station::new().with_order(0, 55), barred: 0 },
        Request::TruckEvent { event: TruckEvent::new(0, 1).out_of_service() },
        Request::Replan { now: 5 },
    ] {
        assert_eq!(client.ask(&event), Reply::Accepted);
    }
    assert_eq!(solve(client, true), [(1, 2), (1, 3)]);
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
        client.ask(&Request::Begin { places: 102, kinds: 1, terms: Terms::new() }),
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
    folder.run("generate --stations 101 -o large.json").exits(0);
    folder
        .run(&format!("solve large.json {}", board.device()))
        .exits(2)
        .says(&["takes 100 stations, not 101"]);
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
    println!(
        "micro:bit: {:?} bytes of flash and of static RAM",
        footprint("thumbv6m-none-eabi/release/minimal")
    );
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

#[test]
fn a_plan_from_a_board_is_verified() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let device = format!("solve problem.json --device tcp:{}", listener.local_addr().unwrap());
    // It agrees to everything, and then serves no one without saying so.
    let liar = std::thread::spawn(move || {
        let (mut stream, mut receiver) = (listener.accept().unwrap().0, wire::Receiver::new());
        let incoming = std::io::BufReader::new(stream.try_clone().unwrap()).bytes().map_while(Result::ok);
        for (sequence, request) in incoming.filter_map(|byte| receiver.request(byte)?.ok()) {
            let capacity = wire::Capacity {
                stations: 9,
                kinds: 9,
                trips: 9,
                products: 9,
                compartments: 9,
                population: 9,
            };
            let replies = match request {
                Request::Hello => vec![Reply::Hello { capacity, has_problem: false }],
                Request::Solve { .. } => {
                    vec![Reply::Accepted, Reply::Done { iterations: 1, entries: 0, cycles: 1, stack: 1 }]
                }
                _ => vec![Reply::Accepted],
            };
            replies
                .iter()
                .for_each(|reply| std::io::Write::write_all(&mut stream, &reply.frame(sequence)).unwrap());
        }
    });
    let folder = Folder::default();
    folder.run("generate --stations 3 -o problem.json").exits(0);
    assert_eq!(folder.run(&device).exits(1).says(&["withheld", "EachStationOnce"]).stdout, "");
    liar.join().unwrap();
}
