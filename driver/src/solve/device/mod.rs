//! The client of a board.

mod kept_day;
mod line;
mod link;
mod search;

pub(crate) use kept_day::Recalled;
pub use line::Line;
#[cfg(feature = "command")]
pub(crate) use line::{BAUD, PATIENCE, POLL};
use link::{Link, refusal};
use tankroute_core::wire::{self, Capacity, ENTRIES_PER_FRAME, Reply, Request};
use tankroute_core::{self as core, Entry, Event, Standing};

use crate::error::{Error, Result};

pub(crate) struct Board {
    name: String,
    link: Link,
    capacity: Capacity,
    has_plan: bool,
}

impl Board {
    pub fn most_stations(&self) -> usize {
        self.capacity.stations.into()
    }

    pub fn greet(name: &str, line: Result<Box<dyn Line>>) -> Result<Self> {
        let (link, capacity) =
            line.and_then(Link::open).map_err(|error| error.at(format!("device {name}")))?;
        Ok(Self { name: name.into(), link, capacity, has_plan: false })
    }

    /// Sends a problem and any plan to start from.
    pub fn send(&mut self, view: core::Problem, plan: Option<&[Entry]>) -> Result<()> {
        self.upload(view, plan).map_err(|error| self.named(error))
    }

    /// Sends a problem as it was given with its journal, and has the board derive the problem that `plan` was made for.
    pub fn resume(
        &mut self,
        view: core::Problem,
        (history, standings): (&[Event], &[Standing]),
        plan: &[Entry],
    ) -> Result<()> {
        let resumed = self.upload(view, None).and_then(|()| {
            self.ask_all(history.iter().map(|&event| Request::Event { event }))?;
            self.ask_all(standings.iter().map(|&standing| Request::Standing { standing }))?;
            self.apply(&Request::Resume).and_then(|()| self.upload_plan(Some(plan)))
        });
        resumed.map_err(|error| self.named(error))
    }

    /// Sends the news, and has the board derive the problem that remains by itself.
    pub fn advance(
        &mut self,
        events: &[Event],
        now: core::Time,
        change_cost: Option<core::Cost>,
    ) -> Result<()> {
        let sent = self.ask_all(events.iter().map(|&event| Request::Event { event }));
        sent.and_then(|()| self.apply(&Request::Advance { now, change_cost }))
            .map_err(|error| self.named(error))
    }

    fn apply(&mut self, request: &Request) -> Result<()> {
        match self.link.ask(request)? {
            Reply::EventRefused { position, fault } => {
                Err(refusal(fault).at(format!("event {}", position + 1)))
            }
            _ => Ok(()),
        }
    }

    pub fn named(&self, error: Error) -> Error {
        error.at(format!("device {}", self.name))
    }

    fn upload(&mut self, view: core::Problem, plan: Option<&[Entry]>) -> Result<()> {
        self.check_room(&view, 1)?;
        let requests = wire::upload(view).ok_or_else(|| {
            Error::input("too large for the board, which takes 16 depots, and 64 groups of trucks with their own access")
        })?;
        let (legs, parts): (Vec<_>, Vec<_>) = requests.partition(|it| matches!(it, Request::Legs { .. }));
        self.ask_all(parts)?;
        if !self.has_legs(&legs)? {
            self.ask_all(legs)?;
        }
        self.upload_plan(plan)
    }

    fn upload_plan(&mut self, plan: Option<&[Entry]>) -> Result<()> {
        self.has_plan = plan.is_some();
        let parts =
            plan.unwrap_or_default().chunks(ENTRIES_PER_FRAME).zip((0..=u16::MAX).step_by(ENTRIES_PER_FRAME));
        self.ask_all(
            parts.map(|(entries, offset)| Request::Plan {
                offset,
                entries: entries.iter().copied().collect(),
            }),
        )
    }

    /// Whether the board has these matrices from an earlier upload, and now uses them.
    fn has_legs(&mut self, requests: &[Request]) -> Result<bool> {
        let legs =
            requests.iter().flat_map(|it| if let Request::Legs { legs } = it { &legs[..] } else { &[] });
        let same = Request::SameLegs { checksum: wire::checksum(&mut legs.copied()) };
        Ok(self.link.exchange(&same)? == Reply::Accepted)
    }

    fn ask_all(&mut self, requests: impl IntoIterator<Item = Request>) -> Result<()> {
        requests.into_iter().try_for_each(|request| self.link.ask(&request).map(drop))
    }

    fn check_room(&self, view: &core::Problem, population: u16) -> Result<()> {
        let (needs, has) =
            (Capacity::of(view, &core::Settings::new().with_population(population)), self.capacity);
        let limits = [
            ("stations", needs.stations, has.stations),
            ("kinds of truck", needs.kinds, has.kinds),
            ("trips in all", needs.trips, has.trips),
            ("products", needs.products.into(), has.products.into()),
            ("compartments on a truck", needs.compartments.into(), has.compartments.into()),
            ("individuals in the population", needs.population, has.population),
        ];
        match limits.iter().find(|(_, needs, has)| needs > has) {
            Some((what, needs, has)) => {
                Err(Error::input(format!("too large for the board, which takes {has} {what}, not {needs}")))
            }
            None => Ok(()),
        }
    }
}
