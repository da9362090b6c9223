//! Windows and shifts: from a row's cells, and then on each day that the trucks work.

use super::record::Record;
use crate::error::Error;
use crate::problem::{Problem, Span, limits};
use crate::read::bounds::MINUTES_A_DAY;
use crate::read::grid::dates::{Date, split_time};
use crate::read::grid::hours::{Ends, Hours};
use crate::read::names::Quoted;

impl Record<'_, '_> {
    /// The spans that a row gives: in a column for each end, or in one such as `06:00-12:00`.
    pub fn spans(&mut self, [start, end, both]: [&str; 3]) -> Vec<Ends> {
        let (times, today) = (self.table.times, self.table.date);
        let mut time = |key| {
            self.field(key, |cell, column| {
                let dated = split_time(cell.text).and_then(|(date, time)| Some((Date::read(date)?, time)));
                let days = dated.and_then(|(date, _)| date.days_since(today?)).unwrap_or(0);
                let minutes =
                    times.time(dated.map_or(cell, |(_, time)| cell.part(time)), column.heading.unit)?;
                Ok((minutes + days as f64 * MINUTES_A_DAY).max(0.0))
            })
        };
        let ends = [time(start), time(end)];
        let mut spans = match self.spans_in(both) {
            Ok(spans) => spans,
            Err(day) => return self.closed(both, day),
        };
        override_ends(&mut spans, ends);
        if both == "window" {
            match self.spans_in("further_window") {
                Err(day) if spans.is_empty() => return self.closed("further_window", day),
                further => spans.extend(further.unwrap_or_default()),
            }
        }
        let is_morning = |time: f64| time > 0.0 && time <= MINUTES_A_DAY / 2.0;
        if spans.iter().any(|&[start, end]| {
            start.zip(end).is_some_and(|(start, end)| {
                end < start && is_morning(start) && is_morning(end) && start - end > 60.0
            })
        }) {
            let key = if self.gives(both) { both } else { end };
            self.doubt_in(
                key,
                "it is read as ending the next morning; if the afternoon is meant, write it as in 15:00",
            );
        }
        // Spreadsheets show 24:00 as 00:00.
        spans
            .iter_mut()
            .for_each(|[_, end]| *end = end.map(|end| if end == 0.0 { MINUTES_A_DAY } else { end }));
        spans
    }

    fn closed(&mut self, key: &str, day: String) -> Vec<Ends> {
        self.doubt_in(key, format_args!("closed on {day}, so it cannot be served"));
        vec![[Some(0.0); 2]]
    }

    /// Those of one column on the day that is planned, or that day's name if it has none.
    fn spans_in(&mut self, key: &str) -> Result<Vec<Ends>, String> {
        let (times, today) = (self.table.times, self.table.date);
        let hours = self.field(key, |cell, _| {
            let unreadable =
                || Error::input(format!("{} is not a span of time such as 06:00-12:00", Quoted(cell.text)));
            Hours::read(cell.text, times).ok_or_else(unreadable)
        });
        let spans = match hours.as_ref().zip(today.and_then(Date::weekday)) {
            Some((hours, day)) if hours.on(day).is_empty() => return Err(day.to_string()),
            Some((hours, day)) => hours.on(day).to_vec(),
            None => hours.as_ref().map_or(Vec::new(), |hours| hours.usual().0.to_vec()),
        };
        if today.and_then(Date::weekday).is_none() && hours.is_some_and(|hours| !hours.usual().1) {
            self.doubt_in(
                key,
                "the hours differ from day to day, and the first are taken; give the day with --date",
            );
        }
        Ok(spans)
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
pub(super) fn working_hours(problem: &Problem) -> Span {
    let end = |shift: Span| if shift.end.is_finite() { shift.end } else { MINUTES_A_DAY.max(shift.start) };
    let shifts = problem.trucks.iter().map(|truck| Span { end: end(truck.hours()), ..truck.hours() });
    let hull =
        shifts.reduce(|one, other| Span { start: one.start.min(other.start), end: one.end.max(other.end) });
    hull.unwrap_or(Span { start: 0.0, end: MINUTES_A_DAY })
}
