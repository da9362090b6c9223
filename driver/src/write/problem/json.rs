//! Problem JSON, with a station a line and the defaults left out.

use std::collections::BTreeMap;

use super::json_layout::{Object, block, finite_or_null, list, one_or_more, quoted};
use crate::problem::travel::{Matrix, Position, Rounding, Travel};
use crate::problem::{
    Compartment, Content, DEPOT, Depot, OnTheRoad, OrderLine, Place, Problem, Product, Span, Tank, Truck,
};
use crate::text::clock;

/// Later times read better as minutes than as `HH:MM`.
const TWO_DAYS: f64 = 48.0 * 60.0;

/// The problem as JSON that reads back equal.
pub(crate) fn problem_json(problem: &Problem) -> String {
    let Problem {
        name,
        date,
        products,
        incompatible,
        top_up_step,
        places,
        depots,
        trucks,
        travel: roads,
        reading: _,
    } = problem;
    let pair = |&(one, other): &(usize, usize)| product_ids(problem, &[one, other]);
    let stations = places[problem.stations()].iter().map(|place| station_json(problem, place));
    let members = Object::default()
        .with("version", 1)
        .text("name", name)
        .text("date", date)
        .with("products", list(products.iter().map(product)))
        .unless("incompatible", list(incompatible.iter().map(pair)), "[]")
        .maybe("top_up_step", *top_up_step)
        .with("depot", depot(problem, DEPOT))
        .unless("depots", block("[]", (1..depots.len()).map(|index| depot(problem, index)), 1), "[]")
        .with("stations", block("[]", stations, 1))
        .with("trucks", block("[]", trucks.iter().map(|kind| truck(problem, kind)), 1))
        .unless("travel", block("{}", travel(roads).0, 1), "{}");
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
    let named = Object::default().with("id", quoted(&place.id)).text("name", &place.name);
    match place.position {
        Some(Position::Plane { x, y }) => named.with("x", x).with("y", y),
        Some(Position::Globe { lat, lon }) => named.with("lat", lat).with("lon", lon),
        None => named,
    }
}

fn depot(problem: &Problem, index: usize) -> String {
    let (place, Depot { loading_minutes, products, allocation, prices }) =
        (problem.terminal(index), &problem.depots[index]);
    let by_product = |amounts: &BTreeMap<usize, f64>| {
        amounts
            .iter()
            .fold(Object::default(), |all, (&product, amount)| {
                all.with(&problem.products[product].id, amount)
            })
            .line()
    };
    with_windows(problem, located(place), &place.windows)
        .unless("loading_minutes", *loading_minutes, 0.0)
        .maybe("products", products.as_ref().map(|products| product_ids(problem, products)))
        .unless("allocation", by_product(allocation), "{}")
        .unless("prices", by_product(prices), "{}")
        .text("address", &place.address)
        .text("notes", &place.notes)
        .line()
}

pub(crate) fn station_json(problem: &Problem, place: &Place) -> String {
    let Place {
        id: _,
        name: _,
        position: _,
        order,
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
    } = place;
    let order = (order.chunk_by(|one, other| one.product == other.product))
        .fold(Object::default(), |order, tanks| {
            order.with(&problem.products[tanks[0].product].id, amounts(tanks))
        });
    let truck_ids = |trucks: &Vec<usize>| list(trucks.iter().map(|&kind| quoted(&problem.trucks[kind].id)));
    let due = located(place).unless("order", order.line(), "{}").unless("visit", *visit, false);
    with_windows(problem, due, windows)
        .maybe("split", *split)
        .unless("service_minutes", *service_minutes, 0.0)
        .unless("priority", *priority, 0)
        .maybe("value", *value)
        .maybe("trucks", trucks.as_ref().map(truck_ids))
        .text("address", address)
        .maybe("order_number", one_or_more(order_numbers.iter().map(|number| quoted(number))))
        .text("notes", notes)
        .unless("tanks", list(tanks.iter().map(|it| tank(problem, it))), "[]")
        .line()
}

fn tank(problem: &Problem, tank: &Tank) -> String {
    let Tank {
        name,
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
    } = tank;
    Object::default()
        .text("tank", name)
        .with("product", quoted(&problem.products[*product].id))
        .with("capacity", capacity)
        .with("safe_fill", safe_fill)
        .with("dead_stock", dead_stock)
        .with("level", level)
        .with("at", at)
        .with("margin", margin)
        .maybe("runs_dry", *runs_dry)
        .with("must_last", must_last)
        .with("need", serde_json::json!(need))
        .with("sales", list(sales.iter().map(f64::to_string)))
        .line()
}

fn with_windows(problem: &Problem, place: Object, windows: &[Span]) -> Object {
    let key = if windows.len() > 1 { "windows" } else { "window" };
    place.maybe(key, one_or_more(windows.iter().map(|&window| span(problem, window))))
}

/// The lines of one product.
fn amounts(tanks: &[OrderLine]) -> String {
    let entry = |OrderLine { product: _, tank, min, max }: &OrderLine| {
        let named = Object::default().text("tank", tank);
        if min == max { named.with("quantity", max) } else { named.with("min", min).with("max", max) }.line()
    };
    match tanks {
        [only] if only.tank.is_none() && only.min == only.max => only.max.to_string(),
        [only] if only.tank.is_none() => entry(only),
        _ => list(tanks.iter().map(entry)),
    }
}

