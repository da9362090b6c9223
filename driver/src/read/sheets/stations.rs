//! What a row says of a station, and the station list.

use std::collections::HashMap;

use super::counting::verdict;
use super::fleet::TruckNames;
use super::hours::{dated_ends, override_ends, repeat_daily, windows};
use super::options::{leaving_out, meaning};
use super::record::Record;
use super::shapes::{Role, flag, priority, role};
use super::table::Table;
use super::usual::Usual;
use crate::error::Error;
use crate::finding::Answer;
use crate::problem::travel::Position;
use crate::problem::{Place, Span};
use crate::read::bounds;
use crate::read::grid::Row;
use crate::read::grid::degrees;
use crate::read::grid::hours::Ends;
use crate::read::grid::numbers::{is_numeric, roughly};
use crate::read::grid::words::fold;
use crate::read::names::LooseIds;
use crate::text::quoted;

/// What a station's row is read against.
#[derive(Clone, Copy)]
pub(super) struct Silence {
    pub usual: Usual,
    /// From the first start of a shift to the last end.
    pub work: Span,
}

/// A station's fields, each `None` or empty where the row is blank.
#[derive(Default, Clone, PartialEq)]
pub(super) struct Details<'a> {
    pub name: Option<&'a str>,
    pub position: Option<Position>,
    pub hours: Vec<Ends>,
    /// Whether the hours are those of one date, and do not come again the next day.
    pub is_dated: bool,
    pub service_minutes: Option<f64>,
    pub priority: Option<i64>,
    pub value: Option<f64>,
    pub trucks: Option<Option<Vec<usize>>>,
    pub visit: Option<bool>,
    pub split: Option<bool>,
    pub address: Option<&'a str>,
    pub notes: Vec<&'a str>,
    pub order_numbers: Vec<&'a str>,
    /// These three are for depots.
    pub role: Option<Role>,
    pub loading_minutes: Option<f64>,
    pub products: Option<&'a str>,
}

impl<'a> Details<'a> {
    /// Without `trucks`, that column is not read.
    pub fn read(record: &mut Record<'a, '_>, trucks: Option<&TruckNames>) -> Self {
        let (table, row) = (record.table, record.row);
        let (position, hours, wants_hint) =
            (position(record), record.spans(["open", "close", "window"]), record.wants_hint());
        Self {
            name: record.field("name", |cell, _| bounds::name(cell.text)),
            position,
            hours,
            is_dated: dated_ends(record.table, record.row).is_some(),
            service_minutes: record.number("service_minutes", bounds::not_negative),
            priority: record.field("priority", |cell, column| match priority(cell.text) {
                Some(level) => Ok(level),
                None if is_numeric(cell.text) => bounds::whole(table.number(row, cell, column)?),
                None => Err(Error::question(
                    format!("{} is no known priority", quoted(cell.text)),
                    [meaning(cell.text, "priority:NUMBER", "serves a higher number first")],
                )),
            }),
            value: record.number("value", bounds::not_negative),
            trucks: trucks.and_then(|names| {
                let admitted = record.field("trucks", |cell, _| names.admitted(cell.text, wants_hint));
                admitted
                    .or_else(|| record.field("largest_truck", |cell, _| names.up_to(cell.text, wants_hint)))
                    .or_else(|| {
                        names.answered(
                            &record.table.column("truck_question")?.heading.text,
                            record.flag("truck_question")?,
                        )
                    })
            }),
            visit: record.flag("visit"),
            split: record.flag("split"),
            address: record.remark("address"),
            notes: Vec::from_iter(record.remark("notes")),
            order_numbers: Vec::from_iter(record.remark("order_number")),
            role: record.remark("type").and_then(role),
            loading_minutes: record.number("loading_minutes", bounds::not_negative),
            products: record.remark("products"),
        }
    }

    /// Whether a row with these details is for another visit than this.
    pub fn is_other_visit(&self, other: &Self) -> bool {
        !self.hours.is_empty() && !other.hours.is_empty() && self.hours != other.hours
    }

