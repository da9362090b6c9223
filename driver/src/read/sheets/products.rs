//! Which columns of wide orders are products.

use super::SheetOptions;
use super::heading::Heading;
use super::table::{Column, Table};
use crate::error::Result;
use crate::read::At;
use crate::read::grid::numbers::{is_numeric, roughly};
use crate::read::grid::units::{Measure, Unit};
use crate::read::grid::words::{fold, has_word, is_among, is_listed, words};
use crate::read::names::{Quoted, at_most, product_id};

const FUELS: &str = "diesel petrol gasoline gas unleaded super premium regular midgrade kerosene kero paraffin jet \
                     avgas gasoil derv ulsd ulp oil heating lpg gpl autogas adblue def hvo biodiesel ethanol fuel \
                     e5 e10 e85 b7 b10 b100 sp95 sp98 gasolio benzina gazole essence fioul gnr benzin heizol \
                     heizoel gasoleo gasolina fod sspb verde etanol benzine euro95 euro98 benzyna pb95 pb98 bensin pulp \
                     dieselkraftstoff ulsp mazout";

/// These tell one fuel from another.
const GRADES: &str = "plus red green white dyed clear road off agri agricultural marine winter arctic ultra low sulphur \
                      sulfur a1 a b c s el mid grade leaded sans plomb senza piombo sin plomo agricolo agricola \
                      riscaldamento comum aditivada s10 s500 ron no 1 2 87 89 91 92 93 95 97 98 99 100";

/// These say no more than that it is an order.
const ORDERS: &str = "qty quantity order ordered volume amount required requested menge bestellmenge bestellung \
                      quantite qte commande quantita qta ordine cantidad pedido aantal";
const TANKS: &str = "tank t tk cuve serbatoio tanque deposito zbiornik";

/// A heading with one of these words is not an order, even if it names a fuel.
const NOT_ORDERS: &str = "price prezzo prix preis precio preco prijs cena ppl cpl cost value stock level ullage \
                          capacity size density sales sold dip gauge inventory delivered last previous average avg \
                          usage forecast bestand fullstand freiraum kapazitat absatz geliefert creux jauge \
                          capacite ventes livre giacenza capacita erogato existencias capacidad ventas voorraad \
                          importo importe valor montant betrag date data datum fecha total totals totale totaal sum summe gesamt";

/// Nor is one with one of these, unless it names a fuel.
const NOT_FUELS: &str = "postcode postal post zip zipcode cap plz cp postleitzahl eircode phone telephone tel \
                         telefono telefon mobile fax id n no nr num number numero ddt tank \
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

pub(super) struct ProductColumn {
    pub product: String,
    pub tank: Option<String>,
    pub end: End,
    pub column: Column,
}

pub(super) fn names_fuel(text: &str) -> bool {
    has_word(text, FUELS)
}

pub(super) fn is_no_order(heading: &str) -> bool {
    has_word(heading, NOT_ORDERS) || heading.contains(['€', '$', '£'])
}

