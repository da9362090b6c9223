//! What is worked out once about the trucks.
//!
//! Kinds of truck that haul alike form a *class*, which is known by its first kind. A trip is loaded for a class,
//! and can then go to any truck of it. Shifts, wages and fixed costs may differ within a class.

use crate::model::{
    Cost, Feature, MAX_QUANTITY, NEVER, NO_KIND, NO_ROAD, Problem, Quantity, Station, Time, Truck, WAGE_BITS,
};
use crate::search::memory::{Memory, Shape};
use crate::support::slices::{Access, bits, divide, take};

/// The bits of fraction in a cost for a unit of time.
const TIME_COST_BITS: u32 = 16;

/// The amounts of each kind, besides one for each product.
pub(crate) const KIND_AMOUNTS: usize = 6;
/// The keys of each kind.
pub(crate) const KIND_KEYS: usize = 3;
/// The indices of each kind.
pub(crate) const KIND_INDICES: usize = 3;

/// What every truck of a class has in common.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Class {
    /// No trip carries more.
    pub volume: Quantity,
    /// The cost of a unit of distance.
    pub rate: i32,
    /// Whether orders that are within the sums may still not go into the compartments.
    pub needs_packing: bool,
    /// The earliest start, the latest return and the longest day of any of its trucks.
    pub start: Time,
    pub end: Time,
    pub span: Time,
}

/// What the time of a trip costs a class.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct TimeCosts {
    /// The lowest wage, with `TIME_COST_BITS` of fraction.
    wage: i64,
    /// The *rent* is a trip's share of a truck's fixed cost: so much for its time, and so much for the trip itself.
    rent_per_time: i64,
    pub rent_per_trip: Cost,
}

impl TimeCosts {
    /// The wages for so much time, and the rent for it if that is charged.
    #[inline]
    pub fn of(self, time: Time, with_rent: bool) -> Cost {
        (i64::from(time) * (self.wage + if with_rent { self.rent_per_time } else { 0 })) >> TIME_COST_BITS
    }
}

/// A trip to the mean station, shared with as many like it as a truck takes. It sets the scale of rents and prices.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct TypicalTrip {
    pub distance: i64,
    driving: i64,
    service: i64,
    pub order: Quantity,
}

impl TypicalTrip {
    pub fn new(problem: &Problem) -> Self {
        let (mut sums, mut count) = ([0; 4], 0);
        for order in problem.orders() {
            let legs = problem.terms.depots().iter().map(|depot| problem.leg(depot.place, order));
            let [distance, time] = legs.filter(|leg| leg[0] != NO_ROAD).min().unwrap_or_default();
            let total = problem
                .parts(order)
                .fold(0, |sum, part| (sum + problem.station(part).total).min(MAX_QUANTITY));
            // The way there and back, and a quarter more for the way between the stops.
            let values = [distance / 2 * 5, time / 2 * 5, problem.station(order).service, total];
            sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += i64::from(value));
            count += 1;
        }
        let [distance, driving, service, order] = sums.map(|sum| divide(sum, count));
        Self { distance, driving, service, order: order.max(1) as Quantity }
    }

    /// Trucks leave some seven eighths full.
    pub fn stops(&self, truck: &Truck, volume: Quantity) -> i64 {
        divide(i64::from(volume) * 7 / 8, self.order.into()).min(truck.max_stops.into()).max(1)
    }

    /// 0 where the clock does not matter.
    fn time(&self, problem: &Problem, truck: &Truck, volume: Quantity) -> Time {
        let stop = self.service + i64::from(truck.pumping(self.order.min(volume)));
        let loading = problem.loading_time(truck.terminals().trailing_zeros().min(31) as u8);
        let time = i64::from(loading) + self.driving + self.stops(truck, volume).min(20) * stop;
        if problem.is_timed() { time.min(truck.span().into()).clamp(0, NEVER.into()) as Time } else { 0 }
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Fleet<'m> {
    /// The classes that can load a trip.
    pub classes: &'m [u16],
    class_of: &'m [u16],
    /// The next kind of the same class, or `NO_KIND`.
    next_kind: &'m [u16],
    rows: &'m [[i32; KIND_AMOUNTS]],
    room_by_product: &'m [Quantity],
    time_costs: &'m [[i64; KIND_KEYS]],
    products: usize,
    pub largest_volume: Quantity,
    pub most_stops: u16,
    pub lowest_rate: i32,
    /// Of a typical trip, on average over the classes. Without a clock the time is a made-up unit, in which trips too
    /// many are counted.
    pub trip_time: Time,
    pub trip_stops: i64,
    /// Without the rent, and with it.
    pub running_cost: Cost,
    pub trip_cost: Cost,
}

