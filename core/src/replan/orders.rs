//! What the events do to orders and depots.

use core::ops::Range;

use super::halts::{Entries, cargo_for, pours};
use super::{Event, Receipt};
use crate::model::{Line, Quantity, Ranges, Station, Terms, parts, whole_order};
use crate::support::slices::Access;

// Marks on stations, for the length of a replan.
pub(super) const PLANNED: u8 = 1;
/// Its stop is reported as planned, or with quantities, or is taken to be over.
pub(super) const DELIVERED: u8 = 2;
pub(super) const MEASURED: u8 = 4;
pub(super) const ASSUMED: u8 = 8;
pub(super) const VISITED: u8 = DELIVERED | MEASURED | ASSUMED;
pub(super) const CANCELLED: u8 = 16;
/// An event has given it the order that it has.
pub(super) const ORDERED: u8 = 32;
/// It has an entry in the plan: the old one while that is checked, and then the new one.
pub(super) const LISTED: u8 = 64;
/// What was measured at its stop has come off its order.
pub(super) const BOOKED: u8 = 128;

/// Applies an event about an order or a depot that needs no plan to be understood.
#[inline(never)]
pub(super) fn apply(places: &mut [Station], terms: &mut Terms, event: &Event) {
    let restock = |terms: &mut Terms, depot: u8, new: &dyn Fn(u16) -> u16| {
        terms.depots.edit(usize::from(depot), |depot| depot.stock = new(depot.stock))
    };
    match *event {
        Event::Received(ref receipt) => receive(places, receipt),
        Event::Cancelled { station } => change_whole(places, station, &Station::without_order),
        Event::Ordered { station, product, quantity } => {
            change_whole(places, station, &|old| with_quantity(old, product, quantity))
        }
        Event::Order { station, order } => {
            let parts = parts(places, station);
            for old in places.span_mut(parts.start.into(), parts.len()) {
                let Station { mark, is_further_part, usual_kind, claims, keeper, .. } = *old;
                *old = Station { mark, is_further_part, usual_kind, claims, keeper, ..order };
            }
            change_whole(places, station, &|_| order);
        }
        Event::Allocated { depot, product, quantity } => {
            places.edit(terms.depot(depot).place, |it| *it = it.with_allocation(product.into(), quantity))
        }
        Event::Closed { depot } => restock(terms, depot, &|_| 0),
        Event::RunOut { depot, product } => restock(terms, depot, &|stock| stock & !(1 << (product & 15))),
        Event::Opened { depot, products } => restock(terms, depot, &|stock| stock | products),
        _ => {}
    }
}

/// Takes a delivery off its order. An order that has had its least is over, unless a further visit is planned.
pub(super) fn receive(places: &mut [Station], receipt: &Receipt) {
    change_whole(places, receipt.station, &|order| {
        let got = |product, tank| receipt.line(product, tank).map_or(0, |line| line.credited());
        let rest = rebuilt(order, &|line, product, tank| {
            [line.least, line.most].map(|it| (it - got(product, tank)).max(0))
        });
        let has_had_some = !order.is_optional || receipt.poured().any(|line| line.quantity > 0);
        match has_had_some && rest.ordered_lines().all(|line| line.least == 0) {
            true if receipt.has_more_visits && rest.is_due() => rest.with_visit(),
            true => order.without_order(),
            false => rest,
        }
    });
}

/// Changes the order that a place is a part of. All of it is then at the first part.
#[inline(never)]
fn change_whole(places: &mut [Station], station: u16, new: &dyn Fn(&Station) -> Station) {
    let parts = parts(places, station);
    let whole = new(&whole_order(places.span(parts.start.into(), parts.len())));
    let empty = whole.without_order();
    parts.clone().for_each(|part| replace(places, part, if part == parts.start { &whole } else { &empty }));
}

/// Gives a place the order of another. Its hours and its claims stay.
#[inline(never)]
fn replace(places: &mut [Station], station: u16, new: &Station) {
    if let Some(old) = places.get_mut(usize::from(station)) {
        let Station {
            total, wanted, value, ranges, line_products, line_count, lead, is_optional, visit, ..
        } = *new;
        *old = Station {
            total,
            wanted,
            value,
            ranges,
            line_products,
            line_count,
            lead,
            is_optional,
            visit,
            ..*old
        };
    }
}

