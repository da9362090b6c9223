//! Set partitioning: of all the trips that a draft has seen, the cheapest that serve each station once, within
//! the trips and the hours of a fleet.
//!
//! Annealing finds good trips far sooner than it finds the few ways in which they fill every truck.

mod archive;
mod bidding;
mod pricing;
mod tables;

pub(crate) use archive::note;
use archive::{DAY, Record, STATION_COST};
use bidding::Round;
pub(crate) use tables::Desk;
use tables::Tables;
use tables::model::{CAPACITY, FIXED_COST, ONE_TRUCK, TIME};

use crate::instance::Basis;
use crate::random::Random;
use crate::routes::Routes;
use crate::slices::{Access, divide};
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
    Pricing { turn: usize, candidates: i32 },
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
        Self { stage: Stage::Pricing { turn: 0, candidates: 0 }, work_left }
    }

    /// Does a little. True once the routes, whose trips have no trucks, have been replaced.
    #[inline(never)]
    pub fn advance(
        &mut self,
        routes: &mut Routes,
        archive: &[u16],
        desk: &mut Desk,
        random: &mut Random,
    ) -> bool {
        let instance = routes.instance;
        let mut tables = desk.tables(&instance.shape);
        // A draft pays for trucks by their use. A fleet that is hired has been paid for.
        let basis = if routes.roster.is_drafting { Basis::Full } else { Basis::Running };
        let mut work = 0;
        self.stage = match self.stage {
            Stage::Pricing { turn, mut candidates } => {
                if turn == 0 {
                    measure_fleet(routes, &mut tables, random);
                    tables.guess_prices(archive);
                }
                // Ever less often, as the prices settle.
                if turn == TUNING.price_turns || (turn % 8 == 0 && (turn / 8 + 1).is_power_of_two()) {
                    candidates = tables.pick_candidates(archive);
                    work += archive.len() as u32 / 2;
                }
                work += 3 * candidates as u32;
                if turn < TUNING.price_turns {
                    tables.adjust_prices(&instance, candidates, pricing::step(turn));
                    Stage::Pricing { turn: turn + 1, candidates }
                } else {
                    tables.list_calls(&instance, candidates);
                    Stage::Bidding(tables.begin_round(&instance, basis, true, random))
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
                    round = tables.begin_round(&instance, basis, false, random);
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

/// The trips and the hours of the trucks that are hired or cost nothing, or in a draft of all.
fn measure_fleet(routes: &Routes, tables: &mut Tables, random: &mut Random) {
    let (instance, is_drafting) = (&routes.instance, routes.roster.is_drafting);
    // How much of their hours trucks can use is found out only when the trips are dealt.
    let doubt = if instance.rules.windows { TUNING.idle_hours_with_windows } else { TUNING.idle_hours };
    let usage = 1000 - (TUNING.least_idle_hours + random.below(doubt)) as i64;
    // A fleet that is just large enough is short of trips and hours, and prices are slow to find that out.
    let rent = thousandths(if is_drafting { 1000 } else { TUNING.hired_rent });
    tables.models.iter_mut().for_each(|model| model.fill(0));
    for ((kind, truck), &spare) in (0..).zip(instance.problem.trucks).zip(&*routes.spare) {
        let is_free = is_drafting || truck.fixed_cost == 0;
        let (count, model) =
            (i64::from(truck.count - if is_free { 0 } else { spare }), instance.models.of(kind));
        let hours = divide(DAY * i64::from(truck.span()), instance.problem.truck(model).span().into());
        tables.models.edit(model, |row| {
            let add = |sum: i32, each: i64| (i64::from(sum) + count * each).min(1 << 30) as i32;
            row[CAPACITY] = add(row[CAPACITY], truck.loadings().into());
            row[CAPACITY + TIME] = add(row[CAPACITY + TIME], hours * usage / 1000);
            let fixed_cost =
                divide(truck.fixed_cost.saturating_mul(rent.into()), instance.models.station_cost);
            let fixed_cost = fixed_cost.min(HIGHEST.into()) as i32;
            if truck.count > 0 && (row[ONE_TRUCK] == 0 || fixed_cost < row[FIXED_COST]) {
                (row[ONE_TRUCK], row[ONE_TRUCK + TIME]) =
                    (truck.loadings().into(), (hours * usage / 1000).min(HIGHEST.into()) as i32);
                row[FIXED_COST] = fixed_cost;
                pricing::lay_rent(row, TUNING.first_lean as i32);
            }
        });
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
