//! Where one truck stands in its day, by its route and the news.

use super::{CANCELLED, DELIVERED};
use crate::model::Entry;
use crate::model::{DEPOT, NEVER, Station, Time, Truck};
use crate::replan::{OnBoard, TruckEvent};
use crate::slices::Access;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Progress {
    pub trips_done: u16,
    /// Where it is, if it is on a trip.
    pub place: Option<u16>,
    pub on_board: OnBoard,
    /// When its first loading began, if it has.
    pub began: Option<Time>,
    pub free: Time,
    pub is_out_of_service: bool,
    has_left_depot: bool,
}

/// The trips of a route, each from its `Departure` to its `Return`.
pub(super) fn trips(mut route: &[Entry]) -> impl Iterator<Item = &[Entry]> + Clone {
    // A build for size keeps the checks of `split_inclusive`.
    core::iter::from_fn(move || {
        let end = route.iter().position(|entry| matches!(entry, Entry::Return { .. }));
        let trip;
        (trip, route) = route.split_at_checked(end.map_or(route.len(), |end| end + 1))?;
        Some(trip).filter(|trip| !trip.is_empty())
    })
}

fn stops(trip: &[Entry]) -> impl DoubleEndedIterator<Item = u16> {
    trip.iter()
        .filter_map(|entry| if let Entry::Stop { station, .. } = *entry { Some(station) } else { None })
}

fn time(entry: Option<&Entry>) -> Time {
    if let Some(&(Entry::Departure { time } | Entry::Return { time })) = entry {
        time.clamp(0, NEVER)
    } else {
        0
    }
}

impl Progress {
    /// `route` is the entries after the truck's `Route`; `places` carry the marks of the events. A truck
    /// that is `seen_at` one of its stops is on that trip, whatever the clock says.
    pub fn by_plan(
        truck: &Truck,
        route: &[Entry],
        places: &[Station],
        now: Time,
        loading: Time,
        seen_at: Option<u16>,
    ) -> Self {
        let is_seen_on = |trip: &[Entry]| stops(trip).any(|station| Some(station) == seen_at);
        let mark = |station: u16| {
            places
                .get(usize::from(station))
                .map_or(CANCELLED, |it| if it.is_due() { it.mark } else { it.mark | CANCELLED })
        };
        let is_delivered = |station: u16| mark(station) & DELIVERED != 0;
        // A drive home without a stop has nothing to deliver, so only the clock tells that it is over.
        let has_begun = |index: usize, trip: &[Entry]| {
            stops(trip).any(is_delivered)
                || is_seen_on(trip)
                || (index == 0 && stops(trip).next().is_none() && time(trip.last()) <= now)
        };
        let is_unfinished = |trip: &[Entry]| {
            stops(trip).any(|station| mark(station) == 0) || is_seen_on(trip) || time(trip.last()) > now
        };
        let index = match trips(route).enumerate().filter(|&(index, trip)| has_begun(index, trip)).last() {
            Some((index, trip)) => index + usize::from(!is_unfinished(trip)),
            None => 0,
        };
        let is_under_way = index == 0 && truck.start.is_some();
        let current = trips(route)
            .nth(index)
            .filter(|trip| is_under_way || has_begun(index, trip) || time(trip.first()) <= now);

        let mut progress = Self {
            trips_done: index.min(u16::MAX.into()) as u16,
            free: now.max(truck.shift_start),
            ..Self::default()
        };
        if truck.start.is_some() {
            progress.began = Some(truck.shift_start);
        } else if index > 0 || current.is_some() {
            progress.began = Some((time(route.first()) - loading).min(now).max(0));
        }
        if is_under_way {
            progress.place = truck.start;
            progress.on_board = truck.tanks.map(|tank| (tank.held_product, tank.held));
        }
        if let Some(trip) = current {
            let last_delivered = stops(trip).rfind(|&station| is_delivered(station));
            progress.has_left_depot = last_delivered.or(progress.place).is_some_and(|place| place != DEPOT);
            progress.place = last_delivered.or(progress.place).or(Some(DEPOT));
            progress.count_load(truck, trip, is_under_way, &is_delivered);
        }
        progress
    }

    /// A loaded trip carries what it has not delivered; one under way, what it had less what it has.
    fn count_load(
        &mut self,
        truck: &Truck,
        trip: &[Entry],
        is_under_way: bool,
        is_delivered: &dyn Fn(u16) -> bool,
    ) {
        let mut is_gone = false;
        for entry in trip {
            match *entry {
                Entry::Stop { station, .. } => is_gone = is_delivered(station),
                Entry::Drop { compartment, product, quantity } if is_gone == is_under_way => {
                    let capacity = truck.tanks.at(usize::from(compartment)).capacity;
                    self.on_board.edit(usize::from(compartment), |(held_product, held)| {
                        *held = (*held + if is_gone { -quantity } else { quantity }).min(capacity).max(0);
                        *held_product = if is_gone { *held_product } else { product };
                    });
                }
                _ => {}
            }
        }
    }

    pub fn correct(&mut self, event: &TruckEvent, now: Time) {
        self.is_out_of_service |= event.is_out_of_service;
        self.free = event.free.map_or(self.free, |free| free.max(now));
        self.on_board = event.on_board.unwrap_or(self.on_board);
        let place = event.place.or(self.place).unwrap_or(DEPOT);
        if place != DEPOT || self.on_board.iter().any(|&(_, quantity)| quantity > 0) {
            self.place = Some(place);
        } else if self.place.take().is_some() && self.has_left_depot {
            self.trips_done = self.trips_done.saturating_add(1);
        }
    }

    /// The truck as a kind of its own, with the trips and the time that it has left; a count of 0 if none.
    pub fn remainder(&self, truck: &Truck) -> Truck {
        let mut left = Truck { count: 1, start: self.place, shift_start: self.free, ..*truck };
        for (tank, (product, quantity)) in left.tanks.iter_mut().zip(self.on_board) {
            *tank = tank.holding(if quantity > 0 { product } else { 0 }, quantity);
        }
        left.max_trips = truck.max_trips.saturating_sub(self.trips_done);
        if self.began.is_some() || self.place.is_some() {
            left.fixed_cost = 0;
        }
        if let Some(began) = self.began.filter(|_| truck.max_time < NEVER) {
            left.max_time = (truck.max_time - (self.free - began).max(0)).max(0);
            // Waiting at the depot uses up the working day too.
            if self.place.is_none() {
                left.shift_end = left.shift_end.min(self.free + left.max_time);
            }
        }
        let is_spent = left.max_trips == 0 || left.shift_end <= self.free || left.max_time == 0;
        if self.is_out_of_service || (is_spent && self.place.is_none()) {
            (left.count, left.start) = (0, None);
        }
        // However late it is, a truck on the road must get home.
        Truck { max_trips: left.max_trips.max(1), shift_end: left.shift_end.max(self.free), ..left }
    }
}
