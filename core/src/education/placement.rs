//! Where a trip is its truck: the cheapest place for a station, beside one of its nearest, in a trip that
//! has just changed, or in a new trip.

use core::hint::select_unpredictable;

use super::Iteration;
use super::dealing::Berth;
use super::shortlist::{Shortlist, Sides};
use crate::instance::Instance;
use crate::loading::Fit;
use crate::model::{Cost, DEPOT, NO_ROAD};
use crate::slices::Access;
use crate::slots::Flag;
use crate::tuning::TUNING;

/// What a missing road costs while a trip is allowed to have one.
const BROKEN: Cost = 1 << 48;
/// The most stops of one trip that are walked along.
const LONGEST_WALK: u16 = 100;
/// Longer than any detour.
const NO_DETOUR: i64 = 1 << 28;

#[derive(Debug, Clone, Copy)]
pub(super) struct Insertion {
    pub cost: Cost,
    /// 0 for a new one.
    pub trip: u16,
    pub kind: u16,
    pub previous: u16,
    pub too_empty: bool,
    /// Where trips float: the truck that the trip goes to at once, if any.
    pub berth: Option<Berth>,
}

impl Insertion {
    pub const NOWHERE: Self =
        Self { cost: Cost::MAX, trip: 0, kind: 0, previous: DEPOT, too_empty: false, berth: None };

    pub fn found(self) -> Option<Self> {
        (self.cost < Cost::MAX).then_some(self)
    }
}

/// The terms on which a trip takes a station, at whichever position.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Offer {
    pub trip: u16,
    pub kind: u16,
    pub too_empty: bool,
    /// What it costs besides the detour; `Cost::MAX` refuses.
    pub surcharge: Cost,
}

impl Offer {
    #[inline(always)]
    fn rules_out(&self, trip: u16, best: Cost) -> bool {
        self.trip == trip && self.surcharge >= best && self.surcharge > 0
    }
}

struct Search {
    station: u16,
    best: Insertion,
    /// The cost of the best, unless a position may cost less than it seems to.
    dearest: Cost,
    /// From here on, a detour alone costs as much as the best.
    longest_detour: i64,
    offers: [Offer; 8],
}

impl Iteration<'_, '_> {
    #[inline]
    pub(super) fn best_insertion(&mut self, station: u16) -> Option<Insertion> {
        if self.is_quick
            && !self.routes.instance.rules.uniform
            && let Some(place) = self.best_plain_insertion(station)
        {
            return Some(place);
        }
        if self.routes.instance.rules.floats {
            return self.best_floating_insertion(station, false);
        }
        self.best_insertion_under_all_rules(station)
    }

    #[inline(never)]
    fn best_insertion_under_all_rules(&mut self, station: u16) -> Option<Insertion> {
        let rules = self.routes.instance.rules;
        let mut search = Search {
            station,
            best: Insertion::NOWHERE,
            dearest: Cost::MAX,
            longest_detour: NO_DETOUR,
            offers: [Offer::default(); 8],
        };
        self.routes.update_timetables();
        let looks_wide = rules.windows || !rules.symmetric || !rules.sums_decide;
        let near = self.routes.instance.neighbours(station);
        let count = if looks_wide { TUNING.wide_insertion_neighbours } else { TUNING.insertion_neighbours };
        let mut shortlist = Shortlist::EMPTY;
        shortlist.fill(
            self.routes,
            station,
            self.price,
            [near.get(..count).unwrap_or(near), &self.landmarks],
        );
        if let Some(cheapest) = shortlist.take_cheapest() {
            self.try_listed(&mut search, cheapest);
        }
        for &sides in shortlist.all() {
            if sides.is_below(if rules.kinds_differ { search.dearest } else { search.longest_detour }) {
                self.try_listed(&mut search, sides);
            }
        }
        if rules.windows {
            (0..self.touched.len()).for_each(|index| self.try_trip(&mut search, self.touched.at(index)));
        }
        self.try_new_trips(station, &mut search.best, false);
        if search.best.cost >= BROKEN {
            for index in self.random.rotation(self.routes.open_trips().len(), TUNING.trips_considered) {
                self.try_trip(&mut search, self.routes.open_trips().at(index));
            }
        }
        self.routes.effort += TUNING.insertion_effort as u32;
        search.best.found()
    }

