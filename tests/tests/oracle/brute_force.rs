//! The optimum, from every day that each truck can drive: all trips, depots, loadings and orders of visit.

use super::clock::Clocks;
use super::{Case, Score, Truck, subsets};

const NEVER: f64 = f64::INFINITY;

/// The units of each product that are lifted at each terminal, where it has an allocation.
type Lifted = [[u32; 3]; 2];

/// The ways to serve one set of stations, each a cost and what it lifts. None is outdone by another.
#[derive(Clone, Default)]
struct Ways(Vec<(f64, Lifted)>);

impl Ways {
    fn add(&mut self, way: (f64, Lifted)) {
        let outdoes = |one: &(f64, Lifted), other: &(f64, Lifted)| {
            one.0 <= other.0
                && one.1.as_flattened().iter().zip(other.1.as_flattened()).all(|(one, other)| one <= other)
        };
        if way.0 < NEVER && !self.0.iter().any(|known| outdoes(known, &way)) {
            self.0.retain(|known| !outdoes(&way, known));
            self.0.push(way);
        }
    }
}

impl Case {
    pub fn optimum(&self) -> Score {
        let sets = 1 << self.stations.len();
        // For each set, the ways in which the trucks so far serve exactly that set.
        let mut best = vec![Ways::default(); sets];
        best[0].add(Default::default());
        for kind in 0..self.trucks.len() {
            let days = Days::cheapest(self, kind);
            for _ in 0..self.trucks[kind].count.unwrap_or(self.stations.len()) {
                best = (0..sets).map(|set| self.with_truck(set, &days, &best)).collect();
            }
        }
        let score = |set: usize, cost| self.score(|station| set >> station & 1 == 0, cost);
        let scores = (0..sets).flat_map(|set| best[set].0.iter().map(move |way| score(set, way.0)));
        scores
            .min_by(|one, other| one.partial_cmp(other).unwrap())
            .expect("every truck on the road can get home")
    }

    fn with_truck(&self, set: usize, days: &[Ways], others: &[Ways]) -> Ways {
        let mut ways = Ways::default();
        for own in subsets(set) {
            for (day, rest) in
                days[own].0.iter().flat_map(|day| others[set ^ own].0.iter().map(move |rest| (day, rest)))
            {
                self.both(day.1, rest.1).into_iter().for_each(|lifted| ways.add((day.0 + rest.0, lifted)));
            }
        }
        ways
    }

    /// The sum, if it keeps to the allocations.
    fn both(&self, one: Lifted, other: Lifted) -> Option<Lifted> {
        let mut sum = Lifted::default();
        for (depot, terms) in self.depots.iter().enumerate() {
            for (product, most) in
                terms.allocation.iter().enumerate().filter_map(|(it, most)| Some((it, (*most)?)))
            {
                sum[depot][product] =
                    Some(one[depot][product] + other[depot][product]).filter(|&it| it <= most)?;
            }
        }
        Some(sum)
    }

    fn premium(&self, depot: usize, load: [u32; 3]) -> f64 {
        let lowest = |product: usize| {
            self.depots.iter().filter_map(|it| Some(it.prices.as_ref()?[product])).fold(NEVER, f64::min)
        };
        let prices = self.depots[depot].prices.iter().flatten().enumerate();
        prices.map(|(product, price)| (price - lowest(product)) * f64::from(load[product])).sum()
    }

    /// The trips that can be loaded at a depot or, without one, delivered from what is on board.
    fn trips(&self, kind: usize, depot: Option<usize>) -> Vec<Trip> {
        let truck = &self.trucks[kind];
        let allowed = (usize::from(depot.is_some())..1 << self.stations.len())
            .filter(|&set| truck.max_stops.is_none_or(|most| set.count_ones() <= most))
            .filter(|&set| {
                self.members(set).all(|station| self.stations[station].barred_truck != Some(kind))
            });
        let loaded = |set| {
            self.loadings(truck, set, depot).into_iter().map(move |(gets, load)| Trip { set, gets, load })
        };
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
    /// Those of each product.
    load: [u32; 3],
}

/// A day so far, but for its times.
#[derive(Clone, Copy, Default)]
struct Day {
    place: usize,
    served: usize,
    trips: u32,
    distance: f64,
    driving: f64,
    premium: f64,
    lifted: Lifted,
}

struct Days<'a> {
    case: &'a Case,
    truck: &'a Truck,
    /// Each depot at which the truck may load, and the trips from there.
    terminals: &'a [(usize, Vec<Trip>)],
    /// For each set, the days that serve it.
    ways: Vec<Ways>,
}

