//! The fleet: a row for each kind of truck, or for each truck.

use std::collections::HashMap;

use super::fields::FLEET;
use super::heading::Heading;
use super::hours::span;
use super::options::{column_as, meaning};
use super::record::Record;
use super::shapes::Shape;
use super::table::{Column, Table};
use super::usual::Usual;
use super::vehicles::are_in_turn;
use super::vocabulary::{COMPARTMENT, NUMBER};
use crate::error::{Error, Result};
use crate::finding::Answer;
use crate::problem::{Breaks, Compartment, Overtime, Place, Truck, limits};
use crate::read::Notes;
use crate::read::grid::numbers::{is_numeric, last_unit, roughly};
use crate::read::grid::units::Measure;
use crate::read::grid::words::{fold, is_among, mentions};
use crate::read::grid::{Cell, Row};
use crate::read::names::{Catalogue, LooseIds, ascending, at_most, loosened, near_miss, product_id};
use crate::read::{At, bounds};
use crate::text::quoted;

/// The most products that reserved compartments may name, those that nobody orders included.
const NAMED_PRODUCTS: usize = 256;
/// A payload without a unit that is less than this cannot be in kilograms.
const MOST_TONNES: f64 = 100.0;
const SEPARATORS: [char; 6] = ['/', ',', ';', '|', '+', '\n'];

/// Trucks whose compartments index `products`, and which have no depots, since the orders are not read yet.
#[derive(Default)]
pub(super) struct Fleet<'a> {
    pub names: TruckNames<'a>,
    pub products: Vec<String>,
    pub trucks: Vec<(Truck, Row<'a>)>,
}

/// What access lists may call trucks.
#[derive(Default)]
pub(super) struct TruckNames<'a> {
    pub ids: LooseIds<'a>,
    /// The trucks of each type. A truck that is out of service is known here too, as a type without any.
    groups: HashMap<String, Vec<usize>>,
    /// For a truck whose id has several rows, the later of those.
    further_shifts: HashMap<usize, Vec<usize>>,
    /// What each truck can carry.
    pub volumes: Vec<f64>,
}

impl TruckNames<'_> {
    fn get(&self, name: &str) -> Option<Vec<usize>> {
        // "Rigid" also stands for the type "6-wheel rigid".
        let by_word = |name: &str| {
            let has_it = |kind: &&String| {
                kind.split([' ', '-']).any(|word| word.len() > 3 && word.eq_ignore_ascii_case(name))
            };
            self.groups
                .keys()
                .filter(has_it)
                .map(|kind| self.groups[kind].clone())
                .reduce(|all, more| [all, more].concat())
        };
        let group =
            |name: &str| self.groups.get(&loosened(name)).cloned().or_else(|| by_word(name).map(ascending));
        self.ids
            .get(name)
            .map(|truck| {
                [truck].iter().chain(self.further_shifts.get(&truck).into_iter().flatten()).copied().collect()
            })
            .or_else(|| group(name))
            .or_else(|| group(name.strip_suffix('s')?))
    }

    /// The trucks that may enter; `None` lets all in.
    pub fn admitted(&self, text: &str, wants_hint: bool) -> Result<Option<Vec<usize>>> {
        if let Some(named) = self.get(text).or_else(|| self.get(text.to_lowercase().strip_suffix(" only")?)) {
            return Ok(Some(named));
        }
        if admits_all(text) {
            return Ok(None);
        }
        let mut admitted = Vec::new();
        for id in text.split(SEPARATORS).map(str::trim).filter(|id| !id.is_empty()) {
            let by_spaces =
                || Some(id.split_whitespace().map(|id| self.get(id)).collect::<Option<Vec<_>>>()?.concat());
            admitted.extend(self.get(id).or_else(by_spaces).ok_or_else(|| {
                let answer = meaning(text, "trucks:ID/ID", "lets only these trucks or types in");
                Error::question(self.ids.unknown("truck", id, wants_hint), [answer])
            })?);
            admitted = ascending(admitted);
        }
        Ok(Some(admitted))
    }

    /// The trucks that are named, and all that carry less than the largest of those.
    pub fn up_to(&self, text: &str, wants_hint: bool) -> Result<Option<Vec<usize>>> {
        let Some(named) = self.admitted(text, wants_hint)? else { return Ok(None) };
        let most = named.iter().map(|&truck| self.volumes[truck]).fold(0.0, f64::max);
        Ok(Some(
            (0..self.volumes.len())
                .filter(|&truck| self.volumes[truck] < most || named.contains(&truck))
                .collect(),
        ))
    }

    /// The trucks that may enter after a yes or a no to `Rigid only?` or `Artic OK?`. `None` if it is no such question.
    pub fn answered(&self, question: &str, is_yes: bool) -> Option<Option<Vec<usize>>> {
        let (name, last) = question.trim_end_matches('?').rsplit_once(' ')?;
        let named = self.get(name)?;
        let others = || (0..self.volumes.len()).filter(|truck| !named.contains(truck)).collect();
        match &*fold(last) {
            "only" => Some(is_yes.then(|| named.clone())),
            "ok" | "allowed" | "access" | "suitable" => Some((!is_yes).then(others)),
            _ => None,
        }
    }

    /// Whether a text names a truck, alone or among other words.
    pub fn are_named_in(&self, text: &str) -> bool {
        let is_short = text.len() < 60;
        self.get(text).is_some()
            || is_short
                && text
                    .split(SEPARATORS)
                    .flat_map(str::split_whitespace)
                    .any(|word| word.len() > 1 && self.get(word).is_some())
    }
}

