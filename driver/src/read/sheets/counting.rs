//! Which rows count: not those that are cancelled, out of service, for another day or, if the user says so, hidden.

use super::options::{HiddenRows, SheetOptions};
use super::shapes::{Shape, counts, flag, mentions_withdrawal};
use super::table::Table;
use crate::error::Result;
use crate::read::grid::Row;
use crate::read::grid::dates::Date;
use crate::read::names::{Quoted, listed};
use crate::text::counted;

#[derive(Default)]
pub(super) struct Sifted<'a> {
    /// The rows that have been taken out of the table.
    pub rows: Vec<Row<'a>>,
    /// A counted phrase for each reason.
    pub left_out: Vec<String>,
    pub warnings: Vec<String>,
}

impl<'a> Sifted<'a> {
    /// Takes the rows that do not count out of a table, each of which is a `noun`.
    pub fn of(table: &mut Table<'a>, noun: &str, options: &SheetOptions) -> Result<Self> {
        let mut sifted = Self::default();
        sifted.by_look(table, noun, options.hidden_rows);
        sifted.by_date(table, noun, options.date)?;
        if !table.is_actuals {
            sifted.by_state(table, noun);
        }
        Ok(sifted)
    }

    fn take(
        &mut self,
        table: &mut Table<'a>,
        noun: &str,
        why: &str,
        goes: impl Fn(&Table<'a>, Row<'a>) -> bool,
    ) {
        let (gone, kept): (Vec<_>, _) = table.rows.iter().partition(|&&row| goes(table, row));
        self.left_out.extend((!gone.is_empty()).then(|| format!("{} {why}", counted(gone.len(), noun))));
        self.rows.extend(gone);
        table.rows = kept;
    }

