//! What a worker remembers of each station and each trip.

use core::hint::select_unpredictable;

use crate::model::{DEPOT, Quantity};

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
    /// Where trips float, that is a model, unless the trip is under way.
    pub(crate) kind: u16,
    /// Where it sets out from, and where it ends.
    pub(crate) origin: u16,
    pub(crate) destination: u16,
    /// Where trips float: the truck that it is dealt to, and that truck's next trip.
    pub(crate) truck: u16,
    pub(crate) after: u16,
    /// Its position in `Routes::trip_ids`.
    pub(crate) position: u16,
    pub(crate) flags: u8,
}

/// What is so of a trip, or not.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Flag {
    /// It is the rest of the trip that a truck on the road is on.
    UnderWay = 1,
    /// Its timetable, or its summary, is up to date.
    Timed = 2,
    /// Recreate has left it below `min_fill`.
    TooEmpty = 4,
    /// Its orders are known to go into its compartments, however hard the packing is to find.
    Packed = 8,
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
        origin: 0,
        destination: 0,
        truck: 0,
        after: 0,
        position: 0,
        flags: 0,
    };

    #[inline(always)]
    pub(crate) fn is(&self, flag: Flag) -> bool {
        self.flags & flag as u8 != 0
    }

    #[inline(always)]
    pub(crate) fn set(&mut self, flag: Flag, is_so: bool) {
        self.flags = self.flags & !(flag as u8) | (u8::from(is_so) * flag as u8);
    }

    /// Counts a stop that has joined (`sign` 1) or left (-1).
    #[inline(always)]
    pub(crate) fn add_stop(&mut self, detour: i32, sign: i32) {
        self.distance += i64::from(detour);
        self.length = self.length.wrapping_add_signed(sign as i16);
    }

    /// The place of a stop or, for the depot, where the trip sets out.
    #[inline(always)]
    pub(crate) fn place_before(&self, stop: u16) -> u16 {
        select_unpredictable(stop == DEPOT, self.origin, stop)
    }

    /// The place of a stop or, for the depot, where the trip ends.
    #[inline(always)]
    pub(crate) fn place_after(&self, stop: u16) -> u16 {
        select_unpredictable(stop == DEPOT, self.destination, stop)
    }
}
