//! Where trips float: the cheapest place for a station, in a trip on any model of truck or in a new one.
//!
//! Places are listed by rent, which is quick, and looked at closely in that order. Most iterations trust
//! the rent, and leave the trucks to `settle`. One that `minds_trucks` prices each place in its truck's day.

use heapless::Vec;

use super::Iteration;
use super::dealing::{Berth, FORBIDDEN};
use super::placement::{Insertion, Offer, emptiness_cost};
use crate::model::{Cost, DEPOT, NO_ROAD};
use crate::partition;
use crate::routes::Edit;
use crate::slices::Access;
use crate::slots::Flag;
use crate::sorting::{id, key, rank};
use crate::tuning::{HAS_ARCHIVE, TUNING};

/// A trip on a model, at the best of its positions that has not been looked at.
#[derive(Debug, Clone, Copy, Default)]
struct Candidate {
    /// A closer look finds no less.
    cost: Cost,
    /// The detour and the stop before, as a sort key.
    position: i64,
    trip: u16,
    model: u16,
}

struct Candidates {
    station: u16,
    list: Vec<Candidate, 32>,
    /// A bit for each trip that has been listed, by the low byte of its id.
    seen: [u32; 8],
}

impl Candidates {
    #[inline]
    fn add(&mut self, candidate: Candidate) {
        if self.list.push(candidate).is_err() {
            let dearest = self.list.iter_mut().max_by_key(|other| other.cost);
            dearest
                .filter(|dearest| dearest.cost > candidate.cost)
                .into_iter()
                .for_each(|it| *it = candidate);
        }
    }

    #[inline]
    fn take_cheapest(&mut self) -> Option<Candidate> {
        let (index, _) = self.list.iter().enumerate().min_by_key(|(_, candidate)| candidate.cost)?;
        let last = self.list.len() - 1;
        self.list.trade(index, last);
        self.list.pop()
    }

    #[inline(always)]
    fn is_new(&mut self, trip: u16) -> bool {
        let (word, bit) = (&mut self.seen[usize::from(trip >> 5 & 7)], 1 << (trip & 31));
        core::mem::replace(word, *word | bit) & bit == 0
    }
}

impl Iteration<'_, '_> {
    #[inline(never)]
    pub(super) fn best_floating_insertion(&mut self, station: u16, opens_trip: bool) -> Option<Insertion> {
        let mut candidates = Candidates { station, list: Vec::new(), seen: [0; 8] };
        if self.routes.instance.is_bound(station) {
            let trip =
                *self.routes.trips_under_way().iter().find(|&&trip| self.routes.keeps(trip, station))?;
            self.list_trip(&mut candidates, trip);
            return self.choose(&mut candidates);
        }
        self.list_new_trips(&mut candidates);
        if opens_trip {
            return self.choose(&mut candidates);
        }
        self.list_nearby_trips(&mut candidates);
        // A truck on the road may have no stop to be near to.
        for index in self.random.rotation(self.routes.trips_under_way().len(), TUNING.trips_considered) {
            self.consider(&mut candidates, self.routes.trips_under_way().at(index));
        }
        self.choose(&mut candidates).or_else(|| {
            for index in self.random.rotation(self.routes.open_trips().len(), TUNING.trips_considered) {
                self.consider(&mut candidates, self.routes.open_trips().at(index));
            }
            self.choose(&mut candidates)
        })
    }

    /// Most trips are too full, so the loop that finds the others has no branch to mispredict.
    #[inline]
    fn list_nearby_trips(&mut self, candidates: &mut Candidates) {
        let (routes, instance) = (&*self.routes, &self.routes.instance);
        let room = instance.models.largest_volume - instance.problem.station(candidates.station).total;
        let (mut roomy, mut count) = ([0; 128], 0);
        let mut sift = |trip: u16| {
            roomy[count & 127] = trip;
            let has_room =
                (routes.loads.at(trip) <= room) & (routes.trip(trip).length < instance.models.most_stops);
            count += usize::from(has_room & (trip != 0));
        };
        let near = instance.neighbours(candidates.station);
        near.iter().take(TUNING.floating_neighbours).for_each(|&other| sift(routes.stop(other).trip));
        self.touched.iter().for_each(|&trip| sift(trip * u16::from(routes.is_open(trip))));
        // A trip to far away passes stations that none of its stops is near to.
        self.random.sample(routes.open_trips(), TUNING.floating_passing_trips).for_each(sift);
        for &trip in roomy.iter().take(count) {
            if candidates.is_new(trip) {
                self.list_trip(candidates, trip);
            }
        }
    }

