//! Orders: wide, with a column for each product, or long, with a row for each line of an order.

use std::cmp::Ordering;
use std::collections::HashMap;
use std::fmt::Display;

use super::fleet::TruckNames;
use super::heading::Heading;
use super::options::{RepeatedRows, column_as, meaning};
use super::pairs;
use super::products::{End, ProductColumn};
use super::record::Record;
use super::stations::{Details, StationList};
use super::table::{Column, Table};
use crate::error::{Error, Result};
use crate::finding::Answer;
use crate::problem::OrderLine;
use crate::read::Notes;
use crate::read::bounds;
use crate::read::grid::numbers::last_unit;
use crate::read::grid::{Cell, Row};
use crate::read::names::{Catalogue, product_id};
use crate::text::quoted;

/// The most rows that the summary remarks on.
const REMARKS: usize = 10;
/// To one station, with different windows.
const MOST_VISITS: usize = 24;

/// The order for one visit, with what the orders say of the station. Rows with other windows are other visits.
pub(super) struct Order<'a> {
    pub id: &'a str,
    /// Its first row.
    pub row: Row<'a>,
    /// Its index in the station list.
    pub listed: Option<usize>,
    pub details: Details<'a>,
    pub lines: Vec<OrderLine>,
    pub is_sound: bool,
}

pub(super) struct Orders<'a> {
    pub stations: Vec<Order<'a>>,
    pub catalogue: Catalogue,
    pub remarks: Vec<String>,
}

/// How a row stands to the earlier ones of its order.
#[derive(Clone, Copy, PartialEq)]
enum Kinship {
    First,
    /// No order number tells the row from the earlier ones.
    Repeat,
    OwnNumber,
}

type Range = (f64, f64);

/// A product, any tank, and how much.
type Line = (String, Option<String>, Range);

/// Whether the table is in the long layout. One that is only half so is refused.
pub(super) fn is_long(table: &Table) -> Result<bool> {
    let has_range = table.has("min") && table.has("max");
    match table.column("product") {
        Some(column) if !table.has("litres") && !has_range => {
            let cause = "with a column of products, one of litres, or two of min and max, is needed";
            Err(Error::question(cause, [column_as("litres", &Heading::new("HEADER"))])
                .in_spot(&table.heading_spot(column)))
        }
        product => Ok(product.is_some()),
    }
}

/// `wide` is empty for the long layout.
pub(super) fn read<'a>(
    table: &'a Table<'a>,
    wide: &[ProductColumn],
    list: Option<&StationList<'a>>,
    trucks: Option<&TruckNames>,
    notes: &mut Notes,
) -> Orders<'a> {
    let mut orders = Orders { stations: Vec::new(), catalogue: Catalogue::default(), remarks: Vec::new() };
    let mut indices: HashMap<&str, Vec<usize>> = HashMap::new();
    for &row in &table.rows {
        let listed = list.zip(table.text(row, "id")).and_then(|(list, id)| list.ids.get(id));
        let mut record = Record::new(table, row, notes);
        let mut lines = if wide.is_empty() { long_line(&mut record) } else { wide_lines(&mut record, wide) };
        lines.extend(pairs::of(table).filter_map(|pair| paired_line(&mut record, pair)));
        if lines.is_empty() && table.text(row, "id").is_none() {
            continue;
        }
        let Some(typed) = record.id() else { continue };
        let id = list.zip(listed).map_or(typed, |(list, index)| list.ids.id(index));
        if id != typed {
            orders.remark(
                row,
                format_args!("{} is taken for the listed station {}", quoted(typed), quoted(id)),
            );
        }
        let details = Details::read(&mut record, trucks);
        let visits = indices.entry(id).or_default();
        let same =
            visits.iter().copied().find(|&index| !orders.stations[index].details.is_other_visit(&details));
        let index = same.unwrap_or(orders.stations.len());
        let mut kinship = Kinship::First;
        if let Some(earlier) = orders.stations.get_mut(index) {
            let is_same = details.order_numbers.iter().all(|it| earlier.details.order_numbers.contains(it));
            kinship = if is_same { Kinship::Repeat } else { Kinship::OwnNumber };
            if let Some(key) = earlier.details.absorb(details) {
                record.fault_in(key, format_args!("differs from an earlier row of station {}", quoted(id)));
            }
        } else if visits.len() == MOST_VISITS {
            record.fault_in(
                "id",
                format_args!(
                    "station {} has more than {MOST_VISITS} orders with different windows",
                    quoted(id)
                ),
            );
            continue;
        } else {
            if !visits.is_empty() {
                orders.remark(
                    row,
                    format_args!("station {} has another window here, and gets another visit", quoted(id)),
                );
            }
            visits.push(index);
            orders.stations.push(Order { id, row, listed, details, lines: Vec::new(), is_sound: true });
        }
        orders.add(index, lines, kinship, &mut record);
    }
    orders.sort_products();
    orders
}

