//! Any bytes are refused or decoded, what is decoded survives a round trip, a frame with a wrong
//! checksum is refused, and the receiver takes a good frame whatever came before.

use arbitrary::{Result, Unstructured};
use tankroute_core::wire::{Fault, Receiver, Reply, Request, VERSION};

pub fn check(input: &mut Unstructured) -> Result<()> {
    let mut receiver = Receiver::new();
    while !input.is_empty() {
        let (sort, tag, length) = (
            input.int_in_range(0..=3)?,
            input.int_in_range(0..=0x1a)? | *input.choose(&[0, 0x40])?,
            input.int_in_range(0..=400)?,
        );
        let body = input.bytes(length.min(input.len()))?;
        match sort {
            0 => body.iter().for_each(|&byte| _ = receiver.request(byte)),
            // No fuzzer finds a checksum, or the exact length of a message, so these get both.
            1 => (0..=body.len().min(240))
                .for_each(|length| round_trip(tag, &body[..length], Receiver::request, Request::frame)),
            2 => (0..=body.len().min(240))
                .for_each(|length| round_trip(0x80 | tag, &body[..length], Receiver::reply, Reply::frame)),
            _ => {
                let frame = framed(0x01, &[], 1 << (length % 32));
                assert_eq!(
                    frame.iter().filter_map(|&byte| receiver.request(byte)).last(),
                    Some(Err(Fault::Damaged))
                );
            }
        }
        let good = Request::Fetch { offset: length as u16 };
        assert_eq!(
            good.frame(tag).iter().filter_map(|&byte| receiver.request(byte)).last(),
            Some(Ok((tag, good)))
        );
    }
    Ok(())
}

fn framed(tag: u8, body: &[u8], checksum_error: u32) -> Vec<u8> {
    let mut payload = [&[VERSION, 7, tag], body].concat();
    payload.extend(
        (crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(&payload) ^ checksum_error).to_le_bytes(),
    );
    [vec![0], cobs::encode_vec(&payload), vec![0]].concat()
}

type Received<M> = Option<std::result::Result<(u8, M), Fault>>;

fn round_trip<M: PartialEq + std::fmt::Debug>(
    tag: u8,
    body: &[u8],
    receive: fn(&mut Receiver, u8) -> Received<M>,
    frame: fn(&M, u8) -> tankroute_core::wire::Frame,
) {
    let decode = |bytes: &[u8]| {
        let mut receiver = Receiver::new();
        bytes.iter().find_map(|&byte| receive(&mut receiver, byte)).expect("a frame ends in a verdict")
    };
    match decode(&framed(tag, body, 0)) {
        Ok((sequence, message)) => assert_eq!(decode(&frame(&message, sequence)), Ok((7, message))),
        Err(fault) => assert_eq!(fault, Fault::Malformed),
    }
}