    #[inline(always)]
    fn try_listed(&mut self, search: &mut Search, sides: Sides) {
        let (beside, detours, stop) = (sides.beside(), sides.detours, self.routes.stop(sides.beside()));
        let before = (detours[0], (stop.previous, beside), stop.behind);
        let after = (detours[1], (beside, stop.next), stop.ahead);
        for (detour, between, replaced) in
            select_unpredictable(after.0 < before.0, [after, before], [before, after])
        {
            let offer = search.offers.at(usize::from(stop.trip) % search.offers.len());
            if i64::from(detour) >= search.longest_detour || offer.rules_out(stop.trip, search.best.cost) {
                return;
            }
            if self.routes.may_have_time_for(search.station, stop.trip, between, (detour + replaced).into()) {
                self.try_position(search, stop.trip, between, replaced);
            }
        }
    }

    /// Tries every position of a trip that the station's window leaves open.
    fn try_trip(&mut self, search: &mut Search, trip: u16) {
        let (slot, station) = (*self.routes.trip(trip), search.station);
        let (order, timed) =
            (self.routes.instance.problem.station(station), self.routes.instance.rules.timetables);
        if !self.routes.is_open(trip) || self.offer(search, trip).surcharge == Cost::MAX {
            return;
        }
        let first_leg = self.routes.first_leg(&slot);
        let (mut between, mut from, mut replaced) = ((DEPOT, slot.first), slot.origin, first_leg);
        for _ in 0..=slot.length.min(LONGEST_WALK) {
            if timed && self.routes.until(trip, between.0).ready > order.close {
                return;
            }
            if !timed || self.routes.from(trip, between.1).latest >= order.open {
                let instance = &self.routes.instance;
                let legs = i64::from(
                    instance.distance_to(station, from)
                        + instance.problem.travel.distance(station, slot.place_after(between.1)),
                );
                if legs - i64::from(replaced) < search.longest_detour
                    && self.routes.may_have_time_for(station, trip, between, legs)
                {
                    self.try_position(search, trip, between, replaced);
                }
            }
            let stop = self.routes.stop(between.1);
            (between, from, replaced) = ((between.1, stop.next), between.1, stop.ahead);
        }
    }

    #[inline(never)]
    fn try_position(&mut self, search: &mut Search, trip: u16, (previous, next): (u16, u16), replaced: i32) {
        let Offer { kind, too_empty, surcharge, .. } = self.offer(search, trip);
        if surcharge == Cost::MAX {
            return;
        }
        let (instance, slot) = (&self.routes.instance, self.routes.trip(trip));
        let behind = instance.distance_to(search.station, slot.place_before(previous));
        let ahead = instance.problem.travel.distance(search.station, slot.place_after(next));
        if behind.max(ahead) == NO_ROAD && !self.lenient {
            return;
        }
        let rate = self.routes.instance.problem.truck(kind).rate;
        let cost = surcharge + leg_cost(behind, rate) + leg_cost(ahead, rate) - leg_cost(replaced, rate);
        if cost < search.best.cost
            && (!self.routes.instance.rules.timed
                || self.routes.has_time_for(search.station, trip, previous, next))
            && !self.random.chance(TUNING.blink_chance)
        {
            search.best = Insertion { cost, trip, kind, previous, too_empty, berth: None };
            // Mending a trip can be worth more than any detour.
            if !self.lenient {
                search.dearest = cost;
                search.longest_detour = (cost - 1)
                    .checked_div(self.routes.instance.lowest_rate)
                    .map_or(NO_DETOUR, |it| (it + 1).min(NO_DETOUR));
            }
        }
    }

    #[inline(always)]
    fn offer(&mut self, search: &mut Search, trip: u16) -> Offer {
        let slot = usize::from(trip) % search.offers.len();
        if search.offers.at(slot).trip != trip {
            search.offers.put(slot, self.best_offer(search.station, trip));
        }
        search.offers.at(slot)
    }

