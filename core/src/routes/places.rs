//! Where trips float: a quick look at where in a truck's day another trip would be least late.

use heapless::Vec;

use super::{Guest, Routes};
use crate::model::Time;
use crate::segment::DurationSegment;
use crate::slots::Flag;
use crate::sorting::{self, key};

/// In a day of more trips, the first ones count as one.
const MOST_TRIPS: usize = 16;

/// Sort keys of a lateness and the trip before, ascending, and filled up with `i64::MAX`.
pub(crate) type Places = [i64; 6];

#[derive(Clone, Copy)]
struct Stretch {
    time: DurationSegment,
    lateness: Time,
}

impl Stretch {
    #[inline(always)]
    fn then(self, next: Self) -> Self {
        let mut lateness = self.lateness + next.lateness;
        Self { time: self.time.then_late(0, next.time, &mut lateness), lateness }
    }
}

impl From<DurationSegment> for Stretch {
    #[inline(always)]
    fn from(time: DurationSegment) -> Self {
        Self { time, lateness: 0 }
    }
}

impl Routes<'_> {
    /// The lateness is a bound from below, since breaks and the drives to depots are left out.
    #[inline(never)]
    pub fn likely_places(&mut self, truck: u16, without: u16, guest: &Guest) -> Places {
        let kind = self.instance.problem.truck(self.roster.duty(truck).kind);
        let mut earlier = Stretch::from(DurationSegment::shift_start(kind));
        // Each place's trip before, the day up to there, and the trip after.
        let (mut places, mut before) = (Vec::<(u16, Stretch, DurationSegment), MOST_TRIPS>::new(), 0);
        for trip in self.trips_of(truck).filter(|&trip| trip != without) {
            let time = self.roster.summary(trip).time;
            if self.instance.rules.order_matters && !self.trip(trip).is(Flag::UnderWay) {
                if places.is_full() {
                    places.clear();
                }
                let _ = places.push((before, earlier, time));
            }
            (before, earlier) = (trip, earlier.then(time.into()));
        }
        self.effort += 1 + places.len() as u32;
        let (mut best, mut later) = ([i64::MAX; 6], Stretch::from(DurationSegment::shift_end(kind)));
        loop {
            let day = earlier.then(guest.haul.summary.time.into()).then(later);
            let place = key((day.lateness + (day.time.duration() - kind.max_time).max(0)).into(), before);
            if place < best[5] {
                best[5] = place;
                sorting::settle(&mut best);
            }
            let Some((trip, up_to_there, time)) = places.pop() else { return best };
            (before, earlier, later) = (trip, up_to_there, Stretch::from(time).then(later));
        }
    }
}