pub(super) fn admits_all(text: &str) -> bool {
    text == "*"
        || is_among(text, "all any both none norestriction norestrictions tutti tous alle todos beide keine")
}

/// Where the table has a row for each compartment, finds the column that numbers them and that of their sizes.
pub(super) fn find_rows_of_compartments(table: &mut Table) {
    let numbers_them = |column: &&Column| {
        let mut pairs: Vec<_> = table
            .rows
            .iter()
            .map(|&row| (table.text(row, "id"), row.get(column.index).map(|it| it.text)))
            .collect();
        pairs.sort_unstable();
        column.heading.mentions(COMPARTMENT)
            && !table.holds(column, Shape::Sizes)
            && pairs.windows(2).all(|it| it[0] != it[1])
            && pairs.windows(2).any(|it| it[0].0 == it[1].0)
    };
    let Some(numbering) = table.columns().find(numbers_them).map(|it| it.index) else { return };
    // The truck's total may be repeated in each of its rows, under a heading that suits better.
    let holds_sizes = |column: &&Column| {
        let is_field = ["compartments", "capacity"]
            .iter()
            .any(|key| table.column(key).is_some_and(|it| it.index == column.index));
        let is_volume = column.heading.mentions(COMPARTMENT)
            && column.heading.mentions("capacit* capacid* size* *volum* *kapazitat");
        column.index != numbering
            && (is_field
                || is_volume
                    && table.holds(column, Shape::Sizes)
                    && table.options.field_of(&column.heading).is_none())
    };
    let size =
        |column: &&Column| table.cells(column).find_map(|it| roughly(it.text)).map_or(0, |it| it as u64);
    let chosen = table.column("compartments").filter(|it| table.options.field_of(&it.heading).is_some());
    let Some(index) = chosen.or(table.columns().filter(holds_sizes).min_by_key(size)).map(|it| it.index)
    else {
        return;
    };
    if table.column("capacity").is_some_and(|it| it.index == index) {
        table.release("capacity");
    }
    table.give("compartments", index);
    table.fields.iter_mut().filter(|it| it.0 == "compartments").for_each(|it| it.1.measure = Measure::Volume);
    table.give("compartment_number", numbering);
}

/// Finds the column that only says how many compartments each truck has, by which their sizes are checked.
pub(super) fn find_count_of_compartments(table: &mut Table) {
    let counts = |column: &&Column| {
        column.heading.mentions(COMPARTMENT)
            && (column.heading.mentions(NUMBER) || column.heading.text.contains('#'))
            && table.options.field_of(&column.heading).is_none()
            && table.cells(column).all(is_count)
    };
    let found = table.unread().find(counts).map(|it| it.index);
    if let Some(index) = found.filter(|_| !table.has("compartment_number")) {
        table.give("compartment_count", index);
    }
}

