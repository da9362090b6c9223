//! `undo` and `new day`.

use super::Words;
use super::events::print_event;
use super::print::{Piece, Refusal, pieces, refusal};
use crate::store::{Kind, Span};
use crate::{Board, Flash, Owner, Port};

impl<P: Port, F: Flash> Board<'_, P, F> {
    /// Takes back the last thing that was stored. The events of a replan wait again, so that no report is lost.
    #[inline(never)]
    pub(super) fn undo<'a>(&mut self, words: &mut Words<'a>) -> Result<(), Refusal<'a>> {
        words.end()?;
        self.load_kept_day()?;
        self.session.is_recalling = false;
        if self.store.is_new_day() {
            self.owner = Owner::Nobody;
            self.store
                .bring_back_the_day_before()
                .map_err(|_| refusal!["the day before is no longer kept"])?;
            self.view().1.line(pieces!["taken back: new day; check the clock"]);
            return Ok(());
        }
        let last = self.store.journal().filter(|it| it.kind == Kind::Event).last().map(|it| it.span);
        let event = self.store.records(last.unwrap_or(Span::default())).events().next();
        let end = last.map(|it| it.start).or_else(|| self.store.undoable_replan());
        let end = end.ok_or_else(|| refusal!["no event is waiting, and no replan can be taken back"])?;
        self.store.cut_back(end, &mut || self.clock.feed_watchdog(&mut self.port))?;
        self.owner = if event.is_some() { Owner::Console } else { Owner::Nobody };
        let (view, mut out) = self.view();
        match event {
            Some(event) => {
                print_event(&mut out, "withdrawn: ", &event, &|kind, number| view.truck_id(kind, number))
            }
            None => out.line(pieces![
                "taken back: the replan at ",
                Piece::Minute(view.setup.replan_minute.unwrap_or(0)),
                "; its ",
                Piece::Count(view.journal.of(Kind::Event).count()),
                " events are waiting again"
            ]),
        }
        Ok(())
    }

    #[inline(never)]
    pub(super) fn new_day<'a>(&mut self, words: &mut Words<'a>) -> Result<(), Refusal<'a>> {
        if !words.skip("day") {
            return Err(refusal!["say `new day`"]);
        }
        words.end()?;
        self.load_kept_day()?;
        if !self.store.is_new_day() && !self.begin_new_day()? {
            return Err(refusal!["the kept fleet was stored on the road; store a morning's day first"]);
        }
        self.view()
            .1
            .line(pieces!["a new day: give its orders, and `replan`; `undo` now brings the old day back"]);
        Ok(())
    }
}
