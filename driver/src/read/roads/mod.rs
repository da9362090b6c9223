//! Road matrices given with `--matrix`: a response of OSRM, a table of kilometres, or a list of lanes.

mod lanes;
mod osrm;
mod table;

use super::decode::File;
use super::grid::numbers::Decimal;
use super::grid::{Grid, Wanted, Workbook};
use super::names::{LooseIds, at_most};
use super::{At, Notes};
use crate::error::Result;
use crate::finding::{Answer, Spot};
use crate::problem::limits;
use crate::problem::travel::{Matrix, Travel};
use crate::problem::{DEPOT, Place, Problem};
use crate::text::{counted, quoted};

/// A length that the file does not give, until [`settle_unknown`] has seen to it.
const UNKNOWN: f64 = f64::NAN;

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum MissingRoads {
    /// The straight line times the road factor
    Estimate,
    /// No truck drives straight from the one to the other
    None,
}

pub(super) struct Roads {
    label: String,
    points: Points,
    distances: Option<Matrix>,
    durations: Option<Matrix>,
}

/// How a matrix says which place each of its rows is.
enum Points {
    ById(Vec<String>),
    InOrder(osrm::Waypoints),
}

impl Roads {
    pub fn read(input: File, decimal: Option<Decimal>, notes: &mut Notes) -> Result<Self> {
        let label = input.label.clone();
        let grid = if input.is_workbook() {
            let is_named = |name: &str| ["matrix", "distances"].contains(&name.to_lowercase().trim());
            let wanted = Wanted { table: "matrix", chosen: None, is_named: &is_named, suits: &|_| false };
            Workbook::open(input)?.best_sheet(&wanted, |_| false)?
        } else {
            let text = input.into_text(notes)?;
            if text.trim_start().starts_with(['{', '[']) || text.contains("\"durations\"") {
                return osrm::read(&text, &label, notes).at(&label);
            }
            Grid::from_text(&text, label, |_| false)?
        };
        grid.warnings.iter().for_each(|warning| notes.warn(Spot::of(&grid.label), warning));
        match lanes::Lanes::find(&grid) {
            Some(lanes) => lanes.read(&grid, decimal, notes),
            None => table::read(&grid, decimal, notes),
        }
    }

    /// Whether places are found by id, and so need no position.
    pub fn has_distances_by_id(&self) -> bool {
        matches!(self.points, Points::ById(_)) && self.distances.is_some()
    }

    /// The row of each place. Only one that is not `needed` may have none.
    pub fn locate(
        &mut self,
        places: &[Place],
        needed: impl Fn(usize) -> bool,
        notes: &mut Notes,
    ) -> Result<Vec<Option<usize>>> {
        let headings = match &self.points {
            Points::ById(headings) => headings,
            Points::InOrder(waypoints) => {
                waypoints
                    .check(places)
                    .at(&self.label)?
                    .iter()
                    .for_each(|it| notes.warn(Spot::of(&self.label), it));
                return Ok((0..places.len()).map(Some).collect());
            }
        };
        let mut ids = LooseIds::default();
        for id in headings {
            ids.insert(id);
        }
        // A heading that is one place's very id cannot stand for another that is merely like it.
        let exact: std::collections::HashSet<&str> = places.iter().map(|place| place.id.as_str()).collect();
        let find = |id: &str| ids.get(id).filter(|&row| ids.id(row) == id || !exact.contains(ids.id(row)));
        let mut rows: Vec<Option<usize>> = places.iter().map(|place| find(&place.id)).collect();
        // A depot that is a row of the station list may still be called "depot" here.
        rows[DEPOT] = rows[DEPOT].or_else(|| find("depot").filter(|row| !rows.contains(&Some(*row))));
        let missing: Vec<usize> =
            (0..places.len()).filter(|&index| rows[index].is_none() && needed(index)).collect();
        if !missing.is_empty() {
            let ids: Vec<String> =
                missing.iter().take(20).map(|&index| quoted(&places[index].id).to_string()).collect();
            let rest = if missing.len() > ids.len() {
                format!(" and {} more", missing.len() - ids.len())
            } else {
                String::new()
            };
            refuse!("{}: the matrix has no row and column for {}{rest}", self.label, ids.join(", "));
        }
        Ok(rows)
    }

