//! A terminal's allocations and prices: a column for each product, or one with cells such as `diesel:20000/petrol:9000`.

use std::collections::BTreeMap;

use super::heading::Heading;
use super::options::column_as;
use super::places::{DEPOT_IDS, DepotRow};
use super::record::Record;
use super::shapes::{Role, role};
use super::table::{Column, Table};
use super::vocabulary::{ALLOCATION, PRICE};
use crate::error::{Error, Result};
use crate::finding::Answer;
use crate::problem::Product;
use crate::read::grid::units::{Measure, Unit};
use crate::read::grid::words::{is_among, mentions, words};
use crate::read::grid::{Cell, Row};
use crate::read::names::{loosened, product_id};
use crate::read::{Notes, bounds};
use crate::text::quoted;

const BAYS: &str = "bay bays gantry gantries racks lanes fullspur* *buhnen quais baie corsie pistas";
const HUNDREDTHS: &str = "ppl cpl cpg cent cents ct pence p c";
/// These name no product.
const FILLERS: &str =
    "per pro par rack terminal daily today day of max limit unit net 1000 eur usd gbp chf pln";

/// Takes the columns that say something of a terminal's racks. Those of stations' pump prices stay unread.
pub(super) fn take_columns(table: &mut Table, notes: &mut Notes) {
    let is_terminal = |row: &Row| {
        let is_named = |id: &str| {
            is_among(id, DEPOT_IDS)
                || table.options.depot.as_deref().is_some_and(|it| loosened(it) == loosened(id))
        };
        table.text(*row, "type").and_then(role) == Some(Role::Terminal)
            || table.text(*row, "id").is_some_and(is_named)
    };
    let terminals: Vec<_> = table.rows.iter().copied().filter(is_terminal).collect();
    let has_several = terminals.iter().any(|&row| table.text(row, "id") != table.text(terminals[0], "id"));
    let is_filled =
        |it: &&Column| terminals.iter().any(|row| row.get(it.index).is_some_and(|cell| !cell.is_void()));
    for column in Vec::from_iter(table.unread().filter(is_filled).cloned()) {
        if column.heading.mentions(ALLOCATION) {
            table.add("allocation", column);
        } else if column.heading.mentions(PRICE) && has_several {
            table.add("prices", column);
        } else if column.heading.mentions(BAYS) {
            let cause = "loading bays cannot be planned: any number of trucks may load at once";
            notes.ask(table.heading_spot(&column), cause, [column_as("ignore", &column.heading)]);
        }
    }
}

/// What the columns of racks are read against.
pub(super) struct Racks<'r> {
    /// Those that are ordered.
    pub products: &'r [Product],
    /// That of the orders, if it is not the litre.
    pub other_unit: Option<Unit>,
}

impl Racks<'_> {
    /// A depot's `allocation` or `prices`, by the index of the product.
    pub fn read(&self, key: &str, depot: &DepotRow, notes: &mut Notes) -> BTreeMap<usize, f64> {
        let (mut amounts, mut strangers) = (BTreeMap::new(), Vec::new());
        for &(table, row) in &depot.rows {
            for (_, column) in table.fields.iter().filter(|it| it.0 == key) {
                let read = |cell| self.amounts(key, (table, row), cell, column);
                for (name, amount) in Record::new(table, row, notes).read(column, read).unwrap_or_default() {
                    match self.products.iter().position(|it| words(&it.id) == words(&name)) {
                        Some(product) => _ = amounts.insert(product, amount),
                        None if !table.options.confirms(&name) => {
                            strangers.push((table.spot(row, Some(column)), name))
                        }
                        None => {}
                    }
                }
            }
        }
        // A terminal may have its own name for a fuel.
        if let Some(lacking) = (0..self.products.len()).find(|it| !amounts.contains_key(it)) {
            for (spot, name) in strangers {
                let cause = format!(
                    "nobody orders {}; if it is {}, call it so",
                    quoted(&name),
                    quoted(&self.products[lacking].id)
                );
                notes.ask(spot, cause, [Answer::confirming(&name, "takes it for another product")]);
            }
        }
        amounts
    }

    /// Each product that a cell is about, with its litres or the price of a litre.
    fn amounts(
        &self,
        key: &str,
        (table, row): (&Table, Row),
        cell: Cell,
        column: &Column,
    ) -> Result<Vec<(String, f64)>> {
        let heading = &column.heading;
        if cell.is_void() || Record::means_no_limit(cell.text) {
            return Ok(Vec::new());
        }
        let unit = words(&heading.text)
            .iter()
            .filter_map(|it| Unit::named(it))
            .rfind(|it| it.measure == Measure::Volume);
        let unit = heading
            .unit
            .filter(|it| it.measure == Measure::Volume)
            .or(unit)
            .map(|it| it.within(table.unit))
            .or(table.unit);
        if let Some(other) = self.other_unit.filter(|_| unit.is_none()) {
            let answer = |unit: &str| {
                Answer::new("volume-unit", format!("{}={unit}", table.name), format!("reads it in {unit}"))
            };
            let cause = format!("the orders are in {}, and this has no unit", other.name);
            return Err(Error::question(cause, [answer(other.name), answer("litres")]));
        }
        let number = |text: &str| -> Result<f64> {
            let (measure, own) =
                if key == "prices" { (Measure::Money, None) } else { (Measure::Volume, unit) };
            let column = Column { measure, heading: Heading { unit: own, ..heading.clone() }, ..*column };
            let litres = unit.map_or(Ok(1.0), |it| it.factor(Measure::Volume))?;
            let per = [("1000", 1000.0), (HUNDREDTHS, 100.0)]
                .iter()
                .filter(|it| heading.mentions(it.0))
                .fold(litres, |per, it| per * it.1);
            Ok(bounds::not_negative(table.number(row, cell.part(text.trim()), &column)?)?
                / if key == "prices" { per } else { 1.0 })
        };
        if cell.text.contains([':', '=']) {
            let pair = |piece: &str| {
                let unreadable = || {
                    Error::input(format!(
                        "{} is not a product and a number, such as diesel:20000",
                        quoted(piece)
                    ))
                };
                let (name, text) = piece.split_once([':', '=']).ok_or_else(unreadable)?;
                Ok((product_id(name), number(text)?))
            };
            let pieces = cell.text.split(['/', ';', '|', '\n']).flat_map(|it| it.split(", "));
            return pieces.filter(|it| !it.trim().is_empty()).map(pair).collect();
        }
        match (product_in(heading), self.products) {
            (Some(name), _) => Ok(vec![(name, number(cell.text)?)]),
            (None, [only]) => Ok(vec![(only.id.clone(), number(cell.text)?)]),
            (None, _) => {
                let cause = format!("it is not said of which product; write it as in diesel:{}", cell.text);
                Err(Error::question(cause, [column_as("ignore", heading)]))
            }
        }
    }
}

/// `diesel`, of `Diesel rack price (€/L)`.
fn product_in(heading: &Heading) -> Option<String> {
    let name = heading.name.split(['(', '[']).next().unwrap_or_default();
    let is_product = |part: &&str| {
        let words = words(part);
        let is_other = [ALLOCATION, PRICE, FILLERS, HUNDREDTHS].iter().any(|list| mentions(&words, list));
        !words.is_empty() && !is_other && Unit::named(part).is_none()
    };
    let parts: Vec<_> = name.split([' ', '_', '/', ':']).filter(is_product).collect();
    (!parts.is_empty()).then(|| product_id(&parts.join(" ")))
}
