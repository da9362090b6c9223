//! Where one truck stands in its day, by its route and the news.

use super::halts::{Entries, Halt, Purpose, Route, pours};
use super::news::News;
use super::orders::{self, MEASURED, VISITED};
use super::{OnBoard, Poured};
use crate::model::{NEVER, Quantity, Station, Time, Truck, TruckId, claim, parts};
use crate::support::slices::Access;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Position {
    pub place: u16,
    pub free: Time,
    /// The trip that is under way if `is_loaded`, and otherwise the next.
    pub trip: usize,
    pub is_loaded: bool,
    pub on_board: OnBoard,
    /// When its day began, if it has.
    pub began: Option<Time>,
    /// All its driving, and that since its last break.
    pub driving: Time,
    pub spell: Time,
    /// When its last break ended, if it has had one since its work so far was counted.
    pub rested: Option<Time>,
    /// The last halt whose break is over, or is not to be taken where the plan has it.
    pub rested_until: Option<usize>,
    /// When a planned break ends that comes before it goes on.
    pub rests_next: Option<Time>,
    /// When a truck that is waiting at its start is planned to go on.
    pub goes_on: Time,
    pub keeps_next_stop: bool,
    /// When the delivery that has begun ends, if one has.
    pub pumps_until: Option<Time>,
    /// Whether it has a stop to make on the trip under way, and on any later one.
    pub has_stops: [bool; 2],
    pub overdue_at: Option<u16>,
}

/// What it takes to find a truck. The orders are as the events have left them.
pub(super) struct Search<'a> {
    pub route: Route<'a>,
    pub places: &'a [Station],
    pub now: Time,
    pub news: &'a News,
    pub truck: TruckId,
    pub barred: &'a [u32],
    /// What has been measured into a station's tank of a product.
    pub poured: &'a dyn Fn((u16, u8, u8)) -> Quantity,
}

/// Whether a truck is still to call at a station.
pub(super) fn is_open(station: &Station) -> bool {
    station.is_due() && station.mark & VISITED == 0
}

/// Whether a stop's drops are still what its station wants, and from this truck.
pub(super) fn is_wanted(station: &Station, cargo: Entries, truck: TruckId) -> bool {
    is_open(station)
        && orders::is_met(station, cargo)
        && (station.claims & claim::PINNED == 0 || station.keeper == truck)
}

/// Takes a stop's drops off a load, if they are all there.
pub(super) fn draw(load: &mut OnBoard, cargo: Entries) -> bool {
    let (mut left, mut is_there) = (*load, true);
    for pour in pours(cargo) {
        left.edit(pour.compartment, |(product, held)| {
            is_there &= *product == pour.product && *held >= pour.quantity;
            *held = (*held - pour.quantity).max(0);
        });
    }
    *load = if is_there { left } else { *load };
    is_there
}

impl Position {
    /// Its work since the last break, when it is free. A driver who has missed a break takes it at once, so that is never
    /// more than the limit, less what is left of a delivery that has begun.
    pub fn worked(&self, truck: &Truck) -> Time {
        let began = self.began.filter(|_| truck.limits_work()).map(|began| began - truck.worked);
        let Some(since) = began.map(|began| self.rested.unwrap_or(began)) else { return 0 };
        let pumping = self.pumps_until.map_or(0, |until| until - self.free);
        (self.free - since.min(NEVER)).min(truck.break_after_work - pumping).clamp(0, NEVER)
    }

    pub fn is_empty(&self) -> bool {
        self.on_board.iter().all(|&(_, quantity)| quantity == 0)
    }
}

impl<'a> Search<'a> {
    #[inline(never)]
    pub fn run(&self) -> Position {
        let Route { truck, .. } = self.route;
        let free = self.now.max(truck.shift_start).saturating_add(self.news.delay);
        let mut position = Position {
            place: truck.start.unwrap_or(self.route.home()),
            free,
            is_loaded: truck.start.is_some(),
            on_board: truck.progress().on_board,
            began: truck.start.map(|_| truck.shift_start),
            spell: truck.driven,
            ..Position::default()
        };
        let visited = self.route.halts().filter(|halt| self.mark(halt) & VISITED != 0).last();
        let mut clock = self.now - self.news.delay;
        if self.news.delay > 0 {
            // However late it is, it has got as far as its deliveries.
            clock = clock.max(visited.map_or(clock, |halt| halt.departure.saturating_add(1)));
        }
        let found = self.find(visited.as_ref(), clock);
        if let Some(halt) = &found {
            self.drive_to(halt, visited.as_ref(), clock, &mut position);
            self.stand_at(halt, clock, &mut position);
        }
        self.correct(found.as_ref(), &mut position);
        self.look_ahead(&mut position);
        position.free = position.free.min(NEVER);
        position
    }

