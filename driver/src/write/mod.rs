//! Writers: a plan or a problem in, text out.

pub(crate) mod closing;
mod csv;
mod destination;
mod geojson;
mod grid;
mod json;
mod options;
mod page;
pub(crate) mod problem;
mod sheet;
mod sol;
mod summary;
mod table;
pub(crate) mod template;
#[cfg(test)]
mod tests;

pub(crate) use destination::{Destination, print};
pub(crate) use options::{OutputOptions, Outputs};

use crate::error::Result;
use crate::plan::Plan;
use crate::problem::Problem;

/// The forms that a plan can take.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, clap::ValueEnum)]
pub(crate) enum Format {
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
    /// Whether every plan for this problem can take this form.
    fn possible(self, problem: &Problem) -> Result<()> {
        match self {
            Self::Geojson => geojson::possible(problem),
            Self::Sol => sol::possible(problem),
            Self::Table | Self::Json | Self::Csv | Self::Html => Ok(()),
        }
    }
}

/// The plan as text, in which no name can drive a terminal.
pub(crate) fn render(problem: &Problem, plan: &Plan, format: Format) -> Result<String> {
    match format {
        Format::Table => Ok(table::render(problem, plan)),
        Format::Json => Ok(json::render(problem, plan)),
        Format::Sol => sol::render(problem, plan),
        Format::Csv => csv::render(problem, plan),
        Format::Geojson => geojson::render(problem, plan),
        Format::Html => Ok(page::render(problem, plan)),
    }
}
