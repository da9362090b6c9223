//! What has happened since a plan was made.

use core::fmt;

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
    /// rest stays due, and on board.
    PartDelivered {
        /// The station or, of a split order, the part.
        station: u16,
        /// The index of the product.
        product: u8,
        /// Which of the product's tanks, from 0.
        tank: u8,
        /// At most what the plan drops there.
        quantity: Quantity,
    },
    /// What is still due is withdrawn.
    Cancelled {
        /// The station, or any part of a split order.
        station: u16,
    },
    /// So much of one product is due from now on. What is due of the others stays.
    Ordered {
        /// The station. The other parts of a split order lose the product.
        station: u16,
        /// The index of the product.
        product: u8,
        /// How much.
        quantity: Quantity,
    },
    /// A place has another order, or other windows, from now on.
    Order {
        /// The station or, of a split order, the part.
        station: u16,
        /// What it is now.
        order: Station,
    },
    /// A truck is behind the plan. The last such event of a truck counts.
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
    let truck = fleet.get(usize::from(kind)).filter(|truck| (1..=truck.count).contains(&number));
    truck.ok_or(Error::NoSuchTruck { kind, number })
}
