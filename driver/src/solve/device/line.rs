//! Bytes to and from a board.

use std::io::{self, BufReader, ErrorKind, Read, Write};
use std::time::{Duration, Instant};

use crate::error::{Error, Result};

pub(crate) const BAUD: u32 = 115_200;
/// How long one read waits, and so how soon a Ctrl-C is seen.
pub(crate) const POLL: Duration = Duration::from_millis(20);
/// A board that says nothing for so long is gone.
pub(crate) const PATIENCE: Duration = Duration::from_secs(10);

/// A connection to a board. A read should time out after some 20 ms.
pub trait Line: Read + Write {}
impl<T: Read + Write> Line for T {}

pub(super) struct Port(BufReader<Box<dyn Line>>);

impl Port {
    pub fn new(line: Box<dyn Line>) -> Self {
        Self(BufReader::new(line))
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
