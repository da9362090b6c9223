//! Where a trip loads, and so where the trip before it ends.

use super::{Demand, Flag, Solution};
use crate::day::{DurationSegment, Estimate, TripSummary, terminals};
use crate::model::{Cost, Feature, NEVER, Time, Truck};
use crate::support::slices::Access;

/// How a trip's depot is chosen when the way to it changes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum DepotChoice {
    /// The one with the cheapest way there and on, and the cheapest fuel.
    Nearest,
    /// The one that it has.
    Present,
    /// This one, wherever a truck can load there. A detour may be quicker, or be where a break fits.
    Preferred(u8),
}

/// What a trip is to load: that of a trip's stops, or of none for 0, and that of one more stop, or 0.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Freight {
    pub trip: u16,
    pub more: u16,
    /// Known only where depots differ in their stock.
    pub products: u16,
}

/// The way through a depot to a trip's first stop.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Approach {
    /// Where the truck comes from, if that is known, and the earliest that it can leave there.
    pub from: Option<u16>,
    pub ready: Time,
    pub to: u16,
}

impl Approach {
    /// For the first trip of a day.
    pub fn first(truck: &Truck, from: Option<u16>, to: u16) -> Self {
        Self { from, ready: truck.shift_start, to }
    }
}

impl Solution<'_> {
    /// Chooses the depot between two trips of a day, of which either may be 0 for an end of the day.
    pub(super) fn connect(&mut self, earlier: u16, later: u16) {
        if !self.instance.problem.uses(Feature::Depots) || earlier | later == 0 {
            return;
        }
        let truck = self.truck(earlier.max(later));
        let mut place = self.instance.problem.home(truck);
        if later != 0 {
            let (ready, problem) = (self.ready_after(earlier, truck), &self.instance.problem);
            let from =
                if earlier == 0 { problem.first_place(truck) } else { self.summary(earlier).last_place() };
            let trip = self.at_best_depot(
                self.summary(later),
                truck,
                (from, ready),
                self.freight(later, &Demand::NONE),
            );
            place = trip.origin;
            trip.depot.into_iter().for_each(|depot| self.set_depot(later, depot));
        }
        if earlier != 0 {
            self.set_destination(earlier, place);
        }
    }

    /// The earliest that a truck leaves the last stop of a trip. Only the hours of depots make that worth knowing.
    fn ready_after(&mut self, last: u16, truck: &Truck) -> Time {
        if last == 0 || !self.instance.problem.has_depot_hours() {
            return truck.shift_start;
        }
        let (problem, mut trip) = (self.instance.problem, self.day_of(last));
        let mut estimate = Estimate::new(&problem, truck);
        while trip != 0 {
            self.update_times(trip);
            estimate.add(&self.summary(trip));
            trip = if trip == last { 0 } else { self.trip(trip).next };
        }
        estimate.ready()
    }

    /// Chooses a trip's depot and its destination anew.
    pub fn choose_ends(&mut self, trip: u16) {
        let slot = *self.trip(trip);
        if slot.is(Flag::Assigned) {
            self.connect(slot.previous, trip);
            self.connect(trip, slot.next);
        } else if self.instance.problem.uses(Feature::Depots) {
            let freight = self.freight(trip, &Demand::NONE);
            let (depot, destination) =
                self.likely_ends(self.truck(trip), (slot.first, slot.last), freight, slot.depot());
            self.set_depot(trip, depot);
            self.set_destination(trip, destination);
        }
        self.trips.edit(trip, |slot| slot.set(Flag::HasNewEnds, false));
    }

    /// Whether a trip's depot lacks one of its products, or enough of it, with one more stop.
    #[inline]
    pub fn lacks_stock(&self, trip: u16, more: &Demand) -> bool {
        let depot = self.trip(trip).depot().filter(|_| self.instance.has_stocks() || self.has_racks());
        depot.is_some_and(|depot| {
            self.freight(trip, more).products & !self.instance.problem.terms.depot(depot).stock != 0
                || (self.has_racks() && self.overdraft(trip, more, depot) > 0)
        })
    }

    /// The depot and the destination of a trip, without knowing its truck's other trips.
    #[inline]
    pub fn likely_ends(
        &self,
        truck: &Truck,
        (first, last): (u16, u16),
        freight: Freight,
        present: Option<u8>,
    ) -> (u8, u16) {
        let problem = &self.instance.problem;
        if !problem.uses(Feature::Depots) {
            return (0, 0);
        }
        let home = problem.home(truck);
        if truck.max_trips == 1 {
            return (
                self.best_depot(truck, Approach::first(truck, Some(home), first), freight, present),
                home,
            );
        }
        let places = terminals(problem, truck, 0).map(|(_, depot)| depot.place).chain([home]);
        let destination = places.min_by_key(|&place| problem.travel.distance(last, place)).unwrap_or(home);
        (self.best_depot(truck, Approach::first(truck, None, first), freight, present), destination)
    }

    /// A trip as it would be after a truck has come `from` a place, which it is `ready` to leave at some time.
    #[inline]
    pub fn at_best_depot(
        &self,
        trip: TripSummary,
        truck: &Truck,
        (from, ready): (u16, Time),
        freight: Freight,
    ) -> TripSummary {
        let approach = Approach { from: Some(from), ready, to: trip.first };
        match trip.depot {
            Some(_) => {
                trip.loading_at(&self.instance.problem, self.best_depot(truck, approach, freight, trip.depot))
            }
            None => trip,
        }
    }

    /// Where a truck loads on its way to a stop. If no depot has the products, the trip counts as overloaded.
    #[inline(never)]
    pub fn best_depot(&self, truck: &Truck, approach: Approach, freight: Freight, present: Option<u8>) -> u8 {
        let (problem, permitted) = (&self.instance.problem, truck.terminals());
        let any = permitted.trailing_zeros().min(31) as u8 % problem.terms.depot_count.max(1);
        if permitted.count_ones() <= 1 {
            return any;
        }
        let favourite = match self.depot_choice {
            DepotChoice::Nearest => None,
            DepotChoice::Present => present,
            DepotChoice::Preferred(depot) => Some(depot),
        };
        let can_load = |&depot: &u8| {
            let stock = problem.terms.depots().get(usize::from(depot)).map(|it| it.stock);
            permitted >> (depot & 31) & 1 == 1 && stock.is_some_and(|stock| freight.products & !stock == 0)
        };
        if let Some(depot) = favourite.filter(can_load) {
            return depot;
        }
        let has_terms = self.has_racks() || problem.has_depot_hours();
        let rank = |depot: u8, place: u16| {
            let (there, on) = (
                approach.from.map_or([0; 2], |from| problem.leg(from, place)),
                problem.leg(place, approach.to),
            );
            let time = (there[1] + on[1] + problem.loading_time(depot)).min(NEVER);
            let cost = i64::from(truck.rate.max(1)) * i64::from(there[0] + on[0]) + truck.wages(time);
            (
                cost + if has_terms {
                    self.cost_of_terms(truck, depot, (approach, [there[1], on[1]]), freight)
                } else {
                    0
                },
                time,
            )
        };
        terminals(problem, truck, freight.products)
            .min_by_key(|&(depot, it)| rank(depot, it.place))
            .map_or(any, |it| it.0)
    }

    /// What a depot's prices, allocations and hours add to the objective, given the drives to it and from it.
    #[inline(never)]
    fn cost_of_terms(
        &self,
        truck: &Truck,
        depot: u8,
        (approach, [there, on]): (Approach, [Time; 2]),
        freight: Freight,
    ) -> Cost {
        let (problem, mut cost) = (&self.instance.problem, 0);
        if self.has_racks() {
            let more = self.demand(freight.more);
            cost += self.premium(freight.trip, &more, Some(depot))
                + self.prices.overload.of(self.overdraft(freight.trip, &more, depot));
        }
        if problem.has_depot_hours() {
            let (arrival, stop) = ((approach.ready + there).min(NEVER), problem.station(approach.to));
            let (open, close) = problem.terminal(depot).window_for(arrival);
            let way = DurationSegment::service((arrival, NEVER), 0)
                .then(0, DurationSegment::service((open, close), problem.loading_time(depot)))
                .then(on, DurationSegment::service((stop.open, stop.close), 0));
            // Before its first trip, a truck waits at home and unpaid.
            let wait = if approach.ready > truck.shift_start { (open - arrival).max(0) } else { 0 };
            cost += truck.wages(wait)
                + self.prices.lateness.of((way.warp + (way.ready - truck.deadline()).max(0)).into());
        }
        cost
    }

    /// Lets a trip load at another depot. The trip before it is not redirected.
    pub fn set_depot(&mut self, trip: u16, depot: u8) {
        if let Some(present) = self.trip(trip).depot().filter(|&present| present != depot) {
            let (gap, from) = (self.gap(trip, 0), self.instance.problem.terms.depot(depot).place);
            let distance = self.instance.problem.travel.distance(from, gap.to);
            self.edit_stop(gap.before, |stop| (stop.from, stop.behind) = (from, distance));
            self.redirect(trip, distance - gap.distance);
            self.trips.edit(trip, |slot| slot.set_depot(depot));
            if self.has_racks() {
                self.move_lifts(trip, (present, depot));
            }
        }
    }

    fn set_destination(&mut self, trip: u16, to: u16) {
        if self.trip(trip).destination != to {
            let gap = self.gap(trip, self.trip(trip).last);
            let distance = self.instance.problem.travel.distance(gap.from, to);
            self.edit_stop(gap.after, |stop| (stop.to, stop.ahead) = (to, distance));
            self.redirect(trip, distance - gap.distance);
            self.trips.edit(trip, |slot| slot.destination = to);
        }
    }

    fn redirect(&mut self, trip: u16, detour: i32) {
        self.outdate(trip);
        self.trips.edit(trip, |slot| {
            slot.distance += i64::from(detour);
            slot.set(Flag::Timed, false);
        });
    }
}
