//! From trips without trucks to a fleet: each model's need is a fraction, which can be rounded in many ways.

use crate::random::Random;
use crate::routes::Routes;
use crate::slices::{Access, divide};
use crate::slots::Flag;
use crate::tuning::TUNING;

/// One truck.
const WHOLE: i64 = 1000;

/// Hires for the trips that are not under way: the nearest rounding or, with `noise`, one near to that.
#[inline(never)]
pub(crate) fn hire_fleet(routes: &mut Routes, mut noise: Option<&mut Random>) {
    let instance = routes.instance;
    let mut draw = |spread: usize| {
        noise.as_mut().map_or(0, |random| random.below(2 * spread + 1) as i64 - spread as i64)
    };
    // What one model's rounding leaves undone falls to the next.
    let (spare, size_spread, mix_spread) = match instance.shape.archives {
        0 => (TUNING.spare_fleet, TUNING.fleet_size_spread, TUNING.fleet_mix_spread),
        _ => (TUNING.archive_spare_fleet, TUNING.archive_size_spread, TUNING.archive_mix_spread),
    };
    let mut carried = spare as i64 + draw(size_spread);
    for (index, &model) in (1..).zip(instance.models.all) {
        let need = need_of(routes, model);
        let shift = if index == instance.models.all.len() { 0 } else { draw(mix_spread) };
        let mut wanted = need + carried + shift;
        carried += need;
        while need > 0 && wanted >= WHOLE / 2 && routes.can_hire() {
            let spare = (0..instance.kinds() as u16)
                .filter(|&it| instance.models.of(it) == model && routes.spare.at(it) > 0);
            let Some(kind) = spare.min_by_key(|&kind| instance.problem.truck(kind).fixed_cost) else { break };
            let highest = routes.roster.trucks;
            if routes.hire(kind) <= highest {
                return;
            }
            (wanted, carried) = (wanted - WHOLE, carried - WHOLE);
        }
    }
}

/// By the trips or by the hours, whichever its trucks run out of first.
fn need_of(routes: &Routes, model: u16) -> i64 {
    let (truck, mut trips, mut time) = (routes.instance.problem.truck(model), 0, 0);
    for &trip in routes.open_trips() {
        let slot = routes.trip(trip);
        if slot.kind == model && !slot.is(Flag::UnderWay) {
            trips += 1;
            time +=
                routes.hours_taken(trip, routes.roster.summary(trip), truck, (slot.origin, slot.destination));
        }
    }
    let by_hours = divide(time * WHOLE, truck.span().into());
    divide(trips * WHOLE, truck.max_trips.into()).max(by_hours).min(trips * WHOLE)
}
