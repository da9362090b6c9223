//! Orders with several lines in one row, as in `Product 1`, `Qty 1`, `Product 2`, `Qty 2`.

use super::matching::may_be_quantity;
use super::shapes::Shape;
use super::table::{Column, Table};
use crate::error::Result;
use crate::read::grid::numbers::is_numeric;
use crate::read::grid::units::Measure;

/// More lines than an order can have.
const MOST_PAIRS: usize = 32;

/// Gives each column of products to the field `line_product`, and its quantities to `line_litres`.
pub(super) fn find(orders: &mut Table) -> Result<()> {
    let names_fuels = |column: &Column| orders.holds(column, Shape::Fuels);
    let Some(products) = run(orders, &names_fuels, None) else { return Ok(()) };
    let holds_litres = |column: &Column| may_be_quantity(orders, column);
    let Some(quantities) = run(orders, &holds_litres, Some(products.len())) else { return Ok(()) };
    ["product", "litres"].into_iter().for_each(|key| orders.release(key));
    for (product, quantity) in products.into_iter().zip(quantities) {
        let quantity = Column { measure: Measure::Volume, ..quantity };
        orders.study(&quantity)?;
        orders.add("line_product", product);
        orders.add("line_litres", quantity);
    }
    Ok(())
}

/// The columns whose headings differ only in a number, if the first of them `suits` and there are several, or so many.
fn run(orders: &Table, suits: &dyn Fn(&Column) -> bool, length: Option<usize>) -> Option<Vec<Column>> {
    let stem = |column: &Column| {
        column.heading.words.iter().filter(|it| !is_numeric(it)).cloned().collect::<String>()
    };
    let free = orders.unread().chain(["product", "litres"].into_iter().filter_map(|key| orders.column(key)));
    let mut columns: Vec<_> =
        free.filter(|it| orders.options.field_of(&it.heading).is_none()).map(|it| (stem(it), it)).collect();
    columns.sort_by(|one, other| (&one.0, one.1.index).cmp(&(&other.0, other.1.index)));
    let runs = columns.chunk_by(|one, other| one.0 == other.0);
    let fitting =
        runs.filter(|run| (2..=MOST_PAIRS).contains(&run.len()) && length.is_none_or(|it| it == run.len()));
    let found = fitting.filter(|run| suits(run[0].1)).min_by_key(|run| run[0].1.index)?;
    Some(found.iter().map(|&(_, column)| column.clone()).collect())
}

/// Each column of products, with that of its quantities.
pub(super) fn of<'t>(orders: &'t Table) -> impl Iterator<Item = (&'t Column, &'t Column)> {
    let all = |key: &'static str| orders.fields.iter().filter(move |it| it.0 == key).map(|it| &it.1);
    all("line_product").zip(all("line_litres"))
}
