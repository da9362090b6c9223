//! A kind of truck in JSON.

use super::json::{Object, Value};
use super::names::{Catalogue, Ids, ascending};
use super::station_json::span;
use super::{At, bounds};
use crate::error::Result;
use crate::problem::limits;
use crate::problem::{Compartment, Content, OnTheRoad, Truck};

const KEYS: &[&str] = &[
    "id",
    "count",
    "compartments",
    "capacity",
    "payload_kg",
    "metered",
    "min_fill",
    "max_stops",
    "max_trips",
    "shift",
    "max_minutes",
    "pump_rate",
    "fixed_cost",
    "distance_cost",
    "start",
    "on_board",
];

/// The most ids in one compartment's `products`, which may name some that nobody orders.
const MENTIONS: usize = 256;

/// The id of a truck, whose keys must all be known.
pub(super) fn id(entry: &Object) -> Result<String> {
    entry.allow(KEYS)?;
    entry.required("id", Value::text)
}

/// A truck, but for where it is and what it holds.
pub(super) fn truck(entry: &Object, catalogue: &mut Catalogue) -> Result<Truck> {
    let compartments = entry.required("compartments", |list| {
        list.list(limits::COMPARTMENTS, "compartments", |index, value| {
            compartment(value, catalogue).at(format_args!("number {}", index + 1))
        })
    })?;
    let plain = Truck::new(id(entry)?, compartments);
    let number = |key| entry.optional(key, Value::number);
    Ok(Truck {
        count: entry.optional("count", count)?.unwrap_or(plain.count),
        capacity: number("capacity")?,
        payload_kg: number("payload_kg")?,
        metered: entry.optional("metered", Value::flag)?.unwrap_or(plain.metered),
        min_fill: number("min_fill")?.unwrap_or(plain.min_fill),
        max_stops: entry.optional("max_stops", Value::count)?,
        max_trips: entry.optional("max_trips", Value::count)?.unwrap_or(plain.max_trips),
        shift: entry.optional("shift", span)?,
        max_minutes: number("max_minutes")?,
        pump_rate: number("pump_rate")?,
        fixed_cost: number("fixed_cost")?.unwrap_or(plain.fixed_cost),
        distance_cost: number("distance_cost")?.unwrap_or(plain.distance_cost),
        ..plain
    })
}

fn count(value: Value) -> Result<Option<u32>> {
    if !value.is_text() {
        value.count().map(Some)
    } else if value.text()? == "unlimited" {
        Ok(None)
    } else {
        Err(value.is_not("a number or \"unlimited\""))
    }
}

fn compartment(value: Value, catalogue: &mut Catalogue) -> Result<Compartment> {
    if !value.is_object() {
        return Ok(Compartment { capacity: value.number()?, products: None });
    }
    let entry = value.object_of(&["capacity", "products"])?;
    let products = entry.optional("products", |list| {
        let products = list.list(MENTIONS, "ids", |_, id| catalogue.mention(&id.text()?))?;
        Ok(ascending(products.into_iter().flatten().collect()))
    })?;
    Ok(Compartment { capacity: entry.required("capacity", Value::number)?, products })
}

/// `start` and `on_board`. Without the latter, `on_board` is left with no entry.
pub(super) fn on_the_road(
    entry: &Object,
    places: &Ids,
    catalogue: &mut Catalogue,
) -> Result<Option<OnTheRoad>> {
    let start = entry.optional("start", |id| places.find(&id.text()?))?;
    match (start, entry.optional("on_board", |list| on_board(list, catalogue))?) {
        (None, None) => Ok(None),
        (None, Some(_)) => refuse!("on_board needs \"start\", the station or depot where the truck is"),
        (Some(start), on_board) => {
            Ok(Some(OnTheRoad { start, on_board: on_board.unwrap_or_default(), ..OnTheRoad::default() }))
        }
    }
}

pub(super) fn on_board(list: Value, catalogue: &mut Catalogue) -> Result<Vec<Option<Content>>> {
    let contents = list.list(limits::COMPARTMENTS, "compartments", |index, value| {
        content(value, catalogue).at(format_args!("compartment {}", index + 1))
    })?;
    if contents.is_empty() {
        refuse!("needs one entry for each compartment; an empty one is null");
    }
    Ok(contents)
}

fn content(value: Value, catalogue: &mut Catalogue) -> Result<Option<Content>> {
    if value.is_null() {
        return Ok(None);
    }
    let entry = value.object_of(&["product", "quantity"])?;
    let product = entry.required("product", |id| catalogue.require(&id.text()?))?;
    let quantity = entry.required("quantity", |value| bounds::not_negative(value.number()?))?;
    Ok((quantity > 0.0).then_some(Content { product, quantity }))
}
