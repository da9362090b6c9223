//! A problem in the formats of other tools.

mod integer_model;
mod json;
mod json_layout;
mod order_sheet;
mod vrplib;

pub(crate) use integer_model::integer_model;
pub(crate) use json::{problem_json, station_json};
pub(crate) use order_sheet::order_sheet;
pub(crate) use vrplib::problem_vrplib;

use crate::Export;

/// The items with a space between them.
fn spaced<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(" ")
}
