//! A station in JSON, as a problem lists it and as events amend it.

use serde::Deserialize;

use super::json::{Form, Keyed, List, OneOrMore, Patch, Time};
use super::names::{Catalogue, ascending};
use super::{At, bounds};
use crate::error::{Error, Result};
use crate::problem::limits;
use crate::problem::travel::Position;
use crate::problem::{Need, OrderLine, Place, Span, Tank};
use crate::text::excerpt;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct StationEntry {
    id: Option<String>,
    name: Patch<String>,
    x: Option<f64>,
    y: Option<f64>,
    lat: Option<f64>,
    lon: Option<f64>,
    order: Patch<Keyed<OneOrMore<Form<f64, TankEntry>>>>,
    visit: Patch<bool>,
    window: Patch<SpanEntry>,
    windows: Patch<List<SpanEntry>>,
    split: Patch<bool>,
    service_minutes: Patch<f64>,
    priority: Patch<f64>,
    value: Patch<f64>,
    trucks: Patch<List<String>>,
    address: Patch<String>,
    notes: Patch<String>,
    order_number: Patch<OneOrMore<String>>,
    tanks: Patch<List<GaugeEntry>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct GaugeEntry {
    tank: Option<String>,
    product: String,
    capacity: f64,
    safe_fill: f64,
    dead_stock: f64,
    level: f64,
    at: Time,
    sales: List<f64>,
    margin: f64,
    runs_dry: Option<Time>,
    must_last: Time,
    need: Need,
}

impl GaugeEntry {
    fn tank(self, catalogue: &mut Catalogue) -> Result<Tank> {
        let Self {
            tank,
            product,
            capacity,
            safe_fill,
            dead_stock,
            level,
            at,
            sales,
            margin,
            runs_dry,
            must_last,
            need,
        } = self;
        Ok(Tank {
            name: tank,
            product: catalogue.require(&product)?,
            capacity,
            safe_fill,
            dead_stock,
            level,
            at: at.0,
            sales: sales.within(limits::FORECAST_HOURS, "hours of sales")?,
            margin,
            runs_dry: runs_dry.map(|it| it.0),
            must_last: must_last.0,
            need,
        })
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct TankEntry {
    min: Option<f64>,
    max: Option<f64>,
    tank: Option<String>,
    quantity: Option<f64>,
}

/// A window or a shift. Either end may be `null`.
#[derive(Deserialize)]
#[serde(try_from = "List<Option<Time>>")]
pub(super) struct SpanEntry(pub Span);

impl TryFrom<List<Option<Time>>> for SpanEntry {
    type Error = Error;

    fn try_from(ends: List<Option<Time>>) -> Result<Self> {
        let Ok(&[start, end]) = ends.within(2, "ends").as_deref() else {
            refuse!("expected a start and an end, such as [\"06:00\", \"12:00\"]");
        };
        let end = end.map(|it| it.0).filter(|&end| end != Span::WRITTEN_FOR_NO_END);
        Ok(Self(Span {
            start: start.map_or(Span::ALWAYS.start, |it| it.0),
            end: end.unwrap_or(Span::ALWAYS.end),
        }))
    }
}

impl StationEntry {
    pub fn id(&self) -> Result<String> {
        self.id.clone().ok_or_else(|| Error::input("\"id\" is missing"))
    }

    pub fn has_position(&self) -> bool {
        [self.x, self.y, self.lat, self.lon].iter().any(Option::is_some)
    }

    /// Whether it says what the station is to get.
    pub fn orders_anew(&self) -> bool {
        self.order.0.is_some() || self.visit.0.is_some()
    }

    /// Sets the keys that it gives; `null` restores a key's default. `trucks_named` finds the trucks that an id stands for.
    pub fn amend(
        self,
        station: &mut Place,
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
            value,
            trucks,
            address,
            notes,
            order_numbers,
            tanks,
        } = station;
        // A value belongs to one order, so a new one is firm unless it has its own.
        *value = self.value.0.unwrap_or(value.filter(|_| !self.orders_anew()));
        *at = position([self.x, self.y], [self.lat, self.lon], *at)?;
        self.name.set(name);
        self.order.apply(lines, |products| order(products, catalogue)).at("order")?;
        self.visit.set(visit);
        if self.window.0.is_some() || self.windows.0.is_some() {
            *windows = opening_hours(self.window.0.flatten(), self.windows.0.flatten())?;
        }
        self.split.set(split);
        self.service_minutes.set(service_minutes);
        self.priority.apply(priority, bounds::whole).at("priority")?;
        let admitted = |ids: List<String>| {
            let named = ids.within(limits::TRUCK_KINDS, "trucks")?.into_iter().map(|id| trucks_named(&id));
            Ok(Some(ascending(named.collect::<Result<Vec<_>>>()?.concat())))
        };
        self.trucks.apply(trucks, admitted).at("trucks")?;
        self.address.set(address);
        self.notes.set(notes);
        let gauged = |all: List<GaugeEntry>| {
            all.within(limits::TANKS, "tanks")?.into_iter().map(|it| it.tank(catalogue)).collect()
        };
        self.tanks.apply(tanks, gauged).at("tanks")?;
        self.order_number.apply(order_numbers, |it| it.within(limits::ORDER_NUMBERS, "order numbers"))
    }
}

pub(super) fn opening_hours(one: Option<SpanEntry>, several: Option<List<SpanEntry>>) -> Result<Vec<Span>> {
    if one.is_some() && several.is_some() {
        refuse!("has both \"window\" and \"windows\"; list them all in \"windows\"");
    }
    let several = several.unwrap_or_default().within(limits::WINDOWS, "windows")?;
    let mut windows: Vec<_> = one.into_iter().chain(several).map(|it| it.0).collect();
    windows.sort_by(|one, other| one.start.total_cmp(&other.start));
    Ok(windows)
}

/// The position of an entry's `[x, y]` and `[lat, lon]`, with whatever they leave out taken from the `old` one.
pub(super) fn position(
    plane: [Option<f64>; 2],
    globe: [Option<f64>; 2],
    old: Option<Position>,
) -> Result<Option<Position>> {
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

fn order(
    products: Keyed<OneOrMore<Form<f64, TankEntry>>>,
    catalogue: &mut Catalogue,
) -> Result<Vec<OrderLine>> {
    let mut lines = Vec::new();
    for (id, tanks) in products.0 {
        let tanks = tanks.within(limits::TANKS, "tanks").and_then(|it| it.into_iter().map(tank).collect());
        let tanks: Vec<_> = tanks.at(excerpt(&id))?;
        if catalogue.declared {
            catalogue.require(&id)?;
        }
        for (tank, min, max) in tanks.into_iter().filter(|&(_, _, max)| max > 0.0) {
            lines.push(OrderLine { product: catalogue.require(&id)?, tank, min, max });
        }
    }
    lines.sort_by_key(|line| line.product);
    Ok(lines)
}

/// A tank's name, if it has one, and the least and the most that it takes.
fn tank(entry: Form<f64, TankEntry>) -> Result<(Option<String>, f64, f64)> {
    let (name, min, max) = match entry {
        Form::Short(exact) => (None, exact, exact),
        Form::Long(TankEntry { min: None, max: None, tank, quantity: Some(exact) }) => (tank, exact, exact),
        Form::Long(TankEntry { min: Some(min), max: Some(max), tank, quantity: None }) => (tank, min, max),
        Form::Long(_) => refuse!("give either \"quantity\", or \"min\" and \"max\""),
    };
    bounds::range(min, max).map(|()| (name, min + 0.0, max))
}