    #[inline(always)]
    fn consider(&mut self, candidates: &mut Candidates, trip: u16) {
        let (instance, slot) = (&self.routes.instance, self.routes.trip(trip));
        let load = self.routes.loads.at(trip) + instance.problem.station(candidates.station).total;
        let may_fit = load <= instance.models.largest_volume && slot.length < instance.models.most_stops;
        if (may_fit || slot.is(Flag::UnderWay)) && self.routes.is_open(trip) && candidates.is_new(trip) {
            self.list_trip(candidates, trip);
        }
    }

    #[inline(never)]
    fn list_trip(&mut self, candidates: &mut Candidates, trip: u16) {
        let Some(position) = self.next_position(candidates.station, trip, i64::MIN) else { return };
        let (routes, instance) = (&*self.routes, &self.routes.instance);
        let (slot, models) = (routes.trip(trip), &instance.models);
        let load = routes.loads.at(trip) + instance.problem.station(candidates.station).total;
        let mending = 2 * i64::from(slot.is(Flag::TooEmpty)) * emptiness_cost(instance);
        let paid = routes.rent(trip, self.basis) + mending;
        let mut list = |model: u16, distance: i64, surcharge: Cost| {
            let rent = models.rent(model, self.basis);
            let rent = rent.of(distance + rank(position), slot.length + 1, load, !slot.is(Flag::UnderWay));
            candidates.add(Candidate { cost: rent - paid + surcharge, position, trip, model });
        };
        if slot.is(Flag::UnderWay) || load <= instance.limits(slot.kind).volume {
            list(slot.kind, slot.distance, 0);
        }
        if slot.is(Flag::UnderWay) {
            return;
        }
        for model in self.random.sample(models.all, TUNING.kinds_considered) {
            if model != slot.kind && load <= instance.limits(model).volume {
                let surcharge = self.vacancy_cost(model, 1) - self.vacancy_cost(slot.kind, 0);
                list(model, self.distance_on(model, trip), surcharge);
            }
        }
        // Each model's ends are sought among all the depots.
        let looks = models.all.len().min(TUNING.kinds_considered) * (instance.problem.terms.depots.len() / 5);
        self.routes.effort += looks as u32;
    }

    fn list_new_trips(&mut self, candidates: &mut Candidates) {
        let (routes, instance, station) = (&*self.routes, &self.routes.instance, candidates.station);
        let (order, travel) = (instance.problem.station(station), &instance.problem.travel);
        let models = self.random.sample(instance.models.all, usize::MAX).filter(|&model| {
            order.total <= instance.limits(model).volume
                && instance.problem.admits(station, instance.problem.truck(model))
        });
        for model in models.take(if routes.can_open_trip() { TUNING.kinds_considered } else { 0 }) {
            let (origin, destination) = routes.likely_ends(model, (station, station), order.required);
            let legs = [travel.distance(origin, station), travel.distance(station, destination)];
            if self.lenient || !legs.contains(&NO_ROAD) {
                let rent = instance.models.rent(model, self.basis).of(
                    (legs[0] + legs[1]).into(),
                    1,
                    order.total,
                    true,
                );
                candidates.add(Candidate {
                    cost: rent + self.vacancy_cost(model, 1),
                    position: 0,
                    trip: 0,
                    model,
                });
            }
        }
    }

