//! What the events say of each truck and its load.

use super::{Event, OnBoard};
use crate::model::{Quantity, Time};

/// A truck's kind and number.
pub(super) type TruckId = (u16, u16);

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct News {
    pub delay: Time,
    pub is_out_of_service: bool,
    pub place: Option<u16>,
    pub free: Option<Time>,
    pub on_board: Option<OnBoard>,
}

impl News {
    #[inline(never)]
    pub fn of(truck: TruckId, events: impl Iterator<Item = Event>) -> Self {
        let mut news = Self::default();
        for event in events.filter(|event| subject(event) == Some(truck)) {
            match event {
                Event::Late { by, .. } => news.delay = by,
                Event::Truck(seen) => {
                    news.is_out_of_service |= seen.is_out_of_service;
                    news.place = seen.place.or(news.place);
                    news.free = seen.free.or(news.free);
                    news.on_board = seen.on_board.or(news.on_board);
                }
                _ => {}
            }
        }
        news
    }
}

fn subject(event: &Event) -> Option<TruckId> {
    match *event {
        Event::Late { kind, number, .. } => Some((kind, number)),
        Event::Truck(seen) => Some((seen.kind, seen.number)),
        _ => None,
    }
}

/// The first truck after this one of which there is news.
#[inline(never)]
pub(super) fn next_named(after: TruckId, events: impl Iterator<Item = Event>) -> Option<TruckId> {
    events.filter_map(|event| subject(&event)).filter(|&truck| truck > after).min()
}

/// What part deliveries have put into the tank with this station, product and number.
#[inline(never)]
pub(super) fn poured(wanted: (u16, u8, u8), events: impl Iterator<Item = Event>) -> Quantity {
    events.fold(0, |sum, event| match event {
        Event::PartDelivered { station, product, tank, quantity } if (station, product, tank) == wanted => {
            sum.saturating_add(quantity)
        }
        _ => sum,
    })
}
