//! The old plan's stops, and which of them have been made.

use std::collections::HashMap;

use crate::error::{Error, Result};
use crate::plan::{Plan, Stop};
use crate::problem::events::{Delivery, Events, Poured, TruckId};
use crate::problem::{OrderLine, Problem, Span, place_label, truck_label};
use crate::text::Units;

pub(super) struct Call<'a> {
    pub truck: TruckId,
    pub stop: &'a Stop,
    /// When its trip's loading begins.
    pub loading: f64,
    pub delivery: Span,
    pub outcome: Outcome,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Outcome {
    Pending,
    AsPlanned,
    /// What each tank has had, as lines whose `min` is their `max`.
    Short(Vec<OrderLine>),
}

/// For each place, its visits in the order of the core's parts.
pub(super) struct Calls<'a>(pub Vec<Vec<Call<'a>>>);

impl<'a> Calls<'a> {
    /// All still to be made.
    pub fn of(problem: &Problem, plan: &'a Plan) -> Self {
        let mut calls: Vec<Vec<Call>> = problem.places.iter().map(|_| Vec::new()).collect();
        for route in &plan.routes {
            let truck = TruckId { kind: route.truck, number: route.number };
            for (index, trip) in route.trips.iter().enumerate() {
                let is_loaded = problem.trucks[route.truck].is_under_way(index);
                let loading = if is_loaded { f64::NEG_INFINITY } else { route.loading_start(problem, index) };
                for stop in &trip.stops {
                    let delivery = stop.delivery(problem, &problem.trucks[route.truck]);
                    calls[stop.station].push(Call {
                        truck,
                        stop,
                        loading,
                        delivery,
                        outcome: Outcome::Pending,
                    });
                }
            }
        }
        calls.iter_mut().for_each(|visits| visits.sort_by_key(|call| call.truck));
        Self(calls)
    }

    pub fn at(&self, station: usize) -> &[Call<'a>] {
        self.0.get(station).map_or(&[], Vec::as_slice)
    }

    /// Marks what the events say has been delivered. To name a station once more is to name its next visit.
    pub fn mark(&mut self, problem: &Problem, events: &Events) -> Result<()> {
        let mut mentions = HashMap::<_, usize>::new();
        for delivery @ &Delivery { station, truck, .. } in &events.delivered {
            let earlier = *mentions.entry((station, truck)).and_modify(|count| *count += 1).or_default();
            let visits = self.0.get_mut(station).into_iter().flatten();
            let mut visits: Vec<_> = visits.filter(|call| truck.is_none_or(|it| it == call.truck)).collect();
            visits.sort_by(|one, other| one.delivery.start.total_cmp(&other.delivery.start));
            let Some(call) = visits.get_mut(earlier) else {
                return Err(not_planned(problem, delivery, earlier));
            };
            let named = |error: Error| error.at(format_args!("delivered: {}", problem.places[station].id));
            call.outcome = call.outcome_of(problem, delivery.part.as_deref()).map_err(named)?;
        }
        // A station that is said to be served has had the visits that should be over, like any other.
        for (station, visits) in self.0.iter_mut().enumerate() {
            let is_served = mentions.contains_key(&(station, None));
            let is_due = !events.cancelled.contains(&station);
            for call in visits.iter_mut().filter(|call| call.is_overdue(events.now)) {
                if ((events.as_planned && is_due) || is_served) && !events.is_held_up(call.truck) {
                    call.outcome = Outcome::AsPlanned;
                }
            }
        }
        Ok(())
    }
}

fn not_planned(problem: &Problem, delivery: &Delivery, visits: usize) -> Error {
    let id = &problem.places[delivery.station].id;
    Error::input(match delivery.truck {
        _ if visits > 0 => format!("delivered: station {id} is listed more often than the plan visits it"),
        Some(TruckId { kind, number }) => {
            format!(
                "delivered: truck {} does not go to station {id}",
                truck_label(&problem.trucks[kind], number)
            )
        }
        None => format!("delivered: no truck in the plan goes to station {id}"),
    })
}

