//! The fleet: a row for each kind of truck.

use super::fields::{FLEET, fold};
use super::record::Record;
use super::table::{Column, Table};
use crate::error::Result;
use crate::problem::limits;
use crate::problem::{Compartment, Truck};
use crate::read::faults::Faults;
use crate::read::grid::Cell;
use crate::read::grid::units::Measure;
use crate::read::names::{Catalogue, LooseIds, Quoted, ascending, at_most, near_miss, product_id};
use crate::read::{At, bounds};

/// The most products that reserved compartments may name, those that nobody orders included.
const NAMED_PRODUCTS: usize = 256;

/// Trucks whose compartments index `products`, since the orders are not read yet.
#[derive(Default)]
pub(super) struct Fleet<'a> {
    pub ids: LooseIds<'a>,
    pub products: Vec<String>,
    trucks: Vec<Truck>,
}

/// The columns of compartments: one for all, or `Compartment 1`, `Compartment 2` and so on.
pub(super) fn compartment_columns<'a>(table: &mut Table<'a>) -> Result<Vec<Column<'a>>> {
    let is_numbered = |column: &mut Column| {
        let name = fold(column.heading.name);
        let word = name.trim_end_matches(|c: char| c.is_ascii_digit());
        word.len() < name.len()
            && ["compartment", "comp", "c", "scomparto", "compartiment", "kammer"].contains(&word)
    };
    let mut columns: Vec<Column> = table.column("compartments").cloned().into_iter().collect();
    if columns.is_empty() {
        columns.extend(
            table
                .spare
                .extract_if(.., is_numbered)
                .map(|column| Column { measure: Measure::Volume, ..column }),
        );
        columns.iter().try_for_each(|column| table.study(column))?;
    }
    if columns.is_empty() {
        refuse!(
            "{}: no column is headed \"compartments\", with sizes such as 9000/7000/5000; name it with \
             --column compartments=HEADER",
            table.label
        );
    }
    Ok(columns)
}

/// A misspelt limit must not be ignored like a column of notes.
pub(super) fn check_spare_columns(table: &Table) -> Result<()> {
    let keys: Vec<String> = FLEET.iter().map(|field| fold(field.key)).collect();
    for column in &table.spare {
        let (place, name) = (table.place_of(column), fold(column.heading.name));
        let heading = Quoted(column.heading.text);
        if name == "onboard" {
            refuse!(
                "{place}: a truck on the road cannot be given in a spreadsheet; use replan, or a JSON problem"
            );
        }
        if let Some((field, _)) = FLEET
            .iter()
            .zip(&keys)
            .find(|(_, key)| key.len() > 5 && near_miss(&name, [key.as_str()]).is_some())
        {
            refuse!("{place}: is this \"{}\"? Mend the heading, or add --column ignore={heading}", field.key);
        }
        if name.starts_with("max") {
            refuse!(
                "{place}: this limit is not known; add --column FIELD={heading} or --column ignore={heading}"
            );
        }
    }
    Ok(())
}

impl<'a> Fleet<'a> {
    pub fn read(table: &'a Table<'a>, compartments: &[Column], faults: &mut Faults) -> Result<Self> {
        let mut fleet = Self::default();
        for &row in table.rows.iter().filter(|&&row| !table.says_total(row)) {
            let mut record = Record::new(table, row, faults);
            let Some(id) = record.id() else { continue };
            let compartments = fleet.compartments(&mut record, compartments);
            let truck = truck(&mut record, Truck::new(id.to_owned(), compartments));
            if fleet.ids.insert(id).is_some() {
                record.fault_in(
                    "id",
                    format_args!("truck {} is listed twice; use a count, or another id", Quoted(id)),
                );
            } else {
                fleet.trucks.push(truck);
            }
            at_most(fleet.trucks.len(), limits::TRUCK_KINDS, "kinds of truck").at(table.label)?;
        }
        if table.rows.is_empty() {
            refuse!("{}: there is no truck below the header", table.label);
        }
        Ok(fleet)
    }

    /// The trucks, with their reserved compartments indexing the `catalogue`.
    pub fn into_trucks(mut self, catalogue: &mut Catalogue) -> Result<Vec<Truck>> {
        let indices: Vec<_> = self.products.iter().map(|id| catalogue.mention(id)).collect::<Result<_>>()?;
        let compartments = self.trucks.iter_mut().flat_map(|truck| &mut truck.compartments);
        for products in compartments.filter_map(|compartment| compartment.products.as_mut()) {
            *products = ascending(products.iter().filter_map(|&named| indices[named]).collect());
        }
        Ok(self.trucks)
    }

