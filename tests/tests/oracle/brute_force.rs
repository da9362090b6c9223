//! The optimum, from every day that each truck can drive: all trips, depots, loadings and orders of visit.

use super::clock::Clocks;
use super::{Case, Score, Truck, subsets};

const NEVER: f64 = f64::INFINITY;

impl Case {
    pub fn optimum(&self) -> Score {
        let sets = 1 << self.stations.len();
        // For each set, the least cost at which the trucks so far serve exactly that set.
        let mut least = vec![NEVER; sets];
        least[0] = 0.0;
        for kind in 0..self.trucks.len() {
            let days = Days::cheapest(self, kind);
            for _ in 0..self.trucks[kind].count.unwrap_or(self.stations.len()) {
                let with_truck =
                    |set| subsets(set).map(|own| days[own] + least[set ^ own]).fold(NEVER, f64::min);
                least = (0..sets).map(with_truck).collect();
            }
        }
        let feasible = (0..sets).filter(|&set| least[set].is_finite());
        let scores = feasible.map(|set| self.score(|station| set >> station & 1 == 0, least[set]));
        scores
            .min_by(|one, other| one.partial_cmp(other).unwrap())
            .expect("every truck on the road can get home")
    }

    /// The trips that can be loaded at a depot or, without one, delivered from what is on board.
    fn trips(&self, kind: usize, depot: Option<usize>) -> Vec<Trip> {
        let truck = &self.trucks[kind];
        let allowed = (usize::from(depot.is_some())..1 << self.stations.len())
            .filter(|&set| truck.max_stops.is_none_or(|most| set.count_ones() <= most))
            .filter(|&set| {
                self.members(set).all(|station| self.stations[station].barred_truck != Some(kind))
            });
        let loaded = |set| self.loadings(truck, set, depot).into_iter().map(move |gets| Trip { set, gets });
        allowed.flat_map(loaded).collect()
    }

    fn minutes(&self, from: usize, to: usize) -> f64 {
        self.durations.as_ref().map_or(self.distances[from][to] * 60.0 / self.speed, |rows| rows[from][to])
    }
}

impl Truck {
    fn cost(&self, distance: f64, worked: f64) -> f64 {
        let overtime = self.overtime.map_or(0.0, |(after, cost)| cost * (worked - after).max(0.0));
        let wages = self.hour_cost.unwrap_or(0.0) * worked + overtime;
        self.fixed_cost + self.distance_cost * distance + wages / 60.0
    }
}

struct Trip {
    set: usize,
    /// The units for each station.
    gets: Vec<u32>,
}

/// A day so far, but for its times.
#[derive(Clone, Copy, Default)]
struct Day {
    place: usize,
    served: usize,
    trips: u32,
    distance: f64,
    driving: f64,
}

struct Days<'a> {
    case: &'a Case,
    truck: &'a Truck,
    /// Each depot at which the truck may load, and the trips from there.
    terminals: &'a [(usize, Vec<Trip>)],
    /// For each set, the cost of the cheapest day that serves it.
    costs: Vec<f64>,
}

impl Days<'_> {
    fn cheapest(case: &Case, kind: usize) -> Vec<f64> {
        let truck = &case.trucks[kind];
        let depots = truck.loads_at.clone().unwrap_or(vec![truck.home]);
        let terminals: Vec<_> = depots.into_iter().map(|at| (at, case.trips(kind, Some(at)))).collect();
        let mut days =
            Days { case, truck, terminals: &terminals, costs: vec![NEVER; 1 << case.stations.len()] };
        let (home, dawn) = (case.depot_place(truck.home), Clocks::at_dawn(truck));
        if let Some(road) = &truck.on_the_road {
            // Driving straight home is allowed whatever limit it breaks, but a break that is due is taken.
            let (drive, driven) = (case.minutes(road.place, home), road.driven_minutes.unwrap_or(0.0));
            let rest = truck.breaks.filter(|&(after, _)| drive.min(driven) > 0.0 && driven + drive > after);
            days.costs[0] = truck.cost(case.distances[road.place][home], drive + rest.map_or(0.0, |it| it.1));
            let (day, clocks) =
                (Day { place: road.place, trips: 1, ..Day::default() }, dawn.perhaps_resting());
            for trip in case.trips(kind, None) {
                days.drive(day, &clocks, trip.set, &trip.gets);
            }
        } else {
            days.costs[0] = 0.0;
            days.load(Day { place: home, ..Day::default() }, &dawn);
        }
        days.costs
    }

    /// Goes on to every trip from every depot.
    fn load(&mut self, day: Day, clocks: &Clocks) {
        for (depot, trips) in self.terminals.iter().filter(|_| day.trips < self.truck.max_trips) {
            let Some((day, clocks)) = self.travel(day, clocks, self.case.depot_place(*depot)) else {
                continue;
            };
            let clocks = clocks.perhaps_resting().working(self.case.depots[*depot].loading_minutes);
            for trip in trips.iter().filter(|trip| trip.set & day.served == 0) {
                self.drive(Day { trips: day.trips + 1, ..day }, &clocks, trip.set, &trip.gets);
            }
        }
    }

    /// Visits the stations `ahead` in every order, and then goes home or loads again.
    fn drive(&mut self, day: Day, clocks: &Clocks, ahead: usize, gets: &[u32]) {
        for index in self.case.members(ahead) {
            let Some((day, clocks)) = self.travel(day, clocks, index + 1) else { continue };
            let station = &self.case.stations[index];
            let pumping = self.truck.pump_rate.map_or(0.0, |rate| f64::from(gets[index]) / f64::from(rate));
            // A second break at one stop would only lose time, so it need not be ruled out.
            let admitted = clocks.perhaps_resting().admitted(&station.windows);
            let clocks = admitted.working(station.service_minutes + pumping).perhaps_resting();
            self.drive(Day { served: day.served | 1 << index, ..day }, &clocks, ahead ^ (1 << index), gets);
        }
        if ahead == 0 {
            if let Some((day, clocks)) = self.travel(day, clocks, self.case.depot_place(self.truck.home)) {
                let cost = self.truck.cost(day.distance, clocks.least_worked());
                self.costs[day.served] = self.costs[day.served].min(cost);
            }
            self.load(day, clocks);
        }
    }

    fn travel<'t>(&self, day: Day, clocks: &Clocks<'t>, place: usize) -> Option<(Day, Clocks<'t>)> {
        let (distance, minutes) =
            (self.case.distances[day.place][place], self.case.minutes(day.place, place));
        let day = Day { place, distance: day.distance + distance, driving: day.driving + minutes, ..day };
        let may_drive = (distance + minutes).is_finite() && super::keeps(day.driving, self.truck.max_driving);
        Some((day, may_drive.then(|| clocks.driving(minutes))??))
    }
}
