//! A client's events, which wait in the scratch log, and the requests that apply them.

use tankroute_core::wire::{Fault, Reply, Request};
use tankroute_core::{Cost, MAX_COST, Refusal, Time};

use crate::day::fault_of;
use crate::journal::standings;
use crate::store::{Kind, MAX_EVENTS, Span};
use crate::{Board, Flash, Owner, Port, require};

impl<P: Port, F: Flash> Board<'_, P, F> {
    #[inline(never)]
    pub(super) fn add_event(&mut self, request: &Request) -> Result<(), Fault> {
        self.client_matrices()?;
        self.prepare_scratch()?;
        let kind = if matches!(request, Request::Event { .. }) { Kind::Event } else { Kind::Request };
        self.store.write_scratch(kind, &request.frame(0))?;
        self.session.events += 1;
        Ok(())
    }

    #[inline(never)]
    pub(super) fn advance(&mut self, now: Time, change_cost: Option<Cost>) -> Result<Reply, Fault> {
        let (count, span) = (self.session.events, self.take_events());
        require(count <= MAX_EVENTS, Fault::TooLarge)?;
        require(change_cost.is_none_or(|cost| (0..=MAX_COST).contains(&cost)), Fault::Invalid)?;
        let (travel, events) =
            (self.store.travel(self.client_matrices()?), self.store.records(span).events());
        self.session.is_verified = false;
        reply_to(self.day.advance(travel, (now, change_cost), events, &mut drop))
    }

    #[inline(never)]
    pub(super) fn resume(&mut self) -> Result<Reply, Fault> {
        let (span, matrices) = (self.take_events(), self.client_matrices()?);
        let (travel, records) = (self.store.travel(matrices), self.store.records(span));
        let resumed = self.day.resume(travel, records.clone().events(), standings(records));
        // A journal that is refused has left the problem in no useful state.
        self.owner = if resumed.is_ok() { Owner::Client } else { Owner::Nobody };
        (self.day.plan.length, self.session.is_verified) = (0, false);
        reply_to(resumed)
    }

    /// The events so far, which are forgotten whether or not they can be applied.
    fn take_events(&mut self) -> Span {
        let end = self.store.scratch().end;
        let start =
            if core::mem::take(&mut self.session.events) > 0 { self.session.events_start } else { end };
        Span { start, end }
    }
}

fn reply_to(outcome: Result<(), Refusal>) -> Result<Reply, Fault> {
    let Err(refusal) = outcome else { return Ok(Reply::Accepted) };
    let fault = fault_of(refusal.cause);
    refusal.event.map(|it| Reply::EventRefused { position: it as u16, fault }).ok_or(fault)
}
