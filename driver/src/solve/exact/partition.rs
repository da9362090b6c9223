//! The best way to share the stations out among the trucks, or to leave some unserved.
//!
//! The first station that remains is either left unserved or put on the next truck with some of the others. Deciding
//! in that order meets each partition once, and after `k` trucks none of the first `k` stations remains. So all the
//! pairs of a set and a number of trucks fit a table of twice the number of sets.

use super::members;
use super::tours::Tours;
use crate::error::Result;

/// Sets with fewer members are settled too soon to be worth a look at whether to stop.
const MEMBERS_FOR_A_LOOK: u32 = 12;

/// The sets that the trucks serve in the best plan.
pub(super) fn best(
    tours: &Tours,
    priorities: &[i64],
    trucks: usize,
    proceed: &dyn Fn() -> Result<()>,
) -> Result<Vec<usize>> {
    let stations = priorities.len();
    let mut search = Search {
        tours,
        penalties: penalties(priorities),
        trucks,
        step: usize::from(trucks < stations),
        table: vec![Choice::UNKNOWN; 2 << stations],
        proceed,
    };
    let (mut remaining, mut used, mut sets) = ((1 << stations) - 1, 0, Vec::new());
    while remaining != 0 {
        match search.choice(remaining, used)?.trip as usize {
            0 => remaining &= remaining - 1,
            trip => {
                sets.push(trip);
                (remaining, used) = (remaining ^ trip, used + search.step);
            }
        }
    }
    Ok(sets)
}

/// What leaving each station unserved counts: more than all those of lower priority together.
fn penalties(priorities: &[i64]) -> Vec<u32> {
    let mut ascending: Vec<_> = (0..priorities.len()).collect();
    ascending.sort_by_key(|&station| priorities[station]);
    let (mut penalties, mut all_lower) = (vec![0; priorities.len()], 0);
    for peers in ascending.chunk_by(|&one, &other| priorities[one] == priorities[other]) {
        peers.iter().for_each(|&station| penalties[station] = all_lower + 1);
        all_lower += (all_lower + 1) * peers.len() as u32;
    }
    penalties
}

/// The best that can be done with some stations, and how it begins.
#[derive(Clone, Copy)]
struct Choice {
    penalty: u32,
    cost: f64,
    /// The set served with the first station; empty if that station is unserved.
    trip: u32,
}

impl Choice {
    const UNKNOWN: Self = Self { penalty: u32::MAX, cost: 0.0, trip: 0 };

    fn beats(self, other: Self) -> bool {
        (self.penalty, self.cost) < (other.penalty, other.cost)
    }
}

struct Search<'a> {
    tours: &'a Tours<'a>,
    penalties: Vec<u32>,
    trucks: usize,
    /// 0 where trucks cannot run out, and so need not be counted; else 1.
    step: usize,
    table: Vec<Choice>,
    proceed: &'a dyn Fn() -> Result<()>,
}

impl Search<'_> {
    /// The best for the `remaining` stations once `used` trucks are gone. Recurses once for each station at most.
    #[inline]
    fn choice(&mut self, remaining: usize, used: usize) -> Result<Choice> {
        let slot = (self.table.len() >> (used + 1)) | (remaining >> used);
        if self.table[slot].penalty == Choice::UNKNOWN.penalty {
            self.table[slot] = self.work_out(remaining, used)?;
        }
        Ok(self.table[slot])
    }

    fn work_out(&mut self, remaining: usize, used: usize) -> Result<Choice> {
        if remaining == 0 || used == self.trucks {
            let penalty = members(remaining).map(|station| self.penalties[station]).sum();
            return Ok(Choice { penalty, cost: 0.0, trip: 0 });
        }
        if used + 1 == self.trucks && self.tours.cost(remaining).is_finite() {
            return Ok(Choice { penalty: 0, cost: self.tours.cost(remaining), trip: remaining as u32 });
        }
        if remaining.count_ones() >= MEMBERS_FOR_A_LOOK {
            (self.proceed)()?;
        }
        let first = remaining.trailing_zeros() as usize;
        let others = remaining ^ (1 << first);
        let (mut best, mut companions) = (Choice::UNKNOWN, 0usize);
        loop {
            let trip = companions | (1 << first);
            let cost = self.tours.cost(trip);
            let mut stride = 1;
            if cost.is_finite() && (best.penalty > 0 || cost < best.cost) {
                let rest = self.choice(remaining ^ trip, used + self.step)?;
                let served = Choice { cost: cost + rest.cost, trip: trip as u32, ..rest };
                best = if served.beats(best) { served } else { best };
            } else if !self.tours.can_load(trip) {
                // The subsets that come next only add lower stations to this one.
                stride = companions & companions.wrapping_neg();
            }
            companions = (companions | !others).wrapping_add(stride) & others;
            if companions == 0 {
                break;
            }
        }
        if best.penalty >= self.penalties[first] {
            let rest = self.choice(others, used)?;
            let unserved = Choice { penalty: rest.penalty + self.penalties[first], trip: 0, ..rest };
            best = if unserved.beats(best) { unserved } else { best };
        }
        Ok(best)
    }
}
