//! What a worker remembers of each stop and each trip.

use crate::day::DurationSegment;
use crate::model::{Cost, Feature, NO_KIND, Quantity, Time};

/// The legs of a place that is in no trip: so short that a detour from them is never chosen.
const ABSENT_LEG: i32 = -(1 << 29);

/// Working memory for one station.
#[derive(Debug, Clone, Copy, Default)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct StopSlot {
    /// The places that the truck comes from and goes on to. At the ends of a trip those are no stops.
    pub(crate) from: u16,
    pub(crate) to: u16,
    /// 0 if it is in none.
    pub(crate) trip: u16,
    /// `FIRST`, `LAST` and `SAVED`.
    pub(super) marks: u8,
    /// The distances from `from` and to `to`.
    pub(crate) behind: i32,
    pub(crate) ahead: i32,
}

impl StopSlot {
    /// A value to fill memory with.
    pub const EMPTY: Self = Self { from: 0, to: 0, trip: 0, marks: 0, behind: 0, ahead: 0 };
    pub(crate) const ABSENT: Self = Self { behind: ABSENT_LEG, ahead: ABSENT_LEG, ..Self::EMPTY };

    /// It is the first stop of its trip, or the last.
    pub(super) const FIRST: u8 = 1;
    pub(super) const LAST: u8 = 2;
    /// The journal has what it was at the last commit.
    pub(super) const SAVED: u8 = 4;

    #[cfg_attr(feature = "inlining", inline(always))]
    pub(crate) fn is_first(&self) -> bool {
        self.marks & Self::FIRST != 0
    }

    #[cfg_attr(feature = "inlining", inline(always))]
    pub(crate) fn is_last(&self) -> bool {
        self.marks & Self::LAST != 0
    }

    /// The stop before it, or 0.
    #[cfg_attr(feature = "inlining", inline(always))]
    pub(crate) fn previous(&self) -> u16 {
        core::hint::select_unpredictable(self.is_first(), 0, self.from)
    }

    /// The stop after it, or 0.
    #[cfg_attr(feature = "inlining", inline(always))]
    pub(crate) fn next(&self) -> u16 {
        core::hint::select_unpredictable(self.is_last(), 0, self.to)
    }
}

/// Working memory for one trip.
#[derive(Debug, Clone, Copy, Default)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct TripSlot {
    pub(crate) distance: i64,
    /// Of the whole day, kept by its first trip.
    pub(crate) day_cost: Cost,
    /// From leaving its depot to reaching its destination.
    pub(crate) time: DurationSegment,
    pub(crate) driving: Time,
    pub(crate) load: Quantity,
    pub(crate) overload: Quantity,
    /// Of the whole day, kept by its first trip.
    pub(crate) lateness: Time,
    /// Its first and its last stop.
    pub(crate) first: u16,
    pub(crate) last: u16,
    pub(crate) length: u16,
    /// Its truck's kind or, until it is assigned, its class. `NO_KIND` in a slot that is free.
    pub(crate) kind: u16,
    /// The trips before and after it in its truck's day, or 0.
    pub(crate) previous: u16,
    pub(crate) next: u16,
    /// The place where the next trip loads, or else its truck's home.
    pub(crate) destination: u16,
    /// The number of its depot in the five low bits, and each `Flag` above.
    pub(super) flags: u16,
}

/// What is so of a trip, or not.
#[derive(Debug, Clone, Copy)]
#[repr(u16)]
pub(crate) enum Flag {
    /// It is the rest of the trip that a truck on the road is on.
    UnderWay = 1 << 5,
    /// It is part of a truck's day.
    Assigned = 1 << 6,
    /// It has changed, and is out of the totals until it is refreshed.
    Stale = 1 << 7,
    /// Its stops are known to be open to its truck, and their orders to go into its compartments.
    Fits = 1 << 8,
    /// Its times need no working out: the sums or, with windows, the timetable of its stops.
    Timed = 1 << 9,
    /// Its orders would fit but for `min_fill`.
    TooEmpty = 1 << 10,
    LacksRoad = 1 << 11,
    /// It has another first or last stop than when its depots were chosen.
    HasNewEnds = 1 << 12,
    /// Of a day's first trip: the day's cost and lateness are up to date, and then also exact.
    Evaluated = 1 << 13,
    Exact = 1 << 14,
    /// The journal has what it was at the last commit.
    Saved = 1 << 15,
}

impl TripSlot {
    /// A value to fill memory with.
    pub const EMPTY: Self = Self {
        distance: 0,
        day_cost: 0,
        time: DurationSegment { busy: 0, ready: 0, latest: 0, warp: 0 },
        driving: 0,
        load: 0,
        overload: 0,
        lateness: 0,
        first: 0,
        last: 0,
        length: 0,
        kind: 0,
        previous: 0,
        next: 0,
        destination: 0,
        flags: 0,
    };
    pub(crate) const FREE: Self = Self { kind: NO_KIND, ..Self::EMPTY };

    #[cfg_attr(feature = "inlining", inline(always))]
    pub(crate) fn is(&self, flag: Flag) -> bool {
        let is_built = !matches!(flag, Flag::UnderWay) || Feature::OnTheRoad.is_built();
        is_built && self.flags & flag as u16 != 0
    }

    #[cfg_attr(feature = "inlining", inline(always))]
    pub(crate) fn set(&mut self, flag: Flag, is_so: bool) {
        self.flags = self.flags & !(flag as u16) | (u16::from(is_so) * flag as u16);
    }

    #[cfg_attr(feature = "inlining", inline(always))]
    pub(crate) fn is_open(&self) -> bool {
        self.kind != NO_KIND
    }

    /// Whether it is the first trip of a truck's day.
    #[cfg_attr(feature = "inlining", inline(always))]
    pub(crate) fn begins_day(&self) -> bool {
        self.is(Flag::Assigned) && self.previous == 0
    }

    /// Whether it breaks a rule that another stop could mend.
    #[cfg_attr(feature = "inlining", inline(always))]
    pub(crate) fn is_incomplete(&self) -> bool {
        (Feature::Compartments.is_built() || Feature::MissingRoads.is_built())
            && self.flags & (Flag::TooEmpty as u16 | Flag::LacksRoad as u16) != 0
    }

    /// Where it loads; `None` if it is under way.
    #[cfg_attr(feature = "inlining", inline(always))]
    pub(crate) fn depot(&self) -> Option<u8> {
        (!self.is(Flag::UnderWay)).then_some(self.flags as u8 & 31)
    }

    pub(crate) fn set_depot(&mut self, depot: u8) {
        self.flags = self.flags & !31 | u16::from(depot & 31);
    }
}
