//! Education: ruin and recreate under simulated annealing, after Christiaens and Vanden Berghe (2020).

mod fleet;
mod placement;
mod plain;
mod price;
mod recreate;
mod ruin;
mod shortlist;

use core::cmp::Ordering;

use heapless::Vec;
pub(crate) use price::Price;

use crate::model::{Cost, DEPOT};
use crate::random::Random;
use crate::routes::Routes;
use crate::slices::Access;
use crate::sorting::{self, key};
use crate::tuning::{self, TUNING};

/// Pool stations that one iteration may try to serve.
const MOST_RECALLED: usize = 6;

/// What an education goes for once as many stations as before are served.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Aim {
    /// Least cost, with overload allowed at a price.
    CostWithOverload,
    /// Least cost within every limit.
    Cost,
    /// Leaving out the stations that are easiest to place, so that in the end none is.
    Room,
}

/// The state of one child's education, between iterations.
pub(crate) struct Education {
    pub random: Random,
    pub price: Price,
    aim: Aim,
    centre: u16,
    iterations: u32,
    /// Whether an iteration has served more, or more urgent, stations since this was last cleared.
    pub serves_more: bool,
}

/// One ruin and recreate.
pub(crate) struct Iteration<'a, 'm> {
    routes: &'a mut Routes<'m>,
    random: &'a mut Random,
    price: Price,
    /// The stations to insert, as sort keys.
    waiting: &'a mut [i64],
    waiting_count: usize,
    /// Stations that have changed trucks with their trips, and so have used up some of the journal.
    moved: usize,
    /// Those of them that come from the pool.
    recalled: Vec<u16, MOST_RECALLED>,
    /// Trips that have changed, and so are likely to have room.
    touched: Vec<u16, 24>,
    /// Stations, other than its nearest, beside which each insertion is tried.
    landmarks: Vec<u16, 40>,
    /// Whether a trip may, for now, be too empty or use a missing road.
    lenient: bool,
}

impl Education {
    pub fn new(random: Random, aim: Aim, price: Price) -> Self {
        Self { random, price, aim, centre: DEPOT, iterations: 0, serves_more: false }
    }

    fn iteration<'a, 'm>(&'a mut self, routes: &'a mut Routes<'m>, keys: &'a mut [i64]) -> Iteration<'a, 'm> {
        let rules = routes.instance.rules;
        Iteration {
            lenient: (rules.can_be_too_empty || rules.missing_roads) && self.random.chance(750),
            routes,
            random: &mut self.random,
            price: if self.aim == Aim::CostWithOverload { self.price } else { Price::PROHIBITIVE },
            waiting: keys,
            waiting_count: 0,
            moved: 0,
            recalled: Vec::new(),
            touched: Vec::new(),
            landmarks: Vec::new(),
        }
    }

    /// Mends routes that were put together without a check, and inserts all of the pool that it can.
    pub fn complete(&mut self, routes: &mut Routes, keys: &mut [i64]) {
        let allow_overload = self.aim == Aim::CostWithOverload;
        routes.mend_all(allow_overload);
        for lenient in [true, false] {
            let rules = routes.instance.rules;
            if !routes.pool.is_empty() && (!lenient || rules.can_be_too_empty || rules.missing_roads) {
                Iteration { lenient, ..self.iteration(routes, keys) }.insert_pool();
                routes.mend_all(allow_overload);
            }
        }
        routes.commit();
    }

    /// Ruins around one of the `focus` stations, recreates, and keeps the result or undoes it.
    #[inline]
    pub fn iterate(&mut self, routes: &mut Routes, keys: &mut [i64], focus: &[u16], temperature: Cost) {
        let seed = self.next_seed(routes, focus);
        let margin = self.random.exponential(temperature);
        let (aim, before) = (self.aim, (routes.cost, routes.excess));
        let mut iteration = self.iteration(routes, keys);
        let price = iteration.price;
        let is_affordable =
            move |routes: &Routes| routes.cost - before.0 + price.of(routes.excess - before.1) <= margin;

        let is_whole = iteration.ruin(seed) && iteration.recreate(is_affordable);
        let service = if is_whole { iteration.compare_service() } else { Ordering::Greater };
        let is_accepted = match service {
            Ordering::Equal if aim == Aim::Room && iteration.compare_absences().is_ne() => {
                iteration.compare_absences().is_lt()
            }
            Ordering::Equal => is_affordable(iteration.routes),
            better_or_worse => better_or_worse.is_lt(),
        } && (iteration.routes.instance.rules.plain
            || iteration.routes.changes_are_valid());
        iteration.finish(is_accepted, aim == Aim::Room);

        self.serves_more |= is_accepted && service.is_lt();
        self.iterations = self.iterations.wrapping_add(1);
        if aim == Aim::CostWithOverload {
            self.price.observe(routes.overloaded, &routes.instance);
        }
    }

