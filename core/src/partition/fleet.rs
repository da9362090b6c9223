//! A fleet as a partition sees it: the trips and the hours of each model.

use super::archive::DAY;
use super::tables::Tables;
use super::tables::model::{BEST_PRICE, CAPACITY, PRICE, TIME, TRUCKS};
use super::{HIGHEST, thousandths};
use crate::instance::Instance;
use crate::routes::Routes;
use crate::slices::{Access, divide};
use crate::tuning::TUNING;

impl Tables<'_> {
    /// Those that are hired, or cost nothing.
    pub fn count_trucks(&mut self, routes: &Routes) {
        self.models.iter_mut().for_each(|model| model.fill(0));
        for ((kind, truck), &spare) in (0..).zip(routes.instance.problem.trucks).zip(&*routes.spare) {
            let count = truck.count - if truck.fixed_cost == 0 { 0 } else { spare };
            self.models.edit(routes.instance.models.of(kind), |model| model[TRUCKS] += i32::from(count));
        }
    }

    /// Takes the cheapest trucks of each model, as many as its row says, and returns their fixed cost. How much
    /// of their hours they can use is found out only when the trips are dealt: `doubt` is in thousandths.
    pub fn measure_fleet(&mut self, instance: &Instance, doubt: usize) -> i64 {
        let idle = if instance.rules.windows { TUNING.idle_hours_with_windows } else { TUNING.idle_hours };
        let usage = 1000 - (TUNING.least_idle_hours + idle * doubt / 1000) as i64;
        self.models.iter_mut().for_each(|model| model[..BEST_PRICE].fill(0));
        let (trucks, mut total) = ((0..).zip(instance.problem.trucks), 0);
        for (kind, truck) in trucks.clone().filter(|(_, truck)| truck.count > 0) {
            let model = instance.models.of(kind);
            let cheaper = trucks.clone().filter(|&(other, it)| {
                instance.models.of(other) == model && (it.fixed_cost, other) < (truck.fixed_cost, kind)
            });
            let cheaper: i64 = cheaper.map(|(_, it)| i64::from(it.count)).sum();
            let count = (i64::from(self.model(model)[TRUCKS]) - cheaper).max(0).min(truck.count.into());
            let hours = divide(DAY * i64::from(truck.span()), instance.problem.truck(model).span().into());
            let fixed_cost = truck.fixed_cost.saturating_mul(thousandths(1000).into());
            let fixed_cost = divide(fixed_cost, instance.models.station_cost).min(HIGHEST.into());
            total += count * fixed_cost;
            self.models.edit(model, |row| {
                let add = |sum: i32, each: i64| (i64::from(sum) + count * each).min(1 << 30) as i32;
                row[CAPACITY] = add(row[CAPACITY], truck.loadings().into());
                row[CAPACITY + TIME] = add(row[CAPACITY + TIME], hours * usage / 1000);
                if cheaper == 0 {
                    // The first guess lays the fixed cost on the trips.
                    row[PRICE] =
                        divide(fixed_cost * TUNING.first_rent as i64 / 1000, truck.loadings().into()) as i32;
                }
            });
        }
        total
    }

    /// That leaves the room among the candidates to the others.
    pub fn price_out_absent_models(&mut self) {
        self.models.iter_mut().filter(|model| model[CAPACITY] == 0).for_each(|model| model[PRICE] = HIGHEST);
    }
}
