//! The exact search for ways to give each lot compartments of its own.

use super::cargo::{Cargo, Hold, Lot, MAX_LOTS};
use crate::model::{Quantity, Terms};
use crate::slices::{Access, bits};

/// The bays that a lot has been given.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Share {
    pub bays: u16,
    pub capacity: Quantity,
    pub floor: Quantity,
}

/// How many bays a lot may be given.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reach {
    /// Just enough for its least.
    Least,
    /// Up to enough for its most.
    Most,
}

const DEAD_END_SLOTS: usize = 128;

/// A depth-first walk over packings, without recursion.
pub(crate) struct Packings<'a> {
    hold: &'a Hold,
    lots: &'a [Lot],
    terms: &'a Terms,
    reach: Reach,
    shares: [Share; MAX_LOTS],
    /// The lot whose share is being chosen.
    depth: usize,
    started: bool,
    free: u16,
    /// Bays that are just like the one before: only the first free one of them is worth trying.
    twins: u16,
    /// Pairs of depth and free bays from which the remaining lots do not fit.
    dead_ends: [u16; DEAD_END_SLOTS],
    /// Off once a branch has ended for a reason other than room, which other branches need not share.
    learning: bool,
    /// How many more shares may be tried.
    pub effort: u32,
}

impl<'a> Packings<'a> {
    pub fn new(hold: &'a Hold, cargo: &'a Cargo, terms: &'a Terms, reach: Reach) -> Self {
        let mut twins = 0;
        for (index, (before, bay)) in hold.bays.iter().zip(hold.bays.iter().skip(1)).enumerate() {
            twins |=
                u16::from((before.capacity, before.products) == (bay.capacity, bay.products)) << (index + 1);
        }
        Self {
            hold,
            lots: &cargo.lots,
            terms,
            reach,
            shares: [Share::default(); MAX_LOTS],
            depth: 0,
            started: false,
            free: (1 << hold.bays.len()) - 1,
            twins,
            dead_ends: [u16::MAX; DEAD_END_SLOTS],
            learning: reach == Reach::Least,
            effort: u32::MAX,
        }
    }

    /// The next packing: a share for each lot. `promising` sees the shares chosen so far and the
    /// capacity still free, and can cut a branch short.
    pub fn next(&mut self, promising: &dyn Fn(&[Share], Quantity) -> bool) -> Option<&[Share]> {
        let mut fresh = !core::mem::replace(&mut self.started, true);
        if self.lots.is_empty() {
            return fresh.then_some(&[]);
        }
        while self.effort > 0 {
            self.effort -= 1;
            // An optional lot first tries to do without.
            let found = (fresh && self.lots.at(self.depth).least == 0) || self.advance();
            fresh = false;
            if !found {
                if self.learning {
                    let (slot, state) = self.memo_entry(self.depth);
                    self.dead_ends.put(slot, state);
                }
                self.depth = self.depth.checked_sub(1)?;
                continue;
            }
            let spare = self.capacity_of(self.free);
            if !self.leaves_room(spare) {
                continue;
            }
            if !self.is_within_limits() || !promising(self.shares.span(0, self.depth + 1), spare) {
                self.learning = false;
            } else if self.depth + 1 == self.lots.len() {
                self.learning = false;
                return Some(self.shares.span(0, self.lots.len()));
            } else {
                (self.depth, fresh) = (self.depth + 1, true);
            }
        }
        None
    }

    /// Moves the current lot on to its next set of bays, or leaves it with none.
    fn advance(&mut self) -> bool {
        let (lot, mut share) = (self.lots.at(self.depth), self.shares.at(self.depth));
        let target = if self.reach == Reach::Least { lot.least } else { lot.most };
        let suitable = (0..)
            .zip(&self.hold.bays)
            .fold(0, |mask, (at, bay)| mask | (bay.products >> lot.product & 1) << at);
        // Bays are added in order, so that each set comes up once.
        let mut from = u16::BITS - share.bays.leading_zeros();
        let found = loop {
            let later = self.free & suitable & (u16::MAX << from);
            let may_grow = share.capacity < target && share.capacity + self.capacity_of(later) >= lot.least;
            let choices = if may_grow { later & !(self.twins & self.free << 1) } else { 0 };
            let (index, sign) =
                match bits(choices).find(|&at| share.floor + self.hold.bays.at(at).floor <= lot.most) {
                    Some(index) => (index, 1),
                    None if share.bays == 0 => break false,
                    None => ((u16::BITS - 1 - share.bays.leading_zeros()) as usize, -1),
                };
            let bay = self.hold.bays.at(index);
            share.bays ^= 1 << index;
            share.capacity += sign * bay.capacity;
            share.floor += sign * bay.floor;
            self.free ^= 1 << index;
            from = index as u32 + 1;
            if sign > 0 && share.capacity >= lot.least {
                break true;
            }
        };
        self.shares.put(self.depth, share);
        found
    }

    fn capacity_of(&self, bays: u16) -> Quantity {
        bits(bays).map(|index| self.hold.bays.at(index).capacity).sum()
    }

    /// Whether the free bays could still take the later lots.
    fn leaves_room(&self, spare: Quantity) -> bool {
        let later = self.lots.iter().skip(self.depth + 1).filter(|lot| lot.least > 0);
        let (count, quantity) =
            later.fold((0, 0), |(count, sum), lot| (count + 1, sum + i64::from(lot.least)));
        let (slot, state) = self.memo_entry(self.depth + 1);
        count <= self.free.count_ones()
            && quantity <= spare.into()
            && (self.reach == Reach::Most || self.dead_ends.at(slot) != state)
    }

    /// Whether the total quantity and weight hold, with what the floors force on top of the orders.
    fn is_within_limits(&self) -> bool {
        let (mut quantity, mut weight) = (0, 0);
        for (lot, share) in self.lots.iter().zip(&self.shares) {
            let load = i64::from(lot.least.max(share.floor));
            quantity += load;
            weight += load * i64::from(self.terms.densities.at(usize::from(lot.product)));
        }
        quantity <= self.hold.capacity && weight <= self.hold.payload
    }

    /// With `Reach::Least` every lot takes a bay, so the depth fits in the four bits above the bays.
    fn memo_entry(&self, depth: usize) -> (usize, u16) {
        let state = (depth as u16 & 15) << 12 | self.free;
        (usize::from(state.wrapping_mul(0x9e37) >> 9), state)
    }
}
