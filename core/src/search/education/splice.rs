//! Cuts one trip or two beside a station, and joins the pieces anew on the classes that suit them best.
//!
//! That trades the tails of two trips (2-opt*), merges two, splits one, or moves the depot within one. Ruin and
//! recreate could do so only through many worse plans, since a piece may be far longer than what it takes out.

use super::Iteration;
use super::insertion::FORBIDDEN;
use crate::model::{Cost, Feature, MAX_QUANTITY};
use crate::search::Mechanism;
use crate::search::solution::{Flag, Freight, Solution, StopSlot};
use crate::search::tuning::{KINDS_CONSIDERED, TUNING};
use crate::support::random::EVENS;
use crate::support::slices::Access;
use crate::support::sorting::{id, key};

/// The second trip is that of one of so many nearest stations.
const PARTNERS: usize = 24;

/// The stops of a trip from one of them to an end.
#[derive(Debug, Clone, Copy, Default)]
struct Piece {
    /// 0 if it has none.
    cut: u16,
    end: u16,
    runs_forwards: bool,
    /// Without the way to it and from it.
    distance: i64,
    load: i64,
}

impl Piece {
    /// The two pieces of a stop's trip, the first of which begins with it.
    fn both(solution: &Solution, stop: u16, runs_forwards: bool) -> [Self; 2] {
        let (slot, trip) = (solution.stop(stop), solution.trip(solution.stop(stop).trip));
        let (mut own, mut here) = (Self { cut: stop, runs_forwards, ..Self::default() }, stop);
        while here != 0 {
            let (next, leg) = own.step(&solution.stop(here));
            own.load += i64::from(solution.orders().total(here));
            own.distance += if next == 0 { 0 } else { leg.into() };
            (own.end, here) = (here, next);
        }
        let mut other = Self { runs_forwards: !runs_forwards, ..Self::default() };
        let (cut, link) = other.step(&slot);
        if cut != 0 {
            let outer = solution.stop(trip.first).behind + solution.stop(trip.last).ahead;
            (other.cut, other.end) = (cut, if runs_forwards { trip.first } else { trip.last });
            (other.distance, other.load) =
                (trip.distance - i64::from(outer + link) - own.distance, i64::from(trip.load) - own.load);
        }
        [own, other]
    }

    #[cfg_attr(feature = "inlining", inline(always))]
    fn step(&self, stop: &StopSlot) -> (u16, i32) {
        if self.runs_forwards { (stop.next(), stop.ahead) } else { (stop.previous(), stop.behind) }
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
        Self { pieces: if one.cut == 0 { [other, one] } else { [one, other] }, meet_at_ends: false }
    }

    /// The whole trip as one piece, from its first stop to its last.
    fn outline(&self, solution: &Solution) -> Piece {
        let [one, other] = self.pieces;
        if other.cut == 0 {
            return one;
        }
        let (ends, cuts) = ((one.end, other.end), (one.cut, other.cut));
        let ((cut, end), inner) = if self.meet_at_ends { (cuts, ends) } else { (ends, cuts) };
        let link = i64::from(solution.instance.problem.travel.distance(inner.0, inner.1));
        Piece {
            cut,
            end,
            runs_forwards: true,
            distance: one.distance + link + other.distance,
            load: one.load + other.load,
        }
    }
}

/// What a trip would cost on a class, and how many trucks that has for it.
#[derive(Debug, Clone, Copy)]
struct Quote {
    cost: Cost,
    class: u16,
    trucks: i32,
}

impl Iteration<'_, '_> {
    /// Splices at a stop and a neighbour, if that seems to add little more than `margin` to the objective. True if
    /// that is all that the iteration does; otherwise ruin and recreate may make up for the rest.
    ///
    /// Pieces are turned round and timed by nothing, so it is only tried where that cannot mislead much.
    #[inline]
    pub(super) fn splice(&mut self, stop: u16, margin: Cost) -> bool {
        let (instance, problem) = (&self.solution.instance, &self.solution.instance.problem);
        let is_of_use = instance.has_classes()
            && instance.is_symmetric
            && !(problem.uses(Feature::Reloads)
                || problem.has_windows()
                || problem.uses(Feature::Compartments));
        is_of_use && self.draws(Mechanism::Splices, TUNING.usually) && self.try_splice(stop, margin)
    }

    #[inline(never)]
    fn try_splice(&mut self, stop: u16, margin: Cost) -> bool {
        let near = self.solution.instance.neighbours(stop);
        let neighbour = self.random.pick(near.get(..PARTNERS).unwrap_or(near));
        let (own, other) = (self.solution.stop(stop).trip, self.solution.stop(neighbour).trip);
        let trips = [own, if other == own { 0 } else { other }];
        let stops = trips.iter().map(|&trip| usize::from(self.solution.trip(trip).length)).sum::<usize>();
        if own == 0
            || other == 0
            || !self.solution.can_undo(stops + 2)
            || trips.iter().any(|&it| self.solution.trip(it).is(Flag::UnderWay) || self.solution.is_held(it))
        {
            return false;
        }
        let Some(joints) = self.draw_joints(stop, (trips[1] != 0).then_some(neighbour)) else { return false };
        let paid = |&trip: &u16| {
            let slot = self.solution.trip(trip);
            let fixed_cost = if trip == 0 { 0 } else { self.solution.truck(trip).fixed_cost };
            fixed_cost + self.solution.trip_cost(trip) + self.prices.overload.of(slot.overload.into())
        };
        let paid: Cost = trips.iter().map(paid).sum();
        let [one, other] = self.best_classes(&joints, trips);
        let (rise, instance) = (one.cost + other.cost - paid, &self.solution.instance);
        if rise > margin + instance.cost_of(instance.hop) {
            return false;
        }
        self.rejoin(&joints, [one.class, other.class]);
        self.solution.effort += stops as u32;
        rise <= margin && self.random.chance(EVENS)
    }

