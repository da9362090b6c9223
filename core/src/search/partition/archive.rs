//! The trips that a draft has come across, in a table that forgets the old ones when it is full.

use super::{ARCHIVED_TRIPS, BEST_FLEETS, COLUMN_LENGTH};
use crate::model::DEPOT;
use crate::search::instance::Instance;
use crate::search::memory::Shape;
use crate::search::solution::{Candidate, Solution};
use crate::support::random::scramble;
use crate::support::slices::{Access, divide};

/// What a station's share of a typical trip's cost counts in a column.
pub(super) const STATION_COST: i64 = 1 << 10;
/// The same for the hours of a class's truck.
pub(super) const DAY: i64 = 1 << 12;

/// A trip may be in any of so many neighbouring slots.
const WAYS: usize = 4;
pub(super) const FIRST_STOP: usize = 3;

/// A trip on a class of truck: the class, its running costs and its time, and then its stops, up to a 0.
#[derive(Clone, Copy)]
pub(super) struct Column<'a>(pub &'a [u16; COLUMN_LENGTH]);

impl<'a> Column<'a> {
    pub const EMPTY: Self = Self(&[0; COLUMN_LENGTH]);

    #[cfg_attr(feature = "inlining", inline(always))]
    pub fn class(self) -> u16 {
        self.0[0]
    }

    #[cfg_attr(feature = "inlining", inline(always))]
    pub fn cost(self) -> i32 {
        self.0[1].into()
    }

    #[cfg_attr(feature = "inlining", inline(always))]
    pub fn time(self) -> i32 {
        self.0[2].into()
    }

    /// The depot in an empty slot.
    #[cfg_attr(feature = "inlining", inline(always))]
    pub fn first(self) -> u16 {
        self.0[FIRST_STOP]
    }

    #[cfg_attr(feature = "inlining", inline(always))]
    pub fn stops(self) -> impl Iterator<Item = u16> + Clone + 'a {
        self.0[FIRST_STOP..].iter().copied().take_while(|&station| station != DEPOT)
    }

    fn serves_like(self, other: Self) -> bool {
        let is_shared = |station: u16| other.stops().any(|it| it == station);
        self.class() == other.class()
            && self.stops().all(is_shared)
            && self.stops().count() == other.stops().count()
    }
}

const fn fleets_length(shape: &Shape) -> usize {
    1 + BEST_FLEETS * shape.kinds
}

pub(crate) const fn archive_length(shape: &Shape) -> usize {
    fleets_length(shape) + (shape.stations + 1) * ARCHIVED_TRIPS * COLUMN_LENGTH
}

/// What a draft leaves for the partitions.
#[derive(Clone, Copy)]
pub(crate) struct Archive<'a> {
    fleets: &'a [u16],
    pub(super) trips: &'a [u16],
}

impl<'a> Archive<'a> {
    /// One of some archives, which take turns. Without any it is empty.
    pub fn choose(archives: &'a [u16], turn: usize, shape: &Shape) -> Self {
        let start = (turn * archive_length(shape)).checked_rem(archives.len()).unwrap_or(0);
        let archive = archives.get(start..start + archive_length(shape)).unwrap_or_default();
        let (fleets, trips) = archive.split_at_checked(fleets_length(shape)).unwrap_or_default();
        Self { fleets, trips }
    }

    /// Asks for the trucks of one of the best fleets. False if the survey has found none that will do.
    pub fn want_fleet(self, rank: usize, solution: &mut Solution) -> bool {
        let Some(rank) = self.fleets.first().and_then(|&count| rank.checked_rem(count.into())) else {
            return false;
        };
        let kinds = solution.instance.kinds();
        (0..)
            .zip(self.fleets.span(1 + rank * kinds, kinds))
            .for_each(|(class, &trucks)| solution.set_wanted(class, trucks.into()));
        true
    }

    pub(super) fn keep_fleets<'f>(
        archive: &mut [u16],
        instance: &Instance,
        fleets: impl Iterator<Item = &'f [i32]>,
    ) {
        for (rank, fleet) in fleets.enumerate() {
            let row = archive.span_mut(1 + rank * instance.kinds(), instance.kinds());
            row.iter_mut()
                .zip(fleet)
                .for_each(|(field, &trucks)| *field = trucks.min(u16::MAX.into()) as u16);
            archive.put(0usize, rank as u16 + 1);
        }
    }
}

pub(super) fn columns(archive: &[u16]) -> impl Iterator<Item = Column<'_>> {
    archive.as_chunks().0.iter().map(Column).filter(|column| column.first() != DEPOT)
}

/// Keeps a trip that a class can make, in the cheapest order seen, unless it is too long for a column.
#[inline(never)]
pub(crate) fn note(
    archive: &mut [u16],
    solution: &Solution,
    candidate: &Candidate,
    stops: impl Iterator<Item = u16>,
    class: u16,
) -> Option<()> {
    let (instance, truck) = (&solution.instance, solution.instance.problem.truck(class));
    let (mut fields, mut hash) = ([0; COLUMN_LENGTH], u64::from(class) << 32);
    let length = usize::from(solution.trip(candidate.trip).length) + usize::from(candidate.more != 0);
    for (field, stop) in fields.get_mut(FIRST_STOP..FIRST_STOP + length)?.iter_mut().zip(stops) {
        (*field, hash) = (stop, hash.wrapping_add(scramble(stop.into())));
    }
    let (distance, time) = solution.share_of_day(&candidate.summary, truck, candidate.freight());
    let cost = i64::from(truck.rate) * distance
        + solution.time_cost(class, candidate.summary.time.busy, candidate.summary.depot, false)
        + if solution.has_racks() { solution.premium_of(candidate) } else { 0 };
    let cost =
        u16::try_from(divide(cost.saturating_mul(STATION_COST), super::station_cost(instance))).ok()?;
    let time = divide(time * DAY, truck.span().into()).min(u16::MAX.into()) as u16;
    fields[..FIRST_STOP].copy_from_slice(&[class, cost, time]);

    let trips = archive.get_mut(fleets_length(&instance.shape)..)?;
    let (buckets, hash) = (trips.as_chunks_mut().0.as_chunks_mut::<WAYS>().0, scramble(hash));
    let bucket = buckets.get_mut((((hash >> 32) * buckets.len() as u64) >> 32) as usize)?;
    let is_its_slot =
        |other: &_| Column(other).first() == DEPOT || Column(&fields).serves_like(Column(other));
    let way = bucket.iter().position(is_its_slot);
    let is_known = way
        .and_then(|way| bucket.get(way))
        .map(Column)
        .is_some_and(|known| known.first() != DEPOT && known.cost() <= cost.into());
    if !is_known {
        bucket.put(way.unwrap_or(hash as usize % WAYS), fields);
    }
    Some(())
}
