//! The console of `docs/console.md`: a line is a command, and its reply ends in `ok` or is an `error: `.

mod changes;
mod editor;
mod events;
mod load;
mod print;
mod replan;
mod reports;
mod words;

pub use editor::LineEditor;
use print::{Piece, Printer, Refusal, pieces, refusal};
use tankroute_core::wire::Units;
use words::Words;

use crate::clock::Clock;
use crate::day::Day;
use crate::journal::Setup;
use crate::labels::Labels;
use crate::store::{Records, Span};
use crate::{Board, Flash, Owner, Port};
use tankroute_core::TruckId;

const HELP: [&str; 13] = [
    "status                          the day, the clock, and what is delivered, due and unserved",
    "time HH:MM                      sets the clock",
    "plan [TRUCK]                    stops with their planned times and drops",
    "load TRUCK                      what is in each compartment",
    "delivered STATION               the planned stop has been made",
    "delivered STATION PRODUCT N     it has left only so much; the rest stays due",
    "cancel STATION                  its order is withdrawn",
    "order STATION PRODUCT N         so much of that product is due there from now on",
    "late TRUCK MINUTES              it is so far behind the plan",
    "down TRUCK                      it does no more today",
    "closed DEPOT [PRODUCT]          it loads no more, or no more of that product",
    "undo                            withdraws the last event since the last replan",
    "replan [SECONDS]                applies the events, searches, and lists what changed",
];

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
        let mut out = self.view().1;
        match outcome {
            Ok(()) => out.line(pieces!["ok"]),
            Err(Refusal(words, pieces)) => {
                out.put(pieces!["error: "]);
                out.line(&print::Text(words, &pieces));
            }
        }
        true
    }

    /// A command prints nothing until it can no longer be refused.
    fn obey<'a>(&mut self, words: &mut Words<'a>) -> Result<(), Refusal<'a>> {
        let commands: [(&str, bool, Command<Self>); 13] = [
            ("help", false, Self::help),
            ("status", false, Self::status),
            ("time", false, Self::set_time),
            ("plan", true, |board, words| board.show(words, reports::plan)),
            ("load", true, |board, words| board.show(words, load::load)),
            ("delivered", true, |board, words| board.report(words, events::delivered)),
            ("cancel", true, |board, words| board.report(words, events::cancel)),
            ("order", true, |board, words| board.report(words, events::order)),
            ("late", true, |board, words| board.report(words, events::late)),
            ("down", true, |board, words| board.report(words, events::down)),
            ("closed", true, |board, words| board.report(words, events::closed)),
            ("undo", true, Self::undo),
            ("replan", true, Self::replan),
        ];
        let verb = words.word();
        let command = commands.iter().find(|(name, ..)| verb.eq_ignore_ascii_case(name.as_bytes()));
        let &(_, needs_day, command) = command
            .ok_or_else(|| refusal!["there is no command `", Piece::Text(verb), "`; `help` lists them"])?;
        if needs_day {
            self.load_kept_day()?;
        }
        command(self, words)
    }

    fn help<'a>(&mut self, words: &mut Words<'a>) -> Result<(), Refusal<'a>> {
        words.end()?;
        let mut out = self.view().1;
        HELP.iter().for_each(|&line| out.line(pieces![line]));
        Ok(())
    }

    fn set_time<'a>(&mut self, words: &mut Words<'a>) -> Result<(), Refusal<'a>> {
        let minute = words.minute()?;
        words.end()?;
        self.clock = Clock::new(&self.port, Some(60 * minute));
        Ok(())
    }

    fn show<'a>(
        &mut self,
        words: &mut Words<'a>,
        report: fn(&View, &mut Words<'a>, &mut Printer) -> Result<(), Refusal<'a>>,
    ) -> Result<(), Refusal<'a>> {
        let (view, mut out) = self.view();
        report(&view, words, &mut out)
    }
}

impl<'m, P: Port, F: Flash> Board<'m, P, F> {
    #[inline(never)]
    fn view(&mut self) -> (View<'_, 'm>, Printer<'_>) {
        let description = self.store.day().map_or(Span::default(), |day| day.description);
        let labels = Labels(self.store.records(description));
        let units = if self.owner == Owner::Client { Units::default() } else { self.setup.units };
        let view = View {
            day: &self.day,
            setup: &self.setup,
            labels: labels.clone(),
            journal: self.store.journal(),
            log: self.store.whole_log(),
        };
        (view, Printer { port: &mut self.port, clock: &self.clock, labels, units })
    }
}

impl View<'_, '_> {
    /// The truck that the plan calls by this kind and number.
    fn truck_id(&self, kind: u16, number: u16) -> TruckId {
        self.day.truck_id(kind, number)
    }

    /// Reads a truck, and gives the kind and the number that it has in the plan.
    fn truck<'a>(&self, words: &mut Words<'a>) -> Result<(u16, u16), Refusal<'a>> {
        let truck = words.truck(&self.labels)?;
        let found = (0..).zip(self.day.parts.trucks.iter()).find_map(|(kind, fleet)| {
            let first = self.labels.labelled(fleet.id(kind, 1));
            let number = truck.number.checked_sub(first.number).filter(|_| first.kind == truck.kind)?;
            (number < fleet.count()).then(|| (kind, number + 1))
        });
        found.ok_or_else(|| {
            refusal!["there is no truck ", Piece::Labelled(truck), " that can still work today"]
        })
    }
}
