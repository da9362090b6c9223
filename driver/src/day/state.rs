//! A day as its last replan has left it, in the core's integers.

use std::collections::HashMap;

use tankroute_core::{self as core, Duty, Entry, Event, MAX_QUANTITY, NEVER, Receipt, Standing};

use super::file::damaged;
use super::journal::{Delivery, Poured, Report, StoredDuty, StoredStanding, TruckName, name_of};
use super::routes::Index;
use super::{Day, remainder, roads};
use crate::check;
use crate::error::Result;
use crate::plan::{Done, Plan, SoFar};
use crate::problem::events::TruckId;
use crate::problem::{Content, Problem, Truck};
use crate::scale::{Extent, Scaled};
use crate::solve::explain;

/// A problem that a board can hold keeps its places without an order, so that both number them alike.
const PLACES_KEPT: usize = 256;

/// How a day that may be replanned is scaled: each truck keeps its kind, and any order can be expressed.
pub(crate) fn extent<'a>(problem: &Problem) -> Extent<'a> {
    let is_small = problem.places.len() <= PLACES_KEPT;
    let ordered = problem.due().map(|(_, station)| station.most_in_all()).sum::<f64>();
    // A compartment without a real limit must not cost the orders their precision.
    let volumes = problem.trucks.iter().map(Truck::volume).filter(|&volume| volume <= 1e3 * ordered.max(1e3));
    Extent {
        places: if is_small { (0..problem.places.len()).collect() } else { Vec::new() },
        quantity: volumes.fold(0.0, f64::max),
        keeps_kinds: true,
        ..Extent::default()
    }
}

pub(super) struct State<'a> {
    pub day: &'a Day,
    /// With each station as it was last given.
    pub problem: Problem,
    /// That problem in integers, and the journal from which the core derives the rest.
    pub given: Scaled,
    pub history: Vec<Event>,
    pub standings: Vec<Standing>,
    /// The problem that the plan was made for. The `parked` trucks are not in its fleet.
    pub scaled: Scaled,
    pub parked: Vec<core::Truck>,
    /// Its trucks are the kinds of `scaled`.
    pub plan: Plan,
    pub is_rounded: bool,
}

impl<'a> State<'a> {
    pub fn of(day: &'a Day, problem: Problem) -> Result<Self> {
        let extent = extent(&problem);
        Self::within(day, problem, extent)
    }

    /// In units that can also express an `extent`.
    pub fn within(day: &'a Day, problem: Problem, mut extent: Extent) -> Result<Self> {
        let outcome = day.last_outcome()?;
        let (stored, trucks) = outcome.as_ref().map_or((&day.plan, &[][..]), |it| (&it.plan, &it.trucks));
        let index = Index::of(&problem);
        let mut plan = stored.resolve(&index)?;

        let trips = || plan.routes.iter().flat_map(|route| &route.trips);
        extent.places.extend(trips().flat_map(|trip| &trip.stops).map(|stop| stop.station));
        extent.places.extend(plan.locks.pins.iter().map(|&(station, _)| station));
        extent.places.extend(trucks.iter().filter_map(|it| index.place(it.at.as_ref()?).ok()));
        extent.contents.extend(trucks.iter().flat_map(|it| it.on_board.iter().flatten()).map(|held| held.1));
        let loads = trips().map(|trip| trip.stops.iter().map(|stop| stop.quantity()).sum());
        extent.quantity = loads.chain(extent.contents.iter().copied()).fold(extent.quantity, f64::max);
        extent.time = trucks.iter().map(|it| it.free).fold(extent.time, f64::max);
        let mut joined = problem.clone();
        roads::join_up(&mut joined);
        let given = Scaled::new(&joined, &Extent { plan: Some(&plan), ..extent })?;

        let mut history = history(day, &index, &given)?;
        for (depot, product, litres) in outcome.iter().flat_map(|it| &it.lifted) {
            history.extend(given.lifting(&problem, (index.depot(depot)?, index.product(product)?, *litres)));
        }
        history.extend(plan.locks.pins.iter().map(|&(station, truck)| {
            let core::TruckId { kind, number } = given.core_id(truck);
            Event::Pinned { station: given.index_of[station], kind, number }
        }));
        let mut standings =
            trucks.iter().map(|it| standing(it, &index, &given)).collect::<Result<Vec<_>>>()?;
        if !standings.is_empty() {
            let in_service = standings.iter().take_while(|it| it.is_in_service());
            let kinds: HashMap<_, _> = in_service
                .zip(0..)
                .filter(|it| it.0.duty == Duty::Working)
                .map(|(it, kind)| (given.truck_id(it.truck), kind))
                .collect();
            let spares: HashMap<usize, usize> = standings
                .iter()
                .zip(0..)
                .filter(|it| it.0.duty == Duty::Spare)
                .map(|(it, kind)| (it.truck.kind.into(), kind))
                .collect();
            let present = |truck: TruckId| {
                let own = kinds.get(&truck).map(|&kind| TruckId { kind, number: 1 });
                own.or_else(|| Some(TruckId { kind: *spares.get(&truck.kind)?, ..truck }))
            };
            plan.rename_trucks(&present)
                .ok_or_else(|| damaged("its plan has a truck that is not in service"))?;
            stand_at_parts(&mut standings, &plan, &given);
        }
        let (scaled, parked) = given.resumed(&history, &standings).map_err(damaged)?;
        Ok(Self {
            day,
            problem,
            given,
            history,
            standings,
            scaled,
            parked,
            plan,
            is_rounded: stored.is_rounded,
        })
    }

