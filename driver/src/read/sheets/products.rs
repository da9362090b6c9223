//! Which columns of wide orders are products.

use super::fuels::{is_plain_fuel, names_fuel};
use super::heading::Heading;
use super::options::column_as;
use super::shapes::Shape;
use super::table::{Column, Table};
use super::vocabulary::{ALLOCATION, GAUGE, HARMLESS, MONEY, RESTRICTION, STOCK, TOTAL};
use crate::error::Result;
use crate::finding::Answer;
use crate::read::grid::numbers::roughly;
use crate::read::grid::units::{Measure, Unit};
use crate::read::grid::words::{fold, has_word, is_listed};
use crate::read::names::{at_most, product_id};
use crate::read::{At, Notes};
use crate::text::{quoted, tamed};

/// These say no more than that it is an order.
const ORDERS: &str = "qty quantity order ordered volume amount required requested menge bestellmenge bestellung \
                      quantite qte commande quantita qta ordine cantidad pedido aantal";
const TANKS: &str = "tank t tk cuve serbatoio tanque deposito zbiornik";

/// Besides the harmless ones, these head no product unless a fuel is named too.
const NOT_FUELS: &str =
    "month week day time route distance weight altitude elevation tank tanks drops stops seq sequence";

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

/// Whether a column is no order, even if it names a fuel.
pub(super) fn is_no_order(heading: &Heading) -> bool {
    let is_money = heading.mentions(MONEY) && !heading.mentions("amount net")
        || heading.text.contains(['€', '$', '£', '%']);
    let is_other =
        [ALLOCATION, GAUGE, STOCK, TOTAL, "date data datum fecha"].iter().any(|list| heading.mentions(list));
    is_money
        || is_other
        || heading.mentions("amount net") && heading.unit.is_none() && !names_fuel(&heading.text)
}

/// A gauge's export has a station, a product and a volume too, but that is what the tank holds.
pub(super) fn refuse_gauge(orders: &Table, notes: &mut Notes) {
    let says_ordered = |it: &Column| {
        it.heading.mentions("order* qty quantit* deliver* requ* *menge command* ordin* pedid* bestel*")
    };
    let litres = orders
        .column("litres")
        .filter(|it| !says_ordered(it) && orders.options.field_of(&it.heading).is_none());
    if let Some((litres, gauge)) = litres.zip(orders.unread().find(|it| it.heading.mentions(GAUGE))) {
        let cause = format!(
            "beside {}, this looks like what a tank gauge has read, and not like orders",
            quoted(&gauge.heading.text)
        );
        let answer =
            Answer { effect: "delivers these quantities".into(), ..column_as("litres", &litres.heading) };
        notes.ask(
            orders.heading_spot(litres),
            cause + "; to choose orders from it, give it with --tanks",
            [answer],
        );
    }
}

/// Takes the products from a table's spare columns. `named` are products that the fleet or an option names.
pub(super) fn take(table: &mut Table, named: &[String], notes: &mut Notes) -> Result<Vec<ProductColumn>> {
    let mut taken: Vec<ProductColumn> = Vec::new();
    for mut column in std::mem::take(&mut table.spare) {
        let renamed = table.options.product_of(&column.heading).map(product_id);
        let (name, end) = name_and_end(&mut column.heading);
        let (product, tank) = if named.contains(&name) { (name, None) } else { product_and_tank(name) };
        let is_named = renamed.is_some() || named.contains(&product);
        if !is_named && !may_be_product(table, &column, &product) {
            table.spare.push(column);
            continue;
        }
        let is_numbered = |other: &ProductColumn| {
            other.product.strip_suffix('1').is_some_and(|it| Some(it) == product.strip_suffix('2'))
        };
        let is_clear =
            (is_plain_fuel(&product) || column.heading.unit.is_some()) && !taken.iter().any(is_numbered);
        let doubt = match table.grid.is_hidden_column(column.index) && renamed.is_none() {
            true => Some("it is hidden, but may hold orders"),
            false => (!is_named && !is_clear).then_some("it may hold the orders of a product of its own"),
        };
        if let Some(cause) =
            doubt.filter(|_| table.cells(&column).any(|cell| roughly(cell.text) != Some(0.0)))
        {
            let answers = [&*tamed(&product).replace('=', " "), "ignore"]
                .map(|field| column_as(field, &column.heading));
            notes.ask(table.heading_spot(&column), cause, answers);
            table.dismissed.push(column);
            continue;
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
                table.heading_spot(&column),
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
    if is_no_order(heading) || has_word(product, "tank") {
        return false;
    }
    let is_other = heading.mentions(NOT_FUELS)
        || heading.mentions(RESTRICTION)
        || heading.mentions(HARMLESS) && heading.unit.is_none()
        || fold(product).is_empty()
        || heading
            .unit
            .or(Unit::named(&heading.text).filter(|_| heading.text.len() > 1))
            .is_some_and(|unit| unit.measure != Measure::Volume);
    names_fuel(product) || !is_other && table.holds(column, Shape::Quantities) && !is_serial(table, column)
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

/// Whether a column counts up from row to row, as the numbers of orders do and quantities do not.
fn is_serial(table: &Table, column: &Column) -> bool {
    let numbers: Vec<f64> = table.cells(column).filter_map(|cell| roughly(cell.text)).collect();
    numbers.len() > 2
        && numbers[0] > 100.0
        && numbers.windows(2).all(|pair| (1.0..10.0).contains(&(pair[1] - pair[0])))
}
