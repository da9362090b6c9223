//! The table of tanks: what each holds, and when that was read.

use std::collections::HashMap;

use chrono::NaiveDate;

use super::stamps::Stamps;
use crate::error::{Error, Result};
use crate::problem::{Problem, Span};
use crate::read::Notes;
use crate::read::bounds::{self, MINUTES_A_DAY};
use crate::read::grid::Row;
use crate::read::grid::units::Measure;
use crate::read::names::{Catalogue, LooseIds, loosened, product_id};
use crate::read::sheets::fields::TANKS;
use crate::read::sheets::heading::Heading;
use crate::read::sheets::hours::working_hours;
use crate::read::sheets::options::{BLANK, column_as, leaving_out, meaning};
use crate::read::sheets::record::Record;
use crate::read::sheets::table::{Column, Table};
use crate::replenish::Gauge;
use crate::text::{clock, denoised, number, quoted};

/// Shares of the capacity.
const SAFE_FILL: f64 = 0.95;
const DEAD_STOCK: f64 = 0.05;
/// A gauge's strapping table may pass the nominal capacity by so much.
const OVERSHOOT: f64 = 1.02;
/// A level and an ullage add up to at least this share of the capacity, since some gauges give the room to a safe fill.
const LEAST_SUM: f64 = 0.85;
/// In a tank of this size or more, a bare number up to 100 is no volume.
const LARGE: f64 = 1000.0;

pub(super) struct Level<'a> {
    pub row: Row<'a>,
    pub station: usize,
    pub gauge: Gauge,
    pub daily_sales: Option<f64>,
}

fn is_share(column: &Column) -> bool {
    column.heading.text.contains('%') || column.heading.mentions("percent* pct")
}

/// Gauges give a tank's content as a height, a volume and a share. The volume is best, and the height of no use.
pub(super) fn settle_columns(table: &mut Table, notes: &mut Notes) -> Result<()> {
    let is_level =
        |it: &&Column| TANKS.iter().any(|field| field.key == "level" && it.heading.rank(field).is_some());
    let is_height =
        |it: &Column| it.heading.mentions("mm cm in inch inches height") && it.heading.unit.is_none();
    if table.column("level").is_none_or(|it| table.options.field_of(&it.heading).is_none()) {
        let others =
            table.unread().filter(|it| table.options.field_of(&it.heading).is_none()).filter(is_level);
        let mut found: Vec<_> =
            table.column("level").into_iter().chain(others).filter(|it| !is_height(it)).cloned().collect();
        let rank = |it: &Column| (is_share(it), it.heading.unit.is_none());
        found.sort_by_key(rank);
        table.release("level");
        found.first().into_iter().for_each(|best| table.give("level", best.index));
        if let [best, rival, ..] = &found[..]
            && rank(best) == rank(rival)
        {
            let cause = format!("column {} may be what the tank holds too", rival.label());
            notes.ask(
                table.heading_spot(best),
                cause,
                [best, rival].map(|it| column_as("level", &it.heading)),
            );
        }
    }
    for key in ["level", "safe_fill", "dead_stock"] {
        if let Some(column) = table.column(key).filter(|it| !is_share(it)).cloned() {
            table.give_measured(key, Column { measure: Measure::Volume, ..column })?;
        }
    }
    let [level, ullage] = ["level", "ullage"].map(|key| table.has(key));
    let lacking = [
        ("product", table.has("product")),
        ("level", level || ullage),
        ("capacity", table.has("capacity") || level && ullage),
    ];
    match lacking.into_iter().find(|it| !it.1) {
        Some((key, _)) => Err(Error::question(
            format!("no column gives the tanks' {key}"),
            [column_as(key, &Heading::new("HEADER"))],
        )
        .at(table.label)),
        None => Ok(()),
    }
}

