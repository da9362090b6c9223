//! The price of overload. Passing through overloaded plans helps most where trucks leave nearly full.

use crate::model::{Cost, Quantity};
use crate::survey::Survey;
use crate::table::divide;
use crate::tuning::TUNING;

const FRACTION_BITS: u32 = 20;
const HIGHEST: i64 = 1 << 53;

/// The cost of one unit too many, which rises while plans stay overloaded and falls while they do not.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Price {
    per_unit: i64,
    /// The most units that `of_little` can price without overflow.
    pub most_units: Quantity,
    observed: u16,
    within_limits: u16,
}

impl Price {
    pub const PROHIBITIVE: Self = Self { per_unit: HIGHEST, most_units: 1, observed: 0, within_limits: 0 };

    pub fn new(per_unit: i64) -> Self {
        let per_unit = per_unit.clamp(1, HIGHEST - 1);
        Self {
            per_unit,
            most_units: divide(HIGHEST, per_unit).min(Quantity::MAX.into()) as Quantity,
            ..Self::PROHIBITIVE
        }
    }

    /// A mean order too many costs as much as a few hops.
    pub fn first(survey: &Survey) -> Self {
        Self::new(divide((survey.hop_cost * 3) << FRACTION_BITS, survey.mean_order.into()))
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

    /// Notes the state after an iteration.
    #[inline]
    pub fn observe(&mut self, is_within_limits: bool) {
        self.observed += 1;
        self.within_limits += u16::from(is_within_limits);
        if usize::from(self.observed) >= TUNING.price_interval {
            let share =
                (usize::from(self.within_limits) * 1000).checked_div(self.observed.into()).unwrap_or(0);
            let shortfall = TUNING.feasible_share as i64 - share as i64;
            *self = Self::new(
                self.per_unit + (self.per_unit * shortfall >> TUNING.price_inertia) + shortfall.signum(),
            );
        }
    }
}
