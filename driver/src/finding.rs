//! What a reader has to say about its input, as data with a place and a cause.

use std::fmt;

use crate::text::{column_letters, listed, quoted, typable};

/// A fault, a question or a warning about the input.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// Whether it stops the plan.
    pub gravity: Gravity,
    /// Where it is.
    pub spot: Spot,
    /// What is wrong or in doubt.
    pub cause: String,
    /// The options that settle it, any one of which will do.
    pub answers: Vec<Answer>,
}

/// How much a [`Finding`] matters.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Gravity {
    /// The input must be mended.
    Fault,
    /// The input has more than one reading, and they lead to different plans.
    Question,
    /// It cannot change who gets what, when, or from which truck.
    Warning,
}

/// A place in the input.
#[derive(Debug, Clone, PartialEq, Eq, Default, serde::Serialize)]
#[non_exhaustive]
pub struct Spot {
    /// The file and any sheet, or the entry of a JSON file. Empty for the input as a whole.
    pub source: String,
    /// As a spreadsheet numbers them.
    pub rows: Vec<usize>,
    /// Its index from 0, and its heading, which may be empty.
    pub column: Option<(usize, String)>,
}

/// One way to settle a question.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Answer {
    /// The option's long name.
    pub option: &'static str,
    /// Its value. A word in capitals, such as `DATE`, is for the user to fill in.
    pub value: String,
    /// What the option then does.
    pub effect: String,
}

impl Finding {
    pub(crate) fn new(gravity: Gravity, spot: Spot, cause: impl fmt::Display) -> Self {
        Self { gravity, spot, cause: cause.to_string(), answers: Vec::new() }
    }
}

impl Spot {
    pub(crate) fn of(source: &str) -> Self {
        Self { source: source.into(), ..Self::default() }
    }

    pub(crate) fn in_rows(self, rows: impl IntoIterator<Item = usize>) -> Self {
        Self { rows: rows.into_iter().collect(), ..self }
    }

    pub(crate) fn in_column(self, index: usize, heading: &str) -> Self {
        Self { column: Some((index, heading.into())), ..self }
    }
}

impl Answer {
    pub(crate) fn new(option: &'static str, value: impl Into<String>, effect: impl Into<String>) -> Self {
        Self { option, value: value.into(), effect: effect.into() }
    }

    /// That the user's text is right as it stands.
    pub(crate) fn confirming(text: &str, effect: &str) -> Self {
        Self::new("confirm", typable(text), effect)
    }

    /// The option as it is typed in any shell.
    pub fn typed(&self) -> String {
        let is_bare = self.value.chars().all(|it| it.is_alphanumeric() || "=-_:./".contains(it));
        let quote = if is_bare { "" } else { "\"" };
        format!("--{} {quote}{}{quote}", self.option, self.value)
    }
}

/// `orders.csv, row 4, column B "diesel"`
impl fmt::Display for Spot {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.source)?;
        if !self.rows.is_empty() {
            write!(
                formatter,
                ", {} {}",
                if self.rows.len() > 1 { "rows" } else { "row" },
                listed(&self.rows)
            )?;
        }
        match &self.column {
            Some((index, heading)) if heading.is_empty() => {
                write!(formatter, ", column {}", column_letters(*index))
            }
            Some((index, heading)) => {
                write!(formatter, ", column {} {}", column_letters(*index), quoted(heading))
            }
            None => Ok(()),
        }
    }
}

/// The option, and its effect.
impl fmt::Display for Answer {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}  {}", self.typed(), self.effect)
    }
}

/// The place and the cause, and then a line for each answer.
impl fmt::Display for Finding {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.spot.source.is_empty() {
            write!(formatter, "{}: ", self.spot)?;
        }
        formatter.write_str(&self.cause)?;
        self.answers.iter().try_for_each(|answer| write!(formatter, "\n      {answer}"))
    }
}
