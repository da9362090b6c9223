//! A table of kilometres, with ids as the headings of its rows and columns.

use super::{Points, Roads, UNKNOWN};
use crate::error::{Error, Result};
use crate::finding::Spot;
use crate::problem::limits::MATRIX_POINTS;
use crate::problem::travel::Matrix;
use crate::read::grid::numbers::{Decimal, Notation};
use crate::read::grid::units::{Measure, Unit};
use crate::read::grid::{Cell, Grid, Row, TITLE_ROWS};
use crate::read::names::{LooseIds, at_most};
use crate::read::{At, Notes, bounds};
use crate::text::quoted;

struct Layout<'a> {
    ids: LooseIds<'a>,
    /// The column of each id.
    columns: Vec<usize>,
    /// The row of each id.
    rows: Vec<Row<'a>>,
    /// What the corner names, if not kilometres.
    unit: Option<Unit>,
}

pub(super) fn read(grid: &Grid, decimal: Option<Decimal>, notes: &mut Notes) -> Result<Roads> {
    let Layout { ids, columns, rows, unit } = layout(grid).at(&grid.label)?;
    let mut notation = Notation::new(decimal);
    rows.iter().flat_map(|row| row.cells().skip(1)).for_each(|cell| notation.observe(cell, Measure::Length));

    let size = ids.len();
    let mut matrix = Matrix { size, cells: vec![UNKNOWN; size * size] };
    for (from, row) in rows.iter().enumerate() {
        for cell in row.cells().skip(1) {
            let mut fault = |error: Error| {
                notes.report(
                    &error.in_spot(&Spot::of(&grid.label).in_rows([row.number()]).in_column(cell.column, "")),
                );
            };
            match columns.binary_search(&cell.column) {
                Err(_) => fault(Error::input("this column has no id above it")),
                Ok(to) if to == from => {}
                Ok(to) => match length(cell, &notation, Measure::Length, unit) {
                    Ok(km) => matrix.cells[from * size + to] = km,
                    Err(error) => fault(error),
                },
            }
        }
        matrix.cells[from * size + from] = 0.0;
    }
    if mirror(&mut matrix) {
        notes.summary.push(format!(
            "{}: only half of the table is filled, so each distance counts both ways",
            grid.label
        ));
    }
    let points = Points::ById((0..size).map(|index| ids.id(index).to_owned()).collect());
    Ok(Roads { label: grid.label.clone(), points, distances: Some(matrix), durations: None })
}

/// Infinite where the cell says that there is no road.
pub(super) fn length(cell: Cell, notation: &Notation, measure: Measure, unit: Option<Unit>) -> Result<f64> {
    if cell.is_void() || cell.is_one_of(&["x", "none"]) {
        return Ok(f64::INFINITY);
    }
    bounds::not_negative(notation.number(cell, measure, unit)?)
}

fn layout(grid: &Grid) -> Result<Layout<'_>> {
    let widest = grid.rows().take(TITLE_ROWS).map(|row| row.cells().len()).max().unwrap_or(0);
    // The header's corner may be blank. A title has one cell, at the left.
    let is_header =
        |row: &Row| row.cells().len() + 1 >= widest && (row.cells().len() > 1 || row.get(0).is_none());
    let mut below = grid.rows().skip_while(|row| !is_header(row));
    let (Some(header), below) = (below.next(), below.collect::<Vec<_>>()) else {
        refuse!(
            "expected a response of OSRM, a list of lanes with from, to and km, or a table of km with ids above its columns and before its rows"
        );
    };
    let id_column =
        below.iter().filter_map(|row| row.cells().next()).map(|cell| cell.column).min().unwrap_or(0);
    // R leaves the corner out, so that each id stands one column too far left.
    let shift = usize::from(grid.is_delimited() && header.get(0).is_some() && header.width() == below.len());
    let shift = shift * usize::from(below.iter().all(|row| row.width() == header.width() + 1));

    let (mut ids, mut columns) = (LooseIds::default(), Vec::new());
    for cell in header.cells().filter(|cell| cell.column + shift > id_column) {
        if ids.insert(cell.text).is_some() {
            refuse!("row {}: two columns are headed {}", header.number(), quoted(cell.text));
        }
        columns.push(cell.column + shift);
        at_most(columns.len(), MATRIX_POINTS, "points in a matrix")?;
    }
    let corner = header.get(id_column).filter(|_| shift == 0);
    let unit = corner.and_then(|cell| Unit::named(cell.text.rsplit(['(', '[']).next()?));
    unit.map(|unit| unit.factor(Measure::Length)).transpose().at("the table must be of distances")?;
    Ok(Layout { rows: rows_by_id(&below, &ids, id_column)?, ids, columns, unit })
}

fn rows_by_id<'a>(below: &[Row<'a>], ids: &LooseIds, id_column: usize) -> Result<Vec<Row<'a>>> {
    let mut rows = vec![None; ids.len()];
    for &row in below {
        let id = row.get(id_column).map_or("", |cell| cell.text);
        match ids.get(id).map(|index| rows[index].replace(row)) {
            Some(None) => {}
            Some(Some(earlier)) => {
                refuse!("row {}: {} is already in row {}", row.number(), quoted(id), earlier.number())
            }
            None if row.cells().len() == 1 => {}
            None => refuse!(
                "row {}: no column is headed {}; rows and columns need the same ids",
                row.number(),
                quoted(id)
            ),
        }
    }
    if let Some(index) = rows.iter().position(Option::is_none) {
        refuse!("{} has a column but no row; rows and columns need the same ids", quoted(ids.id(index)));
    }
    Ok(rows.into_iter().flatten().collect())
}

/// Mirrors a table of which only one half is filled, and returns whether it is such a one.
fn mirror(matrix: &mut Matrix) -> bool {
    let (size, cells) = (matrix.size, &mut matrix.cells);
    let pairs = || (0..size).flat_map(|from| (0..from).map(move |to| (from * size + to, to * size + from)));
    let is_half =
        pairs().all(|(lower, _)| cells[lower].is_nan()) != pairs().all(|(_, upper)| cells[upper].is_nan());
    for (lower, upper) in pairs().filter(|_| is_half) {
        // Of a number and an unknown length, this is the number.
        cells[lower] = cells[lower].max(cells[upper]);
        cells[upper] = cells[lower];
    }
    is_half
}
