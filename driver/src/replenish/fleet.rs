//! The trucks one by one, and what a day of trips costs each.
//!
//! This is a quick estimate, by which trips are chosen. The search has the last word on every rule.

use super::calls::Call;
use super::trips::Trip;
use crate::plan::Route;
use crate::problem::{Place, Problem, Span, Truck};

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Leg {
    pub distance: f64,
    pub minutes: f64,
}

impl Leg {
    pub fn of(problem: &Problem, from: usize, to: usize) -> Self {
        Self { distance: problem.distance(from, to), minutes: problem.duration(from, to) }
    }

    /// To each depot.
    pub fn to_depots(problem: &Problem, from: usize) -> Vec<Self> {
        (0..problem.depots.len()).map(|depot| Self::of(problem, from, problem.depot_place(depot))).collect()
    }
}

/// One truck.
pub(super) struct Vehicle {
    /// Its index among the problem's trucks.
    pub kind: usize,
    pub make: usize,
    /// The trips with customers' own orders that it makes in any case.
    pub placed: Vec<usize>,
    to_depots: Vec<Leg>,
}

/// Trucks that load alike and cost alike, whatever their shifts.
pub(super) struct Make {
    pub truck: Truck,
    pub kinds: Vec<usize>,
    pub vehicles: Vec<usize>,
}

pub(super) struct Fleet {
    /// Those of the routes come first, in their order.
    pub vehicles: Vec<Vehicle>,
    pub makes: Vec<Make>,
}

/// What a minute costs, with its share of the fixed cost.
pub(super) fn minute_cost(truck: &Truck) -> f64 {
    truck.hour_cost / 60.0 + rent(truck)
}

/// The fixed cost for each minute of a full day.
pub(super) fn rent(truck: &Truck) -> f64 {
    truck.fixed_cost / day_minutes(truck).max(1.0)
}

pub(super) fn day_minutes(truck: &Truck) -> f64 {
    truck.working_minutes().min(super::DAY)
}

impl Fleet {
    /// No more trucks of a kind are listed than so many `stations` could use.
    pub fn new(problem: &Problem, stations: usize, routes: &[Route]) -> Self {
        let mut kinds: Vec<usize> = routes.iter().map(|route| route.truck).collect();
        for (kind, truck) in problem.trucks.iter().enumerate().filter(|it| it.1.on_the_road.is_none()) {
            let busy = routes.iter().filter(|route| route.truck == kind).count();
            let idle = truck.count.map_or(usize::MAX, |count| (count as usize).saturating_sub(busy));
            kinds.extend(std::iter::repeat_n(kind, idle.min(2 * stations)));
        }
        let mut fleet = Self { vehicles: Vec::new(), makes: Vec::new() };
        let at_any_hour = |truck: &Truck| Truck { shift: None, on_the_road: None, ..truck.clone() };
        let mut make_of = vec![None; problem.trucks.len()];
        for (index, kind) in kinds.into_iter().enumerate() {
            let (truck, makes) = (&problem.trucks[kind], &mut fleet.makes);
            let make = *make_of[kind].get_or_insert_with(|| {
                let known = makes.iter().position(|make| {
                    make.truck.compartments == truck.compartments
                        && at_any_hour(&make.truck).is_like(&at_any_hour(truck))
                });
                makes.extend(known.is_none().then(|| Make {
                    truck: truck.clone(),
                    kinds: Vec::new(),
                    vehicles: Vec::new(),
                }));
                let make = known.unwrap_or(makes.len() - 1);
                makes[make].kinds.push(kind);
                make
            });
            makes[make].vehicles.push(index);
            let to_depots = Leg::to_depots(problem, problem.first_place(truck));
            fleet.vehicles.push(Vehicle { kind, make, placed: Vec::new(), to_depots });
        }
        fleet
    }

    /// The makes that may enter a station, with their indices.
    pub fn makes_for<'a>(&'a self, place: &'a Place) -> impl Iterator<Item = (usize, &'a Make)> {
        self.makes.iter().enumerate().filter(|(_, make)| make.admits(place))
    }
}

