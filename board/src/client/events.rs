//! A client's events, which wait in the scratch log, and the request that applies them.

use tankroute_core::wire::{Fault, Reply, Request};
use tankroute_core::{Cost, MAX_COST, Time};

use crate::day::fault_of;
use crate::store::{Kind, MAX_EVENTS, Span};
use crate::{Board, Flash, Port, require};

impl<P: Port, F: Flash> Board<'_, P, F> {
    #[inline(never)]
    pub(super) fn add_event(&mut self, request: &Request) -> Result<(), Fault> {
        self.client_matrices()?;
        require(self.session.events < MAX_EVENTS, Fault::TooLarge)?;
        self.prepare_scratch()?;
        self.store.write_scratch(Kind::Event, &request.frame(0))?;
        self.session.events += 1;
        Ok(())
    }

    #[inline(never)]
    pub(super) fn advance(&mut self, now: Time, change_cost: Option<Cost>) -> Result<Reply, Fault> {
        let span = self.take_events();
        require(change_cost.is_none_or(|cost| (0..=MAX_COST).contains(&cost)), Fault::Invalid)?;
        let (travel, events) =
            (self.store.travel(self.client_matrices()?), self.store.records(span).events());
        if let Err(refusal) = self.day.advance(travel, (now, change_cost), events, &mut drop) {
            let fault = fault_of(refusal.cause);
            return refusal.event.map(|it| Reply::EventRefused { position: it as u16, fault }).ok_or(fault);
        }
        self.session.is_verified = false;
        Ok(Reply::Accepted)
    }

    /// The events so far, which are forgotten whether or not they can be applied.
    fn take_events(&mut self) -> Span {
        let end = self.store.scratch().end;
        let start =
            if core::mem::take(&mut self.session.events) > 0 { self.session.events_start } else { end };
        Span { start, end }
    }
}
