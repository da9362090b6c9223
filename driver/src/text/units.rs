//! The units that a problem is known to be in, and those that its reader wants.

use super::{brief, figure, number};
use crate::problem::travel::{Position, Travel};
use crate::problem::{DEPOT, DisplayUnits, Problem};

pub(crate) const LITRES_PER_GALLON: f64 = 3.785_411_784;
pub(crate) const LITRES_PER_IMPERIAL_GALLON: f64 = 4.546_09;
const KILOMETRES_PER_MILE: f64 = 1.609_344;
const KILOGRAMS_PER_POUND: f64 = 0.453_592_37;

/// Words the problem's own numbers. A unit is named only where the problem implies it, or `--units` asks.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Units {
    /// Whether the problem's quantities are known to be litres.
    pub litres: bool,
    /// Whether the problem's distances are known to be kilometres.
    pub kilometres: bool,
    /// Whether people read gallons, miles and pounds.
    pub us: bool,
    /// Whether windows or shifts tie the plan to the time of day.
    pub time_of_day: bool,
    /// Whether the problem says anything about time.
    pub timed: bool,
}

impl Units {
    pub fn of(problem: &Problem) -> Self {
        let Problem { places, trucks, travel, .. } = problem;
        let us = problem.reading.units == DisplayUnits::Us;
        let pumps = trucks.iter().any(|truck| truck.pump_rate.is_some());
        let time_of_day = places.iter().any(|place| !place.windows.is_empty())
            || trucks.iter().any(|truck| truck.shift.is_some());
        let counts_hours = trucks.iter().any(|truck| {
            truck.max_minutes.or(truck.max_driving_minutes).is_some()
                || truck.breaks.are_due()
                || truck.has_wages()
        });
        Self {
            litres: us || pumps || problem.products.iter().any(|product| product.density.is_some()),
            kilometres: us || matches!(places[DEPOT].position, Some(Position::Globe { .. })),
            us,
            time_of_day,
            timed: time_of_day
                || pumps
                || counts_hours
                || travel.durations.is_some()
                || travel.speed_kmh != Travel::default().speed_kmh
                || problem.depots.iter().any(|depot| depot.loading_minutes > 0.0)
                || places.iter().any(|place| place.service_minutes > 0.0),
        }
    }

    /// `8,000 L`, `2,113.4 gal`, or the number alone.
    pub fn quantity(self, quantity: f64) -> String {
        self.bare_quantity(quantity) + Self::name(self.litres, self.pick(" L", " gal"))
    }

    pub fn bare_quantity(self, quantity: f64) -> String {
        match self.converted_quantity(quantity) {
            gallons if self.us && gallons.abs() >= 1.0 => number(gallons, 1),
            other => figure(other),
        }
    }

    pub fn converted_quantity(self, quantity: f64) -> f64 {
        quantity / self.pick(1.0, LITRES_PER_GALLON)
    }

    /// `4,500 kg` or `9,921 lb`.
    pub fn weight(self, kg: f64) -> String {
        match kg / KILOGRAMS_PER_POUND {
            pounds if self.us && pounds >= 10.0 => number(pounds, 0) + " lb",
            pounds if self.us => brief(pounds) + " lb",
            _ => figure(kg) + " kg",
        }
    }

    /// `12.5 km`, `7.8 mi`, or the number alone.
    pub fn distance(self, distance: f64) -> String {
        self.bare_distance(distance) + Self::name(self.kilometres, self.pick(" km", " mi"))
    }

    /// `12.5 km`, or `distance 12.53`: for running text.
    pub fn named_distance(self, distance: f64) -> String {
        format!("{}{}", if self.kilometres { "" } else { "distance " }, self.distance(distance))
    }

    /// Kilometres and miles always have one decimal, so that columns of them line up.
    pub fn bare_distance(self, distance: f64) -> String {
        if !self.kilometres {
            return brief(distance);
        }
        let shown = number(self.converted_distance(distance), 1);
        if shown.contains('.') { shown } else { shown + ".0" }
    }

    pub fn converted_distance(self, distance: f64) -> f64 {
        distance / self.pick(1.0, KILOMETRES_PER_MILE)
    }

    /// `km`, `mi` or nothing.
    pub fn distance_symbol(self) -> &'static str {
        Self::name(self.kilometres, self.pick("km", "mi"))
    }

    pub fn quantity_heading(self) -> &'static str {
        if self.litres { self.pick("Litres", "Gallons") } else { "Quantity" }
    }

    pub fn distance_heading(self) -> &'static str {
        if self.kilometres { self.pick("km", "Miles") } else { "Distance" }
    }

    fn pick<T>(self, metric: T, us: T) -> T {
        if self.us { us } else { metric }
    }

    fn name(is_known: bool, name: &'static str) -> &'static str {
        if is_known { name } else { "" }
    }
}
