//! The positions to consider for a station, each with its detour and the least that it can cost. Most are
//! ruled out by that alone, so the loop that lists them has no branch to mispredict.

use core::hint::select_unpredictable;

use super::Price;
use crate::model::{Cost, DEPOT, Quantity};
use crate::routes::Routes;

const CAPACITY: usize = 48;

/// So many kinds of truck are told apart. The last stands for all that follow.
const KINDS: usize = 12;

/// The two positions beside a stop.
#[derive(Debug, Clone, Copy)]
pub(super) struct Sides {
    /// Of the cheaper one.
    pub least_cost: Cost,
    /// Before it, and after it.
    pub detours: [i32; 2],
    pub beside: u16,
}

pub(super) struct Shortlist {
    list: [Sides; CAPACITY],
    length: usize,
    /// Its least cost, and its index.
    cheapest: (Cost, usize),
    price: Price,
    /// For each kind: the load that leaves just enough room for the station, and the cost of a distance.
    terms: [[i32; 2]; KINDS],
    /// The same room on the largest spare truck, and the lowest such cost.
    spare_terms: [i32; 2],
}

impl Shortlist {
    #[inline]
    pub fn new(routes: &Routes, station: u16, price: Price) -> Self {
        let (instance, quantity) = (&routes.instance, routes.instance.problem.station(station).total);
        let any = [Quantity::MAX / 2, instance.lowest_rate as i32];
        let (mut terms, mut spare_room) = ([any; KINDS], if instance.kinds() < KINDS { -1 } else { any[0] });
        for (kind, (terms, &spare)) in (0..).zip(terms.iter_mut().take(KINDS - 1).zip(&*routes.spare)) {
            *terms = [instance.limits(kind).volume - quantity, instance.problem.truck(kind).rate];
            spare_room = spare_room.max(select_unpredictable(spare > 0, terms[0], -1));
        }
        let list = [Sides { least_cost: 0, detours: [0; 2], beside: DEPOT }; CAPACITY];
        Self { list, length: 0, cheapest: (Cost::MAX, 0), price, terms, spare_terms: [spare_room, any[1]] }
    }

    pub fn all(&self) -> &[Sides] {
        self.list.get(..self.length).unwrap_or_default()
    }

    /// Takes the stop that promises most off the list.
    #[inline]
    pub fn take_cheapest(&mut self) -> Option<Sides> {
        let (least_cost, index) = self.cheapest;
        let sides = self.list.get_mut(index).filter(|_| least_cost < Cost::MAX)?;
        Some(core::mem::replace(sides, Sides { least_cost: Cost::MAX, ..*sides }))
    }

    /// Lists both sides of each of the `others`. Those of an absent one get an endless cost.
    #[inline]
    pub fn fill(&mut self, routes: &Routes, station: u16, others: [&[u16]; 2]) {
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
        let (stops, trips, loads) = (&*routes.stops, &*routes.trips, &*routes.loads);
        let (first, mut cheapest, price) = (self.length, self.cheapest, self.price);
        let ([spare_room, lowest_rate], free) = (self.spare_terms, self.list.get_mut(first..)?);
        // With one kind of truck a closer look is quick, and the detour alone is the better sieve.
        let has_kinds = routes.instance.kinds() > 1;
        self.length += free.len().min(others.len());
        for ((&beside, sides), index) in others.iter().zip(free).zip(first..) {
            let stop = stops.get(usize::from(beside))?;
            let (surcharge, rate) = if has_kinds {
                let (slot, load) = (trips.get(usize::from(stop.trip))?, *loads.get(usize::from(stop.trip))?);
                let [room, rate] = self.terms[usize::from(slot.kind).min(KINDS - 1)];
                let overload = (load - room - slot.excess).max(0);
                // A full trip may move to a larger truck, at a cost that only a closer look finds.
                let may_move = (overload > 0) & (load <= spare_room);
                let staying = (price.of_little(overload.min(price.most_units)), rate);
                select_unpredictable(may_move, (0, lowest_rate), staying)
            } else {
                (0, lowest_rate)
            };
            let detours = [
                inward(stop.trip, stop.previous)? + outward(stop.trip, beside)? - stop.behind,
                inward(stop.trip, beside)? + outward(stop.trip, stop.next)? - stop.ahead,
            ];
            let cost = surcharge + Cost::from(rate) * Cost::from(detours[0].min(detours[1]));
            let least_cost = select_unpredictable(stop.trip == 0, Cost::MAX, cost);
            *sides = Sides { least_cost, detours, beside };
            cheapest = select_unpredictable(least_cost < cheapest.0, (least_cost, index), cheapest);
        }
        self.cheapest = cheapest;
        Some(())
    }
}