/// Compartments that state no unit are in that of a column which they add up to, such as "Total gallons".
pub(super) fn take_unit_of_total(table: &mut Table, compartments: &[Column]) {
    let adds_up = |total: &&Column| {
        table.rows.iter().all(|row| {
            let cells = compartments.iter().filter_map(|it| row.get(it.index));
            let sum: f64 =
                cells.flat_map(|it| it.text.split(['/', '+', '-'])).filter_map(|it| roughly(it.trim())).sum();
            row.get(total.index).and_then(|it| roughly(it.text)).unwrap_or(0.0) == sum
        })
    };
    let is_volume = |it: &&Column| it.heading.unit.is_some_and(|unit| unit.measure == Measure::Volume);
    if compartments.iter().all(|it| it.heading.unit.is_none()) && table.unit.is_none() {
        let total = table.columns().filter(is_volume).find(adds_up);
        table.unit = total.and_then(|it| it.heading.unit);
    }
}

fn is_count(cell: Cell) -> bool {
    roughly(cell.text).is_some_and(|it| it.fract() == 0.0 && it <= limits::COMPARTMENTS as f64)
}

/// The columns of compartments: one for all, or a run such as `Compartment 1`, `Compartment 2` and so on.
pub(super) fn compartment_columns(table: &mut Table) -> Result<Vec<Column>> {
    let stem = |column: &Column| {
        let words = &column.heading.words;
        let at = words.iter().position(|word| is_numeric(word)).filter(|&at| at > 0)?;
        Some((words[..at].concat(), words[at] == "1"))
    };
    let is_known = |word: &str| word == "c" || mentions(&[word.to_owned()], COMPARTMENT);
    let run = |word: &str| table.spare.iter().filter(|it| stem(it).is_some_and(|it| it.0 == word)).count();
    let firsts = table.spare.iter().filter(|column| table.holds(column, Shape::Numbers)).filter_map(stem);
    let unknown =
        firsts.filter(|(word, is_first)| *is_first && run(word) > 1).max_by_key(|(word, _)| run(word));
    let has_known = table.spare.iter().filter_map(stem).any(|(word, _)| is_known(&word));
    let is_numbered = |column: &mut Column| {
        stem(column).filter(|_| !column.heading.mentions("product* fuel grade prod* seal*")).is_some_and(
            |(word, _)| {
                if has_known { is_known(&word) } else { unknown.as_ref().is_some_and(|it| it.0 == word) }
            },
        )
    };
    // Beside such a run, a column of small whole numbers only counts them.
    let has_run = has_known || unknown.is_some();
    if let Some(column) = table.column("compartments").filter(|it| !has_run || !table.cells(it).all(is_count))
    {
        return Ok(vec![column.clone()]);
    }
    let columns = table.spare.extract_if(.., is_numbered);
    let columns: Vec<_> = columns.map(|column| Column { measure: Measure::Volume, ..column }).collect();
    columns.iter().try_for_each(|column| table.study(column))?;
    if columns.is_empty() {
        let heading = table.column("capacity").map_or(Heading::new("HEADER"), |it| it.heading.clone());
        let cause = "no column is headed \"compartments\", with sizes such as 9000/7000/5000";
        return Err(Error::question(cause, [column_as("compartments", &heading)]).at(table.label));
    }
    Ok(columns)
}

/// A misspelt limit must not be ignored like a column of notes.
pub(super) fn check_spare_columns(table: &mut Table, notes: &mut Notes) -> Result<()> {
    let limits = || FLEET.iter().filter(|field| field.measure != Measure::Text || field.key == "metered");
    let keys: Vec<String> = limits().map(|field| fold(field.key)).collect();
    for column in std::mem::take(&mut table.spare) {
        let (spot, name) = (table.heading_spot(&column), fold(&column.heading.name));
        if is_among(&name, "onboard drivenminutes workedminutes keepsnextstop") {
            refuse!(
                "{spot}: a truck on the road cannot be given in a spreadsheet; use replan, or a JSON problem"
            );
        }
        match limits().zip(&keys).find(|(_, key)| key.len() > 5 && near_miss(&name, [key.as_str()]).is_some())
        {
            Some((field, _)) => {
                let answers = [field.key, "ignore"].map(|field| column_as(field, &column.heading));
                notes.ask(spot, format_args!("is this \"{}\"?", field.key), answers);
                table.dismissed.push(column);
            }
            None => table.spare.push(column),
        }
    }
    Ok(())
}

