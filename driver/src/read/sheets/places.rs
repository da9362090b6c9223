//! Joins the orders to the station list, and finds the depots.

use std::collections::{HashMap, HashSet};

use super::fleet::TruckNames;
use super::orders::Order;
use super::record::Record;
use super::shapes::{Role, names_depot, role};
use super::stations::{Details, Silence, StationList};
use super::table::Table;
use crate::error::{Error, Result};
use crate::finding::Answer;
use crate::problem::Place;
use crate::problem::travel::Position;
use crate::read::grid::Row;
use crate::read::grid::words::{fold, is_among, is_listed};
use crate::read::names::{LooseIds, loosened};
use crate::read::{At, Notes};
use crate::text::{quoted, tamed};

pub(super) const DEPOT_IDS: &str = "depot deposito";
/// The most depots that a question offers.
pub(super) const ANSWERS: usize = 5;

/// A place that a road matrix is expected to have.
pub(super) struct Point<'a> {
    pub place: Place,
    /// The same station for each further order that has another window.
    pub twins: Vec<Place>,
    pub depot: Option<DepotRow<'a>>,
    /// A station without an order may have a broken row. It keeps its turn in the matrix, and nothing else.
    pub is_sound: bool,
    /// Whether no row states the time at its stop.
    pub has_usual_service: bool,
}

#[derive(Default)]
pub(super) struct DepotRow<'a> {
    pub is_yard: bool,
    pub loading_minutes: Option<f64>,
    pub products: Option<&'a str>,
    /// That of the station list, and that of the orders.
    pub rows: Vec<(&'a Table<'a>, Row<'a>)>,
}

pub(super) struct Join<'a, 'b> {
    pub orders: &'a Table<'a>,
    pub list: Option<&'b StationList<'a>>,
    pub trucks: Option<&'b TruckNames<'a>>,
    /// Whether a matrix by id makes positions optional.
    pub has_distances: bool,
    pub silence: &'b Silence,
    pub gauged: &'b HashSet<String>,
    pub notes: &'b mut Notes,
    /// The rows without an order that have a fault or no position.
    pub left_out: usize,
}

