//! What is valid but probably not meant.

use super::Notes;
use super::names::near_miss;
use super::sheets::{SheetOptions, are_two_fuels};
use crate::error::Error;
use crate::finding::{Answer, Spot};
use crate::problem::travel::Position;
use crate::problem::{DEPOT, Place, Problem};
use crate::text::{number, quoted};

/// A place is far off when its nearest neighbour is this many times as far as most places are from the middle.
const FAR: f64 = 4.0;
/// No tanker finds less than this far.
const FAR_KM: f64 = 50.0;
const PLACES_NAMED: usize = 20;
/// Kilograms per litre that no fuel reaches.
const DENSE: f64 = 2.0;

/// A spreadsheet's station that lies this far from all others is taken to be mistyped, until that is confirmed.
const OUT_OF_REACH_KM: f64 = 300.0;

/// Warns of what is odd in a problem file, whose numbers are exact. With the options of `sheets`, the same is a question
/// wherever it is likely to change the plan.
pub(super) fn about(problem: &Problem, sheets: Option<&SheetOptions>, notes: &mut Notes) {
    for (place, cause, is_grave) in far_off(problem) {
        match sheets {
            Some(options) if options.confirms(&place.id) => {}
            Some(_) if is_grave => {
                let answer = Answer::confirming(&place.id, "takes the position as it is");
                notes.ask(Spot::default(), cause + "; if so, mend it", [answer]);
            }
            _ => notes.warn(Spot::default(), cause),
        }
    }
    let mut warnings = Vec::from_iter(rounded_away(problem));
    let mut is_ordered = vec![false; problem.products.len()];
    problem.places.iter().flat_map(|place| &place.order).for_each(|line| is_ordered[line.product] = true);
    problem.places.iter().flat_map(|place| &place.tanks).for_each(|tank| is_ordered[tank.product] = true);
    let products = || problem.products.iter().zip(&is_ordered);
    for (index, (product, &ordered)) in products().enumerate() {
        let id = quoted(&product.id);
        let others =
            products().take(if ordered { index } else { usize::MAX }).filter(|(_, ordered)| **ordered);
        if let Some(other) = near_miss(&product.id, others.map(|(other, _)| other.id.as_str())) {
            let cause = format!("{id} and {} are taken for two products; is one misspelt?", quoted(other));
            match sheets {
                None => warnings.push(cause),
                Some(options) if options.confirms(&product.id) || are_two_fuels(&product.id, other) => {}
                Some(_) => notes.ask(
                    Spot::default(),
                    cause + " If so, mend it",
                    [Answer::confirming(&product.id, "keeps them apart")],
                ),
            }
        }
        if let Some(density) = product.density.filter(|&density| density > DENSE) {
            let cause = format!("a litre of {id} is said to weigh {density} kg; 840 kg/m³ is written 0.84");
            if sheets.is_some() {
                notes.report(&Error::input(cause).at("--density"))
            } else {
                warnings.push(cause)
            }
        }
    }
    warnings.iter().for_each(|warning| notes.warn(Spot::default(), warning));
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

/// Each place that lies far off, with a sentence, and whether it is too far to be believed.
fn far_off(problem: &Problem) -> Vec<(&Place, String, bool)> {
    let visited = problem.places.iter().filter(|place| place.may_be_visited()).chain(problem.places.first());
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
    let warning = |&index: &usize| {
        let (place, lat, lon) = places[index];
        let (here, id) = (Position::Globe { lat, lon }, quoted(&place.id));
        if lon.abs() <= 90.0 && from_middle(lon, lat) <= far && from_middle(lat, lon) > FAR * far {
            let cause =
                format!("latitude and longitude look swapped at {id} ({lat}, {lon}), or at all the others");
            return Some((place, cause, true));
        }
        let others =
            places.iter().filter(|other| other.0.id != place.id).filter_map(|other| other.0.position);
        let nearest = others.map(|other| here.straight_line(other)).fold(f64::INFINITY, f64::min);
        (nearest > far && places.len() > 2).then(|| {
            let cause = format!("{id} ({lat}, {lon}) lies far from all the others, {} km from the nearest, and may be mistyped", number(nearest, 0));
            (place, cause, nearest > OUT_OF_REACH_KM)
        })
    };
    let away = |&index: &usize| from_middle(places[index].1, places[index].2);
    let mut suspects: Vec<_> = (0..places.len()).filter(|it| away(it) > far).collect();
    suspects.sort_by(|one, other| away(other).total_cmp(&away(one)));
    suspects.iter().take(PLACES_NAMED).filter_map(warning).collect()
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    let middle = (values.len() - 1) / 2;
    *values.select_nth_unstable_by(middle, f64::total_cmp).1
}
