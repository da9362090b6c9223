//! What each visit is to deliver. That is its station's order or, of an order in parts, the share that the search
//! has given it.

use super::{Entry, Feature, Line, MAX_LINES, Problem, Quantity, Station};
use crate::support::slices::{Access, copy};

/// The amounts at the front of a share that hold the product of each line, a byte each.
const PRODUCT_WORDS: usize = MAX_LINES / 4;

/// In [`Orders::rows`], of a place that is no part of a split order.
pub(crate) const NO_ROW: u16 = u16::MAX;

/// The least and the most of each line.
pub(crate) type Ranges = [[Quantity; 2]; MAX_LINES];

/// The lines of one visit.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Order<'a> {
    products: [u8; MAX_LINES],
    pub ranges: &'a [[Quantity; 2]],
}

impl<'a> Order<'a> {
    #[inline]
    pub fn of(station: &'a Station) -> Self {
        Self { products: station.line_products, ranges: station.ranges.span(0, station.line_count.into()) }
    }

    /// The same tanks with other quantities.
    pub fn with_ranges<'b>(self, ranges: &'b Ranges) -> Order<'b> {
        Order { products: self.products, ranges: ranges.span(0, self.ranges.len()) }
    }

    /// Adds what the entries of a visit drop into each tank to both ends of its range, up to its most and one more.
    #[inline(never)]
    pub fn add_drops(self, visit: &[Entry], ranges: &mut Ranges) {
        let mut tank = 0;
        for entry in visit {
            match *entry {
                Entry::Tank { tank: next } => tank = next,
                Entry::Drop { product, quantity, .. } => {
                    let mut tanks = self.lines().filter(|line| line.product == product.into());
                    if let Some(line) = tanks.nth(core::mem::take(&mut tank).into()) {
                        ranges.edit(line.index, |it| {
                            *it = [it[0].saturating_add(quantity).min(line.most + 1).max(0); 2]
                        });
                    }
                }
                _ => {}
            }
        }
    }

    pub fn to_ranges(self) -> Ranges {
        let mut ranges = Ranges::default();
        copy(self.ranges, &mut ranges);
        ranges
    }

    #[inline]
    pub fn lines(self) -> impl DoubleEndedIterator<Item = Line> + Clone + use<'a> {
        self.ranges.iter().enumerate().map(move |(index, &[least, most])| Line {
            index,
            product: self.products.at(index).into(),
            least,
            most,
        })
    }

    /// The least in all.
    pub fn total(self) -> i64 {
        self.ranges.iter().map(|&[least, _]| i64::from(least)).sum()
    }

    /// A bit for each product that must be delivered.
    pub fn required(self) -> u16 {
        self.lines().fold(0, |products, line| products | u16::from(line.least > 0) << (line.product & 15))
    }

    pub fn has_range(self) -> bool {
        Feature::Ranges.is_built() && self.ranges.iter().any(|[least, most]| least < most)
    }

    /// The amounts that a share of so many lines takes.
    pub const fn share_length(lines: usize) -> usize {
        PRODUCT_WORDS + 2 * lines
    }

    pub fn read(share: &'a [i32]) -> Self {
        let (words, ranges) = share.split_at_checked(PRODUCT_WORDS).unwrap_or_default();
        let mut products = [0; MAX_LINES];
        products.as_chunks_mut().0.iter_mut().zip(words).for_each(|(four, word)| *four = word.to_le_bytes());
        Self { products, ranges: ranges.as_chunks().0 }
    }

    pub fn write(self, share: &mut [i32]) {
        let words = self.products.as_chunks().0.iter().map(|&four| i32::from_le_bytes(four));
        let amounts = words.chain(self.ranges.as_flattened().iter().copied()).chain(core::iter::repeat(0));
        share.iter_mut().zip(amounts).for_each(|(slot, amount)| *slot = amount);
    }
}

/// A problem, with a share for each part of its split orders.
#[derive(Clone, Copy)]
pub(crate) struct Orders<'a> {
    pub problem: &'a Problem<'a>,
    /// For each place, which of the shares is its own. Without any, each place has its own order.
    pub rows: &'a [u16],
    pub shares: &'a [i32],
}

impl<'a> Orders<'a> {
    /// Each place with the order that the problem gives it.
    pub fn as_given(problem: &'a Problem<'a>) -> Self {
        Self { problem, rows: &[], shares: &[] }
    }

    #[inline]
    pub fn of(&self, place: u16) -> Order<'a> {
        self.share(place).unwrap_or_else(|| Order::of(self.problem.station(place)))
    }

    /// The least that a visit delivers in all.
    #[cfg_attr(feature = "inlining", inline(always))]
    pub fn total(&self, place: u16) -> Quantity {
        match self.share(place) {
            Some(share) => share.total().min(i64::from(super::MAX_QUANTITY) + 1) as Quantity,
            None => self.problem.station(place).total,
        }
    }

    #[cfg_attr(feature = "inlining", inline(always))]
    fn share(&self, place: u16) -> Option<Order<'a>> {
        let row =
            self.rows.get(usize::from(place)).filter(|&&row| Feature::Split.is_built() && row != NO_ROW)?;
        let length = Order::share_length(self.problem.lines);
        Some(Order::read(self.shares.span(usize::from(*row) * length, length)))
    }
}
