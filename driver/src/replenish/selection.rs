//! Picks the trips of most worth less cost, and gives them to trucks: ruin and recreate under simulated annealing.

use std::collections::BTreeMap;

use rand_core::{Rng, SeedableRng};
use rand_xorshift::XorShiftRng;

use super::calls::Call;
use super::fleet::{Fleet, rent};
use super::trips::Trip;
use super::tuning::TUNING;
use crate::problem::Problem;

/// Of a station's trips, so many of the best are offered to the trucks.
const TRIPS_OFFERED: usize = 3;
/// Of a make's trucks, a trip is offered to so many, besides those that the round has changed.
const TRUCKS_ASKED: usize = 10;
/// The stations from anywhere that a round tries, for the sake of days with time to spare.
const STRANGERS: usize = 6;

/// For each vehicle, the indices of its trips in the order of time.
pub(super) fn select(problem: &Problem, fleet: &Fleet, calls: &[Call], trips: &[Trip]) -> Vec<Vec<usize>> {
    let mut search = Search::new(problem, fleet, calls, trips);
    let own: Vec<_> = trips.iter().filter(|trip| trip.host.is_none()).map(|trip| trip.cost).collect();
    search.typical_cost = own.iter().sum::<f64>() / own.len().max(1) as f64;
    search.recreate((0..calls.len()).collect());
    let rounds = TUNING.rounds * calls.len();
    for round in 0..rounds {
        let before = search.gain;
        search.journal.clear();
        let free = search.ruin();
        search.recreate(free);
        let temperature =
            TUNING.temperature * search.typical_cost * 100_f64.powf(-(round as f64) / rounds as f64);
        if search.gain < before + temperature * (1.0 - search.chance()).ln() {
            for (vehicle, day) in std::mem::take(&mut search.journal).into_iter().rev() {
                search.set(vehicle, day);
            }
            search.gain = before;
        }
    }
    search.days.into_iter().map(|day| day.trips).collect()
}

#[derive(Clone, Default)]
struct Day {
    trips: Vec<usize>,
    cost: f64,
}

/// What a round looks at of each of a call's trips, side by side so that it stays in the cache.
#[derive(Clone, Copy)]
struct Listing {
    trip: usize,
    net: f64,
    relief: f64,
    /// Two of its other calls, or else the same one.
    others: [u32; 2],
}

struct Search<'a> {
    problem: &'a Problem,
    fleet: &'a Fleet,
    calls: &'a [Call],
    trips: &'a [Trip],
    /// For each call: the trips that it is on, and the vehicle and the trip that serve it.
    listed: Vec<Vec<Listing>>,
    served: Vec<Option<(usize, usize)>>,
    days: Vec<Day>,
    /// What is left of each allocation, by its depot and its product.
    allocations: BTreeMap<(usize, usize), f64>,
    /// The worth and the relief of all trips, less the cost of all days.
    gain: f64,
    /// The days as they were before each change of this round.
    journal: Vec<(usize, Day)>,
    typical_cost: f64,
    random: XorShiftRng,
}

impl<'a> Search<'a> {
    fn new(problem: &'a Problem, fleet: &'a Fleet, calls: &'a [Call], trips: &'a [Trip]) -> Self {
        let mut listed = vec![Vec::new(); calls.len()];
        for (index, trip) in trips.iter().enumerate() {
            for call in trip.calls() {
                let others =
                    [0, 1].map(|nth| trip.calls().filter(|&it| it != call).nth(nth).unwrap_or(call) as u32);
                listed[call].push(Listing { trip: index, net: trip.net(), relief: trip.relief, others });
            }
        }
        listed.iter_mut().for_each(|all| all.sort_by(|one, other| other.net.total_cmp(&one.net)));
        let mut allocations = BTreeMap::new();
        for (index, depot) in problem.depots.iter().enumerate() {
            allocations.extend(depot.allocation.iter().map(|(&product, &most)| ((index, product), most)));
        }
        let mut days = Vec::new();
        for vehicle in &fleet.vehicles {
            let placed = || vehicle.placed.iter().map(|&trip| &trips[trip]);
            for (trip, line) in placed()
                .flat_map(|trip| trip.stops.iter().flat_map(|it| &it.placed).map(move |it| (trip, it)))
            {
                allocations.entry((trip.depot, line.product)).and_modify(|left| *left -= line.min);
            }
            // A day that only the search's finer timetable can drive gets nothing more.
            days.push(Day {
                trips: vehicle.placed.clone(),
                cost: vehicle.day((problem, calls), placed(), drop).unwrap_or(0.0),
            });
        }
        let (served, random) = (vec![None; calls.len()], XorShiftRng::seed_from_u64(1));
        Self {
            problem,
            fleet,
            calls,
            trips,
            listed,
            served,
            days,
            allocations,
            gain: 0.0,
            journal: Vec::new(),
            typical_cost: 0.0,
            random,
        }
    }

