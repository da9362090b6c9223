//! Gallons that a table does not name, and gallons of two sizes. Either mistake leaves quantities of a usual size.

use super::plausibility::{Volumes, in_units, largest, units};
use crate::finding::Spot;
use crate::problem::travel::Position;
use crate::problem::{DEPOT, Place, Problem, Truck};
use crate::read::Notes;
use crate::read::grid::units::Unit;
use crate::text::LITRES_PER_GALLON;

/// No tanker carries more.
const MOST_GALLONS: f64 = 16_000.0;
/// Few tankers in the United States carry more, so a larger one without a unit is in litres.
const MOST_US_GALLONS: f64 = 12_000.0;
/// Roughly where Canada begins: each latitude holds up to its longitude, from the west on.
const BORDER: [(f64, f64); 6] =
    [(-92.0, 49.0), (-83.0, 47.5), (-79.0, 42.2), (-76.3, 43.5), (-70.8, 45.0), (-66.9, 46.6)];

#[derive(PartialEq)]
enum Country {
    UnitedStates,
    Canada,
    Other,
}

impl Country {
    /// Near a border the country may be wrong, and a question is then asked needlessly or missed.
    fn of(place: &Place) -> Self {
        let Some(Position::Globe { lat, lon }) = place.position else { return Self::Other };
        let border = BORDER.iter().find(|it| lon < it.0).map_or(43.0, |it| it.1);
        match lon {
            -170.0..-141.0 if lat > 18.0 => Self::UnitedStates,
            -141.0..-52.0 if lat > border => Self::Canada,
            -125.0..-66.9 if lat > 25.0 => Self::UnitedStates,
            _ => Self::Other,
        }
    }
}

pub(super) fn ask(problem: &Problem, orders: Volumes, fleet: Volumes, notes: &mut Notes) {
    let country = Country::of(&problem.places[DEPOT]);
    let truck = largest(problem.trucks.iter().map(Truck::volume));
    let order = largest(problem.places.iter().map(Place::most_in_all));
    let is_silent = |table: Volumes| units(table).next().is_none();
    let is_us_tanker = is_silent(fleet) && truck <= MOST_US_GALLONS;
    let tables = [
        (fleet, orders, truck, is_us_tanker),
        (orders, fleet, order, is_us_tanker || order * LITRES_PER_GALLON <= truck),
    ];
    for (own, other, most, suits_the_states) in tables {
        let may_be_gallons = is_silent(own) && most > 0.0 && most <= MOST_GALLONS;
        let (cause, readings) = if may_be_gallons && units(other).any(Unit::is_gallons) {
            (format!("it states no unit, and {} is in gallons", other.0.label), ("L", "litres"))
        } else if may_be_gallons && suits_the_states && country == Country::UnitedStates {
            ("it states no unit, and the depot seems to be in the United States".into(), ("L", "litres"))
        } else if country == Country::Canada
            && units(own).any(Unit::is_any_gallon)
            && own.0.options.unit_for(own.0.name).is_none()
        {
            ("gallons in Canada may be of either size".into(), ("imp-gal", "imperial gallons"))
        } else {
            continue;
        };
        notes.ask(Spot::of(own.0.label), cause, in_units(own.0, [("gal", "US gallons"), readings]));
    }
}
