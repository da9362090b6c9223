//! Puts a worker's solution together from the parts of chromosomes, or of an earlier plan.
//!
//! No rule is checked here. The solution is evaluated afterwards, and what is wrong is then annealed or repaired away.

use crate::model::{Entry, Feature, MAX_LINES, Ranges};
use crate::plan::{Route, runs};
use crate::search::chromosome::Chromosome;
use crate::search::solution::{Assignment, DepotChoice, Flag, Solution};
use crate::support::slices::Access;

pub(crate) struct Assembly<'a, 'm> {
    pub solution: &'a mut Solution<'m>,
    /// Whether trips that are not under way get the trucks that they had.
    pub keeps_trucks: bool,
}

impl<'a, 'm> Assembly<'a, 'm> {
    /// Begins an empty solution by giving each truck on the road that is spare its drive home.
    pub fn new(solution: &'a mut Solution<'m>) -> Self {
        for (kind, truck) in (0..).zip(solution.instance.problem.trucks) {
            if Feature::OnTheRoad.is_built() && truck.start.is_some() && solution.spare(kind) > 0 {
                solution.open_under_way(kind);
            }
        }
        Self::resume(solution)
    }

    /// Goes on with a solution that has been begun.
    pub fn resume(solution: &'a mut Solution<'m>) -> Self {
        solution.depot_choice = DepotChoice::Present;
        Self { solution, keeps_trucks: true }
    }

    /// Adds a trip for a kind of truck and a depot, and leaves it without a truck. Returns 0 if it has no stop.
    #[inline(never)]
    pub fn add_loose_trip(&mut self, (kind, depot): (u16, u8), stops: &mut dyn Iterator<Item = u16>) -> u16 {
        let solution = &mut *self.solution;
        let instance = &solution.instance;
        let (class, home) =
            (instance.fleet.class_of(kind), instance.problem.home(instance.problem.truck(kind)));
        let trip = if solution.can_open_trip() { solution.open(class, depot, home) } else { 0 };
        self.add_stops(trip, stops);
        if trip == 0 {
            return 0;
        }
        self.solution.close_if_empty(trip);
        if !self.solution.trip(trip).is_open() {
            return 0;
        }
        self.solution.choose_ends(trip);
        trip
    }

    /// The same for stops that each bring all of an order from the pool.
    pub fn add_whole_orders(&mut self, truck: (u16, u8), stops: &mut (impl Iterator<Item = u16> + Clone)) {
        self.take_whole_orders(&mut stops.clone());
        self.add_loose_trip(truck, stops);
    }

    /// Adds a route whose trips are known to fit, and whose stops each bring all of an order from the pool.
    pub fn add_route_of_whole_orders(&mut self, route: Route) {
        self.take_whole_orders(&mut route.stations());
        self.add_route(route, true);
    }

    fn take_whole_orders(&mut self, stops: &mut dyn Iterator<Item = u16>) {
        for stop in stops {
            self.solution.pool.discard(self.solution.instance.order_of(stop));
            if let Some(whole) = self.solution.instance.split_order(stop) {
                self.solution.set_share(stop, &whole.to_ranges());
            }
        }
    }

    /// Appends stops to a trip. Those that it cannot take, as trip 0 cannot, go to the pool.
    fn add_stops(&mut self, trip: u16, stops: &mut dyn Iterator<Item = u16>) {
        for stop in stops {
            match trip != 0 && self.solution.can_count(trip, stop) {
                true => self.solution.insert(stop, trip, self.solution.trip(trip).last),
                false => self.solution.pool.add(self.solution.instance.order_of(stop)),
            }
        }
    }

    /// The trip that a truck on the road is on.
    fn trip_under_way(&self, kind: u16) -> Option<u16> {
        let under_way =
            self.solution.open_trips().take_while(|&trip| self.solution.trip(trip).is(Flag::UnderWay));
        under_way.filter(|&trip| self.solution.trip(trip).kind == kind).last()
    }

    /// Makes a loose trip the last of a day, given by its last trip so far, or the first of a spare truck's. Returns the
    /// day's last trip.
    fn append(&mut self, trip: u16, kind: u16, last: u16) -> u16 {
        let truck = self.solution.instance.problem.truck(kind);
        let has_truck = if last == 0 { self.solution.spare(kind) > 0 } else { truck.max_trips > 1 };
        if trip == 0 || !self.keeps_trucks || !has_truck {
            return last;
        }
        self.solution.assign(trip, Assignment::to(kind, self.solution.day_of(last), last));
        trip
    }

    /// `fits` says that each trip is known to go on the route's truck.
    pub fn add_route(&mut self, route: Route, fits: bool) {
        let mut last = 0;
        for (stops, depot) in route.trips() {
            let under_way = depot.map_or_else(|| self.trip_under_way(route.kind), |_| None);
            let trip = match under_way {
                Some(trip) => {
                    self.add_stops(trip, &mut stops.iter().copied());
                    last = trip;
                    trip
                }
                None => self.add_loose_trip((route.kind, depot.unwrap_or(0)), &mut stops.iter().copied()),
            };
            if under_way.is_none() {
                last = self.append(trip, route.kind, last);
            }
            if fits && trip != 0 && usize::from(self.solution.trip(trip).length) == stops.len() {
                self.solution.note_fit(trip);
            }
        }
    }