/// Of several readings of one tank, the last counts.
pub(super) fn read<'a>(
    table: &'a Table<'a>,
    problem: &mut Problem,
    day: NaiveDate,
    notes: &mut Notes,
) -> Result<Vec<Level<'a>>> {
    let mut catalogue = Catalogue { products: problem.products.clone(), declared: false };
    let (mut ids, stamps) = (LooseIds::default(), Stamps::new(table, ["read_at", "read_on", "time"], day));
    problem.places.iter().for_each(|place| _ = ids.insert(&place.id));
    let work = working_hours(problem.trucks.iter());
    let (mut levels, mut indices) = (Vec::<Level>::new(), HashMap::new());
    for &row in &table.rows {
        let mut record = Record::new(table, row, notes);
        let Some(id) = record.id() else { continue };
        let Some(station) = ids.get(id).filter(|it| problem.stations().contains(it)) else {
            let unknown = ids.unknown("station", id, record.wants_hint());
            record.ask("id", unknown, [leaving_out(id)]);
            continue;
        };
        let product = product(&mut record, &mut catalogue);
        let name = record.field("tank", |cell, _| bounds::id(cell.text));
        // An order's own spelling of the tank holds.
        let ordered = problem.places[station].order.iter().filter_map(|line| line.tank.as_deref());
        let name = name
            .map(|name| ordered.clone().find(|it| loosened(it) == loosened(name)).unwrap_or(name).to_owned());
        let (volumes, read) = (volumes(&mut record, id), read_at(&mut record, &stamps, work));
        let daily_sales = record.number("daily_sales", bounds::not_negative);
        let (Some(product), Some([capacity, safe_fill, dead_stock, level]), Some(read)) =
            (product, volumes, read)
        else {
            continue;
        };
        let key = (station, product, name.as_deref().map(loosened));
        let new = Level {
            row,
            station,
            gauge: Gauge { name, product, capacity, safe_fill, dead_stock, level, read },
            daily_sales,
        };
        let index = *indices.entry(key).or_insert(levels.len());
        let Some(old) = levels.get_mut(index) else {
            levels.push(new);
            continue;
        };
        let is_same = (old.gauge.level, old.gauge.capacity) == (level, capacity);
        if (old.gauge.read == read && !is_same)
            || (new.gauge.name.is_none() && old.gauge.capacity != capacity)
        {
            record.fault_in(
                "tank",
                format_args!("row {} has this tank too; give each tank a name of its own", old.row.number()),
            );
        } else if read.start > old.gauge.read.start {
            *old = new;
        }
    }
    for level in levels.iter().filter(|it| it.gauge.name.is_some()) {
        if let Some(&unnamed) = indices.get(&(level.station, level.gauge.product, None)) {
            Record::new(table, levels[unnamed].row, notes)
                .fault_in("tank", "the product has another tank here, so each needs a name");
        }
    }
    if !levels.is_empty() && !table.column("level").is_none_or(|it| is_share(it) || it.heading.unit.is_some())
    {
        let is_low = |it: &Level| it.gauge.capacity >= LARGE && it.gauge.level <= 100.0;
        if levels.iter().all(is_low) && levels.iter().any(|it| it.gauge.level > 0.0) {
            refuse!(
                "{}: no level is over 100; if these are percent, head the column \"level %\", or else \"level (L)\"",
                table.label
            );
        }
    }
    problem.products = catalogue.products;
    Ok(levels)
}

fn product(record: &mut Record, catalogue: &mut Catalogue) -> Option<usize> {
    if !record.gives("product") {
        record.fault_in("product", "the product is blank");
    }
    record.field("product", |cell, _| {
        let id = product_id(bounds::id(cell.text)?);
        let known = catalogue.ids().position(|known| product_id(known) == id);
        known.map_or_else(|| catalogue.require(&id), Ok)
    })
}

/// A volume, or a share of the capacity. A bare number up to `percent` is a share too, in a tank that is large.
fn part_of(record: &mut Record, key: &str, capacity: Option<f64>, percent: f64) -> Option<f64> {
    let (table, row) = (record.table, record.row);
    record.field(key, |cell, column| {
        let is_marked = is_share(column) || cell.text.ends_with('%');
        let bare = || table.notation.number(cell.part(cell.text.trim_end_matches('%')), Measure::Share, None);
        let is_small = |it: &f64| {
            *it <= percent
                && cell.text.len() < 5
                && capacity.is_some_and(|it| it >= LARGE)
                && column.heading.unit.is_none()
        };
        let share = match if is_marked { Some(bare()?) } else { bare().ok().filter(is_small) } {
            // A workbook holds 95% as 0.95.
            Some(share @ ..=1.0) if !cell.text.ends_with('%') && (share < 1.0 || key == "safe_fill") => share,
            Some(percent) => percent / 100.0,
            None => return table.number(row, cell, column),
        };
        Ok(denoised(share * capacity.ok_or_else(|| Error::input("a share needs the tank's capacity"))?))
    })
}

