//! The events file.

use super::Reader;
use crate::error::Result;
use crate::problem::events::{Delivery, Poured, Sighting, TruckId};
use crate::problem::{limits, truck_label};
use crate::read::json::{self, Object, Value};
use crate::read::names::{Quoted, excerpt};
use crate::read::validate::check_on_board;
use crate::read::{At, bounds, truck_json};

/// `cancel` and `down` are the names of the options for `cancelled` and `out_of_service`.
const KEYS: &[&str] = &[
    "version",
    "now",
    "as_planned",
    "delivered",
    "cancelled",
    "cancel",
    "orders",
    "add_orders",
    "late",
    "out_of_service",
    "down",
    "trucks",
    "closed",
    "run_out",
    "back",
    "open",
    "pin",
    "lock",
    "unlock",
    "reoptimise",
];

pub(super) fn document(text: &str) -> Result<Object<'_>> {
    let file = json::document(text)?;
    file.check_version()?;
    file.allow(KEYS).map(|()| file)
}

/// The names of the spreadsheets with further orders.
pub(super) fn sheets(file: &Object) -> Result<Vec<String>> {
    items(file, "add_orders", |name| name.text())
}

/// What a key lists. One item needs no brackets.
fn items<T>(object: &Object, key: &str, mut read: impl FnMut(Value) -> Result<T>) -> Result<Vec<T>> {
    let all = |list: Value| match list.is_list() {
        true => list.list(limits::STATIONS, "entries", |_, item| read(item)),
        false => Ok(vec![read(list)?]),
    };
    Ok(object.optional(key, all)?.unwrap_or_default())
}

fn time(value: Value) -> Result<f64> {
    bounds::not_negative(value.time()?)
}

fn amount(value: Value) -> Result<f64> {
    bounds::not_negative(value.number()?)
}

impl Reader<'_> {
    pub(super) fn file(&mut self, file: &Object) -> Result<()> {
        self.now = file.optional("now", time)?;
        self.events.as_planned = file.optional("as_planned", Value::flag)?.unwrap_or(false);
        self.events.delivered = items(file, "delivered", |entry| self.delivery(entry))?;
        for key in ["cancelled", "cancel"] {
            let stations = items(file, key, |id| self.station(&id.text()?))?;
            self.events.cancelled.extend(stations);
        }
        for key in ["out_of_service", "down"] {
            let trucks = items(file, key, |entry| self.named_truck(entry))?;
            self.events.out_of_service.extend(trucks);
        }
        self.events.late = items(file, "late", |entry| self.delays(entry))?.concat();
        self.events.sightings = items(file, "trucks", |entry| self.sighting(entry))?;
        self.events.closed = items(file, "closed", |id| Ok((self.depot(&id.text()?)?, None)))?;
        let shortages = items(file, "run_out", |entry| self.shortage(entry))?;
        self.events.closed.extend(shortages.into_iter().map(|(depot, product)| (depot, Some(product))));
        self.events.back = items(file, "back", |entry| self.named_truck(entry))?;
        self.events.opened = items(file, "open", |entry| match entry.is_text() {
            true => self.typed_opening(&entry.text()?),
            false => self.shortage(entry).map(|(depot, product)| (depot, Some(product))),
        })?;
        self.events.locks.pins = items(file, "pin", |entry| self.typed_pin(&entry.text()?))?;
        self.events.locks.trips = items(file, "lock", |entry| self.typed_lock(&entry.text()?))?;
        items(file, "unlock", |entry| self.unlock(&entry.text()?))?;
        self.events.reoptimises = file.optional("reoptimise", Value::flag)?.unwrap_or(false);
        Ok(())
    }

    fn named_truck(&self, entry: Value) -> Result<TruckId> {
        match entry.is_text() {
            true => self.fleet.find(&entry.text()?, None),
            false => self.truck(&entry.object_of(&["truck", "number"])?),
        }
    }

    fn truck(&self, entry: &Object) -> Result<TruckId> {
        let number = entry.optional("number", |value| bounds::at_least_one(value.count()?))?;
        self.fleet.find(&entry.required("truck", Value::text)?, number)
    }

    fn delivery(&self, entry: Value) -> Result<Delivery> {
        if !entry.is_object() {
            return self.typed_delivery(&entry.text()?, 1.0);
        }
        let entry = entry.object_of(&["id", "truck", "number", "quantity"])?;
        let id = entry.required("id", Value::text)?;
        let (station, truck) =
            (self.station(&id)?, entry.get("truck").map(|_| self.truck(&entry)).transpose()?);
        let part = entry.optional("quantity", |value| self.part(value));
        Ok(Delivery { station, truck, part: part.at(format_args!("station {}", Quoted(&id)))? })
    }

    /// A number, or one for each product or each of its tanks, as in an order.
    fn part(&self, value: Value) -> Result<Vec<Poured>> {
        if !value.is_object() {
            return Ok(vec![Poured { product: None, tank: None, quantity: amount(value)? }]);
        }
        let (products, mut part) = (value.object()?, Vec::new());
        for (id, _) in products.entries() {
            let product = Some(self.product(id).at(excerpt(id))?);
            part.extend(items(&products, id, |value| {
                if !value.is_object() {
                    return Ok(Poured { product, tank: None, quantity: amount(value)? });
                }
                let entry = value.object_of(&["tank", "quantity"])?;
                let (tank, quantity) =
                    (entry.optional("tank", Value::text)?, entry.required("quantity", amount)?);
                Ok(Poured { product, tank, quantity })
            })?);
        }
        Ok(part)
    }

    /// A truck and its `minutes`, minutes by truck, or the text of the option.
    fn delays(&self, entry: Value) -> Result<Vec<(TruckId, f64)>> {
        if entry.is_text() {
            return Ok(vec![self.typed_delay(&entry.text()?)?]);
        }
        let entry = entry.object()?;
        if entry.get("truck").is_some_and(Value::is_text) {
            entry.allow(&["truck", "number", "minutes"])?;
            return Ok(vec![(self.truck(&entry)?, entry.required("minutes", amount)?)]);
        }
        entry
            .entries()
            .map(|(id, by)| Ok((self.fleet.find(id, None)?, amount(by).at(excerpt(id))?)))
            .collect()
    }

    fn shortage(&self, entry: Value) -> Result<(usize, usize)> {
        if entry.is_text() {
            return self.typed_shortage(&entry.text()?);
        }
        let entry = entry.object_of(&["depot", "product"])?;
        let depot = entry.required("depot", |id| self.depot(&id.text()?))?;
        Ok((depot, entry.required("product", |id| self.product(&id.text()?))?))
    }

    fn sighting(&mut self, entry: Value) -> Result<Sighting> {
        let entry = entry.object_of(&["truck", "number", "at", "free", "on_board"])?;
        let truck = self.truck(&entry)?;
        let kind = &self.problem.trucks[truck.kind];
        let mut read = || {
            Ok(Sighting {
                truck,
                at: entry.optional("at", |id| self.places.find(&id.text()?))?,
                free: entry.optional("free", time)?,
                on_board: entry.optional("on_board", |list| {
                    let contents = truck_json::on_board(list, &mut self.catalogue)?;
                    check_on_board(kind, &contents).map(|()| contents)
                })?,
            })
        };
        read().at(format_args!("truck {}", Quoted(&truck_label(kind, truck.number))))
    }
}
