//! Distances as a matrix: listed in full or as a triangle, or worked out and rounded up or down.

use std::ops::Range;

use super::syntax::File;
use crate::error::Result;
use crate::problem::travel::Matrix;
use crate::problem::{Place, limits};
use crate::read::names::at_most;
use crate::text::quoted;

/// The columns that the file lists for a row of a matrix of some size.
type Columns = fn(row: usize, size: usize) -> Range<usize>;

pub(super) fn measured(places: &[Place], round: impl Fn(f64) -> f64 + Copy) -> Result<Matrix> {
    at_most(places.len(), limits::MATRIX_POINTS, "points in a matrix")?;
    let positions = || places.iter().filter_map(|place| place.position);
    let cells = positions().flat_map(|from| positions().map(move |to| round(from.straight_line(to))));
    Ok(Matrix { size: places.len(), cells: cells.collect() })
}

/// `EDGE_WEIGHT_SECTION`, with the nodes put in this `order`.
pub(super) fn listed(file: &File, order: &[usize]) -> Result<Matrix> {
    let size = order.len();
    let mut place_of = vec![0; size];
    order.iter().enumerate().for_each(|(place, &node)| place_of[node] = place);
    at_most(size, limits::MATRIX_POINTS, "points in a matrix")?;
    let format = file.require("EDGE_WEIGHT_FORMAT")?.body.to_ascii_uppercase();
    // A triangle stands for a symmetric matrix, so its columns are the other triangle's rows.
    let columns: Columns = match format.as_str() {
        "FULL_MATRIX" => |_, size| 0..size,
        "LOWER_ROW" | "UPPER_COL" => |row, _| 0..row,
        "LOWER_DIAG_ROW" | "UPPER_DIAG_COL" => |row, _| 0..row + 1,
        "UPPER_ROW" | "LOWER_COL" => |row, size| row + 1..size,
        "UPPER_DIAG_ROW" | "LOWER_DIAG_COL" => |row, size| row..size,
        _ => refuse!(
            "EDGE_WEIGHT_FORMAT: {} is neither FULL_MATRIX nor a triangle such as LOWER_ROW",
            quoted(&format)
        ),
    };
    let section = file.require("EDGE_WEIGHT_SECTION")?;
    let needed: usize = (0..size).map(|row| columns(row, size).len()).sum();
    let found: usize = section.rows().map(|(_, row)| row.split_whitespace().count()).sum();
    if found != needed {
        refuse!(
            "EDGE_WEIGHT_SECTION: {format} of {size} nodes needs {needed} numbers, but there are {found}"
        );
    }

    let is_triangle = format != "FULL_MATRIX";
    let mut cells = vec![0.0; size * size];
    let pairs = (0..size).flat_map(|row| columns(row, size).map(move |column| (row, column)));
    for ((row, column), weight) in pairs.zip(section.numbers()) {
        let (from, to, weight) = (place_of[row], place_of[column], weight?);
        if from != to {
            cells[from * size + to] = weight;
            if is_triangle {
                cells[to * size + from] = weight;
            }
        }
    }
    Ok(Matrix { size, cells })
}
