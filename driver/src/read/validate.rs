//! What every problem must satisfy, whichever reader made it.

use std::collections::HashSet;
use std::mem::discriminant;

use super::names::{Quoted, at_most, excerpt};
use super::{At, bounds};
use crate::error::Result;
use crate::problem::limits;
use crate::problem::travel::{Matrix, Position};
use crate::problem::{Content, DEPOT, Place, Problem, Truck};

impl Problem {
    /// Refuses a problem that is past a limit, has an impossible value or contradicts itself.
    pub(crate) fn validate(&self) -> Result<()> {
        at_most(self.places.len().saturating_sub(1), limits::STATIONS, "stations")?;
        at_most(self.trucks.len(), limits::TRUCK_KINDS, "kinds of truck")?;
        self.name.as_deref().map(bounds::name).transpose().at("name")?;
        self.check_products()?;
        distinct("station", self.places.iter().map(|place| &place.id))?;
        distinct("truck", self.trucks.iter().map(|truck| &truck.id))?;
        bounds::not_negative(self.depots[DEPOT].loading_minutes).at("depot: loading_minutes")?;
        for (index, place) in self.places.iter().enumerate() {
            let sort = if index == DEPOT { "depot" } else { "station" };
            self.check_place(place).at(format_args!("{sort} {}", Quoted(&place.id)))?;
        }
        for truck in &self.trucks {
            check_truck(truck).at(format_args!("truck {}", Quoted(&truck.id)))?;
        }
        self.check_densities()?;
        self.check_travel().at("travel")
    }

    fn check_products(&self) -> Result<()> {
        at_most(self.products.len(), limits::PRODUCTS, "products")?;
        distinct("product", self.products.iter().map(|product| &product.id))?;
        for product in &self.products {
            optional(product.density, bounds::positive)
                .at(format_args!("product {}: density", Quoted(&product.id)))?;
        }
        match self.incompatible.iter().find(|(one, other)| one == other) {
            Some(&(one, _)) => {
                refuse!("incompatible: {} is paired with itself", Quoted(&self.products[one].id))
            }
            None => Ok(()),
        }
    }

    fn check_place(&self, place: &Place) -> Result<()> {
        place.name.as_deref().map(bounds::name).transpose().at("name")?;
        self.check_position(place.position)?;
        for line in &place.order {
            bounds::range(line.min, line.max)
                .map_err(|error| error.at(format!("order: {}", excerpt(&self.products[line.product].id))))?;
        }
        place.windows.iter().try_for_each(|&window| bounds::span(window).map(drop)).at("window")?;
        bounds::not_negative(place.service_minutes).at("service_minutes").map(drop)
    }

    fn check_position(&self, position: Option<Position>) -> Result<()> {
        let Some(position) = position else {
            if self.travel.distances.is_none() {
                refuse!("has no position; give lat and lon, or x and y, or a matrix of distances");
            }
            return Ok(());
        };
        match position {
            Position::Plane { x, y } => bounds::finite(x).at("x").and(bounds::finite(y).at("y")),
            Position::Globe { lat, lon } => {
                bounds::latitude(lat).at("lat").and(bounds::longitude(lon).at("lon"))
            }
        }
        .map(drop)
    }

    pub(super) fn check_densities(&self) -> Result<()> {
        let Some(truck) = self.trucks.iter().find(|truck| truck.payload_kg.is_some()) else {
            return Ok(());
        };
        let mut lines = self.places.iter().flat_map(|place| &place.order);
        match lines.find(|line| self.products[line.product].density.is_none()) {
            Some(line) => refuse!(
                "truck {}: payload_kg needs the density of every ordered product, and {} has none",
                Quoted(&truck.id),
                Quoted(&self.products[line.product].id)
            ),
            None => Ok(()),
        }
    }

