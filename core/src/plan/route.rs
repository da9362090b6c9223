//! One truck's trips, as the search hands them over.

use crate::day::{Choice, Evaluation, Walk};
use crate::model::{DEPOT, Orders};
use crate::support::slices::Access;

/// For each of some trips, a number whose low bits say where it loads, or that it is under way.
#[derive(Debug, Clone, Copy)]
pub(crate) struct TripLabels<'a> {
    pub words: &'a [u16],
    /// The bytes that each takes, the low one first, and the byte at which the first begins.
    pub width: u8,
    pub start: u32,
}

impl TripLabels<'_> {
    pub const DEPOT_BITS: u32 = 6;

    /// The low bits of a label.
    pub fn encode(depot: Option<u8>) -> u16 {
        depot.map_or(0, |depot| u16::from(depot) + 1)
    }

    /// Where a trip loads; `None` if it is under way.
    pub fn depot(self, trip: usize) -> Option<u8> {
        (self.get(trip) as u8 & ((1 << Self::DEPOT_BITS) - 1)).checked_sub(1)
    }

    pub fn get(self, trip: usize) -> u32 {
        let first = self.from(trip).start as usize;
        let byte = |index: usize| (self.words.at(index / 2) >> (index % 2 * 8)) as u8;
        (first..first + usize::from(self.width))
            .rev()
            .fold(0, |label, index| label << 8 | u32::from(byte(index)))
    }

    /// Those from this trip on.
    pub fn from(self, trip: usize) -> Self {
        Self { start: self.start + trip as u32 * u32::from(self.width), ..self }
    }
}

/// One truck's day.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Route<'a> {
    pub kind: u16,
    /// Its stops, with 0 between two trips.
    pub genes: &'a [u16],
    pub labels: TripLabels<'a>,
}

pub(crate) struct Walked {
    pub day: Evaluation,
    pub choices: [Choice; Walk::RECORDED],
    pub has_roads: bool,
}

impl<'a> Route<'a> {
    /// Each trip's stops, and the depot that it loads at unless it is under way.
    pub fn trips(self) -> impl Iterator<Item = (&'a [u16], Option<u8>)> + Clone {
        self.genes
            .split(|&gene| gene == DEPOT)
            .enumerate()
            .map(move |(index, stops)| (stops, self.labels.depot(index)))
    }

    pub fn stations(self) -> impl Iterator<Item = u16> + Clone + use<'a> {
        self.genes.iter().copied().filter(|&gene| gene != DEPOT)
    }

    /// The best way through it with the least that it can deliver, and the choices from one step on.
    #[inline(never)]
    pub fn walk(self, orders: &Orders, first_recorded: usize) -> Walked {
        let mut walk = Walk::new(orders.problem, orders.problem.truck(self.kind), first_recorded);
        self.trips().for_each(|(stops, depot)| walk.trip(orders, depot, stops.iter().copied()));
        let (day, choices) = walk.finish();
        Walked { day, choices, has_roads: !walk.lacks_road }
    }
}