    /// The problem that the plan was made for.
    pub fn remaining(&self) -> Problem {
        if self.standings.is_empty() {
            return self.problem.clone();
        }
        let mut left = remainder::remaining(&self.problem, &self.scaled, &self.parked);
        roads::join_up(&mut left);
        left
    }

    /// That problem, and its plan with all that has been done before.
    pub fn present(self) -> Result<(Problem, Plan)> {
        let problem = self.remaining();
        let mut plan = Plan { so_far: self.so_far(&problem)?, ..self.plan }.with_totals(&problem);
        plan.unserved = explain::unserved(
            &problem,
            &plan.routes,
            plan.unserved.iter().map(|it| (it.station, it.reason)).collect(),
        );
        match check::violations(&problem, &plan).first() {
            Some(violation) => Err(damaged(format!("its plan breaks a rule: {violation}"))),
            None => Ok((problem, plan)),
        }
    }

    fn so_far(&self, remaining: &Problem) -> Result<Option<SoFar>> {
        let (Some(now), index) = (self.day.now(), Index::of(&self.problem)) else { return Ok(None) };
        let mut done = Vec::new();
        for report in self.day.reports() {
            let Report::Delivered(Delivery { station, truck, arrival, tanks, .. }) = report else { continue };
            let tank = |it: &Poured| Ok((index.product(&it.product)?, it.tank.clone(), it.quantity));
            let tanks = tanks.iter().map(tank).collect::<Result<_>>()?;
            done.push(Done {
                truck: truck.to_string(),
                station: index.station(station)?,
                arrival: *arrival,
                tanks,
            });
        }
        done.sort_by(|one, other| one.truck.cmp(&other.truck).then(one.arrival.total_cmp(&other.arrival)));
        let stranded = self.parked.iter().map(core::Truck::standing).map(|it| {
            (self.name(it.truck).to_string(), self.contents(&it).into_iter().flatten().collect::<Vec<_>>())
        });
        let left_on_board = stranded.filter(|(_, contents)| !contents.is_empty()).collect();
        Ok(Some(SoFar {
            now,
            done,
            left_on_board,
            detours: roads::detours(&self.problem, remaining, &self.plan),
        }))
    }

    /// The plan for the core.
    pub fn entries(&self) -> Vec<Entry> {
        let remaining = self.is_rounded.then(|| self.remaining());
        self.scaled.write_entries_early(&self.plan, remaining.as_ref())
    }

    pub fn name(&self, truck: core::TruckId) -> TruckName {
        name_of(&self.problem, self.given.truck_id(truck))
    }

    /// What each compartment of a truck holds.
    pub fn contents(&self, standing: &Standing) -> Vec<Option<Content>> {
        remainder::contents(&self.problem, &self.given, standing)
    }

    pub fn stored(&self, standing: &Standing) -> StoredStanding {
        let (minutes, problem) = (|ticks: core::Time| self.given.units.time.undo(ticks), &self.problem);
        let content =
            |held: Option<Content>| held.map(|it| (problem.products[it.product].id.clone(), it.quantity));
        StoredStanding {
            truck: self.name(standing.truck),
            duty: match standing.duty {
                Duty::Working => StoredDuty::Working,
                Duty::Spare => StoredDuty::Spare,
                Duty::Finished => StoredDuty::Finished,
                _ => StoredDuty::Down,
            },
            at: standing.place.map(|place| problem.places[self.given.places[usize::from(place)]].id.clone()),
            keeps_next_stop: standing.keeps_next_stop,
            free: minutes(standing.free),
            delivers_until: standing.delivers_until.map(minutes),
            on_board: self.contents(standing).into_iter().map(content).collect(),
            began: standing.began.map(minutes),
            loadings: standing.loadings,
            driving: minutes(standing.driving),
            driven: minutes(standing.driven),
            worked: minutes(standing.worked),
        }
    }

    /// What has been loaded of each allocation, once the problem that remains is `left`.
    pub fn lifted(&self, left: &Scaled) -> Vec<(String, String, f64)> {
        let by_id = |(depot, product, litres): (usize, usize, f64)| {
            (self.problem.terminal(depot).id.clone(), self.problem.products[product].id.clone(), litres)
        };
        left.lifted(&self.problem).into_iter().map(by_id).collect()
    }

