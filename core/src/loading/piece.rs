//! The largest piece of an order that a trip can take on top of its other stops.

use super::{Cargo, Hold, Lot, Packings, Reach, Share, Stops};
use crate::model::{Line, MAX_LINES, Order, Orders, Quantity, Ranges, Truck};
use crate::support::slices::{Access, divide};

/// The shares that are tried in search of a fuller packing.
const EFFORT: u32 = 400;

/// The station of the lots that are for the piece. No place has this number.
const PIECE: u16 = u16::MAX;

/// A trip that is to take part of an order.
pub(crate) struct Cut<'a> {
    pub orders: &'a Orders<'a>,
    pub truck: &'a Truck,
    pub under_way: bool,
    /// What is still to be brought.
    pub order: Order<'a>,
    /// The products that can be loaded.
    pub stock: u16,
    /// The piece is to be no larger.
    pub limit: Quantity,
    /// No compartment of the fleet may give less, so a smaller rest could never be brought.
    pub least_floor: Quantity,
    /// Of products that may not travel together, those from this line on are taken first.
    pub first_line: usize,
}

impl Cut<'_> {
    /// An exact quantity for each line, unless nothing that is due goes in. Adds the packings tried to `effort`.
    #[inline(never)]
    pub fn largest_piece(&self, stops: impl Stops, effort: &mut u32) -> Option<Ranges> {
        let (terms, metered) = (self.orders.problem.terms, self.truck.metered);
        let others = Cargo::required(self.orders, metered, stops)?;
        let (hold, lines) = (Hold::new(self.truck, self.under_way), self.loadable_lines(&others));
        let mut cargo = Cargo { lots: others.lots.clone() };
        lines.clone().for_each(|line| _ = cargo.add_optional(metered, PIECE, line));
        let due = |lot: &Lot| {
            lines.clone().filter(|&line| lot.is_for(PIECE, line)).map(|line| i64::from(line.least)).sum()
        };
        let bound = |shares: &[Share], spare: Quantity| {
            let room = |(index, lot): (usize, &Lot)| {
                i64::from(shares.get(index).map_or(spare, |share| share.capacity) - lot.least)
                    .min(due(lot))
                    .max(0)
            };
            cargo.lots.iter().enumerate().map(room).sum::<i64>().min(self.limit.into())
        };
        let (mut packings, mut best, mut most) = (Packings::new(&hold, &cargo, terms, Reach::Most), None, 0);
        packings.effort = EFFORT;
        while let Some(shares) = packings.next(&|shares, spare| bound(shares, spare) > most) {
            let Some(piece) = self.fill(&hold, (&cargo, &others), shares, lines.clone()) else { continue };
            let brought =
                self.order.lines().map(|line| i64::from(line.least.min(piece.at(line.index)[0]))).sum();
            if brought > most {
                (best, most) = (Some(piece), brought);
            }
        }
        *effort = effort.saturating_add(packings.tried.saturating_mul(3));
        best
    }

    /// The lines that are due, in stock, and may travel with the other lots and with one another.
    fn loadable_lines(&self, others: &Cargo) -> impl Iterator<Item = Line> + Clone {
        let terms = self.orders.problem.terms;
        let mut carried = others.lots.iter().fold(0u16, |products, lot| products | 1 << lot.product);
        let (lines, mut taken) = (self.order.lines().filter(|line| line.least > 0), 0u16);
        let later = lines.clone().filter(|line| line.index >= self.first_line);
        for line in later.chain(lines.clone()) {
            let product = 1 << (line.product & 15);
            if self.under_way || (self.stock & product != 0 && !terms.clash(carried | product)) {
                (carried, taken) = (carried | product, taken | 1 << (line.index & 15));
            }
        }
        lines.filter(move |line| taken >> (line.index & 15) & 1 == 1)
    }

    /// The piece that one packing has room for; `None` if a compartment would be left too empty.
    fn fill(
        &self,
        hold: &Hold,
        (cargo, others): (&Cargo, &Cargo),
        shares: &[Share],
        lines: impl Iterator<Item = Line> + Clone,
    ) -> Option<Ranges> {
        let terms = self.orders.problem.terms;
        let density = |lot: &Lot| i64::from(terms.densities.at(usize::from(lot.product)));
        let (mut volume, mut weight, mut limit) = (hold.capacity, hold.payload, i64::from(self.limit));
        for (lot, share) in cargo.lots.iter().zip(shares) {
            let load = i64::from(lot.least.max(share.floor));
            (volume, weight) = (volume - load, weight - load * density(lot));
        }
        let mut piece = [[0; 2]; MAX_LINES];
        for (lot, share) in cargo.lots.iter().zip(shares).filter(|(_, share)| share.capacity > 0) {
            let own = lines.clone().filter(|&line| lot.is_for(PIECE, line));
            let [due, room] = own
                .clone()
                .fold([0; 2], |[due, room], it| [due + i64::from(it.least), room + i64::from(it.most)]);
            let is_same = |other: &&Lot| {
                (other.station, other.line, other.product) == (lot.station, lot.line, lot.product)
            };
            let forced =
                i64::from((share.floor - others.lots.iter().find(is_same).map_or(0, |it| it.most)).max(0));
            let reserved = i64::from((share.floor - lot.least).max(0));
            let bearable = reserved + weight.checked_div(density(lot)).unwrap_or(volume).min(volume);
            let mut quantity = due.min(i64::from(share.capacity - lot.least)).min(bearable).min(limit);
            if quantity < due {
                let step = i64::from(terms.step.max(1));
                quantity = quantity.min(room - i64::from(self.least_floor));
                let is_full = quantity == i64::from(share.capacity - lot.least);
                quantity = if is_full { quantity } else { divide(quantity, step) * step };
            }
            quantity = quantity.max(forced);
            (quantity <= room).then_some(())?;
            let more = (quantity - reserved).max(0);
            (volume, weight, limit) = (volume - more, weight - more * density(lot), limit - quantity);
            // Each tank first gets what it is due, and then what it has room for.
            for end in [0usize, 1] {
                for line in own.clone() {
                    let [so_far, _] = piece.at(line.index);
                    let given = quantity.min(([line.least, line.most].at(end) - so_far).into());
                    piece.put(line.index, [so_far + given as Quantity; 2]);
                    quantity -= given;
                }
            }
        }
        Some(piece)
    }
}

/// What is left of an order's ranges once a piece is delivered.
pub(crate) fn take_piece(ranges: &mut Ranges, piece: &[[Quantity; 2]]) {
    for ([least, most], &[brought, room]) in ranges.iter_mut().zip(piece) {
        (*least, *most) = ((*least - brought).max(0), *most - room);
    }
}
