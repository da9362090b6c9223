//! The columns that name stations, trucks, products and quantities, told by their cells where the headings fail.

use std::collections::HashSet;

use super::SheetOptions;
use super::products::names_fuel;
use super::shapes::Shape;
use super::table::{Column, Table};
use crate::error::Result;
use crate::read::grid::units::Measure;
use crate::read::grid::words::is_among;
use crate::read::names::loosened;

/// Of each table, so many columns are tried.
const CANDIDATES: usize = 40;

/// Takes other columns for the ids if they match more than half of the orders, and those that are headed so do not.
pub(super) fn join<'a>(orders: &mut Table<'a>, list: &mut Table<'a>, options: &SheetOptions) {
    let values = |table: &Table, column: &Column| -> HashSet<String> {
        table.cells(column).map(|cell| loosened(cell.text)).collect()
    };
    let matches = |ordered: &HashSet<String>, listed: &HashSet<String>| {
        Some(ordered.intersection(listed).count()).filter(|count| 2 * count > ordered.len())
    };
    let [ordered, listed] =
        [&*orders, &*list].map(|table| table.column("id").map(|column| values(table, column)));
    if ordered
        .as_ref()
        .zip(listed.as_ref())
        .is_some_and(|(ordered, listed)| matches(ordered, listed).is_some())
    {
        return;
    }
    let candidates = |table: &Table| -> Vec<(usize, bool, HashSet<String>)> {
        let is_id = |column: &Column| table.column("id").is_some_and(|id| id.index == column.index);
        let is_chosen = table.column("id").is_some_and(|id| options.field_of(&id.heading).is_some());
        let may_be_id = |column: &&Column| {
            let is_name = table.column("name").is_some_and(|name| name.index == column.index);
            let is_free = table.spare.iter().chain(&table.ignored).any(|other| other.index == column.index);
            is_id(column)
                || !is_chosen
                    && (is_name || is_free)
                    && column.measure == Measure::Text
                    && !names_fuel(&column.heading.text)
        };
        table
            .columns()
            .filter(may_be_id)
            .take(CANDIDATES)
            .map(|it| (it.index, is_id(it), values(table, it)))
            .collect()
    };
    let (of_orders, mut of_list) = (candidates(orders), candidates(list));
    of_list.retain(|(_, is_id, values)| *is_id || 10 * values.len() >= 9 * list.rows.len());
    let pairs = of_orders.iter().flat_map(|ordered| of_list.iter().map(move |listed| (ordered, listed)));
    let rated = pairs.filter_map(|(ordered, listed)| {
        let kept = usize::from(ordered.1) + usize::from(listed.1);
        // Two columns that are both headed otherwise may match by chance, as two counts of rows do.
        let is_credible = kept > 0 || !orders.has("id") || !list.has("id");
        let count = matches(&ordered.2, &listed.2).filter(|_| is_credible)?;
        Some(((count, kept, std::cmp::Reverse((ordered.0, listed.0))), ordered, listed))
    });
    if let Some((_, ordered, listed)) = rated.max_by_key(|(rating, ..)| *rating) {
        for (table, &(index, is_id, _)) in [(orders, ordered), (list, listed)] {
            if !is_id {
                table.give("id", index);
            }
        }
    }
}

/// Where no column tells the trucks apart, the first one does if its cells all differ.
pub(super) fn find_truck_ids(fleet: &mut Table, options: &SheetOptions) {
    let rows = fleet.rows.iter().filter(|&&row| !fleet.says_total(row)).count();
    let differs =
        |column: &Column| fleet.cells(column).map(|cell| cell.text).collect::<HashSet<_>>().len() >= rows;
    // A second row for a truck whose id looks like one is a mistake, to be reported.
    let kind = fleet
        .column("id")
        .filter(|id| is_among(&id.heading.text, "type kind trucktype vehicletype tipo typ"));
    if fleet.has("id") && kind.is_none_or(|id| differs(id) || options.field_of(&id.heading).is_some()) {
        return;
    }
    let counts_rows =
        |column: &Column| (1..).zip(fleet.cells(column)).all(|(row, it)| it.text == row.to_string());
    let is_type = |column: &Column| kind.is_some_and(|kind| kind.index == column.index);
    let first = fleet.columns().filter(|it| !is_type(it) && !counts_rows(it)).min_by_key(|it| it.index);
    let is_name = |column: &&Column| {
        fleet.spare.iter().chain(&fleet.ignored).any(|free| free.index == column.index)
            && differs(column)
            && fleet.holds(column, Shape::Labels)
            && !fleet.cells(column).any(|cell| cell.text.contains(['/', '+', ':']))
    };
    if let Some(index) = first.filter(is_name).map(|column| column.index) {
        let kind = kind.map(|column| column.index).filter(|_| !fleet.has("type"));
        fleet.give("id", index);
        kind.into_iter().for_each(|index| fleet.give("type", index));
    }
}

/// Beside a column of litres, the only one that names fuels gives the product, unless headings name them.
pub(super) fn find_products(orders: &mut Table, options: &SheetOptions) {
    let has_fuel_columns = orders
        .spare
        .iter()
        .any(|it| names_fuel(&it.heading.text) || options.product_of(&it.heading).is_some());
    if orders.has("product") || !orders.has("litres") || has_fuel_columns {
        return;
    }
    // Filling stations have fuels in their names too, but each has only one name.
    let distinct = |keys: &[&str]| {
        let texts = |&row| keys.iter().map(|key| orders.text(row, key)).collect::<Vec<_>>();
        orders.rows.iter().map(texts).collect::<HashSet<_>>().len()
    };
    let name = orders.column("name").filter(|_| distinct(&["id", "name"]) > distinct(&["id"]));
    let fuels: Vec<_> = orders.spare.iter().chain(name).filter(|it| orders.holds(it, Shape::Fuels)).collect();
    if let [only] = fuels[..] {
        let index = only.index;
        if name.is_some_and(|name| name.index == index) {
            orders.release("name");
        }
        orders.give("product", index);
    }
}

/// Beside a column that is headed with a unit of volume, `Order` is a number and `Amount` is money.
pub(super) fn find_litres(orders: &mut Table, options: &SheetOptions) -> Result<()> {
    let is_vague = |column: &Column| {
        is_among(&column.heading.text, "order amount") && options.field_of(&column.heading).is_none()
    };
    let is_unit =
        |column: &Column| column.heading.unit.is_some() && column.heading.name == column.heading.text;
    let position = orders.ignored.iter().position(is_unit);
    if let Some(position) = position.filter(|_| orders.column("litres").is_some_and(is_vague)) {
        orders.ignored[position].measure = Measure::Volume;
        let column = orders.ignored[position].clone();
        orders.study(&column)?;
        orders.give("litres", column.index);
    }
    Ok(())
}