/// The capacity, the safe fill, the dead stock and the level.
fn volumes(record: &mut Record, id: &str) -> Option<[f64; 4]> {
    let stated = record.number("capacity", bounds::positive);
    let (level, ullage) = (part_of(record, "level", stated, f64::NEG_INFINITY), record.number("ullage", Ok));
    let key = if level.is_some() || !record.table.has("ullage") { "level" } else { "ullage" };
    let text = record.table.text(record.row, key).unwrap_or(BLANK);
    let answers = [meaning(text, &format!("{key}:LITRES"), "takes that in its place"), leaving_out(id)];
    let Some(capacity) =
        stated.or(level.zip(ullage).map(|it| it.0 + it.1)).filter(|&it| it > 0.0 && record.is_sound)
    else {
        record.is_sound.then(|| record.fault_in("capacity", "the capacity is blank"));
        return None;
    };
    let doubt = match (level.or(ullage.map(|it| capacity - it)), ullage) {
        (None, _) => "the gauge has no reading".into(),
        (Some(level), _) if !(0.0..=OVERSHOOT * capacity).contains(&level) => {
            format!("a tank of {} cannot hold {}", number(capacity, 1), number(level, 1))
        }
        (Some(level), Some(ullage)) if !(LEAST_SUM..=OVERSHOOT).contains(&((level + ullage) / capacity)) => {
            format!(
                "with its ullage of {}, this is not the capacity of {}",
                number(ullage, 1),
                number(capacity, 1)
            )
        }
        (Some(level), _) => {
            let safe_fill =
                part_of(record, "safe_fill", Some(capacity), 100.0).unwrap_or(denoised(SAFE_FILL * capacity));
            let dead_stock = part_of(record, "dead_stock", Some(capacity), 25.0)
                .unwrap_or(denoised(DEAD_STOCK * capacity));
            if safe_fill > capacity {
                record.fault_in("safe_fill", "the safe fill is above the capacity");
            } else if !(0.0..safe_fill).contains(&dead_stock) {
                record.fault_in("dead_stock", "the dead stock must lie between 0 and the safe fill");
            }
            return record.is_sound.then_some([capacity, safe_fill, dead_stock, level]);
        }
    };
    record.ask(key, doubt, answers);
    None
}

/// Without a column for it, the levels are those at the start of work.
fn read_at<'a>(record: &mut Record<'a, '_>, stamps: &Stamps<'a>, work: Span) -> Option<Span> {
    let (stamp, at) = (stamps.of(record)?, |minute| Span { start: minute, end: minute });
    let key = ["read_at", "read_on", "time"].into_iter().find(|key| record.table.has(key));
    let is_dated =
        |key: &&str| record.table.column(key).is_some_and(|it| record.table.cells(it).next().is_some());
    let fault = match (stamp.day, stamp.minutes) {
        (None, None) if !key.iter().any(is_dated) => return Some(at(work.start)),
        (None, None) => "it is not known when this was read".into(),
        (None, Some(minutes)) if minutes <= work.start.max(MINUTES_A_DAY / 2.0) => return Some(at(minutes)),
        (None, Some(minutes)) => format!("{} may be of today or of yesterday; add the date", clock(minutes)),
        (Some(day), minutes) if day + minutes.unwrap_or(0.0) > work.end => {
            "this was read after the day that is planned".into()
        }
        (Some(day), None | Some(0.0)) => {
            return Some(Span { start: day, end: (day + MINUTES_A_DAY).min(work.start.max(day)) });
        }
        (Some(day), Some(minutes)) => return Some(at(day + minutes)),
    };
    let text =
        key.and_then(|key| record.table.text(record.row, key)).map(|text| format!("{}: ", quoted(text)));
    record.fault_in(key.unwrap_or("read_at"), text.unwrap_or_default() + &fault);
    None
}

pub(super) fn assumptions(table: &Table, levels: &[Level]) -> Vec<String> {
    let lacks = |key: &str| levels.iter().any(|it| table.text(it.row, key).is_none());
    let stale = levels.iter().filter(|it| it.gauge.read.start < 0.0).count();
    let phrases = [
        lacks("safe_fill").then(|| format!("a safe fill of {}% (a column safe_fill)", 100.0 * SAFE_FILL)),
        lacks("dead_stock").then(|| format!("a dead stock of {}% (a column dead_stock)", 100.0 * DEAD_STOCK)),
        ["read_at", "read_on", "time"]
            .into_iter()
            .all(lacks)
            .then(|| "levels as at the start of work (a column read_at)".into()),
        (stale > 0).then(|| {
            format!("no delivery since the {} of earlier days", crate::text::counted(stale, "reading"))
        }),
    ];
    phrases.into_iter().flatten().collect()
}