/// A fleet's share of the memory.
struct Tables<'m> {
    indices: [&'m mut [u16]; KIND_INDICES],
    rows: &'m mut [[i32; KIND_AMOUNTS]],
    room_by_product: &'m mut [Quantity],
    time_costs: &'m mut [[i64; KIND_KEYS]],
}

impl<'m> Tables<'m> {
    fn new(kinds: usize, products: usize, memory: &mut Memory<'m>) -> Self {
        Self {
            indices: [(); KIND_INDICES].map(|()| take(&mut memory.indices, kinds)),
            rows: take(&mut memory.amounts, KIND_AMOUNTS * kinds).as_chunks_mut().0,
            room_by_product: take(&mut memory.amounts, products * kinds),
            time_costs: take(&mut memory.keys, KIND_KEYS * kinds).as_chunks_mut().0,
        }
    }
}

impl<'m> Fleet<'m> {
    #[inline(never)]
    pub fn new(problem: &Problem, typical: TypicalTrip, memory: &mut Memory<'m>) -> Self {
        let products = problem.products;
        let Tables { indices: [classes, class_of, next_kind], rows, room_by_product, time_costs } =
            Tables::new(problem.trucks.len(), products, memory);
        let count = group(problem, classes, class_of, next_kind);
        let mut fleet = Self { lowest_rate: i32::MAX, ..Self::default() };
        for (kind, truck) in (0..).zip(problem.trucks) {
            let (class, room) =
                (class_of.at(kind), room_by_product.span_mut(usize::from(kind) * products, products));
            let volume = measure(problem, truck, room);
            fleet.lowest_rate = fleet.lowest_rate.min(truck.rate);
            if class != kind {
                rows.put(kind, rows.at(class));
                time_costs.put(kind, time_costs.at(class));
                continue;
            }
            let members = chain(next_kind, class).map(|kind| problem.truck(kind));
            let [start, end, span] = members.clone().fold([NEVER, 0, 0], |[start, end, span], it| {
                [start.min(it.shift_start), end.max(it.deadline()), span.max(it.span())]
            });
            let needs_packing = truck.needs_packing((1 << products) - 1);
            rows.put(kind, [volume, truck.rate, needs_packing.into(), start, end, span]);
            let (stops, time) = (typical.stops(truck, volume), typical.time(problem, truck, volume));
            let costs = time_costs_of(problem, members, (stops, time));
            time_costs.put(kind, [costs.wage, costs.rent_per_time, costs.rent_per_trip]);
            if can_load(truck) {
                fleet.largest_volume = fleet.largest_volume.max(volume);
                fleet.most_stops = fleet.most_stops.max(truck.max_stops);
            }
        }
        let classes = classes.span_mut(0, count);
        Self { classes, class_of, next_kind, rows, room_by_product, time_costs, products, ..fleet }
            .with_typical_trip(problem, typical)
    }

