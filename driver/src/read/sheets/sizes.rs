//! A truck's laden weight and its measures, which fleet lists give in many units.

use super::record::Record;
use crate::problem::Truck;
use crate::read::bounds;
use crate::read::grid::numbers::last_unit;
use crate::read::grid::units::Measure;
use crate::text::denoised;

/// In tonnes or metres, by its index among the sizes. Without a unit, only one reading makes a truck.
pub(super) fn read(record: &mut Record, index: usize) -> Option<f64> {
    let ((key, most), table) = (Truck::SIZES[index], record.table);
    record.field(key, |cell, column| {
        let (unit, measure) = (
            last_unit(cell.text).or(column.heading.unit),
            if index == 0 { Measure::Weight } else { Measure::Length },
        );
        let in_feet = column.heading.mentions("ft feet");
        let value = match unit.filter(|unit| unit.measure == measure) {
            Some(_) => table.notation.number(cell, measure, unit)? * if index == 0 { 0.001 } else { 1000.0 },
            None => {
                let bare = table.notation.number(cell, Measure::Share, None)?;
                let factors: &[f64] = if index == 0 { &[1.0, 0.001] } else { &[1.0, 0.01, 0.001] };
                factors
                    .iter()
                    .map(|factor| bare * factor * if in_feet { 0.3048 } else { 1.0 })
                    .find(|&it| it <= most)
                    .unwrap_or(bare)
            }
        };
        bounds::size(index, denoised(value))
    })
}
