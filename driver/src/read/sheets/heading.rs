//! A column's heading: its name, and the unit that it states.

use super::fields::{self, Field};
use crate::read::grid::units::{Measure, Unit};
use crate::read::grid::words::fold;

#[derive(Debug, Clone)]
pub(super) struct Heading {
    pub text: String,
    /// Without its unit.
    pub name: String,
    pub unit: Option<Unit>,
    /// Folded: the whole, the name, what stands before any bracket, and under a group the lower row alone.
    pub forms: Vec<String>,
}

impl Heading {
    pub fn new(text: &str) -> Self {
        let bracketed = text.rfind(['(', '[']).map(|at| text.split_at(at));
        // The unit may take several words, as in "Diesel US gal".
        let gaps: Vec<usize> = text.rmatch_indices([' ', '_', '\n']).take(3).map(|(at, _)| at).collect();
        let last_words = gaps.into_iter().rev().map(|at| (&text[..at], &text[at + 1..]));
        let named = bracketed.into_iter().chain(last_words).find_map(|(name, unit)| {
            // One letter is more often a grade, as in "Diesel S", than a unit.
            let is_grade = unit.len() == 1 && !unit.eq_ignore_ascii_case("l") && unit != "%";
            let name = name.trim_end_matches([' ', '_', ',', '\n']).trim_end_matches(" in");
            Some((name, Unit::named(unit).filter(|_| !name.is_empty() && !is_grade)?))
        });
        let name = named.map_or(text, |(name, _)| name);
        let forms = [text, name, bracketed.map_or(text, |(name, _)| name)].map(fold).into();
        // As in a column of quantities that is headed "Gallons".
        let alone = Unit::named(text).filter(|unit| unit.measure == Measure::Volume && text.len() > 1);
        Self { text: text.into(), name: name.into(), unit: named.map(|(_, unit)| unit).or(alone), forms }
    }

    /// This heading in the lower of two rows, under one that it shares with other columns.
    pub fn under(self, group: &str) -> Self {
        let (above, own) = (Self::new(group), self.text.as_str());
        let (lone_unit, own_unit) = (Unit::named(group), Unit::named(own).filter(|_| fold(own) != "min"));
        let says_quantity =
            fields::ORDER.iter().any(|field| field.key == "litres" && above.rank(field).is_some());
        if lone_unit.is_some() || says_quantity {
            return Self { unit: self.unit.or(lone_unit).or(above.unit), ..self };
        }
        if own_unit.is_some() {
            return Self { unit: own_unit, ..above };
        }
        let mut both = Self::new(&format!("{} {own}", above.name));
        both.forms.extend(self.forms);
        Self { unit: both.unit.or(above.unit), ..both }
    }

    /// Less is better. Also whether it is only a hint.
    pub fn rank(&self, field: &Field) -> Option<(usize, bool)> {
        self.forms.iter().find_map(|form| field.rank(form))
    }

    /// Whether this is the heading that the user has typed.
    pub fn is(&self, typed: &str) -> bool {
        let folded = fold(typed);
        self.text == typed || !folded.is_empty() && self.forms[..2].contains(&folded)
    }
}

/// Whether a text is the heading of any field.
pub(in crate::read) fn is_heading(text: &str) -> bool {
    let heading = Heading::new(text);
    fields::all().any(|field| heading.rank(field).is_some())
}
