//! The bad cells of spreadsheets, gathered so that one run shows them all.

use crate::error::Result;
use crate::text::counted;

const SHOWN: usize = 1_000;
const HINTED: usize = 20;
const DOUBTS: usize = 20;

#[derive(Default)]
pub(super) struct Faults {
    shown: Vec<String>,
    count: usize,
    /// Warnings about single cells.
    doubts: Vec<String>,
    is_muted: bool,
}

impl Faults {
    /// For rows whose faults do not matter.
    pub fn muted() -> Self {
        Self { is_muted: true, ..Self::default() }
    }

    pub fn add(&mut self, message: impl FnOnce() -> String) {
        self.count += 1;
        if !self.is_muted && self.shown.len() < SHOWN {
            self.shown.push(message());
        }
    }

    pub fn doubt(&mut self, message: impl FnOnce() -> String) {
        if !self.is_muted && self.doubts.len() <= DOUBTS {
            let is_last = self.doubts.len() == DOUBTS;
            self.doubts.push(format!(
                "warning: {}",
                if is_last { "more cells are in doubt".into() } else { message() }
            ));
        }
    }

    pub fn wants_hint(&self) -> bool {
        !self.is_muted && self.count < HINTED
    }

    /// The warnings, unless there are faults.
    pub fn into_result(self) -> Result<Vec<String>> {
        let unshown = self.count - self.shown.len();
        let rest = if unshown > 0 { format!("\n  and {unshown} more") } else { String::new() };
        match &self.shown[..] {
            [] => Ok(self.doubts),
            [only] => refuse!("{only}"),
            all => refuse!("{} to mend:\n  {}{rest}", counted(self.count, "fault"), all.join("\n  ")),
        }
    }
}
