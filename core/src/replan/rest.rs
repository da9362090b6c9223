//! What is left of a truck, and of its route.

use super::halts::{Entries, Halt, Purpose, Route, pours};
use super::news::News;
use super::orders::{self, CANCELLED, LISTED, MEASURED, ORDERED, VISITED};
use super::position::{Position, draw, is_wanted};
use super::{OnBoard, Standing};
use crate::model::{Duty, Entry, NEVER, Station, Time, Truck, TruckId, claim};
use crate::support::slices::Access;

impl Position {
    /// The truck as a kind of its own, with what it has left of its day; a count of 0 if that is nothing.
    #[inline(never)]
    pub fn truck_that_remains(&self, route: &Route, id: TruckId, now: Time, news: &News) -> Truck {
        let (truck, before, [has_stops_on_board, has_later_stops]) =
            (route.truck, route.truck.standing(), self.has_stops);
        let is_home = self.place == route.home();
        let is_idle = is_home && self.is_empty() && !has_stops_on_board;
        // A trip that a breakdown has cut short does not count.
        let is_cut_short = (news.is_down || news.is_back) && has_stops_on_board;
        let trips = self.trip + usize::from(self.is_loaded);
        let loadings = trips.saturating_sub(truck.start.is_some().into()).min(u16::MAX.into()) as u16;
        let mut standing = Standing {
            truck: id,
            duty: Duty::Working,
            place: Some(self.place),
            keeps_next_stop: self.keeps_next_stop,
            free: self.free,
            delivers_until: self.pumps_until.filter(|_| news.delay > 0 || before.delivers_until.is_some()),
            on_board: self.on_board,
            began: before.began.or(self.began).or((!is_idle).then_some(self.free)),
            loadings: before.loadings.saturating_add(loadings).saturating_sub(is_cut_short.into()),
            driving: before.driving.saturating_add(self.driving).min(NEVER),
            driven: if truck.break_after < NEVER { self.spell.min(NEVER) } else { 0 },
            worked: if before.duty == Duty::Down { before.worked } else { self.worked(truck) },
            is_locked: news.is_locked && !news.is_down,
        };
        let (mut is_idle, mut has_stops) = (is_idle, has_stops_on_board || has_later_stops);
        let earliest = if standing.began.is_some() { now } else { now.max(truck.shift_start) };
        // A standstill that is too short for a break counts as work.
        let worked_until = |since: Time| match standing.worked {
            0 => 0,
            worked => (worked + (now - since).max(0)).min(truck.break_after_work),
        };
        if news.is_down {
            let (free, worked) = match before.duty {
                Duty::Down => (before.free, standing.worked),
                _ => (earliest, worked_until(self.free)),
            };
            let (place, delivers_until, keeps_next_stop) = (None, None, false);
            return truck.brought_to(&Standing {
                duty: Duty::Down,
                free,
                place,
                delivers_until,
                keeps_next_stop,
                worked,
                ..standing
            });
        } else if news.is_back {
            let has_rested = before.duty == Duty::Down && before.free.saturating_add(truck.break_time) <= now;
            standing = Standing {
                place: Some(route.home()),
                keeps_next_stop: false,
                free: news.free.unwrap_or(0).max(earliest),
                delivers_until: None,
                on_board: OnBoard::default(),
                driven: if has_rested { 0 } else { standing.driven },
                worked: if has_rested {
                    0
                } else {
                    worked_until(if before.duty == Duty::Down { before.free } else { self.free })
                },
                ..standing
            };
            (is_idle, has_stops) = (true, false);
        }
        let left = truck.brought_to(&standing);
        let is_done = standing.place == Some(route.home())
            && !has_stops
            && (standing.free <= now || standing.began.is_none());
        let is_spent =
            (left.loadings() == 0 && is_idle) || left.shift_end <= standing.free || left.max_time == 0;
        // At home, only wages and the work since a break need the truck to count as on the road.
        let is_paid_to_wait =
            (truck.wage > 0 || truck.overtime_wage > 0) && standing.began.is_some() && !is_done;
        if before.duty == Duty::Finished || (is_done && is_spent) {
            standing.duty = Duty::Finished;
        } else if !is_idle || left.loadings() == 0 || left.driven | left.worked > 0 || is_paid_to_wait {
            return left;
        }
        truck.brought_to(&Standing { place: None, keeps_next_stop: false, driven: 0, worked: 0, ..standing })
    }
}

