//! The trips that a draft has come across, in a table that forgets the old ones when it is full.

use crate::instance::{Basis, Instance};
use crate::memory::RECORD_LENGTH;
use crate::model::DEPOT;
use crate::random::scramble;
use crate::routes::{Guest, Routes};
use crate::slices::{Access, divide};

/// What a station's share of a typical trip's rent counts in a record.
pub(super) const STATION_COST: i64 = 1 << 10;
/// The same for the hours of a model's truck.
pub(super) const DAY: i64 = 1 << 12;

/// A trip may be in any of so many neighbouring slots.
const WAYS: usize = 4;
const FIRST_STOP: usize = 3;

/// A trip on a model of truck: the model, its running costs and its time, and then its stops, up to a 0.
#[derive(Clone, Copy)]
pub(super) struct Record<'a>(pub &'a [u16; RECORD_LENGTH]);

impl<'a> Record<'a> {
    pub const EMPTY: Self = Self(&[0; RECORD_LENGTH]);

    #[inline(always)]
    pub fn model(self) -> u16 {
        self.0[0]
    }

    #[inline(always)]
    pub fn cost(self) -> i32 {
        self.0[1].into()
    }

    #[inline(always)]
    pub fn time(self) -> i32 {
        self.0[2].into()
    }

    /// The depot in an empty slot.
    #[inline(always)]
    pub fn first(self) -> u16 {
        self.0[FIRST_STOP]
    }

    #[inline(always)]
    pub fn stops(self) -> impl Iterator<Item = u16> + Clone + 'a {
        self.0[FIRST_STOP..].iter().copied().take_while(|&station| station != DEPOT)
    }

    fn serves_like(self, other: Self) -> bool {
        let is_shared = |station: u16| other.stops().any(|it| it == station);
        self.model() == other.model()
            && self.stops().all(is_shared)
            && self.stops().count() == other.stops().count()
    }
}

/// What a draft leaves for the partitions.
#[derive(Clone, Copy)]
pub(crate) struct Archive<'a> {
    fleets: &'a [u16],
    pub(super) trips: &'a [u16],
}

impl<'a> Archive<'a> {
    pub fn new(archive: &'a [u16], instance: &Instance) -> Self {
        let (fleets, trips) =
            archive.split_at_checked(instance.shape.best_fleets_length()).unwrap_or_default();
        Self { fleets, trips }
    }

    /// The trucks of each model in one of the best fleets, unless the draft was broken off or found none that will do.
    pub fn fleet(self, rank: usize, instance: &Instance) -> Option<&'a [u16]> {
        let rank = rank.checked_rem((*self.fleets.first()?).into())?;
        Some(self.fleets.span(1 + rank * instance.kinds(), instance.kinds()))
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

pub(super) fn records(archive: &[u16]) -> impl Iterator<Item = Record<'_>> {
    archive.as_chunks().0.iter().map(Record).filter(|record| record.first() != DEPOT)
}

/// Keeps a trip that a model can make, in the cheapest order seen, unless it is too long for a record.
#[inline(never)]
pub(crate) fn note(archive: &mut [u16], routes: &Routes, (guest, model): (&Guest, u16)) -> Option<()> {
    let (models, slot) = (&routes.instance.models, routes.trip(guest.trip));
    let (mut fields, mut hash) = ([0; RECORD_LENGTH], u64::from(model) << 32);
    let stops = fields.get_mut(FIRST_STOP..FIRST_STOP + usize::from(slot.length))?;
    for (field, station) in stops.iter_mut().zip(routes.stops_of(guest.trip)) {
        (*field, hash) = (station, hash.wrapping_add(scramble(station.into())));
    }
    let (ends, truck) = (routes.ends_on(model, guest.trip), routes.instance.problem.truck(model));
    let length = |from, to| routes.instance.problem.travel.distance(from, to);
    let distance = routes.inner_distance(guest.trip) + routes.likely_legs(guest.trip, truck, ends, &length);
    let cost = models.rent(model, Basis::Running).of(distance, slot.length, guest.load, true);
    let cost = u16::try_from(divide(cost.saturating_mul(STATION_COST), models.station_cost)).ok()?;
    let time = routes.hours_taken(guest.trip, guest.haul.summary, truck, ends);
    let time = divide(time * DAY, truck.span().into()).min(u16::MAX.into()) as u16;
    fields[..FIRST_STOP].copy_from_slice(&[model, cost, time]);

    let trips = archive.get_mut(routes.instance.shape.best_fleets_length()..)?;
    let (buckets, hash) = (trips.as_chunks_mut().0.as_chunks_mut::<WAYS>().0, scramble(hash));
    let bucket = buckets.get_mut((((hash >> 32) * buckets.len() as u64) >> 32) as usize)?;
    let is_its_slot =
        |other: &_| Record(other).first() == DEPOT || Record(&fields).serves_like(Record(other));
    let way = bucket.iter().position(is_its_slot);
    let is_known = way
        .and_then(|way| bucket.get(way))
        .map(Record)
        .is_some_and(|known| known.first() != DEPOT && known.cost() <= cost.into());
    if !is_known {
        bucket.put(way.unwrap_or(hash as usize % WAYS), fields);
    }
    Some(())
}
