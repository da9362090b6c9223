//! A local search over whole trips: a truck makes them in another order, gives one away, or trades one for another.

use super::Iteration;
use crate::model::{Cost, Feature};
use crate::search::Mechanism;
use crate::search::solution::{Assignment, Flag, Precision, Solution};
use crate::search::tuning::{ITERATION_EFFORT, TUNING};

/// A trip goes to another position and, unless that is 0, the `other` trip comes back.
#[derive(Clone, Copy)]
struct Trade {
    trip: u16,
    there: Assignment,
    other: u16,
    back: Assignment,
}

impl Iteration<'_, '_> {
    /// Lets the changed days that are late trade trips while that pays.
    pub(super) fn relieve_late_days(&mut self) {
        let (mut index, mut trades) = (0, 0);
        while let Some(day) = self.solution.changed_trip(index).filter(|_| trades < TUNING.most_trades) {
            if self.solution.trip(day).lateness > 0
                && self.settings.uses(Mechanism::Trades)
                && self.trade(day)
            {
                trades += 1;
            } else {
                index += 1;
            }
        }
    }

    /// Makes the first trade of a day's trips that lowers the objective. Every day must be estimated.
    #[inline(never)]
    pub(crate) fn trade(&mut self, day: u16) -> bool {
        let (problem, mut tried) = (&self.solution.instance.problem, 0);
        let is_frozen = |solution: &Solution, day: u16| solution.is_frozen(solution.trip(day).kind);
        if (!problem.uses(Feature::Reloads) && !problem.uses(Feature::MixedFleet))
            || is_frozen(self.solution, day)
        {
            return false;
        }
        let (mut trade, changes_class) = (self.reorder(day), self.random.chance(TUNING.usually));
        for partner in self
            .random
            .rotation(self.solution.totals.highest_trip.into(), usize::MAX)
            .map(|index| index as u16 + 1)
        {
            if trade.is_some() || self.is_hurried() || tried == TUNING.trucks_considered {
                break;
            }
            if partner != day
                && self.solution.trip(partner).begins_day()
                && !is_frozen(self.solution, partner)
            {
                tried += 1;
                if changes_class || self.solution.class_of(partner) == self.solution.class_of(day) {
                    trade = self.find_trade(day, partner);
                }
            }
        }
        trade.filter(|_| !self.is_spent()).map(|trade| self.make(trade)).is_some()
    }

    fn is_hurried(&self) -> bool {
        self.solution.effort > ITERATION_EFFORT / 2
    }

    fn make(&mut self, Trade { trip, there, other, back }: Trade) {
        // A day is known by its first trip, which may be one of those that leave.
        let day_after_leaving = |it: &Self, Assignment { day, .. }: Assignment| match day {
            _ if day == trip || day == other => it.solution.trip(day).next,
            _ => day,
        };
        let days = [there, back].map(|assignment| day_after_leaving(self, assignment));
        self.solution.unassign(trip);
        if other != 0 {
            self.solution.unassign(other);
            self.move_trip(other, Assignment { day: days[1], ..back });
        }
        self.move_trip(trip, Assignment { day: days[0], ..there });
        self.solution.evaluate(Precision::Estimate);
    }

    fn reorder(&mut self, day: u16) -> Option<Trade> {
        let problem = &self.solution.instance.problem;
        let order_matters = problem.has_windows() || problem.uses(Feature::Depots);
        let mut trip =
            if order_matters && self.solution.trip(day).next != 0 { self.first_movable(day) } else { 0 };
        while trip != 0 && !self.is_hurried() {
            let candidate = self.solution.candidate(trip, self.solution.trip(trip).kind);
            let there = self.best_position(&candidate, (day, trip), 0);
            if let Some(there) = there.filter(|there| there.after != self.solution.trip(trip).previous) {
                return Some(Trade { trip, there, other: 0, back: there });
            }
            trip = self.solution.trip(trip).next;
        }
        None
    }

    fn find_trade(&mut self, day: u16, partner: u16) -> Option<Trade> {
        let solution = &*self.solution;
        let ((trips, spare), (partner_trips, partner_spare)) =
            (solution.workload(day), solution.workload(partner));
        let has_vacancy = partner_trips < solution.truck(partner).max_trips;
        let may_swap = trips <= solution.truck(day).max_trips;
        let (own_lateness, partner_lateness) = (solution.trip(day).lateness, solution.trip(partner).lateness);
        let mut trip = self.first_movable(day);
        while trip != 0 && !self.is_hurried() {
            let mut other = 0;
            loop {
                let shift = self.solution.hours_of(trip) - self.solution.hours_of(other);
                let least_lateness = (-spare - shift).max(0) + (shift - partner_spare).max(0);
                let may_pay = own_lateness == 0
                    || least_lateness < i64::from(own_lateness) + i64::from(partner_lateness);
                if may_pay
                    && if other == 0 { has_vacancy } else { may_swap }
                    && let Some(trade) = self.try_trade((trip, day), (other, partner))
                {
                    return Some(trade);
                }
                other = if other == 0 { self.first_movable(partner) } else { self.solution.trip(other).next };
                if other == 0 || self.is_hurried() {
                    break;
                }
            }
            self.solution.effort += 1 + u32::from(partner_trips / 4);
            trip = self.solution.trip(trip).next;
        }
        None
    }

    #[inline(never)]
    fn try_trade(&mut self, (trip, day): (u16, u16), (other, partner): (u16, u16)) -> Option<Trade> {
        (!self.solution.is_locked(trip) && !self.solution.is_locked(other)).then_some(())?;
        let [own, theirs] = [day, partner].map(|it| self.solution.class_of(it));
        (own == theirs || (self.can_load(trip, theirs) && (other == 0 || self.can_load(other, own))))
            .then_some(())?;
        let there =
            self.best_position(&self.solution.candidate(trip, theirs), (partner, other), Cost::MAX)?;
        let back = match other {
            0 => Some(Assignment { cost: self.rise_without(trip), ..there })
                .filter(|back| back.cost < -there.cost),
            _ => self.best_position(&self.solution.candidate(other, own), (day, trip), -there.cost),
        };
        Some(Trade { trip, there, other, back: back? })
    }

    fn first_movable(&self, day: u16) -> u16 {
        if self.solution.trip(day).is(Flag::UnderWay) { self.solution.trip(day).next } else { day }
    }
}
