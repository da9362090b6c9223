//! Where a trip is its truck: cuts one trip or two, and joins the pieces anew on the trucks that suit them best.
//!
//! That trades the ends of two trips (2-opt*), merges two, splits one, or moves the depot within one. Ruin and
//! recreate could do so only through many worse plans, since a piece may be far longer than what it takes out.

use super::{Iteration, Price};
use crate::instance::{Instance, PACE_BITS};
use crate::model::{Cost, DEPOT, MAX_QUANTITY};
use crate::routes::Routes;
use crate::slices::Access;
use crate::slots::StopSlot;
use crate::sorting::{id, key};
use crate::tuning::TUNING;

/// More than any trip costs, also twice.
const UNFIT: Cost = 1 << 60;

/// The stops of a trip from one of them to an end.
#[derive(Debug, Clone, Copy, Default)]
struct Piece {
    /// The depot if it has none.
    cut: u16,
    end: u16,
    runs_forwards: bool,
    sums: Sums,
}

/// Of some stops in a row, without the way to them and from them.
#[derive(Debug, Clone, Copy, Default)]
struct Sums {
    distance: i64,
    load: i64,
    service: i64,
}

impl Sums {
    /// As a trip, with its overload at a price. Its time is taken to follow from its length.
    #[inline]
    fn likely_cost(self, instance: &Instance, kind: u16, (first, last): (u16, u16), price: Price) -> Cost {
        let (problem, limits) = (&instance.problem, instance.limits(kind));
        let (truck, home) = (problem.truck(kind), problem.home(problem.truck(kind)));
        let distance = self.distance
            + i64::from(problem.travel.distance(home, first) + problem.travel.distance(home, last));
        let overtime = self.service + ((distance * instance.pace) >> PACE_BITS) - i64::from(limits.time);
        let overtime = if instance.rules.timed { instance.as_overload(overtime.max(0)) } else { 0 };
        let overload = (self.load - i64::from(limits.volume)).max(0) + overtime;
        if self.load > (2 * MAX_QUANTITY).into() || (overload > 0 && price.is_prohibitive()) {
            return UNFIT;
        }
        truck.fixed_cost + i64::from(truck.rate) * distance + price.of(overload)
    }
}

impl Piece {
    fn walk(routes: &Routes, cut: u16, runs_forwards: bool) -> Self {
        let (mut piece, mut station) = (Self { cut, runs_forwards, ..Self::default() }, cut);
        while station != DEPOT {
            let (order, (next, leg)) =
                (routes.instance.problem.station(station), piece.step(routes.stop(station)));
            piece.sums.load += i64::from(order.total);
            piece.sums.service += i64::from(order.service);
            piece.sums.distance += if next == DEPOT { 0 } else { leg.into() };
            (piece.end, station) = (station, next);
        }
        piece
    }

    #[inline(always)]
    fn step(&self, stop: StopSlot) -> (u16, i32) {
        if self.runs_forwards { (stop.next, stop.ahead) } else { (stop.previous, stop.behind) }
    }

    /// The two pieces of a station's trip, the first of which begins with it.
    fn both(routes: &Routes, station: u16, runs_forwards: bool) -> [Self; 2] {
        let stop = routes.stop(station);
        let beside = if runs_forwards { stop.previous } else { stop.next };
        [Self::walk(routes, station, runs_forwards), Self::walk(routes, beside, !runs_forwards)]
    }
}

/// A trip of two pieces, which meet at their cuts or else at their ends.
#[derive(Debug, Clone, Copy, Default)]
struct Joint {
    pieces: [Piece; 2],
    meet_at_ends: bool,
}

impl Joint {
    fn at_cuts(one: Piece, other: Piece) -> Self {
        Self { pieces: if one.cut == DEPOT { [other, one] } else { [one, other] }, meet_at_ends: false }
    }

    /// Its first and its last stop, and its sums.
    fn outline(&self, routes: &Routes) -> ((u16, u16), Sums) {
        let [one, other] = self.pieces;
        if other.cut == DEPOT {
            return ((one.cut, one.end), one.sums);
        }
        let (ends, cuts) = ((one.end, other.end), (one.cut, other.cut));
        let (outer, inner) = if self.meet_at_ends { (cuts, ends) } else { (ends, cuts) };
        let link = routes.instance.problem.travel.distance(inner.0, inner.1);
        let sums = Sums {
            distance: one.sums.distance + i64::from(link) + other.sums.distance,
            load: one.sums.load + other.sums.load,
            service: one.sums.service + other.sums.service,
        };
        (outer, sums)
    }
}

/// What a trip would cost on a kind of truck, and how many of that kind there are for it.
#[derive(Debug, Clone, Copy)]
struct Quote {
    cost: Cost,
    kind: u16,
    trucks: u16,
}

