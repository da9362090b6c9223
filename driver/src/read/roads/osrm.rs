//! A response of OSRM's `table` service.

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::{Points, Roads};
use crate::error::Result;
use crate::finding::Spot;
use crate::problem::Place;
use crate::problem::limits::MATRIX_POINTS;
use crate::problem::travel::{Matrix, Position};
use crate::read::json::{self, List};
use crate::read::problem_json::{Rows, matrix};
use crate::read::{At, Notes};
use crate::text::{counted, excerpt, quoted};

const HOW_TO_ASK: &str = "ask OSRM's table service for the points that `tankroute points` prints, in that order, with \
                          annotations=duration,distance and without sources or destinations";
/// How far a point may lie from its place, beyond the way to the road that OSRM states.
const SLACK_KM: f64 = 0.1;
/// The way to the road that is assumed where OSRM states none.
const USUAL_SNAP_KM: f64 = 0.15;
/// No forecourt is so far from a road.
const DOUBTFUL_SNAP_KM: f64 = 0.5;
/// If most points are so far from a road, the map is of somewhere else.
const OFF_THE_MAP_KM: f64 = 5.0;
/// Between points on one spot, OSRM gives down to so many metres or seconds less than nothing.
const ROUNDING_ERROR: f64 = 100.0;

pub(super) struct Waypoints {
    count: usize,
    /// `sources` and `destinations`, where the response has them.
    lists: Vec<Vec<Waypoint>>,
    /// The pairs of points between which OSRM found no road, and took the straight line.
    guessed: Vec<[u16; 2]>,
}

/// Where OSRM put a point on the road, and how far it had to move it.
#[derive(Deserialize)]
struct Waypoint {
    /// The longitude first.
    location: [f64; 2],
    distance: Option<f64>,
}

#[derive(Deserialize)]
struct Response<'a> {
    code: Option<String>,
    message: Option<String>,
    #[serde(borrow)]
    distances: Option<Rows<'a>>,
    durations: Option<Rows<'a>>,
    sources: Option<List<Waypoint>>,
    destinations: Option<List<Waypoint>>,
    fallback_speed_cells: Option<Vec<[u16; 2]>>,
}

pub(super) fn read(text: &str, label: &str, notes: &mut Notes) -> Result<Roads> {
    let response: Response = json::document(text)?;
    if let Some(code) = response.code.filter(|code| code != "Ok") {
        let hint =
            if code == "TooBig" { "start osrm-routed with a larger --max-table-size" } else { HOW_TO_ASK };
        let message = response.message.map(|it| format!(" ({})", excerpt(&it))).unwrap_or_default();
        refuse!("OSRM answered {}{message}; {hint}", quoted(&code));
    }
    let rows = |rows: Option<Rows<'_>>, divisor: f64| {
        let Some(rows) = rows else { return Ok(None) };
        let rows = rows.within(MATRIX_POINTS, "points in a matrix")?;
        let first = rows.first().map(|row| json::parse::<Vec<IgnoredAny>>(row)).transpose()?;
        if let Some(width) = first.map(|it| it.len()).filter(|&width| width != rows.len()) {
            refuse!("the table is {} by {width}, but must be square; {HOW_TO_ASK}", rows.len());
        }
        divided(matrix(&rows, rows.len())?, divisor).map(Some)
    };
    let (distances, durations) =
        (rows(response.distances, 1000.0).at("distances")?, rows(response.durations, 60.0).at("durations")?);
    let count = match (&distances, &durations) {
        (Some(one), Some(other)) if one.size != other.size => {
            refuse!("the distances and the durations differ in size")
        }
        (Some(matrix), _) | (_, Some(matrix)) => matrix.size,
        (None, None) => refuse!("there are neither distances nor durations; {HOW_TO_ASK}"),
    };
    if distances.is_none() {
        let cause = "it has durations only, so distances are straight-line estimates; ask OSRM with annotations=duration,distance";
        notes.warn(Spot::of(label), cause);
    }
    let guessed = response.fallback_speed_cells.unwrap_or_default();
    if let Some(index) = guessed.iter().flatten().find(|&&index| usize::from(index) >= count) {
        refuse!("fallback_speed_cells: {index} is not one of the {count} points");
    }
    let lists = [response.sources, response.destinations].into_iter().flatten();
    let lists = lists.map(|list| list.within(MATRIX_POINTS, "points in a matrix")).collect::<Result<_>>()?;
    Ok(Roads {
        label: label.into(),
        points: Points::InOrder(Waypoints { count, lists, guessed }),
        distances,
        durations,
    })
}

