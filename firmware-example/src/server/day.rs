//! What the board knows of the day: the problem, the plan, and the events that are not yet applied.

use heapless::Vec;
use tankroute_core::wire::{ENTRIES_PER_FRAME, Fault, Reply, Request};
use tankroute_core::{Entry, Events, Leg, Problem, Station, Terms, Time, Travel, Truck, TruckEvent, replan};

use crate::{KINDS, STATIONS, TRIPS};

pub const PLACES: usize = STATIONS + 1;
/// A route, a departure and a return for each trip, and up to eight drops at each stop.
const ENTRIES: usize = 3 * TRIPS + 9 * STATIONS;
const ORDER_EVENTS: usize = 8;
const TRUCK_EVENTS: usize = 8;

pub type Plan = Vec<Entry, ENTRIES>;

pub struct Day {
    pub parts: Parts,
    pub plan: Plan,
    delivered: Vec<u16, STATIONS>,
    cancelled: Vec<u16, STATIONS>,
    orders: Vec<(u16, Station), ORDER_EVENTS>,
    orders_barred: Vec<u64, ORDER_EVENTS>,
    truck_events: Vec<TruckEvent, TRUCK_EVENTS>,
}

/// A problem, as far as it has arrived.
pub struct Parts {
    /// The places and kinds that were announced.
    expected: (usize, usize),
    terms: Terms,
    places: Vec<Station, PLACES>,
    barred: [[u32; 2]; PLACES],
    trucks: Vec<Truck, KINDS>,
    distances: Vec<Leg, { PLACES * PLACES }>,
    durations: Vec<Leg, { PLACES * PLACES }>,
}

impl Parts {
    fn is_whole(&self) -> bool {
        let (places, kinds) = self.expected;
        places > 0
            && (self.places.len(), self.trucks.len(), self.distances.len())
                == (places, kinds, places * places)
    }

    pub fn problem(&self) -> Result<Problem<'_>, Fault> {
        require(self.is_whole(), Fault::OutOfOrder)?;
        let problem = Problem::new(
            &self.places,
            &self.trucks,
            Travel::matrices(&self.distances, &self.durations),
            &self.terms,
        )?;
        Ok(problem.with_barred(self.barred[..self.places.len()].as_flattened()))
    }

    fn bar(&mut self, place: usize, classes: u64) {
        self.barred[place] = [classes as u32, (classes >> 32) as u32];
    }
}

impl Day {
    /// All zeros, so that it takes no room in flash.
    pub const EMPTY: Self = Self {
        parts: Parts {
            expected: (0, 0),
            terms: Terms::new(),
            places: Vec::new(),
            barred: [[0; 2]; PLACES],
            trucks: Vec::new(),
            distances: Vec::new(),
            durations: Vec::new(),
        },
        plan: Vec::new(),
        delivered: Vec::new(),
        cancelled: Vec::new(),
        orders: Vec::new(),
        orders_barred: Vec::new(),
        truck_events: Vec::new(),
    };

    pub fn has_problem(&self) -> bool {
        self.parts.problem().is_ok()
    }

    /// Stores a part of the problem or of a plan, or an event, or applies the events.
    #[inline(never)]
    pub fn take(&mut self, request: &Request) -> Result<(), Fault> {
        let ((places, kinds), parts) = (self.parts.expected, &mut self.parts);
        match *request {
            Request::Begin { places, kinds, terms } => self.begin(places.into(), kinds.into(), terms),
            Request::Station { station, barred } => {
                require(parts.places.len() < places, Fault::OutOfOrder)?;
                parts.bar(parts.places.len(), barred);
                stored(parts.places.push(station))
            }
            Request::Truck { truck } => require(parts.trucks.len() < kinds, Fault::OutOfOrder)
                .and_then(|()| stored(parts.trucks.push(truck))),
            Request::Legs { ref legs } => {
                require(parts.distances.len() + legs.len() <= places * places, Fault::OutOfOrder)?;
                legs.iter().try_for_each(|&(distance, duration)| {
                    stored(parts.distances.push(distance).and(parts.durations.push(duration)))
                })
            }
            _ if !parts.is_whole() => Err(Fault::OutOfOrder),
            Request::Plan { offset, ref entries } => {
                require(usize::from(offset) <= self.plan.len(), Fault::OutOfOrder)?;
                self.plan.truncate(offset.into());
                stored(self.plan.extend_from_slice(entries))
            }
            Request::Delivered { station } => stored(self.delivered.push(station)),
            Request::Cancelled { station } => stored(self.cancelled.push(station)),
            Request::Order { index, station, barred } => {
                stored(self.orders.push((index, station))).and(stored(self.orders_barred.push(barred)))
            }
            Request::TruckEvent { event } => stored(self.truck_events.push(event)),
            Request::Replan { now } => {
                let replanned = self.replan(now);
                self.forget_events();
                replanned
            }
            _ => Err(Fault::Malformed),
        }
    }

    pub fn fetch(&self, offset: u16) -> Result<Reply, Fault> {
        require(self.parts.is_whole(), Fault::OutOfOrder)?;
        Ok(Reply::Plan {
            entries: self.plan.iter().skip(offset.into()).take(ENTRIES_PER_FRAME).copied().collect(),
        })
    }

    pub fn forget_events(&mut self) {
        self.delivered.clear();
        self.cancelled.clear();
        self.orders.clear();
        self.orders_barred.clear();
        self.truck_events.clear();
    }

    /// There is no room for two problems, so the old one goes, unless the new one is too large.
    fn begin(&mut self, places: usize, kinds: usize, terms: Terms) -> Result<(), Fault> {
        require(places <= PLACES && kinds <= KINDS, Fault::TooLarge)?;
        let parts = &mut self.parts;
        (parts.expected, parts.terms) = ((places, kinds), terms);
        parts.places.clear();
        parts.trucks.clear();
        parts.distances.clear();
        parts.durations.clear();
        self.plan.clear();
        self.forget_events();
        Ok(())
    }

    fn replan(&mut self, now: Time) -> Result<(), Fault> {
        let parts = &mut self.parts;
        parts.problem()?;
        let events = Events::at(now).with_delivered(&self.delivered).with_cancelled(&self.cancelled);
        let events = events.with_orders(&self.orders).with_trucks(&self.truck_events);
        let kinds = parts.trucks.len();
        stored(parts.trucks.resize_default(KINDS))?;
        let tell = |successor| defmt::debug!("{}", successor);
        let left =
            replan(&mut parts.places, &mut parts.trucks, kinds, &parts.terms, &mut self.plan, &events, tell);
        parts.expected.1 = left.map_or(kinds, |left| left.kinds);
        parts.trucks.truncate(parts.expected.1);
        self.plan.truncate(left?.entries);
        self.orders
            .iter()
            .zip(&self.orders_barred)
            .for_each(|(&(place, _), &classes)| parts.bar(place.into(), classes));
        Ok(())
    }
}

fn require(holds: bool, fault: Fault) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err(fault) }
}

fn stored<E>(pushed: Result<(), E>) -> Result<(), Fault> {
    pushed.map_err(|_| Fault::TooLarge)
}
