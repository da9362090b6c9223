//! The search. `docs/search.md` describes the algorithm.
//!
//! Each part uses only those before it: the `instance` is what is known of a problem, a `solution` is a plan that
//! is being changed, `partition` chooses among trips, `education` improves a solution, and `genetic` is the
//! paper's loop around that.

mod chromosome;
mod education;
mod genetic;
mod instance;
mod keeping;
mod mechanism;
mod memory;
pub mod operators;
mod partition;
mod settings;
mod solution;
mod ties;
mod tuning;

pub use chromosome::Chromosome;
pub use genetic::{Job, Jobs, Solver, Suspended, Worker};
pub use mechanism::Mechanism;
pub use memory::{Memory, Shape, StaticMemory};
pub use settings::{MAX_POPULATION, Method, Operator, Settings};
pub use solution::{StopSlot, TripSlot};
