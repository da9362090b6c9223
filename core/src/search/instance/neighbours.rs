//! Each station's nearest others.

use heapless::Vec;

use crate::model::{Point, Problem};
use crate::support::slices::Access;
use crate::support::sorting::{self, id, key};

const WIDEST: usize = 64;
const LEAF_STATIONS: usize = 16;

/// Fills the row of each of `stations` in `table` with its `width` nearest, nearest first.
/// `stations` comes back reordered, with those that are close on the map close in the list.
pub(super) fn find(
    problem: &Problem,
    stations: &mut [u16],
    width: usize,
    table: &mut [u16],
    keys: &mut [i64],
) {
    let travel = &problem.travel;
    let mut axes = [0; 3];
    if !travel.is_matrix() {
        axes = build_tree(travel.points, stations, keys.span_mut(0, stations.len()));
    }
    for &station in stations.iter().filter(|_| width > 0) {
        let mut nearest = Nearest { keys: [i64::MAX; WIDEST], width };
        if travel.is_matrix() {
            for &other in stations.iter().filter(|&&other| other != station) {
                nearest.offer(
                    travel.distance(station, other).min(travel.distance(other, station)).into(),
                    other,
                );
            }
        } else {
            search_tree(travel.points, stations, axes, station, &mut nearest);
        }
        let row = table.span_mut(usize::from(station) * width, width);
        row.iter_mut().zip(nearest.keys).for_each(|(slot, key)| *slot = id(key));
    }
}

struct Nearest {
    keys: [i64; WIDEST],
    width: usize,
}

impl Nearest {
    fn farthest(&self) -> i64 {
        sorting::rank(self.keys.at(self.width - 1))
    }

    #[inline]
    fn offer(&mut self, distance: i64, station: u16) {
        if distance < self.farthest() {
            self.keys.put(self.width - 1, key(distance, station));
            sorting::settle(self.keys.span_mut(0, self.width));
        }
    }
}

/// A rank for a number that is not negative: the high bits of a float sort as the float does.
fn rank_of(value: f64) -> i64 {
    (value.to_bits() >> 18) as i64
}

/// A stretch of the station list that is one node of the k-d tree, with its median in the middle.
#[derive(Clone, Copy)]
struct Node {
    start: usize,
    end: usize,
    depth: usize,
    /// No station in it is nearer than this.
    bound: i64,
}

impl Node {
    fn middle(self) -> usize {
        self.start + (self.end - self.start) / 2
    }

    fn halves(self) -> [Self; 2] {
        let child = Self { depth: self.depth + 1, ..self };
        [Self { end: self.middle(), ..child }, Self { start: self.middle() + 1, ..child }]
    }
}

fn walk(stations: usize) -> Vec<Node, 20> {
    let mut pending = Vec::new();
    let _ = pending.push(Node { start: 0, end: stations, depth: 0, bound: 0 });
    pending
}

/// Arranges the stations as a k-d tree that cuts the two widest axes in turn, and returns the axes.
fn build_tree(points: &[Point], stations: &mut [u16], keys: &mut [i64]) -> [usize; 3] {
    let coordinate = |station: u16, axis: usize| points.at(station).0.at(axis);
    let ranges = [0, 1, 2].map(|axis| {
        let values = stations.iter().map(|&station| coordinate(station, axis));
        values.fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)))
    });
    let mut widths = [0, 1, 2].map(|axis| key(-rank_of((ranges.at(axis).1 - ranges.at(axis).0).abs()), axis));
    sorting::sort(&mut widths);
    let axes = widths.map(|width| usize::from(id(width)));
    let mut pending = walk(stations.len());
    while let Some(node) = pending.pop() {
        let length = node.end - node.start;
        if length > LEAF_STATIONS {
            let axis = axes.at(node.depth % 2);
            let (keys, stations) = (keys.span_mut(0, length), stations.span_mut(node.start, length));
            for (slot, &station) in keys.iter_mut().zip(&*stations) {
                *slot = key(rank_of((coordinate(station, axis) - ranges.at(axis).0).abs()), station);
            }
            sorting::split_at_rank(keys, length / 2);
            stations.iter_mut().zip(&*keys).for_each(|(station, &key)| *station = id(key));
            let _ = pending.extend_from_slice(&node.halves());
        }
    }
    axes
}

fn search_tree(points: &[Point], stations: &[u16], axes: [usize; 3], station: u16, nearest: &mut Nearest) {
    let here = points.at(station);
    let mut pending = walk(stations.len());
    while let Some(node) = pending.pop() {
        if node.bound >= nearest.farthest() {
            continue;
        }
        let length = node.end - node.start;
        let own = if length > LEAF_STATIONS {
            stations.span(node.middle(), 1)
        } else {
            stations.span(node.start, length)
        };
        for &other in own.iter().filter(|&&other| other != station) {
            nearest.offer(rank_of(here.squared_chord(&points.at(other))), other);
        }
        if length > LEAF_STATIONS {
            let axis = axes.at(node.depth % 2);
            let gap = here.0.at(axis) - points.at(stations.at(node.middle())).0.at(axis);
            let [low, high] = node.halves();
            let (near, far) = if gap < 0.0 { (low, high) } else { (high, low) };
            let _ =
                pending.extend_from_slice(&[Node { bound: far.bound.max(rank_of(gap * gap)), ..far }, near]);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::{vec, vec::Vec};

    use super::*;
    use crate::support::random::Random;
    use crate::{Ruler, Station, Terms, Travel};

    #[test]
    fn the_tree_finds_the_same_distances_as_a_full_scan() {
        let (mut random, width) = (Random::new(3, 0), 9);
        let points: Vec<_> =
            (0..400).map(|_| Point::plane(random.below(60) as f64, random.below(30) as f64)).collect();
        let (places, terms) = (vec![Station::new(); 400], Terms::new());
        let problem =
            Problem::new(&places, &[], Travel::positions(&points, Ruler::new(1.0, 1.0)), &terms).unwrap();
        let (mut stations, mut table) = ((1..400).collect::<Vec<u16>>(), vec![0; 400 * width]);
        find(&problem, &mut stations, width, &mut table, &mut [0; 400]);
        for station in 1..400 {
            let chord = |other: usize| points[station].squared_chord(&points[other]) as i64;
            let mut expected: Vec<_> = (1..400).filter(|&other| other != station).map(chord).collect();
            expected.sort_unstable();
            let found: Vec<_> =
                table[station * width..][..width].iter().map(|&other| chord(other.into())).collect();
            assert_eq!(found, expected[..width]);
        }
    }
}