    /// Fills the blanks from `other`, and returns a field in which the two differ.
    pub fn absorb(&mut self, other: Self) -> Option<&'static str> {
        fn differs<T: PartialEq>(own: &mut Option<T>, other: Option<T>) -> bool {
            let differs = own.is_some() && other.is_some() && *own != other;
            *own = own.take().or(other);
            differs
        }
        let Self {
            name,
            position,
            mut hours,
            is_dated,
            service_minutes,
            priority,
            value,
            trucks,
            visit,
            split,
            address,
            notes,
            order_numbers,
            role,
            loading_minutes,
            products,
        } = other;
        match self.hours[..] {
            // "Any time" is still within the station's hours.
            [] | [[None, None]] => (self.hours, self.is_dated) = (hours, is_dated),
            // One end for today, and the other as always.
            [ends @ ([Some(_), None] | [None, Some(_)])] => {
                hours.retain(|&[start, end]| {
                    start.zip(ends[1]).or(ends[0].zip(end)).is_none_or(|(start, end)| start <= end)
                });
                override_ends(&mut hours, ends);
                self.hours = hours;
            }
            _ => {}
        }
        for (own, other) in [(&mut self.notes, notes), (&mut self.order_numbers, order_numbers)] {
            let new: Vec<_> =
                other.into_iter().filter(|text| own.len() < MOST_REMARKS && !own.contains(text)).collect();
            own.extend(new);
        }
        (self.address, self.role) = (self.address.or(address), self.role.or(role));
        (self.loading_minutes, self.products) =
            (self.loading_minutes.or(loading_minutes), self.products.or(products));
        let fields = [
            ("name", differs(&mut self.name, name)),
            ("lat", differs(&mut self.position, position)),
            ("service_minutes", differs(&mut self.service_minutes, service_minutes)),
            ("priority", differs(&mut self.priority, priority)),
            ("value", differs(&mut self.value, value)),
            ("trucks", differs(&mut self.trucks, trucks)),
            ("visit", differs(&mut self.visit, visit)),
            ("split", differs(&mut self.split, split)),
        ];
        fields.into_iter().find(|(_, differs)| *differs).map(|(key, _)| key)
    }

    /// The station, with no order yet.
    pub fn to_place(&self, id: &str, silence: &Silence) -> Place {
        let mut windows = windows(&self.hours);
        if !self.is_dated {
            repeat_daily(&mut windows, silence.work);
        }
        let mut notes = self.notes.join("; ");
        while notes.len() > bounds::TEXT_BYTES {
            notes.pop();
        }
        Place {
            id: id.to_owned(),
            name: self.name.filter(|name| *name != id).map(str::to_owned),
            position: self.position,
            order: Vec::new(),
            visit: self.visit.unwrap_or(false),
            windows,
            split: self.split,
            service_minutes: self.service_minutes.or(silence.usual.service_minutes).unwrap_or(0.0),
            priority: self.priority.unwrap_or(0),
            value: self.value,
            trucks: self.trucks.clone().flatten(),
            address: self.address.map(str::to_owned),
            notes: Some(notes).filter(|notes| !notes.is_empty()),
            order_numbers: self.order_numbers.iter().map(|&number| number.into()).collect(),
            tanks: Vec::new(),
        }
    }
}

/// Notes, and order numbers, of one station.
const MOST_REMARKS: usize = 20;

/// Some registers give degrees as whole hundred-thousandths or millionths. Returns a line for the summary if this one does.
pub(super) fn find_degree(table: &mut Table) -> Option<String> {
    let sizes = |key| {
        let cells = table.column(key).into_iter().flat_map(|column| table.cells(column));
        cells
            .filter_map(|cell| roughly(cell.text))
            .map(f64::abs)
            .filter(|&size| size > 0.0)
            .collect::<Vec<_>>()
    };
    let (mut latitudes, longitudes) = (sizes("lat"), sizes("lon"));
    latitudes.sort_by(f64::total_cmp);
    let (usual, widest) = (*latitudes.get(latitudes.len() / 2)?, longitudes.into_iter().fold(0.0, f64::max));
    let degree = [1e5, 1e6, 1e7]
        .into_iter()
        .find(|degree| usual > 1e5 && usual < 85.0 * degree && widest <= 180.0 * degree)?;
    table.degree = degree;
    Some(format!("  lat and lon in {} are degrees times {degree}", table.label))
}

