//! Between the core's plans, which are flat lists of integers, and plans in the user's units.

use std::collections::{BTreeMap, HashMap};
use std::mem::take;

use tankroute_core::{self as core, Entry, MAX_QUANTITY, NEVER};

use super::{Scaled, parts};
use crate::plan::{Drop, Plan, Reason, Route, Stop, Trip};
use crate::problem::{DEPOT, OrderLine, Problem, Span};

impl Scaled {
    /// The routes, with their departures and their breaks, and the unserved stations of a plan that the core
    /// has verified.
    pub fn read_entries(&self, problem: &Problem, entries: &[Entry]) -> (Vec<Route>, Vec<(usize, Reason)>) {
        let (mut routes, mut unserved) = (Vec::new(), Vec::new());
        for entries in
            entries.chunk_by(|_, next| !matches!(next, Entry::Route { .. } | Entry::Unserved { .. }))
        {
            match entries[0] {
                Entry::Route { kind, number } => {
                    routes.extend(self.fleet.truck(problem, kind, number).map(|truck| {
                        let trips = entries.split_inclusive(|entry| matches!(entry, Entry::Return { .. }));
                        let pause = problem.trucks[truck.kind].breaks.length();
                        let trips = trips.map(|entries| self.read_trip(entries, pause)).collect();
                        Route { truck: truck.kind, number: truck.number, distance: 0.0, trips }
                    }))
                }
                Entry::Unserved { station, reason } => {
                    unserved.push((self.places[usize::from(station)], reason))
                }
                _ => {}
            }
        }
        routes.sort_by_key(|route| (route.truck, route.number));
        // Of the reasons of an order's parts, the first is the most basic.
        unserved.sort_unstable();
        unserved.dedup_by_key(|&mut (station, _)| station);
        // The visits that are fixed may bring an order its least, and leave only a top-up out.
        unserved.retain(|&(station, _)| {
            !problem.places[station].may_split() || !self.is_met(problem, station, &routes)
        });
        settle_drops(problem, &mut routes, &unserved);
        (routes, unserved.into_iter().map(|(station, reason)| (station, reason.into())).collect())
    }

    fn is_met(&self, problem: &Problem, station: usize, routes: &[Route]) -> bool {
        let drops = || {
            routes.iter().flat_map(Route::stops).filter(|it| it.station == station).flat_map(|it| &it.drops)
        };
        let has_had = |line: &OrderLine| {
            drops().filter(|it| it.is_for(line)).map(|it| it.quantity).sum::<f64>()
                + self.units.quantity.undo(1)
                > line.min
        };
        drops().next().is_some() && problem.places[station].order.iter().all(has_had)
    }

    /// A break lasts for `pause`, unless its end is stated.
    fn read_trip(&self, entries: &[Entry], pause: f64) -> Trip {
        let minutes = |ticks: core::Time| self.units.time.undo(ticks);
        let (mut trip, mut arrived, mut next_tank) = (Trip::default(), 0, 0);
        for &entry in entries {
            trip.core_times.extend(time_of(&mut { entry }).map(|time| self.units.time.undo(*time)));
            match (entry, trip.stops.last_mut()) {
                (Entry::Load { depot }, _) => trip.depot = depot.into(),
                (Entry::Departure { time }, _) => trip.departure = minutes(time),
                (Entry::Break { start }, None) => {
                    trip.rest = Some(Span { start: minutes(start), end: minutes(start) + pause })
                }
                (Entry::Stop { station, arrival }, last) => {
                    let station = self.places[usize::from(station)];
                    // Parts that follow one another are one visit, and a break between them comes after it.
                    let is_new = last.is_none_or(|last| last.station != station);
                    trip.stops.extend(is_new.then(|| Stop { station, ..Stop::default() }));
                    arrived = if is_new { arrival } else { -1 };
                }
                (Entry::Break { start }, Some(stop)) => {
                    if stop.rest.is_none() {
                        stop.mark_rest(start <= arrived);
                    }
                    stop.rest.iter_mut().for_each(|rest| rest.end = minutes(start) + pause);
                }
                (Entry::Resume { time }, stop) => stop
                    .map_or(&mut trip.rest, |stop| &mut stop.rest)
                    .iter_mut()
                    .for_each(|rest| rest.end = minutes(time)),
                (Entry::Tank { tank }, _) => next_tank = tank,
                (Entry::Drop { compartment, product, quantity }, Some(stop)) => {
                    let (compartment, product) = (compartment.into(), product.into());
                    let tank = self.tank_name(stop.station, product, take(&mut next_tank));
                    let quantity = self.units.quantity.undo(quantity);
                    match stop
                        .drops
                        .iter_mut()
                        .find(|drop| drop.compartment == compartment && drop.tank == tank)
                    {
                        Some(earlier) => earlier.quantity += quantity,
                        None => stop.drops.push(Drop { compartment, product, quantity, tank }),
                    }
                }
                _ => {}
            }
        }
        trip.stops.iter_mut().for_each(|stop| stop.drops.sort_by_key(|drop| drop.compartment));
        trip
    }

