//! `replan`: the events, a search, and the new plan into the flash.

use tankroute_core::wire::{Fault, ORIGINS_PER_FRAME, Request};
use tankroute_core::{Entry, NEVER, Solver, Time, TruckId};

use super::print::{Piece, Refusal, pieces, place, refusal};
use super::{LineEditor, Words, changes, log};
use crate::client::Link;
use crate::clock::Deadline;
use crate::day::fault_of;
use crate::journal::write_snapshot;
use crate::scale::{Decimal, Scale};
use crate::search::{Outcome, Task};
use crate::store::{Kind, Store};
use crate::{Board, Flash, Owner, Port};

const MAX_SECONDS: i32 = 3600;
/// Until the search's progress tells better.
const LIKELY_CYCLES_PER_ITERATION: u64 = 200_000;
const MILLISECONDS_BETWEEN_ESTIMATES: u32 = 200;

/// A `replan` whose search is running. Until the new plan is in the flash, the kept day and its events stay as they were.
pub struct Replanning {
    minute: u32,
    now: Time,
    /// Without one, the search has the kept budget.
    timer: Option<Timer>,
    /// The lasting name of the first truck of each kind in the old plan.
    firsts: [TruckId; ORIGINS_PER_FRAME],
    /// For each new kind, any stop that the plan has it gone from, but that is not reported delivered.
    overdue: [u8; ORIGINS_PER_FRAME],
}

impl Replanning {
    #[inline(never)]
    pub fn goes_on(
        &mut self,
        port: &mut dyn Port,
        (link, editor): (&mut Link, &mut LineEditor),
        solver: &mut Solver,
    ) -> bool {
        link.refuse_as_busy(port);
        !editor.is_interrupted(port) && self.timer.as_mut().is_none_or(|timer| timer.has_time(port, solver))
    }

    /// The trucks of one kind have lasting numbers in a row.
    fn lasting_name(&self, kind: u16, number: u16) -> TruckId {
        let first = self.firsts.get(usize::from(kind)).copied().unwrap_or_default();
        TruckId { number: first.number.saturating_add(number.saturating_sub(1)), ..first }
    }

    /// Appends the waiting events as applied, and the time at which they were.
    #[inline(never)]
    fn write_history<F: Flash>(&self, store: &mut Store<F>, count: usize) -> Result<(), Fault> {
        let mut rest = store.day()?.snapshot;
        for _ in 0..count {
            let span = store.records(rest).find(|it| it.kind == Kind::Event).ok_or(Fault::Corrupt)?.span;
            let mut event = store.records(span).events().next().ok_or(Fault::Corrupt)?;
            if let Some((kind, number)) = event.truck_mut() {
                TruckId { kind: *kind, number: *number } = self.lasting_name(*kind, *number);
            }
            store.append(Kind::History, &Request::Event { event }.frame(0))?;
            rest.start = span.end;
        }
        store.append(Kind::History, &Request::Advance { now: self.now, change_cost: None }.frame(0))
    }
}