/// Takes the trips that a truck has loaded since its route was planned off the allocations.
#[inline(never)]
pub(super) fn lift(places: &mut [Station], route: &Route, position: &Position) {
    let mut depot = None;
    for halt in route.halts().take_while(|halt| halt.trip < position.trip + usize::from(position.is_loaded)) {
        depot = if let Purpose::Loading { .. } = halt.purpose { Some(halt.place) } else { depot };
        for (depot, pour) in pours(halt.cargo).filter_map(|pour| Some((depot?, pour))) {
            places.edit(depot, |it| it.lift(pour.product.into(), pour.quantity));
        }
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

    /// Keeps the stops whose drops still hold, at their planned times or as soon after as can be. Returns whether all do.
    #[inline(never)]
    pub fn route(&mut self, kind: u16, left: &Truck, route: &Route, position: &Position) -> bool {
        (self.place, self.clock, self.is_on_trip) =
            (left.start.unwrap_or(route.home()), left.shift_start, false);
        let mut is_whole = true;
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
            if station.claims & claim::PROMISED != 0 {
                station.usual_kind = kind;
            }
            let holds = halt.trip >= position.trip && is_wanted(station, halt.cargo, left.past.origin);
            if !holds || (is_under_way && !draw(&mut load, halt.cargo)) {
                // A stop that has been made is no loss, unless it has brought less than was planned.
                let has_left_some =
                    station.is_due() && station.mark & (MEASURED | ORDERED | CANCELLED) == MEASURED;
                is_whole &= station.mark & VISITED != 0 && !has_left_some;
                continue;
            }
            let has_begun = position.pumps_until.is_some() && halt.place == position.place;
            station.mark |= LISTED;
            station.claims &= if station.is_locked_to(left) { u8::MAX } else { !claim::LOCKED };
            station.claims |= claim::HELD | if has_begun { claim::BEGUN } else { 0 };
            if station.claims & (claim::BEGUN | claim::LOCKED) != 0 {
                orders::settle(self.places, halt.place, halt.cargo);
            }
            origin.take().into_iter().for_each(|origin| self.load(route, &origin));
            self.call(route, &halt);
        }
        self.end_trip(route, route.home());
        is_whole
    }

    fn begin(&mut self, kind: u16, left: &Truck, position: &Position) {
        self.push(Entry::Route { kind, number: 1 });
        if left.start.is_some() {
            position.rests_next.into_iter().for_each(|resumes| self.rest(left, (0, resumes)));
            self.clock = self.clock.max(position.goes_on);
            self.push(Entry::Departure { time: self.clock });
            self.is_on_trip = true;
        }
    }

    /// A break that is no earlier than planned. Only where work is limited can the plan have made it longer.
    fn rest(&mut self, truck: &Truck, (start, end): (Time, Time)) {
        let start = self.clock.max(start);
        self.push(Entry::Break { start });
        self.clock = start.saturating_add(truck.break_time);
        if truck.limits_work() && end > self.clock {
            self.push(Entry::Resume { time: end });
            self.clock = end;
        }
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
        halt.rest.into_iter().for_each(|start| self.rest(route.truck, (start, halt.resumes)));
        self.clock = self.clock.saturating_add(route.terms.depot(depot).loading).max(halt.departure);
        self.push(Entry::Departure { time: self.clock });
        self.is_on_trip = true;
    }

    fn call(&mut self, route: &Route, stop: &Halt) {
        self.drive(route, stop.place);
        self.push(Entry::Stop { station: stop.place, arrival: self.clock });
        if stop.rests_first() {
            self.rest(route.truck, (0, stop.resumes));
        }
        if let Some(station) = self.places.get(usize::from(stop.place)) {
            let window = station.windows().find(|&(_, close)| self.clock.min(NEVER) <= close);
            let begins = self.clock.max(window.map_or(0, |(open, _)| open));
            self.clock = begins.saturating_add(station.service + route.truck.pumping(stop.quantity()));
        }
        if let Some(start) = stop.rest.filter(|_| !stop.rests_first()) {
            self.rest(route.truck, (start, stop.resumes));
        }
        stop.cargo.iter().for_each(|entry| self.push(entry.get()));
    }
}
