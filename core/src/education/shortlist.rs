//! The positions to consider for a station, each with its detour. Most are ruled out by that alone,
//! so the loop that lists them does nothing else.

use core::hint::select_unpredictable;

use crate::model::DEPOT;
use crate::routes::Routes;

const CAPACITY: usize = 48;

/// A position beside a stop, in the order of the detours.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Position(i64);

impl Position {
    const NONE: Self = Self(i64::MAX);

    #[inline(always)]
    fn new(detour: i32, beside: u16, goes_after: bool) -> Self {
        Self(i64::from(detour) << 32 | i64::from(goes_after) << 16 | i64::from(beside))
    }

    pub fn detour(self) -> i64 {
        self.0 >> 32
    }

    pub fn beside(self) -> u16 {
        self.0 as u16
    }

    pub fn goes_after(self) -> bool {
        self.0 >> 16 & 1 == 1
    }
}

pub(super) struct Shortlist {
    sides: [[Position; 2]; CAPACITY],
    length: usize,
    pub shortest: Position,
}

impl Shortlist {
    pub const EMPTY: Self =
        Self { sides: [[Position::NONE; 2]; CAPACITY], length: 0, shortest: Position::NONE };

    pub fn positions(&self) -> &[Position] {
        self.sides.get(..self.length).unwrap_or_default().as_flattened()
    }

    /// Lists both sides of each of the `others`. Those of an absent one get an endless detour.
    #[inline]
    pub fn fill(&mut self, routes: &Routes, station: u16, others: [&[u16]; 2]) {
        let (travel, rules) = (&routes.instance.problem.travel, routes.instance.rules);
        let row = travel.row(station);
        (self.length, self.shortest) = (0, Position::NONE);
        for others in others {
            if rules.symmetric && !rules.depots && !row.is_empty() {
                let distance = move |other: u16| Some(row.get(usize::from(other))?.get());
                self.add(routes, others, move |_, from| distance(from), move |_, to| distance(to));
            } else if rules.symmetric && !row.is_empty() {
                let distance = move |other: u16| Some(row.get(usize::from(other))?.get());
                self.add(
                    routes,
                    others,
                    move |trip, from| {
                        distance(select_unpredictable(from == DEPOT, routes.trip(trip).origin, from))
                    },
                    move |trip, to| {
                        distance(select_unpredictable(to == DEPOT, routes.trip(trip).destination, to))
                    },
                );
            } else if let Some(here) = travel.points.get(usize::from(station)).filter(|_| !rules.depots) {
                let (points, ruler) = (travel.points, travel.ruler);
                let distance = move |other: u16| Some(ruler.distance(here, points.get(usize::from(other))?));
                self.add(routes, others, move |_, from| distance(from), move |_, to| distance(to));
            } else {
                self.add(
                    routes,
                    others,
                    |trip, from| Some(travel.distance(routes.trip(trip).place_before(from), station)),
                    |trip, to| Some(travel.distance(station, routes.trip(trip).place_after(to))),
                );
            }
        }
    }

    #[inline(never)]
    fn add(
        &mut self,
        routes: &Routes,
        others: &[u16],
        inward: impl Fn(u16, u16) -> Option<i32>,
        outward: impl Fn(u16, u16) -> Option<i32>,
    ) -> Option<()> {
        let (stops, mut shortest, free) = (&*routes.stops, self.shortest, self.sides.get_mut(self.length..)?);
        self.length += free.len().min(others.len());
        for (&other, sides) in others.iter().zip(free) {
            let stop = stops.get(usize::from(other))?;
            let before = Position::new(
                inward(stop.trip, stop.previous)? + outward(stop.trip, other)? - stop.behind,
                other,
                false,
            );
            let after = Position::new(
                inward(stop.trip, other)? + outward(stop.trip, stop.next)? - stop.ahead,
                other,
                true,
            );
            *sides = [before, after];
            let shorter = select_unpredictable(before.0 < after.0, before, after);
            shortest = select_unpredictable(shorter.0 < shortest.0, shorter, shortest);
        }
        self.shortest = shortest;
        Some(())
    }
}