impl<P: Port, F: Flash> Board<'_, P, F> {
    #[inline(never)]
    pub(super) fn replan<'a>(&mut self, words: &mut Words<'a>) -> Result<(), Refusal<'a>> {
        self.load_kept_day()?;
        let stored = self.setup.seconds.map(|seconds| Decimal::from(u32::from(seconds)));
        let seconds = if words.is_empty() { stored } else { Some(words.number("the seconds, such as 10")?) };
        words.end()?;
        let milliseconds = seconds.map(|seconds| Scale::new(1000.0).apply(seconds, 1000 * MAX_SECONDS));
        if milliseconds == Some(None) {
            return Err(refusal!["a replan takes at most ", Piece::Count(MAX_SECONDS as usize), " seconds"]);
        }
        let (minute, now) = self.time_of_replan()?;
        (self.owner, self.session.is_recalling) = (Owner::Nobody, false);
        let timer = milliseconds.flatten().map(|it| Timer::new(&self.port, it.cast_unsigned()));
        let (mut firsts, mut overdue) = ([TruckId::default(); ORIGINS_PER_FRAME], [0; ORIGINS_PER_FRAME]);
        (0..).zip(&mut firsts).for_each(|(kind, first)| *first = self.day.truck_id(kind, 1));
        let (travel, events) = (self.store.travel(self.day.parts.whole()?), self.store.journal().events());
        let advanced = self.day.advance(travel, (now, None), events, &mut |successor| {
            let slot = overdue.get_mut(usize::from(successor.new_kind));
            slot.into_iter().for_each(|it| *it = successor.overdue_at.unwrap_or(0) as u8);
        });
        advanced.map_err(|refusal| fault_of(refusal.cause))?;

        let mut settings = self.setup.settings;
        if let Some(timer) = &timer {
            settings = settings.with_iterations(timer.cycles / LIKELY_CYCLES_PER_ITERATION);
        }
        let population =
            settings.population_for(&self.day.parts.problem(travel)?).min(self.capacity.population.into());
        self.begin_search(settings.with_population(population as u16), true)?;
        self.task = Some(Task::Console(Replanning { minute, now, timer, firsts, overdue }));
        Ok(())
    }

    /// The clock's minute, and that in the core's time.
    fn time_of_replan(&self) -> Result<(u32, Time), Refusal<'static>> {
        let minute = self
            .clock
            .minute(&self.port)
            .ok_or_else(|| refusal!["the clock needs setting, with `time HH:MM`"])?;
        let (clock, now) = (Piece::Minute(minute), self.setup.scales.minute.apply(minute.into(), NEVER));
        match (
            self.setup.replan_minute.filter(|&last| minute < last),
            now.filter(|&it| it <= self.day.parts.end_of_shifts()),
        ) {
            (Some(last), _) => Err(refusal![
                "the clock, at ",
                clock,
                ", is before the last replan, at ",
                Piece::Minute(last),
                "; `undo` takes that back, and 01:30 after midnight is 25:30"
            ]),
            (None, None) => {
                Err(refusal!["the clock, at ", clock, ", is past the end of every shift; set it with `time`"])
            }
            (None, Some(now)) => Ok((minute, now)),
        }
    }

    #[inline(never)]
    pub(crate) fn end_replan(&mut self, replanning: &Replanning, outcome: Result<Outcome, Fault>) {
        let stored = outcome.and_then(|outcome| self.store_replan(replanning).map(|()| outcome));
        let printed = stored.map(|outcome| self.print_replan(replanning, &outcome));
        self.end_reply(printed.map_err(Refusal::from));
    }

    #[inline(never)]
    fn store_replan(&mut self, replanning: &Replanning) -> Result<(), Fault> {
        let (events, times) =
            (self.store.journal().of(Kind::Event).count(), (replanning.now, self.setup.scales.minute));
        let write = |store: &mut Store<F>| {
            replanning.write_history(store, events)?;
            changes::write(store, &self.day, &|kind, number| replanning.lasting_name(kind, number), times)?;
            store.append(Kind::ReplanMinute, &replanning.minute.to_le_bytes())?;
            write_snapshot(&self.day, &mut |kind, payload| store.append(kind, payload))
        };
        self.store.add_replan(&write, &mut || self.clock.feed_watchdog(&mut self.port))
    }

    fn print_replan(&mut self, replanning: &Replanning, outcome: &Outcome) {
        let unserved = self.day.plan.iter().filter(|entry| matches!(entry, Entry::Unserved { .. })).count();
        let (view, mut out) = self.view();
        for (kind, &stop) in (0..).zip(&replanning.overdue).filter(|(_, stop)| **stop != 0) {
            out.line(pieces![
                "late: ",
                Piece::Truck(view.truck_id(kind, 1)),
                " is taken to be at ",
                place(stop.into()),
                ", which it should have left but is not reported delivered"
            ]);
        }
        let changes = log::print_replans(&mut out, view.journal, false);
        out.line(pieces![
            "replanned at ",
            Piece::Minute(replanning.minute),
            ": ",
            Piece::Count(changes),
            " changed, ",
            Piece::Count(unserved),
            " unserved, cost ",
            Piece::Cost(outcome.cost),
            ", after ",
            Piece::Count(outcome.iterations as usize),
            " iterations"
        ]);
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
