//! Delimited text: finds the separator, reads valid RFC 4180 as it is, and says so where it mends quotes.

use std::borrow::Cow;

use super::{CELLS, COLUMNS, Cell, Grid, TITLE_ROWS, commonest};
use crate::error::{Error, Result};
use crate::read::names::at_most;
use crate::text::listed;

/// Of equally likely separators the last wins: a comma is the likeliest to be part of a value.
const SEPARATORS: [u8; 4] = [b',', b'|', b';', b'\t'];
const SAMPLE_BYTES: usize = 1 << 20;

pub(super) fn read(empty: Grid, text: &str, is_header: fn(&str) -> bool) -> Result<Grid> {
    let (stated, text, lines_skipped) = match stated_separator(text) {
        Some((separator, rest)) => (Some(separator), rest, 1),
        None => (None, text, 0),
    };
    let lines = sample(text);
    let separator = stated.unwrap_or_else(|| likeliest_separator(&lines, is_header));
    at_most(text.bytes().filter(|&byte| byte == separator).count(), CELLS, "cells")?;
    let usual = usual_count(&lines, separator).map_or(0, |(count, _)| count);
    let quotes = Quotes { text, separator: separator.into(), usual };
    let (text, doubts) = quotes.settled(lines_skipped);

    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let mut grid = Grid { separator: Some(separator), warnings: doubts, ..empty };
    let mut record = csv::StringRecord::new();
    while reader.read_record(&mut record).map_err(|error| Error::input(error.to_string()))? {
        at_most(record.len(), COLUMNS, "columns")?;
        // A record's position is that of the blank lines before it.
        let (line, byte) = record.position().map_or((0, 0), |at| (at.line() as usize, at.byte() as usize));
        let blank_lines = text.as_bytes()[byte..].iter().take_while(|&&byte| byte == b'\n').count();
        for (column, field) in record.iter().enumerate() {
            // `="007"` is how exports keep Excel from dropping zeros.
            let text = field.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"')).unwrap_or(field);
            grid.push(lines_skipped + line + blank_lines, record.len(), Cell::new(column, text))?;
        }
    }
    Ok(grid)
}

/// Excel's `sep=;` line, and the text after it.
fn stated_separator(text: &str) -> Option<(u8, &str)> {
    let (first, rest) = text.split_once('\n')?;
    let (word, separator) = first.trim_start_matches('"').split_at_checked(4)?;
    let separator = *separator.as_bytes().first()?;
    (word.eq_ignore_ascii_case("sep=") && separator.is_ascii() && separator != b'"')
        .then_some((separator, rest))
}

fn sample(text: &str) -> Vec<&str> {
    let end = (0..=SAMPLE_BYTES.min(text.len())).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0);
    text[..end].lines().filter(|line| !line.trim().is_empty()).take(2 * TITLE_ROWS).collect()
}

/// The separator that lays bare the most known headings in one line, or else the most regular one.
fn likeliest_separator(lines: &[&str], is_header: fn(&str) -> bool) -> u8 {
    let score = |separator: u8| {
        let headings = |line: &&str| {
            line.split(char::from(separator))
                .take(64)
                .filter(|cell| is_header(cell.trim_matches('"')))
                .count()
        };
        let regularity = usual_count(lines, separator).map_or(0, |(_, lines)| lines);
        (
            lines.iter().filter(|line| line.contains(char::from(separator))).map(headings).max().unwrap_or(0),
            regularity,
        )
    };
    // Where no separator occurs, each line is one cell whichever is taken.
    SEPARATORS.into_iter().max_by_key(|&separator| score(separator)).unwrap_or(b',')
}

/// How many separators, outside quotes, most lines have, and how many lines those are.
fn usual_count(lines: &[&str], separator: u8) -> Option<(usize, usize)> {
    let count = |line: &&str| {
        let quotes_pair_up = line.matches('"').count().is_multiple_of(2);
        let bare = line.split('"').step_by(if quotes_pair_up { 2 } else { 1 });
        bare.map(|part| part.matches(char::from(separator)).count()).sum()
    };
    commonest(lines.iter().map(count).filter(|&count| count > 0))
}

/// The quotes of a text whose lines mostly have `usual` separators.
#[derive(Clone, Copy)]
struct Quotes<'a> {
    text: &'a str,
    separator: char,
    usual: usize,
}

/// What [`Quotes::mended`] has found, each by the offset of its opening quote.
#[derive(Default)]
struct Findings {
    strays: Vec<usize>,
    /// Cells of several lines, which may be two strays with rows between them.
    long_cells: Vec<usize>,
}

