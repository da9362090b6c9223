//! Split orders, which the core takes as several stations at one place.

use std::collections::HashMap;

use tankroute_core::{self as core, MAX_PARTS, MAX_QUANTITY, Quantity};

use super::units::Units;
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

    /// Takes a part for each visit out of an order. What stays in `rest` is still to be cut; it is emptied
    /// if the visits bring enough, and the last of them may then be topped up.
    pub fn take_parts(&self, index: usize, place: &Place, units: &Units, rest: &mut Ranges) -> Vec<Ranges> {
        let stops = self.stops.get(&index).map_or(&[][..], Vec::as_slice);
        if stops.is_empty() || stops.len() > MAX_PARTS || stops.iter().any(|stop| stop.drops.is_empty()) {
            return Vec::new();
        }
        let (whole, mut parts) = (rest.clone(), vec![vec![[0; 2]; rest.len()]; stops.len()]);
        for (number, (line, [least, most])) in place.order.iter().zip(rest.iter_mut()).enumerate() {
            let mut brought = 0.0;
            for (stop, part) in stops.iter().zip(&mut parts) {
                let quantity = stop.quantity_for(line);
                let share = units.quantity.up(quantity, MAX_QUANTITY).clamp(0, *most);
                (part[number], *least, *most) = ([share; 2], (*least - share).max(0), *most - share);
                brought += quantity;
            }
            if brought >= line.min * (1.0 - 1e-6) {
                *least = 0;
            }
        }
        if rest.iter().any(|&[least, _]| least > 0) {
            return parts;
        }
        for (line, [_, spare]) in rest.drain(..).enumerate() {
            let last = parts.iter().rposition(|part| part[line][1] > 0).unwrap_or(parts.len() - 1);
            parts[last][line][1] += spare;
        }
        if parts.len() == 1 { vec![whole] } else { parts }
    }
}

/// Adds the parts of the order at `index` to those that visits have taken out of it.
pub(super) fn cut(view: &core::Problem, index: u16, parts: &mut Vec<core::Station>) {
    let taken = parts.len();
    parts.resize(MAX_PARTS, core::Station::new());
    let count = core::split_order(view, index, &mut parts[taken..]);
    parts.truncate(taken + count);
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
