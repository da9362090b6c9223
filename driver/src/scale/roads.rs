//! The roads between the places that a search needs.

use tankroute_core::{Leg, Point, Ruler, Travel};

use super::factor::{Factor, round_up};
use crate::problem::travel::{EARTH_RADIUS_KM, Position, Rounding};
use crate::problem::{DEPOT, Problem};

/// Up to this many places, looking a leg up beats measuring it.
const LARGEST_MATRIX: usize = 1_200;
/// A leg this many times longer than any that a plan needs is a stand-in for "no road".
const ABSURD: f64 = 1000.0;

#[derive(Clone)]
pub(super) enum Roads {
    /// Without `durations`, they equal the distances.
    Matrices {
        distances: Vec<Leg>,
        durations: Option<Vec<Leg>>,
    },
    Positions {
        points: Vec<Point>,
        ruler: Ruler,
    },
}

/// No leg is longer, or none that needs telling apart from a still longer one.
pub(super) struct Longest {
    pub distance: f64,
    pub duration: f64,
}

impl Longest {
    pub fn of(problem: &Problem, places: &[usize]) -> Self {
        let distance = if problem.travel.distances.is_some() {
            longest_leg(places, |from, to| problem.distance(from, to))
        } else {
            // By way of the depot, with a unit to spare for each rounding.
            let farthest = places.iter().map(|&place| problem.distance(DEPOT, place)).fold(0.0, f64::max);
            2.0 * farthest + if problem.travel.rounding == Rounding::None { 0.0 } else { 2.0 }
        };
        let legs = |leg: &dyn Fn(usize, usize) -> f64| {
            let all = places.iter().flat_map(|&from| places.iter().map(move |&to| leg(from, to)));
            all.filter(|minutes| minutes.is_finite()).fold(0.0, f64::max)
        };
        let duration = match problem.travel.durations.is_some() || problem.travel.distances.is_some() {
            true => legs(&|from, to| problem.duration(from, to)),
            false => distance * 60.0 / problem.travel.speed_kmh,
        };
        Self { distance, duration }
    }
}

/// A few huge cells must not cost all the others their precision.
fn longest_leg(places: &[usize], leg: impl Fn(usize, usize) -> f64) -> f64 {
    let (mut longest, mut needed) = (0f64, 0f64);
    let mut shortest_in = vec![f64::INFINITY; places.len()];
    let finite = |length: f64| if length.is_finite() { length } else { 0.0 };
    for &from in places {
        let mut shortest_out = f64::INFINITY;
        for (&to, shortest_in) in places.iter().zip(&mut shortest_in).filter(|&(&to, _)| to != from) {
            let length = leg(from, to);
            (longest, shortest_out, *shortest_in) =
                (longest.max(finite(length)), shortest_out.min(length), shortest_in.min(length));
        }
        needed = needed.max(finite(shortest_out));
    }
    let mut from_depot: Vec<f64> =
        places.iter().map(|&place| leg(DEPOT, place)).filter(|it| it.is_finite() && *it > 0.0).collect();
    from_depot.sort_by(f64::total_cmp);
    let median = from_depot.get(from_depot.len().saturating_sub(1) / 2).copied().unwrap_or(longest);
    longest.min(ABSURD * shortest_in.into_iter().map(finite).fold(needed.max(median), f64::max))
}

impl Roads {
    pub fn new(problem: &Problem, places: &[usize], distance: Factor, time: Factor) -> Self {
        let travel = &problem.travel;
        let has_matrix = travel.distances.is_some() || travel.durations.is_some();
        if places.len() > LARGEST_MATRIX && !has_matrix {
            return Self::positions(problem, places, distance, time);
        }
        let (size, distance_scale, time_scale) = (places.len(), distance.get(), time.get());
        let (mut distances, mut durations) =
            (vec![Leg::default(); size * size], vec![Leg::default(); size * size]);
        for (row, &from) in places.iter().enumerate() {
            for (column, &to) in places.iter().enumerate().take(if has_matrix { size } else { row }) {
                let length = problem.distance(from, to);
                let minutes =
                    if has_matrix { problem.duration(from, to) } else { length * 60.0 / travel.speed_kmh };
                let legs = match length.is_finite() && minutes.is_finite() {
                    true => (
                        leg((length * distance_scale + 0.5) as u32),
                        leg(round_up(minutes * time_scale) as u32),
                    ),
                    false => (Leg::NONE, Leg::NONE),
                };
                (distances[row * size + column], durations[row * size + column]) = legs;
                if !has_matrix {
                    (distances[column * size + row], durations[column * size + row]) = legs;
                }
            }
        }
        Self::Matrices { durations: (durations != distances).then_some(durations), distances }
    }

    fn positions(problem: &Problem, places: &[usize], distance: Factor, time: Factor) -> Self {
        let travel = &problem.travel;
        let mut ruler = Ruler::new(distance.get(), time.times(60.0 / travel.speed_kmh));
        if problem.distances_are_estimates() {
            ruler = ruler.on_globe(EARTH_RADIUS_KM * travel.road_factor);
        }
        let ruler = match travel.rounding {
            Rounding::None => ruler,
            Rounding::Nearest => ruler.with_rounding(1.0, 0.5),
            Rounding::Dimacs => ruler.with_rounding(10.0, 0.0),
        };
        let point = |&place: &usize| match problem.places[place].position {
            Some(Position::Plane { x, y }) => Point::plane(x, y),
            Some(Position::Globe { lat, lon }) => Point::globe(lat, lon),
            None => Point::default(),
        };
        Self::Positions { points: places.iter().map(point).collect(), ruler }
    }

    pub fn travel(&self) -> Travel<'_> {
        match self {
            Self::Matrices { distances, durations } => {
                Travel::matrices(distances, durations.as_ref().unwrap_or(distances))
            }
            Self::Positions { points, ruler } => Travel::positions(points, *ruler),
        }
    }
}

fn leg(length: u32) -> Leg {
    Leg::new(length.min(Leg::MAX))
}

/// Sorts places along a Z-order curve, so that neighbours on the map are neighbours in the cache.
pub(super) fn sort_by_position(problem: &Problem, places: &mut [usize]) {
    let coordinates = |place: usize| match problem.places[place].position {
        Some(Position::Plane { x, y } | Position::Globe { lon: x, lat: y }) => [x, y],
        None => [0.0; 2],
    };
    let bounds = [0, 1].map(|axis| {
        let values = places.iter().map(|&place| coordinates(place)[axis]);
        values.fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)))
    });
    places.sort_by_cached_key(|&place| {
        let [x, y] = [0, 1].map(|axis| {
            let (low, high) = bounds[axis];
            ((coordinates(place)[axis] - low) / (high - low) * f64::from(u16::MAX)) as u32
        });
        (0..16).fold(0, |code, bit| code | (x >> bit & 1) << (2 * bit) | (y >> bit & 1) << (2 * bit + 1))
    });
}
