//! `tankroute completions`.

use clap_complete::Shell;

use super::Answer;
use super::destination::print;
use crate::error::Result;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  source <(tankroute completions bash)
  tankroute completions fish > ~/.config/fish/completions/tankroute.fish")]
pub(super) struct Arguments {
    /// The shell to write the script for
    shell: Shell,
}

pub(super) fn run(arguments: Arguments) -> Result<Answer> {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut super::command_line(), "tankroute", &mut script);
    print(&script)?;
    Ok(Answer::Yes)
}
