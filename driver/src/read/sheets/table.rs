//! A grid with its header found and its columns given to fields.

use std::borrow::Cow;
use std::collections::HashMap;

use super::fields::Field;
use super::header::Header;
use super::heading::Heading;
use super::options::{SheetOptions, column_as};
use super::shapes::Shape;
use crate::error::{Error, Result};
use crate::finding::{Answer, Spot};
use crate::read::grid::dates::Date;
use crate::read::grid::numbers::{Notation, is_numeric};
use crate::read::grid::times::BareTimes;
use crate::read::grid::units::{Measure, Unit};
use crate::read::grid::words::is_among;
use crate::read::grid::{Cell, Grid, Row, commonest};
use crate::read::{At, Notes};
use crate::text::{column_letters, excerpt, quoted};

const TOTALS: &str = "total totals grandtotal subtotal sum totallitres totalliters totale totali totaux somme \
                      summe gesamt gesamtsumme suma totales totalgeneral totalegenerale totaal razem summa totalecomplessivo";

#[derive(Clone)]
pub(super) struct Column {
    pub index: usize,
    pub heading: Heading,
    pub measure: Measure,
}

pub(super) struct Table<'a> {
    /// `orders`, `stations`, `fleet`, `tanks` or `sales`.
    pub name: &'static str,
    pub grid: &'a Grid,
    pub options: &'a SheetOptions,
    pub label: &'a str,
    /// The rows below the header, without rules, comments and repeats of the header.
    pub rows: Vec<Row<'a>>,
    /// The same with those that have been taken out since.
    pub every_row: Vec<Row<'a>>,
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
    /// What `--means` or the first line of an order puts into cells, by the number of the row and the index of the column.
    pub(super) meant: HashMap<(usize, usize), &'a str>,
    /// The number of the first row that is no title.
    start: usize,
    /// Those that the user has said to leave out.
    pub(super) dismissed: Vec<Column>,
    header: Row<'a>,
    /// Of the header, with its blank cells.
    width: usize,
    pub(super) fields: Vec<(&'static str, Column)>,
    /// In delimited text, how many cells most rows have.
    usual_width: Option<usize>,
}

impl<'a> Table<'a> {
    /// With every column spare.
    pub fn unassigned(
        name: &'static str,
        grid: &'a Grid,
        fields: &[&Field],
        options: &'a SheetOptions,
    ) -> Result<Self> {
        let Header { row: header, end, headings, unit, date, start, .. } =
            Header::find(grid, fields, options).at(&grid.label)?;
        let rows: Vec<Row> = grid.rows().filter(|&row| row.number() > end && is_data(row, header)).collect();
        let width = header.width().max(headings.last().map_or(0, |(index, _)| index + 1));
        let spare =
            headings.into_iter().map(|(index, heading)| Column { index, heading, measure: Measure::Text });
        Ok(Self {
            name,
            grid,
            options,
            start,
            meant: HashMap::new(),
            every_row: rows.clone(),
            label: &grid.label,
            usual_width: commonest(rows.iter().map(|row| row.width()))
                .filter(|_| grid.is_delimited())
                .map(|(width, _)| width),
            rows,
            spare: spare.collect(),
            ignored: Vec::new(),
            notation: Notation::new(options.decimal),
            times: BareTimes::new(options.times),
            unit: unit.map(|it| it.within(options.unit_for(name))).or(options.unit_for(name)),
            degree: 1.0,
            date: options.date.or(date),
            dismissed: Vec::new(),
            header,
            width,
            fields: Vec::new(),
        })
    }

