//! Dijkstra's algorithm from one spot to many, or from many to one.

use std::cmp::Reverse;

use petgraph::Direction::{Incoming, Outgoing};
use petgraph::graph::NodeIndex;
use petgraph::visit::EdgeRef;
use radix_heap::RadixHeapMap;

use super::network::Arc;
use super::spots::{Link, Spot};
use super::turns::Graph;
use crate::roads::{Leg, NO_ROAD, Point};

/// An arc, and the shares of its length between which it is driven.
type Stretch = (Arc, [f32; 2]);

/// The least cost of a node so far, and the edge that gives it.
const UNSEEN: (u32, u32) = (u32::MAX, u32::MAX);

pub(super) struct Search<'a> {
    graph: &'a Graph,
    labels: Vec<(u32, u32)>,
    seen: Vec<u32>,
    is_goal: Vec<bool>,
    heap: RadixHeapMap<Reverse<u32>, u32>,
}

impl<'a> Search<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let nodes = graph.steps.node_count();
        Self {
            graph,
            labels: vec![UNSEEN; nodes],
            seen: Vec::new(),
            is_goal: vec![false; nodes],
            heap: RadixHeapMap::new(),
        }
    }

    fn cost(&self, (arc, [from, to]): Stretch) -> u32 {
        self.graph.network.road(arc).cost(arc as usize % 2, (to - from).min(0.999))
    }

    fn reach(&mut self, node: usize, label: (u32, u32)) {
        if label.0 < self.labels[node].0 {
            self.seen.extend((self.labels[node] == UNSEEN).then_some(node as u32));
            self.labels[node] = label;
            self.heap.push(Reverse(label.0), node as u32);
        }
    }

    /// The cheapest of a spot's links that has been reached, with the cost by way of it.
    fn best<'s>(&self, links: &'s [Link]) -> Option<(u32, &'s Link)> {
        let total = |link: &'s Link| {
            (self.labels[link.node.index()].0.saturating_add(self.cost((link.arc, link.span))), link)
        };
        links.iter().map(total).filter(|it| it.0 < u32::MAX).min_by_key(|it| it.0)
    }

    /// Goes on until no far spot can be reached for less.
    fn run(&mut self, near: &Spot, far: &[Spot], is_forward: bool) {
        let (steps, [own, other]) = (&self.graph.steps, [!is_forward, is_forward].map(usize::from));
        self.seen.drain(..).for_each(|node| self.labels[node as usize] = UNSEEN);
        self.heap.clear();
        near.links[own]
            .iter()
            .for_each(|link| self.reach(link.node.index(), (self.cost((link.arc, link.span)), u32::MAX)));
        let goals = || far.iter().flat_map(|spot| &spot.links[other]).map(|link| link.node.index());
        goals().for_each(|node| self.is_goal[node] = true);
        let (mut waiting, mut bound): (Vec<_>, _) =
            (far.iter().filter(|it| !it.links[other].is_empty()).collect(), 0);
        while let Some((Reverse(cost), node)) =
            self.heap.pop().filter(|it| !waiting.is_empty() || it.0.0 <= bound)
        {
            if cost > self.labels[node as usize].0 {
                continue;
            }
            while self.is_goal[node as usize]
                && let Some((total, _)) = waiting.last().and_then(|spot| self.best(&spot.links[other]))
            {
                bound = bound.max(total);
                waiting.pop();
            }
            for edge in steps
                .edges_directed(NodeIndex::new(node as usize), if is_forward { Outgoing } else { Incoming })
            {
                let next = if is_forward { edge.target() } else { edge.source() };
                self.reach(next.index(), (cost.saturating_add(edge.weight().cost), edge.id().index() as u32));
            }
        }
        goals().for_each(|node| self.is_goal[node] = false);
    }

    /// After a run, the stretches between its near spot and a far one, from the far end on.
    fn way(&self, near: &Spot, far: &Spot, is_forward: bool) -> Option<Vec<Stretch>> {
        let (graph, [own, other]) = (self.graph, [!is_forward, is_forward].map(usize::from));
        let (best, (from, to)) =
            (self.best(&far.links[other]), if is_forward { (near.at, far.at) } else { (far.at, near.at) });
        let direct =
            from.zip(to).filter(|(from, to)| from.0 == to.0).map(|((road, from), (_, to))| {
                match from <= to {
                    true => (2 * road, [from, to]),
                    false => (2 * road + 1, [1.0 - from, 1.0 - to]),
                }
            });
        let is_usable = |it: &Stretch| graph.network.is_open(it.0) || it.1[0] == it.1[1];
        if let Some(direct) =
            direct.filter(|it| is_usable(it) && best.is_none_or(|best| self.cost(*it) <= best.0))
        {
            return Some(vec![direct]);
        }
        let (_, last) = best?;
        let (mut way, mut node) = (vec![(last.arc, last.span)], last.node);
        while let Some(edge) = graph.steps.raw_edges().get(self.labels[node.index()].1 as usize) {
            way.push((edge.weight.arc, [0.0, 1.0]));
            node = if is_forward { edge.source() } else { edge.target() };
        }
        let first = near.links[own]
            .iter()
            .filter(|it| it.node == node)
            .min_by_key(|it| self.cost((it.arc, it.span)))?;
        way.push((first.arc, first.span));
        Some(way)
    }

    pub fn legs(&mut self, near: &Spot, far: &[Spot], is_forward: bool) -> Vec<Leg> {
        self.run(near, far, is_forward);
        let add = |[km, minutes]: [f64; 2], (arc, [from, to]): Stretch| {
            let (road, share) = (self.graph.network.road(arc), f64::from(to - from));
            [km + share * f64::from(road.metres) / 1000.0, minutes + share * f64::from(road.seconds) / 60.0]
        };
        let leg = |way: Vec<Stretch>| way.into_iter().fold([0.0; 2], add).map(|sum| sum as f32);
        far.iter().map(|spot| self.way(near, spot, is_forward).map_or(NO_ROAD, leg)).collect()
    }

    pub fn course(&mut self, from: &Spot, to: &Spot) -> Vec<Point> {
        self.run(from, std::slice::from_ref(to), true);
        let (network, mut course) = (&self.graph.network, Vec::new());
        for (arc, span) in self.way(from, to, true).into_iter().flatten().rev() {
            let (road, mut metres) = (network.road(arc), 0.0);
            let (mut line, [first, last]) =
                (network.line(road).to_vec(), span.map(|share| f64::from(share * road.metres)));
            if arc % 2 == 1 {
                line.reverse();
            }
            for pair in line.windows(2) {
                let (length, [start, end]) =
                    (1000.0 * pair[0].km_to(pair[1]), [pair[0].degrees(), pair[1].degrees()]);
                let at = |along: f64| {
                    Point::new([0, 1].map(|axis| {
                        start[axis] + (end[axis] - start[axis]) * ((along - metres) / length).clamp(0.0, 1.0)
                    }))
                };
                course.extend(
                    [first, last]
                        .into_iter()
                        .filter(|_| length > 0.0 && first <= metres + length && last >= metres)
                        .map(at),
                );
                metres += length;
            }
        }
        course.dedup();
        course
    }
}
