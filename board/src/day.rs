//! The problem and the plan in RAM: a client's, or a copy of the day that is kept.

use heapless::Vec;
use tankroute_core::wire::{Capacity, ENTRIES_PER_FRAME, Fault, ORIGINS_PER_FRAME, Request};
use tankroute_core::{
    Cost, Dispatch, Entry, Error, Loan, Problem, Refusal, Remainder, Standing, Station, Successor, Terms,
    Time, Travel, Truck, TruckId, verify,
};

use crate::slice_vec::SliceVec;
use crate::store::{Events, Matrices};
use crate::{MAX_PLACES, require};

pub struct Day<'m> {
    pub parts: Parts<'m>,
    pub plan: SliceVec<'m, Entry>,
}

/// A problem, as far as it has arrived.
pub struct Parts<'m> {
    /// The places and kinds that were announced.
    pub expected: (usize, usize),
    pub terms: Terms,
    pub places: SliceVec<'m, Station>,
    barred: SliceVec<'m, [u32; 2]>,
    pub trucks: SliceVec<'m, Truck>,
    /// The trucks that have left the day, and lie behind the others.
    parked: usize,
    pub matrices: Option<Matrices>,
}

impl Parts<'_> {
    /// The matrices, once all of the problem is there.
    pub fn whole(&self) -> Result<Matrices, Fault> {
        let is_whole = (self.places.len(), self.trucks.len()) == self.expected;
        self.matrices.filter(|_| is_whole).ok_or(Fault::OutOfOrder)
    }

    pub fn problem<'a>(&'a self, travel: Travel<'a>) -> Result<Problem<'a>, Fault> {
        let problem = Problem::new(&self.places, &self.trucks, travel, &self.terms)?;
        Ok(problem.with_barred(self.barred.as_flattened()))
    }

    pub fn loan<'a>(&'a self, travel: Travel<'a>) -> Loan<'a> {
        (&self.places, &self.trucks, travel, &self.terms, self.barred.as_flattened())
    }

    /// The end of the last shift of the trucks that can still work.
    pub fn end_of_shifts(&self) -> Time {
        self.trucks.iter().map(|truck| truck.progress().shift.1).max().unwrap_or(tankroute_core::NEVER)
    }

    /// Takes the length of the fleet that a replan has left.
    fn set_fleet(&mut self, left: Remainder) {
        (self.trucks.length, self.expected.1, self.parked) = (left.kinds, left.kinds, left.parked);
    }

    /// With those that have left the day.
    pub fn all_trucks(&self) -> &[Truck] {
        self.trucks.buffer.get(..self.trucks.length + self.parked).unwrap_or_default()
    }
}

impl<'m> Day<'m> {
    pub fn new(
        places: &'m mut [Station],
        barred: &'m mut [[u32; 2]],
        trucks: &'m mut [Truck],
        plan: &'m mut [Entry],
    ) -> Self {
        let parts = Parts {
            expected: (0, 0),
            terms: Terms::new(),
            places: SliceVec::new(places, MAX_PLACES.min(barred.len())),
            barred: SliceVec::new(barred, MAX_PLACES),
            trucks: SliceVec::new(trucks, ORIGINS_PER_FRAME),
            parked: 0,
            matrices: None,
        };
        Self { parts, plan: SliceVec::new(plan, u16::MAX.into()) }
    }

    /// No more of a capacity than there is room for.
    pub fn limit(&self, capacity: Capacity) -> Capacity {
        let stations = capacity.stations.min((self.parts.places.capacity() as u16).saturating_sub(1));
        Capacity { stations, kinds: capacity.kinds.min(self.parts.trucks.capacity() as u16), ..capacity }
    }

    /// Takes any part of an upload but the legs. There is no room for two problems, so `Begin` drops the
    /// old one, unless the new one is too large.
    #[inline(never)]
    pub fn take(&mut self, request: &Request) -> Result<(), Fault> {
        let parts = &mut self.parts;
        match *request {
            Request::Begin { places, kinds, ref terms } => {
                let (places, kinds) = (usize::from(places), usize::from(kinds));
                require(places <= parts.places.capacity(), Fault::TooLarge)?;
                require(kinds <= parts.trucks.capacity(), Fault::TooLarge)?;
                (parts.expected, parts.terms, parts.matrices) = ((places, kinds), *terms, None);
                (parts.places.length, parts.barred.length, parts.parked) = (0, 0, 0);
                (parts.trucks.length, self.plan.length) = (0, 0);
                Ok(())
            }
            Request::Station { station, barred } if parts.places.len() < parts.expected.0 => {
                parts.barred.push([barred as u32, (barred >> 32) as u32])?;
                parts.places.push(station)
            }
            Request::Truck { truck } if parts.trucks.len() < parts.expected.1 => parts.trucks.push(truck),
            Request::Plan { offset, ref entries } if usize::from(offset) <= self.plan.len() => {
                require(usize::from(offset) + entries.len() <= self.plan.capacity(), Fault::TooLarge)?;
                self.plan.length = offset.into();
                entries.iter().try_for_each(|&entry| self.plan.push(entry))
            }
            _ => Err(Fault::OutOfOrder),
        }
    }

