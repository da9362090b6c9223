//! The objective: the cost, and a penalty for each rule that is broken.

use super::{Breach, Totals};
use crate::model::{Cost, Quantity};
use crate::support::slices::divide;

pub(crate) const FRACTION_BITS: u32 = 20;
const HIGHEST: i64 = 1 << 50;
/// No penalty is higher, so that a few can be added up.
const DEAREST: Cost = 1 << 57;

/// The cost of one unit too many.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Price {
    per_unit: i64,
    /// The most units that `of_little` can price without overflow.
    pub most_units: Quantity,
}

impl Price {
    pub const PROHIBITIVE: Self = Self { per_unit: HIGHEST, most_units: 1 };

    pub fn new(per_unit: i64) -> Self {
        let per_unit = per_unit.clamp(1, HIGHEST);
        Self { per_unit, most_units: divide(HIGHEST << 3, per_unit).min(Quantity::MAX.into()) as Quantity }
    }

    #[cfg_attr(feature = "inlining", inline(always))]
    pub fn of(self, units: i64) -> Cost {
        match units.checked_mul(self.per_unit) {
            Some(cost) => cost >> FRACTION_BITS,
            None => self.of_much(units),
        }
    }

    /// A high price must still tell more from less, or rules could be broken further for nothing.
    #[inline(never)]
    fn of_much(self, units: i64) -> Cost {
        units.saturating_mul(self.per_unit >> FRACTION_BITS).clamp(-DEAREST, DEAREST)
    }

    #[cfg_attr(feature = "inlining", inline(always))]
    pub fn of_little(self, units: Quantity) -> Cost {
        (i64::from(units) * self.per_unit) >> FRACTION_BITS
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Prices {
    pub overload: Price,
    pub lateness: Price,
    pub incompleteness: Price,
}

impl Prices {
    /// For moves that must keep every rule.
    pub const PROHIBITIVE: Self = Self {
        overload: Price::PROHIBITIVE,
        lateness: Price::PROHIBITIVE,
        incompleteness: Price::PROHIBITIVE,
    };

    /// The cost with every penalty, but for that of unserved orders.
    #[inline]
    pub fn objective(&self, totals: &Totals) -> Cost {
        self.floor(totals)
            + self.lateness.of(totals.excess_of(Breach::Lateness))
            + self.incompleteness.of(totals.excess_of(Breach::Incompleteness))
    }

    /// The part of the objective that neither more stops nor other trucks are expected to lower.
    #[inline]
    pub fn floor(&self, totals: &Totals) -> Cost {
        totals.cost + self.overload.of(totals.excess_of(Breach::Overload))
    }
}
