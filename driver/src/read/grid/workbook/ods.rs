//! `.ods`. calamine reads the cells, and tells nothing of those that are merged, hidden, struck through or commented on.

use std::collections::HashSet;

use calamine::{Ods, Reader};
use quick_xml::events::{BytesStart, Event};

use super::package::{Package, attribute, count};
use super::sheet::DENSE_CELLS;
use super::{Bytes, Format, Tab, damaged, tabs};
use crate::error::Result;
use crate::problem::limits::FILE_BYTES;
use crate::read::grid::units::Unit;
use crate::read::grid::{Area, Grid};
use crate::read::names::at_most;

pub(super) struct Book {
    book: Ods<Bytes>,
    package: Package,
    content: usize,
}

/// A walk over the rows and cells of every sheet, which notes how those of one sheet look. Rows count from 1.
#[derive(Default)]
struct Layout {
    grid: Grid,
    is_in_sheet: bool,
    /// The style that is being defined, and those that strike through.
    style: String,
    struck: HashSet<String>,
    /// The first row and column of the present element, and for how many it stands.
    rows: (usize, usize),
    columns: (usize, usize),
    /// The last column with content in this sheet, the cells of the earlier sheets, and those of this one.
    widest: usize,
    cells: [usize; 2],
    bytes: usize,
    is_in_number_format: bool,
    is_in_comment: bool,
    /// A comment's paragraphs follow its author and its date.
    is_in_comment_text: bool,
}

impl Book {
    pub fn open(mut package: Package, content: usize, bytes: Bytes) -> Result<Self> {
        // calamine fills in every repeated and every blank cell, so the walk measures them first.
        layout(&mut package, content, None)?;
        Ok(Self { book: Ods::new(bytes).map_err(damaged)?, package, content })
    }
}

impl Format for Book {
    fn sheets(&self) -> Vec<Tab> {
        tabs(self.book.sheets_metadata())
    }

    fn cells(&mut self, sheet: &str) -> Result<Grid> {
        let mut grid = layout(&mut self.package, self.content, Some(sheet))?;
        if let Some(styles) = self.package.find("styles.xml") {
            grid.formatted_unit =
                grid.formatted_unit.or(layout(&mut self.package, styles, None)?.formatted_unit);
        }
        let formulas = self.book.worksheet_formula(sheet).map_err(damaged)?;
        grid.fill(&self.book.worksheet_range(sheet).map_err(damaged)?, &formulas).map(|()| grid)
    }
}

fn layout(package: &mut Package, part: usize, sheet: Option<&str>) -> Result<Grid> {
    let mut layout = Layout::default();
    package.walk(part, |event| match event {
        Event::Start(element) => layout.element(&element, sheet),
        Event::Text(text) if layout.is_in_number_format => {
            layout.grid.formatted_unit =
                layout.grid.formatted_unit.or(Unit::named(&text).filter(|it| it.is_other_volume()));
            Ok(())
        }
        Event::Text(text) if layout.is_in_comment_text => {
            layout.grid.comment((layout.rows.0, layout.columns.0), &text)
        }
        Event::End(element) if element.local_name().as_ref() == "annotation" => {
            (layout.is_in_comment, layout.is_in_comment_text) = (false, false);
            Ok(())
        }
        Event::Text(text) => layout.weigh(text.len()),
        _ => Ok(()),
    })?;
    Ok(layout.grid)
}

impl Layout {
    fn element(&mut self, element: &BytesStart, sheet: Option<&str>) -> Result<()> {
        let (own, number) = (
            |name| attribute(element, name).unwrap_or_default(),
            |name| count(element, name).unwrap_or(1).max(1),
        );
        let next = |(first, repeats): (usize, usize), name| (first + repeats, number(name));
        let is_hidden = self.is_in_sheet && !["", "visible"].contains(&&*own("visibility"));
        self.is_in_number_format = element.name().as_ref() == "number:text";
        match element.local_name().as_ref() {
            "style" => self.style = own("name"),
            "text-properties" if !["", "none"].contains(&&*own("text-line-through-style")) => {
                self.struck.insert(std::mem::take(&mut self.style));
            }
            "table" => {
                self.is_in_sheet = sheet == Some(&own("name"));
                (self.rows, self.columns, self.widest, self.cells) =
                    ((1, 0), (0, 0), 0, [self.cells[0] + self.cells[1], 0]);
            }
            "table-column" => {
                self.columns = next(self.columns, "number-columns-repeated");
                if is_hidden {
                    self.grid.hide_columns(self.columns.0..=self.columns.0 + self.columns.1 - 1)?;
                }
            }
            "table-row" => {
                (self.rows, self.columns) = (next(self.rows, "number-rows-repeated"), (0, 0));
                if is_hidden {
                    self.grid.hide_rows(self.rows.0..=self.rows.0 + self.rows.1 - 1)?;
                }
            }
            "table-cell" | "covered-table-cell" => {
                self.columns = next(self.columns, "number-columns-repeated");
                let ((row, _), (column, repeats)) = (self.rows, self.columns);
                let (down, across) =
                    (number("number-rows-spanned") - 1, number("number-columns-spanned") - 1);
                if self.is_in_sheet && down + across > 0 {
                    self.grid.merge(Area { rows: row..=row + down, columns: column..=column + across })?;
                }
                if element.attributes_raw().contains("value") || element.attributes_raw().contains("formula")
                {
                    self.widest = self.widest.max(column + repeats);
                    self.cells[1] = self.widest.saturating_mul(row + self.rows.1);
                    at_most(
                        self.cells[0].saturating_add(self.cells[1]),
                        DENSE_CELLS,
                        "cells, blank ones included,",
                    )?;
                    self.weigh(element.len())?;
                    let is_struck = self.is_in_sheet && self.struck.contains(&own("style-name"));
                    self.grid.struck_rows.extend(is_struck.then_some(row));
                }
            }
            "annotation" => self.is_in_comment = self.is_in_sheet,
            "p" => self.is_in_comment_text = self.is_in_comment,
            "s" => self.weigh(number("c"))?,
            _ => {}
        }
        Ok(())
    }

    /// Counts some bytes of a cell once for each time that it is repeated.
    fn weigh(&mut self, bytes: usize) -> Result<()> {
        let copies = self.rows.1.saturating_mul(self.columns.1).min(self.cells[1]);
        self.bytes = self.bytes.saturating_add(bytes.saturating_mul(copies));
        at_most(self.bytes, FILE_BYTES as usize, "bytes of text")
    }
}
