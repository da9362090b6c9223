//! The roads of a map, cut at their junctions, as one truck may use them. The cache keeps this.

use serde::{Deserialize, Serialize};

use super::tags::{Access, reluctance};
use crate::roads::{Backdrop, Point};

/// The lowest rank of road that is drawn behind a plan: tertiary.
const MAIN_ROADS: u8 = 4;
/// Seconds that a search adds for each stretch that is only for deliveries, so that it is never a short cut.
const TRESPASS: f32 = 3600.0;

/// A road and a direction: twice the road's index, and one more against the order of its points.
pub(super) type Arc = u32;

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Network {
    pub roads: Vec<Road>,
    pub points: Vec<Point>,
    pub junctions: u32,
    pub restrictions: Vec<Restriction>,
    /// The largest first.
    pub towns: Vec<(String, Point)>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Road {
    pub ends: [u32; 2],
    /// Its first point, and the one after its last.
    pub points: [u32; 2],
    pub metres: f32,
    pub seconds: f32,
    pub access: [Access; 2],
    pub rank: u8,
}

/// After all arcs but the last, a truck must take the last, or must not.
#[derive(Serialize, Deserialize)]
pub(super) struct Restriction {
    pub arcs: Vec<Arc>,
    pub is_only: bool,
}

impl Road {
    /// What a search minimises, in hundredths of a second, for a share of its length.
    pub fn cost(&self, side: usize, share: f32) -> u32 {
        let trespass = if self.access[side] == Access::Local && share == 1.0 { TRESPASS } else { 0.0 };
        (100.0 * (share * self.seconds * reluctance(self.rank) + trespass)).ceil() as u32
    }
}

impl Network {
    pub fn road(&self, arc: Arc) -> &Road {
        &self.roads[arc as usize / 2]
    }

    pub fn line(&self, road: &Road) -> &[Point] {
        &self.points[road.points[0] as usize..road.points[1] as usize]
    }

    /// The junction at which an arc begins.
    pub fn tail(&self, arc: Arc) -> u32 {
        self.road(arc).ends[arc as usize % 2]
    }

    pub fn head(&self, arc: Arc) -> u32 {
        self.tail(arc ^ 1)
    }

    pub fn is_open(&self, arc: Arc) -> bool {
        self.road(arc).access[arc as usize % 2] != Access::Barred
    }

    pub fn backdrop(&self, shows: &dyn Fn(Point) -> bool) -> Backdrop {
        let mut roads: Vec<(u8, Vec<Point>)> = Vec::new();
        for road in self.roads.iter().filter(|road| road.rank <= MAIN_ROADS) {
            let line = self.line(road);
            match roads.last_mut() {
                _ if !line.iter().any(|&point| shows(point)) => {}
                Some((rank, last)) if *rank == road.rank && last.last() == line.first() => {
                    last.extend(&line[1..])
                }
                _ => roads.push((road.rank, line.to_vec())),
            }
        }
        Backdrop { roads, towns: self.towns.iter().filter(|town| shows(town.1)).cloned().collect() }
    }
}
