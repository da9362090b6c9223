//! From the problem as it was given, and a journal, to the problem that the journal's last plan was made for.

use super::dispatch::move_to_end;
use super::halts::Fleet;
use super::{Dispatch, Event, Refusal, Remainder, Standing, TruckEvent, claims, orders};
use crate::Error;
use crate::model::{Duty, MAX_KINDS, MAX_PRODUCTS, MAX_QUANTITY, Truck, TruckId};
use crate::support::slices::Access;

impl Dispatch<'_> {
    /// Derives the problem that remained at the last replan from the problem as it was given. It needs no plan, and
    /// none of the plans in between.
    ///
    /// - `history` is what has happened to orders, pins, depots and allocations up to that replan, with each delivery as an
    ///   [`Event::Received`] and each truck by its [lasting name](Truck::id). A breakdown ends that truck's pins, and other
    ///   news of trucks is passed over.
    /// - `standings` are those of the trucks that the replan has left, in their order and with the parked ones. Without
    ///   any, the fleet stays as it is.
    ///
    /// After a refusal, the places and the trucks are in no useful state.
    #[inline(never)]
    pub fn resume(
        self,
        history: impl Iterator<Item = Event>,
        standings: impl Iterator<Item = Standing> + Clone,
    ) -> Result<Remainder, Refusal> {
        let Self { places, travel, terms, trucks, kinds, entries, .. } = self;
        for (index, event) in history.enumerate() {
            let is_station = |station: u16| station > 0 && usize::from(station) < places.len();
            let is_sound = match event {
                Event::Received(ref it) => {
                    is_station(it.station) && it.lines.iter().all(|it| it.is_possible())
                }
                Event::Cancelled { station }
                | Event::Ordered { station, .. }
                | Event::Pinned { station, .. }
                | Event::Unpinned { station }
                | Event::Order { station, .. } => is_station(station),
                Event::Closed { depot } | Event::Opened { depot, .. } => depot < terms.depot_count,
                Event::RunOut { depot, product } => {
                    depot < terms.depot_count && usize::from(product) < MAX_PRODUCTS
                }
                Event::Allocated { depot, product, quantity } => {
                    depot < terms.depot_count
                        && usize::from(product) < MAX_PRODUCTS
                        && (0..=MAX_QUANTITY).contains(&quantity)
                }
                Event::Delivered { .. } | Event::PartDelivered { .. } | Event::AsPlanned => false,
                _ => true,
            };
            is_sound.then_some(()).ok_or(Refusal { event: Some(index), cause: Error::Event })?;
            orders::apply(places, terms, &event);
            // A fleet that no replan has touched gives each truck the name that it is called by.
            claims::apply(places, &Fleet { trucks, travel: &travel, terms }, &[], &event);
            if let Event::Truck(TruckEvent { kind, number, is_out_of_service: true, .. }) = event {
                claims::release_if(places, &|keeper| keeper == TruckId { kind, number });
            }
        }
        let count = standings.clone().count();
        if count == 0 {
            return Ok(Remainder { kinds, parked: 0, entries });
        }
        if kinds > trucks.len() || count > trucks.len().min(MAX_KINDS) {
            return Err(Error::FleetTooLarge.into());
        }
        let (first, mut written) = (move_to_end(trucks, kinds), 0);
        for kind in 0..kinds {
            let given = trucks.at(first + kind);
            for standing in standings.clone().filter(|it| usize::from(it.truck.kind) == kind) {
                let is_sound =
                    standing.is_well_formed(places.len()) && given.knows_only(terms.depots().len());
                (is_sound && written <= first + kind).then_some(()).ok_or(Error::Event)?;
                let mut truck = given.brought_to(&standing);
                truck.allow_late_delivery(places, &travel, terms);
                trucks.put(written, truck);
                written += 1;
            }
        }
        let kinds = arrange(trucks.span_mut(0, written), standings).ok_or(Error::Event)?;
        claims::release_absent(places, trucks.span(0, kinds));
        Ok(Remainder { kinds, parked: count - kinds, entries })
    }
}

/// Puts trucks in the order of their standings, which is how the plan numbers them. Returns how many are in service.
fn arrange(trucks: &mut [Truck], standings: impl Iterator<Item = Standing>) -> Option<usize> {
    let mut in_service = 0;
    for (index, standing) in standings.enumerate() {
        let is_spare = standing.duty == Duty::Spare;
        let is_its = |it: &Truck| (it.past.origin, it.past.duty == Duty::Spare) == (standing.truck, is_spare);
        trucks.trade(index, index + trucks.get(index..)?.iter().position(is_its)?);
        (!standing.is_in_service() || in_service == index).then_some(())?;
        in_service += usize::from(standing.is_in_service());
    }
    Some(in_service)
}
