//! Where a table begins: its title, and its one or two rows of headings.

use std::cmp::Reverse;

use super::fields::Field;
use super::fuels::names_fuel;
use super::heading::{Heading, is_heading};
use super::options::SheetOptions;
use super::vocabulary::DELIVERY;
use crate::error::Result;
use crate::read::bounds;
use crate::read::grid::dates::Date;
use crate::read::grid::numbers::is_numeric;
use crate::read::grid::units::Unit;
use crate::read::grid::words::is_among;
use crate::read::grid::{Cell, Grid, Row, TITLE_ROWS};
use crate::read::names::at_most;

/// Columns with a heading in one table.
const HEADINGS: usize = 1_000;

pub(super) struct Header<'a> {
    /// The row with the most headings, and the number of the last.
    pub row: Row<'a>,
    pub end: usize,
    /// Each with its column, ascending.
    pub headings: Vec<(usize, Heading)>,
    /// The unit of volume that the title or the sheet's name states.
    pub unit: Option<Unit>,
    /// The day of delivery that the title states.
    pub date: Option<Date>,
    /// The number of the first row that is no title.
    pub start: usize,
    pub has_id: bool,
}

impl<'a> Header<'a> {
    /// Of the first rows, the one with a heading for the id and the most other known headings.
    pub fn find(grid: &'a Grid, fields: &[&Field], options: &SheetOptions) -> Result<Self> {
        let score = |row: &Row| {
            let headings: Vec<Heading> =
                row.cells().take(HEADINGS).map(|cell| Heading::new(cell.text)).collect();
            let is_field = |heading: &Heading, field: &Field| {
                heading.rank(field).is_some() || options.field_of(heading) == Some(field.key)
            };
            let is_known =
                |it: &&Heading| fields.iter().any(|field| is_field(it, field)) || names_fuel(&it.text);
            let has_id = headings.iter().any(|heading| is_field(heading, fields[0]) && !is_numbered(heading));
            // A row of data may well have a fuel, a unit and a word such as "open" in it.
            let numbers = row.cells().filter(|cell| is_numeric(cell.text)).count();
            let known =
                headings.iter().filter(is_known).count().saturating_sub(if has_id { 0 } else { numbers });
            (known, has_id, headings.len() - numbers.min(headings.len()), Reverse(row.number()))
        };
        let scored: Vec<_> = grid.rows().take(TITLE_ROWS).map(|row| (score(&row), row)).collect();
        let Some(&((most, ..), likeliest)) = scored.iter().max_by_key(|(score, _)| *score) else {
            refuse!("the file is empty");
        };
        // A line such as "Customer: ..." in a title must not pass for the header of a table that lacks an id.
        let is_near = |row: &Row| row.number() + 1 == likeliest.number() && row.cells().len() > 1;
        let with_id =
            scored.iter().filter(|((known, has_id, ..), row)| *has_id && (2 * known >= most || is_near(row)));
        let best = with_id.max_by_key(|(score, _)| *score).map(|&(_, row)| row);
        let mut header = Self::at(grid, best.unwrap_or(likeliest))?;
        header.has_id = best.is_some();
        Ok(header)
    }

    fn at(grid: &'a Grid, row: Row<'a>) -> Result<Self> {
        at_most(row.cells().len(), HEADINGS, "headings")?;
        let near = |number: usize| grid.rows().take(TITLE_ROWS + 3).find(|other| other.number() == number);
        let (above, below) = (near(row.number().wrapping_sub(1)), near(row.number() + 1));
        let (groups, lower) = match below.filter(|&below| is_second_row(below, row)) {
            Some(below) => (Some(row), below),
            None => (above.filter(|&above| has_groups(above, row)), row),
        };
        let mut columns: Vec<usize> =
            groups.into_iter().chain([lower]).flat_map(Row::cells).map(|it| it.column).collect();
        columns.sort_unstable();
        columns.dedup();
        at_most(columns.len(), HEADINGS, "headings")?;
        let mut headings = Vec::new();
        for column in columns {
            let own = lower
                .get(column)
                .filter(|cell| !cell.is_repeat || groups.is_none_or(|it| it.get(column).is_none()));
            let group = groups.and_then(|groups| group_of(column, groups, lower, grid.is_delimited()));
            own.into_iter().chain(group).try_for_each(|cell| bounds::name(cell.text).map(drop))?;
            headings.extend(match (own, group) {
                (Some(own), Some(group)) => Some((column, Heading::new(own.text).under(group.text))),
                (own, group) => own.or(group).map(|cell| (column, Heading::new(cell.text))),
            });
        }
        let mut end = lower.number();
        if let Some(units) = grid.rows().find(|row| row.number() > end).filter(|&it| has_only_units(it, row))
        {
            end = units.number();
            for (column, heading) in &mut headings {
                heading.unit = units.get(*column).and_then(|cell| Unit::named(cell.text)).or(heading.unit);
            }
        }
        let start = groups.unwrap_or(row).number();
        let title = || grid.rows().take_while(|it| it.number() < start);
        let labelled = title().flat_map(|row| row.cells().zip(row.cells().skip(1)));
        let mut days = labelled.filter(|(label, _)| Heading::new(label.text).mentions(DELIVERY));
        let date = days.find_map(|(_, cell)| Date::read(cell.text));
        let lines =
            title().map(|row| row.cells().take(20).map(|cell| cell.text).collect::<Vec<_>>().join(" "));
        let unit = lines.chain([grid.sheet.clone()]).find_map(|line| Unit::in_prose(&line));
        Ok(Self { row, end, headings, unit, date, start, has_id: false })
    }
}