    /// Puts in the matrices, for places that have these `rows`. No road leads to a place without one.
    pub fn apply(self, travel: &mut Travel, rows: &[Option<usize>]) -> Result<()> {
        at_most(rows.len(), limits::MATRIX_POINTS, "points in a matrix").at(&self.label)?;
        let select = |matrix: Matrix| {
            let mut cells = Vec::with_capacity(rows.len() * rows.len());
            for (index, from) in rows.iter().enumerate() {
                cells.extend(
                    rows.iter()
                        .map(|to| from.zip(*to).map_or(f64::INFINITY, |(from, to)| matrix.get(from, to))),
                );
                cells[index * rows.len() + index] = 0.0;
            }
            Matrix { size: rows.len(), cells }
        };
        for (old, new) in [(&mut travel.distances, self.distances), (&mut travel.durations, self.durations)] {
            if let Some(new) = new {
                // The old one goes first, since either may be large.
                *old = None;
                *old = Some(select(new));
            }
        }
        Ok(())
    }

    /// Puts the matrices into a problem that keeps all its places.
    pub fn apply_to(mut self, problem: &mut Problem, notes: &mut Notes) -> Result<()> {
        let starts: Vec<usize> = problem.trucks.iter().map(|truck| problem.first_place(truck)).collect();
        let needed = |index: usize| {
            problem.depot_at(index).is_some()
                || problem.places[index].may_be_visited()
                || starts.contains(&index)
        };
        let rows = self.locate(&problem.places, needed, notes)?;
        self.apply(&mut problem.travel, &rows)
    }
}

/// Gives each pair of places that the file `label` says nothing of an estimate or no road. If the plan could use such a
/// pair, the user must say which.
pub(super) fn settle_unknown(
    problem: &mut Problem,
    choice: Option<MissingRoads>,
    label: &str,
    notes: &mut Notes,
) {
    let is_needed =
        |place: usize| problem.depot_at(place).is_some() || problem.places[place].may_be_visited();
    let (size, needed): (_, Vec<bool>) =
        (problem.places.len(), (0..problem.places.len()).map(is_needed).collect());
    let (mut distances, mut durations) = (problem.travel.distances.take(), problem.travel.durations.take());
    let (mut first, mut count) = (None, 0);
    for (cell, from, to) in (0..size * size).map(|cell| (cell, cell / size, cell % size)) {
        let [distance, duration] =
            [&mut distances, &mut durations].map(|it| it.as_mut().map(|matrix| &mut matrix.cells[cell]));
        let has_distance = distance.as_ref().is_some_and(|it| !it.is_nan());
        let is_unknown =
            !has_distance && (distance.is_some() || duration.as_ref().is_some_and(|it| it.is_nan()));
        if is_unknown && needed[from] && needed[to] {
            (first, count) = (first.or(Some((from, to))), count + 1);
        }
        let estimate = || {
            if choice == Some(MissingRoads::Estimate) { problem.distance(from, to) } else { f64::INFINITY }
        };
        let km = distance.map(|it| {
            *it = if has_distance { *it } else { estimate() };
            *it
        });
        if let Some(minutes) = duration.filter(|it| it.is_nan()) {
            *minutes = km.unwrap_or_else(estimate) * 60.0 / problem.travel.speed_kmh;
        }
    }
    (problem.travel.distances, problem.travel.durations) = (distances, durations);
    let Some((from, to)) = first else { return };
    let (legs, [from, to]) = (counted(count, "leg"), [from, to].map(|it| quoted(&problem.places[it].id)));
    let answers = [
        ("estimate", "takes straight lines times the road factor"),
        ("none", "takes it that there is no road"),
    ];
    match choice {
        None => notes.ask(
            Spot::of(label),
            format_args!("it says nothing of {legs}, such as from {from} to {to}"),
            answers.map(|(value, effect)| Answer::new("missing-roads", value, effect)),
        ),
        Some(choice) => notes
            .summary
            .push(format!("{label}: for {legs} that it lacks, the plan {}", answers[choice as usize].1)),
    }
}
