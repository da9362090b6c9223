//! A station and its order.

use super::{MAX_PRODUCTS, MAX_QUANTITY, NEVER, Quantity, Time};
use crate::slices::{Access, bits};

/// A place on the map, with an order if it needs a visit.
///
/// A value out of range is reported by [`Problem::new`](super::Problem::new).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[repr(C)] // What every step of the search reads shares a cache line.
pub struct Station {
    /// The sum of `least`.
    pub(crate) total: Quantity,
    /// The products that must be delivered.
    pub(crate) required: u16,
    /// The products that may be delivered.
    pub(crate) wanted: u16,
    pub(crate) open: Time,
    pub(crate) close: Time,
    pub(crate) service: Time,
    pub(crate) priority: u16,
    /// The kind of truck that an earlier plan gave this station to, or `NO_KIND`.
    pub(crate) usual_kind: u16,
    pub(crate) least: [Quantity; MAX_PRODUCTS],
    pub(crate) most: [Quantity; MAX_PRODUCTS],
    pub(crate) visit: bool,
    /// What the events say of it, while `replan` runs.
    pub(crate) mark: u8,
    pub(crate) malformed: bool,
}

pub(crate) const NO_KIND: u16 = u16::MAX;

impl Default for Station {
    fn default() -> Self {
        Self::new()
    }
}

impl Station {
    /// A place without an order, as the depot is.
    pub const fn new() -> Self {
        Self {
            total: 0,
            required: 0,
            wanted: 0,
            open: 0,
            close: NEVER,
            service: 0,
            priority: 0,
            usual_kind: NO_KIND,
            least: [0; MAX_PRODUCTS],
            most: [0; MAX_PRODUCTS],
            visit: false,
            mark: 0,
            malformed: false,
        }
    }

    /// Orders exactly this much of a product.
    pub const fn with_order(self, product: usize, quantity: Quantity) -> Self {
        self.with_range(product, quantity, quantity)
    }

    /// Orders at least `least` of a product, and as much more, up to `most`, as the trip allows.
    pub const fn with_range(mut self, product: usize, least: Quantity, most: Quantity) -> Self {
        if product >= MAX_PRODUCTS || least < 0 || least > most || most > MAX_QUANTITY {
            self.malformed = true;
            return self;
        }
        (self.least[product], self.most[product]) = (least, most);
        self.required = self.required & !(1 << product) | ((least > 0) as u16) << product;
        self.wanted = self.wanted & !(1 << product) | ((most > 0) as u16) << product;
        let (mut total, mut index) = (0, 0);
        while index < MAX_PRODUCTS {
            total += self.least[index] as i64;
            index += 1;
        }
        // No truck takes more, so the exact excess is of no interest.
        self.total = if total > MAX_QUANTITY as i64 { MAX_QUANTITY + 1 } else { total as Quantity };
        self
    }

    /// Asks for a visit even without an order.
    pub const fn with_visit(mut self) -> Self {
        self.visit = true;
        self
    }

    /// The earliest and the latest start of service.
    pub const fn with_window(mut self, open: Time, close: Time) -> Self {
        (self.open, self.close) = (open, close);
        self
    }

    /// The fixed time at the stop.
    pub const fn with_service(mut self, time: Time) -> Self {
        self.service = time;
        self
    }

    /// A higher priority is served first when not all can be. The default is 0.
    pub const fn with_priority(mut self, priority: u16) -> Self {
        self.priority = priority;
        self
    }

    /// Whether it needs a visit.
    pub const fn is_due(&self) -> bool {
        self.visit || self.wanted != 0
    }

    /// The same place with nothing to deliver.
    pub(crate) fn without_order(&self) -> Self {
        Self {
            open: self.open,
            close: self.close,
            service: self.service,
            priority: self.priority,
            ..Self::new()
        }
    }

    pub(crate) fn has_range(&self) -> bool {
        bits(self.wanted).any(|product| self.least.at(product) < self.most.at(product))
    }

    pub(crate) fn is_well_formed(&self) -> bool {
        let times = 0..=NEVER;
        !self.malformed
            && self.open <= self.close
            && [self.open, self.close, self.service].iter().all(|time| times.contains(time))
    }
}
