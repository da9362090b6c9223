//! The cheapest place for a visit: beside a stop of some trip, on any class of truck, or in a new trip.
//!
//! The [scan](super::scan) lists the positions. Those whose bound is below the best so far are looked at closely,
//! first for the load and then for the time.

use core::hint::select_unpredictable;

use super::Iteration;
use super::scan::Shortlist;
use crate::day::TripSummary;
use crate::loading::Fit;
use crate::model::{Cost, Feature, NO_ROAD, Quantity};
use crate::search::partition;
use crate::search::solution::{Assignment, Candidate, DayEdit, Demand, Flag, Freight, Gap};
use crate::search::tuning::KINDS_CONSIDERED;
use crate::support::random::EVENS;
use crate::support::slices::Access;

/// More than any insertion costs, and clear of overflow in a sum of a few.
pub(super) const FORBIDDEN: Cost = 1 << 58;

/// The most trips whose every position is tried, and the most positions in each.
const TRIPS_SEARCHED: usize = 48;
const POSITIONS_SEARCHED: usize = 100;
/// So many of the most promising stops go first. They lower the ceiling enough to pass over most of the others.
const SORTED_STOPS: usize = 2;

/// Where a visit may go.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    /// Beside its neighbours and the landmarks, or in a new trip.
    Nearby,
    /// Also in many other trips, if it has no place nearby.
    Anywhere,
    /// In a new trip, whatever that costs.
    NewTrip,
    /// In a new trip, on a spare truck of this kind.
    IdleTruck(u16),
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Insertion {
    /// By how much the objective is expected to rise.
    pub cost: Cost,
    /// 0 for a new one, which runs from `depot` to `destination`.
    pub trip: u16,
    pub class: u16,
    pub after: u16,
    pub depot: u8,
    pub destination: u16,
    /// Whether the trip is then known to fit.
    pub fits: bool,
    /// The truck that the trip goes to at once, if any.
    pub assignment: Option<Assignment>,
}

/// The terms on which a trip takes a visit, at whichever position.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Offer {
    pub trip: u16,
    pub class: u16,
    pub fits: bool,
    /// What the load adds to the penalties; `FORBIDDEN` refuses.
    pub penalty: Cost,
    /// About what it costs to move the trip to this class.
    pub move_cost: Cost,
}

/// The search for one visit's place.
pub(super) struct Search {
    pub demand: Demand,
    pub best: Option<Insertion>,
    /// The cost of the best.
    pub ceiling: Cost,
    /// A place with higher penalties is worse than none.
    tolerance: Cost,
    /// Whether each position is passed over with even chances.
    blinks: bool,
    /// The offers of some trips, by the low bits of their numbers.
    offers: [Offer; 8],
    /// Some positions that have had a closer look. The stops on both sides of one may be on the shortlist.
    seen: [(u16, u16); 16],
}

impl Search {
    /// Whether a position, behind a stop of a trip, has not been looked at lately.
    #[cfg_attr(feature = "inlining", inline(always))]
    fn is_new(&mut self, position @ (trip, after): (u16, u16)) -> bool {
        let slot = &mut self.seen[usize::from(trip ^ after) % 16];
        core::mem::replace(slot, position) != position
    }

    #[cfg_attr(feature = "inlining", inline(always))]
    fn keep(&mut self, insertion: Insertion, penalty: Cost) {
        if insertion.cost < self.ceiling && penalty <= self.tolerance {
            (self.best, self.ceiling) = (Some(insertion), insertion.cost);
        }
    }
}

impl Iteration<'_, '_> {
    #[inline]
    pub(super) fn begin_search(&self, place: u16, blinks: bool) -> Search {
        let instance = &self.solution.instance;
        let (demand, order) = (self.solution.demand(place), instance.order_of(place));
        let tolerance = self.unserved_penalty(order);
        let ceiling =
            if instance.is_valued(order) && self.style.overpaid == 0 { tolerance + 1 } else { FORBIDDEN / 2 };
        // Short cuts can make up for any lateness, once the other stops are in.
        let tolerance = if self.style.takes_any_place { FORBIDDEN } else { tolerance };
        Search {
            demand,
            best: None,
            ceiling,
            tolerance,
            blinks,
            offers: [Offer::default(); 8],
            seen: [(0, 0); 16],
        }
    }

