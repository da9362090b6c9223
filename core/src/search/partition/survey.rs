//! Which fleets are worth a partition: those with the lowest bounds on what the archive's trips would cost.
//!
//! A fleet decides more of a day's cost than its trips do, and annealing can hardly change one that is full.
//! A bound takes far less work than a plan. It only rises as the duals settle, so most fleets fall out early.

use super::archive::Archive;
use super::duals::Ascent;
use super::tables::class::{BEST_DUAL, CAPACITY, DUAL, TIME, TRUCKS};
use super::tables::{Tables, Workspace};
use super::{BEST_FLEETS, HIGHEST, SURVEYED_FLEETS, thousandths};
use crate::search::instance::Instance;
use crate::search::solution::Solution;
use crate::search::tuning::TUNING;
use crate::support::random::Random;
use crate::support::slices::{Access, copy};

/// For a fleet that lacks room, or whose bound does not stop climbing.
const TOO_SMALL: i32 = i32::MAX;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Survey {
    /// For the first fleet, which is the draft's.
    ascent: Ascent,
    tried: usize,
    // Of the fleet after those.
    turn: usize,
    fixed_cost: i64,
    bound: i32,
    earlier_bound: i32,
    /// In looks at a candidate's stop.
    work_left: u64,
}

impl Survey {
    /// It will take at most about as long as so many iterations.
    pub fn new(iterations: u32) -> Self {
        let work_left = u64::from(iterations) * TUNING.looks_per_iteration as u64;
        Self {
            ascent: Ascent::default(),
            tried: 0,
            turn: 0,
            fixed_cost: 0,
            bound: 0,
            earlier_bound: 0,
            work_left,
        }
    }

    /// How many of those it has not needed.
    pub fn iterations_left(&self) -> u32 {
        (self.work_left / TUNING.looks_per_iteration as u64) as u32
    }

    /// Does a little. True once the best fleets are in the archive.
    #[inline(never)]
    pub fn advance(
        &mut self,
        solution: &mut Solution,
        archive: &mut [u16],
        workspace: &mut Workspace,
        random: &mut Random,
    ) -> bool {
        let instance = solution.instance;
        let (mut tables, trips) =
            (workspace.tables(&instance.shape), Archive::choose(archive, 0, &instance.shape).trips);
        if self.ascent.turn == 0 {
            tables.count_trucks(solution);
            self.fixed_cost = tables.measure_fleet(&instance, TUNING.usually);
        }
        let (mut work, mut is_done) = (self.ascent.candidates as u32, false);
        if !self.ascent.is_over() {
            work = self.ascent.advance(&mut tables, &instance, trips);
            tables.keep_duals();
        } else if self.raise_bound(&mut tables, &instance) {
            if tables.rank_fleet(&instance, self.bound, self.tried) == 0 && self.bound < TOO_SMALL {
                tables.keep_duals();
                work += self.ascent.renew_candidates(&mut tables, trips);
            }
            (self.tried, self.turn, self.bound, self.earlier_bound) = (self.tried + 1, 0, 0, 0);
            is_done = self.work_left == 0
                || self.tried == SURVEYED_FLEETS
                || !tables.draw_fleet(&instance, self.tried, random);
            self.fixed_cost = tables.measure_fleet(&instance, TUNING.usually);
            tables.restore_duals();
        }
        if is_done {
            let limit = tables.limit(&instance, self.tried);
            let best = tables.fleets(&instance).take(self.tried).take_while(|&(bound, _)| bound < limit);
            Archive::keep_fleets(archive, &instance, best.take(BEST_FLEETS).map(|(_, fleet)| fleet));
        }
        self.work_left = self.work_left.saturating_sub(work.into());
        solution.effort += work / 16;
        is_done
    }

    /// True once it is high enough to rank the fleet by.
    fn raise_bound(&mut self, tables: &mut Tables, instance: &Instance) -> bool {
        if self.turn == 0 && !tables.has_room(instance) {
            self.bound = TOO_SMALL;
            return true;
        }
        let bound =
            tables.adjust_duals(instance, self.ascent.candidates, TUNING.smoothing, TUNING.trip_reserve);
        self.bound = self.bound.max((bound + self.fixed_cost).clamp(0, i32::MAX.into()) as i32);
        self.turn += 1;
        let has_settled = self.turn.is_multiple_of(TUNING.dual_turns / 3)
            && self.bound - core::mem::replace(&mut self.earlier_bound, self.bound)
                < thousandths(TUNING.least_gap * 2);
        if !has_settled && self.turn >= TUNING.dual_turns * 5 {
            self.bound = TOO_SMALL;
        }
        has_settled || self.bound >= tables.limit(instance, self.tried)
    }
}

