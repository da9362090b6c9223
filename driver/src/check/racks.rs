//! What is lifted at each depot: the allocations, and what the prices add.

use std::collections::BTreeMap;

use super::BrokenRule::Depot;
use super::{Checker, exceeds};
use crate::plan::Plan;

impl Checker<'_> {
    /// Returns what the fuel costs above its lowest prices.
    pub(super) fn racks(&mut self, plan: &Plan) -> f64 {
        let (problem, mut lifted, mut cost) = (self.problem, BTreeMap::<_, f64>::new(), 0.0);
        for route in &plan.routes {
            let is_to_load = |(index, _): &(usize, _)| !problem.trucks[route.truck].is_under_way(*index);
            for (_, trip) in route.trips.iter().enumerate().filter(is_to_load) {
                for drop in trip.stops.iter().flat_map(|stop| &stop.drops) {
                    *lifted.entry((trip.depot, drop.product)).or_default() += drop.quantity;
                }
            }
        }
        for ((depot, product), quantity) in lifted {
            cost += quantity * problem.premium(depot, product);
            if let Some(&most) =
                problem.depots[depot].allocation.get(&product).filter(|&&it| exceeds(quantity, it))
            {
                self.place = Some(problem.depot_place(depot));
                let (what, excess) = (self.amount(product, quantity), self.excess(quantity, most));
                self.broke(
                    Depot,
                    format!(
                        "the plan lifts {what} at {}, {excess} of its allocation",
                        problem.depot_label(depot)
                    ),
                );
            }
        }
        cost
    }
}
