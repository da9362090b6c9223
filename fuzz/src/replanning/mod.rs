//! Chains of replans: a day that runs to plan keeps its plan, and any news conserves fuel and orders.

mod any_news;
mod fuel;
mod on_time;

use arbitrary::{Result, Unstructured};
use tankroute_core::*;

use super::day::{Day, Vectors, best_plan};

pub fn check(input: &mut Unstructured) -> Result<()> {
    let news = &mut Unstructured::new(input.bytes(input.len() / 4)?);
    let runs_to_plan = news.arbitrary()?;
    let mut day = Day::with_every_rule(input)?;
    day.terms = day.terms.with_change_cost(*news.choose(&[0, 2 * i64::from(day.minute)])?);
    if runs_to_plan { on_time::check(day, news) } else { any_news::check(day, news) }
}

/// A valid plan.
fn search(day: &Day, start: Option<&[Entry]>, iterations: u64) -> Vec<Entry> {
    let settings = Settings::new().with_population(1).with_iterations(iterations);
    let mut memory = Vectors::new(Shape::of(&day.problem(), &settings).need());
    let mut solver = Solver::new(day.problem(), settings, memory.lend()).unwrap();
    start.into_iter().for_each(|plan| solver.start_from(plan));
    while solver.step(u32::MAX) {}
    let plan = best_plan(&mut solver);
    day.verify(&plan);
    plan
}

/// A little later, on the minute or a tick to either side.
fn later(now: Time, day: &Day, input: &mut Unstructured) -> Result<Time> {
    let step = input.int_in_range(0..=9)? * day.minute + *input.choose(&[0, 0, 1, -1])?;
    Ok(now + step.max(0))
}

/// All that a replan changes.
#[derive(Debug, Clone, PartialEq)]
struct State {
    places: Vec<Station>,
    trucks: Vec<Truck>,
    terms: Terms,
    plan: Vec<Entry>,
}

impl State {
    fn of(day: &Day, plan: &[Entry]) -> Self {
        Self { places: day.places.clone(), trucks: day.trucks.clone(), terms: day.terms, plan: plan.to_vec() }
    }

    /// The state that remains, with no more room for the plan than the documentation asks for.
    fn advanced(&self, day: &Day, now: Time, events: &[Event]) -> Result<(Self, Vec<Successor>), Refusal> {
        let (mut next, mut successors) = (self.clone(), Vec::new());
        let routes = self.plan.iter().filter(|entry| matches!(entry, Entry::Route { .. })).count();
        let parts = self.places.iter().filter(|place| **place == place.as_further_part()).count();
        let room = 2 + 3 * (self.trucks.len() + routes + events.len()) + parts;
        next.plan.resize(self.plan.len() + room, Entry::Return { time: -1 });
        next.trucks.resize(300 + routes, Truck::default());
        let left = Dispatch::new(&mut next.places, day.roads.travel(day.minute), &mut next.terms)
            .with_fleet(&mut next.trucks, self.trucks.len())
            .with_plan(&mut next.plan, self.plan.len())
            .advance(now, events.iter().copied(), |successor| successors.push(successor));
        next.trucks.truncate(left.map_or(self.trucks.len(), |left| left.kinds));
        next.plan.truncate(left.map_or(self.plan.len(), |left| left.entries));
        assert!(left.is_ok() || next == *self, "a refusal has changed something");
        left.map(|_| (next, successors))
    }

    /// Makes this the day's problem, and returns the plan.
    fn adopt(self, day: &mut Day) -> Vec<Entry> {
        (day.places, day.trucks, day.terms) = (self.places, self.trucks, self.terms);
        self.plan
    }
}

/// A stop of a plan.
#[derive(Debug, Clone, PartialEq)]
struct Call {
    truck: (u16, u16),
    trip: usize,
    station: u16,
    arrival: Time,
    /// The arrival at the place after it.
    next_arrival: Time,
    rest: Option<Time>,
    drops: Vec<Poured>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
struct Poured {
    compartment: usize,
    product: u8,
    tank: u8,
    quantity: Quantity,
}

fn calls(plan: &[Entry]) -> Vec<Call> {
    let (mut calls, mut truck, mut trip, mut tank, mut is_at_stop) =
        (Vec::<Call>::new(), (0, 0), 0, 0, false);
    for &entry in plan {
        match (entry, calls.last_mut().filter(|_| is_at_stop)) {
            (Entry::Route { kind, number }, _) => (truck, trip) = ((kind, number), 0),
            (Entry::Stop { station, arrival }, last) => {
                last.into_iter().for_each(|last| last.next_arrival = arrival);
                calls.push(Call {
                    truck,
                    trip,
                    station,
                    arrival,
                    next_arrival: 0,
                    rest: None,
                    drops: Vec::new(),
                });
                is_at_stop = true;
            }
            (Entry::Break { start }, Some(call)) => call.rest = Some(start),
            (Entry::Tank { tank: next }, _) => tank = next,
            (Entry::Drop { compartment, product, quantity }, Some(call)) => {
                let tank = std::mem::take(&mut tank);
                call.drops.push(Poured { compartment: compartment.into(), product, tank, quantity });
            }
            (Entry::Return { time }, last) => {
                last.into_iter().for_each(|last| last.next_arrival = time);
                (trip, is_at_stop) = (trip + 1, false);
            }
            _ => {}
        }
    }
    calls
}