impl Orders<'_> {
    fn add(&mut self, index: usize, lines: Vec<Line>, kinship: Kinship, record: &mut Record) {
        let (order, mut repeated) = (&mut self.stations[index], None);
        let number = record.table.text(record.row, "order_number").filter(|_| kinship == Kinship::OwnNumber);
        let is_repeat = kinship == Kinship::Repeat;
        for (name, tank, (min, max)) in lines {
            let Some(product) = record.check("product", self.catalogue.require(&name)) else { continue };
            let Some(line) = order.lines.iter_mut().find(|line| line.product == product && line.tank == tank)
            else {
                if order
                    .lines
                    .iter()
                    .any(|line| line.product == product && line.tank.is_some() != tank.is_some())
                {
                    record.fault_in(
                        "tank",
                        format_args!("another line of {} names a tank, so each must", quoted(&name)),
                    );
                }
                order.lines.push(OrderLine { product, tank, min, max });
                continue;
            };
            // With a row for each line, another quantity is another tank's.
            let is_in_doubt = is_repeat
                && !record.table.options.is_actuals
                && (!record.table.has("product") || line.max == max);
            match record.table.options.repeated_rows.filter(|_| is_repeat) {
                Some(RepeatedRows::Last) => (line.min, line.max) = (min, max),
                None if is_in_doubt => {
                    let cause = format!(
                        "station {} has ordered {} in row {} already",
                        quoted(order.id),
                        quoted(&name),
                        order.row.number()
                    );
                    let answers = [("last", "counts only the last of such rows"), ("add", "adds them up")];
                    record.ask(
                        "id",
                        cause,
                        answers.map(|(value, effect)| Answer::new("repeated-rows", value, effect)),
                    );
                }
                // A portal gives an order that is sent twice two numbers.
                None if line.max == max
                    && !record.table.options.is_actuals
                    && number.is_some_and(|it| !record.table.options.confirms(it)) =>
                {
                    let cause = format!(
                        "station {} has ordered just as much {} in row {} already",
                        quoted(order.id),
                        quoted(&name),
                        order.row.number()
                    );
                    let answers = number.map(|it| {
                        [
                            meaning(it, "cancelled", "leaves this order out"),
                            Answer::confirming(it, "adds them up"),
                        ]
                    });
                    record.ask("order_number", cause, answers.into_iter().flatten());
                }
                _ => ((line.min, line.max), repeated) = ((line.min + min, line.max + max), Some(name)),
            }
        }
        order.is_sound &= record.is_sound;
        if let Some(name) = repeated {
            let (id, name) = (quoted(order.id), quoted(&name));
            self.remark(record.row, format_args!("station {id} orders {name} again; the lines are added up"));
        }
    }

    fn remark(&mut self, row: Row, text: impl Display) {
        match self.remarks.len().cmp(&REMARKS) {
            Ordering::Less => self.remarks.push(format!("  row {}: {text}", row.number())),
            Ordering::Equal => self.remarks.push("  and more of the like".into()),
            Ordering::Greater => {}
        }
    }

    /// Sorts the products by name, so that the layout and the order of the columns cannot change the plan.
    fn sort_products(&mut self) {
        let before = self.catalogue.products.clone();
        let products = &mut self.catalogue.products;
        products.sort_by(|one, other| one.id.cmp(&other.id));
        for order in &mut self.stations {
            for line in &mut order.lines {
                line.product = products
                    .iter()
                    .position(|product| *product == before[line.product])
                    .unwrap_or(line.product);
            }
            order.lines.sort_by_key(|line| line.product);
        }
    }
}

