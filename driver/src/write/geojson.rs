//! Trips as lines and places as points, by RFC 7946.

use serde_json::{Map, Value, json};

use super::json::{quantity, span, terminal_safe, without_nulls};
use super::sheet::{Call, Day, Sheet, days};
use crate::error::{Error, Result};
use crate::plan::{Drop, Plan, Stop};
use crate::problem::travel::Position;
use crate::problem::{Place, Problem};
use crate::roads::Courses;
use crate::text::rounded;

/// Longitude, then latitude.
type Point = [f64; 2];

impl Problem {
    /// The places that a plan can pass through or leave unserved.
    pub(super) fn places_in_play(&self) -> impl Iterator<Item = &Place> {
        let depots = (0..self.depots.len()).map(|depot| self.depot_place(depot));
        let starts = self.trucks.iter().filter_map(|truck| Some(truck.on_the_road.as_ref()?.start));
        depots.chain(self.due().map(|(index, _)| index)).chain(starts).map(|index| &self.places[index])
    }
}

/// Whether every plan for this problem can be drawn on the globe.
pub(super) fn possible(problem: &Problem) -> Result<()> {
    problem.places_in_play().try_for_each(|place| point(place).map(drop))
}

fn point(place: &Place) -> Result<Point> {
    match place.position {
        Some(Position::Globe { lat, lon }) => Ok([lon, lat]),
        _ => {
            Err(Error::input(format!("GeoJSON needs positions as lat and lon, and {:?} has none", place.id)))
        }
    }
}

pub(super) fn render(problem: &Problem, plan: &Plan) -> Result<String> {
    // Lines come first, so that viewers draw the points over them.
    let (mut lines, mut points) = (Vec::new(), Vec::new());
    let courses = Courses::of(problem, plan);
    for day in days(problem, plan) {
        for sheet in day.standby.iter().chain(&day.sheets) {
            lines.push(trip(problem, &day, sheet, courses.as_ref())?);
            for (number, call) in (1..).zip(&sheet.calls) {
                points.push(stop(problem, &day, sheet, number, call)?);
            }
        }
    }
    for unserved in &plan.unserved {
        let facts = json!({"reason": unserved.reason, "detail": unserved.detail, "can_wait": problem.places[unserved.station].can_wait()});
        points.push(place("unserved", &problem.places[unserved.station], facts)?);
    }
    for (index, depot) in problem.depots.iter().enumerate() {
        let id = |&product: &usize| problem.products[product].id.as_str();
        let stocks = depot.products.as_ref().map(|products| products.iter().map(id).collect::<Value>());
        points.push(place("depot", &problem.places[problem.depot_place(index)], json!({"stocks": stocks}))?);
    }
    let features: Vec<_> = lines.iter().chain(&points).map(|feature| format!("\n{feature}")).collect();
    Ok(terminal_safe(&format!(
        "{{\"type\":\"FeatureCollection\",\"features\":[{}\n]}}\n",
        features.join(",")
    )))
}

fn trip(problem: &Problem, day: &Day, sheet: &Sheet, courses: Option<&Courses>) -> Result<Value> {
    let (mut line, mut before) = (Vec::new(), None);
    for place in sheet.path() {
        let between = courses.zip(before.replace(place)).map(|(courses, from)| courses.between(from, place));
        line.extend(between.into_iter().flatten().map(|it| it.degrees()));
        line.push(point(place)?);
    }
    let geometry = match &cut_at_antimeridian(&line)[..] {
        [whole] => json!({"type": "LineString", "coordinates": whole}),
        parts => json!({"type": "MultiLineString", "coordinates": parts}),
    };
    let properties = json!({
        "kind": "trip",
        "truck": day.truck.id,
        "number": day.route.number,
        "trip": sheet.number,
        "departure": rounded(sheet.trip.departure),
        "return": rounded(sheet.trip.return_time),
        "distance": rounded(sheet.distance()),
        "estimated_distance": problem.distances_are_estimates(),
        "attribution": courses.map(|_| "© OpenStreetMap contributors, ODbL"),
        "quantity": quantity(sheet.delivered()),
        "depot": sheet.names_depot.then_some(&sheet.origin.place.id),
        "break": sheet.trip.rest.map(span),
    });
    Ok(json!({"type": "Feature", "geometry": geometry, "properties": without_nulls(properties)}))
}

