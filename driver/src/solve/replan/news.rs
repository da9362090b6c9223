//! The events in the core's integers.

use std::collections::BTreeMap;

use tankroute_core::{self as core, Event, MAX_PRODUCTS, MAX_QUANTITY, NEVER, TruckEvent};

use super::calls::{Call, Calls, Outcome, is_same_tank};
use super::orders::{NewOrder, Takes};
use crate::problem::events::{Events, Sighting, TruckId};
use crate::problem::{Content, OrderLine};
use crate::scale::Scaled;

/// Deliveries come first, since a new order is what is due after them.
pub(super) fn events(
    scaled: &Scaled,
    events: &Events,
    calls: &Calls,
    orders: &BTreeMap<usize, NewOrder>,
) -> Vec<Event> {
    let Events { late, out_of_service, sightings, closed, run_out, cancelled, .. } = events;
    let mut news = Vec::new();
    for (station, visits) in calls.0.iter().enumerate().filter(|(_, visits)| !visits.is_empty()) {
        for (call, part) in visits.iter().zip(scaled.parts_of(station)) {
            delivery(scaled, call, part, &mut news);
        }
    }
    let cancelled = cancelled.iter().filter(|station| !orders.contains_key(station));
    news.extend(cancelled.map(|&station| Event::Cancelled { station: scaled.index_of[station] }));
    for (&station, order) in orders {
        new_order(scaled, station, order, calls.at(station), &mut news);
    }
    news.extend(late.iter().map(|&(truck, minutes)| {
        let (kind, number) = core_name(truck);
        Event::Late { kind, number, by: scaled.units.time.up(minutes, NEVER) }
    }));
    news.extend(out_of_service.iter().map(|&truck| Event::Truck(about(truck).out_of_service())));
    news.extend(sightings.iter().map(|seen| Event::Truck(sighting(scaled, seen))));
    news.extend(closed.iter().map(|&depot| Event::Closed { depot: depot as u8 }));
    news.extend(
        run_out.iter().map(|&(depot, product)| Event::RunOut { depot: depot as u8, product: product as u8 }),
    );
    news
}

fn core_name(truck: TruckId) -> (u16, u16) {
    (truck.kind as u16, truck.number.min(u16::MAX.into()) as u16)
}

fn about(truck: TruckId) -> TruckEvent {
    let (kind, number) = core_name(truck);
    TruckEvent::new(kind, number)
}

fn delivery(scaled: &Scaled, call: &Call, station: u16, news: &mut Vec<Event>) {
    match &call.outcome {
        Outcome::Pending => {}
        Outcome::AsPlanned => news.push(Event::Delivered { station }),
        Outcome::Short(got) => news.extend(call.planned().iter().map(|line| {
            let quantity = got.iter().find(|it| is_same_tank(it, line)).map_or(0.0, |it| it.max);
            Event::PartDelivered {
                station,
                product: line.product as u8,
                tank: scaled.tank_number(call.stop.station, line.product, line.tank.as_deref()),
                quantity: scaled.units.quantity.up(quantity, MAX_QUANTITY),
            }
        })),
    }
}

/// Withdraws the parts that the order does not take over, and gives it a part again if its only one is spent.
fn new_order(scaled: &Scaled, place: usize, order: &NewOrder, calls: &[Call], news: &mut Vec<Event>) {
    let parts = scaled.parts_of(place);
    let scaled_part = |part: u16| scaled.stations[usize::from(part)];
    let withdraw = |station| Event::Order { station, order: ordering(scaled, scaled_part(station), &[]) };
    let station = parts.start;
    match order.takes {
        Takes::Nothing => news.extend(parts.map(withdraw)),
        Takes::OneVisit if calls.len() > 1 => {
            news.extend(parts.map(withdraw));
            news.push(Event::Order { station, order: ordering(scaled, scaled_part(station), &order.due) });
        }
        Takes::OneVisit => {
            let spent = calls.iter().filter(|call| !call.is_pending());
            news.extend(spent.map(|_| Event::Order { station, order: scaled_part(station) }));
        }
        takes => news
            .extend(calls.iter().zip(parts).filter(|(call, _)| !takes.keeps(call)).map(|it| withdraw(it.1))),
    }
}

/// The same place with another order.
fn ordering(scaled: &Scaled, station: core::Station, lines: &[OrderLine]) -> core::Station {
    let empty = (0..MAX_PRODUCTS).fold(station, |station, product| station.with_order(product, 0));
    lines.iter().fold(empty, |station, line| {
        let [least, most] = [line.min, line.max].map(|it| scaled.units.quantity.up(it, MAX_QUANTITY));
        station.with_tank(line.product, least, most)
    })
}

fn sighting(scaled: &Scaled, &Sighting { truck, at, free, ref on_board }: &Sighting) -> TruckEvent {
    let content = |held: &Option<Content>| {
        held.map_or((0, 0), |it| (it.product as u8, scaled.units.quantity.down(it.quantity, MAX_QUANTITY)))
    };
    let mut seen = about(truck);
    seen = at.map_or(seen, |place| seen.at(scaled.index_of[place]));
    seen = free.map_or(seen, |time| seen.free_from(scaled.units.time.up(time, NEVER)));
    on_board.as_ref().map_or(seen, |held| seen.holding(&held.iter().map(content).collect::<Vec<_>>()))
}
