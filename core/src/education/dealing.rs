//! Where trips float: which truck takes a trip, and where in its day.

use heapless::Vec;

use super::{Iteration, Price};
use crate::day::Appraisal;
use crate::instance::Basis;
use crate::model::{Cost, NEVER, NO_KIND};
use crate::random::Random;
use crate::routes::{Edit, Guest, Prospect, Routes};
use crate::slices::Access;
use crate::slots::Flag;
use crate::sorting::{self, id, key};
use crate::tuning::{MOST_TOUCHED, TUNING};

/// More than any day costs.
pub(super) const FORBIDDEN: Cost = 1 << 58;
/// The most places in one day that are looked into.
const PLACES: usize = 6;

/// A place for a trip: in a truck's day, behind `before` or, if that is 0, first.
#[derive(Debug, Clone, Copy)]
pub(super) struct Berth {
    /// With lateness at its price.
    pub cost: Cost,
    /// 0 for one of `kind` that must be hired.
    pub truck: u16,
    pub kind: u16,
    pub before: u16,
}

/// The likeliest places for a guest in a truck's day.
pub(super) struct Forecast {
    truck: u16,
    without: u16,
    /// About the least by which each would raise the day's cost, ascending, and filled up with `Cost::MAX`.
    rises: [Cost; PLACES],
    /// The trip before each.
    places: [u16; PLACES],
}

impl Forecast {
    #[inline]
    pub fn least_rise(&self) -> Cost {
        self.rises[0]
    }

    #[inline]
    fn add(&mut self, mut rise: Cost, mut place: u16) {
        for (other_rise, other_place) in self.rises.iter_mut().zip(&mut self.places) {
            if rise <= *other_rise {
                core::mem::swap(other_rise, &mut rise);
                core::mem::swap(other_place, &mut place);
            }
            if rise == Cost::MAX {
                break;
            }
        }
    }
}

/// The terms on which trips are dealt out.
#[derive(Debug, Clone, Copy)]
pub(super) struct Deal {
    price: Price,
    hires: bool,
    /// Whether a day may lack a road for now.
    lenient: bool,
    /// Whether it may be late for now, even where that has no price.
    is_wild: bool,
}

impl Deal {
    #[inline]
    pub fn priced(self, day: Appraisal) -> Cost {
        match day.lateness {
            0 => day.cost,
            _ if day.is_impossible() => FORBIDDEN / 8,
            _ if self.price.is_prohibitive() => FORBIDDEN / 16 + (i64::from(day.lateness) << 16),
            _ => day.cost + self.price.of(day.lateness.into()),
        }
    }

    /// By how much a `day` costs more than a truck's present one; `None` unless that is below `bound`.
    #[inline]
    pub fn rise(self, routes: &mut Routes, truck: u16, day: &Edit, bound: Cost) -> Option<Cost> {
        let present = routes.roster.duty(truck).appraisal;
        let paid = self.priced(present);
        let is_good = |day: Appraisal| {
            let may_be_later =
                if day.is_impossible() { self.lenient } else { self.is_wild || !self.price.is_prohibitive() };
            (may_be_later || day.lateness <= present.lateness) && self.priced(day) - paid < bound
        };
        routes.appraise_if(day, is_good).filter(|&day| is_good(day)).map(|day| self.priced(day) - paid)
    }

    /// The same for a day that has lost a trip, and so may have none left.
    pub fn rise_or_dismissal(self, routes: &mut Routes, truck: u16, day: &Edit) -> Option<Cost> {
        if day.first == day.without && routes.trip(day.first).after == 0 {
            return Some(-self.priced(routes.roster.duty(truck).appraisal));
        }
        self.rise(routes, truck, day, FORBIDDEN)
    }

    /// The day may be `without` one of its trips.
    #[inline(never)]
    pub fn forecast(self, routes: &mut Routes, truck: u16, without: u16, guest: &Guest) -> Forecast {
        let duty = routes.roster.duty(truck);
        let (kind, rules) = (routes.instance.problem.truck(duty.kind), routes.instance.rules);
        // With one depot every place costs much the same, and the present day knows more than a prospect does.
        let mut cost = duty.appraisal.cost - routes.change_charges(without, duty.kind)
            + i64::from(kind.rate) * (guest.haul.distance - routes.trip(without).distance);
        if rules.wages {
            // The guest may fill a wait, and the other trip may be what makes the overtime.
            let (more, less) = (guest.haul.summary.time.busy, routes.roster.summary(without).time.duration());
            cost += if rules.windows { 0 } else { kind.wages(more) };
            cost -= if without == 0 { 0 } else { kind.dearest_wages(less) };
        }
        let paid = self.priced(duty.appraisal);
        let mut forecast = Forecast { truck, without, rises: [Cost::MAX; PLACES], places: [0; PLACES] };
        routes.survey_places(truck, without, guest, |Prospect { before, lateness, worked, distance }| {
            let cost = if rules.depots { kind.day_cost(distance, worked) } else { cost };
            forecast.add(self.priced(Appraisal { cost, lateness: lateness.min(NEVER) }) - paid, before);
        });
        forecast
    }

