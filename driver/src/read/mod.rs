//! Readers: files in, a problem or events out.

/// Returns an error in the input, with this formatted message.
macro_rules! refuse {
    ($($message:tt)*) => {
        return Err($crate::error::Error::input(format!($($message)*)))
    };
}

mod actuals;
mod bounds;
mod classic;
mod decode;
mod events;
mod foreign;
mod grid;
mod input;
mod json;
mod names;
mod notes;
pub(crate) mod plan;
mod problem_json;
mod roads;
mod settings;
mod shaping;
mod sheets;
mod station_json;
mod truck_json;
mod validate;
mod vrplib;
mod warnings;

use std::fmt::Display;

use crate::error::Result;

pub(crate) use decode::text;
pub(crate) use events::events_from_json;
pub(crate) use events::{EventOptions, LockOptions, ReadEvents, station_from_json};
pub(crate) use input::{InputOptions, Loaded};
#[cfg(fuzzing)]
pub(crate) use input::{problem_from_sheets, problem_with_matrix};
pub(crate) use names::unknown;
pub(crate) use notes::Notes;
pub(crate) use problem_json::{problem_from_json, unvalidated as unvalidated_problem};
pub(crate) use shaping::{Shaping, as_argument, merged, overruled, reshape};
pub(crate) use sheets::SheetOptions;
pub(crate) use sheets::additions::AddedOrders;
pub(crate) use vrplib::problem_from_vrplib;

/// [`Error::at`](crate::error::Error::at) for results.
trait At {
    fn at(self, place: impl Display) -> Self;
}

impl<T> At for Result<T> {
    fn at(self, place: impl Display) -> Self {
        self.map_err(|error| error.at(place))
    }
}
