//! Reads an `.osm.pbf` file in two passes: its ways and relations, and then the nodes that those have.

use std::collections::HashMap;
use std::io::{BufReader, Read};
use std::ops::Range;
use std::path::Path;

use osmpbf::{Element, ElementReader, RelMemberType};

use super::network::{Arc, Network, Restriction, Road};
use super::tags::{Access, Carriageway, Tags};
use crate::error::{Error, Result};
use crate::roads::{Lorry, Point};

/// What traffic lights and a toll booth cost, on average.
const HALTS: [(&str, &str, u8); 2] = [("highway", "traffic_signals", 6), ("barrier", "toll_booth", 15)];
/// Seconds that a truck loses for each right angle by which a road bends.
const BEND_SECONDS: f64 = 1.0;
/// The ways between the first and the last of a turn restriction.
const MOST_VIAS: usize = 8;

struct Way {
    id: i64,
    /// Its part of the references.
    nodes: Range<usize>,
    carriageway: Carriageway,
}

/// The ways that it comes from, passes and leads to, and the node at which it holds if it passes none.
struct Turn {
    ways: [Vec<i64>; 3],
    node: Option<i64>,
    is_only: bool,
}

#[derive(Clone, Copy)]
struct Node {
    point: Option<Point>,
    access: Access,
    seconds: u8,
    /// How often ways have it, with their ends counted twice.
    uses: u8,
    junction: Option<u32>,
}

/// Tells how much of it has been read.
struct Metered<'a> {
    file: std::fs::File,
    read: u64,
    tell: &'a (dyn Fn(u64) + Sync),
}

impl Read for Metered<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.file.read(buffer).inspect(|&count| {
            self.read += count as u64;
            (self.tell)(self.read);
        })
    }
}

fn pass(path: &Path, progress: &(dyn Fn(f64) + Sync), visit: impl FnMut(Element)) -> Result<()> {
    let file = std::fs::File::open(path)
        .map_err(|error| Error::input(format!("the map cannot be opened: {error}")))?;
    let length = file.metadata().map_or(1, |it| it.len().max(1));
    let source = Metered { file, read: 0, tell: &|read| progress(read as f64 / length as f64) };
    ElementReader::new(BufReader::with_capacity(1 << 20, source)).for_each(visit).map_err(|error| {
        Error::input(format!("this is no whole OpenStreetMap extract in the PBF format ({error}); download the .osm.pbf file again"))
    })
}

