//! What the kept day has beyond its problem and plan, and how all three go to the flash and back.

use heapless::Vec;
use tankroute_core::wire::{Fault, ORIGINS_PER_FRAME, Origin, Request, Units};
use tankroute_core::{Event, Settings, Successor};

use crate::client::Session;
use crate::day::Day;
use crate::store::{Kind, Sink};
use crate::{Board, Flash, MAX_PLACES, Owner, Port, require};

pub type Origins = Vec<Origin, ORIGINS_PER_FRAME>;

#[derive(Default)]
pub struct Ledger {
    pub units: Units,
    /// How the console replans: for so many seconds, or else for the budget of the settings.
    pub settings: Settings,
    pub seconds: Option<u16>,
    /// For each kind of truck, the uploaded one that it comes from.
    pub origins: Origins,
    pub deliveries: Deliveries,
    /// Of the last replan, after midnight.
    pub replan_minute: Option<u32>,
}

/// A bit for each place that has had a delivery.
#[derive(Clone, Copy, Default)]
pub struct Deliveries([u8; MAX_PLACES / 8]);

impl Deliveries {
    pub fn has(&self, place: u16) -> bool {
        self.0.get(usize::from(place / 8)).is_some_and(|byte| byte >> (place % 8) & 1 == 1)
    }

    pub fn add(&mut self, events: impl Iterator<Item = Event>) {
        for event in events {
            if let Event::Delivered { station } | Event::PartDelivered { station, .. } = event
                && let Some(byte) = self.0.get_mut(usize::from(station / 8))
            {
                *byte |= 1 << (station % 8);
            }
        }
    }
}

/// One truck, by a name that replans do not change: its uploaded kind, and its number from 1.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct TruckId {
    pub kind: u16,
    pub number: u16,
}

impl TruckId {
    /// The truck that a plan calls by this kind and number.
    pub fn of(origins: &[Origin], kind: u16, number: u16) -> Self {
        let origin = origins.get(usize::from(kind)).copied().unwrap_or_default();
        Self { kind: origin.kind, number: origin.skipped.saturating_add(number) }
    }
}

/// Follows the trucks through a replan.
#[derive(Default)]
pub struct Succession {
    pub origins: Origins,
    /// The kind and the number of the last successor.
    last: (u16, u16),
}

impl Succession {
    pub fn add(&mut self, old: &[Origin], successor: &Successor) {
        let Successor { kind, number, .. } = *successor;
        // What is left of an unlimited kind comes last, and its trucks get numbers that none has had.
        let highest = if self.last.0 == kind { self.last.1 } else { 0 };
        let before = TruckId::of(old, kind, number.checked_sub(1).unwrap_or(highest));
        self.last = (kind, number);
        if !successor.is_dropped {
            // There are no more than there is room for trucks.
            let _ = self.origins.push(Origin::new(before.kind, before.number));
        }
    }
}

impl Ledger {
    /// Of a new day, but for its units.
    pub fn begin(&mut self, settings: Settings, seconds: Option<u16>, kinds: usize) {
        *self = Self { units: self.units, settings, seconds, ..Self::default() };
        let _ = (0..kinds as u16).try_for_each(|kind| self.origins.push(Origin::new(kind, 0)));
    }

    /// Writes the records of a snapshot.
    #[inline(never)]
    pub fn write(&self, day: &Day, sink: Sink) -> Result<(), Fault> {
        let mut origins = Vec::<[u8; 4], ORIGINS_PER_FRAME>::new();
        let bytes = |it: &Origin| (u32::from(it.kind) | u32::from(it.skipped) << 16).to_le_bytes();
        let _ = self.origins.iter().try_for_each(|origin| origins.push(bytes(origin)));
        sink(Kind::Origins, origins.as_flattened())?;
        sink(Kind::Deliveries, &self.deliveries.0)?;
        self.replan_minute.map_or(Ok(()), |minute| sink(Kind::ReplanMinute, &minute.to_le_bytes()))?;
        let mut request = |request: &Request| sink(Kind::Request, &request.frame(0));
        day.write_problem(&mut request)?;
        day.write_plan(&mut request)?;
        request(&Request::Keep { settings: self.settings, seconds: self.seconds })
    }
}

pub fn decode_minute(bytes: &[u8]) -> Result<u32, Fault> {
    bytes.try_into().map(u32::from_le_bytes).or(Err(Fault::Corrupt))
}

pub fn decode_origins(bytes: &[u8]) -> Origins {
    let origin =
        |&[a, b, c, d]: &[u8; 4]| Origin::new(u16::from_le_bytes([a, b]), u16::from_le_bytes([c, d]));
    let mut origins = Vec::new();
    let _ = bytes.as_chunks().0.iter().try_for_each(|bytes| origins.push(origin(bytes)));
    origins
}

impl<P: Port, F: Flash> Board<'_, P, F> {
    /// Brings the kept day into RAM, in place of any client's problem.
    #[inline(never)]
    pub(crate) fn load_kept_day(&mut self) -> Result<(), Fault> {
        if self.owner == Owner::Console {
            return Ok(());
        }
        let (kept, ledger) = (self.store.intact_day()?, &mut self.ledger);
        (self.owner, self.session) =
            (Owner::Nobody, Session { is_recalling: self.session.is_recalling, ..Session::default() });
        ledger.replan_minute = None;
        for record in self.store.records(kept.description).take(1).chain(self.store.records(kept.snapshot)) {
            let bytes = record.payload;
            match record.kind {
                Kind::Origins => ledger.origins = decode_origins(bytes),
                Kind::Deliveries => ledger.deliveries.0 = bytes.try_into().or(Err(Fault::Corrupt))?,
                Kind::ReplanMinute => ledger.replan_minute = Some(decode_minute(bytes)?),
                Kind::Request => match crate::store::decode(bytes).ok_or(Fault::Corrupt)? {
                    Request::Describe { units } => ledger.units = units,
                    Request::Keep { settings, seconds } => {
                        (ledger.settings, ledger.seconds) = (settings, seconds)
                    }
                    part => self.day.take(&part)?,
                },
                _ => {}
            }
        }
        self.day.parts.matrices = Some(kept.matrices);
        require(self.day.parts.whole().is_ok(), Fault::Corrupt)?;
        self.owner = Owner::Console;
        Ok(())
    }
}
