//! `.xls`. calamine gives the values; formats and hidden rows come from the records, as [MS-XLS] lays them out.

use std::collections::HashMap;
use std::io::Read;

use calamine::{Data, Reader, Xls, XlsError, XlsOptions};

use super::sheet::{Results, Value};
use super::{Bytes, Format, Tab, damaged, tabs};
use crate::error::{Error, Result};
use crate::read::grid::{Area, Grid};

/// In all the sheets, blank ones within their bounds included, since all are held at once.
const CELLS: usize = 8_000_000;

const FORMULA: u16 = 0x06;
const EOF: u16 = 0x0a;
const FONT: u16 = 0x31;
const COLUMN: u16 = 0x7d;
const SHEET: u16 = 0x85;
const NUMBERS: u16 = 0xbd;
const STYLE: u16 = 0xe0;
const TEXT: u16 = 0xfd;
const NUMBER: u16 = 0x203;
const ROW: u16 = 0x208;
const SHORT_NUMBER: u16 = 0x27e;
const NUMBER_FORMAT: u16 = 0x41e;

pub(super) struct Book {
    book: Xls<Bytes>,
    stream: Vec<u8>,
    /// Where each sheet's records begin.
    starts: Vec<usize>,
    formats: HashMap<usize, String>,
    /// For each style, the number of its format and whether it strikes through.
    styles: Vec<(usize, bool)>,
}

#[derive(Clone, Copy)]
struct Record<'a>(&'a [u8]);

/// What a cell's record has besides its value.
struct Look {
    style: usize,
    is_formula: bool,
}

impl Record<'_> {
    /// The 16 bits at this offset, or 0 past the end.
    fn word(self, at: usize) -> usize {
        self.0.get(at..at + 2).map_or(0, |bytes| u16::from_le_bytes([bytes[0], bytes[1]]).into())
    }

    /// A number format's code, in one or two bytes a letter.
    fn code(self) -> String {
        let letters = self.0.get(5..).unwrap_or_default();
        if self.word(4) & 1 == 0 {
            return letters.iter().map(|&byte| char::from(byte)).collect();
        }
        encoding_rs::UTF_16LE.decode_without_bom_handling(letters).0.into_owned()
    }
}

/// The records from `start` to the end of their part of the stream.
fn records(stream: &[u8], start: usize) -> impl Iterator<Item = (u16, Record<'_>)> {
    let mut rest = stream.get(start..).unwrap_or_default();
    std::iter::from_fn(move || {
        let (kind, length) = (Record(rest).word(0) as u16, Record(rest).word(2));
        let (record, later) = rest.get(4..)?.split_at_checked(length)?;
        rest = later;
        (kind != EOF).then_some((kind, Record(record)))
    })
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
        options.max_cells = CELLS;
        let book = Xls::new_with_options(bytes, options)
            .map_err(|error| if matches!(error, XlsError::Password) { locked() } else { damaged(error) })?;

        let mut formats = HashMap::from([(9, "0%".to_owned()), (10, "0.00%".to_owned())]);
        let (mut starts, mut fonts, mut styles) = (Vec::new(), Vec::new(), Vec::new());
        for (kind, record) in records(&stream, 0) {
            match kind {
                SHEET => starts.push(record.word(0) | record.word(2) << 16),
                FONT => fonts.push(record.word(2) & 8 != 0),
                NUMBER_FORMAT => drop(formats.insert(record.word(0), record.code())),
                STYLE => {
                    // No font has the number 4.
                    let font = record.word(0) - usize::from(record.word(0) > 4);
                    styles.push((record.word(2), fonts.get(font) == Some(&true)));
                }
                _ => {}
            }
        }
        Ok(Self { book, stream, starts, formats, styles })
    }

    fn looks(&self, sheet: &str, grid: &mut Grid) -> Result<HashMap<(usize, usize), Look>> {
        let index = self.book.sheets_metadata().iter().position(|each| each.name == sheet);
        let start =
            index.and_then(|index| self.starts.get(index)).ok_or_else(|| damaged("the sheet is missing"))?;
        let mut looks = HashMap::new();
        for (kind, record) in records(&self.stream, *start) {
            let (row, column) = (record.word(0), record.word(2));
            let look = |at: usize| Look { style: record.word(at), is_formula: kind == FORMULA };
            match kind {
                ROW if record.word(12) & 0x20 != 0 => grid.hide_rows(row + 1..=row + 1)?,
                COLUMN if record.word(8) & 1 != 0 => grid.hide_columns(record.word(0)..=record.word(2))?,
                FORMULA | TEXT | NUMBER | SHORT_NUMBER => drop(looks.insert((row, column), look(4))),
                NUMBERS => {
                    let count = record.0.len().saturating_sub(6) / 6;
                    looks.extend((0..count).map(|index| ((row, column + index), look(4 + 6 * index))));
                }
                _ => {}
            }
        }
        Ok(looks)
    }
}

impl Format for Book {
    fn sheets(&self) -> Vec<Tab> {
        tabs(self.book.sheets_metadata())
    }

    fn cells(&mut self, sheet: &str) -> Result<Grid> {
        let mut grid = Grid::default();
        let looks = self.looks(sheet, &mut grid)?;
        for merged in self.book.merge_cells_by_sheet_name(sheet).map_err(damaged)? {
            let ((top, left), (bottom, right)) = (merged.start, merged.end);
            grid.merge(Area {
                rows: top as usize + 1..=bottom as usize + 1,
                columns: left as usize..=right as usize,
            })?;
        }
        let range = self.book.worksheet_range(sheet).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        let mut results = Results::default();
        for (row, column, data) in range.used_cells() {
            let (row, column) = (row + top as usize, column + left as usize);
            let look = looks.get(&(row, column));
            let style = look.and_then(|look| self.styles.get(look.style));
            let format = style.and_then(|(format, _)| self.formats.get(format)).map_or("", String::as_str);
            if look.is_some_and(|look| look.is_formula) {
                results.others += usize::from(*data != 0.0 && *data != "");
            }
            grid.put(row, column, &value(data, format), style.is_some_and(|&(_, is_struck)| is_struck))?;
        }
        results.zeros = looks.values().filter(|look| look.is_formula).count() - results.others;
        results.are_placeholders(false, &mut grid);
        Ok(grid)
    }
}

fn value<'a>(data: &'a Data, format: &'a str) -> Value<'a> {
    match data {
        Data::Int(number) => Value::Number(*number as f64, format),
        Data::Float(number) => Value::Number(*number, format),
        Data::DateTime(time) => Value::time(time),
        other => Value::Text(other.to_string().into()),
    }
}
