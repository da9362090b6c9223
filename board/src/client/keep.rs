//! Keeping a client's problem and plan as the day, and handing the day back.

use heapless::Vec;
use tankroute_core::Settings;
use tankroute_core::wire::{Fault, LEGS_PER_FRAME, Reply, Request};

use super::Session;
use crate::journal::decode_minute;
use crate::labels::{Label, origins};
use crate::scale::Scale;
use crate::store::{Kind, Span, decode};
use crate::{Board, Flash, Owner, Port, require};

impl<P: Port, F: Flash> Board<'_, P, F> {
    /// Takes a part of the description, which `Describe` begins.
    #[inline(never)]
    pub(super) fn describe(&mut self, request: &Request) -> Result<(), Fault> {
        self.client_matrices()?;
        if let Request::Describe { units } = *request {
            require(units.are_sound(), Fault::Invalid)?;
            (self.session.events, self.session.minute) = (0, Scale::new(units.minute()));
            self.store.clear_scratch(&mut || self.clock.feed_watchdog(&mut self.port))?;
            self.session.is_describing = true;
        }
        require(self.session.is_describing, Fault::OutOfOrder)?;
        let written = match request {
            Request::Label { subject, id, name } => {
                // A control character could forge a line of the console's reply.
                let is_printable = !id.iter().chain(name).any(u8::is_ascii_control);
                let label = require(is_printable && !id.is_empty(), Fault::Invalid)
                    .and(Label { subject: *subject, id, name }.encode());
                label.and_then(|label| self.store.write_scratch(Kind::Label, &label))
            }
            _ => self.store.write_scratch(Kind::Request, &request.frame(0)),
        };
        self.session.is_describing = written.is_ok();
        written
    }

    #[inline(never)]
    pub(super) fn keep(&mut self, settings: Settings, seconds: Option<u16>) -> Result<(), Fault> {
        require(core::mem::take(&mut self.session.is_describing), Fault::OutOfOrder)?;
        self.verify_client_plan()?;
        let matrices = self.client_matrices()?;
        // A day that could never be replanned is better refused while there is a desktop at hand.
        let no_events = self.store.records(Span::default()).events();
        self.day.dispatch(self.store.travel(matrices)).check(no_events).or(Err(Fault::TooLarge))?;
        // The rest of the log is for the problem, its journal and its snapshots.
        require(self.store.scratch().len() <= self.store.log_size() * 3 / 8, Fault::TooLarge)?;
        self.keep_day(&Request::Keep { settings, seconds }, self.session.minute, false)?;
        (self.owner, self.session) = (Owner::Nobody, Session::default());
        Ok(())
    }

    /// One part of the kept day, straight from the flash: its records, and then its legs.
    #[inline(never)]
    pub(super) fn recall(&mut self, index: u16) -> Result<Reply, Fault> {
        if index == 0 && self.store.intact_day()?.is_version_1 {
            self.load_kept_day()?;
        }
        let kept = self.store.day()?;
        self.session.is_recalling |= index == 0;
        require(self.session.is_recalling, Fault::OutOfOrder)?;
        let parts = self.store.whole_log().filter(|record| match record.kind {
            Kind::Request | Kind::Event | Kind::ReplanMinute => {
                record.span.start < kept.description.end || record.span.start >= kept.snapshot.start
            }
            kind => matches!(kind, Kind::History | Kind::Origins),
        });
        let Some(record) = parts.clone().nth(index.into()) else {
            let (first, mut legs) = ((usize::from(index) - parts.count()) * LEGS_PER_FRAME, Vec::new());
            // It stops when the frame is full.
            let _ = self.store.legs(kept.matrices, first).try_for_each(|leg| legs.push(leg));
            return Ok(if legs.is_empty() {
                Reply::Accepted
            } else {
                Reply::Stored { request: Request::Legs { legs } }
            });
        };
        require(record.is_intact(), Fault::Corrupt)?;
        Ok(match record.kind {
            Kind::Origins => {
                let mut all = Vec::new();
                // It stops when the frame is full.
                let _ = origins(record.payload).try_for_each(|it| all.push(it));
                Reply::Origins { origins: all }
            }
            Kind::ReplanMinute => Reply::Replanned { minute: decode_minute(record.payload)? },
            _ => Reply::Stored { request: decode(record.payload).ok_or(Fault::Corrupt)? },
        })
    }
}
