//! Windows and shifts: from a row's cells, and then on each day that the trucks work.

use std::ops::RangeInclusive;

use super::counting::picking_a_day;
use super::options::meaning;
use super::record::Record;
use super::table::Table;
use crate::error::Error;
use crate::finding::Answer;
use crate::problem::{Span, Truck, limits};
use crate::read::bounds::MINUTES_A_DAY;
use crate::read::grid::Row;
use crate::read::grid::dates::{Date, dated_span, split_time};
use crate::read::grid::hours::{Ends, Hours, is_always};
use crate::read::grid::times::spelt;
use crate::text::{clock, quoted};

const NOON: f64 = MINUTES_A_DAY / 2.0;
/// Many stations close as late as this in the night, so an end until then is not taken for the afternoon.
const SMALL_HOURS: f64 = 120.0;
/// An hour in this range, on its own, is as likely to be of the afternoon as of the morning.
const EARLY: RangeInclusive<f64> = 60.0..=360.0;

/// The date and the time of each end of a row's window, where its cells have dates.
fn dated<'a>(table: &Table<'a>, row: Row<'a>) -> [Option<(Date, &'a str)>; 2] {
    let end =
        |key| split_time(table.text(row, key)?).and_then(|(date, time)| Some((Date::read(date)?, time)));
    table.text(row, "window").and_then(dated_span).map_or([end("open"), end("close")], |ends| ends.map(Some))
}

/// The days on which the windows that have dates begin, the earliest first.
pub(super) fn days_of_windows(table: &Table) -> Vec<Date> {
    let mut days: Vec<Date> = Vec::new();
    for (day, _) in table.rows.iter().filter_map(|&row| dated(table, row).into_iter().flatten().next()) {
        days.extend((days.len() < limits::WINDOWS && !days.contains(&day)).then_some(day));
    }
    let first = days.first().copied();
    days.sort_by_key(|day| first.and_then(|first| day.days_since(first)));
    days
}

/// The ends of a window that has dates, in minutes from the start of the day that is planned.
pub(super) fn dated_ends<'a>(table: &Table<'a>, row: Row<'a>) -> Option<Ends> {
    let minutes = |(date, time): (Date, &str)| {
        Some(spelt(time)? + date.days_since(table.date?)? as f64 * MINUTES_A_DAY)
    };
    let [start, end] = dated(table, row).map(|end| end.and_then(minutes));
    // A plain date as the end is the end of that day, as is an end that comes before its start.
    let is_early = |end: f64| {
        start.map_or(end % MINUTES_A_DAY == 0.0, |start| end <= start && start - end < MINUTES_A_DAY)
    };
    start.or(end).map(|_| [start, end.map(|end| if is_early(end) { end + MINUTES_A_DAY } else { end })])
}

impl Record<'_, '_> {
    /// The spans that a row gives: in a column for each end, or in one such as `06:00-12:00`.
    pub fn spans(&mut self, [start, end, both]: [&str; 3]) -> Vec<Ends> {
        let (table, row) = (self.table, self.row);
        let is_overruled = table.meant(row, both).is_some();
        let dated = dated_ends(table, row).filter(|_| !is_overruled).unwrap_or_default();
        let mut time = |key, dated: Option<f64>| match dated {
            _ if is_overruled => None,
            Some(minutes) => Some(minutes.max(0.0)),
            None if table.text(row, key).is_some_and(|it| is_always(it) && spelt(it).is_none()) => None,
            None => self.field(key, |cell, column| {
                let time = split_time(cell.text).filter(|(date, _)| Date::read(date).is_some());
                table.times.time(time.map_or(cell, |(_, time)| cell.part(time)), column.heading.unit)
            }),
        };
        let ends = [time(start, dated[0]), time(end, dated[1])];
        let further = ["further_open", "further_close"].map(|key| time(key, None));
        let mut spans = match table
            .text(row, both)
            .and_then(dated_span)
            .map_or_else(|| self.spans_in(both), |_| Ok(Vec::new()))
        {
            Ok(spans) => spans,
            Err(day) => return self.closed(both, day),
        };
        override_ends(&mut spans, ends);
        if both == "window" {
            spans.extend((further != [None; 2]).then_some(further));
            match self.spans_in("further_window") {
                Err(day) if spans.is_empty() => return self.closed("further_window", day),
                further => spans.extend(further.unwrap_or_default()),
            }
        }
        self.ask_about_the_afternoon(&spans, if ends[1].is_some() { end } else { both }, ends[1].is_some());
        // Spreadsheets show 24:00 as 00:00.
        spans
            .iter_mut()
            .for_each(|[_, end]| *end = end.map(|end| if end == 0.0 { MINUTES_A_DAY } else { end }));
        spans
    }

