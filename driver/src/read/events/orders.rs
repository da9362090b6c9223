//! New and changed orders.

use std::collections::HashSet;

use super::{Draft, Fleet, article};
use crate::error::Result;
use crate::problem::{Place, limits};
use crate::read::json::{self, List, RawValue};
use crate::read::names::Ids;
use crate::read::station_json::StationEntry;
use crate::read::{AddedOrders, At};
use crate::text::quoted;

impl Draft<'_> {
    /// Applies the file's `orders`, each of which replaces the keys that it gives.
    pub(super) fn amend(&mut self, orders: Option<List<&RawValue>>) -> Result<()> {
        orders.map_or(Ok(()), |list| self.replace(&list.within(limits::STATIONS, "stations")?)).at("orders")
    }

    fn replace(&mut self, entries: &[&RawValue]) -> Result<()> {
        let (old, fleet, mut catalogue) = (self.old, Fleet::new(&self.old.trucks), self.catalogue());
        let (ids, mut seen) = (Ids::new("station", old.places.iter().map(|place| &place.id)), HashSet::new());
        let apply = |entry: StationEntry| {
            let id = entry.id()?;
            if !seen.insert(id.clone()) {
                refuse!("is listed twice");
            }
            let index = match ids.get(&id) {
                Some(place) if old.depot_at(place).is_some() => {
                    refuse!("this is {} depot, which cannot order", article(old))
                }
                Some(index) => index,
                None if self.lacks_roads => ids.find(&id).at(NOT_IN_MATRIX)?,
                None if !entry.has_position() => ids.find(&id).at("a new station needs a position")?,
                None => self.problem.add_station(Place { id, ..Place::default() }),
            };
            self.events.ordered.extend(entry.orders_anew().then_some(index));
            entry.amend(&mut self.problem.places[index], &mut catalogue, |id| fleet.kinds_named(id))
        };
        json::entries("station", entries, apply)?;
        self.refuse_misspelt(&catalogue)?;
        self.problem.products = catalogue.products;
        self.problem.validate()
    }

    /// Takes in a sheet of further orders. What they add to is known only once the deliveries are.
    pub(super) fn add(&mut self, added: AddedOrders) -> Result<()> {
        let mut catalogue = self.catalogue();
        added.products.iter().try_for_each(|product| catalogue.require(&product.id).map(drop))?;
        self.refuse_misspelt(&catalogue)?;
        self.problem.products = catalogue.products;
        // The sheet's indices are from before any station was added.
        let (stations, problem) = (self.problem.stations(), &mut self.problem);
        for (known, place) in added.stations {
            match known {
                Some(index) if stations.contains(&index) => self.events.added.push((index, place)),
                Some(_) => refuse!("{} is {} depot, which cannot order", quoted(&place.id), article(problem)),
                None if self.lacks_roads => refuse!("station {}: {NOT_IN_MATRIX}", quoted(&place.id)),
                None => {
                    let index = problem.add_station(Place { order: Vec::new(), ..place.clone() });
                    self.events.added.push((index, place));
                }
            }
        }
        self.problem.validate()
    }
}

const NOT_IN_MATRIX: &str =
    "a new station must already be in the road matrix, unless --roads says where to find its roads";
