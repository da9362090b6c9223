//! What a partition is worked out in. Candidates count from 1, and 0 is "none".

use super::archive::Record;
use crate::memory::{Memory, RECORD_LENGTH, Shape};
use crate::slices::{Access, take};

/// The memory that a worker keeps for this.
pub(crate) struct Desk<'m> {
    indices: &'m mut [u16],
    amounts: &'m mut [i32],
}

impl<'m> Desk<'m> {
    pub fn new(shape: &Shape, memory: &mut Memory<'m>) -> Self {
        let (indices, amounts) = shape.desk_lengths();
        Self { indices: take(&mut memory.indices, indices), amounts: take(&mut memory.amounts, amounts) }
    }

    pub(super) fn tables(&mut self, shape: &Shape) -> Tables<'_> {
        let (places, candidates, kinds) = (shape.stations + 1, shape.candidates(), shape.kinds);
        let (mut indices, mut rest) = (&mut *self.indices, &mut *self.amounts);
        let mut amounts = |length| take(&mut rest, length);
        let mut lists = || Lists { bounds: amounts(2 * places), entries: amounts(shape.candidate_stops()) };
        Tables {
            records: take(&mut indices, candidates * RECORD_LENGTH).as_chunks_mut().0,
            loose: take(&mut indices, places),
            calls: lists(),
            loose_calls: lists(),
            bidders: amounts(candidates),
            losses: amounts(candidates),
            fleet_pushes: amounts(candidates),
            prices: amounts(places),
            drifts: amounts(places),
            stiffnesses: amounts(places),
            ceilings: amounts(places),
            best_prices: amounts(places),
            fleets: amounts(shape.surveyed_fleets_length()),
            vacancy_losses: amounts(places),
            pushes: amounts(places),
            choices: amounts(places),
            best: amounts(places),
            models: amounts(Shape::PARTITION_AMOUNTS * kinds).as_chunks_mut().0,
        }
    }
}

/// For each station, some candidates that call at it.
pub(super) struct Lists<'a> {
    /// A start and a length for each.
    bounds: &'a mut [i32],
    entries: &'a mut [i32],
}

impl Lists<'_> {
    #[inline(always)]
    pub fn of(&self, station: u16) -> &[i32] {
        let at = 2 * usize::from(station);
        self.entries.span(self.bounds.at(at) as usize, self.bounds.at(at + 1) as usize)
    }

    pub fn room(&self) -> usize {
        self.entries.len()
    }

    /// Empties a station's list, and lets it grow from `start`.
    pub fn begin(&mut self, station: u16, start: i32) {
        self.bounds.put(2 * usize::from(station), start);
        self.bounds.put(2 * usize::from(station) + 1, 0);
    }

    #[inline]
    pub fn push(&mut self, station: u16, candidate: i32) {
        let at = 2 * usize::from(station);
        self.entries.put((self.bounds.at(at) + self.bounds.at(at + 1)) as usize, candidate);
        self.bounds.edit(at + 1, |length| *length += 1);
    }
}

pub(super) struct Tables<'a> {
    /// The candidates: the archive's trips that lose least at the present prices.
    pub records: &'a mut [[u16; RECORD_LENGTH]],
    pub calls: Lists<'a>,
    /// The stations that a round shares out anew, and the candidates that call at no others.
    pub loose: &'a mut [u16],
    pub loose_calls: Lists<'a>,
    pub bidders: &'a mut [i32],
    // For each candidate: its reduced cost, and what of that is its model's push.
    pub losses: &'a mut [i32],
    pub fleet_pushes: &'a mut [i32],
    // For each station: what serving it is worth, and may be worth, how fast that moves, and how its trips resist.
    pub prices: &'a mut [i32],
    pub ceilings: &'a mut [i32],
    pub drifts: &'a mut [i32],
    pub stiffnesses: &'a mut [i32],
    // In a survey: the prices that each fleet starts from, and a row for each fleet.
    pub best_prices: &'a mut [i32],
    pub fleets: &'a mut [i32],
    // In a round: the reduced cost of leaving it out, how hard it pushes, and whom it has chosen.
    pub vacancy_losses: &'a mut [i32],
    pub pushes: &'a mut [i32],
    pub choices: &'a mut [i32],
    /// Its candidate in the best partition.
    pub best: &'a mut [i32],
    pub models: &'a mut [Model],
}

/// What is known of a model of truck.
pub(super) type Model = [i32; Shape::PARTITION_AMOUNTS];

/// The fields of that. Those before `TOLL` are pairs: for trips, and for time.
pub(super) mod model {
    pub const TIME: usize = 1;
    /// What the fleet has, and what each unit costs for being scarce.
    pub const CAPACITY: usize = 0;
    pub const PRICE: usize = 2;
    pub const DRIFT: usize = 4;
    pub const STIFFNESS: usize = 6;
    /// By the best partition, less the loose stations' trips.
    pub const KEPT: usize = 8;
    pub const TAKEN: usize = 10;
    /// In a survey: that of the best fleet.
    pub const BEST_PRICE: usize = 12;
    // In a round: the price of a trip, and how it has just changed.
    pub const TOLL: usize = 14;
    pub const RISE: usize = 15;
    pub const PUSH: usize = 16;
    /// The greatest loss of a candidate that has room.
    pub const CUT: usize = 17;
    pub const TRUCKS: usize = 18;
    /// The four losses that are nearest to 0, two on each side, ascending.
    pub const MARGIN: usize = 19;
}

impl Tables<'_> {
    #[inline(always)]
    pub fn record(&self, candidate: i32) -> Record<'_> {
        self.records.get(candidate as usize).map_or(Record::EMPTY, Record)
    }

    #[inline(always)]
    pub fn model(&self, model: u16) -> &Model {
        self.models.get(usize::from(model)).unwrap_or(&[0; Shape::PARTITION_AMOUNTS])
    }
}
