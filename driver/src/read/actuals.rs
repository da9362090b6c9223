//! A sheet of what was really delivered: `id`, `product`, `litres`, and perhaps `tank`. It is read as a sheet of orders is.

use std::path::Path;

use super::{At, InputOptions};
use crate::day::report::Actual;
use crate::error::Result;
use crate::problem::Problem;

impl InputOptions {
    pub fn actuals(&self, path: &Path, problem: &Problem, notes: &mut Vec<String>) -> Result<Vec<Actual>> {
        let (sheet, mut actuals) = (self.deliveries(path, problem, notes)?, Vec::new());
        let mut add = || {
            if let Some(product) = sheet.products.get(problem.products.len()) {
                refuse!("the day has no product {:?}", product.id);
            }
            for (known, place) in &sheet.stations {
                let Some(station) = known.filter(|it| problem.stations().contains(it)) else {
                    refuse!("the day has no station {:?}", place.id);
                };
                if place.order.iter().any(|line| line.min < line.max) {
                    refuse!("station {:?} has a range, where one quantity is needed", place.id);
                }
                let tanks = place.order.iter().map(|it| (it.product, it.tank.clone(), it.max));
                actuals.extend(tanks.map(|(product, tank, quantity)| Actual {
                    station,
                    product,
                    tank,
                    quantity,
                }));
            }
            Ok(())
        };
        add().at(path.display()).map(|()| actuals)
    }
}
