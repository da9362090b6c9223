//! A column's heading: its name, and the unit that it states.

use super::fields::{self, Field, Rank, Trust};
use super::fuels::names_fuel;
use super::vocabulary::QUANTITY;
use crate::read::grid::units::{Measure, Unit};
use crate::read::grid::words::{fold, mentions, words};

#[derive(Debug, Clone)]
pub(super) struct Heading {
    pub text: String,
    /// Without its unit.
    pub name: String,
    pub unit: Option<Unit>,
    /// Folded: the whole, the name, what stands before any bracket, and under a group the lower row alone.
    pub forms: Vec<String>,
    /// Its words, also those of `DeliveryDate` and `Pot1`.
    pub words: Vec<String>,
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
        let is_volume = named.is_some_and(|(_, unit)| unit.measure == Measure::Volume);
        let mut words = words(&spaced(if is_volume { name } else { text }));
        // A sales order is an order, where sales alone are what a station has sold.
        if let Some(at) = words.windows(2).position(|it| it[0] == "sales" && it[1].starts_with("order")) {
            words.remove(at);
        }
        // One table of an accounting package holds both orders and returns.
        if let Some(at) =
            words.windows(2).position(|it| it[0].ends_with("order") && it[1].starts_with("return"))
        {
            words.remove(at + 1);
        }
        // As in "Gallons ordered". A short word may be anything.
        let mut within = words
            .iter()
            .filter(|it| it.len() > 3 && !it.contains(char::is_numeric))
            .filter_map(|it| Unit::named(it));
        let alone = alone.or_else(|| within.find(|it| it.measure == Measure::Volume));
        Self {
            text: text.into(),
            name: name.into(),
            unit: named.map(|(_, unit)| unit).or(alone),
            forms,
            words,
        }
    }

    /// This heading in the lower of two rows, under one that it shares with other columns.
    pub fn under(self, group: &str) -> Self {
        let (above, own) = (Self::new(group), self.text.as_str());
        let (lone_unit, own_unit) = (Unit::named(group), Unit::named(own).filter(|_| fold(own) != "min"));
        if lone_unit.is_some() || above.mentions(QUANTITY) && !names_fuel(group) {
            let in_words = above
                .words
                .iter()
                .filter_map(|word| Unit::named(word))
                .find(|it| it.measure == Measure::Volume);
            return Self { unit: self.unit.or(lone_unit).or(above.unit).or(in_words), ..self };
        }
        if own_unit.is_some() {
            return Self { unit: own_unit, ..above };
        }
        let mut both = Self::new(&format!("{} {own}", above.name));
        both.forms.extend(self.forms);
        Self { unit: both.unit.or(above.unit), ..both }
    }

    /// How well it suits a field; less is better.
    pub fn rank(&self, field: &Field) -> Option<Rank> {
        // "Opening hours" is a window, although "opening" in hours would be its start.
        let is_another_s =
            || fields::all().any(|it| it.rank(&self.forms[0]).is_some_and(|it| it.0 < Trust::Cue));
        let by_form = field.rank(&self.forms[0]).or_else(|| {
            let by_part = self.forms[1..].iter().find_map(|form| field.rank(form));
            by_part.filter(|_| !is_another_s())
        });
        let is_cued = field.cues.iter().any(|cue| cue.iter().all(|list| self.mentions(list)))
            && !field.vetoes.iter().any(|list| self.mentions(list));
        by_form.into_iter().chain(is_cued.then_some((Trust::Cue, 0))).min()
    }

    /// Whether it has a word of a list of the [`vocabulary`](super::vocabulary).
    pub fn mentions(&self, list: &str) -> bool {
        mentions(&self.words, list)
    }

    /// Whether this is the heading that the user has typed.
    pub fn is(&self, typed: &str) -> bool {
        let folded = fold(typed);
        self.text == typed || !folded.is_empty() && self.forms[..2].contains(&folded)
    }
}

/// With a space before each capital that follows a small letter, and before each number.
fn spaced(text: &str) -> String {
    let begins_word = |before: char, letter: char| {
        before.is_lowercase() && letter.is_uppercase() || before.is_alphabetic() && letter.is_numeric()
    };
    let pairs = [' '].into_iter().chain(text.chars()).zip(text.chars().take(200));
    pairs
        .flat_map(|(before, letter)| begins_word(before, letter).then_some(' ').into_iter().chain([letter]))
        .collect()
}

/// Whether a text is the heading of any field.
pub(crate) fn is_heading(text: &str) -> bool {
    let heading = Heading::new(text);
    fields::all().any(|field| heading.rank(field).is_some_and(|rank| rank.0 != Trust::Cue))
}
