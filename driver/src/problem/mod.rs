//! A problem in the user's own units. Every reader makes this type.

pub(crate) mod events;
mod labels;
pub(crate) mod limits;
pub(crate) mod rules;
pub(crate) mod travel;

pub(crate) use labels::{has_own_number, place_label, truck_label};
use travel::{Position, Travel};

/// Index of the depot in [`Problem::places`].
pub(crate) const DEPOT: usize = 0;

/// A day's orders, fleet and roads.
#[derive(Debug, Clone, PartialEq)]
pub struct Problem {
    pub(crate) name: Option<String>,
    pub(crate) products: Vec<Product>,
    /// Pairs of indices into `products`.
    pub(crate) incompatible: Vec<(usize, usize)>,
    /// The depot, then the stations in file order: the order of the matrices.
    pub(crate) places: Vec<Place>,
    pub(crate) loading_minutes: f64,
    pub(crate) trucks: Vec<Truck>,
    pub(crate) travel: Travel,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Product {
    pub id: String,
    /// Kilograms per litre.
    pub density: Option<f64>,
}

/// A station, or the depot, which has only an id, a name and a position.
#[derive(Debug, Clone, PartialEq, Default)]
pub(crate) struct Place {
    pub id: String,
    pub name: Option<String>,
    pub position: Option<Position>,
    /// At most one line for each product, in the order of the products, each with `max > 0`.
    pub order: Vec<OrderLine>,
    pub visit: bool,
    pub window: Option<Span>,
    pub service_minutes: f64,
    pub priority: i64,
    /// Indices of the trucks that may enter, ascending; `None` lets all in.
    pub trucks: Option<Vec<usize>>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct OrderLine {
    pub product: usize,
    pub min: f64,
    pub max: f64,
}

/// Minutes after midnight. `end` is infinite where there is none.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Span {
    pub start: f64,
    pub end: f64,
}

/// A kind of truck.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Truck {
    pub id: String,
    /// `None` is unlimited.
    pub count: Option<u32>,
    pub compartments: Vec<Compartment>,
    pub capacity: Option<f64>,
    pub payload_kg: Option<f64>,
    pub metered: bool,
    pub min_fill: f64,
    pub max_stops: Option<u32>,
    pub max_trips: u32,
    pub shift: Option<Span>,
    pub max_minutes: Option<f64>,
    pub pump_rate: Option<f64>,
    pub fixed_cost: f64,
    pub distance_cost: f64,
    pub on_the_road: Option<OnTheRoad>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Compartment {
    pub capacity: f64,
    /// Indices of the products that it may carry, ascending; `None` takes any.
    pub products: Option<Vec<usize>>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct OnTheRoad {
    /// Index of the place where the truck is free.
    pub start: usize,
    /// One entry for each compartment.
    pub on_board: Vec<Option<Content>>,
}

/// What a compartment holds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Content {
    pub product: usize,
    pub quantity: f64,
}

impl Problem {
    /// The stations that need a visit, with their indices in `places`.
    pub(crate) fn due(&self) -> impl Iterator<Item = (usize, &Place)> {
        self.places.iter().enumerate().skip(1).filter(|(_, place)| place.is_due())
    }
}

impl Place {
    pub fn is_due(&self) -> bool {
        self.visit || !self.order.is_empty()
    }

    pub fn admits(&self, truck: usize) -> bool {
        self.trucks.as_ref().is_none_or(|trucks| trucks.binary_search(&truck).is_ok())
    }

    pub fn hours(&self) -> Span {
        self.window.unwrap_or(Span::ALWAYS)
    }
}

impl Span {
    /// How problem JSON, in which a span is two times, writes one without an end.
    pub const WRITTEN_FOR_NO_END: f64 = 999_999_999.0;
    pub const ALWAYS: Self = Self { start: 0.0, end: f64::INFINITY };
}

impl Truck {
    /// One truck with every optional rule off.
    pub fn new(id: String, compartments: Vec<Compartment>) -> Self {
        Self {
            id,
            count: Some(1),
            compartments,
            capacity: None,
            payload_kg: None,
            metered: true,
            min_fill: 0.0,
            max_stops: None,
            max_trips: 1,
            shift: None,
            max_minutes: None,
            pump_rate: None,
            fixed_cost: 0.0,
            distance_cost: 1.0,
            on_the_road: None,
        }
    }

    pub fn hours(&self) -> Span {
        self.shift.unwrap_or(Span::ALWAYS)
    }

    /// The most that one trip can carry, of all products together.
    pub fn volume(&self) -> f64 {
        let compartments: f64 = self.compartments.iter().map(|compartment| compartment.capacity).sum();
        compartments.min(self.capacity.unwrap_or(f64::INFINITY))
    }

    pub fn pumping_minutes(&self, quantity: f64) -> f64 {
        self.pump_rate.map_or(0.0, |rate| quantity / rate)
    }

    /// Where the trip with this index begins.
    pub fn origin(&self, trip: usize) -> usize {
        self.on_the_road.as_ref().filter(|_| trip == 0).map_or(DEPOT, |road| road.start)
    }

    /// Whether the trip with this index has already been loaded.
    pub fn is_under_way(&self, trip: usize) -> bool {
        trip == 0 && self.on_the_road.is_some()
    }
}

impl Compartment {
    pub fn takes(&self, product: usize) -> bool {
        self.products.as_ref().is_none_or(|products| products.contains(&product))
    }
}
