//! Whole requests and replies on the serial line.

use tankroute_core::wire::{Fault, Receiver, Reply, Request};

use crate::board::Serial;

/// A request with its sequence number, which is 0 where the frame is too broken to tell.
pub type Incoming = (u8, Result<Request, Fault>);

pub struct Line {
    serial: Serial,
    receiver: Receiver,
    put_back: Option<Incoming>,
}

impl Line {
    pub fn new(serial: Serial) -> Self {
        Self { serial, receiver: Receiver::new(), put_back: None }
    }

    pub fn poll(&mut self) -> Option<Incoming> {
        while let Some(byte) = self.serial.read() {
            match self.receiver.request(byte) {
                Some(Ok((sequence, request))) => return Some((sequence, Ok(request))),
                Some(Err(fault)) => return Some((0, Err(fault))),
                None => {}
            }
        }
        None
    }

    pub fn next_request(&mut self) -> Incoming {
        loop {
            match self.put_back.take().or_else(|| self.poll()) {
                Some(incoming) => return incoming,
                None => self.serial.wait(),
            }
        }
    }

    /// Keeps a request that has ended a search, to be answered after it.
    pub fn put_back(&mut self, incoming: Incoming) {
        self.put_back = Some(incoming);
    }

    pub fn send(&mut self, sequence: u8, reply: &Reply) {
        self.serial.write(&reply.frame(sequence));
    }
}
