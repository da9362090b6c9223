//! `.xlsx`, read cell by cell.

use std::collections::HashSet;

use calamine::{DataRef, Reader, Style, Xlsx};
use quick_xml::events::{BytesStart, Event};

use super::package::{Package, attribute, count};
use super::sheet::{Results, Value};
use super::{Bytes, Format, Tab, damaged, tabs};
use crate::error::Result;
use crate::read::grid::{Area, Grid, ROWS};
use crate::read::names::at_most;

pub(super) struct Book {
    book: Xlsx<Bytes>,
    package: Package,
}

/// What the workbook's own part says.
#[derive(Default)]
struct Index {
    /// Of the sheet that is asked for.
    relation: Option<String>,
    /// Whether it asks to be recalculated, which a spreadsheet program would have done before saving.
    is_by_script: bool,
}

impl Book {
    pub fn open(package: Package, bytes: Bytes) -> Result<Self> {
        Ok(Self { book: Xlsx::new(bytes).map_err(damaged)?, package })
    }

    fn index(&mut self, sheet: &str) -> Result<Index> {
        let mut index = Index::default();
        let Some(part) = self.package.find("workbook.xml") else { return Ok(index) };
        self.package.elements(part, |name, element| {
            match name {
                "sheet" if attribute(element, "name").as_deref() == Some(sheet) => {
                    index.relation = attribute(element, "id");
                }
                "calcPr" => index.is_by_script = is_set(element, "fullCalcOnLoad"),
                _ => {}
            }
            Ok(())
        })?;
        Ok(index)
    }

    /// The targets of those relations of a part that are meant.
    fn targets(&mut self, part: &str, is_meant: impl Fn(&BytesStart) -> bool) -> Result<Vec<String>> {
        let (name, mut targets) = (part.rsplit('/').next().unwrap_or(part), Vec::new());
        if let Some(relations) = self.package.find(&format!("{name}.rels")) {
            self.package.elements(relations, |_, element| {
                targets.extend(attribute(element, "Target").filter(|_| is_meant(element)));
                Ok(())
            })?;
        }
        Ok(targets)
    }

    /// Notes the comments on a sheet's cells. Excel keeps its notes in one part, and its threads in another.
    fn comments(&mut self, sheet: &str, grid: &mut Grid) -> Result<()> {
        let has_comments = |it: &BytesStart| {
            attribute(it, "Type")
                .is_some_and(|it| it.ends_with("/comments") || it.ends_with("/threadedComment"))
        };
        let mut targets = self.targets(sheet, has_comments)?;
        // Beside a thread, the note on the same cell only tells older programs of it.
        targets.sort_by_key(|it| it.contains("threaded"));
        for target in targets.iter().take(2) {
            let Some(part) = self.package.find(target.trim_start_matches("../")) else { continue };
            let (mut cell, mut found) = (None, Grid::default());
            self.package.walk(part, |event| match event {
                Event::Start(element) => {
                    cell = attribute(&element, "ref").and_then(|it| corner(&it)).or(cell);
                    Ok(())
                }
                Event::Text(text) => cell.map_or(Ok(()), |cell| found.comment(cell, &text)),
                _ => Ok(()),
            })?;
            grid.comments.append(&mut found.comments);
        }
        Ok(())
    }

    /// Notes what calamine does not tell: the rows and columns that are hidden, and the comments.
    fn layout(&mut self, relation: Option<String>, grid: &mut Grid) -> Result<()> {
        let target =
            self.targets("workbook.xml", |it| attribute(it, "Id") == relation)?.pop().unwrap_or_default();
        self.comments(&target, grid)?;
        let part = self.package.find(&target).filter(|_| !target.is_empty());
        let mut row = 0;
        self.package.elements(part.ok_or_else(|| damaged("the sheet is missing"))?, |name, element| {
            if name == "row" {
                row = count(element, "r").unwrap_or(row + 1);
            }
            match (name, count(element, "min").zip(count(element, "max"))) {
                ("row", _) if is_set(element, "hidden") => grid.hide_rows(row..=row),
                ("col", Some((first @ 1.., last))) if is_set(element, "hidden") => {
                    grid.hide_columns(first - 1..=last.saturating_sub(1))
                }
                ("mergeCell", _) => {
                    attribute(element, "ref").and_then(|it| area(&it)).map_or(Ok(()), |it| grid.merge(it))
                }
                _ => Ok(()),
            }
        })
    }

