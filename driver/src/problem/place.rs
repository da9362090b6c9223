//! Stations, their orders, and depots.

use std::collections::BTreeMap;

use super::Tank;
use super::travel::Position;
use crate::error::{Error, Result};
use crate::text::quoted;

/// A station, or a depot, which has only an id, a name, a position, windows, an address and notes.
#[derive(Debug, Clone, PartialEq, Default)]
pub(crate) struct Place {
    pub id: String,
    pub name: Option<String>,
    pub position: Option<Position>,
    /// In the order of the products, each with `max > 0`. Lines of one product name different tanks.
    pub order: Vec<OrderLine>,
    pub visit: bool,
    /// Sorted by their start. With none, the station is always open.
    pub windows: Vec<Span>,
    /// Whether the order may come in several visits, if the station says.
    pub split: Option<bool>,
    pub service_minutes: f64,
    pub priority: i64,
    /// What serving it is worth, if its order can wait.
    pub value: Option<f64>,
    /// Indices of the trucks that may enter, ascending; `None` lets all in.
    pub trucks: Option<Vec<usize>>,
    /// This and the two after it are only for the load sheets.
    pub address: Option<String>,
    pub notes: Option<String>,
    pub order_numbers: Vec<String>,
    /// Those that have a gauge.
    pub tanks: Vec<Tank>,
}

/// What one tank of a station takes.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct OrderLine {
    pub product: usize,
    pub tank: Option<String>,
    pub min: f64,
    pub max: f64,
}

/// What a depot has beyond its [`Place`].
#[derive(Debug, Clone, PartialEq, Default)]
pub(crate) struct Depot {
    pub loading_minutes: f64,
    /// Indices of the products that can be loaded, ascending; `None` has all, and a yard has none.
    pub products: Option<Vec<usize>>,
    /// The most that may be lifted, by the index of the product.
    pub allocation: BTreeMap<usize, f64>,
    /// Of a litre, likewise.
    pub prices: BTreeMap<usize, f64>,
}

/// Minutes after midnight. `end` is infinite where there is none.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Span {
    pub start: f64,
    pub end: f64,
}

impl Place {
    pub fn is_due(&self) -> bool {
        self.visit || !self.order.is_empty()
    }

    /// Leaves all that holds on any day.
    pub fn withdraw_order(&mut self) {
        (self.order, self.order_numbers, self.visit, self.value) = Default::default();
    }

    /// Whether the order is a chance and not a need: nothing in it has to be brought.
    pub fn is_optional(&self) -> bool {
        !self.visit && !self.order.is_empty() && self.order.iter().all(|line| line.min == 0.0)
    }

    /// Whether it is served only where that costs less than it is worth.
    pub fn can_wait(&self) -> bool {
        self.value.is_some() || self.is_optional()
    }

    /// Its longitude and its latitude.
    pub fn on_globe(&self) -> Result<[f64; 2]> {
        match self.position {
            Some(Position::Globe { lat, lon }) if lat.abs() <= 90.0 && lon.abs() <= 180.0 => Ok([lon, lat]),
            _ => {
                Err(Error::input(format!("{} has no valid lat and lon, which roads need", quoted(&self.id))))
            }
        }
    }

    pub fn may_split(&self) -> bool {
        self.split == Some(true)
    }

    pub fn admits(&self, truck: usize) -> bool {
        self.trucks.as_ref().is_none_or(|trucks| trucks.binary_search(&truck).is_ok())
    }

    /// From the first opening to the last closing.
    pub fn hours(&self) -> Span {
        let hull = |one: Span, other: Span| Span { start: one.start, end: one.end.max(other.end) };
        self.windows.iter().copied().reduce(hull).unwrap_or(Span::ALWAYS)
    }

    /// The window for a truck that is ready at this time: the first that has not closed, or else the last.
    pub fn window_at(&self, ready: f64) -> Span {
        let open = self.windows.iter().find(|window| ready <= window.end + Span::GRACE);
        open.or(self.windows.last()).copied().unwrap_or(Span::ALWAYS)
    }

    /// The most that the station takes of a product.
    pub fn most_of(&self, product: usize) -> f64 {
        self.order.iter().filter(|line| line.product == product).fold(0.0, |total, line| total + line.max)
    }

    /// The most that the station takes of all products together.
    pub fn most_in_all(&self) -> f64 {
        self.order.iter().fold(0.0, |total, line| total + line.max)
    }
}

impl OrderLine {
    /// A line that names no tank.
    pub fn new(product: usize, min: f64, max: f64) -> Self {
        Self { product, tank: None, min, max }
    }
}

impl Depot {
    pub fn stocks(&self, product: usize) -> bool {
        self.products.as_ref().is_none_or(|products| products.contains(&product))
    }
}

impl Span {
    /// How problem JSON, in which a span is two times, writes one without an end.
    pub const WRITTEN_FOR_NO_END: f64 = 999_999_999.0;
    /// A break that is yet to be given its times.
    pub const UNTIMED: Self = Self { start: 0.0, end: 0.0 };
    pub const ALWAYS: Self = Self { start: 0.0, end: f64::INFINITY };
    /// Minutes by which a limit may be passed, since plans hold rounded times.
    pub const GRACE: f64 = 0.01;
}
