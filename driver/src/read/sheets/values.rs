//! A column headed `value` is what a delivery is worth to the carrier, or else the fuel's price on the invoice.

use super::options::column_as;
use super::table::{Column, Table};
use crate::finding::Answer;
use crate::read::Notes;
use crate::read::grid::Row;
use crate::read::grid::numbers::roughly;

/// In euros, dollars or pounds, no delivery costs so much a litre, and no fuel less.
const INVOICED_A_LITRE: f64 = 0.2;

/// The median of the rows' litres.
pub(super) fn usual_order(orders: &Table, columns: &[Column]) -> f64 {
    let litres = |&row: &Row| columns.iter().filter_map(|it| size(orders, row, it)).sum();
    median(orders.rows.iter().map(litres).collect())
}

/// Leaves an invoice's column unread. One that only some orders fill in may be either.
pub(super) fn settle(table: &mut Table, usual_order: f64, notes: &mut Notes) {
    let Some(column) = table.column("value").filter(|it| table.options.field_of(&it.heading).is_none())
    else {
        return;
    };
    let values: Vec<_> = table.rows.iter().filter_map(|&row| size(table, row, column)).collect();
    let is_sparse = values.len() + 1 < table.rows.len();
    if median(values) > INVOICED_A_LITRE * usual_order {
        if is_sparse {
            let waits =
                Answer { effect: "lets these orders wait".into(), ..column_as("value", &column.heading) };
            let cause = "it may be what an order that can wait is worth, or the price of the fuel";
            notes.ask(table.heading_spot(column), cause, [waits, column_as("ignore", &column.heading)]);
        }
        table.release("value");
    }
}

/// Of a range, its end.
fn size(table: &Table, row: Row, column: &Column) -> Option<f64> {
    let cell = row.get(column.index)?;
    table.number(row, cell, column).ok().or_else(|| roughly(cell.text.rsplit(['-', '–']).next()?))
}

/// Of those above 0.
fn median(mut sizes: Vec<f64>) -> f64 {
    sizes.retain(|&size| size > 0.0);
    sizes.sort_by(f64::total_cmp);
    sizes.get(sizes.len() / 2).copied().unwrap_or(0.0)
}