    pub fn add_individual(&mut self, individual: Chromosome) {
        let instance = self.solution.instance;
        if instance.problem.uses(Feature::Split) {
            individual.read_shares(&instance, self.solution.shares_mut());
        }
        individual.routes().for_each(|(route, _)| self.add_route(route, individual.is_feasible()));
        individual.unserved().iter().for_each(|&order| self.solution.pool.add(order));
    }

    /// Takes what still applies of a plan, and leaves every other order in the pool. A split order that has only some
    /// of its visits is in the pool too, and keeps those if it `may_complete` them.
    #[inline(never)]
    pub fn add_plan(&mut self, plan: &[Entry], may_complete: bool) {
        let instance = self.solution.instance;
        if instance.problem.uses(Feature::Split) {
            self.read_shares(plan);
        }
        for route in runs(plan, |entry| matches!(entry, Entry::Route { .. })) {
            let Some(&Entry::Route { kind, .. }) = route.first() else { continue };
            if usize::from(kind) < instance.kinds() {
                self.add_planned_route(kind, route);
            }
        }
        for &order in instance.orders {
            if instance.share_of(order).is_some() {
                self.settle_shares(order, may_complete);
            } else if self.solution.stop(order).trip == 0 {
                self.solution.pool.add(order);
            }
        }
        for trip in 1..=self.solution.totals.highest_trip {
            if self.solution.trip(trip).is_open() {
                self.solution.pack_thoroughly(trip);
            }
        }
    }

    fn add_planned_route(&mut self, kind: u16, entries: &[Entry]) {
        let (instance, mut last) = (self.solution.instance, 0);
        for (index, trip) in
            entries.split_inclusive(|entry| matches!(entry, Entry::Return { .. })).enumerate()
        {
            let depot = trip
                .iter()
                .find_map(|entry| if let Entry::Load { depot } = *entry { Some(depot) } else { None });
            let depot = depot.filter(|&depot| depot < instance.problem.terms.depot_count).unwrap_or(0);
            let under_way = self.trip_under_way(kind).filter(|_| index == 0);
            let mut loaded = under_way.unwrap_or(0);
            for entry in trip {
                match *entry {
                    Entry::Stop { station, .. }
                        if instance.seeks(station) && self.solution.stop(station).trip == 0 =>
                    {
                        match loaded {
                            0 => loaded = self.add_loose_trip((kind, depot), &mut core::iter::once(station)),
                            _ => self.add_stops(loaded, &mut core::iter::once(station)),
                        }
                        if self.solution.stop(station).trip != 0 && instance.share_of(station).is_none() {
                            self.solution.pool.discard(station);
                        }
                    }
                    _ => {}
                }
            }
            last = under_way.unwrap_or_else(|| self.append(loaded, kind, last));
        }
    }

    /// Gives each part exactly what the plan drops there.
    fn read_shares(&mut self, plan: &[Entry]) {
        for visit in runs(plan, |entry| matches!(entry, Entry::Stop { .. })) {
            let Some(&Entry::Stop { station, .. }) = visit.first() else { continue };
            let Some(whole) = self.solution.instance.split_order(station) else { continue };
            let mut ranges = Ranges::default();
            whole.add_drops(visit, &mut ranges);
            whole
                .lines()
                .for_each(|line| ranges.edit(line.index, |range| *range = range.map(|it| it.min(line.most))));
            self.solution.set_share(station, &ranges);
        }
    }

    /// Makes the visits of a split order add up to it: one of them gets the rest of its range.
    fn settle_shares(&mut self, order: u16, may_complete: bool) {
        let (problem, solution) = (self.solution.instance.problem, &mut *self.solution);
        let (visits, rest) = (solution.visits_of(order).count(), solution.rest_of(order));
        let is_empty = |part: u16| solution.orders().total(part) == 0;
        let is_sound = rest.iter().all(|&[_, most]| most >= 0)
            && (visits == 1 || !solution.visits_of(order).any(is_empty));
        let open_part = solution.visits_of(order).max_by_key(|&part| problem.station(part).has_range());
        let Some(part) = open_part.filter(|_| is_sound) else { return solution.evict(order) };
        if rest.iter().any(|&[least, _]| least > 0) && !is_empty(part) {
            solution.pool.add(order);
            if !may_complete {
                solution.evict(order);
            }
            return;
        }
        let (stop, planned) = (solution.stop(part), solution.orders().of(part).to_ranges());
        solution.detach(part);
        let mut ranges = solution.rest_of(order);
        if ranges.iter().all(|&[least, _]| least == 0) {
            (0..MAX_LINES).for_each(|line| ranges.edit(line, |range| range[0] = planned.at(line)[0]));
        }
        solution.set_share(part, &ranges);
        solution.pool.discard(order);
        if solution.can_count(stop.trip, part) {
            solution.insert(part, stop.trip, stop.previous());
        } else {
            solution.close_if_empty(stop.trip);
            solution.evict(order);
        }
    }
}
