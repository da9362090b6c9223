//! A grid with its header found and its columns given to fields.

use super::SheetOptions;
use super::fields::{Field, Heading, is_among};
use super::products::is_fuel;
use crate::error::Result;
use crate::read::grid::numbers::{Notation, is_numeric};
use crate::read::grid::times::BareTimes;
use crate::read::grid::units::{Measure, Unit};
use crate::read::grid::{Cell, Grid, Row, TITLE_ROWS, column_letters, commonest};
use crate::read::names::{Quoted, at_most, excerpt};
use crate::read::{At, bounds};

/// Columns with a heading in one table.
const HEADINGS: usize = 1_000;
const TOTALS: &str = "total totals grandtotal subtotal sum totallitres totalliters totale totali totaux somme \
                      summe gesamt gesamtsumme suma totales totalgeneral totalegenerale";

#[derive(Clone)]
pub(super) struct Column<'a> {
    pub index: usize,
    pub heading: Heading<'a>,
    pub measure: Measure,
}

pub(super) struct Table<'a> {
    pub label: &'a str,
    /// The rows below the header, without rules, comments and repeats of the header.
    pub rows: Vec<Row<'a>>,
    /// Columns that are no field's, for the table's reader to take or leave.
    pub spare: Vec<Column<'a>>,
    pub ignored: Vec<String>,
    pub notation: Notation,
    pub times: BareTimes,
    header: Row<'a>,
    fields: Vec<(&'static str, Column<'a>)>,
    /// In delimited text, how many cells most rows have.
    usual_width: Option<usize>,
}

impl<'a> Table<'a> {
    pub fn new(grid: &'a Grid, fields: &[&Field], options: &SheetOptions) -> Result<Self> {
        let header = find_header(grid, fields, options).at(&grid.label)?;
        at_most(header.cells().len(), HEADINGS, "headings").at(&grid.label)?;
        header.cells().try_for_each(|cell| bounds::name(cell.text).map(drop)).at(format_args!(
            "{}, row {}",
            grid.label,
            header.number()
        ))?;
        let mut rows: Vec<Row> =
            grid.rows().filter(|&row| row.number() > header.number() && is_data(row, header)).collect();
        let column = |cell: Cell<'a>| Column {
            index: cell.column,
            heading: Heading::new(cell.text),
            measure: Measure::Text,
        };
        let mut spare: Vec<Column> = header.cells().map(column).collect();
        if rows.first().is_some_and(|&row| take_units(row, &mut spare)) {
            rows.remove(0);
        }
        let mut table = Self {
            label: &grid.label,
            usual_width: commonest(rows.iter().map(|row| row.width()))
                .filter(|_| grid.is_delimited)
                .map(|(width, _)| width),
            rows,
            spare,
            ignored: Vec::new(),
            notation: Notation::new(options.decimal),
            times: BareTimes::default(),
            header,
            fields: Vec::new(),
        };
        table.assign(fields, options)?;
        table.note_unheaded();
        Ok(table)
    }

    pub fn column(&self, key: &str) -> Option<&Column<'a>> {
        self.fields.iter().find(|(field, _)| *field == key).map(|(_, column)| column)
    }

    pub fn has(&self, key: &str) -> bool {
        self.column(key).is_some()
    }

    /// The text of a field in a row.
    pub fn text(&self, row: Row<'a>, key: &str) -> Option<&'a str> {
        Some(row.get(self.column(key)?.index)?.text)
    }

    pub fn has_heading(&self, typed: &str) -> bool {
        self.header.cells().any(|cell| Heading::new(cell.text).is(typed))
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
            if column.measure == Measure::Clock && column.heading.unit.is_none() {
                self.times.observe(cell);
            }
        }
        Ok(())
    }

    /// Whether a stray separator has pushed the row's cells out of their columns.
    pub fn is_shifted(&self, row: Row) -> bool {
        let overflows = row.cells().next_back().is_some_and(|cell| cell.column >= self.header.width());
        self.usual_width.is_some_and(|usual| overflows || row.width() > usual.max(self.header.width()))
    }

    /// Whether a row calls itself a total. Total is also a brand, so one with a position is a station.
    pub fn says_total(&self, row: Row<'a>) -> bool {
        let labelled = match self.text(row, "id") {
            Some(id) => is_total(id),
            None => row.cells().take(3).any(|cell| is_total(cell.text)),
        };
        labelled
            && !(self.text(row, "id").is_some()
                && ["lat", "x"].iter().any(|key| self.text(row, key).is_some()))
    }

    /// What the summary says of this table besides its content.
    pub fn remarks(&self) -> Vec<String> {
        let spare = self.spare.iter().map(|column| excerpt(column.heading.text));
        let ignored: Vec<String> = spare.chain(self.ignored.iter().cloned()).collect();
        let renamed = self.fields.iter().filter(|(key, column)| !column.heading.is(key));
        let renamed: Vec<String> =
            renamed.map(|(key, column)| format!("{} as {key}", excerpt(column.heading.text))).collect();
        let mut remarks = Vec::new();
        if !renamed.is_empty() {
            remarks.push(format!("  columns read: {}", renamed.join(", ")));
        }
        if !ignored.is_empty() {
            remarks.push(format!("  columns ignored: {}", ignored.join(", ")));
        }
        if self.times.are_minutes() {
            remarks.push("  times without a colon are minutes after midnight: 600 is 10:00".into());
        }
        remarks
    }

    fn assign(&mut self, fields: &[&Field], options: &SheetOptions) -> Result<()> {
        let is_dropped =
            |column: &mut Column| options.headings_for("ignore").any(|typed| column.heading.is(typed));
        self.ignored.extend(self.spare.extract_if(.., is_dropped).map(|column| excerpt(column.heading.text)));
        for field in fields {
            self.claim(field, |heading| options.headings_for(field.key).position(|typed| heading.is(typed)))?;
        }
        for field in fields {
            self.claim(field, |heading| heading.rank(field).filter(|_| options.field_of(heading).is_none()))?;
        }
        // A second heading for a field, such as "No" beside "ID", is no product either.
        let is_runner_up = |column: &mut Column| {
            options.field_of(&column.heading).is_none()
                && fields.iter().any(|field| column.heading.rank(field).is_some())
        };
        self.ignored
            .extend(self.spare.extract_if(.., is_runner_up).map(|column| excerpt(column.heading.text)));
        Ok(())
    }

    /// Gives a field that has no column yet the spare one of the least `rank`.
    fn claim(&mut self, field: &Field, rank: impl Fn(&Heading) -> Option<usize>) -> Result<()> {
        let ranked =
            self.spare.iter().enumerate().filter_map(|(at, column)| Some((rank(&column.heading)?, at)));
        let Some((best, at)) = ranked.min().filter(|_| !self.has(field.key)) else {
            return Ok(());
        };
        let column = Column { measure: field.measure, ..self.spare.remove(at) };
        if let Some(twin) = self.spare.iter().find(|other| rank(&other.heading) == Some(best)) {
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

    fn note_unheaded(&mut self) {
        let rows = self.rows.iter().filter(|&&row| !self.is_shifted(row));
        let cells = rows.flat_map(|row| row.cells()).filter(|cell| self.header.get(cell.column).is_none());
        let columns: std::collections::BTreeSet<usize> = cells.map(|cell| cell.column).collect();
        self.ignored
            .extend(columns.into_iter().map(|column| format!("{} (no heading)", column_letters(column))));
    }
}

impl Column<'_> {
    /// `C "diesel"`
    pub fn label(&self) -> String {
        format!("{} {}", column_letters(self.index), Quoted(self.heading.text))
    }
}

