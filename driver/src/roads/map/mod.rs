//! Roads from an OpenStreetMap extract.
//!
//! `extract` reads the file into a `network` of roads between junctions, with what the `tags` allow one truck. `turns`
//! makes a graph of that, `spots` finds the places on it, and `search` the ways between them.

mod extract;
mod network;
mod search;
mod spots;
mod tags;
mod turns;

use std::io::Read;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use super::{Backdrop, Leg, Lorry, Point, RoadOptions, Router, cache};
use crate::error::{Error, Result};
use search::Search;
use turns::Graph;

/// So much of a map's content goes into its key, besides its length and its time.
const SAMPLE_BYTES: u64 = 16 << 20;

/// The last graph that was used, since a plan's drawing needs it again.
static LATEST: Mutex<Option<(u64, Arc<Graph>)>> = Mutex::new(None);

pub(super) fn key(path: &Path, lorry: Lorry) -> Result<u64> {
    let read = || {
        let (metadata, mut start) = (std::fs::metadata(path)?, Vec::new());
        if !metadata.is_file() {
            return Err(std::io::Error::other("it is no file"));
        }
        std::fs::File::open(path)?.take(SAMPLE_BYTES).read_to_end(&mut start)?;
        Ok(cache::key((metadata.len(), metadata.modified().ok(), start, lorry.0.map(f64::to_bits))))
    };
    read().map_err(|error| Error::input(format!("the map cannot be opened: {error}")).at(path.display()))
}

pub(super) struct MapRouter<'a> {
    path: &'a Path,
    lorry: Lorry,
    options: &'a RoadOptions,
}

impl<'a> MapRouter<'a> {
    pub fn new(path: &'a Path, lorry: Lorry, options: &'a RoadOptions) -> Self {
        Self { path, lorry, options }
    }

    fn graph(&self) -> Result<Arc<Graph>> {
        let (key, mut latest) =
            (key(self.path, self.lorry)?, LATEST.lock().unwrap_or_else(PoisonError::into_inner));
        if let Some((_, graph)) = latest.as_ref().filter(|it| it.0 == key) {
            return Ok(Arc::clone(graph));
        }
        *latest = None;
        let read = || {
            let network =
                extract::read(self.path, self.lorry, &|done| self.options.tell("reading the map", done));
            network
                .map_err(|error| error.at(self.path.display()))
                .inspect(|it| _ = cache::save("map", key, it))
        };
        let graph = Arc::new(Graph::new(cache::load("map", key).map_or_else(read, Ok)?));
        *latest = Some((key, Arc::clone(&graph)));
        Ok(graph)
    }

    /// One result for each of so many jobs, from a search on each core.
    fn share<T: Send>(
        &self,
        graph: &Graph,
        (task, count): (&str, usize),
        job: impl Fn(&mut Search, usize) -> T + Sync,
    ) -> Vec<T> {
        let (next, results) = (AtomicUsize::new(0), Mutex::new(Vec::new()));
        let work = || {
            let mut search = Search::new(graph);
            for index in
                std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed)).take_while(|&it| it < count)
            {
                self.options.tell(task, index as f64 / count as f64);
                let result = job(&mut search, index);
                results.lock().unwrap_or_else(PoisonError::into_inner).push((index, result));
            }
        };
        let threads = std::thread::available_parallelism().map_or(1, usize::from).min(count).min(16);
        std::thread::scope(|scope| (0..threads).for_each(|_| _ = scope.spawn(work)));
        let mut results = results.into_inner().unwrap_or_else(PoisonError::into_inner);
        results.sort_by_key(|it| it.0);
        results.into_iter().map(|it| it.1).collect()
    }

    pub fn backdrop(&self, shows: &dyn Fn(Point) -> bool) -> Result<Backdrop> {
        Ok(self.graph()?.network.backdrop(shows))
    }
}

impl Router for MapRouter<'_> {
    fn gaps(&mut self, points: &[Point]) -> Result<Vec<f32>> {
        Ok(spots::find(&*self.graph()?, points).iter().map(|spot| spot.gap_km as f32).collect())
    }

    /// One search gives a whole row or a whole column, so the shorter side is searched from.
    fn table(&mut self, sources: &[Point], targets: &[Point]) -> Result<Vec<Vec<Leg>>> {
        let (graph, is_forward) = (self.graph()?, sources.len() <= targets.len());
        let spots = spots::find(&graph, &[sources, targets].concat());
        let (from, to) = spots.split_at(sources.len());
        let (near, far) = if is_forward { (from, to) } else { (to, from) };
        let lines = self.share(&graph, ("finding roads", near.len()), |search, index| {
            search.legs(&near[index], far, is_forward)
        });
        Ok(if is_forward {
            lines
        } else {
            (0..sources.len()).map(|row| lines.iter().map(|column| column[row]).collect()).collect()
        })
    }

    fn courses(&mut self, legs: &[[Point; 2]]) -> Result<Vec<Vec<Point>>> {
        let graph = self.graph()?;
        let spots = spots::find(&graph, legs.as_flattened());
        Ok(self.share(&graph, ("tracing the routes", legs.len()), |search, index| {
            search.course(&spots[2 * index], &spots[2 * index + 1])
        }))
    }
}
