//! What a stop has delivered.

use heapless::Vec;

use super::halts::{Entries, pours};
use crate::model::{MAX_LINES, MAX_PRODUCTS, MAX_QUANTITY, Quantity, Time, TruckId};

/// A meter does not stop on the litre: a quantity within one part in so many of the planned one counts as that.
const METER_TOLERANCE: Quantity = 50;

/// What one tank has had at a stop.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Poured {
    /// The index of the product.
    pub product: u8,
    /// Which of the product's tanks, from 0.
    pub tank: u8,
    /// What the plan had for it.
    pub planned: Quantity,
    /// What it got.
    pub quantity: Quantity,
}

impl Poured {
    /// What comes off the order and off the truck.
    pub fn credited(&self) -> Quantity {
        let is_as_planned = (self.planned - self.quantity) <= self.planned / METER_TOLERANCE;
        if is_as_planned { self.planned } else { self.quantity }
    }

    pub(super) fn is_possible(&self) -> bool {
        usize::from(self.product) < MAX_PRODUCTS
            && (0..=MAX_QUANTITY).contains(&self.planned)
            && (0..=self.planned + self.planned / METER_TOLERANCE).contains(&self.quantity)
    }
}

/// A stop that has been made. It can be understood without the plan, so it is what a journal keeps of a delivery.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Receipt {
    /// The station or, of a split order, the part.
    pub station: u16,
    /// Who has made it.
    pub truck: TruckId,
    /// When the plan had the truck there.
    pub arrival: Time,
    /// Whether the plan has a further visit for the order, which then stays open even if it has had its least.
    pub has_more_visits: bool,
    /// Whether the stop has further lines, of which the receipt says nothing.
    pub omits_lines: bool,
    /// A line for each tank. Those that are not needed have nothing planned.
    pub lines: [Poured; MAX_LINES],
}

impl Receipt {
    /// The lines that are in use.
    pub fn poured(&self) -> impl Iterator<Item = &Poured> + Clone {
        self.lines.iter().filter(|line| line.planned > 0)
    }

    /// The receipt for what one tank has had, and for none of the stop's other lines.
    pub fn of_tank(self, product: u8, tank: u8, quantity: Quantity) -> Self {
        let mut lines = [Poured::default(); MAX_LINES];
        lines[0] = self.line(product, tank).map_or(lines[0], |line| Poured { quantity, ..*line });
        Self { lines, omits_lines: self.poured().nth(1).is_some(), ..self }
    }

    pub(super) fn line(&self, product: u8, tank: u8) -> Option<&Poured> {
        self.poured().find(|line| (line.product, line.tank) == (product, tank))
    }

    /// For a stop with these drops, all of which have been made.
    #[inline(never)]
    pub(super) fn as_planned(station: u16, cargo: Entries) -> Self {
        let mut lines = Vec::<Poured, MAX_LINES>::new();
        for pour in pours(cargo) {
            match lines.iter_mut().find(|line| (line.product, line.tank) == (pour.product, pour.tank)) {
                Some(line) => line.planned = (line.planned + pour.quantity).min(MAX_QUANTITY),
                // No order has more tanks than there are lines.
                None => {
                    _ = lines.push(Poured {
                        product: pour.product,
                        tank: pour.tank,
                        planned: pour.quantity,
                        quantity: 0,
                    })
                }
            }
        }
        let mut receipt = Self { station, ..Self::default() };
        receipt
            .lines
            .iter_mut()
            .zip(&lines)
            .for_each(|(slot, line)| *slot = Poured { quantity: line.planned, ..*line });
        receipt
    }
}
