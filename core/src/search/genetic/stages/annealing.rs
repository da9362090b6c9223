//! The stage that cools a solution, and writes down the best plan within the rules that it passes through.

use core::cmp::Ordering;

use super::{EDUCATE, FINISH, PARTITION, Pipeline, Progress, SURVEY, Tools};
use crate::Mechanism;
use crate::model::Cost;
use crate::search::chromosome::{self, compare_service};
use crate::search::education::Outcome;
use crate::search::genetic::assembly::Assembly;
use crate::search::genetic::hiring::withhold;
use crate::search::genetic::job::Job;
use crate::search::genetic::schedule::Work;
use crate::search::solution::{Prices, Solution};
use crate::search::tuning::TUNING;
use crate::support::exponents::{OCTAVE, logarithm, power};
use crate::support::slices::{Access, divide};

/// Writing down so many stops takes about a tenth of an iteration.
const STOPS_RECORDED_PER_ITERATION: i32 = 24;

/// Temperatures have this many bits of fraction.
const TEMPERATURE_BITS: u32 = 8;

impl Pipeline {
    #[inline(never)]
    pub(super) fn begin_annealing(&mut self, job: &Job, solution: &mut Solution) {
        let generation = job.parentage.generation;
        if let Some(bar) = generation.last_resort() {
            withhold(solution, bar);
        }
        let (mut first, last) = generation.temperatures;
        if generation.work == Work::Breed || generation.work.revises() {
            // Some children need more heat than others.
            first += OCTAVE * self.education.random.below(3) as i64;
        }
        let unit =
            logarithm(temperature_unit(solution)) + i64::from(TEMPERATURE_BITS) * OCTAVE - logarithm(1000);
        self.temperature = power(unit + first);
        self.cooling = divide(self.temperature - power(unit + last), (self.length - self.done).into());
        if !self.education.settings.uses(Mechanism::Penalties) {
            self.education.penalties.prices = Prices::PROHIBITIVE;
        }
        (self.progress, self.service) = (Progress::Left(0), None);
    }

    #[inline]
    pub(super) fn iterate(&mut self, job: &mut Job, solution: &mut Solution, tools: &mut Tools) {
        let focus = if tools.focus.length == 0 {
            solution.instance.orders
        } else {
            tools.focus.stations.span(0, tools.focus.length)
        };
        let memory = (&mut *tools.scratch.keys, &mut *job.archive);
        let outcome = self.education.iterate(solution, memory, focus, self.temperature >> TEMPERATURE_BITS);
        (self.temperature, self.done) = (self.temperature - self.cooling, self.done + 1);
        self.credit = self.credit.saturating_add(STOPS_RECORDED_PER_ITERATION);
        match outcome {
            Outcome::Spoilt => return self.start_again(job, solution, tools),
            Outcome::KeptWithOtherService => self.service = None,
            Outcome::Kept | Outcome::Undone => {}
        }
        // While a region is hot its best plan is mostly its first, and the individual would never move on.
        let is_due = self.done >= self.closing || !job.parentage.generation.is_by_regions();
        if is_due && self.credit >= solution.totals.stops && self.record_if_better(solution, job.child) {
            self.credit -= solution.totals.stops;
        }
        if self.done <= self.closing {
            self.levels = self.education.penalties.levels;
        }
        if self.education.settings.uses(Mechanism::Penalties) {
            let is_wanted = self.done > self.closing && !Self::child(solution, job.child).exists();
            self.education.penalties.observe(solution, is_wanted);
        }
    }

    #[inline(never)]
    fn start_again(&mut self, job: &Job, solution: &mut Solution, tools: &mut Tools) {
        let Self { stages, hires, .. } = Self::begin(job, solution, tools);
        // There is no time for a second survey or partition.
        let stages = if stages == PARTITION || stages == SURVEY { EDUCATE } else { stages };
        (self.stages, self.hires, self.progress) = (stages, hires, Progress::NotBegun);
    }

    #[inline]
    fn record_if_better(&mut self, solution: &Solution, slot: &mut [u16]) -> bool {
        if !solution.totals.is_feasible() || solution.is_draft() {
            return false;
        }
        let child = Self::child(solution, slot);
        let (instance, pool) = (&solution.instance, solution.pool.orders());
        let compare = || match child.exists() {
            true => (
                compare_service(
                    instance,
                    (solution.totals.stranded, pool),
                    (child.stranded(), child.unserved()),
                ),
                instance.forgone(pool) - instance.forgone(child.unserved()),
            ),
            false => (Ordering::Less, 0),
        };
        let (service, forgone) = *self.service.get_or_insert_with(compare);
        let is_better = service.then((solution.totals.cost + forgone).cmp(&child.cost())).is_lt();
        if is_better {
            chromosome::record(solution, self.levels, slot);
            self.service = Some((Ordering::Equal, 0));
        }
        is_better
    }

    #[inline(never)]
    pub(super) fn end_annealing(&mut self, job: &mut Job, solution: &mut Solution) {
        if let Some(bar) = job.parentage.generation.last_resort() {
            solution.release_trucks(bar);
        }
        self.record_if_better(solution, job.child);
        chromosome::set_levels(job.child, self.levels);
        if !job.own.is_empty() {
            chromosome::record(solution, self.levels, job.own);
        }
        self.next_stage();
        let child = Self::child(solution, job.child);
        if child.exists()
            && child.left_out(&solution.instance) > 0
            && !job.parentage.generation.is_by_regions()
        {
            solution.clear(|_| {});
            Assembly::new(solution).add_individual(child);
            let is_idle = |kind: u16| solution.spare(kind) > 0;
            self.stages = if (0..solution.instance.kinds() as u16).any(is_idle) { FINISH } else { &[] };
        } else if !child.exists() && self.owes_child {
            (self.stages, self.hires) = (FINISH, solution.is_draft());
            solution.set_draft(false);
        }
    }
}

/// What a typical change to a plan costs. It is measured on the legs between the stops, which are long where windows
/// or compartments keep neighbours apart, and on the distances between neighbours.
fn temperature_unit(solution: &Solution) -> Cost {
    let (instance, mut length, mut legs) = (&solution.instance, 0, 0);
    for stop in solution.stops.iter().skip(1).filter(|stop| stop.trip != 0 && !stop.is_last()) {
        (length, legs) = (length + i64::from(stop.ahead), legs + 1);
    }
    let leg = if legs > 0 { divide(length, legs) } else { instance.hop };
    instance.cost_of(leg + instance.hop * TUNING.hop_weight as i64 / 1000)
}
