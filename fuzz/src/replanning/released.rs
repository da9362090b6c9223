//! The same for the first release's `replan`, with or without a search between two calls.

use std::collections::BTreeSet;

use arbitrary::{Result, Unstructured};
use tankroute_core::*;

use super::super::day::{Day, once_in};
use super::{Call, State, calls, fuel, later, search};

#[derive(Default)]
struct News {
    delivered: Vec<u16>,
    cancelled: Vec<u16>,
    orders: Vec<(u16, Station)>,
    trucks: Vec<TruckEvent>,
}

pub fn check(mut day: Day, input: &mut Unstructured) -> Result<()> {
    let (mut plan, mut now) = (search(&day, None, 30), 0);
    // What each stop was planned to get by the last search.
    let mut searched = calls(&plan);
    for _ in 0..4 {
        now = later(now, &day, input)?;
        let News { delivered, cancelled, orders, trucks } = News::arbitrary(&day, &plan, now, input)?;
        let events = Events::at(now).with_delivered(&delivered).with_cancelled(&cancelled);
        let events = events.with_orders(&orders).with_trucks(&trucks);
        let (old, mut successors) = (State::of(&day, &plan), Vec::new());
        day.trucks.resize(old.trucks.len() + 600, Truck::default());
        let (kinds, tell) = (old.trucks.len(), |it| successors.push(it));
        let left = replan(&mut day.places, &mut day.trucks, kinds, &day.terms, &mut plan, &events, tell);
        day.trucks.truncate(left.map_or(kinds, |left| left.kinds));
        let Ok(left) = left else {
            assert_eq!(State::of(&day, &plan), old);
            continue;
        };
        plan.truncate(left.entries);

        let mut expected = due(&old.places);
        expected.retain(|it| ![&delivered, &cancelled].iter().any(|gone| gone.contains(it)));
        expected.retain(|station| orders.iter().all(|(at, _)| at != station));
        expected.extend(orders.iter().filter(|(_, order)| order.is_due()).map(|&(at, _)| at));
        assert_eq!(due(&day.places), expected);

        let (calls_before, visits) = (calls(&old.plan), delivered.iter().map(|&it| (it, None)).collect());
        let is_pending = |call: &Call| {
            !delivered.contains(&call.station)
                && !cancelled.contains(&call.station)
                && old.places[usize::from(call.station)].is_due()
        };
        for truck in successors.iter().filter(|truck| !truck.is_dropped) {
            let before = &old.trucks[usize::from(truck.kind)];
            fuel::assert_conserved((before, truck), &calls_before, &visits, is_pending);
        }
        for call in calls(&plan) {
            assert!(
                searched.iter().any(|it| (it.station, &it.drops) == (call.station, &call.drops)),
                "{call:?}"
            );
        }
        if !once_in(3, input)? {
            plan = search(&day, Some(&plan), 20);
            searched = calls(&plan);
        }
    }
    Ok(())
}

fn due(places: &[Station]) -> BTreeSet<u16> {
    (0..).zip(places).filter(|(_, it)| it.is_due()).map(|(at, _)| at).collect()
}

impl News {
    fn arbitrary(day: &Day, plan: &[Entry], now: Time, input: &mut Unstructured) -> Result<Self> {
        let mut news = Self::default();
        for entry in plan {
            match (*entry, input.int_in_range(0..=9)?) {
                (Entry::Stop { station, .. }, 7..) => news.delivered.push(station),
                (Entry::Stop { station, .. } | Entry::Unserved { station, .. }, 5) => {
                    news.cancelled.push(station)
                }
                (Entry::Route { kind, number }, 9) => {
                    news.trucks.push(TruckEvent::new(kind, number).out_of_service())
                }
                (Entry::Route { kind, number }, 8) => {
                    news.trucks.push(TruckEvent::new(kind, number).free_from(now + 3 * day.minute));
                }
                _ => {}
            }
        }
        if once_in(2, input)? {
            news.orders.push((input.int_in_range(0..=day.places.len() as u16)?, day.station(input)?));
        }
        if once_in(12, input)? {
            news.delivered.push(input.int_in_range(0..=20)?);
        }
        Ok(news)
    }
}
