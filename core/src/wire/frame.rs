//! Frames: a version, a sequence number, a message and a CRC-32, COBS-encoded between zero bytes.

use heapless::Vec;

use super::codec::{Codec, Reader, Writer};
use super::{Fault, Reply, Request, VERSION};

/// The longest frame before it is encoded.
pub(super) const MAX_PAYLOAD: usize = 254;
/// The longest frame on the wire, with its two zeros.
pub const MAX_FRAME: usize = MAX_PAYLOAD + 4;

const CRC: crc::Crc<u32, crc::NoTable> = crc::Crc::<u32, crc::NoTable>::new(&crc::CRC_32_ISO_HDLC);

/// The bytes of one frame.
pub type Frame = Vec<u8, MAX_FRAME>;

fn frame(sequence: u8, message: &impl Codec) -> Frame {
    let mut payload = Writer::default();
    (VERSION, sequence).put(&mut payload);
    message.put(&mut payload);
    CRC.checksum(&payload.0).put(&mut payload);
    // The leading zero ends whatever noise or cut frame came before.
    let mut bytes = [0; MAX_FRAME];
    let length = cobs::try_encode(&payload.0, &mut bytes[1..]).unwrap_or(0);
    bytes.into_iter().take(length + 2).collect()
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
    bytes: Vec<u8, MAX_FRAME>,
    has_overflowed: bool,
}

impl Receiver {
    /// Has nothing yet.
    pub const fn new() -> Self {
        Self { bytes: Vec::new(), has_overflowed: false }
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
        if byte != 0 {
            self.has_overflowed |= self.bytes.push(byte).is_err();
            return None;
        }
        let received = (!self.bytes.is_empty()).then(|| self.decode());
        self.bytes.clear();
        self.has_overflowed = false;
        received
    }

    fn decode<M: Codec>(&mut self) -> Result<(u8, M), Fault> {
        let length = cobs::decode_in_place(&mut self.bytes).ok().filter(|_| !self.has_overflowed);
        let payload = length.and_then(|length| self.bytes.get(..length)).and_then(<[u8]>::split_last_chunk);
        let (body, _) = payload
            .filter(|&(body, crc)| CRC.checksum(body) == u32::from_le_bytes(*crc))
            .ok_or(Fault::Damaged)?;
        let mut reader = Reader(body);
        if u8::get(&mut reader) != Some(VERSION) {
            return Err(Fault::Version);
        }
        Codec::get(&mut reader).filter(|_| reader.0.is_empty()).ok_or(Fault::Malformed)
    }
}