fn stop(problem: &Problem, day: &Day, sheet: &Sheet, number: usize, call: &Call) -> Result<Value> {
    let facts = json!({
        "truck": day.truck.id,
        "number": day.route.number,
        "trip": sheet.number,
        "stop": number,
        "arrival": rounded(call.stop.arrival),
        "quantity": quantity(call.stop.quantity()),
        "products": products(problem, call.stop),
        "tanks": tanks(problem, call.stop),
        "visit": call.visit.map(|(which, _)| which),
        "visits": call.visit.map(|(_, all)| all),
        "break": call.stop.rest.map(span),
    });
    place("stop", call.station, facts)
}

fn place(kind: &str, place: &Place, facts: Value) -> Result<Value> {
    let mut properties = json!({"kind": kind, "id": place.id, "name": place.name});
    if let (Value::Object(properties), Value::Object(facts)) = (&mut properties, without_nulls(facts)) {
        properties.extend(facts);
    }
    let geometry = json!({"type": "Point", "coordinates": point(place)?});
    Ok(json!({"type": "Feature", "geometry": geometry, "properties": properties}))
}

fn products(problem: &Problem, stop: &Stop) -> Map<String, Value> {
    let total =
        |product| stop.drops.iter().filter(|drop| drop.product == product).map(|drop| drop.quantity).sum();
    (stop.drops.iter())
        .map(|drop| (problem.products[drop.product].id.clone(), quantity(total(drop.product))))
        .collect()
}

/// What each tank gets, if any has a name.
fn tanks(problem: &Problem, stop: &Stop) -> Option<Vec<Value>> {
    let lines = problem.places[stop.station].order.iter().filter(|line| line.tank.is_some());
    let filled = lines.filter_map(|line| {
        let is_for_it = |drop: &&Drop| drop.product == line.product && drop.tank == line.tank;
        let total: f64 = stop.drops.iter().filter(is_for_it).map(|drop| drop.quantity).sum();
        let product = &problem.products[line.product].id;
        (total > 0.0).then(|| json!({"tank": line.tank, "product": product, "quantity": quantity(total)}))
    });
    Some(filled.collect::<Vec<_>>()).filter(|tanks| !tanks.is_empty())
}

/// The line in parts, so that no leg goes the long way round the globe.
fn cut_at_antimeridian(line: &[Point]) -> Vec<Vec<Point>> {
    let (mut parts, mut part) = (Vec::new(), Vec::<Point>::new());
    for &[lon, lat] in line {
        if let Some(&[from_lon, from_lat]) = part.last().filter(|from| (lon - from[0]).abs() > 180.0) {
            let edge = 180.0_f64.copysign(from_lon);
            let across = lon + 2.0 * edge - from_lon;
            let crossing =
                from_lat + (lat - from_lat) * super::sheet::share((edge - from_lon).abs(), across.abs());
            part.push([edge, crossing]);
            parts.push(std::mem::replace(&mut part, vec![[-edge, crossing]]));
        }
        part.push([lon, lat]);
    }
    parts.push(part);
    parts
}

#[cfg(test)]
mod tests {
    use super::cut_at_antimeridian;

    #[test]
    fn a_line_is_cut_each_time_that_it_crosses() {
        let parts = cut_at_antimeridian(&[[179.0, -16.0], [-177.0, -20.0], [179.0, -16.0]]);
        let there = vec![[179.0, -16.0], [180.0, -17.0]];
        let beyond = vec![[-180.0, -17.0], [-177.0, -20.0], [-180.0, -17.0]];
        assert_eq!(parts, [there, beyond, vec![[180.0, -17.0], [179.0, -16.0]]]);
    }

    #[test]
    fn the_prime_meridian_cuts_nothing() {
        assert_eq!(cut_at_antimeridian(&[[-1.0, 51.0], [1.0, 52.0]]).len(), 1);
    }
}
