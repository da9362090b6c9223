//! The flash: two logs, and two slots for matrices that are each twice as long.
//!
//! One log holds the kept day:
//!
//! ```text
//! description (Snapshot History* snapshot Commit Event*)+
//! ```
//!
//! The description has the problem as it was given, and its first plan. A snapshot has what a replan has left.
//!
//! The last `Commit` says which snapshot counts, and nothing before it is ever changed, so a power cut
//! leaves the old state or the new. A new day, or one whose log is full or torn, is written to the spare
//! log, and takes over with a `Commit` of the next generation. Until then that log is scratch for a client.

mod log;
mod matrices;
mod writer;

use heapless::Vec;
pub use log::{Events, Kind, MAX_PAYLOAD, Records, Span, decode};
use log::{Log, MAX_RECORD};
pub use matrices::Matrices;
use matrices::SpareSlot;
use tankroute_core::wire::{Fault, Request};
use tankroute_core::{Time, TruckId};

use crate::{Flash, require};

/// Of the stored form. It and the generation open every `Commit`, in any version.
const VERSION: u32 = 2;
/// The most events between two replans. Each new one is checked together with those before it.
pub const MAX_EVENTS: usize = 500;

/// Takes the records of a snapshot.
pub type Sink<'a> = &'a mut dyn FnMut(Kind, &[u8]) -> Result<(), Fault>;
/// Hands the records of a snapshot to a sink, the same at each call.
pub type Snapshot<'a> = &'a dyn Fn(Sink) -> Result<(), Fault>;

/// What becomes of the waiting events at a new snapshot.
#[derive(Clone, Copy)]
pub enum Waiting<'a> {
    /// So many of the first go on waiting.
    Kept(usize),
    /// A replan at this time has applied them. The function gives the lasting name of each truck that they name.
    Applied(Time, &'a dyn Fn(u16, u16) -> TruckId),
}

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
    /// Whether it must be [migrated](Store::begin_migration) before anything is added.
    pub is_version_1: bool,
}

#[derive(Clone, Copy)]
struct Commit {
    version: u32,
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

    /// Makes a new day of the description in the spare log, and of a problem with its plan, which `given` adds to that.
    pub fn keep(&mut self, matrices: Matrices, given: Snapshot) -> Result<(), Fault> {
        // The rest is for the problem, its journal and a snapshot.
        require(self.scratch().len() <= self.log_size * 3 / 8, Fault::TooLarge)?;
        given(&mut |kind, payload| self.write_scratch(kind, payload))?;
        self.take_over(matrices, self.spare.end, &|_| Ok(()), Waiting::Kept(0))?;
        self.slot.forget(matrices);
        Ok(())
    }

