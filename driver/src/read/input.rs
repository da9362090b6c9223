//! The options that say what to read.

use std::path::{Path, PathBuf};

use super::{At, decode, problem_from_json, problem_from_vrplib};
use crate::error::Result;
use crate::problem::Problem;
use crate::travel::Rounding;

#[derive(Debug, clap::Args)]
pub(crate) struct InputOptions {
    /// The problem: JSON or VRPLIB; `-` reads standard input
    #[arg(value_name = "PROBLEM")]
    problem: PathBuf,
    /// How distances between positions are rounded [default: nearest for VRPLIB, else none]
    #[arg(long, value_name = "HOW")]
    round: Option<Rounding>,
}

/// A problem, and what to tell the user about how it was read.
pub(crate) struct Loaded {
    pub problem: Problem,
    pub notes: Vec<String>,
}

impl InputOptions {
    pub fn load(&self) -> Result<Loaded> {
        let text = decode::text(&self.problem)?;
        let is_json = text.trim_start().starts_with(['{', '[']);
        let read = if is_json { problem_from_json(&text) } else { problem_from_vrplib(&text, self.round) };
        let mut problem = read.at(decode::label(&self.problem))?;
        problem.travel.rounding = self.round.unwrap_or(problem.travel.rounding);
        Ok(Loaded { problem, notes: Vec::new() })
    }

    /// Every file that [`Self::load`] reads.
    pub fn paths(&self) -> Vec<&Path> {
        vec![&self.problem]
    }
}
