//! Readers: files in, a problem or events out.

/// Returns an error in the input, with this formatted message.
macro_rules! refuse {
    ($($message:tt)*) => {
        return Err($crate::error::Error::input(format!($($message)*)))
    };
}

mod actuals;
pub(crate) mod bounds;
mod classic;
mod decode;
mod events;
#[cfg(feature = "command")]
pub(crate) mod excerpt;
mod foreign;
mod grid;
mod input;
mod json;
mod names;
mod notes;
mod options;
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

pub use decode::File;
pub use events::Events;
pub(crate) use events::{Fleet, ReadEvents, station_from_json};
pub use input::Input;
pub(crate) use names::unknown;
pub(crate) use notes::Notes;
pub(crate) use options::Origin;
pub use options::ReadOptions;
pub(crate) use problem_json::{problem_from_json, unvalidated as unvalidated_problem};
pub(crate) use settings::chosen;
pub(crate) use shaping::{Shaping, overruled, reshape};
pub(crate) use sheets::additions::AddedOrders;
pub(crate) use vrplib::problem_from_vrplib;
#[cfg(feature = "command")]
pub(crate) use {settings::typed, shaping::merged};

/// [`Error::at`](crate::error::Error::at) for results.
trait At {
    fn at(self, place: impl Display) -> Self;
}

impl<T> At for Result<T> {
    fn at(self, place: impl Display) -> Self {
        self.map_err(|error| error.at(place))
    }
}