pub(super) fn read(path: &Path, lorry: Lorry, progress: &(dyn Fn(f64) + Sync)) -> Result<Network> {
    let (mut ways, mut references, mut turns) = (Vec::new(), Vec::new(), Vec::new());
    pass(path, &|done| progress(done / 2.0), |element| match element {
        Element::Way(way) if way.tags().any(|tag| tag.0 == "highway") => {
            if let Some(carriageway) = Tags(way.tags().collect()).carriageway(lorry) {
                let first = references.len();
                references.extend(way.refs());
                ways.push(Way { id: way.id(), nodes: first..references.len(), carriageway });
            }
        }
        Element::Relation(relation) => {
            turns.extend(Tags(relation.tags().collect()).turn_rule().map(|is_only| {
                let members = |role: &str, sort| -> Vec<_> {
                    relation
                        .members()
                        .filter(|it| it.member_type == sort && it.role().is_ok_and(|it| it == role))
                        .map(|it| it.member_id)
                        .collect()
                };
                let ways = ["from", "via", "to"].map(|role| members(role, RelMemberType::Way));
                Turn { ways, node: members("via", RelMemberType::Node).pop(), is_only }
            }))
        }
        _ => {}
    })?;
    let mut ids = references.clone();
    ids.sort_unstable();
    ids.dedup();
    ids.shrink_to_fit();
    let mut nodes =
        vec![Node { point: None, access: Access::Open, seconds: 0, uses: 0, junction: None }; ids.len()];
    let mut towns = Vec::new();
    let mut note = |id: i64, point: Point, tags: Tags| {
        let is_on_earth =
            point.lat.unsigned_abs() <= 900_000_000 && point.lon.unsigned_abs() <= 1_800_000_000;
        if let Some(node) = ids.binary_search(&id).ok().filter(|_| is_on_earth).map(|index| &mut nodes[index])
        {
            node.point = Some(point);
            if !tags.0.is_empty() {
                node.access = tags.passage(lorry);
                node.seconds = HALTS.iter().find(|it| tags.get(it.0) == Some(it.1)).map_or(0, |it| it.2);
            }
        }
        towns.extend(
            tags.town().map(|(name, size)| {
                (std::cmp::Reverse(size), name.chars().take(60).collect::<String>(), point)
            }),
        );
    };
    pass(path, &|done| progress(0.5 + done / 2.0), |element| match element {
        Element::Node(it) => note(
            it.id(),
            Point { lon: it.decimicro_lon(), lat: it.decimicro_lat() },
            Tags(it.tags().collect()),
        ),
        Element::DenseNode(it) => note(
            it.id(),
            Point { lon: it.decimicro_lon(), lat: it.decimicro_lat() },
            Tags(it.tags().collect()),
        ),
        _ => {}
    })?;
    towns.sort();
    ways.sort_by_key(|way| way.id);
    let references: Vec<usize> =
        references.into_iter().map(|id| ids.partition_point(|&it| it < id)).collect();
    let mut builder = Builder { nodes, network: Network::default(), roads_of: HashMap::new() };
    builder.network.towns = towns.into_iter().map(|(_, name, point)| (name, point)).collect();
    builder.roads_of = turns.iter().flat_map(|turn| turn.ways.concat()).map(|way| (way, 0..0)).collect();
    builder.add_ways(&ways, &references);
    turns.iter().for_each(|turn| builder.add_turn(turn, &ids));
    match builder.network.roads.is_empty() {
        true => {
            Err(Error::input("the map has no roads; it may be cut short, or an extract of something else"))
        }
        false => Ok(builder.network),
    }
}

struct Builder {
    nodes: Vec<Node>,
    network: Network,
    /// Of the ways that turn restrictions name.
    roads_of: HashMap<i64, Range<u32>>,
}

impl Builder {
    fn add_ways(&mut self, ways: &[Way], references: &[usize]) {
        // An extract may lack the nodes of a way beyond its border.
        let is_known: Vec<bool> = self.nodes.iter().map(|node| node.point.is_some()).collect();
        let runs = |way: &Way| {
            references[way.nodes.clone()].split(|&node| !is_known[node]).filter(|run| run.len() > 1)
        };
        for run in ways.iter().flat_map(runs) {
            for &node in run.iter().chain([&run[0], &run[run.len() - 1]]) {
                self.nodes[node].uses = self.nodes[node].uses.saturating_add(1);
            }
        }
        // Junctions that lie near each other get numbers near each other, which a search's memory rewards.
        let is_junction = |node: &Node| node.uses > 1 || node.access != Access::Open;
        let mut junctions: Vec<_> = self.nodes.iter_mut().filter(|node| is_junction(node)).collect();
        junctions.sort_by_cached_key(|node| node.point.map(|it| (it.lat >> 17, it.lon >> 17)));
        junctions.iter_mut().zip(0..).for_each(|(node, number)| node.junction = Some(number));
        self.network.junctions = junctions.len() as u32;
        for way in ways {
            let first = self.network.roads.len() as u32;
            for run in runs(way) {
                let cuts: Vec<_> =
                    (0..run.len()).filter(|&it| self.nodes[run[it]].junction.is_some()).collect();
                cuts.windows(2).for_each(|pair| self.add_road(&run[pair[0]..=pair[1]], way.carriageway));
            }
            self.roads_of.entry(way.id).and_modify(|roads| *roads = first..self.network.roads.len() as u32);
        }
    }

