//! Readers of plan files: our JSON, our CSV as a person has edited it, and any solver's `.sol`.

mod assign;
mod json;
mod sheet;
mod sheet_routes;
mod sol;

use std::path::Path;

pub(crate) use json::plan_from_json;
pub(crate) use sol::plan_from_sol;

use super::decode::Input;
use super::grid::Grid;
use crate::error::{Error, Result};
use crate::plan::Plan;
use crate::problem::Problem;

/// A plan as a file states it. Its indices are in range, but it may break any rule.
#[derive(Debug, Default)]
pub(crate) struct ReadPlan {
    pub plan: Plan,
    /// A sentence for each station, truck, compartment or product that the problem does not know.
    /// They are left out of `plan`, whose times, distances and cost are then worked out anew.
    pub strangers: Vec<String>,
    /// What else is wrong with the file, and has no place in a `Plan`.
    pub misstatements: Vec<String>,
    /// How the file was understood, for whoever has to find a violation in it.
    pub notes: Vec<String>,
    /// Whether it is a spreadsheet, whose times and loads have been worked out here.
    pub is_sheet: bool,
}

/// Reads a plan in any form, told by its content. `-` is standard input.
pub(crate) fn load(path: &Path, problem: &Problem) -> Result<ReadPlan> {
    // An id that is decoded wrongly shows as a stranger, so a doubt about the encoding needs no note.
    let (input, doubts) = (Input::read(path)?, &mut Vec::new());
    let name = input.label.clone();
    if input.is_workbook() {
        let grid = Grid::of_file(input, sheet::is_heading, doubts)?;
        return sheet::plan_from_sheet(&grid, problem).map_err(|error| error.at(&grid.label));
    }
    parse(&input.into_text(doubts)?, problem).map_err(|error| error.at(name))
}

pub(crate) fn parse(text: &str, problem: &Problem) -> Result<ReadPlan> {
    match text.trim_start().chars().next() {
        None => Err(Error::input("the file is empty")),
        Some('{' | '[') => plan_from_json(text, problem),
        Some(_) if sheet::looks_like(text) => {
            sheet::plan_from_sheet(&Grid::from_text(text, "as CSV".into(), sheet::is_heading)?, problem)
        }
        Some(_) => plan_from_sol(text, problem),
    }
}
