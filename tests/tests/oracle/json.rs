//! A case as problem JSON.

use serde_json::{Map, Value, json};

use super::{Case, Truck};

fn product_id(product: usize) -> String {
    format!("p{product}")
}

fn truck_id(kind: usize) -> String {
    format!("T{kind}")
}

fn without_nulls(mut object: Value) -> Value {
    object.as_object_mut().unwrap().retain(|_, value| !value.is_null());
    object
}

fn by_product(amounts: impl Iterator<Item = Option<f64>>) -> Value {
    amounts.enumerate().filter_map(|(product, amount)| Some((product_id(product), amount?))).collect()
}

impl Case {
    /// An infinite cell of a matrix becomes `null`: no road.
    pub fn json(&self) -> Value {
        let product = |(product, density)| json!({"id": product_id(product), "density": density});
        let further: Vec<_> = (1..self.depots.len()).map(|depot| self.depot_json(depot)).collect();
        without_nulls(json!({
            "products": self.densities.iter().enumerate().map(product).collect::<Value>(),
            "incompatible": self.incompatible.map(|(one, other)| [[product_id(one), product_id(other)]]),
            "depot": self.depot_json(0),
            "depots": (!further.is_empty()).then_some(further),
            "stations": (0..self.stations.len()).map(|station| self.station_json(station)).collect::<Value>(),
            "trucks": self.trucks.iter().enumerate().map(|(kind, truck)| self.truck_json(kind, truck)).collect::<Value>(),
            "travel": without_nulls(json!({
                "distances": self.points.is_none().then_some(&self.distances),
                "durations": self.durations,
                "speed_kmh": self.speed,
            })),
        }))
    }

    pub(super) fn place_id(&self, place: usize) -> String {
        match place {
            0 => "depot".into(),
            _ if place <= self.stations.len() => format!("S{place}"),
            _ => format!("D{}", place - self.stations.len()),
        }
    }

    fn depot_id(&self, depot: usize) -> String {
        self.place_id(self.depot_place(depot))
    }

    fn depot_json(&self, index: usize) -> Value {
        let depot = &self.depots[index];
        let point = self.points.as_ref().map(|points| points[self.depot_place(index)]);
        without_nulls(json!({
            "id": self.depot_id(index),
            "x": point.map(|point| point.0),
            "y": point.map(|point| point.1),
            "loading_minutes": depot.loading_minutes,
            "windows": (!depot.windows.is_empty()).then_some(&depot.windows),
            "allocation": by_product(depot.allocation.iter().map(|most| most.map(|units| self.litres(units)))),
            "prices": by_product(depot.prices.iter().flatten().map(|price| Some(price / self.litres(1)))),
            "products": depot.products.as_ref().map(|all| all.iter().copied().map(product_id).collect::<Value>()),
        }))
    }

    /// The tanks of one product.
    fn order_json(&self, tanks: &[(usize, u32, u32)]) -> Value {
        let tank = |(number, &(_, least, most)): (u32, &(usize, u32, u32))| json!({"tank": number.to_string(), "min": self.litres(least), "max": self.litres(most)});
        match *tanks {
            [(_, least, most)] if least == most => json!(self.litres(most)),
            [(_, least, most)] => json!({"min": self.litres(least), "max": self.litres(most)}),
            _ => (1..).zip(tanks).map(tank).collect(),
        }
    }

    fn litres(&self, units: u32) -> f64 {
        f64::from(units * self.unit) / 10.0
    }

    fn station_json(&self, index: usize) -> Value {
        let station = &self.stations[index];
        let products = station.order.chunk_by(|one, next| one.0 == next.0);
        let all_but =
            |barred| (0..self.trucks.len()).filter(|&kind| kind != barred).map(truck_id).collect::<Value>();
        let point = self.points.as_ref().map(|points| points[index + 1]);
        without_nulls(json!({
            "id": self.place_id(index + 1),
            "x": point.map(|point| point.0),
            "y": point.map(|point| point.1),
            "order": products.map(|tanks| (product_id(tanks[0].0), self.order_json(tanks))).collect::<Map<_, _>>(),
            "visit": station.order.is_empty().then_some(true),
            "window": (station.windows.len() == 1).then(|| station.windows[0]),
            "windows": (station.windows.len() > 1).then_some(&station.windows),
            "service_minutes": station.service_minutes,
            "priority": station.priority,
        "value": station.value,
            "trucks": station.barred_truck.map(all_but),
        }))
    }

    fn truck_json(&self, kind: usize, truck: &Truck) -> Value {
        let litres = |units| self.litres(units);
        let compartment = |&(size, kept_for): &(u32, Option<usize>)| match kept_for {
            Some(product) => json!({"capacity": litres(size), "products": [product_id(product)]}),
            None => json!(litres(size)),
        };
        let content = |held: &Option<(usize, u32)>| {
            held.map(|(product, units)| json!({"product": product_id(product), "quantity": litres(units)}))
        };
        let road = truck.on_the_road.as_ref();
        without_nulls(json!({
            "id": truck_id(kind),
            "count": truck.count.map_or(json!("unlimited"), Value::from),
            "compartments": truck.compartments.iter().map(compartment).collect::<Value>(),
            "capacity": truck.capacity.map(litres),
            "payload_kg": truck.payload.map(litres),
            "metered": truck.metered,
            "min_fill": truck.min_fill,
            "max_stops": truck.max_stops,
            "max_trips": truck.max_trips,
            "shift": truck.shift,
            "max_minutes": truck.max_minutes,
            "pump_rate": truck.pump_rate.map(litres),
            "fixed_cost": truck.fixed_cost,
            "distance_cost": truck.distance_cost,
            "break_after_minutes": truck.break_after,
        "break_after_work_minutes": truck.break_after_work,
            "break_minutes": truck.break_minutes,
            "max_driving_minutes": truck.max_driving,
            "hour_cost": truck.hour_cost,
            "overtime_after_minutes": truck.overtime.map(|overtime| overtime.0),
            "overtime_cost": truck.overtime.map(|overtime| overtime.1),
            "home": (truck.home > 0).then(|| self.depot_id(truck.home)),
            "loads_at": truck.loads_at.as_ref().map(|all| all.iter().map(|&at| self.depot_id(at)).collect::<Value>()),
            "start": road.map(|road| self.place_id(road.place)),
            "driven_minutes": road.and_then(|road| road.driven_minutes),
            "worked_minutes": road.and_then(|road| road.worked_minutes),
        "on_board": road.map(|road| road.on_board.iter().map(content).collect::<Vec<_>>()),
        }))
    }
}