    /// Replaces the kept day's snapshot.
    #[inline(never)]
    pub fn update(&mut self, snapshot: Snapshot, waiting: Waiting) -> Result<(), Fault> {
        match self.write_snapshot(self.active, self.commit.ok_or(Fault::NoDay)?, snapshot, waiting) {
            Ok((log, commit)) => (self.active, self.commit) = (log, Some(commit)),
            Err(_) => self.move_to_spare(snapshot, waiting)?,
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
        self.move_to_spare(snapshot, Waiting::Kept(MAX_EVENTS))?;
        let written = self.active.append(&mut self.flash, self.log_size, Kind::Event, &frame);
        self.has_failed |= written == Err(Fault::Flash);
        written
    }

    /// Writes the description of a day of version 1 to the spare log, with its snapshot as the problem that was given.
    /// Returns where that ends. Its waiting events are to follow, and then [`end_migration`](Self::end_migration).
    pub fn begin_migration(&mut self) -> Result<usize, Fault> {
        self.copy_description(self.day()?.snapshot, |kind| !matches!(kind, Kind::Event | Kind::Commit))
    }

    pub fn end_migration(&mut self, description_end: usize) -> Result<(), Fault> {
        self.take_over(self.day()?.matrices, description_end, &|_| Ok(()), Waiting::Kept(0))
    }

    /// Only the plans between the first and the last stay behind.
    fn move_to_spare(&mut self, snapshot: Snapshot, waiting: Waiting) -> Result<(), Fault> {
        // The write that has just failed may have left anything after its end.
        self.active.is_open = false;
        let day = self.day()?;
        let end = self
            .copy_description(Span { start: day.description.end, end: day.snapshot.end }, |kind| {
                kind == Kind::History
            })?;
        self.take_over(day.matrices, end, snapshot, waiting)
    }

    /// Begins the spare log with the description and some `more` records. Returns their end.
    fn copy_description(&mut self, more: Span, is_wanted: fn(Kind) -> bool) -> Result<usize, Fault> {
        self.clear_scratch()?;
        let copied = self.copy(self.day()?.description, self.spare, &mut |_| true);
        let copied = copied.and_then(|log| self.copy(more, log, &mut |kind| is_wanted(kind)));
        self.spare = self.note_failure(copied)?;
        Ok(self.spare.end)
    }

    /// Ends the spare log with a snapshot of the next generation, which makes it the active one.
    fn take_over(
        &mut self,
        matrices: Matrices,
        description_end: usize,
        snapshot: Snapshot,
        waiting: Waiting,
    ) -> Result<(), Fault> {
        let generation = self.commit.map_or(0, |commit| commit.generation.saturating_add(1));
        let commit = Commit {
            version: VERSION,
            generation,
            description_end,
            snapshot_start: 0,
            matrices,
            fault: None,
        };
        let written = self.write_snapshot(self.spare, commit, snapshot, waiting);
        let (log, commit) = self.note_failure(written)?;
        (self.spare, self.active, self.commit) = (Log::closed(self.active.start), log, Some(commit));
        Ok(())
    }

    /// After a failure, the spare log has records that its `end` does not count.
    fn note_failure<T>(&mut self, written: Result<T, Fault>) -> Result<T, Fault> {
        self.has_failed |= written.is_err();
        written
    }

    /// Returns the log and the `Commit` as they are afterwards.
    #[inline(never)]
    fn write_snapshot(
        &mut self,
        mut log: Log,
        mut commit: Commit,
        snapshot: Snapshot,
        waiting: Waiting,
    ) -> Result<(Log, Commit), Fault> {
        let (journal, mut kept) = (self.day().map_or(Span::default(), |day| day.snapshot), 0);
        // The first snapshot of a log begins where its description ends, and so has any events that a migration has written.
        commit.snapshot_start = if commit.snapshot_start == 0 { commit.description_end } else { log.end };
        log.append(&mut self.flash, self.log_size, Kind::Snapshot, &[])?;
        match waiting {
            Waiting::Kept(events) => kept = events,
            Waiting::Applied(now, lasting) => {
                let mut rest = journal;
                while let Some(record) = self.records(rest).find(|it| it.kind == Kind::Event) {
                    rest.start = record.span.end;
                    let Some(Request::Event { mut event }) = decode(record.payload) else {
                        return Err(Fault::Corrupt);
                    };
                    if let Some((kind, number)) = event.truck_mut() {
                        TruckId { kind: *kind, number: *number } = lasting(*kind, *number);
                    }
                    log.append(
                        &mut self.flash,
                        self.log_size,
                        Kind::History,
                        &Request::Event { event }.frame(0),
                    )?;
                }
                log.append(
                    &mut self.flash,
                    self.log_size,
                    Kind::History,
                    &Request::Advance { now, change_cost: None }.frame(0),
                )?;
            }
        }
        snapshot(&mut |kind, payload| log.append(&mut self.flash, self.log_size, kind, payload))?;
        log = self.copy(journal, log, &mut |kind| {
            let is_kept = kind == Kind::Event && kept > 0;
            kept -= usize::from(is_kept);
            is_kept
        })?;
        log.append(&mut self.flash, self.log_size, Kind::Commit, commit.encode().as_flattened())?;
        Ok((log, commit))
    }

    #[inline(never)]
    fn copy(
        &mut self,
        mut from: Span,
        mut to: Log,
        is_wanted: &mut dyn FnMut(Kind) -> bool,
    ) -> Result<Log, Fault> {
        while let Some(record) = self.records(from).next() {
            from.start = record.span.end;
            let kind = record.kind;
            if is_wanted(kind) {
                // A flash cannot be read while it is written.
                let payload = Vec::<u8, MAX_PAYLOAD>::from_slice(record.payload).or(Err(Fault::Corrupt))?;
                to.append(&mut self.flash, self.log_size, kind, &payload)?;
            }
        }
        Ok(to)
    }

    #[inline(never)]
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
        let Self { version, generation, description_end, snapshot_start, matrices, fault: _ } = *self;
        let Matrices { offset, cells, checksum } = matrices;
        let (description_end, snapshot_start) = (description_end as u32, snapshot_start as u32);
        [version, generation, description_end, snapshot_start, offset as u32, cells as u32, checksum]
            .map(u32::to_le_bytes)
    }

    fn decode(bytes: &[u8]) -> Option<Self> {
        let mut words = bytes.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word));
        let (version, generation) = (words.next()?, words.next()?);
        let mut next = || words.next().filter(|_| version <= VERSION).unwrap_or(0) as usize;
        Some(Self {
            version,
            generation,
            description_end: next(),
            snapshot_start: next(),
            matrices: Matrices { offset: next(), cells: next(), checksum: next() as u32 },
            fault: (version > VERSION).then_some(Fault::NewerDay),
        })
    }
}
