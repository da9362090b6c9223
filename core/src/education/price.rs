//! The price of overload. Passing through overloaded plans helps most where trucks leave nearly full.

use crate::instance::Instance;
use crate::model::{Cost, Quantity};
use crate::slices::divide;
use crate::tuning::TUNING;

const FRACTION_BITS: u32 = 20;
const HIGHEST: i64 = 1 << 53;
/// More overloaded trips than this raise the price no faster, or it would overshoot.
const MOST_COUNTED: i32 = 4;

/// The cost of one unit too many, which rises while many trips are overloaded and falls while few are.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Price {
    per_unit: i64,
    /// The most units that `of_little` can price without overflow.
    pub most_units: Quantity,
    observed: u16,
    overloaded: u16,
}

impl Price {
    pub const PROHIBITIVE: Self = Self { per_unit: HIGHEST, most_units: 1, observed: 0, overloaded: 0 };

    pub fn new(per_unit: i64) -> Self {
        let per_unit = per_unit.clamp(1, HIGHEST - 1);
        Self {
            per_unit,
            most_units: divide(HIGHEST, per_unit).min(Quantity::MAX.into()) as Quantity,
            ..Self::PROHIBITIVE
        }
    }

    pub fn first(instance: &Instance) -> Self {
        Self::new(per_unit(instance, TUNING.first_price))
    }

    pub fn per_unit(self) -> i64 {
        self.per_unit
    }

    pub fn allows_overload(self) -> bool {
        self.per_unit < HIGHEST
    }

    #[inline(always)]
    pub fn of(self, units: i64) -> Cost {
        units.saturating_mul(self.per_unit) >> FRACTION_BITS
    }

    #[inline(always)]
    pub fn of_little(self, units: Quantity) -> Cost {
        (i64::from(units) * self.per_unit) >> FRACTION_BITS
    }

    /// Notes how many trips are overloaded after an iteration.
    #[inline]
    pub fn observe(&mut self, overloaded: i32, instance: &Instance) {
        self.observed += 1;
        self.overloaded += overloaded.min(MOST_COUNTED) as u16;
        if usize::from(self.observed) >= TUNING.price_interval {
            let mean = (usize::from(self.overloaded) * 1000).checked_div(self.observed.into()).unwrap_or(0);
            let surplus = mean as i64 - TUNING.overloaded_trips as i64;
            let change = (((self.per_unit >> 3) * surplus) >> (TUNING.price_inertia - 3)) + surplus.signum();
            *self = Self::new((self.per_unit + change).max(per_unit(instance, TUNING.lowest_price)));
        }
    }
}

/// The price at which a mean order too many costs so many thousandths of a hop.
fn per_unit(instance: &Instance, thousandths: usize) -> i64 {
    let thousandths =
        thousandths * if instance.stations.len() <= TUNING.few_stations { TUNING.price_of_few } else { 1 };
    divide(instance.hop_cost << FRACTION_BITS, instance.mean_order.into()).saturating_mul(thousandths as i64)
        / 1000
}
