//! Gives the columns of a table to its fields.

use std::collections::BTreeSet;

use super::fields::{Field, Rank, Trust};
use super::heading::Heading;
use super::options::{BLANK, SheetOptions, column_as, is_typed_as};
use super::shapes::Shape;
use super::table::{Column, Table};
use super::vocabulary::{MONEY, RESTRICTION};
use crate::error::{Error, Result};
use crate::read::grid::times::spelt;
use crate::read::grid::units::Measure;
use crate::read::grid::{Cell, Grid, Row};

/// Of the columns without a heading, so many are looked at.
const UNHEADED: usize = 100;
/// Of several columns that only their cues suggest, these fields take the first. The others take none, and are asked about.
const UNFUSSY: [&str; 5] = ["id", "name", "notes", "order_number", "driver"];

impl<'a> Table<'a> {
    /// It may yet lack an id.
    pub fn new(
        name: &'static str,
        grid: &'a Grid,
        fields: &[&Field],
        options: &'a SheetOptions,
    ) -> Result<Self> {
        let mut table = Self::unassigned(name, grid, fields, options)?;
        table.add_unheaded();
        table.assign(fields)?;
        table.apply_meanings(fields);
        // Prices show the decimal mark, as positions do.
        let prices: Vec<_> =
            table.unread().filter(|it| it.heading.mentions(MONEY)).map(|it| it.index).collect();
        for cell in
            prices.into_iter().flat_map(|index| table.rows.iter().filter_map(move |row| row.get(index)))
        {
            table.notation.observe_price(cell);
        }
        Ok(table)
    }

    fn assign(&mut self, fields: &[&Field]) -> Result<()> {
        let options = self.options;
        let is_dismissed =
            |column: &mut Column| options.headings_for("ignore").any(|typed| column.heading.is(typed));
        self.dismissed = self.spare.extract_if(.., is_dismissed).collect();
        for field in fields {
            let place =
                |column: &Column| options.headings_for(field.key).position(|it| column.heading.is(it));
            self.claim(field, |_, column| Some((Trust::Synonym, place(column)?)))?;
        }
        let is_free = |column: &Column| options.field_of(&column.heading).is_none();
        let rank = |table: &Self, column: &Column, field: &Field| {
            let unit_suits = || {
                column
                    .heading
                    .unit
                    .is_none_or(|it| field.measure == Measure::Text || it.factor(field.measure).is_ok())
            };
            column.heading.rank(field).filter(|_| is_free(column)).filter(|&(trust, _)| match trust {
                Trust::Synonym => true,
                Trust::Cue => unit_suits() && table.holds(column, field.cued_shape),
                _ => unit_suits() && field.shape.fits(table.cells(column)),
            })
        };
        // A heading that is sure of its field goes before any that only hints at one. The id has the first choice of those.
        for trusted in [Trust::Synonym, Trust::Hint, Trust::Cue, Trust::LastResort] {
            for field in fields {
                let is_due = |rank: &Rank| rank.0 == trusted || trusted == Trust::Hint && field.key == "id";
                self.claim(field, |table, column| rank(table, column, field).filter(is_due))?;
            }
        }
        let is_span = |cell: Cell| Shape::Spans.is(cell.text) && spelt(cell.text).is_none();
        let has_spans =
            |it: &&Column| is_free(it) && self.cells(it).next().is_some() && self.cells(it).all(is_span);
        // "Open" may head the whole of the hours.
        if let Some(column) =
            self.column("open").filter(has_spans).filter(|_| !self.has("close") && !self.has("window"))
        {
            let column = Column { measure: Measure::Text, ..column.clone() };
            self.release("open");
            self.add("window", column);
        }
        // These are known by their cells, whatever they are headed.
        for field in fields.iter().filter(|field| matches!(field.shape, Shape::Positions | Shape::Units)) {
            let is_needed =
                field.shape == Shape::Units || !["lat", "lon", "x", "y"].iter().any(|key| self.has(key));
            let found: Vec<_> =
                self.spare.iter().filter(|it| is_free(it) && self.holds(it, field.shape)).collect();
            // Beside the unit of the quantities, there may be that of the weights or of the prices.
            if let (&[first, ..], true, false) = (
                &found[..],
                is_needed && (found.len() == 1 || field.shape == Shape::Units),
                self.has(field.key),
            ) {
                self.give(field.key, first.index);
            }
        }
        // A second heading for a field, such as "No" beside "ID", is no product either.
        let is_second =
            |column: &Column, field| rank(self, column, field).is_some_and(|it| it.0 != Trust::Cue);
        let (ignored, spare) = (self.spare.iter().cloned()).partition(|column| {
            is_free(column) && (column.is_unheaded() || fields.iter().any(|field| is_second(column, field)))
        });
        (self.ignored, self.spare) = (ignored, spare);
        Ok(())
    }

