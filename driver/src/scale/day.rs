//! A scaled problem on its way through a day.

use std::collections::HashMap;

use tankroute_core::{self as core, Entry, Event, NEVER, Standing, Time};

use super::entries::time_of;
use super::roads::Roads;
use super::{Scaled, parts};
use crate::plan::{Locks, Plan, Route, Stop};
use crate::problem::Problem;
use crate::problem::events::TruckId;

/// By how much a plan file may have rounded a time.
const ROUNDED_MINUTES: f64 = 0.001;

impl Scaled {
    /// The truck of the problem as it was given that the core knows by this lasting name.
    pub fn truck_id(&self, truck: core::TruckId) -> TruckId {
        let kind = usize::from(truck.kind);
        TruckId { kind, number: self.fleet.given_numbers[kind].saturating_add(truck.number.into()) - 1 }
    }

    /// The other way round.
    pub fn core_id(&self, TruckId { kind, number }: TruckId) -> core::TruckId {
        let number = number.saturating_add(1).saturating_sub(self.fleet.given_numbers[kind]);
        core::TruckId { kind: kind as u16, number: number.min(u16::MAX.into()) as u16 }
    }

    /// The event by which a depot of the problem as it was given loses a product or all, or `opens` with them again.
    pub fn restocking(&self, depot: usize, product: Option<usize>, opens: bool) -> Event {
        let depot = depot as u8;
        match product {
            _ if opens => Event::Opened {
                depot,
                products: self.terms.stock(depot) & product.map_or(u16::MAX, |it| 1 << it),
            },
            Some(product) => Event::RunOut { depot, product: product as u8 },
            None => Event::Closed { depot },
        }
    }

    /// What replans have taken off each allocation of the problem as it was `given`: the index of the depot, that of the
    /// product, and the litres.
    pub fn lifted(&self, given: &Problem) -> Vec<(usize, usize, f64)> {
        let lifted = |event| {
            let Event::Allocated { depot, product, quantity: left } = event else { return None };
            let (depot, product) = (usize::from(depot), usize::from(product));
            let all = self.units.allocation(*given.depots[depot].allocation.get(&product)?);
            (left < all).then(|| (depot, product, self.units.quantity.undo(all - left)))
        };
        self.terms.allocations(&self.stations).filter_map(lifted).collect()
    }

    /// The event by which so much has been lifted of an allocation of the problem as it was `given`.
    pub fn lifting(&self, given: &Problem, (depot, product, litres): (usize, usize, f64)) -> Option<Event> {
        let all = self.units.allocation(*given.depots[depot].allocation.get(&product)?);
        let quantity = all - self.units.quantity.up(litres.max(0.0), all);
        Some(Event::Allocated { depot: depot as u8, product: product as u8, quantity })
    }

