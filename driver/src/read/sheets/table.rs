//! A grid with its header found and its columns given to fields.

use std::borrow::Cow;
use std::collections::BTreeSet;

use super::SheetOptions;
use super::fields::Field;
use super::header::Header;
use super::heading::Heading;
use super::shapes::Shape;
use crate::error::Result;
use crate::read::At;
use crate::read::grid::dates::Date;
use crate::read::grid::numbers::{Notation, is_numeric};
use crate::read::grid::times::BareTimes;
use crate::read::grid::units::{Measure, Unit};
use crate::read::grid::words::is_among;
use crate::read::grid::{Cell, Grid, Row, column_letters, commonest};
use crate::read::names::{Quoted, excerpt};

const TOTALS: &str = "total totals grandtotal subtotal sum totallitres totalliters totale totali totaux somme \
                      summe gesamt gesamtsumme suma totales totalgeneral totalegenerale totaal razem";
/// Of the columns without a heading, so many are looked at.
const UNHEADED: usize = 100;

#[derive(Clone)]
pub(super) struct Column {
    pub index: usize,
    pub heading: Heading,
    pub measure: Measure,
}

pub(super) struct Table<'a> {
    pub grid: &'a Grid,
    pub label: &'a str,
    /// The rows below the header, without rules, comments and repeats of the header.
    pub rows: Vec<Row<'a>>,
    /// Columns that are no field's, for the table's reader to take or leave.
    pub spare: Vec<Column>,
    /// Those that nobody is to take: a second heading for a field, or none at all.
    pub ignored: Vec<Column>,
    pub notation: Notation,
    pub times: BareTimes,
    /// Of the volumes that state none.
    pub unit: Option<Unit>,
    /// What its positions are multiples of degrees by.
    pub degree: f64,
    /// The day that is planned, if it is known.
    pub date: Option<Date>,
    /// Whether it tells what was delivered, so that a 0 is a fact and no state takes a row out.
    pub is_actuals: bool,
    /// Those that the user has said to leave out.
    dismissed: Vec<Column>,
    header: Row<'a>,
    /// Of the header, with its blank cells.
    width: usize,
    fields: Vec<(&'static str, Column)>,
    /// In delimited text, how many cells most rows have.
    usual_width: Option<usize>,
}

impl<'a> Table<'a> {
    /// It may yet lack an id.
    pub fn new(grid: &'a Grid, fields: &[&Field], options: &SheetOptions) -> Result<Self> {
        let Header { row: header, end, headings, unit, .. } =
            Header::find(grid, fields, options).at(&grid.label)?;
        let rows: Vec<Row> = grid.rows().filter(|&row| row.number() > end && is_data(row, header)).collect();
        let width = header.width().max(headings.last().map_or(0, |(index, _)| index + 1));
        let spare =
            headings.into_iter().map(|(index, heading)| Column { index, heading, measure: Measure::Text });
        let mut table = Self {
            grid,
            label: &grid.label,
            usual_width: commonest(rows.iter().map(|row| row.width()))
                .filter(|_| grid.is_delimited)
                .map(|(width, _)| width),
            rows,
            spare: spare.collect(),
            ignored: Vec::new(),
            notation: Notation::new(options.decimal),
            times: BareTimes::new(options.times),
            unit: unit.or(options.volume_unit),
            degree: 1.0,
            date: options.date,
            is_actuals: options.is_actuals,
            dismissed: Vec::new(),
            header,
            width,
            fields: Vec::new(),
        };
        table.assign(fields, options)?;
        Ok(table)
    }

    pub fn require_id(&self) -> Result<()> {
        if !self.has("id") {
            let headings: Vec<String> = self.header.cells().take(12).map(|cell| excerpt(cell.text)).collect();
            refuse!(
                "{}: no column is headed \"id\"; name it with --column id=HEADER (row {} has: {})",
                self.label,
                self.header.number(),
                headings.join(", ")
            );
        }
        Ok(())
    }

    pub fn column(&self, key: &str) -> Option<&Column> {
        self.fields.iter().find(|(field, _)| *field == key).map(|(_, column)| column)
    }

    pub fn has(&self, key: &str) -> bool {
        self.column(key).is_some()
    }

    /// The text of a field in a row.
    pub fn text(&self, row: Row<'a>, key: &str) -> Option<&'a str> {
        Some(row.get(self.column(key)?.index)?.text)
    }

    pub fn cells(&self, column: &Column) -> impl Iterator<Item = Cell<'a>> + Clone {
        let index = column.index;
        self.rows.iter().filter_map(move |row| row.get(index)).filter(|cell| !cell.is_void())
    }

    /// Whether a column has cells, and those of this shape.
    pub fn holds(&self, column: &Column, shape: Shape) -> bool {
        self.cells(column).next().is_some() && shape.fits(self.cells(column))
    }