    /// Hands over the requests from which [`take`](Self::take) rebuilds the problem.
    pub fn write_problem(&self, sink: &mut dyn FnMut(&Request) -> Result<(), Fault>) -> Result<(), Fault> {
        let Parts { terms, places, barred, trucks, .. } = &self.parts;
        sink(&Request::Begin { places: places.len() as u16, kinds: trucks.len() as u16, terms: *terms })?;
        for (&station, &[low, high]) in places.iter().zip(barred.iter()) {
            sink(&Request::Station { station, barred: u64::from(high) << 32 | u64::from(low) })?;
        }
        trucks.iter().try_for_each(|&truck| sink(&Request::Truck { truck }))
    }

    /// The same for the plan.
    pub fn write_plan(&self, sink: &mut dyn FnMut(&Request) -> Result<(), Fault>) -> Result<(), Fault> {
        let frames = self.plan.len().div_ceil(ENTRIES_PER_FRAME);
        let mut offsets = (0..frames).map(|frame| (frame * ENTRIES_PER_FRAME) as u16);
        offsets.try_for_each(|offset| sink(&Request::Plan { offset, entries: self.entries_from(offset) }))
    }

    /// The truck that the plan calls by this kind and number.
    pub fn truck_id(&self, kind: u16, number: u16) -> TruckId {
        self.parts
            .all_trucks()
            .get(usize::from(kind))
            .map_or(TruckId { kind, number }, |it| it.id(kind, number))
    }

    pub fn entries_from(&self, offset: u16) -> Vec<Entry, ENTRIES_PER_FRAME> {
        let mut entries = Vec::new();
        // It stops when the frame is full.
        let _ = self.plan.iter().skip(offset.into()).try_for_each(|&entry| entries.push(entry));
        entries
    }

    #[inline(never)]
    pub fn verify(&self, travel: Travel) -> Result<Cost, Fault> {
        let problem = self.parts.problem(travel)?;
        verify(&problem, &self.plan, &mut [false; MAX_PLACES]).map_err(|_| Fault::Unverified)
    }

    pub fn dispatch<'a>(&'a mut self, travel: Travel<'a>) -> Dispatch<'a> {
        let Parts { terms, places, trucks, barred, parked, .. } = &mut self.parts;
        Dispatch::new(places.as_mut_slice(), travel, terms)
            .with_barred(barred.as_flattened())
            .with_fleet(trucks.buffer, trucks.length)
            .with_parked(*parked)
            .with_plan(self.plan.buffer, self.plan.length)
    }

    /// Makes the problem as it was given the one that a journal leaves.
    pub fn resume(
        &mut self,
        travel: Travel,
        history: Events,
        standings: impl Iterator<Item = Standing> + Clone,
    ) -> Result<(), Refusal> {
        self.dispatch(travel).resume(history, standings).map(|left| self.parts.set_fleet(left))
    }

    /// Makes this the problem that remains. Without a `change_cost`, it gets the usual one.
    #[inline(never)]
    pub fn advance(
        &mut self,
        travel: Travel,
        (now, change_cost): (Time, Option<Cost>),
        events: Events,
        successor: &mut dyn FnMut(Successor),
    ) -> Result<(), Refusal> {
        let left = self.dispatch(travel).advance(now, events, successor)?;
        self.parts.set_fleet(left);
        self.plan.length = left.entries;
        let usual = || self.parts.problem(travel).map_or(0, |problem| problem.usual_change_cost());
        self.parts.terms = self.parts.terms.with_change_cost(change_cost.unwrap_or_else(usual));
        Ok(())
    }
}

/// Why [`Dispatch`] has refused, for which too short a buffer is an error of size.
pub fn fault_of(cause: Error) -> Fault {
    if cause == Error::Size { Fault::TooLarge } else { cause.into() }
}
