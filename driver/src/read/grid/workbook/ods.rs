//! `.ods`. calamine tells nothing of merged cells, hidden rows and units here, and fills in every blank cell.

use std::collections::HashSet;

use quick_xml::events::{BytesStart, Event};

use super::package::{Package, attribute, count};
use super::sheet::{Value, clock};
use super::{Format, Tab};
use crate::error::Result;
use crate::read::grid::{Area, COLUMNS, Grid};
use crate::read::names::at_most;

const SHEETS: usize = 10_000;
/// As in Excel.
const CELL_BYTES: usize = 1 << 17;

pub(super) struct Book {
    package: Package,
    content: usize,
    tabs: Vec<Tab>,
    /// The names of the styles that strike through.
    struck: HashSet<String>,
}

/// A cell, which may stand for several alike.
#[derive(Default)]
struct Entry {
    column: usize,
    repeats: usize,
    /// The attribute that holds a number, a date or the like, and its value.
    typed: Option<(&'static str, String)>,
    is_percent: bool,
    is_formula: bool,
    is_struck: bool,
    text: String,
}

/// How far the reading of a sheet has come. Rows count from 0.
#[derive(Default)]
struct Walk {
    grid: Grid,
    row: usize,
    column: usize,
    row_repeats: usize,
    entries: Vec<Entry>,
    entry: Option<Entry>,
    in_paragraph: bool,
    /// A comment's paragraphs are not the cell's.
    in_comment: bool,
}

impl Book {
    pub fn open(mut package: Package, content: usize) -> Result<Self> {
        let (mut tabs, mut style) = (Vec::new(), String::new());
        let (mut struck, mut hidden) = (HashSet::new(), HashSet::new());
        package.elements(content, |name, element| {
            let own = |name| attribute(element, name).unwrap_or_default();
            match name {
                "style" => style = own("name"),
                "text-properties" if !["", "none"].contains(&&*own("text-line-through-style")) => {
                    struck.insert(std::mem::take(&mut style));
                }
                "table-properties" if own("display") == "false" => {
                    hidden.insert(std::mem::take(&mut style));
                }
                "table" => {
                    tabs.push(Tab { name: own("name"), is_shown: !hidden.contains(&own("style-name")) })
                }
                _ => {}
            }
            at_most(tabs.len(), SHEETS, "sheets")
        })?;
        Ok(Self { package, content, tabs, struck })
    }
}

impl Format for Book {
    fn sheets(&self) -> Vec<Tab> {
        self.tabs.clone()
    }

    fn cells(&mut self, sheet: &str) -> Result<Grid> {
        let (mut walk, mut is_inside) = (Walk::default(), false);
        self.package.walk(self.content, |event| match event {
            Event::Start(element) if element.local_name().as_ref() == "table" => {
                is_inside = attribute(&element, "name").as_deref() == Some(sheet);
                Ok(())
            }
            _ if !is_inside => Ok(()),
            Event::Start(element) => walk.start(&element, &self.struck),
            Event::End(element) => walk.end(element.local_name().as_ref()),
            Event::Text(text) => walk.write(&text),
            Event::GeneralRef(name) => match name.resolve_char_ref() {
                Ok(Some(letter)) => walk.write(&letter.to_string()),
                _ => walk.write(quick_xml::escape::resolve_xml_entity(&name).unwrap_or_default()),
            },
            _ => Ok(()),
        })?;
        Ok(walk.grid)
    }
}

impl Walk {
    fn start(&mut self, element: &BytesStart, struck: &HashSet<String>) -> Result<()> {
        let number = |name| count(element, name).unwrap_or(1).max(1);
        let is_hidden = || attribute(element, "visibility").is_some_and(|it| it != "visible");
        let (row, column) = (self.row + 1, self.column);
        match element.local_name().as_ref() {
            "table-column" => {
                self.column += number("number-columns-repeated");
                if is_hidden() {
                    self.grid.hide_columns(column..=self.column - 1)?;
                }
            }
            "table-row" => {
                (self.column, self.row_repeats) = (0, number("number-rows-repeated"));
                if is_hidden() {
                    self.grid.hide_rows(row..=self.row + self.row_repeats)?;
                }
            }
            "covered-table-cell" => self.column += number("number-columns-repeated"),
            "table-cell" => {
                let (down, across) =
                    (number("number-rows-spanned") - 1, number("number-columns-spanned") - 1);
                if down + across > 0 {
                    self.grid.merge(Area { rows: row..=row + down, columns: column..=column + across })?;
                }
                let repeats = number("number-columns-repeated");
                self.column += repeats;
                self.entry = Some(Entry { column, repeats, ..Entry::of(element, struck) });
            }
            "annotation" => self.in_comment = true,
            "p" => {
                self.in_paragraph = true;
                self.write("\n")?;
            }
            "s" | "tab" | "line-break" => self.write(" ")?,
            _ => {}
        }
        Ok(())
    }