    /// Each stop of a plan with its route, and the part of its order that `write_entries` makes it.
    pub fn parts_of_stops<'p>(&self, plan: &'p Plan) -> Vec<(&'p Route, &'p Stop, u16)> {
        let mut parts = HashMap::new();
        let stops =
            parts::in_order(plan).into_iter().flat_map(|route| route.stops().map(move |stop| (route, stop)));
        let with_part = |(route, stop): (_, &'p Stop)| {
            Some((
                route,
                stop,
                parts.entry(stop.station).or_insert_with(|| self.parts_of(stop.station)).next()?,
            ))
        };
        stops.filter_map(with_part).collect()
    }

    /// The pins and the locks that hold in a plan.
    pub fn locks(&self, plan: &[Entry]) -> Locks {
        let (mut locks, mut truck, mut trip) = (Locks::default(), TruckId { kind: 0, number: 1 }, 0);
        let kinds = || self.kinds().iter().map(core::Truck::standing).enumerate();
        locks
            .trips
            .extend(kinds().filter(|it| it.1.is_locked).map(|(kind, _)| (TruckId { kind, number: 1 }, None)));
        for entry in plan {
            match *entry {
                Entry::Route { kind, .. } => (truck.kind, trip) = (kind.into(), 0),
                Entry::Return { .. } => trip += 1,
                Entry::Stop { station, .. }
                    if self.stations[usize::from(station)].is_locked_to(&self.kinds()[truck.kind]) =>
                {
                    locks.trips.extend((!locks.holds(truck, trip)).then_some((truck, Some(trip))));
                }
                _ => {}
            }
        }
        for (&place, station) in self.places.iter().zip(&self.stations) {
            let keeper = station
                .pin()
                .and_then(|id| kinds().find(|(_, it)| it.truck == id && it.duty == core::Duty::Working));
            locks.pins.extend(keeper.map(|(kind, _)| (place, TruckId { kind, number: 1 })));
        }
        locks.pins.dedup();
        locks
    }

    /// The problem that a journal leaves of this one, and the trucks that have left the day.
    pub fn resumed(
        &self,
        history: &[Event],
        standings: &[Standing],
    ) -> Result<(Self, Vec<core::Truck>), core::Refusal> {
        let (mut left, mut trucks) = (self.clone(), self.fleet.kinds.clone());
        let kinds = trucks.len();
        trucks.resize(kinds + standings.len(), core::Truck::default());
        let dispatch = core::Dispatch::new(&mut left.stations, self.roads.travel(), &mut left.terms)
            .with_fleet(&mut trucks, kinds);
        let fleet = dispatch.resume(history.iter().copied(), standings.iter().copied())?;
        let parked = trucks.drain(fleet.kinds..).take(fleet.parked).collect();
        if !standings.is_empty() {
            left.replace_fleet(trucks);
        }
        Ok((left, parked))
    }

    /// Lends the stations and the terms to `work`, with the fleet and a plan and room for so many events. Also returns the
    /// trucks and the plan as it leaves them.
    pub fn dispatch<T>(
        &mut self,
        (parked, mut plan): (&[core::Truck], Vec<Entry>),
        events: usize,
        work: impl FnOnce(core::Dispatch) -> T,
    ) -> (T, Vec<core::Truck>, Vec<Entry>) {
        let (kinds, entries, mut trucks) = (self.kinds().len(), plan.len(), [self.kinds(), parked].concat());
        let counted = |it: &core::Truck| {
            if it.count() == core::Truck::UNLIMITED { 1 } else { usize::from(it.count()).max(1) }
        };
        let routes = plan.iter().filter(|entry| matches!(entry, Entry::Route { .. })).count();
        let room = (trucks.iter().map(counted).sum::<usize>() + routes + events)
            .min(core::MAX_KINDS)
            .max(trucks.len());
        trucks.resize(room, core::Truck::default());
        plan.resize(entries + 2 + 3 * (room + events) + self.stations.len(), Entry::default());
        let dispatch = core::Dispatch::new(&mut self.stations, self.roads.travel(), &mut self.terms)
            .with_barred(&self.fleet.barred);
        let outcome = work(
            dispatch.with_fleet(&mut trucks, kinds).with_parked(parked.len()).with_plan(&mut plan, entries),
        );
        (outcome, trucks, plan)
    }

    /// Takes the fleet that a replan has left, each kind of which is an entry of `trucks` in the problem that remains.
    pub fn replace_fleet(&mut self, kinds: Vec<core::Truck>) {
        let first_number = |kind: &core::Truck| match kind.standing() {
            it if it.duty == core::Duty::Spare => self.truck_id(it.truck).number + 1,
            _ => 1,
        };
        self.fleet.first_numbers = kinds.iter().map(first_number).collect();
        self.set_kinds(kinds);
    }

    /// Takes the fleet of a problem that a day begins with.
    pub fn begin_with_fleet(&mut self, kinds: Vec<core::Truck>, problem: &Problem) {
        self.fleet.first_numbers = problem.trucks.iter().map(|truck| truck.first_number).collect();
        self.fleet.given_numbers = self.fleet.first_numbers.clone();
        self.set_kinds(kinds);
    }

    fn set_kinds(&mut self, kinds: Vec<core::Truck>) {
        self.fleet.members = (0..kinds.len()).map(|entry| vec![entry]).collect();
        (self.fleet.kind_of, self.fleet.kinds) = ((0..kinds.len() as u16).collect(), kinds);
    }

    /// The same with the roads of another problem that has the same places.
    pub fn on_roads_of(&self, problem: &Problem) -> Self {
        Self {
            roads: Roads::new(problem, &self.places, self.units.distance, self.units.time),
            ..self.clone()
        }
    }

    /// A plan for the core. If its times come from a file, which has `rounded` them for this problem, each route runs
    /// early by all that rounding can add up to: a truck that reaches a station just as its window closes must not lose it.
    pub fn write_entries_early(&self, plan: &Plan, rounded: Option<&Problem>) -> Vec<Entry> {
        let mut entries = self.write_entries(plan);
        let routes = entries.chunk_by_mut(|_, next| !matches!(next, Entry::Route { .. }));
        for ((entries, route), problem) in routes.zip(parts::in_order(plan)).zip(rounded.into_iter().cycle())
        {
            let margin = self.margin(problem, route);
            entries.iter_mut().filter_map(time_of).for_each(|time| *time = (*time - margin).max(0));
        }
        entries
    }

    fn margin(&self, problem: &Problem, route: &Route) -> Time {
        let (time, truck) = (self.units.time, &problem.trucks[route.truck]);
        let pumping = route.stops().map(|stop| truck.pumping_minutes(stop.quantity()));
        let steps: Vec<f64> =
            route.all_legs(problem).map(|leg| problem.duration(leg.from, leg.to)).chain(pumping).collect();
        let is_exact = |&minutes: &f64| {
            time.is_exact(minutes)
                && ((minutes / ROUNDED_MINUTES).round() * ROUNDED_MINUTES - minutes).abs() < 1e-9
        };
        if steps.iter().all(is_exact) { 0 } else { time.up(ROUNDED_MINUTES, NEVER) + steps.len() as Time }
    }
}
