//! Where the places of a generated day are, and the roads between them.

use super::Dice;
use crate::problem::Problem;
use crate::problem::travel::{Matrix, Position, Travel};

const DEPOT_LAT: f64 = 48.5;
const DEPOT_LON: f64 = 10.0;
/// Kilometres in a degree of latitude, and of longitude at the depot.
const DEGREE_KM: (f64, f64) = (111.2, 73.7);

/// A point within `radius` of `centre`, in kilometres north and east of the depot.
pub(super) fn near(centre: (f64, f64), radius: f64, dice: &mut Dice) -> (f64, f64) {
    loop {
        let (north, east) = (dice.between(-radius, radius), dice.between(-radius, radius));
        if north * north + east * east <= radius * radius {
            return (centre.0 + north, centre.1 + east);
        }
    }
}

pub(super) fn position((north, east): (f64, f64)) -> Position {
    let degrees = |from: f64, by: f64| ((from + by) * 1e5).round() / 1e5;
    Position::Globe {
        lat: degrees(DEPOT_LAT, north / DEGREE_KM.0),
        lon: degrees(DEPOT_LON, east / DEGREE_KM.1),
    }
}

/// Matrices in which each direction has a detour and a speed of its own, and long legs are faster.
pub(super) fn lay_roads(problem: &mut Problem, dice: &mut Dice) {
    let size = problem.places.len();
    let (mut distances, mut durations) = (Vec::new(), Vec::new());
    for from in 0..size {
        for to in 0..size {
            let km = problem.distance(from, to) * dice.between(0.92, 1.12);
            let speed = (35.0 + km).min(65.0) * dice.between(0.9, 1.1);
            distances.push((km * 100.0).round() / 100.0);
            durations.push((km / speed * 600.0).round() / 10.0);
        }
    }
    let [distances, durations] = [distances, durations].map(|cells| Some(Matrix { size, cells }));
    problem.travel = Travel { distances, durations, ..Travel::default() };
}
