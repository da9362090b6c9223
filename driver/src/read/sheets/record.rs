//! One row read field by field, with every fault kept so that all can be reported at once.

use super::fields::is_among;
use super::table::{Column, Table};
use crate::error::{Error, Result};
use crate::problem::Span;
use crate::read::bounds::{self, MINUTES_A_DAY};
use crate::read::faults::Faults;
use crate::read::grid::numbers::is_numeric;
use crate::read::grid::units::Measure;
use crate::read::grid::{Cell, Row};
use crate::read::names::Quoted;

const YES: &str = "yes y true t 1 x si s oui o ja j vero vrai wahr verdadero on metered";
const NO: &str = "no n false f 0 non nein falso faux falsch off none unmetered";

pub(super) struct Record<'a, 'b> {
    pub table: &'a Table<'a>,
    pub row: Row<'a>,
    faults: &'b mut Faults,
    /// Whether the row has had no fault so far.
    pub is_sound: bool,
}

impl<'a, 'b> Record<'a, 'b> {
    pub fn new(table: &'a Table<'a>, row: Row<'a>, faults: &'b mut Faults) -> Self {
        let mut record = Self { table, row, faults, is_sound: true };
        if table.is_shifted(row) {
            record.fault(
                None,
                "has more cells than the header; put quotes around a value that has the separator in it",
            );
        }
        record
    }

    pub fn fault(&mut self, column: Option<&Column>, cause: impl std::fmt::Display) {
        self.is_sound = false;
        self.faults.add(|| {
            let column = column.map(|column| format!(", column {}", column.label())).unwrap_or_default();
            format!("{}, row {}{column}: {cause}", self.table.label, self.row.number())
        });
    }

    pub fn fault_in(&mut self, key: &str, cause: impl std::fmt::Display) {
        self.fault(self.table.column(key), cause);
    }

    /// Whether a hint that is costly to find would be shown and read.
    pub fn wants_hint(&self) -> bool {
        self.faults.wants_hint()
    }

    /// The value, or else a fault in the field `key`.
    pub fn check<T>(&mut self, key: &str, result: Result<T>) -> Option<T> {
        result.map_err(|error| self.fault_in(key, error)).ok()
    }

    /// What `read` makes of a cell; `None` if it is blank or at fault.
    pub fn read<T>(&mut self, column: &Column, read: impl FnOnce(Cell<'a>) -> Result<T>) -> Option<T> {
        // The cells of a shifted row would only give more faults of the same cause.
        let cell = self.row.get(column.index).filter(|_| !self.table.is_shifted(self.row))?;
        read(cell).map_err(|error| self.fault(Some(column), error)).ok()
    }

    /// As [`Self::read`], for a field, in which `n/a` and the like are blank.
    pub fn field<T>(&mut self, key: &str, read: impl FnOnce(Cell<'a>, &Column) -> Result<T>) -> Option<T> {
        let column = self.table.column(key).filter(|column| self.has_value(column))?;
        self.read(column, |cell| read(cell, column))
    }

    pub fn gives(&self, key: &str) -> bool {
        self.table.column(key).is_some_and(|column| self.has_value(column))
    }

    fn has_value(&self, column: &Column) -> bool {
        self.row.get(column.index).is_some_and(|cell| !cell.is_void())
    }

    pub fn id(&mut self) -> Option<&'a str> {
        let id = self.table.text(self.row, "id").ok_or_else(|| Error::input("the id is blank"));
        self.check("id", id.and_then(bounds::id))
    }

    pub fn number<T>(&mut self, key: &str, rule: impl FnOnce(f64) -> Result<T>) -> Option<T> {
        let table = self.table;
        self.field(key, |cell, column| rule(table.number(cell, column)?))
    }

    /// As [`Self::number`], but a word for "no limit" is blank too.
    pub fn limit<T>(&mut self, key: &str, rule: impl FnOnce(f64) -> Result<T>) -> Option<T> {
        if self.is_unlimited(key) { None } else { self.number(key, rule) }
    }

    pub fn is_unlimited(&self, key: &str) -> bool {
        let words = "unlimited nolimit any illimitato illimitati illimite unbegrenzt ilimitado";
        self.table.text(self.row, key).is_some_and(|text| text == "∞" || is_among(text, words))
    }

    pub fn flag(&mut self, key: &str) -> Option<bool> {
        self.field(key, |cell, _| match cell.text.trim_end_matches(".0") {
            text if is_among(text, YES) && !text.starts_with('-') || ["✓", "✔"].contains(&text) => {
                Ok(true)
            }
            text if is_among(text, NO) => Ok(false),
            _ => refuse!("{} is neither yes nor no", Quoted(cell.text)),
        })
    }

    /// The start and the end of a span: from a column each, or from one such as `06:00-12:00`.
    pub fn ends(&mut self, [start, end, both]: [&str; 3]) -> [Option<f64>; 2] {
        let times = self.table.times;
        let mut time = |key| self.field(key, |cell, column| times.time(cell, column.heading.unit));
        let (start, end) = (time(start), time(end));
        let together = self.field(both, |cell, _| {
            if is_among(cell.text, "24h h24 247 24hours any anytime allday") {
                return Ok([None, None]);
            }
            let Some((start, end)) =
                cell.text.split_once(['-', '–', '/']).or_else(|| cell.text.split_once(" to "))
            else {
                refuse!("{} is not a span of time such as 06:00-12:00", Quoted(cell.text));
            };
            Ok([Some(times.time(cell.part(start), None)?), Some(times.time(cell.part(end), None)?)])
        });
        let [first, last] = together.unwrap_or_default();
        // Spreadsheets show 24:00 as 00:00.
        [start.or(first), end.or(last).map(|end| if end == 0.0 { MINUTES_A_DAY } else { end })]
    }

    /// The span between two ends. A fault is laid on the first of `keys` that the row gives.
    pub fn span(&mut self, ends: [Option<f64>; 2], keys: [&str; 2]) -> Option<Span> {
        let span = between(ends)?;
        self.check(if self.gives(keys[0]) { keys[0] } else { keys[1] }, bounds::span(span))
    }
}

/// The span between two ends, unless both are open.
pub(super) fn between([start, end]: [Option<f64>; 2]) -> Option<Span> {
    start.or(end)?;
    Some(Span { start: start.unwrap_or(Span::ALWAYS.start), end: end.unwrap_or(Span::ALWAYS.end) })
}

impl Table<'_> {
    /// A cell's number in our own unit.
    pub fn number(&self, cell: Cell, column: &Column) -> Result<f64> {
        if column.measure == Measure::Minutes && cell.text.contains(':') {
            return bounds::clock(cell.text);
        }
        if column.measure == Measure::Degrees {
            for (letters, sign) in [(['N', 'E'], 1.0), (['S', 'W'], -1.0)] {
                let digits = cell.text.strip_suffix(letters).or_else(|| cell.text.strip_prefix(letters));
                if let Some(digits) = digits.filter(|digits| !digits.contains('-') && is_numeric(digits)) {
                    return Ok(sign * self.notation.number(cell.part(digits), column.measure, None)?);
                }
            }
        }
        self.notation.number(cell, column.measure, column.heading.unit)
    }
}
