//! The console of `docs/console.md`: a line is a command, and its reply ends in `ok` or is an `error: `.

mod changes;
mod editor;
mod events;
mod load;
mod log;
mod print;
mod repeats;
mod replan;
mod reports;
mod undo;
mod words;

pub use editor::LineEditor;
use print::{Piece, Printer, Refusal, pieces, refusal};
pub use replan::Replanning;
use words::Words;

use crate::clock::Clock;
use crate::day::Day;
use crate::journal::Setup;
use crate::labels::Labels;
use crate::store::{Records, Span};
use crate::{Board, Flash, Port};
use tankroute_core::TruckId;

/// Each command with what it does, which `help` sets in a column.
const HELP: &str = "\
status|the day, the clock, and what is delivered, due and unserved
time HH:MM|sets the clock
plan [TRUCK]|stops with their planned times and drops
load TRUCK|what is in each compartment
log|the day's events, and what each replan changed
delivered STATION [again]|the planned stop has been made
delivered STATION PRODUCT N|it has left only so much; the rest stays due
cancel STATION|its order is withdrawn
order STATION PRODUCT N|so much of that product is due there from now on
late TRUCK MINUTES|it is so far behind the plan
down TRUCK, back TRUCK|it has broken down, or is mended and at home
closed DEPOT [PRODUCT]|it loads no more, or no more of that product
open DEPOT [PRODUCT]|it loads again
pin STATION TRUCK|only that truck serves it
lock TRUCK, unlock TRUCK|its day stays as it is, or may change again
unpin STATION|any truck may serve it
undo|withdraws the last event, or else the last replan
replan [SECONDS]|applies the events, searches, and lists what changed
new day|begins another, with the same stations and fleet and no orders";
const HELP_COLUMN: usize = 32;

type Command<B> = for<'a> fn(&mut B, &mut Words<'a>) -> Result<(), Refusal<'a>>;

/// The kept day, to be read.
struct View<'a, 'm> {
    day: &'a Day<'m>,
    setup: &'a Setup,
    labels: Labels<'a>,
    /// With the events that are not yet applied.
    journal: Records<'a>,
    /// With all that the replans so far have applied.
    log: Records<'a>,
}

impl<P: Port, F: Flash> Board<'_, P, F> {
    /// Answers a command, if one has arrived and no client is in the middle of its work.
    #[inline(never)]
    pub(crate) fn serve_console(&mut self) -> bool {
        if !self.editor.poll(&mut self.port) {
            return false;
        }
        if !self.link.reserved_until.has_passed(&self.port) {
            let has_waited_long = self.editor.has_waited_long(&self.port);
            if has_waited_long {
                self.editor.refuse_as_busy(&mut self.port);
            }
            return has_waited_long;
        }
        let line = self.editor.take();
        let outcome =
            line.as_ref().map_err(|&flaw| refusal![flaw]).and_then(|line| self.obey(&mut Words::new(line)));
        if self.task.is_none() {
            self.end_reply(outcome);
        }
        true
    }

    #[inline(never)]
    fn end_reply(&mut self, outcome: Result<(), Refusal>) {
        let mut out = self.view().1;
        match outcome {
            Ok(()) => out.line(pieces!["ok"]),
            Err(Refusal(words, pieces)) => {
                out.put(pieces!["error: "]);
                out.line(&print::Text(words, &pieces));
            }
        }
    }

    /// A command prints nothing until it can no longer be refused.
    fn obey<'a>(&mut self, words: &mut Words<'a>) -> Result<(), Refusal<'a>> {
        let commands: [(&str, Command<Self>); 9] = [
            ("help", Self::help),
            ("status", Self::status),
            ("time", Self::set_time),
            ("plan", |board, words| board.show(words, reports::plan)),
            ("load", |board, words| board.show(words, load::load)),
            ("log", |board, words| board.show(words, log::log)),
            ("undo", Self::undo),
            ("replan", Self::replan),
            ("new", Self::new_day),
        ];
        let line = words.checksum();
        if let Some((_, command)) = commands.iter().find(|(name, _)| words.skip(name)) {
            return command(self, words);
        }
        match events::COMMANDS.iter().find(|(name, _)| words.skip(name)) {
            Some(&(_, parse)) => self.report(words, parse, line),
            None => Err(refusal!["there is no command `", Piece::Text(words.word()), "`; `help` lists them"]),
        }
    }

    fn help<'a>(&mut self, words: &mut Words<'a>) -> Result<(), Refusal<'a>> {
        words.end()?;
        let mut out = self.view().1;
        for line in HELP.as_bytes().split(|&byte| byte == b'\n') {
            let (command, effect) = words::split_at(line, b'|').unwrap_or_default();
            let gap = [b' '; HELP_COLUMN].get(command.len()..).unwrap_or_default();
            out.line(pieces![Piece::Text(command), Piece::Text(gap), Piece::Text(effect)]);
        }
        Ok(())
    }

    fn set_time<'a>(&mut self, words: &mut Words<'a>) -> Result<(), Refusal<'a>> {
        let minute = words.minute()?;
        words.end()?;
        self.clock = Clock::new(&self.port, Some(60 * minute as i32));
        Ok(())
    }

    fn show<'a>(
        &mut self,
        words: &mut Words<'a>,
        report: fn(&View, &mut Words<'a>, &mut Printer) -> Result<(), Refusal<'a>>,
    ) -> Result<(), Refusal<'a>> {
        self.load_kept_day()?;
        let (view, mut out) = self.view();
        report(&view, words, &mut out)
    }
}

impl<'m, P: Port, F: Flash> Board<'m, P, F> {
    #[inline(never)]
    fn view(&mut self) -> (View<'_, 'm>, Printer<'_>) {
        let description = self.store.day().map_or(Span::default(), |day| day.description);
        let labels = Labels(self.store.records(description));
        let view = View {
            day: &self.day,
            setup: &self.setup,
            labels: labels.clone(),
            journal: self.store.journal(),
            log: self.store.whole_log(),
        };
        (view, Printer { port: &mut self.port, clock: &self.clock, labels, scales: self.setup.scales })
    }
}

impl View<'_, '_> {
    /// The truck that the plan calls by this kind and number.
    fn truck_id(&self, kind: u16, number: u16) -> TruckId {
        self.day.truck_id(kind, number)
    }

    /// Reads a truck, which may have left the day, and gives the kind and the number that it has in the plan.
    #[inline(never)]
    fn truck<'a>(&self, words: &mut Words<'a>) -> Result<(u16, u16), Refusal<'a>> {
        let truck = words.truck(&self.labels)?;
        let found = (0..).zip(self.day.parts.all_trucks()).find_map(|(kind, fleet)| {
            let first = self.labels.labelled(fleet.id(kind, 1));
            let number = truck.number.checked_sub(first.number).filter(|_| first.kind == truck.kind)?;
            (number < fleet.count().max((!fleet.standing().is_in_service()).into()))
                .then(|| (kind, number + 1))
        });
        found.ok_or_else(|| refusal!["there is no truck ", Piece::Labelled(truck)])
    }
}
