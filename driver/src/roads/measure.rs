//! Gives a problem its matrices.

use super::table::Table;
use super::{Lorry, NO_ROAD, Point, REACH_KM, RoadOptions, Source, cache};
use crate::error::{Error, Result};
use crate::problem::travel::Matrix;
use crate::problem::{Problem, limits};
use crate::text::{counted, number, quoted};

/// No forecourt is so far from a road, in kilometres.
const DOUBTFUL_KM: f64 = 0.5;
/// On the way from the road to a point that is further off all the same.
const TRACK_KMH: f64 = 20.0;
/// Up to so many places, those without an order get their roads too, so that the next day finds them in the cache.
const FEW_PLACES: usize = 250;

/// A place that the plan may need and that is far from any road, with a sentence.
pub(crate) struct Doubt {
    pub id: String,
    pub cause: String,
}

/// Whether a place has a road to or from any other in the problem's matrices.
pub(crate) fn is_measured(problem: &Problem, place: usize) -> bool {
    (0..problem.places.len())
        .any(|other| other != place && problem.road(place, other).or(problem.road(other, place)).is_some())
}

impl RoadOptions {
    /// Replaces a problem's travel, unless there are doubts about places that `is_confirmed` does not know. The lines are for the summary.
    pub fn measure(
        &self,
        problem: &mut Problem,
        is_confirmed: &dyn Fn(&str) -> bool,
    ) -> Result<(Vec<Doubt>, Vec<String>)> {
        let size = problem.places.len();
        if size > limits::MATRIX_POINTS {
            let limit = number(limits::MATRIX_POINTS as f64, 0);
            return Err(Error::input(format!("--roads: more stations and depots than the limit of {limit}")));
        }
        let starts: Vec<_> = problem.trucks.iter().map(|truck| problem.first_place(truck)).collect();
        let is_needed = |&it: &usize| {
            problem.depot_at(it).is_some() || problem.places[it].may_be_visited() || starts.contains(&it)
        };
        let needed: Vec<_> = (0..size).filter(is_needed).collect();
        let takes_all = size <= FEW_PLACES || needed.len() == problem.depots.len();
        let others: Vec<_> = (0..size)
            .filter(|it| takes_all && !is_needed(it) && problem.places[*it].on_globe().is_ok())
            .collect();
        let empty = Matrix {
            size,
            cells: (0..size * size)
                .map(|it| if it % (size + 1) == 0 { 0.0 } else { f64::INFINITY })
                .collect(),
        };
        (problem.travel.distances, problem.travel.durations) = (Some(empty.clone()), Some(empty));
        self.fill(problem, (&needed, &others), true, is_confirmed)
    }

    /// Gives these places their roads to and from all that have any.
    pub fn connect(
        &self,
        problem: &mut Problem,
        places: &[usize],
        is_confirmed: &dyn Fn(&str) -> bool,
    ) -> Result<Vec<Doubt>> {
        let is_known = |it: &usize| problem.depot_at(*it).is_some() || is_measured(problem, *it);
        let others = (0..problem.places.len())
            .filter(|it| !places.contains(it) && problem.places[*it].on_globe().is_ok())
            .filter(is_known);
        let others: Vec<_> = others.collect();
        self.fill(problem, (places, &others), false, is_confirmed).map(|it| it.0)
    }