fn wide_lines(record: &mut Record, wide: &[ProductColumn]) -> Vec<Line> {
    let mut lines = Vec::new();
    for (at, first) in wide.iter().enumerate() {
        let is_same = |other: &ProductColumn| (&other.product, &other.tank) == (&first.product, &first.tank);
        if wide[..at].iter().any(is_same) {
            continue;
        }
        let column = |end| wide[at..].iter().find(|other| other.end == end && is_same(other));
        let columns = [End::Both, End::Min, End::Max].map(|end| column(end).map(|found| &found.column));
        let tank = first.tank.clone().or_else(|| tank(record));
        lines.extend(ordered(record, columns).map(|range| (first.product.clone(), tank, range)));
    }
    lines
}

fn paired_line(record: &mut Record, (product, litres): (&Column, &Column)) -> Option<Line> {
    let range = ordered(record, [Some(litres), None, None])?;
    if record.table.cell(record.row, product).is_none() {
        record.fault(Some(product), "the product is blank");
    }
    record.read(product, |cell| Ok((product_id(bounds::id(cell.text)?), None, range)))
}

fn tank(record: &mut Record) -> Option<String> {
    record.field("tank", |cell, _| bounds::id(cell.text)).map(str::to_owned)
}

fn long_line(record: &mut Record) -> Vec<Line> {
    let (table, row) = (record.table, record.row);
    let Some(range) = ordered(record, ["litres", "min", "max"].map(|key| table.column(key)))
        .filter(|_| table.has("product"))
    else {
        return Vec::new();
    };
    let delivered = record.field("delivered", |cell, column| {
        let unit = column.heading.unit.or(table.column("litres").and_then(|it| it.heading.unit));
        bounds::not_negative(table.number(row, cell, &column.with_unit(unit))?)
    });
    let delivered = delivered.unwrap_or(0.0);
    let range = ((range.0 - delivered).max(0.0), range.1 - delivered);
    if delivered > 0.0 && range.1 <= 0.0 {
        return Vec::new();
    }
    if !record.gives("product") {
        record.fault_in("product", "the product is blank");
    }
    let tank = tank(record);
    record
        .field("product", |cell, _| Ok((product_id(bounds::id(cell.text)?), tank, range)))
        .into_iter()
        .collect()
}

/// What the columns for an exact quantity, a least and a most ask for together; `None` is no order.
fn ordered(record: &mut Record, columns: [Option<&Column>; 3]) -> Option<Range> {
    let (table, row, was_sound) = (record.table, record.row, std::mem::replace(&mut record.is_sound, true));
    let [exact, min, max] = columns.map(|column| {
        column.and_then(|column| record.read(column, |cell| quantity(table, row, cell, column)))
    });
    let is_readable = record.is_sound;
    record.is_sound &= was_sound;
    let given = |range: Option<Range>| range.filter(|range| range.1 > 0.0);
    let range = match (given(exact), given(min), given(max)) {
        (None, None, None) => return exact.filter(|_| table.options.is_actuals),
        (Some(range), None, None) => Ok(range),
        (None, Some((min, _)), Some((_, max))) => bounds::range(min, max).map(|()| (min, max)),
        (None, None, Some((_, max))) if min.is_some() => Ok((0.0, max)),
        (None, ..) => Err(Error::input("a range needs both min and max")),
        (Some(_), ..) => Err(Error::input("give either litres, or min and max")),
    };
    let blamed = columns.into_iter().flatten().last();
    range.map_err(|error| is_readable.then(|| record.fault(blamed, error))).ok()
}

/// `8000`, or a range such as `5000-7000`. A dash is how accountants write zero.
fn quantity(table: &Table, row: Row, cell: Cell, column: &Column) -> Result<Range> {
    if cell.is_dash() || cell.text.eq_ignore_ascii_case("nil") {
        return Ok((0.0, 0.0));
    }
    let column = &column.with_unit(last_unit(cell.text));
    let number = |cell| bounds::not_negative(table.number(row, cell, column)?);
    let halves = cell
        .text
        .split_once(['-', '–'])
        .filter(|(min, max)| !min.is_empty() && !min.ends_with(['e', 'E']) && !max.is_empty());
    let (min, max) = match halves {
        Some((min, max)) => (number(cell.part(min))?, number(cell.part(max))?),
        None => number(cell).map(|exact| (exact, exact))?,
    };
    bounds::range(min, max).map(|()| (min, max))
}
