//! The graph that is searched. A node is a junction, together with as much of the way there as turn restrictions need.
//!
//! Most junctions have only their plain node, whose index is their own. Near a restriction a junction also has one for each
//! way of arriving, so that a truck cannot dodge it by turning round in the street.

use std::collections::HashMap;

use petgraph::graph::{DiGraph, NodeIndex};

use super::network::{Arc, Network};

/// The junctions after a restriction at which turning round is dear. Further on, there is taken to be a place for it.
const WATCHED_JUNCTIONS: usize = 4;
/// What it costs there, in hundredths of a second. It stays possible, since a map may have no other way out.
const U_TURN: u32 = 100 * 900;
/// A part of the network with so many nodes that all reach one another, or half as many as the largest, is a main one.
const MAIN_PART: usize = 1000;

#[derive(Clone, Copy)]
pub(super) struct Step {
    pub cost: u32,
    pub arc: Arc,
}

pub(super) struct Graph {
    pub network: Network,
    pub steps: DiGraph<(), Step>,
    /// The further nodes of each junction that has any.
    pub variants: HashMap<u32, Vec<NodeIndex>>,
    /// For each road, whether it is in a main part.
    pub is_main: Vec<bool>,
}

/// What may follow some arcs.
#[derive(Default)]
struct Rule {
    banned: Vec<Arc>,
    only: Vec<Arc>,
}

impl Graph {
    pub fn new(network: Network) -> Self {
        let mut arcs: Vec<Arc> =
            (0..2 * network.roads.len() as Arc).filter(|&arc| network.is_open(arc)).collect();
        arcs.sort_by_cached_key(|&arc| network.tail(arc));
        let leaving = |junction: u32| {
            let first = arcs.partition_point(|&arc| network.tail(arc) < junction);
            arcs[first..].iter().copied().take_while({
                let network = &network;
                move |&arc| network.tail(arc) == junction
            })
        };
        let mut rules = HashMap::<&[Arc], Rule>::new();
        for restriction in &network.restrictions {
            let Some((&last, before)) = restriction.arcs.split_last() else { continue };
            (1..before.len()).for_each(|length| _ = rules.entry(&before[..length]).or_default());
            let rule = rules.entry(before).or_default();
            if restriction.is_only { rule.only.push(last) } else { rule.banned.push(last) }
        }
        let mut is_watched = vec![false; network.junctions as usize];
        let mut front: Vec<u32> =
            network.restrictions.iter().flat_map(|it| &it.arcs).map(|&arc| network.tail(arc ^ 1)).collect();
        for _ in 0..=WATCHED_JUNCTIONS {
            front.retain(|&junction| !std::mem::replace(&mut is_watched[junction as usize], true));
            front = front.into_iter().flat_map(leaving).map(|arc| network.head(arc)).collect();
        }

        let mut steps = DiGraph::with_capacity(is_watched.len(), arcs.len());
        (0..network.junctions).for_each(|_| _ = steps.add_node(()));
        let (mut nodes, mut open, mut variants) = (HashMap::new(), Vec::new(), HashMap::<u32, Vec<_>>::new());
        let mut plain = arcs.iter().map(|&arc| (NodeIndex::new(network.tail(arc) as usize), vec![arc]));
        while let Some((from, history)) = plain.next().or_else(|| open.pop()) {
            let (arc, head) = (history[history.len() - 1], network.head(history[history.len() - 1]));
            let to = if is_watched[head as usize] {
                let kept = (0..history.len())
                    .map(|it| &history[it..])
                    .find(|it| rules.contains_key(it))
                    .unwrap_or(&history[history.len() - 1..]);
                *nodes.entry(kept.to_vec()).or_insert_with(|| {
                    let node = steps.add_node(());
                    let holding = || (0..kept.len()).filter_map(|it| rules.get(&kept[it..]));
                    let is_allowed = |next: &Arc| {
                        holding().all(|it| {
                            !it.banned.contains(next) && (it.only.is_empty() || it.only.contains(next))
                        })
                    };
                    open.extend(
                        leaving(head).filter(is_allowed).map(|next| (node, [kept, &[next]].concat())),
                    );
                    variants.entry(head).or_default().push(node);
                    node
                })
            } else {
                NodeIndex::new(head as usize)
            };
            let turns_round = history.len() > 1 && history[history.len() - 2] == arc ^ 1;
            let cost = network.road(arc).cost(arc as usize % 2, 1.0).saturating_add(if turns_round {
                U_TURN
            } else {
                0
            });
            steps.add_edge(from, to, Step { cost, arc });
        }
        let is_main = main_roads(&steps, network.roads.len());
        Self { network, steps, variants, is_main }
    }
}

fn main_roads(steps: &DiGraph<(), Step>, roads: usize) -> Vec<bool> {
    let parts = petgraph::algo::kosaraju_scc(steps);
    let least = MAIN_PART.min(parts.iter().map(Vec::len).max().unwrap_or(0).div_ceil(2));
    let (mut part_of, mut is_main) = (vec![None; steps.node_count()], vec![false; roads]);
    for (index, part) in parts.iter().enumerate().filter(|it| it.1.len() >= least) {
        part.iter().for_each(|node| part_of[node.index()] = Some(index as u32));
    }
    for edge in steps.raw_edges() {
        let [from, to] = [edge.source(), edge.target()].map(|node| part_of[node.index()]);
        is_main[edge.weight.arc as usize / 2] |= from.is_some() && from == to;
    }
    is_main
}
