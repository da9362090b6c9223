//! Where trips float: a quick look at every place in a truck's day for another trip.

use heapless::Vec;

use super::{Guest, Routes};
use crate::day;
use crate::model::{DEPOT, NEVER, NO_ROAD, Time, Truck};
use crate::segment::DurationSegment;
use crate::slots::Flag;

/// In a day of more trips, the first ones count as one.
const MOST_TRIPS: usize = 16;

/// A day with a guest behind `before`. Its figures are bounds from below, since breaks are left out.
#[derive(Clone, Copy)]
pub(crate) struct Prospect {
    pub before: u16,
    pub lateness: Time,
    pub worked: Time,
    pub distance: i64,
}

#[derive(Clone, Copy)]
struct Stretch {
    time: DurationSegment,
    lateness: Time,
}

impl Stretch {
    #[inline(always)]
    fn then(self, link: Link, next: Self) -> Self {
        let mut lateness = self.lateness + next.lateness;
        Self { time: self.time.then_late(link.time, next.time, &mut lateness), lateness }
    }
}

impl From<DurationSegment> for Stretch {
    #[inline(always)]
    fn from(time: DurationSegment) -> Self {
        Self { time, lateness: 0 }
    }
}

/// The least that it takes to get to a trip, or home. With one depot that is part of the trips.
#[derive(Clone, Copy, Default)]
struct Link {
    distance: i32,
    time: Time,
}

/// Where a link leads, and the products to load on the way, if it loads.
type Goal = (u16, Option<u16>);

/// A place in a day: the trips on either side, the day up to there, and the link that a guest would replace.
#[derive(Clone, Copy)]
struct Gap {
    before: u16,
    after: u16,
    earlier: Stretch,
    link: Link,
}

impl Routes<'_> {
    /// Calls `visit` for each place that is worth telling apart.
    #[inline]
    pub fn survey_places(
        &mut self,
        truck: u16,
        without: u16,
        guest: &Guest,
        mut visit: impl FnMut(Prospect),
    ) {
        let kind = self.instance.problem.truck(self.roster.duty(truck).kind);
        let (mut gaps, mut distance) = (Vec::<Gap, MOST_TRIPS>::new(), guest.haul.distance);
        let (mut before, mut earlier) = (0, Stretch::from(DurationSegment::shift_start(kind)));
        let depots = self.instance.rules.depots;
        let link = |from: u16, to: u16| match depots {
            true => self.link(kind, self.end_of(kind, from), self.goal(kind, to)),
            false => Link::default(),
        };
        for after in self.trips_of(truck).filter(|&trip| trip != without) {
            let gap = Gap { before, after, earlier, link: link(before, after) };
            if self.instance.rules.order_matters && !self.trip(after).is(Flag::UnderWay) {
                if gaps.is_full() {
                    gaps.clear();
                }
                let _ = gaps.push(gap);
            }
            distance += i64::from(gap.link.distance) + self.hauled_distance(after);
            (before, earlier) = (after, earlier.then(gap.link, self.roster.summary(after).time.into()));
        }
        let mut gap = Gap { before, after: 0, earlier, link: link(before, 0) };
        let (mut later, effort) = (Stretch::from(DurationSegment::shift_end(kind)), 1 + gaps.len() as u32);
        distance += i64::from(gap.link.distance);
        loop {
            let [inward, outward] = match depots {
                true => [
                    self.link(
                        kind,
                        self.end_of(kind, gap.before),
                        (guest.haul.first, Some(guest.haul.products)),
                    ),
                    self.link(kind, guest.haul.last, self.goal(kind, gap.after)),
                ],
                false => [Link::default(); 2],
            };
            let day = gap.earlier.then(inward, guest.haul.summary.time.into()).then(outward, later);
            visit(Prospect {
                before: gap.before,
                lateness: day.lateness + (day.time.duration() - kind.max_time).max(0),
                worked: (day.time.duration() + day.lateness).clamp(0, NEVER),
                distance: distance + i64::from(inward.distance + outward.distance - gap.link.distance),
            });
            let Some(next) = gaps.pop() else { break };
            later = Stretch::from(self.roster.summary(next.after).time).then(gap.link, later);
            gap = next;
        }
        self.effort += effort * self.effort_per_trip();
    }

    /// Of fitting a trip into a day, for which the way through each depot is tried.
    #[inline(always)]
    pub(super) fn effort_per_trip(&self) -> u32 {
        1 + self.instance.problem.terms.depots.len() as u32 / 2
    }

    /// Where a truck is after a trip or, for 0, before its first.
    #[inline(always)]
    fn end_of(&self, truck: &Truck, trip: u16) -> u16 {
        match self.trip(trip).last {
            DEPOT => truck.start.unwrap_or(self.instance.problem.home(truck)),
            last => last,
        }
    }

    /// That of a trip or, for 0, of the day.
    #[inline(always)]
    fn goal(&self, truck: &Truck, trip: u16) -> Goal {
        match self.trip(trip) {
            _ if trip == 0 => (self.instance.problem.home(truck), None),
            slot if slot.first == DEPOT => (self.end_of(truck, 0), None),
            slot => (slot.first, (!slot.is(Flag::UnderWay)).then(|| self.products_of(trip))),
        }
    }

    #[inline(never)]
    fn link(&self, truck: &Truck, from: u16, (to, products): Goal) -> Link {
        let Some(products) = products else {
            let [distance, time] = day::leg(&self.instance, from, to);
            return Link { distance, time };
        };
        let way = day::reload(&self.instance, truck, (from, to), products);
        way.map_or(Link { distance: NO_ROAD, time: 0 }, |([distance, _, time], _)| Link { distance, time })
    }
}
