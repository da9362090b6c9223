//! The time of a row, from a column with the date and the time or from one for each.

use std::collections::HashMap;

use chrono::NaiveDate;

use crate::error::{Error, Result};
use crate::read::bounds::MINUTES_A_DAY;
use crate::read::grid::Row;
use crate::read::grid::dates::{Date, split_time};
use crate::read::grid::times::spelt;
use crate::read::sheets::record::Record;
use crate::read::sheets::table::{Column, Table};
use crate::text::quoted;

/// Each `None` where the row does not say.
#[derive(Clone, Copy, Default)]
pub(super) struct Stamp {
    /// The minutes from the start of the day that is planned to that of the row's day, and from then on.
    pub day: Option<f64>,
    pub minutes: Option<f64>,
}

pub(super) struct Stamps<'a> {
    columns: Vec<&'a Column>,
    /// A log repeats each time for every tank, so each text is read once.
    known: HashMap<&'a str, Result<Stamp>>,
}

impl<'a> Stamps<'a> {
    pub fn new(table: &'a Table<'a>, keys: [&str; 3], day: NaiveDate) -> Self {
        let (columns, mut parts) =
            (Vec::from_iter(keys.iter().filter_map(|key| table.column(key))), HashMap::new());
        for cell in columns.iter().flat_map(|column| table.cells(column)) {
            parts.entry(cell.text).or_insert_with(|| part(cell.text));
        }
        // Day and month come in the order in which most dates exist, and then in that which keeps them near today.
        let days = |date: Date, order: usize| Some((date.readings()[order]? - day).num_days());
        let dates = || parts.values().filter_map(|part| part.as_ref().ok()?.0);
        let remoteness =
            |&order: &usize| dates().map(|date| days(date, order).map_or(1 << 32, i64::abs)).sum::<i64>();
        let order = [0, 1].into_iter().min_by_key(remoteness).unwrap_or(0);
        let stamp = |(date, minutes): (Option<Date>, _)| {
            let day = date.and_then(|date| days(date, order).or(days(date, 1 - order)));
            Stamp { day: day.map(|it| it as f64 * MINUTES_A_DAY), minutes }
        };
        Self { columns, known: parts.into_iter().map(|(text, part)| (text, part.map(stamp))).collect() }
    }

    /// `None` after a fault.
    pub fn of(&self, record: &mut Record<'a, '_>) -> Option<Stamp> {
        let (mut stamp, row): (_, Row) = (Stamp::default(), record.row);
        for column in &self.columns {
            let Some(part) = record.table.cell(row, column).and_then(|cell| self.known.get(cell.text)) else {
                continue;
            };
            let part = record.read(column, |_| part.clone())?;
            // A workbook gives a plain date the time 00:00.
            let own_time = part.minutes.filter(|_| part.day.is_none() || stamp.minutes.is_none());
            stamp = Stamp { day: stamp.day.or(part.day), minutes: own_time.or(stamp.minutes) };
        }
        Some(stamp)
    }
}

fn part(text: &str) -> Result<(Option<Date>, Option<f64>)> {
    if text.ends_with('Z') || text.ends_with("UTC") {
        refuse!("{} is in UTC; export the times as the stations' clocks show them", quoted(text));
    }
    // What follows the seconds is their fraction, or the offset of the local time from UTC.
    let time = |text: &str| {
        spelt(text).or_else(|| spelt(text.get(..8).filter(|_| text[8..].starts_with(['.', '+', '-', ' ']))?))
    };
    let dated = split_time(text).and_then(|(date, rest)| Some((Some(Date::read(date)?), Some(time(rest)?))));
    let bare = text.replace(',', ".").parse::<f64>().ok().filter(|number| *number >= 0.0);
    let of_day = |number: f64| (number.fract() * MINUTES_A_DAY).round();
    let part = match bare {
        Some(hour @ ..=24.0) if hour.fract() == 0.0 && text.len() < 3 => Some((None, Some(60.0 * hour))),
        Some(share @ ..1.0) => Some((None, Some(of_day(share)))),
        Some(digits @ ..=2400.0) if digits.fract() == 0.0 && digits % 100.0 < 60.0 => {
            Some((None, Some((digits / 100.0).trunc() * 60.0 + digits % 100.0)))
        }
        Some(serial) if Date::from_serial(&serial.to_string()).is_some() => {
            Some((Date::from_serial(&serial.to_string()), Some(of_day(serial))))
        }
        _ if text.contains(':') => dated.or(time(text).map(|minutes| (None, Some(minutes)))),
        _ => Date::read(text)
            .map(|date| (Some(date), None))
            .or(time(text).map(|minutes| (None, Some(minutes)))),
    };
    part.ok_or_else(|| Error::input(format!("{} is not a time such as 2027-03-02 04:00", quoted(text))))
}
