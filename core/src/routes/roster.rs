//! Where trips float: which trucks are hired, and which trips each has been dealt.
//!
//! Trucks count from 1, and 0 is "none". Each change is saved first, so that it can be undone.

use heapless::Vec;

use super::{Routes, follow};
use crate::day::{Appraisal, TripSummary};
use crate::model::{Cost, NO_KIND, Problem, Truck};
use crate::slices::{Access, from_halves, halves, take};
use crate::slots::Flag;
use crate::tuning::MOST_TOUCHED;

/// Far more trips than a plan has, and clear of overflow.
const PLENTY: i32 = 1 << 29;

/// A truck that is hired, and its day.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Duty {
    /// `NO_KIND` once it is dismissed.
    pub kind: u16,
    pub first: u16,
    pub appraisal: Appraisal,
}

impl Duty {
    const NONE: Self = Self { kind: NO_KIND, first: 0, appraisal: Appraisal { cost: 0, lateness: 0 } };
}

impl From<[i32; 4]> for Duty {
    #[inline(always)]
    fn from([ids, lateness, low, high]: [i32; 4]) -> Self {
        let cost = from_halves([low, high]);
        Self { kind: (ids >> 16) as u16, first: ids as u16, appraisal: Appraisal { cost, lateness } }
    }
}

impl From<Duty> for [i32; 4] {
    #[inline(always)]
    fn from(Duty { kind, first, appraisal: Appraisal { cost, lateness } }: Duty) -> Self {
        let [low, high] = halves(cost);
        [i32::from(kind) << 16 | i32::from(first), lateness, low, high]
    }
}

#[derive(Default)]
pub(crate) struct Roster<'m> {
    pub cost: Cost,
    pub lateness: i64,
    /// How many trucks are late, and how many have an impossible day.
    pub late: i32,
    pub impossible: i32,
    /// The trips that their models have no vacancy for.
    pub overbooked: i32,
    /// The highest truck.
    pub trucks: u16,
    /// While trips are drafted there are no trucks, and every truck's trips count as vacant.
    pub is_drafting: bool,
    duties: &'m mut [[i32; 4]],
    summaries: &'m mut [[i32; 4]],
    /// For each model: the trips that its hired and its free trucks can make, less those that it has; and
    /// its spare trucks that cost something to hire.
    models: &'m mut [[i32; 2]],
    saved_duties: Vec<(u16, [i32; 4]), MOST_TOUCHED>,
    saved_summaries: Vec<(u16, [i32; 4]), MOST_TOUCHED>,
    /// A trip, its truck and the trip after it.
    saved_links: Vec<[u16; 3], { 3 * MOST_TOUCHED }>,
}

impl<'m> Roster<'m> {
    pub(super) fn new(memory: &mut &'m mut [i32], trips: usize, kinds: usize) -> Self {
        Self {
            duties: take(memory, 4 * trips).as_chunks_mut().0,
            summaries: take(memory, 4 * trips).as_chunks_mut().0,
            models: take(memory, 2 * kinds).as_chunks_mut().0,
            ..Self::default()
        }
    }

    #[inline(always)]
    pub fn duty(&self, truck: u16) -> Duty {
        self.duties.at(truck).into()
    }

    #[inline(always)]
    pub fn summary(&self, trip: u16) -> TripSummary {
        self.summaries.at(trip).into()
    }

    pub(super) fn set_summary(&mut self, trip: u16, summary: TripSummary) {
        if self.saved_summaries.iter().all(|saved| saved.0 != trip) {
            let _ = self.saved_summaries.push((trip, self.summaries.at(trip)));
        }
        self.summaries.put(trip, summary.into());
    }

    #[inline(always)]
    pub fn vacancies(&self, model: u16) -> i32 {
        self.models.at(model)[0]
    }

    #[inline]
    pub fn is_for_hire(&self, model: u16) -> bool {
        self.models.at(model)[1] > 0
    }

    #[inline]
    pub(super) fn add_vacancies(&mut self, model: u16, count: i32) {
        let before = self.vacancies(model);
        self.overbooked += before.min(0) - (before + count).min(0);
        self.models.edit(model, |[vacancies, _]| *vacancies += count);
    }

    /// The `index`th truck whose day has changed since the last commit.
    #[inline]
    pub fn changed_truck(&self, index: usize) -> Option<u16> {
        self.saved_duties.get(index).map(|saved| saved.0)
    }

    #[inline]
    pub fn changed_count(&self) -> usize {
        self.saved_duties.len()
    }

    #[inline]
    pub fn has_changed(&self, truck: u16) -> bool {
        self.saved_duties.iter().any(|saved| saved.0 == truck)
    }

