//! The multi-operator genetic algorithm. `solver.rs` has the generation loop.

mod assembly;
mod breeding;
mod course;
mod crossover;
mod job;
mod mutation;
mod population;
mod regions;
mod savings;
mod schedule;
mod solver;
mod split;
mod worker;

pub use job::Job;
pub use solver::{Jobs, Solver};
pub use worker::Worker;
