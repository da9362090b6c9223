//! The cheapest place for a station: beside one of its nearest, in a trip that has just changed, or
//! in a new trip.

use super::Iteration;
use crate::loading::Fit;
use crate::model::{Cost, DEPOT, NO_ROAD};
use crate::routes::Opening;
use crate::table::Table;
use crate::tuning::TUNING;

/// What a missing road costs while a trip is allowed to have one.
const BROKEN: Cost = 1 << 48;
/// A changed trip up to this long has all its positions tried.
const SHORT_TRIP: u16 = 48;

#[derive(Debug, Clone, Copy)]
pub(super) struct Place {
    pub cost: Cost,
    /// A trip to open first; otherwise the station goes into `trip`, on a truck of `kind`.
    pub opening: Option<Opening>,
    pub trip: u16,
    pub kind: u16,
    pub previous: u16,
    pub too_empty: bool,
}

impl Place {
    pub const NOWHERE: Self =
        Self { cost: Cost::MAX, opening: None, trip: 0, kind: 0, previous: DEPOT, too_empty: false };

    fn found(self) -> Option<Self> {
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
    pub toll: Cost,
}

struct Search {
    station: u16,
    best: Place,
    offers: [Offer; 16],
}

impl Iteration<'_, '_> {
    #[inline]
    pub(super) fn best_place(&mut self, station: u16) -> Option<Place> {
        if self.routes.survey.rules.plain
            && let Some(place) = self.best_plain_place(station)
        {
            return Some(place);
        }
        self.best_place_under_all_rules(station)
    }

    #[inline(never)]
    fn best_place_under_all_rules(&mut self, station: u16) -> Option<Place> {
        let rules = self.routes.survey.rules;
        let mut search = Search { station, best: Place::NOWHERE, offers: [Offer::default(); 16] };
        let scans_whole = rules.windows || !rules.symmetric || !rules.sums_decide;
        if scans_whole {
            (0..self.touched.len()).for_each(|index| self.try_trip(&mut search, self.touched.at(index)));
        }
        let near = self.routes.survey.neighbours(station);
        let count = if scans_whole { TUNING.wide_insertion_neighbours } else { TUNING.insertion_neighbours };
        for &other in near.iter().take(count) {
            self.try_beside(&mut search, other);
        }
        (0..self.landmarks.len()).for_each(|index| self.try_beside(&mut search, self.landmarks.at(index)));
        self.try_new_trips(station, &mut search.best, false);
        // A truck on the road may have no stop to be near to.
        if rules.on_the_road || search.best.cost >= BROKEN {
            let is_stuck = search.best.cost >= BROKEN;
            for index in self.dice.rotation(self.routes.open_trips().len()).take(TUNING.trips_considered) {
                let trip = self.routes.open_trips().at(index);
                if is_stuck || self.routes.trip(trip).under_way {
                    self.try_trip(&mut search, trip);
                }
            }
        }
        search.best.found()
    }

    fn try_trip(&mut self, search: &mut Search, trip: u16) {
        let slot = *self.routes.trip(trip);
        if !self.routes.is_open(trip) || self.offer(search, trip).toll == Cost::MAX {
            return;
        }
        let first_leg =
            if slot.first == DEPOT { slot.distance as i32 } else { self.routes.stop(slot.first).behind };
        self.try_position(search, trip, DEPOT, slot.first, first_leg);
        let mut previous = if slot.length > SHORT_TRIP { slot.last } else { slot.first };
        while previous != DEPOT {
            let stop = self.routes.stop(previous);
            self.try_position(search, trip, previous, stop.next, stop.ahead);
            previous = stop.next;
        }
    }

    #[inline(always)]
    fn try_beside(&mut self, search: &mut Search, other: u16) {
        let stop = self.routes.stop(other);
        if stop.trip != 0 {
            self.try_position(search, stop.trip, stop.previous, other, stop.behind);
            self.try_position(search, stop.trip, other, stop.next, stop.ahead);
        }
    }

    /// Most positions are ruled out by their detour alone.
    #[inline(always)]
    fn try_position(&mut self, search: &mut Search, trip: u16, previous: u16, next: u16, replaced: i32) {
        let (survey, station) = (&self.routes.survey, search.station);
        let travel = &survey.problem.travel;
        let from = if previous == DEPOT && survey.rules.on_the_road {
            self.routes.trip(trip).origin
        } else {
            previous
        };
        let behind = if survey.rules.symmetric {
            travel.distance(station, from)
        } else {
            travel.distance(from, station)
        };
        let ahead = travel.distance(station, next);
        if Cost::from(behind + ahead - replaced) * survey.lowest_rate < search.best.cost || self.lenient {
            self.price_position(search, trip, (previous, next), [behind, ahead, replaced]);
        }
    }

