//! A sheet of what was really delivered: `id`, `product`, `litres`, and perhaps `tank`. It is read as a sheet of orders is.

use super::decode::File;
use super::sheets::{SheetOptions, additions};
use super::{At, Notes, ReadOptions};
use crate::day::report::Actual;
use crate::error::Result;
use crate::problem::Problem;

impl ReadOptions {
    pub(crate) fn actuals(&self, file: File, problem: &Problem, notes: &mut Notes) -> Result<Vec<Actual>> {
        let label = file.label.clone();
        let sheet = additions::read(
            self.admit(file)?,
            problem,
            &SheetOptions { is_actuals: true, ..self.sheets.clone() },
            notes,
        );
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
        add().at(label).map(|()| actuals)
    }
}