/// As a cell of data such as "Station no 12" is.
fn is_numbered(heading: &Heading) -> bool {
    heading.words.last().is_some_and(|word| is_numeric(word))
}

/// Whether a row goes on with the headings: it is blank under the first, and has words or counts from 1.
fn is_second_row(row: Row, header: Row) -> bool {
    let own = || row.cells().filter(|cell| !cell.is_repeat);
    let is_under_first =
        header.cells().next().is_some_and(|first| own().any(|cell| cell.column <= first.column));
    let numbers: Vec<_> = own().filter(|cell| is_numeric(cell.text)).collect();
    let counts = (1..).zip(&numbers).all(|(count, cell)| cell.text == count.to_string());
    let fills_a_gap = own().any(|cell| header.get(cell.column).is_none());
    !is_under_first && own().count() > 1 && counts && fills_a_gap && !has_only_units(row, header)
}

/// Whether a row above the header names groups of its columns, and is no title.
fn has_groups(row: Row, header: Row) -> bool {
    let first = header.cells().next().map_or(0, |cell| cell.column);
    let is_own_heading =
        |cell: Cell| header.get(cell.column).is_none_or(|below| below.is_repeat) && is_heading(cell.text);
    let is_group = |cell: Cell| {
        let is_known = is_heading(cell.text) || names_fuel(cell.text) || Unit::named(cell.text).is_some();
        cell.column > first
            && header.get(cell.column).is_some()
            && (is_known || row.merged_to(cell.column).is_some())
    };
    let is_title = row.cells().any(|cell| is_numeric(cell.text) || cell.text.ends_with(':'));
    !is_title
        && row.cells().any(is_group)
        && row
            .cells()
            .all(|cell| cell.column > first || is_own_heading(cell) || row.merged_to(cell.column).is_some())
}

/// The cell above that covers a column. Text cannot merge cells, so there a group runs on to the next, as one over
/// numbered columns does anywhere.
fn group_of<'a>(column: usize, groups: Row<'a>, lower: Row, is_delimited: bool) -> Option<Cell<'a>> {
    let group = groups.cells().take_while(|cell| cell.column <= column).last()?;
    let is_numbered = lower.get(column).is_some_and(|it| is_numeric(it.text));
    let runs_on = (is_delimited || is_numbered) && (group.column..=column).all(|it| lower.get(it).is_some());
    (group.column == column || runs_on || groups.merged_to(group.column) >= Some(column)).then_some(group)
}

fn has_only_units(row: Row, header: Row) -> bool {
    let is_bracketed = |text: &str| text.starts_with(['(', '[']) && text.ends_with([')', ']']);
    let is_unit = |text: &str| Unit::named(text).is_some() || is_among(text, "hhmm unit units");
    // A lone "L" or "M" in the first column is an id.
    let is_lone_id =
        row.cells().len() == 1 && header.cells().next().is_some_and(|first| row.get(first.column).is_some());
    let says_unit = |cell: Cell| {
        cell.is_repeat
            || cell.is_dash()
            || is_unit(cell.text)
            || is_bracketed(cell.text) && !cell.text.contains(char::is_numeric)
    };
    !is_lone_id && row.cells().all(says_unit)
}
