//! Plans fuel deliveries: which tanker visits which stations, in what order, with what in each compartment.

mod check;
mod commands;
mod device;
mod replan;
mod error;
mod events;
mod exact;
mod explain;
mod export;
mod generate;
mod limits;
mod loading;
mod plan;
mod plan_file;
mod problem;
mod read;
mod scale;
mod search;
mod timetable;
mod travel;
mod words;
mod write;

pub use commands::run;
pub use error::Error;
pub use plan::Plan;
pub use problem::Problem;
