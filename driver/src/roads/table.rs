//! The legs between all points that have been asked about, as the cache keeps them.

use std::collections::HashMap;
use std::time::{Duration, SystemTime};

use serde::{Deserialize, Serialize};

use super::server::Server;
use super::{Leg, Lorry, NO_ROAD, Point, RoadOptions, Router, Source, cache};
use crate::error::Result;

/// Beyond so many points, those of earlier days are forgotten.
const MOST_KEPT: usize = 2_500;
/// A server is asked after so long whether its map has changed, and after the second its answers lapse in any case.
const TRUSTED: [Duration; 2] = [Duration::from_secs(3600), Duration::from_secs(7 * 24 * 3600)];

#[derive(Serialize, Deserialize)]
pub(super) struct Table {
    /// What a server says of its map.
    edition: Option<String>,
    made: SystemTime,
    checked: SystemTime,
    points: Vec<Point>,
    gaps: Vec<f32>,
    /// A row for each point. What has not been asked is not a number, or lies beyond the row's end.
    legs: Vec<Vec<Leg>>,
    #[serde(skip)]
    indices: HashMap<Point, usize>,
    #[serde(skip)]
    has_news: bool,
}

impl Table {
    fn new(edition: Option<String>) -> Self {
        let (now, indices) = (SystemTime::now(), HashMap::new());
        Self {
            edition,
            made: now,
            checked: now,
            points: Vec::new(),
            gaps: Vec::new(),
            legs: Vec::new(),
            indices,
            has_news: false,
        }
    }

    /// What the cache has that still holds. `points` are those that are about to be asked for.
    pub fn open(options: &RoadOptions, (source, lorry): (&Source, Lorry), points: &[Point]) -> Result<Self> {
        let is_older = |time: SystemTime, age: Duration| !time.elapsed().is_ok_and(|it| it < age);
        let mut table = cache::load::<Self>("legs", source.key(lorry)?);
        if let Source::Server(software, url) = source {
            table = table.filter(|it| !is_older(it.made, TRUSTED[1]));
            if table.as_ref().is_none_or(|it| is_older(it.checked, TRUSTED[0])) {
                let edition = Server::new(*software, url, lorry, options).edition();
                table = match table.filter(|it| edition.is_none() || it.edition == edition) {
                    Some(table) => Some(Self { checked: SystemTime::now(), has_news: true, ..table }),
                    None => Some(Self::new(edition)),
                };
            }
        }
        let mut table = table.unwrap_or_else(|| Self::new(None));
        table.indices = table.points.iter().copied().zip(0..).collect();
        let new = points.iter().filter(|point| !table.indices.contains_key(point)).count();
        Ok(if new > 0 && table.points.len() + new > MOST_KEPT && new > points.len() / 2 {
            Self::new(table.edition)
        } else {
            table
        })
    }

    /// Whether there was nothing to keep, or it has been kept.
    pub fn keep(&self, key: u64) -> bool {
        !self.has_news || cache::save("legs", key, self)
    }

    pub fn gap(&self, point: Point) -> f32 {
        self.indices.get(&point).map_or(f32::INFINITY, |&index| self.gaps[index])
    }

    pub fn index(&self, point: Point) -> Option<usize> {
        self.indices.get(&point).copied()
    }

    /// Between two of its indices.
    pub fn leg(&self, from: usize, to: usize) -> Option<Leg> {
        match self.gaps[from].max(self.gaps[to]).is_finite() {
            _ if from == to => Some([0.0; 2]),
            true => self.legs[from].get(to).copied().filter(|leg| !leg[0].is_nan()),
            false => Some(NO_ROAD),
        }
    }

    /// Finds the road at each point that is new.
    pub fn locate(&mut self, router: &mut dyn Router, points: &[Point]) -> Result<()> {
        let mut new: Vec<_> =
            points.iter().copied().filter(|point| !self.indices.contains_key(point)).collect();
        new.sort_unstable();
        new.dedup();
        for (point, gap) in new.iter().zip(if new.is_empty() { Vec::new() } else { router.gaps(&new)? }) {
            self.indices.insert(*point, self.points.len());
            self.points.push(*point);
            self.gaps.push(gap);
            self.legs.push(Vec::new());
            self.has_news = true;
        }
        Ok(())
    }

    /// Asks for the legs that it lacks among points that have been located.
    pub fn fill(&mut self, router: &mut dyn Router, points: &[Point]) -> Result<()> {
        let mut wanted: Vec<_> =
            points.iter().filter_map(|&it| self.index(it)).filter(|&it| self.gaps[it].is_finite()).collect();
        wanted.sort_unstable();
        wanted.dedup();
        let (mut known, mut new) = (Vec::new(), Vec::new());
        for &point in &wanted {
            let is_known =
                known.iter().all(|&other| self.leg(point, other).and(self.leg(other, point)).is_some());
            if is_known { known.push(point) } else { new.push(point) }
        }
        // One more row costs less than a second round of questions.
        if known.len() == 1 && !new.is_empty() {
            new.append(&mut known);
        }
        for (sources, targets) in
            [(&new, &wanted), (&known, &new)].into_iter().filter(|it| !it.0.is_empty() && !it.1.is_empty())
        {
            let [from, to] =
                [sources, targets].map(|it| it.iter().map(|&index| self.points[index]).collect::<Vec<_>>());
            for (&source, row) in sources.iter().zip(router.table(&from, &to)?) {
                self.legs[source].resize(self.points.len(), [f32::NAN; 2]);
                targets.iter().zip(row).for_each(|(&target, leg)| self.legs[source][target] = leg);
            }
            self.has_news = true;
        }
        Ok(())
    }
}
