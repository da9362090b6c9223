//! The units that a problem is known to be in, and how many digits its numbers get.

use crate::problem::travel::Position;
use crate::problem::{DEPOT, Problem};
use crate::text::number;

/// A unit is named only where the problem implies it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Units {
    pub litres: bool,
    pub kilometres: bool,
    /// Whether windows or shifts tie the plan to the time of day.
    pub time_of_day: bool,
    /// Whether the problem says anything about time.
    pub timed: bool,
}

impl Units {
    pub fn of(problem: &Problem) -> Self {
        let Problem { places, trucks, travel, .. } = problem;
        let pumps = trucks.iter().any(|truck| truck.pump_rate.is_some());
        let time_of_day = places.iter().any(|place| !place.windows.is_empty())
            || trucks.iter().any(|truck| truck.shift.is_some());
        Self {
            litres: pumps || problem.products.iter().any(|product| product.density.is_some()),
            kilometres: matches!(places[DEPOT].position, Some(Position::Globe { .. })),
            time_of_day,
            timed: time_of_day
                || pumps
                || travel.durations.is_some()
                || travel.speed_kmh != crate::problem::travel::Travel::default().speed_kmh
                || problem.depots[0].loading_minutes > 0.0
                || places.iter().any(|place| place.service_minutes > 0.0)
                || trucks.iter().any(|truck| truck.max_minutes.is_some()),
        }
    }

    /// `8,000 L`, or the number alone.
    pub fn quantity(self, quantity: f64) -> String {
        figure(quantity) + if self.litres { " L" } else { "" }
    }

    pub fn bare_quantity(self, quantity: f64) -> String {
        figure(quantity)
    }

    pub fn weight(self, kg: f64) -> String {
        figure(kg) + " kg"
    }

    /// `12.5 km`, or the number alone.
    pub fn distance(self, distance: f64) -> String {
        self.bare_distance(distance) + if self.kilometres { " km" } else { "" }
    }

    /// `12.5 km`, or `distance 12.53`: for running text.
    pub fn named_distance(self, distance: f64) -> String {
        format!("{}{}", if self.kilometres { "" } else { "distance " }, self.distance(distance))
    }

    /// Kilometres always have one decimal, so that columns of them line up.
    pub fn bare_distance(self, distance: f64) -> String {
        if !self.kilometres {
            return brief(distance);
        }
        let shown = number(distance, 1);
        if shown.contains('.') { shown } else { shown + ".0" }
    }

    pub fn quantity_heading(self) -> &'static str {
        if self.litres { "Litres" } else { "Quantity" }
    }

    pub fn distance_heading(self) -> &'static str {
        if self.kilometres { "km" } else { "Distance" }
    }
}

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

/// `truck artic#2`, but `truck#2` for a label that says what it is.
pub(crate) fn titled(title: &str, label: &str) -> String {
    let says_so = label.get(..title.len()).is_some_and(|start| start.eq_ignore_ascii_case(title));
    if says_so { label.to_owned() } else { format!("{title} {label}") }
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