impl Iteration<'_, '_> {
    /// Splices at a station and a neighbour, if that adds little more than `margin` to the cost. True if that is
    /// all that the iteration does; otherwise ruin and recreate may make up for the rest.
    #[inline(never)]
    pub(super) fn splice(&mut self, station: u16, margin: Cost) -> bool {
        let near = self.routes.instance.neighbours(station);
        let neighbour = self.random.pick(near.get(..TUNING.splice_neighbours).unwrap_or(near));
        let (own, other) = (self.routes.stop(station).trip, self.routes.stop(neighbour).trip);
        let trips = [own, if other == own { 0 } else { other }];
        let length = |trip: u16| usize::from(self.routes.trip(trip).length);
        // Each stop leaves and joins a trip, and two trips close and open.
        let spliced = (length(trips[0]) + length(trips[1])).div_ceil(2) + 1;
        if own == 0 || other == 0 || spliced > self.room() {
            return false;
        }
        let Some(joints) = self.draw_joints(station, (trips[1] != 0).then_some(neighbour)) else {
            return false;
        };
        let paid =
            |trip: u16| if trip == 0 { 0 } else { self.priced_cost(trip, self.routes.trip(trip).kind) };
        let paid = paid(trips[0]) + paid(trips[1]);
        let [one, other] = self.best_trucks(&joints, trips);
        let rise = one.cost + other.cost - paid;
        if rise > margin + self.routes.instance.hop_cost * TUNING.splice_slack as Cost / 1000 {
            return false;
        }
        let (cost, excess) = (self.routes.cost(), self.routes.excess);
        self.rejoin(&joints, [one.kind, other.kind]);
        debug_assert!(excess + self.routes.excess > 0 || self.routes.cost() == cost + rise);
        self.spliced = spliced;
        rise <= margin && self.random.chance(TUNING.splice_alone_chance)
    }

    /// The station comes to lie beside a `neighbour` from another trip. Without one, its trip is cut beside it.
    fn draw_joints(&mut self, station: u16, neighbour: Option<u16>) -> Option<[Joint; 2]> {
        let (routes, coins) = (&*self.routes, self.random.bits());
        let (own, other_coin) = (Piece::both(routes, station, coins >> 31 == 1), coins >> 30 & 1 == 1);
        Some(match neighbour.map(|neighbour| Piece::both(routes, neighbour, other_coin)) {
            Some(others) => [Joint::at_cuts(own[0], others[0]), Joint::at_cuts(own[1], others[1])],
            None if own[1].cut == DEPOT => return None,
            None if other_coin && routes.can_open_trip() => {
                [Joint::at_cuts(own[0], Piece::default()), Joint::at_cuts(own[1], Piece::default())]
            }
            None => [Joint { pieces: own, meet_at_ends: true }, Joint::default()],
        })
    }

    /// The best two trucks, of the spare ones and those of the `trips` that give way.
    fn best_trucks(&mut self, joints: &[Joint; 2], trips: [u16; 2]) -> [Quote; 2] {
        let (routes, instance) = (&*self.routes, &self.routes.instance);
        let outlines = [joints[0].outline(routes), joints[1].outline(routes)];
        let mut best = [[Quote { cost: UNFIT, kind: 0, trucks: 0 }; 2]; 2];
        for kind in self.random.rotation(instance.kinds(), TUNING.kinds_considered).map(|it| it as u16) {
            let frees = |trip: u16| u16::from(trip != 0 && routes.trip(trip).kind == kind);
            let trucks = routes.spare.at(kind).saturating_add(frees(trips[0]) + frees(trips[1]));
            for (&(ends, sums), [first, second]) in outlines.iter().zip(&mut best).filter(|_| trucks > 0) {
                let quote = match ends.0 {
                    DEPOT => Quote { cost: 0, kind, trucks: u16::MAX },
                    _ => Quote { cost: sums.likely_cost(instance, kind, ends, self.price), kind, trucks },
                };
                if quote.cost < first.cost {
                    (*first, *second) = (quote, *first);
                } else if quote.cost < second.cost {
                    *second = quote;
                }
            }
        }
        let [[one, ones_second], [other, others_second]] = best;
        if one.kind != other.kind || one.trucks.max(other.trucks) > 1 {
            [one, other]
        } else if one.cost + others_second.cost < ones_second.cost + other.cost {
            [one, others_second]
        } else {
            [ones_second, other]
        }
    }

    fn rejoin(&mut self, joints: &[Joint; 2], kinds: [u16; 2]) {
        let (mut count, mut bounds) = (0, [0; 4]);
        for (piece, bound) in joints.iter().flat_map(|joint| &joint.pieces).zip(&mut bounds) {
            let mut station = piece.cut;
            while station != DEPOT {
                self.waiting.put(count, key(0, station));
                (station, count) = (piece.step(self.routes.stop(station)).0, count + 1);
            }
            *bound = count;
        }
        self.waiting.span(0, count).iter().for_each(|&key| self.routes.remove(id(key)));
        let (mut start, mut trip) = (0, 0);
        for (index, end) in bounds.into_iter().enumerate() {
            let (joint, is_first) = (&joints[index / 2 % 2], index % 2 == 0);
            if is_first && start < end {
                trip = self.routes.open(kinds[index / 2 % 2]);
            }
            // Stops that each go in at the same place end up in reverse.
            let (behind, is_reversed) = (self.routes.trip(trip).last, is_first != joint.meet_at_ends);
            for &key in self.waiting.span(start, end - start) {
                self.routes.insert(
                    id(key),
                    trip,
                    if is_reversed { behind } else { self.routes.trip(trip).last },
                );
            }
            start = end;
        }
    }
}
