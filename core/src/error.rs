//! What the core refuses, and why.

use core::fmt;

use crate::model::Feature;

/// The length of each slice of a [`Memory`](crate::Memory).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Need {
    /// Of `u16`.
    pub indices: usize,
    /// Of `i32`.
    pub amounts: usize,
    /// Of `i64`. More than this speeds up problems whose compartments take any product.
    pub keys: usize,
    /// Of [`StopSlot`](crate::StopSlot).
    pub stops: usize,
    /// Of [`TripSlot`](crate::TripSlot).
    pub trips: usize,
}

/// Why a problem, its memory or an event was refused. Stations and kinds of truck are given by index.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error {
    /// There is no depot, or there are more stations or kinds of truck than the limits allow.
    Size,
    /// The matrices or points do not cover exactly the depot and the stations.
    Travel,
    /// A depot, loading time, density, product or change cost is out of range.
    Terms,
    /// This station has a product, quantity or time out of range.
    Station(u16),
    /// This kind of truck has a value out of range, or holds more than it can.
    Truck(u16),
    /// This kind of truck is on the road, and no road leads from there to its home or to any station that is due.
    NoRoadHome(u16),
    /// The population is 0 or above [`MAX_POPULATION`](crate::MAX_POPULATION).
    Population,
    /// The memory is too small. This much is needed.
    Memory(Need),
    /// An operator's arguments are not permutations of the same stations, or a cut lies outside them.
    Genes,
    /// The old plan is not a plan for this problem.
    Plan,
    /// An event delivers to or cancels this station, but it has no order.
    NotDue(u16),
    /// An event delivers to this station, but no truck in the plan goes there.
    NotPlanned(u16),
    /// This station is reported delivered, but its trip cannot have been loaded, or have got there, by now.
    TooEarly(u16),
    /// This station is pinned to another truck than the one that is delivering there.
    Begun(u16),
    /// An event names a truck that does not exist.
    NoSuchTruck {
        /// Its kind.
        kind: u16,
        /// Its number.
        number: u16,
    },
    /// An event has a time, place or content out of range.
    Event,
    /// Replanning gives each truck a kind of its own, and there is no room for so many.
    FleetTooLarge,
    /// The words of [`Problem::with_barred`](crate::Problem::with_barred) do not divide among the places.
    Barred,
    /// The problem uses rules whose Cargo feature this build leaves out.
    LeftOut(Feature),
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Size => write!(formatter, "no depot, or too many stations or kinds of truck"),
            Self::Travel => write!(formatter, "the roads do not cover exactly the depot and the stations"),
            Self::Terms => {
                write!(formatter, "a depot, loading time, density, product or change cost is out of range")
            }
            Self::Station(station) => write!(formatter, "station {station} has a value out of range"),
            Self::Truck(kind) => write!(formatter, "truck kind {kind} has a value out of range"),
            Self::NoRoadHome(kind) => write!(formatter, "truck kind {kind} has no road back to the depot"),
            Self::Population => write!(formatter, "the population is out of range"),
            Self::Memory(need) => write!(formatter, "too little memory: {need:?} is needed"),
            Self::Genes => write!(formatter, "the tours are not permutations of the same stations"),
            Self::Plan => write!(formatter, "the old plan is not a plan for this problem"),
            Self::NotDue(station) => write!(formatter, "station {station} has no order"),
            Self::NotPlanned(station) => write!(formatter, "no truck in the plan goes to station {station}"),
            Self::TooEarly(station) => write!(formatter, "no truck can have been at station {station} yet"),
            Self::Begun(station) => write!(formatter, "the delivery at station {station} has begun"),
            Self::NoSuchTruck { kind, number } => write!(formatter, "kind {kind} has no truck {number}"),
            Self::Event => write!(formatter, "an event has a value out of range"),
            Self::FleetTooLarge => write!(formatter, "no room to give each truck a kind of its own"),
            Self::Barred => write!(formatter, "the bans do not give each place the same number of words"),
            Self::LeftOut(feature) => {
                write!(
                    formatter,
                    "the problem needs the feature `{}`, which this build leaves out",
                    feature.name()
                )
            }
        }
    }
}

impl core::error::Error for Error {}
