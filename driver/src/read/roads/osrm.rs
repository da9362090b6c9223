//! A response of OSRM's `table` service.

use super::{Points, Roads};
use crate::error::Result;
use crate::problem::Place;
use crate::problem::limits::MATRIX_POINTS;
use crate::problem::travel::{Matrix, Position};
use crate::read::json::{self, Object, Value};
use crate::read::names::{Quoted, excerpt};
use crate::read::problem_json::matrix;

const HOW_TO_ASK: &str = "ask OSRM's table service for the points that `tankroute points` prints, in that order, with \
                          annotations=duration,distance and without sources or destinations";
/// How far a point may lie from its place, beyond the way to the road that OSRM states.
const SLACK_KM: f64 = 0.1;
/// The way to the road that is assumed where OSRM states none.
const USUAL_SNAP_KM: f64 = 0.15;

pub(super) struct Waypoints {
    count: usize,
    /// `sources` and `destinations`, where the response has them.
    lists: Vec<Vec<Waypoint>>,
}

/// Where OSRM put a point on the road, and how far it had to move it.
struct Waypoint {
    lat: f64,
    lon: f64,
    snap_km: f64,
}

pub(super) fn read(text: &str, label: &str) -> Result<Roads> {
    let response = json::document(text)?;
    if let Some(code) = response.optional("code", Value::text)?.filter(|code| code != "Ok") {
        let message = response.optional("message", Value::text)?.unwrap_or_default();
        let hint =
            if code == "TooBig" { "start osrm-routed with a larger --max-table-size" } else { HOW_TO_ASK };
        let message = if message.is_empty() { String::new() } else { format!(" ({})", excerpt(&message)) };
        refuse!("OSRM answered {}{message}; {hint}", Quoted(&code));
    }
    let Some(rows) = response.get("distances").or(response.get("durations")) else {
        refuse!("there are neither distances nor durations; {HOW_TO_ASK}");
    };
    let widths = rows.list(MATRIX_POINTS, "points in a matrix", |index, row| {
        if index == 0 { row.each(|_, _| Ok(())) } else { Ok(0) }
    })?;
    let count = widths.len();
    if let Some(width) = widths.first().filter(|&&width| width != count) {
        refuse!("the table is {count} by {width}, but must be square; {HOW_TO_ASK}");
    }
    let distances = response.optional("distances", |rows| Ok(divided(matrix(rows, count)?, 1000.0)))?;
    let durations = response.optional("durations", |rows| Ok(divided(matrix(rows, count)?, 60.0)))?;
    let mut warnings = Vec::new();
    if distances.is_none() {
        warnings.push(
            "it has durations only, so distances are straight-line estimates; ask OSRM with \
             annotations=duration,distance"
                .into(),
        );
    }
    let lists = ["sources", "destinations"].iter().filter_map(|key| waypoints(&response, key).transpose());
    let points = Points::InOrder(Waypoints { count, lists: lists.collect::<Result<_>>()? });
    Ok(Roads { label: label.into(), points, distances, durations, warnings })
}

/// From metres or seconds. Between points on one spot OSRM may give a little less than nothing.
fn divided(mut matrix: Matrix, divisor: f64) -> Matrix {
    for cell in &mut matrix.cells {
        *cell = if (-1.0..=0.0).contains(cell) { 0.0 } else { *cell / divisor };
    }
    matrix
}

fn waypoints(response: &Object, key: &str) -> Result<Option<Vec<Waypoint>>> {
    response.optional(key, |list| {
        list.list(MATRIX_POINTS, "points in a matrix", |_, value| {
            let entry = value.object()?;
            let [lon, lat] = entry.required("location", |location| location.pair("[longitude, latitude]"))?;
            let snap_km =
                entry.optional("distance", Value::number)?.map_or(USUAL_SNAP_KM, |metres| metres / 1000.0);
            Ok(Waypoint { lat: lat.number()?, lon: lon.number()?, snap_km })
        })
    })
}

impl Waypoints {
    /// Refuses a response that was made for other places, or for these in another order.
    pub fn check(&self, places: &[Place]) -> Result<()> {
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
            let is_at =
                |lat, lon| position.straight_line(Position::Globe { lat, lon }) <= point.snap_km + SLACK_KM;
            if !is_at(point.lat, point.lon) {
                let hint =
                    if is_at(point.lon, point.lat) { "OSRM wants the longitude first" } else { HOW_TO_ASK };
                let km = position.straight_line(Position::Globe { lat: point.lat, lon: point.lon });
                refuse!(
                    "point {number} should be {}, but its position is {km:.1} km from there; {hint}",
                    Quoted(&place.id)
                );
            }
        }
        Ok(())
    }
}
