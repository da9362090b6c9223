//! A route, read as the places where the truck stands still.

use core::cell::Cell;

use super::news::Named;
use crate::day::Rest;
use crate::model::{Entry, Quantity, Station, Terms, Time, Travel, Truck, TruckId};

/// Cells, because the plan that remains is written over the old one while that is read.
pub(super) type Entries<'a> = &'a [Cell<Entry>];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    /// Where a truck that is on the road begins.
    Start,
    Loading {
        depot: u8,
    },
    Stop,
    Home,
}

#[derive(Clone, Copy)]
pub(super) struct Halt<'a> {
    pub purpose: Purpose,
    pub place: u16,
    /// Its position among the route's halts.
    pub index: usize,
    /// The index of its trip; at home, the number of trips.
    pub trip: usize,
    pub arrival: Time,
    /// When its break begins.
    pub rest: Option<Time>,
    /// When that ends.
    pub resumes: Time,
    pub departure: Time,
    /// Its `Tank` and `Drop` entries.
    pub cargo: Entries<'a>,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Pour {
    pub compartment: usize,
    pub product: u8,
    pub tank: u8,
    pub quantity: Quantity,
}

/// One truck's trips, in a plan whose form has been checked.
#[derive(Clone, Copy)]
pub(super) struct Route<'a> {
    pub truck: &'a Truck,
    pub entries: Entries<'a>,
    pub travel: &'a Travel<'a>,
    pub terms: &'a Terms,
}

/// What it takes to read a plan's routes.
#[derive(Clone, Copy)]
pub(super) struct Fleet<'a> {
    pub trucks: &'a [Truck],
    pub travel: &'a Travel<'a>,
    pub terms: &'a Terms,
}

impl<'a> Fleet<'a> {
    pub fn id(&self, kind: u16, number: u16) -> Option<TruckId> {
        self.trucks.get(usize::from(kind)).map(|truck| truck.id(kind, number))
    }

    pub fn routes(&self, mut plan: Entries<'a>) -> impl Iterator<Item = (Named, Route<'a>)> + use<'a> {
        let Self { trucks, travel, terms } = *self;
        core::iter::from_fn(move || {
            let Entry::Route { kind, number } = plan.first()?.get() else { return None };
            let entries = take_route(&mut plan, (kind, number));
            Some(((kind, number), Route { truck: trucks.get(usize::from(kind))?, entries, travel, terms }))
        })
    }
}

/// A truck's trips, if its route is the next in the plan.
pub(super) fn take_route<'a>(plan: &mut Entries<'a>, (kind, number): Named) -> Entries<'a> {
    match plan.split_first() {
        Some((first, rest)) if first.get() == (Entry::Route { kind, number }) => {
            *plan = rest;
            take_while(plan, |entry| !entry.begins_run())
        }
        _ => &[],
    }
}

#[derive(Clone)]
pub(super) struct Halts<'a> {
    /// What is left to read.
    route: Route<'a>,
    index: usize,
    trip: usize,
    /// The time of the last `Return`, until the halt there has been read.
    returned: Option<Time>,
}

impl Halt<'_> {
    /// Whether a stop's break comes before its delivery.
    pub fn rests_first(&self) -> bool {
        self.rest.is_some_and(|start| start <= self.arrival)
    }

    /// When a stop's delivery ends. A break may still follow.
    pub fn done(&self) -> Time {
        self.rest.filter(|_| !self.rests_first()).unwrap_or(self.departure)
    }

    /// When a stop's delivery begins.
    pub fn begins(&self, station: &Station, truck: &Truck) -> Time {
        let length = station.service + truck.pumping(self.quantity());
        let pause = if self.rest.is_some() && !self.rests_first() { Rest::pause_after(length) } else { 0 };
        self.done().saturating_sub(length + pause)
    }

    pub fn quantity(&self) -> Quantity {
        pours(self.cargo).fold(0, |sum, pour| sum.saturating_add(pour.quantity))
    }
}

pub(super) fn pours(cargo: Entries) -> impl Iterator<Item = Pour> + Clone {
    let mut next_tank = 0;
    cargo.iter().filter_map(move |entry| match entry.get() {
        Entry::Drop { compartment, product, quantity } => {
            let tank = core::mem::take(&mut next_tank);
            Some(Pour { compartment: compartment.into(), product, tank, quantity })
        }
        Entry::Tank { tank } => {
            next_tank = tank;
            None
        }
        _ => None,
    })
}

/// Cuts the leading entries of one sort off `entries`.
pub(super) fn take_while<'a>(entries: &mut Entries<'a>, belongs: fn(Entry) -> bool) -> Entries<'a> {
    let length = entries.iter().take_while(|entry| belongs(entry.get())).count();
    let (front, back) = entries.split_at_checked(length).unwrap_or_default();
    *entries = back;
    front
}

