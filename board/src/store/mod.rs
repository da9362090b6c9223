//! The flash: two logs, and two slots for matrices that are each twice as long.
//!
//! One log holds the kept day:
//!
//! ```text
//! description (snapshot Commit Event*)+
//! ```
//!
//! The last `Commit` says which snapshot counts, and nothing before it is ever changed, so a power cut
//! leaves the old state or the new. A new day, or one whose log is full or torn, is written to the spare
//! log, and takes over with a `Commit` of the next generation. Until then that log is scratch for a client.

mod log;
mod matrices;
mod writer;

use heapless::Vec;
pub use log::{Kind, MAX_PAYLOAD, Records, Span, decode};
use log::{Log, MAX_RECORD};
pub use matrices::Matrices;
use matrices::SpareSlot;
use tankroute_core::wire::{Fault, Request};

use crate::{Flash, require};

/// Of the stored form. It and the generation open every `Commit`, in any version.
const VERSION: u32 = 1;
/// The most events between two replans. Each new one is checked together with those before it.
pub const MAX_EVENTS: usize = 500;

/// Takes the records of a snapshot.
pub type Sink<'a> = &'a mut dyn FnMut(Kind, &[u8]) -> Result<(), Fault>;
/// Hands the records of a snapshot to a sink, the same at each call.
pub type Snapshot<'a> = &'a dyn Fn(Sink) -> Result<(), Fault>;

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
}

#[derive(Clone, Copy)]
struct Commit {
    generation: u32,
    description_end: usize,
    snapshot_start: usize,
    matrices: Matrices,
    /// Why the day cannot be read, if it cannot.
    fault: Option<Fault>,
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
                commit = Commit::decode(record.payload).or(commit);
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

    pub fn day(&self) -> Result<KeptDay, Fault> {
        let Commit { description_end, snapshot_start, matrices, fault, .. } =
            self.commit.ok_or(Fault::NoDay)?;
        let description = Span { start: self.active.start, end: description_end };
        let snapshot = Span { start: snapshot_start, end: self.active.end };
        fault.map_or(Ok(KeptDay { description, snapshot, matrices }), Err)
    }

    /// The kept day, if its matrices still have their checksum.
    pub fn intact_day(&self) -> Result<KeptDay, Fault> {
        self.day().and_then(|day| require(self.are_intact(day.matrices), Fault::Corrupt).and(Ok(day)))
    }

