//! Which rows count: not those that are cancelled, out of service, for another day or, if the user says so, hidden.

use super::options::{BLANK, HiddenRows, column_as, meaning};
use super::shapes::{counts, flag};
use super::table::Table;
use crate::error::Result;
use crate::finding::{Answer, Spot};
use crate::read::Notes;
use crate::read::grid::Row;
use crate::read::grid::dates::Date;
use crate::text::{counted, listed, quoted};

/// More than a year has.
const DATES_KEPT: usize = 400;

/// The rows that have been taken out of a table, each of which is a `noun`.
pub(super) struct Sifted<'a> {
    noun: &'static str,
    pub rows: Vec<Row<'a>>,
    /// A counted phrase for each reason.
    pub left_out: Vec<String>,
}

impl<'a> Sifted<'a> {
    pub fn of(table: &mut Table<'a>, noun: &'static str, notes: &mut Notes) -> Result<Self> {
        let mut sifted = Self { noun, rows: Vec::new(), left_out: Vec::new() };
        sifted.take(table, "by --leave-out", |table, row| {
            table.text(row, "id").is_some_and(|id| table.options.leaves_out(id))
        });
        sifted.by_date(table, notes)?;
        if !table.options.is_actuals {
            ["status", "available", "cancelled"]
                .into_iter()
                .for_each(|key| sifted.by_state(table, key, notes));
        }
        sifted.by_look(table, notes);
        Ok(sifted)
    }

    pub fn take(&mut self, table: &mut Table<'a>, why: &str, goes: impl Fn(&Table<'a>, Row<'a>) -> bool) {
        let (gone, kept): (Vec<_>, _) = table.rows.iter().partition(|&&row| goes(table, row));
        self.left_out.extend((!gone.is_empty()).then(|| format!("{} {why}", counted(gone.len(), self.noun))));
        self.rows.extend(gone);
        table.rows = kept;
    }

