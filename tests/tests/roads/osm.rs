//! Small OpenStreetMap extracts, written in the PBF format without compression.

use serde_json::{Value, json};

/// Nodes lie on a grid at the equator, and are named by their kilometres to the east and to the north.
pub type Node = (i64, i64);

const KM_A_DEGREE: f64 = 111.195;

pub fn position((east, north): (f64, f64)) -> Value {
    json!({"lon": east / KM_A_DEGREE, "lat": north / KM_A_DEGREE})
}

/// Tags are written as `key=value`, with `|` between them.
#[derive(Default, Clone)]
pub struct Map {
    nodes: Vec<(Node, String)>,
    ways: Vec<(Vec<Node>, String)>,
    turns: Vec<(Vec<Member>, String)>,
}

#[derive(Clone, Copy)]
pub enum Member {
    /// A role, and the way's number in the order of adding, from 1.
    Way(&'static str, i64),
    Via(Node),
}

impl Map {
    pub fn way(mut self, nodes: &[Node], tags: &str) -> Self {
        self.ways.push((nodes.into(), tags.into()));
        nodes.iter().fold(self, |map, &node| map.node(node, ""))
    }

    /// A node keeps the tags that it is first given.
    pub fn node(mut self, node: Node, tags: &str) -> Self {
        if self.nodes.iter().all(|it| it.0 != node) {
            self.nodes.push((node, tags.into()));
        }
        self
    }

    pub fn turn(mut self, members: &[Member], tags: &str) -> Self {
        self.turns.push((members.into(), format!("type=restriction|{tags}")));
        self
    }

    pub fn bytes(&self) -> Vec<u8> {
        let id = |node: Node| 1 + self.nodes.iter().position(|it| it.0 == node).unwrap() as i64;
        let mut strings = Strings(vec![String::new()]);
        let mut groups = [Vec::new(), Vec::new(), Vec::new()];
        for (node, tags) in &self.nodes {
            let degrees = |km: i64| zigzag((km as f64 / KM_A_DEGREE * 1e7).round() as i64);
            let place = [number(8, degrees(node.1)), number(9, degrees(node.0))].concat();
            groups[0].extend(field(1, &[number(1, zigzag(id(*node))), strings.tags(tags), place].concat()));
        }
        for (way, (nodes, tags)) in (1..).zip(&self.ways) {
            let nodes = differences(8, nodes.iter().map(|&node| id(node)));
            groups[1].extend(field(3, &[number(1, way), strings.tags(tags), nodes].concat()));
        }
        for (turn, (members, tags)) in (1..).zip(&self.turns) {
            let members = members.iter().map(|member| match *member {
                Member::Way(role, way) => (role, way, 1),
                Member::Via(node) => ("via", id(node), 0),
            });
            let roles = packed(8, members.clone().map(|it| strings.index(it.0)));
            let ids = differences(9, members.clone().map(|it| it.1));
            let sorts = packed(10, members.map(|it| it.2));
            groups[2].extend(field(4, &[number(1, turn), strings.tags(tags), roles, ids, sorts].concat()));
        }
        let table: Vec<u8> = strings.0.iter().flat_map(|text| field(1, text.as_bytes())).collect();
        let data = [field(1, &table), groups.iter().flat_map(|group| field(2, group)).collect()].concat();
        [blob("OSMHeader", &field(4, b"OsmSchema-V0.6")), blob("OSMData", &data)].concat()
    }
}

struct Strings(Vec<String>);

impl Strings {
    fn index(&mut self, text: &str) -> u64 {
        self.0.push(text.into());
        self.0.len() as u64 - 1
    }

    fn tags(&mut self, tags: &str) -> Vec<u8> {
        let pairs = || tags.split('|').filter_map(|tag| tag.split_once('='));
        [packed(2, pairs().map(|it| self.index(it.0))), packed(3, pairs().map(|it| self.index(it.1)))]
            .concat()
    }
}

fn varint(value: u64) -> Vec<u8> {
    if value < 128 { vec![value as u8] } else { [vec![value as u8 | 128], varint(value >> 7)].concat() }
}

fn zigzag(value: i64) -> u64 {
    ((value << 1) ^ (value >> 63)) as u64
}

fn number(key: u64, value: u64) -> Vec<u8> {
    [varint(key << 3), varint(value)].concat()
}

fn field(key: u64, content: &[u8]) -> Vec<u8> {
    [&varint(key << 3 | 2), &varint(content.len() as u64), content].concat()
}

fn packed(key: u64, values: impl Iterator<Item = u64>) -> Vec<u8> {
    field(key, &values.flat_map(varint).collect::<Vec<_>>())
}

fn differences(key: u64, values: impl Iterator<Item = i64>) -> Vec<u8> {
    packed(key, values.scan(0, |last, value| Some(zigzag(value - std::mem::replace(last, value)))))
}

fn blob(sort: &str, content: &[u8]) -> Vec<u8> {
    let blob = field(1, content);
    let header = [field(1, sort.as_bytes()), number(3, blob.len() as u64)].concat();
    [&(header.len() as u32).to_be_bytes()[..], &header, &blob].concat()
}
