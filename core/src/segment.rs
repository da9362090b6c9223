//! Summaries of stretches of a route, which join in constant time (Vidal et al., 2013).

use crate::model::{NEVER, Quantity, Station, Time, Truck};

/// A stretch that is begun at `t`, no later than `latest`, ends at `max(t + busy, ready)`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct DurationSegment {
    /// Driving and serving, without any waiting.
    pub busy: Time,
    /// The earliest end.
    pub ready: Time,
    pub latest: Time,
}

impl DurationSegment {
    pub const EMPTY: Self = Self { busy: 0, ready: 0, latest: NEVER };
    /// Cannot be driven in time, and neither can anything that it is part of.
    pub const LATE: Self = Self { busy: 0, ready: NEVER + 1, latest: -1 };

    /// Delivering `quantity` at a station.
    #[inline]
    pub fn stop(station: &Station, truck: &Truck, quantity: Quantity) -> Self {
        let busy = (station.service + truck.pumping(quantity)).min(NEVER);
        Self { busy, ready: station.open + busy, latest: station.close }
    }

    /// The beginning of a truck's day.
    #[inline]
    pub fn shift_start(truck: &Truck) -> Self {
        Self { ready: truck.shift_start, ..Self::EMPTY }
    }

    /// The final return.
    #[inline]
    pub fn shift_end(truck: &Truck) -> Self {
        Self { latest: truck.deadline(), ..Self::EMPTY }
    }

    /// Loading at the depot.
    #[inline]
    pub fn loading(time: Time) -> Self {
        Self { busy: time, ready: time, latest: NEVER }
    }

    /// This stretch, a drive, and then `next`.
    #[inline]
    pub fn then(self, drive: Time, next: Self) -> Self {
        let arrival = self.ready + drive;
        if arrival > next.latest {
            return Self::LATE;
        }
        Self {
            busy: self.busy + drive + next.busy,
            ready: (arrival + next.busy).max(next.ready),
            latest: self.latest.min(next.latest - drive - self.busy),
        }
    }

    pub fn is_late(self) -> bool {
        self.latest < 0
    }

    /// Whether a whole day keeps every window and the truck's working time.
    #[inline]
    pub fn suits(self, truck: &Truck) -> bool {
        !self.is_late() && self.busy.max(self.ready - self.latest) <= truck.max_time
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