impl Days<'_> {
    fn cheapest(case: &Case, kind: usize) -> Vec<Ways> {
        let truck = &case.trucks[kind];
        let depots = truck.loads_at.clone().unwrap_or(vec![truck.home]);
        let terminals: Vec<_> = depots.into_iter().map(|at| (at, case.trips(kind, Some(at)))).collect();
        let mut days = Days {
            case,
            truck,
            terminals: &terminals,
            ways: vec![Ways::default(); 1 << case.stations.len()],
        };
        let (home, dawn) = (case.depot_place(truck.home), Clocks::at_dawn(truck));
        if let Some(road) = &truck.on_the_road {
            // Driving straight home is allowed whatever limit it breaks, but a break that is due is taken.
            let drive = case.minutes(road.place, home);
            let is_due = |limit: Option<f64>, so_far: Option<f64>| {
                limit
                    .zip(so_far)
                    .is_some_and(|(limit, so_far)| drive.min(so_far) > 0.0 && so_far + drive > limit)
            };
            let rests = is_due(truck.break_after, road.driven_minutes)
                || is_due(truck.break_after_work, road.worked_minutes);
            let rest = truck.break_minutes.filter(|_| rests).unwrap_or(0.0);
            days.ways[0].add((truck.cost(case.distances[road.place][home], drive + rest), Lifted::default()));
            let (day, clocks) =
                (Day { place: road.place, trips: 1, ..Day::default() }, dawn.perhaps_resting());
            for trip in case.trips(kind, None) {
                days.drive(day, &clocks, trip.set, &trip.gets);
            }
        } else {
            days.ways[0].add(Default::default());
            days.load(Day { place: home, ..Day::default() }, &dawn);
        }
        days.ways
    }

    /// Goes on to every trip from every depot.
    fn load(&mut self, day: Day, clocks: &Clocks) {
        for (depot, trips) in self.terminals.iter().filter(|_| day.trips < self.truck.max_trips) {
            let Some((day, clocks)) = self.travel(day, clocks, self.case.depot_place(*depot)) else {
                continue;
            };
            let terms = &self.case.depots[*depot];
            let clocks = clocks.perhaps_resting().admitted(&terms.windows).working(terms.loading_minutes);
            for trip in trips.iter().filter(|trip| trip.set & day.served == 0) {
                let mut load = Lifted::default();
                load[*depot] = trip.load;
                let Some(lifted) = self.case.both(day.lifted, load) else { continue };
                let premium = day.premium + self.case.premium(*depot, trip.load);
                self.drive(
                    Day { trips: day.trips + 1, premium, lifted, ..day },
                    &clocks,
                    trip.set,
                    &trip.gets,
                );
            }
        }
    }

    /// Visits the stations `ahead` in every order, and then goes home or loads again.
    fn drive(&mut self, day: Day, clocks: &Clocks, ahead: usize, gets: &[u32]) {
        for index in self.case.members(ahead) {
            let Some((day, clocks)) = self.travel(day, clocks, index + 1) else { continue };
            let station = &self.case.stations[index];
            let pumping = self.truck.pump_rate.map_or(0.0, |rate| f64::from(gets[index]) / f64::from(rate));
            let clocks = clocks.delivering(&station.windows, station.service_minutes + pumping);
            self.drive(Day { served: day.served | 1 << index, ..day }, &clocks, ahead ^ (1 << index), gets);
        }
        if ahead == 0 {
            if let Some((day, clocks)) = self.travel(day, clocks, self.case.depot_place(self.truck.home)) {
                let cost = self.truck.cost(day.distance, clocks.least_worked());
                self.ways[day.served].add((cost + day.premium, day.lifted));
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