    fn by_look(&mut self, table: &mut Table<'a>, notes: &mut Notes) {
        let looks: [fn(Row<'a>) -> bool; 2] = [Row::is_hidden, Row::is_struck];
        let reads = Answer::new("hidden-rows", "read", "plans them like any other");
        for (look, is_so) in ["hidden or filtered out", "struck through"].into_iter().zip(looks) {
            let rows: Vec<_> = table.rows.iter().filter(|&&row| is_so(row)).map(|row| row.number()).collect();
            match table.options.hidden_rows {
                Some(HiddenRows::Skip) => self.take(table, look, |_, row| is_so(row)),
                None if !rows.is_empty() => {
                    let skips = Answer::new("hidden-rows", "skip", format!("leaves out what is {look}"));
                    notes.ask(Spot::of(table.label).in_rows(rows), look, [skips, reads.clone()]);
                }
                _ => {}
            }
        }
        if table.grid.may_hide_rows && table.options.hidden_rows != Some(HiddenRows::Read) {
            let cause = "some rows or columns of this .xls workbook are hidden or struck through, and it is not known which; \
                         to leave them out, save it as .xlsx";
            notes.ask(Spot::of(table.label), cause, [reads]);
        }
    }

    fn by_date(&mut self, table: &mut Table<'a>, notes: &mut Notes) -> Result<()> {
        let Some(column) = table.column("date").cloned() else { return Ok(()) };
        let read = |text: &str| Date::read(text).or(Date::from_serial(text));
        let proof = table.cells(&column).filter_map(|cell| read(cell.text)).find(|date| date.proves_order());
        let date_of = |table: &Table, row: Row| {
            read(table.cell(row, &column)?.text).map(|date| proof.map_or(date, |it| date.like(it)))
        };
        let mut dates: Vec<Date> = Vec::new();
        for &row in table.rows.iter().filter(|&&row| !table.says_total(row)) {
            match (date_of(table, row), table.cell(row, &column).filter(|cell| !cell.is_void())) {
                (Some(date), _) => {
                    dates.extend((dates.len() < DATES_KEPT && !dates.contains(&date)).then_some(date))
                }
                (None, Some(cell)) if !table.options.accounts_for(cell.text) => {
                    let answers = [
                        Answer::confirming(cell.text, "takes it for today"),
                        meaning(cell.text, "cancelled", "leaves such rows out"),
                    ];
                    notes.ask(
                        table.spot(row, Some(&column)),
                        format!("{} is no date", quoted(cell.text)),
                        answers,
                    );
                }
                _ => {}
            }
        }
        match (table.options.date, &dates[..]) {
            (Some(wanted), [_, ..]) => {
                if !table
                    .every_row
                    .iter()
                    .any(|&row| date_of(table, row).is_some_and(|date| date.may_be(wanted)))
                {
                    refuse!("{}: no row is for --date {wanted}; there are {}", table.label, listed(dates));
                }
                self.take(table, "for other days", |table, row| {
                    date_of(table, row).is_some_and(|it| !it.may_be(wanted))
                });
            }
            (None, &[only]) => table.date = Some(only),
            (None, [_, ..]) => {
                let answers = [picking_a_day(), column_as("ignore", &column.heading)];
                notes.ask(
                    table.heading_spot(&column),
                    format!("the rows are for several days: {}", listed(dates)),
                    answers,
                );
            }
            (_, []) => {}
        }
        Ok(())
    }

    fn by_state(&mut self, table: &mut Table<'a>, key: &'static str, notes: &mut Notes) {
        let Some(column) = table.column(key).cloned() else { return };
        let text =
            |table: &Table<'a>, row| table.cell(row, &column).filter(|it| !it.is_void()).map(|it| it.text);
        let is_withdrawn = |table: &Table<'a>, row| {
            text(table, row).is_some_and(|it| verdict(key, it) == Some(false) && !table.options.confirms(it))
        };
        let mut states: Vec<_> = table
            .rows
            .iter()
            .filter(|&&row| is_withdrawn(table, row))
            .filter_map(|&row| Some(text(table, row)?.to_lowercase()))
            .collect();
        states.sort_unstable();
        states.dedup();
        self.take(table, &format!("with {} {}", quoted(&column.heading.text), listed(states)), is_withdrawn);

        let rows: Vec<_> =
            table.rows.iter().filter(|&&row| row.cells().len() > 1 && !table.says_total(row)).collect();
        // A state that every row has sets none apart.
        let is_shared =
            rows.len() > 2 && rows.windows(2).all(|it| text(table, *it[0]) == text(table, *it[1]));
        // Where some rows are ticked, a blank may well mean no.
        let is_ticked = key == "available" && rows.iter().any(|&&row| text(table, row).is_some());
        for &row in rows.into_iter().filter(|_| !is_shared) {
            let spot = || table.spot(row, Some(&column));
            match text(table, row) {
                Some(state) if verdict(key, state).is_none() && !table.options.accounts_for(state) => {
                    let answers = [
                        meaning(state, "cancelled", "leaves such rows out"),
                        Answer::confirming(state, "plans them"),
                    ];
                    notes.ask(spot(), format!("{} is no known state", quoted(state)), answers);
                }
                None if is_ticked && table.text(row, "id").is_some() => {
                    let answers = [("no", "leaves such rows out"), ("yes", "plans them")];
                    let answers =
                        answers.map(|(value, effect)| meaning(BLANK, &format!("{key}:{value}"), effect));
                    notes.ask(spot(), "it is blank where other rows are ticked", answers);
                }
                _ => {}
            }
        }
    }
}

/// Whether a row counts with this text under one of the three keys, if the text is known.
pub(super) fn verdict(key: &str, text: &str) -> Option<bool> {
    match key {
        "status" => counts(text).or(flag(text).filter(|_| text.len() > 1)),
        "available" => flag(text).or(counts(text)),
        _ => flag(text).map(|is_cancelled| !is_cancelled).or(counts(text)),
    }
}

pub(super) fn picking_a_day() -> Answer {
    Answer::new("date", "YYYY-MM-DD", "plans that day")
}
