//! What is left of a truck, and of its route.

use super::halts::{Entries, Halt, Purpose, Route};
use super::news::News;
use super::orders::{self, DELIVERED, LISTED};
use super::position::{Position, draw, is_open};
use crate::model::{Entry, NEVER, Station, Time, Truck};

impl Position {
    /// The truck as a kind of its own, with what it has left of its day; a count of 0 if that is nothing.
    pub fn truck_that_remains(&self, route: &Route, now: Time, news: &News) -> Truck {
        let (truck, [has_stops_on_board, has_later_stops]) = (route.truck, self.has_stops);
        let is_home = self.place == route.home();
        let is_idle = is_home && self.is_empty() && !has_stops_on_board;
        let began = self.began.or((!is_idle).then_some(self.free));
        let worked = began.map_or(0, |began| self.free - began);
        let less =
            |limit: Time, used: Time| if limit == NEVER { NEVER } else { (limit - used).clamp(0, NEVER - 1) };
        let trips_begun = (self.trip + usize::from(self.is_loaded)).min(u16::MAX.into()) as u16;
        let mut left = Truck {
            count: 1,
            start: Some(self.place),
            keeps_next_stop: self.keeps_next_stop,
            shift_start: self.free,
            max_time: less(truck.max_time, worked),
            max_trips: truck.max_trips.saturating_sub(trips_begun),
            driven: if truck.break_after < NEVER { self.spell.min(NEVER) } else { 0 },
            max_driving: less(truck.max_driving, self.driving),
            overtime_after: less(truck.overtime_after, worked),
            fixed_cost: if began.is_some() { 0 } else { truck.fixed_cost },
            // What a day does not use up.
            tanks: truck.tanks,
            tank_count: truck.tank_count,
            capacity: truck.capacity,
            payload: truck.payload,
            metered: truck.metered,
            min_fill: truck.min_fill,
            max_stops: truck.max_stops,
            shift_end: truck.shift_end,
            pump_quantity: truck.pump_quantity,
            pump_time: truck.pump_time,
            rate: truck.rate,
            access_class: truck.access_class,
            break_after: truck.break_after,
            break_time: truck.break_time,
            wage: truck.wage,
            overtime_wage: truck.overtime_wage,
            home: truck.home,
            loads_at: truck.loads_at,
        };
        for (tank, (product, quantity)) in left.tanks.iter_mut().zip(self.on_board) {
            *tank = tank.holding(if quantity > 0 { product } else { 0 }, quantity);
        }

        let has_stops = has_stops_on_board || has_later_stops;
        let is_done = is_home && !has_stops && (self.free <= now || began.is_none());
        let is_spent = (left.max_trips == 0 && is_idle) || left.shift_end <= self.free || left.max_time == 0;
        // At home, only wages and the driving since a break need the truck to count as on the road.
        let is_paid_to_wait = (truck.wage > 0 || truck.overtime_wage > 0) && began.is_some() && !is_done;
        if news.is_out_of_service || (is_done && is_spent) {
            left.count = 0;
        }
        if left.count == 0 || (is_idle && left.max_trips > 0 && left.driven == 0 && !is_paid_to_wait) {
            (left.start, left.keeps_next_stop, left.driven) = (None, false, 0);
            // Waiting at home uses up the working day too.
            if began.is_some() && left.max_time < NEVER {
                left.shift_end = left.shift_end.min(self.free + left.max_time);
            }
        } else {
            left.max_trips = left.max_trips.saturating_add(1);
        }
        // However late it is, a truck on the road must get home.
        Truck { shift_end: left.shift_end.max(self.free), ..left }
    }
}

/// Writes the plan that remains.
pub(super) struct Writer<'a> {
    plan: Entries<'a>,
    pub length: usize,
    pub places: &'a mut [Station],
    /// Where the truck is, and when.
    place: u16,
    clock: Time,
    is_on_trip: bool,
}

impl<'a> Writer<'a> {
    pub fn new(plan: Entries<'a>, places: &'a mut [Station]) -> Self {
        Self { plan, length: 0, places, place: 0, clock: 0, is_on_trip: false }
    }