    pub fn columns(&self) -> impl Iterator<Item = &Column> {
        self.fields.iter().map(|(_, column)| column).chain(&self.spare).chain(&self.ignored)
    }

    pub fn has_heading(&self, typed: &str) -> bool {
        self.header.cells().any(|cell| Heading::new(cell.text).is(typed))
            || self.columns().chain(&self.dismissed).any(|column| column.heading.is(typed))
    }

    /// Where a column's heading is, for messages.
    pub fn place_of(&self, column: &Column) -> String {
        format!("{}, row {}, column {}", self.label, self.header.number(), column.label())
    }

    /// Checks a column's unit, and learns from its cells how this file writes numbers and times.
    pub fn study(&mut self, column: &Column) -> Result<()> {
        if column.measure != Measure::Text {
            column
                .heading
                .unit
                .map(|unit| unit.factor(column.measure))
                .transpose()
                .at(self.place_of(column))?;
        }
        for cell in self.rows.iter().filter_map(|row| row.get(column.index)) {
            self.notation.observe(cell, column.measure);
            // Under "Delivery hours", 0600 is a time of day all the same.
            let is_bare = column.heading.unit.is_none() || cell.text.len() == 4 && cell.text.starts_with('0');
            if column.measure == Measure::Clock && is_bare {
                self.times.observe(cell);
            }
        }
        Ok(())
    }

    /// Whether a stray separator has pushed the row's cells out of their columns.
    pub fn is_shifted(&self, row: Row) -> bool {
        let overflows = row.cells().next_back().is_some_and(|cell| cell.column >= self.width);
        self.usual_width.is_some_and(|usual| overflows || row.width() > usual.max(self.width))
    }

    /// Whether a row calls itself a total. Total is also a brand, so one with a position is a station.
    pub fn says_total(&self, row: Row<'a>) -> bool {
        let labelled = match self.text(row, "id") {
            Some(id) => is_total(id),
            None => row.cells().take(3).any(|cell| is_total(cell.text)),
        };
        labelled
            && !(self.text(row, "id").is_some()
                && ["lat", "x", "position"].iter().any(|key| self.text(row, key).is_some()))
    }

    /// What the summary says of this table besides its content.
    pub fn remarks(&self) -> Vec<String> {
        let mut ignored: Vec<&Column> =
            self.spare.iter().chain(&self.ignored).chain(&self.dismissed).collect();
        ignored.sort_by_key(|column| column.index);
        let ignored: Vec<String> = ignored.iter().map(|column| excerpt(&column.heading.text)).collect();
        let renamed = self.fields.iter().filter(|(key, column)| !column.heading.is(key));
        let renamed: Vec<String> =
            renamed.map(|(key, column)| format!("{} as {key}", excerpt(&column.heading.text))).collect();
        let mut remarks = Vec::new();
        if !renamed.is_empty() {
            remarks.push(format!("  columns read: {}", renamed.join(", ")));
        }
        if !ignored.is_empty() {
            remarks.push(format!("  columns ignored: {}", ignored.join(", ")));
        }
        remarks
            .extend(self.unit.map(|unit| format!("  volumes without a unit of their own are {}", unit.name)));
        if self.times.look_like_clocks() {
            remarks.push(format!(
                "warning: {}: times without a colon are read as minutes after midnight, so 600 is 10:00, but they \
                 look like clock times; say which with --times clock or --times minutes",
                self.label
            ));
        } else if self.times.are_minutes() {
            remarks.push("  times without a colon are minutes after midnight: 600 is 10:00".into());
        }
        remarks.into_iter().chain(self.grid.warnings()).collect()
    }

    /// Makes a column the field's, in place of any that it has.
    pub fn give(&mut self, key: &'static str, index: usize) {
        let column = self.columns().find(|column| column.index == index).cloned();
        self.release(key);
        self.spare.retain(|column| column.index != index);
        self.ignored.retain(|column| column.index != index);
        self.fields.extend(column.map(|column| (key, column)));
    }

    /// Leaves a field's column unread.
    pub fn release(&mut self, key: &str) {
        self.ignored.extend(self.fields.extract_if(.., |(own, _)| *own == key).map(|(_, column)| column));
    }