    fn price_position(
        &mut self,
        search: &mut Search,
        trip: u16,
        (previous, next): (u16, u16),
        legs: [i32; 3],
    ) {
        let Offer { kind, too_empty, toll, .. } = self.offer(search, trip);
        let [behind, ahead, replaced] = legs;
        if toll == Cost::MAX || (behind.max(ahead) == NO_ROAD && !self.lenient) {
            return;
        }
        let rate = self.routes.survey.problem.truck(kind).rate;
        let cost = toll + leg_cost(behind, rate) + leg_cost(ahead, rate) - leg_cost(replaced, rate);
        if cost < search.best.cost
            && (!self.routes.survey.rules.timed
                || self.routes.has_time_for(search.station, trip, previous, next))
            && !self.dice.chance(TUNING.blink_chance)
        {
            search.best = Place { cost, opening: None, trip, kind, previous, too_empty };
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
        let (routes, refusal) = (&mut *self.routes, Offer { trip, kind, too_empty: false, toll: Cost::MAX });
        let problem = &routes.survey.problem;
        if !problem.admits(station, problem.truck(kind)) || !routes.can_count(trip, station) {
            return refusal;
        }
        let excess = routes.excess_on(kind, trip, Some(problem.station(station)));
        if excess > 0 && (trip == 0 || !self.price.allows_overload()) {
            return refusal;
        }
        let too_empty = match routes.fit_on(kind, trip, station) {
            Fit::Fits => false,
            Fit::TooEmpty if self.lenient => true,
            _ => return refusal,
        };
        // Filling a trip that is too empty is worth a detour, and making one is worth avoiding.
        let emptiness = i64::from(too_empty) - 2 * i64::from(routes.trip(trip).too_empty);
        let overload = self.price.of((excess - routes.trip(trip).excess).into());
        let toll = overload + routes.change_charge(station, kind) + emptiness * 2 * routes.survey.hop_cost;
        Offer { trip, kind, too_empty, toll }
    }

    /// A new trip on any truck that can make it, whatever that costs.
    pub(super) fn any_new_trip(&mut self, station: u16) -> Option<Place> {
        let mut best = Place::NOWHERE;
        self.try_new_trips(station, &mut best, true);
        best.found()
    }

    fn try_new_trips(&mut self, station: u16, best: &mut Place, first_will_do: bool) {
        let survey = &self.routes.survey;
        let legs =
            [survey.problem.travel.distance(DEPOT, station), survey.problem.travel.distance(station, DEPOT)];
        let is_hopeless = legs.contains(&NO_ROAD) && !self.lenient;
        if is_hopeless
            || Cost::from(legs[0] + legs[1]) * survey.lowest_rate >= best.cost
            || !self.routes.can_open_trip()
        {
            return;
        }
        let (kinds, reloads) =
            (survey.kinds(), survey.rules.reloads && !(first_will_do && self.dice.chance(300)));
        let open = if reloads { self.routes.open_trips().len() } else { 0 };
        for index in self.dice.rotation(open).take(TUNING.trips_considered) {
            let trip = self.routes.open_trips().at(index);
            let (slot, trips) = (*self.routes.trip(trip), self.routes.chain(self.routes.head(trip)).count());
            if trips < self.routes.truck(trip).max_trips.into() {
                self.try_opening(station, best, Opening::After(trip), slot.kind, legs);
                if slot.before == 0 && !slot.under_way {
                    self.try_opening(station, best, Opening::Before(trip), slot.kind, legs);
                }
            }
            if first_will_do && best.found().is_some() {
                return;
            }
        }
        let mut considered = 0;
        for kind in self.dice.rotation(kinds).map(|kind| kind as u16) {
            if best.found().is_some() && (first_will_do || considered >= TUNING.kinds_considered) {
                return;
            }
            if self.routes.spare.at(kind) > 0 {
                considered += 1;
                self.try_opening(station, best, Opening::Truck(kind), kind, legs);
            }
        }
    }

    fn try_opening(&mut self, station: u16, best: &mut Place, opening: Opening, kind: u16, legs: [i32; 2]) {
        let truck = self.routes.survey.problem.truck(kind);
        let fixed = if opening == Opening::Truck(kind) { truck.fixed_cost } else { 0 };
        let driving = fixed + leg_cost(legs[0], truck.rate) + leg_cost(legs[1], truck.rate);
        if driving < best.cost
            && (!self.routes.survey.rules.timed || self.routes.has_time_for_trip(station, opening))
        {
            let Offer { too_empty, toll, .. } = self.offer_on(station, 0, kind);
            if toll < Cost::MAX && driving + toll < best.cost {
                *best =
                    Place { cost: driving + toll, opening: Some(opening), kind, too_empty, ..Place::NOWHERE };
            }
        }
    }
}

#[inline(always)]
fn leg_cost(distance: i32, rate: i32) -> Cost {
    if distance == NO_ROAD { BROKEN } else { Cost::from(distance) * Cost::from(rate) }
}