    fn station(&self, halt: &Halt) -> &'a Station {
        let station = self.places.get(usize::from(halt.place)).filter(|_| halt.purpose == Purpose::Stop);
        station.unwrap_or(const { &Station::new() })
    }

    fn mark(&self, halt: &Halt) -> u8 {
        self.station(halt).mark
    }

    /// The halt at which the truck is, or for which it is bound.
    fn find(&self, visited: Option<&Halt<'a>>, clock: Time) -> Option<Halt<'a>> {
        let since = visited.map_or(0, |halt| halt.trip);
        let mut halts = self.route.halts().filter(|halt| halt.trip >= since);
        let seen = self.news.place.map_or(0..0, |place| parts(self.places, place));
        let is_seen = |halt: &Halt| halt.purpose == Purpose::Stop && seen.contains(&halt.place);
        if let Some(halt) = halts.clone().find(is_seen) {
            return Some(halt);
        }
        let is_behind = |halt: &Halt| visited.is_some_and(|last| halt.index < last.index);
        let halt = halts.find(|halt| match halt.departure < clock {
            true => is_open(self.station(halt)),
            false => !is_behind(halt),
        })?;
        // A truck that is loading is bound for its first stop, unless that has become pointless.
        let is_loading = halt.purpose != Purpose::Stop && self.route.loading_start(&halt) < clock;
        let is_worth_it = |stop: &Halt| self.can_serve(stop, stop.arrival.saturating_add(self.news.delay));
        Some(halts.next().filter(|stop| is_loading && is_worth_it(stop)).unwrap_or(halt))
    }

    /// Whether the stop's drops are still what is ordered, and a window is open to a truck that comes then.
    fn can_serve(&self, stop: &Halt, ready: Time) -> bool {
        let station = self.station(stop);
        let is_in_time = ready.min(NEVER) <= station.close;
        is_wanted(station, stop.cargo, self.truck) && is_in_time && !self.is_barred(stop.place)
    }

    fn is_barred(&self, place: u16) -> bool {
        let words = self.barred.len().checked_div(self.places.len()).unwrap_or(0);
        let (class, first) = (usize::from(self.route.truck.access_class), usize::from(place) * words);
        let own = self.barred.get(first..first + words).and_then(|own| own.get(class / 32));
        own.is_some_and(|word| word >> (class % 32) & 1 == 1)
    }

    /// Counts the driving and the breaks on the way to a halt.
    fn drive_to(&self, goal: &Halt, visited: Option<&Halt>, clock: Time, position: &mut Position) {
        let Route { truck, travel, .. } = self.route;
        if let Some(first) = self.route.halts().next().filter(|_| truck.start.is_none()) {
            let leaves = first.arrival - travel.duration(position.place, first.place);
            let began = leaves.max(truck.shift_start);
            if goal.index == 0 && began >= clock {
                if self.news.delay > 0 {
                    position.free = began.saturating_add(self.news.delay);
                }
                return;
            }
            position.began = Some(began.min(self.now));
        }
        let last = visited.map_or(0, |halt| halt.index).max(goal.index);
        let drive = |position: &mut Position, to: u16| {
            let time = travel.duration(core::mem::replace(&mut position.place, to), to);
            position.driving = position.driving.saturating_add(time);
            position.spell = position.spell.saturating_add(time);
        };
        for halt in self.route.halts().take(last + 1) {
            // A stop that was passed over is reached after the others.
            if halt.index != goal.index {
                drive(position, halt.place);
                // A truck that is ahead of the plan has not had the breaks that are still to come.
                let is_over = |start: Time| start.saturating_add(truck.break_time) <= clock;
                if halt.rest.is_some_and(is_over) {
                    (position.spell, position.rested) = (0, Some(halt.resumes.min(clock)));
                }
            }
        }
        drive(position, self.news.place.unwrap_or(goal.place));
        position.rested_until = goal.index.checked_sub(1);
    }

    /// The truck as the plan has it at this halt, put off by its delay.
    fn stand_at(&self, halt: &Halt, clock: Time, position: &mut Position) {
        let (truck, delay) = (self.route.truck, self.news.delay);
        if position.began.is_none() {
            return;
        }
        let is_at_depot = matches!(halt.purpose, Purpose::Loading { .. } | Purpose::Home);
        position.trip = halt.trip;
        position.is_loaded = !is_at_depot || self.route.loading_start(halt) < clock;
        let last_loaded = if position.is_loaded { Some(halt.trip) } else { halt.trip.checked_sub(1) };
        position.on_board = last_loaded.map(|trip| self.load_left(trip)).unwrap_or_default();

        let (is_to_serve, mut ready) = (is_open(self.station(halt)), halt.arrival);
        let is_in_turn = !is_to_serve || halt.rests_first();
        match halt.rest.filter(|_| is_in_turn) {
            Some(start) if start < clock => {
                (ready, position.spell) = (halt.resumes, 0);
                position.rested = Some(ready.saturating_add(if ready >= clock { delay } else { 0 }));
                position.rested_until = Some(halt.index);
            }
            rest => {
                position.rests_next =
                    rest.filter(|_| position.is_loaded && !is_to_serve).map(|_| halt.resumes)
            }
        }
        if self.mark(halt) & VISITED != 0 && position.rested_until != Some(halt.index) {
            ready = clock;
        }
        position.free = match halt.purpose {
            Purpose::Stop if is_to_serve => self.call(halt, ready, clock, position),
            Purpose::Loading { .. } if position.is_loaded => halt.departure,
            // A delay that a wait would swallow is one of what comes after the wait.
            Purpose::Loading { .. } | Purpose::Start if delay > 0 && ready <= clock => {
                halt.rest.filter(|&start| start >= clock).unwrap_or(self.route.loading_start(halt))
            }
            _ => ready.max(clock),
        }
        .saturating_add(delay);
        if halt.purpose == Purpose::Start {
            (position.keeps_next_stop, position.goes_on) = (truck.keeps_next_stop, halt.departure);
        }
        // A driver who has been home for as long as a break has had one.
        if halt.purpose == Purpose::Home && halt.arrival.saturating_add(truck.break_time) <= clock {
            (position.spell, position.rested) = (0, Some(NEVER));
        }
    }

    /// The time from which the truck makes this stop, which may lie in the past.
    fn call(&self, stop: &Halt, ready: Time, clock: Time, position: &mut Position) -> Time {
        position.keeps_next_stop = true;
        if stop.departure < clock {
            position.overdue_at = Some(stop.place);
            return self.now - self.news.delay;
        }
        let begins = stop.begins(self.station(stop), self.route.truck).max(ready);
        if begins >= clock {
            return ready.max(clock);
        }
        let length = self.station(stop).time_to_serve(self.route.truck, stop.quantity());
        position.pumps_until = Some(begins.saturating_add(self.news.delay).saturating_add(length).min(NEVER));
        begins
    }

    /// What a trip set out with, less what it has delivered.
    fn load_left(&self, trip: usize) -> OnBoard {
        let truck = self.route.truck;
        let mut load = truck.progress().on_board;
        if trip > 0 || truck.start.is_none() {
            load = OnBoard::default();
            for pour in self.route.stops_of(trip).flat_map(|stop| pours(stop.cargo)) {
                let capacity = truck.tanks.at(pour.compartment).capacity;
                load.edit(pour.compartment, |it| *it = (pour.product, (it.1 + pour.quantity).min(capacity)));
            }
        }
        for stop in self.route.stops_of(trip) {
            for (index, pour) in pours(stop.cargo).enumerate() {
                let gone = match self.mark(&stop) & VISITED {
                    0 => 0,
                    MEASURED => {
                        let (product, tank) = (pour.product, pour.tank);
                        let (planned, quantity) = (
                            orders::received(stop.cargo, product, tank),
                            (self.poured)((stop.place, product, tank)),
                        );
                        let earlier = pours(stop.cargo)
                            .take(index)
                            .filter(|it| (it.product, it.tank) == (product, tank));
                        let credited = Poured { product, tank, planned, quantity }.credited();
                        earlier.fold(credited, |left, it| (left - it.quantity).max(0)).min(pour.quantity)
                    }
                    _ => pour.quantity,
                };
                load.edit(pour.compartment, |(_, held)| *held = (*held - gone).max(0));
            }
        }
        load
    }

    /// What has been seen overrides the plan.
    fn correct(&self, halt: Option<&Halt>, position: &mut Position) {
        let News { place, free, on_board, .. } = *self.news;
        if let Some(place) = place {
            let is_same = parts(self.places, place).contains(&position.place);
            let stop = halt.filter(|halt| is_same && parts(self.places, place).contains(&halt.place));
            position.place = stop.map_or(place, |halt| halt.place);
            position.keeps_next_stop &= stop.is_some();
            (position.pumps_until, position.overdue_at) = (None, None);
            if position.began.is_some() || place != self.route.home() {
                position.free = self.now;
            }
        }
        if let Some(free) = free {
            (position.free, position.pumps_until) = (free.max(self.now), None);
        }
        let Some(mut on_board) = on_board else { return };
        position.on_board = on_board;
        let mut stops = self.route.stops_of(position.trip);
        let is_at_depot = self.route.terms.depots().iter().any(|depot| depot.place == position.place);
        if position.is_empty() && is_at_depot && (position.trip > 0 || self.route.truck.start.is_none()) {
            position.is_loaded &= stops.any(|stop| self.mark(&stop) & VISITED != 0);
        } else if !position.is_empty() {
            let is_first = position.trip == 0;
            position.is_loaded |=
                is_first || stops.next().is_some_and(|stop| draw(&mut on_board, stop.cargo));
        }
    }

    /// Finds out which stops are left, and whether the truck can keep the next.
    fn look_ahead(&self, position: &mut Position) {
        let (Route { truck, travel, .. }, mut load, mut first) = (self.route, position.on_board, None);
        for stop in self.route.halts().filter(|halt| halt.trip >= position.trip) {
            let is_under_way = position.is_loaded && stop.trip == position.trip;
            let station = self.station(&stop);
            if is_wanted(station, stop.cargo, self.truck) && (!is_under_way || draw(&mut load, stop.cargo)) {
                position.has_stops.edit(usize::from(!is_under_way), |it| *it = true);
                first = first.or(Some(stop).filter(|_| is_under_way));
            }
        }
        let is_in_time = |stop: &Halt| {
            let (station, drive) = (self.station(stop), travel.duration(stop.place, self.route.home()));
            let work = station.time_to_serve(truck, stop.quantity()).saturating_add(position.worked(truck));
            let is_due = position.spell.saturating_add(drive) > truck.break_after
                || work.saturating_add(drive) > truck.break_after_work;
            let rest = if is_due { truck.break_time } else { 0 };
            let times = [
                position.free.max(station.open),
                station.service,
                truck.pumping(stop.quantity()),
                rest,
                drive,
            ];
            let back: i64 = times.into_iter().map(i64::from).sum();
            let worked = back - i64::from(position.began.unwrap_or(position.free));
            let keeps = |time: i64, limit: Time| limit == NEVER || time <= limit.into();
            position.free <= stop.departure && self.news.free.is_none()
                || keeps(back, truck.shift_end) && keeps(worked, truck.max_time)
        };
        // To bind a truck to a stop that it cannot make would keep the other trucks away.
        let is_next = |stop: Halt| {
            // A truck that is late may take its stops in another order.
            let can_make_it =
                || self.news.delay == 0 && self.can_serve(&stop, position.free) && is_in_time(&stop);
            stop.place == position.place && (position.pumps_until.is_some() || can_make_it())
        };
        if !(position.keeps_next_stop && first.is_some_and(is_next)) {
            (position.keeps_next_stop, position.pumps_until) = (false, None);
            position.free = position.free.max(self.now);
        }
    }
}
