//! Summaries of stretches of a route, which join in constant time (Vidal et al., 2013).

use crate::model::{NEVER, Quantity, Station, Time, Truck};

/// A stretch that is begun at `t`, no later than `latest`, ends at `max(t + busy, ready)`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct DurationSegment {
    /// Driving and serving. It need not count any waiting.
    pub busy: Time,
    /// The earliest end.
    pub ready: Time,
    pub latest: Time,
}

impl DurationSegment {
    pub const EMPTY: Self = Self { busy: 0, ready: 0, latest: NEVER };
    /// Cannot be driven in time, and neither can anything that it is part of.
    pub const LATE: Self = Self { busy: 0, ready: NEVER + 1, latest: -1 };

    /// Delivering `quantity` at a station, as if its windows had no gaps between them.
    #[inline]
    pub fn stop(station: &Station, truck: &Truck, quantity: Quantity) -> Self {
        Self::service((station.open, station.close), (station.service + truck.pumping(quantity)).min(NEVER))
    }

    /// Work that begins within a window.
    #[inline]
    pub fn service((open, close): (Time, Time), busy: Time) -> Self {
        Self { busy, ready: open + busy, latest: close }
    }

    /// The beginning of a truck's day. One on the road cannot put that off.
    #[inline]
    pub fn shift_start(truck: &Truck) -> Self {
        let latest = if truck.start.is_some() { truck.shift_start } else { NEVER };
        Self { busy: 0, ready: truck.shift_start, latest }
    }

    /// The final return.
    #[inline]
    pub fn shift_end(truck: &Truck) -> Self {
        Self { latest: truck.deadline(), ..Self::EMPTY }
    }

    /// Loading, or a break.
    #[inline]
    pub fn pause(time: Time) -> Self {
        Self { busy: time, ready: time, latest: NEVER }
    }

    /// This stretch, a drive, and then `next`.
    #[inline]
    pub fn then(self, drive: Time, next: Self) -> Self {
        if self.ready + drive > next.latest { Self::LATE } else { self.join(drive, next) }
    }

    /// The same for a truck that may be late: it makes up the time on the drive, and `lateness` grows.
    #[inline]
    pub fn then_late(self, drive: Time, next: Self, lateness: &mut Time) -> Self {
        let late = (self.ready + drive - next.latest).max(0);
        *lateness = (*lateness + late.min(NEVER)).min(NEVER);
        let joined = self.join(drive - late, next);
        // Counting the waits in keeps this clear of overflow. A floor at 0 would overstate a stretch that ends
        // before it began, so that the order of the joins would matter.
        Self { busy: joined.duration(), ..joined }
    }

    #[inline(always)]
    fn join(self, drive: Time, next: Self) -> Self {
        Self {
            busy: self.busy + drive + next.busy,
            ready: (self.ready + drive + next.busy).max(next.ready),
            latest: self.latest.min(next.latest - drive - self.busy),
        }
    }

    /// The least time from its start to its end, waiting included.
    #[inline]
    pub fn duration(self) -> Time {
        self.busy.max(self.ready - self.latest)
    }

    /// The earliest start that takes no longer than that.
    pub fn best_start(self) -> Time {
        self.latest.min(self.ready - self.busy)
    }

    pub fn is_late(self) -> bool {
        self.latest < 0
    }

    /// Whether a whole day keeps every window and the truck's working time.
    #[inline]
    pub fn suits(self, truck: &Truck) -> bool {
        !self.is_late() && self.duration() <= truck.max_time
    }
}

impl From<[Time; 3]> for DurationSegment {
    #[inline(always)]
    fn from([busy, ready, latest]: [Time; 3]) -> Self {
        Self { busy, ready, latest }
    }
}

impl From<DurationSegment> for [Time; 3] {
    #[inline(always)]
    fn from(stretch: DurationSegment) -> Self {
        [stretch.busy, stretch.ready, stretch.latest]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_late_day_is_the_same_in_whichever_order_it_is_joined() {
        let [start, late_opener, early_closer] =
            [(0, 0), (10, 12), (0, 3)].map(|window| DurationSegment::service(window, 1));
        let (mut forwards, mut backwards) = (0, 0);
        let from_start =
            start.then_late(9, late_opener, &mut forwards).then_late(2, early_closer, &mut forwards);
        let rest = late_opener.then_late(2, early_closer, &mut backwards);
        let from_end = start.then_late(9, rest, &mut backwards);
        assert_eq!((forwards, from_start.duration()), (10, 4));
        assert_eq!((backwards, from_end.duration()), (10, 4));
    }
}
