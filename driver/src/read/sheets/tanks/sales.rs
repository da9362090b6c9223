//! The table of sales: rows of litres or of gauge readings, gathered by tank.

use std::collections::HashMap;

use chrono::NaiveDate;

use super::history::{self, Cleaning};
use super::levels::Level;
use super::stamps::Stamps;
use crate::error::{Error, Result};
use crate::problem::{Problem, Span, Timed};
use crate::read::Notes;
use crate::read::grid::units::Measure;
use crate::read::names::{LooseIds, loosened, product_id};
use crate::read::sheets::heading::Heading;
use crate::read::sheets::options::column_as;
use crate::read::sheets::record::Record;
use crate::read::sheets::table::{Column, Table};
use crate::replenish::History;
use crate::text::counted;

#[derive(Default, Clone)]
pub(super) struct Sold {
    pub history: History,
    /// Whether the rows were this tank's, and not those of all tanks of its product.
    pub is_its_own: bool,
}

#[derive(Default)]
pub(super) struct Sales {
    /// One for each level.
    pub histories: Vec<Sold>,
    pub summary: Vec<String>,
}

/// Without a column of litres or levels, those that are headed by the tanks' products hold the sales.
pub(super) fn settle_columns(table: &mut Table, tanks: &Table) -> Result<()> {
    let lacking = |table: &Table, key: &str, what: &str| {
        Err(Error::question(format!("no column gives {what}"), [column_as(key, &Heading::new("HEADER"))])
            .at(table.label))
    };
    if !["time", "date", "hour"].iter().any(|key| table.has(key)) {
        return lacking(table, "time", "the time of each row");
    }
    if table.has("litres") || table.has("level") {
        let names_tanks = table.has("tank") || table.has("product");
        return if names_tanks { Ok(()) } else { lacking(table, "tank", "the tank or the product") };
    }
    let products: Vec<_> =
        tanks.rows.iter().filter_map(|&row| tanks.text(row, "product")).map(product_id).collect();
    let wide: Vec<_> =
        table.spare.iter().filter(|it| products.contains(&wide_product(table, it))).cloned().collect();
    for column in wide.into_iter().map(|column| Column { measure: Measure::Volume, ..column }) {
        table.study(&column)?;
        table.add("products", column);
    }
    if table.has("products") {
        Ok(())
    } else {
        lacking(table, "litres", "the litres that were sold, or a gauge's levels")
    }
}

fn wide_product(table: &Table, column: &Column) -> String {
    product_id(table.options.product_of(&column.heading).unwrap_or(&column.heading.name))
}

/// `levels` are sorted by station. A gauge reading that is newer than a tank's own takes its place.
pub(super) fn read<'a>(
    table: &'a Table<'a>,
    problem: &Problem,
    levels: &mut [Level],
    day: NaiveDate,
    notes: &mut Notes,
) -> Sales {
    let (series, strangers) = gather(table, problem, levels, day, notes);
    let start = crate::read::sheets::hours::working_hours(problem.trucks.iter()).start;
    let now = levels.iter().map(|it| it.gauge.read.end).fold(start, f64::max);
    let are_readings = !table.has("litres") && table.has("level");
    let (mut cleaning, mut histories) =
        (Cleaning::of(series.iter().map(|it| &it.1[..]), now), vec![Sold::default(); levels.len()]);
    // A tank's own rows go before those of its product.
    for (tanks, rows) in
        series.iter().filter(|it| it.0.len() > 1).chain(series.iter().filter(|it| it.0.len() == 1))
    {
        let capacity: f64 = tanks.iter().map(|&it| levels[it].gauge.capacity).sum();
        let whole =
            if are_readings { cleaning.readings(rows, capacity) } else { cleaning.sales(rows, capacity) };
        let is_stated = tanks.iter().all(|&it| levels[it].daily_sales.is_some_and(|it| it > 0.0));
        let weight = |it: &Level| it.daily_sales.filter(|_| is_stated).unwrap_or(it.gauge.capacity);
        let sum: f64 = tanks.iter().map(|&it| weight(&levels[it])).sum();
        for &tank in tanks {
            let litres = whole.litres.iter().map(|it| Some((*it)? * weight(&levels[tank]) / sum)).collect();
            histories[tank] =
                Sold { history: History { first: whole.first, litres }, is_its_own: tanks.len() == 1 };
        }
        let last = history::last_reading(rows, now, capacity).filter(|_| are_readings && tanks.len() == 1);
        if let Some((minute, level)) = last.filter(|it| it.0 > levels[tanks[0]].gauge.read.end) {
            let gauge = &mut levels[tanks[0]].gauge;
            (gauge.level, gauge.read) = (level, Span { start: minute, end: minute });
        }
    }
    let mut summary = vec![format!(
        "{}: {}",
        table.label,
        counted(table.rows.len(), if are_readings { "reading" } else { "row" })
    )];
    summary.extend(table.remarks());
    let counts = [
        (strangers, "row", " of other tanks"),
        (cleaning.spikes, "spike", ""),
        (cleaning.rises, "rise", " by a delivery"),
    ];
    let phrases: Vec<_> =
        counts.iter().filter(|it| it.0 > 0).map(|&(count, noun, rest)| counted(count, noun) + rest).collect();
    summary.extend((!phrases.is_empty()).then(|| format!("  passed over: {}", phrases.join(", "))));
    Sales { histories, summary }
}

