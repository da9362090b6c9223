//! The kept day: the problem as it was given, and its journal. The core derives the rest from those.

use tankroute_core::wire::{Fault, Request, Subject};
use tankroute_core::{Event, MAX_DEPOTS, Receipt, Settings, Standing, Time, Truck};

use crate::client::Session;
use crate::day::{Day, fault_of};
use crate::labels::Label;
use crate::scale::{Scale, Scales};
use crate::store::{KeptDay, Kind, Records, Sink, Span, decode};
use crate::{Board, Flash, Owner, Port, require};

/// What the kept day has besides its problem and its journal.
#[derive(Default)]
pub struct Setup {
    pub scales: Scales,
    /// How the console replans: for so many seconds, or else for the budget of the settings.
    pub settings: Settings,
    pub seconds: Option<u16>,
    /// What each depot stocks when it is open.
    pub stocks: [u16; MAX_DEPOTS],
    /// Of the last replan, after midnight.
    pub replan_minute: Option<u32>,
}

impl Setup {
    /// Takes a stored request, or hands it on to the day.
    fn take(&mut self, request: &Request, day: &mut Day) -> Result<(), Fault> {
        match *request {
            Request::Describe { units } => self.scales = units.into(),
            Request::Keep { settings, seconds } => (self.settings, self.seconds) = (settings, seconds),
            Request::Standing { .. } | Request::Attach { .. } => {}
            _ => day.take(request)?,
        }
        Ok(())
    }
}

/// Writes the records of a snapshot: what a replan has left of the allocations, where the trucks stand, and its plan.
#[inline(never)]
pub fn write_snapshot(day: &Day, sink: Sink) -> Result<(), Fault> {
    for event in day.parts.terms.allocations(&day.parts.places) {
        sink(Kind::History, &Request::Event { event }.frame(0))?;
    }
    let mut request = |request: &Request| sink(Kind::Request, &request.frame(0));
    // A fleet without a truck has no standings, and stays as it was given.
    let mut standings =
        day.parts.all_trucks().iter().map(Truck::standing).filter(|it| it.truck.kind != u16::MAX);
    standings.try_for_each(|standing| request(&Request::Standing { standing }))?;
    day.write_plan(&mut request)
}

pub fn decode_minute(bytes: &[u8]) -> Result<u32, Fault> {
    bytes.try_into().map(u32::from_le_bytes).or(Err(Fault::Corrupt))
}

/// The standings among some records.
pub fn standings(records: Records<'_>) -> impl Iterator<Item = Standing> + Clone {
    records.of(Kind::Request).filter_map(|frame| match decode(frame)? {
        Request::Standing { standing } => Some(standing),
        _ => None,
    })
}

