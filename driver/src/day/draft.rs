//! A plan while a person edits it: stops and trips are moved, and then the days that have changed are loaded and timed anew.

use std::collections::BTreeMap;

use super::edit::Edit;
use crate::check::{BrokenRule, is_valid_load, is_valid_route, route_violations};
use crate::error::{Error, Result};
use crate::plan::{Drop, Locks, Plan, Reason, Route, Stop, Trip, Unserved};
use crate::problem::events::TruckId;
use crate::problem::{OrderLine, Problem, Span, place_label, truck_label};
use crate::read::Fleet;
use crate::scale::load_orders;
use crate::text::quoted;

/// Breaks are sought for at most so many places of a stop, since that takes long and a move is to be answered at once.
const MOST_TRIED: usize = 6;
/// For the same reason, so many choices of breaks are timed for each.
const BREAK_CHOICES: usize = 200;

/// How good a day looks before it has its breaks. Less is better.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Promise {
    /// The rules that it breaks, and that no break can mend.
    faults: usize,
    cents: i64,
}

pub(super) struct Draft<'a> {
    problem: &'a Problem,
    old: &'a Plan,
    /// The days that the edit has touched. A trip that has lost its stops keeps its place until the end.
    days: BTreeMap<TruckId, Vec<Load>>,
    unserved: Vec<Unserved>,
    locks: Locks,
}

/// A trip, and what goes with it when it moves.
#[derive(Clone, Default)]
struct Load {
    trip: Trip,
    is_locked: bool,
    /// Whether its load and its depot are to be found anew.
    is_changed: bool,
}

impl<'a> Draft<'a> {
    pub fn new(problem: &'a Problem, old: &'a Plan) -> Self {
        Self { problem, old, days: BTreeMap::new(), unserved: old.unserved.clone(), locks: old.locks.clone() }
    }

    /// One that has an order.
    pub fn station(&self, id: &str) -> Result<usize> {
        let found = self.problem.due().find(|(_, place)| place.id == id);
        found
            .map(|it| it.0)
            .ok_or_else(|| Error::input(format!("station {} has no order that is due", quoted(id))))
    }

    fn truck(&self, label: &str) -> Result<TruckId> {
        Fleet::new(&self.problem.trucks).find(label, None)
    }