    /// Gives a field that has no column yet the spare one of the least `rank`.
    fn claim(&mut self, field: &Field, rank: impl Fn(&Self, &Column) -> Option<Rank>) -> Result<()> {
        let ranked = self.spare.iter().enumerate().filter(|_| !self.has(field.key));
        let ranked: Vec<_> = ranked.filter_map(|(at, column)| Some((rank(self, column)?, at))).collect();
        let Some(&(best, at)) = ranked.iter().min() else { return Ok(()) };
        match (ranked.iter().find(|it| it.0 == best && it.1 != at), best.0) {
            (Some(&(_, twin)), Trust::Synonym) => {
                let twins = [&self.spare[at], &self.spare[twin]];
                let cause =
                    format!("column {} is \"{}\" too; rename or remove one", twins[0].label(), field.key);
                // An option cannot tell apart two columns of one heading.
                let differ = twins[0].heading.text != twins[1].heading.text;
                let answers = twins.iter().filter(|_| differ).map(|it| column_as("ignore", &it.heading));
                return Err(Error::question(cause, answers).in_spot(&self.heading_spot(twins[1])));
            }
            (Some(_), Trust::Cue) if !UNFUSSY.contains(&field.key) => return Ok(()),
            _ => {}
        }
        let column = Column { measure: field.measure, ..self.spare.remove(at) };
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

    /// Words count in any cell of a row. A number or a time counts only in the column of the field that it is to set, if
    /// there is one, and under a heading that holds something back.
    fn apply_meanings(&mut self, fields: &[&Field]) {
        let restricting: Vec<_> =
            self.unread().filter(|it| it.heading.mentions(RESTRICTION)).map(|it| it.index).collect();
        for meaning in &self.options.meanings {
            let Some((number, field)) = fields.iter().enumerate().find(|it| it.1.key == meaning.field) else {
                continue;
            };
            let (own, has_words) =
                (self.column(field.key).map(|it| it.index), meaning.text.contains(char::is_alphabetic));
            let has_text = |row: &&Row| match own.filter(|_| !has_words || meaning.text == BLANK) {
                Some(index) => {
                    let others = restricting.iter().filter_map(|&it| row.get(it)).map(|it| it.text);
                    others
                        .chain([row.get(index).map_or(BLANK, |it| it.text)])
                        .any(|it| is_typed_as(it, &meaning.text))
                }
                None => row.cells().any(|cell| is_typed_as(cell.text, &meaning.text)),
            };
            let (index, rows) =
                (own.unwrap_or(Column::OF_MEANINGS + number), self.rows.iter().filter(has_text));
            let cells: Vec<_> = rows.map(|row| ((row.number(), index), meaning.value.as_str())).collect();
            if own.is_none() && !cells.is_empty() {
                self.fields.push((
                    field.key,
                    Column { index, heading: Heading::new("--means"), measure: field.measure },
                ));
            }
            self.meant.extend(cells);
        }
    }
}
