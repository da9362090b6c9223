//! A problem in the user's own units. Every reader makes this type.

pub(crate) mod events;
mod labels;
pub(crate) mod limits;
mod place;
pub(crate) mod rules;
mod tank;
pub(crate) mod travel;
mod truck;

use std::ops::Range;

pub(crate) use labels::{has_own_number, place_label, truck_label};
pub(crate) use place::{Depot, OrderLine, Place, Span};
pub(crate) use tank::{Need, Tank, Timed};
use travel::Travel;

use crate::finding::Finding;
pub(crate) use truck::{Breaks, Compartment, Content, Costs, DriversHours, OnTheRoad, Overtime, Truck};

/// Index of the first depot, both in [`Problem::places`] and in [`Problem::depots`].
pub(crate) const DEPOT: usize = 0;

/// A day's orders, fleet and roads.
#[derive(Debug, Clone, PartialEq)]
pub struct Problem {
    pub(crate) name: Option<String>,
    /// The day that is planned, for the load sheets.
    pub(crate) date: Option<String>,
    pub(crate) products: Vec<Product>,
    /// Pairs of indices into `products`.
    pub(crate) incompatible: Vec<(usize, usize)>,
    /// A top-up is a multiple of this, unless it fills the tank or its compartments. Without one, whole litres.
    pub(crate) top_up_step: Option<f64>,
    /// The first depot, the stations in file order, and any further depots: the order of the matrices.
    pub(crate) places: Vec<Place>,
    /// At least one. [`Problem::depot_place`] finds each among the `places`.
    pub(crate) depots: Vec<Depot>,
    pub(crate) trucks: Vec<Truck>,
    pub(crate) travel: Travel,
    pub(crate) reading: Reading,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Product {
    pub id: String,
    /// Kilograms per litre.
    pub density: Option<f64>,
}

/// How a problem was read on this run. No problem file holds it.
#[derive(Debug, Clone, Default)]
pub(crate) struct Reading {
    /// What was read and what was assumed, in lines.
    pub summary: Vec<String>,
    pub warnings: Vec<Finding>,
    /// The options that shaped the problem, each as its name without dashes and its value.
    pub options: Vec<(String, String)>,
    /// The rows that did not count, a counted phrase for each kind.
    pub left_out: Vec<String>,
    pub units: DisplayUnits,
    /// The days for which orders were chosen from tank levels. The search starts from them.
    pub draft: Vec<DraftDay>,
    /// Where its matrices have come from, and so the lines of its legs can.
    pub roads: crate::roads::RoadOptions,
}

/// A truck's day without its times.
#[derive(Debug, Clone)]
pub(crate) struct DraftDay {
    pub truck: usize,
    /// Each with the index of its depot.
    pub trips: Vec<(usize, Vec<DraftStop>)>,
}

/// A station, and what it gets.
pub(crate) type DraftStop = (usize, Vec<OrderLine>);

/// A problem is the same however it was read.
impl PartialEq for Reading {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// The units that people read. The problem's own numbers are always metric.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum DisplayUnits {
    /// Litres, kilometres and kilograms
    #[default]
    Metric,
    /// US gallons, miles and pounds
    Us,
}

impl Problem {
    /// A problem whose first place is its only depot, with every optional rule off.
    pub(crate) fn new(products: Vec<Product>, places: Vec<Place>, trucks: Vec<Truck>) -> Self {
        Self {
            name: None,
            date: None,
            products,
            incompatible: Vec::new(),
            top_up_step: None,
            places,
            depots: vec![Depot::default()],
            trucks,
            travel: Travel::default(),
            reading: Reading::default(),
        }
    }

    /// The indices in `places` of all that are no depot.
    pub(crate) fn stations(&self) -> Range<usize> {
        1..self.places.len() + 1 - self.depots.len()
    }

