//! How routes become a plan: the breaks and the times, the top-ups, and the compartment of each drop.

mod drops;
mod itinerary;
mod lifts;
mod route;
mod top_up;

use itinerary::Itinerary;
pub(crate) use lifts::Spare;
pub(crate) use route::{Route, TripLabels};

use crate::day;
use crate::loading::{self, Fit};
use crate::model::{Entry, Feature, Orders, Problem, Quantity, Time, Truck};
use crate::support::slices::{Access, copy};

/// What each visit delivers of each line of its order.
pub(crate) struct Deliveries<'a> {
    orders: Orders<'a>,
    quantities: &'a mut [Quantity],
}

impl Deliveries<'_> {
    fn of(&self, station: u16) -> &[Quantity] {
        let lines = self.orders.problem.lines;
        self.quantities.span(usize::from(station) * lines, lines)
    }

    fn of_mut(&mut self, station: u16) -> &mut [Quantity] {
        let lines = self.orders.problem.lines;
        self.quantities.span_mut(usize::from(station) * lines, lines)
    }

    fn set_ordered_least(&mut self, station: u16) {
        let (ranges, quantities) = (self.orders.of(station).ranges, self.of_mut(station));
        quantities.fill(0);
        quantities.iter_mut().zip(ranges).for_each(|(quantity, &[least, _])| *quantity = least);
    }

    /// What the search has timed the trip with.
    fn set_least(&mut self, truck: &Truck, under_way: bool, stops: &[u16]) {
        let orders = self.orders;
        day::least_delivery(
            &orders,
            (truck, under_way),
            stops.iter().copied(),
            &mut 0,
            &mut |station, lines| {
                self.of_mut(station).fill(0);
                copy(lines, self.of_mut(station));
            },
        );
    }

    /// How long a truck stays at a station if it pumps so much `more`.
    fn time_at(&self, station: u16, truck: &Truck, more: Quantity) -> Time {
        self.orders
            .problem
            .station(station)
            .time_to_serve(truck, self.of(station).iter().sum::<Quantity>() + more)
    }
}

/// Hands over a route's entries, from its first trip on. `choices` has room for one for each place, and
/// `quantities` for one for each place and line.
#[inline(never)]
pub(crate) fn write_route(
    orders: Orders,
    route: Route,
    (choices, quantities): (&mut [u16], &mut [Quantity]),
    spare: &mut Spare,
    sink: &mut dyn FnMut(Entry),
) {
    let (itinerary, mut deliveries) =
        (Itinerary::new(&orders, route, choices), Deliveries { orders, quantities });
    route.stations().for_each(|station| deliveries.set_ordered_least(station));
    if orders.problem.uses(Feature::Ranges) {
        top_up::top_up(itinerary, &mut deliveries, spare);
    }
    itinerary.write(&deliveries, sink);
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
    if loading::fit(&Orders::as_given(problem), truck, under_way, stops.iter().copied()) != Fit::Fits {
        return false;
    }
    let mut deliveries = Deliveries { orders: Orders::as_given(problem), quantities: scratch };
    deliveries.set_least(truck, under_way, stops);
    let mut draw = drops::Draw::new(truck, under_way, stops, &deliveries);
    for &station in stops {
        sink(Entry::Stop { station, arrival: 0 });
        draw.deliver(station, &deliveries, &mut sink);
    }
    true
}

/// Cuts a plan before each entry that `begins` a run. `chunk_by` would do, but could not be shown not to panic.
pub(crate) fn runs(mut plan: &[Entry], begins: fn(&Entry) -> bool) -> impl Iterator<Item = &[Entry]> {
    core::iter::from_fn(move || {
        let length = 1 + plan.iter().skip(1).take_while(|entry| !begins(entry)).count();
        let run;
        (run, plan) = plan.split_at_checked(length)?;
        Some(run)
    })
}
