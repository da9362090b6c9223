//! The exact search for ways to give each lot compartments of its own.

use super::cargo::{Bay, Cargo, Hold, Lot, MAX_LOTS};
use crate::model::{Quantity, Terms};
use crate::support::slices::{Access, bits};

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
    pub tried: u32,
    /// The capacity of the free bays.
    spare: Quantity,
    /// For each lot: the bays that take its product, and how many lots after it need how much.
    outlooks: [Outlook; MAX_LOTS],
    has_floors: bool,
}

#[derive(Debug, Clone, Copy, Default)]
struct Outlook {
    suitable: u16,
    later_lots: u16,
    later_quantity: Quantity,
}

impl<'a> Packings<'a> {
    pub fn new(hold: &'a Hold, cargo: &'a Cargo, terms: &'a Terms, reach: Reach) -> Self {
        let mut twins = 0;
        for (index, (before, bay)) in hold.bays.iter().zip(hold.bays.iter().skip(1)).enumerate() {
            twins |=
                u16::from((before.capacity, before.products) == (bay.capacity, bay.products)) << (index + 1);
        }
        let (mut outlooks, mut later) = ([Outlook::default(); MAX_LOTS], Outlook::default());
        let is_choosy = hold.bays.iter().any(|bay| bay.products != u16::MAX);
        for (outlook, lot) in outlooks.iter_mut().zip(&cargo.lots).rev() {
            let takes = |mask, (at, bay): (u16, &Bay)| mask | (bay.products >> lot.product & 1) << at;
            let suitable = if is_choosy { (0..).zip(&hold.bays).fold(0, takes) } else { u16::MAX };
            *outlook = Outlook { suitable, ..later };
            later.later_lots += u16::from(lot.least > 0);
            later.later_quantity = later.later_quantity.saturating_add(lot.least);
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
            tried: 0,
            spare: hold.bays.iter().map(|bay| bay.capacity).sum(),
            outlooks,
            has_floors: hold.bays.iter().any(|bay| bay.floor > 0),
        }
    }

    /// The next packing: a share for each lot. `promising` sees the shares chosen so far and the
    /// capacity still free, and can cut a branch short.
    pub fn next(&mut self, promising: &dyn Fn(&[Share], Quantity) -> bool) -> Option<&[Share]> {
        let mut fresh = !core::mem::replace(&mut self.started, true);
        if self.lots.is_empty() {
            return fresh.then_some(&[]);
        }
        if fresh && !self.is_within_limits() {
            return None;
        }
        while self.effort > 0 {
            (self.effort, self.tried) = (self.effort - 1, self.tried.wrapping_add(1));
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
            if !self.leaves_room() {
                continue;
            }
            let is_forced =
                self.has_floors && self.shares.at(self.depth).floor > self.lots.at(self.depth).least;
            if (is_forced && !self.is_within_limits())
                || !promising(self.shares.span(0, self.depth + 1), self.spare)
            {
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
        let Outlook { suitable, later_quantity, .. } = self.outlooks.at(self.depth);
        // A share any larger leaves too little for the later lots.
        let largest = (self.spare + share.capacity).saturating_sub(later_quantity);
        // Bays are added in order, so that each set comes up once.
        let mut from = u16::BITS - share.bays.leading_zeros();
        let found = loop {
            let later = self.free & suitable & (u16::MAX << from);
            let may_grow = share.capacity < target && share.capacity + self.capacity_of(later) >= lot.least;
            let choices = if may_grow { later & !(self.twins & self.free << 1) } else { 0 };
            let goes =
                |bay: Bay| share.floor + bay.floor <= lot.most && share.capacity + bay.capacity <= largest;
            let (index, sign) = match bits(choices).find(|&at| goes(self.hold.bays.at(at))) {
                Some(index) => (index, 1),
                None if share.bays == 0 => break false,
                None => ((u16::BITS - 1 - share.bays.leading_zeros()) as usize, -1),
            };
            let bay = self.hold.bays.at(index);
            share.bays ^= 1 << index;
            share.capacity += sign * bay.capacity;
            share.floor += sign * bay.floor;
            self.free ^= 1 << index;
            self.spare -= sign * bay.capacity;
            // Small bays make for many sets that fall short.
            self.effort -= u32::from(self.effort > 0 && sign < 0);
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
    fn leaves_room(&self) -> bool {
        let Outlook { later_lots, later_quantity, .. } = self.outlooks.at(self.depth);
        let (slot, state) = self.memo_entry(self.depth + 1);
        u32::from(later_lots) <= self.free.count_ones()
            && later_quantity <= self.spare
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
