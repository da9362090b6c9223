//! The board's side of `docs/protocol.md`.

mod events;
mod keep;
mod link;
mod solve;

pub use link::{Link, send};
pub use solve::Solving;
use tankroute_core::wire::{ENTRIES_PER_FRAME, Fault, Reply, Request};

use crate::clock::Deadline;
use crate::scale::Scale;
use crate::store::Matrices;
use crate::{Board, Flash, Owner, Port, require};

/// How long the console waits for a client that has gone quiet in the middle of its work.
const RESERVED_MILLISECONDS: u32 = 3000;

/// What a client has begun.
#[derive(Default)]
pub struct Session {
    /// The events that are not yet applied are so many, and lie in the scratch log from this offset on.
    pub events: usize,
    pub events_start: usize,
    /// Whether the plan has passed the verifier since it or the problem last changed.
    pub is_verified: bool,
    /// Whether the scratch log is a description for `Keep`, and nothing else.
    pub is_describing: bool,
    /// The time of a minute in that description.
    pub minute: Scale,
    /// Whether the kept day is as it was at `Recall` 0.
    pub is_recalling: bool,
}

impl<P: Port, F: Flash> Board<'_, P, F> {
    /// Answers a request, if one has arrived.
    #[inline(never)]
    pub(crate) fn serve_client(&mut self) -> bool {
        match &self.link.receive(&mut self.port) {
            None => return false,
            Some(Err(fault)) => {
                let reply = self.refusal(*fault);
                send(&mut self.port, 0, &reply);
            }
            // The search that these were meant for is over.
            Some(Ok((_, Request::Budget { .. }))) => {}
            Some(Ok((sequence, Request::Stop))) => send(&mut self.port, *sequence, &Reply::Accepted),
            Some(Ok((sequence, request))) => self.reply_once(*sequence, request),
        }
        true
    }

    /// Does a request unless it is a repeat, and replies.
    fn reply_once(&mut self, sequence: u8, request: &Request) {
        let may_repeat = self.link.is_open && !matches!(request, Request::Hello | Request::Open);
        if let Some((_, reply)) = self.link.last.as_ref().filter(|(last, _)| may_repeat && *last == sequence)
        {
            return send(&mut self.port, sequence, reply);
        }
        let answer = self.answer(sequence, request);
        let is_over = match (request, &answer) {
            (Request::Hello | Request::Keep { .. } | Request::Statistics, _) => true,
            (Request::Fetch { offset }, _) => usize::from(*offset) + ENTRIES_PER_FRAME >= self.day.plan.len(),
            (Request::Recall { .. }, answer) => matches!(answer, Ok(Reply::Accepted) | Err(_)),
            _ => false,
        };
        self.reply(sequence, answer, is_over);
    }

    /// Sends a reply, and keeps it for a repeat. The console waits unless the client's work `is_over`.
    #[inline(never)]
    fn reply(&mut self, sequence: u8, answer: Result<Reply, Fault>, is_over: bool) {
        self.link.reserved_until =
            Deadline::after(&self.port, if is_over { 0 } else { RESERVED_MILLISECONDS });
        let reply = answer.unwrap_or_else(|fault| self.refusal(fault));
        send(&mut self.port, sequence, &self.link.last.insert((sequence, reply)).1);
    }

    fn answer(&mut self, sequence: u8, request: &Request) -> Result<Reply, Fault> {
        match *request {
            Request::Hello => {
                (self.link.is_open, self.session.events) = (false, 0);
                return Ok(Reply::Hello { capacity: self.capacity, has_problem: self.has_problem() });
            }
            Request::Solve { settings, from_plan } => self.solve(sequence, settings, from_plan)?,
            Request::Statistics => return Ok(Reply::Statistics { longest_step: self.search.longest_step }),
            Request::Fetch { offset } => return self.fetch(offset),
            Request::Advance { now, change_cost } => return self.advance(now, change_cost),
            Request::Resume => return self.resume(),
            Request::Recall { index } => return self.recall(index),
            Request::Open => self.link.is_open = true,
            Request::Begin { .. } => {
                self.day.take(request)?;
                self.store.cancel_upload();
                (self.owner, self.session) = (Owner::Client, Session::default());
            }
            Request::Station { .. }
            | Request::Truck { .. }
            | Request::Legs { .. }
            | Request::SameLegs { .. } => {
                self.upload(request)?;
            }
            Request::Plan { .. } => {
                self.client_matrices()?;
                self.day.take(request)?;
                self.session.is_verified = false;
            }
            Request::Event { .. } | Request::Standing { .. } => self.add_event(request)?,
            Request::Describe { .. } | Request::Label { .. } | Request::Attach { .. } => {
                self.describe(request)?
            }
            Request::Keep { settings, seconds } => self.keep(settings, seconds)?,
            _ => return Err(Fault::Malformed),
        }
        Ok(Reply::Accepted)
    }

    fn upload(&mut self, request: &Request) -> Result<(), Fault> {
        require(self.owner == Owner::Client, Fault::OutOfOrder)?;
        let (places, matrices) = (self.day.parts.expected.0, &mut self.day.parts.matrices);
        match request {
            Request::Legs { legs } if legs.is_empty() => {}
            Request::Legs { legs } if matrices.is_none() => {
                *matrices =
                    self.store.add_legs(places, legs, &mut || self.clock.feed_watchdog(&mut self.port))?
            }
            Request::SameLegs { checksum } if matrices.is_none() => {
                *matrices = Some(self.store.find_matrices(places, *checksum).ok_or(Fault::OutOfOrder)?);
            }
            _ => self.day.take(request)?,
        }
        Ok(())
    }

    fn fetch(&mut self, offset: u16) -> Result<Reply, Fault> {
        self.verify_client_plan()?;
        Ok(Reply::Plan { entries: self.day.entries_from(offset) })
    }

    fn verify_client_plan(&mut self) -> Result<(), Fault> {
        let travel = self.store.travel(self.client_matrices()?);
        if !self.session.is_verified {
            let has_no_plan = |fault| fault == Fault::Unverified && self.day.plan.is_empty();
            self.day
                .verify(travel)
                .map_err(|fault| if has_no_plan(fault) { Fault::OutOfOrder } else { fault })?;
            self.session.is_verified = true;
        }
        Ok(())
    }

    /// The matrices of the client's problem, if all of that is there.
    fn client_matrices(&self) -> Result<Matrices, Fault> {
        require(self.owner == Owner::Client, Fault::OutOfOrder).and(self.day.parts.whole())
    }

    #[inline(never)]
    fn has_problem(&self) -> bool {
        self.client_matrices().and_then(|it| self.day.parts.problem(self.store.travel(it))).is_ok()
    }

    fn refusal(&self, fault: Fault) -> Reply {
        Reply::Refused { fault, has_problem: self.has_problem() }
    }

    /// Before anything but a description is written to the scratch log.
    fn prepare_scratch(&mut self) -> Result<(), Fault> {
        self.session.is_describing = false;
        if self.session.events == 0 {
            self.store.make_scratch_room(&mut || self.clock.feed_watchdog(&mut self.port))?;
            self.session.events_start = self.store.scratch().end;
        }
        Ok(())
    }
}
