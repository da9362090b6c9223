//! The core's problem after a replan, in the user's units and names. What the core has left alone keeps the
//! user's own number, which may be finer than the core's.

use std::collections::{HashMap, HashSet};

use tankroute_core::{self as core, NEVER, Quantity, Time};

use crate::problem::events::TruckId;
use crate::problem::{
    Compartment, Content, OnTheRoad, OrderLine, Overtime, Place, Problem, Span, Truck, has_own_number,
};
use crate::scale::Scaled;
use crate::text::denoised;

/// The problem that remains of `problem`, whose `scaled` has been brought up to date. Each of its kinds becomes an
/// entry of `trucks`. The `parked` trucks have left the day.
pub(super) fn remaining(problem: &Problem, scaled: &Scaled, parked: &[core::Truck]) -> Problem {
    let id = |kind: &core::Truck| scaled.truck_id(kind.standing().truck);
    let kinds: Vec<_> = scaled.kinds().iter().map(|kind| (id(kind), *kind)).collect();
    with_trucks(problem, scaled, &kinds, &parked.iter().map(id).collect::<Vec<_>>())
}

/// The same, given the truck that each kind was. That of an unlimited kind is the last which has been given out.
pub(super) fn with_trucks(
    problem: &Problem,
    scaled: &Scaled,
    kinds: &[(TruckId, core::Truck)],
    dropped: &[TruckId],
) -> Problem {
    let mut left = Problem {
        trucks: fleet(problem, scaled, kinds, dropped),
        places: places(problem, scaled),
        ..problem.clone()
    };
    for admitted in left.places.iter_mut().filter_map(|place| place.trucks.as_mut()) {
        *admitted =
            (0..kinds.len()).filter(|&new| admitted.binary_search(&kinds[new].0.kind).is_ok()).collect();
    }
    for (index, depot) in (0..).zip(&mut left.depots) {
        let stock: Vec<_> =
            (0..problem.products.len()).filter(|it| scaled.terms.stock(index) >> it & 1 == 1).collect();
        if depot.products.is_some() || stock.len() < problem.products.len() {
            depot.products = Some(stock);
        }
    }
    for (depot, product, litres) in scaled.lifted(problem) {
        left.depots[depot]
            .allocation
            .entry(product)
            .and_modify(|most| *most = denoised((*most - litres).max(0.0)));
    }
    // A late delivery that has begun has stretched its window.
    for standing in kinds.iter().map(|(_, kind)| kind.standing()).filter(|it| it.delivers_until.is_some()) {
        let Some(place) = standing.place.map(|place| &mut left.places[scaled.places[usize::from(place)]])
        else {
            continue;
        };
        let (begins, hours) = (scaled.units.time.undo(standing.free), place.hours());
        if !(place.window_at(begins).start..=place.window_at(begins).end).contains(&begins) {
            place.windows = vec![Span { start: hours.start.min(begins), end: hours.end.max(begins) }];
        }
    }
    left
}

/// Each place, with the order that is left.
pub(super) fn places(problem: &Problem, scaled: &Scaled) -> Vec<Place> {
    let mut places = problem.places.clone();
    for station in problem.stations() {
        let (place, parts) = (&mut places[station], scaled.parts_of(station));
        let whole = core::Station::whole(&scaled.stations[parts.start.into()..parts.end.into()]);
        place.order = order_left(&place.order, &whole, scaled);
        // An order that has had its least stays firm for the visits that are still to come.
        place.visit = whole.is_due() && whole == whole.with_visit();
        place.value = place.value.filter(|_| whole.can_wait());
    }
    places
}

/// What each compartment of a truck holds.
pub(super) fn contents(
    problem: &Problem,
    scaled: &Scaled,
    standing: &core::Standing,
) -> Vec<Option<Content>> {
    let truck = &problem.trucks[usize::from(standing.truck.kind)];
    on_board(truck, &standing.on_board, scaled, &unrounded(problem, scaled))
}

/// The orders that the core has rounded, since they may be on board.
fn unrounded(problem: &Problem, scaled: &Scaled) -> HashMap<Quantity, f64> {
    let quantity = scaled.units.quantity;
    let rounded =
        problem.places.iter().flat_map(|place| &place.order).filter(|line| !quantity.is_exact(line.min));
    let both_ways =
        |min| [quantity.up(min, Quantity::MAX), quantity.down(min, Quantity::MAX)].map(|it| (it, min));
    rounded.flat_map(|line| both_ways(line.min)).collect()
}

fn on_board(
    truck: &Truck,
    held: &core::OnBoard,
    scaled: &Scaled,
    unrounded: &HashMap<Quantity, f64>,
) -> Vec<Option<Content>> {
    let content = |(&(product, held), compartment): (&(u8, Quantity), &Compartment)| {
        let quantity = unrounded.get(&held).copied().unwrap_or(scaled.units.quantity.undo(held));
        (held > 0)
            .then_some(Content { product: product.into(), quantity: quantity.min(compartment.capacity) })
    };
    held.iter().zip(&truck.compartments).map(content).collect()
}

fn order_left(order: &[OrderLine], whole: &core::Station, scaled: &Scaled) -> Vec<OrderLine> {
    let unit = scaled.units.quantity;
    let line_left = |(index, line): (usize, &OrderLine)| {
        let tank = order[..index].iter().filter(|earlier| earlier.product == line.product).count();
        let (_, least, most) = whole.tanks().filter(|it| it.0 == line.product).nth(tank)?;
        let [least, most] = [least, most].map(f64::from);
        // No truck takes more than the core can count.
        let is_same =
            |left: f64, own: f64| (left - unit.times(own).min(core::MAX_QUANTITY.into())).abs() < 1.0;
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
    let (unrounded, is_spare) =
        (unrounded(problem, scaled), |kind: &core::Truck| kind.count() == core::Truck::UNLIMITED);
    let mut known: Vec<TruckId> = kinds
        .iter()
        .filter(|it| !is_spare(&it.1))
        .map(|it| it.0)
        .chain(dropped.iter().copied())
        .filter(|it| it.number > 0)
        .collect();
    known.sort_unstable();
    let mut taken: HashSet<String> = problem.trucks.iter().map(|truck| truck.id.clone()).collect();
    let ids: HashMap<_, _> =
        known.iter().map(|&it| (it, own_id(&problem.trucks[it.kind], it.number, &mut taken))).collect();
    let entry = |(origin, kind): &(TruckId, core::Truck)| {
        let left = truck_left(&problem.trucks[origin.kind], &kind.progress(), scaled, &unrounded);
        match ids.get(origin).filter(|_| !is_spare(kind)) {
            Some(id) => Truck { id: id.clone(), count: Some(1), first_number: 1, ..left },
            None => Truck { first_number: origin.number.saturating_add(1), ..left },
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
            on_board: on_board(truck, &left.on_board, scaled, unrounded),
            driven_minutes: time.undo(left.driven),
            worked_minutes: time.undo(left.worked),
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
        size: truck.size,
        vehicle: truck.vehicle.clone(),
        driver: truck.driver.clone(),
        notes: truck.notes.clone(),
    }
}
