//! A kind of truck in JSON.

use super::json::{Object, Value};
use super::names::{Catalogue, Ids, ascending};
use super::station_json::span;
use super::{At, bounds};
use crate::error::Result;
use crate::problem::limits;
use crate::problem::{Breaks, Compartment, Content, OnTheRoad, Overtime, Truck};

const KEYS: &[&str] = &[
    "id",
    "count",
    "first_number",
    "compartments",
    "capacity",
    "payload_kg",
    "metered",
    "min_fill",
    "max_stops",
    "max_trips",
    "shift",
    "max_minutes",
    "break_after_minutes",
    "break_minutes",
    "max_driving_minutes",
    "pump_rate",
    "fixed_cost",
    "distance_cost",
    "hour_cost",
    "overtime_after_minutes",
    "overtime_cost",
    "home",
    "loads_at",
    "start",
    "on_board",
    "driven_minutes",
    "keeps_next_stop",
    "driver",
    "notes",
];

/// The most ids in one list of `products`, which may name some that nobody orders.
const MENTIONS: usize = 256;

/// The id of a truck, whose keys must all be known.
pub(super) fn id(entry: &Object) -> Result<String> {
    entry.allow(KEYS)?;
    entry.required("id", Value::text)
}

/// A truck, but for where it is and what it holds.
pub(super) fn truck(entry: &Object, depots: &Ids, catalogue: &mut Catalogue) -> Result<Truck> {
    let compartments = entry.required("compartments", |list| {
        list.list(limits::COMPARTMENTS, "compartments", |index, value| {
            compartment(value, catalogue).at(format_args!("number {}", index + 1))
        })
    })?;
    let plain = Truck::new(id(entry)?, compartments);
    let number = |key| entry.optional(key, Value::number);
    let depot = |id: Value| depots.find(&id.text()?);
    Ok(Truck {
        count: entry.optional("count", count)?.unwrap_or(plain.count),
        first_number: entry.optional("first_number", Value::count)?.unwrap_or(plain.first_number),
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
        breaks: breaks(number("break_after_minutes")?, number("break_minutes")?)?,
        max_driving_minutes: number("max_driving_minutes")?,
        hour_cost: number("hour_cost")?.unwrap_or(plain.hour_cost),
        overtime: overtime(number("overtime_after_minutes")?, number("overtime_cost")?)?,
        home: entry.optional("home", depot)?.unwrap_or(plain.home),
        loads_at: entry
            .optional("loads_at", |list| list.list(MENTIONS, "ids", |_, id| depot(id)).map(ascending))?,
        driver: entry.optional("driver", Value::text)?,
        notes: entry.optional("notes", Value::text)?,
        id: plain.id,
        compartments: plain.compartments,
        on_the_road: None,
    })
}

pub(super) fn breaks(after_minutes: Option<f64>, minutes: Option<f64>) -> Result<Option<Breaks>> {
    match (after_minutes, minutes) {
        (None, None) => Ok(None),
        (Some(after_minutes), Some(minutes)) => Ok(Some(Breaks { after_minutes, minutes })),
        (Some(_), None) => refuse!("break_after_minutes needs \"break_minutes\", the length of a break"),
        (None, Some(_)) => {
            refuse!("break_minutes needs \"break_after_minutes\", the most driving without a break")
        }
    }
}

pub(super) fn overtime(after_minutes: Option<f64>, hour_cost: Option<f64>) -> Result<Option<Overtime>> {
    let hour_cost = hour_cost.unwrap_or(0.0);
    if after_minutes.is_none() && hour_cost != 0.0 {
        refuse!("overtime_cost needs \"overtime_after_minutes\", the working time from which it is paid");
    }
    Ok(after_minutes.map(|after_minutes| Overtime { after_minutes, hour_cost }))
}

/// The products that a compartment takes or a depot has.
pub(super) fn products(list: Value, catalogue: &mut Catalogue) -> Result<Vec<usize>> {
    let products = list.list(MENTIONS, "ids", |_, id| catalogue.mention(&id.text()?))?;
    Ok(ascending(products.into_iter().flatten().collect()))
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
    let products = entry.optional("products", |list| products(list, catalogue))?;
    Ok(Compartment { capacity: entry.required("capacity", Value::number)?, products })
}

/// `start` and the keys that go with it. If `on_board` is not given, it is left with no entry.
pub(super) fn on_the_road(
    entry: &Object,
    places: &Ids,
    catalogue: &mut Catalogue,
) -> Result<Option<OnTheRoad>> {
    let start = entry.optional("start", |id| places.find(&id.text()?))?;
    let on_board = entry.optional("on_board", |list| on_board(list, catalogue))?;
    let driven_minutes = entry.optional("driven_minutes", Value::number)?.unwrap_or(0.0);
    let keeps_next_stop = entry.optional("keeps_next_stop", Value::flag)?.unwrap_or(false);
    let given = [
        ("on_board", on_board.is_some()),
        ("driven_minutes", driven_minutes != 0.0),
        ("keeps_next_stop", keeps_next_stop),
    ];
    if let Some((key, _)) = given.iter().find(|&&(_, is_given)| is_given && start.is_none()) {
        refuse!("{key} needs \"start\", the station or depot where the truck is");
    }
    Ok(start.map(|start| OnTheRoad {
        start,
        on_board: on_board.unwrap_or_default(),
        driven_minutes,
        keeps_next_stop,
    }))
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
