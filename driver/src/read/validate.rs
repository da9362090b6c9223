//! What every problem must satisfy, whichever reader made it.

use std::collections::{HashMap, HashSet};
use std::mem::discriminant;

use super::names::at_most;
use super::{At, bounds};
use crate::error::Result;
use crate::problem::limits;
use crate::problem::travel::{Matrix, Position};
use crate::problem::{
    Compartment, Content, DEPOT, Depot, OnTheRoad, OrderLine, Place, Problem, Product, Span, Truck,
};
use crate::text::{excerpt, quoted};

impl Problem {
    /// Refuses a problem that is past a limit, has an impossible value or contradicts itself.
    pub(crate) fn validate(&self) -> Result<()> {
        let Self {
            name,
            date,
            products: _,
            incompatible: _,
            top_up_step,
            places,
            depots,
            trucks,
            travel: _,
            reading: _,
        } = self;
        at_most(depots.len(), limits::DEPOTS, "depots")?;
        at_most(self.stations().len(), limits::STATIONS, "stations")?;
        if depots.len() > 1 {
            at_most(places.len() - 1, limits::STATIONS, "stations and further depots")?;
        }
        at_most(trucks.len(), limits::TRUCK_KINDS, "kinds of truck")?;
        optional(name.as_deref(), bounds::name).at("name")?;
        optional(date.as_deref(), bounds::name).at("date")?;
        optional(*top_up_step, bounds::positive).at("top_up_step")?;
        self.check_products()?;
        distinct("station", places.iter().map(|place| &place.id))?;
        distinct("truck", trucks.iter().map(|truck| &truck.id))?;
        for (index, terms) in depots.iter().enumerate() {
            let depot = if index == DEPOT {
                "depot".into()
            } else {
                format!("depot {}", quoted(&self.terminal(index).id))
            };
            self.check_depot(terms).at(depot)?;
        }
        for (index, place) in places.iter().enumerate() {
            let sort = if self.depot_at(index).is_some() { "depot" } else { "station" };
            self.check_place(place).at(format_args!("{sort} {}", quoted(&place.id)))?;
        }
        for truck in trucks {
            check_truck(truck).at(format_args!("truck {}", quoted(&truck.id)))?;
        }
        self.check_next_stops()?;
        self.check_vehicles()?;
        self.check_densities()?;
        self.check_travel().at("travel")
    }

    fn check_products(&self) -> Result<()> {
        at_most(self.products.len(), limits::PRODUCTS, "products")?;
        distinct("product", self.products.iter().map(|product| &product.id))?;
        for product in &self.products {
            optional(product.density, bounds::positive)
                .at(format_args!("product {}: density", quoted(&product.id)))?;
        }
        match self.incompatible.iter().find(|(one, other)| one == other) {
            Some(&(one, _)) => {
                refuse!("incompatible: {} is paired with itself", quoted(&self.products[one].id))
            }
            None => Ok(()),
        }
    }

    fn check_depot(&self, depot: &Depot) -> Result<()> {
        let (Depot { loading_minutes, products: _, allocation, prices }, id) =
            (depot, |product: usize| quoted(&self.products[product].id));
        bounds::not_negative(*loading_minutes).at("loading_minutes")?;
        for (key, amounts) in [("allocation", allocation), ("prices", prices)] {
            for (&product, &amount) in amounts {
                bounds::not_negative(amount).at(format_args!("{key}: {}", id(product)))?;
            }
        }
        for product in (0..self.products.len()).filter(|it| depot.stocks(*it) && !prices.contains_key(it)) {
            if let Some(other) = self.depots.iter().position(|it| it.prices.contains_key(&product)) {
                let (product, other) = (id(product), quoted(&self.terminal(other).id));
                refuse!("prices: {product} has a price at {other}, and needs one at every depot that has it");
            }
        }
        Ok(())
    }

    /// The shifts of one tanker follow one another, at one depot.
    fn check_vehicles(&self) -> Result<()> {
        let mut shifts: Vec<_> =
            self.trucks.iter().filter(|it| it.vehicle.is_some() && it.count != Some(0)).collect();
        shifts.sort_by(|one, other| {
            one.vehicle.cmp(&other.vehicle).then(one.hours().start.total_cmp(&other.hours().start))
        });
        for pair in shifts.windows(2).filter(|pair| pair[0].vehicle == pair[1].vehicle) {
            let fault = match (pair[0], pair[1]) {
                (earlier, later) if earlier.hours().end > later.hours().start + Span::GRACE => {
                    "their shifts overlap"
                }
                (earlier, later) if earlier.home != later.home => "they have different homes",
                _ => continue,
            };
            let [one, other, vehicle] =
                [&pair[0].id, &pair[1].id, pair[0].vehicle.as_deref().unwrap_or_default()].map(quoted);
            refuse!("trucks {one} and {other} are both the vehicle {vehicle}, but {fault}");
        }
        Ok(())
    }

