//! Summaries of stretches of a day, which join in constant time (Vidal et al., 2013).

use crate::model::{NEVER, Problem, Quantity, Station, Time, Truck};

/// Earlier than time 0 by more than any leg takes.
const LONG_AGO: Time = -(1 << 25);

/// A stretch that is begun at `t`, no later than `latest`, ends at `max(t + busy, ready)`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub(crate) struct DurationSegment {
    /// Driving and serving. While there is no `warp`, it counts no waiting.
    pub busy: Time,
    /// The earliest end.
    pub ready: Time,
    pub latest: Time,
    /// The time warp: a truck that comes after a window has closed is taken back to the closing time, and this
    /// adds up by how much.
    pub warp: Time,
}

impl DurationSegment {
    pub const EMPTY: Self = Self::lasting(0);

    /// Work that can be done at any time: driving, loading, or a break.
    #[inline]
    pub const fn lasting(busy: Time) -> Self {
        Self { busy, ready: LONG_AGO, latest: NEVER, warp: 0 }
    }

    /// Delivering `quantity` at a station, as if its windows had no gaps between them.
    #[inline]
    pub fn stop(station: &Station, truck: &Truck, quantity: Quantity) -> Self {
        Self::service((station.open, station.close), station.time_to_serve(truck, quantity))
    }

    /// Loading at a depot, as if its windows had no gaps between them.
    #[inline]
    pub fn loading(problem: &Problem, depot: u8) -> Self {
        let terminal = problem.terminal(depot);
        Self::service((terminal.open, terminal.close), problem.loading_time(depot))
    }

    /// Work that begins within a window.
    #[inline]
    pub fn service((open, close): (Time, Time), busy: Time) -> Self {
        Self { busy, ready: open + busy, latest: close, warp: 0 }
    }

    /// The beginning of a truck's day. One on the road cannot put that off.
    #[inline]
    pub fn shift_start(truck: &Truck) -> Self {
        let latest = if truck.start.is_some() { truck.shift_start } else { NEVER };
        Self::service((truck.shift_start, latest), 0)
    }

    /// The work that counts towards a truck's first break, as its day begins.
    #[inline]
    pub fn work_so_far(truck: &Truck) -> Self {
        let start = Self::shift_start(truck);
        Self { busy: truck.worked, latest: start.latest - truck.worked, ..start }
    }

    /// The final return.
    #[inline]
    pub fn shift_end(truck: &Truck) -> Self {
        Self { latest: truck.deadline(), ..Self::EMPTY }
    }

    /// This stretch, a drive, and then `next`.
    #[inline]
    pub fn then(self, drive: Time, next: Self) -> Self {
        let late = (self.ready + drive - next.latest).max(0);
        let drive = drive - late;
        let ready = (self.ready + drive + next.busy).max(next.ready);
        let latest = self.latest.min(next.latest - drive - self.busy);
        // Time warp takes from `busy` what may have been spent waiting. Counting the waits in keeps it from
        // sinking without end.
        let least_busy = if late > 0 { ready - latest } else { Time::MIN };
        let busy = (self.busy + drive + next.busy).max(least_busy);
        Self { busy, ready, latest, warp: (self.warp + next.warp + late.min(NEVER)).min(NEVER) }
    }

    /// The same stretch if the drive that it begins with took `more` time.
    #[inline]
    pub fn with_longer_approach(self, more: Time) -> Self {
        Self { busy: self.busy + more, latest: self.latest - more, ..self }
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

    /// Whether a whole day keeps every window and the truck's working time.
    #[inline]
    pub fn suits(self, truck: &Truck) -> bool {
        self.warp == 0 && self.duration() <= truck.max_time
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_late_day_is_the_same_in_whichever_order_it_is_joined() {
        let [start, late_opener, early_closer] =
            [(0, 0), (10, 12), (0, 3)].map(|window| DurationSegment::service(window, 1));
        let from_start = start.then(9, late_opener).then(2, early_closer);
        let from_end = start.then(9, late_opener.then(2, early_closer));
        assert_eq!((from_start.warp, from_start.duration()), (10, 4));
        assert_eq!((from_end.warp, from_end.duration()), (10, 4));
    }

    #[test]
    fn another_approach_gives_the_segment_of_that_approach() {
        let stops = DurationSegment::service((30, 40), 5).then(4, DurationSegment::service((50, 60), 5));
        let from = |drive| DurationSegment::EMPTY.then(drive, stops);
        assert_eq!(from(7).with_longer_approach(38), from(45));
        assert_eq!(from(45).with_longer_approach(-38), from(7));
    }
}
