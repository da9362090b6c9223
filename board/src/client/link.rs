//! Whole requests and replies on the client's line, and repeats of them.

use tankroute_core::wire::{Fault, Receiver, Reply, Request};

use crate::clock::Deadline;
use crate::{Channel, Port};

/// A request with its sequence number, or why a frame holds none.
pub type Incoming = Result<(u8, Request), Fault>;

#[derive(Default)]
pub struct Link {
    receiver: Receiver,
    put_back: Option<Incoming>,
    /// Whether the client has sent `Open`, and so uses a number twice in a row only to repeat a request.
    pub is_open: bool,
    /// The last reply to a request that is not to be done twice.
    pub last: Option<(u8, Reply)>,
    /// The console needs the memory that holds a client's problem, so it waits while more is to come.
    pub reserved_until: Deadline,
}

impl Link {
    #[inline(never)]
    pub fn receive(&mut self, port: &mut dyn Port) -> Option<Incoming> {
        let mut bytes = core::iter::from_fn(|| port.read(Channel::Client));
        self.put_back.take().or_else(|| bytes.find_map(|byte| self.receiver.request(byte)))
    }

    /// Keeps a request that has ended a search, to be answered after it.
    pub fn put_back(&mut self, incoming: Incoming) {
        self.put_back = Some(incoming);
    }

    /// Turns away whatever has arrived.
    #[inline(never)]
    pub fn refuse_as_busy(&mut self, port: &mut dyn Port) {
        if let Some(Ok((sequence, _))) = self.receive(port) {
            send(port, sequence, &Reply::Refused { fault: Fault::Busy, has_problem: false });
        }
    }
}

#[inline(never)]
pub fn send(port: &mut dyn Port, sequence: u8, reply: &Reply) {
    port.write(Channel::Client, &reply.frame(sequence));
    port.log(reply);
}