    /// The same tables, in the memory in which `new` has written them.
    pub fn moved_to<'n>(&self, shape: &Shape, classes: usize, memory: &mut Memory<'n>) -> Fleet<'n> {
        let Self {
            products,
            largest_volume,
            most_stops,
            lowest_rate,
            trip_time,
            trip_stops,
            running_cost,
            trip_cost,
            ..
        } = *self;
        let Tables { indices: [all, class_of, next_kind], rows, room_by_product, time_costs } =
            Tables::new(shape.kinds, products, memory);
        let classes = all.get(..classes).unwrap_or_default();
        #[rustfmt::skip]
        return Fleet {
            classes, class_of, next_kind, rows, room_by_product, time_costs, products, largest_volume, most_stops,
            lowest_rate, trip_time, trip_stops, running_cost, trip_cost,
        };
    }

    fn with_typical_trip(self, problem: &Problem, typical: TypicalTrip) -> Self {
        let on_class = |&class: &u16| {
            let (truck, volume, costs) =
                (problem.truck(class), self.class(class).volume, self.time_costs(class));
            let (driving, time) =
                (i64::from(truck.rate) * typical.distance, typical.time(problem, truck, volume));
            let [running, rented] = [false, true].map(|with_rent| driving + costs.of(time, with_rent));
            [time.into(), typical.stops(truck, volume), running, rented + costs.rent_per_trip]
        };
        let [time, trip_stops, running_cost, trip_cost] = mean_trip(self.classes.iter().map(on_class));
        let trip_time = if time > 1 { time as Time } else { 1 << 10 };
        Self { trip_time, trip_stops, running_cost, trip_cost, ..self }
    }

    #[cfg_attr(feature = "inlining", inline(always))]
    pub fn class_of(&self, kind: u16) -> u16 {
        if Feature::MixedFleet.is_built() { self.class_of.at(kind) } else { kind }
    }

    /// The kinds of a class.
    #[inline]
    pub fn kinds_of(&self, class: u16) -> impl Iterator<Item = u16> + Clone + use<'m> {
        chain(self.next_kind, class)
    }

    /// Of any kind of the class.
    #[cfg_attr(feature = "inlining", inline(always))]
    pub fn class(&self, kind: u16) -> Class {
        let [volume, rate, needs_packing, start, end, span] = self.rows.at(kind);
        let needs_packing = Feature::Compartments.is_built() && needs_packing != 0;
        Class { volume, rate, needs_packing, start, end, span }
    }

    /// The compartments that take each product, added up.
    #[cfg_attr(feature = "inlining", inline(always))]
    pub fn room_by_product(&self, kind: u16) -> &'m [Quantity] {
        self.room_by_product.span(usize::from(kind) * self.products, self.products)
    }

    #[cfg_attr(feature = "inlining", inline(always))]
    pub fn time_costs(&self, kind: u16) -> TimeCosts {
        let [wage, rent_per_time, rent_per_trip] = self.time_costs.at(kind);
        TimeCosts { wage, rent_per_time, rent_per_trip }
    }
}

/// The mean of some trips' times, stops, running costs and costs. A class whose stops cost twice the mean is
/// a last resort, and must not set the scale of temperatures and prices.
fn mean_trip(trips: impl Iterator<Item = [i64; 4]> + Clone) -> [i64; 4] {
    let cost_of_stop = |[_, stops, _, cost]: [i64; 4]| divide(cost, stops);
    let limit = 2 * divide(trips.clone().map(cost_of_stop).sum(), trips.clone().count() as i64) + 1;
    let (mut sums, mut count) = ([0; 4], 0);
    for trip in trips.filter(|&trip| !Feature::MixedFleet.is_built() || cost_of_stop(trip) <= limit) {
        sums.iter_mut().zip(trip).for_each(|(sum, value)| *sum += value);
        count += 1;
    }
    sums.map(|sum| divide(sum, count).max(1))
}

#[inline]
fn chain(next_kind: &[u16], class: u16) -> impl Iterator<Item = u16> + Clone {
    let next =
        |&kind: &u16| Some(next_kind.at(kind)).filter(|&it| Feature::MixedFleet.is_built() && it != NO_KIND);
    core::iter::successors(Some(class), next)
}

fn can_load(truck: &Truck) -> bool {
    truck.count > 0 && truck.loadings() > 0
}

