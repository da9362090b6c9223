//! What a partition is worked out in. Candidates count from 1, and 0 is "none".

use super::archive::{Column, FIRST_STOP};
use super::{CANDIDATES, COLUMN_LENGTH, SURVEYED_FLEETS};
use crate::search::instance::Instance;
use crate::search::memory::{Memory, Shape};
use crate::support::slices::{Access, take};

const PARTITION_AMOUNTS: usize = 23;

/// The indices and the amounts in which a worker partitions.
pub(crate) const fn workspace_lengths(shape: &Shape) -> (usize, usize) {
    let (places, candidates) = (shape.stations + 1, (shape.stations + 1) * CANDIDATES);
    let amounts =
        13 * places + 15 * candidates + SURVEYED_FLEETS * (1 + shape.kinds) + PARTITION_AMOUNTS * shape.kinds;
    if shape.archives == 0 { (0, 0) } else { (candidates * COLUMN_LENGTH + places, amounts) }
}

/// The memory that a worker keeps for this.
pub(crate) struct Workspace<'m> {
    indices: &'m mut [u16],
    amounts: &'m mut [i32],
}

impl<'m> Workspace<'m> {
    pub fn new(shape: &Shape, memory: &mut Memory<'m>) -> Self {
        let (indices, amounts) = workspace_lengths(shape);
        Self { indices: take(&mut memory.indices, indices), amounts: take(&mut memory.amounts, amounts) }
    }

    /// Calls `take` with the class and the stops of each trip of the best partition.
    pub fn chosen_trips(&mut self, instance: &Instance, take: &mut dyn FnMut(u16, &[u16])) {
        let tables = self.tables(&instance.shape);
        for &order in instance.orders {
            let column = tables.column(tables.best.at(order));
            if column.first() == order {
                take(column.class(), column.0.span(FIRST_STOP, column.stops().count()));
            }
        }
    }

    pub(super) fn tables(&mut self, shape: &Shape) -> Tables<'_> {
        let (places, candidates, kinds) =
            (shape.stations + 1, (shape.stations + 1) * CANDIDATES, shape.kinds);
        let (mut indices, mut rest) = (&mut *self.indices, &mut *self.amounts);
        let mut amounts = |length| take(&mut rest, length);
        let mut lists = || Lists { bounds: amounts(2 * places), entries: amounts(6 * candidates) };
        Tables {
            columns: take(&mut indices, candidates * COLUMN_LENGTH).as_chunks_mut().0,
            free: take(&mut indices, places),
            rows: lists(),
            free_rows: lists(),
            free_columns: amounts(candidates),
            reduced_costs: amounts(candidates),
            fleet_pushes: amounts(candidates),
            duals: amounts(places),
            velocities: amounts(places),
            curvatures: amounts(places),
            ceilings: amounts(places),
            best_duals: amounts(places),
            fleets: amounts(SURVEYED_FLEETS * (1 + kinds)),
            slack_costs: amounts(places),
            pushes: amounts(places),
            choices: amounts(places),
            best: amounts(places),
            classes: amounts(PARTITION_AMOUNTS * kinds).as_chunks_mut().0,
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
    #[cfg_attr(feature = "inlining", inline(always))]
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
    /// The candidates: the archive's trips of least reduced cost.
    pub columns: &'a mut [[u16; COLUMN_LENGTH]],
    pub rows: Lists<'a>,
    /// The stations that a round shares out anew, and the candidates that call at no others.
    pub free: &'a mut [u16],
    pub free_rows: Lists<'a>,
    pub free_columns: &'a mut [i32],
    // For each candidate: its reduced cost, and what of that is its class's push.
    pub reduced_costs: &'a mut [i32],
    pub fleet_pushes: &'a mut [i32],
    // For each station: its dual, the most that may be, how fast it moves, and how much the bound bends there.
    pub duals: &'a mut [i32],
    pub ceilings: &'a mut [i32],
    pub velocities: &'a mut [i32],
    pub curvatures: &'a mut [i32],
    // In a survey: the duals that each fleet starts from, and a row for each fleet.
    pub best_duals: &'a mut [i32],
    pub fleets: &'a mut [i32],
    // In a round: the reduced cost of leaving it out, how hard it pushes, and whom it has chosen.
    pub slack_costs: &'a mut [i32],
    pub pushes: &'a mut [i32],
    pub choices: &'a mut [i32],
    /// Its candidate in the best partition.
    pub best: &'a mut [i32],
    pub classes: &'a mut [ClassRow],
}

/// What is known of a class of truck.
pub(super) type ClassRow = [i32; PARTITION_AMOUNTS];

/// The fields of that. Those before `TRIP_DUAL` are pairs: for trips, and for time.
pub(super) mod class {
    pub const TIME: usize = 1;
    /// What the fleet has, and what each unit costs for being scarce.
    pub const CAPACITY: usize = 0;
    pub const DUAL: usize = 2;
    pub const VELOCITY: usize = 4;
    pub const CURVATURE: usize = 6;
    /// By the best partition, less the free stations' trips.
    pub const KEPT: usize = 8;
    pub const TAKEN: usize = 10;
    /// In a survey: that of the best fleet.
    pub const BEST_DUAL: usize = 12;
    // In a round: the dual of a trip, and how it has just changed.
    pub const TRIP_DUAL: usize = 14;
    pub const RISE: usize = 15;
    pub const PUSH: usize = 16;
    /// The greatest reduced cost of a candidate that has room.
    pub const CUT: usize = 17;
    pub const TRUCKS: usize = 18;
    /// The four reduced costs that are nearest to 0, two on each side, ascending.
    pub const MARGIN: usize = 19;
}

impl Tables<'_> {
    #[cfg_attr(feature = "inlining", inline(always))]
    pub fn column(&self, candidate: i32) -> Column<'_> {
        self.columns.get(candidate as usize).map_or(Column::EMPTY, Column)
    }

    #[cfg_attr(feature = "inlining", inline(always))]
    pub fn class(&self, class: u16) -> &ClassRow {
        self.classes.get(usize::from(class)).unwrap_or(&[0; PARTITION_AMOUNTS])
    }
}
