//! `tankroute points`.

use super::Answer;
use crate::error::{Error, Result};
use crate::problem::Place;
use crate::problem::travel::Position;
use crate::read::InputOptions;
use crate::text::printable;
use crate::write;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Example, with OSRM running on this machine:
  points=$(tankroute points orders.csv --stations stations.csv)
  curl -o roads.json \"http://localhost:5000/table/v1/driving/$points?annotations=duration,distance\"
  tankroute solve orders.csv --stations stations.csv --fleet fleet.csv --matrix roads.json")]
pub(super) struct Arguments {
    #[command(flatten)]
    pub input: InputOptions,
}

pub(super) fn run(arguments: Arguments) -> Result<Answer> {
    let points: Vec<String> = arguments.input.points()?.iter().map(point).collect::<Result<_>>()?;
    write::print(&(points.join(";") + "\n"))?;
    Ok(Answer::Yes)
}

/// Longitude first, and to the six decimals that OSRM keeps.
fn point(place: &Place) -> Result<String> {
    let rounded = |degrees: f64| (degrees * 1e6).round() / 1e6;
    match place.position {
        Some(Position::Globe { lat, lon }) if lat.abs() <= 90.0 && lon.abs() <= 180.0 => {
            Ok(format!("{},{}", rounded(lon), rounded(lat)))
        }
        _ => Err(Error::input(format!(
            "\"{}\" has no valid lat and lon, which OSRM needs",
            printable(&place.id)
        ))),
    }
}
