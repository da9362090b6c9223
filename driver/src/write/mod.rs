//! Writers: a plan or a problem in, text out.

pub(crate) mod closing;
mod csv;
mod file;
mod geojson;
mod grid;
mod json;
pub(crate) mod page;
pub(crate) mod problem;
mod sheet;
mod sol;
mod summary;
mod table;
mod tanks;
pub(crate) mod template;
#[cfg(test)]
mod tests;

#[cfg(feature = "command")]
pub(crate) use file::folder_of;
pub(crate) use file::replace;
pub use tanks::TankLevel;

use crate::error::Result;
use crate::plan::Plan;
use crate::problem::Problem;

/// The forms that a plan can take.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Format {
    /// Stops, load plans and totals, for a person
    #[default]
    Table,
    /// The whole plan, for programs and for `check` and `replan`
    Json,
    /// Routes and cost, as in CVRPLIB
    Sol,
    /// A row for each drop, for spreadsheets
    Csv,
    /// Trips and stations, for maps; needs latitudes and longitudes
    Geojson,
    /// One page with a map, a timeline and load sheets to print
    Html,
}

impl Format {
    /// Each with the extension of its files.
    pub const ALL: [(&str, Self); 6] = [
        ("html", Self::Html),
        ("json", Self::Json),
        ("sol", Self::Sol),
        ("csv", Self::Csv),
        ("geojson", Self::Geojson),
        ("txt", Self::Table),
    ];

    /// Whether every plan for this problem can take this form.
    pub fn possible(self, problem: &Problem) -> Result<()> {
        match self {
            Self::Geojson => geojson::possible(problem),
            Self::Sol => sol::possible(problem),
            Self::Table | Self::Json | Self::Csv | Self::Html => Ok(()),
        }
    }
}

impl std::str::FromStr for Format {
    type Err = crate::Error;

    fn from_str(name: &str) -> Result<Self> {
        crate::read::chosen(name).map_err(|cause| crate::Error::input(cause).at("format"))
    }
}

/// The plan as text, in which no name can drive a terminal.
pub(crate) fn render(problem: &Problem, plan: &Plan, format: Format) -> Result<String> {
    match format {
        Format::Table => Ok(table::render(problem, plan)),
        Format::Json => json::render(problem, plan),
        Format::Sol => sol::render(problem, plan),
        Format::Csv => csv::render(problem, plan),
        Format::Geojson => geojson::render(problem, plan),
        Format::Html => Ok(page::render(problem, plan)),
    }
}
