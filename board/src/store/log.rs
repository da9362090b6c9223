//! A log is records, one after another: a kind, a `u16` length, the payload and a CRC-32 of those three,
//! padded to a whole word of the flash.

use tankroute_core::Event;
use tankroute_core::wire::{CRC, Fault, MAX_FRAME, Receiver, Request};

use super::writer::{MAX_WORD, Writer, padded};
use crate::{Flash, require};

pub const ERASED: u8 = 0xff;
pub const MAX_PAYLOAD: usize = MAX_FRAME;
const HEADER: usize = 3;
const TRAILER: usize = 4;
pub const MAX_RECORD: usize = HEADER + MAX_PAYLOAD + TRAILER + MAX_WORD;

/// The numbers are stored.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// Of a later version.
    Unknown = 0,
    Commit = 1,
    /// The frame of a request.
    Request = 2,
    /// The frame of an event that is not yet applied, and then the stamp of its line.
    Event = 3,
    Label = 4,
    /// Only in a day of version 1: where its kinds of truck came from, and which places had had a delivery.
    Origins = 5,
    Deliveries = 6,
    ReplanMinute = 7,
    /// The frame of an event that a replan has applied, or of that replan's `Advance`.
    History = 8,
    /// Empty. It begins what a replan has left.
    Snapshot = 9,
    /// How a replan has changed a station's fate.
    Change = 10,
}

impl Kind {
    fn from_byte(byte: u8) -> Self {
        use Kind::*;
        let all =
            [Commit, Request, Event, Label, Origins, Deliveries, ReplanMinute, History, Snapshot, Change];
        all.into_iter().find(|&kind| kind as u8 == byte).unwrap_or(Unknown)
    }
}

/// Offsets into the flash.
#[derive(Clone, Copy, Default)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn len(self) -> usize {
        self.end.saturating_sub(self.start)
    }
}

#[derive(Clone, Copy)]
pub struct Log {
    pub start: usize,
    pub end: usize,
    /// Whether all from `end` on is known to be erased.
    pub is_open: bool,
}

impl Log {
    pub fn closed(start: usize) -> Self {
        Self { start, end: start, is_open: false }
    }

    /// `TooLarge` if the log is closed or has no room; a failed write closes it.
    #[inline(never)]
    pub fn append<F: Flash>(
        &mut self,
        flash: &mut F,
        size: usize,
        kind: Kind,
        payload: &[u8],
    ) -> Result<(), Fault> {
        let end = self.end + padded::<F>(HEADER + payload.len() + TRAILER);
        require(self.is_open && end <= self.start + size, Fault::TooLarge)?;
        let [low, high] = (payload.len() as u16).to_le_bytes();
        let (header, mut digest, mut writer) = ([kind as u8, low, high], CRC.digest(), Writer::at(self.end));
        self.is_open = false;
        for part in [&header, payload] {
            digest.update(part);
            writer.write(flash, part)?;
        }
        writer.write(flash, &digest.finalize().to_le_bytes())?;
        writer.finish(flash)?;
        (self.end, self.is_open) = (end, true);
        Ok(())
    }
}

#[derive(Clone, Copy)]
pub struct Record<'a> {
    pub span: Span,
    pub kind: Kind,
    pub payload: &'a [u8],
    /// With the header and the checksum.
    bytes: &'a [u8],
}

impl Record<'_> {
    pub fn is_intact(&self) -> bool {
        self.bytes
            .split_last_chunk()
            .is_some_and(|(body, &crc)| CRC.checksum(body) == u32::from_le_bytes(crc))
    }
}

/// Reads records in place, and trusts their lengths.
#[derive(Clone, Default)]
pub struct Records<'a> {
    offset: usize,
    rest: &'a [u8],
    word: usize,
}

impl<'a> Records<'a> {
    pub fn new<F: Flash>(flash: &'a [u8], span: Span) -> Self {
        Self {
            offset: span.start,
            rest: flash.get(span.start..span.end).unwrap_or_default(),
            word: F::WRITE_SIZE,
        }
    }

    /// The payloads of one kind.
    pub fn of(self, kind: Kind) -> impl Iterator<Item = &'a [u8]> + Clone {
        self.filter(move |record| record.kind == kind).map(|record| record.payload)
    }

    pub fn events(self) -> Events<'a> {
        self.events_of(Kind::Event)
    }

    pub fn events_of(self, kind: Kind) -> Events<'a> {
        Events { records: self, kind, left: usize::MAX, last: None }
    }
}

impl<'a> Iterator for Records<'a> {
    type Item = Record<'a>;

    #[inline(never)]
    fn next(&mut self) -> Option<Record<'a>> {
        let &[kind, low, high] = self.rest.first_chunk().filter(|header| header[0] != ERASED)?;
        let length = usize::from(u16::from_le_bytes([low, high]));
        let bytes = self.rest.get(..HEADER + length + TRAILER)?;
        let size = bytes.len().checked_next_multiple_of(self.word)?;
        let span = Span { start: self.offset, end: self.offset + size };
        (self.offset, self.rest) = (span.end, self.rest.get(size..)?);
        Some(Record {
            span,
            kind: Kind::from_byte(kind),
            payload: bytes.get(HEADER..HEADER + length)?,
            bytes,
        })
    }
}

/// The events among some records.
#[derive(Clone)]
pub struct Events<'a> {
    records: Records<'a>,
    kind: Kind,
    left: usize,
    last: Option<&'a Event>,
}

impl<'a> Events<'a> {
    /// So many of these, and then one more. It is the same type, so that the core's code for events is in the flash once.
    pub fn followed_by(self, count: usize, last: &'a Event) -> Self {
        Self { left: count, last: Some(last), ..self }
    }
}

impl Iterator for Events<'_> {
    type Item = Event;

    #[inline(never)]
    fn next(&mut self) -> Option<Event> {
        while let Some(record) =
            self.records.find(|record| record.kind == self.kind).filter(|_| self.left > 0)
        {
            if let Some(Request::Event { event }) = decode(record.payload) {
                self.left -= 1;
                return Some(event);
            }
        }
        self.last.take().copied()
    }
}

#[inline(never)]
pub fn decode(frame: &[u8]) -> Option<Request> {
    let mut receiver = Receiver::new();
    frame.iter().find_map(|&byte| receiver.request(byte))?.ok().map(|(_, request)| request)
}
