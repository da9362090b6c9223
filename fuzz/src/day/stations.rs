//! Orders, windows and parts.

use arbitrary::{Result, Unstructured};
use tankroute_core::Station;

use super::{Day, once_in, sometimes};

impl Day {
    /// A station by this day's rules, as for a new order.
    pub fn station(&self, input: &mut Unstructured) -> Result<Station> {
        let (station, _) = self.order(input)?;
        self.with_hours(station, input)
    }

    pub(super) fn add_station(&mut self, input: &mut Unstructured) -> Result<()> {
        let (order, is_firm) = self.order(input)?;
        let mut is_further_part = false;
        let mut urgency = (is_firm, if self.mix.fleet { *input.choose(&[0, 0, 0, 0, 1, 2])? } else { 0 });
        let mut station = self.with_hours(order, input)?;
        // The parts of an order are firm, and of one priority.
        if let Some(&before @ (true, _)) = self.urgencies.iter().flatten().last()
            && self.mix.orders
            && is_firm
            && once_in(4, input)?
        {
            (station, urgency, is_further_part) = (station.as_further_part(), before, true);
        }
        // A part without an order is room for one more visit.
        let is_spare = is_further_part && input.arbitrary()?;
        self.places.push(if is_spare { station.without_order() } else { station }.with_priority(urgency.1));
        self.urgencies.push((!is_further_part).then_some(urgency));
        Ok(())
    }

    /// A station with an order, and whether that is firm.
    fn order(&self, input: &mut Unstructured) -> Result<(Station, bool)> {
        let (mut station, mut leasts) = (Station::new(), Vec::new());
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

    fn with_hours(&self, mut station: Station, input: &mut Unstructured) -> Result<Station> {
        let minute = self.minute;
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
