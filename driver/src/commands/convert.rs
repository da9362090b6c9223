//! `tankroute convert`.

use std::path::PathBuf;

use super::destination::{Destination, print};
use super::files::InputFlags;
use super::{Answer, tell};
use crate::error::{Error, Result};
use crate::{Export, Problem};

#[derive(Debug, clap::Args)]
pub(super) struct Arguments {
    /// Where to write: .json, .vrp, .csv for a sheet of the orders, or .lp for the paper's integer model; `-` prints JSON
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    pub input: InputFlags,
}

pub(super) fn run(Arguments { input, output }: Arguments) -> Result<Answer> {
    let prints = output.as_os_str() == "-";
    let extension = output.extension().unwrap_or_default().to_ascii_lowercase();
    let export: fn(&Problem) -> Result<Export> = match extension.to_str() {
        Some("vrp") => Problem::to_vrplib,
        Some("lp") => Problem::to_integer_model,
        Some("csv") => |problem| Ok(Export { text: problem.to_order_sheet()?, notes: Vec::new() }),
        other if prints || other == Some("json") => {
            |problem| Ok(Export { text: problem.to_json(), notes: Vec::new() })
        }
        _ => return Err(Error::input("the name must end in .json, .vrp, .csv or .lp").at(output.display())),
    };
    let destination = (!prints).then(|| Destination::prepare(&output, &input.paths())).transpose()?;
    let Export { text, notes } = export(&input.load()?).map_err(|error| error.at(output.display()))?;
    match destination {
        Some(destination) => destination.save(&text)?,
        None => print(&text)?,
    }
    notes.iter().for_each(|note| tell(&format!("note: {note}")));
    Ok(Answer::Yes)
}
