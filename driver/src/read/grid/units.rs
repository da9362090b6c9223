//! What a column measures, and the units that headings and cells name.

use super::words::is_among;
use crate::error::Result;
use crate::text::{LITRES_PER_GALLON as GALLON, LITRES_PER_IMPERIAL_GALLON as IMPERIAL_GALLON};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Measure {
    Text,
    Count,
    Volume,
    Weight,
    Flow,
    Money,
    /// Money for each unit of distance.
    Price,
    /// Money for each hour.
    Wage,
    Share,
    Length,
    Degrees,
    Minutes,
    Clock,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Unit {
    pub measure: Measure,
    /// How many of our own unit this is; `None` if that cannot be known.
    factor: Option<f64>,
    pub name: &'static str,
}

/// What may stand before a unit of volume, or alone, to say that the numbers are thousands of it.
const THOUSANDS: &str = "x1000 1000x 1000s 1000 000s 000 thousandsof thousands thousand tausend tsd milliersde \
                         milliers migliaiadi migliaia milesde tys k";

const UNITS: &[(Measure, Option<f64>, &str)] = &[
    (
        Measure::Volume,
        Some(1.0),
        "litres l lt ltr ltrs lts litre liter liters litri litro litros litry litrow litrów litrů litraa liitrit l15 l@15 l15°c л литры литров 升",
    ),
    (Measure::Volume, Some(100.0), "hl hectolitres hectoliters hektoliter ettolitri hectolitros x100l"),
    (
        Measure::Volume,
        Some(1000.0),
        "m³ m3 m^3 ㎥ kl cbm mc м3 м³ kilolitres kiloliters cubicmetres cubicmeters kubikmeter metricubi mètrescubes metroscúbicos",
    ),
    (Measure::Volume, Some(GALLON), "gallons gal gals gallon gln galones galón"),
    (Measure::Volume, Some(GALLON), "US-gallons usgal usg usgals usgallons usgallon galus gallonsus"),
    (
        Measure::Volume,
        Some(IMPERIAL_GALLON),
        "imperial-gallons impgal impgals impgallons imperialgal imperialgallon imperialgallons ukgal ukgals ukgallons galuk galimp gallonsuk gallonsimp gallonsimperial ig",
    ),
    (Measure::Volume, None, "barrels bbl"),
    (Measure::Weight, Some(1.0), "kg kgs"),
    (Measure::Weight, Some(1000.0), "tonnes t tonne tonnen toneladas tonnellate"),
    (Measure::Weight, Some(0.453_592_37), "pounds lb lbs"),
    (Measure::Weight, None, "tons ton"),
    (Measure::Flow, Some(1.0), "l/min lpm litres/min liters/min l/minute lt/min"),
    (Measure::Flow, Some(60.0), "l/s"),
    (Measure::Flow, Some(1.0 / 60.0), "l/h"),
    (Measure::Flow, Some(1000.0 / 60.0), "m3/h m³/h"),
    (Measure::Flow, Some(GALLON), "gal/min gpm gallons/min"),
    (Measure::Flow, Some(1000.0), "m3/min m³/min"),
    (
        Measure::Money,
        Some(1.0),
        "money € $ £ eur euro usd gbp chf pln zł czk kč sek nok dkk huf brl r$ cad aud",
    ),
    (Measure::Price, Some(1.0), "/km €/km $/km £/km eur/km perkm"),
    (Measure::Price, Some(1.0 / 1.609_344), "/mile /mi $/mile $/mi £/mile £/mi permile"),
    (Measure::Wage, Some(1.0), "/h /hr /hour €/h $/h £/h $/hr £/hr eur/h €/std"),
    (Measure::Share, Some(0.01), "percent %"),
    (Measure::Length, Some(1.0), "km kilometres kilometers"),
    (Measure::Length, Some(0.001), "metres m meters"),
    (Measure::Length, Some(1.609_344), "miles mile mi"),
    (Measure::Degrees, Some(1.0), "degrees ° deg"),
    (Measure::Minutes, Some(1.0), "minutes min mins minute minuti minuten minutos"),
    (Measure::Minutes, Some(60.0), "hours h hr hrs hour ore std heures horas stunden uur godz"),
    (Measure::Minutes, Some(1.0 / 60.0), "seconds s sec secs"),
];

impl Unit {
    pub const LITRES: Self = Self { measure: Measure::Volume, factor: Some(1.0), name: "litres" };

    /// The unit that this text names, with or without brackets.
    pub fn named(text: &str) -> Option<Self> {
        let text = text.trim_matches(|c: char| c.is_whitespace() || "()[].".contains(c));
        // Without its point, the number 0.00 would be the 000 that stands for thousands.
        if text.is_empty() || text.len() > 32 || text.starts_with("0.") || text.starts_with("0,") {
            return None;
        }
        let word = text.to_lowercase();
        let mut word = ["in ", "en ", "em "]
            .iter()
            .find_map(|lead| word.strip_prefix(lead))
            .unwrap_or(&word)
            .replace(['×', '*'], "x");
        word.retain(|c| !c.is_whitespace() && !".,'’()".contains(c));
        Self::listed(&word).or_else(|| Self::in_thousands(&word))
    }

    fn listed(word: &str) -> Option<Self> {
        let has = |names: &str| names.contains(word) && names.split(' ').any(|name| name == word);
        let &(measure, factor, names) = UNITS.iter().find(|(.., names)| has(names))?;
        Some(Self { measure, factor, name: names.split(' ').next()? })
    }

    /// `000l`, `x1000gal`, `lx1000` or `000s`.
    fn in_thousands(word: &str) -> Option<Self> {
        let rest = |multiplier| word.strip_prefix(multiplier).or_else(|| word.strip_suffix(multiplier));
        let unit = THOUSANDS.split(' ').filter_map(rest).find_map(|rest| match rest {
            // On its own, 1000 is a number.
            "" if word.bytes().all(|byte| byte.is_ascii_digit()) && word != "000" => None,
            "" => Some(Self { measure: Measure::Volume, factor: Some(1.0), name: "thousands" }),
            _ => Self::listed(rest).filter(|unit| unit.measure == Measure::Volume),
        })?;
        let name = if unit.name == "litres" { "m³" } else { unit.name };
        Some(Self { factor: unit.factor.map(|factor| 1000.0 * factor), name, ..unit })
    }

    /// This unit in a table whose volumes are otherwise in `general`, which says what its thousands are of, and
    /// whose gallons it means.
    pub fn within(self, general: Option<Self>) -> Self {
        let times = |ratio: f64| self.factor.map(|factor| factor * ratio);
        match (self.name, general) {
            ("thousands", Some(general)) if general.is_gallons() => {
                Self { factor: general.factor.and_then(times), ..general }
            }
            ("gallons" | "gal/min", Some(Self { name: name @ "imperial-gallons", .. })) => {
                Self { factor: times(IMPERIAL_GALLON / GALLON), name, ..self }
            }
            _ => self,
        }
    }

    pub fn is_other_volume(self) -> bool {
        self.measure == Measure::Volume && self != Self::LITRES
    }

    pub fn is_gallons(self) -> bool {
        self.name.ends_with("gallons")
    }

    /// The unit of volume that a line of prose names, as in "All quantities in m³". One after a number only
    /// measures that number, and two letters may be anything unless a word such as "in" leads to them.
    pub fn in_prose(text: &str) -> Option<Self> {
        let words: Vec<&str> =
            text.split([' ', '\n', '_', ',', ';', '-']).filter(|word| !word.is_empty()).take(60).collect();
        let starting = |at: usize| {
            let phrase = |length| Some(words.get(at..at + length)?.join(" "));
            let named =
                |phrase: String| Some((Self::named(phrase.trim_end_matches(['!', ':', '*']))?, phrase));
            let (unit, phrase) = (1..=3).rev().filter_map(phrase).find_map(named)?;
            let before = at.checked_sub(1).map_or("", |before| words[before]);
            let is_led =
                before.ends_with(':') || is_among(before, "in en em i w v") || phrase.starts_with(['(', '[']);
            let is_plain = phrase.contains(['3', '³']) || phrase.len() > 4 && !phrase.starts_with("1000");
            let measures_number =
                before.ends_with(|c: char| c.is_ascii_digit()) && !is_led && !before.contains(['/', '.']);
            (unit.measure == Measure::Volume && (is_led || is_plain) && !measures_number).then_some(unit)
        };
        (0..words.len()).find_map(starting)
    }

    /// Whether the unit is gallons that are called neither US nor imperial.
    pub fn is_any_gallon(self) -> bool {
        self.name == "gallons"
    }

    /// The factor that turns this unit into the one that we use for `measure`.
    pub fn factor(self, measure: Measure) -> Result<f64> {
        let fits = self.measure == measure
            || matches!(
                (self.measure, measure),
                (Measure::Money, Measure::Price | Measure::Wage) | (Measure::Minutes, Measure::Clock)
            );
        match self.factor {
            // As in "Cost per mile".
            Some(factor) if (self.measure, measure) == (Measure::Length, Measure::Price) => Ok(1.0 / factor),
            Some(factor) if (self.measure, measure) == (Measure::Minutes, Measure::Wage) => Ok(60.0 / factor),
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

#[cfg(test)]
mod tests {
    use super::*;

    fn litres(unit: Option<Unit>) -> Option<f64> {
        unit?.factor(Measure::Volume).ok()
    }

    #[test]
    fn multipliers() {
        for text in
            ["('000 L)", "x 1.000 l", "L x1000", "(000s)", "Tsd. Liter", "in thousands of litres", "kL"]
        {
            assert_eq!(litres(Unit::named(text)), Some(1000.0), "{text}");
        }
        assert_eq!(litres(Unit::named("1,000 gal")), Some(1000.0 * GALLON));
        assert_eq!(Unit::named("1000"), None);
    }

    #[test]
    fn units_in_titles() {
        for (text, size) in [
            ("Week 9, volumes in hl", Some(100.0)),
            ("Loads (imperial gallons)", Some(IMPERIAL_GALLON)),
            ("All figures are US gallons.", Some(GALLON)),
            ("Unit: kL", Some(1000.0)),
            ("KL Haulage, from 6", None),
            ("The terminal holds 9000 m3", None),
        ] {
            assert_eq!(litres(Unit::in_prose(text)), size, "{text}");
        }
    }
}