    fn route(&self, truck: TruckId) -> Option<&'a Route> {
        self.old.routes.iter().find(|route| route.truck_id() == truck)
    }

    /// A trip's truck and index, and the trip.
    fn trip(&self, (label, number): &(String, usize)) -> Result<(TruckId, usize, &'a Trip)> {
        let (truck, index) = (self.truck(label)?, number.wrapping_sub(1));
        let trip = self.route(truck).and_then(|route| route.trips.get(index));
        trip.map(|trip| (truck, index, trip))
            .ok_or_else(|| Error::input(format!("truck {label} has no trip {number}")))
    }

    pub fn stop(&self, trip: &(String, usize), station: usize) -> Result<&'a Stop> {
        let stop = self.trip(trip)?.2.stops.iter().find(|stop| stop.station == station);
        stop.ok_or_else(|| Error::input(format!("trip {} of truck {} does not go there", trip.1, trip.0)))
    }

    /// The truck of each of a station's visits.
    fn visitors(&self, station: usize) -> Vec<TruckId> {
        let visits = |route: &'a Route| {
            route.stops().filter(move |it| it.station == station).map(|_| route.truck_id())
        };
        self.old.routes.iter().flat_map(visits).collect()
    }

    fn day(&mut self, truck: TruckId) -> &mut Vec<Load> {
        let (trips, locks) = (self.route(truck).map_or(&[][..], |route| &route.trips), &self.old.locks.trips);
        let load = |(index, trip): (usize, &Trip)| Load {
            trip: trip.clone(),
            is_locked: locks.contains(&(truck, Some(index))),
            is_changed: false,
        };
        self.days.entry(truck).or_insert_with(|| trips.iter().enumerate().map(load).collect())
    }

    /// The new plan, which may break any rule, and the edit in words.
    pub fn apply(mut self, edit: &Edit) -> Result<(Plan, String)> {
        let name = |station: usize| place_label(&self.problem.places[station]);
        let words = match edit {
            Edit::Stop { station, from, truck, trip, before } => {
                let station = self.station(station)?;
                self.move_stop(station, from.as_ref(), self.truck(truck)?, trip.map(|trip| (trip, *before)))?;
                format!(
                    "moving {} on{} {truck}",
                    name(station),
                    if from.as_ref().is_some_and(|it| it.0 == *truck) { "" } else { "to" }
                )
            }
            Edit::Trip { from, truck, before } => {
                self.move_trip(from, self.truck(truck)?, *before)?;
                format!("moving trip {} of {} to {truck}", from.1, from.0)
            }
            Edit::Quantities { station, from, quantities } => {
                let station = self.station(station)?;
                from.iter().try_for_each(|trip| self.set_quantities(station, trip, quantities))?;
                // Why the former order found no truck says nothing of this one.
                self.unserved
                    .iter_mut()
                    .filter(|it| it.station == station)
                    .for_each(|it| it.reason = Reason::LeftOut);
                format!("the new quantities for {}", name(station))
            }
            Edit::LeaveOut { station } => {
                let station = self.station(station)?;
                self.leave_out(station);
                format!("leaving out {}", name(station))
            }
            Edit::Pin { station, holds } => {
                let station = self.station(station)?;
                let mut trucks = self.visitors(station);
                trucks.dedup();
                self.locks.pins.retain(|pin| pin.0 != station);
                match (holds, &trucks[..]) {
                    (false, _) => {}
                    (true, &[truck]) => self.locks.pins.push((station, truck)),
                    _ => {
                        return Err(Error::input(
                            "only a station that one truck serves can be pinned; lock its trips",
                        ));
                    }
                }
                format!("{} {}", if *holds { "pinning" } else { "releasing" }, name(station))
            }
            Edit::Lock { truck: label, trip, holds } => {
                let truck = self.truck(label)?;
                let index = trip.map(|trip| self.trip(&(label.clone(), trip))).transpose()?.map(|it| it.1);
                self.locks.trips.retain(|&(other, its)| other != truck || index.is_some() && its != index);
                self.locks.trips.extend(holds.then_some((truck, index)));
                self.locks.pins.retain(|pin| *holds || index.is_some() || pin.1 != truck);
                let trip = trip.map(|trip| format!("trip {trip} of ")).unwrap_or_default();
                format!("{} {trip}{label}", if *holds { "locking" } else { "releasing" })
            }
        };
        Ok((self.finish(), words))
    }

    fn move_stop(
        &mut self,
        station: usize,
        from: Option<&(String, usize)>,
        truck: TruckId,
        slot: Option<(usize, Option<usize>)>,
    ) -> Result<()> {
        let origin = from.map(|trip| self.trip(trip)).transpose()?;
        let stop = match from {
            Some(trip) => self.stop(trip, station)?.clone(),
            None if self.visitors(station).is_empty() => Stop { station, ..Stop::default() },
            None => return Err(Error::input("the station is on a trip already")),
        };
        let mut slot = slot.map(|(trip, before)| (trip.wrapping_sub(1), before.map(|it| it.wrapping_sub(1))));
        if let Some((old, index, trip)) = origin {
            let position = trip.stops.iter().position(|it| it.station == station).unwrap_or(0);
            let load = &mut self.day(old)[index];
            load.trip.stops.remove(position);
            load.is_changed = true;
            if let Some((_, Some(before))) = slot.as_mut().filter(|it| (truck, it.0) == (old, index)) {
                *before -= usize::from(*before > position);
            }
        }
        // A pin says nothing of the order of a truck's stops, and cannot hold one visit of several.
        let needs_lock = origin.is_some_and(|it| it.0 == truck) || self.visitors(station).len() > 1;
        self.unserved.retain(|it| it.station != station);
        self.locks.pins.retain(|pin| pin.0 != station);
        self.locks.pins.extend((!needs_lock).then_some((station, truck)));

        let day = self.day(truck).clone();
        let with_stop = |(index, before): (usize, Option<usize>)| {
            let mut day = day.clone();
            if before.is_none() && index <= day.len() {
                day.insert(index, Load::default());
            }
            let load = day.get_mut(index).filter(|load| before.unwrap_or(0) <= load.trip.stops.len())?;
            match load.trip.stops.iter_mut().find(|it| it.station == station) {
                Some(visit) => visit.drops.extend(stop.drops.clone()),
                None => load.trip.stops.insert(before.unwrap_or(0), stop.clone()),
            }
            (load.is_changed, load.is_locked) = (true, load.is_locked || needs_lock);
            Some(day)
        };
        let first = self.first_free_trip(truck);
        let own_trips = (first..=day.len()).map(|index| (index, None));
        let shared = day
            .iter()
            .enumerate()
            .flat_map(|(index, load)| (0..=load.trip.stops.len()).map(move |it| (index, Some(it))));
        let slots = own_trips.chain(shared).filter(|&it| slot.is_none_or(|slot| slot == it));
        self.choose(truck, slots.filter_map(with_stop).collect())
    }

    fn move_trip(&mut self, from: &(String, usize), truck: TruckId, before: Option<usize>) -> Result<()> {
        let (old, index, trip) = self.trip(from)?;
        if index < self.first_free_trip(old) {
            return Err(Error::input("that trip is under way; move its stops one by one"));
        }
        self.day(old)[index].trip.stops.clear();
        self.locks.pins.retain(|pin| pin.1 == truck || trip.stops.iter().all(|stop| stop.station != pin.0));
        let (day, load) =
            (self.day(truck).clone(), Load { trip: trip.clone(), is_locked: true, is_changed: true });
        let slots = (self.first_free_trip(truck)..=day.len())
            .filter(|it| before.is_none_or(|before| before == it + 1));
        self.choose(
            truck,
            slots.map(|at| [&day[..at], std::slice::from_ref(&load), &day[at..]].concat()).collect(),
        )
    }

    fn set_quantities(&mut self, station: usize, trip: &(String, usize), quantities: &[f64]) -> Result<()> {
        let ((truck, index, _), is_shared) = (self.trip(trip)?, self.visitors(station).len() > 1);
        // No truck has this compartment, so the trip is loaded anew.
        let drop = |(line, &quantity): (&OrderLine, &f64)| Drop {
            compartment: usize::MAX,
            product: line.product,
            quantity,
            tank: line.tank.clone(),
        };
        let drops = self.problem.places[station].order.iter().zip(quantities).map(drop);
        let (drops, load) = (drops.filter(|it| it.quantity > 0.0).collect(), &mut self.day(truck)[index]);
        load.trip
            .stops
            .iter_mut()
            .find(|stop| stop.station == station)
            .into_iter()
            .zip([drops])
            .for_each(|(stop, drops)| stop.drops = drops);
        (load.is_changed, load.is_locked) = (true, load.is_locked || is_shared);
        Ok(())
    }

    fn leave_out(&mut self, station: usize) {
        for truck in self.visitors(station) {
            for load in self.day(truck) {
                load.is_changed |= load.trip.stops.extract_if(.., |stop| stop.station == station).count() > 0;
            }
        }
        self.locks.pins.retain(|pin| pin.0 != station);
        self.unserved.retain(|it| it.station != station);
        self.unserved.push(Unserved { station, reason: Reason::LeftOut, detail: String::new() });
    }

    /// No trip can come before one that is under way.
    fn first_free_trip(&self, truck: TruckId) -> usize {
        self.problem.trucks[truck.kind].is_under_way(0).into()
    }

    /// Takes the cheapest of a truck's possible days that holds, or else the one that comes nearest to that.
    fn choose(&mut self, truck: TruckId, days: Vec<Vec<Load>>) -> Result<()> {
        let promise = |day: &[Load]| self.sketches(truck, day).map(|it| it.0).min().unwrap_or_default();
        let mut ranked: Vec<_> = days.into_iter().map(|day| (promise(&day), day)).collect();
        ranked.sort_by_key(|it| it.0);
        let holds = |it: &&(Promise, Vec<Load>)| is_valid_route(self.problem, &self.build(truck, &it.1));
        let best =
            ranked.iter().take_while(|it| it.0.faults == 0).take(MOST_TRIED).find(holds).or(ranked.first());
        let label = truck_label(&self.problem.trucks[truck.kind], truck.number);
        let best = best.ok_or_else(|| Error::input(format!("the day of truck {label} has no such place")))?;
        self.day(truck).clone_from(&best.1);
        Ok(())
    }

    fn promise(&self, route: &Route) -> Promise {
        let broken =
            route_violations(self.problem, route).into_iter().filter(|it| it.rule != BrokenRule::Hours);
        let faults = broken.count() + usize::from(!self.is_in_time(route));
        Promise { faults, cents: (100.0 * route.costs(self.problem).total()) as i64 }
    }

    /// Whether it keeps its windows and its shift, which is far quicker to tell than whether it keeps every rule.
    fn is_in_time(&self, route: &Route) -> bool {
        let (problem, truck) = (self.problem, &self.problem.trucks[route.truck]);
        let is_open = |stop: &Stop| {
            let begins = stop.delivery(problem, truck).start;
            begins <= problem.places[stop.station].window_at(begins).end + Span::GRACE
        };
        route.stops().all(is_open) && route.work(problem).end <= truck.hours().end + Span::GRACE
    }

    /// The trips of a day that are still made.
    fn made<'d>(&self, truck: TruckId, day: &'d [Load]) -> Vec<&'d Load> {
        let is_made = |&(index, load): &(usize, &Load)| {
            !load.trip.stops.is_empty() || index < self.first_free_trip(truck)
        };
        day.iter().enumerate().filter(is_made).map(|it| it.1).collect()
    }

    /// A day without its breaks: with the quantities that its stops have, and then with the least that they may get.
    fn sketches(&self, truck: TruckId, day: &[Load]) -> impl Iterator<Item = (Promise, Route)> {
        let day = self.made(truck, day);
        let has_range =
            |stop: &Stop| self.problem.places[stop.station].order.iter().any(|it| it.min < it.max);
        let can_be_lighter = day.iter().any(|load| load.is_changed && load.trip.stops.iter().any(has_range));
        [false, true]
            .into_iter()
            .take(1 + usize::from(can_be_lighter))
            .map(move |it| self.loaded(truck, &day, it))
    }

    fn build(&self, truck: TruckId, day: &[Load]) -> Route {
        let (problem, mut nearest) = (self.problem, None::<(Promise, Route)>);
        for (promise, sketch) in self.sketches(truck, day) {
            let holds =
                |it: &Route| promise.faults == 0 && self.is_in_time(it) && is_valid_route(problem, it);
            let route = sketch.with_breaks_among(problem, BREAK_CHOICES, holds);
            if is_valid_route(problem, &route) {
                return route;
            }
            nearest = nearest.filter(|it| it.0.faults <= promise.faults).or(Some((promise, route)));
        }
        nearest.unwrap_or_default().1
    }

    /// With `is_light`, each stop of a changed trip gets the least of its order.
    fn loaded(&self, id: TruckId, day: &[&Load], is_light: bool) -> (Promise, Route) {
        let (problem, truck) = (self.problem, &self.problem.trucks[id.kind]);
        let untimed = |load: &&Load| {
            let stops = load.trip.stops.iter().map(|it| Stop {
                station: it.station,
                drops: it.drops.clone(),
                ..Stop::default()
            });
            Trip { depot: load.trip.depot, stops: stops.collect(), ..Trip::default() }
        };
        let mut route = Route {
            truck: id.kind,
            number: id.number,
            distance: 0.0,
            trips: day.iter().map(untimed).collect(),
        };
        let changed = || (0..day.len()).filter(|&index| day[index].is_changed);
        for index in changed() {
            let trip = &mut route.trips[index];
            if !truck.is_under_way(index) && !truck.loading_depots().contains(&trip.depot) {
                trip.depot = truck.loading_depots().first().copied().unwrap_or(truck.home);
            }
            let has_drops = trip
                .stops
                .iter()
                .flat_map(|stop| &stop.drops)
                .all(|it| it.compartment < truck.compartments.len());
            if is_light || !(has_drops && is_valid_load(problem, truck, trip, index)) {
                let orders: Vec<_> =
                    trip.stops.iter().map(|stop| (stop.station, self.share(stop, is_light))).collect();
                let mut drops = load_orders(problem, truck, index, &orders).into_iter().flatten();
                trip.stops.iter_mut().for_each(|stop| stop.drops = drops.next().unwrap_or_default());
            }
        }
        let sketch = |route: &Route| {
            let timed = Plan::timed(problem, vec![route.clone()]).routes.swap_remove(0);
            (self.promise(&timed), timed)
        };
        let mut best = sketch(&route);
        for index in changed().filter(|&index| !truck.is_under_way(index)) {
            for &depot in truck.loading_depots() {
                let former = std::mem::replace(&mut route.trips[index].depot, depot);
                match (depot != former).then(|| sketch(&route)).filter(|it| it.0 < best.0) {
                    Some(better) => best = better,
                    None => route.trips[index].depot = former,
                }
            }
        }
        best
    }

    /// What a stop is to get: what it has, or else its order. One visit of several always keeps its share.
    fn share(&self, stop: &Stop, is_light: bool) -> Vec<OrderLine> {
        let order = &self.problem.places[stop.station].order;
        if stop.drops.is_empty() || is_light && self.visitors(stop.station).len() < 2 {
            return order.clone();
        }
        let exact = |line: &OrderLine| {
            let quantity: f64 = stop.drops.iter().filter(|it| it.is_for(line)).map(|it| it.quantity).sum();
            (quantity > 0.0).then(|| OrderLine { min: quantity, max: quantity, ..line.clone() })
        };
        order.iter().filter_map(exact).collect()
    }

    fn finish(self) -> Plan {
        let is_untouched = |truck: TruckId| !self.days.contains_key(&truck);
        let mut routes: Vec<_> =
            self.old.routes.iter().filter(|it| is_untouched(it.truck_id())).cloned().collect();
        let mut locks = self.locks.clone();
        locks.trips.retain(|&(truck, trip)| trip.is_none() || is_untouched(truck));
        for (&truck, day) in &self.days {
            let (route, trips) = (self.build(truck, day), self.made(truck, day).into_iter().enumerate());
            let locked = trips.filter(|(_, load)| load.is_locked && !load.trip.stops.is_empty());
            locks.trips.extend(locked.map(|(index, _)| (truck, Some(index))));
            routes.extend((!route.trips.is_empty()).then_some(route));
        }
        routes.sort_by_key(Route::truck_id);
        Plan { routes, locks, unserved: self.unserved, ..Plan::default() }.with_totals(self.problem)
    }
}
