//! What has happened since a plan was made.

use crate::model::{Station, Time};
use crate::replan::TruckEvent;

/// The news up to a moment, for [`replan`](super::replan).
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
