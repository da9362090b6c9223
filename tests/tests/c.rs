//! The library for C, on the desktop and on an emulated Cortex-M.

use std::fmt::Write;
use std::process::Command;

use tankroute_core::*;
use tankroute_tests::emulator::Footprint;
use tankroute_tests::{Run, root};

fn run(target: &str, program: &str) -> String {
    let output = Command::new(root().join("bindings/c/run")).arg(target).arg(root().join(program)).output();
    Run::from(output.unwrap()).exits(0).stdout
}

#[test]
fn the_header_is_what_the_source_generates() {
    let folder = root().join("bindings/c");
    let builder = cbindgen::Builder::new()
        .with_config(cbindgen::Config::from_file(folder.join("cbindgen.toml")).unwrap());
    let has_changed = builder
        .with_src(folder.join("src/lib.rs"))
        .generate()
        .unwrap()
        .write_to_file(folder.join("include/tankroute.h"));
    assert!(!has_changed, "the header was out of date, and has been written anew");
}

/// What `example/day.c` prints, from the core alone.
fn the_example_in_rust() -> String {
    #[rustfmt::skip]
    let legs = [
        0, 22, 35, 41, 18, 52, 29, 22, 0, 16, 31, 30, 47, 44, 35, 16, 0, 19, 37, 38, 52, 41, 31, 19, 0, 33, 21, 49,
        18, 30, 37, 33, 0, 39, 17, 52, 47, 38, 21, 39, 0, 46, 29, 44, 52, 49, 17, 46, 0,
    ].map(Leg::new);
    let (station, travel) = (Station::new().with_service(15), Travel::matrices(&legs, &legs));
    let mut places = [
        Station::new(),
        station.with_order(0, 6000).with_order(1, 3000),
        station.with_range(0, 4000, 5000),
        station.with_order(1, 5000).with_window(420, 600),
        station.with_order(0, 7000),
        station.with_order(0, 3000).with_order(1, 2000),
        station,
    ];
    let rigid = Truck::new(&[7000, 5000, 3000].map(Compartment::new)).with_count(3).with_max_trips(2);
    let mut trucks = [rigid.with_shift(360, 960).with_pump(500, 1).with_costs(100, 1); 3];
    let (mut terms, mut plan, mut printed) =
        (Terms::new().with_loading(25), [Entry::default(); 64], String::new());
    let entries = search((&places, &trucks[..1], travel, &terms, &[]), (&mut plan, 0), &mut printed);

    let down = Event::Truck(TruckEvent::new(0, 1).out_of_service());
    let events = [Event::AsPlanned, down, Event::Ordered { station: 6, product: 1, quantity: 2500 }];
    let dispatch = Dispatch::new(&mut places, travel, &mut terms)
        .with_fleet(&mut trucks, 1)
        .with_plan(&mut plan, entries);
    let left = dispatch.advance(450, events.into_iter(), drop).unwrap();
    let trucks = &trucks[..left.kinds];
    terms =
        terms.with_change_cost(Problem::new(&places, trucks, travel, &terms).unwrap().usual_change_cost());
    search((&places, trucks, travel, &terms, &[]), (&mut plan, left.entries), &mut printed);
    printed
}

fn search(
    (places, trucks, travel, terms, _): Loan,
    (plan, old): (&mut [Entry], usize),
    printed: &mut String,
) -> usize {
    let mut memory = <static_memory!(Shape::new(6, 2).with_fleet(3, 9))>::EMPTY;
    let (problem, settings) =
        (Problem::new(places, trucks, travel, terms).unwrap(), Settings::new().with_population(2));
    let mut solver =
        Solver::new(problem, settings.with_iterations(2000).with_seed(1), memory.lend()).unwrap();
    if old > 0 {
        solver.start_from(&plan[..old]);
    }
    while solver.step(1000) {}
    let length = solver.revise_plan(plan, old).unwrap();
    writeln!(printed, "plan, at a cost of {}", verify(&problem, &plan[..length], &mut [false; 7]).unwrap())
        .unwrap();
    for entry in &plan[..length] {
        match *entry {
            Entry::Route { kind, number } => {
                writeln!(printed, "truck {}", trucks[usize::from(kind)].id(kind, number).number)
            }
            Entry::Departure { time } => writeln!(printed, "  leaves at {time}"),
            Entry::Stop { station, .. } => writeln!(printed, "  station {station}"),
            Entry::Drop { quantity, .. } => writeln!(printed, "    drops {quantity}"),
            Entry::Return { time } => writeln!(printed, "  returns at {time}"),
            other => panic!("{other:?}"),
        }
        .unwrap();
    }
    length
}

#[test]
#[ignore = "needs QEMU and C compilers; tests/run runs it"]
fn the_example_gives_the_plans_of_rust_on_both_targets() {
    let (expected, program) = (the_example_in_rust(), "bindings/c/example/day.c");
    assert_eq!(run("desktop", program), expected);
    let printed = run("cortex-m", program);
    let (plans, stack) = printed.split_once("bytes of stack: ").unwrap();
    assert_eq!(plans, expected);
    let (flash, stack) =
        (Footprint::of("bindings/c/target/day-cortex-m").flash, stack.trim().parse::<u32>().unwrap());
    println!("the C example: {flash} bytes of flash, {stack} of stack");
    assert!(flash <= 200 * 1024 && stack <= 12 * 1024, "{flash} bytes of flash, {stack} of stack");
}

#[test]
#[ignore = "needs QEMU and C compilers; tests/run runs it"]
fn bad_arguments_get_their_statuses() {
    assert_eq!(run("desktop", "tests/c/bad_arguments.c"), "");
    assert!(run("cortex-m", "tests/c/bad_arguments.c").starts_with("bytes of stack"));
}
