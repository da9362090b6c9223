//! Of the routes that cost the same, the one that a dispatcher would choose.

use super::itinerary::walk;
use crate::chromosome::{Chromosome, Route};
use crate::day::{self, Appraisal};
use crate::instance::Instance;
use crate::loading::{self, Fit};
use crate::model::{DEPOT, Time};
use crate::slices::{Access, copy, reverse};
use crate::sorting::{self, rank};
use crate::tuning::{MOST_REORDERED, TUNING};

/// Moves routes to smaller trucks that are spare. `keys` has each route's, ranked by its kind, and stays sorted.
#[inline(never)]
pub(super) fn take_smaller_trucks(instance: &Instance, chromosome: Chromosome, keys: &mut [i64]) {
    let (problem, volume) = (&instance.problem, |kind| instance.limits(kind).volume);
    let (mut trials, mut index) = (TUNING.smaller_truck_trials, 0);
    while let Some(&key) = keys.get(index).filter(|_| instance.kinds() > 1 && trials > 0) {
        let route = route_of(chromosome, key);
        let (own, mut smallest) = (problem.truck(route.kind), route);
        // A larger truck may bring more to an order with a range.
        let may_move =
            own.start.is_none() && !route.stations().any(|station| problem.station(station).has_range());
        for (kind, truck) in (0..).zip(problem.trucks).filter(|_| may_move) {
            let costs_alike = (truck.fixed_cost, truck.rate, truck.start) == (own.fixed_cost, own.rate, None);
            if costs_alike && volume(kind) < volume(smallest.kind) && trials > 0 {
                trials -= 1;
                let used = keys.iter().filter(|&&key| kind_of(key) == kind).count();
                if used < truck.count.into() && does_as_well(instance, route.on(kind), route) {
                    smallest = route.on(kind);
                }
            }
        }
        keys.put(index, key_of(smallest));
        index += 1;
    }
    sorting::sort(keys);
}

/// Sorts by kind.
pub(super) fn key_of(route: Route) -> i64 {
    route.key(route.kind.into())
}

fn kind_of(key: i64) -> u16 {
    (rank(key) >> 20) as u16
}

pub(super) fn route_of(chromosome: Chromosome, key: i64) -> Route {
    chromosome.route_of(key).on(kind_of(key))
}

fn does_as_well(instance: &Instance, route: Route, other: Route) -> bool {
    let (problem, truck) = (&instance.problem, instance.problem.truck(route.kind));
    let can_make = |stops: &[u16]| {
        let products =
            stops.iter().fold(0, |products, &station| products | problem.station(station).required);
        stops.len() <= truck.max_stops.into()
            && stops.iter().all(|&station| problem.admits(station, truck))
            && day::terminals(problem, truck, products).next().is_some()
            && loading::fit(problem, truck, false, stops.iter().copied()) == Fit::Fits
    };
    route.trips().count() <= truck.max_trips.into()
        && route.trips().all(can_make)
        && walk(instance, route, 0).appraisal == walk(instance, other, 0).appraisal
}

/// Reorders a route's trips, and turns them round, while that shortens its day at the same cost.
#[inline(never)]
pub(super) fn shorten_day<'a>(
    instance: &Instance,
    route: Route<'a>,
    genes: &'a mut [u16; MOST_REORDERED],
) -> Route<'a> {
    let Some(genes) = genes.get_mut(..route.genes.len()).filter(|_| instance.rules.order_matters) else {
        return route;
    };
    let judge = |genes: &[u16]| -> (Appraisal, Time) {
        let outcome = walk(instance, route.with_genes(genes), 0);
        (outcome.appraisal, outcome.worked)
    };
    copy(route.genes, genes);
    let is_on_the_road = instance.problem.truck(route.kind).start.is_some();
    let first_movable = if is_on_the_road { route.trips().next().map_or(0, <[u16]>::len) + 1 } else { 0 };
    let ((appraisal, mut shortest), mut trials) = (judge(genes), TUNING.shorter_day_trials);
    'improved: while trials > 0 {
        for (start, end) in (first_movable..genes.len())
            .flat_map(|start| (start + 1..=route.genes.len()).map(move |end| (start, end)))
        {
            let is_bound = |at: usize| genes.get(at).is_none_or(|&gene| gene == DEPOT);
            if !(is_bound(start.wrapping_sub(1)) && is_bound(end)) {
                continue;
            }
            for change in [Change::TurnRound, Change::FirstGoesLast, Change::LastGoesFirst] {
                let mut changed = [DEPOT; MOST_REORDERED];
                let changed = changed.span_mut(0, genes.len());
                copy(genes, changed);
                change.apply(changed.span_mut(start, end - start));
                if trials > 0 && changed != genes {
                    trials -= 1;
                    let (verdict, worked) = judge(changed);
                    if verdict == appraisal && worked < shortest {
                        copy(changed, genes);
                        shortest = worked;
                        continue 'improved;
                    }
                }
            }
        }
        break;
    }
    route.with_genes(genes)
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
