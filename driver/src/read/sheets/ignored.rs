//! Columns that are not read, though their cells look as if they mattered to the plan.

use std::collections::HashSet;

use super::fleet::{TruckNames, admits_all};
use super::products::{is_no_order, names_fuel};
use super::shapes::{SAMPLE, Shape, counts, mentions_withdrawal};
use super::table::{Column, Table};
use crate::read::grid::numbers::{is_numeric, roughly};
use crate::read::grid::units::Measure;
use crate::read::grid::words::{has_word, words};
use crate::read::names::Quoted;

/// Numbers in a fleet that limit nothing.
const HARMLESS: &str = "id no nr num number code year baujahr annee anno ano rok bouwjaar phone tel mobile telefon \
                        telefono axles achsen odometer mileage kmstand euro vin trailer total totale gesamt";

/// Quantities beside an order that say how much of it is still due.
const OUTSTANDING: &str = "delivered remaining outstanding balance revised rest offen geliefert livre livree reste \
    reliquat consegnata consegnato residuo servidos entregado pendiente geleverd";
/// Dates in a fleet that say nothing about today.
const PAPERWORK: &str = "expiry expires due mot test inspection registered built purchased circulation tuv hu \
    erstzulassung revisione immatricolazione itv apk";

/// Words that only describe an order or a truck.
const DESCRIPTIVE: &str = "name nom nome nombre naam nazwa navn namn customer client cliente kunde company town city \
    ort stadt ville commune comune citta localita ciudad localidad municipio cidade plaats miasto county state \
    province provincia region regione area zone zona district country brand marke marque marca bandiera enseigne \
    merk marka hersteller make model modell modele modello modelo colour color owner contact rep supplier currency payment terms";

#[derive(Clone, Copy)]
pub(super) enum Content<'a> {
    Orders(&'a TruckNames<'a>),
    Stations(&'a TruckNames<'a>),
    Fleet,
}

pub(super) fn warnings(table: &Table, content: Content) -> Vec<String> {
    let mut columns: Vec<&Column> = table.spare.iter().chain(&table.ignored).collect();
    columns.sort_by_key(|column| column.index);
    let warning = |column: &Column| {
        let (what, fields) = suspicion(table, column, content)?;
        let heading = Quoted(&column.heading.text);
        let uses: Vec<_> = fields.iter().map(|field| format!("--column {field}={heading}")).collect();
        let remedy =
            if uses.is_empty() { String::new() } else { format!("use it with {}, or ", uses.join(" or ")) };
        Some(format!(
            "warning: {}: the column {heading} holds {what} but is not read; {remedy}dismiss it with --column ignore={heading}",
            table.label
        ))
    };
    columns.into_iter().filter_map(warning).take(20).collect()
}

