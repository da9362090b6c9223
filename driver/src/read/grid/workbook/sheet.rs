//! What the three formats of workbook share: a sheet as it is gathered, and a cell as it is shown.

use std::borrow::Cow;
use std::collections::BTreeMap;

use calamine::{Data, ExcelDateTime, Range};

use crate::error::Result;
use crate::read::bounds::TEXT_BYTES;
use crate::read::grid::units::{Measure, Unit, scaled};
use crate::read::grid::{Cell, Grid, ROWS};
use crate::read::names::at_most;

/// In all the sheets of an `.xls` or `.ods` file, blank ones within their bounds included, since all are held at once.
pub(super) const DENSE_CELLS: usize = 8_000_000;
const NO_RESULT: &str = "a formula with no saved result";

pub(super) enum Value<'a> {
    Text(Cow<'a, str>),
    /// With the code of its format.
    Number(f64, &'a str),
    NoResult,
}

impl Value<'_> {
    pub fn time(time: &ExcelDateTime) -> Self {
        // Excel counts days from 1900, so only a time of day, or of the next few days, is this small.
        let days = time.as_f64();
        Self::Text(Cow::Owned(if (0.0..31.0).contains(&days) {
            clock(days * 86_400.0)
        } else if (31.0..3e6).contains(&days) {
            let (year, month, day, hour, minute, ..) = time.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}")
        } else {
            "an impossible date".into()
        }))
    }
}

/// Of `PT06H30M00S`.
fn seconds(duration: &str) -> Option<f64> {
    let part = |part: &str| {
        let (number, unit) = part.split_at_checked(part.len().checked_sub(1)?)?;
        Some(number.parse::<f64>().ok()? * 60_f64.powi("SMH".find(unit)? as i32))
    };
    duration.strip_prefix("PT")?.split_inclusive(['H', 'M', 'S']).map(part).sum()
}

fn clock(seconds: f64) -> String {
    let seconds = seconds.round() as u32;
    format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}

impl Grid {
    /// Adds all the cells of a sheet whose formats are not known.
    pub(super) fn fill(&mut self, values: &Range<Data>, formulas: &Range<String>) -> Result<()> {
        let (top, left) = formulas.start().unwrap_or_default();
        let formulas = formulas.used_cells().map(|(row, column, _)| (top + row as u32, left + column as u32));
        let (mut cells, mut results) = (BTreeMap::new(), Results::default());
        for position in formulas {
            match values.get_value(position) {
                None | Some(Data::Empty) => drop(cells.insert(position, Value::NoResult)),
                Some(Data::Float(0.0) | Data::Int(0)) => results.zeros.push(position),
                Some(_) => results.others += 1,
            }
        }
        results.are_placeholders(false, self);
        let (top, left) = values.start().unwrap_or_default();
        for (row, column, data) in values.used_cells() {
            let value = match data {
                Data::Int(number) => Value::Number(*number as f64, ""),
                Data::Float(number) => Value::Number(*number, ""),
                Data::DateTime(time) => Value::time(time),
                Data::DurationIso(time) => {
                    Value::Text(seconds(time).map_or_else(|| time.clone(), clock).into())
                }
                Data::String(text) => Value::Text(text.into()),
                other => Value::Text(other.to_string().into()),
            };
            cells.insert((top + row as u32, left + column as u32), value);
        }
        cells
            .iter()
            .try_for_each(|(&(row, column), value)| self.put(row as usize, column as usize, value, false))
    }

    /// Adds some words to the comment on a cell.
    pub(super) fn comment(&mut self, cell: (usize, usize), text: &str) -> Result<()> {
        let comment = self.comments.entry(cell).or_default();
        for word in text.split_whitespace() {
            if comment.len() + word.len() < TEXT_BYTES {
                comment.extend([if comment.is_empty() { "" } else { " " }, word]);
            }
        }
        at_most(self.comments.len(), ROWS, "comments")
    }