/// What the plan delivers at a station.
pub(super) fn cargo_for(mut plan: Entries, wanted: u16) -> Entries {
    while let Some((first, rest)) = plan.split_first() {
        plan = rest;
        if matches!(first.get(), Entry::Stop { station, .. } if station == wanted) {
            break;
        }
    }
    take_while(&mut plan, |entry| {
        matches!(entry, Entry::Break { .. } | Entry::Resume { .. } | Entry::Tank { .. } | Entry::Drop { .. })
    })
}

impl<'a> Route<'a> {
    pub fn halts(&self) -> Halts<'a> {
        Halts { route: *self, index: 0, trip: 0, returned: None }
    }

    pub fn stops_of(&self, trip: usize) -> impl Iterator<Item = Halt<'a>> + use<'a> {
        self.halts().filter(move |halt| halt.trip == trip && halt.purpose == Purpose::Stop)
    }

    pub fn home(&self) -> u16 {
        self.terms.depot(self.truck.home).place
    }

    /// When a halt's loading begins, or the trip under way goes on.
    pub fn loading_start(&self, halt: &Halt) -> Time {
        match halt.purpose {
            Purpose::Loading { depot } => halt.departure.saturating_sub(self.terms.depot(depot).loading),
            _ => halt.departure,
        }
    }

    fn peek(&self, ahead: usize) -> Option<Entry> {
        self.entries.get(ahead).map(Cell::get)
    }

    /// The place and the time of the next arrival.
    fn goal(&self) -> (u16, Time) {
        match (self.peek(0), self.peek(1)) {
            (Some(Entry::Stop { station, arrival }), _) => (station, arrival),
            (Some(Entry::Return { time }), None) => (self.home(), time),
            (Some(Entry::Return { time }), Some(Entry::Load { depot })) => {
                (self.terms.depot(depot).place, time)
            }
            (Some(Entry::Return { time }), _) => (self.terms.depot(0).place, time),
            _ => (self.home(), 0),
        }
    }
}

impl<'a> Iterator for Halts<'a> {
    type Item = Halt<'a>;

    #[inline(never)]
    fn next(&mut self) -> Option<Halt<'a>> {
        let mut halt = Halt {
            purpose: Purpose::Home,
            place: self.route.home(),
            index: self.index,
            trip: self.trip,
            arrival: 0,
            rest: None,
            resumes: 0,
            departure: Time::MAX,
            cargo: &[],
        };
        self.index += 1;
        let mut depot = 0;
        while let Some((entry, rest)) = self.route.entries.split_first() {
            self.route.entries = rest;
            match entry.get() {
                Entry::Return { time } => (self.returned, halt.trip) = (Some(time), halt.trip + 1),
                Entry::Load { depot: other } => depot = other,
                Entry::Break { start } => self.rest(&mut halt, start),
                Entry::Departure { time } => {
                    return Some(self.set_out(Halt { departure: time, ..halt }, depot));
                }
                Entry::Stop { station, arrival } => {
                    return Some(self.call(Halt { purpose: Purpose::Stop, place: station, arrival, ..halt }));
                }
                _ => {}
            }
        }
        Some(Halt { arrival: self.returned.take()?, ..halt })
    }
}

impl<'a> Halts<'a> {
    /// Goes on after a `Break`.
    fn rest(&mut self, halt: &mut Halt, start: Time) {
        (halt.rest, halt.resumes) = (Some(start), start.saturating_add(self.route.truck.break_time));
        if let Some(Entry::Resume { time }) = self.route.peek(0) {
            (halt.resumes, self.route.entries) =
                (halt.resumes.max(time), self.route.entries.get(1..).unwrap_or_default());
        }
    }

    fn set_out(&mut self, halt: Halt<'a>, depot: u8) -> Halt<'a> {
        let Route { truck, terms, .. } = self.route;
        self.trip = halt.trip;
        if let Some(place) = truck.start.filter(|_| halt.trip == 0) {
            return Halt { purpose: Purpose::Start, place, arrival: truck.shift_start, ..halt };
        }
        let halt = Halt { purpose: Purpose::Loading { depot }, place: terms.depot(depot).place, ..halt };
        // For its first trip, a truck comes just in time.
        Halt {
            arrival: self.returned.take().or(halt.rest).unwrap_or(self.route.loading_start(&halt)),
            ..halt
        }
    }

    /// The departure follows from the next arrival, so it holds whatever the station says by now.
    fn call(&mut self, mut halt: Halt<'a>) -> Halt<'a> {
        if let Some(Entry::Break { start }) = self.route.peek(0) {
            self.route.entries = self.route.entries.get(1..).unwrap_or_default();
            self.rest(&mut halt, start);
        }
        let route = &mut self.route;
        halt.cargo =
            take_while(&mut route.entries, |it| matches!(it, Entry::Tank { .. } | Entry::Drop { .. }));
        let (goal, arrival) = route.goal();
        halt.departure = arrival.saturating_sub(route.travel.duration(halt.place, goal)).max(halt.arrival);
        halt
    }
}
