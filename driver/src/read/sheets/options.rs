//! The options that only spreadsheets need.

use encoding_rs::Encoding;

use super::fields;
use super::heading::Heading;
use crate::read::decode::code_page;
use crate::read::grid::dates::Date;
use crate::read::grid::numbers::Decimal;
use crate::read::grid::times::Times;
use crate::read::grid::units::{Measure, Unit};
use crate::read::grid::words::fold;
use crate::read::names::near_miss;
use crate::read::settings::{repeated, typed};

#[derive(Debug, Clone, Default, clap::Args)]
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
    /// The day to plan, as 2027-03-02: rows for other days are left out, and the load sheets show it
    #[arg(long, value_name = "DATE", value_parser = date, help_heading = "Input")]
    pub date: Option<Date>,
    /// The sheet of a workbook to read: NAME for the orders, or stations=NAME or fleet=NAME; may be repeated
    #[arg(long = "sheet", value_name = "[TABLE=]NAME", help_heading = "Input")]
    pub sheets: Vec<String>,
    /// What to do with rows that are hidden, filtered out or struck through [default: read, with a warning]
    #[arg(long, value_name = "HOW", help_heading = "Input")]
    pub hidden_rows: Option<HiddenRows>,
    /// What a time without a colon is [default: minutes, unless one begins with 0]
    #[arg(long, value_name = "KIND", help_heading = "Input")]
    pub times: Option<Times>,
    /// The unit of the volumes in spreadsheets that state none: L, hl, m3, gal or imp-gal [default: L]
    #[arg(long, value_name = "UNIT", value_parser = volume_unit, help_heading = "Input")]
    pub volume_unit: Option<Unit>,
    /// The code page of text that is not Unicode, such as windows-1250 [default: the likeliest, with a warning]
    #[arg(long, value_name = "NAME", value_parser = code_page, help_heading = "Input")]
    pub encoding: Option<&'static Encoding>,
    #[arg(skip)]
    pub is_actuals: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(in crate::read) enum HiddenRows {
    /// They count like any other
    Read,
    /// They are left out
    Skip,
}

fn date(text: &str) -> Result<Date, String> {
    Date::read(text)
        .filter(|date| date.certain().is_some())
        .ok_or("expected a date such as 2027-03-02".into())
}

fn volume_unit(text: &str) -> Result<Unit, String> {
    let unit = Unit::named(&text.replace('-', " ")).filter(|unit| unit.factor(Measure::Volume).is_ok());
    unit.ok_or("expected L, hl, m3, gal or imp-gal".into())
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
    let by_synonym =
        || fields::all().find(|field| field.rank(&folded).is_some_and(|it| !it.1)).map(|field| field.key);
    match (
        keys().find(|key| fold(key) == folded).or_else(by_synonym),
        near_miss(field, keys().filter(|key| key.len() > 4)),
    ) {
        (None, Some(key)) => {
            Err(format!("there is no field \"{field}\"; the nearest known one is \"{key}\""))
        }
        (key, _) => Ok(Choice { field: key.unwrap_or(field).into(), heading: heading.into() }),
    }
}

impl SheetOptions {
    /// The value of each option, where it is given.
    pub fn given(&self) -> Vec<(&'static str, Vec<String>)> {
        let Self {
            depot,
            columns,
            decimal,
            date,
            sheets,
            hidden_rows,
            times,
            volume_unit,
            encoding: _,
            is_actuals: _,
        } = self;
        vec![
            ("depot", depot.iter().cloned().collect()),
            ("column", repeated(columns.iter().map(|choice| format!("{}={}", choice.field, choice.heading)))),
            ("decimal", decimal.iter().filter_map(typed).collect()),
            ("date", date.iter().map(ToString::to_string).collect()),
            ("sheet", repeated(sheets.iter().cloned())),
            ("hidden-rows", hidden_rows.iter().filter_map(typed).collect()),
            ("times", times.iter().filter_map(typed).collect()),
            ("volume-unit", volume_unit.iter().map(|unit| unit.name.into()).collect()),
        ]
    }

    /// The sheet that the user has named for the orders, the stations or the fleet.
    pub(super) fn sheet_for(&self, table: &str) -> Option<&str> {
        let tables = ["orders", "stations", "fleet"];
        let choices = self
            .sheets
            .iter()
            .map(|it| it.split_once('=').filter(|it| tables.contains(&it.0)).unwrap_or((tables[0], it)));
        choices.into_iter().rfind(|choice| choice.0 == table).map(|(_, name)| name.trim())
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
