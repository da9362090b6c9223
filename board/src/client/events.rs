//! A client's events, which wait in the scratch log, and the two requests that apply them.

use heapless::Vec;
use tankroute_core::wire::{Fault, Reply, Request};
use tankroute_core::{Cost, Event, Events, MAX_COST, Time, replan};

use crate::day::fault_of;
use crate::store::{Kind, MAX_EVENTS, Span, decode};
use crate::{Board, Flash, MAX_PLACES, Port, require};

/// `Replan` needs its events in RAM, and so takes only so many of the two long sorts.
const ORDERS_FOR_REPLAN: usize = 12;
const TRUCKS_FOR_REPLAN: usize = 33;

/// Each leaves a plan from which only it can tell what is on board.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Replanner {
    Replan,
    Advance,
}

impl<P: Port, F: Flash> Board<'_, P, F> {
    #[inline(never)]
    pub(super) fn add_event(&mut self, request: &Request) -> Result<(), Fault> {
        require(request.event().is_some(), Fault::Malformed)?;
        self.client_matrices()?;
        require(self.session.events < MAX_EVENTS, Fault::TooLarge)?;
        self.prepare_scratch()?;
        self.store.write_scratch(Kind::Event, &request.frame(0))?;
        self.session.events += 1;
        Ok(())
    }

    #[inline(never)]
    pub(super) fn advance(&mut self, now: Time, change_cost: Option<Cost>) -> Result<Reply, Fault> {
        let span = self.take_events(Replanner::Advance)?;
        require(change_cost.is_none_or(|cost| (0..=MAX_COST).contains(&cost)), Fault::Invalid)?;
        let (travel, events) =
            (self.store.travel(self.client_matrices()?), self.store.records(span).events());
        if let Err(refusal) = self.day.advance(travel, (now, change_cost), events, &mut drop) {
            let fault = fault_of(refusal.cause);
            return refusal.event.map(|it| Reply::EventRefused { position: it as u16, fault }).ok_or(fault);
        }
        self.finish_replan(span, Replanner::Advance);
        Ok(Reply::Accepted)
    }

    #[inline(never)]
    pub(super) fn replan_as_released(&mut self, now: Time) -> Result<(), Fault> {
        let span = self.take_events(Replanner::Replan)?;
        self.day.parts.problem(self.store.travel(self.client_matrices()?))?;
        let (mut delivered, mut cancelled) = (Vec::<_, MAX_PLACES>::new(), Vec::<_, MAX_PLACES>::new());
        let (mut orders, mut trucks) =
            (Vec::<_, ORDERS_FOR_REPLAN>::new(), Vec::<_, TRUCKS_FOR_REPLAN>::new());
        for event in self.store.records(span).events() {
            let fits = match event {
                Event::Delivered { station } => delivered.push(station).is_ok(),
                Event::Cancelled { station } => cancelled.push(station).is_ok(),
                Event::Order { station, order } => orders.push((station, order)).is_ok(),
                Event::Truck(news) => trucks.push(news).is_ok(),
                _ => return Err(Fault::Invalid),
            };
            require(fits, Fault::TooLarge)?;
        }
        let events = Events::at(now).with_delivered(&delivered).with_cancelled(&cancelled);
        let events = events.with_orders(&orders).with_trucks(&trucks);
        let (parts, plan) = (&mut self.day.parts, self.day.plan.as_mut_slice());
        let (places, kinds) = (parts.places.as_mut_slice(), parts.trucks.length);
        let left = replan(places, parts.trucks.buffer, kinds, &parts.terms, plan, &events, drop)?;
        parts.set_kinds(left.kinds);
        self.day.plan.length = left.entries;
        self.finish_replan(span, Replanner::Replan);
        Ok(())
    }

    /// The events so far, which are forgotten whether or not they can be applied.
    fn take_events(&mut self, replanner: Replanner) -> Result<Span, Fault> {
        let end = self.store.scratch().end;
        let start =
            if core::mem::take(&mut self.session.events) > 0 { self.session.events_start } else { end };
        require(self.session.replanned_by.is_none_or(|last| last == replanner), Fault::OutOfOrder)?;
        Ok(Span { start, end })
    }

    #[inline(never)]
    fn finish_replan(&mut self, events: Span, replanner: Replanner) {
        for frame in self.store.records(events).of(Kind::Event) {
            if let Some(Request::Order { index, barred, .. }) = decode(frame) {
                self.day.parts.bar(index, barred);
            }
        }
        (self.session.is_verified, self.session.replanned_by) = (false, Some(replanner));
    }
}