/// Returns the number of classes that can load. A kind that cannot is a class of its own, and is not listed.
fn group(problem: &Problem, classes: &mut [u16], class_of: &mut [u16], next_kind: &mut [u16]) -> usize {
    let is_kept_for_one = |it: &Station| it.pin().is_some() || it.is_locked();
    let (mut count, has_pins) =
        (0, problem.uses(Feature::OnTheRoad) && problem.places.iter().any(is_kept_for_one));
    for (kind, truck) in (0..).zip(problem.trucks) {
        let is_alike = |&class: &u16| {
            let other = problem.truck(class);
            let bans_agree =
                || problem.visits().all(|it| problem.admits(it, truck) == problem.admits(it, other));
            truck.hauls_like(other)
                && ((truck.access_class == other.access_class && !has_pins) || bans_agree())
        };
        let known =
            classes.span(0, if Feature::MixedFleet.is_built() && can_load(truck) { count } else { 0 });
        let class = known.iter().copied().find(is_alike).unwrap_or(kind);
        class_of.put(kind, class);
        next_kind.put(kind, NO_KIND);
        if class != kind {
            next_kind.trade(kind, class);
            next_kind.put(class, kind);
        } else if can_load(truck) {
            classes.put(count, kind);
            count += 1;
        }
    }
    count
}

/// Fills in the room for each product, and returns the most that a trip carries.
fn measure(problem: &Problem, truck: &Truck, room: &mut [Quantity]) -> Quantity {
    let (ordered, mut volume) = ((1u16 << room.len()) - 1, 0);
    room.fill(0);
    for tank in truck.compartments().iter().filter(|tank| tank.products & ordered != 0) {
        bits(tank.products & ordered).for_each(|product| room.edit(product, |room| *room += tank.capacity));
        volume += tank.capacity;
    }
    let lightest = problem.terms.densities.iter().take(room.len()).copied().min().unwrap_or(0);
    truck.payload.checked_div(lightest.into()).unwrap_or(i64::MAX).min(volume.min(truck.capacity).into())
        as Quantity
}

/// The rent leans toward whichever a truck runs out of first, its hours or its trips.
fn time_costs_of<'a>(
    problem: &Problem,
    members: impl Iterator<Item = &'a Truck> + Clone,
    (stops, time): (i64, Time),
) -> TimeCosts {
    let wage = members.clone().map(|truck| truck.wage >> (WAGE_BITS - TIME_COST_BITS)).min().unwrap_or(0);
    let Some(truck) =
        members.clone().max_by_key(|truck| truck.loadings()).filter(|_| problem.uses(Feature::Reloads))
    else {
        return TimeCosts { wage, ..TimeCosts::default() };
    };
    let (span, trips) = (i64::from(truck.span()).max(1), i64::from(truck.loadings()).max(1));
    let fixed_cost = mean_fixed_cost(members, 1 + divide(problem.places.len() as i64, stops * trips));
    // In thousandths, the hours that all its trips would take. From 800 to 1,200 the rent moves over to the hours.
    let usage = divide(1000 * trips * i64::from(time), span).clamp(800, 1200);
    let by_hours = fixed_cost * (usage - 800) / 400;
    let rent_per_time = divide(by_hours << TIME_COST_BITS, span).min(1 << 32);
    TimeCosts { wage, rent_per_time, rent_per_trip: divide(fixed_cost - by_hours, trips) }
}

/// Of the cheapest trucks, as many as are needed: one that is paid for does not make its whole class free.
fn mean_fixed_cost<'a>(trucks: impl Iterator<Item = &'a Truck> + Clone, needed: i64) -> Cost {
    let (mut taken, mut total, mut last) = (0, 0, -1);
    while taken < needed {
        let Some(cost) = trucks.clone().map(|it| it.fixed_cost).filter(|&cost| cost > last).min() else {
            break;
        };
        let at_that_cost = trucks.clone().filter(|it| it.fixed_cost == cost);
        let count = at_that_cost.map(|it| i64::from(it.count)).sum::<i64>().min(needed - taken);
        (taken, total, last) = (taken + count, total + count * cost, cost);
    }
    divide(total, taken)
}
