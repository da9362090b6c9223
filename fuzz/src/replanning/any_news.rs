//! Any events, with or without a search between two replans, conserve fuel and orders or are refused.

use std::collections::BTreeMap;

use arbitrary::{Result, Unstructured};
use tankroute_core::*;

use super::super::day::{Day, once_in};
use super::fuel::{self, Visits};
use super::{Call, State, calls, later, search};

pub fn check(mut day: Day, input: &mut Unstructured) -> Result<()> {
    let (mut plan, mut now) = (search(&day, None, 30), 0);
    for _ in 0..4 {
        now = later(now, &day, input)?;
        let (old, calls) = (State::of(&day, &plan), calls(&plan));
        let (visits, mut events) = deliveries(&calls, now, input)?;
        for _ in 0..input.int_in_range(0..=3)? {
            events.push(event(&day, now, input)?);
        }
        let (left, successors) = match old.advanced(&day, now, &events) {
            Ok(outcome) => outcome,
            Err(refusal) => {
                assert!(
                    refusal.event.is_some_and(|index| index < events.len()),
                    "{refusal}: {plan:?}\n{day}"
                );
                continue;
            }
        };
        let story = format!("{events:?} at {now}, from {plan:?}\n{day}");
        assert_orders_are_kept(&old, &left, &events, &story);
        for truck in successors.iter().filter(|it| !it.is_dropped && !is_sighted(it, &events)) {
            let is_pending = |call: &Call| !visits.contains_key(&call.station) && left.is_due(call.station);
            fuel::assert_conserved(
                (&old.trucks[usize::from(truck.kind)], truck),
                &calls,
                &visits,
                is_pending,
            );
        }
        plan = left.adopt(&mut day);
        if !once_in(3, input)? {
            plan = search(&day, Some(&plan), *input.choose(&[0, 20])?);
        }
    }
    Ok(())
}

/// Mostly of stops that have been reached, and now and then in part.
fn deliveries(calls: &[Call], now: Time, input: &mut Unstructured) -> Result<(Visits, Vec<Event>)> {
    let (mut visits, mut events) = (Visits::new(), Vec::new());
    for &Call { station, arrival, ref drops, .. } in calls {
        if (arrival <= now) == once_in(6, input)? {
            continue;
        }
        if drops.is_empty() || !once_in(4, input)? {
            visits.insert(station, None);
            events.push(Event::Delivered { station });
            continue;
        }
        let mut tanks = BTreeMap::new();
        for drop in drops {
            let quantity = *input.choose(&[drop.quantity, drop.quantity / 2, 0])?;
            *tanks.entry((drop.product, drop.tank)).or_default() += quantity;
            events.push(Event::PartDelivered { station, product: drop.product, tank: drop.tank, quantity });
        }
        visits.insert(station, Some(tanks));
    }
    Ok((visits, events))
}

/// It may name what does not exist.
fn event(day: &Day, now: Time, input: &mut Unstructured) -> Result<Event> {
    let station = input.int_in_range(1..=day.places.len() as u16)?;
    let (kind, number) = (input.choose_index(day.trucks.len().max(1))? as u16, *input.choose(&[1, 1, 1, 2])?);
    let (depot, product) =
        (input.choose_index(day.depots.len())? as u8, input.choose_index(day.products)? as u8);
    let (truck, amount) = (TruckEvent::new(kind, number), input.int_in_range(0..=6)?);
    Ok(match input.int_in_range(0..=10)? {
        0 => Event::Cancelled { station },
        1 => Event::Ordered { station, product, quantity: amount * day.litre },
        2 => Event::Order { station, order: day.station(input)? },
        3 | 4 => Event::Late { kind, number, by: amount * day.minute },
        5 => Event::Truck(truck.out_of_service()),
        6 => Event::Truck(truck.at(station - 1)),
        7 => Event::Truck(truck.free_from(now + amount * day.minute)),
        8 => Event::Truck(truck.holding(&[(product, amount / 2 * day.litre)])),
        9 => Event::Closed { depot },
        _ => Event::RunOut { depot, product },
    })
}

/// What is seen of a truck overrides its plan.
fn is_sighted(truck: &Successor, events: &[Event]) -> bool {
    let name = format!("TruckEvent {{ kind: {}, number: {},", truck.kind, truck.number);
    events.iter().any(|event| matches!(event, Event::Truck(seen) if format!("{seen:?}").starts_with(&name)))
}

impl State {
    fn is_due(&self, station: u16) -> bool {
        self.places[usize::from(station)].is_due()
    }

    /// The least and the most that are due, by product.
    fn order(&self, station: u16) -> [[Quantity; 2]; MAX_PRODUCTS] {
        let mut order = [[0; 2]; MAX_PRODUCTS];
        for (product, least, most) in self.places[usize::from(station)].tanks() {
            order[product] = [order[product][0] + least, order[product][1] + most];
        }
        order
    }
}

/// Each station that is due is in the plan once, and is owed what it ordered less what it has had.
fn assert_orders_are_kept(old: &State, new: &State, events: &[Event], story: &str) {
    let mut listed: Vec<u16> = (new.plan.iter())
        .filter_map(|entry| match *entry {
            Entry::Stop { station, .. } | Entry::Unserved { station, .. } => Some(station),
            _ => None,
        })
        .collect();
    listed.sort_unstable();
    let stations = 0..new.places.len() as u16;
    assert_eq!(listed, stations.clone().filter(|&it| new.is_due(it)).collect::<Vec<_>>(), "{story}");

    let is_part = |place: &Station| *place == place.as_further_part();
    let first_part = |station: u16| (0..=station).rfind(|&it| !is_part(&old.places[usize::from(it)]));
    'orders: for first in stations.clone().filter(|&it| first_part(it) == Some(it)) {
        let parts: Vec<u16> = stations.clone().filter(|&it| first_part(it) == Some(first)).collect();
        let order = |state: &State| {
            let mut sums = [[0; 2]; MAX_PRODUCTS];
            for &part in &parts {
                sums.as_flattened_mut()
                    .iter_mut()
                    .zip(state.order(part).as_flattened())
                    .for_each(|(sum, it)| *sum += it);
            }
            sums
        };
        let mut due = order(old);
        let less = |due: &mut [Quantity; 2], quantity: Quantity| *due = due.map(|it| (it - quantity).max(0));
        for &event in events {
            match event {
                Event::Delivered { station } if parts == [station] => due = Default::default(),
                Event::Delivered { station } if parts.contains(&station) => {
                    let drops = calls(&old.plan)
                        .into_iter()
                        .filter(|it| it.station == station)
                        .flat_map(|it| it.drops);
                    drops.for_each(|drop| less(&mut due[usize::from(drop.product)], drop.quantity));
                }
                Event::Cancelled { station } if parts.contains(&station) => due = Default::default(),
                Event::PartDelivered { station, product, quantity, .. } if parts.contains(&station) => {
                    less(&mut due[usize::from(product)], quantity);
                }
                Event::Ordered { station, product, quantity } if parts.contains(&station) => {
                    due[usize::from(product)] = [quantity; 2];
                }
                Event::Order { station, .. } if parts.contains(&station) => continue 'orders,
                _ => {}
            }
        }
        // A delivery that has begun narrows a range to what is being pumped.
        let is_within = |(now, due): ([Quantity; 2], [Quantity; 2])| due[0] <= now[0] && now[1] <= due[1];
        assert!(order(new).into_iter().zip(due).all(is_within), "station {first}: {story}");
    }
}
