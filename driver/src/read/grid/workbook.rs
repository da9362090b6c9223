//! XLSX workbooks, measured before they are opened and read cell by cell.

use std::borrow::Cow;
use std::collections::HashSet;
use std::fmt::Display;
use std::io::{self, Cursor, Read};

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Style, Xlsx};

use super::{Cell, Grid};
use crate::error::{Error, Result};
use crate::problem::limits::FILE_BYTES;
use crate::read::At;
use crate::read::decode::Input;
use crate::read::names::{Quoted, at_most};

const PARTS: usize = 10_000;
/// Sheets that are tried when none has the expected name.
const SHEETS_TRIED: usize = 8;
/// About what one style takes in memory, its names aside.
const STYLE_BYTES: usize = 512;

pub(in crate::read) struct Workbook {
    label: String,
    book: Xlsx<Cursor<Vec<u8>>>,
}

impl Workbook {
    pub fn open(Input { label, bytes }: Input) -> Result<Self> {
        check_unpacked_size(&bytes).at(&label)?;
        let book = Xlsx::new(Cursor::new(bytes)).map_err(damaged).at(&label)?;
        Ok(Self { label, book })
    }

    /// The sheet whose name `is_named` picks, if there is one.
    pub fn named_sheet(&mut self, is_named: impl Fn(&str) -> bool) -> Result<Option<Grid>> {
        let names: Vec<String> = self.book.sheet_names().into_iter().filter(|name| is_named(name)).collect();
        match &names[..] {
            [] => Ok(None),
            [name] => self.sheet(name).map(Some),
            [one, other, ..] => {
                refuse!(
                    "{}: the sheets {} and {} mean the same; rename one",
                    self.label,
                    Quoted(one),
                    Quoted(other)
                )
            }
        }
    }

    /// The named sheet; or else the first visible one that `suits`; or else the first with content.
    pub fn best_sheet(
        &mut self,
        is_named: impl Fn(&str) -> bool,
        suits: impl Fn(&Grid) -> bool,
    ) -> Result<Grid> {
        if let Some(grid) = self.named_sheet(is_named)? {
            return Ok(grid);
        }
        let sheets = self.book.sheets_metadata().iter();
        let visible = sheets
            .filter(|sheet| sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible);
        let mut first = None;
        for name in visible.take(SHEETS_TRIED).map(|sheet| sheet.name.clone()).collect::<Vec<_>>() {
            let grid = self.sheet(&name)?;
            if suits(&grid) {
                return Ok(grid);
            }
            first = first.or(Some(grid).filter(|grid| !grid.rows.is_empty()));
        }
        first.ok_or_else(|| Error::input(format!("{}: the workbook is empty", self.label)))
    }

    fn sheet(&mut self, name: &str) -> Result<Grid> {
        let label = format!("{}, sheet {}", self.label, Quoted(name));
        let grid = self.cells(name).at(&label)?;
        Ok(Grid { label, ..grid })
    }

    fn cells(&mut self, sheet: &str) -> Result<Grid> {
        let uncalculated = self.uncalculated(sheet)?;
        let mut grid = Grid::default();
        let mut reader = self.book.worksheet_cells_reader(sheet).map_err(damaged)?;
        while let Some((cell, style)) = reader.next_cell_with_style_id().map_err(damaged)? {
            let (text, is_number) = if uncalculated.contains(&cell.get_position()) {
                ("a formula with no saved result".into(), false)
            } else {
                shown(cell.get_value(), reader.styles().get(style))
            };
            let (row, column) = (cell.get_position().0 as usize, cell.get_position().1 as usize);
            grid.push(row + 1, column + 1, Cell { column, text: &text, is_number })?;
        }
        Ok(grid)
    }

    /// Scripts write formulas without results, and such a cell must not pass for a blank one.
    fn uncalculated(&mut self, sheet: &str) -> Result<HashSet<(u32, u32)>> {
        let mut positions = HashSet::new();
        let mut reader = self.book.worksheet_cells_reader(sheet).map_err(damaged)?;
        while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
            if cell.formula.is_some() && cell.value == DataRef::Empty {
                positions.insert(cell.pos);
                at_most(positions.len(), super::ROWS, "formulas with no saved result")?;
            }
        }
        Ok(positions)
    }
}

fn damaged(error: impl Display) -> Error {
    Error::input(format!("cannot be read as an XLSX workbook ({error}); save it again as .xlsx or .csv"))
}

/// Unpacks every part without keeping it, since the sizes that an archive states can be false.
fn check_unpacked_size(bytes: &[u8]) -> Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    at_most(archive.len(), PARTS, "parts in the workbook")?;
    let too_large = || {
        Error::input(format!("unpacked, the workbook is larger than the limit of {} MiB", FILE_BYTES >> 20))
    };
    if archive.decompressed_size().is_some_and(|stated| stated > FILE_BYTES.into()) {
        return Err(too_large());
    }
    let mut room = FILE_BYTES;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let is_styles = part.name_raw().to_ascii_lowercase().ends_with(b"styles.xml");
        let (mut part, mut styles) = (part.take(room + 1), Vec::new());
        let size =
            if is_styles { io::copy(&mut part, &mut styles) } else { io::copy(&mut part, &mut io::sink()) };
        room = room.checked_sub(size.map_err(damaged)?).ok_or_else(too_large)?;
        // Each style gets its own copy of the names that it refers to.
        let tags = || styles.split(|&byte| byte == b'<');
        let each = tags().map(<[u8]>::len).max().unwrap_or(0) + STYLE_BYTES;
        if tags().count().saturating_mul(each) as u64 > FILE_BYTES {
            refuse!("the workbook's styles are over the limit; copy the values into a new workbook");
        }
    }
    Ok(())
}

/// A cell's text, and whether it is a number.
fn shown<'a>(value: &'a DataRef, style: Option<&Style>) -> (Cow<'a, str>, bool) {
    // An id such as 007 is often the number 7 in the format 000.
    let format =
        style.and_then(|style| style.number_format.as_ref()).map_or("", |format| &format.format_code);
    let digits = if format.len() < 20 && format.bytes().all(|byte| byte == b'0') { format.len() } else { 0 };
    match value {
        DataRef::Int(number) => (format!("{number:0digits$}").into(), true),
        DataRef::Float(number) => (format!("{number:0digits$}").into(), true),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            (text.into(), false)
        }
        DataRef::SharedString(text) => ((*text).into(), false),
        DataRef::Bool(flag) => (flag.to_string().into(), false),
        DataRef::DateTime(time) => (time_or_date(time).into(), false),
        DataRef::Error(error) => (error.to_string().into(), false),
        DataRef::Empty => ("".into(), false),
    }
}

fn time_or_date(time: &ExcelDateTime) -> String {
    // Excel counts days from 1900, so only a time of day, or of the next few days, is this small.
    let days = time.as_f64();
    if (0.0..31.0).contains(&days) {
        let seconds = (days * 86_400.0).round() as u32;
        return format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    }
    if !(31.0..3e6).contains(&days) {
        return "an impossible date".into();
    }
    let (year, month, day, hour, minute, ..) = time.to_ymd_hms_milli();
    format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}")
}
