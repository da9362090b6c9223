//! The core's problem after a replan, in the user's units and names. What the core has left alone keeps the
//! user's own number, which may be finer than the core's.

use std::collections::{HashMap, HashSet};

use tankroute_core::{self as core, NEVER, Quantity, Time};

use crate::problem::events::TruckId;
use crate::problem::{
    Compartment, Content, OnTheRoad, OrderLine, Overtime, Problem, Span, Truck, has_own_number,
};
use crate::scale::Scaled;

/// The problem that remains of `problem`, whose `scaled` has had its stations and terms brought up to date.
/// Each of `kinds` becomes an entry of `trucks`, here and in `scaled`, and comes with the truck that it was;
/// number 0 is an unlimited kind itself. `dropped` are the trucks that have left the day.
pub(crate) fn remaining(
    problem: &Problem,
    scaled: &mut Scaled,
    kinds: &[(TruckId, core::Truck)],
    dropped: &[TruckId],
) -> Problem {
    let mut left = Problem { trucks: fleet(problem, scaled, kinds, dropped), ..problem.clone() };
    left.reading.options.clear();
    for station in problem.stations() {
        let (place, parts) = (&mut left.places[station], scaled.parts_of(station));
        let parts = &scaled.stations[parts.start.into()..parts.end.into()];
        place.order = order_left(&place.order, parts, scaled);
        place.visit &= parts.iter().any(core::Station::is_due);
        if let Some(admitted) = &mut place.trucks {
            *admitted =
                (0..kinds.len()).filter(|&new| admitted.binary_search(&kinds[new].0.kind).is_ok()).collect();
        }
    }
    for (index, depot) in (0..).zip(&mut left.depots) {
        let stock: Vec<_> =
            (0..problem.products.len()).filter(|it| scaled.terms.stock(index) >> it & 1 == 1).collect();
        if depot.products.is_some() || stock.len() < problem.products.len() {
            depot.products = Some(stock);
        }
    }
    let entries: Vec<_> = (0..kinds.len()).map(Some).collect();
    scaled.replace_fleet(kinds.iter().map(|&(_, kind)| kind).collect(), &entries);
    left
}

fn order_left(order: &[OrderLine], parts: &[core::Station], scaled: &Scaled) -> Vec<OrderLine> {
    let unit = scaled.units.quantity;
    let line_left = |(index, line): (usize, &OrderLine)| {
        let tank = order[..index].iter().filter(|earlier| earlier.product == line.product).count();
        let shares = parts.iter().filter_map(|part| part.tanks().filter(|it| it.0 == line.product).nth(tank));
        let [least, most] =
            shares.fold([0.0; 2], |sum, it| [sum[0] + f64::from(it.1), sum[1] + f64::from(it.2)]);
        // No truck takes more than the core can count.
        let is_same = |left: f64, own: f64| {
            (left - unit.times(own).min(core::MAX_QUANTITY.into())).abs() < parts.len() as f64
        };
        let restored =
            |left: f64, own: f64| if left > 0.0 && is_same(left, own) { own } else { unit.undo(left) };
        let (min, max) = (restored(least, line.min), restored(most, line.max));
        (max > 0.0).then(|| OrderLine { min: min.min(max), max, ..line.clone() })
    };
    order.iter().enumerate().filter_map(line_left).collect()
}