    /// What the trucks that have lost all their trips since the last commit cost to hire.
    pub fn idle_cost(&self, problem: &Problem) -> Cost {
        let idle = self.saved_duties.iter().filter(|saved| self.duty(saved.0).first == 0);
        let kinds = idle.map(|saved| Duty::from(saved.1).kind).filter(|&kind| kind != NO_KIND);
        kinds.map(|kind| problem.truck(kind).fixed_cost).sum()
    }

    /// Whether two more trips can change trucks and still be put back.
    #[inline]
    pub(super) fn has_room(&self) -> bool {
        self.saved_duties.len() + 3 <= self.saved_duties.capacity()
            && self.saved_summaries.len() + 2 <= self.saved_summaries.capacity()
            && self.saved_links.len() + 8 <= self.saved_links.capacity()
    }

    fn forget(&mut self) {
        self.saved_duties.clear();
        self.saved_summaries.clear();
        self.saved_links.clear();
    }
}

impl Routes<'_> {
    pub(super) fn clear_roster(&mut self) {
        let roster = &mut self.roster;
        roster.forget();
        roster.duties.fill(Duty::NONE.into());
        // A day is appraised as soon as one of its trips is timed, so the others must hold no garbage.
        roster.summaries.fill([0; 4]);
        roster.models.fill([0; 2]);
        (roster.cost, roster.lateness, roster.late, roster.impossible) = (0, 0, 0, 0);
        (roster.trucks, roster.is_drafting) = (0, false);
    }

    /// Counts afresh what each model has to offer, once the spare trucks are known, and what the trips pay.
    pub fn count_vacancies(&mut self) {
        self.trips_cost = self.open_trips().iter().map(|&trip| self.rent(trip, self.basis())).sum();
        let (instance, roster) = (&self.instance, &mut self.roster);
        roster.overbooked = 0;
        roster.models.fill([0; 2]);
        for ((kind, truck), &spare) in (0..).zip(instance.problem.trucks).zip(&*self.spare) {
            let (spare, is_free) = (i32::from(spare), truck.fixed_cost == 0 || roster.is_drafting);
            roster.models.edit(instance.models.of(kind), |[vacancies, for_hire]| match is_free {
                true => {
                    *vacancies = vacancies.saturating_add(spare.saturating_mul(loadings(truck))).min(PLENTY)
                }
                false => *for_hire += spare,
            });
        }
        for truck in 1..=roster.trucks {
            let kind = roster.duty(truck).kind;
            roster.add_vacancies(instance.models.of(kind), loadings(instance.problem.truck(kind)));
        }
        for index in 0..self.open_trips().len() {
            let slot = *self.trip(self.open_trips().at(index));
            if !slot.is(Flag::UnderWay) {
                self.roster.add_vacancies(slot.kind, -1);
            }
        }
    }

    /// The trips of a truck, in order.
    #[inline]
    pub fn trips_of(&self, truck: u16) -> impl Iterator<Item = u16> + Clone {
        follow(self.roster.duty(truck).first, |trip| self.trip(trip).after)
    }

    /// The number that the next truck to be hired gets: a new one, or that of one without trips.
    fn free_number(&self) -> Option<u16> {
        let highest = self.roster.trucks;
        let is_full = usize::from(highest) + 1 >= self.roster.duties.len();
        if is_full {
            (1..=highest).find(|&truck| self.roster.duty(truck).first == 0)
        } else {
            Some(highest + 1)
        }
    }

    pub fn can_hire(&self) -> bool {
        self.free_number().is_some()
    }

    /// Takes on a spare truck, without trips. The caller has seen to `can_hire`.
    pub fn hire(&mut self, kind: u16) -> u16 {
        let Some(truck) = self.free_number() else { return 0 };
        self.roster.trucks = self.roster.trucks.max(truck);
        let cost = self.instance.problem.truck(kind).fixed_cost;
        self.set_duty(truck, Duty { kind, first: 0, appraisal: Appraisal { cost, lateness: 0 } });
        truck
    }

    pub fn dismiss_if_idle(&mut self, truck: u16) {
        if self.roster.duty(truck).first == 0 && self.roster.duty(truck).kind != NO_KIND {
            self.set_duty(truck, Duty::NONE);
        }
    }

    pub fn dismiss_changed_if_idle(&mut self) {
        (0..self.roster.changed_count())
            .for_each(|index| self.dismiss_if_idle(self.roster.saved_duties.at(index).0));
    }

    /// Puts a trip into a truck's day, behind `before` or, if that is 0, first. The day is not appraised.
    pub fn deal(&mut self, trip: u16, truck: u16, before: u16) {
        let after = if before == 0 { self.roster.duty(truck).first } else { self.trip(before).after };
        self.set_link(trip, truck, after);
        self.set_next(truck, before, trip);
    }

    /// Takes a trip out of its truck's day, if it has one. The day is not appraised.
    pub fn undeal(&mut self, trip: u16) {
        let (truck, after) = (self.trip(trip).truck, self.trip(trip).after);
        if truck != 0 {
            self.set_next(truck, self.trip_before(trip), after);
            self.set_link(trip, 0, 0);
        }
    }

    pub fn trip_before(&self, trip: u16) -> u16 {
        self.trips_of(self.trip(trip).truck).take_while(|&other| other != trip).last().unwrap_or(0)
    }

    pub fn set_appraisal(&mut self, truck: u16, appraisal: Appraisal) {
        self.set_duty(truck, Duty { appraisal, ..self.roster.duty(truck) });
    }

    /// Notes that a truck's day has changed.
    pub fn stir(&mut self, truck: u16) {
        if truck != 0 && !self.roster.has_changed(truck) {
            let _ = self.roster.saved_duties.push((truck, self.roster.duties.at(truck)));
        }
    }

    fn set_next(&mut self, truck: u16, before: u16, next: u16) {
        self.stir(truck);
        if before == 0 {
            self.roster.duties.put(truck, Duty { first: next, ..self.roster.duty(truck) }.into());
        } else {
            self.set_link(before, truck, next);
        }
    }

    fn set_link(&mut self, trip: u16, truck: u16, after: u16) {
        let _ = self.roster.saved_links.push([trip, self.trip(trip).truck, self.trip(trip).after]);
        self.trips.edit(trip, |slot| (slot.truck, slot.after) = (truck, after));
    }

    fn set_duty(&mut self, truck: u16, duty: Duty) {
        self.stir(truck);
        self.replace_duty(truck, duty);
    }

    fn replace_duty(&mut self, truck: u16, duty: Duty) {
        let (old, roster) = (self.roster.duty(truck), &mut self.roster);
        roster.duties.put(truck, duty.into());
        for (Duty { kind, appraisal, .. }, sign) in [(old, -1), (duty, 1)] {
            roster.cost += i64::from(sign) * appraisal.cost;
            if appraisal.is_impossible() {
                roster.impossible += sign;
            } else if appraisal.lateness > 0 {
                roster.late += sign;
                roster.lateness += i64::from(sign * appraisal.lateness);
            }
            if kind != NO_KIND && old.kind != duty.kind {
                self.spare.edit(kind, |spare| *spare = spare.wrapping_add_signed(-sign as i16));
                let truck = self.instance.problem.truck(kind);
                if truck.fixed_cost > 0 {
                    let model = self.instance.models.of(kind);
                    roster.add_vacancies(model, sign * loadings(truck));
                    roster.models.edit(model, |[_, for_hire]| *for_hire -= sign);
                }
            }
        }
    }

    pub(super) fn commit_roster(&mut self) {
        for index in 0..self.roster.saved_duties.len() {
            let truck = self.roster.changed_truck(index).unwrap_or(0);
            if self.instance.rules.depots {
                self.align_ends(truck);
            }
        }
        for index in 0..self.roster.saved_duties.len() {
            self.fill_gap(self.roster.changed_truck(index).unwrap_or(0));
        }
        self.roster.forget();
    }

    pub(super) fn roll_back_roster(&mut self) {
        while let Some([trip, truck, after]) = self.roster.saved_links.pop() {
            self.trips.edit(trip, |slot| (slot.truck, slot.after) = (truck, after));
        }
        while let Some((trip, summary)) = self.roster.saved_summaries.pop() {
            self.roster.summaries.put(trip, summary);
        }
        while let Some((truck, duty)) = self.roster.saved_duties.pop() {
            self.replace_duty(truck, duty.into());
        }
        self.fill_gap(0);
    }

    /// Gives a dismissed truck's number to the highest, so that the numbers have no gaps.
    fn fill_gap(&mut self, truck: u16) {
        let roster = &mut self.roster;
        while roster.trucks > 0 && roster.duty(roster.trucks).kind == NO_KIND {
            roster.trucks -= 1;
        }
        if (1..roster.trucks).contains(&truck) && roster.duty(truck).kind == NO_KIND {
            roster.duties.trade(truck, roster.trucks);
            let mut trip = roster.duty(truck).first;
            while trip != 0 {
                self.trips.edit(trip, |slot| (slot.truck, trip) = (truck, slot.after));
            }
            while roster.trucks > 0 && roster.duty(roster.trucks).kind == NO_KIND {
                roster.trucks -= 1;
            }
        }
    }
}

/// No model ever has use for more.
fn loadings(truck: &Truck) -> i32 {
    i32::from(truck.loadings()).min(1 << 12)
}
