//! `tankroute points`.

use super::Answer;
use super::destination::print;
use super::files::InputFlags;
use crate::error::Result;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Example, with OSRM running on this machine:
  points=$(tankroute points orders.csv --stations stations.csv)
  curl -o roads.json \"http://localhost:5000/table/v1/driving/$points?annotations=duration,distance\"
  tankroute solve orders.csv --stations stations.csv --fleet fleet.csv --matrix roads.json")]
pub(super) struct Arguments {
    #[command(flatten)]
    pub input: InputFlags,
}

pub(super) fn run(arguments: Arguments) -> Result<Answer> {
    // OSRM keeps six decimals.
    let point = |point: [f64; 2]| point.map(|degrees| ((degrees * 1e6).round() / 1e6).to_string()).join(",");
    let points: Vec<String> = arguments.input.open()?.points()?.into_iter().map(point).collect();
    print(&(points.join(";") + "\n")).map(|()| Answer::Yes)
}
