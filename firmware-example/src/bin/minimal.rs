//! The core's API on one screen: 30 stations on a micro:bit, which has 16 KiB of RAM.

#![no_std]
#![no_main]

#[path = "../exit.rs"]
mod exit;

use cortex_m as _;
use cortex_m_semihosting::hprintln;
use exit::finish;
use static_cell::ConstStaticCell;
use tankroute_core::{
    Compartment, Error, Point, Problem, Ruler, Settings, Shape, Solver, Station, Terms, Travel, Truck,
    static_memory,
};

const PLACES: usize = 31;
const DIESEL: usize = 0;
const PETROL: usize = 1;
const SHAPE: Shape = Shape::new(PLACES - 1, 2).with_fleet(1, 10).with_population(2).without_time_limits();
const TANKS: [Compartment; 3] = [Compartment::new(9000), Compartment::new(7000), Compartment::new(5000)];
static TRUCKS: [Truck; 1] = [Truck::new(&TANKS).with_count(10)];
static TERMS: Terms = Terms::new();

/// The depot, then stations scattered over 60 km. Built while compiling, so that it stays in flash.
static DAY: ([Point; PLACES], [Station; PLACES]) = {
    let (mut points, mut stations, mut at) =
        ([Point::plane(30.0, 30.0); PLACES], [Station::new(); PLACES], 1);
    while at < PLACES {
        points[at] = Point::plane((at * 37 % 61) as f64, (at * at * 11 % 59) as f64);
        stations[at] = Station::new()
            .with_order(DIESEL, 1500 + 500 * (at as i32 % 5))
            .with_order(PETROL, 1000 * (at as i32 % 3));
        at += 1;
    }
    (points, stations)
};

type Memory = static_memory!(SHAPE);
static MEMORY: ConstStaticCell<Memory> = ConstStaticCell::new(Memory::EMPTY);

fn plan() -> Result<(), Error> {
    let metres_and_seconds = Ruler::new(1000.0, 72.0);
    let problem = Problem::new(&DAY.1, &TRUCKS, Travel::positions(&DAY.0, metres_and_seconds), &TERMS)?;
    let settings = Settings::new().with_population(2).with_iterations(2000);
    let mut solver = Solver::new(problem, settings, MEMORY.take().lend());
    // Borrowed, since a move would take its 3 KiB of stack a second time.
    let solver = solver.as_mut().map_err(|error| *error)?;
    while solver.step(50) {
        // A real program does its other work here.
    }
    hprintln!(
        "{} m, {} unserved: {:?}",
        solver.best().cost(),
        solver.best().unserved().len(),
        solver.best().genes()
    );
    solver.write_plan(|entry| hprintln!("{:?}", entry));
    Ok(())
}

#[cortex_m_rt::entry]
fn main() -> ! {
    finish(plan().inspect_err(|error| hprintln!("{}", error)).is_ok())
}
