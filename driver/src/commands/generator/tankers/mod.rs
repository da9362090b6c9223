//! Days for real tankers.
//!
//! Each is made together with routes that serve it, and its windows and shifts are then set so that those routes
//! keep them. So at least one plan serves every station.

mod haulier;
mod hours;
mod map;
mod mixed;
mod racks;
mod rules;

pub(crate) use rules::Rule;

use super::Dice;
use crate::plan::Route;
use crate::problem::travel::Travel;
use crate::problem::{Compartment, Depot, Place, Problem, Product, Span, Truck};
use crate::text::counted;

const FUELS: [(&str, f64); crate::problem::limits::PRODUCTS] = [
    ("diesel", 0.84),
    ("petrol", 0.745),
    ("super", 0.755),
    ("kerosene", 0.8),
    ("heating-oil", 0.85),
    ("hvo", 0.78),
    ("e85", 0.785),
    ("biodiesel", 0.88),
    ("red-diesel", 0.845),
    ("winter-diesel", 0.825),
    ("marine-diesel", 0.86),
    ("alkylate", 0.7),
];
const DIESEL: usize = 0;
const PETROLS: [usize; 2] = [1, 2];
const KEROSENE: usize = 3;

/// The days of a haulier. With one seed, they have the same stations and the same least orders.
#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Day {
    /// Orders of 3,000 to 25,000 L, on trips of at most three stops
    Plain,
    /// The same, with a window at over half of the stations
    Windows,
    /// The same, with no limit on stops, more trips, and a range for many orders
    Loose,
}

#[derive(Debug, Clone)]
pub(crate) struct TankerDay {
    pub stations: usize,
    pub products: usize,
    pub roads: bool,
    /// Without one, the rules of loading are all mixed.
    pub day: Option<Day>,
    pub rules: Vec<Rule>,
    pub terminals: usize,
}

impl TankerDay {
    pub fn new(stations: usize, products: usize) -> Self {
        Self { stations, products, roads: false, day: None, rules: Vec::new(), terminals: 1 }
    }

    pub fn generate(&self, seed: u64) -> Problem {
        self.with_routes(seed).0
    }

    /// The problem, and routes that serve all of it.
    fn with_routes(&self, seed: u64) -> (Problem, Vec<Route>) {
        // Further rules have dice of their own, so that they leave the rest of the day as it is.
        let (mut problem, dice, other_dice) =
            (self.without_orders(seed), &mut Dice::new(seed), &mut Dice::new(!seed));
        let mut routes = match self.day {
            Some(_) => haulier::fill(&mut problem, seed, dice),
            None => mixed::fill(&mut problem, dice),
        };
        if self.day == Some(Day::Loose) {
            haulier::loosen(&mut problem, &mut Dice::new(seed.rotate_left(32) ^ 1));
        }
        let has = |rule| self.rules.contains(&rule) || self.rules.contains(&Rule::All);
        rules::add(&mut problem, &mut routes, &has, other_dice);
        rules::add_terminals(&mut problem, &mut routes, self.terminals, other_dice);
        if self.roads {
            map::lay_roads(&mut problem, dice);
        }
        let routes: Vec<_> = routes.iter().map(|route| route.with_breaks(&problem, |_| true)).collect();
        match self.day {
            None => hours::open_windows(&mut problem, &routes, 0.5, hours::wide_window, dice),
            Some(Day::Windows) => {
                hours::open_windows(&mut problem, &routes, 0.55, hours::narrow_window, dice)
            }
            Some(Day::Plain | Day::Loose) => {}
        }
        if has(Rule::Windows) {
            hours::open_second_windows(&mut problem, &routes, other_dice);
        }
        if has(Rule::Racks) {
            racks::add(&mut problem, &routes, other_dice);
        }
        hours::lengthen_days(&mut problem, &routes);
        (problem, routes)
    }

    fn without_orders(&self, seed: u64) -> Problem {
        let depot =
            Place { id: "depot".into(), position: Some(map::position((0.0, 0.0))), ..Place::default() };
        let stations =
            (1..=self.stations).map(|number| Place { id: format!("S{number}"), ..Place::default() });
        let product = |&(id, density): &(&str, f64)| Product { id: id.into(), density: Some(density) };
        let clashes = PETROLS.into_iter().map(|petrol| (petrol, KEROSENE));
        Problem {
            name: Some(format!("A day of {}, seed {seed}", counted(self.stations, "station"))),
            incompatible: clashes.filter(|_| KEROSENE < self.products).collect(),
            depots: vec![Depot { loading_minutes: 25.0, ..Depot::default() }],
            travel: Travel { speed_kmh: 55.0, ..Travel::default() },
            ..Problem::new(
                FUELS[..self.products].iter().map(product).collect(),
                [depot].into_iter().chain(stations).collect(),
                Vec::new(),
            )
        }
    }
}

/// A metered truck that makes up to three trips in a shift of eleven hours.
fn kind(
    id: &str,
    sizes: &[f64],
    start_hour: f64,
    pump_rate: f64,
    fixed_cost: f64,
    distance_cost: f64,
) -> Truck {
    Truck {
        max_trips: 3,
        shift: Some(Span { start: 60.0 * start_hour, end: 60.0 * (start_hour + 11.0) }),
        pump_rate: Some(pump_rate),
        fixed_cost,
        distance_cost,
        ..Truck::new(
            id.into(),
            sizes.iter().map(|&capacity| Compartment { capacity, products: None }).collect(),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::check::violations;
    use crate::plan::Plan;
    use crate::read::problem_from_json;
    use crate::write::problem::problem_json;

    #[test]
    fn the_routes_behind_a_day_break_no_rule() {
        for seed in 0..400 {
            let size = seed as usize;
            let day = TankerDay {
                roads: size.is_multiple_of(5),
                day: [None, None, None, None, Some(Day::Plain), Some(Day::Windows), Some(Day::Loose)]
                    [size % 7],
                rules: if seed < 200 { Vec::new() } else { vec![Rule::All] },
                terminals: if seed < 300 { 1 } else { 2 + size % 4 },
                ..TankerDay::new(1 + size % 61, 1 + size % FUELS.len())
            };
            let (problem, routes) = day.with_routes(seed);
            assert_eq!(problem_from_json(&problem_json(&problem)).unwrap(), problem);
            assert_eq!(violations(&problem, &Plan::timed(&problem, routes)), [], "{day:?}, seed {seed}");
        }
    }

    #[test]
    fn a_hundred_stations_take_at_most_32_trucks_and_96_trips() {
        for seed in 0..200 {
            let trucks = TankerDay::new(100, 4).generate(seed).trucks;
            assert!(trucks.iter().map(|truck| truck.count.unwrap()).sum::<u32>() <= 32);
            assert!(trucks.iter().map(|truck| truck.count.unwrap() * truck.max_trips).sum::<u32>() <= 96);
        }
    }
}
