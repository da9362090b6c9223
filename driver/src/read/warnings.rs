//! What is valid but probably not meant.

use super::names::{Quoted, near_miss};
use crate::problem::travel::Position;
use crate::problem::{DEPOT, Place, Problem};
use crate::text::number;

/// A place is far off when its nearest neighbour is this many times as far as most places are from the middle.
const FAR: f64 = 4.0;
/// No tanker finds less than this far.
const FAR_KM: f64 = 50.0;
const PLACES_NAMED: usize = 20;
/// Kilograms per litre that no fuel reaches.
const DENSE: f64 = 2.0;

/// The warnings among the notes on how a problem was read, each without its prefix.
pub(super) fn among(notes: &[String]) -> impl Iterator<Item = &str> {
    notes.iter().filter_map(|note| note.strip_prefix("warning: "))
}

pub(super) fn about(problem: &Problem) -> Vec<String> {
    let mut warnings = far_off(problem);
    warnings.extend(rounded_away(problem));
    let mut is_ordered = vec![false; problem.products.len()];
    problem.places.iter().flat_map(|place| &place.order).for_each(|line| is_ordered[line.product] = true);
    let products = || problem.products.iter().zip(&is_ordered);
    for (index, (product, &ordered)) in products().enumerate() {
        let id = Quoted(&product.id);
        let others =
            products().take(if ordered { index } else { usize::MAX }).filter(|(_, ordered)| **ordered);
        if let Some(other) = near_miss(&product.id, others.map(|(other, _)| other.id.as_str())) {
            warnings.push(format!("{id} and {} are taken for two products; is one misspelt?", Quoted(other)));
        }
        if let Some(density) = product.density.filter(|&density| density > DENSE) {
            warnings
                .push(format!("a litre of {id} is said to weigh {density} kg; 840 kg/m³ is written 0.84"));
        }
    }
    warnings.into_iter().map(|warning| format!("warning: {warning}")).collect()
}

/// Mapping programs call longitude and latitude X and Y.
pub(super) fn degrees_as_plane(problem: &Problem) -> Option<String> {
    let Some(depot @ Position::Plane { x, y }) = problem.places[DEPOT].position else { return None };
    let is_close =
        problem.due().all(|(_, place)| place.position.is_some_and(|at| at.straight_line(depot) < 5.0));
    let has_decimals = |place: &Place| matches!(place.position, Some(Position::Plane { x, y }) if x.fract() != 0.0 || y.fract() != 0.0);
    let is_off_centre = x.abs().max(y.abs()) > 5.0;
    let looks_so =
        x.abs().max(y.abs()) <= 180.0 && is_off_centre && problem.places.iter().any(has_decimals) && is_close;
    (looks_so && problem.travel.distances.is_none()).then(|| {
        "warning: x and y are read as km but look like degrees; if they are, add --column lon=x --column lat=y, or the other way round".into()
    })
}

/// Whether rounding makes many distances 0, as it does for positions in a unit square.
fn rounded_away(problem: &Problem) -> Option<String> {
    let due = || problem.due().map(|(index, _)| index);
    let pairs = [DEPOT].into_iter().chain(due()).zip(due());
    let position = |place: usize| problem.places[place].position;
    let apart: Vec<_> = pairs.filter(|&(from, to)| position(from) != position(to)).collect();
    let lost = apart.iter().filter(|&&(from, to)| problem.distance(from, to) == 0.0).count();
    (problem.travel.distances.is_none() && 5 * lost > apart.len())
        .then(|| "rounding makes many distances 0; add --round none".into())
}

fn far_off(problem: &Problem) -> Vec<String> {
    let visited = problem.due().map(|(_, place)| place).chain(problem.places.first());
    let places: Vec<(&Place, f64, f64)> = visited
        .filter_map(|place| match place.position? {
            Position::Globe { lat, lon } => Some((place, lat, lon)),
            Position::Plane { .. } => None,
        })
        .collect();
    if places.len() < 2 {
        return Vec::new();
    }
    let middle = Position::Globe {
        lat: median(places.iter().map(|place| place.1)),
        lon: median(places.iter().map(|place| place.2)),
    };
    let from_middle = |lat, lon| middle.straight_line(Position::Globe { lat, lon });
    let far = (FAR * median(places.iter().map(|&(_, lat, lon)| from_middle(lat, lon)))).max(FAR_KM);
    let warning = |&(place, lat, lon): &(&Place, f64, f64)| {
        let (here, id) = (Position::Globe { lat, lon }, Quoted(&place.id));
        if lon.abs() <= 90.0 && from_middle(lon, lat) <= far && from_middle(lat, lon) > FAR * far {
            return Some(format!(
                "latitude and longitude look swapped at {id} ({lat}, {lon}), or at all the others"
            ));
        }
        let others =
            places.iter().filter(|other| other.0.id != place.id).filter_map(|other| other.0.position);
        let nearest = others.map(|other| here.straight_line(other)).fold(f64::INFINITY, f64::min);
        (nearest > far && places.len() > 2).then(|| {
            format!(
                "{id} ({lat}, {lon}) lies far from all the others, {} km from the nearest",
                number(nearest, 0)
            )
        })
    };
    let mut suspects: Vec<_> = places.iter().filter(|&&(_, lat, lon)| from_middle(lat, lon) > far).collect();
    suspects.sort_by(|one, other| from_middle(other.1, other.2).total_cmp(&from_middle(one.1, one.2)));
    suspects.into_iter().take(PLACES_NAMED).filter_map(warning).collect()
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    let middle = (values.len() - 1) / 2;
    *values.select_nth_unstable_by(middle, f64::total_cmp).1
}
