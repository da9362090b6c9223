//! Which truck makes a trip, and when in its day.

use super::{Breach, Flag, Solution, TripSlot};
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

    /// Takes the trucks that cost `bar` or more out of the fleet. None of them may be in use.
    pub fn withhold_trucks(&mut self, bar: Cost) {
        self.count_out(bar, 1);
    }

    /// Gives back the trucks that have been withheld with the same `bar`.
    pub fn release_trucks(&mut self, bar: Cost) {
        self.count_out(bar, -1);
    }

    #[inline(never)]
    fn count_out(&mut self, bar: Cost, sign: i32) {
        for (kind, truck) in (0..).zip(self.instance.problem.trucks).filter(|(_, it)| it.fixed_cost >= bar) {
            let count = i32::from(truck.count) * sign;
            debug_assert_eq!(self.spare(kind), count.max(0));
            self.usage.edit(kind, |usage| usage[SPARE] -= count);
            self.usage
                .edit(self.instance.fleet.class_of(kind), |usage| usage[POSSIBLE] -= count * loadings(truck));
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
    #[cfg_attr(feature = "inlining", inline(always))]
    pub fn is_frozen(&self, kind: u16) -> bool {
        self.instance.is_revision() && self.is_frozen_in_revision(kind)
    }

    #[inline(never)]
    fn is_frozen_in_revision(&self, kind: u16) -> bool {
        self.wanted(kind) == FROZEN || self.instance.problem.truck(kind).past.leeway >= Leeway::Still
    }

    /// Whether a trip must keep its stops: it is locked, or in a frozen day.
    #[cfg_attr(feature = "inlining", inline(always))]
    pub fn is_held(&self, trip: u16) -> bool {
        self.instance.is_revision() && self.is_held_in_revision(trip)
    }

    #[inline(never)]
    fn is_held_in_revision(&self, trip: u16) -> bool {
        let slot = self.trip(trip);
        (slot.is(Flag::Assigned) && self.is_frozen(slot.kind)) || self.is_locked(trip)
    }

    /// Whether a person has locked a trip to the truck that has it.
    #[inline]
    pub fn is_locked(&self, trip: u16) -> bool {
        let slot = self.trip(trip);
        self.instance.is_revision()
            && slot.is(Flag::Assigned)
            && self.instance.problem.station(slot.first).is_locked_to(self.truck(trip))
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
}

/// No class ever has use for more.
fn loadings(truck: &Truck) -> i32 {
    i32::from(truck.loadings()).min(1 << 12)
}
