//! `tankroute convert`.

use super::Answer;
use crate::error::{Error, Result};

#[derive(Debug, clap::Args)]
pub(super) struct Arguments {}

pub(super) fn run(_: Arguments) -> Result<Answer> {
    Err(Error::failure("`convert` is not built yet"))
}