    fn fill(
        &self,
        problem: &mut Problem,
        (needed, others): (&[usize], &[usize]),
        is_whole: bool,
        is_confirmed: &dyn Fn(&str) -> bool,
    ) -> Result<(Vec<Doubt>, Vec<String>)> {
        let Some(source) = &self.source else { return Ok(Default::default()) };
        let (lorry, places) = (Lorry::of(problem), [needed, others].concat());
        let points = places.iter().map(|&it| Point::of(&problem.places[it])).collect::<Result<Vec<_>>>()?;
        self.admit(source)?;
        let (mut table, mut router) =
            (Table::open(self, (source, lorry), &points)?, self.router(source, lorry));
        table.locate(&mut *router, &points)?;
        let gap = |table: &Table, index: usize| f64::from(table.gap(points[index]));
        let lost: Vec<_> = (0..needed.len()).filter(|&it| gap(&table, it) > REACH_KM).collect();
        if is_whole && 2 * lost.len() > needed.len() {
            let (count, id) = (counted(needed.len(), "place"), quoted(&problem.places[needed[lost[0]]].id));
            let cause = format!(
                "{} of the {count}, such as {id}, are far from any of its roads; it seems to be of another region",
                lost.len()
            );
            return Err(Error::input(cause).at(source.label()));
        }
        let doubt = |index: usize| {
            let (id, km) = (problem.places[needed[index]].id.clone(), gap(&table, index));
            let away = if km > REACH_KM { format!("over {REACH_KM}") } else { number(km, 1) };
            let cause = format!(
                "{} is {away} km from the nearest road; if its position is wrong, mend it",
                quoted(&id)
            );
            (km > DOUBTFUL_KM && !is_confirmed(&id)).then_some(Doubt { id, cause })
        };
        let doubts: Vec<_> = (0..needed.len()).filter_map(doubt).collect();
        let filled = if doubts.is_empty() { table.fill(&mut *router, &points) } else { Ok(()) };
        let is_kept = table.keep(source.key(lorry)?);
        filled?;

        let indices: Vec<_> = points.iter().map(|&it| table.index(it)).collect();
        let tracks: Vec<_> = (0..points.len())
            .map(|it| Some(gap(&table, it)).filter(|&km| km > DOUBTFUL_KM).unwrap_or(0.0))
            .collect();
        let pairs = (0..places.len()).flat_map(|from| (0..places.len()).map(move |to| (from, to)));
        for (from, to) in pairs.filter(|&(from, to)| from != to && (is_whole || from.min(to) < needed.len()))
        {
            let [km, minutes] = indices[from]
                .zip(indices[to])
                .and_then(|(from, to)| table.leg(from, to))
                .unwrap_or(NO_ROAD)
                .map(f64::from);
            let track = if points[from] == points[to] { 0.0 } else { tracks[from] + tracks[to] };
            let minutes = (minutes + 60.0 * track / TRACK_KMH) / self.speed_factor.unwrap_or(1.0);
            let travel = &mut problem.travel;
            for (matrix, value) in [
                (&mut travel.distances, ((km + track) * 1e3).round() / 1e3),
                (&mut travel.durations, (minutes * 100.0).round() / 100.0),
            ] {
                matrix.iter_mut().for_each(|matrix| matrix.set(places[from], places[to], value));
            }
        }
        let [weight, height, width, length] = lorry.0;
        let mut summary = vec![match source {
            Source::Server(super::Software::Osrm, _) => format!(
                "{}: roads for the vehicle of its profile, which as it comes is a car",
                source.label()
            ),
            _ => format!(
                "{}: roads for dangerous goods, {weight} t, {height} m high, {width} m wide and {length} m long",
                source.label()
            ),
        }];
        summary.extend((!is_kept).then(|| {
            "  they could not be kept for the next run; TANKROUTE_CACHE names a folder for that".into()
        }));
        Ok((doubts, summary))
    }

    /// A file may come from anyone, so the server that it names is asked only if the user has named it before.
    pub(super) fn admit(&self, source: &Source) -> Result<()> {
        let (Source::Server(software, url), key) = (source, cache::key(source.label())) else {
            return Ok(());
        };
        if self.is_inherited && cache::load::<()>("named", key).is_none() {
            return Err(Error::input(format!(
                "the roads are from {}; to ask that server, name it with --roads",
                source.label()
            )));
        } else if !self.is_inherited
            && software.label(url).ends_with(url.as_str())
            && cache::load::<()>("named", key).is_none()
        {
            cache::save("named", key, &());
        }
        Ok(())
    }
}
