//! The layout of a VRPLIB file: `KEY : value` lines, and sections of numbers.

use crate::error::{Error, Result};
use crate::read::names::{at_most, nearest};
use crate::read::{At, bounds};
use crate::text::quoted;

const UNDERSTOOD: &[&str] = &[
    "NAME",
    "TYPE",
    "DIMENSION",
    "CAPACITY",
    "VEHICLES",
    "DISTANCE",
    "SERVICE_TIME",
    "SCALE",
    "EDGE_WEIGHT_TYPE",
    "EDGE_WEIGHT_FORMAT",
    "VEHICLES_FIXED_COST",
    "VEHICLES_UNIT_DISTANCE_COST",
    "VEHICLES_MAX_DURATION",
    "NODE_COORD_SECTION",
    "EDGE_WEIGHT_SECTION",
    "DEMAND_SECTION",
    "DEPOT_SECTION",
    "SERVICE_TIME_SECTION",
    "TIME_WINDOW_SECTION",
    "CAPACITY_SECTION",
    "VEHICLES_FIXED_COST_SECTION",
    "VEHICLES_UNIT_DISTANCE_COST_SECTION",
    "VEHICLES_MAX_DURATION_SECTION",
    "VEHICLES_DEPOT_SECTION",
];

/// These cannot change the answer.
const IGNORED: &[&str] = &[
    "COMMENT",
    "NODE_COORD_TYPE",
    "DISPLAY_DATA_TYPE",
    "DISPLAY_DATA_SECTION",
    "BEST_KNOWN",
    "OPTIMAL_VALUE",
];

/// A key with its value, or a section with its rows.
#[derive(Clone, Copy)]
pub(super) struct Part<'a> {
    pub name: &'static str,
    pub body: &'a str,
    /// The line on which the body begins.
    line: usize,
}

pub(super) struct File<'a>(Vec<Part<'a>>);

/// A section's numbers, a row for each node or vehicle in the order of their numbers.
pub(super) struct Table {
    pub width: usize,
    cells: Vec<f64>,
}

impl<'a> File<'a> {
    pub fn split(text: &'a str) -> Result<Self> {
        let mut parts: Vec<Part> = Vec::new();
        let (mut offset, mut section_start) = (0, None);
        for (number, line) in (1..).zip(text.split_inclusive('\n')) {
            offset += line.len();
            let content = line.trim();
            if content.is_empty() || content.starts_with('#') {
                continue;
            }
            if let Some((start, section)) = section_start.zip(parts.last_mut()).filter(|_| is_data(content)) {
                section.body = &text[start..offset];
                continue;
            }
            if content.eq_ignore_ascii_case("EOF") {
                break;
            }
            let (name, value) = heading(content).at(format_args!("line {number}"))?;
            parts.retain(|part| !IGNORED.contains(&part.name));
            if parts.iter().any(|part| part.name == name) {
                refuse!("line {number}: {name} is given twice");
            }
            section_start =
                name.ends_with("_SECTION").then(|| offset - line.len() + line.trim_end().len() - value.len());
            parts.push(Part { name, body: value, line: number });
        }
        if parts.is_empty() {
            refuse!("the file is empty");
        }
        Ok(Self(parts))
    }

    pub fn get(&self, name: &str) -> Option<Part<'a>> {
        self.0.iter().copied().find(|part| part.name == name)
    }

    pub fn require(&self, name: &str) -> Result<Part<'a>> {
        self.get(name).ok_or_else(|| Error::input(format!("{name} is missing")))
    }

    /// The one number after a key, if the key is there.
    pub fn number<T>(&self, name: &str, rule: impl FnOnce(f64) -> Result<T>) -> Result<Option<T>> {
        self.get(name).map(|part| number(part.body).and_then(rule).at(part.place(part.line))).transpose()
    }

    /// A value for each of `rows` nodes or vehicles: from the key `name`, for all alike, or from its section.
    pub fn column(&self, name: &str, rows: usize) -> Result<Option<Vec<f64>>> {
        match (self.number(name, bounds::not_negative)?, self.get(&format!("{name}_SECTION"))) {
            (Some(_), Some(_)) => refuse!("{name} and {name}_SECTION are both given"),
            (_, Some(section)) => Ok(Some(section.table(rows, 1, 1)?.cells)),
            (value, None) => Ok(value.map(|value| vec![value; rows])),
        }
    }
}

