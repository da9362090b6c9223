//! Valhalla and OSRM. Both are asked to answer in OSRM's form, which says how far a point is from its road.

use std::sync::Arc;
use std::time::Duration;

use serde::Deserialize;
use serde_json::{Value, json};
use ureq::http::Uri;

use super::{Leg, Lorry, NO_ROAD, Point, REACH_KM, RoadOptions, Router};
use crate::error::{Error, Result};
use crate::text::{excerpt, printable};

/// The sources and the targets of one request. By default Valhalla takes 2,500 pairs, and OSRM 100 points.
const BLOCK: usize = 50;
const ATTEMPTS: u32 = 3;
const PATIENCE: Duration = Duration::from_secs(25);
/// For a question whose answer can be done without.
const SHORT_PATIENCE: Duration = Duration::from_secs(3);
const LARGEST_ANSWER: u64 = 32 << 20;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Software {
    Valhalla,
    Osrm,
}

impl Software {
    const NAMES: [(&str, Self); 2] = [("valhalla:", Self::Valhalla), ("osrm:", Self::Osrm)];

    pub fn split(text: &str) -> Option<(Self, &str)> {
        Self::NAMES.iter().find_map(|&(name, it)| Some((it, text.strip_prefix(name)?)))
    }

    /// Without a password or a query, which may hold a key.
    pub fn label(self, url: &str) -> String {
        let (scheme, rest) = url.split('?').next().and_then(|it| it.split_once("://")).unwrap_or_default();
        let host = rest[..rest.find('/').unwrap_or(rest.len())].rfind('@').map_or(0, |at| at + 1);
        format!("{}{scheme}://{}", Self::NAMES[self as usize].0, rest[host..].trim_end_matches('/'))
    }
}

pub(super) fn checked_url(text: &str) -> std::result::Result<String, String> {
    let url = if text.contains("://") { text.to_owned() } else { format!("http://{text}") };
    let is_sound = |uri: Uri| {
        matches!(uri.scheme_str(), Some("http" | "https")) && uri.host().is_some_and(|it| !it.is_empty())
    };
    let url = Some(url.trim_end_matches('/').to_owned()).filter(|it| it.parse().is_ok_and(is_sound));
    url.ok_or("expected an address such as valhalla:http://localhost:8002".into())
}

pub(super) struct Server<'a> {
    software: Software,
    url: &'a str,
    lorry: Lorry,
    options: &'a RoadOptions,
    agent: ureq::Agent,
    /// The side of the largest block that it has not refused.
    block: usize,
}

/// Why a request has no answer.
enum Refusal {
    /// It asks too much at once.
    TooBig(Error),
    /// Some point has no road, or some pair no way.
    NoRoad,
    Fatal(Error),
}

#[derive(Deserialize)]
struct Matrix {
    distances: Vec<Vec<Option<f64>>>,
    durations: Vec<Vec<Option<f64>>>,
    sources: Vec<Option<Waypoint>>,
}

#[derive(Deserialize)]
struct Waypoint {
    location: [f64; 2],
}

/// For each source, how far it is from its road, and its legs.
type Rows = Vec<(f32, Vec<Leg>)>;

impl<'a> Server<'a> {
    pub fn new(software: Software, url: &'a str, lorry: Lorry, options: &'a RoadOptions) -> Self {
        #[expect(deprecated, reason = "the other provider takes minutes of C and CMake to build")]
        let provider = Arc::new(rustls::crypto::ring::default_provider());
        // A proxy or a redirection would ask a server that the user has not named.
        let config = ureq::Agent::config_builder()
            .proxy(None)
            .max_redirects(0)
            .http_status_as_error(false)
            .user_agent(concat!("tankroute/", env!("CARGO_PKG_VERSION")))
            .tls_config(ureq::tls::TlsConfig::builder().unversioned_rustls_crypto_provider(provider).build());
        Self { software, url, lorry, options, agent: config.build().into(), block: BLOCK }
    }

    fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::failure(printable(&cause.to_string())).at(self.software.label(self.url))
    }

    /// One request, with the query of the user's address after our own.
    fn call(
        &self,
        path: &str,
        body: Option<&Value>,
        patience: Duration,
    ) -> std::result::Result<(u16, String), ureq::Error> {
        let (base, query) =
            self.url.split_once('?').map_or((self.url, None), |(base, query)| (base, Some(query)));
        let query =
            query.map(|it| format!("{}{it}", if path.contains('?') { '&' } else { '?' })).unwrap_or_default();
        let (url, limit) = (format!("{}{path}{query}", base.trim_end_matches('/')), Some(patience));
        let mut response = match body {
            Some(body) => self
                .agent
                .post(url)
                .config()
                .timeout_global(limit)
                .build()
                .content_type("application/json")
                .send(body.to_string()),
            None => self.agent.get(url).config().timeout_global(limit).build().call(),
        }?;
        Ok((
            response.status().as_u16(),
            response.body_mut().with_config().limit(LARGEST_ANSWER).lossy_utf8(true).read_to_string()?,
        ))
    }

    /// What changes with its map, if it tells.
    pub fn edition(&self) -> Option<String> {
        let (path, keys): (_, &[_]) = match self.software {
            Software::Valhalla => ("/status", &["/tileset_last_modified"]),
            Software::Osrm => ("/nearest/v1/driving/0,0", &["/data_version", "/waypoints/0/hint"]),
        };
        let answer: Value =
            serde_json::from_str(&self.call(path, None, SHORT_PATIENCE).ok().filter(|it| it.0 == 200)?.1)
                .ok()?;
        keys.iter().filter_map(|key| Some(answer.pointer(key)?.to_string())).reduce(|all, next| all + &next)
    }

    /// Tries again where the server is down, busy or slow.
    fn ask(&self, path: &str, body: Option<&Value>) -> std::result::Result<Value, Refusal> {
        let (patience, mut trouble) = (self.options.patience.unwrap_or(PATIENCE), String::new());
        for attempt in 0..ATTEMPTS {
            std::thread::sleep(Duration::from_millis(400) * attempt * attempt);
            trouble = match self.call(path, body, patience) {
                Ok((status @ (408 | 429 | 500..), text)) => {
                    format!("it answers with HTTP status {status}: {}", excerpt(&text))
                }
                Ok((status, text)) => return self.judge(status, &text),
                Err(ureq::Error::Timeout(_)) => format!(
                    "it gives no answer within {} s, which --roads-timeout sets",
                    patience.as_secs_f64()
                ),
                Err(ureq::Error::Io(error)) => format!("it cannot be reached: {error}"),
                Err(ureq::Error::BadUri(_)) => "it cannot be reached at this address".into(),
                Err(error) => format!("it cannot be reached: {error}"),
            };
        }
        Err(Refusal::Fatal(self.error(format_args!("{trouble}; tried {ATTEMPTS} times"))))
    }

    fn judge(&self, status: u16, text: &str) -> std::result::Result<Value, Refusal> {
        let answer: Value = serde_json::from_str(text).unwrap_or_default();
        let message = answer["message"].as_str().or(answer["error"].as_str()).unwrap_or(text);
        let code = answer["code"]
            .as_str()
            .map(str::to_owned)
            .or(answer["error_code"].as_u64().map(|it| it.to_string()));
        let said = || {
            self.error(format_args!(
                "it answers {}: {}",
                code.as_deref().map_or(format!("with HTTP status {status}"), excerpt),
                excerpt(message)
            ))
        };
        match code.as_deref() {
            Some("Ok") if status == 200 => Ok(answer),
            Some("NoRoute" | "NoSegment" | "NoTable" | "170" | "171" | "442") => Err(Refusal::NoRoad),
            Some("TooBig" | "150" | "InvalidValue" | "DistanceExceeded" | "154") => {
                Err(Refusal::TooBig(said()))
            }
            _ if [413, 414].contains(&status) => Err(Refusal::TooBig(said())),
            Some(_) => Err(Refusal::Fatal(said())),
            None => Err(Refusal::Fatal(self.error(format_args!(
                "this is no answer of {:?}, but HTTP status {status} with: {}",
                self.software,
                excerpt(message)
            )))),
        }
    }

    /// What Valhalla is told with each request.
    fn request(&self, mut own: Value) -> Value {
        let [weight, height, width, length] = self.lorry.0;
        let truck = json!({"hazmat": true, "weight": weight, "height": height, "width": width, "length": length, "axle_load": self.lorry.axle_load()});
        (own["costing"], own["costing_options"], own["format"]) =
            ("truck".into(), json!({"truck": truck}), "osrm".into());
        own
    }

    fn matrix(&self, sources: &[Point], targets: &[Point]) -> std::result::Result<Rows, Refusal> {
        let answer = match self.software {
            Software::Valhalla => {
                let request =
                    self.request(json!({"sources": locations(sources), "targets": locations(targets)}));
                self.ask("/sources_to_targets", Some(&request))?
            }
            Software::Osrm => {
                let indices = |from: usize, count: usize| {
                    (from..from + count).map(|it| it.to_string()).collect::<Vec<_>>().join(";")
                };
                let (from, to) = (indices(0, sources.len()), indices(sources.len(), targets.len()));
                let points = coordinates(&[sources, targets].concat());
                self.ask(&format!("/table/v1/driving/{points}?annotations=duration,distance&generate_hints=false&sources={from}&destinations={to}"), None)?
            }
        };
        let wrong = |what: &str| Refusal::Fatal(self.error(format_args!("its table is wrong: {what}")));
        let matrix = Matrix::deserialize(answer).map_err(|error| wrong(&excerpt(&error.to_string())))?;
        let fits = |rows: &[Vec<Option<f64>>]| {
            rows.len() == sources.len() && rows.iter().all(|row| row.len() == targets.len())
        };
        if !(fits(&matrix.distances) && fits(&matrix.durations) && matrix.sources.len() == sources.len()) {
            return Err(wrong("it has not a row for each source and a cell for each target"));
        }
        let mut rows = Rows::new();
        for (((source, waypoint), metres), seconds) in
            sources.iter().zip(matrix.sources).zip(matrix.distances).zip(matrix.durations)
        {
            let gap = waypoint
                .map(|it| source.km_to(Point::new(it.location)))
                .filter(|&km| km <= REACH_KM)
                .unwrap_or(f64::INFINITY);
            let leg = |((metres, seconds), target): ((Option<f64>, Option<f64>), &Point)| match metres
                .zip(seconds)
            {
                // Between points on one spot, OSRM gives a little less than nothing.
                Some((metres, seconds))
                    if !(-100.0..1e8).contains(&metres) || !(-100.0..1e8).contains(&seconds) =>
                {
                    None
                }
                Some((metres, _))
                    if gap.is_finite()
                        && metres / 1000.0 < 0.9 * source.km_to(*target) - 2.0 * REACH_KM
                        && targets != sources =>
                {
                    None
                }
                Some((metres, seconds)) => {
                    Some([metres / 1000.0, seconds / 60.0].map(|it| it.max(0.0) as f32))
                }
                None => Some(NO_ROAD),
            };
            let legs = metres.into_iter().zip(seconds).zip(targets).map(leg).collect::<Option<_>>();
            rows.push((
                gap as f32,
                legs.ok_or_else(|| wrong("a leg is negative, endless or shorter than the straight line"))?,
            ));
        }
        Ok(rows)
    }

    /// Halves a block until the server takes it, or until it is the one pair that has no road.
    fn block(&mut self, sources: &[Point], targets: &[Point]) -> Result<Vec<Vec<Leg>>> {
        let side = sources.len().max(targets.len());
        match (side <= self.block).then(|| self.matrix(sources, targets)) {
            Some(Ok(rows)) => return Ok(rows.into_iter().map(|row| row.1).collect()),
            Some(Err(Refusal::NoRoad)) if side == 1 => return Ok(vec![vec![NO_ROAD]]),
            Some(Err(Refusal::TooBig(_))) if side > 1 => self.block = side.div_ceil(2),
            Some(Err(Refusal::Fatal(error) | Refusal::TooBig(error))) => return Err(error),
            Some(Err(Refusal::NoRoad)) | None => {}
        }
        if sources.len() == side {
            let (upper, lower) = sources.split_at(side / 2);
            return Ok([self.block(upper, targets)?, self.block(lower, targets)?].concat());
        }
        let (left, right) = targets.split_at(side / 2);
        Ok(self
            .block(sources, left)?
            .into_iter()
            .zip(self.block(sources, right)?)
            .map(|(left, right)| [left, right].concat())
            .collect())
    }

    /// Likewise, until it is the one point that is off the map.
    fn gaps_of(&self, points: &[Point]) -> Result<Vec<f32>> {
        match self.matrix(points, points) {
            Ok(rows) => Ok(rows.into_iter().map(|row| row.0).collect()),
            Err(Refusal::NoRoad | Refusal::TooBig(_)) if points.len() > 1 => {
                let (first, second) = points.split_at(points.len() / 2);
                Ok([self.gaps_of(first)?, self.gaps_of(second)?].concat())
            }
            Err(Refusal::NoRoad) => Ok(vec![f32::INFINITY]),
            Err(Refusal::Fatal(error) | Refusal::TooBig(error)) => Err(error),
        }
    }
}

