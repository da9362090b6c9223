//! The kept day: the problem as it was given, and its journal. The core derives the rest from those.

use tankroute_core::wire::{Fault, Request, Units};
use tankroute_core::{Event, Receipt, Settings, Standing, Time, Truck};

use crate::client::Session;
use crate::day::{Day, fault_of};
use crate::store::{Kind, Records, Sink, decode};
use crate::{Board, Flash, Owner, Port, require};

/// What the kept day has besides its problem and its journal.
#[derive(Default)]
pub struct Setup {
    pub units: Units,
    /// How the console replans: for so many seconds, or else for the budget of the settings.
    pub settings: Settings,
    pub seconds: Option<u16>,
    /// Of the last replan, after midnight.
    pub replan_minute: Option<u32>,
    /// Whether the plan is that of a replan in the journal, and not the first.
    pub is_replanned: bool,
}

impl Setup {
    /// Takes a stored request, or hands it on to the day.
    fn take(&mut self, request: &Request, day: &mut Day) -> Result<(), Fault> {
        match *request {
            Request::Describe { units } => self.units = units,
            Request::Keep { settings, seconds } => (self.settings, self.seconds) = (settings, seconds),
            Request::Standing { .. } | Request::Attach { .. } => {}
            _ => day.take(request)?,
        }
        Ok(())
    }

    /// Writes the records of a snapshot: what the last replan left of the allocations, where the trucks stood, and its plan.
    #[inline(never)]
    pub fn write(&self, day: &Day, sink: Sink) -> Result<(), Fault> {
        let Some(minute) = self.replan_minute.filter(|_| self.is_replanned) else { return Ok(()) };
        sink(Kind::ReplanMinute, &minute.to_le_bytes())?;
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
        (self.owner, self.session) =
            (Owner::Nobody, Session { is_recalling: self.session.is_recalling, ..Session::default() });
        self.setup = Setup::default();
        for record in self.store.records(kept.description).chain(self.store.records(kept.snapshot)) {
            match (record.kind, Some(record.payload).filter(|_| record.kind == Kind::Request).map(decode)) {
                (Kind::ReplanMinute, _) => {
                    self.setup.replan_minute = Some(decode_minute(record.payload)?);
                    self.setup.is_replanned = record.span.start >= kept.snapshot.start && !kept.is_version_1;
                    // The replan's plan follows, unless it is empty.
                    self.day.plan.length = if self.setup.is_replanned { 0 } else { self.day.plan.length };
                }
                (_, Some(request)) => self.setup.take(&request.ok_or(Fault::Corrupt)?, &mut self.day)?,
                _ => {}
            }
        }
        self.day.parts.matrices = Some(kept.matrices);
        require(self.day.parts.whole().is_ok(), Fault::Corrupt)?;
        if kept.is_version_1 {
            self.migrate()?;
        }
        let (travel, snapshot) = (self.store.travel(kept.matrices), self.store.journal());
        self.day
            .resume(travel, self.store.history(), standings(snapshot))
            .map_err(|it| fault_of(it.cause))?;
        self.owner = Owner::Console;
        Ok(())
    }

    /// A day of version 1 has only the problem that remained at its last replan. That becomes the problem as given, and
    /// each event that waits gets the form in which a journal keeps it.
    #[inline(never)]
    fn migrate(&mut self) -> Result<(), Fault> {
        let description_end = self.store.begin_migration()?;
        for index in 0..self.store.journal().events().count() {
            let event = self.store.journal().events().nth(index).ok_or(Fault::Corrupt)?;
            let event =
                self.spelled_out(event, index, tankroute_core::NEVER).map_err(|it| fault_of(it.cause))?;
            self.store.write_scratch(Kind::Event, &Request::Event { event }.frame(0))?;
        }
        self.store.end_migration(description_end)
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