    /// The stations that need a visit, with their indices in `places`.
    pub(crate) fn due(&self) -> impl Iterator<Item = (usize, &Place)> {
        self.stations().map(|index| (index, &self.places[index])).filter(|(_, place)| place.is_due())
    }

    /// The index in `places` of the depot with this index in `depots`.
    pub(crate) fn depot_place(&self, depot: usize) -> usize {
        if depot == DEPOT { DEPOT } else { self.stations().end + depot - 1 }
    }

    /// The index in `depots` of a place that is a depot.
    pub(crate) fn depot_at(&self, place: usize) -> Option<usize> {
        if place == DEPOT {
            Some(DEPOT)
        } else {
            (place + 1).checked_sub(self.stations().end).filter(|&it| it > 0)
        }
    }

    /// `the depot` where there is only one, and else its id and name.
    pub(crate) fn depot_label(&self, depot: usize) -> String {
        if self.depots.len() > 1 { place_label(self.terminal(depot)) } else { "the depot".into() }
    }

    /// The place where a truck's day begins: where it stands on the road, or else its home.
    pub(crate) fn first_place(&self, truck: &Truck) -> usize {
        truck.on_the_road.as_ref().map_or_else(|| self.depot_place(truck.home), |road| road.start)
    }

    /// The kinds of truck in service that may enter a station, with their indices.
    pub(crate) fn trucks_for<'a>(&'a self, station: &'a Place) -> impl Iterator<Item = (usize, &'a Truck)> {
        self.trucks.iter().enumerate().filter(|(kind, truck)| truck.count != Some(0) && station.admits(*kind))
    }

    /// Whether a truck has a product on board, or can load it somewhere.
    pub(crate) fn can_bring(&self, truck: &Truck, product: usize) -> bool {
        let mut on_board = truck.on_the_road.iter().flat_map(|road| road.on_board.iter().flatten());
        let is_stocked = truck.loading_depots().iter().any(|&depot| self.depots[depot].stocks(product));
        on_board.any(|held| held.product == product)
            || (truck.can_load() && is_stocked && truck.room_for(product) > 0.0)
    }

    /// Adds a station after the others, and returns its index. Further depots move up by one. Any
    /// matrices have no road to it yet.
    pub(crate) fn add_station(&mut self, station: Place) -> usize {
        let index = self.stations().end;
        self.places.insert(index, station);
        for matrix in [&mut self.travel.distances, &mut self.travel.durations].into_iter().flatten() {
            matrix.insert(index);
        }
        for road in self.trucks.iter_mut().filter_map(|truck| truck.on_the_road.as_mut()) {
            road.start += usize::from(road.start >= index);
        }
        index
    }

    /// Lets every order be split, but for those that say otherwise.
    pub(crate) fn allow_splits(&mut self) {
        let stations = self.stations();
        for station in &mut self.places[stations] {
            station.split.get_or_insert(true);
        }
    }

    /// What a litre of a product costs at a depot, above its price where it is cheapest.
    pub(crate) fn premium(&self, depot: usize, product: usize) -> f64 {
        let cheapest = || {
            self.depots.iter().filter_map(|it| it.prices.get(&product)).copied().fold(f64::INFINITY, f64::min)
        };
        self.depots[depot].prices.get(&product).map_or(0.0, |price| price - cheapest())
    }

    /// The place of a depot, which has its hours.
    pub(crate) fn terminal(&self, depot: usize) -> &Place {
        &self.places[self.depot_place(depot)]
    }

    /// The places of all depots.
    pub(crate) fn terminals(&self) -> impl Iterator<Item = &Place> + Clone {
        (0..self.depots.len()).map(|depot| self.terminal(depot))
    }

    /// Gives every truck each limit of a law that it does not state.
    pub(crate) fn apply_drivers_hours(&mut self, hours: DriversHours) {
        for truck in &mut self.trucks {
            hours.limits(truck).into_iter().for_each(|(own, legal)| *own = own.or(legal));
        }
    }
}
