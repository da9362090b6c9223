//! A station and its order.

use super::{
    Cost, MAX_COST, MAX_LINES, MAX_PRODUCTS, MAX_QUANTITY, MAX_WINDOWS, NEVER, Quantity, Time, Truck,
    TruckId, claim,
};
use crate::support::slices::Access;

pub(crate) const NO_KIND: u16 = u16::MAX;
const NO_PRODUCT: u8 = u8::MAX;
const NO_VALUE: Cost = -1;

/// A place on the map, with an order if it needs a visit.
///
/// An order whose every least is 0 is optional, unless the station [asks for a visit](Self::with_visit):
/// it gets at least a tenth of its total most or nothing. Without a [value](Self::with_value), it is worth what the
/// firm orders cost for as much.
///
/// The place of a depot has no order. Its windows say when a loading may begin, and it may have
/// [allocations](Self::with_allocation) and [premiums](Self::with_premium).
///
/// A value out of range is reported by [`Problem::new`](super::Problem::new).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[repr(C)] // What every step of the search reads shares a cache line.
pub struct Station {
    /// The least of all its lines.
    pub(crate) total: Quantity,
    /// The products that may be delivered.
    pub(crate) wanted: u16,
    pub(crate) priority: u16,
    /// When the first window opens, and the last closes.
    pub(crate) open: Time,
    pub(crate) close: Time,
    pub(crate) service: Time,
    /// The kind of truck that an earlier plan gave this station to, or `NO_KIND`.
    pub(crate) usual_kind: u16,
    /// What the old plan and people have promised it, as bits of `claim`.
    pub(crate) claims: u8,
    /// What the events say of it, while a replan runs.
    pub(crate) mark: u8,
    /// The truck that it is pinned or locked to, if it is.
    pub(crate) keeper: TruckId,
    /// Ascending.
    pub(crate) line_products: [u8; MAX_LINES],
    /// What serving the order is worth, or `NO_VALUE`.
    pub(crate) value: Cost,
    /// The least and the most of each line. Those of an optional order share out its tenth.
    pub(crate) ranges: [[Quantity; 2]; MAX_LINES],
    /// Where one window closes and the next opens.
    pub(crate) gaps: [[Time; 2]; MAX_WINDOWS - 1],
    pub(crate) line_count: u8,
    pub(crate) gap_count: u8,
    /// The product that an optional order gets first, or `NO_PRODUCT` for that of its largest line.
    pub(crate) lead: u8,
    pub(crate) is_optional: bool,
    pub(crate) is_further_part: bool,
    pub(crate) visit: bool,
    /// Whether `ranges` holds a depot's racks.
    pub(crate) has_racks: bool,
    pub(crate) malformed: bool,
}

