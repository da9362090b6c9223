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
    "windows",
    "split",
    "service_minutes",
    "priority",
    "trucks",
    "address",
    "notes",
    "order_number",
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
    let Place {
        id: _,
        name,
        position: at,
        order: lines,
        visit,
        windows,
        split,
        service_minutes,
        priority,
        trucks,
        address,
        notes,
        order_numbers,
    } = station;
    *at = position(entry, *at)?;
    for (key, _) in entry.entries() {
        match key {
            "name" => *name = entry.optional(key, Value::text)?,
            "order" => *lines = entry.optional(key, |value| order(value, catalogue))?.unwrap_or_default(),
            "visit" => *visit = entry.optional(key, Value::flag)?.unwrap_or(false),
            "window" | "windows" => *windows = opening_hours(entry)?,
            "split" => *split = entry.optional(key, Value::flag)?,
            "service_minutes" => *service_minutes = entry.optional(key, Value::number)?.unwrap_or(0.0),
            "priority" => {
                *priority = entry.optional(key, |value| bounds::whole(value.number()?))?.unwrap_or(0)
            }
            "trucks" => *trucks = entry.optional(key, |value| admitted(value, &trucks_named))?,
            "address" => *address = entry.optional(key, Value::text)?,
            "notes" => *notes = entry.optional(key, Value::text)?,
            "order_number" => {
                let numbers = |value| one_or_more(value, limits::ORDER_NUMBERS, "order numbers", Value::text);
                *order_numbers = entry.optional(key, numbers)?.unwrap_or_default();
            }
            _ => {}
        }
    }
    Ok(())
}

/// A list of at most `limit` `things`, or one by itself.
fn one_or_more<'a, T>(
    value: Value<'a>,
    limit: usize,
    things: &str,
    read: impl Fn(Value<'a>) -> Result<T>,
) -> Result<Vec<T>> {
    if !value.is_list() {
        return Ok(vec![read(value)?]);
    }
    value.list(limit, things, |index, item| read(item).at(format_args!("number {}", index + 1)))
}

fn opening_hours(entry: &Object) -> Result<Vec<Span>> {
    let several = |list: Value| list.list(limits::WINDOWS, "windows", |_, window| span(window));
    let mut windows = match (entry.optional("window", span)?, entry.optional("windows", several)?) {
        (Some(_), Some(_)) => refuse!("has both \"window\" and \"windows\"; list them all in \"windows\""),
        (one, several) => several.unwrap_or_else(|| Vec::from_iter(one)),
    };
    windows.sort_by(|one, other| one.start.total_cmp(&other.start));
    Ok(windows)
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
    for (id, tanks) in value.object()?.entries() {
        let tanks =
            one_or_more(tanks, limits::TANKS, "tanks", tank).map_err(|error| error.at(excerpt(id)))?;
        if catalogue.declared {
            catalogue.require(id)?;
        }
        for (tank, min, max) in tanks.into_iter().filter(|&(_, _, max)| max > 0.0) {
            lines.push(OrderLine { product: catalogue.require(id)?, tank, min, max });
        }
    }
    lines.sort_by_key(|line| line.product);
    Ok(lines)
}

/// A tank's name, if it has one, and the least and the most that it takes.
fn tank(value: Value) -> Result<(Option<String>, f64, f64)> {
    let (name, min, max) = if value.is_object() {
        let entry = value.object_of(&["min", "max", "tank", "quantity"])?;
        let (min, max) = match entry.optional("quantity", Value::number)? {
            Some(_) if entry.get("min").or(entry.get("max")).is_some() => {
                refuse!("give either \"quantity\", or \"min\" and \"max\"")
            }
            Some(exact) => (exact, exact),
            None => (entry.required("min", Value::number)?, entry.required("max", Value::number)?),
        };
        (entry.optional("tank", Value::text)?, min, max)
    } else {
        let exact = value.number()?;
        (None, exact, exact)
    };
    bounds::range(min, max).map(|()| (name, min, max))
}

fn admitted(value: Value, trucks_named: impl Fn(&str) -> Result<Vec<usize>>) -> Result<Vec<usize>> {
    let mut trucks = Vec::new();
    value.each(|_, id| {
        trucks.extend(trucks_named(&id.text()?)?);
        at_most(trucks.len(), limits::TRUCK_KINDS, "trucks").at("in this list")
    })?;
    Ok(ascending(trucks))
}
