//! The flash: two logs, and two slots for matrices that are each twice as long.
//!
//! One log holds the kept day:
//!
//! ```text
//! description Commit Event* (Snapshot History* snapshot Commit Event*)*
//! ```
//!
//! The description has the problem as it was given, and its first plan. A snapshot has what a replan has left.
//!
//! The last `Commit` says which snapshot counts, and nothing before it is ever changed, so a power cut
//! leaves the old state or the new. A new day, or one whose log is full, torn or cut back by `undo`, is written to the spare
//! log, and takes over with one `Commit` of the next generation. Until then that log is scratch for a client.

mod commit;
mod journal;
mod log;
mod matrices;
mod writer;

use commit::Commit;
pub use log::{Events, Kind, MAX_PAYLOAD, Records, Span, decode};
use log::{Log, MAX_RECORD};
pub use matrices::Matrices;
use matrices::SpareSlot;
use tankroute_core::wire::Fault;

use crate::{Flash, require};

/// The most events between two replans. Each new one is checked together with those before it.
pub const MAX_EVENTS: usize = 500;

/// Takes records.
pub type Sink<'a> = &'a mut dyn FnMut(Kind, &[u8]) -> Result<(), Fault>;
/// Feeds the watchdog.
pub type Feed<'a> = &'a mut dyn FnMut();

pub struct Store<F> {
    flash: F,
    log_size: usize,
    /// The log of the kept day, if there is one.
    active: Log,
    spare: Log,
    commit: Option<Commit>,
    slot: SpareSlot,
    has_failed: bool,
}

/// Where the kept day is.
#[derive(Clone, Copy)]
pub struct KeptDay {
    pub description: Span,
    /// With the events that follow it.
    pub snapshot: Span,
    pub matrices: Matrices,
    /// Whether it must be migrated before anything is added.
    pub is_version_1: bool,
}

impl<F: Flash> Store<F> {
    pub fn new(flash: F) -> Self {
        let log_size = flash.capacity().checked_div(6 * F::ERASE_SIZE).unwrap_or(0) * F::ERASE_SIZE;
        let (active, spare, slot) = (Log::closed(0), Log::closed(0), SpareSlot::default());
        let mut store = Self { flash, log_size, active, spare, commit: None, slot, has_failed: false };
        store.mount();
        store
    }

    /// Whether a write has failed since the last [`mount`](Self::mount), and left things in doubt.
    pub fn has_failed(&self) -> bool {
        self.has_failed
    }

    pub fn log_size(&self) -> usize {
        self.log_size
    }

    /// Finds out what the flash holds.
    #[inline(never)]
    pub fn mount(&mut self) {
        let [first, second] = [self.scan(0), self.scan(self.log_size)];
        let generation = |(_, commit): &(Log, Option<Commit>)| commit.map(|commit| commit.generation);
        let (newer, older) =
            if generation(&first) > generation(&second) { (first, second) } else { (second, first) };
        // Even a log that reads blank is erased before use: a power cut may have ended its erasure too soon.
        ((self.active, self.commit), self.spare) = (newer, Log::closed(older.0.start));
        (self.slot, self.has_failed) = (SpareSlot::default(), false);
    }

    /// A log up to its last whole event or `Commit`.
    fn scan(&self, start: usize) -> (Log, Option<Commit>) {
        let whole = Span { start, end: start + self.log_size };
        let (mut log, mut commit, mut end) = (Log::closed(start), None, start);
        for record in self.records(whole).take_while(|record| record.is_intact()) {
            end = record.span.end;
            if record.kind == Kind::Commit {
                commit = Commit::decode(record.payload);
            }
            if record.kind == Kind::Commit || (record.kind == Kind::Event && record.span.start == log.end) {
                log.end = end;
            }
        }
        let rest = self.flash.bytes().get(end..whole.end).unwrap_or_default();
        let written = rest.iter().rposition(|&byte| byte != log::ERASED);
        log.is_open = written.is_none() && end == log.end;
        // A power cut tears only the last record. More beyond it means that the flash has lost some.
        if let Some(commit) = commit.as_mut().filter(|_| written >= Some(MAX_RECORD)) {
            commit.fault = commit.fault.or(Some(Fault::Corrupt));
        }
        (log, commit)
    }

    #[inline(never)]
    pub fn day(&self) -> Result<KeptDay, Fault> {
        let Commit { version, description_end, snapshot_start, matrices, fault, .. } =
            self.commit.ok_or(Fault::NoDay)?;
        let description = Span { start: self.active.start, end: description_end };
        let snapshot = Span { start: snapshot_start, end: self.active.end };
        fault.map_or(Ok(KeptDay { description, snapshot, matrices, is_version_1: version == 1 }), Err)
    }

    /// The kept day, if its matrices still have their checksum.
    pub fn intact_day(&self) -> Result<KeptDay, Fault> {
        self.day().and_then(|day| require(self.are_intact(day.matrices), Fault::Corrupt).and(Ok(day)))
    }

    /// The kept day's records from its snapshot on; none without a day.
    #[inline(never)]
    pub fn journal(&self) -> Records<'_> {
        self.records(self.day().map_or(Span::default(), |day| day.snapshot))
    }

    /// All the kept day's records; none without a day.
    pub fn whole_log(&self) -> Records<'_> {
        self.records(
            self.day().map_or(Span::default(), |day| Span { end: day.snapshot.end, ..day.description }),
        )
    }

    /// The events that the kept day's replans have applied.
    pub fn history(&self) -> Events<'_> {
        self.whole_log().events_of(Kind::History)
    }

    /// Empties the spare log.
    #[inline(never)]
    pub fn clear_scratch(&mut self, feed: Feed) -> Result<(), Fault> {
        if !self.spare.is_open || self.spare.end > self.spare.start {
            self.spare = Log::closed(self.spare.start);
            self.erase(Span { start: self.spare.start, end: self.spare.start + self.log_size }, feed)?;
            self.spare.is_open = true;
        }
        Ok(())
    }

    /// Empties the spare log unless half of it is free.
    pub fn make_scratch_room(&mut self, feed: Feed) -> Result<(), Fault> {
        if self.spare.is_open && self.scratch().len() <= self.log_size / 2 {
            Ok(())
        } else {
            self.clear_scratch(feed)
        }
    }

    /// All that has been written to the spare log.
    pub fn scratch(&self) -> Span {
        Span { start: self.spare.start, end: self.spare.end }
    }

    #[inline(never)]
    pub fn write_scratch(&mut self, kind: Kind, payload: &[u8]) -> Result<(), Fault> {
        let written = self.spare.append(&mut self.flash, self.log_size, kind, payload);
        self.has_failed |= written == Err(Fault::Flash);
        written
    }

    #[inline(never)]
    pub fn records(&self, span: Span) -> Records<'_> {
        Records::new::<F>(self.flash.bytes(), span)
    }

    /// Erases the blocks that a span touches, and returns the end of the last.
    fn erase(&mut self, Span { mut start, end }: Span, feed: Feed) -> Result<usize, Fault> {
        while start < end {
            feed();
            let erased = self.flash.erase(start as u32, (start + F::ERASE_SIZE) as u32);
            self.has_failed |= erased.is_err();
            erased.or(Err(Fault::Flash))?;
            start += F::ERASE_SIZE;
        }
        feed();
        Ok(start)
    }
}
