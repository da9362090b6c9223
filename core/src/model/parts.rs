//! An order that may be split is a run of places, one for each visit that it can get.

use core::ops::Range;

use super::{Feature, MAX_LINES, MAX_PARTS, Quantity, Station};
use crate::support::slices::Access;

/// The places of the order that `place` is a part of.
#[inline]
pub(crate) fn parts(places: &[Station], place: u16) -> Range<u16> {
    let continues = |place: u16| places.get(usize::from(place)).is_some_and(|it| it.is_further_part);
    let (mut first, mut end) = (place, place.saturating_add(1));
    while Feature::Split.is_built() && first > 0 && continues(first) {
        first -= 1;
    }
    while Feature::Split.is_built() && end < u16::MAX && continues(end) {
        end += 1;
    }
    first..end
}

/// The parts that the search and the verifier take for one order, in rising order.
#[derive(Clone)]
pub(crate) struct FreeParts {
    base: u16,
    /// A bit for each place from `base` on.
    mask: u32,
}

impl FreeParts {
    pub fn only(place: u16) -> Self {
        Self { base: place, mask: 1 }
    }

    /// A visit that has begun or is locked is an order of its own, so that it keeps its share, and is made whatever becomes
    /// of the rest. A locked one that may be lost is not, or the rest would be brought without it.
    #[inline(never)]
    pub fn around(places: &[Station], place: u16) -> Self {
        let is_free = |&part: &u16| places.get(usize::from(part)).is_some_and(|it| !it.is_fixed());
        let all = parts(places, place);
        if all.len() == 1 || all.len() > MAX_PARTS || !is_free(&place) {
            return Self::only(place);
        }
        let base = all.start;
        Self { base, mask: all.filter(is_free).fold(0, |mask, part| mask | 1 << ((part - base) & 31)) }
    }

    pub fn whole_order(&self, places: &[Station]) -> Station {
        let span = self.span();
        joined(places.span(span.start.into(), span.len()), |part| !part.is_fixed())
    }

    pub fn are_several(&self) -> bool {
        self.mask & self.mask.wrapping_sub(1) != 0
    }

    pub fn contains(&self, place: u16) -> bool {
        self.mask.checked_shr(place.wrapping_sub(self.base).into()).is_some_and(|bit| bit & 1 != 0)
    }

    /// From the first part to the last, with any fixed visits between them.
    pub fn span(&self) -> Range<u16> {
        let after = |steps: u32| self.base.wrapping_add(steps as u16);
        after(self.mask.trailing_zeros())..after(u32::BITS - self.mask.leading_zeros())
    }
}

impl Iterator for FreeParts {
    type Item = u16;

    fn next(&mut self) -> Option<u16> {
        let part = (self.mask != 0).then(|| self.span().start);
        self.mask &= self.mask.wrapping_sub(1);
        part
    }
}

/// The order that these parts make together, at the first one's place. Tanks of one product and number add up.
pub(crate) fn whole_order(parts: &[Station]) -> Station {
    joined(parts, |_| true)
}

/// The same of those parts that count, of which the first must be one.
#[inline(never)]
fn joined(parts: &[Station], counts: fn(&Station) -> bool) -> Station {
    let Some(first) = parts.first() else { return Station::new() };
    if !Feature::Split.is_built() || parts.len() == 1 {
        return *first;
    }
    let parts = parts.iter().filter(|part| counts(part));
    let mut whole = Station { lead: first.lead, ..first.without_order() };
    whole.value = parts.clone().fold(whole.value, |value, part| value.max(part.value));
    whole.visit = parts.clone().any(|part| part.visit);
    let products = parts.clone().flat_map(Station::lines).fold(0, |all, line| all | 1 << (line.product & 15));
    for product in crate::support::slices::bits(products) {
        for tank in 0..MAX_LINES {
            let lines = parts
                .clone()
                .filter_map(|part| part.ordered_lines().filter(|it| it.product == product).nth(tank));
            let add = |[least, most]: [Quantity; 2], [more_least, more_most]: [Quantity; 2]| {
                [least.saturating_add(more_least), most.saturating_add(more_most)]
            };
            let Some([least, most]) = lines.map(|line| [line.least, line.most]).reduce(add) else { break };
            whole = whole.with_tank(product, least, most.min(least.max(super::MAX_QUANTITY)));
        }
    }
    whole
}
