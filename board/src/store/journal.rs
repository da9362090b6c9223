//! What changes the kept day: a new one, an event, a replan, and taking these back.

use heapless::Vec;
use tankroute_core::wire::Fault;

use super::commit::{Commit, VERSION};
use super::log::{Log, Record};
use super::{Feed, Kind, MAX_PAYLOAD, Matrices, Records, Span, Store};
use crate::{Flash, require};

/// Appends records to the kept day's log, the same at each call.
type Writing<'a, F> = &'a dyn Fn(&mut Store<F>) -> Result<(), Fault>;

impl<F: Flash> Store<F> {
    /// Makes the spare log the kept day. Its description ends there, and any events follow.
    pub fn keep(
        &mut self,
        matrices: Matrices,
        description_end: usize,
        is_new_day: bool,
    ) -> Result<(), Fault> {
        self.take_over(matrices, [description_end; 2], is_new_day)?;
        self.slot.forget(matrices);
        Ok(())
    }

    pub fn add_event(&mut self, payload: &[u8], feed: Feed) -> Result<(), Fault> {
        self.extend(&|store| store.append(Kind::Event, payload), feed)
    }

    /// Adds a replan, whose records `write` [appends](Self::append). They follow the old journal, which can still be read.
    #[inline(never)]
    pub fn add_replan(&mut self, write: Writing<F>, feed: Feed) -> Result<(), Fault> {
        let write_all = |store: &mut Self| {
            let commit = store.commit.ok_or(Fault::NoDay)?;
            let commit = Commit { snapshot_start: store.active.end, is_new_day: false, ..commit };
            store.append(Kind::Snapshot, &[])?;
            write(store)?;
            store.append(Kind::Commit, commit.encode().as_flattened())?;
            store.commit = Some(commit);
            Ok(())
        };
        self.extend(&write_all, feed)
    }

    #[inline(never)]
    pub fn append(&mut self, kind: Kind, payload: &[u8]) -> Result<(), Fault> {
        self.active.append(&mut self.flash, self.log_size, kind, payload)
    }

    /// If the log is full or fails, the day moves. It first leaves behind what `undo` does not need for the last replan, and
    /// then that too.
    #[inline(never)]
    fn extend(&mut self, write: Writing<F>, feed: Feed) -> Result<(), Fault> {
        let mut spared = [2, 1].into_iter();
        loop {
            let before = self.active;
            let Err(fault) = write(self) else { return Ok(()) };
            self.active = Log { is_open: false, ..before };
            self.has_failed |= fault == Fault::Flash && spared.len() < 2;
            let spared = spared.next().filter(|_| !self.has_failed).ok_or(fault)?;
            self.rewrite(before.end, spared, feed)?;
        }
    }

    /// Ends the kept day before this offset.
    pub fn cut_back(&mut self, end: usize, feed: Feed) -> Result<(), Fault> {
        self.rewrite(end, usize::MAX, feed)
    }

    /// Where the last replan begins, if the log still has what it began from.
    pub fn undoable_replan(&self) -> Option<usize> {
        let (mut last, mut is_whole, mut was_whole) = (None, true, false);
        for record in self.whole_log() {
            match record.kind {
                Kind::Snapshot => (last, was_whole, is_whole) = (Some(record.span.start), is_whole, false),
                Kind::Request => is_whole = true,
                _ => {}
            }
        }
        last.filter(|_| was_whole)
    }

    /// Whether the last thing done was `new day`.
    pub fn is_new_day(&self) -> bool {
        self.commit.is_some_and(|it| it.is_new_day) && self.journal().of(Kind::Event).next().is_none()
    }

    /// Gives a [new day](Self::is_new_day) up for the one before, unless a client has used its log since.
    pub fn bring_back_the_day_before(&mut self) -> Result<(), Fault> {
        let before = self.scan(self.spare.start).1.filter(|it| it.fault.is_none());
        require(before.map(|it| it.generation + 1) == self.commit.map(|it| it.generation), Fault::NoDay)?;
        let written = self.append(Kind::Commit, &[]);
        self.mount();
        written
    }

    /// Copies the log up to `end` to the spare one. Only the last replans, of which so many are `spared`, keep their
    /// snapshots. The others leave their history, and what they have changed unless only one is spared.
    #[inline(never)]
    fn rewrite(&mut self, end: usize, spared: usize, feed: Feed) -> Result<(), Fault> {
        let day = self.day()?;
        let journal = Span { start: day.description.end, end };
        let replans = self.records(journal).of(Kind::Snapshot).count();
        self.clear_scratch(feed)?;
        self.copy(day.description, &mut |_, _| true)?;
        let (mut starts, mut index) = ([self.spare.end; 2], 0);
        self.copy(journal, &mut |record, offset| {
            if record.kind == Kind::Snapshot {
                (starts[1], index) = (offset, index + 1);
            }
            match record.kind {
                Kind::Commit => false,
                Kind::Snapshot | Kind::History | Kind::ReplanMinute => true,
                Kind::Change if spared > 1 => true,
                // The events before the first replan go only when its own snapshot does.
                _ => replans.saturating_sub(index.max(1)) < spared,
            }
        })?;
        self.take_over(day.matrices, starts, false)
    }

    /// Adds the records that are wanted to the spare log. Each is offered with the offset that it would get.
    #[inline(never)]
    pub fn copy(
        &mut self,
        mut from: Span,
        is_wanted: &mut dyn FnMut(&Record, usize) -> bool,
    ) -> Result<(), Fault> {
        while let Some(record) = self.records(from).next() {
            from.start = record.span.end;
            if is_wanted(&record, self.spare.end) {
                // A flash cannot be read while it is written.
                let payload = Vec::<u8, MAX_PAYLOAD>::from_slice(record.payload).or(Err(Fault::Corrupt))?;
                self.write_scratch(record.kind, &payload)?;
            }
        }
        Ok(())
    }

    /// Ends the spare log with a `Commit` of the next generation, which makes it the active one.
    fn take_over(
        &mut self,
        matrices: Matrices,
        [description_end, snapshot_start]: [usize; 2],
        is_new_day: bool,
    ) -> Result<(), Fault> {
        let generation = self.commit.map_or(0, |commit| commit.generation.saturating_add(1));
        let commit = Commit {
            version: VERSION,
            generation,
            description_end,
            snapshot_start,
            matrices,
            is_new_day,
            fault: None,
        };
        self.write_scratch(Kind::Commit, commit.encode().as_flattened())?;
        (self.spare, self.active, self.commit) = (Log::closed(self.active.start), self.spare, Some(commit));
        Ok(())
    }

    /// The records of the plan that the trucks are following, until a replan appends the next.
    pub fn present_plan(&self) -> Records<'_> {
        let is_replanned = self.journal().of(Kind::Request).next().is_some();
        if is_replanned {
            self.journal()
        } else {
            self.records(self.day().map_or(Span::default(), |it| it.description))
        }
    }
}
