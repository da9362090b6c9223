//! `tankroute template`.

use std::path::PathBuf;

use super::destination::Destination;
use super::{Answer, tell};
use crate::Problem;
use crate::error::{Error, Result};

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Example:
  tankroute template day.xlsx
  tankroute solve day.xlsx -o plan.html")]
pub(super) struct Arguments {
    /// The workbook to write; it must not exist yet
    #[arg(value_name = "FILE.xlsx")]
    file: PathBuf,
}

pub(super) fn run(Arguments { file }: Arguments) -> Result<Answer> {
    let refuse = |cause: &str| Err(Error::input(cause).at(file.display()));
    if !file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("xlsx")) {
        return refuse("the template is a workbook; give a name that ends in .xlsx");
    }
    // It may be the template of last week, with the whole station list typed in.
    if file.exists() {
        return refuse("exists already; choose another name, or remove it first");
    }
    Destination::prepare(&file, &[])?.save(&Problem::template()?)?;
    let name = file.display();
    tell(&format!("wrote {name}; put your own rows in, then run: tankroute solve {name} -o plan.html"));
    Ok(Answer::Yes)
}