/// The trucks of a class that cost nothing, and all of them.
fn limits(instance: &Instance, class: u16) -> (i32, i32) {
    let trucks =
        (0..).zip(instance.problem.trucks).filter(|&(kind, _)| instance.fleet.class_of(kind) == class);
    trucks.fold((0, 0), |(free, all), (_, truck)| {
        (free + if truck.fixed_cost == 0 { truck.count.into() } else { 0 }, all + i32::from(truck.count))
    })
}

impl Tables<'_> {
    /// Each row's bound, and its trucks of each class. Those that have been tried come first, the best first.
    fn fleets(&self, instance: &Instance) -> impl Iterator<Item = (i32, &[i32])> {
        self.fleets.chunks_exact(1 + instance.kinds()).map(|row| (row.at(0usize), row.span(1, row.len() - 1)))
    }

    /// Whether the fleet's trips hold as much as must be delivered. The bound of a fleet that falls just short climbs
    /// so slowly that it would pass for the best.
    fn has_room(&self, instance: &Instance) -> bool {
        let room = |&class: &u16| {
            i64::from(self.class(class)[CAPACITY]) * i64::from(instance.fleet.class(class).volume)
        };
        let firm = instance.orders.iter().filter(|&&order| self.ceilings.at(order) == HIGHEST);
        let load: i64 = firm.map(|&order| i64::from(instance.problem.station(order).total)).sum();
        instance.fleet.classes.iter().map(room).fold(0, i64::saturating_add) >= load
    }

    /// The bound from which a fleet is not among the best.
    fn limit(&self, instance: &Instance, tried: usize) -> i32 {
        let bound = |rank| self.fleets(instance).take(tried).nth(rank).map_or(TOO_SMALL, |(bound, _)| bound);
        // The very best may be one that is a little too small, whose bound climbs too slowly to tell.
        let near_the_best = bound(1).saturating_add(thousandths(TUNING.fleet_margin));
        near_the_best.min(bound(BEST_FLEETS - 1).saturating_add(1))
    }

    /// Puts the present fleet among those that have been tried, and returns its rank.
    fn rank_fleet(&mut self, instance: &Instance, bound: i32, tried: usize) -> usize {
        let width = 1 + instance.kinds();
        let rank = self.fleets(instance).take(tried).filter(|&(other, _)| other <= bound).count();
        let rows = self.fleets.span_mut(rank * width, (tried + 1 - rank) * width);
        rows.rotate_right(width.min(rows.len()));
        let row = [bound].into_iter().chain(self.classes.iter().map(|class| class[TRUCKS]));
        rows.iter_mut().zip(row).for_each(|(field, value)| *field = value);
        rank
    }

    /// One that is new, and a few trucks away from one of the best. False if none turns up.
    fn draw_fleet(&mut self, instance: &Instance, tried: usize, random: &mut Random) -> bool {
        let width = 1 + instance.kinds();
        (0..SURVEYED_FLEETS).any(|_| {
            let rank = random.below(tried.min(BEST_FLEETS));
            let parent = self.fleets.span(rank * width + 1, width - 1);
            self.classes.iter_mut().zip(parent).for_each(|(class, &trucks)| class[TRUCKS] = trucks);
            loop {
                for change in [-1, 1] {
                    let class = random.pick(instance.fleet.classes);
                    let (least, most) = limits(instance, class);
                    if random.chance(TUNING.usually) {
                        self.classes
                            .edit(class, |it| it[TRUCKS] = (it[TRUCKS] + change).min(most).max(least));
                    }
                }
                if random.chance(TUNING.usually) {
                    break;
                }
            }
            let drawn = || self.classes.iter().map(|class| &class[TRUCKS]);
            self.fleets(instance).take(tried).all(|(_, other)| drawn().ne(other))
        })
    }

    fn keep_duals(&mut self) {
        copy(self.duals, self.best_duals);
        for class in &mut *self.classes {
            [0, TIME].into_iter().for_each(|side| class[BEST_DUAL + side] = class[DUAL + side]);
        }
    }

    fn restore_duals(&mut self) {
        copy(self.best_duals, self.duals);
        self.halt_duals();
        for class in &mut *self.classes {
            [0, TIME].into_iter().for_each(|side| class[DUAL + side] = class[BEST_DUAL + side]);
        }
    }
}
