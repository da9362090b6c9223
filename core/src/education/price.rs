//! The price of overload or, where trips float, of lateness. Passing through such plans helps most where
//! trucks leave nearly full, or work nearly all day.

use crate::instance::Instance;
use crate::model::{Cost, Quantity};
use crate::slices::divide;
use crate::tuning::TUNING;

const FRACTION_BITS: u32 = 20;
const HIGHEST: i64 = 1 << 53;
/// More violators than this raise the price no faster, or it would overshoot.
const MOST_COUNTED: i32 = 4;

/// The cost of one unit too many.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Price {
    per_unit: i64,
    /// The most units that `of_little` can price without overflow.
    pub most_units: Quantity,
}

impl Price {
    pub const PROHIBITIVE: Self = Self { per_unit: HIGHEST, most_units: 1 };

    fn new(per_unit: i64) -> Self {
        let per_unit = per_unit.clamp(1, HIGHEST - 1);
        Self { per_unit, most_units: divide(HIGHEST, per_unit).min(Quantity::MAX.into()) as Quantity }
    }

    pub fn per_unit(self) -> i64 {
        self.per_unit
    }

    pub fn is_prohibitive(self) -> bool {
        self.per_unit == HIGHEST
    }

    #[inline(always)]
    pub fn of(self, units: i64) -> Cost {
        units.saturating_mul(self.per_unit) >> FRACTION_BITS
    }

    #[inline(always)]
    pub fn of_little(self, units: Quantity) -> Cost {
        (i64::from(units) * self.per_unit) >> FRACTION_BITS
    }
}

/// Raises a price while many trips or trucks pass their limits, and lowers it while few do.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Pricing {
    pub price: Price,
    lowest: i64,
    highest: i64,
    /// In thousandths of a violator.
    aim: i64,
    inertia: usize,
    observed: u16,
    violators: u16,
}

impl Pricing {
    /// Goes on from an `earlier` price, if there is one.
    pub fn new(instance: &Instance, earlier: Option<i64>) -> Self {
        let (models, floats) = (&instance.models, instance.rules.floats);
        let (cost, units) = if floats {
            (models.station_cost, models.trip_time)
        } else {
            (instance.hop_cost, instance.mean_order)
        };
        let few = if instance.stations.len() <= TUNING.few_stations { TUNING.price_of_few } else { 1 };
        let unit = divide(cost.saturating_mul(1 << FRACTION_BITS), units.into());
        let of = |thousandths: usize| unit.saturating_mul((thousandths * few) as i64) / 1000;
        let limits = match (floats, instance.rules.depots) {
            (false, _) => TUNING.overload,
            (true, false) => TUNING.lateness,
            (true, true) => TUNING.lateness_with_depots,
        };
        Self {
            price: Price::new(earlier.unwrap_or(of(limits.first))),
            lowest: of(limits.lowest),
            highest: of(limits.highest),
            aim: limits.violators as i64,
            inertia: limits.inertia,
            observed: 0,
            violators: 0,
        }
    }

    /// Notes how many pass their limits after an iteration.
    #[inline]
    pub fn observe(&mut self, violators: i32) {
        self.observed += 1;
        self.violators += violators.min(MOST_COUNTED) as u16;
        if usize::from(self.observed) >= TUNING.price_interval {
            let mean = (usize::from(self.violators) * 1000).checked_div(self.observed.into()).unwrap_or(0);
            let (surplus, per_unit) = (mean as i64 - self.aim, self.price.per_unit);
            let change = (((per_unit >> 3) * surplus) >> (self.inertia - 3)) + surplus.signum();
            self.price = Price::new((per_unit + change).min(self.highest).max(self.lowest));
            (self.observed, self.violators) = (0, 0);
        }
    }
}
