//! The one error type, which also decides the exit status.

use std::fmt;

/// Why a command could not do its work. The text names the place and the cause.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error {
    in_input: bool,
    message: String,
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// Bad input or usage.
    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self { in_input: true, message: message.into() }
    }

    /// A failure outside the input: a disk, a device, a fault of ours.
    pub(crate) fn failure(message: impl Into<String>) -> Self {
        Self { in_input: false, message: message.into() }
    }

    /// Puts the file, or another enclosing place, before the message.
    pub(crate) fn at(self, place: impl fmt::Display) -> Self {
        Self { message: format!("{place}: {}", self.message), ..self }
    }

    /// Whether the input is at fault, rather than a disk or a device.
    pub fn is_bad_input(&self) -> bool {
        self.in_input
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
