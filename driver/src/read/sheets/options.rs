//! The options that only spreadsheets need.

use encoding_rs::Encoding;

use super::fields;
use super::heading::Heading;
use super::shapes::counts;
use crate::finding::Answer;
use crate::problem::limits;
use crate::read::decode::code_page;
use crate::read::grid::dates::Date;
use crate::read::grid::hours::{days_in_words, days_of_the_week};
use crate::read::grid::numbers::Decimal;
use crate::read::grid::times::Times;
use crate::read::grid::units::{Measure, Unit};
use crate::read::grid::words::fold;
use crate::read::names::{loosened, near_miss, unknown};
use crate::read::roads::MissingRoads;
use crate::read::settings::{chosen, not_negative, positive, repeated, switch, typed};
use crate::text::{tamed, typable};

#[derive(Debug, Clone, Default)]
pub(crate) struct SheetOptions {
    pub depot: Option<String>,
    pub columns: Vec<Choice>,
    pub decimal: Option<Decimal>,
    pub date: Option<Date>,
    pub sheets: Vec<String>,
    pub hidden_rows: Option<HiddenRows>,
    pub times: Option<Times>,
    pub volume_units: Vec<(Option<String>, Unit)>,
    pub meanings: Vec<Meaning>,
    pub confirmed: Vec<String>,
    pub left_out: Vec<String>,
    pub repeated_rows: Option<RepeatedRows>,
    pub missing_roads: Option<MissingRoads>,
    pub service_minutes: Option<f64>,
    pub pump_rate: Option<f64>,
    pub max_trips: Option<u32>,
    pub as_stated: bool,
    pub encoding: Option<&'static Encoding>,
    /// From Monday on, as bits.
    pub delivery_days: Option<u8>,
    pub holidays: Vec<Date>,
    pub is_actuals: bool,
    /// Whether the choices of columns may have been made for other files, and so need not find their headings.
    pub has_standing_choices: bool,
}

/// What `--means` takes for a cell with nothing in it.
pub(super) const BLANK: &str = "(blank)";

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum RepeatedRows {
    /// They are added up
    Add,
    /// The last one takes the place of the others
    Last,
}

/// One `--means`.
#[derive(Debug, Clone)]
pub(crate) struct Meaning {
    pub text: String,
    pub field: &'static str,
    pub value: String,
}

fn parse_meaning(typed: &str) -> Result<Meaning, String> {
    let (text, meaning) = typed.rsplit_once('=').ok_or("expected TEXT=cancelled or TEXT=FIELD:VALUE")?;
    let (key, value) = match meaning.split_once(':') {
        None if counts(meaning).is_none() => {
            return Err("expected cancelled, ok or FIELD:VALUE after the =".into());
        }
        parts => parts.unwrap_or(("status", meaning)),
    };
    let keys = || fields::nameable().map(|field| field.key);
    let field =
        keys().find(|it| *it == key.trim()).ok_or_else(|| unknown("field", key, keys()).to_string())?;
    Ok(Meaning { text: text.into(), field, value: value.trim().into() })
}

/// Whether a cell's text is the one that was typed, or begins with what stands before three dots.
pub(super) fn is_typed_as(text: &str, typed: &str) -> bool {
    let [text, typed] = [text, typed].map(|it| tamed(it).to_lowercase());
    text == typed
        || typed
            .strip_suffix("...")
            .is_some_and(|start| !start.is_empty() && text.starts_with(start.trim_end()))
}

pub(super) fn meaning(text: &str, meaning: &str, effect: &str) -> Answer {
    Answer::new("means", format!("{}={meaning}", typable(text)), effect)
}

pub(super) fn leaving_out(id: &str) -> Answer {
    Answer::new("leave-out", tamed(id), "leaves it out today")
}

