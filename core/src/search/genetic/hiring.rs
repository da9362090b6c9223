//! From trips without trucks to a fleet: each class needs a fraction of trucks, which can be rounded in many ways.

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

/// The dearest kind of truck, and its stops, if a first plan pays far more for it than so many usually cost.
/// Service comes before cost, so a search that could hire it would do so before it had found room for those elsewhere.
#[inline(never)]
pub(super) fn last_resort(instance: &Instance, plan: Chromosome) -> Option<(u16, usize)> {
    let (problem, fleet) = (&instance.problem, &instance.fleet);
    let kind = (0..instance.kinds() as u16).max_by_key(|&kind| problem.truck(kind).fixed_cost)?;
    let routes = plan.routes().filter(|(route, _)| route.kind == kind);
    let stops = routes.map(|(route, _)| route.stations().count() as i64).sum::<i64>();
    let usual = fleet.trip_cost.max(divide(stops * fleet.trip_cost, fleet.trip_stops));
    (stops > 0 && problem.truck(kind).fixed_cost > 2 * usual).then_some((kind, stops as usize))
}

/// Takes a kind out of the fleet, and puts its orders into the pool. Returns how many trucks that is.
#[inline(never)]
pub(super) fn withhold(solution: &mut Solution, kind: u16) -> i32 {
    for trip in 1..=solution.totals.highest_trip {
        while solution.trip(trip).is_open() && solution.trip(trip).kind == kind {
            solution.evict(solution.instance.order_of(solution.trip(trip).last));
        }
    }
    solution.evaluate(Precision::Exact);
    solution.commit();
    let count = solution.spare(kind);
    solution.withhold(kind, count);
    count
}
