//! A plan, as a flat list of entries.

use super::{Quantity, Time};

/// One line of a plan. The routes come first, by kind and number, and then the unserved stations:
///
/// ```text
/// (Route (Load? (Break Resume?)? Departure (Stop (Break Resume?)? (Tank? Drop)*)* Return)+)* Unserved*
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Entry {
    /// A truck's day begins.
    Route {
        /// The index of its kind.
        kind: u16,
        /// Which truck of that kind, from 1.
        number: u16,
    },
    /// The loaded truck leaves.
    Departure {
        /// When.
        time: Time,
    },
    /// It reaches a station.
    Stop {
        /// The index of the station.
        station: u16,
        /// When, before any waiting.
        arrival: Time,
    },
    /// It delivers there from one compartment.
    Drop {
        /// The index of the compartment.
        compartment: u8,
        /// The index of the product.
        product: u8,
        /// How much.
        quantity: Quantity,
    },
    /// It reaches the depot of its next trip or, after the last, its home.
    Return {
        /// When.
        time: Time,
    },
    /// A station is left out.
    Unserved {
        /// The index of the station.
        station: u16,
        /// Why.
        reason: Reason,
    },
    /// The trip is loaded at another depot than 0.
    Load {
        /// The number of the depot.
        depot: u8,
    },
    /// The driver takes a [break](crate::Truck::with_breaks). Before a `Departure`, it comes before the
    /// loading. At a stop, it comes before the delivery if it starts on arrival, and otherwise after.
    Break {
        /// When it begins.
        start: Time,
    },
    /// The next `Drop` goes into another of its product's [tanks](crate::Station::with_tank) than the first.
    Tank {
        /// Which, from 0.
        tank: u8,
    },
    /// The break lasts longer than it must, so that a wait does not count as [work](crate::Truck::with_work_breaks).
    Resume {
        /// When it ends.
        time: Time,
    },
}

/// Why a station is unserved.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Reason {
    /// No truck may enter.
    NoAccess,
    /// The order alone cannot be loaded on any truck that may enter.
    DoesNotFit,
    /// No road leads there and back.
    Unreachable,
    /// Even alone, it cannot be served within its window and a shift.
    OutOfTime,
    /// It could be served alone, but the search found no room for it.
    FleetFull,
    /// It [can wait](crate::Station::can_wait), and the search found no place for it that costs less than it is worth.
    NotWorthIt,
}

/// A value to fill memory with.
impl Default for Entry {
    fn default() -> Self {
        Self::Return { time: 0 }
    }
}

impl Entry {
    /// Whether it begins a route, or is one of the unserved.
    pub(crate) fn begins_run(&self) -> bool {
        matches!(self, Self::Route { .. } | Self::Unserved { .. })
    }
}

impl Reason {
    pub(crate) fn from_code(code: u8) -> Option<Self> {
        [Self::NoAccess, Self::DoesNotFit, Self::Unreachable, Self::OutOfTime, Self::FleetFull]
            .get(usize::from(code))
            .copied()
    }
}