    #[inline(never)]
    pub(super) fn best_insertion(&mut self, place: u16, scope: Scope, blinks: bool) -> Option<Insertion> {
        let search = &mut self.begin_search(place, blinks);
        if self.solution.instance.is_bound(place) {
            let trip = self.trips_under_way().find(|&trip| self.solution.keeps(trip, place))?;
            self.try_position(search, trip, 0);
            return search.best;
        }
        if matches!(scope, Scope::Nearby | Scope::Anywhere) {
            self.try_nearby(search);
        }
        self.try_new_trips(search, scope);
        if scope == Scope::Anywhere && search.best.is_none() {
            for index in self.random.rotation(self.solution.totals.highest_trip.into(), TRIPS_SEARCHED) {
                self.try_trip(search, index as u16 + 1);
            }
        }
        self.solution.effort += 8;
        search.best
    }

    /// They are the first trips that are opened.
    pub(super) fn trips_under_way(&self) -> core::ops::Range<u16> {
        let trips = self.solution.trips.iter().skip(1).take_while(|slot| slot.is(Flag::UnderWay));
        1..1 + trips.count() as u16
    }

    #[inline]
    fn try_nearby(&mut self, search: &mut Search) {
        let mut list = Shortlist::EMPTY;
        self.shortlist(search.demand.place, search.demand.total, &mut list);
        let problem = &self.solution.instance.problem;
        let tries_both_sides =
            problem.is_timed() || problem.uses(Feature::OnTheRoad) || problem.uses(Feature::Depots);
        for index in 0.. {
            if index < SORTED_STOPS {
                list.bring_best_to(index);
            }
            let Some((least, beside)) = list.get(index) else { break };
            if least >= search.ceiling {
                if index < SORTED_STOPS { break } else { continue }
            }
            let (stop, instance, place) =
                (self.solution.stop(beside), &self.solution.instance, search.demand.place);
            let is_behind = instance.problem.travel.distance(place, stop.to) - stop.ahead
                <= instance.distance_to(place, stop.from) - stop.behind;
            let shorter = select_unpredictable(is_behind, beside, stop.previous());
            self.try_position(search, stop.trip, shorter);
            if tries_both_sides {
                self.try_position(search, stop.trip, beside ^ stop.previous() ^ shorter);
            }
        }
        // A truck on the road may have no stop to be near to.
        let under_way = self.trips_under_way();
        for index in self.random.rotation(under_way.len(), TRIPS_SEARCHED) {
            self.try_trip(search, under_way.start + index as u16);
        }
    }

    /// Tries every position of a trip.
    #[inline(never)]
    pub(super) fn try_trip(&mut self, search: &mut Search, trip: u16) {
        if !self.solution.trip(trip).is_open() || self.offer(search, trip).penalty >= search.ceiling.max(1) {
            return;
        }
        let mut after = 0;
        for _ in 0..POSITIONS_SEARCHED {
            self.try_position(search, trip, after);
            after =
                if after == 0 { self.solution.trip(trip).first } else { self.solution.stop(after).next() };
            if after == 0 {
                return;
            }
        }
    }

    #[cfg_attr(feature = "inlining", inline(always))]
    fn try_position(&mut self, search: &mut Search, trip: u16, after: u16) {
        let (instance, place, gap) =
            (&self.solution.instance, search.demand.place, self.solution.gap(trip, after));
        let legs = [instance.distance_to(place, gap.from), instance.problem.travel.distance(place, gap.to)];
        let detour = legs[0] + legs[1] - gap.distance;
        let least = Cost::from(instance.fleet.lowest_rate) * Cost::from(detour);
        if (least < search.ceiling || self.solution.trip(trip).is_incomplete())
            && (!self.is_worth_filtering() || search.is_new((trip, after)))
        {
            self.look_closer(search, trip, gap, legs);
        }
    }