    fn check_place(&self, place: &Place) -> Result<()> {
        let Place {
            id: _,
            name,
            position,
            order,
            visit: _,
            windows,
            split: _,
            service_minutes,
            priority: _,
            value,
            trucks: _,
            address,
            notes,
            order_numbers,
            tanks,
        } = place;
        at_most(tanks.len(), limits::TANKS, "tanks")?;
        for tank in tanks {
            let volumes = [tank.capacity, tank.safe_fill, tank.dead_stock, tank.level];
            let numbers =
                volumes.iter().chain([&tank.at, &tank.margin, &tank.must_last]).chain(&tank.runs_dry);
            numbers.chain(&tank.sales).try_for_each(|&it| bounds::not_negative(it).map(drop)).at("tanks")?;
            optional(tank.name.as_deref(), bounds::id).at("tanks")?;
        }
        for (key, text) in [("name", name), ("address", address), ("notes", notes)] {
            optional(text.as_deref(), bounds::name).at(key)?;
        }
        order_numbers.iter().try_for_each(|number| bounds::name(number).map(drop)).at("order_number")?;
        self.check_position(*position)?;
        optional(*value, bounds::not_negative).at("value")?;
        at_most(order.len(), limits::TANKS, "tanks").at("order")?;
        for (index, line) in order.iter().enumerate() {
            check_line(line, &order[..index])
                .map_err(|error| error.at(format!("order: {}", excerpt(&self.products[line.product].id))))?;
        }
        at_most(windows.len(), limits::WINDOWS, "windows")?;
        let key = if windows.len() > 1 { "windows" } else { "window" };
        windows.iter().try_for_each(|&window| bounds::span(window).map(drop)).at(key)?;
        bounds::not_negative(*service_minutes).at("service_minutes").map(drop)
    }

