//! Joins the orders to the station list, and finds the depot.

use std::collections::HashMap;

use super::orders::Order;
use super::record::Record;
use super::stations::{Details, StationList};
use super::table::Table;
use crate::error::Result;
use crate::problem::Place;
use crate::problem::travel::Position;
use crate::read::faults::Faults;
use crate::read::names::{LooseIds, Quoted};
use crate::read::{At, bounds};

const DEPOT_IDS: [&str; 4] = ["depot", "dépôt", "deposito", "depósito"];

/// A place that a road matrix is expected to have.
pub(in crate::read) struct Point {
    pub place: Place,
    /// A station without an order may have a broken row. It keeps its turn in the matrix, and nothing else.
    pub is_sound: bool,
}

pub(super) struct Join<'a, 'b> {
    pub orders: &'a Table<'a>,
    pub list: Option<&'b StationList<'a>>,
    pub trucks: Option<&'b LooseIds<'a>>,
    /// Whether a matrix by id makes positions optional.
    pub has_distances: bool,
    pub faults: &'b mut Faults,
    /// The rows without an order that have a fault or no position.
    pub left_out: usize,
    /// Whether the depot's row has a window or a service time, which only stations have.
    pub depot_has_times: bool,
}

impl<'a> Join<'a, '_> {
    /// The depot, then the stations of the list in its order, then those that only the orders have.
    pub fn points(&mut self, orders: Vec<Order<'a>>, depot: Option<&str>) -> Result<Vec<Point>> {
        let mut ids = self.list.map(|list| list.ids.clone()).unwrap_or_default();
        let mut by_index: HashMap<usize, Order> = HashMap::new();
        for order in orders {
            let index = order.listed.or_else(|| ids.insert(order.id)).unwrap_or_else(|| ids.len() - 1);
            by_index.insert(index, order);
        }
        let (depot_index, position, depot_id) = match (find_depot(&ids, depot), depot) {
            (Ok((index, position)), _) => (index, position, "depot"),
            // The matrix will say whether it knows this depot.
            (Err(_), id) if self.has_distances => (None, None, id.unwrap_or("depot")),
            (Err(error), Some(_)) => return Err(error.at("--depot")),
            (Err(error), None) => {
                return Err(error.at(self.list.map_or(self.orders.label, |list| list.table.label)));
            }
        };
        let mut yard = Place { id: depot_id.into(), position, ..Place::default() };
        let mut points = Vec::new();
        for index in 0..ids.len() {
            let (order, is_depot) = (by_index.remove(&index), Some(index) == depot_index);
            if let Some(order) = order.as_ref().filter(|order| is_depot && !order.lines.is_empty()) {
                let cause = format_args!("{} is the depot, which cannot order", Quoted(order.id));
                Record::new(self.orders, order.row, self.faults).fault_in("id", cause);
            }
            let Point { place, is_sound } = self.point(&ids, index, order, is_depot && position.is_none());
            if is_depot {
                self.depot_has_times = !place.windows.is_empty() || place.service_minutes > 0.0;
                yard = Place {
                    id: place.id,
                    name: place.name,
                    position: position.or(place.position),
                    ..Place::default()
                };
                continue;
            }
            let is_located = place.position.is_some() || self.has_distances;
            self.left_out += usize::from(!(is_sound && is_located));
            points.extend(is_located.then_some(Point { place, is_sound }));
        }
        points.insert(0, Point { place: yard, is_sound: true });
        Ok(points)
    }

    fn point(&mut self, ids: &LooseIds, index: usize, order: Option<Order<'a>>, is_depot: bool) -> Point {
        let id = ids.id(index);
        let is_due =
            order.as_ref().is_some_and(|order| !order.lines.is_empty() || order.details.visit == Some(true));
        let list = self.list.filter(|list| index < list.rows.len());
        let (row, mut details, lines, mut is_sound) = match order {
            Some(order) => (Some(order.row), order.details, order.lines, order.is_sound),
            None => (None, Details::default(), Vec::new(), true),
        };
        let mut muted = Faults::muted();
        let faults = if is_due || is_depot { &mut *self.faults } else { &mut muted };
        let needs_position = |details: &Details| details.position.is_none() && !self.has_distances;
        if let Some(list) = list {
            let mut record = Record::new(list.table, list.rows[index], faults);
            record.id();
            list.check_unique(index, &mut record);
            // Today's orders go before the standing list, which does not say who is visited today.
            details.absorb(Details { visit: None, ..Details::read(&mut record, self.trucks) });
            if is_sound && record.is_sound && needs_position(&details) {
                lacks_position(&mut record, id);
            }
            is_sound &= record.is_sound;
        } else if let Some(row) = row.filter(|&row| needs_position(&details) && !self.orders.is_shifted(row))
        {
            let mut record = Record::new(self.orders, row, faults);
            match self.list {
                _ if record.gives("lat") || record.gives("x") => {}
                Some(list) => {
                    let unknown = list.ids.unknown("station", id, record.wants_hint());
                    record.fault_in("id", format_args!("not in {}: {unknown}", list.table.label));
                }
                None if is_sound => lacks_position(&mut record, id),
                None => {}
            }
        }
        let place = Place { order: lines, ..details.into_place(id) };
        // The orders may give one end of a window and the list the other.
        if let Some((row, Err(error))) =
            row.zip(place.windows.first().copied().map(bounds::span)).filter(|_| is_sound)
        {
            Record::new(self.orders, row, faults)
                .fault(None, format_args!("with the station list, the window {error}"));
            is_sound = false;
        }
        Point { place, is_sound }
    }
}

fn lacks_position(record: &mut Record, id: &str) {
    let key = if record.table.has("x") { "x" } else { "lat" };
    record.fault_in(key, format_args!("station {} has no position", Quoted(id)));
}

/// The depot's index among the ids, and the position that `--depot` gives it.
fn find_depot(ids: &LooseIds, option: Option<&str>) -> Result<(Option<usize>, Option<Position>)> {
    let by_name = DEPOT_IDS.iter().find_map(|id| ids.get(id));
    let Some(option) = option.map(str::trim) else {
        if by_name.is_none() {
            refuse!("no row has the id \"depot\"; add one, or give --depot ID or --depot LAT,LON");
        }
        return Ok((by_name, None));
    };
    if let Some(index) = ids.get(option) {
        return Ok((Some(index), None));
    }
    let degrees = |text: &str| text.trim().parse::<f64>().ok();
    let Some((lat, lon)) = option.split_once(',').and_then(|(lat, lon)| degrees(lat).zip(degrees(lon)))
    else {
        return Err(ids.unknown("station", option, true)).at("neither LAT,LON nor an id");
    };
    Ok((by_name, Some(Position::Globe { lat, lon })))
}
