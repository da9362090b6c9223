//! Cells in rows and columns, from delimited text or a workbook, and what people write in them.

pub(super) mod dates;
pub(super) mod degrees;
mod delimited;
pub(super) mod hours;
mod layout;
pub(super) mod numbers;
pub(super) mod times;
pub(super) mod units;
pub(super) mod words;
mod workbook;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use super::decode::File;
use super::names::at_most;
use super::{At, Notes, foreign};
use crate::error::Result;
use crate::problem::limits;
use layout::Area;
pub(super) use workbook::{Wanted, Workbook};

/// As in Excel.
const ROWS: usize = 1 << 20;
/// Of sales as text: four weeks of hours for some nine thousand tanks.
const LOG_ROWS: usize = 6_000_000;
const COLUMNS: usize = 1 << 14;
/// Enough for the largest road matrix with its headings.
const CELLS: usize = 26_000_000;
/// How many rows a title may take above the header.
pub(super) const TITLE_ROWS: usize = 50;

/// Only cells with content are stored, so a sparse sheet costs little.
#[derive(Default)]
pub(super) struct Grid {
    /// The file, and the sheet if it is a workbook.
    pub label: String,
    /// The name of a workbook's sheet.
    pub sheet: String,
    /// What has been mended in its quotes, a sentence for each.
    pub warnings: Vec<String>,
    /// In text, what tells the cells apart. A stray one shifts a row.
    pub separator: Option<u8>,
    /// The row and the column of each formula whose 0 may never have been worked out.
    pub stale_zeros: BTreeSet<(usize, usize)>,
    /// The comments on cells, by the number of the row and the column. In row 0 are those whose cell is not known.
    pub comments: BTreeMap<(usize, usize), String>,
    /// Of a workbook that does not tell which cells they apply to: whether it hides or strikes any, and any other unit
    /// than litres that a number format shows.
    pub may_hide_rows: bool,
    pub formatted_unit: Option<units::Unit>,
    /// Whether it may have more rows than a spreadsheet.
    is_log: bool,
    text: String,
    cells: Vec<Stored>,
    rows: Vec<StoredRow>,
    /// By the row and the column of their first cell.
    merged: BTreeMap<(usize, usize), Area>,
    hidden_rows: Vec<RangeInclusive<usize>>,
    hidden_columns: Vec<RangeInclusive<usize>>,
    struck_rows: Vec<usize>,
}

struct Stored {
    /// Where the cell's text ends; it begins where the one before ends.
    end: u32,
    column: u16,
    is_number: bool,
    is_repeat: bool,
}

struct StoredRow {
    number: usize,
    width: usize,
    cells: std::ops::Range<usize>,
}

/// A row with at least one cell that has content.
#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    grid: &'a Grid,
    stored: &'a StoredRow,
}

#[derive(Clone, Copy)]
pub(super) struct Cell<'a> {
    pub column: usize,
    pub text: &'a str,
    /// Whether a workbook holds it as a number, so that its point is a decimal point for certain.
    pub is_number: bool,
    /// Whether it repeats the cell above, with which it is merged.
    pub is_repeat: bool,
}

impl Grid {
    /// Reads a file that has one table: delimited text, or the `chosen` sheet of a workbook, or else its first that has
    /// headings near its top. `is_header` knows those.
    pub fn of_file(
        input: File,
        is_header: fn(&str) -> bool,
        chosen: Option<&str>,
        notes: &mut Notes,
    ) -> Result<Self> {
        if !input.is_workbook() {
            let label = input.label.clone();
            return Self::from_text(&input.into_text(notes)?, label, is_header);
        }
        let suits =
            |grid: &Self| grid.rows().take(TITLE_ROWS).flat_map(Row::cells).any(|cell| is_header(cell.text));
        Workbook::open(input)?
            .best_sheet(&Wanted { table: "orders", chosen, is_named: &|_| false, suits: &suits }, |_| false)
    }

    pub fn is_delimited(&self) -> bool {
        self.separator.is_some()
    }

    pub fn from_text(text: &str, label: String, is_header: fn(&str) -> bool) -> Result<Self> {
        Self::default().filled(text, label, is_header)
    }