    #[inline(never)]
    fn look_closer(&mut self, search: &mut Search, trip: u16, gap: Gap, legs: [i32; 2]) {
        let (place, detour) = (search.demand.place, legs[0] + legs[1] - gap.distance);
        let least_lateness = self.prices.lateness.of(self.solution.least_warp(trip, (place, gap)).into());
        if least_lateness >= search.ceiling.max(1).min(search.tolerance + 1)
            || self.solution.instance.is_bound(gap.before)
        {
            return;
        }
        let offer = self.offer(search, trip);
        let (slot, instance) = (*self.solution.trip(trip), &self.solution.instance);
        let mut penalty = offer.penalty;
        if instance.problem.uses(Feature::MissingRoads) && (offer.fits || !slot.is(Flag::TooEmpty)) {
            let lacks_road = legs.contains(&NO_ROAD) || (slot.is(Flag::LacksRoad) && gap.distance != NO_ROAD);
            penalty += self
                .prices
                .incompleteness
                .of(i64::from(lacks_road) - i64::from(slot.is(Flag::LacksRoad) && slot.length > 0));
        }
        let driving = Cost::from(instance.fleet.class(offer.class).rate) * Cost::from(detour);
        if penalty + offer.move_cost + driving + least_lateness >= search.ceiling
            || (search.blinks && self.random.chance(EVENS))
        {
            return;
        }
        let (class, after, fits) = (offer.class, gap.after, offer.fits);
        let mut insertion =
            Insertion { cost: 0, trip, class, after, depot: 0, destination: 0, fits, assignment: None };
        let stays = class == self.solution.class_of(trip);
        if stays && instance.has_simple_days() && !self.solution.is_draft() {
            return search.keep(Insertion { cost: penalty + driving, ..insertion }, penalty);
        }
        let truck = instance.problem.truck(class);
        let mut summary = self.solution.summary_with(trip, truck, (place, gap), detour);
        // A trip that is too late by itself needs no estimate of its day.
        let warp = self.prices.lateness.of((summary.time.warp - slot.time.warp).into());
        let is_later = stays && self.solution.instance.problem.has_windows() && warp > 0;
        if is_later && penalty + driving + warp >= search.ceiling {
            return;
        }
        let freight @ Freight { products, .. } = self.solution.freight(trip, &search.demand);
        if self.solution.instance.problem.uses(Feature::Depots)
            && (!stays || self.solution.lacks_stock(trip, &search.demand))
        {
            let depot = self.solution.likely_ends(truck, (summary.first, summary.last), freight, None).0;
            summary = summary.loading_at(&self.solution.instance.problem, depot);
        }
        let candidate =
            Candidate { trip, more: place, summary, load: slot.load + search.demand.total, products };
        let (cost, lateness) = match self.prices_whole_days() {
            true if stays => self.rise_in_place(&candidate),
            true => {
                let left = self.rise_without(trip);
                let Some(assignment) =
                    self.best_assignment(&candidate, class, search.ceiling - penalty - left)
                else {
                    return;
                };
                insertion.assignment = Some(assignment);
                (left + assignment.cost - assignment.penalty, assignment.penalty)
            }
            false => self.rise_of_trip(&candidate, offer, gap.after),
        };
        search.keep(Insertion { cost: penalty + cost + lateness, ..insertion }, penalty + lateness);
    }

    /// What a trip's day costs more with a `candidate` in its place, and what the lateness does.
    #[inline]
    fn rise_in_place(&mut self, candidate: &Candidate) -> (Cost, Cost) {
        let (first, after) =
            (self.solution.day_of(candidate.trip), self.solution.trip(candidate.trip).previous);
        let (cost, lateness) = self.solution.present(first);
        let (day, is_exact) = self.solution.estimate(&DayEdit {
            without: candidate.trip,
            candidate: Some(candidate),
            after,
            ..self.solution.day(first)
        });
        // Less lateness by an estimate than by the walk is no gain.
        let later = if is_exact { day.lateness } else { day.lateness.max(lateness) };
        (day.cost - cost, self.prices.lateness.of((later - lateness).into()))
    }

