//! A response of OSRM's `table` service.

use super::{Points, Roads};
use crate::error::Result;
use crate::problem::Place;
use crate::problem::limits::MATRIX_POINTS;
use crate::problem::travel::{Matrix, Position};
use crate::read::json::{self, Object, Value};
use crate::read::names::{Quoted, excerpt};
use crate::read::problem_json::matrix;
use crate::text::counted;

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
    guessed: Vec<[usize; 2]>,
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
    let distances = response.optional("distances", |rows| divided(matrix(rows, count)?, 1000.0))?;
    let durations = response.optional("durations", |rows| divided(matrix(rows, count)?, 60.0))?;
    let mut warnings = Vec::new();
    if distances.is_none() {
        warnings.push(
            "it has durations only, so distances are straight-line estimates; ask OSRM with \
             annotations=duration,distance"
                .into(),
        );
    }
    let lists = ["sources", "destinations"].iter().filter_map(|key| waypoints(&response, key).transpose());
    let guessed =
        response.optional("fallback_speed_cells", |cells| guessed(cells, count))?.unwrap_or_default();
    let points = Points::InOrder(Waypoints { count, lists: lists.collect::<Result<_>>()?, guessed });
    Ok(Roads { label: label.into(), points, distances, durations, warnings })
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

fn guessed(cells: Value, count: usize) -> Result<Vec<[usize; 2]>> {
    let point = |index: Value| match index.number()? {
        index if index.fract() == 0.0 && (0.0..count as f64).contains(&index) => Ok(index as usize),
        index => refuse!("{index} is not one of the {count} points"),
    };
    cells.list(count * count, "cells", |_, cell| {
        let [from, to] = cell.pair("[row, column]")?;
        Ok([point(from)?, point(to)?])
    })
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
        Ok(self.far_from_roads(places)?.into_iter().chain(self.estimates(places)).collect())
    }

    fn far_from_roads(&self, places: &[Place]) -> Result<Option<String>> {
        let snap_km = |index: usize| self.lists.iter().map(|list| list[index].snap_km).fold(0.0, f64::max);
        let mut far: Vec<usize> =
            (0..places.len()).filter(|&index| snap_km(index) > DOUBTFUL_SNAP_KM).collect();
        far.sort_by(|&one, &other| snap_km(other).total_cmp(&snap_km(one)));
        let Some(&farthest) = far.first() else { return Ok(None) };
        let (id, km) = (Quoted(&places[farthest].id), snap_km(farthest));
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
        self.guessed.iter().flatten().for_each(|&index| legs[index] += 1);
        let (place, _) =
            places.iter().zip(legs).filter(|&(_, legs)| legs > 0).max_by_key(|&(_, legs)| legs)?;
        Some(format!(
            "OSRM found no road for {} (fallback_speed_cells), mostly at {}, and gave straight-line estimates",
            counted(self.guessed.len(), "leg"),
            Quoted(&place.id)
        ))
    }
}