    /// The same for a system's log, which no spreadsheet has had to hold.
    pub fn from_log(text: &str, label: String, is_header: fn(&str) -> bool) -> Result<Self> {
        Self { is_log: true, ..Self::default() }.filled(text, label, is_header)
    }

    fn filled(self, text: &str, label: String, is_header: fn(&str) -> bool) -> Result<Self> {
        foreign::check_text(text).at(&label)?;
        let grid = delimited::read(self, text, is_header).at(&label)?;
        Ok(Self { label, ..grid })
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.rows.iter().map(|stored| Row { grid: self, stored })
    }

    /// Adds a cell, to the right of or below all others. `width` counts its row's blank cells too.
    fn push(&mut self, number: usize, width: usize, cell: Cell) -> Result<()> {
        let is_padding = |c: char| c.is_whitespace() || matches!(c, '\u{200b}'..='\u{200f}' | '\u{feff}');
        let text = cell.text.trim_matches(is_padding);
        if text.is_empty() {
            return Ok(());
        }
        at_most(cell.column + 1, COLUMNS, "columns")?;
        at_most(self.cells.len() + 1, CELLS, "cells")?;
        at_most(self.text.len() + text.len(), limits::FILE_BYTES as usize, "bytes of text")?;
        let index = self.cells.len();
        match self.rows.last_mut().filter(|row| row.number >= number) {
            Some(row) if row.number > number || usize::from(self.cells[index - 1].column) >= cell.column => {
                refuse!("row {number}: the cells are out of order; save the file again")
            }
            Some(row) => (row.cells.end, row.width) = (index + 1, width),
            None => self.rows.push(StoredRow { number, width, cells: index..index + 1 }),
        }
        self.text.push_str(text);
        self.cells.push(Stored {
            end: self.text.len() as u32,
            column: cell.column as u16,
            is_number: cell.is_number,
            is_repeat: cell.is_repeat,
        });
        at_most(self.rows.len(), if self.is_log { LOG_ROWS } else { ROWS }, "rows")
    }

    fn cell(&self, index: usize) -> Cell<'_> {
        let start = index.checked_sub(1).map_or(0, |before| self.cells[before].end);
        let Stored { end, column, is_number, is_repeat } = self.cells[index];
        Cell { column: column.into(), text: &self.text[start as usize..end as usize], is_number, is_repeat }
    }
}

impl<'a> Row<'a> {
    /// As a spreadsheet or a text editor shows it.
    pub fn number(self) -> usize {
        self.stored.number
    }

    /// The number of cells, blank ones included.
    pub fn width(self) -> usize {
        self.stored.width
    }

    pub fn cells(self) -> impl ExactSizeIterator<Item = Cell<'a>> + DoubleEndedIterator {
        self.stored.cells.clone().map(move |index| self.grid.cell(index))
    }

    pub fn get(self, column: usize) -> Option<Cell<'a>> {
        let cells = &self.grid.cells[self.stored.cells.clone()];
        let offset = cells.binary_search_by_key(&column, |cell| cell.column.into()).ok()?;
        Some(self.grid.cell(self.stored.cells.start + offset))
    }
}

impl<'a> Cell<'a> {
    pub fn new(column: usize, text: &'a str) -> Self {
        Self { column, text, is_number: false, is_repeat: false }
    }

    /// A piece of this cell's text.
    pub fn part(self, text: &'a str) -> Self {
        Self { text: text.trim(), ..self }
    }

    pub fn is_one_of(self, words: &[&str]) -> bool {
        words.iter().any(|word| word.eq_ignore_ascii_case(self.text))
    }

    pub fn is_dash(self) -> bool {
        self.is_one_of(&["-", "--", "–", "—"])
    }

    /// Whether it says that there is no value.
    pub fn is_void(self) -> bool {
        self.is_dash() || self.is_one_of(&["null", "n/a", "na", "\\n"])
    }
}

/// The value that occurs most often, and how often; of equals, the largest.
pub(super) fn commonest(values: impl Iterator<Item = usize>) -> Option<(usize, usize)> {
    let mut counts = std::collections::BTreeMap::new();
    values.for_each(|value| *counts.entry(value).or_insert(0) += 1);
    counts.into_iter().max_by_key(|&(_, count)| count)
}