    /// The same for the trip alone, whichever truck of its class will make it.
    #[inline]
    fn rise_of_trip(&mut self, candidate: &Candidate, offer: Offer, after: u16) -> (Cost, Cost) {
        let (solution, with_rent) = (&*self.solution, self.solution.is_draft());
        let own_terms = |class: u16, trip: &TripSummary| {
            let driving = Cost::from(solution.instance.fleet.class(class).rate) * trip.distance;
            (
                driving + solution.time_cost(class, trip.time.busy, trip.depot, with_rent),
                solution.least_lateness(class, trip),
            )
        };
        let ((cost, lateness), (mut paid, mut was_late)) =
            (own_terms(offer.class, &candidate.summary), (0, 0));
        let mut fleet_cost = self.vacancy_cost(offer.class, 1);
        if candidate.trip != 0 {
            (paid, was_late) =
                own_terms(solution.class_of(candidate.trip), &solution.summary(candidate.trip));
            fleet_cost = self.fleet_cost_of_move(candidate.trip, offer.class);
        }
        if solution.has_racks() {
            paid += solution.premium(candidate.trip, &Demand::NONE, solution.trip(candidate.trip).depot())
                - solution.premium_of(candidate);
        }
        if partition::IS_BUILT && !self.archive.is_empty() && offer.fits && lateness == 0 {
            partition::note(
                self.archive,
                solution,
                candidate,
                solution.stops_with(candidate.trip, (candidate.more, after)),
                offer.class,
            );
        }
        (cost - paid + fleet_cost, self.prices.lateness.of((lateness - was_late).into()))
    }

    #[cfg_attr(feature = "inlining", inline(always))]
    fn offer(&mut self, search: &mut Search, trip: u16) -> Offer {
        let index = usize::from(trip) % search.offers.len();
        if search.offers.at(index).trip != trip {
            search.offers.put(index, self.best_offer(&search.demand, trip));
        }
        search.offers.at(index)
    }

    /// The best terms on which a trip takes a visit: on its own class or, if that is full, on another.
    #[inline(never)]
    fn best_offer(&mut self, demand: &Demand, trip: u16) -> Offer {
        let (own, slot) = (self.solution.class_of(trip), *self.solution.trip(trip));
        // An under-way trip is packed for its own truck, whose load is what it has on board.
        let mut best = Offer {
            class: own,
            ..self.offer_on(demand, trip, if slot.is(Flag::UnderWay) { slot.kind } else { own })
        };
        if best.penalty <= 0 || !self.may_upsize() || slot.is(Flag::UnderWay) {
            return best;
        }
        let fleet = self.solution.instance.fleet;
        for class in self.random.sample(fleet.classes, KINDS_CONSIDERED) {
            if class == own || slot.load + demand.total > fleet.class(class).volume {
                continue;
            }
            let move_cost = self.cost_of_move(trip, class);
            if move_cost < best.penalty + best.move_cost
                && self.solution.misplaced_stop(trip, class).is_none()
            {
                let offer = Offer { move_cost, ..self.offer_on(demand, trip, class) };
                best = if offer.penalty + move_cost < best.penalty + best.move_cost { offer } else { best };
            }
        }
        best
    }

    /// The offer of a trip on a kind of truck, but for what moving there costs. Trip 0 is a new one.
    #[inline]
    fn offer_on(&mut self, demand: &Demand, trip: u16, kind: u16) -> Offer {
        let (slot, solution) = (*self.solution.trip(trip), &mut *self.solution);
        let refusal = Offer { trip, class: kind, fits: false, penalty: FORBIDDEN, move_cost: 0 };
        let problem = &solution.instance.problem;
        let has_visit = |other| solution.stop(other).trip == trip;
        let is_split = solution.instance.share_of(demand.place).is_some();
        if solution.is_held(trip)
            || !problem.admits(demand.place, problem.truck(kind))
            || !solution.can_count(trip, demand.place)
            || (is_split && trip != 0 && problem.parts(demand.place).any(has_visit))
        {
            return refusal;
        }
        let Some(mut overload) = solution.overload_on(kind, trip, demand) else { return refusal };
        let fit = if overload == 0 { solution.fit_on(kind, trip, demand) } else { Fit::Never };
        if fit == Fit::Never {
            if trip == 0 || slot.is(Flag::UnderWay) {
                return refusal;
            }
            overload =
                overload.max(slot.overload).max(Quantity::from(overload == 0) * solution.instance.misfit());
        }
        let emptiness = i64::from(fit == Fit::TooEmpty) - i64::from(slot.is(Flag::TooEmpty));
        let truck = solution.instance.problem.truck(kind);
        let overdraft = if solution.has_racks() { solution.least_overdraft(truck, trip, demand) } else { 0 };
        let penalty = self.prices.overload.of(i64::from(overload - slot.overload) + overdraft)
            + self.prices.incompleteness.of(emptiness);
        // An overloaded trip may also have a stop that its truck may not make, which is not looked for here.
        Offer { fits: fit == Fit::Fits && slot.overload == 0, penalty, ..refusal }
    }

