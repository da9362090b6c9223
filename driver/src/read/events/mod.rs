//! Events in JSON: what has happened since a plan was made.

use std::collections::{HashMap, HashSet};

use super::json::{self, Object, Value};
use super::names::{Catalogue, Ids, Quoted, near_miss, unknown};
use super::validate::check_on_board;
use super::{At, bounds, station_json, truck_json};
use crate::error::Result;
use crate::problem::events::{Events, Sighting, TruckId};
use crate::problem::{DEPOT, Place, Problem, Truck, limits, truck_label};
use crate::text::counted;

const KEYS: &[&str] = &["version", "now", "delivered", "cancelled", "out_of_service", "orders", "trucks"];

/// The problem as the events' `orders` amend it, and the events with their ids resolved against that.
pub(crate) fn events_from_json(text: &str, problem: &Problem) -> Result<(Problem, Events)> {
    let file = json::document(text)?;
    file.check_version()?;
    file.allow(KEYS)?;
    let now = file.required("now", time)?;
    let fleet = Fleet::new(&problem.trucks);
    // A product that the problem has never heard of would escape its rules on weight and mixing.
    let has_rules =
        !problem.incompatible.is_empty() || problem.products.iter().any(|one| one.density.is_some());
    let mut catalogue = Catalogue { products: problem.products.clone(), declared: has_rules };

    let mut amended = problem.clone();
    let ordered = file.optional("orders", |list| amend(&mut amended, list, &fleet, &mut catalogue))?;
    let places = Ids::new("station", amended.places.iter().map(|place| &place.id));
    let events = Events {
        now,
        ordered: ordered.unwrap_or_default(),
        delivered: file.optional("delivered", |list| stations(list, &places))?.unwrap_or_default(),
        cancelled: file.optional("cancelled", |list| stations(list, &places))?.unwrap_or_default(),
        out_of_service: file
            .optional("out_of_service", |list| {
                fleet.entries(list, &["truck", "number"], |truck, _| Ok(truck))
            })?
            .unwrap_or_default(),
        sightings: file
            .optional("trucks", |list| sightings(list, &fleet, &places, &mut catalogue))?
            .unwrap_or_default(),
    };
    let delivered: HashSet<_> = events.delivered.iter().collect();
    if let Some(&both) = events.cancelled.iter().find(|station| delivered.contains(station)) {
        refuse!("station {} is both delivered and cancelled", Quoted(&amended.places[both].id));
    }
    let known = || problem.products.iter().map(|product| product.id.as_str());
    if let Some(misspelt) =
        catalogue.ids().skip(problem.products.len()).find(|id| near_miss(id, known()).is_some())
    {
        return Err(unknown("product", misspelt, known()));
    }
    amended.products = catalogue.products;
    amended.validate().at("orders")?;
    Ok((amended, events))
}

fn time(value: Value) -> Result<f64> {
    bounds::not_negative(value.time()?)
}

/// Applies `orders`, and returns the stations whose entry gives an `order` or `visit`.
fn amend(problem: &mut Problem, list: Value, fleet: &Fleet, catalogue: &mut Catalogue) -> Result<Vec<usize>> {
    let has_matrix = problem.travel.distances.is_some() || problem.travel.durations.is_some();
    let old_ids: Vec<String> = problem.places.iter().map(|place| place.id.clone()).collect();
    let old = Ids::new("station", &old_ids);
    let mut seen = HashSet::new();
    let mut apply = |entry: &Object| {
        let id = station_json::id(entry)?;
        if !seen.insert(id.clone()) {
            refuse!("is listed twice");
        }
        let index = match old.get(&id) {
            Some(DEPOT) => refuse!("this is the depot, which cannot order"),
            Some(index) => index,
            None if has_matrix => old.find(&id).at("a new station must already be in the road matrix")?,
            None if station_json::position(entry, None)?.is_none() => {
                old.find(&id).at("a new station needs a position")?
            }
            None => {
                problem.places.push(Place { id, ..Place::default() });
                problem.places.len() - 1
            }
        };
        station_json::amend(&mut problem.places[index], entry, catalogue, |id| fleet.kinds_named(id))?;
        Ok((entry.has("order") || entry.has("visit")).then_some(index))
    };
    let ordered = list.list(limits::STATIONS, "stations", |index, value| {
        json::entry("station", index, value, &mut apply)
    })?;
    Ok(ordered.into_iter().flatten().collect())
}