    fn compartments(&mut self, record: &mut Record, columns: &[Column]) -> Vec<Compartment> {
        let (table, mut compartments) = (record.table, Vec::new());
        for column in columns {
            record.read(column, |cell| {
                let separators: &[char] =
                    if cell.text.contains(':') { &['/', '|', ';'] } else { &['/', '|', ';', '+'] };
                for piece in
                    cell.text.split(separators).map(|piece| cell.part(piece)).filter(|_| !cell.is_void())
                {
                    let (times, compartment) = self.compartment(table, piece, column)?;
                    at_most(compartments.len().saturating_add(times), limits::COMPARTMENTS, "compartments")?;
                    compartments.extend(std::iter::repeat_n(compartment, times));
                }
                Ok(())
            });
        }
        if compartments.is_empty() && record.is_sound {
            record.fault(columns.first(), "a truck needs at least one compartment, as in 9000/7000/5000");
        }
        compartments
    }

    /// `9000`, `9000:diesel`, `9000:diesel+petrol` or `3x5000`: how many there are, and of what.
    fn compartment(&mut self, table: &Table, piece: Cell, column: &Column) -> Result<(usize, Compartment)> {
        let (size, names) =
            piece.text.split_once(':').map_or((piece.text, None), |(size, names)| (size, Some(names)));
        let repeated = size
            .split_once(['x', 'X', '×', '*'])
            .and_then(|(times, size)| Some((times.trim().parse().ok()?, size)));
        let (times, size) = repeated.unwrap_or((1, size));
        let is_long =
            |digits: &str, least| digits.len() >= least && digits.bytes().all(|byte| byte.is_ascii_digit());
        if size.split_once(',').is_some_and(|(one, other)| is_long(one, 3) && is_long(other.trim(), 3)) {
            refuse!("{} looks like several compartments; part them with /, as in 9000/7000", Quoted(size));
        }
        let capacity = bounds::not_negative(table.number(piece.part(size), column)?)?;
        let products = names.map(|names| {
            names.split(['+', ',']).take(NAMED_PRODUCTS + 1).map(|name| self.product(name)).collect()
        });
        Ok((times, Compartment { capacity, products: products.transpose()?.map(ascending) }))
    }

    fn product(&mut self, name: &str) -> Result<usize> {
        let id = product_id(bounds::id(name).at("product")?);
        if let Some(index) = self.products.iter().position(|known| *known == id) {
            return Ok(index);
        }
        at_most(self.products.len() + 1, NAMED_PRODUCTS, "products named")?;
        self.products.push(id);
        Ok(self.products.len() - 1)
    }
}

fn truck(record: &mut Record, plain: Truck) -> Truck {
    let count = record.limit("count", |value| bounds::truck_count(bounds::count(value)?));
    let shift = record.ends(["shift_start", "shift_end", "shift"]);
    if record.is_unlimited("max_trips") {
        record.fault_in("max_trips", "give a number, such as the most trips that a shift could hold");
    }
    Truck {
        count: if record.is_unlimited("count") { None } else { count.or(plain.count) },
        capacity: record.limit("capacity", bounds::not_negative),
        payload_kg: record.limit("payload_kg", bounds::not_negative),
        metered: record.flag("metered").unwrap_or(plain.metered),
        min_fill: record.number("min_fill", bounds::share).unwrap_or(plain.min_fill),
        max_stops: record.limit("max_stops", |value| bounds::at_least_one(bounds::count(value)?)),
        max_trips: record
            .limit("max_trips", |value| bounds::trip_count(bounds::count(value)?))
            .unwrap_or(plain.max_trips),
        shift: record.span(shift, ["shift_end", "shift"]),
        max_minutes: record.limit("max_minutes", bounds::not_negative),
        pump_rate: record.limit("pump_rate", bounds::positive),
        fixed_cost: record.number("fixed_cost", bounds::not_negative).unwrap_or(plain.fixed_cost),
        distance_cost: record.number("distance_cost", bounds::not_negative).unwrap_or(plain.distance_cost),
        ..plain
    }
}
