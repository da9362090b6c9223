//! The options that only spreadsheets need.

use super::fields::{self, Heading, fold};
use crate::read::grid::numbers::Decimal;
use crate::read::names::near_miss;
use crate::read::settings::{repeated, typed};

#[derive(Debug, Default, clap::Args)]
pub(in crate::read) struct SheetOptions {
    /// The depot: a station's id, or a position [default: the row whose id is "depot"]
    #[arg(long, value_name = "ID|LAT,LON", allow_hyphen_values = true, help_heading = "Input")]
    pub depot: Option<String>,
    /// Read the column HEADER as FIELD, which may also be a product's name, or "ignore"; may be repeated
    #[arg(long = "column", value_name = "FIELD=HEADER", value_parser = choice, help_heading = "Input")]
    pub columns: Vec<Choice>,
    /// The decimal mark, for a file that leaves it open whether 1,500 is fifteen hundred
    #[arg(long, value_name = "MARK", help_heading = "Input")]
    pub decimal: Option<Decimal>,
}

/// One `--column`.
#[derive(Debug, Clone)]
pub(in crate::read) struct Choice {
    /// A field's key, `ignore`, or a product.
    pub field: String,
    pub heading: String,
}

fn choice(text: &str) -> Result<Choice, String> {
    let parts = text.split_once('=').map(|(field, heading)| (field.trim(), heading.trim()));
    let (field, heading) = parts
        .filter(|(field, heading)| !field.is_empty() && !heading.is_empty())
        .ok_or("expected FIELD=HEADER, such as id=Code")?;
    let keys = || fields::all().map(|field| field.key).chain(["ignore"]);
    let folded = fold(field);
    let by_synonym = || fields::all().find(|field| field.rank(&folded).is_some()).map(|field| field.key);
    match (keys().find(|key| fold(key) == folded).or_else(by_synonym), near_miss(field, keys())) {
        (None, Some(key)) => {
            Err(format!("there is no field \"{field}\"; the nearest known one is \"{key}\""))
        }
        (key, _) => Ok(Choice { field: key.unwrap_or(field).into(), heading: heading.into() }),
    }
}

impl SheetOptions {
    /// The value of each option, where it is given.
    pub fn given(&self) -> Vec<(&'static str, Option<String>)> {
        let Self { depot, columns, decimal } = self;
        vec![
            ("depot", depot.clone()),
            ("column", repeated(columns.iter().map(|choice| format!("{}={}", choice.field, choice.heading)))),
            ("decimal", decimal.as_ref().and_then(typed)),
        ]
    }

    pub(super) fn headings_for(&self, key: &str) -> impl Iterator<Item = &str> {
        self.columns.iter().filter(move |choice| choice.field == key).map(|choice| choice.heading.as_str())
    }

    /// What the user has said that a column is.
    pub(super) fn field_of(&self, heading: &Heading) -> Option<&str> {
        self.columns.iter().find(|choice| heading.is(&choice.heading)).map(|choice| choice.field.as_str())
    }

    pub(super) fn product_of(&self, heading: &Heading) -> Option<&str> {
        self.field_of(heading).filter(|name| fields::all().all(|field| field.key != *name))
    }
}
