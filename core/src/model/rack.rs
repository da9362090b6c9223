//! What a terminal says of one product: how much may be lifted, and what that costs.

use super::{Cost, MAX_COST, MAX_LINES, MAX_PRODUCTS, MAX_QUANTITY, Problem, Quantity, Station};
use crate::support::slices::Access;

/// The low bits of a premium, which say how many bits of fraction the others have. Units of cost and of quantity are
/// the caller's, so no fixed point would suit them all.
const SHIFT_BITS: u32 = 6;
const MOST_SHIFT: i32 = (1 << SHIFT_BITS) - 1;
const MANTISSA_BITS: u32 = 24;

const _: () = assert!(MAX_PRODUCTS <= MAX_LINES, "a depot keeps its racks where a station has its lines");

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Rack {
    /// Above `MAX_QUANTITY` if there is no limit.
    pub allocation: Quantity,
    pub premium: i32,
}

impl Rack {
    pub const OPEN: Self = Self { allocation: Quantity::MAX, premium: 0 };

    #[inline]
    pub fn is_limited(self) -> bool {
        self.allocation <= MAX_QUANTITY
    }

    /// The premium on one trip's load of the product.
    #[inline]
    pub fn cost_of(self, quantity: Quantity) -> Cost {
        ((i64::from(quantity) * i64::from(self.premium >> SHIFT_BITS)) >> (self.premium & MOST_SHIFT))
            .min(MAX_COST)
    }
}

impl Station {
    /// At a depot's place: the most of a product that may be lifted there, by all trips together.
    pub const fn with_allocation(self, product: usize, quantity: Quantity) -> Self {
        let allocation = if quantity > MAX_QUANTITY { -1 } else { quantity };
        self.with_rack(product, Rack { allocation, ..self.rack(product) })
    }

    /// At a depot's place: lifting `quantity` of a product there adds `cost` to the plan's, to seven digits. This is
    /// for what its price is above that of the cheapest depot. A unit costs less than 2²⁴.
    pub const fn with_premium(self, product: usize, cost: Cost, quantity: Quantity) -> Self {
        self.with_rack(product, Rack { premium: premium(cost, quantity as Cost), ..self.rack(product) })
    }

    /// What may still be lifted of a product at this depot, if there is a limit.
    pub fn allocation(&self, product: usize) -> Option<Quantity> {
        Some(self.rack(product)).filter(|rack| rack.is_limited()).map(|rack| rack.allocation)
    }

    #[inline]
    pub(crate) const fn rack(&self, product: usize) -> Rack {
        if !self.has_racks || product >= MAX_PRODUCTS {
            return Rack::OPEN;
        }
        Rack { allocation: self.ranges[product][0], premium: self.ranges[product][1] }
    }

    /// A depot has no order, so its racks take the room of the lines, and cost a board no memory.
    pub(crate) const fn with_rack(mut self, product: usize, rack: Rack) -> Self {
        if product >= MAX_PRODUCTS
            || rack.allocation < 0
            || rack.premium < 0
            || self.line_count > 0
            || self.visit
        {
            self.malformed = true;
            return self;
        }
        if !self.has_racks {
            (self.has_racks, self.ranges) = (true, [[Rack::OPEN.allocation, Rack::OPEN.premium]; MAX_LINES]);
        }
        self.ranges[product] = [rack.allocation, rack.premium];
        self
    }

    /// Takes a load off a product's allocation, if it has one.
    pub(crate) fn lift(&mut self, product: usize, quantity: Quantity) {
        if self.rack(product).is_limited() {
            self.ranges.edit(product, |[left, _]| *left = (*left - quantity.clamp(0, MAX_QUANTITY)).max(0));
        }
    }
}

impl<'a> Problem<'a> {
    /// The place of a depot, which has its hours and its racks.
    #[inline]
    pub(crate) fn terminal(&self, depot: u8) -> &'a Station {
        self.station(self.terms.depot(depot).place)
    }
}

/// Rounded up, so that a whole cost is not lost when the fraction is cut off. Below 0 if it is out of range.
const fn premium(cost: Cost, quantity: Cost) -> i32 {
    if cost < 0 || quantity <= 0 || cost / quantity >= 1 << MANTISSA_BITS {
        return -1;
    }
    let (mut mantissa, mut rest, mut shift) = (cost / quantity, cost % quantity, 0);
    while rest > 0 && mantissa < 1 << (MANTISSA_BITS - 1) && shift < MOST_SHIFT {
        (mantissa, rest, shift) = (2 * mantissa + 2 * rest / quantity, 2 * rest % quantity, shift + 1);
    }
    (mantissa as i32 + (rest > 0) as i32) << SHIFT_BITS | shift
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_premium_keeps_seven_digits_in_any_units() {
        for (cost, quantity) in
            [(0, 5), (1, 3), (7, 1), (1, MAX_QUANTITY), (360_000_000_001, 360_000), (13, 100)]
        {
            let rack = Station::new().with_premium(2, cost, quantity).rack(2);
            assert!(
                (cost..=cost + cost / 8_000_000).contains(&rack.cost_of(quantity)),
                "{cost} for {quantity}"
            );
        }
    }

    #[test]
    fn racks_and_orders_exclude_each_other() {
        let depot = Station::new().with_allocation(1, 900);
        assert_eq!((depot.allocation(0), depot.allocation(1), depot.is_due()), (None, Some(900), false));
        for place in [
            depot.with_order(0, 5),
            depot.with_visit(),
            Station::new().with_order(0, 5).with_allocation(0, 9),
        ] {
            assert!(!place.is_well_formed());
        }
    }
}
