//! Real roads for a laden tanker: from an OpenStreetMap extract, or from a routing server.
//!
//! A `Router` answers for either. `table` asks it only what the `cache` lacks, and `measure` puts the answers into a problem.

mod cache;
mod course;
mod map;
mod measure;
mod server;
mod table;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

pub(crate) use course::{Backdrop, Courses};
pub(crate) use measure::{Doubt, is_measured};
use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::problem::travel::Position;
use crate::problem::{Place, Problem};
use server::{Server, Software};

/// Kilometres from a road within which one is sought.
const REACH_KM: f64 = 5.0;

/// Where roads come from, and how to ask.
#[derive(Clone, Default)]
pub(crate) struct RoadOptions {
    source: Option<Source>,
    /// Whether a stored plan or day has named the source, and not the user.
    is_inherited: bool,
    pub speed_factor: Option<f64>,
    pub patience: Option<Duration>,
    pub progress: Option<Listener>,
}

/// Is told what is being done, and the share of it that is done.
pub(crate) type Listener = Arc<dyn Fn(&str, f64) + Send + Sync>;

#[derive(Clone)]
enum Source {
    Map(PathBuf),
    Server(Software, String),
}

/// In ten-millionths of a degree, as in OpenStreetMap.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default, Serialize, Deserialize)]
pub(crate) struct Point {
    lon: i32,
    lat: i32,
}

/// Kilometres and minutes, both infinite where there is no road.
type Leg = [f32; 2];
const NO_ROAD: Leg = [f32::INFINITY; 2];

/// The truck that roads are found for: tonnes, and the height, the width and the length in metres.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Lorry([f64; 4]);

trait Router {
    /// The kilometres from each point to the nearest road; infinite beyond [`REACH_KM`].
    fn gaps(&mut self, points: &[Point]) -> Result<Vec<f32>>;

    /// A row for each source.
    fn table(&mut self, sources: &[Point], targets: &[Point]) -> Result<Vec<Vec<Leg>>>;

    /// The line that each leg follows; empty where there is no road.
    fn courses(&mut self, legs: &[[Point; 2]]) -> Result<Vec<Vec<Point>>>;
}

impl Point {
    fn new([lon, lat]: [f64; 2]) -> Self {
        Self { lon: (lon * 1e7).round() as i32, lat: (lat * 1e7).round() as i32 }
    }

    fn of(place: &Place) -> Result<Self> {
        place.on_globe().map(Self::new)
    }

    /// The longitude first.
    pub fn degrees(self) -> [f64; 2] {
        [self.lon, self.lat].map(|it| f64::from(it) / 1e7)
    }

    pub fn position(self) -> Position {
        let [lon, lat] = self.degrees();
        Position::Globe { lat, lon }
    }

    fn km_to(self, other: Self) -> f64 {
        self.position().straight_line(other.position())
    }
}

impl Lorry {
    const USUAL: [f64; 4] = [40.0, 4.0, 2.55, 16.5];

    /// The largest of each measure over the fleet.
    fn of(problem: &Problem) -> Self {
        let largest = |index: usize| {
            let sizes = problem.trucks.iter().map(|truck| truck.size[index].unwrap_or(Self::USUAL[index]));
            sizes.reduce(f64::max).unwrap_or(Self::USUAL[index])
        };
        Self(std::array::from_fn(largest))
    }

    /// No driven axle may carry more in Europe, and a light truck has two thirds of its weight there.
    fn axle_load(self) -> f64 {
        (self.0[0] * 2.0 / 3.0).min(11.5)
    }
}

impl std::fmt::Debug for RoadOptions {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_list().entries(self.given()).finish()
    }
}

impl RoadOptions {
    /// Whether a text names a server and not a file.
    pub fn is_server(text: &str) -> bool {
        Software::split(text).is_some() || text.starts_with("http://") || text.starts_with("https://")
    }

    /// A server's address without its password and its key; any other text as it is.
    #[cfg(feature = "command")]
    pub fn without_secrets(text: &str) -> String {
        let url = |(software, url)| Some(Software::label(software, &server::checked_url(url).ok()?));
        Software::split(text).and_then(url).unwrap_or(text.into())
    }

    pub fn set_source(&mut self, text: &str) -> std::result::Result<(), String> {
        self.source = Some(match Software::split(text) {
            Some((software, url)) => Source::Server(software, server::checked_url(url)?),
            None if Self::is_server(text) => {
                return Err("write valhalla:URL or osrm:URL, or give a map file on this machine".into());
            }
            None => Source::Map(
                std::path::absolute(text).map_err(|_| "expected a map file, valhalla:URL or osrm:URL")?,
            ),
        });
        Ok(())
    }

    pub fn is_given(&self) -> bool {
        self.source.is_some()
    }

    pub fn is_inherited(&self) -> bool {
        self.is_inherited
    }

    pub fn forget_source(&mut self) {
        self.source = None;
    }

    /// The options that a plan carries on. A server's address is without its password and its key.
    pub fn given(&self) -> [(&'static str, Vec<String>); 2] {
        let factor = self.source.as_ref().and(self.speed_factor).map(|it| it.to_string());
        [
            ("roads", Vec::from_iter(self.source.as_ref().map(Source::label))),
            ("truck-speed-factor", Vec::from_iter(factor)),
        ]
    }

    /// Takes what is not given from the options that a plan was made with.
    pub fn inherit(&mut self, stored: &[(String, String)]) {
        let value = |name: &str| stored.iter().find(|it| it.0 == name).map(|it| it.1.as_str());
        if self.source.is_none() {
            self.is_inherited = value("roads").is_some_and(|text| self.set_source(text).is_ok());
        }
        let factor =
            || value("truck-speed-factor")?.parse().ok().filter(|it: &f64| (0.1..=10.0).contains(it));
        self.speed_factor = self.speed_factor.or_else(factor);
    }

    fn tell(&self, task: &str, done: f64) {
        self.progress.iter().for_each(|listener| listener(task, done));
    }

    fn router<'a>(&'a self, source: &'a Source, lorry: Lorry) -> Box<dyn Router + 'a> {
        match source {
            Source::Map(path) => Box::new(map::MapRouter::new(path, lorry, self)),
            Source::Server(software, url) => Box::new(Server::new(*software, url, lorry, self)),
        }
    }
}

impl Source {
    fn label(&self) -> String {
        match self {
            Self::Map(path) => path.display().to_string(),
            Self::Server(software, url) => software.label(url),
        }
    }

    /// What the cache keeps its answers under.
    fn key(&self, lorry: Lorry) -> Result<u64> {
        Ok(match self {
            Self::Map(path) => map::key(path, lorry)?,
            Self::Server(..) => cache::key((self.label(), lorry.0.map(f64::to_bits))),
        })
    }
}
