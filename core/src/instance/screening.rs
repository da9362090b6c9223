//! What each station's chances are on its own: the reason to give if it ends up unserved.

use crate::day::{self, Walk};
use crate::loading::{self, Fit};
use crate::model::Reason;
use crate::model::{DEPOT, NEVER, NO_ROAD, Problem, Time, Truck};
use crate::segment::DurationSegment;
use crate::slices::Access;

const UNREACHED: Time = Time::MAX;

/// The quickest ways from and to any depot, through any stations that are due. With missing roads,
/// or a matrix that breaks the triangle inequality, these can beat the direct road.
pub(super) struct Screening<'a, 'm> {
    problem: &'a Problem<'m>,
    outward: &'a mut [Time],
    homeward: &'a mut [Time],
    settled: &'a mut [i64],
    has_paths: bool,
    is_timed: bool,
}

impl<'a, 'm> Screening<'a, 'm> {
    /// `times` has room for two for each place, and `marks` for one.
    pub fn new(problem: &'a Problem<'m>, mut times: &'a mut [Time], marks: &'a mut [i64]) -> Self {
        let places = problem.places.len();
        let (outward, homeward) =
            (crate::slices::take(&mut times, places), crate::slices::take(&mut times, places));
        Self {
            problem,
            outward,
            homeward,
            settled: marks.span_mut(0, places),
            has_paths: false,
            is_timed: problem.is_timed(),
        }
    }

    /// The reason, and whether the station is worth searching for all the same.
    pub fn judge(&mut self, station: u16) -> (Reason, bool) {
        let problem = self.problem;
        let (mut reason, mut is_hopeful) = (Reason::NoAccess, false);
        for truck in problem.trucks.iter().filter(|truck| truck.count > 0 && problem.admits(station, truck)) {
            for under_way in [false, true] {
                let has_such_a_trip = if under_way { truck.start.is_some() } else { truck.loadings() > 0 };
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
        let fit = if truck.max_stops > 0 {
            loading::fit(problem, truck, under_way, stops.clone())
        } else {
            Fit::Never
        };
        let order = problem.station(station);
        let is_stocked = under_way || day::terminals(problem, truck, order.required).next().is_some();
        if fit == Fit::Never || !is_stocked {
            return (Reason::DoesNotFit, false);
        }
        let mut walk = Walk::new(problem, truck, self.is_timed, 0);
        if !under_way {
            walk.load(order.required);
        }
        day::least_pumped(problem, truck, under_way, stops, &mut 0, |stop, quantity| {
            walk.call(stop, quantity)
        });
        let alone = walk.finish().appraisal;
        if alone.lateness == 0 {
            return (if fit == Fit::Fits { Reason::FleetFull } else { Reason::DoesNotFit }, true);
        }
        let (outward, homeward) = self.quickest(station);
        // The paths begin at the depots, so they say nothing about the way from anywhere else.
        let start = truck.start.filter(|&start| under_way && start != DEPOT);
        let direct =
            |start| if problem.travel.is_matrix() { 0 } else { problem.travel.duration(start, station) };
        let by_others = (start.map_or(outward, direct), homeward);
        let is_hopeful = self.may_be_in_time(station, truck, under_way, by_others);
        let reason = match fit {
            Fit::TooEmpty => Reason::DoesNotFit,
            _ if by_others.0.max(homeward) == UNREACHED => Reason::Unreachable,
            _ if alone.is_impossible() && is_hopeful => Reason::FleetFull,
            _ => Reason::OutOfTime,
        };
        (reason, is_hopeful)
    }

    /// False only if no day can have the station in it, given the least time there and back.
    fn may_be_in_time(&self, station: u16, truck: &Truck, under_way: bool, ways: (Time, Time)) -> bool {
        let (problem, order) = (self.problem, self.problem.station(station));
        let loadings = day::terminals(problem, truck, order.required).map(|(_, depot)| depot.loading);
        let loading = DurationSegment::pause(loadings.min().filter(|_| !under_way).unwrap_or(0));
        let stop = DurationSegment::stop(order, truck, order.total);
        if ways.0.max(ways.1) > NEVER || !self.is_timed {
            return ways.0.max(ways.1) <= NEVER;
        }
        let day = DurationSegment::shift_start(truck).then(0, loading).then(ways.0, stop);
        let day = day.then(ways.1, DurationSegment::shift_end(truck));
        // Through other stations, the quickest way is not all driving.
        let driving = if problem.travel.is_matrix() { 0 } else { ways.0 + ways.1 };
        let breaks = (driving - 1).checked_div(truck.break_after).unwrap_or(0);
        day.suits(truck)
            && driving <= truck.max_driving
            && breaks.saturating_mul(truck.break_time) <= truck.span() - day.busy
            && (truck.break_after == NEVER || self.is_within_a_spell(station, truck))
    }

    /// Whether some leg to the station, and some leg from it, can be driven without a break.
    fn is_within_a_spell(&self, station: u16, truck: &Truck) -> bool {
        let (problem, travel) = (self.problem, &self.problem.travel);
        let others = || self.depots().chain(problem.due().filter(|&other| other != station));
        let is_short =
            |from, to| travel.distance(from, to) != NO_ROAD && travel.duration(from, to) <= truck.break_after;
        others().chain(truck.start).any(|other| is_short(other, station))
            && others().any(|other| is_short(station, other))
    }

    fn depots(&self) -> impl Iterator<Item = u16> + use<'m> {
        self.problem.terms.depots().iter().map(|depot| depot.place)
    }

    fn quickest(&mut self, station: u16) -> (Time, Time) {
        let travel = &self.problem.travel;
        if !travel.is_matrix() {
            let nearest = self.depots().map(|depot| travel.duration(depot, station)).min().unwrap_or(0);
            return (nearest, nearest);
        }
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
    let mut depots = problem.terms.depots().iter().map(|depot| depot.place);
    depots.clone().for_each(|depot| times.put(depot, 0));
    let mut nearest = None;
    while let Some(here) = depots.next().or(nearest) {
        nearest = None;
        settled.put(here, 1);
        let place = problem.station(here);
        let passed = times.at(here) + if place.is_due() { place.service } else { 0 };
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
