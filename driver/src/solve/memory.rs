//! Vectors for the core to work in.

use tankroute_core::{Memory, Need, StopSlot, TripSlot};

/// Room for the core's memo of packings, beyond the least that it needs.
const MEMO_ENTRIES: usize = 1 << 15;

pub(super) struct Vectors {
    indices: Vec<u16>,
    amounts: Vec<i32>,
    keys: Vec<i64>,
    stops: Vec<StopSlot>,
    trips: Vec<TripSlot>,
}

impl Vectors {
    pub fn new(need: Need) -> Self {
        Self {
            indices: vec![0; need.indices],
            amounts: vec![0; need.amounts],
            keys: vec![0; need.keys + MEMO_ENTRIES.min(need.stops.pow(2) * 8)],
            stops: vec![StopSlot::EMPTY; need.stops],
            trips: vec![TripSlot::EMPTY; need.trips],
        }
    }

    pub fn lend(&mut self) -> Memory<'_> {
        Memory::new(&mut self.indices, &mut self.amounts, &mut self.keys, &mut self.stops, &mut self.trips)
    }
}
