//! From trips without trucks to a fleet: each model's need is a fraction, which can be rounded in many ways.

use crate::model::NEVER;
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
    let mut carried = TUNING.spare_fleet as i64 + draw(TUNING.fleet_size_spread);
    for (index, &model) in (1..).zip(instance.models.all) {
        let need = need_of(routes, model);
        let shift = if index == instance.models.all.len() { 0 } else { draw(TUNING.fleet_mix_spread) };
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
    let (instance, truck) = (&routes.instance, routes.instance.problem.truck(model));
    let (travel, mut trips, mut time, mut driving) = (&instance.problem.travel, 0, 0, 0);
    for &trip in routes.open_trips() {
        let (slot, summary) = (routes.trip(trip), routes.roster.summary(trip));
        if slot.kind == model && !slot.is(Flag::UnderWay) {
            let (mut ends, mut loading) = (0, 0);
            if instance.rules.depots && instance.rules.timed {
                ends =
                    travel.duration(slot.origin, slot.first) + travel.duration(slot.last, slot.destination);
                loading = instance.problem.terms.depots[0].loading;
            }
            trips += 1;
            time += i64::from(summary.time.duration()) + i64::from(ends + loading);
            driving += i64::from(summary.driving + ends);
        }
    }
    let by_driving = divide(driving * WHOLE, truck.max_driving.into());
    let by_hours = |span| divide(time * WHOLE, span);
    let shift_driving = divide(driving * WHOLE, by_hours(truck.span().into()).max(1));
    let breaks = if truck.break_after < NEVER { divide(shift_driving, truck.break_after.into()) } else { 0 };
    let by_hours = by_hours((i64::from(truck.span()) - breaks * i64::from(truck.break_time)).max(1));
    divide(trips * WHOLE, truck.max_trips.into()).max(by_hours).max(by_driving).min(trips * WHOLE)
}