    pub fn require_id(&self) -> Result<()> {
        if !self.has("id") {
            let headings: Vec<String> = self.header.cells().take(12).map(|cell| excerpt(cell.text)).collect();
            let cause = format!("no column is headed \"id\"; the row has: {}", headings.join(", "));
            return Err(Error::question(cause, [column_as("id", &Heading::new("HEADER"))])
                .in_spot(&self.spot(self.header, None)));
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
        Some(self.cell(row, self.column(key)?)?.text)
    }

    pub fn cell(&self, row: Row<'a>, column: &Column) -> Option<Cell<'a>> {
        let meant = self.meant.get(&(row.number(), column.index));
        meant.map(|text| Cell::new(column.index, text)).or_else(|| row.get(column.index))
    }

    /// The text that `--means` gives a field in a row.
    pub fn meant(&self, row: Row, key: &str) -> Option<&'a str> {
        self.meant.get(&(row.number(), self.column(key)?.index)).copied()
    }

    pub fn cells(&self, column: &Column) -> impl Iterator<Item = Cell<'a>> + Clone {
        let index = column.index;
        let meant =
            move |row: &Row| self.meant.get(&(row.number(), index)).map(|text| Cell::new(index, text));
        self.rows
            .iter()
            .filter_map(move |row| meant(row).or_else(|| row.get(index)))
            .filter(|cell| !cell.is_void())
    }

    /// Whether a column has cells, and those of this shape.
    pub fn holds(&self, column: &Column, shape: Shape) -> bool {
        self.cells(column).next().is_some() && shape.fits(self.cells(column))
    }

    pub fn columns(&self) -> impl Iterator<Item = &Column> {
        self.fields.iter().map(|(_, column)| column).chain(&self.spare).chain(&self.ignored)
    }

    /// The columns that are neither read nor dismissed.
    pub fn unread(&self) -> impl Iterator<Item = &Column> {
        self.spare.iter().chain(&self.ignored)
    }

    pub fn is_title(&self, row: Row) -> bool {
        row.number() < self.start
    }

    /// Whether a row has one text, or only names the station whose lines follow.
    pub fn is_caption(&self, row: Row) -> bool {
        let own = || row.cells().filter(|cell| !cell.is_repeat);
        let names = |cell: Cell| {
            ["id", "name"].iter().any(|key| self.column(key).is_some_and(|it| it.index == cell.column))
        };
        own().count() == 1 || self.has("product") && own().all(names)
    }

    pub fn has_position(&self, row: Row<'a>) -> bool {
        ["lat", "x", "position"].iter().any(|key| self.text(row, key).is_some())
    }

    pub fn has_heading(&self, typed: &str) -> bool {
        self.header.cells().any(|cell| Heading::new(cell.text).is(typed))
            || self.columns().chain(&self.dismissed).any(|column| column.heading.is(typed))
    }

    pub fn heading_spot(&self, column: &Column) -> Spot {
        self.spot(self.header, Some(column))
    }

    pub fn spot(&self, row: Row, column: Option<&Column>) -> Spot {
        let spot = Spot::of(self.label).in_rows([row.number()]);
        column
            .filter(|it| it.index < Column::OF_MEANINGS)
            .map_or(spot.clone(), |it| spot.in_column(it.index, &it.heading.text))
    }

    /// Asks what a workbook leaves open about these columns of volumes.
    pub fn ask_about_workbook(&self, volumes: &[&Column], notes: &mut Notes) {
        const FORMULAS: &str = "formulas";
        for &row in self.rows.iter().filter(|_| !self.options.confirms(FORMULAS)) {
            for column in
                volumes.iter().filter(|it| self.grid.stale_zeros.contains(&(row.number(), it.index)))
            {
                let cause = "a formula shows 0, and may never have been worked out; open the workbook, have it recalculated and save it";
                notes.ask(
                    self.spot(row, Some(column)),
                    cause,
                    [Answer::confirming(FORMULAS, "takes the zeros as they are")],
                );
            }
        }
        let is_silent =
            self.unit.is_none() && !self.has("unit") && volumes.iter().any(|it| it.heading.unit.is_none());
        if let Some(unit) = self.grid.formatted_unit.filter(|_| is_silent) {
            let cause =
                format!("some cells of this workbook are shown in {}, and only .xlsx tells which", unit.name);
            let answer = |unit: &str| {
                Answer::new(
                    "volume-unit",
                    format!("{}={unit}", self.name),
                    format!("reads this table in {unit}"),
                )
            };
            notes.ask(Spot::of(self.label), cause, [answer(unit.name), answer("litres")]);
        }
    }

