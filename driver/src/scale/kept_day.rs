//! A scaled problem that has been on a board, and may have changed there.

use serde::{Deserialize, Serialize};
use tankroute_core::{self as core, Leg};

use super::factor::Factor;
use super::parts::Visits;
use super::roads::Roads;
use super::units::Units;
use super::{Extent, Scaled};
use crate::problem::Problem;
use crate::problem::travel::Matrix;

/// How a problem was scaled. It is stored with the day, since a later version might choose otherwise.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Scaling {
    units: Units,
    places: Vec<usize>,
}

impl Scaling {
    /// Whether it can be that of a problem with so many places, and of so many stations and legs of the core's.
    pub fn suits(&self, problem: &Problem, stations: usize, legs: usize) -> bool {
        let places = 0..problem.places.len();
        (stations, legs) == (self.places.len(), self.places.len().pow(2))
            && self.places.iter().all(|place| places.contains(place))
            && places.into_iter().all(|place| self.places.contains(&place))
    }

    /// The matrices of distances and of durations that the core's legs stand for.
    pub fn matrices(&self, size: usize, legs: &[(Leg, Leg)]) -> [Matrix; 2] {
        let real = |leg: Leg, unit: Factor| match leg {
            Leg::NONE => f64::INFINITY,
            _ => {
                unit.undo(leg.to_bytes().iter().rev().fold(0, |length, &byte| length << 8 | u32::from(byte)))
            }
        };
        let mut matrices = [(); 2].map(|()| Matrix { size, cells: vec![0.0; size * size] });
        let cells = self.places.iter().flat_map(|from| self.places.iter().map(move |to| from * size + to));
        for (cell, &(distance, duration)) in cells.zip(legs) {
            matrices[0].cells[cell] = real(distance, self.units.distance);
            matrices[1].cells[cell] = real(duration, self.units.time);
        }
        matrices
    }
}

impl Scaled {
    pub fn scaling(&self) -> Scaling {
        Scaling { units: self.units, places: self.places.clone() }
    }

    /// With the stations, terms and legs that a board has now, and the fleet of `problem`.
    pub fn recalled(
        problem: &Problem,
        Scaling { units, places }: Scaling,
        (stations, terms): (Vec<core::Station>, core::Terms),
        legs: &[(Leg, Leg)],
    ) -> Self {
        let extent = Extent { keeps_kinds: true, ..Extent::default() };
        let (distances, durations) = legs.iter().copied().unzip();
        let roads = Roads::Matrices { distances, durations: Some(durations) };
        Self { terms, roads, ..Self::assemble(problem, units, places, stations, &Visits::default(), &extent) }
    }
}
