//! A fleet as a partition sees it: the trips and the hours of each class.

use super::archive::DAY;
use super::tables::Tables;
use super::tables::class::{BEST_DUAL, CAPACITY, DUAL, TIME, TRUCKS};
use super::{HIGHEST, thousandths};
use crate::search::instance::Instance;
use crate::search::solution::Solution;
use crate::search::tuning::TUNING;
use crate::support::slices::{Access, divide};

impl Tables<'_> {
    /// Those that are hired, or cost nothing.
    pub fn count_trucks(&mut self, solution: &Solution) {
        self.classes.iter_mut().for_each(|class| class.fill(0));
        for &class in solution.instance.fleet.classes {
            let trucks =
                solution.instance.fleet.kinds_of(class).map(|kind| solution.instance.problem.truck(kind));
            let free = trucks.filter(|truck| truck.fixed_cost == 0).map(|truck| i32::from(truck.count)).sum();
            self.classes.edit(class, |row| row[TRUCKS] = solution.wanted(class).max(free));
        }
    }

    /// Takes the cheapest trucks of each class, as many as its row says, and returns their fixed cost. How much
    /// of their hours they can use is found out only when the trips are dealt: `doubt` is in thousandths.
    pub fn measure_fleet(&mut self, instance: &Instance, doubt: usize) -> i64 {
        let idle = TUNING.idle_hours * if instance.problem.has_windows() { 3 } else { 2 } / 2;
        let usage = 1000 - (idle * doubt / 1000) as i64;
        self.classes.iter_mut().for_each(|class| class[..BEST_DUAL].fill(0));
        let (trucks, mut total) = ((0..).zip(instance.problem.trucks), 0);
        for (kind, truck) in trucks.clone().filter(|(_, truck)| truck.count > 0) {
            let class = instance.fleet.class_of(kind);
            let cheaper = trucks.clone().filter(|&(other, it)| {
                instance.fleet.class_of(other) == class && (it.fixed_cost, other) < (truck.fixed_cost, kind)
            });
            let cheaper: i64 = cheaper.map(|(_, it)| i64::from(it.count)).sum();
            let count = (i64::from(self.class(class)[TRUCKS]) - cheaper).max(0).min(truck.count.into());
            let hours = divide(DAY * i64::from(truck.span()), instance.problem.truck(class).span().into());
            let fixed_cost = truck.fixed_cost.saturating_mul(thousandths(1000).into());
            let fixed_cost = divide(fixed_cost, super::station_cost(instance)).min(HIGHEST.into());
            total += count * fixed_cost;
            self.classes.edit(class, |row| {
                let add = |sum: i32, each: i64| (i64::from(sum) + count * each).min(1 << 30) as i32;
                row[CAPACITY] = add(row[CAPACITY], truck.loadings().into());
                row[CAPACITY + TIME] = add(row[CAPACITY + TIME], hours * usage / 1000);
                if cheaper == 0 {
                    // The first guess lays the fixed cost on the trips.
                    row[DUAL] =
                        divide(fixed_cost * TUNING.usually as i64 / 1000, truck.loadings().into()) as i32;
                }
            });
        }
        total
    }

    /// That leaves the room among the candidates to the others.
    pub fn price_out_absent_classes(&mut self) {
        self.classes.iter_mut().filter(|class| class[CAPACITY] == 0).for_each(|class| class[DUAL] = HIGHEST);
    }
}