impl<'a> Fleet<'a> {
    /// The trucks in the `left_out` rows are known by name only.
    pub fn read(
        table: &'a Table<'a>,
        compartments: &[Column],
        left_out: &[Row<'a>],
        notes: &mut Notes,
    ) -> Result<Self> {
        let (mut fleet, mut further_shifts) = (Self::default(), Vec::new());
        for name in left_out.iter().flat_map(|&row| ["id", "type"].map(|key| table.text(row, key))).flatten()
        {
            fleet.names.groups.entry(loosened(name)).or_default();
        }
        for &row in table.rows.iter().filter(|&&row| !table.says_total(row)) {
            // A line below the table, such as its author's name, is no truck.
            if row.cells().len() == 1 && table.text(row, "id").is_none_or(|it| it.split(' ').count() > 3) {
                continue;
            }
            let mut record = Record::new(table, row, notes);
            let Some(id) = record.id() else { continue };
            let compartments = fleet.compartments(&mut record, compartments);
            if let Some(index) = fleet.names.ids.get(id).filter(|_| table.has("compartment_number")) {
                fleet.trucks[index].0.compartments.extend(compartments);
                continue;
            }
            let mut truck = truck(&mut record, Truck::new(id.to_owned(), compartments));
            if table.column("payload_kg").is_some_and(|it| it.heading.unit.is_none())
                && truck.volume() >= 1000.0
            {
                truck.payload_kg = truck.payload_kg.map(|it| if it < MOST_TONNES { 1000.0 * it } else { it });
            }
            match fleet.names.ids.insert(id) {
                Some(first) => further_shifts.push((first, truck, row)),
                None => fleet.add(truck, row, table),
            }
            at_most(fleet.trucks.len() + further_shifts.len(), limits::TRUCK_KINDS, "kinds of truck")
                .at(table.label)?;
        }
        for (first, truck, row) in further_shifts {
            fleet.add_shift(first, truck, &mut Record::new(table, row, notes));
        }
        fleet.names.volumes = fleet.trucks.iter().map(|(truck, _)| truck.volume()).collect();
        if table.rows.is_empty() {
            let which = if left_out.is_empty() { "below the header" } else { "in service" };
            refuse!("{}: there is no truck {which}", table.label);
        }
        Ok(fleet)
    }

    fn add(&mut self, truck: Truck, row: Row<'a>, table: &Table<'a>) {
        let group = table.text(row, "type").map(|name| self.names.groups.entry(loosened(name)).or_default());
        group.into_iter().for_each(|group| group.push(self.trucks.len()));
        self.trucks.push((truck, row));
    }

    /// Adds a row that has the id of the `first`, as `AB12-2`.
    fn add_shift(&mut self, first: usize, truck: Truck, record: &mut Record<'a, '_>) {
        let later = self.names.further_shifts.entry(first).or_default();
        if ![first].iter().chain(&*later).all(|&other| are_in_turn(&self.trucks[other].0, &truck)) {
            let cause = "is listed twice; use a count, another id, or shifts that do not overlap";
            return record.fault_in("id", format_args!("truck {} {cause}", quoted(&truck.id)));
        }
        later.push(self.trucks.len());
        let mut ids = (later.len() + 1..).map(|number| format!("{}-{number}", truck.id));
        let id = ids.find(|id| self.names.ids.get(id).is_none()).unwrap_or_default();
        let vehicle = Some(self.trucks[first].0.vehicle.get_or_insert(truck.id.clone()).clone());
        self.add(Truck { id, vehicle, ..truck }, record.row, record.table);
    }

    /// Gives each truck what is usual where its row says nothing, and returns a phrase for each assumption.
    pub fn complete(&mut self, table: &Table<'a>, usual: &Usual) -> Vec<String> {
        let mut assumed = Vec::new();
        for (truck, row) in &mut self.trucks {
            let states_trips = table
                .column("max_trips")
                .and_then(|it| table.cell(*row, it))
                .is_some_and(|it| !it.is_void() && is_numeric(it.text));
            usual.complete(truck, states_trips, table.options, &mut assumed);
        }
        assumed
    }

    /// The trucks, with their reserved compartments indexing the `catalogue`, and their homes and terminals the `depots`.
    pub fn into_trucks(
        self,
        table: &'a Table<'a>,
        catalogue: &mut Catalogue,
        depots: &[&Place],
        notes: &mut Notes,
    ) -> Result<Vec<Truck>> {
        let indices: Vec<_> = self.products.iter().map(|id| catalogue.mention(id)).collect::<Result<_>>()?;
        let mut ids = LooseIds::default();
        depots.iter().for_each(|depot| _ = ids.insert(&depot.id));
        let find = |text: &str| {
            let by_name =
                || depots.iter().position(|it| it.name.as_ref().is_some_and(|name| fold(name) == fold(text)));
            ids.get(text).or_else(by_name).ok_or_else(|| ids.unknown("depot", text, true))
        };
        let homes = || self.trucks.iter().filter_map(|(_, row)| table.text(*row, "home"));
        let has_one_home = homes().zip(homes().skip(1)).all(|(one, other)| one == other);
        let complete = |(mut truck, row): (Truck, Row<'a>)| {
            for products in
                truck.compartments.iter_mut().filter_map(|compartment| compartment.products.as_mut())
            {
                *products = ascending(products.iter().filter_map(|&named| indices[named]).collect());
            }
            let mut record = Record::new(table, row, notes);
            match record.remark("home").map(find) {
                // With one depot, such a column is often just the name of the branch.
                Some(Err(_)) if depots.len() == 1 && has_one_home => {}
                Some(Err(error)) => {
                    record.ask("home", error, table.column("home").map(|it| column_as("ignore", &it.heading)))
                }
                home => truck.home = home.and_then(|home| record.check("home", home)).unwrap_or(truck.home),
            }
            truck.loads_at = record.field("loads_at", |cell, _| match find(cell.text) {
                Ok(only) => Ok(vec![only]),
                Err(_) if is_among(cell.text, "all any") => Ok((0..depots.len()).collect()),
                Err(_) => cell
                    .text
                    .split(SEPARATORS)
                    .map(|id| find(id.trim()))
                    .collect::<Result<_>>()
                    .map(ascending),
            });
            truck
        };
        Ok(self.trucks.into_iter().map(complete).collect())
    }

    fn compartments(&mut self, record: &mut Record, columns: &[Column]) -> Vec<Compartment> {
        let (table, row, mut compartments) = (record.table, record.row, Vec::new());
        for column in columns {
            record.read(column, |cell| {
                let column = &column.with_unit(last_unit(cell.text));
                let separators: &[char] =
                    if cell.text.contains(':') { &['/', '|', ';'] } else { &['/', '|', ';', '+'] };
                // A decimal comma has no space after it, but a list of products may.
                let listed = if cell.text.contains(':') { "/" } else { ", " };
                let is_dashed =
                    !cell.text.contains(':') && cell.text.split('-').all(|it| is_numeric(it.trim()));
                let is_crowded =
                    cell.text.split(',').filter(|it| it.len() > 3 && it.parse::<u32>().is_ok()).count() > 2;
                let listed = if is_dashed {
                    "-"
                } else if is_crowded {
                    ","
                } else {
                    listed
                };
                let pieces = cell.text.split(separators).flat_map(|piece| piece.split(listed));
                for piece in pieces.map(|piece| cell.part(piece)).filter(|_| !cell.is_void()) {
                    let (times, compartment) = self.compartment((table, row), piece, column)?;
                    at_most(compartments.len().saturating_add(times), limits::COMPARTMENTS, "compartments")?;
                    compartments.extend(std::iter::repeat_n(compartment, times));
                }
                Ok(())
            });
        }
        let counted = ["compartments", "compartment_count"]
            .into_iter()
            .filter_map(|key| table.column(key))
            .find(|it| columns.iter().all(|column| column.index != it.index));
        if let Some(count) = counted.and_then(|column| roughly(row.get(column.index)?.text)) {
            let found = compartments.iter().filter(|it| it.capacity > 0.0).count();
            if count != found as f64 && record.is_sound {
                let answer = counted.map(|it| Answer {
                    effect: "takes the sizes as they are".into(),
                    ..column_as("ignore", &it.heading)
                });
                record.ask(
                    "compartments",
                    format_args!("there are said to be {count}, but {found} have a size"),
                    answer,
                );
            }
        }
        // A sheet with a column for each compartment has zeros for those that a truck lacks.
        compartments
            .truncate(compartments.iter().rposition(|it| it.capacity > 0.0).map_or(usize::MAX, |it| it + 1));
        if compartments.is_empty() && record.is_sound {
            record.fault(columns.first(), "a truck needs at least one compartment, as in 9000/7000/5000");
        }
        compartments
    }

    /// `9000`, `9000:diesel`, `9000:diesel+petrol` or `3x5000`: how many there are, and of what.
    fn compartment(
        &mut self,
        (table, row): (&Table, Row),
        piece: Cell,
        column: &Column,
    ) -> Result<(usize, Compartment)> {
        let (size, names) =
            piece.text.split_once(':').map_or((piece.text, None), |(size, names)| (size, Some(names)));
        let repeated = size
            .split_once(['x', 'X', '×', '*'])
            .and_then(|(times, size)| Some((times.trim().parse().ok()?, size)));
        let (times, size) = repeated.unwrap_or((1, size));
        let is_long =
            |digits: &str, least| digits.len() >= least && digits.bytes().all(|byte| byte.is_ascii_digit());
        if size.split_once(',').is_some_and(|(one, other)| is_long(one, 3) && is_long(other.trim(), 3)) {
            refuse!("{} looks like several compartments; part them with /, as in 9000/7000", quoted(size));
        }
        let capacity = bounds::not_negative(table.number(row, piece.part(size), column)?)?;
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
    let shifts = record.spans(["shift_start", "shift_end", "shift"]);
    if shifts.len() > 1 {
        record.fault_in("shift", "a truck has one shift; give each further one a row of its own");
    }
    let mut pair = |keys: [&str; 2]| {
        let [first, second] = keys.map(|key| record.limit(key, bounds::not_negative));
        if first.is_some() != second.is_some() && record.is_sound {
            record.fault_in(
                keys[usize::from(second.is_some())],
                format_args!("give both {} and {}, or neither", keys[0], keys[1]),
            );
        }
        first.zip(second)
    };
    let overtime = pair(["overtime_after_minutes", "overtime_cost"]);
    if record.is_unlimited("max_trips") && !record.table.has("shift") && !record.table.has("shift_end") {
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
        shift: shifts.first().copied().and_then(span),
        breaks: Breaks {
            after_minutes: record.limit("break_after_minutes", bounds::positive),
            after_work_minutes: record.limit("break_after_work_minutes", bounds::positive),
            minutes: record.limit("break_minutes", bounds::not_negative),
        },
        vehicle: record.remark("vehicle").map(str::to_owned),
        max_driving_minutes: record.limit("max_driving_minutes", bounds::not_negative),
        hour_cost: record.number("hour_cost", bounds::not_negative).unwrap_or(plain.hour_cost),
        overtime: overtime.map(|(after_minutes, hour_cost)| Overtime { after_minutes, hour_cost }),
        driver: record.remark("driver").map(str::to_owned),
        notes: record.remark("notes").map(str::to_owned),
        max_minutes: record.limit("max_minutes", bounds::not_negative),
        pump_rate: record.limit("pump_rate", bounds::positive),
        size: std::array::from_fn(|index| super::sizes::read(record, index)),
        fixed_cost: record.number("fixed_cost", bounds::not_negative).unwrap_or(plain.fixed_cost),
        distance_cost: record.number("distance_cost", bounds::not_negative).unwrap_or(plain.distance_cost),
        id: plain.id,
        compartments: plain.compartments,
        first_number: plain.first_number,
        home: plain.home,
        loads_at: None,
        on_the_road: None,
    }
}
