//! `tankroute convert`.

use std::path::PathBuf;

use super::{Answer, tell, tell_notes};
use crate::error::{Error, Result};
use crate::problem::Problem;
use crate::read::InputOptions;
use crate::write::problem::{Export, integer_model, problem_json, problem_vrplib};
use crate::write::{self, Destination};

#[derive(Debug, clap::Args)]
pub(super) struct Arguments {
    /// Where to write: .json, .vrp, or .lp for the paper's integer model; `-` prints JSON
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    pub input: InputOptions,
}

pub(super) fn run(Arguments { input, output }: Arguments) -> Result<Answer> {
    let prints = output.as_os_str() == "-";
    let extension = output.extension().unwrap_or_default().to_ascii_lowercase();
    let export: fn(&Problem) -> Result<Export> = match extension.to_str() {
        Some("vrp") => problem_vrplib,
        Some("lp") => integer_model,
        other if prints || other == Some("json") => {
            |problem| Ok(Export { text: problem_json(problem), notes: Vec::new() })
        }
        _ => return Err(Error::input("the name must end in .json, .vrp or .lp").at(output.display())),
    };
    let destination = (!prints).then(|| Destination::prepare(&output, &input.paths())).transpose()?;
    let loaded = input.load()?;
    tell_notes(&loaded.notes);
    let Export { text, notes } = export(&loaded.problem).map_err(|error| error.at(output.display()))?;
    match destination {
        Some(destination) => destination.save(&text)?,
        None => write::print(&text)?,
    }
    notes.iter().for_each(|note| tell(&format!("note: {note}")));
    Ok(Answer::Yes)
}
