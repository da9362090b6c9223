//! Distances and driving times in the user's own units.

use crate::problem::Problem;

pub(crate) const EARTH_RADIUS_KM: f64 = 6371.0088;

/// All the positions of one problem are of one sort.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Position {
    Plane { x: f64, y: f64 },
    Globe { lat: f64, lon: f64 },
}

/// How distances between positions are rounded.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Rounding {
    /// Exact distances
    None,
    /// To the nearest whole number, as in CVRPLIB
    Nearest,
    /// Cut to one decimal, as in the DIMACS challenge
    Dimacs,
}

/// A square matrix, row by row. A missing road is infinite, and the diagonal is zero.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Matrix {
    pub size: usize,
    pub cells: Vec<f64>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Travel {
    pub distances: Option<Matrix>,
    /// Minutes.
    pub durations: Option<Matrix>,
    pub road_factor: f64,
    pub speed_kmh: f64,
    pub rounding: Rounding,
}

impl Default for Travel {
    fn default() -> Self {
        Self { distances: None, durations: None, road_factor: 1.3, speed_kmh: 60.0, rounding: Rounding::None }
    }
}

impl Matrix {
    pub fn get(&self, from: usize, to: usize) -> f64 {
        self.cells[from * self.size + to]
    }

    pub fn set(&mut self, from: usize, to: usize, value: f64) {
        self.cells[from * self.size + to] = value;
    }

    /// Adds a row and a column without roads.
    pub fn insert(&mut self, new: usize) {
        let (size, was) =
            (self.size + 1, |index: usize| (index != new).then(|| index - usize::from(index > new)));
        let cell = |(from, to): (usize, usize)| match was(from).zip(was(to)) {
            Some((from, to)) => self.get(from, to),
            None if from == to => 0.0,
            None => f64::INFINITY,
        };
        *self = Self { size, cells: (0..size * size).map(|it| cell((it / size, it % size))).collect() };
    }
}

impl Position {
    /// The straight line: in the plane's own unit, or in kilometres along a great circle.
    pub fn straight_line(self, other: Self) -> f64 {
        match (self, other) {
            (Self::Plane { x, y }, Self::Plane { x: to_x, y: to_y }) => {
                let (across, up) = (x - to_x, y - to_y);
                (across * across + up * up).sqrt()
            }
            (Self::Globe { lat, lon }, Self::Globe { lat: to_lat, lon: to_lon }) => {
                let haversine = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
                let widths = lat.to_radians().cos() * to_lat.to_radians().cos();
                let share = haversine(to_lat - lat) + widths * haversine(to_lon - lon);
                2.0 * EARTH_RADIUS_KM * share.sqrt().min(1.0).asin()
            }
            _ => f64::INFINITY,
        }
    }
}

impl Problem {
    /// The distance between two places; infinite where there is no road.
    pub(crate) fn distance(&self, from: usize, to: usize) -> f64 {
        if from == to {
            return 0.0;
        }
        if let Some(distances) = &self.travel.distances {
            return distances.get(from, to);
        }
        let (Some(here), Some(there)) = (self.places[from].position, self.places[to].position) else {
            return f64::INFINITY;
        };
        let detour = if matches!(here, Position::Globe { .. }) { self.travel.road_factor } else { 1.0 };
        let exact = here.straight_line(there) * detour;
        match self.travel.rounding {
            Rounding::None => exact,
            Rounding::Nearest => (exact + 0.5).floor(),
            Rounding::Dimacs => (exact * 10.0).floor() / 10.0,
        }
    }

    /// The minutes between two places; infinite where there is no road.
    pub(crate) fn duration(&self, from: usize, to: usize) -> f64 {
        match &self.travel.durations {
            Some(durations) => durations.get(from, to),
            None => self.distance(from, to) * 60.0 / self.travel.speed_kmh,
        }
    }

    /// Whether distances are great circles times a factor, and not measured along roads.
    pub(crate) fn distances_are_estimates(&self) -> bool {
        self.travel.distances.is_none() && matches!(self.places[0].position, Some(Position::Globe { .. }))
    }
}