fn locations(points: &[Point]) -> Value {
    points.iter().map(|point| point.degrees()).map(|[lon, lat]| json!({"lat": lat, "lon": lon})).collect()
}

fn coordinates(points: &[Point]) -> String {
    points
        .iter()
        .map(|point| point.degrees())
        .map(|[lon, lat]| format!("{lon:.6},{lat:.6}"))
        .collect::<Vec<_>>()
        .join(";")
}

impl Router for Server<'_> {
    fn gaps(&mut self, points: &[Point]) -> Result<Vec<f32>> {
        let mut gaps = Vec::new();
        for chunk in points.chunks(BLOCK / 2) {
            self.options.tell("asking for the stations' roads", gaps.len() as f64 / points.len() as f64);
            gaps.extend(self.gaps_of(chunk)?);
        }
        Ok(gaps)
    }

    fn table(&mut self, sources: &[Point], targets: &[Point]) -> Result<Vec<Vec<Leg>>> {
        let (mut rows, mut done) = (vec![Vec::new(); sources.len()], 0);
        for (from, rows) in sources.chunks(BLOCK).zip(rows.chunks_mut(BLOCK)) {
            for to in targets.chunks(BLOCK) {
                self.options
                    .tell("asking for distances", done as f64 / (sources.len() * targets.len()) as f64);
                rows.iter_mut().zip(self.block(from, to)?).for_each(|(row, part)| row.extend(part));
                done += from.len() * to.len();
            }
        }
        Ok(rows)
    }

    fn courses(&mut self, legs: &[[Point; 2]]) -> Result<Vec<Vec<Point>>> {
        let course = |(index, leg): (usize, &[Point; 2])| {
            self.options.tell("asking for the routes' lines", index as f64 / legs.len() as f64);
            let answer = match self.software {
                Software::Valhalla => {
                    let request = json!({"locations": locations(leg), "shape_format": "geojson", "directions_type": "none"});
                    self.ask("/route", Some(&self.request(request)))
                }
                Software::Osrm => self.ask(
                    &format!("/route/v1/driving/{}?overview=full&geometries=geojson", coordinates(leg)),
                    None,
                ),
            };
            match answer {
                Ok(answer) => {
                    let line = Vec::<[f64; 2]>::deserialize(&answer["routes"][0]["geometry"]["coordinates"]);
                    Ok(line
                        .map_err(|_| self.error("its route has no line"))?
                        .into_iter()
                        .map(Point::new)
                        .collect())
                }
                Err(Refusal::NoRoad) => Ok(Vec::new()),
                Err(Refusal::Fatal(error) | Refusal::TooBig(error)) => Err(error),
            }
        };
        legs.iter().enumerate().map(course).collect()
    }
}
