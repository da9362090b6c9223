//! Loading as the search asks it: with earlier answers at hand, and within a bound on the work.

use super::{Cargo, Fit, fit_within};
use crate::model::{Problem, Quantity};
use crate::support::random::scramble;

/// The search tries 2 to this many shares for one packing, so that a step stays short.
const DOUBLINGS: i64 = 12;
/// The same for a question that is asked in a hurry.
const HURRIED_DOUBLINGS: i64 = 5;

/// An entry's low bits hold the answer and, above it, the logarithm of the work that it took.
const ANSWER_BITS: u32 = 2;
const STAMP: i64 = -64;

/// Stands for a kind of truck and some lots, in whichever order those are added.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Question {
    kind: u16,
    under_way: bool,
    hash: u64,
}

impl Question {
    #[inline]
    pub fn new(kind: u16, under_way: bool) -> Self {
        Self { kind, under_way, hash: 0 }
    }

    #[inline]
    pub fn add(&mut self, product: usize, least: Quantity, most: Quantity) {
        let lot = (least as u64) << 34 ^ (most as u64) << 4 ^ product as u64;
        self.hash = self.hash.wrapping_add(scramble(lot));
    }
}

/// Answers to earlier questions, by a 58-bit hash. An answer from here counts as the work that it
/// first took, so the memo's size changes the speed and nothing else.
pub(crate) struct Memo<'m>(pub &'m mut [i64]);

impl Memo<'_> {
    /// A packing that is too hard to find counts as none. Adds the work to `effort`.
    #[inline]
    pub fn fit(
        &mut self,
        problem: &Problem,
        question: Question,
        (effort, is_hurried): (&mut u32, bool),
        cargo: &dyn Fn() -> Option<Cargo>,
    ) -> Fit {
        let allowed = if is_hurried { HURRIED_DOUBLINGS } else { DOUBLINGS };
        let hash = scramble(question.hash ^ (u64::from(question.kind) << 1 | u64::from(question.under_way)));
        let slot = (((hash >> 32) * self.0.len() as u64) >> 32) as usize;
        let mut entry = self.0.get(slot).map_or(STAMP, |entry| entry ^ (hash as i64 & STAMP));
        let is_unanswered = entry & 3 == 0 && entry >> ANSWER_BITS < allowed;
        if entry & STAMP != 0 || is_unanswered {
            entry = work_out(problem, question, cargo, allowed);
            self.0.get_mut(slot).into_iter().for_each(|slot| *slot = hash as i64 & STAMP | entry);
        }
        let doublings = entry >> ANSWER_BITS;
        *effort = effort.saturating_add(1 + (1 << doublings.min(allowed)));
        match entry & 3 {
            2 if doublings <= allowed => Fit::TooEmpty,
            3 if doublings <= allowed => Fit::Fits,
            _ => Fit::Never,
        }
    }
}

#[inline(never)]
fn work_out(problem: &Problem, question: Question, cargo: &dyn Fn() -> Option<Cargo>, allowed: i64) -> i64 {
    let (truck, allowance) = (problem.truck(question.kind), 1u32 << allowed);
    let mut left = allowance;
    let fit = match cargo() {
        Some(cargo) => fit_within(problem.terms, truck, question.under_way, &cargo, &mut left),
        None => Some(Fit::Never),
    };
    match fit.filter(|_| left > 0) {
        Some(fit) => {
            i64::from(u32::BITS - (allowance - left).leading_zeros()) << ANSWER_BITS | (fit as i64 + 1)
        }
        None => allowed << ANSWER_BITS,
    }
}