impl Call<'_> {
    pub fn is_pending(&self) -> bool {
        self.outcome == Outcome::Pending
    }

    /// Whether it should be over, but is not known to be.
    pub fn is_overdue(&self, now: f64) -> bool {
        self.is_pending() && self.delivery.end <= now + Span::GRACE
    }

    /// What the plan puts into each tank.
    pub fn planned(&self) -> Vec<OrderLine> {
        let mut lines = Vec::new();
        for drop in &self.stop.drops {
            let line = OrderLine::new(drop.product, drop.quantity, drop.quantity);
            add(&mut lines, &[OrderLine { tank: drop.tank.clone(), ..line }], 1.0);
        }
        lines
    }

    fn outcome_of(&self, problem: &Problem, part: Option<&[Poured]>) -> Result<Outcome> {
        let Some(part) = part else { return Ok(Outcome::AsPlanned) };
        let (planned, mut got) = (self.planned(), Vec::new());
        let brings = || {
            let station = place_label(&problem.places[self.stop.station]);
            format!("the plan brings {station} {}", in_words(problem, &planned))
        };
        for poured in part {
            let mut tanks = planned.iter().filter(|line| {
                poured.product.is_none_or(|it| it == line.product)
                    && (poured.tank.is_none() || poured.tank == line.tank)
            });
            match (tanks.next(), tanks.next()) {
                (Some(line), None) => add(
                    &mut got,
                    &[OrderLine { min: poured.quantity, max: poured.quantity, ..line.clone() }],
                    1.0,
                ),
                (None, _) => return Err(Error::input(format!("{}, and nothing else", brings()))),
                _ => return Err(Error::input(format!("{}; say of which, as in S4:diesel=3000", brings()))),
            }
        }
        // A sheet in gallons has rounded what was planned.
        let slack = if Units::of(problem).us { 0.2 } else { 0.0 };
        for line in &mut got {
            let most = planned.iter().find(|it| is_same_tank(it, line)).map_or(0.0, |it| it.max);
            if line.max > most * (1.0 + NOISE) + slack {
                return Err(Error::input(format!("{}, and no more is on board for it", brings())));
            } else if line.max >= most * (1.0 - NOISE) - slack {
                (line.min, line.max) = (most, most);
            }
        }
        let is_all = planned.iter().all(|line| got.contains(line));
        Ok(if is_all { Outcome::AsPlanned } else { Outcome::Short(got) })
    }
}

/// The share of a quantity that is only the error of adding decimals.
const NOISE: f64 = 1e-9;

pub(super) fn is_same_tank(one: &OrderLine, other: &OrderLine) -> bool {
    (one.product, &one.tank) == (other.product, &other.tank)
}

/// Adds lines to an order or, with a `sign` of -1, takes them off.
pub(super) fn add(order: &mut Vec<OrderLine>, lines: &[OrderLine], sign: f64) {
    for line in lines {
        let sum =
            |old: f64, more: f64| Some(old + sign * more).filter(|&sum| sum > NOISE * old).unwrap_or(0.0);
        // Where a product has one tank, a line need not name it.
        let is_lone =
            order.iter().filter(|old| old.product == line.product).count() == 1 && line.tank.is_none();
        match order.iter_mut().find(|old| is_same_tank(old, line) || is_lone && old.product == line.product) {
            Some(old) => (old.min, old.max) = (sum(old.min, line.min), sum(old.max, line.max)),
            None if sign > 0.0 => order.push(line.clone()),
            None => {}
        }
    }
    order.retain(|line| line.max > 0.0);
    order.sort_by_key(|line| line.product);
}

/// `5,000 L of diesel (tank 2) and 2,000 to 4,000 L of petrol`.
pub(super) fn in_words(problem: &Problem, order: &[OrderLine]) -> String {
    let units = Units::of(problem);
    let line = |line: &OrderLine| {
        let least = if line.min < line.max {
            format!("{} to ", units.bare_quantity(line.min))
        } else {
            String::new()
        };
        let tank = line.tank.as_ref().map_or_else(String::new, |tank| format!(" (tank {tank})"));
        format!("{least}{} of {}{tank}", units.quantity(line.max), problem.products[line.product].id)
    };
    order.iter().map(line).reduce(|all, next| format!("{all} and {next}")).unwrap_or_else(|| "nothing".into())
}