/// What one tank is to get.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Line {
    pub index: usize,
    pub product: usize,
    pub least: Quantity,
    pub most: Quantity,
}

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
            claims: 0,
            keeper: TruckId { kind: 0, number: 0 },
            wanted: 0,
            open: 0,
            close: NEVER,
            service: 0,
            priority: 0,
            usual_kind: NO_KIND,
            value: NO_VALUE,
            has_racks: false,
            ranges: [[0; 2]; MAX_LINES],
            line_products: [0; MAX_LINES],
            gaps: [[0; 2]; MAX_WINDOWS - 1],
            line_count: 0,
            gap_count: 0,
            lead: NO_PRODUCT,
            is_optional: false,
            is_further_part: false,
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
        let (mut read, mut kept) = (0, 0);
        while read < MAX_LINES {
            let line = (self.line_products[read], self.ranges[read]);
            (self.line_products[read], self.ranges[read]) = (0, [0; 2]);
            if read < self.line_count as usize && line.0 as usize != product && kept < MAX_LINES {
                (self.line_products[kept], self.ranges[kept]) = line;
                kept += 1;
            }
            read += 1;
        }
        self.line_count = kept as u8;
        if least == 0 && most == 0 && product < MAX_PRODUCTS {
            self.withdraw_tenth();
            self.add_up();
            return self;
        }
        self.with_tank(product, least, most)
    }

    /// Orders for one more tank of a product, up to [`MAX_LINES`] tanks in all. Without
    /// a meter, a compartment goes to one tank. [`Entry::Tank`](crate::Entry::Tank) counts a product's
    /// tanks in this order.
    pub const fn with_tank(mut self, product: usize, least: Quantity, most: Quantity) -> Self {
        let mut hole = self.line_count as usize;
        let is_sound = product < MAX_PRODUCTS && 0 <= least && least <= most && most <= MAX_QUANTITY;
        if !is_sound || hole >= MAX_LINES {
            self.malformed = true;
            return self;
        }
        self.withdraw_tenth();
        while hole > 0 && hole < MAX_LINES && self.line_products[hole - 1] as usize > product {
            self.line_products[hole] = self.line_products[hole - 1];
            self.ranges[hole] = self.ranges[hole - 1];
            hole -= 1;
        }
        if hole < MAX_LINES {
            (self.line_products[hole], self.ranges[hole]) = (product as u8, [least, most]);
        }
        self.line_count += 1;
        self.add_up();
        self
    }

    /// The product of which an optional order gets its tenth, as far as it can. By default it is that of
    /// the largest line.
    pub const fn leading_with(mut self, product: usize) -> Self {
        self.malformed |= product >= MAX_PRODUCTS;
        self.lead = product as u8;
        self.withdraw_tenth();
        self.add_up();
        self
    }

    /// Makes this a further part of the order at the place before it, which may then be split.
    ///
    /// An order has up to [`MAX_PARTS`](crate::MAX_PARTS) parts, all with its station's position and hours, and each is room
    /// for one visit. What they order adds up, tank by tank, so a further part need order nothing. The search
    /// decides which parts get a visit, and what each visit brings. The order is served whole or not at all.
    pub const fn as_further_part(mut self) -> Self {
        self.is_further_part = true;
        self
    }

    /// Asks for a visit even without an order.
    pub const fn with_visit(mut self) -> Self {
        self.visit = true;
        self.withdraw_tenth();
        self.add_up();
        self
    }

    /// The earliest and the latest start of service.
    pub const fn with_window(mut self, open: Time, close: Time) -> Self {
        (self.open, self.close, self.gaps, self.gap_count) = (open, close, [[0; 2]; MAX_WINDOWS - 1], 0);
        self
    }

    /// One more window, which opens after the last has closed; up to [`MAX_WINDOWS`] in all. Service
    /// starts in the first that has not closed.
    pub const fn with_further_window(mut self, open: Time, close: Time) -> Self {
        let count = self.gap_count as usize;
        if count < MAX_WINDOWS - 1 && self.open <= self.close && self.close < open && open <= close {
            (self.gaps[count], self.close) = ([self.close, open], close);
            self.gap_count += 1;
        } else {
            self.malformed = true;
        }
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

    /// Makes this an order that can wait. It never displaces a firm order, and is served only where that adds no more
    /// than `value` to the cost. The most is [`MAX_COST`].
    pub const fn with_value(mut self, value: Cost) -> Self {
        self.malformed |= value < 0 || value > MAX_COST;
        self.value = value;
        self
    }

    /// Whether its order has a [value](Self::with_value), or is optional.
    pub const fn can_wait(&self) -> bool {
        self.is_optional || self.value != NO_VALUE
    }

    /// Whether it needs a visit.
    pub const fn is_due(&self) -> bool {
        self.visit || self.wanted != 0
    }

    /// The same place with nothing to deliver.
    pub fn without_order(&self) -> Self {
        let Self {
            open,
            close,
            gaps,
            gap_count,
            service,
            priority,
            is_further_part,
            total: _,
            claims: _,
            keeper: _,
            wanted: _,
            usual_kind: _,
            value: _,
            has_racks: _,
            ranges: _,
            line_products: _,
            line_count: _,
            lead: _,
            is_optional: _,
            visit: _,
            mark: _,
            malformed: _,
        } = *self;
        Self { open, close, gaps, gap_count, service, priority, is_further_part, ..Self::new() }
    }

    /// The lines as the search plans them: those of an optional order ask for its tenth.
    #[inline]
    pub(crate) fn lines(&self) -> impl DoubleEndedIterator<Item = Line> + Clone {
        let lines = self.ranges.iter().zip(&self.line_products).take(self.line_count.into()).enumerate();
        lines.map(|(index, (&[least, most], &product))| Line { index, product: product.into(), least, most })
    }

    /// The lines as they were ordered.
    pub(crate) fn ordered_lines(&self) -> impl Iterator<Item = Line> + Clone {
        self.lines().map(|line| Line { least: if self.is_optional { 0 } else { line.least }, ..line })
    }

    /// When each window opens and closes.
    #[inline]
    pub(crate) fn windows(&self) -> impl Iterator<Item = (Time, Time)> + Clone {
        let gaps = self.gaps.span(0, self.gap_count.into());
        (0..=gaps.len()).map(|index| {
            let open = index.checked_sub(1).map_or(self.open, |before| gaps.at(before)[1]);
            (open, gaps.get(index).map_or(self.close, |gap| gap[0]))
        })
    }

    /// The time at the stop, once its window is open.
    #[inline]
    pub(crate) fn time_to_serve(&self, truck: &Truck, quantity: Quantity) -> Time {
        (self.service + truck.pumping(quantity)).min(NEVER)
    }

    /// The products that must be delivered.
    pub(crate) fn required(&self) -> u16 {
        self.lines().fold(0, |all, line| all | u16::from(line.least > 0) << (line.product & 15))
    }

    /// Whether no pin or lock keeps it for another truck. A locked stop that its own truck may have to give up is open to all.
    #[inline]
    pub(crate) fn is_open_to(&self, truck: &Truck) -> bool {
        (self.claims & claim::PINNED == 0 && !self.is_safely_locked()) || truck.is(self.keeper)
    }

    /// Whether its stop is locked on a day that still holds.
    #[inline]
    pub(crate) fn is_safely_locked(&self) -> bool {
        self.claims & (claim::LOCKED | claim::AT_RISK) == claim::LOCKED
    }

    /// Whether a replan keeps its visit as it is, since that has begun or is safely locked.
    pub(crate) fn is_fixed(&self) -> bool {
        self.claims & claim::BEGUN != 0 || self.is_safely_locked()
    }

    /// The first window that has not closed by then, or else the last.
    pub(crate) fn window_for(&self, time: Time) -> (Time, Time) {
        self.windows().find(|&(_, close)| time.min(self.close) <= close).unwrap_or((0, NEVER))
    }

    pub(crate) fn has_hours(&self) -> bool {
        self.open > 0 || self.has_closing_time()
    }

    pub(crate) fn has_closing_time(&self) -> bool {
        self.close < NEVER || self.gap_count > 0
    }

    pub(crate) fn has_range(&self) -> bool {
        self.lines().any(|line| line.least < line.most)
    }

    pub(crate) fn is_well_formed(&self) -> bool {
        let times = 0..=NEVER;
        !self.malformed
            && self.open <= self.close
            && [self.open, self.close, self.service].iter().all(|time| times.contains(time))
    }

    const fn withdraw_tenth(&mut self) {
        let mut index = 0;
        while self.is_optional && index < MAX_LINES {
            self.ranges[index][0] = 0;
            index += 1;
        }
    }

    /// Works out all that follows from the lines as they were ordered.
    const fn add_up(&mut self) {
        if self.has_racks {
            self.malformed = true;
            return;
        }
        let (mut least, mut most, mut leading, mut index) = (0, 0, (0, 0), 0);
        while index < MAX_LINES {
            (least, most) = (least + self.ranges[index][0] as i64, most + self.ranges[index][1] as u64);
            let leads = index < self.line_count as usize && self.line_products[index] == self.lead;
            let claim = self.ranges[index][1] + leads as Quantity * MAX_QUANTITY;
            if claim > leading.1 {
                leading = (index, claim);
            }
            index += 1;
        }
        self.is_optional = least == 0 && most > 0 && !self.visit;
        let mut tenth = if self.is_optional { most.div_ceil(10) as Quantity } else { 0 };
        (self.total, self.wanted) = (0, 0);
        index = 0;
        while index < MAX_LINES {
            let line = (leading.0 + index) % MAX_LINES;
            let (product, [least, most]) =
                (self.line_products[line] as usize % MAX_PRODUCTS, self.ranges[line]);
            let share = if tenth < most { tenth } else { most };
            let least = least + share;
            (self.ranges[line][0], tenth) = (least, tenth - share);
            self.total = capped(self.total + least);
            self.wanted |= ((most > 0) as u16) << product;
            index += 1;
        }
    }
}

/// No truck takes more, so the exact excess is of no interest.
const fn capped(quantity: Quantity) -> Quantity {
    if quantity > MAX_QUANTITY { MAX_QUANTITY + 1 } else { quantity }
}
