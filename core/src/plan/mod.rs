//! How the best routes become a plan.

mod drops;
mod top_up;

use crate::chromosome::{Chromosome, Route};
use crate::instance::Instance;
use crate::loading::{self, Cargo, Fit};
use crate::memory::Scratch;
use crate::model::{DEPOT, Entry, Problem, Quantity, Time, Truck};
use crate::segment::DurationSegment;
use crate::slices::{Access, copy};
use crate::sorting;

/// What each station gets for each line of its order.
pub(crate) struct Deliveries<'a> {
    problem: &'a Problem<'a>,
    quantities: &'a mut [Quantity],
}

impl Deliveries<'_> {
    fn of(&self, station: u16) -> &[Quantity] {
        self.quantities.span(usize::from(station) * self.problem.lines, self.problem.lines)
    }

    fn of_mut(&mut self, station: u16) -> &mut [Quantity] {
        self.quantities.span_mut(usize::from(station) * self.problem.lines, self.problem.lines)
    }

    fn set_ordered_least(&mut self, station: u16) {
        let (order, quantities) = (self.problem.station(station), self.of_mut(station));
        quantities.iter_mut().zip(order.ranges).for_each(|(quantity, [least, _])| *quantity = least);
    }

    /// What the search has timed the trip with.
    fn set_least(&mut self, truck: &Truck, under_way: bool, stops: &[u16]) {
        loading::least_delivery(
            self.problem,
            truck,
            under_way,
            stops.iter().copied(),
            &mut |station, quantities| {
                self.of_mut(station).fill(0);
                copy(quantities, self.of_mut(station));
            },
        );
    }

    fn stop(&self, station: u16, truck: &Truck) -> DurationSegment {
        DurationSegment::stop(self.problem.station(station), truck, self.of(station).iter().sum())
    }

    /// Calls `visit` with the drive to each stretch of a trip, the station that it is at, and the stretch.
    fn walk_trip(
        &self,
        truck: &Truck,
        index: usize,
        stops: &[u16],
        visit: &mut dyn FnMut(Time, u16, DurationSegment),
    ) {
        let (travel, start) = (&self.problem.travel, truck.start.filter(|_| index == 0));
        visit(
            0,
            DEPOT,
            DurationSegment::loading(if start.is_some() { 0 } else { self.problem.terms.depot(0).loading }),
        );
        let mut here = start.unwrap_or(DEPOT);
        for &station in stops {
            visit(travel.duration(here, station), station, self.stop(station, truck));
            here = station;
        }
        visit(travel.duration(here, DEPOT), DEPOT, DurationSegment::EMPTY);
    }

    fn walk_route(&self, route: Route, visit: &mut dyn FnMut(Time, u16, DurationSegment)) {
        let truck = self.problem.truck(route.kind);
        route.trips().enumerate().for_each(|(index, stops)| self.walk_trip(truck, index, stops, visit));
        visit(0, DEPOT, DurationSegment::shift_end(truck));
    }
}

pub(crate) fn write(
    instance: &Instance,
    chromosome: Chromosome,
    scratch: &mut Scratch,
    quantities: &mut [Quantity],
    sink: &mut dyn FnMut(Entry),
) {
    let problem = &instance.problem;
    let by_kind = chromosome.routes().map(|route| route.key(route.kind.into()));
    let count = by_kind.zip(scratch.keys.iter_mut()).map(|(key, slot)| *slot = key).count();
    sorting::sort(scratch.keys.span_mut(0, count));
    let mut deliveries = Deliveries { problem, quantities };
    let mut last = (u16::MAX, 0);
    for &key in scratch.keys.span(0, count) {
        let route = chromosome.route_of(key);
        last = (route.kind, if route.kind == last.0 { last.1 + 1 } else { 1 });
        sink(Entry::Route { kind: last.0, number: last.1 });
        top_up::decide_quantities(route, instance.rules.timed, &mut deliveries);
        write_trips(route, &deliveries, sink);
    }
    let is_served = scratch.indices.span_mut(0, problem.places.len());
    is_served.fill(0);
    chromosome.genes().iter().for_each(|&station| is_served.put(station, 1));
    for station in problem.due().filter(|&station| is_served.at(station) == 0) {
        sink(Entry::Unserved { station, reason: instance.reason(station) });
    }
}

/// Each trip leaves as early as it can without needless waiting.
fn write_trips(route: Route, deliveries: &Deliveries, sink: &mut dyn FnMut(Entry)) {
    let (problem, truck) = (deliveries.problem, deliveries.problem.truck(route.kind));
    let start_without_waiting = |stretch: DurationSegment| stretch.latest.min(stretch.ready - stretch.busy);
    let mut day = DurationSegment::shift_start(truck);
    deliveries.walk_route(route, &mut |drive, _, stretch| day = day.then(drive, stretch));
    let mut clock = truck.shift_start.max(if truck.start.is_some() { 0 } else { start_without_waiting(day) });
    for (index, stops) in route.trips().enumerate() {
        let mut trip = DurationSegment::EMPTY;
        deliveries.walk_trip(truck, index, stops, &mut |drive, _, stretch| trip = trip.then(drive, stretch));
        clock = clock.max(start_without_waiting(trip));
        let mut draw =
            drops::Draw::new(problem, truck, truck.start.is_some() && index == 0, stops, deliveries);
        let mut has_left = false;
        deliveries.walk_trip(truck, index, stops, &mut |drive, station, stretch| {
            let arrival = clock.saturating_add(drive);
            clock = arrival.saturating_add(stretch.busy).max(stretch.ready);
            if station != DEPOT {
                sink(Entry::Stop { station, arrival });
                draw.deliver(station, deliveries, sink);
            } else if core::mem::replace(&mut has_left, true) {
                sink(Entry::Return { time: clock });
            } else {
                sink(Entry::Departure { time: clock });
            }
        });
    }
}

/// Loads one trip with the least that it can deliver, and hands over each `Stop`, without a time, and
/// its `Drop`s. False if the orders do not fit, or if `kind` or a stop does not exist. `scratch` has
/// room for [`MAX_PRODUCTS`](crate::MAX_PRODUCTS) quantities for each place.
pub fn load_trip(
    problem: &Problem,
    kind: u16,
    under_way: bool,
    stops: &[u16],
    scratch: &mut [Quantity],
    mut sink: impl FnMut(Entry),
) -> bool {
    let places = problem.places.len();
    let Some(truck) = problem.trucks.get(usize::from(kind)) else { return false };
    if scratch.len() < places * problem.lines || stops.iter().any(|&station| usize::from(station) >= places) {
        return false;
    }
    let cargo = Cargo::required(problem, truck.metered, stops.iter().copied());
    if cargo.is_none_or(|cargo| loading::fit(problem.terms, truck, under_way, &cargo) != Fit::Fits) {
        return false;
    }
    let mut deliveries = Deliveries { problem, quantities: scratch };
    deliveries.set_least(truck, under_way, stops);
    let mut draw = drops::Draw::new(problem, truck, under_way, stops, &deliveries);
    for &station in stops {
        sink(Entry::Stop { station, arrival: 0 });
        draw.deliver(station, &deliveries, &mut sink);
    }
    true
}
