//! What the morning has left behind on a truck or a station, and what a replan may not change there.

use super::{NO_KIND, Time};

/// One truck, by a name that replans do not change: its kind in the problem as it was given, and its number from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct TruckId {
    /// The index of its kind.
    pub kind: u16,
    /// Which truck of that kind, from 1.
    pub number: u16,
}

/// Whether a truck can still work today.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Duty {
    /// It is on the road, or can go out.
    #[default]
    Working,
    /// It stands for the unused trucks of an unlimited kind.
    Spare,
    /// It is at home, with no trip or no time left.
    Finished,
    /// It has broken down.
    Down,
}

/// How freely the search may change a truck's day.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub(crate) enum Leeway {
    /// For any saving.
    Free,
    /// Only to serve more, since the news does not touch it.
    Calm,
    /// Not at all, since there is no news.
    Still,
    /// Not at all, since a person has locked it.
    Locked,
}

/// What a truck has done today. Its limits are what is left after that.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub(crate) struct Past {
    /// Of an unlimited kind, the number is the last that has been given out. The kind is `NO_KIND` before any replan.
    pub origin: TruckId,
    pub duty: Duty,
    pub leeway: Leeway,
    pub loadings: u16,
    pub driving: Time,
    /// When its day began, and when a delivery that is running late ends. Each is below 0 if there is no such time.
    pub began: Time,
    pub delivers_until: Time,
}

impl Past {
    pub const NONE: Self = Self {
        origin: TruckId { kind: NO_KIND, number: 0 },
        duty: Duty::Working,
        leeway: Leeway::Free,
        loadings: 0,
        driving: 0,
        began: -1,
        delivers_until: -1,
    };
}

/// The bits of a station's `claims` on a replan. An order with a higher one comes first among those of its priority.
pub(crate) mod claim {
    /// The old plan served it.
    pub const PROMISED: u8 = 1;
    /// It is still on the route that it was planned for.
    pub const HELD: u8 = 2;
    /// A person has given it to a truck, or has locked its trip. Either comes before any priority.
    pub const PINNED: u8 = 4;
    pub const LOCKED: u8 = 8;
    /// Its delivery has begun, which comes before everything.
    pub const BEGUN: u8 = 16;
    /// That route no longer holds, so one of its promises may have to be broken.
    pub const AT_RISK: u8 = 32;
}
