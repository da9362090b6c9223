//! `--write-problem`, for the commands whose plan is for a problem that no file holds yet.

use std::path::{Path, PathBuf};

use super::destination::Destination;
use super::output::OutputOptions;
use crate::error::{Error, Result};
use crate::problem::Problem;

#[derive(Debug, clap::Args)]
pub(super) struct ProblemFile {
    /// Save the problem that remains, to check the new plan against or to replan again
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    write_problem: Option<PathBuf>,
}

/// One that is known to be writable, if one was asked for.
pub(super) struct Prepared(Option<Destination>);

impl ProblemFile {
    pub fn prepare(&self, output: &OutputOptions, inputs: &[&Path]) -> Result<Prepared> {
        let Some(path) = &self.write_problem else { return Ok(Prepared(None)) };
        let destination = Destination::prepare(path, inputs)?;
        if output.writes_to(path) {
            return Err(Error::input("cannot hold both the problem and the plan").at(path.display()));
        }
        Ok(Prepared(Some(destination)))
    }
}

impl Prepared {
    pub fn save(self, problem: &Problem) -> Result<()> {
        self.0.map_or(Ok(()), |file| file.save(&problem.to_json()))
    }
}