    /// From 0 up to 1.
    fn chance(&mut self) -> f64 {
        f64::from(self.random.next_u32()) / 2_f64.powi(32)
    }

    fn below(&mut self, count: usize) -> usize {
        (self.chance() * count as f64) as usize
    }

    fn cost(&self, vehicle: usize, trips: impl Iterator<Item = usize>) -> Option<f64> {
        self.fleet.vehicles[vehicle].day((self.problem, self.calls), trips.map(|it| &self.trips[it]), drop)
    }

    /// Gives a vehicle another day, and returns the one that it had.
    fn set(&mut self, vehicle: usize, day: Day) -> Day {
        let old = std::mem::replace(&mut self.days[vehicle], day);
        for (day, sign) in [(&old, -1.0), (&self.days[vehicle], 1.0)] {
            self.gain -= sign * day.cost;
            for (index, trip) in day.trips.iter().map(|&it| (it, &self.trips[it])) {
                self.gain += sign * (trip.worth + trip.relief);
                trip.calls().for_each(|call| self.served[call] = (sign > 0.0).then_some((vehicle, index)));
                for &(product, litres) in &trip.lifts {
                    self.allocations.entry((trip.depot, product)).and_modify(|left| *left -= sign * litres);
                }
            }
        }
        old
    }

    fn change(&mut self, vehicle: usize, day: Day) {
        let old = self.set(vehicle, day);
        self.journal.push((vehicle, old));
    }

    /// Takes the chosen calls off one of a vehicle's trips, or off all.
    fn remove(&mut self, vehicle: usize, only: Option<usize>, free: &mut Vec<usize>) {
        let (old, goes) = (&self.days[vehicle].trips, |trip: usize| only.is_none_or(|it| it == trip));
        let rest = old
            .iter()
            .filter_map(|&it| if goes(it) { self.trips[it].host.map(|host| host.1) } else { Some(it) });
        if let Some(cost) = self.cost(vehicle, rest.clone()) {
            free.extend(old.iter().filter(|&&it| goes(it)).flat_map(|&it| self.trips[it].calls()));
            self.change(vehicle, Day { trips: rest.collect(), cost });
        }
    }

    /// Returns the calls that are worth another try.
    fn ruin(&mut self) -> Vec<usize> {
        let (calls, seed) = (self.calls, self.below(self.calls.len()));
        let (mut free, mut left) = (vec![seed], 1 + self.below(3));
        for &call in [seed].iter().chain(&calls[seed].neighbours) {
            match self.served[call] {
                Some((vehicle, trip)) if left > 0 => {
                    let only = (self.chance() < 0.8).then_some(trip);
                    self.remove(vehicle, only, &mut free);
                    left -= 1;
                }
                None if left > 0 => free.push(call),
                _ => break,
            }
        }
        // Trips far apart compete for the same trucks.
        for _ in 0..STRANGERS {
            let call = self.below(calls.len());
            match (self.served[call], self.chance()) {
                (Some((vehicle, trip)), ..0.3) => self.remove(vehicle, Some(trip), &mut free),
                _ => free.push(call),
            }
        }
        free
    }

    fn recreate(&mut self, free: Vec<usize>) {
        // How far a trip is preferred for meeting several needs at once, which pays where trucks are short.
        let (urgency, noise) =
            ([0.0, 0.0, 0.002, 1.0][self.below(4)], 0.15 * self.typical_cost * self.chance());
        let mut order: Vec<_> =
            free.into_iter().map(|it| (!self.calls[it].is_needed(), self.random.next_u32(), it)).collect();
        order.sort_unstable();
        for (_, _, call) in order {
            let mut offers = [(f64::NEG_INFINITY, usize::MAX); TRIPS_OFFERED];
            for index in 0..if self.served[call].is_none() { self.listed[call].len() } else { 0 } {
                let (Listing { trip: index, net, relief, others }, last) =
                    (self.listed[call][index], offers[TRIPS_OFFERED - 1].0);
                let score = net + urgency * relief;
                if score + noise > last && others.iter().all(|&it| self.served[it as usize].is_none()) {
                    let score = score + noise * self.chance();
                    // A long trip or an allocation may rule it out all the same.
                    if score > last
                        && (others[1] as usize == call && self.allocations.is_empty()
                            || self.is_free(&self.trips[index]))
                    {
                        offers[TRIPS_OFFERED - 1] = (score, index);
                        offers.sort_by(|one, other| other.0.total_cmp(&one.0));
                    }
                }
            }
            let offers = offers.into_iter().map(|it| it.1).filter(|&it| it != usize::MAX);
            // The smallest truck that suits may be all that is left, whatever the best trips are.
            let any = (self.served[call].is_none() && self.calls[call].is_needed())
                .then(|| self.below(self.listed[call].len()));
            let any = any.and_then(|it| Some(self.listed[call].get(it)?.trip));
            if let Some((vehicle, day)) = offers.chain(any).find_map(|trip| self.place(trip)) {
                self.change(vehicle, day);
            }
        }
    }

