//! Requests and replies over a serial port or a TCP connection.

use std::io::{self, BufReader, ErrorKind, Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::time::{Duration, Instant};

use tankroute_core::wire::{Fault, Receiver, Reply, Request, VERSION};

use crate::error::{Error, Result};

const BAUD: u32 = 115_200;
/// How long one read waits, and so how soon a Ctrl-C is seen.
const POLL: Duration = Duration::from_millis(20);
/// A board that says nothing for so long is gone.
pub(super) const PATIENCE: Duration = Duration::from_secs(10);
const ATTEMPTS: usize = 4;

trait Port: Read + Write {}
impl<T: Read + Write> Port for T {}

pub(super) struct Link {
    port: BufReader<Box<dyn Port>>,
    receiver: Receiver,
    sequence: u8,
}

impl Link {
    pub fn open(name: &str) -> Result<Self> {
        let port = match name.strip_prefix("tcp:") {
            Some(address) => connect(address)?,
            None => Box::new(
                serialport::new(name, BAUD)
                    .timeout(POLL)
                    .open()
                    .map_err(|error| failed("cannot open it", error))?,
            ),
        };
        Ok(Self { port: BufReader::new(port), receiver: Receiver::new(), sequence: 0 })
    }

    /// Sends a request, and returns its sequence number. The board keeps 0 for what it says unasked.
    pub fn send(&mut self, request: &Request) -> Result<u8> {
        self.sequence = self.sequence % u8::MAX + 1;
        let (frame, began) = (request.frame(self.sequence), Instant::now());
        let mut rest = frame.as_slice();
        while !rest.is_empty() {
            match self.port.get_mut().write(rest) {
                Ok(written) if written > 0 => rest = &rest[written..],
                Err(error) if !is_a_pause(&error) => return Err(failed("cannot write to it", error)),
                _ if began.elapsed() > PATIENCE => return Err(silence()),
                _ => {}
            }
        }
        Ok(self.sequence)
    }

    /// The next whole reply, if one comes in time.
    pub fn receive(&mut self, wait: Duration) -> Result<Option<(u8, Reply)>> {
        let (began, mut byte) = (Instant::now(), [0]);
        while began.elapsed() < wait {
            match self.port.read(&mut byte) {
                Ok(0) => return Err(Error::failure("the board has closed the connection")),
                Ok(_) => match self.receiver.reply(byte[0]) {
                    Some(Ok(reply)) => return Ok(Some(reply)),
                    Some(Err(Fault::Version)) => return Err(refusal(Fault::Version)),
                    _ => {}
                },
                Err(error) if is_a_pause(&error) => {}
                Err(error) => return Err(failed("cannot read from it", error)),
            }
        }
        Ok(None)
    }

    /// The reply to a request, if one comes in time. A request that arrived damaged is sent again.
    pub fn ask_within(&mut self, request: &Request, wait: Duration) -> Result<Option<Reply>> {
        for _ in 0..ATTEMPTS {
            let (sequence, mut until, mut was_damaged) = (self.send(request)?, Instant::now() + wait, false);
            while let Some((answered, reply)) =
                self.receive(until.saturating_duration_since(Instant::now()))?
            {
                match reply {
                    // It may have been noise before the request, whose own reply then follows at once.
                    Reply::Refused { fault: Fault::Damaged, .. } => {
                        (until, was_damaged) = (until.min(Instant::now() + PATIENCE / 10), true)
                    }
                    Reply::Refused { fault, .. } if answered == sequence || answered == 0 => {
                        return Err(refusal(fault));
                    }
                    Reply::Progress { .. } | Reply::Done { .. } => {}
                    reply if answered == sequence => return Ok(Some(reply)),
                    _ => {}
                }
            }
            if !was_damaged {
                return Ok(None);
            }
        }
        Err(refusal(Fault::Damaged))
    }

    pub fn ask(&mut self, request: &Request) -> Result<Reply> {
        self.ask_within(request, PATIENCE)?.ok_or_else(silence)
    }
}

fn connect(address: &str) -> Result<Box<dyn Port>> {
    let addresses = address.to_socket_addrs().map_err(|error| match error.kind() {
        ErrorKind::InvalidInput => Error::input("a TCP device is written tcp:HOST:PORT"),
        _ => failed("cannot find it", error),
    })?;
    let mut stream = Err(io::Error::from(ErrorKind::NotFound));
    for address in addresses {
        stream = stream.or_else(|_| TcpStream::connect_timeout(&address, PATIENCE));
    }
    let configured = stream.and_then(|stream| {
        stream.set_nodelay(true)?;
        stream.set_read_timeout(Some(POLL))?;
        stream.set_write_timeout(Some(POLL))?;
        Ok(stream)
    });
    Ok(Box::new(configured.map_err(|error| failed("cannot connect", error))?))
}

fn is_a_pause(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::TimedOut | ErrorKind::WouldBlock | ErrorKind::Interrupted)
}

fn failed(what: &str, error: impl std::fmt::Display) -> Error {
    Error::failure(format!("{what}: {error}"))
}

pub(super) fn silence() -> Error {
    let seconds = PATIENCE.as_secs();
    Error::failure(format!(
        "timed out: no answer for {seconds} s; is the board on, flashed, and free of other clients?"
    ))
}

pub(super) fn refusal(fault: Fault) -> Error {
    match fault {
        Fault::TooLarge => Error::input(
            "too much for the board's memory: the plan, or the events, of which it takes only a few about trucks at a time",
        ),
        Fault::Damaged => Error::failure(format!(
            "frames keep arriving damaged; check the cable, and that it runs at {BAUD} baud"
        )),
        Fault::Version => {
            Error::failure(format!("the board does not speak version {VERSION} of the protocol"))
        }
        other => Error::failure(format!("the board refused a request: {other:?}")),
    }
}