impl<'a> Quotes<'a> {
    /// The text without stray quotes, and the doubts about it.
    fn settled(self, lines_skipped: usize) -> (Cow<'a, str>, Vec<String>) {
        let lines = |offsets: &[usize]| {
            let (mut line, mut counted) = (1 + lines_skipped, 0);
            let mut lines: Vec<usize> = (offsets.iter())
                .map(|&offset| {
                    line += self.text[std::mem::replace(&mut counted, offset)..offset].matches('\n').count();
                    line
                })
                .collect();
            lines.dedup();
            listed(lines.iter())
        };
        let (text, Findings { strays, long_cells }) = self.mended(false);
        if strays.is_empty() {
            let doubt = format!(
                "row {}: lines that look like rows are read as one cell, since quotes enclose them; if they are \
                 rows, remove the quotes",
                lines(&long_cells)
            );
            return (text, Vec::from_iter((!long_cells.is_empty()).then_some(doubt)));
        }
        let (text, Findings { strays, .. }) = self.mended(true);
        let doubt = format!("row {}: a quote that does not enclose a whole cell is dropped", lines(&strays));
        (text, vec![doubt])
    }

    /// Drops each quote that opens a cell and has no proper partner, and the spaces before one that has.
    /// In a file that `is_careless` with quotes, a pair that would swallow rows is two strays.
    fn mended(self, is_careless: bool) -> (Cow<'a, str>, Findings) {
        let (Self { text, separator, .. }, mut findings) = (self, Findings::default());
        let (mut mended, mut copied, mut next) = (String::new(), 0, 0);
        while let Some(open) = text[next..].find('"').map(|offset| next + offset) {
            next = open + 1;
            let before = text[..open].trim_end_matches(|c| c == ' ' && c != separator);
            if !(before.is_empty() || before.ends_with([separator, '\n'])) {
                continue;
            }
            let close = closing_quote(text, open);
            let (ends_cell, swallows) = close.map_or((false, false), |close| self.judge(open, close));
            let is_proper = ends_cell && !(swallows && is_careless);
            findings.strays.extend((!is_proper).then_some(open));
            findings.long_cells.extend((is_proper && swallows).then_some(open));
            let resume =
                match close.filter(|&close| is_proper || !text[open..close].contains([separator, '\n'])) {
                    Some(close) => {
                        next = close + 1;
                        open
                    }
                    None => {
                        next = text.len() - text[open..].trim_start_matches(['"', ' ']).len();
                        next
                    }
                };
            if resume > before.len() {
                mended.push_str(&text[copied..before.len().max(copied)]);
                copied = resume;
            }
        }
        (if copied == 0 { text.into() } else { (mended + &text[copied..]).into() }, findings)
    }

    /// Whether the closing quote ends a cell, and whether the two quotes' lines are each a whole row.
    fn judge(self, open: usize, close: usize) -> (bool, bool) {
        let Self { text, separator, usual } = self;
        let after = text[close + 1..].trim_start_matches(' ');
        let is_whole_row = |at: usize| {
            let line =
                text[text[..at].rfind('\n').map_or(0, |end| end + 1)..].lines().next().unwrap_or_default();
            line.matches(separator).count() == usual
        };
        (
            after.is_empty() || after.starts_with([separator, '\n']),
            text[open..close].contains('\n') && usual > 1 && is_whole_row(open) && is_whole_row(close),
        )
    }
}

/// The next quote that is not doubled.
fn closing_quote(text: &str, open: usize) -> Option<usize> {
    let mut from = open + 1;
    loop {
        let quote = from + text[from..].find('"')?;
        if !text[quote + 1..].starts_with('"') {
            return Some(quote);
        }
        from = quote + 2;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rows(text: &str) -> Vec<String> {
        let grid = read(Grid::default(), text, |cell| cell == "id").unwrap();
        let cells = |row: super::super::Row| row.cells().map(|cell| cell.text).collect::<Vec<_>>().join("~");
        grid.rows().map(|row| format!("{} {}", row.number(), cells(row))).collect()
    }

    #[test]
    fn proper_quotes_keep_separators_and_lines() {
        let text = "id,name,n\n\n1, \"a, \"\"b\"\"\",2\n2,\"c\nd\",3\n3,\"\",4";
        assert_eq!(rows(text), ["1 id~name~n", "3 1~a, \"b\"~2", "4 2~c\nd~3", "6 3~4"]);
    }

    #[test]
    fn stray_quotes_lose_no_row() {
        let text = "id;name;n\n1;\"a;2\n2;b\";3\n3;\"c;4\n4;\"d\" e;5\n5;\"f;6\n";
        assert_eq!(rows(text), ["1 id~name~n", "2 1~a~2", "3 2~b\"~3", "4 3~c~4", "5 4~d e~5", "6 5~f~6"]);
    }

    #[test]
    fn decimal_commas_are_not_separators() {
        assert_eq!(rows("a;b\n1,5;2,5\n3,5;4,5\n"), ["1 a~b", "2 1,5~2,5", "3 3,5~4,5"]);
        assert_eq!(rows("sep=:\na:b,c\n"), ["2 a~b,c"]);
    }
}