/// The levels that some rows are about, and those rows in the order of time.
type Series = (Vec<usize>, Vec<Timed>);

/// Also counts the rows that are about no known tank.
fn gather<'a>(
    table: &'a Table<'a>,
    problem: &Problem,
    levels: &[Level],
    day: NaiveDate,
    notes: &mut Notes,
) -> (Vec<Series>, usize) {
    let (mut ids, stamps) = (LooseIds::default(), Stamps::new(table, ["time", "date", "hour"], day));
    problem.places.iter().for_each(|place| _ = ids.insert(&place.id));
    let wide = table
        .fields
        .iter()
        .filter(|it| it.0 == "products")
        .map(|it| (&it.1, Some(wide_product(table, &it.1))));
    let columns: Vec<_> = table
        .column("litres")
        .or(table.column("level"))
        .map(|it| (it, None))
        .into_iter()
        .chain(wide)
        .collect();
    let (mut series, mut by_texts, mut by_tanks, mut strangers) =
        (Vec::<Series>::new(), HashMap::new(), HashMap::new(), 0);
    for &row in &table.rows {
        let [id, tank, product] = ["id", "tank", "product"].map(|key| table.text(row, key));
        for (column, heading) in &columns {
            let product = heading.as_deref().or(product);
            let index = *by_texts.entry((id, tank, product)).or_insert_with(|| {
                let tanks = tanks_meant(problem, levels, ids.get(id?)?, (tank, product))?;
                Some(*by_tanks.entry(tanks.clone()).or_insert_with(|| {
                    series.push((tanks, Vec::new()));
                    series.len() - 1
                }))
            });
            let Some(index) = index else {
                strangers += usize::from(heading.is_none());
                continue;
            };
            let mut record = Record::new(table, row, notes);
            let Some(stamp) = stamps.of(&mut record) else { break };
            let Some(day) = stamp.day else {
                record.fault(None, "has no date");
                break;
            };
            let litres = record
                .read(column, |cell| (!cell.is_void()).then(|| table.number(row, cell, column)).transpose());
            series[index]
                .1
                .extend(litres.flatten().map(|litres| (day + stamp.minutes.unwrap_or(0.0), litres)));
        }
    }
    for (_, rows) in &mut series {
        rows.sort_by(|one, other| one.0.total_cmp(&other.0).then(one.1.total_cmp(&other.1)));
        // Exports that overlap repeat their rows.
        rows.dedup();
    }
    (series, strangers)
}

/// A till's own code for a product counts for nothing beside a tank's name. Another fuel's name means that the tank has changed its use.
fn tanks_meant(
    problem: &Problem,
    levels: &[Level],
    station: usize,
    (tank, product): (Option<&str>, Option<&str>),
) -> Option<Vec<usize>> {
    let own =
        levels.partition_point(|it| it.station < station)..levels.partition_point(|it| it.station <= station);
    let product = product
        .map(product_id)
        .and_then(|id| problem.products.iter().position(|it| product_id(&it.id) == id));
    let has_names = own.clone().any(|it| levels[it].gauge.name.is_some());
    let (tank, name) = (tank.filter(|_| has_names).map(loosened), |it: usize| {
        levels[it].gauge.name.as_deref().map(loosened)
    });
    let is_meant = |&it: &usize| match &tank {
        Some(_) => name(it) == tank && product.is_none_or(|product| product == levels[it].gauge.product),
        None => product == Some(levels[it].gauge.product),
    };
    let meant: Vec<_> = own.filter(is_meant).collect();
    let is_one_product = meant.iter().all(|&it| levels[it].gauge.product == levels[meant[0]].gauge.product);
    (!meant.is_empty() && is_one_product).then_some(meant)
}
