//! Set partitioning: of all the trips that a draft has seen, the cheapest that serve each station once, within
//! the trips and the hours of a fleet.
//!
//! Annealing finds good trips far sooner than it finds the few ways in which they fill every truck.
//!
//! Each trip of the [archive] is a *column*, and each station a *row*. The [duals] of a Lagrangian relaxation pick the
//! *candidates*, which are the columns of least reduced cost, and [Wedelin's method](wedelin) chooses among those.

mod archive;
mod duals;
mod fleet;
mod survey;
mod tables;
mod wedelin;

pub(crate) use archive::{Archive, archive_length, note};
use archive::{Column, STATION_COST};
use duals::Ascent;
pub(crate) use survey::Survey;
pub(crate) use tables::{Workspace, workspace_lengths};
use wedelin::Round;

use crate::search::instance::Instance;
use crate::search::solution::Solution;
use crate::search::tuning::TUNING;
use crate::support::random::Random;
use crate::support::slices::divide;

pub(crate) const IS_BUILT: bool = cfg!(feature = "archive");
pub(crate) const MOST_ARCHIVES: usize = 4;
/// The columns, and of those the candidates, that there is memory for with each station.
const ARCHIVED_TRIPS: usize = 96;
const CANDIDATES: usize = 14;
/// The most fleets that a survey ranks, and those that it hands on.
const SURVEYED_FLEETS: usize = 160;
const BEST_FLEETS: usize = 3;
/// In words: three for the class, the cost and the time, and then up to nine stops.
const COLUMN_LENGTH: usize = 12;

/// A station's share of a typical trip's cost, which is the unit of every cost here.
fn station_cost(instance: &Instance) -> i64 {
    divide(instance.fleet.trip_cost, instance.fleet.trip_stops).max(1)
}

/// Duals are so many times finer than a column's cost.
const FINENESS: i32 = 4;
/// Above any dual worth having, and clear of overflow in a sum of them.
const HIGHEST: i32 = 1 << 20;

/// Of a station's cost.
fn thousandths(share: usize) -> i32 {
    share as i32 * FINENESS * STATION_COST as i32 / 1000
}

/// What leaving out an order that can wait costs, in the unit of the duals.
fn value(instance: &Instance, station: u16) -> i32 {
    divide(instance.value(station) * i64::from(thousandths(1000)), station_cost(instance)).min(HIGHEST.into())
        as i32
}

#[derive(Debug, Clone, Copy)]
enum Stage {
    Ascending(Ascent),
    Choosing(Round),
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Partition {
    stage: Stage,
    /// In looks at a candidate's stop.
    work_left: u64,
}

impl Partition {
    /// It will take about as long as so many iterations.
    pub fn new(iterations: u32) -> Self {
        let work_left = u64::from(iterations) * TUNING.looks_per_iteration as u64;
        Self { stage: Stage::Ascending(Ascent::default()), work_left }
    }

    /// Does a little. True once the best partition is in the workspace.
    #[inline(never)]
    pub fn advance(
        &mut self,
        solution: &mut Solution,
        archive: Archive,
        workspace: &mut Workspace,
        random: &mut Random,
    ) -> bool {
        let instance = solution.instance;
        let mut tables = workspace.tables(&instance.shape);
        let mut work = 0;
        self.stage = match self.stage {
            Stage::Ascending(mut ascent) => {
                if ascent.turn == 0 {
                    tables.count_trucks(solution);
                    tables.measure_fleet(&instance, random.below(1000));
                    tables.price_out_absent_classes();
                }
                work += ascent.advance(&mut tables, &instance, archive.trips);
                if ascent.is_over() {
                    tables.list_rows(&instance, ascent.candidates);
                    Stage::Choosing(tables.begin_round(&instance, true, random))
                } else {
                    Stage::Ascending(ascent)
                }
            }
            Stage::Choosing(mut round) => {
                work += round.work;
                if tables.sweep(&mut round, random) {
                    tables.end_round(&instance, &round);
                    if self.work_left == 0 {
                        return true;
                    }
                    round = tables.begin_round(&instance, false, random);
                    work += 8 * round.work + 2 * instance.orders.len() as u32;
                }
                Stage::Choosing(round)
            }
        };
        self.work_left = self.work_left.saturating_sub(work.into());
        solution.effort += work / 16;
        false
    }
}