    /// `8-4` may end in the afternoon or the next morning, and `after 2` or `2-10` may be either half of the day.
    fn ask_about_the_afternoon(&mut self, spans: &[Ends], key: &str, is_an_end: bool) {
        let Some(text) = self.table.text(self.row, key).filter(|it| !self.table.options.accounts_for(it))
        else {
            return;
        };
        let is_exact = text.to_lowercase().contains("am") || self.table.meant(self.row, key).is_some();
        // A time with a colon or a leading zero is of the 24-hour clock, and a long number is no hour.
        let are_hours = text.split(|it: char| !it.is_ascii_digit()).all(|number| number.len() < 3);
        let is_bare =
            are_hours && !is_exact && !is_an_end && !text.contains([':', 'h']) && !text.starts_with('0');
        let later = |time: f64| clock(time + NOON);
        let afternoon = match *spans {
            [[Some(start), None]] if EARLY.contains(&start) => Some(format!("after {}", later(start))),
            [[None, Some(end)]] if EARLY.contains(&end) => Some(format!("before {}", later(end))),
            [[Some(start), Some(end)]] if (60.0..300.0).contains(&start) && (start..NOON).contains(&end) => {
                Some(format!("{}-{}", later(start), later(end)))
            }
            // A station that is open "7-11" closes at night, where an order's window may well end in the morning.
            [[Some(start), Some(end)]]
                if self.table.name == "stations" && start < end && (480.0..NOON).contains(&end) =>
            {
                Some(format!("{}-{}", clock(start), later(end)))
            }
            _ => None,
        };
        if let Some(hours) = afternoon.filter(|_| is_bare).map(|it| format!("{key}:{it}")) {
            let answers =
                [meaning(text, &hours, "reads the afternoon"), Answer::confirming(text, "reads the morning")];
            self.ask(key, format_args!("{} may be in the morning or the afternoon", quoted(text)), answers);
        }
        let earliest = if text.contains([':', 'h']) { SMALL_HOURS } else { 0.0 };
        let is_open =
            |&(start, end): &(f64, f64)| end > earliest && start <= NOON && start - end > 60.0 && !is_exact;
        if let Some((start, end)) = spans.iter().filter_map(|&[start, end]| start.zip(end)).find(is_open) {
            let hours = match spans.len() {
                _ if is_an_end => clock(end + NOON),
                1 => format!("{}-{}", clock(start), clock(end + NOON)),
                _ => "HH:MM-HH:MM".into(),
            };
            let answers = [
                meaning(text, &format!("{key}:{hours}"), "ends in the afternoon"),
                Answer::confirming(text, "ends the next morning"),
            ];
            self.ask(
                key,
                format_args!("{} may end in the afternoon or the next morning", quoted(text)),
                answers,
            );
        }
    }

    fn closed(&mut self, key: &str, day: String) -> Vec<Ends> {
        self.warn(key, format_args!("closed on {day}, so it cannot be served"));
        vec![[Some(0.0); 2]]
    }

