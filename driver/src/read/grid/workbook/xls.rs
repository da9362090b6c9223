//! `.xls`. calamine reads the cells, and tells nothing of how they look.

use std::io::Read;

use calamine::{Reader, Xls, XlsError, XlsOptions};

use super::sheet::{DENSE_CELLS, unit_of_format};
use super::{Bytes, Format, Tab, damaged, tabs};
use crate::error::{Error, Result};
use crate::read::grid::units::Unit;
use crate::read::grid::{Area, Grid};

/// Kinds of record, as [MS-XLS] numbers them.
const FONT: u16 = 0x31;
const CONTINUED: u16 = 0x3c;
const COLUMN: u16 = 0x7d;
const TEXT_BOX: u16 = 0x1b6;
const ROW: u16 = 0x208;
const NUMBER_FORMAT: u16 = 0x41e;

pub(super) struct Book {
    book: Xls<Bytes>,
    /// Whether anything in the workbook is hidden or struck through, and the unit that any of its formats shows. Only then
    /// can the looks matter, and the user is asked.
    may_hide_rows: bool,
    formatted_unit: Option<Unit>,
    /// The comments of all the sheets, whose cells are not known.
    comments: Vec<String>,
}

impl Book {
    pub fn open(bytes: Bytes) -> Result<Self> {
        let locked = || Error::input("the workbook has a password; save it without one");
        let mut file = cfb::CompoundFile::open(bytes.clone()).map_err(damaged)?;
        if file.exists("EncryptedPackage") {
            return Err(locked());
        }
        let (name, mut stream) = (if file.exists("Workbook") { "Workbook" } else { "Book" }, Vec::new());
        let most = bytes.get_ref().len() as u64;
        file.open_stream(name).and_then(|part| part.take(most).read_to_end(&mut stream)).map_err(damaged)?;
        let mut options = XlsOptions::default();
        options.max_cells = DENSE_CELLS;
        let book = Xls::new_with_options(bytes, options)
            .map_err(|error| if matches!(error, XlsError::Password) { locked() } else { damaged(error) })?;

        let mut book = Self { book, may_hide_rows: false, formatted_unit: None, comments: Vec::new() };
        let (mut rest, mut before) = (&stream[..], 0);
        while let Some((&[low, high, short, long], later)) = rest.split_first_chunk() {
            let Some((record, later)) = later.split_at_checked(u16::from_le_bytes([short, long]).into())
            else {
                break;
            };
            let has_bit = |at: usize, bit: u8| record.get(at).is_some_and(|byte| byte & bit != 0);
            let letters = |from: usize| -> String {
                record.iter().skip(from).filter(|&&byte| byte != 0).map(|&byte| char::from(byte)).collect()
            };
            let kind = u16::from_le_bytes([low, high]);
            match kind {
                ROW => book.may_hide_rows |= has_bit(12, 0x20),
                COLUMN => book.may_hide_rows |= has_bit(8, 1),
                FONT => book.may_hide_rows |= has_bit(2, 8),
                CONTINUED if before == TEXT_BOX => book.comments.push(letters(1)),
                NUMBER_FORMAT => {
                    book.formatted_unit =
                        book.formatted_unit.or(unit_of_format(&letters(5)).filter(|it| it.is_other_volume()));
                }
                _ => {}
            }
            (rest, before) = (later, kind);
        }
        Ok(book)
    }
}

impl Format for Book {
    fn sheets(&self) -> Vec<Tab> {
        tabs(self.book.sheets_metadata())
    }

    fn cells(&mut self, sheet: &str) -> Result<Grid> {
        let mut grid = Grid {
            may_hide_rows: self.may_hide_rows,
            formatted_unit: self.formatted_unit,
            ..Grid::default()
        };
        (0..).zip(&self.comments).try_for_each(|(index, text)| grid.comment((0, index), text))?;
        for merged in self.book.merge_cells_by_sheet_name(sheet).map_err(damaged)? {
            let ((top, left), (bottom, right)) = (merged.start, merged.end);
            grid.merge(Area {
                rows: top as usize + 1..=bottom as usize + 1,
                columns: left as usize..=right as usize,
            })?;
        }
        let formulas = self.book.worksheet_formula(sheet).map_err(damaged)?;
        grid.fill(&self.book.worksheet_range(sheet).map_err(damaged)?, &formulas).map(|()| grid)
    }
}