    /// The offer of a trip on a kind of truck, but for what a change of truck costs. Trip 0 is a new one.
    #[inline]
    pub(super) fn offer_on(&mut self, station: u16, trip: u16, kind: u16) -> Offer {
        let (allows_overload, routes) = (self.allows_overload(), &mut *self.routes);
        let refusal = Offer { trip, kind, too_empty: false, surcharge: Cost::MAX };
        let problem = &routes.instance.problem;
        if !problem.admits(station, problem.truck(kind)) || !routes.can_count(trip, station) {
            return refusal;
        }
        let excess = routes.excess_on(kind, trip, Some(problem.station(station)));
        if excess > 0 && (trip == 0 || !allows_overload) {
            return refusal;
        }
        let too_empty = match routes.fit_on(kind, trip, station) {
            Fit::Fits => false,
            Fit::TooEmpty if self.lenient => true,
            _ => return refusal,
        };
        // Filling a trip that is too empty is worth a detour, and making one is worth avoiding.
        let emptiness = i64::from(too_empty) - 2 * i64::from(routes.trip(trip).is(Flag::TooEmpty));
        let overload = self.price.of((excess - routes.trip(trip).excess).into());
        let charge = if routes.instance.rules.floats { 0 } else { routes.change_charge(station, kind) };
        let surcharge = overload + charge + emptiness * emptiness_cost(&routes.instance);
        Offer { trip, kind, too_empty, surcharge }
    }

    /// A new trip on any truck that can make it, whatever that costs.
    pub(super) fn any_new_trip(&mut self, station: u16) -> Option<Insertion> {
        if self.routes.instance.rules.floats {
            return self.best_floating_insertion(station, true);
        }
        let mut best = Insertion::NOWHERE;
        self.try_new_trips(station, &mut best, true);
        best.found()
    }

    pub(super) fn try_new_trips(&mut self, station: u16, best: &mut Insertion, first_will_do: bool) {
        let instance = &self.routes.instance;
        let legs = |Instance { problem, .. }: &Instance, home| {
            [problem.travel.distance(home, station), problem.travel.distance(station, home)]
        };
        let round_trip = |home| legs(instance, home).into_iter().map(Cost::from).sum::<Cost>();
        let shortest = instance.problem.terms.depots().iter().map(|depot| round_trip(depot.place)).min();
        if shortest.unwrap_or(0) * instance.lowest_rate >= best.cost || !self.routes.can_open_trip() {
            return;
        }
        let mut considered = 0;
        for kind in self.random.rotation(instance.kinds(), usize::MAX).map(|kind| kind as u16) {
            if best.found().is_some() && (first_will_do || considered >= TUNING.kinds_considered) {
                return;
            }
            if self.routes.spare.at(kind) > 0 {
                considered += 1;
                let (instance, problem) = (&self.routes.instance, &self.routes.instance.problem);
                let legs = legs(instance, problem.home(problem.truck(kind)));
                self.try_new_trip(station, best, kind, legs);
            }
        }
    }

    fn try_new_trip(&mut self, station: u16, best: &mut Insertion, kind: u16, legs: [i32; 2]) {
        let truck = self.routes.instance.problem.truck(kind);
        let driving = truck.fixed_cost + leg_cost(legs[0], truck.rate) + leg_cost(legs[1], truck.rate);
        if driving < best.cost
            && (self.lenient || !legs.contains(&NO_ROAD))
            && (!self.routes.instance.rules.timed || self.routes.has_time_for_trip(station, kind))
        {
            let Offer { too_empty, surcharge, .. } = self.offer_on(station, 0, kind);
            if surcharge < Cost::MAX && driving + surcharge < best.cost {
                *best = Insertion { cost: driving + surcharge, kind, too_empty, ..Insertion::NOWHERE };
            }
        }
    }
}

/// What it is worth to avoid a trip below `min_fill`.
pub(super) fn emptiness_cost(instance: &Instance) -> Cost {
    TUNING.emptiness_hops as Cost * instance.hop_cost
}

#[inline(always)]
fn leg_cost(distance: i32, rate: i32) -> Cost {
    if distance == NO_ROAD { BROKEN } else { Cost::from(distance) * Cost::from(rate) }
}
