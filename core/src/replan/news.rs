//! What the events say of each truck and its load.

use super::{Event, OnBoard};
use crate::model::{Duty, Leeway, Quantity, Time, Truck};

/// A truck's kind and number, as the plan has them.
pub(super) type Named = (u16, u16);

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct News {
    pub delay: Time,
    pub is_down: bool,
    /// Whether it was down, and is back at its home.
    pub is_back: bool,
    pub is_locked: bool,
    pub place: Option<u16>,
    pub free: Option<Time>,
    pub on_board: Option<OnBoard>,
}

impl News {
    /// What holds of a truck of which nothing is reported.
    pub fn none(truck: &Truck) -> Self {
        Self {
            is_down: truck.past.duty == Duty::Down,
            is_locked: truck.past.leeway == Leeway::Locked,
            ..Self::default()
        }
    }

    #[inline(never)]
    pub fn of(named: Named, truck: &Truck, events: impl Iterator<Item = Event>) -> Self {
        let mut news = Self::none(truck);
        for event in events.filter(|event| subject(*event) == Some(named)) {
            match event {
                Event::Late { by, .. } => news.delay = by,
                Event::Truck(seen) => {
                    news.is_down |= seen.is_out_of_service;
                    news.place = seen.place.or(news.place);
                    news.free = seen.free.or(news.free);
                    news.on_board = seen.on_board.or(news.on_board);
                }
                Event::Back { .. } => news.is_back |= core::mem::take(&mut news.is_down),
                Event::Locked { trip: None, .. } => news.is_locked = true,
                Event::Unlocked { .. } => news.is_locked = false,
                _ => {}
            }
        }
        news
    }

    /// Whether the truck is not where, when or as its plan has it.
    pub fn upsets_the_plan(&self) -> bool {
        self.delay > 0
            || self.is_back
            || self.place.is_some()
            || self.free.is_some()
            || self.on_board.is_some()
    }
}

fn subject(mut event: Event) -> Option<Named> {
    event.truck_mut().map(|(kind, number)| (*kind, *number))
}

/// The first truck after this one of which there is news.
#[inline(never)]
pub(super) fn next_named(after: Named, events: impl Iterator<Item = Event>) -> Option<Named> {
    events.filter_map(subject).filter(|&truck| truck > after).min()
}

/// What the events have measured into the tank with this station, product and number.
#[inline(never)]
pub(super) fn poured(wanted: (u16, u8, u8), events: impl Iterator<Item = Event>) -> Quantity {
    events.fold(0, |sum, event| {
        sum.saturating_add(match event {
            Event::PartDelivered { station, product, tank, quantity }
                if (station, product, tank) == wanted =>
            {
                quantity
            }
            Event::Received(receipt) if receipt.station == wanted.0 => {
                receipt.line(wanted.1, wanted.2).map_or(0, |line| line.quantity)
            }
            _ => 0,
        })
    })
}
