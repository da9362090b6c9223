//! The stages that go through a solution's trips, or its pool, one at a time.

use super::Stage::{self, *};
use super::{Pipeline, Progress};
use crate::model::Feature;
use crate::search::chromosome;
use crate::search::genetic::split::Split;
use crate::search::solution::{Flag, Precision, Solution};
use crate::support::slices::Access;

/// Trips are assigned in so many passes, each for trips that are shorter by a quarter of a typical one.
const PASSES: usize = 8;

impl Pipeline {
    /// One step of a stage that goes through the trips or the pool.
    #[inline(never)]
    pub(super) fn mend(&mut self, solution: &mut Solution, keys: &mut [i64], child: &mut [u16]) {
        let (stage, trips) =
            (self.stages.first().copied().unwrap_or(Record), usize::from(solution.totals.highest_trip));
        let index = match &mut self.progress {
            Progress::Left(left @ 1..) | Progress::Split(left @ 1.., _) => {
                core::mem::replace(left, *left - 1) - 1
            }
            Progress::NotBegun => return self.begin_mending(stage, solution, keys, child),
            // A repair can break what had been looked at before.
            _ if stage == Repair && !solution.totals.is_feasible() => {
                return self.progress = Progress::NotBegun;
            }
            _ => return self.next_stage(),
        };
        let trip = index.checked_rem(trips).unwrap_or(0) as u16 + 1;
        match (stage, &mut self.progress) {
            (Refresh, _) => solution.refresh_trip(trip),
            (Evaluate, _) => solution.evaluate_day(trip, Precision::Exact),
            (Assign, _) => {
                let shortest = i64::from(solution.instance.fleet.trip_time)
                    * index.checked_div(trips).unwrap_or(0) as i64
                    / 4;
                let slot = solution.trip(trip);
                if slot.is_open() && !slot.is(Flag::Assigned) && solution.hours_of(trip).max(0) >= shortest {
                    self.assign(solution, keys, trip);
                }
            }
            (Insert(care), _) => {
                let order = solution.pool.orders().at(index);
                self.education.careful(solution, keys).insert_from_pool(order, care);
            }
            (Repair, Progress::Left(left)) => {
                *left += usize::from(self.education.careful(solution, keys).repair(trip))
            }
            (Prune, _) if Feature::AsPublished.is_built() => {
                solution.prune(solution.instance.orders.at(index))
            }
            (_, Progress::Split(_, split)) if Feature::AsPublished.is_built() => {
                split.place(solution, solution.pool.orders().at(index))
            }
            _ => {}
        }
        solution.commit();
    }

    fn begin_mending(&mut self, stage: Stage, solution: &mut Solution, keys: &mut [i64], child: &mut [u16]) {
        let (trips, unserved) = (usize::from(solution.totals.highest_trip), solution.pool.orders().len());
        solution.commit();
        self.progress = Progress::Left(match stage {
            Refresh | Evaluate => trips,
            Assign
                if solution.is_draft()
                    || solution.open_trips().all(|trip| solution.trip(trip).is(Flag::Assigned)) =>
            {
                0
            }
            Assign if solution.instance.problem.uses(Feature::Reloads) => PASSES * trips,
            Assign => trips,
            Insert(_) => {
                self.education.careful(solution, keys).sort_pool();
                unserved
            }
            Repair => trips * usize::from(!solution.totals.is_feasible()),
            Prune if solution.instance.has_values() => solution.instance.orders.len(),
            Stage::Split => return self.progress = Progress::Split(unserved, Split::default()),
            Record if !solution.totals.is_feasible() => return self.stages = &[Repair, Record],
            Record => {
                chromosome::record(solution, self.levels, child);
                0
            }
            _ => 0,
        });
    }

    /// The longest trips each get one of the trucks that are wanted. A trip that finds no truck is given up.
    /// In a fleet that has been chosen for the trips, each keeps its class, or it would take the place of a later one.
    fn assign(&mut self, solution: &mut Solution, keys: &mut [i64], trip: u16) {
        let (class, wanted) = (solution.class_of(trip), solution.wanted(solution.class_of(trip)));
        solution.set_wanted(class, wanted - i32::from(wanted > 0));
        let keeps_class = self.has_chosen_fleet;
        let mut iteration = self.education.careful(solution, keys);
        if !(((wanted > 0 || keeps_class) && iteration.assign_within_class(trip, wanted > 0))
            || iteration.assign(trip))
        {
            while solution.trip(trip).is_open() {
                solution.evict(solution.instance.order_of(solution.trip(trip).last));
            }
        }
        solution.evaluate(Precision::Exact);
    }
}
