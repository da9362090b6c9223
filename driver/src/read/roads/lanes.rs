//! A list of lanes: a row for each pair of places, with its distance, its minutes or both.

use super::{Points, Roads, UNKNOWN};
use crate::error::{Error, Result};
use crate::finding::Spot;
use crate::problem::limits::MATRIX_POINTS;
use crate::problem::travel::Matrix;
use crate::read::grid::numbers::{Decimal, Notation};
use crate::read::grid::units::{Measure, Unit};
use crate::read::grid::words::{mentions, words};
use crate::read::grid::{Cell, Grid, Row, TITLE_ROWS};
use crate::read::names::{LooseIds, at_most};
use crate::read::{At, Notes, bounds};
use crate::text::quoted;

const FROM: &str = "from* origin* source start von depart de da desde van od";
const TO: &str = "to toid dest* target end nach ziel arrivee vers a hasta naar do";
const DISTANCE: &str = "dist* km kilomet* mile* mi metres meters entfernung strecke afstand odleglosc";
const DURATION: &str = "min mins minut* *time duration duree *zeit dauer durata duracion tempo tiempo *tijd czas seconds sec hours";

/// The header, and its cells for the two ends, the distance and the duration.
pub(super) struct Lanes<'a> {
    header: Row<'a>,
    ends: [Cell<'a>; 2],
    measures: [Option<Cell<'a>>; 2],
}

impl<'a> Lanes<'a> {
    pub fn find(grid: &'a Grid) -> Option<Self> {
        grid.rows().take(TITLE_ROWS).filter(|row| row.cells().len() < 30).find_map(|header| {
            let says = |cell: &Cell, list| mentions(&words(cell.text), list);
            let measures = [DISTANCE, DURATION].map(|list| header.cells().find(|cell| says(cell, list)));
            let is_id = |cell: &Cell| !says(cell, DISTANCE) && !says(cell, DURATION);
            let end = |list| {
                header
                    .cells()
                    .filter(|it| says(it, list) && is_id(it))
                    .min_by_key(|it| says(it, "*name nom nome nombre"))
            };
            let ends = [end(FROM)?, end(TO)?];
            // The corner of a table of distances may name a measure, but then its headings come again before its rows.
            let is_table = grid.rows().any(|row| {
                row.get(0).is_some_and(|it| it.text == ends[1].text && it.column != ends[1].column)
            });
            (ends[0].column != ends[1].column && measures.iter().any(Option::is_some) && !is_table)
                .then_some(Self { header, ends, measures })
        })
    }

    /// A lane that is listed one way only counts both ways.
    pub fn read(&self, grid: &'a Grid, decimal: Option<Decimal>, notes: &mut Notes) -> Result<Roads> {
        let (mut ids, mut lanes, mut notation) = (LooseIds::default(), Vec::new(), Notation::new(decimal));
        for row in grid.rows().filter(|row| row.number() > self.header.number()) {
            let [Some(from), Some(to)] = self.ends.map(|end| row.get(end.column)) else { continue };
            let ends = [from, to]
                .map(|it| ids.get(it.text).or_else(|| ids.insert(it.text)).unwrap_or(ids.len() - 1));
            at_most(ids.len(), MATRIX_POINTS, "points in a matrix").at(&grid.label)?;
            self.measures
                .iter()
                .filter_map(|it| row.get(it.as_ref()?.column))
                .for_each(|it| notation.observe(it, Measure::Length));
            lanes.push((row, ends));
        }
        let size = ids.len();
        let mut matrix = |heading: Cell, measure: Measure| {
            let unit = words(heading.text)
                .iter()
                .rev()
                .filter_map(|it| Unit::named(it))
                .find(|it| it.measure == measure);
            let mut cells = vec![UNKNOWN; size * size];
            for &(row, [from, to]) in &lanes {
                let Some(cell) = row.get(heading.column).filter(|it| !it.is_one_of(&["n/a", "na"])) else {
                    continue;
                };
                let slot = &mut cells[from * size + to];
                let value = match measure {
                    Measure::Minutes if cell.text.contains(':') => bounds::clock(cell.text),
                    _ => super::table::length(cell, &notation, measure, unit),
                };
                let differs = || {
                    Error::input(format!(
                        "the lane from {} to {} is listed before, with another value",
                        quoted(ids.id(from)),
                        quoted(ids.id(to))
                    ))
                };
                match value.and_then(|it| if slot.is_nan() || *slot == it { Ok(it) } else { Err(differs()) })
                {
                    Ok(value) => *slot = value,
                    Err(error) => notes.report(
                        &error.in_spot(
                            &Spot::of(&grid.label)
                                .in_rows([row.number()])
                                .in_column(heading.column, heading.text),
                        ),
                    ),
                }
            }
            for (from, to) in lanes.iter().map(|&(_, [from, to])| (from, to)) {
                if cells[to * size + from].is_nan() {
                    cells[to * size + from] = cells[from * size + to];
                }
            }
            Matrix { size, cells }
        };
        let distances = self.measures[0].map(|heading| matrix(heading, Measure::Length));
        let durations = self.measures[1].map(|heading| matrix(heading, Measure::Minutes));
        let points = Points::ById((0..size).map(|index| ids.id(index).to_owned()).collect());
        Ok(Roads { label: grid.label.clone(), points, distances, durations })
    }
}
