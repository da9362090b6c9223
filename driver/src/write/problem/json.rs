//! Problem JSON, with a station a line and the defaults left out.

use std::fmt::Display;

use crate::problem::travel::{Matrix, Position, Rounding, Travel};
use crate::problem::{Compartment, Content, DEPOT, OrderLine, Place, Problem, Product, Span, Truck};
use crate::text::clock;

/// Later times read better as minutes than as `HH:MM`.
const TWO_DAYS: f64 = 48.0 * 60.0;

/// The problem as JSON that reads back equal.
pub(crate) fn problem_json(problem: &Problem) -> String {
    let pair = |&(one, other): &(usize, usize)| product_ids(problem, &[one, other]);
    let stations = problem.places[1..].iter().map(|place| station(problem, place));
    let travel = travel(&problem.travel);
    let members = Object::default()
        .with("version", 1)
        .maybe("name", problem.name.as_deref().map(quoted))
        .with("products", list(problem.products.iter().map(product)))
        .unless("incompatible", list(problem.incompatible.iter().map(pair)), "[]")
        .with("depot", depot(problem))
        .with("stations", block("[]", stations, 1))
        .with("trucks", block("[]", problem.trucks.iter().map(|kind| truck(problem, kind)), 1))
        .unless("travel", block("{}", travel.0, 1), "{}");
    block("{}", members.0, 0) + "\n"
}

fn product(product: &Product) -> String {
    let id = quoted(&product.id);
    match product.density {
        Some(density) => Object::default().with("id", id).with("density", density).line(),
        None => id,
    }
}

fn located(place: &Place) -> Object {
    let named =
        Object::default().with("id", quoted(&place.id)).maybe("name", place.name.as_deref().map(quoted));
    match place.position {
        Some(Position::Plane { x, y }) => named.with("x", x).with("y", y),
        Some(Position::Globe { lat, lon }) => named.with("lat", lat).with("lon", lon),
        None => named,
    }
}

fn depot(problem: &Problem) -> String {
    located(&problem.places[DEPOT]).unless("loading_minutes", problem.depots[0].loading_minutes, 0.0).line()
}

fn station(problem: &Problem, place: &Place) -> String {
    let order = place
        .order
        .iter()
        .fold(Object::default(), |order, line| order.with(&problem.products[line.product].id, amount(line)));
    let truck_ids = |trucks: &Vec<usize>| list(trucks.iter().map(|&kind| quoted(&problem.trucks[kind].id)));
    located(place)
        .unless("order", order.line(), "{}")
        .unless("visit", place.visit, false)
        .maybe("window", place.windows.first().copied().map(|window| span(problem, window)))
        .unless("service_minutes", place.service_minutes, 0.0)
        .unless("priority", place.priority, 0)
        .maybe("trucks", place.trucks.as_ref().map(truck_ids))
        .line()
}

fn amount(line: &OrderLine) -> String {
    if line.min == line.max {
        line.max.to_string()
    } else {
        Object::default().with("min", line.min).with("max", line.max).line()
    }
}

fn truck(problem: &Problem, truck: &Truck) -> String {
    let road = truck.on_the_road.as_ref();
    Object::default()
        .with("id", quoted(&truck.id))
        .unless("count", truck.count.map_or_else(|| quoted("unlimited"), |count| count.to_string()), "1")
        .with("compartments", list(truck.compartments.iter().map(|each| compartment(problem, each))))
        .maybe("capacity", truck.capacity)
        .maybe("payload_kg", truck.payload_kg)
        .unless("metered", truck.metered, true)
        .unless("min_fill", truck.min_fill, 0.0)
        .maybe("max_stops", truck.max_stops)
        .unless("max_trips", truck.max_trips, 1)
        .maybe("shift", truck.shift.map(|shift| span(problem, shift)))
        .maybe("max_minutes", truck.max_minutes)
        .maybe("pump_rate", truck.pump_rate)
        .unless("fixed_cost", truck.fixed_cost, 0.0)
        .unless("distance_cost", truck.distance_cost, 1.0)
        .maybe("start", road.map(|road| quoted(&problem.places[road.start].id)))
        .maybe("on_board", road.map(|road| list(road.on_board.iter().map(|&held| content(problem, held)))))
        .line()
}

fn compartment(problem: &Problem, compartment: &Compartment) -> String {
    match &compartment.products {
        Some(products) => Object::default()
            .with("capacity", compartment.capacity)
            .with("products", product_ids(problem, products))
            .line(),
        None => compartment.capacity.to_string(),
    }
}