    /// Whether a closer look takes so long that it pays to rule some out first.
    #[cfg_attr(feature = "inlining", inline(always))]
    fn is_worth_filtering(&self) -> bool {
        !self.solution.instance.has_simple_days() || self.solution.instance.has_classes()
    }

    /// No new trip to a place costs less, on any class and between any depots.
    #[inline]
    fn least_cost_alone(&self, place: u16) -> Cost {
        let instance = &self.solution.instance;
        let (mut there, mut back) = (NO_ROAD, NO_ROAD);
        for depot in instance.problem.terms.depots() {
            there = there.min(instance.distance_to(place, depot.place));
            back = back.min(instance.problem.travel.distance(place, depot.place));
        }
        Cost::from(instance.fleet.lowest_rate) * Cost::from(there + back)
    }

    #[inline(never)]
    pub(super) fn try_new_trips(&mut self, search: &mut Search, scope: Scope) {
        let classes = self.solution.instance.fleet.classes;
        let (mut tried, place) = (0, search.demand.place);
        if self.is_worth_filtering() && self.least_cost_alone(place) >= search.ceiling {
            return;
        }
        for class in self.random.sample(classes, if self.solution.can_open_trip() { usize::MAX } else { 0 }) {
            let is_meant = !matches!(scope, Scope::IdleTruck(kind) if self.solution.instance.fleet.class_of(kind) != class);
            let has_room = search.demand.total <= self.solution.instance.fleet.class(class).volume;
            if is_meant && has_room && self.vacancy_cost(class, 1) < FORBIDDEN {
                self.try_new_trip(search, place, class, scope);
                tried += 1;
            }
            if search.best.is_some() && (tried >= KINDS_CONSIDERED || scope == Scope::NewTrip) {
                return;
            }
        }
    }

    #[inline]
    pub(super) fn try_new_trip(&mut self, search: &mut Search, place: u16, class: u16, scope: Scope) {
        let (solution, problem) = (&*self.solution, &self.solution.instance.problem);
        let (truck, freight @ Freight { products, .. }) =
            (problem.truck(class), solution.freight(0, &search.demand));
        let (depot, destination) = solution.likely_ends(truck, (place, place), freight, None);
        let legs = [
            problem.travel.distance(problem.terms.depot(depot).place, place),
            problem.travel.distance(place, destination),
        ];
        let least = Cost::from(truck.rate) * Cost::from(legs[0] + legs[1])
            + if problem.uses(Feature::Reloads) { 0 } else { self.vacancy_cost(class, 1) };
        if least >= search.ceiling || (search.blinks && search.best.is_some() && self.random.chance(EVENS)) {
            return;
        }
        let offer = self.offer_on(&search.demand, 0, class);
        let penalty =
            offer.penalty + self.prices.incompleteness.of(i64::from(offer.fits && legs.contains(&NO_ROAD)));
        if least + penalty >= search.ceiling {
            return;
        }
        let summary = self.solution.summary_alone(place, truck, depot, destination);
        let candidate = Candidate { trip: 0, more: place, summary, load: search.demand.total, products };
        let mut insertion = Insertion {
            cost: 0,
            trip: 0,
            class,
            after: 0,
            depot,
            destination,
            fits: offer.fits,
            assignment: None,
        };
        let (cost, lateness) = if self.prices_whole_days() {
            insertion.assignment = match scope {
                Scope::IdleTruck(kind) => self.spare_truck(&candidate, kind, search.ceiling - penalty),
                _ => self.best_assignment(&candidate, class, search.ceiling - penalty),
            };
            let Some(assignment) = insertion.assignment else { return };
            (assignment.cost - assignment.penalty, assignment.penalty)
        } else {
            self.rise_of_trip(&candidate, offer, 0)
        };
        search.keep(Insertion { cost: penalty + cost + lateness, ..insertion }, penalty + lateness);
    }
}
