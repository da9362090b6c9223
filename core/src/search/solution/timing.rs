//! How long a trip takes, as it is or with one more stop.
//!
//! Without windows that is a sum. With windows, each stop has the summaries of the trip's head and tail in a
//! timetable, so that a new stop is timed by two joins.

use super::edits::Gap;
use super::{Flag, Solution, StopSlot};
use crate::day::{DurationSegment, TripSummary};
use crate::loading::Stops;
use crate::model::{NEVER, Time, Truck};
use crate::support::slices::Access;

const HEAD: usize = 0;
const TAIL: usize = 1;

impl Solution<'_> {
    /// Of a trip that is up to date.
    #[inline]
    pub fn summary(&self, trip: u16) -> TripSummary {
        let slot = self.trip(trip);
        TripSummary {
            time: slot.time,
            driving: slot.driving,
            distance: slot.distance,
            depot: slot.depot(),
            origin: self.origin(slot),
            first: slot.first,
            last: slot.last,
            destination: slot.destination,
        }
    }

    /// The same on another truck, which may pump at another rate.
    #[inline]
    pub fn summary_on(&self, trip: u16, truck: &Truck) -> TripSummary {
        let summary = self.summary(trip);
        if self.pumps_alike(trip, truck) { summary } else { self.timed(summary, truck, self.stops_of(trip)) }
    }

    /// The same with a stop in a gap, which makes it longer by `detour`.
    #[inline]
    pub fn summary_with(
        &mut self,
        trip: u16,
        truck: &Truck,
        (place, gap): (u16, Gap),
        detour: i32,
    ) -> TripSummary {
        let mut summary = self.summary(trip);
        summary.distance += i64::from(detour);
        summary.first = if gap.after == 0 { place } else { summary.first };
        summary.last = if gap.before == 0 { place } else { summary.last };
        if !self.instance.problem.is_timed() {
            return summary;
        }
        if !self.pumps_alike(trip, truck) {
            return self.timed(summary, truck, self.stops_with(trip, (place, gap.after)));
        }
        let (travel, stop) = (&self.instance.problem.travel, self.stop_segment(place, truck));
        let (there, on) = (travel.duration(gap.from, place), travel.duration(place, gap.to));
        let driving = there + on - travel.duration(gap.from, gap.to);
        summary.driving = (summary.driving + driving).min(NEVER + 1);
        summary.time = if self.instance.problem.has_windows() {
            self.update_times(trip);
            let (head, tail) = (self.part(gap.after, HEAD), self.part(gap.before, TAIL));
            // The timetable holds no time warp. That of the head and the tail is the trip's, less that of their join.
            let warp = self.trip(trip).time.warp - head.then(there + on - driving, tail).warp;
            DurationSegment { warp: warp.max(0), ..head }.then(there, stop).then(on, tail)
        } else {
            as_sum(summary.time.busy + driving + stop.busy, summary.time.warp)
        };
        summary
    }

    /// A quick bound from below on the time warp that a stop in a gap would add to a trip. It leaves the driving out.
    #[inline]
    pub fn least_warp(&mut self, trip: u16, (place, gap): (u16, Gap)) -> Time {
        if !self.instance.problem.has_windows() {
            return 0;
        }
        self.update_times(trip);
        let (ready, latest) = (self.part(gap.after, HEAD).ready, self.part(gap.before, TAIL).latest);
        let station = self.instance.problem.station(place);
        (ready - station.close).max(station.open.max(ready) + station.service - latest.max(ready)).max(0)
    }

    /// The summary of a new trip with one stop.
    pub fn summary_alone(&self, place: u16, truck: &Truck, depot: u8, destination: u16) -> TripSummary {
        let (problem, origin) = (&self.instance.problem, self.instance.problem.terms.depot(depot).place);
        let distance =
            (problem.travel.distance(origin, place) + problem.travel.distance(place, destination)).into();
        let (time, depot) = (DurationSegment::EMPTY, Some(depot));
        let summary =
            TripSummary { time, driving: 0, distance, depot, origin, first: place, last: place, destination };
        self.timed(summary, truck, core::iter::once(place))
    }

    #[cfg_attr(feature = "inlining", inline(always))]
    fn pumps_alike(&self, trip: u16, truck: &Truck) -> bool {
        let pump = |truck: &Truck| (truck.pump_quantity, truck.pump_time);
        !self.instance.has_classes() || pump(self.truck(trip)) == pump(truck)
    }

    #[cfg_attr(feature = "inlining", inline(always))]
    fn stop_segment(&self, place: u16, truck: &Truck) -> DurationSegment {
        DurationSegment::stop(self.instance.problem.station(place), truck, self.orders().total(place))
    }

    /// A summary with the times of these stops, from its origin to its destination.
    #[inline(never)]
    fn timed(&self, summary: TripSummary, truck: &Truck, stops: impl Stops) -> TripSummary {
        let problem = &self.instance.problem;
        if !problem.is_timed() {
            return summary;
        }
        let (mut time, mut driving, mut here) = (DurationSegment::EMPTY, 0, summary.origin);
        let mut go_to = |place: u16, stop: DurationSegment| {
            let drive = problem.travel.duration(core::mem::replace(&mut here, place), place);
            (time, driving) = (time.then(drive, stop), (driving + drive).min(NEVER + 1));
        };
        stops.for_each(|place| go_to(place, self.stop_segment(place, truck)));
        go_to(summary.destination, DurationSegment::EMPTY);
        TripSummary {
            time: if problem.has_windows() { time } else { as_sum(time.busy, time.warp) },
            driving,
            ..summary
        }
    }

    /// Keeps a trip's times up to date as a stop joins (`sign` 1) or leaves (-1), where that takes little work.
    #[inline]
    pub(super) fn add_time(&mut self, place: u16, stop: &StopSlot, sign: i32) {
        let (problem, slot) = (&self.instance.problem, self.trip(stop.trip));
        if !slot.is(Flag::Timed) {
            return;
        }
        let (leg, has_windows) = (|from, to| problem.travel.duration(from, to), problem.has_windows());
        let driving = sign * (leg(stop.from, place) + leg(place, stop.to) - leg(stop.from, stop.to));
        let busy = slot.time.busy + driving + sign * self.stop_segment(place, self.truck(stop.trip)).busy;
        // A sum that has reached the end of time has lost its true value.
        let is_kept = slot.time.busy.max(busy) < NEVER && slot.time.warp == 0 && (sign > 0 || !has_windows);
        self.trips.edit(stop.trip, |slot| {
            slot.set(Flag::Timed, is_kept);
            (slot.time, slot.driving) = (DurationSegment::lasting(busy), slot.driving + driving);
        });
        if is_kept && has_windows {
            self.write_timetable(stop.trip, place, place);
        }
    }

    #[cfg_attr(feature = "inlining", inline(always))]
    pub(super) fn update_times(&mut self, trip: u16) {
        if !self.trip(trip).is(Flag::Timed) {
            self.time_afresh(trip);
        }
    }

    #[inline(never)]
    fn time_afresh(&mut self, trip: u16) {
        let slot = *self.trip(trip);
        if self.instance.problem.has_windows() && slot.length > 0 {
            let driving = self.write_timetable(trip, slot.first, slot.last);
            self.trips.edit(trip, |slot| slot.driving = driving);
        } else {
            let TripSummary { time, driving, .. } =
                self.timed(self.summary(trip), self.truck(trip), self.stops_of(trip));
            self.trips.edit(trip, |slot| (slot.time, slot.driving) = (time, driving));
        }
        self.trips.edit(trip, |slot| slot.set(Flag::Timed, true));
    }

    /// Writes the heads from one stop on and the tails from another back, and then the trip's time. Returns the
    /// driving from the first of those to the trip's end.
    #[inline(never)]
    fn write_timetable(&mut self, trip: u16, mut forwards: u16, mut backwards: u16) -> Time {
        let (travel, truck) = (self.instance.problem.travel, self.truck(trip));
        let mut tail = self.part(self.stop(backwards).next(), TAIL);
        while backwards != 0 {
            let stop = self.stop(backwards);
            tail = self.stop_segment(backwards, truck).then(travel.duration(backwards, stop.to), tail);
            self.set_part(backwards, TAIL, tail);
            backwards = stop.previous();
        }
        let (mut head, mut driving) = (self.part(self.stop(forwards).previous(), HEAD), 0);
        while forwards != 0 {
            let (stop, drive) = (self.stop(forwards), travel.duration(self.stop(forwards).from, forwards));
            (head, driving) =
                (head.then(drive, self.stop_segment(forwards, truck)), (driving + drive).min(NEVER + 1));
            self.set_part(forwards, HEAD, head);
            forwards = stop.next();
        }
        let drive = travel.duration(self.trip(trip).last, self.trip(trip).destination);
        self.trips.edit(trip, |slot| slot.time = head.then(drive, DurationSegment::EMPTY));
        (driving + drive).min(NEVER + 1)
    }

    /// A trip up to leaving a stop, or from arriving at it. Stop 0 is beyond either end.
    #[cfg_attr(feature = "inlining", inline(always))]
    fn part(&self, stop: u16, side: usize) -> DurationSegment {
        let [busy, ready, latest] = self.timetable.as_chunks().0.at(2 * usize::from(stop) + side);
        DurationSegment { busy, ready, latest, warp: 0 }
    }

    /// Forgets the timetable, whose memory has been used for something else.
    pub(super) fn clear_timetable(&mut self) {
        if self.instance.problem.has_windows() {
            [HEAD, TAIL].into_iter().for_each(|side| self.set_part(0, side, DurationSegment::EMPTY));
            self.trips.iter_mut().for_each(|slot| slot.set(Flag::Timed, false));
        }
    }

    #[cfg_attr(feature = "inlining", inline(always))]
    fn set_part(&mut self, stop: u16, side: usize, part: DurationSegment) {
        self.timetable
            .as_chunks_mut()
            .0
            .put(2 * usize::from(stop) + side, [part.busy, part.ready, part.latest]);
    }
}

/// The summary of a trip without windows.
#[cfg_attr(feature = "inlining", inline(always))]
fn as_sum(busy: Time, warp: Time) -> DurationSegment {
    DurationSegment { warp: warp.max((busy > NEVER).into()), ..DurationSegment::lasting(busy.min(NEVER)) }
}
