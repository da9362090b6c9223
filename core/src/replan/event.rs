//! What has happened since a plan was made.

use core::fmt;

use super::Receipt;
use crate::Error;
use crate::model::{Compartment, MAX_COMPARTMENTS, NEVER, Quantity, Station, Time, Truck};
use crate::support::slices::copy;

/// The product and the quantity in each compartment.
pub type OnBoard = [(u8, Quantity); MAX_COMPARTMENTS];

/// One piece of news. Events take effect in their order, and name trucks as
/// [`Entry::Route`](crate::Entry::Route) does.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Event {
    /// The plan's stop has been made, with all its drops.
    Delivered {
        /// The station or, of a split order, the part.
        station: u16,
    },
    /// The plan's stop has been made, but it has delivered only what the events of this sort say. The
    /// rest stays on board, and stays due unless the order has had its least.
    PartDelivered {
        /// The station or, of a split order, the part.
        station: u16,
        /// The index of the product.
        product: u8,
        /// Which of the product's tanks, from 0.
        tank: u8,
        /// One within 2% of what the plan drops there counts as that, and a larger one is refused.
        quantity: Quantity,
    },
    /// What is still due is withdrawn.
    Cancelled {
        /// The station, or any part of a split order.
        station: u16,
    },
    /// So much of one product is due from now on. What is due of the others stays, and the order loses any value.
    Ordered {
        /// The station, or any part of a split order.
        station: u16,
        /// The index of the product.
        product: u8,
        /// How much.
        quantity: Quantity,
    },
    /// A place has another order, or other windows, from now on.
    Order {
        /// The station, or any part of a split order.
        station: u16,
        /// All of what it is now.
        order: Station,
    },
    /// A truck is where the plan had it so long ago, and goes on from there now. The last such event of a truck counts.
    Late {
        /// Its kind.
        kind: u16,
        /// Its number.
        number: u16,
        /// By how much.
        by: Time,
    },
    /// A truck has broken down, or has been seen.
    Truck(TruckEvent),
    /// A depot begins no more loading.
    Closed {
        /// Its [number](crate::Terms::with_depot).
        depot: u8,
    },
    /// A depot has no more of a product.
    RunOut {
        /// Its [number](crate::Terms::with_depot).
        depot: u8,
        /// The index of the product.
        product: u8,
    },
    /// A stop has been made, and has delivered this. A journal keeps every delivery in this form.
    Received(Receipt),
    /// Every stop that its truck should have finished by now, given any delay, is delivered unless it is cancelled.
    AsPlanned,
    /// A truck that was out of service is at its home, empty.
    Back {
        /// Its kind, which is one of the [parked](crate::Dispatch::with_parked) ones after an earlier replan.
        kind: u16,
        /// Its number.
        number: u16,
    },
    /// A depot loads these products again.
    Opened {
        /// Its [number](crate::Terms::with_depot).
        depot: u8,
        /// A bit for each product.
        products: u16,
    },
    /// Only this truck serves the station, which comes before the orders of any priority. The pin lapses if the
    /// truck leaves the day.
    Pinned {
        /// The station, or any part of a split order.
        station: u16,
        /// The truck's kind.
        kind: u16,
        /// Its number.
        number: u16,
    },
    /// Any truck may serve the station again.
    Unpinned {
        /// The station, or any part of a split order.
        station: u16,
    },
    /// A truck's day, or one of its trips, keeps its stops, their order and their quantities.
    Locked {
        /// Its kind.
        kind: u16,
        /// Its number.
        number: u16,
        /// The index of the trip in the plan's route, or `None` for the whole day.
        trip: Option<u16>,
    },
    /// A day or a trip may change again. The other trips of a locked day stay locked.
    Unlocked {
        /// Its kind.
        kind: u16,
        /// Its number.
        number: u16,
        /// The index of the trip in the plan's route, or `None` for all of them.
        trip: Option<u16>,
    },
    /// Whatever is not begun or locked may change for a saving, also on the trucks that the news does not touch.
    Reoptimise,
    /// So much of a product may still be lifted at a depot. A replan takes the loadings that it finds off each
    /// allocation, and a journal keeps [what is left](crate::Terms::allocations) in this form.
    Allocated {
        /// Its [number](crate::Terms::with_depot).
        depot: u8,
        /// The index of the product.
        product: u8,
        /// How much.
        quantity: Quantity,
    },
}