    pub fn push(&mut self, entry: Entry) {
        debug_assert!(self.length < self.plan.len());
        if let Some(slot) = self.plan.get(self.length) {
            slot.set(entry);
            self.length += 1;
        }
    }

    /// Keeps the stops whose drops still hold, at their planned times or as soon after as can be.
    #[inline(never)]
    pub fn route(&mut self, kind: u16, left: &Truck, route: &Route, position: &Position) {
        (self.place, self.clock, self.is_on_trip) = (position.place, position.free, false);
        let (mut load, mut origin, mut halts) = (position.on_board, None, route.halts());
        // Its entries may be overwritten only once it has been read.
        let first = halts.next();
        if left.start.is_some() || position.has_stops[1] {
            self.begin(kind, left, position);
        }
        for halt in first.into_iter().chain(halts) {
            let is_under_way = position.is_loaded && halt.trip == position.trip;
            let halt = Halt { rest: halt.rest.filter(|_| position.rested_until < Some(halt.index)), ..halt };
            let Some(station) = self.places.get_mut(usize::from(halt.place)) else { continue };
            if halt.purpose != Purpose::Stop {
                origin = Some(halt).filter(|_| !is_under_way);
                continue;
            }
            if station.is_due() && station.mark & DELIVERED == 0 {
                station.usual_kind = kind;
            }
            let holds = halt.trip >= position.trip && is_open(station) && orders::is_met(station, halt.cargo);
            if holds && (!is_under_way || draw(&mut load, halt.cargo)) {
                station.mark |= LISTED;
                if position.is_pumping && halt.place == position.place {
                    orders::settle(self.places, halt.place, halt.cargo);
                }
                origin.take().into_iter().for_each(|origin| self.load(route, &origin));
                self.call(route, &halt);
            }
        }
        self.end_trip(route, route.home());
    }

    fn begin(&mut self, kind: u16, left: &Truck, position: &Position) {
        self.push(Entry::Route { kind, number: 1 });
        if left.start.is_some() {
            if position.rests_next {
                self.rest(left, 0);
            }
            self.clock = self.clock.max(position.goes_on);
            self.push(Entry::Departure { time: self.clock });
            self.is_on_trip = true;
        }
    }

    fn rest(&mut self, truck: &Truck, planned: Time) {
        let start = self.clock.max(planned);
        self.push(Entry::Break { start });
        self.clock = start.saturating_add(truck.break_time);
    }

    fn drive(&mut self, route: &Route, to: u16) {
        self.clock = self.clock.saturating_add(route.travel.duration(self.place, to));
        self.place = to;
    }

    fn end_trip(&mut self, route: &Route, at: u16) {
        self.drive(route, at);
        if core::mem::take(&mut self.is_on_trip) {
            self.push(Entry::Return { time: self.clock });
        }
    }

    fn load(&mut self, route: &Route, halt: &Halt) {
        let Purpose::Loading { depot } = halt.purpose else { return };
        self.end_trip(route, halt.place);
        if depot != 0 {
            self.push(Entry::Load { depot });
        }
        halt.rest.into_iter().for_each(|start| self.rest(route.truck, start));
        self.clock = self.clock.saturating_add(route.terms.depot(depot).loading).max(halt.departure);
        self.push(Entry::Departure { time: self.clock });
        self.is_on_trip = true;
    }

    fn call(&mut self, route: &Route, stop: &Halt) {
        self.drive(route, stop.place);
        self.push(Entry::Stop { station: stop.place, arrival: self.clock });
        if stop.rests_first() {
            self.rest(route.truck, 0);
        }
        if let Some(station) = self.places.get(usize::from(stop.place)) {
            let window = station.windows().find(|&(_, close)| self.clock.min(NEVER) <= close);
            let begins = self.clock.max(window.map_or(0, |(open, _)| open));
            self.clock = begins.saturating_add(station.service + route.truck.pumping(stop.quantity()));
        }
        if let Some(start) = stop.rest.filter(|_| !stop.rests_first()) {
            self.rest(route.truck, start);
        }
        stop.cargo.iter().for_each(|entry| self.push(entry.get()));
    }
}
