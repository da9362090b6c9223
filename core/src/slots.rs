//! What a worker remembers of each station and each trip.

use crate::model::Quantity;

/// The legs of a station that is in no trip: so short that a detour from them is never chosen.
const ABSENT_LEG: i32 = -(1 << 29);

/// Working memory for one station.
#[derive(Debug, Clone, Copy, Default)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct StopSlot {
    pub(crate) previous: u16,
    pub(crate) next: u16,
    pub(crate) trip: u16,
    /// How often it has been left unserved.
    pub(crate) absences: u16,
    /// The distances from the previous stop and to the next.
    pub(crate) behind: i32,
    pub(crate) ahead: i32,
}

impl StopSlot {
    /// A value to fill memory with.
    pub const EMPTY: Self = Self { previous: 0, next: 0, trip: 0, absences: 0, behind: 0, ahead: 0 };
    pub(crate) const ABSENT: Self = Self { behind: ABSENT_LEG, ahead: ABSENT_LEG, ..Self::EMPTY };
}

/// Working memory for one trip.
#[derive(Debug, Clone, Copy, Default)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct TripSlot {
    pub(crate) distance: i64,
    /// By how much it is overloaded.
    pub(crate) excess: Quantity,
    pub(crate) first: u16,
    pub(crate) last: u16,
    pub(crate) length: u16,
    pub(crate) kind: u16,
    /// The same truck's trips before and after this one.
    pub(crate) before: u16,
    pub(crate) after: u16,
    pub(crate) origin: u16,
    /// Its position in `Routes::trip_ids`.
    pub(crate) position: u16,
    pub(crate) under_way: bool,
    /// Of a head: whether the route's timetable is up to date.
    pub(crate) is_timed: bool,
    /// Whether recreate has left it below `min_fill`.
    pub(crate) too_empty: bool,
}

impl TripSlot {
    /// A value to fill memory with.
    pub const EMPTY: Self = Self {
        distance: 0,
        excess: 0,
        first: 0,
        last: 0,
        length: 0,
        kind: 0,
        before: 0,
        after: 0,
        origin: 0,
        position: 0,
        under_way: false,
        is_timed: false,
        too_empty: false,
    };
}
