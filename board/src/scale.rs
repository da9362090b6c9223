//! Between the user's decimals and the core's integers. Arithmetic in `f64` would take 4 KB of flash.

use tankroute_core::wire::Units;

/// So many digits, of which the last `decimals` follow the point.
#[derive(Clone, Copy)]
pub struct Decimal {
    pub digits: u32,
    pub decimals: u32,
}

impl From<u32> for Decimal {
    fn from(digits: u32) -> Self {
        Self { digits, decimals: 0 }
    }
}

/// How many of the core's integers make one of the user's units: `mantissa` times two to the `exponent`.
#[derive(Clone, Copy, Default)]
pub struct Scale {
    mantissa: u32,
    exponent: i32,
}

/// The [`Units`] of a day.
#[derive(Clone, Copy, Default)]
pub struct Scales {
    pub minute: Scale,
    pub quantity: Scale,
    pub cost: Scale,
}

impl From<Units> for Scales {
    fn from(units: Units) -> Self {
        let [minute, quantity, cost] = [units.minute(), units.quantity(), units.cost()].map(Scale::new);
        Self { minute, quantity, cost }
    }
}

impl Scale {
    /// Takes the first 32 bits of a factor above 0.
    pub fn new(factor: f64) -> Self {
        let bits = factor.to_bits();
        Self { mantissa: (bits >> 21) as u32 | 1 << 31, exponent: (bits >> 52) as i32 - 1023 - 31 }
    }

    /// The nearest of the core's integers, unless that is above `most`.
    #[inline(never)]
    pub fn apply(self, value: Decimal, most: i32) -> Option<i32> {
        let product = u64::from(value.digits) * u64::from(self.mantissa);
        i32::try_from(ratio(product, 10u32.wrapping_pow(value.decimals), self.exponent))
            .ok()
            .filter(|&it| it <= most)
    }

    /// The nearest number of the user's, with so many decimals and without their point.
    #[inline(never)]
    pub fn undo(self, value: i64, decimals: u32) -> u64 {
        let value = value.max(0).cast_unsigned().saturating_mul(10u32.wrapping_pow(decimals).into());
        ratio(value, self.mantissa, -self.exponent)
    }
}

/// `above / below`, times two to the `exponent`, to the nearest whole number.
fn ratio(above: u64, below: u32, exponent: i32) -> u64 {
    let spare = above.leading_zeros().min(63);
    let quotient = (above << spare).checked_div(below.into()).unwrap_or(0);
    match u32::try_from(spare as i32 - exponent - 1) {
        Ok(shift) => quotient.checked_shr(shift).unwrap_or(0).div_ceil(2),
        Err(_) => quotient.saturating_mul(1 << (exponent - spare as i32).clamp(0, 63)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_are_scaled_as_in_floating_point_and_come_back() {
        for factor in [0.001, 1.0, 60.0, 1000.0, 3785.411784, 10_000.0] {
            for (digits, decimals) in [(0, 0), (1, 0), (15, 1), (7000, 0), (12_345, 2), (49_999, 0)] {
                let (scale, value) = (Scale::new(factor), f64::from(digits) / f64::from(10u32.pow(decimals)));
                let scaled = scale.apply(Decimal { digits, decimals }, i32::MAX).unwrap();
                assert_eq!(scaled, (value * factor + 0.5) as i32, "{value} by {factor}");
                assert_eq!(scale.undo(scaled.into(), 1), (f64::from(scaled) / factor * 10.0 + 0.5) as u64);
            }
        }
        assert_eq!(Scale::new(1e30).apply(3.into(), i32::MAX), None);
        assert_eq!(Scale::new(1e6).undo(4_338_930_000, 2), 433_893);
    }
}