    fn warn(
        &mut self,
        table: &Table<'a>,
        is_meant: impl Fn(Row<'a>) -> bool,
        text: impl FnOnce(String) -> String,
    ) {
        let rows: Vec<_> = table.rows.iter().filter(|&&row| is_meant(row)).map(|row| row.number()).collect();
        if !rows.is_empty() {
            let rows = format!("{} {}", if rows.len() > 1 { "rows" } else { "row" }, listed(rows));
            self.warnings.push(format!("warning: {}: {}", table.label, text(rows)));
        }
    }

    fn by_look(&mut self, table: &mut Table<'a>, noun: &str, choice: Option<HiddenRows>) {
        let looks: [fn(Row<'a>) -> bool; 2] = [Row::is_hidden, Row::is_struck];
        for (look, is_so) in ["hidden or filtered out", "struck through"].into_iter().zip(looks) {
            match choice {
                Some(HiddenRows::Skip) => self.take(table, noun, look, |_, row| is_so(row)),
                Some(HiddenRows::Read) => {}
                None => self.warn(table, is_so, |rows| {
                    format!("{rows}: {look}, but read; choose with --hidden-rows skip or --hidden-rows read")
                }),
            }
        }
    }

    fn by_date(&mut self, table: &mut Table<'a>, noun: &str, wanted: Option<Date>) -> Result<()> {
        let Some(column) = table.column("date").cloned() else { return Ok(()) };
        let read = |text: &str| Date::read(text).or(Date::from_serial(text));
        let proof = table.cells(&column).filter_map(|cell| read(cell.text)).find(|date| date.proves_order());
        let date_of =
            |row: Row| read(row.get(column.index)?.text).map(|date| proof.map_or(date, |it| date.like(it)));
        let is_unreadable =
            |row: Row| row.get(column.index).is_some_and(|cell| !cell.is_void()) && date_of(row).is_none();
        let (label, totals) = (column.label(), |row| table.says_total(row));
        self.warn(
            table,
            |row| is_unreadable(row) && !totals(row),
            |rows| format!("{rows}, column {label}: no date, so taken for today"),
        );
        let mut dates: Vec<Date> = Vec::new();
        for date in table.rows.iter().filter_map(|&row| date_of(row)) {
            dates.extend((dates.len() < 400 && !dates.contains(&date)).then_some(date));
        }
        match (wanted, &dates[..]) {
            (Some(wanted), [_, ..]) => {
                let is_wanted = |row| date_of(row).is_none_or(|date| date.may_be(wanted));
                if !table.rows.iter().any(|&row| date_of(row).is_some() && is_wanted(row)) {
                    refuse!("{}: no row is for --date {wanted}; there are {}", table.label, listed(dates));
                }
                self.take(table, noun, "for other days", |_, row| !is_wanted(row));
            }
            (None, &[only]) => table.date = Some(only),
            (None, [_, ..]) => self.warnings.push(format!(
                "warning: {}: the rows are for several days ({}), and all are planned as one; pick a day with \
                 --date, or add --column ignore={}",
                table.label,
                listed(dates),
                Quoted(&column.heading.text)
            )),
            (_, []) => {}
        }
        Ok(())
    }

    fn by_state(&mut self, table: &mut Table<'a>, noun: &str) {
        let verdict = |table: &Table<'a>, row, key: &str| {
            let text = row_text(table, row, key)?;
            Some(match key {
                "status" => counts(text).or(flag(text).filter(|_| text.len() > 1)),
                "available" => flag(text).or(counts(text)),
                _ => flag(text).map(|is_cancelled| !is_cancelled).or(counts(text)),
            })
        };
        for key in ["status", "available", "cancelled"] {
            let Some(column) = table.column(key).cloned() else { continue };
            let withdrawn = table.rows.iter().filter(|&&row| verdict(table, row, key) == Some(Some(false)));
            let mut states: Vec<_> =
                withdrawn.filter_map(|&row| table.text(row, key)).map(str::to_lowercase).collect();
            states.sort_unstable();
            states.dedup();
            let why = format!("with {} {}", Quoted(&column.heading.text), listed(states));
            self.take(table, noun, &why, |table, row| verdict(table, row, key) == Some(Some(false)));
            // Where some rows are ticked, a blank may well mean no.
            let is_ticked =
                key == "available" && table.rows.iter().any(|&row| verdict(table, row, key).is_some());
            let is_unclear =
                |row| verdict(table, row, key).map_or(is_ticked && !table.says_total(row), |it| it.is_none());
            let example = table
                .rows
                .iter()
                .find(|&&row| is_unclear(row))
                .map(|&row| table.text(row, key).unwrap_or_default());
            self.warn(table, is_unclear, |rows| {
                format!(
                    "{rows}, column {}: {} is no known state, so it counts; write \"cancelled\" or \"ok\" there, or add --column ignore={}",
                    column.label(),
                    Quoted(example.unwrap_or_default()),
                    Quoted(&column.heading.text)
                )
            });
        }
        for key in ["notes", "driver"] {
            let is_doubted = |row| table.text(row, key).is_some_and(mentions_withdrawal);
            self.warn(table, is_doubted, |rows| {
                format!(
                    "{rows}: the {key} column reads as if the row did not count, but it does; delete it if so"
                )
            });
        }
        let is_caption =
            |row: Row| row.cells().len() == 1 && row.cells().all(|cell| mentions_withdrawal(cell.text));
        self.warn(table, is_caption, |rows| {
            format!(
                "{rows}: the rows below this caption count like any others; delete them if they should not"
            )
        });
        let is_timed =
            ["open", "close", "window", "shift", "shift_start", "shift_end"].map(|key| table.has(key));
        let tells_time = |note: &str| {
            note.split_whitespace().any(|word| word.contains([':', 'm', 'h']) && Shape::Times.is(word))
        };
        let is_doubted = |row| !is_timed.contains(&true) && table.text(row, "notes").is_some_and(tells_time);
        self.warn(table, is_doubted, |rows| {
            format!("{rows}: a time in a note is only printed; if the plan must keep to it, give it a column")
        });
    }
}

fn row_text<'a>(table: &Table<'a>, row: Row<'a>, key: &str) -> Option<&'a str> {
    Some(row.get(table.column(key)?.index).filter(|cell| !cell.is_void())?.text)
}