    fn is_free(&self, trip: &Trip) -> bool {
        let is_allowed = |(&(depot, product), &left): (&(usize, usize), &f64)| {
            let lifted = trip.lifts.iter().filter(|it| depot == trip.depot && it.0 == product).map(|it| it.1);
            lifted.sum::<f64>() <= left.max(0.0)
        };
        trip.calls().all(|call| self.served[call].is_none())
            && self.allocations.iter().all(is_allowed)
            && trip.host.is_none_or(|(vehicle, alone)| self.days[vehicle].trips.contains(&alone))
    }

    /// The day to which a trip adds the least, if that is less than it gains.
    fn place(&mut self, index: usize) -> Option<(usize, Day)> {
        let (trip, fleet) = (&self.trips[index], self.fleet);
        self.is_free(trip).then_some(())?;
        let (mut least, mut best) = (trip.worth + trip.relief, None);
        let make = &fleet.makes[trip.make].truck;
        if make.loading_depots() == [make.home] && trip.cost - rent(make) * trip.minutes > least {
            return None;
        }
        if let Some((vehicle, alone)) = trip.host {
            let trips: Vec<_> =
                self.days[vehicle].trips.iter().map(|&it| if it == alone { index } else { it }).collect();
            let cost = self
                .cost(vehicle, trips.iter().copied())
                .filter(|it| it - self.days[vehicle].cost < least)?;
            return Some((vehicle, Day { trips, cost }));
        }
        let vehicles = &fleet.makes[trip.make].vehicles;
        let (first, mut idle_kind) = (self.below(vehicles.len()), None);
        let changed = self
            .journal
            .iter()
            .rev()
            .take(TRUCKS_ASKED)
            .map(|it| it.0)
            .filter(|&it| fleet.vehicles[it].make == trip.make);
        let in_turn = || vehicles[first..].iter().chain(&vehicles[..first]).copied();
        let [busy, idle] = [false, true].map(|is_idle| {
            let days = &self.days;
            in_turn()
                .take(10 * TRUCKS_ASKED)
                .filter(move |&it| days[it].trips.is_empty() == is_idle)
                .take(TRUCKS_ASKED)
        });
        for vehicle in changed.chain(busy).chain(idle) {
            let (day, kind) = (&self.days[vehicle], fleet.vehicles[vehicle].kind);
            let (truck, taken) =
                (&self.problem.trucks[kind], day.trips.iter().map(|&it| self.trips[it].minutes).sum::<f64>());
            let is_twin = day.trips.is_empty() && idle_kind.replace(kind) == Some(kind);
            if is_twin
                || (truck.loading_depots().len() == 1 && taken + trip.minutes > truck.working_minutes())
            {
                continue;
            }
            // A truck's first trip is charged only its share of the fixed cost, in the hope of others.
            let rebate = if day.trips.is_empty() {
                (truck.fixed_cost - rent(truck) * trip.minutes).max(0.0)
            } else {
                0.0
            };
            // Of days that cost alike, the fullest leaves the most room for a long trip.
            let rebate = rebate + 1e-6 * self.typical_cost * taken;
            for at in usize::from(truck.on_the_road.is_some())..=day.trips.len() {
                let (before, after) = day.trips.split_at(at);
                let Some(cost) = self.cost(vehicle, before.iter().chain([&index]).chain(after).copied())
                else {
                    continue;
                };
                if cost - day.cost - rebate < least {
                    (least, best) = (cost - day.cost - rebate, Some((vehicle, at, cost)));
                }
            }
        }
        let (vehicle, at, cost) = best?;
        let mut trips = self.days[vehicle].trips.clone();
        trips.insert(at, index);
        Some((vehicle, Day { trips, cost }))
    }
}
