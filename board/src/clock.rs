//! The time of day, and deadlines.

use crate::Port;

const DAY: u32 = 24 * 60 * 60;

pub struct Clock {
    /// The cycles when it was set, and the seconds after midnight then.
    setting: Option<(u64, u32)>,
}

impl Clock {
    pub fn new(port: &dyn Port, seconds: Option<u32>) -> Self {
        Self { setting: seconds.map(|seconds| (port.cycles(), seconds)) }
    }

    /// After midnight. It does not wrap: the next morning's six o'clock is 30:00.
    #[inline(never)]
    pub fn seconds(&self, port: &dyn Port) -> Option<u32> {
        let (cycles, seconds) = self.setting?;
        let passed = port.cycles().saturating_sub(cycles).checked_div(port.cycles_per_second().into())?;
        Some(seconds.saturating_add(passed as u32))
    }

    /// Counts from the last midnight again.
    pub fn begin_day(&mut self, port: &dyn Port) {
        *self = Self::new(port, self.seconds(port).map(|seconds| seconds % DAY));
    }

    pub fn feed_watchdog(&self, port: &mut dyn Port) {
        port.feed_watchdog(self.seconds(port));
    }
}

/// A moment to come. The default has passed.
#[derive(Clone, Copy, Default)]
pub struct Deadline(u64);

impl Deadline {
    pub fn after(port: &dyn Port, milliseconds: u32) -> Self {
        Self(port.cycles() + u64::from(port.cycles_per_second()) * u64::from(milliseconds) / 1000)
    }

    pub fn has_passed(self, port: &dyn Port) -> bool {
        port.cycles() >= self.0
    }
}
