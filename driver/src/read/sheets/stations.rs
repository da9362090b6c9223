//! What a row says of a station, and the station list.

use std::collections::HashMap;

use super::fields::is_among;
use super::record::{Record, between};
use super::table::Table;
use crate::error::Result;
use crate::problem::Place;
use crate::problem::limits;
use crate::problem::travel::Position;
use crate::read::bounds;
use crate::read::grid::Row;
use crate::read::names::{LooseIds, Quoted, ascending, at_most};

/// A station's fields, each `None` where the row is blank.
#[derive(Default, Clone, PartialEq)]
pub(super) struct Details<'a> {
    pub name: Option<&'a str>,
    pub position: Option<Position>,
    pub open: Option<f64>,
    pub close: Option<f64>,
    pub service_minutes: Option<f64>,
    pub priority: Option<i64>,
    pub trucks: Option<Option<Vec<usize>>>,
    pub visit: Option<bool>,
}

impl<'a> Details<'a> {
    /// Without `trucks`, that column is not read.
    pub fn read(record: &mut Record<'a, '_>, trucks: Option<&LooseIds>) -> Self {
        let position = position(record);
        let [open, close] = record.ends(["open", "close", "window"]);
        record.span([open, close], ["close", "window"]);
        let wants_hint = record.wants_hint();
        Self {
            name: record.field("name", |cell, _| bounds::name(cell.text)),
            position,
            open,
            close,
            service_minutes: record.number("service_minutes", bounds::not_negative),
            priority: record.number("priority", bounds::whole),
            trucks: trucks
                .and_then(|trucks| record.field("trucks", |cell, _| admitted(cell.text, trucks, wants_hint))),
            visit: record.flag("visit"),
        }
    }

    /// Fills the blanks from `other`, and returns a field in which the two differ.
    pub fn absorb(&mut self, other: Self) -> Option<&'static str> {
        fn differs<T: PartialEq>(own: &mut Option<T>, other: Option<T>) -> bool {
            let differs = own.is_some() && other.is_some() && *own != other;
            *own = own.take().or(other);
            differs
        }
        let fields = [
            ("name", differs(&mut self.name, other.name)),
            ("lat", differs(&mut self.position, other.position)),
            ("open", differs(&mut self.open, other.open)),
            ("close", differs(&mut self.close, other.close)),
            ("service_minutes", differs(&mut self.service_minutes, other.service_minutes)),
            ("priority", differs(&mut self.priority, other.priority)),
            ("trucks", differs(&mut self.trucks, other.trucks)),
            ("visit", differs(&mut self.visit, other.visit)),
        ];
        fields.into_iter().find(|(_, differs)| *differs).map(|(key, _)| key)
    }

    /// The station, with no order yet.
    pub fn into_place(self, id: &str) -> Place {
        Place {
            id: id.to_owned(),
            name: self.name.filter(|name| *name != id).map(str::to_owned),
            position: self.position,
            order: Vec::new(),
            visit: self.visit.unwrap_or(false),
            windows: Vec::from_iter(between([self.open, self.close])),
            service_minutes: self.service_minutes.unwrap_or(0.0),
            priority: self.priority.unwrap_or(0),
            trucks: self.trucks.flatten(),
            ..Place::default()
        }
    }
}

fn position(record: &mut Record) -> Option<Position> {
    let on_globe = record.table.has("lat") || record.table.has("lon");
    let keys = if on_globe { ["lat", "lon"] } else { ["x", "y"] };
    for (given, lacking) in [(keys[0], keys[1]), (keys[1], keys[0])] {
        if record.gives(given) && !record.gives(lacking) {
            record.fault_in(lacking, format_args!("{given} is given, but {lacking} is missing"));
        }
    }
    let [first, second] = keys.map(|key| record.number(key, Ok));
    let (first, second) = first.zip(second)?;
    if !on_globe {
        return Some(Position::Plane { x: first, y: second });
    }
    let look_swapped = bounds::latitude(second).and(bounds::longitude(first)).is_ok();
    let hint = if look_swapped { "; are latitude and longitude swapped?" } else { "" };
    let lat =
        bounds::latitude(first).map_err(|error| record.fault_in("lat", format_args!("{error}{hint}"))).ok();
    let lon = record.check("lon", bounds::longitude(second));
    Some(Position::Globe { lat: lat?, lon: lon? })
}

/// The trucks that may enter; `None` lets all in.
fn admitted(text: &str, trucks: &LooseIds, wants_hint: bool) -> Result<Option<Vec<usize>>> {
    if let Some(only) = trucks.get(text) {
        return Ok(Some(vec![only]));
    }
    if text == "*" || is_among(text, "all any tutti tous alle todos") {
        return Ok(None);
    }
    let mut admitted = Vec::new();
    for id in text.split(['/', ',', ';', '|', '+', '\n']).map(str::trim).filter(|id| !id.is_empty()) {
        let by_spaces = || id.split_whitespace().map(|id| trucks.get(id)).collect::<Option<Vec<_>>>();
        let found = trucks.get(id).map(|truck| vec![truck]).or_else(by_spaces);
        admitted.extend(found.ok_or_else(|| trucks.unknown("truck", id, wants_hint))?);
        at_most(admitted.len(), limits::TRUCK_KINDS, "trucks")?;
    }
    Ok(Some(ascending(admitted)))
}

/// The rows of the station list by id. They are read only once it is known which of them matter.
pub(super) struct StationList<'a> {
    pub table: &'a Table<'a>,
    pub ids: LooseIds<'a>,
    pub rows: Vec<Row<'a>>,
    /// For a station's index, a later row that has its id and other content.
    rivals: HashMap<usize, Row<'a>>,
}

impl<'a> StationList<'a> {
    pub fn new(table: &'a Table<'a>) -> Self {
        let mut list = Self { table, ids: LooseIds::default(), rows: Vec::new(), rivals: HashMap::new() };
        for &row in table.rows.iter().filter(|&&row| !table.says_total(row)) {
            let Some(id) = table.text(row, "id") else { continue };
            let content = |row: Row<'a>| row.cells().map(|cell| (cell.column, cell.text));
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

    pub fn check_unique(&self, index: usize, record: &mut Record) {
        if let Some(rival) = self.rivals.get(&index) {
            let id = Quoted(self.ids.id(index));
            record.fault_in("id", format_args!("station {id} is listed again in row {}", rival.number()));
        }
    }
}