    /// The best of those places, at less than `bound`.
    #[inline]
    pub fn best_place(
        self,
        routes: &mut Routes,
        forecast: &Forecast,
        guest: &Guest,
        mut bound: Cost,
    ) -> Option<Berth> {
        let (truck, mut best) = (forecast.truck, None);
        let day = Edit { without: forecast.without, guest: Some(guest), ..routes.day_of(truck) };
        for (&rise, &before) in forecast.rises.iter().zip(&forecast.places) {
            if rise >= bound {
                break;
            }
            if let Some(cost) = self.rise(routes, truck, &Edit { before, ..day }, bound) {
                debug_assert!(!routes.instance.rules.depots || rise <= cost, "{rise} {cost}");
                (best, bound) = (Some(Berth { cost, truck, kind: day.kind, before }), cost);
            }
        }
        best
    }

    /// The best truck of a model for a guest, hired or spare, at less than `bound`.
    #[inline(never)]
    pub fn best_berth(
        self,
        routes: &mut Routes,
        random: &mut Random,
        (guest, model): (&Guest, u16),
        mut bound: Cost,
    ) -> Option<Berth> {
        let (instance, own) = (routes.instance, routes.trip(guest.trip).truck);
        let (mut best, mut looks) = (None, 0);
        let driving = i64::from(instance.problem.truck(model).rate) * guest.haul.distance;
        let allows_extra_trip = !self.price.is_prohibitive() && routes.roster.vacancies(model) <= 0;
        // Trucks that have just lost work are the likeliest to have room.
        let changed = routes.roster.changed_count();
        let others = random.rotation(routes.roster.trucks.into(), TUNING.trucks_glanced_at);
        for turn in (0..changed).chain(others.map(|index| changed + index)) {
            let truck =
                if turn < changed { routes.roster.changed_truck(turn)? } else { (turn - changed + 1) as u16 };
            let duty = routes.roster.duty(truck);
            if truck == own || duty.kind == NO_KIND || instance.models.of(duty.kind) != model {
                continue;
            }
            let (trips, spare) = routes.workload(truck);
            routes.effort += 1;
            let overtime =
                i64::from(guest.haul.summary.time.busy) - spare - i64::from(duty.appraisal.lateness);
            if (trips >= instance.problem.truck(duty.kind).max_trips && !allows_extra_trip)
                || (overtime > 0
                    && (self.price.is_prohibitive() || driving + self.price.of(overtime) >= bound))
                || (turn >= changed && routes.roster.has_changed(truck))
            {
                continue;
            }
            let forecast = self.forecast(routes, truck, 0, guest);
            if let Some(berth) = self.best_place(routes, &forecast, guest, bound) {
                (best, bound) = (Some(berth), berth.cost);
            }
            looks += 1;
            let is_weary = routes.effort > TUNING.iteration_effort as u32;
            if bound <= driving || looks >= if is_weary { 2 } else { TUNING.trucks_considered } {
                break;
            }
        }
        self.best_hire(routes, random, (guest, model), bound - driving, bound).or(best)
    }

    /// The best spare truck whose fixed cost is below `dearest`.
    fn best_hire(
        self,
        routes: &mut Routes,
        random: &mut Random,
        (guest, model): (&Guest, u16),
        dearest: Cost,
        mut bound: Cost,
    ) -> Option<Berth> {
        let (instance, mut best, mut looks) = (routes.instance, None, 0);
        for kind in random
            .rotation(if dearest > 0 { instance.kinds() } else { 0 }, usize::MAX)
            .map(|kind| kind as u16)
        {
            let fixed_cost = instance.problem.truck(kind).fixed_cost;
            let is_spare = routes.spare.at(kind) > 0 && instance.models.of(kind) == model;
            if is_spare && fixed_cost < dearest && (self.hires || fixed_cost == 0) && routes.can_hire() {
                let day = Edit { kind, first: 0, without: 0, guest: Some(guest), before: 0 };
                if let Some(cost) = self.rise(routes, 0, &day, bound) {
                    (best, bound) = (Some(Berth { cost, truck: 0, kind, before: 0 }), cost);
                }
                looks += 1;
                if looks >= TUNING.trucks_considered {
                    break;
                }
            }
        }
        best
    }
}

