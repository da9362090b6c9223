//! Which truck makes a trip, when in its day, and from which depot.

use super::{Breach, Demand, Flag, Solution, TripSlot};
use crate::day::{TripSummary, terminals};
use crate::model::{Cost, Feature, Leeway, Truck};
use crate::support::slices::Access;

/// Far more trips than a plan has, and clear of overflow.
const PLENTY: i32 = 1 << 29;

/// What is counted for each kind. All but `SPARE` are of its class, and kept by the class's first kind.
pub(crate) const USAGE_AMOUNTS: usize = 5;
/// The trucks that are not in use.
const SPARE: usize = 0;
/// The trips that are loaded for the class.
const TRIPS: usize = 1;
/// The trips that its trucks can load: those that are in use or cost nothing, and all of them.
const PAID_FOR: usize = 2;
const POSSIBLE: usize = 3;
/// The trucks that are still to be taken on for a draft's trips. A revision has no draft, and marks each kind that is
/// `FROZEN` here.
const WANTED: usize = 4;
const FROZEN: i32 = -1;

/// A place for a trip in the day that begins with `day`: behind `after` or, if that is 0, first.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Assignment {
    /// By how much the objective rises, and how much of that is for lateness.
    pub cost: Cost,
    pub penalty: Cost,
    pub kind: u16,
    /// 0 for a spare truck.
    pub day: u16,
    pub after: u16,
}

impl Assignment {
    /// Without a cost.
    pub fn to(kind: u16, day: u16, after: u16) -> Self {
        Self { cost: 0, penalty: 0, kind, day, after }
    }
}

/// How a trip's depot is chosen when the way to it changes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum DepotChoice {
    /// The one with the cheapest way there and on.
    Nearest,
    /// The one that it has.
    Present,
    /// This one, wherever a truck can load there. A detour may be quicker, or be where a break fits.
    Preferred(u8),
}

