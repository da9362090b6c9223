//! The lines that a plan's legs follow, and the map behind them.

use std::collections::HashMap;
use std::time::{Duration, SystemTime};

use super::{Lorry, Point, Source, cache, map};
use crate::error::Result;
use crate::plan::Plan;
use crate::problem::travel::Position;
use crate::problem::{Place, Problem};

/// Beyond so many legs, those of earlier days are forgotten.
const MOST_KEPT: usize = 5_000;
/// A server's map may change unseen.
const LIFE: Duration = Duration::from_secs(7 * 24 * 3600);

#[derive(Default)]
pub(crate) struct Courses(HashMap<[Point; 2], Vec<Point>>);

/// What a map has between two corners.
#[derive(Default)]
pub(crate) struct Backdrop {
    /// Each with its rank, from 0 for a motorway.
    pub roads: Vec<(u8, Vec<Point>)>,
    /// The largest first.
    pub towns: Vec<(String, Point)>,
}

impl Courses {
    /// `None` without real roads, or if they cannot be had now. A plan is worth more than its drawing.
    pub fn of(problem: &Problem, plan: &Plan) -> Option<Self> {
        let (options, lorry) = (&problem.reading.roads, Lorry::of(problem));
        let source = options.source.as_ref().filter(|source| options.admit(source).is_ok())?;
        let legs = plan.routes.iter().flat_map(|route| route.all_legs(problem));
        let ends =
            legs.map(|leg| Ok([Point::of(&problem.places[leg.from])?, Point::of(&problem.places[leg.to])?]));
        let (mut legs, key) = (ends.collect::<Result<Vec<_>>>().ok()?, source.key(lorry).ok()?);
        let is_fresh = |(made, all): &(SystemTime, HashMap<_, _>)| {
            all.len() < MOST_KEPT && made.elapsed().is_ok_and(|age| age < LIFE)
        };
        let (made, mut known) =
            cache::load("courses", key).filter(is_fresh).unwrap_or((SystemTime::now(), HashMap::new()));
        legs.retain(|leg| leg[0] != leg[1] && !known.contains_key(leg));
        legs.sort_unstable();
        legs.dedup();
        if !legs.is_empty() {
            known.extend(legs.iter().copied().zip(options.router(source, lorry).courses(&legs).ok()?));
            cache::save("courses", key, &(made, &known));
        }
        Some(Self(known))
    }

    /// Every point that a plan passes between its places.
    pub fn extent(&self, problem: &Problem, plan: &Plan) -> Vec<Position> {
        let legs = plan.routes.iter().flat_map(|route| route.all_legs(problem));
        legs.flat_map(|leg| self.between(&problem.places[leg.from], &problem.places[leg.to]))
            .map(|it| it.position())
            .collect()
    }

    /// The points between two places.
    pub fn between(&self, from: &Place, to: &Place) -> &[Point] {
        let leg = Point::of(from).ok().zip(Point::of(to).ok());
        leg.and_then(|(from, to)| self.0.get(&[from, to])).map_or(&[], Vec::as_slice)
    }
}

impl Backdrop {
    /// The main roads and the towns at which `shows` holds. Only a map file has them.
    pub fn of(problem: &Problem, shows: &dyn Fn(Point) -> bool) -> Option<Self> {
        let Some(Source::Map(path)) = &problem.reading.roads.source else { return None };
        map::MapRouter::new(path, Lorry::of(problem), &problem.reading.roads).backdrop(shows).ok()
    }
}
