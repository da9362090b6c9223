//! Trucks that are shifts on one tanker.

use super::Event;
use super::news::News;
use crate::model::{Compartment, Duty, NEVER, NO_ROAD, Terms, Travel, Truck};
use crate::support::slices::Access;

/// A breakdown ends every shift of the tanker, and its return brings them all back.
#[inline(never)]
pub(super) fn share_news(trucks: &mut [Truck], event: &Event) {
    let (kind, duty) = match *event {
        Event::Truck(seen) if seen.is_out_of_service => (seen.kind, Duty::Down),
        Event::Back { kind, .. } => (kind, Duty::Working),
        _ => return,
    };
    let vehicle = trucks.get(usize::from(kind)).map_or(0, |truck| truck.vehicle);
    for (_, shift) in
        (0..).zip(trucks).filter(|(other, it)| vehicle != 0 && it.vehicle == vehicle && *other != kind)
    {
        if duty == Duty::Working && News::none(shift).is_down && shift.count == 0 {
            shift.tanks.iter_mut().for_each(|tank| *tank = Compartment::holding(*tank, 0, 0));
            shift.count = 1;
        }
        if shift.past.duty != Duty::Finished {
            shift.past.duty = duty;
        }
    }
}

/// Puts off a shift that has not begun until the one before it can be home.
#[inline(never)]
pub(super) fn wait_for_tankers(trucks: &mut [Truck], travel: &Travel, terms: &Terms) {
    for kind in 0..trucks.len() {
        let out = trucks.at(kind);
        let Some(place) = out.start.filter(|_| out.vehicle != 0) else { continue };
        let home = terms.depot(out.home).place;
        let drive = if travel.distance(place, home) == NO_ROAD { 0 } else { travel.duration(place, home) };
        let back = out.shift_end.max(out.shift_start + drive + out.rest_before(drive)).min(NEVER);
        for next in trucks
            .iter_mut()
            .filter(|it| it.vehicle == out.vehicle && it.start.is_none() && it.past.began < 0)
        {
            (next.shift_start, next.shift_end) = (next.shift_start.max(back), next.shift_end.max(back));
        }
    }
}