    /// A plan for the core, in its order, with whatever stops the scaled problem has. The visits to a
    /// station are its parts in turn.
    pub fn write_entries(&self, plan: &Plan) -> Vec<Entry> {
        let (mut entries, mut parts_left) = (Vec::new(), HashMap::new());
        let mut next_part = |place| parts_left.entry(place).or_insert_with(|| self.parts_of(place)).next();
        for route in parts::in_order(plan) {
            let number =
                (route.number.saturating_add(1).saturating_sub(self.fleet.first_numbers[route.truck]))
                    .min(u16::MAX.into()) as u16;
            let kind = self.fleet.kind_of[route.truck];
            let pause = self.kinds()[usize::from(kind)].break_time();
            entries.push(Entry::Route { kind, number });
            for Trip { depot, rest, departure, return_time, stops, core_times } in &route.trips {
                let first = entries.len();
                entries.extend((*depot != DEPOT).then_some(Entry::Load { depot: *depot as u8 }));
                entries.extend(
                    rest.iter().flat_map(|&rest| self.break_entries(self.ticks(rest.start), rest, pause)),
                );
                entries.push(Entry::Departure { time: self.ticks(*departure) });
                for stop in stops.iter().filter(|stop| stop.station != DEPOT) {
                    next_part(stop.station)
                        .into_iter()
                        .for_each(|part| self.write_stop(stop, part, pause, &mut entries));
                }
                entries.push(Entry::Return { time: self.ticks(*return_time) });
                for (time, &minutes) in entries[first..].iter_mut().filter_map(time_of).zip(core_times) {
                    // Parts that have become one visit leave the later times without their counterparts.
                    if (self.units.time.undo(*time) - minutes).abs() < Span::GRACE {
                        *time = self.ticks(minutes);
                    }
                }
            }
        }
        for unserved in &plan.unserved {
            let parts = std::iter::from_fn(|| next_part(unserved.station));
            let due = parts.filter(|&part| self.stations[usize::from(part)].is_due());
            entries.extend(due.map(|station| Entry::Unserved { station, reason: unserved.reason.into() }));
        }
        entries
    }

    fn write_stop(&self, stop: &Stop, part: u16, pause: core::Time, entries: &mut Vec<Entry>) {
        let Stop { station, arrival, ref drops, rest } = *stop;
        let arrival = self.ticks(arrival);
        entries.push(Entry::Stop { station: part, arrival });
        let start =
            |rest: Span| if stop.rests_first() { arrival } else { self.ticks(rest.start).max(arrival + 1) };
        entries.extend(rest.into_iter().flat_map(|rest| self.break_entries(start(rest), rest, pause)));
        let (unit, parts) = (self.units.quantity, self.parts_of(station));
        let order = core::Station::whole(&self.stations[parts.start.into()..parts.end.into()]);
        let up = |drop: &Drop| unit.up(drop.quantity, MAX_QUANTITY);
        for (index, drop) in drops.iter().enumerate() {
            let tank = self.tank_number(station, drop.product, drop.tank.as_deref());
            entries.extend((tank > 0).then_some(Entry::Tank { tank }));
            // Drops are rounded up, but not so many of them that the tank gets more than it has ordered.
            let is_beside = |it: &&Drop| (it.product, &it.tank) == (drop.product, &drop.tank);
            let total: i64 = drops.iter().filter(is_beside).map(|it| i64::from(up(it))).sum();
            let lowered =
                drops[..index].iter().filter(is_beside).filter(|it| !unit.is_exact(it.quantity)).count();
            let line = order.tanks().filter(|it| it.0 == drop.product).nth(tank.into());
            let is_over = line.is_some_and(|(.., most)| total - lowered as i64 > most.into());
            let quantity = if is_over { unit.down(drop.quantity, MAX_QUANTITY) } else { up(drop) };
            entries.push(Entry::Drop {
                compartment: drop.compartment as u8,
                product: drop.product as u8,
                quantity,
            });
        }
    }

