//! What other programs can call, and the command does.

mod closing;
mod day;
mod problem;
mod replanning;
mod routes;
mod solution;

pub use closing::{Actuals, Closing};
pub use day::{Day, Fetched, Trial};
pub use problem::{Export, Start};
pub use replanning::Replanning;
pub use routes::{Change, Drop, Route, Stop, Trip, Unserved};
pub use solution::Solution;
