//! What each station's chances are on its own: the reason to give if it ends up unserved.

use crate::day::DurationSegment;
use crate::loading::{Carrier, Fit, cut_into_loads};
use crate::model::{DEPOT, Feature, NEVER, NO_ROAD, Problem, Quantity, Reason, Station, Time, Truck};
use crate::support::slices::{Access, take};

const UNREACHED: Time = Time::MAX;

/// The quickest ways from and to any depot, through any stations that are due. With missing roads,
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
        let (outward, homeward) = (take(&mut times, places), take(&mut times, places));
        Self { problem, outward, homeward, settled: marks.span_mut(0, places), has_paths: false }
    }

    /// The reason for an order, and whether it is worth searching for all the same.
    pub fn judge(&mut self, station: u16, order: &Station) -> (Reason, bool) {
        let problem = self.problem;
        if !problem.trucks.iter().any(|truck| truck.count > 0 && problem.admits(station, truck)) {
            return (Reason::NoAccess, false);
        }
        // A visit that need bring nothing has nothing to cut.
        if problem.uses(Feature::Split) && problem.parts(station).are_several() && order.total > 0 {
            return self.judge_loads(station, order);
        }
        let (mut reason, mut is_hopeful) = (Reason::DoesNotFit, false);
        for carrier in Carrier::all(problem, station) {
            let fit = carrier.fit(problem, order);
            if fit != Fit::Never {
                let (found, hope) = self.judge_trip(station, carrier, None);
                reason = reason.max(if fit == Fit::Fits { found } else { Reason::DoesNotFit });
                is_hopeful |= hope;
            }
            if reason == Reason::FleetFull && is_hopeful {
                break;
            }
        }
        (reason, is_hopeful)
    }

    /// The same for an order that may be split, on the carriers that can get there at all.
    #[inline(never)]
    fn judge_loads(&mut self, station: u16, order: &Station) -> (Reason, bool) {
        let (problem, all) = (self.problem, Carrier::all(self.problem, station));
        let can_be_cut = |is_usable: &dyn Fn(&Carrier) -> bool| {
            cut_into_loads(
                problem,
                (station, order),
                &|carrier, _| is_usable(carrier),
                problem.parts(station).count(),
                &mut |_, _| {},
            )
            .is_some()
        };
        if !can_be_cut(&|_| true) {
            // Other stops may fill up compartments that this order leaves too empty.
            return (Reason::DoesNotFit, all.clone().any(|it| it.truck.min_fill > 0));
        }
        let is_in_time = |carrier: &Carrier| {
            carrier.day_alone(problem, station, Some(0)).is_some_and(|day| day.lateness == 0)
        };
        if can_be_cut(&is_in_time) {
            return (Reason::FleetFull, true);
        }
        let others = all.clone().filter(|carrier| !is_in_time(carrier));
        let verdicts = others.map(|carrier| self.judge_trip(station, carrier, Some(0)));
        verdicts.fold((Reason::DoesNotFit, false), |all, one| (all.0.max(one.0), all.1 || one.1))
    }

    /// For a trip that brings this `quantity`, or else the station's order.
    fn judge_trip(&mut self, station: u16, carrier: Carrier, quantity: Option<Quantity>) -> (Reason, bool) {
        let (problem, lateness) =
            (self.problem, carrier.day_alone(self.problem, station, quantity).map(|day| day.lateness));
        if lateness == Some(0) || !(problem.is_timed() || problem.uses(Feature::MissingRoads)) {
            return (Reason::FleetFull, true);
        }
        let (outward, homeward) = self.quickest(station);
        // The paths begin at the depots, so they say nothing about the way from anywhere else.
        let start = carrier.truck.start.filter(|&start| carrier.depot.is_none() && start != DEPOT);
        let direct =
            |start| if problem.travel.is_matrix() { 0 } else { problem.travel.duration(start, station) };
        let by_others = (start.map_or(outward, direct), homeward);
        let quantity = quantity.unwrap_or(problem.station(station).total);
        let is_hopeful = self.may_be_in_time((station, quantity), carrier, by_others);
        let reason = match lateness {
            _ if by_others.0.max(homeward) == UNREACHED => Reason::Unreachable,
            None if is_hopeful => Reason::FleetFull,
            _ => Reason::OutOfTime,
        };
        (reason, is_hopeful)
    }

    /// False only if no day can have the station in it, given the least time there and back.
    fn may_be_in_time(
        &self,
        (station, quantity): (u16, Quantity),
        carrier: Carrier,
        ways: (Time, Time),
    ) -> bool {
        let (problem, truck) = (self.problem, carrier.truck);
        if ways.0.max(ways.1) > NEVER || !problem.is_timed() {
            return ways.0.max(ways.1) <= NEVER;
        }
        let loading =
            carrier.depot.map_or(DurationSegment::EMPTY, |depot| DurationSegment::loading(problem, depot));
        let stop = DurationSegment::stop(problem.station(station), truck, quantity);
        let day = DurationSegment::shift_start(truck).then(0, loading).then(ways.0, stop);
        let day = day.then(ways.1, DurationSegment::shift_end(truck));
        if !problem.uses(Feature::Drivers) {
            return day.suits(truck);
        }
        // Through other stations, the quickest way is not all driving.
        let driving = if problem.travel.is_matrix() { 0 } else { ways.0 + ways.1 };
        let breaks = (driving - 1).checked_div(truck.break_after).unwrap_or(0);
        day.suits(truck)
            && driving <= truck.max_driving
            && stop.busy <= truck.break_after_work
            && breaks.saturating_mul(truck.break_time) <= truck.span() - day.busy
            && (truck.break_after == NEVER || self.has_short_legs(station, truck))
    }

    /// Whether some leg to the station, and some leg from it, can be driven without a break.
    fn has_short_legs(&self, station: u16, truck: &Truck) -> bool {
        let (problem, travel) = (self.problem, &self.problem.travel);
        let others = || self.depots().chain(problem.visits().filter(|&other| other != station));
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
        let passed = times.at(here) + if problem.is_due(here) { place.service } else { 0 };
        for station in problem.visits().filter(|&station| settled.at(station) == 0) {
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
