//! A sheet of what was really delivered: `id`, `product`, `litres`, and perhaps `tank`. It is read as a sheet of orders is.

use std::path::Path;

use super::decode::Input;
use super::sheets::additions;
use super::{At, Notes, SheetOptions};
use crate::day::report::Actual;
use crate::error::Result;
use crate::problem::Problem;

impl SheetOptions {
    pub fn actuals(&self, path: &Path, problem: &Problem, notes: &mut Notes) -> Result<Vec<Actual>> {
        let input = Input { code_page: self.encoding, ..Input::read(path)? };
        let sheet = additions::read(input, problem, &Self { is_actuals: true, ..self.clone() }, notes);
        let (sheet, mut actuals) = (notes.settle(sheet)?, Vec::new());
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