    /// The stop comes to lie beside a `neighbour` from another trip. Without one, its trip is cut beside it.
    fn draw_joints(&mut self, stop: u16, neighbour: Option<u16>) -> Option<[Joint; 2]> {
        let (solution, coins) = (&*self.solution, self.random.bits());
        let (own, other_coin) = (Piece::both(solution, stop, coins >> 31 == 1), coins >> 30 & 1 == 1);
        Some(match neighbour.map(|neighbour| Piece::both(solution, neighbour, other_coin)) {
            Some(others) => [Joint::at_cuts(own[0], others[0]), Joint::at_cuts(own[1], others[1])],
            None if own[1].cut == 0 => return None,
            None if other_coin && solution.can_open_trip() => {
                own.map(|piece| Joint::at_cuts(piece, Piece::default()))
            }
            None => [Joint { pieces: own, meet_at_ends: true }, Joint::default()],
        })
    }

    /// The best two trucks, of the spare ones and those of the `trips` that give way.
    fn best_classes(&mut self, joints: &[Joint; 2], trips: [u16; 2]) -> [Quote; 2] {
        let (solution, instance) = (&*self.solution, &self.solution.instance);
        let (outlines, problem) = (joints.map(|joint| joint.outline(solution)), &instance.problem);
        let mut best = [[Quote { cost: FORBIDDEN, class: 0, trucks: 0 }; 2]; 2];
        for class in self.random.sample(instance.fleet.classes, KINDS_CONSIDERED) {
            let freed = trips.iter().filter(|&&trip| trip != 0 && solution.class_of(trip) == class).count();
            let (trucks, truck) = (solution.vacancies(class).1 + freed as i32, problem.truck(class));
            for (trip, [first, second]) in outlines.iter().zip(&mut best).filter(|_| trucks > 0) {
                let ends = problem.travel.distance(problem.home(truck), trip.cut)
                    + problem.travel.distance(problem.home(truck), trip.end);
                let overload = (trip.load - i64::from(instance.fleet.class(class).volume)).max(0);
                let cost = truck.fixed_cost
                    + Cost::from(truck.rate) * (trip.distance + i64::from(ends))
                    + self.prices.overload.of(overload);
                let quote = match trip.cut {
                    0 => Quote { cost: 0, class, trucks: i32::MAX },
                    _ => Quote {
                        cost: if trip.load > (2 * MAX_QUANTITY).into() { FORBIDDEN } else { cost },
                        class,
                        trucks,
                    },
                };
                if quote.cost < first.cost {
                    (*first, *second) = (quote, *first);
                } else if quote.cost < second.cost {
                    *second = quote;
                }
            }
        }
        let [[one, ones_second], [other, others_second]] = best;
        if one.class != other.class || one.trucks.max(other.trucks) > 1 {
            [one, other]
        } else if one.cost + others_second.cost < ones_second.cost + other.cost {
            [one, others_second]
        } else {
            [ones_second, other]
        }
    }

    /// Leaves the new trips without trucks.
    fn rejoin(&mut self, joints: &[Joint; 2], classes: [u16; 2]) {
        let (mut count, mut bounds) = (0, [0; 4]);
        for (piece, bound) in joints.iter().flat_map(|joint| &joint.pieces).zip(&mut bounds) {
            let mut stop = piece.cut;
            while stop != 0 {
                self.waiting.put(count, key(0, stop));
                (stop, count) = (piece.step(&self.solution.stop(stop)).0, count + 1);
            }
            *bound = count;
        }
        self.waiting.span(0, count).iter().for_each(|&key| self.solution.remove(id(key)));
        let (mut start, mut trip) = (0, 0);
        for (index, end) in bounds.into_iter().enumerate() {
            let (joint, class, is_first) = (&joints[index / 2 % 2], classes[index / 2 % 2], index % 2 == 0);
            if is_first && start < end {
                let (truck, stop) = (self.solution.instance.problem.truck(class), joint.pieces[0].cut);
                let (depot, destination) =
                    self.solution.likely_ends(truck, (stop, stop), Freight::default(), None);
                trip = self.solution.open(class, depot, destination);
            }
            // Stops that each go in at the same place end up in reverse.
            let (behind, is_reversed) = (self.solution.trip(trip).last, is_first != joint.meet_at_ends);
            for &key in self.waiting.span(start, end - start) {
                self.solution.insert(
                    id(key),
                    trip,
                    if is_reversed { behind } else { self.solution.trip(trip).last },
                );
            }
            start = end;
        }
    }
}
