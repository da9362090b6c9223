//! A case as problem JSON.

use serde_json::{Map, Value, json};

use super::{Case, Truck};

pub(super) fn place_id(place: usize) -> String {
    if place == 0 { "depot".into() } else { format!("S{place}") }
}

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

impl Case {
    /// An infinite cell of a matrix becomes `null`: no road.
    pub fn json(&self) -> Value {
        let product = |(product, density)| json!({"id": product_id(product), "density": density});
        let point = self.points.as_ref().map(|points| points[0]);
        without_nulls(json!({
            "products": self.densities.iter().enumerate().map(product).collect::<Value>(),
            "incompatible": self.incompatible.map(|(one, other)| [[product_id(one), product_id(other)]]),
            "depot": without_nulls(json!({
                "x": point.map(|point| point.0),
                "y": point.map(|point| point.1),
                "loading_minutes": self.loading_minutes,
            })),
            "stations": (0..self.stations.len()).map(|station| self.station_json(station)).collect::<Value>(),
            "trucks": self.trucks.iter().enumerate().map(|(kind, truck)| self.truck_json(kind, truck)).collect::<Value>(),
            "travel": without_nulls(json!({
                "distances": self.points.is_none().then_some(&self.distances),
                "durations": self.durations,
                "speed_kmh": self.speed,
            })),
        }))
    }

    fn litres(&self, units: u32) -> f64 {
        f64::from(units * self.unit) / 10.0
    }

    fn station_json(&self, index: usize) -> Value {
        let station = &self.stations[index];
        let line = |&(product, least, most): &(usize, u32, u32)| {
            let (min, max) = (self.litres(least), self.litres(most));
            (product_id(product), if least == most { json!(max) } else { json!({"min": min, "max": max}) })
        };
        let all_but =
            |barred| (0..self.trucks.len()).filter(|&kind| kind != barred).map(truck_id).collect::<Value>();
        let point = self.points.as_ref().map(|points| points[index + 1]);
        without_nulls(json!({
            "id": place_id(index + 1),
            "x": point.map(|point| point.0),
            "y": point.map(|point| point.1),
            "order": station.order.iter().map(line).collect::<Map<_, _>>(),
            "visit": station.order.is_empty().then_some(true),
            "window": station.window,
            "service_minutes": station.service_minutes,
            "priority": station.priority,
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
            "start": road.map(|road| place_id(road.place)),
            "on_board": road.map(|road| road.on_board.iter().map(content).collect::<Vec<_>>()),
        }))
    }
}
