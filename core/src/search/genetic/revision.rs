//! Changing as little of an earlier plan as the news needs.
//!
//! A truck that the news does not touch is *calm*. Plans are ranked by their service, then by how many calm trucks they
//! disturb, and only then by cost. Annealing cannot climb steps that high, so each job decides beforehand which calm
//! trucks it may change, and freezes the others.

use core::cmp::Ordering;

use super::assembly::Assembly;
use super::job::{Focus, Parentage};
use super::schedule::Work;
use crate::model::Leeway;
use crate::plan::Route;
use crate::search::chromosome::Chromosome;
use crate::search::instance::Instance;
use crate::search::solution::Solution;
use crate::support::random::{EVENS, Random};

/// From this generation on, a job that is to serve more may change every calm truck. Before, it draws ever more of them.
const WIDENING: usize = 6;
/// A job gives at most one in so many disturbed trucks their old days back, and one more.
const RESTORED_SHARE: usize = 3;

fn route_of(plan: Chromosome<'_>, kind: u16) -> Option<Route<'_>> {
    plan.routes().map(|(route, _)| route).find(|route| route.kind == kind)
}

/// The calm kinds whose routes differ between two plans. An unlimited kind comes once for each of its trucks.
fn disturbed<'a>(
    instance: &'a Instance,
    old: Chromosome<'a>,
    new: Chromosome<'a>,
) -> impl Iterator<Item = u16> + Clone {
    let is_other =
        move |route: &Route| route_of(old, route.kind).is_none_or(|it| !it.trips().eq(route.trips()));
    let changed = new.routes().map(|(route, _)| route).filter(is_other).map(|route| route.kind);
    let emptied =
        old.routes().map(|(route, _)| route.kind).filter(move |&kind| route_of(new, kind).is_none());
    changed.chain(emptied).filter(|&kind| instance.problem.truck(kind).past.leeway != Leeway::Free)
}

/// Whether a plan is better than the `best`, as a revision of the `old` one.
#[inline(never)]
pub(super) fn beats(plan: Chromosome, best: Chromosome, old: Chromosome, instance: &Instance) -> bool {
    let rank = |it: Chromosome| (disturbed(instance, old, it).count(), it.cost());
    // A calm truck may change to serve an order that is worth it, as it may for any other.
    let by_value = match instance.forgone(plan.unserved()).cmp(&instance.forgone(best.unserved())) {
        Ordering::Less if plan.objective(instance) >= best.objective(instance) => Ordering::Greater,
        order => order,
    };
    plan.is_feasible()
        && plan
            .compare_service(best, instance)
            .then(by_value)
            .then_with(|| rank(plan).cmp(&rank(best)))
            .is_lt()
}

/// Loads the best plan, gives some disturbed trucks their old days back, and freezes most calm ones.
#[inline(never)]
pub(super) fn load(parentage: &Parentage, solution: &mut Solution, focus: &mut Focus, random: &mut Random) {
    let (instance, old, best) = (solution.instance, parentage.parents.get(0), parentage.best);
    Assembly::new(solution).add_individual(best);
    let (number, disturbed) = (parentage.generation.number as usize, disturbed(&instance, old, best));
    let seeks_service = parentage.generation.work == Work::Serve && !best.unserved().is_empty();
    // The first job finds out what the trucks that the news touches can do by themselves.
    let (is_first, count) = (number <= 1, disturbed.clone().count());
    let restored = if is_first {
        count
    } else {
        usize::from(!seeks_service) * (1 + random.below(count / RESTORED_SHARE + 1))
    };
    let calm = || {
        (0..instance.kinds() as u16).filter(|&kind| instance.problem.truck(kind).past.leeway == Leeway::Calm)
    };
    let relief = calm().nth(random.below(calm().count())).filter(|_| !is_first && random.chance(EVENS));
    for kind in calm().filter(|&kind| Some(kind) != relief) {
        solution.set_frozen(kind, !seeks_service || random.below(WIDENING) + 1 >= number);
    }
    let (mut wanted, mut left) = (restored, count);
    for kind in disturbed {
        let is_drawn = random.below(left) < wanted;
        (wanted, left) = (wanted - usize::from(is_drawn), left - 1);
        let [before, after] =
            [old, best].map(|plan| route_of(plan, kind).into_iter().flat_map(Route::stations));
        // Taking the same stops in another order serves no one more.
        let is_needless = !seeks_service
            && before.clone().count() == after.clone().count()
            && after.clone().all(|stop| instance.problem.station(stop).usual_kind == kind);
        let is_whole = |stop: u16| {
            instance.share_of(stop).is_none() || old.visits_of(instance.order_of(stop), &instance) == 1
        };
        let is_restored = (is_drawn || is_needless) && before.clone().all(is_whole);
        if is_restored {
            let present =
                best.routes().filter(|(route, _)| route.kind == kind).flat_map(|(route, _)| route.stations());
            present.chain(before).for_each(|stop| solution.evict(instance.order_of(stop)));
            route_of(old, kind)
                .into_iter()
                .for_each(|route| Assembly::resume(solution).add_route_of_whole_orders(route));
        }
        solution.set_frozen(kind, is_restored);
    }
    for &order in instance.orders {
        if solution.pool.contains(order)
            || solution.visits_of(order).any(|stop| !solution.is_held(solution.stop(stop).trip))
        {
            focus.add(order);
        }
    }
}