fn position(record: &mut Record) -> Option<Position> {
    let on_globe = record.table.has("lat") || record.table.has("lon");
    let keys = if on_globe { ["lat", "lon"] } else { ["x", "y"] };
    for (given, lacking) in [(keys[0], keys[1]), (keys[1], keys[0])] {
        if record.gives(given) && !record.gives(lacking) {
            record.fault_in(lacking, format_args!("{given} is given, but {lacking} is missing"));
        }
    }
    let (first, second) = match keys.map(|key| record.number(key, Ok)) {
        [Some(x), Some(y)] if !on_globe => return Some(Position::Plane { x, y }),
        [Some(first), Some(second)] => (first, second),
        _ => <(f64, f64)>::from(record.field("position", |cell, column| {
            let heading = fold(&column.heading.text);
            let longitude_first = ["lon", "lng", "xy"].iter().any(|word| {
                heading.find(word).is_some_and(|at| heading.find("lat").is_none_or(|lat| at < lat))
            });
            let unreadable =
                || Error::input(format!("{} is not a position such as 45.1, 9.2", quoted(cell.text)));
            degrees::pair(cell.text, longitude_first).ok_or_else(unreadable)
        })?),
    };
    let keys = if record.gives("lat") { keys } else { ["position"; 2] };
    let look_swapped = bounds::latitude(second).and(bounds::longitude(first)).is_ok();
    let hint = if look_swapped { "; are latitude and longitude swapped?" } else { "" };
    let lat =
        bounds::latitude(first).map_err(|error| record.fault_in(keys[0], format_args!("{error}{hint}"))).ok();
    let lon = record.check(keys[1], bounds::longitude(second));
    Some(Position::Globe { lat: lat?, lon: lon? })
}

/// The rows of the station list by id. They are read only once it is known which of them matter.
pub(super) struct StationList<'a> {
    pub table: &'a Table<'a>,
    pub ids: LooseIds<'a>,
    pub rows: Vec<Row<'a>>,
    /// For a station's index, a later row that has its id and says otherwise.
    rivals: HashMap<usize, Row<'a>>,
}

impl<'a> StationList<'a> {
    pub fn new(table: &'a Table<'a>) -> Self {
        let mut list = Self { table, ids: LooseIds::default(), rows: Vec::new(), rivals: HashMap::new() };
        for &row in table.rows.iter().filter(|&&row| !table.says_total(row)) {
            let Some(id) = table.text(row, "id") else { continue };
            // A register may list a station once for each fuel that it sells.
            let read = table.fields.iter().filter(|(key, _)| !["products", "notes"].contains(key));
            let content = |row: Row<'a>| read.clone().map(move |(key, _)| table.text(row, key));
            match list.ids.insert(id) {
                None => list.rows.push(row),
                Some(earlier) if !content(list.rows[earlier]).eq(content(row)) => {
                    list.rivals.insert(earlier, row);
                }
                Some(_) => {}
            }
        }
        list
    }

    /// An order goes before the list, but the list may know better.
    pub fn check_state(&self, record: &mut Record) {
        for key in ["status", "available", "cancelled"] {
            let Some(text) = record.table.text(record.row, key).filter(|_| record.gives(key)) else {
                continue;
            };
            let id = self.table.text(record.row, "id").unwrap_or_default();
            // A mere yes or no would confirm too much.
            let confirmed = if flag(text).is_some() { id } else { text };
            let is_shared = verdict(key, text).is_none()
                && self.rows.len() > 2
                && self.rows.iter().skip(1).all(|&row| self.table.text(row, key) == Some(text));
            if verdict(key, text) != Some(true) && !self.table.options.accounts_for(confirmed) && !is_shared {
                let cause =
                    format_args!("station {} has an order, but is listed with {}", quoted(id), quoted(text));
                record.ask(key, cause, [leaving_out(id), Answer::confirming(confirmed, "serves it")]);
            }
        }
    }

    pub fn check_unique(&self, index: usize, record: &mut Record) {
        if let Some(rival) = self.rivals.get(&index) {
            let id = quoted(self.ids.id(index));
            record.fault_in("id", format_args!("station {id} is listed again in row {}", rival.number()));
        }
    }
}
