//! Of the routes that cost the same, the one that a dispatcher would choose.

use super::chromosome::Chromosome;
use super::instance::Instance;
use crate::day::{self, Evaluation};
use crate::loading::{self, Fit};
use crate::model::{DEPOT, Feature, Orders};
use crate::plan::{Route, TripLabels};
use crate::support::slices::{Access, copy, reverse};
use crate::support::sorting::{self, id, key, rank};

/// The most smaller trucks that are tried for a plan, and other orders of trips for a route.
const SMALLER_TRUCK_TRIALS: usize = 2000;
const SHORTER_DAY_TRIALS: usize = 150;

/// The most genes of a route whose trips are reordered.
const MOST_REORDERED: usize = 40;

/// A sort key that orders routes by their kind, and from which `route_of` finds each again.
pub(super) fn key_of(kind: u16, (first_gene, first_trip): (usize, usize)) -> i64 {
    key(i64::from(kind) << 20 | first_gene as i64, first_trip as u16)
}

fn parts_of(key: i64) -> (u16, (usize, usize)) {
    ((rank(key) >> 20) as u16, ((rank(key) & 0xf_ffff) as usize, id(key).into()))
}

pub(super) fn route_of(chromosome: Chromosome, key: i64) -> Route {
    Route { kind: parts_of(key).0, ..chromosome.route_at(parts_of(key).1) }
}

/// Moves routes to smaller trucks that are spare. `keys` has each route's, and stays sorted.
#[inline(never)]
pub(super) fn take_smaller_trucks(
    instance: &Instance,
    orders: &Orders,
    chromosome: Chromosome,
    keys: &mut [i64],
) {
    let (problem, volume) = (&instance.problem, |kind| instance.fleet.class(kind).volume);
    let (mut trials, mut index) = (SMALLER_TRUCK_TRIALS, 0);
    while let Some(&key) = keys.get(index).filter(|_| trials > 0) {
        let route = route_of(chromosome, key);
        let (own, mut smallest) = (problem.truck(route.kind), route.kind);
        // A larger truck may bring more to an order with a range.
        let may_move = own.start.is_none() && !route.stations().any(|station| orders.of(station).has_range());
        for (kind, truck) in (0..).zip(problem.trucks).filter(|_| may_move) {
            let costs_alike = (truck.fixed_cost, truck.rate, truck.start) == (own.fixed_cost, own.rate, None);
            if costs_alike && volume(kind) < volume(smallest) && trials > 0 {
                trials -= 1;
                let used = keys.iter().filter(|&&key| parts_of(key).0 == kind).count();
                if used < truck.count.into() && does_as_well(orders, Route { kind, ..route }, route) {
                    smallest = kind;
                }
            }
        }
        keys.put(index, key_of(smallest, parts_of(key).1));
        index += 1;
    }
    sorting::sort(keys);
}

fn does_as_well(orders: &Orders, route: Route, other: Route) -> bool {
    let (problem, truck) = (orders.problem, orders.problem.truck(route.kind));
    let can_make = |(stops, depot): (&[u16], Option<u8>)| {
        stops.len() <= truck.max_stops.into()
            && stops.iter().all(|&station| problem.admits(station, truck))
            && day::terminals(problem, truck, 0).any(|(number, _)| Some(number) == depot)
            && loading::fit(orders, truck, false, stops.iter().copied()) == Fit::Fits
    };
    route.trips().count() <= truck.max_trips.into()
        && route.trips().all(can_make)
        && is_a_tie(judge(orders, route), judge(orders, other))
}

/// `None` if the route lacks a road.
fn judge(orders: &Orders, route: Route) -> Option<Evaluation> {
    Some(route.walk(orders, 0)).filter(|walk| walk.has_roads).map(|walk| walk.day)
}

fn is_a_tie(one: Option<Evaluation>, other: Option<Evaluation>) -> bool {
    one.zip(other).is_some_and(|(one, other)| (one.cost, one.lateness) == (other.cost, other.lateness))
}

/// A route whose trips can be put in another order.
pub(super) struct Reordering {
    genes: [u16; MOST_REORDERED],
    depots: [u16; MOST_REORDERED],
}

impl Reordering {
    pub const EMPTY: Self = Self { genes: [DEPOT; MOST_REORDERED], depots: [0; MOST_REORDERED] };

    /// Reorders a route's trips, and turns them round, while that shortens its day at the same cost.
    #[inline(never)]
    pub fn shorten_day<'a>(&'a mut self, orders: &Orders, route: Route<'a>) -> Route<'a> {
        let (problem, length) = (orders.problem, route.genes.len());
        let order_matters = problem.has_windows()
            || problem.uses(Feature::Drivers)
            || (problem.is_timed() && problem.uses(Feature::Depots));
        // Which product is forced on a trip, and so lifted, can depend on the order of its stops.
        let lifts_vary = problem.uses(Feature::Racks) && problem.truck(route.kind).min_fill > 0;
        if !order_matters || lifts_vary || length > MOST_REORDERED {
            return route;
        }
        copy(route.genes, &mut self.genes);
        let first_movable =
            route.trips().next().filter(|trip| trip.1.is_none()).map_or(0, |trip| trip.0.len() + 1);
        let (mut best, mut trials) = (judge(orders, route), SHORTER_DAY_TRIALS);
        'improved: while trials > 0 {
            for (start, end) in
                (first_movable..length).flat_map(|start| (start + 1..=length).map(move |end| (start, end)))
            {
                let is_bound = |at: usize| self.genes.get(at).is_none_or(|&gene| gene == DEPOT);
                if !(is_bound(start.wrapping_sub(1)) && is_bound(end)) {
                    continue;
                }
                for change in [Change::TurnRound, Change::FirstGoesLast, Change::LastGoesFirst] {
                    let mut changed = Self { genes: self.genes, ..Self::EMPTY };
                    change.apply(changed.genes.span_mut(start, end - start));
                    if trials > 0 && changed.genes != self.genes {
                        trials -= 1;
                        let day = judge(orders, changed.as_route(route));
                        if is_a_tie(day, best) && day.map(|it| it.worked) < best.map(|it| it.worked) {
                            (self.genes, best) = (changed.genes, day);
                            continue 'improved;
                        }
                    }
                }
            }
            break;
        }
        self.as_route(route)
    }

    /// Each trip keeps the depot that it has in the `original`.
    fn as_route<'a>(&'a mut self, original: Route<'a>) -> Route<'a> {
        let genes = self.genes.span(0, original.genes.len());
        for (depot, stops) in self.depots.iter_mut().zip(genes.split(|&gene| gene == DEPOT)) {
            let same_trip =
                original.trips().find(|(others, _)| stops.first().is_some_and(|stop| others.contains(stop)));
            *depot = TripLabels::encode(same_trip.and_then(|(_, depot)| depot));
        }
        Route { genes, labels: TripLabels { words: &self.depots, width: 2, start: 0 }, ..original }
    }
}

/// To some trips in a row.
#[derive(Clone, Copy, PartialEq)]
enum Change {
    TurnRound,
    FirstGoesLast,
    LastGoesFirst,
}

impl Change {
    fn apply(self, genes: &mut [u16]) {
        reverse(genes);
        let separator = match self {
            Self::TurnRound => None,
            Self::FirstGoesLast => genes.iter().rposition(|&gene| gene == DEPOT),
            Self::LastGoesFirst => genes.iter().position(|&gene| gene == DEPOT),
        };
        if let Some((front, [_, back @ ..])) = separator.and_then(|at| genes.split_at_mut_checked(at)) {
            reverse(front);
            reverse(back);
        }
    }
}
