//! Small seeded problems and their optimum by brute force, sharing no code with the product.
//!
//! Quantities are whole units here, which the JSON turns into thousands, ones or tenths. Place 0 is the first
//! depot; the stations follow, and then any further depots.

mod brute_force;
mod clock;
mod json;
mod loading;
mod random;

use std::cmp::Ordering;

use serde_json::Value;
use tankroute_tests::Folder;

pub use random::Rules;

const PRIORITIES: usize = 3;

pub struct Case {
    /// Tenths of a litre in a unit.
    unit: u32,
    densities: Vec<f64>,
    incompatible: Option<(usize, usize)>,
    depots: Vec<Depot>,
    /// Station `i` is place `i + 1`, and bit `i` of a set.
    stations: Vec<Station>,
    trucks: Vec<Truck>,
    /// Where given, the distances are the straight lines between these.
    points: Option<Vec<(f64, f64)>>,
    distances: Vec<Vec<f64>>,
    durations: Option<Vec<Vec<f64>>>,
    speed: f64,
}

struct Depot {
    loading_minutes: f64,
    products: Option<Vec<usize>>,
    windows: Vec<(f64, f64)>,
    /// Of each product: the most units, and the price of one.
    allocation: Vec<Option<u32>>,
    prices: Option<Vec<f64>>,
}

struct Station {
    /// Product, least and most for each tank. An empty order is a visit all the same.
    order: Vec<(usize, u32, u32)>,
    windows: Vec<(f64, f64)>,
    service_minutes: f64,
    priority: usize,
    /// Every optional order has one.
    value: Option<f64>,
    barred_truck: Option<usize>,
}

impl Station {
    fn is_optional(&self) -> bool {
        !self.order.is_empty() && self.order.iter().all(|&(_, least, _)| least == 0)
    }
}

struct Truck {
    count: Option<usize>,
    /// Size, and the one product that it is kept for.
    compartments: Vec<(u32, Option<usize>)>,
    capacity: Option<u32>,
    payload: Option<u32>,
    metered: bool,
    min_fill: f64,
    max_stops: Option<u32>,
    max_trips: u32,
    shift: Option<(f64, f64)>,
    max_minutes: Option<f64>,
    /// Units a minute.
    pump_rate: Option<u32>,
    fixed_cost: f64,
    distance_cost: f64,
    /// After how much driving, and after how much work.
    break_after: Option<f64>,
    break_after_work: Option<f64>,
    break_minutes: Option<f64>,
    max_driving: Option<f64>,
    hour_cost: Option<f64>,
    /// After how many minutes, and its cost an hour.
    overtime: Option<(f64, f64)>,
    home: usize,
    loads_at: Option<Vec<usize>>,
    on_the_road: Option<OnTheRoad>,
}

struct OnTheRoad {
    place: usize,
    /// Each compartment's product and quantity.
    on_board: Vec<Option<(usize, u32)>>,
    driven_minutes: Option<f64>,
    worked_minutes: Option<f64>,
}

/// The objective: unserved firm orders from the highest priority down, then the cost with the values that are forgone.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub struct Score {
    pub unserved: [usize; PRIORITIES],
    pub cost: f64,
}

impl Score {
    /// `Less` is better. Plans give their cost to three decimals. They may also pay for a tick or two more than
    /// the enumeration, whose breaks can begin at the very moment of a delivery that takes no time.
    pub fn compare(self, other: Self) -> Ordering {
        let by_cost = if (-0.002..0.02).contains(&(self.cost - other.cost)) {
            Ordering::Equal
        } else {
            self.cost.total_cmp(&other.cost)
        };
        self.unserved.cmp(&other.unserved).then(by_cost)
    }
}

impl Case {
    /// The score of the plan that `solve` finds with these options, which must pass `check`.
    pub fn solve(&self, options: &str) -> Result<(Score, Value), String> {
        let folder = Folder::with_problem(&self.json());
        let solved = folder.run(&format!("solve problem.json --format json {options}"));
        if !matches!(solved.code, Some(0 | 3)) {
            return Err(format!("solve failed: {}", solved.stderr));
        }
        folder.write("plan.json", &solved.stdout);
        let checked = folder.run("check problem.json plan.json");
        if checked.code != Some(0) {
            return Err(format!("check refused the plan: {}{}", checked.stdout, checked.stderr));
        }
        let plan = solved.json();
        let is_listed = |station| {
            plan["unserved"]
                .as_array()
                .unwrap()
                .iter()
                .any(|entry| entry["station"] == self.place_id(station + 1))
        };
        Ok((self.score(is_listed, plan["cost"].as_f64().unwrap()), plan))
    }

    fn score(&self, is_unserved: impl Fn(usize) -> bool, mut cost: f64) -> Score {
        let mut unserved = [0; PRIORITIES];
        for station in (0..self.stations.len()).filter(|&station| is_unserved(station)) {
            let station = &self.stations[station];
            match station.value {
                Some(value) => cost += value,
                None => unserved[PRIORITIES - 1 - station.priority] += 1,
            }
        }
        Score { unserved, cost }
    }

    fn depot_place(&self, depot: usize) -> usize {
        if depot == 0 { 0 } else { self.stations.len() + depot }
    }

    fn members(&self, set: usize) -> impl Iterator<Item = usize> + use<> {
        (0..self.stations.len()).filter(move |station| set >> station & 1 == 1)
    }
}

/// Whether so many minutes keep a limit, but for the error of binary fractions.
fn keeps(minutes: f64, limit: Option<f64>) -> bool {
    limit.is_none_or(|limit| minutes <= limit + 1e-9)
}

/// Every subset of a set, from the set itself down to the empty one.
fn subsets(set: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(set), move |&subset| subset.checked_sub(1).map(|less| less & set))
}