impl Solution<'_> {
    /// While every truck is spare.
    pub(super) fn count_vacancies(&mut self) {
        for (kind, truck) in (0..).zip(self.instance.problem.trucks) {
            let (count, class) = (self.spare(kind), self.instance.fleet.class_of(kind));
            let add = |sum: &mut i32| *sum = (*sum + count * loadings(truck)).min(PLENTY);
            self.usage.edit(class, |usage| add(&mut usage[POSSIBLE]));
            if truck.fixed_cost == 0 {
                self.usage.edit(class, |usage| add(&mut usage[PAID_FOR]));
            }
        }
    }

    /// How many trucks of a kind are not in use.
    #[inline]
    pub fn spare(&self, kind: u16) -> i32 {
        self.usage.at(kind)[SPARE]
    }

    /// How many more trips a class can load: on trucks that are paid for, and on any.
    #[inline]
    pub fn vacancies(&self, class: u16) -> (i32, i32) {
        let usage = self.usage.at(class);
        (usage[PAID_FOR] - usage[TRIPS], usage[POSSIBLE] - usage[TRIPS])
    }

    /// How many more trucks of a class are to be taken on, whatever they cost.
    pub fn wanted(&self, class: u16) -> i32 {
        self.usage.at(class)[WANTED]
    }

    pub fn set_wanted(&mut self, class: u16, trucks: i32) {
        self.usage.edit(class, |usage| usage[WANTED] = trucks);
    }

    /// Keeps the moves away from a kind's day, or lets them at it.
    pub fn set_frozen(&mut self, kind: u16, is_frozen: bool) {
        self.set_wanted(kind, if is_frozen { FROZEN } else { 0 });
    }

    /// Whether a kind's day must stay as it is.
    #[inline(always)]
    pub fn is_frozen(&self, kind: u16) -> bool {
        self.instance.is_revision() && self.is_frozen_in_revision(kind)
    }

    #[inline(never)]
    fn is_frozen_in_revision(&self, kind: u16) -> bool {
        self.wanted(kind) == FROZEN || self.instance.problem.truck(kind).past.leeway >= Leeway::Still
    }

    /// Whether a trip must keep its stops: it is locked, or in a frozen day.
    #[inline(always)]
    pub fn is_held(&self, trip: u16) -> bool {
        self.instance.is_revision() && self.is_held_in_revision(trip)
    }

    #[inline(never)]
    fn is_held_in_revision(&self, trip: u16) -> bool {
        let slot = self.trip(trip);
        (slot.is(Flag::Assigned) && self.is_frozen(slot.kind))
            || self.instance.problem.station(slot.first).is_locked()
    }

    /// Counts what a trip takes (`sign` 1) of the fleet, or gives that back (-1).
    pub(super) fn count(&mut self, slot: &TripSlot, sign: i32) {
        if !slot.is_open() {
            return;
        }
        let (class, truck) =
            (self.instance.fleet.class_of(slot.kind), self.instance.problem.truck(slot.kind));
        self.totals.trips += sign;
        if !slot.is(Flag::UnderWay) {
            let before = self.vacancies(class).1;
            self.book_overbooking(-1);
            self.totals.overbooked += before.min(0) - (before - sign).min(0);
            self.book_overbooking(1);
            self.usage.edit(class, |usage| usage[TRIPS] += sign);
        }
        if slot.begins_day() {
            self.totals.cost += i64::from(sign) * truck.fixed_cost;
            self.usage.edit(slot.kind, |usage| usage[SPARE] -= sign);
            self.usage.edit(class, |usage| {
                usage[PAID_FOR] += sign * loadings(truck) * i32::from(truck.fixed_cost > 0)
            });
        }
    }

    /// In a draft no day shows a trip too many, so the totals count those that the whole fleet has no room for.
    #[inline]
    pub(super) fn book_overbooking(&mut self, sign: i32) {
        if self.is_draft() {
            let trips = sign * self.totals.overbooked;
            self.totals.excess[Breach::Lateness as usize] +=
                i64::from(trips) * i64::from(self.instance.fleet.trip_time);
            self.totals.violators[Breach::Lateness as usize] += trips;
        }
    }

    fn relink(&mut self, trip: u16, change: impl FnOnce(&mut TripSlot)) {
        if trip != 0 {
            self.count(&self.trips.at(trip), -1);
            self.edit_trip(trip, change);
            self.count(&self.trips.at(trip), 1);
        }
    }

    /// Puts a trip without a truck into a day. The trip must be loaded for that truck's class.
    pub fn assign(&mut self, trip: u16, Assignment { kind, day, after, .. }: Assignment) {
        let next = if after == 0 { day } else { self.trip(after).next };
        self.outdate_day(trip);
        if day != 0 {
            self.outdate_day(day);
        }
        self.relink(trip, |slot| {
            (slot.kind, slot.previous, slot.next) = (kind, after, next);
            slot.set(Flag::Assigned, true);
        });
        self.relink(after, |slot| slot.next = trip);
        self.relink(next, |slot| slot.previous = trip);
        self.connect(after, trip);
        self.connect(trip, next);
    }

    /// Takes a trip that is not under way out of its truck's day, if it is in one.
    pub fn unassign(&mut self, trip: u16) {
        let (TripSlot { previous, next, .. }, class) = (*self.trip(trip), self.class_of(trip));
        if self.trip(trip).is(Flag::Assigned) {
            self.outdate_day(trip);
            self.relink(trip, |slot| {
                (slot.kind, slot.previous, slot.next) = (class, 0, 0);
                slot.set(Flag::Assigned, false);
            });
            self.relink(previous, |slot| slot.next = next);
            self.relink(next, |slot| slot.previous = previous);
            self.connect(previous, next);
        }
    }

    /// Loads a trip that is not under way for another class, which leaves it without a truck.
    pub fn set_class(&mut self, trip: u16, class: u16) {
        if Feature::MixedFleet.is_built() && class != self.class_of(trip) {
            self.unassign(trip);
            self.outdate(trip);
            self.relink(trip, |slot| {
                slot.kind = class;
                slot.set(Flag::Fits, false);
                slot.set(Flag::Timed, false);
            });
            self.choose_ends(trip);
        }
    }

    /// Chooses the depot between two trips of a day, of which either may be 0 for an end of the day.
    fn connect(&mut self, earlier: u16, later: u16) {
        if !self.instance.problem.uses(Feature::Depots) || earlier | later == 0 {
            return;
        }
        let (problem, truck) = (&self.instance.problem, self.truck(earlier.max(later)));
        let mut place = problem.home(truck);
        if later != 0 {
            let from =
                if earlier == 0 { problem.first_place(truck) } else { self.summary(earlier).last_place() };
            let trip =
                self.at_best_depot(self.summary(later), truck, from, self.products_of(later, &Demand::NONE));
            place = trip.origin;
            trip.depot.into_iter().for_each(|depot| self.set_depot(later, depot));
        }
        if earlier != 0 {
            self.set_destination(earlier, place);
        }
    }

    /// Chooses a trip's depot and its destination anew.
    pub fn choose_ends(&mut self, trip: u16) {
        let slot = *self.trip(trip);
        if slot.is(Flag::Assigned) {
            self.connect(slot.previous, trip);
            self.connect(trip, slot.next);
        } else if self.instance.problem.uses(Feature::Depots) {
            let products = self.products_of(trip, &Demand::NONE);
            let (depot, destination) =
                self.likely_ends(self.truck(trip), (slot.first, slot.last), products, slot.depot());
            self.set_depot(trip, depot);
            self.set_destination(trip, destination);
        }
        self.trips.edit(trip, |slot| slot.set(Flag::HasNewEnds, false));
    }

    /// Whether a trip's depot lacks one of its products, with one more stop.
    #[inline]
    pub fn lacks_stock(&self, trip: u16, more: &Demand) -> bool {
        let depot = self.trip(trip).depot().filter(|_| self.instance.has_stocks());
        depot.is_some_and(|depot| {
            self.products_of(trip, more) & !self.instance.problem.terms.depot(depot).stock != 0
        })
    }

    /// The depot and the destination of a trip, without knowing its truck's other trips.
    #[inline]
    pub fn likely_ends(
        &self,
        truck: &Truck,
        (first, last): (u16, u16),
        products: u16,
        present: Option<u8>,
    ) -> (u8, u16) {
        let problem = &self.instance.problem;
        if !problem.uses(Feature::Depots) {
            return (0, 0);
        }
        let home = problem.home(truck);
        if truck.max_trips == 1 {
            return (self.best_depot(truck, (Some(home), first), products, present), home);
        }
        let places = terminals(problem, truck, 0).map(|(_, depot)| depot.place).chain([home]);
        let destination = places.min_by_key(|&place| problem.travel.distance(last, place)).unwrap_or(home);
        (self.best_depot(truck, (None, first), products, present), destination)
    }

    /// A trip as it would be after a truck has come `from` a place.
    #[inline]
    pub fn at_best_depot(&self, trip: TripSummary, truck: &Truck, from: u16, products: u16) -> TripSummary {
        match trip.depot {
            Some(_) => trip.loading_at(
                &self.instance.problem,
                self.best_depot(truck, (Some(from), trip.first), products, trip.depot),
            ),
            None => trip,
        }
    }

    /// Where a truck loads these products on its way to a stop. If no depot will do, the trip counts as overloaded.
    #[inline(never)]
    pub fn best_depot(
        &self,
        truck: &Truck,
        (from, to): (Option<u16>, u16),
        products: u16,
        present: Option<u8>,
    ) -> u8 {
        let (problem, permitted) = (&self.instance.problem, truck.terminals());
        let any = permitted.trailing_zeros().min(31) as u8 % problem.terms.depot_count.max(1);
        if permitted.count_ones() <= 1 {
            return any;
        }
        let favourite = match self.depot_choice {
            DepotChoice::Nearest => None,
            DepotChoice::Present => present,
            DepotChoice::Preferred(depot) => Some(depot),
        };
        let can_load = |&depot: &u8| {
            let stock = problem.terms.depots().get(usize::from(depot)).map(|it| it.stock);
            permitted >> (depot & 31) & 1 == 1 && stock.is_some_and(|stock| products & !stock == 0)
        };
        if let Some(depot) = favourite.filter(can_load) {
            return depot;
        }
        let rank = |depot: u8, place: u16| {
            let (there, on) = (from.map_or([0; 2], |from| problem.leg(from, place)), problem.leg(place, to));
            let time = (there[1] + on[1] + problem.loading_time(depot)).min(crate::model::NEVER);
            let cost = i64::from(truck.rate.max(1)) * i64::from(there[0] + on[0]) + truck.wages(time);
            (cost, time)
        };
        terminals(problem, truck, products)
            .min_by_key(|&(depot, it)| rank(depot, it.place))
            .map_or(any, |it| it.0)
    }

    /// Lets a trip load at another depot. The trip before it is not redirected.
    pub fn set_depot(&mut self, trip: u16, depot: u8) {
        if self.trip(trip).depot().is_some_and(|present| present != depot) {
            let (gap, from) = (self.gap(trip, 0), self.instance.problem.terms.depot(depot).place);
            let distance = self.instance.problem.travel.distance(from, gap.to);
            self.edit_stop(gap.before, |stop| (stop.from, stop.behind) = (from, distance));
            self.redirect(trip, distance - gap.distance);
            self.trips.edit(trip, |slot| slot.set_depot(depot));
        }
    }

    fn set_destination(&mut self, trip: u16, to: u16) {
        if self.trip(trip).destination != to {
            let gap = self.gap(trip, self.trip(trip).last);
            let distance = self.instance.problem.travel.distance(gap.from, to);
            self.edit_stop(gap.after, |stop| (stop.to, stop.ahead) = (to, distance));
            self.redirect(trip, distance - gap.distance);
            self.trips.edit(trip, |slot| slot.destination = to);
        }
    }

    fn redirect(&mut self, trip: u16, detour: i32) {
        self.outdate(trip);
        self.trips.edit(trip, |slot| {
            slot.distance += i64::from(detour);
            slot.set(Flag::Timed, false);
        });
    }
}

/// No class ever has use for more.
fn loadings(truck: &Truck) -> i32 {
    i32::from(truck.loadings()).min(1 << 12)
}