impl<P: Port, F: Flash> Board<'_, P, F> {
    /// Brings the kept day into RAM, in place of any client's problem.
    #[inline(never)]
    pub(crate) fn load_kept_day(&mut self) -> Result<(), Fault> {
        if self.owner == Owner::Console {
            return Ok(());
        }
        let kept = self.store.intact_day()?;
        self.load(kept, true)?;
        if kept.is_version_1 {
            self.migrate(kept)?;
        }
        let (travel, snapshot) = (self.store.travel(kept.matrices), self.store.journal());
        self.day
            .resume(travel, self.store.history(), standings(snapshot))
            .map_err(|it| fault_of(it.cause))?;
        self.owner = Owner::Console;
        Ok(())
    }

    /// Reads the problem as it was given, and its first plan or else the present one.
    #[inline(never)]
    fn load(&mut self, kept: KeptDay, is_present: bool) -> Result<(), Fault> {
        (self.owner, self.session) =
            (Owner::Nobody, Session { is_recalling: self.session.is_recalling, ..Session::default() });
        self.setup = Setup::default();
        for record in self.store.records(kept.description).chain(self.store.records(if is_present {
            kept.snapshot
        } else {
            Span::default()
        })) {
            match (record.kind, Some(record.payload).filter(|_| record.kind == Kind::Request).map(decode)) {
                (Kind::ReplanMinute, _) => self.setup.replan_minute = Some(decode_minute(record.payload)?),
                // The replan's plan follows, unless it is empty.
                (Kind::Snapshot, _) => self.day.plan.length = 0,
                (_, Some(request)) => self.setup.take(&request.ok_or(Fault::Corrupt)?, &mut self.day)?,
                _ => {}
            }
        }
        (0..)
            .zip(&mut self.setup.stocks)
            .for_each(|(depot, stock)| *stock = self.day.parts.terms.stock(depot));
        self.day.parts.matrices = Some(kept.matrices);
        require(self.day.parts.whole().is_ok(), Fault::Corrupt)
    }

    /// Ends the description in the spare log with the problem and the plan in RAM, and makes that the kept day.
    #[inline(never)]
    pub(crate) fn keep_day(&mut self, keep: &Request, minute: Scale, is_new_day: bool) -> Result<(), Fault> {
        let mut write = |request: &Request| self.store.write_scratch(Kind::Request, &request.frame(0));
        self.day.write_problem(&mut write)?;
        self.day.write_plan(&mut write)?;
        write(keep)?;
        self.store.keep(self.day.parts.whole()?, self.store.scratch().end, is_new_day)?;
        self.clock.begin_day(&self.port, minute.undo(self.day.parts.end_of_shifts().into(), 0) as u32);
        Ok(())
    }

    /// Replaces the kept day by one with the same stations and fleet, and no order. False if those were stored in the
    /// middle of a day.
    #[inline(never)]
    pub(crate) fn begin_new_day(&mut self) -> Result<bool, Fault> {
        let kept = self.store.day()?;
        self.session.is_recalling = false;
        self.load(kept, false)?;
        if self.setup.replan_minute.is_some()
            || self.day.parts.trucks.iter().any(|it| it.progress().start.is_some())
        {
            return Ok(false);
        }
        self.day
            .parts
            .places
            .as_mut_slice()
            .iter_mut()
            .filter(|it| it.is_due())
            .for_each(|it| *it = it.without_order());
        self.day.plan.length = 0;
        self.store.clear_scratch(&mut || self.clock.feed_watchdog(&mut self.port))?;
        self.store.copy(kept.description, &mut |record, _| match record.kind {
            // The day's name has its date, and tanks belong to orders.
            Kind::Label => Label::decode(record.payload)
                .is_some_and(|it| !matches!(it.subject, Subject::Day | Subject::Tank { .. })),
            _ => matches!(decode(record.payload), Some(Request::Describe { .. } | Request::Attach { .. })),
        })?;
        let keep = Request::Keep { settings: self.setup.settings, seconds: self.setup.seconds };
        self.keep_day(&keep, self.setup.scales.minute, true).map(|()| true)
    }

    /// A day of version 1 has only the problem that remained at its last replan. That becomes the problem as given, and
    /// each event that waits gets the form in which a journal keeps it.
    #[inline(never)]
    fn migrate(&mut self, kept: KeptDay) -> Result<(), Fault> {
        self.store.clear_scratch(&mut || self.clock.feed_watchdog(&mut self.port))?;
        for span in [kept.description, kept.snapshot] {
            self.store.copy(span, &mut |record, _| !matches!(record.kind, Kind::Event | Kind::Commit))?;
        }
        let description_end = self.store.scratch().end;
        for index in 0..self.store.journal().events().count() {
            let event = self.store.journal().events().nth(index).ok_or(Fault::Corrupt)?;
            let event =
                self.spelled_out(event, index, tankroute_core::NEVER).map_err(|it| fault_of(it.cause))?;
            self.store.write_scratch(Kind::Event, &Request::Event { event }.frame(0))?;
        }
        self.store.keep(kept.matrices, description_end, false)
    }

    /// An event as the journal keeps it, if a replan at `now` would take it after so many of the waiting ones. A
    /// delivery becomes a receipt, which can be understood without its plan.
    #[inline(never)]
    pub(crate) fn spelled_out(
        &mut self,
        event: Event,
        earlier: usize,
        now: Time,
    ) -> Result<Event, tankroute_core::Refusal> {
        let travel = self.store.travel(self.day.parts.matrices.ok_or(tankroute_core::Error::Size)?);
        let (events, mut found) =
            (self.store.journal().events().followed_by(earlier, &event), None::<Receipt>);
        let keep_its_own = &mut |it: Receipt| {
            found = Some(it).filter(|it| Some(it.station) == event.delivered_station()).or(found)
        };
        self.day.dispatch(travel).receipts(now, events, keep_its_own)?;
        Ok(match (found, event) {
            (Some(receipt), Event::PartDelivered { product, tank, quantity, .. }) => {
                Event::Received(receipt.of_tank(product, tank, quantity))
            }
            _ => found.map_or(event, Event::Received),
        })
    }
}
