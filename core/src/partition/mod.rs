//! Set partitioning: of all the trips that a draft has seen, the cheapest that serve each station once, within
//! the trips and the hours of a fleet.
//!
//! Annealing finds good trips far sooner than it finds the few ways in which they fill every truck.

mod archive;
mod bidding;
mod fleet;
mod pricing;
mod survey;
mod tables;

pub(crate) use archive::{Archive, note};
use archive::{Record, STATION_COST};
use bidding::Round;
use pricing::Ascent;
pub(crate) use survey::Survey;
pub(crate) use tables::Desk;
use tables::Tables;

use crate::random::Random;
use crate::routes::Routes;
use crate::slices::Access;
use crate::tuning::TUNING;

/// Prices are so many times finer than a record's rents.
const FINENESS: i32 = 4;
/// Above any price worth having, and clear of overflow in a sum of them.
const HIGHEST: i32 = 1 << 20;

/// Of a station's share of a typical trip's rent.
fn thousandths(share: usize) -> i32 {
    share as i32 * FINENESS * STATION_COST as i32 / 1000
}

#[derive(Debug, Clone, Copy)]
enum Stage {
    Pricing(Ascent),
    Bidding(Round),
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
        Self { stage: Stage::Pricing(Ascent::default()), work_left }
    }

    /// Does a little. True once the routes, whose trips have no trucks, have been replaced.
    #[inline(never)]
    pub fn advance(
        &mut self,
        routes: &mut Routes,
        archive: Archive,
        desk: &mut Desk,
        random: &mut Random,
    ) -> bool {
        let instance = routes.instance;
        let mut tables = desk.tables(&instance.shape);
        let mut work = 0;
        self.stage = match self.stage {
            Stage::Pricing(mut ascent) => {
                if ascent.turn == 0 {
                    tables.count_trucks(routes);
                    tables.measure_fleet(&instance, random.below(1000));
                    tables.price_out_absent_models();
                }
                work += ascent.advance(&mut tables, &instance, archive.trips);
                if ascent.is_over() {
                    tables.list_calls(&instance, ascent.candidates);
                    Stage::Bidding(tables.begin_round(&instance, true, random))
                } else {
                    Stage::Pricing(ascent)
                }
            }
            Stage::Bidding(mut round) => {
                work += round.work;
                if tables.sweep(&mut round, random) {
                    tables.end_round(&round);
                    if self.work_left == 0 {
                        replace_trips(routes, &tables);
                        return true;
                    }
                    round = tables.begin_round(&instance, false, random);
                    work += 8 * round.work + 2 * instance.stations.len() as u32;
                }
                Stage::Bidding(round)
            }
        };
        self.work_left = self.work_left.saturating_sub(work.into());
        routes.effort += work / 16;
        false
    }
}

fn replace_trips(routes: &mut Routes, tables: &Tables) {
    let stations = routes.instance.stations;
    for &station in stations {
        if routes.stop(station).trip != 0 {
            routes.remove(station);
            routes.pool.add(station);
        }
    }
    routes.pool.bring_back();
    for &station in stations {
        let record = tables.record(tables.best.at(station));
        if record.first() == station && routes.can_open_trip() {
            let trip = routes.open(record.model());
            for station in record.stops() {
                routes.pool.discard(station);
                routes.insert(station, trip, routes.trip(trip).last);
            }
            routes.remodel(trip, record.model());
        }
    }
}
