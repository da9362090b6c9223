//! What a board stores for `fetch` beside its own form of the day: the user's problem, and how it was scaled.
//!
//! It is a ZIP archive of `problem.json`, without any matrices since the board has those, and `scaling.json`.

use std::io::{Cursor, Read, Write};

use serde::{Deserialize, Serialize};
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use crate::error::{Error, Result};
use crate::problem::travel::Travel;
use crate::problem::{DisplayUnits, Problem};
use crate::read;
use crate::scale::Scaling;
use crate::solve::device::Recalled;
use crate::write::problem::problem_json;

const VERSION: u32 = 1;
/// Far more than any day that a board holds.
const LONGEST_FILE: u64 = 1 << 24;

#[derive(Serialize, Deserialize)]
struct Notes {
    version: u32,
    scaling: Scaling,
    has_distances: bool,
    has_durations: bool,
    in_gallons: bool,
}

#[derive(Deserialize)]
struct Version {
    version: u32,
}

pub(super) fn pack(problem: &Problem, scaling: Scaling) -> Result<Vec<u8>> {
    let Travel { ref distances, ref durations, road_factor, speed_kmh, rounding } = problem.travel;
    let (has_distances, has_durations) = (distances.is_some(), durations.is_some());
    let in_gallons = problem.reading.units == DisplayUnits::Us;
    let notes = Notes { version: VERSION, scaling, has_distances, has_durations, in_gallons };
    let travel = Travel { distances: None, durations: None, road_factor, speed_kmh, rounding };
    let archive = || -> std::result::Result<_, Box<dyn std::error::Error>> {
        let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
        let problem = problem_json(&Problem { travel, ..problem.clone() });
        for (name, text) in [("problem.json", problem), ("scaling.json", serde_json::to_string(&notes)?)] {
            archive.start_file(name, SimpleFileOptions::default())?;
            archive.write_all(text.as_bytes())?;
        }
        Ok(archive.finish()?.into_inner())
    };
    archive().map_err(|error| Error::failure(format!("cannot pack the day for the board: {error}")))
}

pub(super) fn unpack(day: &Recalled) -> Result<(Problem, Scaling)> {
    let foreign = || {
        Error::failure("the board's day was not stored by `tankroute solve --keep`, so its names are unknown")
    };
    let file = |name: &str| {
        let (mut archive, mut text) = (ZipArchive::new(Cursor::new(&day.attachment)).ok()?, String::new());
        archive.by_name(name).ok()?.take(LONGEST_FILE).read_to_string(&mut text).ok().map(|_| text)
    };
    let (problem, notes) = file("problem.json").zip(file("scaling.json")).ok_or_else(foreign)?;
    if serde_json::from_str(&notes).is_ok_and(|it: Version| it.version > VERSION) {
        return Err(Error::failure("the board's day was stored by a newer tankroute; fetch it with that"));
    }
    let Notes { scaling, has_distances, has_durations, in_gallons, version: _ } =
        serde_json::from_str(&notes).map_err(|_| foreign())?;
    let mut problem = read::unvalidated_problem(&problem)?;
    if !scaling.suits(&problem, day.stations.len(), day.legs.len()) {
        return Err(foreign());
    }
    let [distances, durations] = scaling.matrices(problem.places.len(), &day.legs);
    problem.travel.distances = has_distances.then_some(distances);
    // Times from distances that have been rounded would not be the plan's.
    problem.travel.durations = (has_distances || has_durations).then_some(durations);
    problem.reading.units = if in_gallons { DisplayUnits::Us } else { DisplayUnits::Metric };
    problem.validate()?;
    Ok((problem, scaling))
}
