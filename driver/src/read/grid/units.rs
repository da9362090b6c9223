//! What a column measures, and the units that headings and cells name.

use crate::error::Result;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::read) enum Measure {
    Text,
    Count,
    Volume,
    Weight,
    Flow,
    Money,
    /// Money for each unit of distance.
    Price,
    Share,
    Length,
    Degrees,
    Minutes,
    Clock,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::read) struct Unit {
    pub measure: Measure,
    /// How many of our own unit this is; `None` if that cannot be known.
    factor: Option<f64>,
    name: &'static str,
}

const UNITS: &[(Measure, Option<f64>, &str)] = &[
    (Measure::Volume, Some(1.0), "litres l lt ltr ltrs lts litre liter liters litri litro litros"),
    (Measure::Volume, Some(100.0), "hl"),
    (Measure::Volume, Some(1000.0), "m3 m³ kl cbm mc 1000l"),
    (Measure::Volume, None, "gallons gal gals gallon"),
    (Measure::Volume, None, "barrels bbl"),
    (Measure::Weight, Some(1.0), "kg kgs"),
    (Measure::Weight, Some(1000.0), "tonnes t tonne"),
    (Measure::Weight, Some(0.453_592_37), "pounds lb lbs"),
    (Measure::Weight, None, "tons ton"),
    (Measure::Flow, Some(1.0), "l/min lpm litres/min liters/min l/minute lt/min"),
    (Measure::Flow, Some(60.0), "l/s"),
    (Measure::Flow, Some(1.0 / 60.0), "l/h"),
    (Measure::Flow, Some(1000.0 / 60.0), "m3/h m³/h"),
    (Measure::Flow, None, "gal/min gpm"),
    (Measure::Money, Some(1.0), "money € $ £ eur euro usd gbp chf"),
    (Measure::Price, Some(1.0), "/km €/km $/km £/km eur/km perkm"),
    (Measure::Price, Some(1.0 / 1.609_344), "/mile /mi $/mile $/mi £/mile £/mi permile"),
    (Measure::Share, Some(0.01), "percent %"),
    (Measure::Length, Some(1.0), "km kilometres kilometers"),
    (Measure::Length, Some(0.001), "metres m meters"),
    (Measure::Length, Some(1.609_344), "miles mile mi"),
    (Measure::Degrees, Some(1.0), "degrees ° deg"),
    (Measure::Minutes, Some(1.0), "minutes min mins minute minuti minuten minutos"),
    (Measure::Minutes, Some(60.0), "hours h hr hrs hour ore std heures horas"),
    (Measure::Minutes, Some(1.0 / 60.0), "seconds s sec secs"),
];

impl Unit {
    /// The unit that this text names, with or without brackets.
    pub fn named(text: &str) -> Option<Self> {
        let text = text.trim_matches(|c: char| c.is_whitespace() || "()[].".contains(c));
        if text.is_empty() || text.len() > 20 {
            return None;
        }
        let word = text.to_lowercase();
        let word = word.strip_prefix("in ").unwrap_or(&word).replace(' ', "");
        let &(measure, factor, names) =
            UNITS.iter().find(|(.., names)| names.split(' ').any(|name| name == word))?;
        Some(Self { measure, factor, name: names.split(' ').next()? })
    }

    /// The factor that turns this unit into the one that we use for `measure`.
    pub fn factor(self, measure: Measure) -> Result<f64> {
        let fits = self.measure == measure
            || matches!(
                (self.measure, measure),
                (Measure::Money, Measure::Price) | (Measure::Minutes, Measure::Clock)
            );
        match self.factor {
            // As in "Cost per mile".
            Some(factor) if (self.measure, measure) == (Measure::Length, Measure::Price) => Ok(1.0 / factor),
            Some(factor) if fits => Ok(factor),
            None if fits => refuse!("there is more than one size of {}; convert to litres or kg", self.name),
            _ if measure == Measure::Volume => refuse!("expected litres, not {}", self.name),
            _ => refuse!("the unit {} does not fit this column", self.name),
        }
    }
}

/// `value` times `factor`, without the binary noise that would make 8.2 m³ less than 8,200 litres.
pub(in crate::read) fn scaled(value: f64, factor: f64) -> f64 {
    if factor == 1.0 { value } else { format!("{:.13e}", value * factor).parse().unwrap_or(value * factor) }
}