/// Of the first rows, the one with a heading for the id and the most other known headings.
pub(super) fn find_header<'a>(grid: &'a Grid, fields: &[&Field], options: &SheetOptions) -> Result<Row<'a>> {
    let score = |row: &Row| {
        let headings: Vec<Heading> = row.cells().take(HEADINGS).map(|cell| Heading::new(cell.text)).collect();
        let is_field = |heading: &Heading, field: &Field| {
            heading.rank(field).is_some() || options.field_of(heading) == Some(field.key)
        };
        let is_known =
            |heading: &&Heading| fields.iter().any(|field| is_field(heading, field)) || is_fuel(heading);
        let has_id = headings.iter().any(|heading| is_field(heading, fields[0]));
        (headings.iter().filter(is_known).count(), has_id, headings.len(), std::cmp::Reverse(row.number()))
    };
    let scored: Vec<_> = grid.rows().take(TITLE_ROWS).map(|row| (score(&row), row)).collect();
    let Some(&((most, ..), likeliest)) = scored.iter().max_by_key(|(score, _)| *score) else {
        refuse!("the file is empty");
    };
    // A line such as "Customer: ..." in a title must not pass for the header of a table that lacks an id.
    let with_id = scored.iter().filter(|((known, has_id, ..), _)| *has_id && 2 * known >= most);
    let Some(&(_, header)) = with_id.max_by_key(|(score, _)| *score) else {
        let headings: Vec<String> = likeliest.cells().take(12).map(|cell| excerpt(cell.text)).collect();
        refuse!(
            "no column is headed \"id\"; name it with --column id=HEADER (row {} has: {})",
            likeliest.number(),
            headings.join(", ")
        );
    };
    Ok(header)
}

pub(super) fn is_total(text: &str) -> bool {
    // Every row is asked, so most are turned away before the costly look.
    text.starts_with(['t', 'T', 's', 'S', 'g', 'G', '*'])
        && text.len() < 40
        && is_among(Heading::new(text).name, TOTALS)
}

fn is_data(row: Row, header: Row) -> bool {
    let is_rule = row.cells().all(|cell| cell.text.chars().all(|c| "-=_*+:".contains(c)));
    let is_comment =
        row.get(0).is_some_and(|cell| cell.text.starts_with("# ") || cell.text.starts_with("//"))
            && !row.cells().any(|cell| is_numeric(cell.text));
    let repeats_header = row.cells().map(|cell| cell.text).eq(header.cells().map(|cell| cell.text));
    !(is_rule || is_comment || repeats_header)
}

/// If the row has nothing but units, gives them to their columns.
fn take_units(row: Row, columns: &mut [Column]) -> bool {
    let is_bracketed = |text: &str| text.starts_with(['(', '[']) && text.ends_with([')', ']']);
    let is_unit = |text: &str| Unit::named(text).is_some() || is_among(text, "hhmm unit units");
    // A lone "L" or "M" in the first column is an id.
    let is_lone_id = row.cells().len() == 1 && row.get(columns[0].index).is_some();
    if is_lone_id
        || !row.cells().all(|cell| {
            is_unit(cell.text)
                || is_bracketed(cell.text) && !cell.text.contains(char::is_numeric)
                || cell.is_dash()
        })
    {
        return false;
    }
    for column in columns {
        column.heading.unit =
            row.get(column.index).and_then(|cell| Unit::named(cell.text)).or(column.heading.unit);
    }
    true
}