/// `nan` and `inf` count as data, so that they are refused as numbers and not as keys.
fn is_data(line: &str) -> bool {
    !line.starts_with(char::is_alphabetic)
        || line.split_whitespace().next().is_some_and(|word| word.parse::<f64>().is_ok())
}

fn heading(line: &str) -> Result<(&'static str, &str)> {
    let (word, rest) =
        line.split_at(line.find(|c: char| c == ':' || c.is_whitespace()).unwrap_or(line.len()));
    let value = rest.trim_start().trim_start_matches(':').trim_start();
    match UNDERSTOOD.iter().chain(IGNORED).find(|name| name.eq_ignore_ascii_case(word)) {
        Some(name) => Ok((name, value)),
        None if is_data(line) => refuse!("{} is outside any section", quoted(line)),
        None => refuse!(
            "{} is not understood and could change the answer; the nearest known keyword is {}",
            quoted(word),
            nearest(word, UNDERSTOOD.iter().copied()).unwrap_or_default()
        ),
    }
}

fn number(word: &str) -> Result<f64> {
    bounds::finite(word.parse().map_err(|_| Error::input(format!("{} is not a number", quoted(word))))?)
}

impl<'a> Part<'a> {
    fn place(&self, line: usize) -> String {
        format!("line {line}: {}", self.name)
    }

    /// The lines that have content, with their numbers.
    pub fn rows(&self) -> impl Iterator<Item = (usize, &'a str)> + use<'a> {
        let lines = (self.line..).zip(self.body.lines().map(str::trim));
        lines.filter(|(_, row)| !row.is_empty() && !row.starts_with('#'))
    }

    /// All the numbers, wherever the lines break.
    pub fn numbers(self) -> impl Iterator<Item = Result<f64>> + use<'a> {
        self.rows().flat_map(move |(line, row)| {
            row.split_whitespace().map(move |word| number(word).map_err(|error| error.at(self.place(line))))
        })
    }

    /// Exactly `rows` rows, each of its own number and then from `least` to `most` values, as many in each.
    pub fn table(&self, rows: usize, least: usize, most: usize) -> Result<Table> {
        let found = self.rows().count();
        if found != rows {
            let hint = if found < rows { "; is the file cut short?" } else { "" };
            refuse!("{}: needs {rows} rows, but has {found}{hint}", self.place(self.line));
        }
        let width =
            self.rows().next().map_or(least, |(_, row)| row.split_whitespace().count() - 1).max(least);
        at_most(width, most, "values in a row").at(self.place(self.line))?;
        let mut table = Table { width, cells: vec![0.0; rows * width] };
        let mut seen = vec![false; rows];
        for (line, row) in self.rows() {
            table.fill(row, &mut seen).map_err(|error| error.at(self.place(line)))?;
        }
        Ok(table)
    }
}

impl Table {
    pub fn row(&self, index: usize) -> &[f64] {
        &self.cells[index * self.width..][..self.width]
    }

    fn fill(&mut self, row: &str, seen: &mut [bool]) -> Result<()> {
        let mut numbers = row.split_whitespace().map(number);
        let own = bounds::count(numbers.next().unwrap_or(Ok(0.0))?)? as usize;
        match own.checked_sub(1).and_then(|index| seen.get_mut(index)) {
            None => refuse!("the row's number is {own}, but must be from 1 to {}", seen.len()),
            Some(true) => refuse!("number {own} has two rows"),
            Some(seen) => *seen = true,
        }
        let mut filled = 0;
        for (cell, value) in self.cells[(own - 1) * self.width..][..self.width].iter_mut().zip(&mut numbers) {
            *cell = value?;
            filled += 1;
        }
        match filled + numbers.count() {
            found if found == self.width => Ok(()),
            found => refuse!("the row needs {} values after its number, but has {found}", self.width),
        }
    }
}
