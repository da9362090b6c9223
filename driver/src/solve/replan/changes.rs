//! What a replan has changed, station by station.

use super::Remainder;
use crate::plan::{Change, Plan, Standing};
use crate::problem::events::{Events, TruckId};
use crate::problem::{Problem, truck_label};

/// The stations that fare differently in `new` than in `old`.
pub(crate) fn changes(
    problem: &Problem,
    old: &Plan,
    events: &Events,
    remainder: &Remainder,
    new: &Plan,
) -> Vec<Change> {
    // A truck goes by its new id on both sides, so that only real moves show.
    let old_label = |truck: TruckId| match remainder
        .successors
        .binary_search_by_key(&(truck.kind, truck.number), |(it, _)| (it.kind, it.number))
    {
        Ok(found) => remainder.problem.trucks[remainder.successors[found].1].id.clone(),
        Err(_) => truck_label(&problem.trucks[truck.kind], truck.number),
    };
    let mut before = standings(old, problem, &old_label);
    let mut after =
        standings(new, problem, &|truck| truck_label(&remainder.problem.trucks[truck.kind], truck.number));
    for (stations, standing) in
        [(&events.delivered, Standing::Delivered), (&events.cancelled, Standing::Cancelled)]
    {
        for &station in stations {
            let orders_again = after[station] != Standing::NoOrder;
            *(if orders_again { &mut before[station] } else { &mut after[station] }) = standing.clone();
        }
    }
    let all = before.into_iter().zip(after).enumerate();
    all.filter(|(_, (before, after))| before != after)
        .map(|(station, (before, after))| Change { station, before, after })
        .collect()
}

fn standings(plan: &Plan, problem: &Problem, label: &dyn Fn(TruckId) -> String) -> Vec<Standing> {
    let mut standings = vec![Standing::NoOrder; problem.places.len()];
    for route in &plan.routes {
        let truck = Standing::OnTruck(label(TruckId { kind: route.truck, number: route.number }));
        route.stops().for_each(|stop| standings[stop.station] = truck.clone());
    }
    plan.unserved.iter().for_each(|unserved| standings[unserved.station] = Standing::Unserved);
    standings
}
