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
//!
//! # A day, from spreadsheets to its closing report
//!
//! The library takes bytes and gives data that it does not keep. Without the default feature `command`, it knows no flags,
//! signals, terminals or serial ports.
//!
//! ```
//! use tankroute::{Actuals, Day, Events, File, Format, Input, Options, ReadOptions};
//!
//! let orders = "id,diesel,status\nMill,6000,open\nQuay,4000,open\nFarm,2000,kept back\n";
//! let stations = "id,lat,lon\ndepot,52.26,-7.03\nMill,52.54,-7.39\nQuay,52.16,-7.14\nFarm,52.30,-7.20\n";
//! let fleet = "id,count,compartments,shift\nrigid,2,6000/4000,06:00-16:00\n";
//! let input = Input::new(File::new("orders.csv", orders))
//!     .with_file("stations", File::new("stations.csv", stations))?
//!     .with_file("fleet", File::new("fleet.csv", fleet))?;
//!
//! // A doubt stops the plan, and comes with its place and its answers.
//! let error = input.clone().read().unwrap_err();
//! let question = &error.findings()[0];
//! assert_eq!((&question.spot.rows[..], &*question.answers[0].value), (&[4][..], "kept back=cancelled"));
//! let answers = ReadOptions::default().with(question.answers[0].option, &question.answers[0].value)?;
//! let problem = input.with_options(answers).read()?;
//!
//! let options = Options::default().with_iterations(500).with_progress(|progress| println!("{}", progress.cost));
//! let morning = problem.solve(&options)?;
//! assert_eq!(morning.routes()[0].truck, "rigid#1");
//! assert!(morning.render(Format::Html)?.contains("Mill"));
//!
//! let mut day = Day::new(&morning);
//! let after = day.replan(Events::at("06:10").as_planned().down("rigid#1"), &options)?;
//! assert_eq!((&*after.routes()[0].truck, after.changes().len()), ("rigid#2", 2));
//!
//! let closing = day.close(Actuals::as_planned())?;
//! assert!(closing.to_text().contains("10,000"));
//! # Ok::<(), tankroute::Error>(())
//! ```

mod check;
#[cfg(feature = "command")]
mod commands;
mod day;
mod error;
mod finding;
mod library;
mod plan;
mod problem;
mod read;
mod replenish;
mod roads;
mod scale;
mod solve;
mod text;
mod write;

pub use check::{BrokenRule, Violation};
#[cfg(feature = "command")]
pub use commands::{run, run_with};
pub use day::Edit;
pub use error::Error;
pub use finding::{Answer, Finding, Gravity, Spot};
pub use library::{
    Actuals, Change, Closing, Day, Drop, Export, Fetched, Replanning, Route, Solution, Start, Stop, Trial,
    Trip, Unserved,
};
pub use plan::{Method, Reason, Verdict};
pub use problem::Problem;
pub use read::{Events, File, Input, ReadOptions};
pub use solve::device::Line;
pub use solve::{Options, Progress};
pub use write::{Format, TankLevel};
