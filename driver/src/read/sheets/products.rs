//! Which columns of wide orders are products.

use super::SheetOptions;
use super::fields::{Heading, fold};
use super::table::{Column, Table};
use crate::error::Result;
use crate::read::At;
use crate::read::grid::numbers::is_numeric;
use crate::read::grid::units::Measure;
use crate::read::names::{Quoted, at_most, product_id};

const FUELS: &str = "diesel petrol gasoline gas unleaded super premium regular midgrade kerosene kero paraffin jet \
                     avgas gasoil derv ulsd ulp oil heating lpg gpl autogas adblue def hvo biodiesel ethanol fuel \
                     e5 e10 e85 b7 b10 b100 sp95 sp98 gasolio benzina gazole essence fioul gnr benzin heizol \
                     heizoel gasoleo gasolina";

/// A heading with one of these words is not an order, even if it names a fuel.
const NOT_ORDERS: &str = "price prezzo prix preis precio cost value stock level ullage tank capacity density sales \
                          date data datum fecha";

/// Nor is one with one of these, unless it names a fuel.
const NOT_FUELS: &str = "postcode postal post zip zipcode cap plz cp postleitzahl eircode phone telephone tel \
                         telefono telefon mobile fax total totals totale sum summe gesamt id no nr num number numero \
                         nummer code codice ref reference invoice po account vat year month week day time row line \
                         index unnamed seq note notes comment comments remarks address street city town region zone \
                         area route km distance weight altitude elevation status contact email driver pumps amount";

/// The most columns of products: those that nobody orders today do not count against the limit on products.
const COLUMNS: usize = 100;

/// The end of an order's range that a column gives.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum End {
    Min,
    Max,
    Both,
}

pub(super) struct ProductColumn<'a> {
    pub product: String,
    pub end: End,
    pub column: Column<'a>,
}

fn has_word(heading: &Heading, list: &str) -> bool {
    let words: Vec<String> = heading.text.split(|c: char| !c.is_alphanumeric()).take(20).map(fold).collect();
    list.split_ascii_whitespace().any(|known| words.iter().any(|word| word == known))
}

pub(super) fn is_fuel(heading: &Heading) -> bool {
    has_word(heading, FUELS)
}

/// Takes the products from a table's spare columns. `named` are products that the fleet or an option names.
pub(super) fn take<'a>(
    table: &mut Table<'a>,
    named: &[String],
    options: &SheetOptions,
    warnings: &mut Vec<String>,
) -> Result<Vec<ProductColumn<'a>>> {
    let mut taken: Vec<ProductColumn> = Vec::new();
    for mut column in std::mem::take(&mut table.spare) {
        let renamed = options.product_of(&column.heading);
        let (product, end) = name_and_end(&mut column.heading);
        let heading = &column.heading;
        let is_certain = renamed.is_some()
            || named.contains(&product)
            || is_fuel(heading) && !has_word(heading, NOT_ORDERS);
        if !is_certain {
            let measure = heading.unit.map(|unit| unit.measure);
            let is_other = has_word(heading, NOT_ORDERS)
                || has_word(heading, NOT_FUELS)
                || fold(heading.name).is_empty()
                || measure.is_some_and(|measure| measure != Measure::Volume);
            if is_other || !is_mostly_numbers(table, &column) {
                table.spare.push(column);
                continue;
            }
            if measure.is_none() {
                let (file, text) = (table.label, Quoted(heading.text));
                warnings.push(format!(
                    "warning: {file}: the column {text} is taken for a product; if it is none, add --column ignore={text}"
                ));
            }
        }
        let product = renamed.map_or(product, product_id);
        let clashes = |other: &&ProductColumn| {
            other.product == product && (other.end == end || [other.end, end].contains(&End::Both))
        };
        if let Some(twin) = taken.iter().find(clashes) {
            refuse!(
                "{}: column {} is the same product; rename or remove one",
                table.place_of(&column),
                twin.column.label()
            );
        }
        column.measure = Measure::Volume;
        table.study(&column)?;
        taken.push(ProductColumn { product, end, column });
        at_most(taken.len(), COLUMNS, "columns of products").at(table.label)?;
    }
    Ok(taken)
}

/// `Diesel max (L)` as `diesel` and the upper end.
fn name_and_end(heading: &mut Heading) -> (String, End) {
    // In "Diesel min", the last word is not minutes.
    if heading.unit.is_some_and(|unit| unit.measure == Measure::Minutes)
        && fold(heading.text).ends_with("min")
    {
        (heading.name, heading.unit) = (heading.text, None);
    }
    let name = product_id(heading.name);
    for (word, end) in [("min", End::Min), ("max", End::Max), ("minimum", End::Min), ("maximum", End::Max)] {
        let after =
            name.trim_end_matches(')').strip_suffix(word).filter(|rest| rest.ends_with([' ', '_', '(']));
        if let Some(rest) =
            after.or_else(|| name.strip_prefix(word).filter(|rest| rest.starts_with([' ', '_'])))
        {
            return (rest.trim_matches([' ', '_', '(']).into(), end);
        }
    }
    (name, End::Both)
}

fn is_mostly_numbers(table: &Table, column: &Column) -> bool {
    let cells = || table.rows.iter().filter_map(|row| row.get(column.index)).filter(|cell| !cell.is_void());
    let numbers = cells()
        .filter(|cell| cell.text.splitn(2, ['-', '–']).all(is_numeric) || is_numeric(cell.text))
        .count();
    numbers > 0 && 2 * numbers >= cells().count()
}
