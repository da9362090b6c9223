//! How the best routes become a plan.

mod drops;
mod itinerary;
mod ties;
mod top_up;

use itinerary::Itinerary;

use crate::chromosome::Chromosome;
use crate::day;
use crate::instance::Instance;
use crate::loading::{self, Fit};
use crate::memory::Scratch;
use crate::model::{Entry, NEVER, Problem, Quantity, Time, Truck};
use crate::slices::{Access, copy};
use crate::sorting;
use crate::tuning::MOST_REORDERED;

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
        day::least_delivery(
            self.problem,
            truck,
            under_way,
            stops.iter().copied(),
            &mut 0,
            &mut |station, quantities| {
                self.of_mut(station).fill(0);
                copy(quantities, self.of_mut(station));
            },
        );
    }

    /// How long a truck stays at a station if it pumps so much `more`.
    fn time_at(&self, station: u16, truck: &Truck, more: Quantity) -> Time {
        let quantity = self.of(station).iter().sum::<Quantity>() + more;
        (self.problem.station(station).service + truck.pumping(quantity)).min(NEVER)
    }
}

pub(crate) fn write(
    instance: &Instance,
    chromosome: Chromosome,
    breaks_ties: bool,
    scratch: &mut Scratch,
    quantities: &mut [Quantity],
    sink: &mut dyn FnMut(Entry),
) {
    let problem = &instance.problem;
    let by_kind = chromosome.routes().map(ties::key_of);
    let count = by_kind.zip(scratch.keys.iter_mut()).map(|(key, slot)| *slot = key).count();
    let (keys, breaks_ties) =
        (scratch.keys.span_mut(0, count), breaks_ties && problem.terms.change_cost == 0);
    sorting::sort(keys);
    if breaks_ties {
        ties::take_smaller_trucks(instance, chromosome, keys);
    }
    let mut deliveries = Deliveries { problem, quantities };
    let mut last = (u16::MAX, 0);
    for &key in &*keys {
        let (route, mut genes) = (ties::route_of(chromosome, key), [0; MOST_REORDERED]);
        let route = if breaks_ties { ties::shorten_day(instance, route, &mut genes) } else { route };
        last = (route.kind, if route.kind == last.0 { last.1 + 1 } else { 1 });
        sink(Entry::Route { kind: last.0, number: last.1 });
        let itinerary = Itinerary::new(instance, route, scratch.indices);
        top_up::decide_quantities(itinerary, instance.rules.timed, &mut deliveries);
        itinerary.write(&deliveries, sink);
    }
    let is_served = scratch.indices.span_mut(0, problem.places.len());
    is_served.fill(0);
    chromosome.genes().iter().for_each(|&station| is_served.put(station, 1));
    for station in problem.due().filter(|&station| is_served.at(station) == 0) {
        sink(Entry::Unserved { station, reason: instance.reason(station) });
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
    if loading::fit(problem, truck, under_way, stops.iter().copied()) != Fit::Fits {
        return false;
    }
    let mut deliveries = Deliveries { problem, quantities: scratch };
    deliveries.set_least(truck, under_way, stops);
    let mut draw = drops::Draw::new(truck, under_way, stops, &deliveries);
    for &station in stops {
        sink(Entry::Stop { station, arrival: 0 });
        draw.deliver(station, &deliveries, &mut sink);
    }
    true
}
