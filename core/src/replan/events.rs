//! What has happened since a plan was made.

use crate::model::{MAX_COMPARTMENTS, Quantity, Station, Time};
use crate::slices::copy;

/// The product and the quantity in each compartment.
pub type OnBoard = [(u8, Quantity); MAX_COMPARTMENTS];

/// The news up to a moment.
#[derive(Debug, Clone, Copy)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Events<'a> {
    pub(super) now: Time,
    pub(super) delivered: &'a [u16],
    pub(super) cancelled: &'a [u16],
    pub(super) orders: &'a [(u16, Station)],
    pub(super) trucks: &'a [TruckEvent],
}

impl<'a> Events<'a> {
    /// Nothing has happened, but time has passed.
    pub const fn at(now: Time) -> Self {
        Self { now, delivered: &[], cancelled: &[], orders: &[], trucks: &[] }
    }

    /// The stations that have had their delivery.
    pub const fn with_delivered(mut self, stations: &'a [u16]) -> Self {
        self.delivered = stations;
        self
    }

    /// The stations that have withdrawn their order.
    pub const fn with_cancelled(mut self, stations: &'a [u16]) -> Self {
        self.cancelled = stations;
        self
    }

    /// New and changed orders: what each of these places is from now on, delivered or not.
    pub const fn with_orders(mut self, orders: &'a [(u16, Station)]) -> Self {
        self.orders = orders;
        self
    }

    /// What is known of some trucks, whatever the plan says.
    pub const fn with_trucks(mut self, trucks: &'a [TruckEvent]) -> Self {
        self.trucks = trucks;
        self
    }
}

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
}