    /// Only an order that may be split can be the next stop of two trucks.
    fn check_next_stops(&self) -> Result<()> {
        let mut keepers = HashMap::new();
        for truck in &self.trucks {
            let Some(road) = truck.on_the_road.as_ref().filter(|road| road.keeps_next_stop) else { continue };
            let station = &self.places[road.start];
            if let Some(other) =
                keepers.insert(road.start, &truck.id).filter(|_| station.is_due() && !station.may_split())
            {
                let (truck, other, station) = (quoted(&truck.id), quoted(other), quoted(&station.id));
                refuse!(
                    "truck {truck}: keeps_next_stop: {station} is the next stop of {other} too, and has no \"split\""
                );
            }
        }
        Ok(())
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

    /// One that is ordered, if a truck has a payload to keep.
    pub(super) fn product_without_density(&self) -> Option<&Product> {
        let gauged = self.places.iter().flat_map(|place| &place.tanks).map(|tank| tank.product);
        let ordered = self.places.iter().flat_map(|place| &place.order).map(|line| line.product);
        let ordered = ordered.chain(gauged).map(|product| &self.products[product]);
        let has_payload = self.trucks.iter().any(|truck| truck.payload_kg.is_some());
        ordered.filter(|_| has_payload).find(|product| product.density.is_none())
    }

    fn check_densities(&self) -> Result<()> {
        match self.trucks.iter().find(|truck| truck.payload_kg.is_some()).zip(self.product_without_density())
        {
            Some((truck, product)) => refuse!(
                "truck {}: payload_kg needs the density of every ordered product, and {} has none",
                quoted(&truck.id),
                quoted(&product.id)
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
            let (first, odd) = (quoted(&first.id), quoted(&odd.id));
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
            let depots = if self.depots.len() > 1 { "depots" } else { "depot" };
            refuse!("the matrix has {} rows, but the {depots} and the stations need {size}", matrix.size);
        }
        for (index, &cell) in matrix.cells.iter().enumerate() {
            if cell != f64::INFINITY && !(0.0..=limits::MAGNITUDE).contains(&cell) {
                let (from, to) = (&self.places[index / size].id, &self.places[index % size].id);
                bounds::not_negative(cell).at(format_args!("from {} to {}", quoted(from), quoted(to)))?;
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
        bounds::id(id).at(format_args!("{sort} {}: id", quoted(id)))?;
        if !seen.insert(id) {
            refuse!("{sort} {}: the id is used twice", quoted(id));
        }
    }
    Ok(())
}

fn check_line(line: &OrderLine, earlier: &[OrderLine]) -> Result<()> {
    let OrderLine { product, tank, min, max } = line;
    bounds::range(*min, *max)?;
    optional(tank.as_deref(), bounds::id).at("tank")?;
    for other in earlier.iter().filter(|other| other.product == *product) {
        match tank.as_ref().zip(other.tank.as_ref()) {
            None => refuse!("where a product goes to several tanks, each needs its name in \"tank\""),
            Some((one, other)) if one == other => refuse!("tank {} is given twice", quoted(one)),
            Some(_) => {}
        }
    }
    Ok(())
}

fn check_truck(truck: &Truck) -> Result<()> {
    let Truck {
        id: _,
        count,
        first_number,
        ref compartments,
        capacity,
        payload_kg,
        metered: _,
        min_fill,
        max_stops,
        max_trips,
        shift,
        max_minutes,
        breaks,
        max_driving_minutes,
        pump_rate,
        size,
        fixed_cost,
        distance_cost,
        hour_cost,
        overtime,
        home: _,
        loads_at: _,
        ref on_the_road,
        ref vehicle,
        ref driver,
        ref notes,
    } = *truck;
    optional(count, bounds::truck_count).at("count")?;
    bounds::at_least_one(first_number).and_then(bounds::truck_count).at("first_number")?;
    if first_number > 1 && count.is_some() {
        refuse!("first_number is only for a kind whose count is \"unlimited\"");
    }
    check_compartments(compartments)?;
    for (key, amount) in [
        ("capacity", capacity),
        ("payload_kg", payload_kg),
        ("max_minutes", max_minutes),
        ("break_minutes", breaks.minutes),
        ("max_driving_minutes", max_driving_minutes),
        ("fixed_cost", Some(fixed_cost)),
        ("distance_cost", Some(distance_cost)),
        ("hour_cost", Some(hour_cost)),
        ("overtime_after_minutes", overtime.map(|overtime| overtime.after_minutes)),
        ("overtime_cost", overtime.map(|overtime| overtime.hour_cost)),
    ] {
        optional(amount, bounds::not_negative).at(key)?;
    }
    for (key, limit) in [
        ("break_after_minutes", breaks.after_minutes),
        ("break_after_work_minutes", breaks.after_work_minutes),
    ] {
        optional(limit, bounds::positive).at(key)?;
        if limit.is_some() && breaks.minutes.is_none() {
            refuse!("{key} needs \"break_minutes\", the length of a break");
        }
    }
    if breaks.minutes.is_some() && !breaks.are_due() {
        refuse!(
            "break_minutes needs \"break_after_minutes\" or \"break_after_work_minutes\", the most driving or work without a break"
        );
    }
    optional(vehicle.as_deref(), bounds::id).at("vehicle")?;
    if vehicle.is_some() && count.is_none_or(|count| count > 1) {
        refuse!("vehicle: a shift on one tanker must have count 1");
    }
    bounds::share(min_fill).at("min_fill")?;
    optional(max_stops, bounds::at_least_one).at("max_stops")?;
    bounds::trip_count(max_trips).at("max_trips")?;
    optional(shift, bounds::span).at("shift")?;
    optional(pump_rate, bounds::positive).at("pump_rate")?;
    for (index, value) in size.into_iter().enumerate() {
        optional(value, |it| bounds::size(index, it)).at(Truck::SIZES[index].0)?;
    }
    optional(driver.as_deref(), bounds::name).at("driver")?;
    optional(notes.as_deref(), bounds::name).at("notes")?;
    let Some(OnTheRoad { start: _, on_board, driven_minutes, worked_minutes, keeps_next_stop: _ }) =
        on_the_road
    else {
        return Ok(());
    };
    if count != Some(1) {
        refuse!("start: a truck on the road must have count 1");
    }
    bounds::not_negative(*driven_minutes).at("driven_minutes")?;
    bounds::not_negative(*worked_minutes).at("worked_minutes")?;
    check_on_board(truck, on_board).at("on_board")
}

fn check_compartments(compartments: &[Compartment]) -> Result<()> {
    if compartments.is_empty() {
        refuse!("compartments: a truck needs at least one");
    }
    at_most(compartments.len(), limits::COMPARTMENTS, "compartments")?;
    for (number, Compartment { capacity, products: _ }) in (1..).zip(compartments) {
        bounds::not_negative(*capacity).at(format_args!("compartment {number}: capacity"))?;
    }
    Ok(())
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
