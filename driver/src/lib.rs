//! Plans fuel deliveries: which tanker visits which stations, in what order, with what in each compartment.
//!
//! This is the library behind the `tankroute` command, and reads and writes the same formats.
//!
//! ```
//! use tankroute::{Options, Problem};
//!
//! let problem = Problem::from_json(
//!     r#"{"depot": {"x": 0, "y": 0},
//!         "stations": [{"id": "A", "x": 3, "y": 4, "order": {"diesel": 4000, "petrol": 3500}}],
//!         "trucks": [{"id": "rigid", "compartments": [2000, 1500, 4000]}]}"#,
//! )?;
//! let plan = problem.solve(&Options::default().with_iterations(1000))?;
//! assert_eq!((plan.cost(), plan.is_complete()), (10.0, true));
//! assert!(problem.check(&plan.to_json()?)?.is_empty());
//! # Ok::<(), tankroute::Error>(())
//! ```

mod check;
mod commands;
mod day;
mod error;
mod finding;
#[cfg(fuzzing)]
pub mod fuzzing;
mod generate;
mod library;
mod plan;
mod problem;
mod read;
mod scale;
mod solve;
mod text;
mod write;

pub use check::{BrokenRule, Violation};
pub use commands::run;
pub use error::Error;
pub use finding::{Answer, Finding, Gravity, Spot};
pub use library::{Closing, Day, Solution};
pub use problem::Problem;
pub use solve::Options;
