//! The optimum, from every day that each truck can drive: all trips, loadings and orders of visit.

use super::{Case, Score, Truck, subsets};

const NEVER: f64 = f64::INFINITY;
/// Minutes forgiven for the error of binary fractions.
const HAIR: f64 = 1e-9;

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
}

/// A day so far.
#[derive(Clone, Copy)]
struct Day {
    place: usize,
    served: usize,
    trips: u32,
    distance: f64,
    /// The time, had the day begun as early as it can.
    clock: f64,
    /// The minutes spent, waiting left out.
    busy: f64,
    /// The latest beginning that is late nowhere.
    latest_start: f64,
}

impl Day {
    fn after(self, minutes: f64) -> Self {
        Self { clock: self.clock + minutes, busy: self.busy + minutes, ..self }
    }
}

struct Days<'a> {
    case: &'a Case,
    truck: &'a Truck,
    /// For each set, the cost of the cheapest day that serves it.
    costs: Vec<f64>,
}

/// The trips that can be loaded: a set, and what each station gets.
type Trips = [(usize, Vec<u32>)];

impl<'a> Days<'a> {
    fn cheapest(case: &'a Case, kind: usize) -> Vec<f64> {
        let truck = &case.trucks[kind];
        let sets = 1usize << case.stations.len();
        let trips = |under_way: bool| -> Vec<_> {
            let allowed = (usize::from(!under_way)..sets)
                .filter(|&set| truck.max_stops.is_none_or(|most| set.count_ones() <= most))
                .filter(|&set| {
                    case.members(set).all(|station| case.stations[station].barred_truck != Some(kind))
                });
            allowed
                .flat_map(|set| case.loadings(truck, set, under_way).into_iter().map(move |gets| (set, gets)))
                .collect()
        };
        let mut days = Self { case, truck, costs: vec![NEVER; sets] };
        let clock = truck.shift.map_or(0.0, |shift| shift.0);
        let dawn =
            Day { place: 0, served: 0, trips: 0, distance: 0.0, clock, busy: 0.0, latest_start: NEVER };
        let from_depot = trips(false);
        if let Some(road) = &truck.on_the_road {
            for (set, gets) in trips(true) {
                days.drive(Day { place: road.place, latest_start: clock, ..dawn }, set, &gets, &from_depot);
            }
        } else {
            days.costs[0] = 0.0;
            days.reload(dawn, &from_depot);
        }
        days.costs
    }

    fn reload(&mut self, day: Day, trips: &Trips) {
        if day.trips < self.truck.max_trips {
            for (set, gets) in trips.iter().filter(|(set, _)| set & day.served == 0) {
                self.drive(day.after(self.case.loading_minutes), *set, gets, trips);
            }
        }
    }

    /// Visits the stations `ahead` in every order, returns, and goes on to any later trip.
    fn drive(&mut self, day: Day, ahead: usize, gets: &[u32], trips: &Trips) {
        for station in self.case.members(ahead) {
            if let Some(day) = self.serve(day, station, gets[station]) {
                self.drive(day, ahead ^ (1 << station), gets, trips);
            }
        }
        if let (0, Some(home)) = (ahead, self.travel(day, 0)) {
            let truck = self.truck;
            let worked = home.busy.max(home.clock - home.latest_start);
            let in_time = truck.shift.is_none_or(|shift| home.clock <= shift.1 + HAIR)
                && truck.max_minutes.is_none_or(|most| worked <= most + HAIR);
            // Driving straight home is allowed however late it is.
            if in_time || home.served == 0 {
                let cost = truck.fixed_cost + truck.distance_cost * home.distance;
                self.costs[home.served] = self.costs[home.served].min(cost);
                self.reload(Day { trips: home.trips + 1, ..home }, trips);
            }
        }
    }

    fn serve(&self, day: Day, index: usize, units: u32) -> Option<Day> {
        let station = &self.case.stations[index];
        let (opens, closes) = station.window.unwrap_or((0.0, NEVER));
        let arrived = self.travel(day, index + 1).filter(|arrived| arrived.clock <= closes + HAIR)?;
        let admitted = Day {
            served: day.served | 1 << index,
            clock: arrived.clock.max(opens),
            latest_start: arrived.latest_start.min(closes - arrived.busy),
            ..arrived
        };
        let pumping = self.truck.pump_rate.map_or(0.0, |rate| f64::from(units) / f64::from(rate));
        Some(admitted.after(station.service_minutes + pumping))
    }

    fn travel(&self, day: Day, to: usize) -> Option<Day> {
        let distance = self.case.distances[day.place][to];
        let minutes = self
            .case
            .durations
            .as_ref()
            .map_or(distance * 60.0 / self.case.speed, |rows| rows[day.place][to]);
        (distance + minutes).is_finite().then(|| Day {
            place: to,
            distance: day.distance + distance,
            ..day.after(minutes)
        })
    }
}
