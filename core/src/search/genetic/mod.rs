//! The multi-operator genetic algorithm. `solver.rs` has the generation loop, and `schedule.rs` the list of phases.

mod assembly;
mod breeding;
mod crossover;
mod hiring;
mod job;
mod mutation;
mod population;
mod regions;
mod revision;
mod savings;
mod schedule;
mod solver;
mod split;
mod stages;
mod worker;

#[cfg(test)]
pub(super) use assembly::Assembly;
pub use job::Job;
pub use solver::{Jobs, Solver, Suspended};
pub use worker::Worker;
