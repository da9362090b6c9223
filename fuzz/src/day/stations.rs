//! Orders, windows and parts.

use arbitrary::{Result, Unstructured};
use tankroute_core::Station;

use super::{Day, Urgency, once_in, sometimes};

impl Day {
    /// A station by this day's rules, as for a new order.
    pub fn station(&self, input: &mut Unstructured) -> Result<Station> {
        Ok(self.order(self.hours(input)?, input)?.0)
    }

    pub(super) fn add_station(&mut self, input: &mut Unstructured) -> Result<()> {
        let continued = if self.mix.orders && once_in(4, input)? { self.to_continue } else { None };
        let hours = continued.map_or_else(|| self.hours(input), |(hours, _)| Ok(hours))?;
        let (mut station, is_firm) = self.order(hours, input)?;
        let priority = if self.mix.fleet { *input.choose(&[0, 0, 0, 0, 1, 2])? } else { 0 };
        let mut urgency = if is_firm { Urgency::Priority(priority) } else { Urgency::Optional };
        if self.mix.orders && station.is_due() && once_in(5, input)? {
            urgency = Urgency::Value(i64::from(self.minute) * input.int_in_range(0..=20)?);
        }
        // The parts of an order are not optional, and have the same hours and urgency.
        let is_further_part = continued.is_some() && is_firm;
        if let Some((_, before)) = continued.filter(|_| is_firm) {
            // A part without an order is room for one more visit.
            (station, urgency) = (
                if input.arbitrary()? { station.without_order() } else { station }.as_further_part(),
                before,
            );
        }
        self.places.push(match urgency {
            Urgency::Priority(priority) => station.with_priority(priority),
            Urgency::Value(value) => station.with_value(value),
            Urgency::Optional => station.with_priority(priority),
        });
        self.to_continue = is_firm.then_some((hours, urgency));
        self.urgencies.push((!is_further_part).then_some(urgency));
        Ok(())
    }

    /// The place of a depot, with hours, allocations and premiums.
    pub(super) fn terminal(&self, input: &mut Unstructured) -> Result<Station> {
        let mut place = self.hours(input)?.with_service(0);
        for product in 0..self.products.min(3) {
            place = sometimes(place, input, 0..=12, |it, litres| {
                it.with_allocation(product, litres * self.litre)
            })?;
            place = sometimes(place, input, 1..=5, |it, cost| {
                it.with_premium(product, (cost * self.minute).into(), 2 * self.litre)
            })?;
        }
        Ok(place)
    }

    /// The station with an order, and whether that is firm.
    fn order(&self, mut station: Station, input: &mut Unstructured) -> Result<(Station, bool)> {
        let mut leasts = Vec::new();
        let is_optional = self.mix.orders && once_in(5, input)?;
        let lines =
            if self.mix.loading || self.mix.orders { *input.choose(&[1, 1, 1, 2, 2, 3, 0])? } else { 1 };
        for _ in 0..lines {
            let (product, mut least) = (input.choose_index(self.products)?, input.int_in_range(1..=4)?);
            let mut most = least;
            if is_optional || (self.mix.loading && once_in(3, input)?) {
                most += input.int_in_range(1..=4)? * *input.choose(&[1, 1, 6])?;
                least = if is_optional || (!leasts.is_empty() && once_in(3, input)?) { 0 } else { least };
            }
            if self.mix.orders || leasts.iter().all(|&(other, _)| other != product) {
                station = station.with_tank(product, least * self.litre, most * self.litre);
                leasts.push((product, least));
            }
        }
        if is_optional && once_in(3, input)? {
            station = station.leading_with(input.choose_index(self.products)?);
        }
        let is_visit = self.mix.loading && once_in(if lines == 0 { 2 } else { 12 }, input)?;
        let is_firm = is_visit || leasts.iter().any(|&(_, least)| least > 0);
        Ok((if is_visit { station.with_visit() } else { station }, is_firm))
    }

    fn hours(&self, input: &mut Unstructured) -> Result<Station> {
        let (mut station, minute) = (Station::new(), self.minute);
        station = sometimes(station, input, 1..=2, |station, time| station.with_service(time * minute))?;
        if (self.mix.clock || self.mix.drivers) && once_in(if self.mix.clock { 2 } else { 4 }, input)? {
            let open = input.int_in_range(0..=14)?;
            let mut close = open + input.int_in_range(0..=8)?;
            station = station.with_window(open * minute, close * minute);
            for _ in 0..if self.mix.orders { *input.choose(&[0, 1, 1, 2, 5])? } else { 0 } {
                let open = close + input.int_in_range(1..=6)?;
                close = open + input.int_in_range(0..=3)?;
                station = station.with_further_window(open * minute, close * minute);
            }
        }
        Ok(station)
    }
}