    /// The position in a trip with the shortest detour after that of `passed`.
    #[inline]
    fn next_position(&mut self, station: u16, trip: u16, passed: i64) -> Option<i64> {
        let (routes, instance) = (&*self.routes, &self.routes.instance);
        let (slot, problem, mut best) = (routes.trip(trip), &instance.problem, i64::MAX);
        let order = problem.station(station);
        let (mut previous, mut next, mut replaced) = (DEPOT, slot.first, routes.first_leg(slot));
        for _ in 0..if instance.is_bound(station) { 1 } else { usize::from(slot.length) + 1 } {
            let behind = instance.distance_to(station, slot.place_before(previous));
            let ahead = problem.travel.distance(station, slot.place_after(next));
            let position = key((behind + ahead - replaced).into(), previous);
            if position > passed && position < best && !instance.is_bound(next) {
                // With several depots, the ends of a trip are for its truck's day to judge.
                let lacks_road = |leg, stop| leg == NO_ROAD && (stop != DEPOT || !instance.rules.depots);
                let is_in_turn = !instance.rules.windows
                    || ((previous == DEPOT || problem.station(previous).open <= order.close)
                        && (next == DEPOT || order.open <= problem.station(next).close));
                if is_in_turn && (self.lenient || !(lacks_road(behind, previous) || lacks_road(ahead, next)))
                {
                    best = position;
                }
            }
            let stop = routes.stop(next);
            (previous, next, replaced) = (next, stop.next, stop.ahead);
        }
        self.routes.effort += 1 + u32::from(slot.length / 2);
        (best < i64::MAX).then_some(best)
    }

    fn choose(&mut self, candidates: &mut Candidates) -> Option<Insertion> {
        let (mut best, mut looks, station) = (Insertion::NOWHERE, 0, candidates.station);
        let mut passed_over = None;
        while let Some(candidate) =
            candidates.take_cheapest().filter(|it| it.cost < best.cost.min(FORBIDDEN / 2))
        {
            let is_weary = self.is_weary();
            if looks
                >= if is_weary || best.found().is_some() {
                    TUNING.closer_looks
                } else {
                    TUNING.trips_considered
                }
            {
                break;
            }
            let Some(offer) = self.floating_offer(station, candidate) else { continue };
            let blinks = self.random.chance(self.blink_chance);
            let found = if blinks { None } else { self.look_closer(station, candidate, offer, best.cost) };
            looks += usize::from(!blinks);
            passed_over = passed_over.or(blinks.then_some((candidate, offer)));
            best = found.filter(|found| found.cost < best.cost).unwrap_or(best);
            if candidate.trip != 0
                && candidate.cost < best.cost
                && let Some(position) = self.next_position(station, candidate.trip, candidate.position)
            {
                let rent = self.routes.instance.models.rent(candidate.model, self.basis);
                let cost = candidate.cost + rent.of_distance(rank(position) - rank(candidate.position));
                candidates.add(Candidate { cost, position, ..candidate });
            }
        }
        best.found().or_else(|| {
            let (candidate, offer) = passed_over?;
            self.look_closer(station, candidate, offer, Cost::MAX)
        })
    }

    /// `None` if the trip, with the station anywhere, is not one that the model can load and take there.
    #[inline]
    fn floating_offer(&mut self, station: u16, Candidate { trip, model, .. }: Candidate) -> Option<Offer> {
        let offer = Some(self.offer_on(station, trip, model)).filter(|offer| offer.surcharge < Cost::MAX)?;
        let (problem, truck) = (&self.routes.instance.problem, self.routes.instance.problem.truck(model));
        let is_admitted = problem.barred_words == 0
            || model == self.routes.trip(trip).kind
            || self.routes.stops_of(trip).all(|stop| problem.admits(stop, truck));
        is_admitted.then_some(offer)
    }

