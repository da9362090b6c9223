//! What each station's chances are on its own: the reason to give if it ends up unserved.

use crate::loading::{self, Cargo, Fit};
use crate::model::Reason;
use crate::model::{DEPOT, NEVER, NO_ROAD, Problem, Time, Truck};
use crate::segment::DurationSegment;
use crate::slices::Access;

const UNREACHED: Time = Time::MAX;

/// The quickest ways from and to the depot, through any stations that are due. With missing roads,
/// or a matrix that breaks the triangle inequality, these can beat the direct road.
pub(super) struct Screening<'a, 'm> {
    problem: &'a Problem<'m>,
    outward: &'a mut [Time],
    homeward: &'a mut [Time],
    settled: &'a mut [i64],
    has_paths: bool,
}

impl<'a, 'm> Screening<'a, 'm> {
    /// `times` has room for two for each place, and `marks` for one.
    pub fn new(problem: &'a Problem<'m>, mut times: &'a mut [Time], marks: &'a mut [i64]) -> Self {
        let places = problem.places.len();
        let (outward, homeward) =
            (crate::slices::take(&mut times, places), crate::slices::take(&mut times, places));
        Self { problem, outward, homeward, settled: marks.span_mut(0, places), has_paths: false }
    }

    /// The reason, and whether the station is worth searching for all the same.
    pub fn judge(&mut self, station: u16) -> (Reason, bool) {
        let problem = self.problem;
        let (mut reason, mut is_hopeful) = (Reason::NoAccess, false);
        for truck in problem.trucks.iter().filter(|truck| truck.count > 0 && problem.admits(station, truck)) {
            for under_way in [false, true] {
                let has_such_a_trip = if under_way {
                    truck.start.is_some()
                } else {
                    truck.start.is_none() || truck.max_trips > 1
                };
                if has_such_a_trip {
                    let (found, hope) = self.judge_trip(station, truck, under_way);
                    if found == Reason::FleetFull {
                        return (found, true);
                    }
                    (reason, is_hopeful) = (reason.max(found), is_hopeful || hope);
                }
            }
        }
        (reason, is_hopeful)
    }

    fn judge_trip(&mut self, station: u16, truck: &Truck, under_way: bool) -> (Reason, bool) {
        let (problem, stops) = (self.problem, core::iter::once(station));
        let cargo = Cargo::required(problem, truck.metered, stops.clone()).filter(|_| truck.max_stops > 0);
        let fit = cargo.map_or(Fit::Never, |cargo| loading::fit(problem.terms, truck, under_way, &cargo));
        if fit == Fit::Never {
            return (Reason::DoesNotFit, false);
        }
        let least = problem.station(station).total;
        let mut alone = least;
        if truck.pump_time > 0 && problem.station(station).has_range() && fit == Fit::Fits {
            loading::least_delivery(problem, truck, under_way, stops, &mut |_, lines| {
                alone = lines.iter().sum()
            });
        }
        let origin = truck.start.filter(|_| under_way).unwrap_or(DEPOT);
        let direct = (self.direct(origin, station), self.direct(station, DEPOT));
        if self.is_in_time(station, truck, under_way, direct, alone) {
            return (if fit == Fit::Fits { Reason::FleetFull } else { Reason::DoesNotFit }, true);
        }
        let (outward, homeward) = if problem.travel.is_matrix() { self.quickest(station) } else { direct };
        // The paths begin at the depot, so they say nothing about the way from anywhere else.
        let by_others = (if origin == DEPOT || !problem.travel.is_matrix() { outward } else { 0 }, homeward);
        let is_hopeful = self.is_in_time(station, truck, under_way, by_others, least);
        let reason = match (fit, direct.0.max(direct.1)) {
            (Fit::TooEmpty, _) => Reason::DoesNotFit,
            _ if by_others.0.min(direct.0).max(homeward) == UNREACHED => Reason::Unreachable,
            (_, UNREACHED) if is_hopeful => Reason::FleetFull,
            _ => Reason::OutOfTime,
        };
        (reason, is_hopeful)
    }

    fn direct(&self, from: u16, to: u16) -> Time {
        let travel = &self.problem.travel;
        if travel.distance(from, to) == NO_ROAD { UNREACHED } else { travel.duration(from, to) }
    }

    fn is_in_time(
        &self,
        station: u16,
        truck: &Truck,
        under_way: bool,
        ways: (Time, Time),
        quantity: i32,
    ) -> bool {
        let (problem, mut day) = (self.problem, DurationSegment::shift_start(truck));
        if !under_way {
            let homecoming = truck.start.map_or(0, |start| self.direct(start, DEPOT));
            day = day.then(homecoming, DurationSegment::loading(problem.terms.depot(0).loading));
        }
        let stop = DurationSegment::stop(problem.station(station), truck, quantity);
        ways.0.max(ways.1) <= NEVER
            && day.then(ways.0, stop).then(ways.1, DurationSegment::shift_end(truck)).suits(truck)
    }

    fn quickest(&mut self, station: u16) -> (Time, Time) {
        if !core::mem::replace(&mut self.has_paths, true) {
            dijkstra(self.problem, self.outward, self.settled, false);
            dijkstra(self.problem, self.homeward, self.settled, true);
        }
        (self.outward.at(station), self.homeward.at(station))
    }
}

fn dijkstra(problem: &Problem, times: &mut [Time], settled: &mut [i64], homeward: bool) {
    times.fill(UNREACHED);
    settled.fill(0);
    times.put(DEPOT, 0);
    let mut nearest = Some(DEPOT);
    while let Some(here) = nearest.take() {
        settled.put(here, 1);
        let passed = times.at(here) + if here == DEPOT { 0 } else { problem.station(here).service };
        for station in problem.due().filter(|&station| settled.at(station) == 0) {
            let (from, to) = if homeward { (station, here) } else { (here, station) };
            if problem.travel.distance(from, to) != NO_ROAD {
                let arrival = (passed + problem.travel.duration(from, to)).min(NEVER + 1);
                times.edit(station, |time| *time = arrival.min(*time));
            }
            if times.at(station) < nearest.map_or(UNREACHED, |best| times.at(best)) {
                nearest = Some(station);
            }
        }
    }
}
