//! A station in JSON, as a problem lists it and as events amend it.

use super::json::{Object, Value};
use super::names::{Catalogue, ascending, at_most, excerpt};
use super::{At, bounds};
use crate::error::Result;
use crate::problem::limits;
use crate::problem::travel::Position;
use crate::problem::{OrderLine, Place, Span};

const KEYS: &[&str] = &[
    "id",
    "name",
    "x",
    "y",
    "lat",
    "lon",
    "order",
    "visit",
    "window",
    "service_minutes",
    "priority",
    "trucks",
];

/// The id of a station, whose keys must all be known.
pub(super) fn id(entry: &Object) -> Result<String> {
    entry.allow(KEYS)?;
    entry.required("id", Value::text)
}

/// Sets the keys that `entry` gives; `null` restores a key's default. `trucks_named` finds the trucks
/// that an id stands for.
pub(super) fn amend(
    station: &mut Place,
    entry: &Object,
    catalogue: &mut Catalogue,
    trucks_named: impl Fn(&str) -> Result<Vec<usize>>,
) -> Result<()> {
    station.position = position(entry, station.position)?;
    for (key, _) in entry.entries() {
        match key {
            "name" => station.name = entry.optional(key, Value::text)?,
            "order" => {
                station.order = entry.optional(key, |value| order(value, catalogue))?.unwrap_or_default()
            }
            "visit" => station.visit = entry.optional(key, Value::flag)?.unwrap_or(false),
            "window" => station.windows = Vec::from_iter(entry.optional(key, span)?),
            "service_minutes" => station.service_minutes = entry.optional(key, Value::number)?.unwrap_or(0.0),
            "priority" => {
                station.priority = entry.optional(key, |value| bounds::whole(value.number()?))?.unwrap_or(0);
            }
            "trucks" => station.trucks = entry.optional(key, |value| admitted(value, &trucks_named))?,
            _ => {}
        }
    }
    Ok(())
}

/// The position that `entry` gives, with whatever it leaves out taken from the `old` one.
pub(super) fn position(entry: &Object, old: Option<Position>) -> Result<Option<Position>> {
    let number = |key| entry.optional(key, Value::number);
    let (plane, globe) = ([number("x")?, number("y")?], [number("lat")?, number("lon")?]);
    Ok(Some(match (plane, globe, old) {
        ([None, None], [None, None], _) => return Ok(old),
        ([Some(x), Some(y)], [None, None], _) => Position::Plane { x, y },
        ([None, None], [Some(lat), Some(lon)], _) => Position::Globe { lat, lon },
        ([new_x, new_y], [None, None], Some(Position::Plane { x, y })) => {
            Position::Plane { x: new_x.unwrap_or(x), y: new_y.unwrap_or(y) }
        }
        ([None, None], [new_lat, new_lon], Some(Position::Globe { lat, lon })) => {
            Position::Globe { lat: new_lat.unwrap_or(lat), lon: new_lon.unwrap_or(lon) }
        }
        _ => refuse!("a position is either both lat and lon, or both x and y"),
    }))
}

/// A window or a shift. Either end may be `null`.
pub(super) fn span(value: Value) -> Result<Span> {
    let [start, end] = value.pair("a start and an end, such as [\"06:00\", \"12:00\"]")?;
    let time = |value: Value, open: f64| value.unless_null().map_or(Ok(open), Value::time);
    let (start, end) = (time(start, Span::ALWAYS.start)?, time(end, Span::ALWAYS.end)?);
    Ok(Span { start, end: if end == Span::WRITTEN_FOR_NO_END { Span::ALWAYS.end } else { end } })
}

fn order(value: Value, catalogue: &mut Catalogue) -> Result<Vec<OrderLine>> {
    let mut lines = Vec::new();
    for (id, quantity) in value.object()?.entries() {
        let (min, max) = range(quantity).map_err(|error| error.at(excerpt(id)))?;
        if max > 0.0 {
            lines.push(OrderLine::new(catalogue.require(id)?, min, max));
        } else if catalogue.declared {
            catalogue.require(id)?;
        }
    }
    lines.sort_by_key(|line| line.product);
    Ok(lines)
}

fn range(quantity: Value) -> Result<(f64, f64)> {
    let (min, max) = if quantity.is_object() {
        let range = quantity.object_of(&["min", "max"])?;
        (range.required("min", Value::number)?, range.required("max", Value::number)?)
    } else {
        let exact = quantity.number()?;
        (exact, exact)
    };
    bounds::range(min, max).map(|()| (min, max))
}

fn admitted(value: Value, trucks_named: impl Fn(&str) -> Result<Vec<usize>>) -> Result<Vec<usize>> {
    let mut trucks = Vec::new();
    value.each(|_, id| {
        trucks.extend(trucks_named(&id.text()?)?);
        at_most(trucks.len(), limits::TRUCK_KINDS, "trucks").at("in this list")
    })?;
    Ok(ascending(trucks))
}