impl<'a> Join<'a, '_> {
    /// The first depot, the stations of the list in its order, those that only the orders have, and the other depots.
    pub fn points(&mut self, orders: Vec<Order<'a>>, depot: Option<&str>) -> Result<Vec<Point<'a>>> {
        let mut ids = self.list.map(|list| list.ids.clone()).unwrap_or_default();
        let mut by_index: HashMap<usize, Vec<Order>> = HashMap::new();
        for order in orders {
            let index = order.listed.or_else(|| ids.insert(order.id)).unwrap_or_else(|| ids.len() - 1);
            by_index.entry(index).or_default().push(order);
        }
        let stated_role = |index: usize| {
            let listed = self.list.and_then(|list| list.table.text(*list.rows.get(index)?, "type"));
            let orders = by_index.get(&index).map_or(&[][..], Vec::as_slice);
            let role = orders.first().and_then(|order| order.details.role).or(listed.and_then(role));
            // A customer may well be called a depot or a terminal.
            role.filter(|_| orders.iter().all(|order| order.lines.is_empty()))
        };
        let roles: Vec<_> = (0..ids.len()).map(stated_role).collect();
        let idle = || {
            (0..ids.len())
                .filter(|it| by_index.get(it).is_none_or(|all| all.iter().all(|it| it.lines.is_empty())))
        };
        let name = |index: usize| self.list.and_then(|list| list.table.text(*list.rows.get(index)?, "name"));
        let is_named = |&index: &usize| {
            is_depot_code(ids.id(index)) || names_depot(name(index).unwrap_or(ids.id(index)))
        };
        let named = idle().filter(is_named).take(ANSWERS);
        let first_terminal = roles.iter().position(|&role| role == Some(Role::Terminal));
        let (depot_index, position, depot_id) = match (find_depot(&ids, depot, first_terminal, named), depot)
        {
            (Ok((index, position)), _) => (index, position, "depot"),
            // The matrix will say whether it knows this depot.
            (Err(_), id) if self.has_distances => (None, None, id.unwrap_or("depot")),
            (Err(error), Some(_)) => return Err(error.at("--depot")),
            (Err(error), None) => {
                return Err(error.at(self.list.map_or(self.orders.label, |list| list.table.label)));
            }
        };
        let place = Place { id: depot_id.into(), position, ..Place::default() };
        let mut points = vec![Point {
            place,
            twins: Vec::new(),
            depot: Some(DepotRow::default()),
            is_sound: true,
            has_usual_service: false,
        }];
        let mut further_depots = Vec::new();
        for (index, role) in roles.into_iter().enumerate() {
            let (orders, is_first) =
                (by_index.remove(&index).unwrap_or_default(), Some(index) == depot_index);
            if let Some(order) = orders.iter().find(|order| is_first && !order.lines.is_empty()) {
                let cause = format_args!("{} is the depot, which cannot order", quoted(order.id));
                Record::new(self.orders, order.row, self.notes).fault_in("id", cause);
            }
            let listed = self.list.and_then(|list| Some((list.table, *list.rows.get(index)?)));
            let rows =
                listed.into_iter().chain(orders.first().map(|order| (self.orders, order.row))).collect();
            let mut orders = orders.into_iter();
            let is_needed = if is_first { position.is_none() } else { role.is_some() };
            let (place, details, is_sound) = self.place(&ids, index, orders.next(), is_needed);
            if is_first || role.is_some() {
                let Place { id, name, windows, address, notes, .. } = place;
                let position = position.filter(|_| is_first).or(place.position);
                let (loading_minutes, products) = (details.loading_minutes, details.products);
                let depot =
                    Some(DepotRow { is_yard: role == Some(Role::Yard), loading_minutes, products, rows });
                let place = Place { id, name, position, windows, address, notes, ..Place::default() };
                let point =
                    Point { place, twins: Vec::new(), depot, is_sound: true, has_usual_service: false };
                if is_first {
                    points[0] = point
                } else {
                    further_depots.push(point)
                }
                continue;
            }
            let mut numbered =
                (2..).map(|number| format!("{}-{number}", place.id)).filter(|id| ids.get(id).is_none());
            let twin = |mut order: Order<'a>| {
                order.details.absorb(Details {
                    hours: Vec::new(),
                    notes: Vec::new(),
                    order_numbers: Vec::new(),
                    ..details.clone()
                });
                Place {
                    id: numbered.next().unwrap_or_default(),
                    ..self.place(&ids, index, Some(order), false).0
                }
            };
            let twins = orders.map(twin).collect();
            let has_usual_service = details.service_minutes.is_none();
            let is_located = place.position.is_some() || self.has_distances;
            self.left_out += usize::from(!(is_sound && is_located));
            points.extend(is_located.then_some(Point {
                place,
                twins,
                depot: None,
                is_sound,
                has_usual_service,
            }));
        }
        points.extend(further_depots);
        Ok(points)
    }

    /// Also its details, and whether its rows are sound. Faults count only if it is due or `is_needed`.
    fn place(
        &mut self,
        ids: &LooseIds,
        index: usize,
        order: Option<Order<'a>>,
        is_needed: bool,
    ) -> (Place, Details<'a>, bool) {
        let id = ids.id(index);
        let is_due = self.gauged.contains(&loosened(id))
            || order
                .as_ref()
                .is_some_and(|order| !order.lines.is_empty() || order.details.visit == Some(true));
        let list = self.list.filter(|list| index < list.rows.len());
        let (row, mut details, lines, mut is_sound) = match order {
            Some(order) => (Some(order.row), order.details, order.lines, order.is_sound),
            None => (None, Details::default(), Vec::new(), true),
        };
        let mut muted = Notes::muted();
        let notes = if is_due || is_needed { &mut *self.notes } else { &mut muted };
        let needs_position = |details: &Details| details.position.is_none() && !self.has_distances;
        if let Some(list) = list {
            let mut record = Record::new(list.table, list.rows[index], notes);
            record.id();
            list.check_unique(index, &mut record);
            if is_due {
                list.check_state(&mut record);
            }
            // Today's orders go before the standing list, which does not say who is visited today.
            details.absorb(Details { visit: None, ..Details::read(&mut record, self.trucks) });
            if is_sound && record.is_sound && needs_position(&details) {
                lacks_position(&mut record, id);
            }
            is_sound &= record.is_sound;
        } else if let Some(row) = row.filter(|&row| needs_position(&details) && !self.orders.is_shifted(row))
        {
            let mut record = Record::new(self.orders, row, notes);
            match self.list {
                _ if ["lat", "x", "position"].iter().any(|key| record.gives(key)) => {}
                Some(list) => {
                    let unknown = list.ids.unknown("station", id, record.wants_hint());
                    record.fault_in("id", format_args!("not in {}: {unknown}", list.table.label));
                }
                None if is_sound => lacks_position(&mut record, id),
                None => {}
            }
        }
        (Place { order: lines, ..details.to_place(id, self.silence) }, details, is_sound)
    }
}

fn lacks_position(record: &mut Record, id: &str) {
    let key = ["x", "position"].into_iter().find(|key| record.table.has(key)).unwrap_or("lat");
    record.fault_in(key, format_args!("station {} has no position", quoted(id)));
}

/// Whether an id is a depot's, as `DEP`, `DEPOT1` and `TERM-01` are.
fn is_depot_code(id: &str) -> bool {
    is_listed(fold(id).trim_end_matches(char::is_numeric), "dep depo depot term terminal rack tanklager")
}

pub(super) fn loading_at(id: &str) -> Answer {
    Answer::new("depot", tamed(id), "the trucks start and load there")
}

/// The first depot's index among the ids, and the position that `--depot` gives it. The `named` rows are only called
/// depots, which will do if there is just one.
fn find_depot(
    ids: &LooseIds,
    option: Option<&str>,
    first_terminal: Option<usize>,
    named: impl Iterator<Item = usize>,
) -> Result<(Option<usize>, Option<Position>)> {
    let by_name = (0..ids.len()).find(|&index| is_among(ids.id(index), DEPOT_IDS));
    let Some(option) = option.map(str::trim) else {
        if let Some(stated) = by_name.or(first_terminal) {
            return Ok((Some(stated), None));
        }
        let named: Vec<_> = named.collect();
        if named.len() != 1 {
            let cause = "no row has the id \"depot\" or the type \"terminal\"";
            let anywhere = [loading_at("ID"), loading_at("LAT,LON")];
            return Err(Error::question(
                cause,
                named.iter().map(|&index| loading_at(ids.id(index))).chain(anywhere),
            ));
        }
        return Ok((named.first().copied(), None));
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
