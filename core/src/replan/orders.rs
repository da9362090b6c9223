//! What the events do to orders and depots.

use core::ops::Range;

use super::Event;
use super::halts::{Entries, cargo_for, pours};
use crate::model::{Entry, Feature, Line, NO_KIND, Quantity, Ranges, Station, Terms, parts, whole_order};
use crate::support::slices::Access;

// Marks on stations, for the length of a replan.
pub(super) const PLANNED: u8 = 1;
pub(super) const DELIVERED: u8 = 2;
pub(super) const PART_DELIVERED: u8 = 4;
pub(super) const VISITED: u8 = DELIVERED | PART_DELIVERED;
pub(super) const CANCELLED: u8 = 8;
/// An event has given it the order that it has.
pub(super) const ORDERED: u8 = 16;
/// It has an entry in the plan: the old one while that is checked, and then the new one.
pub(super) const LISTED: u8 = 32;

/// Gives each part of a split order what the plan drops there, so that events can treat it as an order of its own.
/// What the plan leaves of the order goes to a part without a stop if it is still needed, and else to the last with one.
#[inline(never)]
fn share_out(places: &mut [Station], plan: Entries, parts: Range<u16>) {
    let is_planned = |part: &u16| places.at(*part).mark & PLANNED != 0;
    let Some(last) = parts.clone().rfind(is_planned) else { return };
    let spare = parts.clone().find(|part| !is_planned(part) && places.at(*part).is_due());
    let whole = whole_order(places.span(parts.start.into(), parts.len()));
    let mut left = Ranges::default();
    whole.ordered_lines().for_each(|line| left.put(line.index, [line.least, line.most]));
    let mut give = |part: u16, ranges: &Ranges| {
        change(places, part, 0, &|old| {
            let share = with_tanks_of(&whole, old, &|line, _, _| ranges.at(line.index));
            if whole.visit && old.mark & PLANNED != 0 { share.with_visit() } else { share }
        });
    };
    let mut last_share = Ranges::default();
    for part in parts {
        let (cargo, mut share) = (cargo_for(plan, part), Ranges::default());
        for (line, product, tank) in numbered(&whole) {
            let [least, most] = left.at(line.index);
            let dropped = received(cargo, product, tank).min(most);
            share.put(line.index, [dropped.min(least), dropped]);
            left.put(line.index, [(least - dropped).max(0), most - dropped]);
        }
        give(part, &share);
        last_share = if part == last { share } else { last_share };
    }
    match spare.filter(|_| left.iter().any(|&[least, _]| least > 0)) {
        Some(spare) => give(spare, &left),
        None => {
            last_share
                .as_flattened_mut()
                .iter_mut()
                .zip(left.as_flattened())
                .for_each(|(own, left)| *own += left);
            give(last, &last_share);
        }
    }
}

/// Applies events that have been checked, and leaves only the marks `VISITED` and `ORDERED`.
#[inline(never)]
pub(super) fn apply(
    places: &mut [Station],
    terms: &mut Terms,
    plan: Entries,
    events: impl Iterator<Item = Event>,
) {
    for entry in plan.iter().filter(|_| Feature::Split.is_built()) {
        if let Entry::Stop { station, .. } = entry.get() {
            places.edit(station, |place| place.mark = PLANNED);
        }
    }
    for order in 0..places.len() as u16 {
        if parts(places, order).start == order && parts(places, order).len() > 1 {
            share_out(places, plan, parts(places, order));
        }
    }
    places.iter_mut().for_each(|place| (place.mark, place.usual_kind) = (0, NO_KIND));
    for event in events {
        match event {
            Event::Delivered { station } => change(places, station, DELIVERED, &|old| {
                // An order that has grown since the plan was made is still owed the difference.
                let cargo = if old.mark & ORDERED == 0 {
                    return old.without_order();
                } else {
                    cargo_for(plan, station)
                };
                let rest = less(old, &|product, tank| received(cargo, product, tank));
                if rest.is_optional { old.without_order() } else { rest }
            }),
            Event::PartDelivered { station, product, tank, quantity } => {
                let got = |other, its_tank| if (other, its_tank) == (product, tank) { quantity } else { 0 };
                change(places, station, PART_DELIVERED, &|old| less(old, &got));
            }
            Event::Cancelled { station } => {
                parts(places, station).for_each(|part| change(places, part, 0, &Station::without_order));
            }
            Event::Ordered { station, product, quantity } => {
                for part in parts(places, station) {
                    let quantity = if part == station { quantity } else { 0 };
                    change(places, part, ORDERED, &|old| with_quantity(old, product, quantity));
                }
            }
            Event::Order { station, order } => change(places, station, ORDERED, &|_| order),
            Event::Closed { depot } => terms.depots.edit(usize::from(depot), |depot| depot.stock = 0),
            Event::RunOut { depot, product } => {
                terms.depots.edit(usize::from(depot), |depot| depot.stock &= !(1 << (product & 15)));
            }
            Event::Late { .. } | Event::Truck(_) => {}
        }
    }
}

#[inline(never)]
fn change(places: &mut [Station], station: u16, mark: u8, new: &dyn Fn(&Station) -> Station) {
    places.edit(station, |old| {
        let Station { is_further_part, usual_kind, .. } = *old;
        *old = Station { mark: old.mark | mark, is_further_part, usual_kind, ..new(old) };
    });
}

pub(super) fn with_quantity(station: &Station, product: u8, quantity: Quantity) -> Station {
    let changed = station.with_order(product.into(), quantity);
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

/// Leaves a delivery that has begun no choice of quantities.
pub(super) fn settle(places: &mut [Station], station: u16, cargo: Entries) {
    let exactly = |_, product, tank| [received(cargo, product, tank); 2];
    let settled =
        |old: &Station| if old.visit { rebuilt(old, &exactly).with_visit() } else { rebuilt(old, &exactly) };
    if places.get(usize::from(station)).is_some_and(Station::has_range) {
        change(places, station, 0, &settled);
    }
}

fn less(station: &Station, got: &dyn Fn(u8, u8) -> Quantity) -> Station {
    rebuilt(station, &|line, product, tank| {
        [line.least, line.most].map(|it| (it - got(product, tank)).max(0))
    })
}

/// The same place with another range for each tank.
fn rebuilt(station: &Station, range: &dyn Fn(Line, u8, u8) -> [Quantity; 2]) -> Station {
    with_tanks_of(station, station, range)
}

/// A `place` that orders a range for each tank of a `station`. A tank that wants nothing stays in the order while a
/// later one of its product wants more, so that no tank gets another number.
#[inline(never)]
fn with_tanks_of(
    station: &Station,
    place: &Station,
    range: &dyn Fn(Line, u8, u8) -> [Quantity; 2],
) -> Station {
    let mut new = Station { lead: station.lead, ..place.without_order() };
    for (line, product, tank) in numbered(station) {
        let mut from_here = numbered(station).filter(|later| later.1 == product && later.2 >= tank);
        if from_here.any(|(line, product, tank)| range(line, product, tank)[1] > 0) {
            let [least, most] = range(line, product, tank);
            new = new.with_tank(line.product, least, most);
        }
    }
    new
}
