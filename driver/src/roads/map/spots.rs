//! Where points meet the roads.

use petgraph::graph::NodeIndex;
use petgraph::visit::EdgeRef;
use rstar::primitives::GeomWithData;
use rstar::{AABB, RTree};

use super::network::Arc;
use super::turns::Graph;
use crate::problem::travel::EARTH_RADIUS_KM;
use crate::roads::{Point, REACH_KM};

/// A road that the truck can reach goes before a nearer one that it cannot, if it is no more than so many kilometres further.
const LEEWAY_KM: f64 = 0.25;
/// Within so many metres of a junction, a point is at it.
const AT_JUNCTION: f32 = 1.0;
const KM_A_DEGREE: f64 = EARTH_RADIUS_KM * std::f64::consts::PI / 180.0;

/// A piece of a road between a spot and a node: an arc, and the shares of its length at which the piece begins and ends.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub node: NodeIndex,
    pub arc: Arc,
    pub span: [f32; 2],
}

#[derive(Default)]
pub(super) struct Spot {
    /// To the nearest road of any sort.
    pub gap_km: f64,
    /// The index of its road, and the share of that road's length at which it lies.
    pub at: Option<(u32, f32)>,
    /// The ways out, and the ways in.
    pub links: [Vec<Link>; 2],
}

#[derive(Clone, Copy)]
struct Nearest {
    km: f64,
    road: u32,
    /// The index of a point of the road, and how far along it is to the next.
    along: (usize, f64),
}

/// The points are few and the roads many, so it is the points that are indexed.
pub(super) fn find(graph: &Graph, points: &[Point]) -> Vec<Spot> {
    let network = &graph.network;
    let index = RTree::bulk_load(
        points.iter().zip(0_usize..).map(|(it, index)| GeomWithData::new(it.degrees(), index)).collect(),
    );
    let widths: Vec<f64> = points.iter().map(|it| it.degrees()[1].to_radians().cos().max(0.01)).collect();
    let reach = [widths.iter().copied().fold(1.0, f64::min), 1.0].map(|width| REACH_KM / KM_A_DEGREE / width);
    // Of any road, of those that are open to the truck, and of those in a main part.
    let mut nearest = vec![[Nearest { km: REACH_KM, road: u32::MAX, along: (0, 0.0) }; 3]; points.len()];
    for (number, road) in (0..).zip(&network.roads) {
        let line = network.line(road);
        let corner = |pick: fn(f64, f64) -> f64, sign: f64| {
            [0, 1].map(|axis| {
                line.iter().map(|it| it.degrees()[axis]).reduce(pick).unwrap_or(0.0) + sign * reach[axis]
            })
        };
        let suits = [
            true,
            network.is_open(2 * number) || network.is_open(2 * number + 1),
            graph.is_main[number as usize],
        ];
        for found in
            index.locate_in_envelope(AABB::from_corners(corner(f64::min, -1.0), corner(f64::max, 1.0)))
        {
            let ([lon, lat], width) = (*found.geom(), widths[found.data]);
            let flat = |point: Point| {
                [(point.degrees()[0] - lon) * width * KM_A_DEGREE, (point.degrees()[1] - lat) * KM_A_DEGREE]
            };
            for (first, pair) in line.windows(2).enumerate() {
                let ([x, y], [to_x, to_y]) = (flat(pair[0]), flat(pair[1]));
                let (across, up) = (to_x - x, to_y - y);
                let along = (-(x * across + y * up) / (across * across + up * up).max(1e-18)).clamp(0.0, 1.0);
                let km = ((x + along * across).powi(2) + (y + along * up).powi(2)).sqrt();
                for (best, _) in nearest[found.data].iter_mut().zip(suits).filter(|it| it.1 && km < it.0.km) {
                    *best = Nearest { km, road: number, along: (first, along) };
                }
            }
        }
    }
    let spot = |[any, open, main]: [Nearest; 3]| {
        let chosen = [main, open].into_iter().find(|it| it.road != u32::MAX && it.km <= any.km + LEEWAY_KM);
        let gap_km = if any.road == u32::MAX { f64::INFINITY } else { any.km };
        Spot { gap_km, ..chosen.map(|it| on_road(graph, it)).unwrap_or_default() }
    };
    nearest.into_iter().map(spot).collect()
}

/// A truck can turn on a forecourt, so it may leave in either direction that the road allows.
fn on_road(graph: &Graph, Nearest { road: number, along: (first, along), .. }: Nearest) -> Spot {
    let (network, road) = (&graph.network, graph.network.road(2 * number));
    let lengths = network.line(road).windows(2).map(|pair| pair[0].km_to(pair[1]) * 1000.0).enumerate();
    let metres: f64 = lengths
        .take(first + 1)
        .map(|(index, metres)| if index == first { along * metres } else { metres })
        .sum();
    let share = (metres as f32 / road.metres.max(f32::MIN_POSITIVE)).clamp(0.0, 1.0);
    let nodes_of = |junction: u32| {
        [NodeIndex::new(junction as usize)]
            .into_iter()
            .chain(graph.variants.get(&junction).into_iter().flatten().copied())
    };
    let mut links = [Vec::new(), Vec::new()];
    for (arc, share) in [(2 * number, share), (2 * number + 1, 1.0 - share)] {
        let (tail, link) = (network.tail(arc), |node, span| Link { node, arc, span });
        if share * road.metres < AT_JUNCTION {
            let links = [nodes_of(tail).take(1).collect::<Vec<_>>(), nodes_of(tail).collect()];
            return Spot {
                links: links.map(|all| all.into_iter().map(|node| link(node, [0.0; 2])).collect()),
                ..Spot::default()
            };
        }
        let head = |node: NodeIndex| {
            graph.steps.edges(node).find(|edge| edge.weight().arc == arc).map(|edge| edge.target())
        };
        links[0].extend(head(NodeIndex::new(tail as usize)).map(|node| link(node, [share, 1.0])));
        links[1]
            .extend(nodes_of(tail).filter(|&node| head(node).is_some()).map(|node| link(node, [0.0, share])));
    }
    Spot { gap_km: 0.0, at: Some((number, share)), links }
}