    /// Those of one column on the day that is planned, or that day's name if it has none.
    fn spans_in(&mut self, key: &str) -> Result<Vec<Ends>, String> {
        let (times, weekday) = (self.table.times, self.table.date.and_then(Date::weekday));
        let hours = self.field(key, |cell, _| {
            let cause = || format!("{} is not a span of time such as 06:00-12:00", quoted(cell.text));
            let answer = || meaning(cell.text, &format!("{key}:HH:MM-HH:MM"), "reads it as these hours");
            Hours::read(cell.text, times).ok_or_else(|| Error::question(cause(), [answer()]))
        });
        match (hours, weekday) {
            (None, _) => Ok(Vec::new()),
            (Some(hours), Some(day)) if hours.on(day).is_empty() => Err(day.to_string()),
            (Some(hours), Some(day)) => Ok(hours.on(day).to_vec()),
            (Some(hours), None) if hours.usual().0.is_empty() => Err("every day".into()),
            (Some(hours), None) => {
                if !hours.usual().1 {
                    self.ask(
                        key,
                        "the hours differ from day to day, and the day is not known",
                        [picking_a_day()],
                    );
                }
                Ok(hours.usual().0.to_vec())
            }
        }
    }
}

/// Puts in the start of the first span and the end of the last, where they are given.
pub(super) fn override_ends(spans: &mut Vec<Ends>, [start, end]: Ends) {
    if spans.is_empty() && start.or(end).is_some() {
        spans.push([None; 2]);
    }
    spans.first_mut().into_iter().for_each(|first| first[0] = start.or(first[0]));
    spans.last_mut().into_iter().for_each(|last| last[1] = end.or(last[1]));
}

/// An end before its start is the next morning. `None` if both ends are open.
pub(super) fn span([start, end]: Ends) -> Option<Span> {
    start.or(end)?;
    let (start, end) = (start.unwrap_or(Span::ALWAYS.start), end.unwrap_or(Span::ALWAYS.end));
    Some(Span { start, end: if end < start { end + MINUTES_A_DAY } else { end } })
}

/// Ascending, and none if any of them is the whole day.
pub(super) fn windows(spans: &[Ends]) -> Vec<Span> {
    let mut windows = spans.iter().map(|&ends| span(ends)).collect::<Option<Vec<_>>>().unwrap_or_default();
    windows.sort_by(|one, other| one.start.total_cmp(&other.start));
    windows
}

/// Makes each window hold on every day that a shift touches.
pub(super) fn repeat_daily(windows: &mut Vec<Span>, work: Span) {
    let last_day = ((work.end / MINUTES_A_DAY) as i32).min(limits::WINDOWS as i32);
    let daily =
        windows.iter().filter(|it| it.start < MINUTES_A_DAY && it.start < it.end && it.end.is_finite());
    let shifted = |(window, day): (&Span, i32)| {
        let [start, end] = [window.start, window.end].map(|time| time + f64::from(day) * MINUTES_A_DAY);
        (day != 0 && end > work.start && start < work.end).then_some(Span { start: start.max(0.0), end })
    };
    let repeats = daily.flat_map(|window| (-1..=last_day).map(move |day| (window, day)));
    let repeats: Vec<Span> = repeats.filter_map(shifted).collect();
    if !repeats.is_empty() {
        windows.extend(repeats);
        windows.sort_by(|one, other| one.start.total_cmp(&other.start));
        if windows.len() > limits::WINDOWS {
            windows.retain(|window| window.end >= work.start && window.start <= work.end);
        }
    }
}

/// From the first start of a shift to the last end, which is midnight for a truck that has none.
pub(super) fn working_hours<'a>(trucks: impl Iterator<Item = &'a Truck>) -> Span {
    let end = |shift: Span| if shift.end.is_finite() { shift.end } else { MINUTES_A_DAY.max(shift.start) };
    let shifts = trucks.map(|truck| Span { end: end(truck.hours()), ..truck.hours() });
    let hull =
        shifts.reduce(|one, other| Span { start: one.start.min(other.start), end: one.end.max(other.end) });
    hull.unwrap_or(Span { start: 0.0, end: MINUTES_A_DAY })
}
