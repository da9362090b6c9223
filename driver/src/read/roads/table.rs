//! A table of kilometres, with ids as the headings of its rows and columns.

use super::{Points, Roads};
use crate::error::Result;
use crate::problem::limits::MATRIX_POINTS;
use crate::problem::travel::Matrix;
use crate::read::faults::Faults;
use crate::read::grid::numbers::{Decimal, Notation};
use crate::read::grid::units::{Measure, Unit};
use crate::read::grid::{Cell, Grid, Row, TITLE_ROWS, column_letters};
use crate::read::names::{LooseIds, Quoted, at_most};
use crate::read::{At, bounds};
use crate::text::counted;

/// Stands for a blank cell until it is known what blanks mean.
const BLANK: f64 = -1.0;

struct Layout<'a> {
    ids: LooseIds<'a>,
    /// The column of each id.
    columns: Vec<usize>,
    /// The row of each id.
    rows: Vec<Row<'a>>,
    /// What the corner names, if not kilometres.
    unit: Option<Unit>,
}

pub(super) fn read(grid: &Grid, decimal: Option<Decimal>) -> Result<Roads> {
    let Layout { ids, columns, rows, unit } = layout(grid).at(&grid.label)?;
    let mut notation = Notation::new(decimal);
    rows.iter().flat_map(|row| row.cells().skip(1)).for_each(|cell| notation.observe(cell, Measure::Length));

    let (mut faults, size) = (Faults::default(), ids.len());
    let mut matrix = Matrix { size, cells: vec![BLANK; size * size] };
    for (from, row) in rows.iter().enumerate() {
        for cell in row.cells().skip(1) {
            let mut fault = |cause: &dyn std::fmt::Display| {
                faults.add(|| {
                    format!(
                        "{}, row {}, column {}: {cause}",
                        grid.label,
                        row.number(),
                        column_letters(cell.column)
                    )
                });
            };
            match columns.binary_search(&cell.column) {
                Err(_) => fault(&"this column has no id above it"),
                Ok(to) if to == from => {}
                Ok(to) => match distance(cell, &notation, unit) {
                    Ok(km) => matrix.cells[from * size + to] = km,
                    Err(error) => fault(&error),
                },
            }
        }
        matrix.cells[from * size + from] = 0.0;
    }
    faults.into_result()?;
    let warnings = fill_blanks(&mut matrix).into_iter().collect();
    let points = Points::ById((0..size).map(|index| ids.id(index).to_owned()).collect());
    Ok(Roads { label: grid.label.clone(), points, distances: Some(matrix), durations: None, warnings })
}

fn distance(cell: Cell, notation: &Notation, unit: Option<Unit>) -> Result<f64> {
    if cell.is_void() || cell.is_one_of(&["x", "none"]) {
        return Ok(f64::INFINITY);
    }
    bounds::not_negative(notation.number(cell, Measure::Length, unit)?)
}

fn layout(grid: &Grid) -> Result<Layout<'_>> {
    let widest = grid.rows().take(TITLE_ROWS).map(|row| row.cells().len()).max().unwrap_or(0);
    // The header's corner may be blank. A title has one cell, at the left.
    let is_header =
        |row: &Row| row.cells().len() + 1 >= widest && (row.cells().len() > 1 || row.get(0).is_none());
    let mut below = grid.rows().skip_while(|row| !is_header(row));
    let (Some(header), below) = (below.next(), below.collect::<Vec<_>>()) else {
        refuse!(
            "expected a response of OSRM, or a table of km with ids above its columns and before its rows"
        );
    };
    let id_column =
        below.iter().filter_map(|row| row.cells().next()).map(|cell| cell.column).min().unwrap_or(0);
    // R leaves the corner out, so that each id stands one column too far left.
    let shift = usize::from(grid.is_delimited && header.get(0).is_some() && header.width() == below.len());
    let shift = shift * usize::from(below.iter().all(|row| row.width() == header.width() + 1));

    let (mut ids, mut columns) = (LooseIds::default(), Vec::new());
    for cell in header.cells().filter(|cell| cell.column + shift > id_column) {
        if ids.insert(cell.text).is_some() {
            refuse!("row {}: two columns are headed {}", header.number(), Quoted(cell.text));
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
                refuse!("row {}: {} is already in row {}", row.number(), Quoted(id), earlier.number())
            }
            None if row.cells().len() == 1 => {}
            None => refuse!(
                "row {}: no column is headed {}; rows and columns need the same ids",
                row.number(),
                Quoted(id)
            ),
        }
    }
    if let Some(index) = rows.iter().position(Option::is_none) {
        refuse!("{} has a column but no row; rows and columns need the same ids", Quoted(ids.id(index)));
    }
    Ok(rows.into_iter().flatten().collect())
}

/// Mirrors a table of which only one half is filled. Other blanks are missing roads. Returns a warning.
fn fill_blanks(matrix: &mut Matrix) -> Option<String> {
    let size = matrix.size;
    let blanks = matrix.cells.iter().filter(|&&cell| cell == BLANK).count();
    let pairs = || (0..size).flat_map(|from| (0..from).map(move |to| (from * size + to, to * size + from)));
    let cells = &mut matrix.cells;
    if blanks == 0 {
        None
    } else if pairs().all(|(lower, _)| cells[lower] == BLANK)
        != pairs().all(|(_, upper)| cells[upper] == BLANK)
    {
        for (lower, upper) in pairs() {
            let given = cells[lower].max(cells[upper]);
            cells[lower] = if given == BLANK { f64::INFINITY } else { given };
            cells[upper] = cells[lower];
        }
        Some("only half of the table is filled, so each distance is taken for both ways".into())
    } else {
        cells.iter_mut().filter(|cell| **cell == BLANK).for_each(|cell| *cell = f64::INFINITY);
        Some(format!("{} taken to mean that there is no road", counted(blanks, "blank cell")))
    }
}
