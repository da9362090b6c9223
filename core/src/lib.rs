//! Plans fuel deliveries without a heap: the multi-operator genetic algorithm of Kaabachi et al., with
//! exact tanker loading, time windows, reloads and replanning.
//!
//! The caller owns the memory, the clock and the seed. Everything is an integer in the caller's units,
//! so a desktop and a Cortex-M0 find the same plan.
//!
//! ```
//! use tankroute_core::*;
//!
//! const DIESEL: usize = 0;
//! let places = [Station::new(), Station::new().with_order(DIESEL, 4000), Station::new().with_order(DIESEL, 3500)];
//! let trucks = [Truck::new(&[Compartment::new(4000), Compartment::new(2000), Compartment::new(1500)])];
//! let legs = [0, 50, 60, 50, 0, 20, 60, 20, 0].map(Leg::new);
//! let terms = Terms::new();
//! let problem = Problem::new(&places, &trucks, Travel::matrices(&legs, &legs), &terms)?;
//!
//! let mut memory = <static_memory!(Shape::new(2, 1))>::EMPTY;
//! let settings = Settings::new().with_population(4).with_iterations(500);
//! let mut solver = Solver::new(problem, settings, memory.lend())?;
//! while solver.step(100) {}
//!
//! let mut plan = Vec::new();
//! solver.write_plan(|entry| plan.push(entry));
//! assert_eq!(verify(&problem, &plan, &mut [false; 3]), Ok(130));
//! # Ok::<(), Error>(())
//! ```
//!
//! The feature `wire` adds the frames between a client and a board, and `defmt` makes the public types loggable.
//! The default features are `full` and `archive`, which adds `Settings::with_archive`. Firmware saves flash without
//! them, and names only the groups of rules that it needs: see [`Feature`].

#![no_std]

#[cfg(test)]
extern crate std;

mod day;
mod error;
mod loading;
mod model;
mod plan;
mod replan;
mod search;
mod support;
mod verify;
#[cfg(feature = "wire")]
pub mod wire;

pub use error::{Error, Need};
pub use loading::split_order;
pub use model::{
    Compartment, Cost, Duty, Entry, FULL, Feature, Leg, MAX_COMPARTMENTS, MAX_COST, MAX_DEPOTS, MAX_KINDS,
    MAX_LINES, MAX_PARTS, MAX_PRODUCTS, MAX_QUANTITY, MAX_RATE, MAX_STATIONS, MAX_WINDOWS, NEVER, Point,
    Problem, Quantity, Reason, Ruler, Station, Terms, Time, Travel, Truck, TruckId,
};
pub use plan::load_trip;
pub use replan::{
    Dispatch, Event, Fate, NOTABLE_MINUTES, OnBoard, Poured, Progress, Receipt, Refusal, Remainder, Standing,
    Successor, TruckEvent,
};
pub use search::{
    Chromosome, Job, Jobs, MAX_POPULATION, Mechanism, Memory, Method, Operator, Settings, Shape, Solver,
    StaticMemory, StopSlot, TripSlot, Worker, operators,
};
pub use verify::{Rule, Violation, verify};
