//! Hours, allocations and prices at the terminals, which a day's routes keep.

use super::Dice;
use super::hours::half_hour_after;
use crate::plan::{self, Route};
use crate::problem::{Problem, Span};

/// Every terminal loads at least during these hours.
const CORE_HOURS: Span = Span { start: 360.0, end: 780.0 };
/// An allocation is so much more than the routes lift.
const ALLOCATION_MARGIN: f64 = 1.1;

pub(super) fn add(problem: &mut Problem, routes: &[Route], dice: &mut Dice) {
    let lifted = plan::lifted(problem, routes);
    for depot in 0..problem.depots.len() {
        let stock: Vec<_> =
            (0..problem.products.len()).filter(|&it| problem.depots[depot].stocks(it)).collect();
        if stock.is_empty() {
            continue;
        }
        let mut hours = CORE_HOURS;
        for route in routes {
            for trip in (0..route.trips.len()).filter(|&it| route.trips[it].depot == depot) {
                let after = half_hour_after(route.loading_start(problem, trip));
                hours = Span { start: hours.start.min(after - 30.0), end: hours.end.max(after) };
            }
        }
        let place = problem.depot_place(depot);
        problem.places[place].windows = vec![hours];
        for product in stock {
            let terms = &mut problem.depots[depot];
            terms.prices.insert(product, (1200 + 40 * product + dice.whole(0, 12)) as f64 / 1000.0);
            if let Some(litres) = lifted.get(&(depot, product)).filter(|_| dice.chance(0.5)) {
                terms.allocation.insert(product, (litres * ALLOCATION_MARGIN / 1000.0).ceil() * 1000.0);
            }
        }
    }
}
