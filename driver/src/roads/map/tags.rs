//! What OpenStreetMap's tags mean for a laden tanker.

use crate::roads::Lorry;

/// Each sort of road: a truck's usual speed there, and how much more than its time a driver minds it. The order is its rank.
#[rustfmt::skip]
const SORTS: [(&str, f32, f32); 10] = [
    ("motorway", 80.0, 1.0), ("trunk", 70.0, 1.05), ("primary", 56.0, 1.05), ("secondary", 50.0, 1.05), ("tertiary", 42.0, 1.5),
    ("unclassified", 34.0, 1.7), ("residential", 26.0, 2.5), ("road", 26.0, 2.5), ("service", 15.0, 3.0), ("living_street", 8.0, 3.0),
];
/// These are for trucks only where a tag says so, and then like the last sort.
const OTHER_WAYS: [&str; 3] = ["track", "pedestrian", "busway"];
/// The share of a speed limit that traffic lets a truck keep up.
const FLOW: f32 = 0.8;
/// A road's usual speed allows for towns. Where its limit is known, it may be so much faster.
const OPEN_ROAD: f32 = 1.2;
/// On slip roads, on roundabouts and on loose ground.
const SLOW_KMH: [f32; 3] = [60.0, 25.0, 20.0];
/// The most particular first.
const VEHICLES: [&str; 4] = ["hgv", "motor_vehicle", "vehicle", "access"];
/// A truck cannot pass these, unless a tag says so.
const BARRIERS: [&str; 12] = [
    "bollard",
    "block",
    "chain",
    "bus_trap",
    "sump_buster",
    "cycle_barrier",
    "motorcycle_barrier",
    "kissing_gate",
    "stile",
    "turnstile",
    "jersey_barrier",
    "debris",
];

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
pub(super) enum Access {
    Open,
    /// Only to deliver there.
    Local,
    Barred,
}

/// Makes a number of a tag's value.
type Reader = fn(&str) -> Option<f64>;

/// A way that cars could drive.
#[derive(Debug, Clone, Copy)]
pub(super) struct Carriageway {
    pub rank: u8,
    pub kmh: f32,
    /// Along the way, and against it.
    pub access: [Access; 2],
}

pub(super) fn reluctance(rank: u8) -> f32 {
    SORTS.get(usize::from(rank)).map_or(1.0, |sort| sort.2)
}

pub(super) struct Tags<'a>(pub Vec<(&'a str, &'a str)>);

