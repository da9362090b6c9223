//! Plans fuel deliveries: which tanker visits which stations, in what order, with what in each compartment.

mod error;
mod events;
mod limits;
mod plan;
mod problem;
mod timetable;
mod travel;
mod words;

pub use error::Error;
pub use plan::Plan;
pub use problem::Problem;
