//! One row read field by field, with every fault kept so that all can be reported at once.

use super::options::meaning;
use super::shapes::flag;
use super::table::{Column, Table};
use crate::error::{Error, Result};
use crate::finding::Answer;
use crate::read::Notes;
use crate::read::bounds;
use crate::read::grid::degrees;
use crate::read::grid::numbers::is_numeric;
use crate::read::grid::units::{Measure, Unit};
use crate::read::grid::words::{has_word, is_among};
use crate::read::grid::{Cell, Row};
use crate::text::quoted;

pub(super) struct Record<'a, 'b> {
    pub table: &'a Table<'a>,
    pub row: Row<'a>,
    notes: &'b mut Notes,
    /// Whether the row has had no fault so far.
    pub is_sound: bool,
}

impl<'a, 'b> Record<'a, 'b> {
    pub fn new(table: &'a Table<'a>, row: Row<'a>, notes: &'b mut Notes) -> Self {
        let mut record = Self { table, row, notes, is_sound: true };
        if table.is_shifted(row) {
            record.fault(
                None,
                "has more cells than the header; put quotes around a value that has the separator in it",
            );
        }
        record
    }

    pub fn fault(&mut self, column: Option<&Column>, cause: impl std::fmt::Display) {
        self.report(column, Error::input(cause.to_string()));
    }

    fn report(&mut self, column: Option<&Column>, error: Error) {
        self.is_sound = false;
        self.notes.report(&error.in_spot(&self.table.spot(self.row, column)));
    }

    pub fn ask(
        &mut self,
        key: &str,
        cause: impl std::fmt::Display,
        answers: impl IntoIterator<Item = Answer>,
    ) {
        self.notes.ask(self.table.spot(self.row, self.table.column(key)), cause, answers);
    }

    pub fn warn(&mut self, key: &str, cause: impl std::fmt::Display) {
        self.notes.warn(self.table.spot(self.row, self.table.column(key)), cause);
    }

    pub fn fault_in(&mut self, key: &str, cause: impl std::fmt::Display) {
        self.fault(self.table.column(key), cause);
    }

    /// Whether a hint that is costly to find would be shown and read.
    pub fn wants_hint(&self) -> bool {
        self.notes.wants_hint()
    }

    /// The value, or else a fault in the field `key`.
    pub fn check<T>(&mut self, key: &str, result: Result<T>) -> Option<T> {
        result.map_err(|error| self.report(self.table.column(key), error)).ok()
    }

    /// What `read` makes of a cell; `None` if it is blank or at fault.
    pub fn read<T>(&mut self, column: &Column, read: impl FnOnce(Cell<'a>) -> Result<T>) -> Option<T> {
        // The cells of a shifted row would only give more faults of the same cause.
        let cell = self.table.cell(self.row, column).filter(|_| !self.table.is_shifted(self.row))?;
        read(cell).map_err(|error| self.report(Some(column), error)).ok()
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
        self.table.cell(self.row, column).is_some_and(|cell| !cell.is_void())
    }

    pub fn id(&mut self) -> Option<&'a str> {
        let id = self.table.text(self.row, "id").ok_or_else(|| Error::input("the id is blank"));
        self.check("id", id.and_then(bounds::id))
    }

    pub fn number<T>(&mut self, key: &str, rule: impl FnOnce(f64) -> Result<T>) -> Option<T> {
        let (table, row) = (self.table, self.row);
        self.field(key, |cell, column| rule(table.number(row, cell, column)?))
    }

    /// As [`Self::number`], but a word for "no limit" is blank too.
    pub fn limit<T>(&mut self, key: &str, rule: impl FnOnce(f64) -> Result<T>) -> Option<T> {
        if self.is_unlimited(key) { None } else { self.number(key, rule) }
    }

    pub fn is_unlimited(&self, key: &str) -> bool {
        self.table.text(self.row, key).is_some_and(Self::means_no_limit)
    }

    pub fn means_no_limit(text: &str) -> bool {
        text == "∞"
            || is_among(text, "unlimited nolimit any illimitato illimitati illimite unbegrenzt ilimitado")
    }

    pub fn flag(&mut self, key: &str) -> Option<bool> {
        let neither = |text| Error::input(format!("{} is neither yes nor no", quoted(text)));
        self.field(key, |cell, _| flag(cell.text).ok_or_else(|| neither(cell.text)))
    }

    /// Words for the load sheets.
    pub fn remark(&mut self, key: &str) -> Option<&'a str> {
        self.field(key, |cell, _| Ok(cell.text)).map(|text| {
            let fits = |&(at, letter): &(usize, char)| at + letter.len_utf8() <= bounds::TEXT_BYTES;
            text.char_indices().find(|it| !fits(it)).map_or(text, |(at, _)| &text[..at])
        })
    }
}

impl Table<'_> {
    /// A cell's number in our own unit. Its own unit goes before its column's, its row's and its table's.
    pub fn number(&self, row: Row, cell: Cell, column: &Column) -> Result<f64> {
        if column.measure == Measure::Minutes && cell.text.contains(':') {
            return bounds::clock(cell.text);
        }
        if column.measure == Measure::Degrees {
            // An O is west or east by the language, which some headings tell.
            let sides = [("longitud longitudine", "W"), ("lange* laenge* lengte*", "E")];
            let side = sides.iter().find(|it| column.heading.mentions(it.0)).map_or("O", |it| it.1);
            let angle = degrees::angle(&cell.text.replace('O', side)).filter(|_| !is_numeric(cell.text));
            let is_backwards = has_word(&column.heading.text, "w west s south")
                && !has_word(&column.heading.text, "e east n north");
            let signed = |degrees: f64| if is_backwards { -degrees.abs() } else { degrees };
            let plain = || Ok(signed(self.notation.number(cell, column.measure, None)? / self.degree));
            return angle.map_or_else(plain, Ok);
        }
        let mut unit = column.heading.unit.map(|unit| unit.within(self.unit));
        if column.measure == Measure::Volume {
            let stated =
                self.column("unit").and_then(|units| row.get(units.index)).filter(|it| !it.is_void());
            let unknown = |text| {
                let answer = meaning(
                    text,
                    "cancelled",
                    "leaves such rows out; if they are fuel, write them in litres",
                );
                Error::question(format!("the row's unit, {}, is not known", quoted(text)), [answer])
            };
            let stated = stated.map(|it| Unit::named(it.text).ok_or_else(|| unknown(it.text))).transpose()?;
            // A heading such as "Litres" often stays when a row is in another unit.
            let is_plain = Unit::named(&column.heading.text).is_some();
            let stated = stated.map(|unit| unit.within(self.unit));
            unit = if is_plain { stated.or(unit) } else { unit.or(stated) }.or(self.unit);
            // No compartment or tank holds 10.000 litres in the sense of ten.
            unit = unit.or(["fleet", "tanks"].contains(&self.name).then_some(Unit::LITRES));
        }
        self.notation.number(cell, column.measure, unit)
    }
}