fn truck(problem: &Problem, truck: &Truck) -> String {
    let Truck {
        ref id,
        count,
        first_number,
        ref compartments,
        capacity,
        payload_kg,
        metered,
        min_fill,
        max_stops,
        max_trips,
        shift,
        max_minutes,
        breaks,
        max_driving_minutes,
        pump_rate,
        fixed_cost,
        distance_cost,
        hour_cost,
        overtime,
        home,
        ref loads_at,
        ref on_the_road,
        size,
        ref vehicle,
        ref driver,
        ref notes,
    } = *truck;
    let depot_id = |&depot: &usize| quoted(&problem.places[problem.depot_place(depot)].id);
    let kind = Object::default()
        .with("id", quoted(id))
        .unless("count", count.map_or_else(|| quoted("unlimited"), |count| count.to_string()), "1")
        .unless("first_number", first_number, 1)
        .with("compartments", list(compartments.iter().map(|each| compartment(problem, each))))
        .maybe("capacity", capacity)
        .maybe("payload_kg", payload_kg)
        .unless("metered", metered, true)
        .unless("min_fill", min_fill, 0.0)
        .maybe("max_stops", max_stops)
        .unless("max_trips", max_trips, 1)
        .maybe("shift", shift.map(|shift| span(problem, shift)))
        .maybe("max_minutes", max_minutes)
        .maybe("break_after_minutes", breaks.after_minutes)
        .maybe("break_after_work_minutes", breaks.after_work_minutes)
        .maybe("break_minutes", breaks.minutes)
        .maybe("max_driving_minutes", max_driving_minutes)
        .maybe("pump_rate", pump_rate)
        .unless("fixed_cost", fixed_cost, 0.0)
        .unless("distance_cost", distance_cost, 1.0)
        .unless("hour_cost", hour_cost, 0.0)
        .maybe("overtime_after_minutes", overtime.map(|overtime| overtime.after_minutes))
        .maybe("overtime_cost", overtime.map(|overtime| overtime.hour_cost))
        .maybe("home", (home != DEPOT).then(|| depot_id(&home)))
        .maybe("loads_at", loads_at.as_ref().map(|depots| list(depots.iter().map(depot_id))))
        .text("vehicle", vehicle)
        .text("driver", driver)
        .text("notes", notes);
    let kind = Truck::SIZES.iter().zip(size).fold(kind, |kind, ((key, _), value)| kind.maybe(key, value));
    on_the_road.iter().fold(kind, |kind, road| whereabouts(problem, kind, road)).line()
}

fn whereabouts(problem: &Problem, truck: Object, road: &OnTheRoad) -> Object {
    let OnTheRoad { start, ref on_board, driven_minutes, worked_minutes, keeps_next_stop } = *road;
    truck
        .with("start", quoted(&problem.places[start].id))
        .with("on_board", list(on_board.iter().map(|&held| content(problem, held))))
        .unless("driven_minutes", driven_minutes, 0.0)
        .unless("worked_minutes", worked_minutes, 0.0)
        .unless("keeps_next_stop", keeps_next_stop, false)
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

#[cfg(test)]
mod tests {
    use super::problem_json;
    use crate::commands::generator::TankerDay;
    use crate::read::problem_from_json;

    #[test]
    fn a_generated_day_reads_back_equal() {
        for roads in [false, true] {
            let day = TankerDay { roads, ..TankerDay::new(40, 5) }.generate(1);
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

    #[test]
    fn the_keys_of_drivers_tanks_and_depots_are_written_as_they_were_read() {
        let text = r#"{
            "version": 1, "date": "2026-03-02", "products": ["a", "b"],
            "depot": {"id": "yard", "x": 0, "y": 0, "products": [], "address": "1 Lane", "notes": "gate"},
            "depots": [{"id": "port", "x": 1, "y": 0, "loading_minutes": 5, "products": ["b"],
                        "window": [1, 9], "allocation": {"b": 7}, "prices": {"b": 1.5}}],
            "stations": [
                {"id": "1", "x": 2, "y": 0, "windows": [[1, 2], [3, 4]], "split": true, "order_number": ["7", "8"],
                 "order": {"a": [{"tank": "x", "quantity": 1}, {"tank": "y", "min": 1, "max": 2}], "b": 3}},
                {"id": "2", "x": 3, "y": 0, "order": {"a": [{"tank": "x", "quantity": 1}]}, "split": false, "value": 6,
                 "address": "2 Road", "order_number": "9", "notes": "ring"}],
            "trucks": [
                {"id": "t", "compartments": [3], "break_after_minutes": 9, "break_minutes": 1, "max_driving_minutes": 0,
                 "hour_cost": 2, "overtime_after_minutes": 0, "overtime_cost": 4, "home": "port", "loads_at": ["yard", "port"],
                 "break_after_work_minutes": 12, "worked_minutes": 4, "vehicle": "V",
                 "driver": "D", "notes": "N", "start": "1", "on_board": [null], "driven_minutes": 3, "keeps_next_stop": true}]
        }"#;
        let tree = |text: &str| serde_json::from_str::<serde_json::Value>(text).unwrap();
        assert_eq!(tree(&problem_json(&problem_from_json(text).unwrap())), tree(text));
    }
}