    /// The kept day's records from its snapshot on; none without a day.
    pub fn journal(&self) -> Records<'_> {
        self.records(self.day().map_or(Span::default(), |day| day.snapshot))
    }

    /// Empties the spare log.
    pub fn clear_scratch(&mut self) -> Result<(), Fault> {
        if !self.spare.is_open || self.spare.end > self.spare.start {
            self.spare = Log::closed(self.spare.start);
            self.erase(self.spare.start, self.spare.start + self.log_size)?;
            self.spare.is_open = true;
        }
        Ok(())
    }

    /// Empties the spare log unless half of it is free.
    pub fn make_scratch_room(&mut self) -> Result<(), Fault> {
        if self.spare.is_open && self.scratch().len() <= self.log_size / 2 {
            Ok(())
        } else {
            self.clear_scratch()
        }
    }

    /// All that has been written to the spare log.
    pub fn scratch(&self) -> Span {
        Span { start: self.spare.start, end: self.spare.end }
    }

    pub fn write_scratch(&mut self, kind: Kind, payload: &[u8]) -> Result<(), Fault> {
        let written = self.spare.append(&mut self.flash, self.log_size, kind, payload);
        self.has_failed |= written == Err(Fault::Flash);
        written
    }

    /// Makes a new day of the description in the spare log and a snapshot.
    pub fn keep(&mut self, matrices: Matrices, snapshot: Snapshot) -> Result<(), Fault> {
        // The rest is for a snapshot that replans have made longer, and for events.
        require(self.scratch().len() <= self.log_size * 3 / 8, Fault::TooLarge)?;
        self.take_over(matrices, snapshot, 0)?;
        self.slot.forget(matrices);
        Ok(())
    }

    /// Replaces the kept day's snapshot, and drops all but the first `events` of its events.
    #[inline(never)]
    pub fn update(&mut self, snapshot: Snapshot, events: usize) -> Result<(), Fault> {
        let commit = Commit { snapshot_start: self.active.end, ..self.commit.ok_or(Fault::NoDay)? };
        match self.write_snapshot(self.active, commit, snapshot, events) {
            Ok(log) => (self.active, self.commit) = (log, Some(commit)),
            Err(_) => self.move_to_spare(snapshot, events)?,
        }
        Ok(())
    }

    /// Adds an event to the kept day. `snapshot` is that day, in case it has to move.
    #[inline(never)]
    pub fn add_event(&mut self, event: &Request, snapshot: Snapshot) -> Result<(), Fault> {
        let frame = event.frame(0);
        if self.active.append(&mut self.flash, self.log_size, Kind::Event, &frame).is_ok() {
            return Ok(());
        }
        self.move_to_spare(snapshot, MAX_EVENTS)?;
        let written = self.active.append(&mut self.flash, self.log_size, Kind::Event, &frame);
        self.has_failed |= written == Err(Fault::Flash);
        written
    }

    fn move_to_spare(&mut self, snapshot: Snapshot, events: usize) -> Result<(), Fault> {
        // The write that has just failed may have left anything after its end.
        self.active.is_open = false;
        let day = self.day()?;
        self.clear_scratch()?;
        let copied = self.copy(day.description, self.spare, |_| true);
        self.spare = self.note_failure(copied)?;
        self.take_over(day.matrices, snapshot, events)
    }

    /// Ends the spare log with a snapshot of the next generation, which makes it the active one.
    fn take_over(&mut self, matrices: Matrices, snapshot: Snapshot, events: usize) -> Result<(), Fault> {
        let generation = self.commit.map_or(0, |commit| commit.generation.saturating_add(1));
        let end = self.spare.end;
        let commit = Commit { generation, description_end: end, snapshot_start: end, matrices, fault: None };
        let written = self.write_snapshot(self.spare, commit, snapshot, events);
        let log = self.note_failure(written)?;
        (self.spare, self.active, self.commit) = (Log::closed(self.active.start), log, Some(commit));
        Ok(())
    }

    /// After a failure, the spare log has records that its `end` does not count.
    fn note_failure(&mut self, written: Result<Log, Fault>) -> Result<Log, Fault> {
        self.has_failed |= written.is_err();
        written
    }

    /// Returns the log as it is afterwards.
    fn write_snapshot(
        &mut self,
        mut log: Log,
        commit: Commit,
        snapshot: Snapshot,
        mut events: usize,
    ) -> Result<Log, Fault> {
        snapshot(&mut |kind, payload| log.append(&mut self.flash, self.log_size, kind, payload))?;
        let journal = self.day().map_or(Span::default(), |day| day.snapshot);
        log = self.copy(journal, log, |kind| {
            let is_kept = kind == Kind::Event && events > 0;
            events -= usize::from(is_kept);
            is_kept
        })?;
        log.append(&mut self.flash, self.log_size, Kind::Commit, commit.encode().as_flattened())?;
        Ok(log)
    }

    fn copy(
        &mut self,
        mut from: Span,
        mut to: Log,
        mut wanted: impl FnMut(Kind) -> bool,
    ) -> Result<Log, Fault> {
        while let Some(record) = self.records(from).next() {
            from.start = record.span.end;
            if wanted(record.kind) {
                // A flash cannot be read while it is written.
                let payload = Vec::<u8, MAX_PAYLOAD>::from_slice(record.payload).or(Err(Fault::Corrupt))?;
                let kind = record.kind;
                to.append(&mut self.flash, self.log_size, kind, &payload)?;
            }
        }
        Ok(to)
    }

    pub fn records(&self, span: Span) -> Records<'_> {
        Records::new::<F>(self.flash.bytes(), span)
    }

    /// Erases whole blocks.
    fn erase(&mut self, start: usize, end: usize) -> Result<(), Fault> {
        let erased = self.flash.erase(start as u32, end as u32);
        self.has_failed |= erased.is_err();
        erased.or(Err(Fault::Flash))
    }
}

impl Commit {
    fn encode(&self) -> [[u8; 4]; 7] {
        let Self { generation, description_end, snapshot_start, matrices, fault: _ } = *self;
        let Matrices { offset, cells, checksum } = matrices;
        let (description_end, snapshot_start) = (description_end as u32, snapshot_start as u32);
        [VERSION, generation, description_end, snapshot_start, offset as u32, cells as u32, checksum]
            .map(u32::to_le_bytes)
    }

    fn decode(bytes: &[u8]) -> Option<Self> {
        let mut words = bytes.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word));
        let (version, generation) = (words.next()?, words.next()?);
        let mut next = || words.next().filter(|_| version == VERSION).unwrap_or(0) as usize;
        Some(Self {
            generation,
            description_end: next(),
            snapshot_start: next(),
            matrices: Matrices { offset: next(), cells: next(), checksum: next() as u32 },
            fault: (version != VERSION).then_some(Fault::NewerDay),
        })
    }
}
