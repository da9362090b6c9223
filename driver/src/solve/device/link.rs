//! Requests and their replies, over a line that may damage or lose any of them.

use std::time::{Duration, Instant};

use tankroute_core::wire::{Capacity, Fault, Receiver, Reply, Request, VERSION};

use super::line::{BAUD, Line, PATIENCE, POLL, Port, silence};
use crate::error::{Error, Result};

/// The wait before the first repeat. It doubles with each, up to [`LONGEST_WAIT`].
const FIRST_WAIT: Duration = Duration::from_millis(200);
const LONGEST_WAIT: Duration = Duration::from_secs(1);
/// How long a board may go on replanning for its console.
const PATIENCE_WHILE_BUSY: Duration = Duration::from_secs(60);

pub(super) struct Link {
    port: Port,
    receiver: Receiver,
    /// Of the last request. The board keeps 0 for what it says unasked.
    sequence: u8,
}

pub(super) enum Heard {
    /// To the last request, or to a frame whose number the board could not tell.
    Reply(Box<Reply>),
    /// A frame has been damaged on its way from the board.
    Garble,
}

impl Link {
    /// Greets a board, which ends any search that an earlier client left running.
    pub fn open(line: Box<dyn Line>) -> Result<(Self, Capacity)> {
        let mut link = Self { port: Port::new(line), receiver: Receiver::new(), sequence: 0 };
        let Reply::Hello { capacity, .. } = link.ask(&Request::Hello)? else {
            return Err(Error::failure("the board does not answer a greeting with one"));
        };
        match link.exchange(&Request::Open)? {
            Reply::Refused { fault: Fault::Malformed, .. } => Err(Error::failure(
                "the board's firmware is too old for this tankroute; flash the present firmware",
            )),
            Reply::Refused { fault, .. } => Err(refusal(fault)),
            _ => Ok((link, capacity)),
        }
    }

    /// Sends a request with the number of the last: a repeat, or one about the search under way.
    pub fn send(&mut self, request: &Request) -> Result<()> {
        self.port.write(&request.frame(self.sequence))
    }

    /// The next thing that concerns the last request, if it comes by then.
    pub fn receive(&mut self, until: Instant) -> Result<Option<Heard>> {
        while Instant::now() < until {
            match self.port.read()?.and_then(|byte| self.receiver.reply(byte)) {
                Some(Ok((0, Reply::Hello { .. }))) if self.sequence > 1 => {
                    return Err(Error::failure("the board has been reset; `status` on its console says why"));
                }
                Some(Ok((sequence, reply)))
                    if sequence == self.sequence
                        || (sequence == 0 && matches!(reply, Reply::Refused { .. })) =>
                {
                    return Ok(Some(Heard::Reply(Box::new(reply))));
                }
                Some(Err(Fault::Version)) => return Err(refusal(Fault::Version)),
                Some(Err(_)) => return Ok(Some(Heard::Garble)),
                _ => {}
            }
        }
        Ok(None)
    }

    /// The reply to a request, unless that is a refusal.
    pub fn ask(&mut self, request: &Request) -> Result<Reply> {
        match self.exchange(request)? {
            Reply::Refused { fault, .. } => Err(refusal(fault)),
            reply => Ok(reply),
        }
    }

    /// Repeats a request until it is answered.
    pub fn exchange(&mut self, request: &Request) -> Result<Reply> {
        self.sequence = self.sequence % u8::MAX + 1;
        let (began, mut wait, mut trouble) = (Instant::now(), FIRST_WAIT, None);
        while began.elapsed() < if trouble == Some(Fault::Busy) { PATIENCE_WHILE_BUSY } else { PATIENCE } {
            self.send(request)?;
            let mut until = Instant::now() + wait;
            // What is damaged may have been mere noise, which the true reply then follows.
            let soon = || Instant::now() + POLL;
            while let Some(heard) = self.receive(until)? {
                let Heard::Reply(reply) = heard else {
                    until = until.min(soon());
                    trouble = trouble.or(Some(Fault::Damaged));
                    continue;
                };
                match (*reply, request) {
                    (Reply::Refused { fault: Fault::Busy, .. }, _) => trouble = Some(Fault::Busy),
                    (Reply::Refused { fault: Fault::Damaged, .. }, _) => {
                        until = until.min(soon());
                        trouble = trouble.or(Some(Fault::Damaged));
                    }
                    (reply @ (Reply::Progress { .. } | Reply::Done { .. }), Request::Solve { .. }) => {
                        return Ok(reply);
                    }
                    // These are left over from an earlier request, or an earlier client.
                    (Reply::Progress { .. } | Reply::Done { .. }, _)
                    | (Reply::Refused { .. }, Request::Hello) => {}
                    (reply, _) => return Ok(reply),
                }
            }
            wait = LONGEST_WAIT.min(2 * wait);
        }
        Err(trouble.map_or_else(silence, refusal))
    }
}

pub(super) fn refusal(fault: Fault) -> Error {
    const STORE_AGAIN: &str = "store it again with `tankroute solve --device PORT --keep`";
    Error::failure(match fault {
        Fault::TooLarge => {
            return Error::input("too much for the board's memory: the plan, the fleet or the events");
        }
        Fault::NoDay => {
            return Error::input(
                "the board keeps no day; store one with `tankroute solve --device PORT --keep`",
            );
        }
        Fault::Damaged => {
            format!("frames keep arriving damaged; check the cable, and that it runs at {BAUD} baud")
        }
        Fault::Version => format!("the board does not speak version {VERSION} of the protocol"),
        Fault::Malformed => "the board does not know a request; it needs newer firmware".into(),
        Fault::OutOfOrder => {
            "the board has lost track of this command, by a reset or to its console; run it again".into()
        }
        Fault::Unverified => {
            "the plan fails the board's verifier, and is withheld; please report this".into()
        }
        Fault::Busy => "the board is replanning for its console; try again when it has finished".into(),
        Fault::NewerDay => {
            format!("the board's day was stored by newer firmware; flash that, or {STORE_AGAIN}")
        }
        Fault::Corrupt => format!("the board's day is damaged in its flash; {STORE_AGAIN}"),
        Fault::Flash => "the board cannot write to its flash, which may be worn out".into(),
        other => format!("the board refused a request: {other:?}"),
    })
}
