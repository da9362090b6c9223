//! The positions to consider for a station, each with its detour and the least that it can cost. Most are
//! ruled out by that alone, so the loop that lists them has no branch to mispredict.

use core::hint::select_unpredictable;

use super::Price;
use crate::model::{Cost, DEPOT, Quantity};
use crate::routes::Routes;
use crate::sorting::{id, key, rank};

const CAPACITY: usize = 48;

/// What a key has room for.
const DEAREST: Cost = 1 << 46;
const ANY_ROOM: Quantity = Quantity::MAX / 2;
/// So many kinds of truck are told apart. The last stands for all that follow.
const KINDS: usize = 12;

/// The two positions beside a stop.
#[derive(Debug, Clone, Copy)]
pub(super) struct Sides {
    /// The least cost of the cheaper one, and the stop, as a sort key. A board's stack is small. Where all trucks
    /// are alike a closer look is quick, and the detour stands for the cost.
    key: i64,
    /// Before it, and after it.
    pub detours: [i32; 2],
}

impl Sides {
    const NONE: Self = Self { key: i64::MAX, detours: [0; 2] };

    #[inline(always)]
    pub fn beside(self) -> u16 {
        id(self.key)
    }

    #[inline(always)]
    pub fn is_below(self, bound: i64) -> bool {
        rank(self.key) < bound.min(DEAREST + 1)
    }
}

pub(super) struct Shortlist {
    list: [Sides; CAPACITY],
    length: usize,
    /// Its key, and its index.
    cheapest: (Cost, usize),
    price: Price,
    /// For each kind: the load that leaves just enough room for the station, and the cost of a distance.
    terms: [[i32; 2]; KINDS],
    /// The same room on the largest spare truck, and the lowest such cost.
    spare_terms: [i32; 2],
}

impl Shortlist {
    pub const EMPTY: Self = Self {
        list: [Sides::NONE; CAPACITY],
        length: 0,
        cheapest: (i64::MAX, 0),
        price: Price::PROHIBITIVE,
        terms: [[ANY_ROOM, 0]; KINDS],
        spare_terms: [ANY_ROOM, 0],
    };

    #[inline]
    fn learn_terms(&mut self, routes: &Routes, station: u16) {
        let (instance, quantity) = (&routes.instance, routes.instance.problem.station(station).total);
        let (mut spare_room, lowest_rate) =
            (if instance.kinds() < KINDS { -1 } else { ANY_ROOM }, instance.lowest_rate as i32);
        let [known @ .., others] = &mut self.terms;
        for (kind, (terms, &spare)) in (0..).zip(known.iter_mut().zip(&*routes.spare)) {
            *terms = [instance.limits(kind).volume - quantity, instance.problem.truck(kind).rate];
            spare_room = spare_room.max(select_unpredictable(spare > 0, terms[0], -1));
        }
        (*others, self.spare_terms) = ([ANY_ROOM, lowest_rate], [spare_room, lowest_rate]);
    }

    pub fn all(&self) -> &[Sides] {
        self.list.get(..self.length).unwrap_or_default()
    }

    /// Takes the stop that promises most off the list.
    #[inline]
    pub fn take_cheapest(&mut self) -> Option<Sides> {
        let (key, index) = self.cheapest;
        self.list
            .get_mut(index)
            .filter(|_| key < i64::MAX)
            .map(|sides| core::mem::replace(sides, Sides::NONE))
    }

    /// Lists both sides of each of the `others`. Those of an absent one get an endless cost.
    #[inline]
    pub fn fill(&mut self, routes: &Routes, station: u16, price: Price, others: [&[u16]; 2]) {
        self.price = price;
        if routes.instance.rules.kinds_differ {
            self.learn_terms(routes, station);
        }
        let (travel, rules) = (&routes.instance.problem.travel, routes.instance.rules);
        let row = travel.row(station);
        for others in others {
            if rules.symmetric && !rules.depots && !row.is_empty() {
                let distance = move |other: u16| Some(row.get(usize::from(other))?.get());
                self.add(routes, others, move |_, from| distance(from), move |_, to| distance(to));
            } else if rules.symmetric && !row.is_empty() {
                let distance = move |other: u16| Some(row.get(usize::from(other))?.get());
                self.add(
                    routes,
                    others,
                    move |origin, from| distance(select_unpredictable(from == DEPOT, origin, from)),
                    move |destination, to| distance(select_unpredictable(to == DEPOT, destination, to)),
                );
            } else if let Some(here) = travel.points.get(usize::from(station)).filter(|_| !rules.depots) {
                let (points, ruler) = (travel.points, travel.ruler);
                let distance = move |other: u16| Some(ruler.distance(here, points.get(usize::from(other))?));
                self.add(routes, others, move |_, from| distance(from), move |_, to| distance(to));
            } else {
                self.add(
                    routes,
                    others,
                    |origin, from| Some(travel.distance(if from == DEPOT { origin } else { from }, station)),
                    |destination, to| {
                        Some(travel.distance(station, if to == DEPOT { destination } else { to }))
                    },
                );
            }
        }
    }

    #[inline(always)]
    fn add(
        &mut self,
        routes: &Routes,
        others: &[u16],
        inward: impl Fn(u16, u16) -> Option<i32>,
        outward: impl Fn(u16, u16) -> Option<i32>,
    ) {
        match routes.instance.rules.kinds_differ {
            false => self.add_ranked::<false>(routes, others, inward, outward),
            true => self.add_ranked::<true>(routes, others, inward, outward),
        };
    }

    #[inline(never)]
    fn add_ranked<const BY_COST: bool>(
        &mut self,
        routes: &Routes,
        others: &[u16],
        inward: impl Fn(u16, u16) -> Option<i32>,
        outward: impl Fn(u16, u16) -> Option<i32>,
    ) -> Option<()> {
        let (stops, trips, loads) = (&*routes.stops, &*routes.trips, &*routes.loads);
        let (first, mut cheapest, price) = (self.length, self.cheapest, self.price);
        let ([spare_room, lowest_rate], free) = (self.spare_terms, self.list.get_mut(first..)?);
        self.length += free.len().min(others.len());
        for ((&beside, sides), index) in others.iter().zip(free).zip(first..) {
            let stop = stops.get(usize::from(beside))?;
            let slot = if BY_COST { trips.get(usize::from(stop.trip))? } else { routes.trip(stop.trip) };
            let detours = [
                inward(slot.origin, stop.previous)? + outward(beside, beside)? - stop.behind,
                inward(beside, beside)? + outward(slot.destination, stop.next)? - stop.ahead,
            ];
            let mut least = Cost::from(detours[0].min(detours[1]));
            if BY_COST {
                let load = *loads.get(usize::from(stop.trip))?;
                let [room, rate] = self.terms[usize::from(slot.kind).min(KINDS - 1)];
                let overload = (load - room - slot.excess).max(0);
                // A full trip may move to a larger truck, at a cost that only a closer look finds.
                let may_move = (overload > 0) & (load <= spare_room);
                let staying = (price.of_little(overload.min(price.most_units)), rate);
                let (surcharge, rate) = select_unpredictable(may_move, (0, lowest_rate), staying);
                least = (surcharge + Cost::from(rate) * least).clamp(-DEAREST, DEAREST);
            }
            let key = select_unpredictable(stop.trip == 0, i64::MAX, key(least, beside));
            *sides = Sides { key, detours };
            cheapest = select_unpredictable(key < cheapest.0, (key, index), cheapest);
        }
        self.cheapest = cheapest;
        Some(())
    }
}