/// Gives each part of a split order what its stop is still to drop, so that a route can treat it as an order of its own.
/// What those stops leave of the order goes to a part without a stop if it is still needed, and else to the last with one.
#[inline(never)]
pub(super) fn share_out(places: &mut [Station], plan: Entries, parts: Range<u16>) {
    let is_pending = |places: &[Station], part: u16| places.at(part).mark & (PLANNED | VISITED) == PLANNED;
    let Some(last) = parts.clone().rfind(|&part| is_pending(places, part)) else { return };
    let spare = parts.clone().find(|&part| !is_pending(places, part));
    let whole = whole_order(places.span(parts.start.into(), parts.len()));
    let mut left = Ranges::default();
    whole.ordered_lines().for_each(|line| left.put(line.index, [line.least, line.most]));
    let give = |places: &mut [Station], part: u16, ranges: &Ranges| {
        let share = rebuilt(&whole, &|line, _, _| ranges.at(line.index));
        let is_visit = whole.visit && is_pending(places, part);
        replace(places, part, &if is_visit { share.with_visit() } else { share });
    };
    let mut last_share = Ranges::default();
    for part in parts {
        let (cargo, mut share) =
            (if is_pending(places, part) { cargo_for(plan, part) } else { &[] }, Ranges::default());
        for (line, product, tank) in numbered(&whole) {
            let [least, most] = left.at(line.index);
            let dropped = received(cargo, product, tank).min(most);
            // A visit to an order that has had its least is made for its planned drops, or not at all.
            share.put(line.index, [if whole.visit { dropped } else { dropped.min(least) }, dropped]);
            left.put(line.index, [(least - dropped).max(0), most - dropped]);
        }
        give(places, part, &share);
        last_share = if part == last { share } else { last_share };
    }
    match spare.filter(|_| left.iter().any(|&[least, _]| least > 0)) {
        Some(spare) => give(places, spare, &left),
        None => {
            let own = last_share.as_flattened_mut().iter_mut();
            own.zip(left.as_flattened()).for_each(|(own, left)| *own += left);
            give(places, last, &last_share);
        }
    }
}

pub(super) fn with_quantity(station: &Station, product: u8, quantity: Quantity) -> Station {
    let changed = Station { value: Station::new().value, ..station.with_order(product.into(), quantity) };
    if changed.wanted == 0 && station.wanted != 0 && !changed.malformed {
        station.without_order()
    } else {
        changed
    }
}

/// The lines of an order, each with its product and its number among that product's tanks.
fn numbered(station: &Station) -> impl Iterator<Item = (Line, u8, u8)> {
    let mut last = (usize::MAX, 0);
    station.ordered_lines().map(move |line| {
        last = (line.product, if line.product == last.0 { last.1 + 1 } else { 0 });
        (line, line.product as u8, last.1)
    })
}

pub(super) fn received(cargo: Entries, product: u8, tank: u8) -> Quantity {
    let own = pours(cargo).filter(|pour| (pour.product, pour.tank) == (product, tank));
    own.fold(0, |sum, pour| sum.saturating_add(pour.quantity))
}

/// Whether a stop's drops are what its station orders.
pub(super) fn is_met(station: &Station, cargo: Entries) -> bool {
    let is_ordered = |product, tank| numbered(station).any(|line| (line.1, line.2) == (product, tank));
    pours(cargo).all(|pour| is_ordered(pour.product, pour.tank))
        && numbered(station)
            .all(|(line, product, tank)| (line.least..=line.most).contains(&received(cargo, product, tank)))
}

/// Leaves a stop that has begun, or is locked, no choice of quantities.
pub(super) fn settle(places: &mut [Station], station: u16, cargo: Entries) {
    if let Some(order) = places.get(usize::from(station)).filter(|it| it.has_range()) {
        let exact = rebuilt(order, &|_, product, tank| [received(cargo, product, tank); 2]);
        replace(places, station, &if order.visit { exact.with_visit() } else { exact });
    }
}

/// The same place with another range for each tank. A tank that wants nothing stays in the order while a later one of
/// its product wants more, so that no tank gets another number.
#[inline(never)]
fn rebuilt(station: &Station, range: &dyn Fn(Line, u8, u8) -> [Quantity; 2]) -> Station {
    let mut new = Station { lead: station.lead, value: station.value, ..station.without_order() };
    for (line, product, tank) in numbered(station) {
        let mut from_here = numbered(station).filter(|later| later.1 == product && later.2 >= tank);
        if from_here.any(|(line, product, tank)| range(line, product, tank)[1] > 0) {
            let [least, most] = range(line, product, tank);
            new = new.with_tank(line.product, least, most);
        }
    }
    new
}
