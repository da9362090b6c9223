//! `--write-problem`, for the commands whose plan is for a problem that no file holds yet.

use std::path::{Path, PathBuf};

use super::destination::Destination;
use super::output::OutputOptions;
use crate::error::{Error, Result};
use crate::problem::Problem;

#[derive(Debug, clap::Args)]
pub(super) struct ProblemFile {
    /// Save the problem that the plan is for, as JSON; or only its orders as a sheet, if the name ends in .csv
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    write_problem: Option<PathBuf>,
}

/// One that is known to be writable, if one was asked for, and whether it is a sheet.
pub(super) struct Prepared(Option<(Destination, bool)>);

impl ProblemFile {
    pub fn prepare(&self, output: &OutputOptions, inputs: &[&Path]) -> Result<Prepared> {
        let Some(path) = &self.write_problem else { return Ok(Prepared(None)) };
        let destination = Destination::prepare(path, inputs)?;
        if output.writes_to(path) {
            return Err(Error::input("cannot hold both the problem and the plan").at(path.display()));
        }
        Ok(Prepared(Some((destination, path.extension().is_some_and(|it| it.eq_ignore_ascii_case("csv"))))))
    }
}

impl Prepared {
    pub fn save(self, problem: &Problem) -> Result<()> {
        let Some((file, is_sheet)) = self.0 else { return Ok(()) };
        file.save(&if is_sheet { problem.to_order_sheet()? } else { problem.to_json() })
    }
}
