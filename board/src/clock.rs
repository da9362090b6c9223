//! The time of day, and deadlines.

use crate::Port;

pub const DAY: i32 = 24 * 60 * 60;

/// The seconds after the day's midnight. They do not wrap: the next morning's six o'clock is 30:00, and on the evening
/// before they are below 0.
pub struct Clock {
    /// What the port's count of seconds lacks of them, once the clock is set.
    offset: Option<u32>,
}

impl Clock {
    pub fn new(port: &dyn Port, seconds: Option<i32>) -> Self {
        Self { offset: seconds.map(|seconds| seconds.cast_unsigned().wrapping_sub(port.seconds())) }
    }

    #[inline(never)]
    pub fn seconds(&self, port: &dyn Port) -> Option<i32> {
        self.offset.map(|offset| offset.wrapping_add(port.seconds()).cast_signed())
    }

    /// The evening before counts as midnight.
    pub fn minute(&self, port: &dyn Port) -> Option<u32> {
        self.seconds(port).map(|seconds| seconds.max(0).cast_unsigned() / 60)
    }

    /// Counts from the last midnight or, if the day's shifts have ended by this minute, from the next.
    pub fn begin_day(&mut self, port: &dyn Port, end: u32) {
        let seconds = self.seconds(port).map(|seconds| seconds.rem_euclid(DAY));
        *self = Self::new(port, seconds.map(|it| if it.cast_unsigned() / 60 > end { it - DAY } else { it }));
    }

    #[inline(never)]
    pub fn feed_watchdog(&self, port: &mut dyn Port) {
        port.feed_watchdog(self.seconds(port).map(i32::cast_unsigned));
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
