//! Rows that only add up others.

use std::collections::HashSet;

use super::fuels::names_fuel;
use super::table::{Column, Table};
use super::vocabulary::TOTAL;
use crate::read::grid::Row;
use crate::read::grid::words::{mentions, words};

/// Takes the totals and subtotals out of the orders, and returns their numbers. `is_listed` knows the stations' ids, of
/// which "Total" may be one.
pub(super) fn take<'a>(
    table: &mut Table<'a>,
    quantities: &[&Column],
    is_listed: impl Fn(&str) -> bool,
) -> Vec<usize> {
    let counting: HashSet<usize> = table.rows.iter().map(|row| row.number()).collect();
    // A formula may add up the rows that do not count too, and only those since the last subtotal.
    let (mut in_all, mut since, mut totals) = ([0.0; 2], [0.0; 2], Vec::new());
    for &row in &table.every_row {
        let quantity = |column: &&Column| table.number(row, row.get(column.index)?, column).ok();
        let (stated, id): (f64, _) = (quantities.iter().filter_map(quantity).sum(), table.text(row, "id"));
        let is = |sums: [f64; 2]| sums.iter().any(|&sum| sum > 0.0 && (stated - sum).abs() <= 1e-9 * sum);
        let lacks_product = table.has("product") && table.text(row, "product").is_none();
        let is_unknown = id.is_none_or(|id| !is_listed(id));
        let is_last = table.rows.last().is_some_and(|last| last.number() == row.number());
        let is_labelled =
            |row: Row| row.cells().any(|cell| cell.text.len() < 60 && mentions(&words(cell.text), TOTAL));
        // A report that is grouped by station labels its subtotals where the products stand. Total also sells fuels.
        let is_subtotal = table.text(row, "product").is_some_and(|product| {
            let has_own_id = table.column("id").is_some_and(|it| row.get(it.index).is_some());
            mentions(&words(product), TOTAL)
                && (!names_fuel(product) || id.is_none() || !has_own_id && is(since))
        });
        let is_total = is_subtotal
            || lacks_product && is_unknown && !table.has_position(row) && is_labelled(row)
            || is_unknown && table.says_total(row)
            || (is(in_all) || is(since))
                && (lacks_product || is_unknown && !table.has_position(row) && is_labelled(row))
            || is(in_all) && is_last && id.is_none();
        if is_total {
            totals.push(row.number());
            since = [0.0; 2];
            continue;
        }
        for sums in [&mut in_all, &mut since] {
            *sums = [sums[0] + stated, sums[1] + if counting.contains(&row.number()) { stated } else { 0.0 }];
        }
    }
    table.rows.retain(|row| totals.binary_search(&row.number()).is_err());
    totals
}
