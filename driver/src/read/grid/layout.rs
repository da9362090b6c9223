//! What a workbook knows of its cells besides their content: merged, hidden or struck through.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::{COLUMNS, Cell, Grid, ROWS, Row};
use crate::error::Result;
use crate::read::names::at_most;

/// Cells that are merged into one. Rows count from 1, and columns from 0.
pub(super) struct Area {
    pub rows: RangeInclusive<usize>,
    pub columns: RangeInclusive<usize>,
}

impl Area {
    fn corner(&self) -> (usize, usize) {
        (*self.rows.start(), *self.columns.start())
    }
}

impl Grid {
    pub(super) fn merge(&mut self, area: Area) -> Result<()> {
        self.merged.insert(area.corner(), area);
        at_most(self.merged.len(), ROWS, "merged cells")
    }

    /// Rows are hidden from the top down.
    pub(super) fn hide_rows(&mut self, rows: RangeInclusive<usize>) -> Result<()> {
        self.hidden_rows.push(rows);
        at_most(self.hidden_rows.len(), ROWS, "rows")
    }

    pub(super) fn hide_columns(&mut self, columns: RangeInclusive<usize>) -> Result<()> {
        self.hidden_columns.push(columns);
        at_most(self.hidden_columns.len(), COLUMNS, "columns")
    }

    pub fn is_hidden_column(&self, column: usize) -> bool {
        self.hidden_columns.iter().any(|hidden| hidden.contains(&column))
    }

    /// Repeats a cell that is merged downwards in each of its rows that has content of its own.
    pub(super) fn with_merged_cells_repeated(self) -> Result<Self> {
        if self.merged.values().all(|area| area.rows.start() == area.rows.end()) {
            return Ok(self);
        }
        let mut filled = Self::default();
        // By column, a cell and the last row that it covers.
        let mut above: BTreeMap<usize, (Cell, usize)> = BTreeMap::new();
        for row in self.rows() {
            above.retain(|_, (_, last)| *last >= row.number());
            let mut cells: BTreeMap<usize, Cell> = row.cells().map(|cell| (cell.column, cell)).collect();
            cells
                .extend(above.iter().map(|(&column, &(cell, _))| (column, Cell { is_repeat: true, ..cell })));
            for cell in cells.into_values() {
                filled.push(row.number(), row.width().max(cell.column + 1), cell)?;
                if let Some(area) = self.merged.get(&(row.number(), cell.column)) {
                    above.insert(cell.column, (cell, *area.rows.end()));
                }
            }
        }
        let Self { text, cells, rows, .. } = filled;
        Ok(Self { text, cells, rows, ..self })
    }
}

impl Row<'_> {
    /// Whether it is hidden, by hand or by a filter.
    pub fn is_hidden(self) -> bool {
        let hidden = &self.grid.hidden_rows;
        let next = hidden.get(hidden.partition_point(|rows| *rows.end() < self.number()));
        next.is_some_and(|rows| rows.contains(&self.number()))
    }

    pub fn is_struck(self) -> bool {
        self.grid.struck_rows.binary_search(&self.number()).is_ok()
    }

    /// The last column of a cell, if it is merged with others.
    pub fn merged_to(self, column: usize) -> Option<usize> {
        self.grid.merged.get(&(self.number(), column)).map(|area| *area.columns.end())
    }
}