    /// Asks what the numbers in the columns of times are, if that is open.
    pub fn ask_about_times(&self, notes: &mut Notes) {
        if self.times.look_like_clocks() {
            let answers = [("clock", "reads 600 as 06:00"), ("minutes", "reads 600 as 10:00")];
            let cause = "the times without a colon may be on the clock, or minutes after midnight";
            notes.ask(
                Spot::of(self.label),
                cause,
                answers.map(|(value, effect)| Answer::new("times", value, effect)),
            );
        }
        self.grid.warnings.iter().for_each(|warning| notes.warn(Spot::of(self.label), warning));
    }

    /// Checks a column's unit, and learns from its cells how this file writes numbers and times.
    pub fn study(&mut self, column: &Column) -> Result<()> {
        if column.measure != Measure::Text {
            column
                .heading
                .unit
                .map(|unit| unit.factor(column.measure))
                .transpose()
                .at(self.heading_spot(column))?;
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
        labelled && !(self.text(row, "id").is_some() && self.has_position(row))
    }

    /// What the summary says of this table besides its content.
    pub fn remarks(&self) -> Vec<String> {
        let mut ignored: Vec<&Column> =
            self.spare.iter().chain(&self.ignored).chain(&self.dismissed).collect();
        ignored.sort_by_key(|column| column.index);
        let ignored: Vec<String> = ignored.iter().map(|column| excerpt(&column.heading.text)).collect();
        let renamed = self
            .fields
            .iter()
            .filter(|(key, column)| !column.heading.is(key) && column.index < Column::OF_MEANINGS);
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
        if self.times.are_minutes() {
            remarks.push("  times without a colon are minutes after midnight: 600 is 10:00".into());
        }
        remarks
    }

    /// Makes a column the field's, in place of any that it has.
    pub fn give(&mut self, key: &'static str, index: usize) {
        let column = self.columns().find(|column| column.index == index).cloned();
        self.release(key);
        column.into_iter().for_each(|column| self.add(key, column));
    }

    /// Gives a field one more column.
    pub fn add(&mut self, key: &'static str, column: Column) {
        self.spare.retain(|it| it.index != column.index);
        self.ignored.retain(|it| it.index != column.index);
        self.fields.push((key, column));
    }

    /// The same for a column whose cells are to be read as its `measure`.
    pub fn give_measured(&mut self, key: &'static str, column: Column) -> Result<()> {
        self.give(key, column.index);
        self.study(&column)?;
        self.fields.iter_mut().filter(|it| it.0 == key).for_each(|it| it.1.measure = column.measure);
        Ok(())
    }

    /// Leaves a field's column unread.
    pub fn release(&mut self, key: &str) {
        self.ignored.extend(self.fields.extract_if(.., |(own, _)| *own == key).map(|(_, column)| column));
    }
}

impl Column {
    /// From this index on, a column is in no file, and holds only what `--means` gives its field.
    pub const OF_MEANINGS: usize = 1 << 20;

    /// `C "diesel"`
    pub fn label(&self) -> String {
        format!("{} {}", column_letters(self.index), quoted(&self.heading.text))
    }

    /// This column as it is for a cell that states a unit for all its numbers.
    pub fn with_unit(&self, unit: Option<Unit>) -> Cow<'_, Self> {
        let heading =
            |unit: Unit| Heading { unit: Some(unit.within(self.heading.unit)), ..self.heading.clone() };
        unit.map_or(Cow::Borrowed(self), |unit| Cow::Owned(Self { heading: heading(unit), ..*self }))
    }

    /// What a column without a heading goes by.
    pub fn stand_in(index: usize) -> String {
        format!("{} (no heading)", column_letters(index))
    }

    pub fn is_unheaded(&self) -> bool {
        self.heading.text.ends_with(" (no heading)")
    }
}

fn is_total(text: &str) -> bool {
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