fn fleet(
    problem: &Problem,
    scaled: &Scaled,
    kinds: &[(TruckId, core::Truck)],
    dropped: &[TruckId],
) -> Vec<Truck> {
    let quantity = scaled.units.quantity;
    let rounded =
        problem.places.iter().flat_map(|place| &place.order).filter(|line| !quantity.is_exact(line.min));
    let both_ways =
        |min| [quantity.up(min, Quantity::MAX), quantity.down(min, Quantity::MAX)].map(|it| (it, min));
    let unrounded = rounded.flat_map(|line| both_ways(line.min)).collect();

    let mut known: Vec<TruckId> =
        kinds.iter().map(|&(truck, _)| truck).chain(dropped.iter().copied()).collect();
    known.sort_unstable();
    let mut taken: HashSet<String> = problem.trucks.iter().map(|truck| truck.id.clone()).collect();
    let mut own_id = |it: TruckId| (it, own_id(&problem.trucks[it.kind], it.number, &mut taken));
    let ids: HashMap<_, _> = known.iter().filter(|it| it.number > 0).map(|&it| own_id(it)).collect();
    let entry = |(origin, kind): &(TruckId, core::Truck)| {
        let old = &problem.trucks[origin.kind];
        let left = truck_left(old, &kind.progress(), scaled, &unrounded);
        match ids.get(origin) {
            Some(id) => Truck { id: id.clone(), count: Some(1), first_number: 1, ..left },
            None => {
                let used =
                    known.iter().filter(|it| it.kind == origin.kind).map(|it| it.number.saturating_add(1));
                Truck { first_number: used.fold(old.first_number, u32::max), ..left }
            }
        }
    };
    kinds.iter().map(entry).collect()
}

/// `artic#2`, or the next number that is free. An id from an earlier replan stays.
fn own_id(truck: &Truck, number: u32, taken: &mut HashSet<String>) -> String {
    if truck.count == Some(1) && has_own_number(&truck.id) {
        return truck.id.clone();
    }
    let mut ids =
        (u64::from(number.max(truck.first_number))..).map(|number| format!("{}#{number}", truck.id));
    ids.find(|id| taken.insert(id.clone())).unwrap_or_default()
}

/// `unrounded` has the orders that the core has rounded, since they may be on board.
fn truck_left(
    truck: &Truck,
    left: &core::Progress,
    scaled: &Scaled,
    unrounded: &HashMap<Quantity, f64>,
) -> Truck {
    let (time, hours) = (scaled.units.time, truck.hours());
    let limit = |ticks: Time, minutes: f64| {
        if ticks == time.down(minutes, NEVER) { minutes } else { time.undo(ticks) }
    };
    let start =
        if left.shift.0 == time.up(hours.start, NEVER) { hours.start } else { time.undo(left.shift.0) };
    let content = |(&(product, held), compartment): (&(u8, Quantity), &Compartment)| {
        let quantity = unrounded.get(&held).copied().unwrap_or(scaled.units.quantity.undo(held));
        (held > 0)
            .then_some(Content { product: product.into(), quantity: quantity.min(compartment.capacity) })
    };
    Truck {
        max_trips: left.max_trips.into(),
        shift: Some(Span { start, end: limit(left.shift.1, hours.end).max(start) }),
        max_minutes: truck.max_minutes.map(|all| limit(left.max_time, all)),
        max_driving_minutes: truck.max_driving_minutes.map(|all| limit(left.max_driving, all)),
        overtime: (truck.overtime)
            .map(|rule| Overtime { after_minutes: limit(left.overtime_after, rule.after_minutes), ..rule }),
        fixed_cost: if left.is_paid_for { 0.0 } else { truck.fixed_cost },
        on_the_road: left.start.map(|start| OnTheRoad {
            start: scaled.places[usize::from(start)],
            on_board: left.on_board.iter().zip(&truck.compartments).map(content).collect(),
            driven_minutes: time.undo(left.driven),
            keeps_next_stop: left.keeps_next_stop,
        }),
        // What a day does not use up.
        id: truck.id.clone(),
        count: truck.count,
        first_number: truck.first_number,
        compartments: truck.compartments.clone(),
        capacity: truck.capacity,
        payload_kg: truck.payload_kg,
        metered: truck.metered,
        min_fill: truck.min_fill,
        max_stops: truck.max_stops,
        breaks: truck.breaks,
        pump_rate: truck.pump_rate,
        distance_cost: truck.distance_cost,
        hour_cost: truck.hour_cost,
        home: truck.home,
        loads_at: truck.loads_at.clone(),
        driver: truck.driver.clone(),
        notes: truck.notes.clone(),
    }
}