fn content(problem: &Problem, held: Option<Content>) -> String {
    let Some(Content { product, quantity }) = held else { return "null".into() };
    Object::default().with("product", quoted(&problem.products[product].id)).with("quantity", quantity).line()
}

fn product_ids(problem: &Problem, products: &[usize]) -> String {
    list(products.iter().map(|&product| quoted(&problem.products[product].id)))
}

/// Times on a plane are a benchmark's own units, and stay numbers.
fn span(problem: &Problem, span: Span) -> String {
    let on_a_plane = matches!(problem.places[DEPOT].position, Some(Position::Plane { .. }));
    let end = if span.end.is_finite() { span.end } else { Span::WRITTEN_FOR_NO_END };
    list([span.start, end].map(|minutes| {
        if !on_a_plane && minutes.fract() == 0.0 && (0.0..=TWO_DAYS).contains(&minutes) {
            quoted(&clock(minutes))
        } else {
            finite_or_null(minutes)
        }
    }))
}

fn travel(travel: &Travel) -> Object {
    let usual = Travel::default();
    let rounding = match travel.rounding {
        Rounding::None => None,
        Rounding::Nearest => Some("nearest"),
        Rounding::Dimacs => Some("dimacs"),
    };
    Object::default()
        .unless("road_factor", travel.road_factor, usual.road_factor)
        .unless("speed_kmh", travel.speed_kmh, usual.speed_kmh)
        .maybe("rounding", rounding.map(quoted))
        .maybe("distances", travel.distances.as_ref().map(matrix))
        .maybe("durations", travel.durations.as_ref().map(matrix))
}

fn matrix(matrix: &Matrix) -> String {
    let rows = matrix.cells.chunks(matrix.size).map(|row| list(row.iter().copied().map(finite_or_null)));
    block("[]", rows, 2)
}

fn finite_or_null(value: f64) -> String {
    if value.is_finite() { value.to_string() } else { "null".into() }
}

fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

fn list(items: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", items.into_iter().collect::<Vec<_>>().join(", "))
}

/// An item a line between a pair of `brackets`, nested `depth` deep.
fn block(brackets: &str, items: impl IntoIterator<Item = String>, depth: usize) -> String {
    let (open, close) = brackets.split_at(1);
    let indent = "  ".repeat(depth);
    let lines: Vec<_> = items.into_iter().map(|item| format!("{indent}  {item}")).collect();
    if lines.is_empty() { brackets.into() } else { format!("{open}\n{}\n{indent}{close}", lines.join(",\n")) }
}

/// The members of a JSON object, each as text.
#[derive(Default)]
struct Object(Vec<String>);

impl Object {
    fn with(mut self, key: &str, value: impl Display) -> Self {
        self.0.push(format!("{}: {value}", quoted(key)));
        self
    }

    fn maybe(self, key: &str, value: Option<impl Display>) -> Self {
        match value {
            Some(value) => self.with(key, value),
            None => self,
        }
    }

    fn unless<D, T: Display + PartialEq<D>>(self, key: &str, value: T, default: D) -> Self {
        self.maybe(key, (value != default).then_some(value))
    }

    fn line(self) -> String {
        format!("{{{}}}", self.0.join(", "))
    }
}

#[cfg(test)]
mod tests {
    use super::problem_json;
    use crate::generate::TankerDay;
    use crate::read::problem_from_json;

    #[test]
    fn a_generated_day_reads_back_equal() {
        for roads in [false, true] {
            let day = TankerDay { stations: 40, products: 5, roads }.generate(1);
            assert_eq!(problem_from_json(&problem_json(&day)).unwrap(), day);
        }
    }

    #[test]
    fn the_keys_that_no_generated_day_has_read_back_equal() {
        let text = r#"{
            "products": ["a \"b\"", "c"],
            "depot": {"id": "yard", "name": "The\nyard"},
            "stations": [{"id": "1", "visit": true, "window": [0.5, null], "priority": -2, "trucks": []}],
            "trucks": [
                {"id": "any", "count": "unlimited", "compartments": [1e-7, 1e15], "shift": ["05:00", 5000]},
                {"id": "out", "compartments": [3, 4], "start": "1", "on_board": [null, {"product": "c", "quantity": 0.1}]}],
            "travel": {"distances": [[0, null], [0.30000000000000004, 0]], "road_factor": 1.1, "rounding": "dimacs"}
        }"#;
        let problem = problem_from_json(text).unwrap();
        assert_eq!(problem_from_json(&problem_json(&problem)).unwrap(), problem);
    }
}
