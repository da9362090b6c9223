//! From trips without trucks to a fleet: each model's need is a fraction, which can be rounded in many ways.

use crate::random::Random;
use crate::routes::Routes;
use crate::slices::{Access, divide};
use crate::slots::Flag;
use crate::tuning::TUNING;

/// One truck.
const WHOLE: i64 = 1000;

/// Which fleet an individual takes.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Hiring<'a> {
    Nearest,
    Near,
    /// So many of each model.
    Given(&'a [u16]),
}

/// Hires for the trips that are not under way.
#[inline(never)]
pub(crate) fn hire_fleet(routes: &mut Routes, hiring: Hiring, random: &mut Random) {
    let (instance, mut rounding) =
        (routes.instance, Rounding::new(matches!(hiring, Hiring::Near).then_some(random)));
    for &model in instance.models.all {
        let mut wanted = match hiring {
            Hiring::Given(fleet) => fleet.at(model).into(),
            Hiring::Nearest | Hiring::Near => rounding.next(routes, model),
        };
        while wanted > 0 && routes.can_hire() {
            let spare = (0..instance.kinds() as u16)
                .filter(|&it| instance.models.of(it) == model && routes.spare.at(it) > 0);
            let Some(kind) = spare.min_by_key(|&kind| instance.problem.truck(kind).fixed_cost) else { break };
            let highest = routes.roster.trucks;
            if routes.hire(kind) <= highest {
                return;
            }
            wanted -= 1;
        }
    }
}

/// Goes through the models in order. What one's rounding leaves undone falls to the next.
struct Rounding {
    noise: Option<Random>,
    carried: i64,
}

impl Rounding {
    fn new(noise: Option<&mut Random>) -> Self {
        let mut rounding = Self {
            noise: noise.map(|it| Random::new(it.bits().into(), 0)),
            carried: TUNING.spare_fleet as i64,
        };
        rounding.carried += rounding.draw(TUNING.fleet_size_spread);
        rounding
    }

    fn draw(&mut self, spread: usize) -> i64 {
        self.noise.as_mut().map_or(0, |random| random.below(2 * spread + 1) as i64 - spread as i64)
    }

    /// The trucks that a model gets.
    fn next(&mut self, routes: &Routes, model: u16) -> i64 {
        let (instance, need) = (&routes.instance, need_of(routes, model));
        let is_last = instance.models.all.last() == Some(&model);
        let shift = if is_last { 0 } else { self.draw(TUNING.fleet_mix_spread) };
        let kinds =
            (0..instance.kinds() as u16).filter(|&kind| need > 0 && instance.models.of(kind) == model);
        let spare: i64 = kinds.map(|kind| i64::from(routes.spare.at(kind))).sum();
        // A model whose every truck is wanted is worth more than it costs, so it seldom gives one up.
        let shift = shift + if need + WHOLE / 4 > spare * WHOLE { 2 * WHOLE } else { 0 };
        let trucks = ((need + self.carried + shift + WHOLE / 2) / WHOLE).max(0).min(spare);
        self.carried += need - trucks * WHOLE;
        trucks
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
    let need = divide(trips * WHOLE, truck.max_trips.into()).max(by_hours).min(trips * WHOLE);
    // The stations that have no trip yet need their share too.
    divide(need * (routes.served + routes.pool.stations().len()) as i64, routes.served as i64)
}
