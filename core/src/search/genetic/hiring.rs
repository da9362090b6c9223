//! From trips without trucks to a fleet: each class needs a fraction of trucks, which can be rounded in many ways.

use crate::model::Cost;
use crate::search::chromosome::Chromosome;
use crate::search::instance::Instance;
use crate::search::solution::{Demand, Flag, Precision, Solution};
use crate::search::tuning::TUNING;
use crate::support::random::Random;
use crate::support::slices::divide;

/// One truck.
const WHOLE: i64 = 1000;

/// Decides how many trucks of each class are taken on: the nearest numbers or, with `noise`, some near them. What
/// one class's rounding leaves undone falls to the next.
#[inline(never)]
pub(super) fn round_fleet(solution: &mut Solution, mut noise: Option<&mut Random>) {
    let fleet = solution.instance.fleet;
    let mut draw = || {
        noise
            .as_mut()
            .map_or(0, |random| random.below(2 * TUNING.fleet_spread + 1) as i64 - TUNING.fleet_spread as i64)
    };
    // Half a truck is kept to spare.
    let mut carried = WHOLE / 2 + draw();
    for &class in fleet.classes {
        let need = need_of(solution, class);
        let spare: i64 =
            fleet.kinds_of(class).filter(|_| need > 0).map(|kind| i64::from(solution.spare(kind))).sum();
        // A class whose every truck is wanted is worth more than it costs, so it gives none up.
        let shift = match fleet.classes.last() {
            _ if need + WHOLE / 4 > spare * WHOLE => 2 * WHOLE,
            Some(&last) if last == class => 0,
            _ => draw(),
        };
        let trucks = ((need + carried + shift + WHOLE / 2) / WHOLE).max(0).min(spare);
        carried += need - trucks * WHOLE;
        solution.set_wanted(class, trucks as i32);
    }
}

/// By the trips or by the hours, whichever its trucks run out of first, less the trucks that are on the road.
fn need_of(solution: &Solution, class: u16) -> i64 {
    let (truck, mut trips, mut time, mut on_the_road) = (solution.instance.problem.truck(class), 0, 0, 0);
    for trip in solution.open_trips().filter(|&trip| solution.class_of(trip) == class) {
        if solution.trip(trip).is(Flag::UnderWay) {
            on_the_road += 1;
        } else {
            trips += 1;
            time += solution
                .share_of_day(&solution.summary(trip), truck, solution.freight(trip, &Demand::NONE))
                .1;
        }
    }
    let by_hours = divide(time * WHOLE, solution.instance.fleet.class(class).span.into());
    let need = divide(trips * WHOLE, truck.loadings().into()).max(by_hours).min(trips * WHOLE);
    // The orders that have no trip yet need their share too.
    let (served, unserved) = (i64::from(solution.totals.stops), solution.pool.needed().len() as i64);
    divide(need * (served + unserved), served) - on_the_road * WHOLE
}

/// The fixed cost from which a truck is a last resort, and the number of stops that a first plan gives such trucks. A truck
/// is one if hiring it costs far more than hiring the plan's cheaper trucks, and than as many stops cost on those. Service
/// comes before cost, so a search that may hire it would do so before it had found room elsewhere.
#[inline(never)]
pub(super) fn last_resort(instance: &Instance, plan: Chromosome) -> Option<(Cost, usize)> {
    let hired = || plan.routes().map(|(route, _)| (instance.problem.truck(route.kind).fixed_cost, route));
    let is_far_more =
        |cost: Cost, usual: Cost| cost > divide(usual * TUNING.last_resort_premium as i64, 1000);
    let dearest_below = |bar: Cost| hired().map(|(cost, _)| cost).filter(|&cost| cost < bar).max();
    let (mut found, mut next, mut dearer_stops) = (None, dearest_below(Cost::MAX), 0);
    while let Some(bar) = next {
        let (mut stops, mut other_stops, mut other_cost) = (0, 0, plan.cost());
        for (cost, route) in hired() {
            *(if cost < bar { &mut other_stops } else { &mut stops }) += route.stations().count() as i64;
            other_cost -= if cost < bar { 0 } else { cost };
        }
        // A truck that is nearly empty would seem dear at any price.
        let usual = divide(other_cost, other_stops) * (stops - dearer_stops).max(instance.fleet.trip_stops);
        if !is_far_more(bar, usual) {
            break;
        }
        (next, dearer_stops) = (dearest_below(bar), stops);
        // An ordinary truck may have had little work by chance.
        if next.is_some_and(|cheaper| is_far_more(bar, cheaper)) {
            found = Some((bar, stops as usize));
        }
    }
    found
}

/// Takes the trucks that cost `bar` or more out of the fleet, and puts their orders into the pool.
#[inline(never)]
pub(super) fn withhold(solution: &mut Solution, bar: Cost) {
    for trip in 1..=solution.totals.highest_trip {
        while solution.trip(trip).is_open() && solution.truck(trip).fixed_cost >= bar {
            solution.evict(solution.instance.order_of(solution.trip(trip).last));
        }
    }
    solution.evaluate(Precision::Exact);
    solution.commit();
    solution.withhold_trucks(bar);
}
