//! Multiplying into integers, in the safe direction.

use crate::text::{LITRES_PER_GALLON, LITRES_PER_IMPERIAL_GALLON};

/// A power of ten, or six times one, so that decimals and whole seconds stay exact. Litres may be counted in gallons
/// first, so that those stay exact.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Factor {
    sixfold: bool,
    exponent: i32,
    /// Of a factor for quantities: the litres in one of what is counted, which is a litre or a gallon.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    litres: Option<f64>,
}

/// Beyond this, a factor would itself overflow in the products that it is part of.
const LARGEST_EXPONENT: i32 = 60;

impl Factor {
    /// The largest power of ten that keeps `largest` at or below `limit`.
    pub fn fitting(largest: f64, limit: f64) -> Self {
        let exponent = if largest > 0.0 {
            (limit / largest).log10().floor().min(LARGEST_EXPONENT.into()) as i32
        } else {
            0
        };
        let factor = Self { sixfold: false, exponent, litres: None };
        if factor.times(largest) > limit { Self { exponent: exponent - 1, ..factor } } else { factor }
    }

    pub fn sixfold_fitting(largest: f64, limit: f64) -> Self {
        Self { sixfold: true, ..Self::fitting(6.0 * largest, limit) }
    }

    /// The same as `fitting` for litres, counted in the unit in which most of these `quantities` are whole.
    pub fn for_litres(largest: f64, limit: f64, quantities: impl Iterator<Item = f64> + Clone) -> Self {
        let whole = |litres: f64| {
            let is_whole = |count: f64| (count - count.round()).abs() <= WRITTEN_NOISE * count;
            quantities.clone().filter(|&it| is_whole(100.0 * it / litres)).count()
        };
        let gallons = [LITRES_PER_GALLON, LITRES_PER_IMPERIAL_GALLON].into_iter();
        let gallon = gallons.max_by_key(|&it| whole(it)).filter(|&it| whole(it) > whole(1.0));
        let litres = gallon.unwrap_or(1.0);
        Self { litres: Some(litres), ..Self::fitting(largest / litres, limit) }
    }

    /// The litres in a gallon if quantities count in gallons, and else 1.
    pub fn base(self) -> f64 {
        self.litres.unwrap_or(1.0)
    }

    pub fn get(self) -> f64 {
        self.times(1.0)
    }

    pub fn min(self, other: Self) -> Self {
        if self.get() <= other.get() { self } else { other }
    }

    /// A negative power of ten is no exact float, so it is divided by instead.
    pub fn times(self, value: f64) -> f64 {
        let (value, power) =
            (if self.sixfold { 6.0 * value } else { value }, 10f64.powi(self.exponent.abs()));
        let scaled = if self.exponent >= 0 { value * power } else { value / power };
        let Some(scaled) = self.litres.map(|litres| scaled / litres) else { return scaled };
        if (scaled - scaled.round()).abs() <= WRITTEN_NOISE * scaled { scaled.round() } else { scaled }
    }

    pub fn undo(self, scaled: impl Into<f64>) -> f64 {
        let plain = Self { sixfold: false, exponent: -self.exponent, litres: None }.times(scaled.into());
        self.base() * if self.sixfold { plain / 6.0 } else { plain }
    }

    /// For what uses up a limit. Nothing positive becomes 0.
    pub fn up(self, value: f64, most: i32) -> i32 {
        round_up(self.forgiven(value)).min(most)
    }

    /// For a limit.
    pub fn down(self, value: f64, most: i32) -> i32 {
        ((self.forgiven(value) + NOISE) as i32).min(most)
    }

    pub fn is_exact(self, value: f64) -> bool {
        round_up(self.times(value)) == (self.times(value) + NOISE) as i32
    }

    /// A quantity goes to the nearest integer wherever `check` forgives that. It is then the same as an order, as a drop and
    /// as a compartment's content, which a replan must find to agree.
    fn forgiven(self, value: f64) -> f64 {
        let scaled = self.times(value);
        let is_near = self.litres.is_some() && (scaled - scaled.round()).abs() <= FORGIVEN * scaled;
        if is_near { scaled.round() } else { scaled }
    }
}

/// More than the error of binary fractions in any number that fits an `i32`.
const NOISE: f64 = 1e-6;
/// The share of a quantity by which it may be rounded to the unsafe side. `check` forgives five times as much.
const FORGIVEN: f64 = 2e-7;
/// The relative error of a quantity that a file has cut to twelve digits, as it does gallons in litres.
const WRITTEN_NOISE: f64 = 1e-11;

pub(super) fn round_up(scaled: f64) -> i32 {
    ((scaled + (1.0 - NOISE)) as i32).max((scaled > 0.0).into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_stay_exact() {
        let factor = Factor::fitting(0.3, 5e8);
        assert_eq!(factor.up(0.1, i32::MAX) + factor.up(0.2, i32::MAX), factor.down(0.3, i32::MAX));
        assert_eq!(factor.undo(factor.up(0.1, i32::MAX)), 0.1);
    }

    #[test]
    fn what_is_not_exact_errs_on_the_safe_side() {
        let factor = Factor::fitting(6e9, 5e8);
        assert_eq!((factor.get(), factor.up(101.0, 9), factor.down(199.0, 9)), (0.01, 2, 1));
        assert_eq!((factor.up(1e-30, 9), factor.up(1e15, 9)), (1, 9));
    }

    #[test]
    fn seconds_stay_exact() {
        let factor = Factor::sixfold_fitting(1440.0, 5e8);
        assert!(factor.is_exact(7.0 / 60.0));
    }
}