    fn assign(&mut self, fields: &[&Field], options: &SheetOptions) -> Result<()> {
        self.add_unheaded();
        let is_dismissed =
            |column: &mut Column| options.headings_for("ignore").any(|typed| column.heading.is(typed));
        self.dismissed = self.spare.extract_if(.., is_dismissed).collect();
        for field in fields {
            self.claim(field, |_, column| {
                Some((options.headings_for(field.key).position(|it| column.heading.is(it))?, false))
            })?;
        }
        let is_free = |column: &Column| options.field_of(&column.heading).is_none();
        let rank = |table: &Self, column: &Column, field: &Field| {
            let rank = column.heading.rank(field).filter(|_| is_free(column));
            let unit_suits = || {
                column
                    .heading
                    .unit
                    .is_none_or(|it| field.measure == Measure::Text || it.factor(field.measure).is_ok())
            };
            rank.filter(|&(_, is_hint)| !is_hint || (unit_suits() && field.shape.fits(table.cells(column))))
        };
        // A heading that is sure of its field goes before any that only hints at one.
        for hints in [false, true] {
            for field in fields {
                self.claim(field, |table, column| rank(table, column, field).filter(|it| it.1 == hints))?;
            }
        }
        // These are known by their cells, whatever they are headed.
        for field in fields.iter().filter(|field| matches!(field.shape, Shape::Positions | Shape::Units)) {
            let is_needed =
                field.shape == Shape::Units || !["lat", "lon", "x", "y"].iter().any(|key| self.has(key));
            let found: Vec<_> =
                self.spare.iter().filter(|it| is_free(it) && self.holds(it, field.shape)).collect();
            if let (&[only], true, false) = (&found[..], is_needed, self.has(field.key)) {
                self.give(field.key, only.index);
            }
        }
        // A second heading for a field, such as "No" beside "ID", is no product either.
        let (ignored, spare) = (self.spare.iter().cloned()).partition(|column: &Column| {
            is_free(column)
                && (column.is_unheaded() || fields.iter().any(|field| rank(self, column, field).is_some()))
        });
        (self.ignored, self.spare) = (ignored, spare);
        Ok(())
    }

    /// Gives a field that has no column yet the spare one of the least `rank`.
    fn claim(&mut self, field: &Field, rank: impl Fn(&Self, &Column) -> Option<(usize, bool)>) -> Result<()> {
        let ranked = self.spare.iter().enumerate().filter_map(|(at, column)| Some((rank(self, column)?, at)));
        let Some((best, at)) = ranked.min().filter(|_| !self.has(field.key)) else {
            return Ok(());
        };
        let column = Column { measure: field.measure, ..self.spare.remove(at) };
        if let Some(twin) = self.spare.iter().find(|other| !best.1 && rank(self, other) == Some(best)) {
            refuse!(
                "{}: column {} is \"{}\" too; rename or remove one",
                self.place_of(twin),
                column.label(),
                field.key
            );
        }
        self.study(&column)?;
        self.fields.push((field.key, column));
        Ok(())
    }

    fn add_unheaded(&mut self) {
        let headed: BTreeSet<usize> = self.spare.iter().map(|column| column.index).collect();
        let rows = self.rows.iter().filter(|&&row| !self.is_shifted(row));
        let columns: BTreeSet<usize> = rows.flat_map(|row| row.cells()).map(|cell| cell.column).collect();
        let unheaded = columns.difference(&headed).take(UNHEADED);
        self.spare.extend(unheaded.map(|&index| Column {
            index,
            heading: Heading::new(&Column::stand_in(index)),
            measure: Measure::Text,
        }));
    }
}

impl Column {
    /// `C "diesel"`
    pub fn label(&self) -> String {
        format!("{} {}", column_letters(self.index), Quoted(&self.heading.text))
    }

    /// This column as it is for a cell that states a unit for all its numbers.
    pub fn with_unit(&self, unit: Option<Unit>) -> Cow<'_, Self> {
        let heading =
            |unit: Unit| Heading { unit: Some(unit.within(self.heading.unit)), ..self.heading.clone() };
        unit.map_or(Cow::Borrowed(self), |unit| Cow::Owned(Self { heading: heading(unit), ..*self }))
    }

    /// What a column without a heading goes by.
    fn stand_in(index: usize) -> String {
        format!("{} (no heading)", column_letters(index))
    }

    pub fn is_unheaded(&self) -> bool {
        self.heading.text.ends_with(" (no heading)")
    }
}

pub(super) fn is_total(text: &str) -> bool {
    // Every row is asked, so most are turned away before the costly look.
    text.starts_with(['t', 'T', 's', 'S', 'g', 'G', 'r', 'R', '*'])
        && text.len() < 40
        && is_among(&Heading::new(text).name, TOTALS)
}

fn is_data(row: Row, header: Row) -> bool {
    let is_rule = row.cells().all(|cell| cell.text.chars().all(|c| "-=_*+:".contains(c)));
    let is_comment =
        row.get(0).is_some_and(|cell| cell.text.starts_with("# ") || cell.text.starts_with("//"))
            && !row.cells().any(|cell| is_numeric(cell.text));
    let repeats_header = row.cells().map(|cell| cell.text).eq(header.cells().map(|cell| cell.text));
    !(is_rule || is_comment || repeats_header)
}
