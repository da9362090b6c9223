//! Plans fuel deliveries without a heap.
#![no_std]

#[cfg(test)]
extern crate std;

mod education;
mod error;
mod genetic;
mod loading;
mod memory;
mod model;
pub mod operators;
mod plan;
mod random;
mod ranking;
mod replan;
mod routes;
mod settings;
mod survey;
mod table;
mod timing;
mod tuning;
mod verify;
#[cfg(feature = "wire")]
pub mod wire;

pub use error::Error;
pub use genetic::{Chromosome, Job, Jobs, Solver, Worker};
pub use memory::{Memory, Need, Shape, StaticMemory};
pub use model::{
    Compartment, Cost, FULL, Leg, MAX_COMPARTMENTS, MAX_COST, MAX_KINDS, MAX_PRODUCTS, MAX_QUANTITY,
    MAX_RATE, MAX_STATIONS, NEVER, Point, Problem, Quantity, Ruler, Station, Terms, Time, Travel, Truck,
};
pub use plan::{Entry, Reason, load_trip};
pub use replan::{Events, OnBoard, Remainder, Successor, TruckEvent, replan};
pub use routes::{StopSlot, TripSlot};
pub use settings::{MAX_POPULATION, Method, Operator, Settings};
pub use verify::{Rule, Violation, verify};
