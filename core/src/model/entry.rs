//! A plan, as a flat list of entries.

use super::{Quantity, Time};

/// One line of a plan. The routes come first, by kind and number, and then the unserved stations:
///
/// ```text
/// (Route (Departure (Stop Drop*)* Return)+)* Unserved*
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
    /// It is back at the depot.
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
}

impl Reason {
    pub(crate) fn from_code(code: u8) -> Option<Self> {
        [Self::NoAccess, Self::DoesNotFit, Self::Unreachable, Self::OutOfTime, Self::FleetFull]
            .get(usize::from(code))
            .copied()
    }
}
