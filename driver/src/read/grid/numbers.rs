//! Numbers as people write them: with decimal commas, thousands separators and units.

use super::Cell;
use super::units::{Measure, Unit, scaled};
use crate::error::{Error, Result};
use crate::finding::Answer;
use crate::read::bounds;
use crate::text::quoted;

/// In litres or kilograms.
const LARGEST_LOAD: f64 = 100_000.0;

/// The mark before the decimals.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Decimal {
    /// 1,500 is fifteen hundred, and 1.500 is one and a half
    Point,
    /// 1.500 is fifteen hundred, and 1,500 is one and a half
    Comma,
}

/// What one file shows of its decimal mark.
#[derive(Clone, Copy, Default)]
pub(in crate::read) struct Notation {
    stated: Option<Decimal>,
    /// Whether each mark was seen: in amounts, and in positions or prices.
    in_amounts: [bool; 2],
    in_positions: [bool; 2],
}

enum Reading {
    /// The value, and the decimal mark that its spelling proves.
    Certain(f64, Option<Decimal>),
    /// Such as `1,500`: its mark, and its value if that separates thousands.
    Either(Decimal, f64),
}

impl Decimal {
    fn of(mark: char) -> Self {
        if mark == ',' { Self::Comma } else { Self::Point }
    }

    fn other(self) -> Self {
        if self == Self::Comma { Self::Point } else { Self::Comma }
    }
}

impl Notation {
    pub fn new(stated: Option<Decimal>) -> Self {
        Self { stated, ..Self::default() }
    }

    /// Learns from the numbers in a cell.
    pub fn observe(&mut self, cell: Cell, measure: Measure) {
        if cell.is_number
            || matches!(measure, Measure::Text | Measure::Clock)
            || !cell.text.contains(['.', ','])
        {
            return;
        }
        for piece in cell.text.split(['/', '-', ':']) {
            match (reading(split_unit(piece).0), measure) {
                (Some(Reading::Certain(_, Some(mark)) | Reading::Either(mark, _)), Measure::Degrees) => {
                    self.in_positions[mark as usize] = true;
                }
                (Some(Reading::Certain(_, Some(mark))), _) => self.in_amounts[mark as usize] = true,
                _ => {}
            }
        }
    }

    /// Learns from a price, whose three decimals prove nothing.
    pub fn observe_price(&mut self, cell: Cell) {
        if let Some(Reading::Certain(_, Some(mark))) =
            reading(split_unit(cell.text).0).filter(|_| !cell.is_number)
        {
            self.in_positions[mark as usize] = true;
        }
    }

    /// Takes what another file of the same make shows, as weaker evidence than this one's own amounts.
    pub fn borrow(&mut self, other: Self) {
        if self.in_positions == [false; 2] {
            self.in_positions = [0, 1].map(|mark| other.in_positions[mark] || other.in_amounts[mark]);
        }
    }

    /// A cell's value in our own unit. A unit in the cell goes before the column's.
    pub fn number(&self, cell: Cell, measure: Measure, column_unit: Option<Unit>) -> Result<f64> {
        let not_a_number = || Error::input(format!("{} is not a number", quoted(cell.text)));
        if cell.text.bytes().all(|byte| byte.is_ascii_digit()) {
            return in_our_unit(cell.text.parse().map_err(|_| not_a_number())?, measure, column_unit);
        }
        let (digits, unit) = split_unit(cell.text);
        let unit = unit.map(|unit| unit.within(column_unit)).or(column_unit);
        if cell.is_number {
            return in_our_unit(digits.parse().map_err(|_| not_a_number())?, measure, unit);
        }
        let value = match reading(digits).ok_or_else(not_a_number)? {
            Reading::Certain(value, _) => value,
            Reading::Either(mark, thousands) => match self.is_decimal(mark, measure) {
                Some(true) => thousands / 1000.0,
                Some(false) => thousands,
                // With a known unit, only one of the two is a quantity that a tanker carries.
                None if unit
                    .is_some_and(|unit| matches!(unit.measure, Measure::Volume | Measure::Weight)) =>
                {
                    if in_our_unit(thousands, measure, unit)? < LARGEST_LOAD {
                        thousands
                    } else {
                        thousands / 1000.0
                    }
                }
                None => {
                    let cause =
                        format!("{} could be {thousands} or {}", quoted(cell.text), thousands / 1000.0);
                    let answers = [("point", "1,500 and 1.5"), ("comma", "1.500 and 1,5")];
                    let answers = answers.map(|(mark, like)| {
                        Answer::new("decimal", mark, format!("reads numbers such as {like}"))
                    });
                    return Err(Error::question(cause, answers));
                }
            },
        };
        in_our_unit(value, measure, unit)
    }

    /// Whether a mark before exactly three digits is the decimal mark, if anything tells.
    fn is_decimal(&self, mark: Decimal, measure: Measure) -> Option<bool> {
        if matches!(measure, Measure::Degrees | Measure::Share) {
            return Some(true);
        }
        if let Some(stated) = self.stated {
            return Some(stated == mark);
        }
        let runs_to_thousands =
            matches!(measure, Measure::Volume | Measure::Weight | Measure::Flow | Measure::Money);
        let seen = |marks: [bool; 2]| (marks[mark as usize], marks[mark.other() as usize]);
        match (seen(self.in_amounts), seen(self.in_positions)) {
            ((true, false), _) => Some(true),
            ((false, true), _) | ((false, false), (false, true)) => Some(false),
            ((true, true), _) => None,
            // Positions are often pasted in from elsewhere, so they alone do not make 8.000 litres eight.
            (_, (in_positions, _)) => {
                (!runs_to_thousands && (in_positions || mark == Decimal::Point)).then_some(true)
            }
        }
    }
}