impl<'a> Tags<'a> {
    pub fn get(&self, key: &str) -> Option<&'a str> {
        self.find(&[key])
    }

    /// The value of the key that has these parts between its colons.
    fn find(&self, parts: &[&str]) -> Option<&'a str> {
        let is_it = |key: &str| {
            key.starts_with(parts[0]) && key.split(':').eq(parts.iter().copied().filter(|it| !it.is_empty()))
        };
        self.0.iter().find(|tag| is_it(tag.0)).map(|tag| tag.1)
    }

    pub fn carriageway(&self, lorry: Lorry) -> Option<Carriageway> {
        let highway = self.get("highway").filter(|_| self.get("area") != Some("yes"))?;
        let (sort, is_link) = highway.strip_suffix("_link").map_or((highway, false), |sort| (sort, true));
        let is_let_in = || {
            VEHICLES[..2]
                .iter()
                .find_map(|key| self.get(key))
                .is_some_and(|it| access(it) != Some(Access::Barred))
        };
        let rank = SORTS
            .iter()
            .position(|it| it.0 == sort)
            .or_else(|| (OTHER_WAYS.contains(&sort) && is_let_in()).then_some(SORTS.len() - 1))?;
        let is_round = matches!(self.get("junction"), Some("roundabout" | "circular"));
        let is_loose = matches!(
            self.get("surface"),
            Some("unpaved" | "gravel" | "dirt" | "ground" | "earth" | "sand" | "grass" | "compacted")
        );
        let limits =
            [self.find(&["maxspeed", "hgv"]), self.get("maxspeed")].into_iter().flatten().filter_map(speed);
        let slow = [is_link, is_round, is_loose].into_iter().zip(SLOW_KMH).filter(|it| it.0).map(|it| it.1);
        let usual =
            SORTS[rank].1 * if self.get("maxspeed").and_then(speed).is_some() { OPEN_ROAD } else { 1.0 };
        let kmh = limits.map(|limit| FLOW * limit).chain(slow).fold(usual.min(SORTS[0].1), f32::min);
        let closed = match self.find(&["oneway", "hgv"]).or(self.get("oneway")) {
            Some("yes" | "true" | "1") => [false, true],
            Some("-1" | "reverse") => [true, false],
            Some("reversible") => [true, true],
            Some(_) => [false, false],
            None => [false, is_round || highway == "motorway"],
        };
        let usual = match self.get("service") {
            Some("emergency_access") => Access::Barred,
            Some("driveway" | "parking_aisle" | "drive-through") => Access::Local,
            _ => Access::Open,
        };
        let side = |index: usize| {
            if closed[index] {
                Access::Barred
            } else {
                self.access(lorry, ["forward", "backward"][index], usual)
            }
        };
        Some(Carriageway { rank: rank as u8, kmh, access: [side(0), side(1)] })
    }

    /// Of a node on a way.
    pub fn passage(&self, lorry: Lorry) -> Access {
        match self.get("barrier") {
            Some(sort) => {
                self.access(lorry, "", if BARRIERS.contains(&sort) { Access::Barred } else { Access::Open })
            }
            None => self.limits(lorry, ""),
        }
    }

    fn access(&self, lorry: Lorry, side: &str, usual: Access) -> Access {
        let of = |key: &str| self.find(&[key, side]).or(self.get(key)).and_then(access);
        let general = VEHICLES.iter().find_map(|key| of(key)).or(of("motorcar")).unwrap_or(usual);
        // As in `no @ (weight>7.5)`. What holds only at some hours is not known here.
        let heavy = VEHICLES.iter().filter_map(|key| self.find(&[key, "conditional"])).flat_map(conditions);
        let heavy = heavy.filter(|it| is_too_large(it.1, lorry)).filter_map(|it| access(it.0)).max();
        // Petrol and diesel in tanks may not use tunnels of the categories D and E.
        let goods =
            [&["hazmat", side][..], &["hazmat"], &["hazmat", "water"], &["hazmat", "D"], &["hazmat", "E"]];
        let goods = goods.iter().filter_map(|key| access(self.find(key)?)).max();
        let category = ["adr_tunnel_cat", "tunnel_cat"].iter().find_map(|key| self.find(&["hazmat", key]));
        let tunnel = matches!(category, Some("D" | "E")).then_some(Access::Barred);
        [heavy, goods, tunnel].into_iter().flatten().fold(general.max(self.limits(lorry, side)), Access::max)
    }

    fn limits(&self, lorry: Lorry, side: &str) -> Access {
        if !self.0.iter().any(|tag| tag.0.starts_with("max") && !tag.0.starts_with("maxspeed")) {
            return Access::Open;
        }
        let [weight, height, width, length] = lorry.0;
        let sizes: [(_, _, Reader); 6] = [
            ("maxweight", weight, tonnes),
            ("maxweightrating", weight, tonnes),
            ("maxaxleload", lorry.axle_load(), tonnes),
            ("maxheight", height, metres),
            ("maxwidth", width, metres),
            ("maxlength", length, metres),
        ];
        let verdict = |(key, size, read): (&str, f64, Reader)| {
            let passes = |value: &str| read(value).is_none_or(|limit| size <= limit + 1e-9);
            let signed = [&[key, "hgv", side][..], &[key, "hgv"], &[key, side], &[key]]
                .into_iter()
                .find_map(|key| self.find(key));
            let exempted = [[key, "hgv", "conditional"], [key, "", "conditional"]]
                .into_iter()
                .filter_map(|key| self.find(&key));
            let exempted = exempted
                .flat_map(conditions)
                .filter(|it| it.1.contains("destination") || it.1.contains("delivery"))
                .map(|it| it.0);
            let mut exempted = exempted
                .chain(["destination", "delivery"].into_iter().filter_map(|who| self.find(&[key, who])));
            match signed.is_none_or(passes) {
                _ if !self.find(&[key, "physical"]).is_none_or(passes) => Access::Barred,
                true => Access::Open,
                false if exempted.any(passes) => Access::Local,
                false => Access::Barred,
            }
        };
        sizes.into_iter().map(verdict).fold(Access::Open, Access::max)
    }

    /// Of a relation: whether it says where a truck must go (true), or where it must not.
    pub fn turn_rule(&self) -> Option<bool> {
        let is_exempt = self
            .get("except")
            .is_some_and(|it| it.split(';').any(|it| ["hgv", "motor_vehicle"].contains(&it.trim())));
        let is_for_us = matches!(self.get("type"), Some("restriction" | "restriction:hgv")) && !is_exempt;
        let rule =
            ["hgv", "hazmat", "motor_vehicle", ""].iter().find_map(|who| self.find(&["restriction", who]));
        let rule = rule.filter(|it| is_for_us && !it.ends_with("_on_red"))?;
        (rule.starts_with("only_") || rule.starts_with("no_")).then(|| rule.starts_with("only_"))
    }

    /// Of a node: its name, and a number that is larger for a larger place.
    pub fn town(&self) -> Option<(&'a str, u32)> {
        let usual = [("city", 100_000), ("town", 10_000), ("village", 500)]
            .into_iter()
            .find(|it| Some(it.0) == self.get("place"))?
            .1;
        Some((
            self.get("name")?,
            self.get("population").and_then(|it| it.parse().ok()).map_or(usual, |it: u32| it.max(usual)),
        ))
    }
}