fn stations(list: Value, places: &Ids) -> Result<Vec<usize>> {
    let mut seen = HashSet::new();
    list.list(limits::STATIONS, "stations", |_, id| {
        let id = id.text()?;
        match places.find(&id)? {
            DEPOT => refuse!("{} is the depot, not a station", Quoted(&id)),
            station if !seen.insert(station) => refuse!("station {} is listed twice", Quoted(&id)),
            station => Ok(station),
        }
    })
}

fn sightings(list: Value, fleet: &Fleet, places: &Ids, catalogue: &mut Catalogue) -> Result<Vec<Sighting>> {
    fleet.entries(list, &["truck", "number", "at", "free", "on_board"], |truck, entry| {
        Ok(Sighting {
            truck,
            at: entry.optional("at", |id| places.find(&id.text()?))?,
            free: entry.optional("free", time)?,
            on_board: entry.optional("on_board", |list| {
                let contents = truck_json::on_board(list, catalogue)?;
                check_on_board(&fleet.trucks[truck.kind], &contents).map(|()| contents)
            })?,
        })
    })
}

/// Finds trucks by the names that they have now, or had before a replan made `artic#2` a kind of its own.
struct Fleet<'a> {
    trucks: &'a [Truck],
    ids: Ids<'a>,
    renamed: HashMap<&'a str, Vec<usize>>,
}

impl<'a> Fleet<'a> {
    fn new(trucks: &'a [Truck]) -> Self {
        let mut renamed: HashMap<_, Vec<_>> = HashMap::new();
        for (kind, truck) in trucks.iter().enumerate() {
            if let Some((original, _)) = split_label(&truck.id) {
                renamed.entry(original).or_default().push(kind);
            }
        }
        Self { trucks, ids: Ids::new("truck", trucks.iter().map(|truck| &truck.id)), renamed }
    }

    /// The kind with this id, and all that were split off from it.
    fn kinds_named(&self, id: &str) -> Result<Vec<usize>> {
        match self.renamed.get(id) {
            Some(kinds) => Ok(kinds.iter().copied().chain(self.ids.get(id)).collect()),
            None => Ok(vec![self.ids.find(id)?]),
        }
    }

    fn find(&self, id: &str, number: Option<u32>) -> Result<TruckId> {
        let Some(kind) = self.ids.get(id) else {
            return match (number, split_label(id)) {
                (None, Some((original, number))) if self.ids.get(original).is_some() => {
                    self.find(original, Some(number))
                }
                (None, _) if self.renamed.contains_key(id) => {
                    refuse!("say which {} with \"number\"", Quoted(id))
                }
                (Some(number), _) if self.renamed.contains_key(id) => {
                    Ok(TruckId { kind: self.ids.find(&format!("{id}#{number}"))?, number: 1 })
                }
                _ => self.ids.find(id).map(|kind| TruckId { kind, number: 1 }),
            };
        };
        match (number, self.trucks[kind].count) {
            (None, Some(1)) => Ok(TruckId { kind, number: 1 }),
            (None, _) => refuse!("say which {} with \"number\"", Quoted(id)),
            (Some(number), Some(count)) if number > count => {
                refuse!(
                    "there is no {} number {number}: the kind has {}",
                    Quoted(id),
                    counted(count as usize, "truck")
                )
            }
            (Some(number), _) => Ok(TruckId { kind, number }),
        }
    }

    /// Reads a list in which each entry is about another truck.
    fn entries<T>(
        &self,
        list: Value,
        keys: &[&str],
        mut read: impl FnMut(TruckId, &Object) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut seen = HashSet::new();
        list.list(limits::TRUCKS_OF_A_KIND as usize, "trucks", |_, value| {
            let entry = value.object_of(keys)?;
            let number = entry.optional("number", |value| bounds::at_least_one(value.count()?))?;
            let truck = self.find(&entry.required("truck", Value::text)?, number)?;
            let label = truck_label(&self.trucks[truck.kind], truck.number);
            if !seen.insert(truck) {
                refuse!("truck {} is listed twice", Quoted(&label));
            }
            read(truck, &entry).at(format_args!("truck {}", Quoted(&label)))
        })
    }
}

/// `artic#2` as `artic` and 2.
fn split_label(label: &str) -> Option<(&str, u32)> {
    let (id, number) = label.rsplit_once('#')?;
    Some((id, number.parse().ok().filter(|&number| number > 0)?))
}

#[cfg(test)]
mod tests;
