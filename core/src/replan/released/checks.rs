//! All that can refuse a replan, before anything is changed.

use super::{CANCELLED, DELIVERED, Events, PLANNED, next_number};
use crate::Error;
use crate::model::Entry;
use crate::model::{MAX_KINDS, MAX_PRODUCTS, MAX_QUANTITY, NEVER, Station, Terms, Truck};

/// Refuses the rules whose state only [`Dispatch`](crate::Dispatch) carries over.
pub(super) fn check_rules(places: &[Station], fleet: &[Truck], terms: &Terms) -> Result<(), Error> {
    if terms.depots().len() > 1 {
        return Err(Error::Terms);
    }
    if let Some(station) = places.iter().position(has_newer_rule) {
        return Err(Error::Station(station as u16));
    }
    let is_newer = |truck: &Truck| {
        truck.break_after < NEVER
            || truck.max_driving < NEVER
            || truck.wage != 0
            || truck.overtime_wage != 0
            || truck.driven != 0
            || truck.keeps_next_stop
    };
    fleet.iter().position(is_newer).map_or(Ok(()), |kind| Err(Error::Truck(kind as u16)))
}

fn has_newer_rule(station: &Station) -> bool {
    station.is_further_part || u32::from(station.line_count) > station.wanted.count_ones()
}

/// Checks the plan's form, not its rules, and marks the stations that it visits.
pub(super) fn check_plan(places: &mut [Station], fleet: &[Truck], plan: &[Entry]) -> Result<(), Error> {
    if let Some(kind) = fleet.iter().position(|truck| !truck.is_well_formed(places.len())) {
        return Err(Error::Truck(kind as u16));
    }
    let (mut last, mut compartments, mut previous) = (None, 0, None);
    for &entry in plan {
        let is_on_trip =
            matches!(previous, Some(Entry::Departure { .. } | Entry::Stop { .. } | Entry::Drop { .. }));
        let is_between_routes = matches!(previous, None | Some(Entry::Return { .. }));
        let is_sound = match entry {
            Entry::Route { kind, number } => fleet.get(usize::from(kind)).is_some_and(|truck| {
                compartments = truck.tank_count;
                is_between_routes
                    && (1..=truck.count).contains(&number)
                    && last.replace((kind, number)) < Some((kind, number))
            }),
            Entry::Departure { .. } => matches!(previous, Some(Entry::Route { .. } | Entry::Return { .. })),
            Entry::Stop { station, .. } => places.get_mut(usize::from(station)).is_some_and(|place| {
                is_on_trip && station != 0 && core::mem::replace(&mut place.mark, PLANNED) == 0
            }),
            Entry::Drop { compartment, product, quantity } => {
                is_on_trip
                    && compartment < compartments
                    && usize::from(product) < MAX_PRODUCTS
                    && (0..=MAX_QUANTITY).contains(&quantity)
            }
            Entry::Return { .. } => is_on_trip,
            Entry::Load { .. } | Entry::Break { .. } | Entry::Tank { .. } => false,
            Entry::Unserved { .. } => is_between_routes || matches!(previous, Some(Entry::Unserved { .. })),
        };
        if !is_sound {
            return Err(Error::Plan);
        }
        previous = Some(entry);
    }
    matches!(previous, None | Some(Entry::Return { .. } | Entry::Unserved { .. }))
        .then_some(())
        .ok_or(Error::Plan)
}

/// Marks the stations that are delivered or cancelled.
pub(super) fn check_events(places: &mut [Station], fleet: &[Truck], events: &Events) -> Result<(), Error> {
    for &station in events.delivered {
        let place = places.get_mut(usize::from(station)).filter(|place| place.mark & PLANNED != 0);
        place.ok_or(Error::NotPlanned(station))?.mark |= DELIVERED;
    }
    for &station in events.cancelled {
        let is_due = |place: &Station| (place.is_due() || place.mark != 0) && place.mark & DELIVERED == 0;
        places
            .get_mut(usize::from(station))
            .filter(|place| is_due(place))
            .ok_or(Error::NotDue(station))?
            .mark |= CANCELLED;
    }
    for (station, order) in events.orders {
        if !(1..places.len()).contains(&usize::from(*station))
            || !order.is_well_formed()
            || has_newer_rule(order)
        {
            return Err(Error::Station(*station));
        }
    }
    events.trucks.iter().try_for_each(|event| event.check(fleet, places.len()))?;
    (0..=NEVER).contains(&events.now).then_some(()).ok_or(Error::Event)
}

pub(super) fn check_room(fleet: &[Truck], room: usize, plan: &[Entry], events: &Events) -> Result<(), Error> {
    let mut kinds = fleet.len();
    for (kind, truck) in (0..).zip(fleet) {
        kinds += match truck.count {
            Truck::UNLIMITED => {
                core::iter::successors(Some(0), |&after| next_number(truck, kind, after, plan, events))
                    .count()
                    - 1
            }
            count => count.saturating_sub(1).into(),
        };
    }
    if kinds <= room.min(MAX_KINDS) { Ok(()) } else { Err(Error::FleetTooLarge) }
}
