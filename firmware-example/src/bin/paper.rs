//! The paper's problem with none of the core's groups of rules, which makes the smallest program: one kind of truck
//! with a compartment for each product, and a matrix of distances.

#![no_std]
#![no_main]

#[path = "../exit.rs"]
mod exit;
#[cfg(feature = "measure")]
#[path = "../stack.rs"]
mod stack;

use core::hint::black_box;

use cortex_m as _;
use exit::finish;
use static_cell::ConstStaticCell;
use tankroute_core::{
    Compartment, Entry, Error, Leg, Problem, Settings, Shape, Solver, Station, Terms, Travel, Truck,
    static_memory,
};

const PLACES: usize = 21;
const SHAPE: Shape = Shape::new(PLACES - 1, 2).with_fleet(1, 8).with_population(2).without_time_limits();
const TANKS: [Compartment; 2] =
    [Compartment::new(900).with_products(1), Compartment::new(900).with_products(2)];
static TRUCKS: [Truck; 1] = [Truck::new(&TANKS).with_capacity(1500).with_count(8)];
static TERMS: Terms = Terms::new();

type Memory = static_memory!(SHAPE);
static MEMORY: ConstStaticCell<Memory> = ConstStaticCell::new(Memory::EMPTY);

/// Returns the number of stops.
fn plan() -> Result<usize, Error> {
    // A real program learns its day at run time, so the compiler must not fit the code to this one.
    let (trucks, terms, scatter) = black_box((&TRUCKS[..], &TERMS, 37));
    let mut stations = [Station::new(); PLACES];
    for (at, station) in (0..).zip(&mut stations).skip(1) {
        *station = station.with_order(0, 100 + 40 * (at % 5)).with_order(1, 90 * (at % 3));
    }
    // The distances along a grid of streets.
    let legs: [Leg; PLACES * PLACES] = core::array::from_fn(|cell| {
        let [from, to] = [cell / PLACES, cell % PLACES].map(|at| (at * scatter % 61, at * at % 59));
        Leg::new((from.0.abs_diff(to.0) + from.1.abs_diff(to.1)) as u32)
    });
    let (stations, legs) = black_box((&stations[..], &legs[..]));
    let problem = Problem::new(stations, trucks, Travel::matrices(legs, legs), terms)?;
    let settings = Settings::new().with_population(2).with_iterations(black_box(2000));
    let mut solver = Solver::new(problem, settings, MEMORY.take().lend());
    let solver = solver.as_mut().map_err(|error| *error)?;
    while solver.step(50) {}
    let mut stops = 0;
    solver.write_plan(|entry| stops += usize::from(matches!(black_box(entry), Entry::Stop { .. })));
    Ok(stops)
}

#[cortex_m_rt::entry]
fn main() -> ! {
    let stops = plan();
    #[cfg(feature = "measure")]
    cortex_m_semihosting::hprintln!("{}", stack::peak());
    finish(stops == Ok(PLACES - 1))
}