fn in_our_unit(value: f64, measure: Measure, unit: Option<Unit>) -> Result<f64> {
    bounds::finite(scaled(value, unit.map_or(Ok(1.0), |unit| unit.factor(measure))?))
}

/// Whether the text is a number in any notation.
pub(in crate::read) fn is_numeric(text: &str) -> bool {
    reading(split_unit(text).0).is_some()
}

/// The value of a number whose notation is not known, taking `1,500` for fifteen hundred.
pub(in crate::read) fn roughly(text: &str) -> Option<f64> {
    reading(split_unit(text).0).map(|(Reading::Certain(value, _) | Reading::Either(_, value))| value)
}

/// The unit at the end of `9/7/5 m³` or `5-7 m³`, which holds for all its numbers.
pub(in crate::read) fn last_unit(text: &str) -> Option<Unit> {
    split_unit(text.rsplit(['/', '|', ';', '+', '-', '–']).next()?).1
}

/// Parts `8000 L` and `€120` into the number and the unit.
fn split_unit(text: &str) -> (&str, Option<Unit>) {
    let text = text.trim();
    let leading = text.split_at(text.len() - text.trim_start_matches(['€', '$', '£']).len());
    let trailing =
        text.split_at(text.find(|c: char| c.is_alphabetic() || "€$£%°".contains(c)).unwrap_or(text.len()));
    let known = |(digits, unit)| Some((str::trim(digits), Some(Unit::named(unit)?)));
    known((leading.1, leading.0)).or_else(|| known(trailing)).unwrap_or((text, None))
}

fn reading(text: &str) -> Option<Reading> {
    let (sign, text) = match text.strip_prefix(['-', '−']) {
        Some(rest) => (-1.0, rest),
        None => (1.0, text.strip_prefix('+').unwrap_or(text)),
    };
    if text.len() > 64 || !text.starts_with(|c: char| c.is_ascii_digit() || c == '.' || c == ',') {
        return None;
    }
    let parse = |digits: &str| digits.parse::<f64>().ok().map(|value| sign * value);
    let Some(at) = text.rfind(['.', ',']) else {
        return Some(Reading::Certain(parse(text).or_else(|| parse(&ungrouped(text)?))?, None));
    };
    let (whole, mark, decimals) = (&text[..at], char::from(text.as_bytes()[at]), &text[at + 1..]);
    if whole.contains(mark) {
        return Some(Reading::Certain(parse(&ungrouped(text)?)?, Some(Decimal::of(mark).other())));
    }
    let is_plain = whole.bytes().all(|byte| byte.is_ascii_digit());
    if let Some(digits) = (is_plain && decimals.len() == 3).then(|| ungrouped(text)).flatten() {
        return Some(Reading::Either(Decimal::of(mark), parse(&digits)?));
    }
    if is_plain && mark == '.' {
        return Some(Reading::Certain(parse(text)?, Some(Decimal::Point)));
    }
    let plain = format!("{}.{decimals}", if is_plain { whole.into() } else { ungrouped(whole)? });
    Some(Reading::Certain(parse(&plain)?, Some(Decimal::of(mark))))
}

/// The digits of a whole number that is grouped in thousands, by one and the same separator.
fn ungrouped(text: &str) -> Option<String> {
    let separator =
        text.chars().find(|c| !c.is_ascii_digit()).filter(|&c| c.is_whitespace() || ".,'’".contains(c))?;
    let (first, rest) = text.split_once(separator)?;
    let is_group = |group: &str| group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit());
    ((1..=3).contains(&first.len()) && !first.starts_with('0') && rest.split(separator).all(is_group))
        .then(|| text.replace(separator, ""))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cell(text: &str) -> Cell<'_> {
        Cell::new(0, text)
    }

    fn litres(text: &str, beside: &[(&str, Measure)]) -> Option<f64> {
        let mut notation = Notation::default();
        beside.iter().for_each(|&(text, measure)| notation.observe(cell(text), measure));
        notation.number(cell(text), Measure::Volume, None).ok()
    }

    #[test]
    fn spellings_with_one_meaning() {
        for text in
            ["8200", "8200,0", "8 200", "8\u{a0}200,00", "8'200", "8.200,0", "8,200.0 L", "8.2e3", "8,2 m³"]
        {
            assert_eq!(litres(text, &[]), Some(8200.0), "{text}");
        }
        assert_eq!(litres("1.234.567", &[]), Some(1_234_567.0));
        assert_eq!(litres("0,500", &[]), Some(0.5));
    }

    #[test]
    fn what_is_not_a_volume() {
        for text in
            ["8 20", "1,2,3", "8OOO", "NaN", "inf", "1e999", "80 kg", "80 bbl", ".", "(500)", "500-", ""]
        {
            assert_eq!(litres(text, &[]), None, "{text}");
        }
    }

    #[test]
    fn three_digits_after_a_mark_need_evidence() {
        assert_eq!(litres("1,500", &[]), None);
        assert_eq!(litres("1,500", &[("2.5", Measure::Volume)]), Some(1500.0));
        assert_eq!(litres("1,500", &[("2,5", Measure::Volume)]), Some(1.5));
        assert_eq!(litres("1,500", &[("2,5", Measure::Volume), ("2.5", Measure::Volume)]), None);
        assert_eq!(litres("1.500", &[("45,731", Measure::Degrees)]), Some(1500.0));
        assert_eq!(litres("1.500", &[("45.731", Measure::Degrees)]), None);
    }
}
