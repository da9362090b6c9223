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
//! # A day under way
//!
//! [`Dispatch`] brings the same slices up to a later moment, and the next search starts from what is left of the plan.
//! On a Cortex-M4, built for size, these calls take about 9 KiB of stack.
//!
//! ```
//! use tankroute_core::*;
//!
//! fn search(problem: Problem, memory: Memory, plan: &mut [Entry], entries: usize) -> Result<usize, Error> {
//!     let mut solver = Solver::new(problem, Settings::new().with_population(2).with_iterations(500), memory)?;
//!     if entries > 0 {
//!         solver.start_from(&plan[..entries]);
//!     }
//!     while solver.step(10) {}
//!     solver.revise_plan(plan, entries)
//! }
//!
//! let mut places = [Station::new(), Station::new().with_order(0, 4000), Station::new().with_order(0, 3500)];
//! // A replan makes each truck a kind of its own, so the second slot is room for that.
//! let mut trucks = [Truck::new(&[Compartment::new(8000)]).with_count(2), Truck::default()];
//! let legs = [0, 50, 60, 50, 0, 20, 60, 20, 0].map(Leg::new);
//! let (travel, mut terms) = (Travel::matrices(&legs, &legs), Terms::new());
//! let mut memory = <static_memory!(Shape::new(2, 1).with_fleet(2, 4).with_population(2))>::EMPTY;
//! let mut plan = [Entry::default(); 32];
//!
//! let problem = Problem::new(&places, &trucks[..1], travel, &terms)?;
//! let entries = search(problem, memory.lend(), &mut plan, 0)?;
//! assert_eq!(plan[0], Entry::Route { kind: 0, number: 1 });
//!
//! // At time 30 that truck has broken down.
//! let events = [Event::Truck(TruckEvent::new(0, 1).out_of_service())];
//! let left = Dispatch::new(&mut places, travel, &mut terms)
//!     .with_fleet(&mut trucks, 1)
//!     .with_plan(&mut plan, entries)
//!     .advance(30, events.into_iter(), |truck| assert_eq!(truck.is_dropped, truck.number == 1))?;
//!
//! let problem = Problem::new(&places, &trucks[..left.kinds], travel, &terms)?;
//! let entries = search(problem, memory.lend(), &mut plan, left.entries)?;
//! assert_eq!(plan[1], Entry::Departure { time: 30 });
//! assert_eq!(verify(&problem, &plan[..entries], &mut [false; 3]), Ok(130));
//! # Ok::<(), Refusal>(())
//! ```
//!
//! # Features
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
    Compartment, Cost, Duty, Entry, FULL, Feature, Leg, Loan, MAX_COMPARTMENTS, MAX_COST, MAX_DEPOTS,
    MAX_KINDS, MAX_LINES, MAX_PARTS, MAX_PRODUCTS, MAX_QUANTITY, MAX_RATE, MAX_STATIONS, MAX_WINDOWS, NEVER,
    Point, Problem, Quantity, Reason, Ruler, Station, Terms, Time, Travel, Truck, TruckId,
};
pub use plan::load_trip;
pub use replan::{
    Dispatch, Event, Fate, NOTABLE_MINUTES, OnBoard, Poured, Progress, Receipt, Refusal, Remainder, Standing,
    Successor, TruckEvent,
};
pub use search::{
    Chromosome, Job, Jobs, MAX_POPULATION, Mechanism, Memory, Method, Operator, Settings, Shape, Solver,
    StaticMemory, StopSlot, Suspended, TripSlot, Worker, operators,
};
pub use verify::{Rule, Violation, verify};
