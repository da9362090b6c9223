//! Problems of the paper's kind: identical trucks with a compartment for each product.

use super::Dice;
use crate::error::{Error, Result};
use crate::problem::travel::Position;
use crate::problem::{Compartment, OrderLine, Place, Problem, Product, Truck};
use crate::text::{counted, number};

/// How far an order may lie from the mean, as a share of it.
const SPREAD: f64 = 0.8;
/// Orders are whole numbers, unless their mean would be less than this; then they get decimals.
const LEAST_MEAN: f64 = 20.0;
/// First fit looks at this many of the latest trucks, so that it takes linear time.
const OPEN_TRUCKS: usize = 64;

#[derive(Debug, Clone, Copy)]
pub(crate) struct PaperShape {
    pub stations: usize,
    pub products: usize,
    pub q_max: f64,
    pub q_c: f64,
    /// The paper's `L`: 100 times `q_max` over the total demand.
    pub ratio: f64,
}

impl PaperShape {
    pub fn generate(&self, seed: u64) -> Result<Problem> {
        let mut dice = Dice::new(seed);
        let quantities = self.quantities(&mut dice)?;
        // For many stations the square grows, to keep them apart.
        let half_side = 5 * self.stations.isqrt().max(10);
        let centre = Position::Plane { x: half_side as f64, y: half_side as f64 };
        let mut places = vec![Place { id: "depot".into(), position: Some(centre), ..Place::default() }];
        for (order, number) in quantities.chunks(self.products).zip(1..) {
            let [x, y] = [(); 2].map(|()| dice.whole(0, 2 * half_side) as f64);
            let line = |(product, &quantity): (usize, &f64)| OrderLine::new(product, quantity, quantity);
            places.push(Place {
                id: format!("S{number}"),
                position: Some(Position::Plane { x, y }),
                order: order.iter().enumerate().map(line).collect(),
                ..Place::default()
            });
        }
        let compartment = |product| Compartment { capacity: self.q_c, products: Some(vec![product]) };
        let truck = Truck {
            // One to spare, so that the problem is about routes and not only about packing.
            count: Some((self.trucks_by_first_fit(&quantities) + 1).min(self.stations) as u32),
            capacity: Some(self.q_max),
            ..Truck::new("truck".into(), (0..self.products).map(compartment).collect())
        };
        let products = (1..=self.products).map(|p| Product { id: format!("p{p}"), density: None });
        Ok(Problem {
            name: Some(format!(
                "{}, L {}, seed {seed}",
                counted(self.stations, "station"),
                number(self.ratio, 2)
            )),
            ..Problem::new(products.collect(), places, vec![truck])
        })
    }

    /// Each station's order of each product. They add up to the total that the ratio asks for, and each
    /// station fits a truck of its own.
    fn quantities(&self, dice: &mut Dice) -> Result<Vec<f64>> {
        let lines = (self.stations * self.products) as f64;
        let largest = self.q_c.min(self.q_max / self.products as f64);
        let wanted = 100.0 * self.q_max / self.ratio / lines;
        if wanted > largest * (1.0 + 1e-12) {
            return Err(Error::input(format!(
                "--ratio {} asks for more than {} can take, at one truckload each; use {} or more",
                self.ratio,
                counted(self.stations, "station"),
                (100.0 * self.ratio * wanted / largest).ceil() / 100.0
            )));
        }
        let mut scale = 1.0;
        while wanted * scale < LEAST_MEAN {
            scale *= 10.0;
        }
        let largest = (largest * scale).floor();
        let mean = (wanted * scale).min(largest);
        let draws: Vec<_> = (0..self.stations * self.products).map(|_| dice.between(-1.0, 1.0)).collect();
        let centre = draws.iter().sum::<f64>() / lines;
        let reach = (SPREAD * mean).min(largest - mean) / (1.0 + centre.abs());
        // What rounding takes from one order goes to the next, which keeps the total.
        let mut owed = 0.0;
        let round = |draw: f64| {
            owed += mean + reach * (draw - centre);
            let quantity = owed.round().min(largest);
            owed -= quantity;
            quantity / scale
        };
        Ok(draws.into_iter().map(round).collect())
    }

    /// The size of a fleet that is known to suffice, since this loads every order on it.
    fn trucks_by_first_fit(&self, quantities: &[f64]) -> usize {
        let mut loads: Vec<Vec<f64>> = Vec::new();
        for order in quantities.chunks(self.products) {
            let with_order = |load: &[f64]| load.iter().zip(order).map(|(held, more)| held + more).collect();
            let fits = |load: &Vec<f64>| {
                load.iter().all(|&held| held <= self.q_c) && load.iter().sum::<f64>() <= self.q_max
            };
            let open = loads.len().saturating_sub(OPEN_TRUCKS)..loads.len();
            match open.map(|truck| (truck, with_order(&loads[truck]))).find(|(_, load)| fits(load)) {
                Some((truck, load)) => loads[truck] = load,
                None => loads.push(order.to_vec()),
            }
        }
        loads.len()
    }
}