impl Iteration<'_, '_> {
    #[inline]
    pub(super) fn terms(&self) -> Deal {
        Deal { price: self.price, hires: self.hires, lenient: self.lenient, is_wild: self.is_wild }
    }

    /// Brings the changed trips' summaries up to date, and then their trucks' days. False if a trip misses
    /// a window, or if too much has changed.
    fn refresh(&mut self) -> bool {
        let (routes, mut index) = (&mut *self.routes, 0);
        while let Some(trip) = routes.changed_trip(index) {
            index += 1;
            if trip != 0
                && !routes.trip(trip).is(Flag::Timed)
                && !(routes.can_undo_more() && routes.summarise(trip))
            {
                return false;
            }
        }
        for index in 0..routes.roster.changed_count() {
            routes.reappraise(routes.roster.changed_truck(index).unwrap_or(0));
        }
        true
    }

    /// After recreate: finds every trip a truck, and lets late trucks pass work on, unless the plan costs
    /// more than `dearest` even without its lateness. False if a trip is left without a truck.
    #[inline(never)]
    pub(super) fn settle(&mut self, dearest: Cost) -> bool {
        if self.routes.roster.is_drafting {
            return !self.routes.instance.rules.windows || self.refresh();
        }
        let is_dealt = self.minds_trucks && !self.routes.instance.rules.parts;
        if !(is_dealt || self.deal_changed()) {
            return false;
        }
        self.routes.dismiss_changed_if_idle();
        if self.routes.roster.late > 0 && self.routes.cost() <= dearest {
            self.relieve_late_trucks();
        }
        true
    }

    /// Deals out the changed trips that have no truck, longest first, and leaves every day appraised.
    pub(super) fn deal_changed(&mut self) -> bool {
        if !self.refresh() {
            return false;
        }
        let (mut loose, mut index) = (Vec::<i64, MOST_TOUCHED>::new(), 0);
        while let Some(trip) = self.routes.changed_trip(index) {
            index += 1;
            let longest_first = key((-self.routes.roster.summary(trip).time.busy).into(), trip);
            let is_loose = trip != 0 && self.routes.trip(trip).truck == 0 && !loose.contains(&longest_first);
            if is_loose && loose.push(longest_first).is_err() {
                return false;
            }
        }
        sorting::sort(&mut loose);
        loose.iter().all(|&key| self.routes.can_undo_more() && !self.is_spent() && self.deal(id(key)))
    }

    /// Gives a trip without a truck to the best, of its own model unless that costs more than driving.
    pub(super) fn deal(&mut self, trip: u16) -> bool {
        let (terms, own, instance) = (self.terms(), self.routes.trip(trip).kind, self.routes.instance);
        let others =
            self.random.sample(instance.models.all, TUNING.kinds_considered).filter(|&model| model != own);
        let mut best = None;
        for model in [own].into_iter().chain(others) {
            let bound = best.map_or(FORBIDDEN / 32, |best: Berth| best.cost);
            let rent = instance.models.rent(model, Basis::Running);
            if rent.of(self.routes.trip(trip).distance, 0, 0, true) < bound
                && let Some(guest) = self.routes.guest(trip, model)
            {
                best = terms.best_berth(self.routes, self.random, (&guest, model), bound).or(best);
            }
        }
        best.map(|berth| self.move_to(trip, berth, 0)).is_some()
    }

    /// Puts a trip into its berth, unless that is behind itself, and appraises the days that change.
    pub(super) fn move_to(&mut self, trip: u16, berth: Berth, former_truck: u16) {
        let routes = &mut *self.routes;
        let truck = if berth.truck == 0 { routes.hire(berth.kind) } else { berth.truck };
        if berth.before != trip {
            routes.undeal(trip);
            let model = routes.instance.models.of(berth.kind);
            if model != routes.trip(trip).kind {
                routes.remodel(trip, model);
                routes.summarise(trip);
            }
            routes.deal(trip, truck, berth.before);
        }
        routes.reappraise(truck);
        if former_truck != truck {
            routes.reappraise(former_truck);
        }
    }
}
