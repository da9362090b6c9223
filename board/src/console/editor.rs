//! Collects typed bytes into lines.

use heapless::{Deque, Vec};

use super::print::refuse_plainly;
use crate::clock::Deadline;
use crate::{Channel, Port};

pub const MAX_LINE: usize = 200;
/// How long a command waits for a client to finish.
const PATIENCE_MILLISECONDS: u32 = 5000;
/// Beyond so many bytes, the rest waits in the port.
const TYPED_AHEAD: usize = 512;
const CTRL_C: u8 = 0x03;
const CTRL_U: u8 = 0x15;
const BACKSPACE: u8 = 0x08;
const DELETE: u8 = 0x7f;
const GARBLED: &str = "the line arrived garbled, or is not UTF-8 text; send it again";

pub type Line = Vec<u8, MAX_LINE>;

#[derive(Default)]
pub struct LineEditor {
    /// What was typed during a search.
    ahead: Deque<u8, TYPED_AHEAD>,
    line: Line,
    /// Why the line cannot be obeyed.
    flaw: Option<&'static str>,
    /// Once the line is complete: until when it waits.
    complete: Option<Deadline>,
}

impl LineEditor {
    /// Reads up to the end of a line that is not blank, and says whether one is complete.
    #[inline(never)]
    pub fn poll(&mut self, port: &mut dyn Port) -> bool {
        while self.complete.is_none()
            && let Some(byte) = self.ahead.pop_front().or_else(|| port.read(Channel::Console))
        {
            match byte {
                b'\r' | b'\n' if self.flaw.is_none() && self.line.trim_ascii().is_empty() => {
                    self.line.clear()
                }
                b'\r' | b'\n' => self.complete = Some(Deadline::after(port, PATIENCE_MILLISECONDS)),
                CTRL_C | CTRL_U => _ = self.take(),
                BACKSPACE | DELETE => while self.line.pop().is_some_and(|byte| byte & 0xc0 == 0x80) {},
                // Telnet sends one after CR.
                0 if self.line.is_empty() => {}
                b'\t' => self.push(b' '),
                _ if byte.is_ascii_control() || byte == crate::LOST => self.flaw = Some(GARBLED),
                _ => self.push(byte),
            }
        }
        self.complete.is_some()
    }

    /// Puts what has arrived aside for later, and says whether that has a Ctrl-C.
    #[inline(never)]
    pub fn is_interrupted(&mut self, port: &mut dyn Port) -> bool {
        while !self.ahead.is_full()
            && port.read(Channel::Console).is_some_and(|it| self.ahead.push_back(it).is_ok())
        {}
        self.ahead.iter().any(|&byte| byte == CTRL_C)
    }

    fn push(&mut self, byte: u8) {
        if self.line.push(byte).is_err() {
            self.flaw = self.flaw.or(Some("the line is longer than 200 bytes"));
        }
    }

    pub fn has_waited_long(&self, port: &dyn Port) -> bool {
        self.complete.is_some_and(|deadline| deadline.has_passed(port))
    }

    /// The complete line, or what is wrong with it.
    pub fn take(&mut self) -> Result<Line, &'static str> {
        let (line, flaw) = (core::mem::take(&mut self.line), self.flaw.take());
        self.complete = None;
        flaw.or(str::from_utf8(&line).is_err().then_some(GARBLED)).map_or(Ok(line), Err)
    }

    /// Turns away a line, if one is complete.
    #[inline(never)]
    pub fn refuse_as_busy(&mut self, port: &mut dyn Port) {
        if self.poll(port) {
            let _ = self.take();
            refuse_plainly(port, "the board is busy with a client; send it again later");
        }
    }
}