impl Event {
    /// The station or part whose stop it reports as made, if it is such an event.
    pub fn delivered_station(&self) -> Option<u16> {
        match *self {
            Self::Delivered { station } | Self::PartDelivered { station, .. } => Some(station),
            Self::Received(ref receipt) => Some(receipt.station),
            _ => None,
        }
    }

    /// The kind and the number of the truck that it is about, if it is about one. A journal changes them to the truck's
    /// [lasting name](Truck::id), so that the event can be told after later replans.
    pub fn truck_mut(&mut self) -> Option<(&mut u16, &mut u16)> {
        match self {
            Self::Late { kind, number, .. }
            | Self::Back { kind, number }
            | Self::Pinned { kind, number, .. }
            | Self::Locked { kind, number, .. }
            | Self::Unlocked { kind, number, .. }
            | Self::Truck(TruckEvent { kind, number, .. }) => Some((kind, number)),
            _ => None,
        }
    }
}

/// Why [`Dispatch`](super::Dispatch) has changed nothing.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Refusal {
    /// The position of the event at fault, from 0, if it is one.
    pub event: Option<usize>,
    /// What is wrong.
    pub cause: Error,
}

impl From<Error> for Refusal {
    fn from(cause: Error) -> Self {
        Self { event: None, cause }
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.event {
            Some(event) => write!(formatter, "event {event}: {}", self.cause),
            None => self.cause.fmt(formatter),
        }
    }
}

impl core::error::Error for Refusal {}

/// News of one truck.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct TruckEvent {
    pub(crate) kind: u16,
    pub(crate) number: u16,
    pub(crate) is_out_of_service: bool,
    pub(crate) place: Option<u16>,
    pub(crate) free: Option<Time>,
    pub(crate) on_board: Option<OnBoard>,
}

impl TruckEvent {
    /// No news yet of this truck, as [`Entry::Route`](crate::Entry::Route) names it.
    pub const fn new(kind: u16, number: u16) -> Self {
        Self { kind, number, is_out_of_service: false, place: None, free: None, on_board: None }
    }

    /// The truck's kind and number.
    pub const fn truck(&self) -> (u16, u16) {
        (self.kind, self.number)
    }

    /// It has broken down.
    pub const fn out_of_service(mut self) -> Self {
        self.is_out_of_service = true;
        self
    }

    /// It is at this place.
    pub const fn at(mut self, place: u16) -> Self {
        self.place = Some(place);
        self
    }

    /// It can move from this time on.
    pub const fn free_from(mut self, time: Time) -> Self {
        self.free = Some(time);
        self
    }

    /// Its compartments hold these products and quantities.
    pub fn holding(mut self, contents: &[(u8, Quantity)]) -> Self {
        copy(contents, self.on_board.insert(OnBoard::default()));
        self
    }

    /// Whether the truck exists, and the rest is in range for it.
    pub(super) fn check(&self, fleet: &[Truck], places: usize) -> Result<(), Error> {
        let tanks = kind_of(fleet, self.kind, self.number)?.tanks;
        let fits = |(tank, (product, quantity)): (Compartment, (u8, Quantity))| {
            tank.holding(product, quantity).is_well_formed()
        };
        let is_sound = self.place.is_none_or(|place| usize::from(place) < places)
            && self.free.is_none_or(|time| (0..=NEVER).contains(&time))
            && tanks.into_iter().zip(self.on_board.unwrap_or_default()).all(fits);
        is_sound.then_some(()).ok_or(Error::Event)
    }
}

pub(super) fn kind_of(fleet: &[Truck], kind: u16, number: u16) -> Result<&Truck, Error> {
    let truck = fleet.get(usize::from(kind)).filter(|truck| (1..=truck.members()).contains(&number));
    truck.ok_or(Error::NoSuchTruck { kind, number })
}

impl Truck {
    /// How many trucks of this kind news can name. One that is parked has a count of 0.
    pub(super) fn members(&self) -> u16 {
        self.count.max((!self.standing().is_in_service()).into())
    }
}