    fn look_closer(
        &mut self,
        station: u16,
        candidate: Candidate,
        offer: Offer,
        bound: Cost,
    ) -> Option<Insertion> {
        let Candidate { trip, model, position, .. } = candidate;
        let cost = candidate.cost + i64::from(offer.too_empty) * emptiness_cost(&self.routes.instance);
        let (previous, too_empty) = (id(position), offer.too_empty);
        let insertion = Insertion { cost, trip, kind: model, previous, too_empty, berth: None };
        if !self.minds_trucks && !self.routes.instance.rules.windows && !self.routes.roster.is_drafting {
            return Some(insertion);
        }
        let (terms, minds_trucks, random) = (self.terms(), self.minds_trucks, &mut *self.random);
        let archive = &mut *self.archive;
        self.routes.with_stop(station, (trip, model), previous, |routes, trip| {
            let guest = routes.timed_guest(trip, model)?;
            if HAS_ARCHIVE && !archive.is_empty() && !too_empty {
                partition::note(archive, routes, (&guest, model));
            }
            if !minds_trucks {
                return Some(insertion);
            }
            let (truck, bound) = (routes.trip(trip).truck, bound.min(FORBIDDEN) - offer.surcharge);
            let day = Edit { without: trip, ..routes.day_of(truck) };
            let berth = if truck != 0 && model == routes.trip(trip).kind {
                let day = Edit { guest: Some(&guest), before: trip, ..day };
                Berth { cost: terms.rise(routes, truck, &day, bound)?, truck, kind: day.kind, before: trip }
            } else {
                let left = if truck == 0 { 0 } else { terms.rise_or_dismissal(routes, truck, &day)? };
                let berth = terms.best_berth(routes, random, (&guest, model), bound - left)?;
                Berth { cost: berth.cost + left, ..berth }
            };
            Some(Insertion { cost: berth.cost + offer.surcharge, berth: Some(berth), ..insertion })
        })
    }

    pub(super) fn insert_floating(&mut self, station: u16, trip: u16, place: Insertion) {
        let former_truck = self.routes.trip(trip).truck;
        self.routes.insert(station, trip, place.previous);
        self.routes.remodel(trip, place.kind);
        if let Some(berth) = place.berth {
            self.routes.summarise(trip);
            self.move_to(trip, berth, former_truck);
        }
    }

    /// Gives each trip that ruin has left smaller the model that now makes it for least.
    pub(super) fn remodel_touched(&mut self) {
        for index in 0..self.touched.len() {
            let (trip, models) = (self.touched.at(index), self.routes.instance.models);
            let (slot, load) = (*self.routes.trip(trip), self.routes.loads.at(trip));
            if !self.routes.is_open(trip) || slot.is(Flag::UnderWay) || !self.routes.can_undo_more() {
                continue;
            }
            let mut cheapest =
                (self.routes.rent(trip, self.basis) + self.vacancy_cost(slot.kind, 0), slot.kind);
            for model in self.random.sample(models.all, TUNING.kinds_considered).filter(|&it| it != slot.kind)
            {
                let rent =
                    models.rent(model, self.basis).of(self.distance_on(model, trip), slot.length, load, true);
                let cost = rent + self.vacancy_cost(model, 1);
                if cost < cheapest.0 && self.routes.offending_stop(trip, model, false).is_none() {
                    cheapest = (cost, model);
                }
            }
            self.routes.remodel(trip, cheapest.1);
        }
    }

    #[inline]
    fn distance_on(&self, model: u16, trip: u16) -> i64 {
        let (routes, slot) = (&*self.routes, self.routes.trip(trip));
        if !routes.instance.rules.depots
            || routes.truck(trip).reloads_like(routes.instance.problem.truck(model))
        {
            return slot.distance;
        }
        routes.distance_between(trip, routes.ends_on(model, trip))
    }

    /// What it costs a model, beyond the rent, to make its last trip once it has so many `more`.
    #[inline]
    fn vacancy_cost(&self, model: u16, more: i32) -> Cost {
        let (roster, instance) = (&self.routes.roster, &self.routes.instance);
        if roster.vacancies(model) >= more {
            return 0;
        }
        let hire = self.hires && roster.is_for_hire(model);
        let extra_trip = match self.price.is_prohibitive() {
            true => FORBIDDEN,
            false => self.price.of((instance.models.trip_time / 2).into()),
        };
        // A closer look finds out which truck it would be.
        let fixed_cost = if self.minds_trucks { 0 } else { instance.problem.truck(model).fixed_cost };
        if hire { extra_trip.min(fixed_cost) } else { extra_trip }
    }
}