    /// The formulas without a result, which must not pass for blanks or zeros.
    fn uncalculated(
        &mut self,
        sheet: &str,
        is_by_script: bool,
        grid: &mut Grid,
    ) -> Result<HashSet<(u32, u32)>> {
        let (mut blanks, mut results) = (HashSet::new(), Results::default());
        let mut reader = self.book.worksheet_cells_reader(sheet).map_err(damaged)?;
        while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
            match cell.value {
                _ if cell.formula.is_none() => {}
                DataRef::Empty => drop(blanks.insert(cell.pos)),
                DataRef::Float(0.0) | DataRef::Int(0) => results.zeros.push(cell.pos),
                _ => results.others += 1,
            }
            at_most(blanks.len(), ROWS, "formulas with no saved result")?;
        }
        if results.are_placeholders(is_by_script, grid) {
            blanks.extend(results.zeros);
        }
        Ok(blanks)
    }
}

impl Format for Book {
    fn sheets(&self) -> Vec<Tab> {
        tabs(self.book.sheets_metadata())
    }

    fn cells(&mut self, sheet: &str) -> Result<Grid> {
        let (mut grid, index) = (Grid::default(), self.index(sheet)?);
        let uncalculated = self.uncalculated(sheet, index.is_by_script, &mut grid)?;
        self.layout(index.relation, &mut grid)?;
        let mut reader = self.book.worksheet_cells_reader(sheet).map_err(damaged)?;
        while let Some((cell, style)) = reader.next_cell_with_style_id().map_err(damaged)? {
            let (style, (row, column)) = (reader.styles().get(style), cell.get_position());
            let value = if uncalculated.contains(&(row, column)) {
                Value::NoResult
            } else {
                value(cell.get_value(), style)
            };
            let is_struck =
                style.and_then(|style| style.font.as_ref()).is_some_and(|font| font.strikethrough);
            grid.put(row as usize, column as usize, &value, is_struck)?;
        }
        Ok(grid)
    }
}

fn is_set(element: &BytesStart, name: &str) -> bool {
    matches!(attribute(element, name).as_deref(), Some("1" | "true"))
}

/// The number of the row, and the column, of a name such as `B1`.
fn corner(name: &str) -> Option<(usize, usize)> {
    let (letters, digits) =
        name.split_at(name.find(|c: char| !c.is_ascii_uppercase()).filter(|&at| at <= 3)?);
    let column = letters.bytes().fold(0_usize, |column, letter| column * 26 + usize::from(letter - b'A') + 1);
    Some((digits.parse::<usize>().ok()?, column.checked_sub(1)?))
}

/// `B1:C2`
fn area(reference: &str) -> Option<Area> {
    let (first, last) = reference.split_once(':')?;
    let (first, last) = (corner(first)?, corner(last)?);
    Some(Area { rows: first.0..=last.0, columns: first.1..=last.1 })
}

fn value<'a>(data: &'a DataRef, style: Option<&'a Style>) -> Value<'a> {
    let format =
        style.and_then(|style| style.number_format.as_ref()).map_or("", |format| &format.format_code);
    match data {
        DataRef::Int(number) => Value::Number(*number as f64, format),
        DataRef::Float(number) => Value::Number(*number, format),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            Value::Text(text.into())
        }
        DataRef::SharedString(text) => Value::Text((*text).into()),
        DataRef::Bool(flag) => Value::Text(flag.to_string().into()),
        DataRef::DateTime(time) => Value::time(time),
        DataRef::Error(error) => Value::Text(error.to_string().into()),
        DataRef::Empty => Value::Text("".into()),
    }
}