pub(super) fn column_as(field: &str, heading: &Heading) -> Answer {
    let effect = match field {
        "ignore" => "plans without the column".into(),
        "PRODUCT" | "FIELD" => format!("reads it as that {}", field.to_lowercase()),
        _ => format!("reads it as {field}"),
    };
    Answer::new("column", format!("{field}={}", tamed(&heading.text)), effect)
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum HiddenRows {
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

fn trips(text: &str) -> Result<u32, String> {
    let trips = text.parse().ok().filter(|it| (1..=limits::TRIPS_PER_TRUCK).contains(it));
    trips.ok_or_else(|| format!("expected a whole number from 1 to {}", limits::TRIPS_PER_TRUCK))
}

fn volume_unit(text: &str) -> Result<(Option<String>, Unit), String> {
    let (table, name) = text.split_once('=').map_or((None, text), |(table, name)| (Some(table), name));
    if table.is_some_and(|it| !["orders", "fleet", "tanks", "sales"].contains(&it)) {
        return Err("expected orders, fleet, tanks or sales before the =".into());
    }
    let unit = Unit::named(&name.replace('-', " ")).filter(|unit| unit.factor(Measure::Volume).is_ok());
    Ok((table.map(str::to_owned), unit.ok_or("expected L, hl, m3, gal or imp-gal")?))
}

/// One `--column`.
#[derive(Debug, Clone)]
pub(crate) struct Choice {
    /// A field's key, `ignore`, or a product.
    pub field: String,
    pub heading: String,
}

fn choice(text: &str) -> Result<Choice, String> {
    let parts = text.split_once('=').map(|(field, heading)| (field.trim(), heading.trim()));
    let (field, heading) = parts
        .filter(|(field, heading)| !field.is_empty() && !heading.is_empty())
        .ok_or("expected FIELD=HEADER, such as id=Code")?;
    let keys = || fields::nameable().map(|field| field.key).chain(["ignore"]);
    let folded = fold(field);
    let by_synonym = || {
        fields::nameable()
            .find(|field| field.rank(&folded).is_some_and(|it| it.0 == fields::Trust::Synonym))
            .map(|field| field.key)
    };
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
    /// Takes an option by its name. False if it is none of these.
    pub fn set(&mut self, name: &str, value: &str) -> Result<bool, String> {
        match name {
            "depot" => self.depot = Some(value.into()),
            "column" => self.columns.push(choice(value)?),
            "decimal" => self.decimal = Some(chosen(value)?),
            "date" => self.date = Some(date(value)?),
            "sheet" => self.sheets.push(value.into()),
            "hidden-rows" => self.hidden_rows = Some(chosen(value)?),
            "times" => self.times = Some(chosen(value)?),
            "volume-unit" => self.volume_units.push(volume_unit(value)?),
            "means" => self.meanings.push(parse_meaning(value)?),
            "confirm" => self.confirmed.push(value.into()),
            "leave-out" => self.left_out.push(value.into()),
            "repeated-rows" => self.repeated_rows = Some(chosen(value)?),
            "missing-roads" => self.missing_roads = Some(chosen(value)?),
            "service-minutes" => self.service_minutes = Some(not_negative(value)?),
            "pump-rate" => self.pump_rate = Some(positive(value)?),
            "max-trips" => self.max_trips = Some(trips(value)?),
            "as-stated" => self.as_stated = switch(value)?,
            "encoding" => self.encoding = Some(code_page(value)?),
            "delivery-days" => {
                self.delivery_days =
                    Some(days_of_the_week(value).ok_or("expected days such as Mo-Sa or Mo,We,Fr")?)
            }
            "holiday" => self.holidays.push(date(value)?),
            _ => return Ok(false),
        }
        Ok(true)
    }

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
            volume_units,
            meanings,
            confirmed,
            left_out,
            repeated_rows,
            missing_roads,
            service_minutes,
            pump_rate,
            max_trips,
            as_stated,
            delivery_days,
            holidays,
            has_standing_choices: _,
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
            (
                "volume-unit",
                volume_units
                    .iter()
                    .map(|(table, unit)| {
                        table.iter().fold(unit.name.into(), |unit, table| format!("{table}={unit}"))
                    })
                    .collect(),
            ),
            ("means", repeated(meanings.iter().map(|it| format!("{}={}:{}", it.text, it.field, it.value)))),
            ("confirm", repeated(confirmed.iter().cloned())),
            ("leave-out", repeated(left_out.iter().cloned())),
            ("repeated-rows", repeated_rows.iter().filter_map(typed).collect()),
            ("missing-roads", missing_roads.iter().filter_map(typed).collect()),
            ("service-minutes", service_minutes.iter().map(f64::to_string).collect()),
            ("pump-rate", pump_rate.iter().map(f64::to_string).collect()),
            ("max-trips", max_trips.iter().map(u32::to_string).collect()),
            ("as-stated", as_stated.then(String::new).into_iter().collect()),
            ("delivery-days", delivery_days.iter().map(|&days| days_in_words(days)).collect()),
            ("holiday", holidays.iter().map(ToString::to_string).collect()),
        ]
    }

    /// The sheet that the user has named for a table.
    pub(super) fn sheet_for(&self, table: &str) -> Option<&str> {
        let tables = ["orders", "stations", "fleet", "tanks", "sales"];
        let choices = self
            .sheets
            .iter()
            .map(|it| it.split_once('=').filter(|it| tables.contains(&it.0)).unwrap_or((tables[0], it)));
        choices.into_iter().rfind(|choice| choice.0 == table).map(|(_, name)| name.trim())
    }

    /// The unit that the user has given for a table's volumes.
    pub(super) fn unit_for(&self, table: &str) -> Option<Unit> {
        let given = |name: Option<&str>| self.volume_units.iter().rfind(|it| it.0.as_deref() == name);
        given(Some(table)).or(given(None)).map(|it| it.1)
    }

    pub fn confirms(&self, text: &str) -> bool {
        self.confirmed.iter().any(|typed| is_typed_as(text, typed))
    }

    /// Whether the user has said anything about this text.
    pub(super) fn accounts_for(&self, text: &str) -> bool {
        self.confirms(text) || self.meanings.iter().any(|it| is_typed_as(text, &it.text))
    }

    pub(super) fn leaves_out(&self, id: &str) -> bool {
        self.left_out.iter().any(|typed| Self::is_same_id(typed, id))
    }

    pub(super) fn is_same_id(typed: &str, id: &str) -> bool {
        loosened(&tamed(typed)) == loosened(&tamed(id))
    }

    pub(super) fn headings_for(&self, key: &str) -> impl Iterator<Item = &str> {
        self.columns.iter().filter(move |choice| choice.field == key).map(|choice| choice.heading.as_str())
    }

    /// What the user has said that a column is.
    pub(super) fn field_of(&self, heading: &Heading) -> Option<&str> {
        self.columns.iter().find(|choice| heading.is(&choice.heading)).map(|choice| choice.field.as_str())
    }

    pub(super) fn product_of(&self, heading: &Heading) -> Option<&str> {
        self.field_of(heading).filter(|name| fields::nameable().all(|field| field.key != *name))
    }
}