impl Make {
    pub fn admits(&self, place: &Place) -> bool {
        self.kinds.iter().any(|&kind| place.admits(kind))
    }
}

/// A driver on the way.
struct Clock<'a> {
    truck: &'a Truck,
    now: f64,
    start: f64,
    /// Until the first wait, the whole day may begin later instead, by so much at the most.
    float: f64,
    distance: f64,
    driving: f64,
    driving_at_break: f64,
    last_break: f64,
}

impl Clock<'_> {
    /// Takes a break first if the leg and the `work` after it would be too long without one.
    fn drive(&mut self, leg: Leg, work: f64) {
        let breaks = self.truck.breaks;
        if breaks.after_minutes.is_some_and(|most| self.driving + leg.minutes - self.driving_at_break > most)
            || breaks
                .after_work_minutes
                .is_some_and(|most| self.now + leg.minutes + work - self.last_break > most)
        {
            self.now += breaks.length();
            (self.driving_at_break, self.last_break) = (self.driving, self.now);
        }
        (self.now, self.driving) = (self.now + leg.minutes, self.driving + leg.minutes);
        self.distance += leg.distance;
    }

    /// Waits until a place is open, and until `ready`. It should not come later than `due`.
    fn begin(&mut self, place: &Place, ready: f64, due: f64) -> Option<f64> {
        let window = place.window_at(self.now.max(ready));
        let begins = self.now.max(ready).max(window.start);
        let delay = (begins - self.now).min(self.float);
        (self.start, self.last_break, self.now) = (self.start + delay, self.last_break + delay, begins);
        self.float = (self.float - delay).min((window.end.min(due) - begins).max(0.0));
        (begins <= window.end + Span::GRACE).then_some(begins)
    }
}

impl Vehicle {
    /// The cost of a day of these trips, with the price of tanks that run dry before their turn; `None` if it cannot be
    /// driven. `note` is told when each delivery begins.
    pub fn day<'a>(
        &self,
        (problem, calls): (&Problem, &[Call]),
        trips: impl Iterator<Item = &'a Trip>,
        mut note: impl FnMut(f64),
    ) -> Option<f64> {
        let (truck, mut to_depots, mut cost) = (&problem.trucks[self.kind], &self.to_depots, 0.0);
        let start = truck.hours().start;
        let mut clock = Clock {
            truck,
            now: start,
            start,
            float: f64::INFINITY,
            distance: 0.0,
            driving: 0.0,
            driving_at_break: 0.0,
            last_break: start,
        };
        let mut count = 0;
        for trip in trips {
            if !truck.is_under_way(count) {
                let loading = problem.depots[trip.depot].loading_minutes;
                clock.drive(to_depots[trip.depot], loading);
                clock.now = clock.begin(problem.terminal(trip.depot), 0.0, f64::INFINITY)? + loading;
            }
            for stop in &trip.stops {
                let (place, call) = (&problem.places[stop.station], stop.call.map(|call| &calls[call]));
                clock.drive(stop.leg, stop.minutes);
                let begins = clock.begin(place, stop.ready, call.map_or(f64::INFINITY, |it| it.dry[1]));
                let begins = begins.filter(|_| place.admits(self.kind))?;
                note(begins);
                (clock.now, cost) =
                    (begins + stop.minutes, cost + call.map_or(0.0, |it| it.lateness(begins)));
            }
            (to_depots, count) = (&trip.to_depots, count + 1);
        }
        if count == 0 {
            return Some(0.0);
        }
        clock.drive(to_depots[truck.home], 0.0);
        let minutes = clock.now - clock.start;
        let holds = count <= truck.max_trips as usize
            && clock.now <= truck.hours().end.min(clock.start + truck.working_minutes()) + Span::GRACE
            && clock.distance.is_finite()
            && truck.max_driving_minutes.is_none_or(|most| clock.driving <= most);
        holds.then(|| cost + truck.costs(clock.distance, minutes).total())
    }
}
