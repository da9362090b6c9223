//! Lines that leave their station or their product to a row above them.

use super::table::Table;
use crate::read::grid::{Cell, Row};

/// Some exports state an order's station, number and date only on its first line. A row that has nothing of its own
/// before its product, but for the order's number, then takes them from above.
pub(super) fn continue_orders(orders: &mut Table) {
    let Some(first) = orders
        .column("product")
        .map(|it| it.index)
        .filter(|&it| it > 1 && orders.column("id").is_some_and(|id| id.index < it))
    else {
        return;
    };
    let mut above = None;
    for row in orders.rows.clone() {
        let continues = |above: &Row| {
            let is_number =
                |cell: &Cell| orders.column("order_number").is_some_and(|it| it.index == cell.column);
            let is_repeat = |cell: &Cell| above.get(cell.column).is_some_and(|it| it.text == cell.text);
            let mut before = row.cells().take_while(|cell| cell.column < first);
            orders.text(row, "id").is_none()
                && row.get(first).is_some()
                && before.all(|it| is_number(&it) || is_repeat(&it))
        };
        match above.filter(continues) {
            None => above = orders.text(row, "id").map(|_| row),
            Some(above) => {
                let cells = above
                    .cells()
                    .take_while(|cell| cell.column < first)
                    .filter(|it| row.get(it.column).is_none());
                orders.meant.extend(cells.map(|cell| ((row.number(), cell.column), cell.text)));
                let meant: Vec<_> = orders
                    .fields
                    .iter()
                    .filter_map(|(key, it)| Some(((row.number(), it.index), orders.meant(above, key)?)))
                    .collect();
                orders.meant.extend(meant);
            }
        }
    }
}

/// A report that is grouped by station or by product names each in a row of its own, above its lines.
pub(super) fn continue_groups(orders: &mut Table) {
    for (key, other) in [("id", "product"), ("product", "id")] {
        let Some(index) = orders.column(key).map(|it| it.index) else { continue };
        let mut caption = None;
        for row in orders.rows.clone() {
            match row.get(index) {
                Some(cell) => caption = orders.is_caption(row).then_some(cell.text),
                None if orders.text(row, other).is_some() => {
                    orders.meant.extend(caption.map(|it| ((row.number(), index), it)))
                }
                None => caption = None,
            }
        }
    }
}
