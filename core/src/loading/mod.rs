//! Can these orders be put into these compartments? The answer is exact.

mod cargo;
mod packing;

pub(crate) use cargo::{Cargo, Hold, Lot, MAX_LOTS};
pub(crate) use packing::{Packings, Reach, Share};

use crate::model::{Line, MAX_LINES, MAX_PRODUCTS, Problem, Quantity, Terms, Truck};
use crate::random::scramble;
use crate::slices::{Access, copy};
use crate::tuning::TUNING;

/// How a trip's orders go into its truck.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fit {
    Never,
    /// They would fit but for `min_fill`, and another stop could mend that.
    TooEmpty,
    Fits,
}

/// Answers to earlier questions, by a 62-bit hash. Its size changes the speed and nothing else.
pub(crate) struct Memo<'m>(pub &'m mut [i64]);

impl Memo<'_> {
    pub fn fit(&mut self, problem: &Problem, kind: u16, under_way: bool, cargo: &Cargo) -> Fit {
        let truck = problem.truck(kind);
        if cargo.lots.len() > truck.compartments().len() {
            return Fit::Never;
        }
        let mut hash = scramble(u64::from(kind) << 1 | u64::from(under_way));
        for lot in &cargo.lots {
            hash =
                scramble(hash ^ (lot.least as u64) << 34 ^ (lot.most as u64) << 4 ^ u64::from(lot.product));
        }
        let slot = (((hash >> 32) * self.0.len() as u64) >> 32) as usize;
        let stamp = hash as i64 & !3;
        match self.0.get(slot).map(|entry| entry ^ stamp) {
            Some(1) => Fit::Never,
            Some(2) => Fit::TooEmpty,
            Some(3) => Fit::Fits,
            _ => {
                let fit = fit(problem.terms, truck, under_way, cargo);
                if let Some(entry) = self.0.get_mut(slot) {
                    *entry = stamp | (fit as i64 + 1);
                }
                fit
            }
        }
    }
}

#[inline(never)]
pub(crate) fn fit(terms: &Terms, truck: &Truck, under_way: bool, cargo: &Cargo) -> Fit {
    let packs = |hold: &Hold| Packings::new(hold, cargo, terms, Reach::Least).next(&|_, _| true).is_some();
    let products = cargo.lots.iter().fold(0, |products, lot| products | 1 << lot.product);
    let hold = Hold::new(truck, under_way);
    if !under_way && terms.clash(products) {
        Fit::Never
    } else if packs(&hold) {
        Fit::Fits
    } else if truck.metered && truck.min_fill > 0 && !under_way && packs(&hold.without_floors()) {
        Fit::TooEmpty
    } else {
        Fit::Never
    }
}

/// The packing with the lowest `score`, which must not fall as shares are added. The search for a
/// first packing is complete; the search for a better one has a limit.
pub(crate) fn best_packing(
    hold: &Hold,
    cargo: &Cargo,
    terms: &Terms,
    score: &dyn Fn(&[Share]) -> i64,
) -> Option<[Share; MAX_LOTS]> {
    let mut packings = Packings::new(hold, cargo, terms, Reach::Least);
    let (mut best, mut lowest) = (None, i64::MAX);
    while let Some(shares) = packings.next(&|shares, _| score(shares) < lowest) {
        lowest = score(shares);
        copy(shares, best.insert([Share::default(); MAX_LOTS]));
        packings.effort = if lowest == 0 { 0 } else { packings.effort.min(TUNING.packing_effort as u32) };
    }
    best
}

/// The least that a trip can deliver: the orders' minimums, and what full enough compartments force
/// on top. Calls `deliver` with each stop and the quantity of each line; `None` if the orders do not fit.
#[inline(never)]
pub(crate) fn least_delivery(
    problem: &Problem,
    truck: &Truck,
    under_way: bool,
    stops: impl Iterator<Item = u16> + Clone,
    deliver: &mut dyn FnMut(u16, &[Quantity]),
) -> Option<()> {
    let cargo = Cargo::required(problem, truck.metered, stops.clone())?;
    let surplus = |(lot, share): (&Lot, &Share)| (share.floor - lot.least).max(0);
    let total_surplus = |shares: &[Share]| cargo.lots.iter().zip(shares).map(surplus).map(i64::from).sum();
    let shares = best_packing(&Hold::new(truck, under_way), &cargo, problem.terms, &total_surplus)?;

    // The surplus goes to the last stops that can take it, where it makes the fewest others wait.
    let mut room_ahead = [0; MAX_PRODUCTS];
    let room = |line: Line| i64::from(line.most - line.least);
    for line in stops.clone().filter(|_| truck.metered).flat_map(|station| problem.station(station).lines()) {
        room_ahead.edit(line.product, |ahead| *ahead += room(line));
    }
    for station in stops {
        let (order, mut quantities) = (problem.station(station), [0; MAX_LINES]);
        for line in order.lines() {
            if truck.metered {
                room_ahead.edit(line.product, |ahead| *ahead -= room(line));
            }
            let lot = cargo.lots.iter().zip(&shares).find(|(lot, _)| lot.is_for(station, line));
            let due = i64::from(lot.map_or(0, surplus)) - room_ahead.at(line.product);
            quantities.put(line.index, line.least + due.min(room(line)).max(0) as Quantity);
        }
        deliver(station, quantities.span(0, order.line_count.into()));
    }
    Some(())
}
