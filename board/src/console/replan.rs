//! `replan`: the events, a search, and the new plan into the flash.

use heapless::Vec;
use tankroute_core::wire::{Fault, ORIGINS_PER_FRAME};
use tankroute_core::{Entry, NEVER, Solver, Time, TruckId};

use super::events::scaled;
use super::print::{Piece, Refusal, pieces, place, refusal};
use super::{Words, changes};
use crate::clock::Deadline;
use crate::search::Outcome;
use crate::store::{Span, Waiting};
use crate::{Board, Flash, Owner, Port};

const MAX_SECONDS: f64 = 3600.0;
/// Until the search's progress tells better.
const LIKELY_CYCLES_PER_ITERATION: u64 = 200_000;
const MILLISECONDS_BETWEEN_ESTIMATES: u32 = 200;

/// The kinds whose trucks the plan has gone from a stop that is not reported delivered, and that stop.
type Overdue = Vec<(u16, u16), ORIGINS_PER_FRAME>;

impl<P: Port, F: Flash> Board<'_, P, F> {
    /// Until the new plan is in the flash, the kept day and its events stay as they were.
    #[inline(never)]
    pub(super) fn replan<'a>(&mut self, words: &mut Words<'a>) -> Result<(), Refusal<'a>> {
        let stored = self.setup.seconds.map(f64::from);
        let seconds = if words.is_empty() { stored } else { Some(words.number("the seconds, such as 10")?) };
        words.end()?;
        if seconds > Some(MAX_SECONDS) {
            return Err(refusal!["a replan takes at most ", Piece::Count(MAX_SECONDS as usize), " seconds"]);
        }
        let (minute, kept) = (self.minute_of_replan()?, self.store.day()?);
        let old = (if self.setup.is_replanned { kept.snapshot } else { kept.description }, kept.snapshot);
        let now = scaled(minute.into(), self.setup.units.minute(), NEVER);
        let now =
            now.ok_or_else(|| refusal!["the clock, at ", Piece::Minute(minute), ", is far beyond the day"])?;

        (self.owner, self.session.is_recalling) = (Owner::Nobody, false);
        let (mut overdue, mut firsts) = (Overdue::new(), [TruckId::default(); ORIGINS_PER_FRAME]);
        (0..).zip(&mut firsts).for_each(|(kind, first)| *first = self.day.truck_id(kind, 1));
        // The trucks of one kind have lasting numbers in a row.
        let lasting = &|kind: u16, number: u16| {
            let first = firsts.get(usize::from(kind)).copied().unwrap_or_default();
            TruckId { number: first.number.saturating_add(number.saturating_sub(1)), ..first }
        };
        self.apply_events(now, &mut overdue)?;
        let outcome = self.search_for(seconds.map(|seconds| (seconds * 1000.0) as u32))?;
        (self.setup.replan_minute, self.setup.is_replanned) = (Some(minute), true);
        self.store.update(&|sink| self.setup.write(&self.day, sink), Waiting::Applied(now, lasting))?;

        let (view, mut out) = self.view();
        for (kind, stop) in overdue {
            let truck = view.truck_id(kind, 1);
            out.line(pieces![
                "late: ",
                Piece::Truck(truck),
                " is taken to be at ",
                place(stop),
                ", which it should have left but is not reported delivered"
            ]);
        }
        let count = self.print_changes(old, lasting, now);
        self.print_summary(minute, count, &outcome);
        Ok(())
    }

    fn minute_of_replan(&self) -> Result<u32, Refusal<'static>> {
        let seconds = self.clock.seconds(&self.port);
        let minute = seconds.ok_or_else(|| refusal!["the clock needs setting, with `time HH:MM`"])? / 60;
        if let Some(last) = self.setup.replan_minute.filter(|&last| minute < last) {
            return Err(refusal![
                "the clock, at ",
                Piece::Minute(minute),
                ", is before the last replan, at ",
                Piece::Minute(last),
                "; 01:30 after midnight is 25:30"
            ]);
        }
        Ok(minute)
    }

    #[inline(never)]
    fn apply_events(&mut self, now: Time, overdue: &mut Overdue) -> Result<(), Fault> {
        let (travel, events) = (self.store.travel(self.day.parts.whole()?), self.store.journal().events());
        let advanced = self.day.advance(travel, (now, None), events, &mut |successor| {
            // There are no more than there is room for trucks.
            let _ = successor.overdue_at.map(|stop| overdue.push((successor.new_kind, stop)));
        });
        advanced.map_err(|refusal| crate::day::fault_of(refusal.cause))
    }

    /// Searches for so many milliseconds, or else for the kept budget. Ctrl-C ends it sooner.
    fn search_for(&mut self, milliseconds: Option<u32>) -> Result<Outcome, Fault> {
        let Self { port, link, editor, clock, day, store, search, setup, capacity, .. } = self;
        let travel = store.travel(day.parts.whole()?);
        let mut timer = milliseconds.map(|milliseconds| Timer::new(port, milliseconds));
        let mut settings = setup.settings;
        if let Some(timer) = &timer {
            settings = settings.with_iterations(timer.cycles / LIKELY_CYCLES_PER_ITERATION);
        }
        let population = settings.population_for(&day.parts.problem(travel)?).min(capacity.population.into());
        search.run(
            (day, travel),
            (settings.with_population(population as u16), true),
            port,
            &mut |port, solver| {
                clock.feed_watchdog(port);
                link.refuse_as_busy(port);
                editor.poll(port);
                !editor.is_interrupted && timer.as_mut().is_none_or(|timer| timer.has_time(port, solver))
            },
        )
    }

    #[inline(never)]
    fn print_changes(
        &mut self,
        (plan, events): (Span, Span),
        lasting: &dyn Fn(u16, u16) -> TruckId,
        now: Time,
    ) -> usize {
        let Self { port, clock, day, store, setup, .. } = self;
        let labels = crate::labels::Labels(store.records(store.day().map_or(plan, |day| day.description)));
        let mut out = super::Printer { port, clock, labels, units: setup.units };
        changes::print(
            &mut out,
            (store.records(plan), store.records(events).events(), lasting),
            day,
            day.parts.matrices.and_then(|it| day.parts.problem(store.travel(it)).ok()),
            now,
        )
    }

    fn print_summary(&mut self, minute: u32, changes: usize, outcome: &Outcome) {
        let unserved = self.day.plan.iter().filter(|entry| matches!(entry, Entry::Unserved { .. })).count();
        let mut out = self.view().1;
        out.put(pieces!["replanned at ", Piece::Minute(minute), ": ", Piece::Count(changes), " changed, "]);
        out.put(pieces![Piece::Count(unserved), " unserved, cost ", Piece::Cost(outcome.cost), ", after "]);
        out.line(pieces![Piece::Count(outcome.iterations as usize), " iterations"]);
    }
}

/// Keeps a search's budget at what it will have done by a deadline.
struct Timer {
    started: u64,
    cycles: u64,
    next_estimate: Deadline,
}

impl Timer {
    fn new(port: &dyn Port, milliseconds: u32) -> Self {
        let cycles = u64::from(port.cycles_per_second()) * u64::from(milliseconds) / 1000;
        Self { started: port.cycles(), cycles, next_estimate: Deadline::default() }
    }

    fn has_time(&mut self, port: &dyn Port, solver: &mut Solver) -> bool {
        let (spent, done) = (port.cycles().saturating_sub(self.started), solver.iterations());
        if done > 0 && self.next_estimate.has_passed(port) {
            solver.set_budget(done.saturating_mul(self.cycles) / spent.max(1));
            self.next_estimate = Deadline::after(port, MILLISECONDS_BETWEEN_ESTIMATES);
        }
        spent < self.cycles
    }
}