/// What a column seems to hold, and the fields that it may be.
fn suspicion(
    table: &Table,
    column: &Column,
    content: Content,
) -> Option<(&'static str, &'static [&'static str])> {
    let (cells, heading) = (|| table.cells(column).take(SAMPLE), &column.heading);
    let (holds, is_fleet) = (|shape| table.holds(column, shape), matches!(content, Content::Fleet));
    let most = |is_so: &dyn Fn(&str) -> bool| {
        3 * cells().filter(|cell| is_so(cell.text)).count() >= 2 * cells().count().max(1)
    };
    let is_amount = |text: &str| roughly(text).is_some_and(|number| number == 0.0 || number >= 100.0);
    let fleet_or = |own: &'static [&str], other: &'static [&str]| if is_fleet { own } else { other };
    let is_unknown = !has_word(&heading.text, DESCRIPTIVE) && !has_word(&heading.text, HARMLESS);
    Some(match content {
        _ if table.cells(column).any(|cell| cell.is_error()) => ("errors of formulas", &[]),
        Content::Fleet if has_word(&heading.text, PAPERWORK) && !holds(Shape::Flags) => return None,
        Content::Orders(_)
            if table.has("product")
                && most(&is_numeric)
                && has_word(&heading.text, OUTSTANDING)
                && !has_word(&heading.text, "last previous") =>
        {
            ("quantities that may change what is due", &["litres"])
        }
        _ if most(&|text| {
            !is_numeric(text)
                && [text, text.split(' ').next().unwrap_or(text)]
                    .iter()
                    .any(|it| !is_numeric(it) && Shape::Dates.is(it))
        }) || most(&|text| {
            words(text).iter().all(|word| Shape::Weekdays.is(word)) && !is_numeric(text)
        }) =>
        {
            let has_times = holds(Shape::Times);
            ("dates", fleet_or(&[], if has_times { &["date", "open", "close"] } else { &["date"] }))
        }
        Content::Orders(trucks) | Content::Stations(trucks)
            if most(&|text| trucks.are_named_in(text) || admits_all(text))
                && cells().any(|cell| trucks.are_named_in(cell.text))
                && !(most(&is_numeric) && cells().count() > 2 * trucks.len()) =>
        {
            ("ids of trucks", &["trucks"])
        }
        _ if holds(Shape::Times) => {
            ("clock times", fleet_or(&["shift_start", "shift_end"], &["open", "close", "service_minutes"]))
        }
        _ if holds(Shape::Spans) || most(&is_span_after_a_word) => (
            "spans of time",
            fleet_or(&["shift"], if table.has("window") { &["further_window"] } else { &["window"] }),
        ),
        Content::Orders(_)
            if !table.has("product")
                && cells().any(|cell| is_short(cell.text) && names_fuel(cell.text))
                && is_unknown =>
        {
            ("names of fuels", &["product"])
        }
        _ if holds(Shape::Flags) && cells().any(|cell| is_fleet || cell.text != "0" && cell.text != "1") => (
            "yes and no",
            fleet_or(&["available", "cancelled", "metered"], &["cancelled", "available", "split"]),
        ),
        _ if most(&|text| counts(text).is_some())
            || table.cells(column).any(|cell| mentions_withdrawal(cell.text)) =>
        {
            ("states", &["status"])
        }
        _ if holds(Shape::Units) => ("units", &["unit"]),
        Content::Orders(_) | Content::Stations(_) if most(&is_amount) && !is_no_order(&heading.text) => {
            match content {
                _ if names_fuel(&heading.text) => ("quantities under a fuel's name", &["PRODUCT"]),
                Content::Orders(_) if column.is_unheaded() => ("quantities", &["PRODUCT"]),
                _ if heading.unit.is_some_and(|unit| unit.measure == Measure::Volume) => {
                    ("quantities", &["litres"])
                }
                _ => return None,
            }
        }
        Content::Fleet if most(&is_numeric) && !has_word(&heading.text, HARMLESS) => {
            ("numbers, which may be a limit or a cost,", &["FIELD"])
        }
        _ if most(&is_numeric) && heading.unit.is_some_and(|unit| unit.measure == Measure::Minutes) => {
            ("minutes", &["service_minutes"])
        }
        Content::Stations(_)
            if most(&is_numeric)
                && (has_word(&heading.text, "max limit")
                    || heading.unit.is_some_and(|unit| unit.measure == Measure::Weight)) =>
        {
            ("limits, which only a column of trucks can express,", &[])
        }
        Content::Fleet
            if most(&|text| text.contains(['/', '+']) && text.split(['/', '+']).all(is_amount)) =>
        {
            ("sizes, as of further compartments,", &["compartments"])
        }
        Content::Orders(_) | Content::Fleet if is_unknown && sorts_rows(table, column, is_fleet) => {
            ("words that set some rows apart, as states do,", &["status"])
        }
        _ => return None,
    })
}

fn is_short(text: &str) -> bool {
    text.len() < 25 && text.split_whitespace().count() < 3
}

/// As in `ca. 6-12`.
fn is_span_after_a_word(text: &str) -> bool {
    text.split_once(' ').is_some_and(|(_, rest)| rest.contains('-') && Shape::Spans.is(rest))
}

/// Whether a column marks some rows, or sorts them all under a few words, in whatever language. Among a
/// handful of trucks, no word need come twice.
fn sorts_rows(table: &Table, column: &Column, is_fleet: bool) -> bool {
    let texts: Vec<&str> = table.cells(column).map(|cell| cell.text).collect();
    let kinds = texts.iter().collect::<HashSet<_>>().len();
    let are_words = texts.iter().all(|text| !text.contains(|c: char| c.is_ascii_digit()));
    let is_partial = texts.len() < table.rows.iter().filter(|&&row| !table.says_total(row)).count();
    match kinds {
        1 => is_partial && (are_words && (is_fleet || is_short(texts[0])) || texts[0].len() < 3),
        2..=4 => are_words && texts.iter().all(|text| is_short(text)) && (is_fleet || kinds < texts.len()),
        _ => false,
    }
}
