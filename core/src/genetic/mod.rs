//! The multi-operator genetic algorithm. `solver.rs` has the generation loop.

mod assembly;
mod breeding;
mod chromosome;
mod mutation;
mod population;
mod regions;
mod savings;
mod schedule;
mod solver;
mod split;
mod worker;

pub use chromosome::Chromosome;
pub(crate) use chromosome::{Route, individual_length};
pub use solver::{Jobs, Solver};
pub(crate) use worker::Scratch;
pub use worker::{Job, Worker};