    /// Adds a cell of a workbook. Rows count from 0 here.
    pub(super) fn put(&mut self, row: usize, column: usize, value: &Value, is_struck: bool) -> Result<()> {
        let (text, is_number) = match value {
            Value::Text(text) => (Cow::Borrowed(&**text), false),
            Value::Number(number, format) => (shown(*number, format).into(), true),
            Value::NoResult => (NO_RESULT.into(), false),
        };
        if is_struck && !text.trim().is_empty() && self.struck_rows.last() != Some(&(row + 1)) {
            self.struck_rows.push(row + 1);
        }
        self.push(row + 1, column + 1, Cell { is_number, ..Cell::new(column, &text) })
    }
}

impl Cell<'_> {
    /// Whether a formula has failed or was never worked out.
    pub fn is_error(self) -> bool {
        let is_code = self.text.strip_prefix('#').is_some_and(|code| {
            code.ends_with(['!', '?'])
                || code.len() > 1 && code.chars().all(|c| c.is_uppercase() || "/#".contains(c))
        });
        is_code || self.text.starts_with("Err:") || self.text == NO_RESULT
    }
}

/// A number with all its digits, and with the zeros or the unit that its format adds.
fn shown(number: f64, format: &str) -> String {
    // An id such as 007 is often the number 7 in the format 000.
    if format.len() < 20 && format.bytes().all(|byte| byte == b'0') {
        return format!("{number:0digits$}", digits = format.len());
    }
    let (digits, label) = parts(format);
    shown_with(number, &digits, &label)
}

pub(super) fn unit_of_format(format: &str) -> Option<Unit> {
    Unit::named(&parts(format).1)
}

/// A format's places for digits, and the text that it adds.
fn parts(format: &str) -> (String, String) {
    let (mut digits, mut label, mut is_quoted, mut is_bracketed) =
        (String::new(), String::new(), false, false);
    let mut code = format.trim_start_matches("General").chars().take(100);
    while let Some(letter) = code.next() {
        match letter {
            '"' => is_quoted = !is_quoted,
            _ if is_quoted => label.push(letter),
            '[' | ']' => is_bracketed = letter == '[',
            _ if is_bracketed => {}
            ';' => break,
            '\\' => label.extend(code.next()),
            '_' | '*' => drop(code.next()),
            '0' | '#' | '?' | '.' | ',' | '%' => digits.push(letter),
            _ => label.push(letter),
        }
    }
    (digits, label)
}

fn shown_with(number: f64, digits: &str, label: &str) -> String {
    if digits.contains('%') {
        return format!("{}%", scaled(number, 100.0));
    }
    // Money has one unit, and the accountants' format is often put on quantities too.
    if Unit::named(label).is_none_or(|unit| matches!(unit.measure, Measure::Money | Measure::Degrees)) {
        return number.to_string();
    }
    // Each comma after the digits shows the number a thousand times smaller.
    let commas = digits.len() - digits.trim_end_matches(',').len();
    format!("{} {}", scaled(number, 0.001_f64.powi(commas as i32)), label.trim())
}

/// The saved results of a sheet's formulas. Scripts work out none, and some save 0 in place of each.
#[derive(Default)]
pub(super) struct Results {
    pub zeros: Vec<(u32, u32)>,
    pub others: usize,
}

impl Results {
    /// Whether the zeros are certainly no results. A mere doubt goes to the grid.
    pub fn are_placeholders(&self, is_by_script: bool, grid: &mut Grid) -> bool {
        let all_zero = self.others == 0;
        if is_by_script != all_zero {
            grid.stale_zeros
                .extend(self.zeros.iter().map(|&(row, column)| (row as usize + 1, column as usize)));
        }
        is_by_script && all_zero
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_format_adds_its_unit_and_rounds_nothing() {
        for (number, format, text) in [
            (7.0, "000", "007"),
            (0.855, "0%", "85.5%"),
            (85.0, "0\"%\"", "85 %"),
            (2.55, "0.0\" m³\"", "2.55 m³"),
            (2500.0, "#,##0\\ \\g\\a\\l;[Red]-0", "2500 gal"),
            (2500.0, "0.0,\" m3\"", "2.5 m3"),
            (2500.0, "#,##0.00 [$€-407]", "2500"),
            (2500.0, "General", "2500"),
        ] {
            assert_eq!(shown(number, format), text);
        }
    }
}