    fn next_seed(&mut self, routes: &Routes, focus: &[u16]) -> u16 {
        if routes.excess > 0 && self.random.chance(TUNING.relief_chance) {
            let open = routes.open_trips();
            let mut some_trips =
                self.random.rotation(open.len()).take(TUNING.trips_considered).map(|index| open.at(index));
            if let Some(trip) = some_trips.find(|&trip| routes.trip(trip).excess > 0) {
                return routes
                    .stops_of(trip)
                    .nth(self.random.below(routes.trip(trip).length.into()))
                    .unwrap_or(DEPOT);
            }
        }
        if self.iterations.checked_rem(TUNING.iterations_in_one_place as u32) == Some(0)
            || self.centre == DEPOT
        {
            self.centre = self.random.pick(focus);
            return self.centre;
        }
        let near = self.random.pick(routes.instance.neighbours(self.centre));
        if routes.stop(near).trip == 0 { self.random.pick(focus) } else { near }
    }
}

impl Iteration<'_, '_> {
    fn room(&self) -> usize {
        tuning::most_removed(self.routes.instance.shape.stations)
            .saturating_sub(self.waiting_count + self.moved)
    }

    #[inline]
    fn wait(&mut self, station: u16) {
        self.waiting.put(self.waiting_count, key(0, station));
        self.waiting_count += 1;
    }

    /// After recreate: the stations that found no place.
    fn left_over(&self) -> impl Iterator<Item = u16> + Clone {
        self.waiting.span(0, self.waiting_count).iter().map(|&key| sorting::id(key))
    }

    /// Compares the stations left over with those recalled from the pool, most urgent first.
    #[inline]
    fn compare_service(&self) -> Ordering {
        if !self.routes.instance.rules.priorities || self.waiting_count == 0 {
            return self.waiting_count.cmp(&self.recalled.len());
        }
        let priority = |station: u16| self.routes.instance.problem.station(station).urgency();
        let (after, before) = (self.left_over().map(priority), self.recalled.iter().copied().map(priority));
        let surplus = |level: u32| {
            after
                .clone()
                .filter(|&other| other == level)
                .count()
                .cmp(&before.clone().filter(|&other| other == level).count())
        };
        after
            .clone()
            .chain(before.clone())
            .filter(|&level| surplus(level).is_ne())
            .max()
            .map_or(Ordering::Equal, surplus)
    }

    fn compare_absences(&self) -> Ordering {
        let absences = |station: u16| u32::from(self.routes.stop(station).absences);
        self.left_over().map(absences).sum::<u32>().cmp(&self.recalled.iter().copied().map(absences).sum())
    }

    #[inline]
    fn finish(mut self, is_accepted: bool, counts_absences: bool) {
        self.forget_emptiness();
        if is_accepted {
            self.routes.commit();
            self.recalled.iter().for_each(|&station| self.routes.pool.discard(station));
            self.waiting
                .span(0, self.waiting_count)
                .iter()
                .for_each(|&key| self.routes.pool.add(sorting::id(key)));
        } else {
            self.routes.roll_back();
        }
        for &station in self.recalled.iter().filter(|_| counts_absences) {
            let is_absent = self.routes.pool.contains(station);
            self.routes
                .stops
                .edit(station, |stop| stop.absences = stop.absences.saturating_add(is_absent.into()));
        }
    }

    fn forget_emptiness(&mut self) {
        if self.routes.instance.rules.can_be_too_empty {
            self.touched.iter().for_each(|&trip| self.routes.trips.edit(trip, |slot| slot.too_empty = false));
        }
    }
}
