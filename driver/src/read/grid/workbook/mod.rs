//! Workbooks as `.xlsx`, `.xls` or `.ods`, and the choice of a sheet.

mod ods;
mod package;
mod sheet;
mod xls;
mod xlsx;

use std::fmt::Display;
use std::io::Cursor;
use std::rc::Rc;

use super::Grid;
use crate::error::{Error, Result};
use crate::read::At;
use crate::read::decode::File;
use crate::read::names::unknown;
use crate::text::{quoted, tamed};
use package::Package;

/// Sheets that are looked into for a table.
const SHEETS_TRIED: usize = 32;

type Bytes = Cursor<Rc<[u8]>>;

/// One format of workbook.
trait Format {
    fn sheets(&self) -> Vec<Tab>;
    fn cells(&mut self, sheet: &str) -> Result<Grid>;
}

#[derive(Clone)]
struct Tab {
    name: String,
    /// Whether it is a sheet of cells that is not hidden.
    is_shown: bool,
}

pub(in crate::read) struct Workbook {
    label: String,
    tabs: Vec<Tab>,
    format: Box<dyn Format>,
}

/// How to know the sheet that holds a table.
pub(in crate::read) struct Wanted<'a> {
    /// What `--sheet` calls the table.
    pub table: &'a str,
    /// The sheet that the user has named.
    pub chosen: Option<&'a str>,
    pub is_named: &'a dyn Fn(&str) -> bool,
    pub suits: &'a dyn Fn(&Grid) -> bool,
}

impl Workbook {
    pub fn open(input: File) -> Result<Self> {
        let (is_zipped, File { label, bytes, .. }) = (input.is_zipped(), input);
        let format = format(Cursor::new(bytes.into()), is_zipped).at(&label)?;
        Ok(Self { label, tabs: format.sheets(), format })
    }

    /// The sheet that is chosen or has the table's name, if there is one.
    pub fn named_sheet(&mut self, wanted: &Wanted) -> Result<Option<Grid>> {
        let all = || self.tabs.iter().map(|tab| tab.name.as_str());
        let is_meant = |name: &&str| match wanted.chosen {
            Some(chosen) => tamed(name).to_lowercase() == tamed(chosen).to_lowercase(),
            None => (wanted.is_named)(name),
        };
        match (&all().filter(is_meant).map(str::to_owned).collect::<Vec<_>>()[..], wanted.chosen) {
            ([], None) => Ok(None),
            ([], Some(chosen)) => Err(unknown("sheet", chosen, all()).at(&self.label)),
            ([name], _) => self.sheet(name).map(Some),
            ([one, other, ..], _) => refuse!(
                "{}: the sheets {} and {} mean the same; choose one with --sheet {}=NAME",
                self.label,
                quoted(one),
                quoted(other),
                wanted.table
            ),
        }
    }

    /// The named sheet, or else the first visible one that suits.
    pub fn suitable_sheet(&mut self, wanted: &Wanted) -> Result<Option<Grid>> {
        let mut found = self.named_sheet(wanted)?;
        for name in self.shown() {
            if found.is_none() {
                found = Some(self.sheet(&name)?).filter(wanted.suits);
            }
        }
        Ok(found)
    }

    /// The names of the visible sheets of some kind.
    pub fn sheets_that(&mut self, are_so: impl Fn(&Grid) -> bool) -> Vec<String> {
        self.shown().into_iter().filter(|name| self.sheet(name).is_ok_and(|grid| are_so(&grid))).collect()
    }

    pub fn has(&self, grid: &Grid) -> bool {
        grid.label == self.label_of(&grid.sheet)
    }

    /// As [`Self::suitable_sheet`], or else the first with content, whose faults will say what it lacks.
    pub fn best_sheet(&mut self, wanted: &Wanted, is_taken: impl Fn(&Grid) -> bool) -> Result<Grid> {
        if let Some(grid) = self.suitable_sheet(wanted)? {
            return Ok(grid);
        }
        let mut taken = None;
        for name in self.shown() {
            match self.sheet(&name)? {
                grid if grid.rows.is_empty() => {}
                grid if is_taken(&grid) => taken = taken.or(Some(grid)),
                grid => return Ok(grid),
            }
        }
        taken.ok_or_else(|| Error::input(format!("{}: the workbook is empty", self.label)))
    }

    /// The sheet that messages call so.
    #[cfg(feature = "command")]
    pub fn sheet_labelled(&mut self, label: &str) -> Option<Grid> {
        let name = self.tabs.iter().find(|tab| self.label_of(&tab.name) == label)?.name.clone();
        self.sheet(&name).ok()
    }

    fn shown(&self) -> Vec<String> {
        self.tabs.iter().filter(|tab| tab.is_shown).take(SHEETS_TRIED).map(|tab| tab.name.clone()).collect()
    }

    fn label_of(&self, sheet: &str) -> String {
        format!("{}, sheet {}", self.label, quoted(sheet))
    }

    fn sheet(&mut self, name: &str) -> Result<Grid> {
        let label = self.label_of(name);
        let grid = self.format.cells(name).and_then(Grid::with_merged_cells_repeated).at(&label)?;
        Ok(Grid { label, sheet: name.into(), ..grid })
    }
}

fn format(bytes: Bytes, is_zipped: bool) -> Result<Box<dyn Format>> {
    if !is_zipped {
        return Ok(Box::new(xls::Book::open(bytes)?));
    }
    let mut package = Package::open(bytes.clone())?;
    for (part, what) in [
        ("xl/workbook.bin", "a binary .xlsb workbook"),
        ("index/document.iwa", "a file of Apple's Numbers"),
        ("word/document.xml", "a Word document"),
    ] {
        if package.find(part).is_some() {
            refuse!("this is {what}; save the table as .xlsx or CSV");
        }
    }
    Ok(match package.find("content.xml").filter(|_| package.find("mimetype").is_some()) {
        Some(content) => Box::new(ods::Book::open(package, content, bytes)?),
        None => Box::new(xlsx::Book::open(package, bytes)?),
    })
}

fn tabs(sheets: &[calamine::Sheet]) -> Vec<Tab> {
    let tab = |sheet: &calamine::Sheet| Tab {
        name: sheet.name.clone(),
        is_shown: sheet.typ == calamine::SheetType::WorkSheet
            && sheet.visible == calamine::SheetVisible::Visible,
    };
    sheets.iter().map(tab).collect()
}

fn damaged(error: impl Display) -> Error {
    Error::input(format!(
        "cannot be read as an XLSX, XLS or ODS workbook ({error}); save it again as .xlsx or .csv"
    ))
}
