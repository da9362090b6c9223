//! Bytes over a serial port or a TCP connection.

use std::io::{self, BufReader, ErrorKind, Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::time::{Duration, Instant};

use crate::error::{Error, Result};

pub(super) const BAUD: u32 = 115_200;
/// How long one read waits, and so how soon a Ctrl-C is seen.
pub(super) const POLL: Duration = Duration::from_millis(20);
/// A board that says nothing for so long is gone.
pub(super) const PATIENCE: Duration = Duration::from_secs(10);

trait Stream: Read + Write {}
impl<T: Read + Write> Stream for T {}

pub(super) struct Port(BufReader<Box<dyn Stream>>);

impl Port {
    pub fn open(name: &str) -> Result<Self> {
        let serial = || serialport::new(name, BAUD).timeout(POLL).open();
        Ok(Self(BufReader::new(match name.strip_prefix("tcp:") {
            Some(address) => connect(address)?,
            None => Box::new(serial().map_err(|error| failed("cannot open it", error))?),
        })))
    }

    pub fn write(&mut self, mut bytes: &[u8]) -> Result<()> {
        let began = Instant::now();
        while !bytes.is_empty() {
            match self.0.get_mut().write(bytes) {
                Ok(written) if written > 0 => bytes = &bytes[written..],
                Err(error) if !is_a_pause(&error) => return Err(failed("cannot write to it", error)),
                _ if began.elapsed() > PATIENCE => return Err(silence()),
                _ => {}
            }
        }
        Ok(())
    }

    /// The next byte, if one comes within [`POLL`].
    pub fn read(&mut self) -> Result<Option<u8>> {
        let mut byte = [0];
        match self.0.read(&mut byte) {
            Ok(0) => Err(Error::failure("the board has closed the connection")),
            Ok(_) => Ok(Some(byte[0])),
            Err(error) if is_a_pause(&error) => Ok(None),
            Err(error) => Err(failed("cannot read from it", error)),
        }
    }
}

fn connect(address: &str) -> Result<Box<dyn Stream>> {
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