    fn check_travel(&self) -> Result<()> {
        bounds::positive(self.travel.road_factor).at("road_factor")?;
        bounds::positive(self.travel.speed_kmh).at("speed_kmh")?;
        for (key, matrix) in [("distances", &self.travel.distances), ("durations", &self.travel.durations)] {
            optional(matrix.as_ref(), |matrix| self.check_matrix(matrix)).at(key)?;
        }
        let sort = |place: &Place| place.position.as_ref().map(discriminant);
        let mut placed = self.places.iter().filter(|place| place.position.is_some());
        let first = placed.next();
        if let Some((first, odd)) = first.zip(placed.find(|place| Some(sort(place)) != first.map(sort))) {
            let (first, odd) = (Quoted(&first.id), Quoted(&odd.id));
            refuse!(
                "{first} and {odd} have different sorts of position; use lat and lon, or x and y, for all"
            );
        }
        Ok(())
    }

    fn check_matrix(&self, matrix: &Matrix) -> Result<()> {
        let size = self.places.len();
        at_most(size, limits::MATRIX_POINTS, "points in a matrix")?;
        if matrix.size != size || matrix.cells.len() != size * size {
            refuse!("the matrix has {} rows, but the depot and the stations need {size}", matrix.size);
        }
        for (index, &cell) in matrix.cells.iter().enumerate() {
            if cell != f64::INFINITY && !(0.0..=limits::MAGNITUDE).contains(&cell) {
                let (from, to) = (&self.places[index / size].id, &self.places[index % size].id);
                bounds::not_negative(cell).at(format_args!("from {} to {}", Quoted(from), Quoted(to)))?;
            }
        }
        Ok(())
    }
}

fn optional<T, U>(value: Option<T>, rule: impl FnOnce(T) -> Result<U>) -> Result<()> {
    value.map(rule).transpose().map(drop)
}

fn distinct<'a>(sort: &str, ids: impl ExactSizeIterator<Item = &'a String>) -> Result<()> {
    let mut seen = HashSet::with_capacity(ids.len());
    for id in ids {
        bounds::id(id).at(format_args!("{sort} {}: id", Quoted(id)))?;
        if !seen.insert(id) {
            refuse!("{sort} {}: the id is used twice", Quoted(id));
        }
    }
    Ok(())
}

fn check_truck(truck: &Truck) -> Result<()> {
    optional(truck.count, bounds::truck_count).at("count")?;
    if truck.compartments.is_empty() {
        refuse!("compartments: a truck needs at least one");
    }
    at_most(truck.compartments.len(), limits::COMPARTMENTS, "compartments")?;
    for (number, compartment) in (1..).zip(&truck.compartments) {
        bounds::not_negative(compartment.capacity).at(format_args!("compartment {number}: capacity"))?;
    }
    for (key, amount) in [
        ("capacity", truck.capacity),
        ("payload_kg", truck.payload_kg),
        ("max_minutes", truck.max_minutes),
        ("fixed_cost", Some(truck.fixed_cost)),
        ("distance_cost", Some(truck.distance_cost)),
    ] {
        optional(amount, bounds::not_negative).at(key)?;
    }
    bounds::share(truck.min_fill).at("min_fill")?;
    optional(truck.max_stops, bounds::at_least_one).at("max_stops")?;
    bounds::trip_count(truck.max_trips).at("max_trips")?;
    optional(truck.shift, bounds::span).at("shift")?;
    optional(truck.pump_rate, bounds::positive).at("pump_rate")?;
    if truck.on_the_road.is_some() && truck.count != Some(1) {
        refuse!("start: a truck on the road must have count 1");
    }
    optional(truck.on_the_road.as_ref(), |road| check_on_board(truck, &road.on_board)).at("on_board")
}

pub(super) fn check_on_board(truck: &Truck, on_board: &[Option<Content>]) -> Result<()> {
    if on_board.len() != truck.compartments.len() {
        refuse!(
            "needs one entry for each compartment, so {}, not {}",
            truck.compartments.len(),
            on_board.len()
        );
    }
    for (number, (content, compartment)) in (1..).zip(on_board.iter().zip(&truck.compartments)) {
        let quantity = content.map_or(0.0, |content| content.quantity);
        bounds::not_negative(quantity).at(format_args!("compartment {number}: quantity"))?;
        // A load that was summed from decimal drops may be over by a rounding error.
        if quantity > compartment.capacity * (1.0 + 1e-9) {
            refuse!(
                "compartment {number} holds {quantity}, more than its capacity of {}",
                compartment.capacity
            );
        }
    }
    Ok(())
}