    fn add_road(&mut self, run: &[usize], Carriageway { rank, kmh, access }: Carriageway) {
        let (network, ends) = (&mut self.network, [run[0], run[run.len() - 1]].map(|it| self.nodes[it]));
        let first = network.points.len();
        network.points.extend(run.iter().filter_map(|&node| self.nodes[node].point));
        let line = &network.points[first..];
        let metres = 1000.0 * line.windows(2).map(|pair| pair[0].km_to(pair[1])).sum::<f64>();
        let halts = run
            .windows(2)
            .map(|pair| f64::from(self.nodes[pair[0]].seconds + self.nodes[pair[1]].seconds) / 2.0);
        let seconds = 3.6 * metres / f64::from(kmh) + halts.sum::<f64>() + BEND_SECONDS * right_angles(line);
        // Each road that ends at a barrier gets a junction of its own, so that it can be driven up to there.
        let junctions = ends.map(|node| match node.junction.filter(|_| node.access != Access::Barred) {
            Some(junction) => junction,
            None => (network.junctions, network.junctions += 1).0,
        });
        let gate =
            if ends.iter().any(|node| node.access == Access::Local) { Access::Local } else { Access::Open };
        network.roads.push(Road {
            ends: junctions,
            points: [first, network.points.len()].map(|it| it as u32),
            metres: metres as f32,
            seconds: seconds as f32,
            access: access.map(|side| side.max(gate)),
            rank,
        });
    }

    /// The arcs of a way in each of its two directions.
    fn directions(&self, way: i64) -> [Vec<Arc>; 2] {
        let roads = self.roads_of.get(&way).cloned().unwrap_or_default();
        [roads.clone().map(|road| 2 * road).collect(), roads.rev().map(|road| 2 * road + 1).collect()]
    }

    /// One whose ways do not join up is passed over.
    fn add_turn(&mut self, Turn { ways: [from, via, to], node, is_only }: &Turn, ids: &[i64]) {
        let (network, mut found) = (&self.network, Vec::new());
        let junction = node.map(|id| self.nodes[ids.binary_search(&id).ok()?].junction);
        for first in from.iter().flat_map(|&way| self.directions(way).concat()) {
            if junction.map_or(via.is_empty() || via.len() > MOST_VIAS, |it| it != Some(network.head(first)))
            {
                continue;
            }
            let (mut arcs, mut left) = (vec![first], if node.is_some() { Vec::new() } else { via.clone() });
            let here = |arcs: &[Arc]| network.head(arcs[arcs.len() - 1]);
            while let Some((index, next)) = (0..left.len())
                .flat_map(|index| self.directions(left[index]).map(|arcs| (index, arcs)))
                .find(|(_, next)| next.first().is_some_and(|&arc| network.tail(arc) == here(&arcs)))
            {
                arcs.extend(next);
                left.swap_remove(index);
            }
            let lasts = to
                .iter()
                .flat_map(|&way| self.directions(way).concat())
                .filter(|&arc| network.tail(arc) == here(&arcs));
            // From a way onto itself can only mean turning round.
            let lasts =
                lasts.filter(|&last| left.is_empty() && (from != to || arcs.len() > 1 || last == first ^ 1));
            found.extend(
                lasts.map(|last| Restriction { arcs: [&arcs[..], &[last]].concat(), is_only: *is_only }),
            );
        }
        self.network.restrictions.extend(found);
    }
}

/// How much a line bends in all.
fn right_angles(line: &[Point]) -> f64 {
    let heading = |from: Point, to: Point| {
        let ([lon, lat], [to_lon, to_lat]) = (from.degrees(), to.degrees());
        (to_lat - lat).atan2((to_lon - lon) * lat.to_radians().cos())
    };
    let bend = |it: &[Point]| {
        (heading(it[1], it[2]) - heading(it[0], it[1]) + 3.0 * std::f64::consts::PI) % std::f64::consts::TAU
    };
    line.windows(3).map(|it| (bend(it) - std::f64::consts::PI).abs()).sum::<f64>()
        / std::f64::consts::FRAC_PI_2
}
