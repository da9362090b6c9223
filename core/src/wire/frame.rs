//! Frames: a version, a sequence number, a message and a CRC-32, COBS-encoded between zero bytes.

use cobs::{DecodeResult, DecoderState};
use heapless::Vec;

use super::bytes::{Codec, Reader, Writer};
use super::{Fault, Reply, Request, VERSION};

/// The longest frame before it is encoded.
pub(super) const MAX_PAYLOAD: usize = 254;
/// The longest frame on the wire, with its two zeros.
pub const MAX_FRAME: usize = MAX_PAYLOAD + 4;

/// Added to the tag of a message whose stations, trucks and terms are followed by further rules.
const WITH_RULES: u8 = 0x40;
/// Where the tag is.
const TAG: usize = 2;

/// The checksum of frames. A board uses it for its flash too, and so needs only one table.
pub static CRC: crc::Crc<u32, crc::NoTable> = crc::Crc::<u32, crc::NoTable>::new(&crc::CRC_32_ISO_HDLC);

/// The bytes of one frame.
pub type Frame = Vec<u8, MAX_FRAME>;

fn payload(sequence: u8, message: &impl Codec, has_rules: bool) -> Writer {
    let mut payload = Writer { has_rules, ..Writer::default() };
    (VERSION, sequence).put(&mut payload);
    message.put(&mut payload);
    payload
}

fn frame(sequence: u8, message: &impl Codec) -> Frame {
    let mut payload = payload(sequence, message, false);
    if payload.needs_rules {
        payload = self::payload(sequence, message, true);
        payload.bytes.get_mut(TAG).into_iter().for_each(|tag| *tag |= WITH_RULES);
    }
    if payload.is_spoilt || payload.bytes.len() + size_of::<u32>() > MAX_PAYLOAD {
        // A frame without a message is refused, where part of one might be taken for the whole.
        payload.bytes.truncate(TAG);
    }
    CRC.checksum(&payload.bytes).put(&mut payload);
    // The leading zero ends whatever noise or cut frame came before.
    let mut bytes = [0; MAX_FRAME];
    let length = cobs::try_encode(&payload.bytes, &mut bytes[1..]).unwrap_or(0);
    let mut frame = Frame::from_array(bytes);
    frame.truncate(length + 2);
    frame
}

impl Request {
    /// The frame to send. The board's replies repeat `sequence`.
    pub fn frame(&self, sequence: u8) -> Frame {
        frame(sequence, self)
    }
}

impl Reply {
    /// The frame to send, in answer to the request with this `sequence`.
    pub fn frame(&self, sequence: u8) -> Frame {
        frame(sequence, self)
    }
}

/// Collects bytes into frames. Whatever came before, a whole frame is received.
#[derive(Debug, Default)]
pub struct Receiver {
    decoder: DecoderState,
    bytes: Vec<u8, MAX_PAYLOAD>,
    has_overflowed: bool,
}

impl Receiver {
    /// Has nothing yet.
    pub const fn new() -> Self {
        Self { decoder: DecoderState::Idle, bytes: Vec::new(), has_overflowed: false }
    }

    /// Takes a byte from a client. At the end of a frame, gives its sequence number and request.
    pub fn request(&mut self, byte: u8) -> Option<Result<(u8, Request), Fault>> {
        self.receive(byte)
    }

    /// Takes a byte from a board. At the end of a frame, gives its sequence number and reply.
    pub fn reply(&mut self, byte: u8) -> Option<Result<(u8, Reply), Fault>> {
        self.receive(byte)
    }

    fn receive<M: Codec>(&mut self, byte: u8) -> Option<Result<(u8, M), Fault>> {
        let received = match self.decoder.feed(byte) {
            Ok(DecodeResult::NoData | DecodeResult::DataStart) => return None,
            Ok(DecodeResult::DataContinue(byte)) => {
                self.has_overflowed |= self.bytes.push(byte).is_err();
                return None;
            }
            Ok(DecodeResult::DataComplete) if !self.has_overflowed => self.decode(),
            _ => Err(Fault::Damaged),
        };
        self.bytes.clear();
        self.has_overflowed = false;
        Some(received)
    }

    fn decode<M: Codec>(&mut self) -> Result<(u8, M), Fault> {
        let (body, _) = (self.bytes.split_last_chunk_mut())
            .filter(|(body, crc)| CRC.checksum(body) == u32::from_le_bytes(**crc))
            .ok_or(Fault::Damaged)?;
        let has_rules = body.get(TAG).is_some_and(|tag| tag & WITH_RULES != 0);
        body.get_mut(TAG).into_iter().for_each(|tag| *tag &= !WITH_RULES);
        let mut reader = Reader { bytes: body, has_rules, is_malformed: false };
        if u8::get(&mut reader) != VERSION {
            return Err(Fault::Version);
        }
        let message = Codec::get(&mut reader);
        if reader.bytes.is_empty() && !reader.is_malformed { Ok(message) } else { Err(Fault::Malformed) }
    }
}
