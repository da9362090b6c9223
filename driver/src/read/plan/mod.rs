//! Readers of plan files: our JSON, and any solver's `.sol`.

mod assign;
mod json;
mod sol;

use std::path::Path;

pub(crate) use json::plan_from_json;
pub(crate) use sol::plan_from_sol;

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
}

/// Reads a plan in either form, told by its content. `-` is standard input.
pub(crate) fn load(path: &Path, problem: &Problem) -> Result<ReadPlan> {
    // An id that is decoded wrongly shows as a stranger, so a doubt about the encoding needs no note.
    let text = crate::read::text(path, &mut Vec::new())?;
    let name = if path == Path::new("-") { Path::new("standard input") } else { path };
    parse(&text, problem).map_err(|error| error.at(name.display()))
}

pub(crate) fn parse(text: &str, problem: &Problem) -> Result<ReadPlan> {
    match text.trim_start().chars().next() {
        None => Err(Error::input("the file is empty")),
        Some('{' | '[') => plan_from_json(text, problem),
        Some(_) => plan_from_sol(text, problem),
    }
}
