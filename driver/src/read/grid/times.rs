//! Times of day as people and spreadsheets write them.

use super::Cell;
use super::units::{Measure, Unit, scaled};
use crate::error::{Error, Result};
use crate::read::bounds::{self, MINUTES_A_DAY};
use crate::text::quoted;

/// A bare number up to this could be an hour, of today or tomorrow.
const LAST_HOUR: f64 = 48.0;

/// What `600` is in a column of times.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Times {
    /// 600 is 06:00
    Clock,
    /// 600 is 10:00, in minutes after midnight
    Minutes,
}

/// What bare numbers in a file's time columns mean. They all mean the same.
#[derive(Clone, Copy, Default)]
pub(in crate::read) struct BareTimes {
    stated: Option<Times>,
    largest: f64,
    has_fraction: bool,
    has_leading_zero: bool,
    /// Whether one, such as 480, cannot be hours and minutes.
    has_no_clock: bool,
    /// Whether one is no half hour as minutes, and one is no half hour on the clock.
    is_odd: [bool; 2],
}

impl BareTimes {
    pub fn new(stated: Option<Times>) -> Self {
        Self { stated, ..Self::default() }
    }

    pub fn observe(&mut self, cell: Cell) {
        if let Some(value) = bare(cell.text) {
            self.largest = self.largest.max(value);
            self.has_fraction |= value.fract() != 0.0;
            self.has_leading_zero |= is_four_digits(cell.text) && cell.text.starts_with('0');
            self.has_no_clock |= on_clock(value).is_none();
            self.is_odd[0] |= value % 30.0 != 0.0;
            self.is_odd[1] |= value % 100.0 % 30.0 != 0.0;
        }
    }

    /// Whether they are taken for minutes after midnight, which the user should be told.
    pub fn are_minutes(self) -> bool {
        self.stated
            .map_or(self.largest > LAST_HOUR && !self.has_leading_zero, |stated| stated == Times::Minutes)
    }

    /// Whether they are taken for minutes, unasked, though they are as likely clock times without a colon.
    pub fn look_like_clocks(self) -> bool {
        self.stated.is_none() && self.are_minutes() && !self.has_no_clock && self.is_odd != [false, true]
    }

    /// Minutes after midnight.
    pub fn time(self, cell: Cell, unit: Option<Unit>) -> Result<f64> {
        let no_time = || Error::input(format!("{} is not a time of day such as 06:30", quoted(cell.text)));
        if cell.text.strip_suffix('Z').is_some_and(|time| spelt(time).is_some()) {
            refuse!("{} is in UTC; export the times as the stations' clocks show them", quoted(cell.text));
        }
        let Some(value) = bare(cell.text) else { return spelt(cell.text).ok_or_else(no_time) };
        let factor = unit.map(|unit| unit.factor(Measure::Clock)).transpose()?;
        let is_clock = self.stated.map_or(self.has_leading_zero, |stated| stated == Times::Clock);
        // With decimals, 6.50 hours could be 06:30 or 06:50, but 6.30 is never 06:18.
        let minutes = cell.text.split_once(['.', ',']).map_or("00", |(_, decimals)| decimals);
        // A workbook holds 6.30 as 6.3.
        let minutes = if cell.is_number { format!("{minutes:0<2}") } else { minutes.into() };
        let is_hour = value <= 24.0 && ["0", "00", "10", "15", "20", "30", "40", "45"].contains(&&*minutes);
        bounds::not_negative(match factor {
            Some(factor) if factor <= 1.0 || (value * 4.0).fract() == 0.0 && value <= LAST_HOUR => {
                scaled(value, factor)
            }
            _ if is_clock && cell.text.len() > 2 && value.fract() == 0.0 => {
                on_clock(value).ok_or_else(no_time)?
            }
            None if self.are_minutes() || value == 0.0 => value,
            // Excel's own times are fractions of a day.
            None if self.largest < 2.0 && self.has_fraction => (value * MINUTES_A_DAY * 60.0).round() / 60.0,
            _ if is_hour && !self.has_leading_zero => value.trunc() * 60.0 + (value.fract() * 100.0).round(),
            _ => refuse!("{} could be hours or minutes; write the time as HH:MM", quoted(cell.text)),
        })
    }
}

/// The minutes of `630` as 06:30.
fn on_clock(value: f64) -> Option<f64> {
    let is_time = value.fract() == 0.0 && value % 100.0 < 60.0 && value <= 100.0 * LAST_HOUR;
    is_time.then(|| (value / 100.0).trunc() * 60.0 + value % 100.0)
}

fn is_four_digits(text: &str) -> bool {
    text.len() == 4 && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn bare(text: &str) -> Option<f64> {
    text.replace(',', ".").parse().ok().filter(|value: &f64| value.is_finite())
}

/// `6:00`, `06:00:00`, `6h30`, `6 pm`, `6.30 a.m.`
pub(in crate::read) fn spelt(text: &str) -> Option<f64> {
    let text = text.to_lowercase().replace("a.m.", "am").replace("p.m.", "pm");
    // Exports put the day that Excel counts from before a time that has no date.
    let text = ["1899-12-30", "1899-12-31"].iter().find_map(|day| text.strip_prefix(day)).unwrap_or(&text);
    let text = text.trim_start_matches('t');
    let half =
        [("am", 0.0), ("pm", 720.0)].iter().find_map(|(word, at)| Some((text.strip_suffix(word)?, at)));
    let digits = half
        .map_or(text, |(digits, _)| digits)
        .trim_end_matches("uhr")
        .trim_end_matches("hrs")
        .trim_end_matches('h')
        .trim();
    let digits = digits.trim_end_matches(".000").replace(" h ", "h").replace(['h', '.'], ":");
    let minutes = bounds::clock(&if digits.contains(':') { digits } else { digits + ":00" }).ok()?;
    match half {
        Some((_, noon)) => (minutes < 780.0).then_some(minutes % 720.0 + noon),
        None => Some(minutes),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn times(texts: &[&str]) -> Option<Vec<f64>> {
        let cells = || texts.iter().map(|text| Cell::new(0, text));
        let mut bare = BareTimes::default();
        cells().for_each(|cell| bare.observe(cell));
        cells().map(|cell| bare.time(cell, None).ok()).collect()
    }

    #[test]
    fn spelt_times() {
        let half_past_six =
            ["6:30", "06:30:00", "6:30 AM", "6.30 a.m.", "6h30", "6:30 Uhr", "1899-12-30T06:30:00"];
        assert_eq!(times(&half_past_six).unwrap(), [390.0; 7]);
        assert_eq!(times(&["12 AM", "12:15 PM", "6pm", "30:00"]).unwrap(), [0.0, 735.0, 1080.0, 1800.0]);
        for text in ["6:75", "13:00 PM", "noon", "2026-03-01 06:00", "-1:00"] {
            assert_eq!(times(&[text]), None, "{text}");
        }
    }

    #[test]
    fn bare_numbers_are_read_together() {
        assert_eq!(times(&["0.25", "1,25"]).unwrap(), [360.0, 1800.0]);
        assert_eq!(times(&["30", "720"]).unwrap(), [30.0, 720.0]);
        assert_eq!(times(&["0630", "1200"]).unwrap(), [390.0, 720.0]);
        assert_eq!(times(&["6", "18.30"]).unwrap(), [360.0, 1110.0]);
        assert_eq!(times(&["6.5", "18"]), None);
    }
}
