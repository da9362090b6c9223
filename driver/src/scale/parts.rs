//! Split orders, which the core takes as several stations at one place.

use std::collections::HashMap;

use tankroute_core::{self as core, MAX_PARTS, Quantity};

use crate::plan::{Plan, Route, Stop};
use crate::problem::{Place, Problem};

/// The least and the most of each line of an order.
pub(super) type Ranges = Vec<[Quantity; 2]>;

/// A plan's routes in the core's order, in which an order's visits are its parts.
pub(super) fn in_order(plan: &Plan) -> Vec<&Route> {
    let mut routes: Vec<_> = plan.routes.iter().collect();
    routes.sort_by_key(|route| (route.truck, route.number));
    routes
}

/// The visits that an earlier plan makes to the stations whose orders may be split.
#[derive(Default)]
pub(super) struct Visits<'a> {
    stops: HashMap<usize, Vec<&'a Stop>>,
    /// For each entry of `trucks` that stands at its first stop, which visit that is.
    next: HashMap<usize, usize>,
}

impl<'a> Visits<'a> {
    pub fn of(problem: &Problem, plan: &'a Plan) -> Self {
        let mut visits = Self::default();
        for route in in_order(plan) {
            let start = problem.trucks[route.truck].on_the_road.as_ref().map(|road| road.start);
            let splits =
                route.stops().enumerate().filter(|(_, stop)| problem.places[stop.station].may_split());
            for (index, stop) in splits {
                let stops = visits.stops.entry(stop.station).or_default();
                if index == 0 && start == Some(stop.station) {
                    visits.next.insert(route.truck, stops.len());
                }
                stops.push(stop);
            }
        }
        visits
    }

    pub fn next_of(&self, truck: usize) -> Option<usize> {
        self.next.get(&truck).copied()
    }

    pub fn count(&self, place: usize) -> usize {
        self.stops.get(&place).map_or(0, Vec::len)
    }
}

/// Cuts the order at `index` into the parts that it needs.
pub(super) fn cut(view: &core::Problem, index: u16, parts: &mut Vec<core::Station>) {
    parts.resize(MAX_PARTS, core::Station::new());
    let count = core::split_order(view, index, parts);
    parts.truncate(count);
}

/// The most visits that a station can make use of, if it `needs` so many: enough for its smallest truck, and two more
/// that fill up other trips.
pub(super) fn useful_visits(problem: &Problem, place: &Place, needs: usize) -> usize {
    let smallest = problem.trucks_for(place).map(|(_, truck)| truck.volume()).fold(f64::INFINITY, f64::min);
    let loads = (place.order.iter().map(|line| line.min).sum::<f64>() / smallest).ceil() as usize;
    needs.max(loads).saturating_add(2).min(MAX_PARTS)
}

/// How many more parts a board has memory for, with so many stations `unused` and so many `parts` already. It has
/// `MAX_PARTS` beside all its stations, and the memory of six unused stations holds one more.
pub(super) fn room_on_board(unused: usize, parts: usize) -> usize {
    ((6 * MAX_PARTS + unused).saturating_sub(6 * parts) / 7).min(unused)
}

/// Adds empty parts, each room for one more visit, until each order has its `useful` number or `room` is used up.
/// They are dealt in rounds, the largest orders first.
pub(super) fn add_spare_parts(orders: &mut [Vec<core::Station>], useful: &[usize], mut room: usize) {
    let mut wanting: Vec<_> =
        (0..orders.len()).filter(|&order| orders[order].len() < useful[order]).collect();
    let least = |parts: &[core::Station]| -> i64 {
        parts.iter().flat_map(core::Station::tanks).map(|(_, least, _)| i64::from(least)).sum()
    };
    wanting.sort_by_cached_key(|&order| -least(&orders[order]));
    while room > 0 && !wanting.is_empty() {
        for &order in wanting.iter().take(room) {
            let empty = orders[order][0].without_order();
            orders[order].push(empty);
        }
        room = room.saturating_sub(wanting.len());
        wanting.retain(|&order| orders[order].len() < useful[order]);
    }
}