    pub fn delivery(&self, receipt: &Receipt) -> Delivery {
        let (place, units) = (self.given.places[usize::from(receipt.station)], self.given.units);
        let tank = |it: &core::Poured| Poured {
            product: self.problem.products[usize::from(it.product)].id.clone(),
            tank: self.given.tank_name(place, it.product.into(), it.tank),
            planned: units.quantity.undo(it.planned),
            quantity: units.quantity.undo(it.quantity),
        };
        Delivery {
            station: self.problem.places[place].id.clone(),
            truck: self.name(receipt.truck),
            arrival: units.time.undo(receipt.arrival),
            has_more_visits: receipt.has_more_visits,
            tanks: receipt.poured().map(tank).collect(),
        }
    }
}

/// What the journal says of the depots, and of each station since its order was last given.
fn history(day: &Day, index: &Index, scaled: &Scaled) -> Result<Vec<Event>> {
    let (mut events, mut is_superseded) = (Vec::new(), vec![false; scaled.index_of.len()]);
    for report in day.reports().rev() {
        let counts = |id: &str| {
            let place = index.station(id)?;
            Ok((!is_superseded[place] && scaled.index_of[place] != 0).then_some(place))
        };
        match report {
            Report::Station { station, orders_anew: true, .. } => {
                is_superseded[index.station(station["id"].as_str().unwrap_or_default())?] = true;
            }
            Report::Delivered(delivery) => {
                let place: Result<_> = counts(&delivery.station);
                events.extend(place?.map(|place| received(delivery, place, index, scaled)).transpose()?);
            }
            Report::Cancelled(id) => {
                events.extend(counts(id)?.map(|it| Event::Cancelled { station: scaled.index_of[it] }))
            }
            Report::Closed { depot, product } | Report::Opened { depot, product } => {
                let (depot, product) =
                    (index.depot(depot)?, product.as_deref().map(|it| index.product(it)).transpose()?);
                events.push(scaled.restocking(depot, product, matches!(report, Report::Opened { .. })));
            }
            _ => {}
        }
    }
    events.reverse();
    Ok(events)
}

fn received(delivery: &Delivery, place: usize, index: &Index, scaled: &Scaled) -> Result<Event> {
    let (mut receipt, unit) = (Receipt::default(), scaled.units.quantity);
    (receipt.station, receipt.has_more_visits) = (scaled.index_of[place], delivery.has_more_visits);
    for (line, poured) in receipt.lines.iter_mut().zip(&delivery.tanks) {
        let product = index.product(&poured.product)?;
        let (tank, planned) = (
            scaled.tank_number(place, product, poured.tank.as_deref()),
            unit.up(poured.planned, MAX_QUANTITY),
        );
        // What has come in beyond the plan takes no more off the order than the plan would have.
        *line = core::Poured {
            product: product as u8,
            tank,
            planned,
            quantity: unit.up(poured.quantity, planned),
        };
    }
    Ok(Event::Received(receipt))
}

fn standing(stored: &StoredStanding, index: &Index, scaled: &Scaled) -> Result<Standing> {
    let (mut standing, ticks) = (Standing::default(), |minutes: f64| scaled.ticks(minutes).min(NEVER));
    standing.truck = scaled.core_id(index.truck(&stored.truck)?);
    standing.duty = match stored.duty {
        StoredDuty::Working => Duty::Working,
        StoredDuty::Spare => Duty::Spare,
        StoredDuty::Finished => Duty::Finished,
        StoredDuty::Down => Duty::Down,
    };
    standing.place =
        stored.at.as_deref().map(|id| index.place(id)).transpose()?.map(|place| scaled.index_of[place]);
    for (slot, (product, quantity)) in
        standing.on_board.iter_mut().zip(&stored.on_board).filter_map(|it| Some((it.0, it.1.as_ref()?)))
    {
        *slot = (index.product(product)? as u8, scaled.units.quantity.down(*quantity, MAX_QUANTITY));
    }
    (standing.keeps_next_stop, standing.loadings) = (stored.keeps_next_stop, stored.loadings);
    (standing.delivers_until, standing.began) = (stored.delivers_until.map(ticks), stored.began.map(ticks));
    [standing.free, standing.driving, standing.driven, standing.worked] =
        [stored.free, stored.driving, stored.driven, stored.worked].map(ticks);
    Ok(standing)
}

/// A truck that stands at its next stop stands at the part of the order which it is to bring.
fn stand_at_parts(standings: &mut [Standing], plan: &Plan, scaled: &Scaled) {
    for (route, stop, part) in scaled.parts_of_stops(plan) {
        let (standing, is_next) =
            (&mut standings[route.truck], route.stops().next().is_some_and(|it| std::ptr::eq(it, stop)));
        if is_next && standing.place == Some(scaled.index_of[stop.station]) {
            standing.place = Some(part);
        }
    }
}