/// Takes the products from a table's spare columns. `named` are products that the fleet or an option names.
pub(super) fn take(
    table: &mut Table,
    named: &[String],
    options: &SheetOptions,
    warnings: &mut Vec<String>,
) -> Result<Vec<ProductColumn>> {
    let mut taken: Vec<ProductColumn> = Vec::new();
    for mut column in std::mem::take(&mut table.spare) {
        let renamed = options.product_of(&column.heading).map(product_id);
        let (name, end) = name_and_end(&mut column.heading);
        let (product, tank) = if named.contains(&name) { (name, None) } else { product_and_tank(name) };
        let (heading, is_named) =
            (Quoted(&column.heading.text), renamed.is_some() || named.contains(&product));
        if !is_named && !may_be_product(table, &column, &product) {
            table.spare.push(column);
            continue;
        }
        let is_plain = |word: &String| is_listed(word, FUELS) || is_listed(word, GRADES);
        let is_numbered = |other: &ProductColumn| {
            other.product.strip_suffix('1').is_some_and(|it| Some(it) == product.strip_suffix('2'))
        };
        let is_clear = match names_fuel(&product) {
            _ if is_among(&product, FUELS) => true,
            true => words(&product).iter().all(is_plain) && !taken.iter().any(is_numbered),
            false => column.heading.unit.is_some(),
        };
        if !is_named && !is_clear {
            warnings.push(format!(
                "warning: {}: the column {heading} is taken for a product of its own; confirm or rename that with \
                 --column PRODUCT={heading}, or add --column ignore={heading}",
                table.label
            ));
        }
        if table.grid.is_hidden_column(column.index) && renamed.is_none() {
            warnings.push(format!("warning: {}: the column {heading} is hidden, but is read; if it should not be, add --column ignore={heading}", table.label));
        }
        let product = renamed.unwrap_or(product);
        let clashes = |other: &&ProductColumn| {
            let is_same_tank = other.tank == tank || other.tank.is_none() || tank.is_none();
            other.product == product
                && is_same_tank
                && (other.end == end || [other.end, end].contains(&End::Both))
        };
        if let Some(twin) = taken.iter().find(clashes) {
            refuse!(
                "{}: column {} is the same product; rename or remove one, or head them as in \"Diesel tank 1\"",
                table.place_of(&column),
                twin.column.label()
            );
        }
        column.measure = Measure::Volume;
        table.study(&column)?;
        taken.push(ProductColumn { product, tank, end, column });
        at_most(taken.len(), COLUMNS, "columns of products").at(table.label)?;
    }
    Ok(taken)
}

fn may_be_product(table: &Table, column: &Column, product: &str) -> bool {
    let heading = &column.heading;
    if is_no_order(&heading.text) || has_word(product, "tank") {
        return false;
    }
    let is_other = has_word(product, NOT_FUELS)
        || fold(product).is_empty()
        || heading.unit.is_some_and(|unit| unit.measure != Measure::Volume);
    names_fuel(product) || !is_other && is_mostly_numbers(table, column) && !is_serial(table, column)
}

/// `Diesel max (L)` as `diesel` and the upper end.
fn name_and_end(heading: &mut Heading) -> (String, End) {
    // In "Diesel min", the last word is not minutes.
    if heading.unit.is_some_and(|unit| unit.measure == Measure::Minutes)
        && fold(&heading.text).ends_with("min")
    {
        (heading.name, heading.unit) = (heading.text.clone(), None);
    }
    let name = product_id(&heading.name);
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

/// `diesel tank 2`, `t2 diesel` or `diesel qty`, as the product and any tank.
fn product_and_tank(name: String) -> (String, Option<String>) {
    let mut parts: Vec<&str> =
        name.split([' ', '_', '-', '(', ')', '#', ':']).filter(|part| !part.is_empty()).collect();
    let (count, mut tank) = (parts.len(), None);
    let is_label =
        |text: &str| text.len() < 4 && (text.len() == 1 || text.contains(|c: char| c.is_ascii_digit()));
    for at in 0..count {
        let word = parts[at].trim_end_matches(|c: char| c.is_ascii_digit());
        let label = Some(&parts[at][word.len()..]).filter(|digits| !digits.is_empty());
        let next = parts.get(at + 1).copied().filter(|next| is_label(next));
        if let Some(found) = label.or(next).filter(|_| is_listed(word, TANKS)) {
            tank = Some(found.to_uppercase());
            parts.drain(at..=at + usize::from(label.is_none()));
            break;
        }
    }
    parts.retain(|part| !is_listed(&fold(part), ORDERS) && (part.len() < 3 || Unit::named(part).is_none()));
    if parts.is_empty() || parts.len() == count { (name, None) } else { (parts.join(" "), tank) }
}

fn is_mostly_numbers(table: &Table, column: &Column) -> bool {
    let is_quantity = |text: &str| text.splitn(2, ['-', '–']).all(is_numeric) || is_numeric(text);
    let numbers = table.cells(column).filter(|cell| is_quantity(cell.text)).count();
    numbers > 0 && 2 * numbers >= table.cells(column).count()
}

/// Whether a column counts up from row to row, as the numbers of orders do and quantities do not.
fn is_serial(table: &Table, column: &Column) -> bool {
    let numbers: Vec<f64> = table.cells(column).filter_map(|cell| roughly(cell.text)).collect();
    numbers.len() > 2
        && numbers[0] > 100.0
        && numbers.windows(2).all(|pair| (1.0..10.0).contains(&(pair[1] - pair[0])))
}