/// From metres or seconds.
fn divided(mut matrix: Matrix, divisor: f64) -> Result<Matrix> {
    for (index, cell) in matrix.cells.iter_mut().enumerate() {
        if *cell < -ROUNDING_ERROR {
            refuse!(
                "row {}: column {}: {cell} is negative",
                index / matrix.size + 1,
                index % matrix.size + 1
            );
        }
        *cell = if *cell <= 0.0 { 0.0 } else { *cell / divisor };
    }
    Ok(matrix)
}

impl Waypoint {
    fn snap_km(&self) -> f64 {
        self.distance.map_or(USUAL_SNAP_KM, |metres| metres / 1000.0)
    }
}

impl Waypoints {
    /// Refuses a response that was made for other places, for these in another order, or on the wrong map.
    /// Returns what is doubtful about it.
    pub fn check(&self, places: &[Place]) -> Result<Vec<String>> {
        let mut counts = self.lists.iter().map(Vec::len).chain([self.count]);
        if let Some(count) = counts.find(|&count| count != places.len()) {
            refuse!(
                "the table has {count} points, but the depot and the stations are {}; {HOW_TO_ASK}",
                places.len()
            );
        }
        for (number, (point, place)) in self.lists.iter().flat_map(|list| (1..).zip(list.iter().zip(places)))
        {
            let Some(position @ Position::Globe { .. }) = place.position else { continue };
            let [lon, lat] = point.location;
            let is_at =
                |lat, lon| position.straight_line(Position::Globe { lat, lon }) <= point.snap_km() + SLACK_KM;
            if !is_at(lat, lon) {
                let hint = if is_at(lon, lat) { "OSRM wants the longitude first" } else { HOW_TO_ASK };
                let km = position.straight_line(Position::Globe { lat, lon });
                refuse!(
                    "point {number} should be {}, but its position is {km:.1} km from there; {hint}",
                    quoted(&place.id)
                );
            }
        }
        Ok(self.far_from_roads(places)?.into_iter().chain(self.estimates(places)).collect())
    }

    fn far_from_roads(&self, places: &[Place]) -> Result<Option<String>> {
        let snap_km = |index: usize| self.lists.iter().map(|list| list[index].snap_km()).fold(0.0, f64::max);
        let mut far: Vec<usize> =
            (0..places.len()).filter(|&index| snap_km(index) > DOUBTFUL_SNAP_KM).collect();
        far.sort_by(|&one, &other| snap_km(other).total_cmp(&snap_km(one)));
        let Some(&farthest) = far.first() else { return Ok(None) };
        let (id, km) = (quoted(&places[farthest].id), snap_km(farthest));
        if 2 * far.iter().filter(|&&index| snap_km(index) > OFF_THE_MAP_KM).count() > places.len() {
            refuse!(
                "most points are far from any road, {id} by {km:.1} km; OSRM's map seems to be of another region"
            );
        }
        let others = match far.len() - 1 {
            0 => String::new(),
            others => format!(", and {} by over {DOUBTFUL_SNAP_KM} km", counted(others, "other point")),
        };
        Ok(Some(format!(
            "OSRM moved {id} by {km:.1} km to reach a road{others}; check the positions and the map"
        )))
    }

    fn estimates(&self, places: &[Place]) -> Option<String> {
        let mut legs = vec![0_usize; places.len()];
        self.guessed.iter().flatten().for_each(|&index| legs[usize::from(index)] += 1);
        let (place, _) =
            places.iter().zip(legs).filter(|&(_, legs)| legs > 0).max_by_key(|&(_, legs)| legs)?;
        Some(format!(
            "OSRM found no road for {} (fallback_speed_cells), mostly at {}, and gave straight-line estimates",
            counted(self.guessed.len(), "leg"),
            quoted(&place.id)
        ))
    }
}