    fn write(&mut self, text: &str) -> Result<()> {
        let Some(entry) = self.entry.as_mut().filter(|_| self.in_paragraph && !self.in_comment) else {
            return Ok(());
        };
        entry.text.push_str(text);
        at_most(entry.text.len(), CELL_BYTES, "bytes in a cell")
    }

    fn end(&mut self, name: &str) -> Result<()> {
        match name {
            "annotation" => self.in_comment = false,
            "p" => self.in_paragraph = false,
            "table-cell" => {
                let has_content =
                    |entry: &Entry| !matches!(entry.value(""), Value::Text(text) if text.trim().is_empty());
                if let Some(entry) = self.entry.take().filter(has_content) {
                    at_most(self.column, COLUMNS, "columns")?;
                    self.entries.push(entry);
                }
            }
            "table-row" => {
                let entries = std::mem::take(&mut self.entries);
                for row in (self.row..self.row + self.row_repeats).take_while(|_| !entries.is_empty()) {
                    for entry in &entries {
                        let format = entry.format();
                        let value = entry.value(&format);
                        let mut columns = entry.column..entry.column + entry.repeats;
                        columns.try_for_each(|column| self.grid.put(row, column, &value, entry.is_struck))?;
                    }
                }
                self.row += self.row_repeats;
            }
            _ => {}
        }
        Ok(())
    }
}

impl Entry {
    fn of(element: &BytesStart, struck: &HashSet<String>) -> Self {
        let kinds = ["value", "date-value", "time-value", "boolean-value"];
        Self {
            typed: kinds.into_iter().find_map(|kind| Some((kind, attribute(element, kind)?))),
            is_percent: attribute(element, "value-type").as_deref() == Some("percentage"),
            is_formula: attribute(element, "formula").is_some(),
            is_struck: attribute(element, "style-name").is_some_and(|style| struck.contains(&style)),
            ..Self::default()
        }
    }

    /// The format, as Excel would have it, that the shown text bears witness to.
    fn format(&self) -> String {
        let text = self.text.trim();
        match text.find(|c: char| c.is_alphabetic() || c == '%') {
            _ if self.is_percent => "0%".into(),
            Some(unit) => format!("0\"{}\"", &text[unit..]),
            None if text.starts_with('0') && text.bytes().all(|byte| byte.is_ascii_digit()) => {
                "0".repeat(text.len())
            }
            None => String::new(),
        }
    }

    fn value<'a>(&'a self, format: &'a str) -> Value<'a> {
        let shown = || Value::Text(self.text.as_str().into());
        match &self.typed {
            None if self.is_formula && self.text.is_empty() => Value::NoResult,
            None => shown(),
            Some(_) if self.text.trim().starts_with("Err:") || self.text.trim().starts_with('#') => shown(),
            Some(("value", number)) => {
                number.parse().map_or_else(|_| shown(), |number| Value::Number(number, format))
            }
            Some(("time-value", time)) => {
                seconds(time).map_or_else(shown, |seconds| Value::Text(clock(seconds).into()))
            }
            Some((_, text)) => Value::Text(text.as_str().into()),
        }
    }
}

/// Of `PT06H30M00S`.
fn seconds(duration: &str) -> Option<f64> {
    let part = |part: &str| {
        let (number, unit) = part.split_at_checked(part.len().checked_sub(1)?)?;
        Some(number.parse::<f64>().ok()? * 60_f64.powi("SMH".find(unit)? as i32))
    };
    duration.strip_prefix("PT")?.split_inclusive(['H', 'M', 'S']).map(part).sum()
}