/// Of several values, the most lenient counts.
fn access(values: &str) -> Option<Access> {
    let one = |value: &str| match value.trim() {
        "yes" | "designated" | "permissive" | "official" => Some(Access::Open),
        "destination" | "delivery" | "customers" | "private" | "permit" | "local" | "discouraged"
        | "unsuitable" => Some(Access::Local),
        "no" | "agricultural" | "forestry" | "emergency" | "military" | "psv" | "bus" => Some(Access::Barred),
        _ => None,
    };
    values.split(';').filter_map(one).min()
}

/// Each value of a conditional tag, and its condition. A semicolon between brackets belongs to the condition.
fn conditions(text: &str) -> impl Iterator<Item = (&str, &str)> {
    let mut depth = 0;
    let ends = move |letter: char| {
        depth += i32::from(letter == '(') - i32::from(letter == ')');
        letter == ';' && depth <= 0
    };
    text.split(ends)
        .filter_map(|rule| rule.split_once('@'))
        .map(|(value, when)| (value.trim(), when.trim_matches([' ', '(', ')'])))
}

fn is_too_large(condition: &str, lorry: Lorry) -> bool {
    let Some((what, limit)) = condition.split_once('>') else { return false };
    let (limit, [weight, height, width, length]) = (limit.trim_start_matches('='), lorry.0);
    let over = |size: f64, limit: Option<f64>| limit.is_some_and(|limit| size > limit);
    match what.trim() {
        "weight" | "weightrating" => over(weight, tonnes(limit)),
        "height" => over(height, metres(limit)),
        "width" => over(width, metres(limit)),
        "length" => over(length, metres(limit)),
        _ => false,
    }
}

/// A number above zero times the factor of its unit.
fn measure(text: &str, units: &[(&str, f64)]) -> Option<f64> {
    let text = text.split(';').next()?.trim();
    let (number, unit) =
        text.split_at(text.find(|it: char| !it.is_ascii_digit() && !".,".contains(it)).unwrap_or(text.len()));
    let factor = units.iter().find(|it| it.0.eq_ignore_ascii_case(unit.trim()))?.1;
    Some(number.replace(',', ".").parse::<f64>().ok()? * factor).filter(|&it| it > 0.0)
}

fn tonnes(text: &str) -> Option<f64> {
    measure(
        text,
        &[
            ("", 1.0),
            ("t", 1.0),
            ("tonnes", 1.0),
            ("kg", 0.001),
            ("st", 0.907_185),
            ("lt", 1.016_047),
            ("lbs", 0.000_453_592),
        ],
    )
}

fn metres(text: &str) -> Option<f64> {
    const FOOT: f64 = 0.3048;
    match text.split_once('\'') {
        Some((feet, inches)) => Some(
            measure(feet, &[("", FOOT)])?
                + measure(inches, &[("\"", FOOT / 12.0), ("", FOOT / 12.0)]).unwrap_or(0.0),
        ),
        // Lower than the law asks of a road, by an amount that is not known.
        None if text == "below_default" => Some(3.5),
        None => measure(text, &[("", 1.0), ("m", 1.0), ("cm", 0.01), ("ft", FOOT)]),
    }
}

fn speed(text: &str) -> Option<f32> {
    let named = [("urban", 50.0), ("walk", 7.0), ("living_street", 7.0), ("30", 30.0)]
        .into_iter()
        .find(|it| text.ends_with(it.0));
    let kmh = measure(text, &[("", 1.0), ("km/h", 1.0), ("mph", 1.609_344)]).or(named.map(|it| it.1))?;
    Some(kmh.max(5.0) as f32)
}