    /// The end of a break is stated only if it lasts longer than the usual `pause`.
    fn break_entries(
        &self,
        start: core::Time,
        rest: Span,
        pause: core::Time,
    ) -> impl Iterator<Item = Entry> + use<> {
        let is_longer = rest.end - rest.start > self.units.time.undo(pause) + Span::GRACE / 2.0;
        [Entry::Break { start }]
            .into_iter()
            .chain(is_longer.then(|| Entry::Resume { time: self.ticks(rest.end) }))
    }

    pub fn ticks(&self, minutes: f64) -> core::Time {
        (self.units.time.times(minutes).round() as core::Time).clamp(0, NEVER)
    }
}

pub(super) fn time_of(entry: &mut Entry) -> Option<&mut core::Time> {
    match entry {
        Entry::Departure { time }
        | Entry::Return { time }
        | Entry::Resume { time }
        | Entry::Stop { arrival: time, .. }
        | Entry::Break { start: time } => Some(time),
        _ => None,
    }
}

/// Undoes the rounding of each line of each order that is served.
fn settle_drops(problem: &Problem, routes: &mut [Route], unserved: &[(usize, core::Reason)]) {
    let mut lines = BTreeMap::<_, Vec<&mut Drop>>::new();
    for stop in routes.iter_mut().flat_map(|route| &mut route.trips).flat_map(|trip| &mut trip.stops) {
        for drop in &mut stop.drops {
            if let Some(line) = problem.places[stop.station].order.iter().position(|line| drop.is_for(line)) {
                lines.entry((stop.station, line)).or_default().push(drop);
            }
        }
    }
    for ((station, line), mut drops) in
        lines.into_iter().filter(|it| unserved.binary_search_by_key(&it.0.0, |it| it.0).is_err())
    {
        let line = &problem.places[station].order[line];
        let sum = drops.iter().map(|drop| drop.quantity).sum::<f64>();
        let surplus = sum - sum.min(line.max).max(line.min);
        drops.sort_by(|one, other| one.quantity.total_cmp(&other.quantity));
        match drops.as_mut_slice() {
            [only] => only.quantity = only.quantity.min(line.max).max(line.min),
            [.., largest] if surplus.abs() > 1e-12 * line.max => largest.quantity -= surplus,
            _ => {}
        }
    }
}

impl From<core::Reason> for Reason {
    fn from(reason: core::Reason) -> Self {
        match reason {
            core::Reason::NoAccess => Self::NoAccess,
            core::Reason::DoesNotFit => Self::DoesNotFit,
            core::Reason::Unreachable => Self::Unreachable,
            core::Reason::OutOfTime => Self::OutOfTime,
            core::Reason::NotWorthIt => Self::NotWorthIt,
            _ => Self::FleetFull,
        }
    }
}

impl From<Reason> for core::Reason {
    fn from(reason: Reason) -> Self {
        match reason {
            Reason::NoAccess => Self::NoAccess,
            Reason::DoesNotFit => Self::DoesNotFit,
            Reason::Unreachable => Self::Unreachable,
            Reason::OutOfTime => Self::OutOfTime,
            Reason::FleetFull | Reason::LeftOut => Self::FleetFull,
            Reason::NotWorthIt => Self::NotWorthIt,
        }
    }
}
