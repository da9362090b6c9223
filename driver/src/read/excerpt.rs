//! The cells that a finding is about, so that they can be shown beside it.

use serde::Serialize;

use super::grid::{Grid, Row, TITLE_ROWS, Workbook};
use super::sheets::is_heading;
pub(crate) use super::sheets::tables_in;
use super::{File, Notes};
use crate::finding::Spot;
use crate::text::{column_letters, excerpt};

const MOST_ROWS: usize = 5;
/// On either side of the column in question, besides the first, which tends to name the row.
const NEIGHBOURS: usize = 3;

#[derive(Serialize)]
pub(crate) struct Excerpt {
    columns: Vec<String>,
    /// The index of the one in question.
    marked: Option<usize>,
    /// Each with its number, the headings first.
    rows: Vec<(usize, Vec<String>)>,
}

/// One for each spot that lies in a table of these files.
pub(crate) fn excerpts<'a>(files: &[File], spots: impl Iterator<Item = &'a Spot>) -> Vec<Option<Excerpt>> {
    let mut grids: Vec<(&str, Option<Grid>)> = Vec::new();
    let mut cut = |spot: &'a Spot| {
        (!spot.rows.is_empty() || spot.column.is_some()).then_some(())?;
        if grids.iter().all(|it| it.0 != spot.source) {
            grids.push((&spot.source, files.iter().find_map(|file| grid_of(file, &spot.source))));
        }
        around(grids.iter().find(|it| it.0 == spot.source)?.1.as_ref()?, spot)
    };
    spots.map(&mut cut).collect()
}

fn grid_of(file: &File, source: &str) -> Option<Grid> {
    match file.is_workbook() {
        true if source.starts_with(&file.label) => Workbook::open(file.clone()).ok()?.sheet_labelled(source),
        false if source == file.label => {
            Grid::of_file(file.clone(), is_heading, None, &mut Notes::muted()).ok()
        }
        _ => None,
    }
}

fn around(grid: &Grid, spot: &Spot) -> Option<Excerpt> {
    let headings = |row: &Row| row.cells().filter(|cell| is_heading(cell.text)).count();
    let header = grid.rows().take(TITLE_ROWS).min_by_key(|row| std::cmp::Reverse(headings(row)))?;
    let is_meant = |row: &Row| {
        row.number() > header.number() && (spot.rows.is_empty() || spot.rows.contains(&row.number()))
    };
    let rows: Vec<_> = [header].into_iter().chain(grid.rows().filter(is_meant).take(MOST_ROWS)).collect();
    let (marked, width) = (spot.column.as_ref().map(|it| it.0), rows.iter().map(|row| row.width()).max()?);
    let columns: Vec<_> = (0..width)
        .filter(|&it| it == 0 || it.abs_diff(marked.unwrap_or(NEIGHBOURS + 1)) <= NEIGHBOURS)
        .collect();
    let cells = |row: Row| {
        columns.iter().map(|&it| row.get(it).map(|cell| excerpt(cell.text)).unwrap_or_default()).collect()
    };
    Some(Excerpt {
        columns: columns.iter().map(|&it| column_letters(it)).collect(),
        marked: columns.iter().position(|&it| Some(it) == marked),
        rows: rows.into_iter().map(|row| (row.number(), cells(row))).collect(),
    })
}
