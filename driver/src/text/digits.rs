//! How many digits a number gets.

use super::number;

/// `least` decimals, and below 1 as many more as there are zeros after the point, and one.
fn decimals(value: f64, least: usize) -> usize {
    let size = value.abs();
    if size > 0.0 && size < 1.0 { least + (-size.log10().floor()) as usize } else { least }
}

/// A quantity for people to read: `8,000`, `0.00125`.
pub(crate) fn figure(value: f64) -> String {
    number(value, decimals(value, 3))
}

/// A cost or distance for people to read: `6,171.35`.
pub(crate) fn brief(value: f64) -> String {
    number(value, decimals(value, 2))
}

/// `93%`. Only what is quite full is 100%, and only what is empty is 0%.
pub(crate) fn percent(share: f64) -> String {
    let partly = share > 0.0 && share < 1.0 - 1e-9;
    format!("{}%", number(if partly { (share * 100.0).clamp(1.0, 99.0) } else { share * 100.0 }, 0))
}

/// A time, distance or cost for programs to read: three decimals, and more below 1.
pub(crate) fn rounded(value: f64) -> f64 {
    // Adding zero turns the -0 of an empty sum into 0.
    format!("{value:.*}", decimals(value, 3)).parse().unwrap_or(value) + 0.0
}

/// A quantity for programs to read: all its digits, without the noise of adding decimals.
pub(crate) fn denoised(value: f64) -> f64 {
    if value.abs() >= 1e9 { value } else { format!("{value:.11e}").parse().unwrap_or(value) + 0.0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_magnitude_keeps_its_digits() {
        assert_eq!(rounded(50.033_449), 50.033);
        assert_eq!(rounded(1.234_56e-9), 1.235e-9);
        assert_eq!(rounded(4e15 + 1.0), 4e15 + 1.0);
        assert_eq!(figure(0.000_012_5), "0.0000125");
        assert_eq!(denoised(0.1 + 0.2), 0.3);
        assert_eq!(denoised(999_999_999_999_999.0), 999_999_999_999_999.0);
    }

    #[test]
    fn nearly_full_is_not_full() {
        assert_eq!([0.0, 0.001, 0.999, 1.0].map(percent), ["0%", "1%", "99%", "100%"]);
    }
}
