//! The cheapest trip through every set of stations, by the recurrence of Held and Karp.

use super::{loading, members, within};
use crate::error::Result;
use crate::problem::{DEPOT, Problem, Truck};

/// Sets between two looks at whether to stop.
const SETS_PER_LOOK: usize = 1 << 10;

pub(super) struct Tours<'a> {
    stations: &'a [usize],
    /// Row = from. The depot comes after the stations; a missing road is infinite.
    legs: Vec<Vec<f64>>,
    /// For each set that can be loaded, where its entries in `paths` begin.
    starts: Vec<Option<u32>>,
    /// For each member of such a set, the shortest way from the depot through the set that ends at the member.
    paths: Vec<f64>,
    /// For each set, the cost of its cheapest trip; infinite where it has none.
    costs: Vec<f64>,
}

impl<'a> Tours<'a> {
    pub fn new(
        problem: &Problem,
        truck: &Truck,
        stations: &'a [usize],
        proceed: &dyn Fn() -> Result<()>,
    ) -> Result<Self> {
        let places = || stations.iter().copied().chain([DEPOT]);
        let row = |from| places().map(|to| problem.road(from, to).unwrap_or(f64::INFINITY)).collect();
        let sets = 1 << stations.len();
        let mut tours = Self {
            stations,
            legs: places().map(row).collect(),
            starts: vec![None; sets],
            paths: Vec::new(),
            costs: vec![f64::INFINITY; sets],
        };
        tours.starts[0] = Some(0);
        // A matrix of durations gets here only if it equals the distances, or if time is not limited.
        let speed = if problem.travel.durations.is_some() { 60.0 } else { problem.travel.speed_kmh };
        for set in 1..sets {
            if set % SETS_PER_LOOK == 0 {
                proceed()?;
            }
            let visited = || members(set).map(|member| &problem.places[stations[member]]);
            if !members(set).all(|member| tours.can_load(set ^ (1 << member)))
                || !loading::fits(problem, truck, visited())
            {
                continue;
            }
            tours.starts[set] = Some(tours.paths.len() as u32);
            for last in members(set) {
                tours.paths.push(tours.shortest_to(last, set ^ (1 << last)).0);
            }
            // Time grows with distance, so if the shortest tour is too slow, so is every other.
            let length = tours.shortest_to(stations.len(), set).0;
            let standing: f64 =
                visited().map(|each| each.service_minutes + truck.pumping_minutes(each.most_in_all())).sum();
            let minutes = problem.depots[0].loading_minutes + standing + length * 60.0 / speed;
            if length.is_finite() && within(minutes, truck.working_minutes()) {
                tours.costs[set] = truck.fixed_cost + truck.distance_cost * length;
            }
        }
        Ok(tours)
    }

    pub fn can_load(&self, set: usize) -> bool {
        self.starts[set].is_some()
    }

    pub fn cost(&self, set: usize) -> f64 {
        self.costs[set]
    }

    /// The places of a set that has a trip, in the order of its shortest tour.
    pub fn order_of_visit(&self, mut set: usize) -> Vec<usize> {
        let (mut order, mut next) = (Vec::new(), self.stations.len());
        while set != 0 {
            next = self.shortest_to(next, set).1;
            order.push(self.stations[next]);
            set ^= 1 << next;
        }
        order.reverse();
        order
    }

    /// The shortest way from the depot through all of `set` to `end`, and the point before `end` on it.
    fn shortest_to(&self, end: usize, set: usize) -> (f64, usize) {
        let depot = self.stations.len();
        let Some(start) = self.starts[set].filter(|_| set != 0) else {
            return (self.legs[depot][end], depot);
        };
        let ways = members(set)
            .zip(&self.paths[start as usize..])
            .map(|(last, path)| (path + self.legs[last][end], last));
        ways.fold((f64::INFINITY, depot), |best, way| if way.0 < best.0 { way } else { best })
    }
}
