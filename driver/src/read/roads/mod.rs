//! Road matrices given with `--matrix`: a response of OSRM, or a table of kilometres.

mod osrm;
mod table;

use super::At;
use super::decode::Input;
use super::grid::numbers::Decimal;
use super::grid::{Grid, Wanted, Workbook};
use super::names::{LooseIds, Quoted, at_most};
use crate::error::Result;
use crate::problem::limits;
use crate::problem::travel::{Matrix, Travel};
use crate::problem::{DEPOT, Place, Problem};

pub(super) struct Roads {
    label: String,
    points: Points,
    distances: Option<Matrix>,
    durations: Option<Matrix>,
    warnings: Vec<String>,
}

/// How a matrix says which place each of its rows is.
enum Points {
    ById(Vec<String>),
    InOrder(osrm::Waypoints),
}

impl Roads {
    pub fn read(input: Input, decimal: Option<Decimal>, notes: &mut Vec<String>) -> Result<Self> {
        let label = input.label.clone();
        let grid = if input.is_workbook() {
            let is_named = |name: &str| ["matrix", "distances"].contains(&name.to_lowercase().trim());
            let wanted = Wanted { table: "matrix", chosen: None, is_named: &is_named, suits: &|_| false };
            Workbook::open(input)?.best_sheet(&wanted, |_| false)?
        } else {
            let text = input.into_text(notes)?;
            if text.trim_start().starts_with(['{', '[']) || text.contains("\"durations\"") {
                return osrm::read(&text, &label).at(&label);
            }
            Grid::from_text(&text, label, |_| false)?
        };
        notes.extend(grid.warnings());
        table::read(&grid, decimal)
    }

    /// Whether places are found by id, and so need no position.
    pub fn is_by_id(&self) -> bool {
        matches!(self.points, Points::ById(_))
    }

    /// The row of each place. Only one that is not `needed` may have none.
    pub fn locate(&mut self, places: &[Place], needed: impl Fn(usize) -> bool) -> Result<Vec<Option<usize>>> {
        let headings = match &self.points {
            Points::ById(headings) => headings,
            Points::InOrder(waypoints) => {
                self.warnings.extend(waypoints.check(places).at(&self.label)?);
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
                missing.iter().take(20).map(|&index| Quoted(&places[index].id).to_string()).collect();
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
    pub fn apply(self, travel: &mut Travel, rows: &[Option<usize>], notes: &mut Vec<String>) -> Result<()> {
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
        notes.extend(self.warnings.iter().map(|warning| format!("warning: {}: {warning}", self.label)));
        Ok(())
    }

    /// Puts the matrices into a problem that keeps all its places.
    pub fn apply_to(mut self, problem: &mut Problem, notes: &mut Vec<String>) -> Result<()> {
        let starts: Vec<usize> = problem.trucks.iter().map(|truck| problem.first_place(truck)).collect();
        let needed = |index: usize| {
            problem.depot_at(index).is_some() || problem.places[index].is_due() || starts.contains(&index)
        };
        let rows = self.locate(&problem.places, needed)?;
        self.apply(&mut problem.travel, &rows, notes)
    }
}
