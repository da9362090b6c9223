//! Good first individuals: the savings of Clarke and Wright (1964), with some noise.
//!
//! A heap holds each chain end's best saving, so the memory is linear in the stations.

use super::assembly::Assembly;
use crate::model::{DEPOT, Feature, NO_ROAD, Quantity, Truck};
use crate::search::instance::Instance;
use crate::search::memory::Scratch;
use crate::support::random::{Random, scramble};
use crate::support::slices::{Access, divide, take};
use crate::support::sorting::{self, id, key};

/// With no more orders than this, annealing soon makes up for a first plan by insertion.
const FEWEST_ORDERS: i64 = 256;

struct Chains<'a, 'm> {
    instance: Instance<'m>,
    truck: &'m Truck,
    kind: u16,
    next: &'a mut [u16],
    previous: &'a mut [u16],
    /// Of an end: the chain's other end, and its number of stations.
    other_end: &'a mut [u16],
    length: &'a mut [u16],
    /// Of an end: the chain's duration, then its quantity of each product.
    sums: &'a mut [Quantity],
    /// In 256ths: how much the road between two stations counts against their saving.
    shape: i64,
    /// 0 for the savings as they are.
    noise: u64,
}

/// The kind that carries fuel most cheaply, if there is enough of it, and nothing but sums and
/// distances decide which stations go together.
pub(crate) fn suitable_kind(instance: &Instance) -> Option<u16> {
    let (problem, count) = (&instance.problem, instance.orders.len() as i64);
    let beyond_sums = [
        Feature::Compartments,
        Feature::Reloads,
        Feature::Drivers,
        Feature::Depots,
        Feature::Racks,
        Feature::Split,
    ];
    if count <= FEWEST_ORDERS
        || problem.has_windows()
        || instance.has_values()
        || beyond_sums.into_iter().any(|feature| problem.uses(feature))
    {
        return None;
    }
    let round_trip = divide(
        instance.orders.iter().map(|&station| 2 * i64::from(problem.travel.distance(DEPOT, station))).sum(),
        count,
    );
    let largest_order = instance.orders.iter().map(|&station| problem.station(station).total).max()?;
    let is_enough = |kind: &u16| {
        let volume = instance.fleet.class(*kind).volume;
        volume >= largest_order
            && i64::from(volume) * i64::from(problem.truck(*kind).count)
                >= i64::from(instance.mean_order()) * count
    };
    let cost_of_an_order = |kind: &u16| {
        let (truck, orders) = (
            problem.truck(*kind),
            divide(i64::from(instance.fleet.class(*kind).volume) << 8, instance.mean_order().into()),
        );
        divide((truck.fixed_cost + i64::from(truck.rate) * round_trip) << 8, orders)
    };
    (0..instance.kinds() as u16).filter(is_enough).min_by_key(cost_of_an_order)
}

/// Adds a route for each chain that the savings make for one kind of truck.
pub(crate) fn build(
    assembly: &mut Assembly,
    kind: u16,
    scratch: &mut Scratch,
    (length, sums): (&mut [u16], &mut [Quantity]),
    mut noise: Option<&mut Random>,
) {
    let instance = assembly.solution.instance;
    let (places, mut indices) = (instance.problem.places.len(), &mut *scratch.indices);
    let mut chains = Chains {
        instance,
        truck: instance.problem.truck(kind),
        kind,
        next: take(&mut indices, places),
        previous: take(&mut indices, places),
        other_end: take(&mut indices, places),
        length,
        sums,
        shape: noise.as_mut().map_or(256, |random| 200 + random.below(200) as i64),
        noise: noise.map_or(0, |random| random.bits().into()),
    };
    instance.orders.iter().for_each(|&station| chains.start(station));
    let mut heap = scratch.keys.span_mut(0, instance.orders.len());
    for (slot, &station) in heap.iter_mut().zip(instance.orders) {
        *slot = key(chains.best_join(station).0, station);
    }
    sorting::make_heap(heap);
    while let Some(&top) = heap.first() {
        let (saving, partner) = chains.best_join(id(top));
        if partner == DEPOT {
            let last = heap.len() - 1;
            heap.trade(0usize, last);
            heap = heap.span_mut(0, last);
        } else if saving >= sorting::rank(top) {
            chains.join(id(top), partner);
        } else {
            heap.put(0usize, key(saving, id(top)));
        }
        sorting::sift_down(heap, 0);
    }
    for &first in instance.orders.iter().filter(|&&station| chains.previous.at(station) == DEPOT) {
        let chain = core::iter::successors(Some(first), |&station| {
            Some(chains.next.at(station)).filter(|&it| it != DEPOT)
        });
        assembly.add_loose_trip((kind, 0), &mut { chain });
    }
}

impl Chains<'_, '_> {
    fn start(&mut self, station: u16) {
        let (problem, order) = (&self.instance.problem, self.instance.problem.station(station));
        self.next.put(station, DEPOT);
        self.previous.put(station, DEPOT);
        self.other_end.put(station, station);
        self.length.put(station, 1);
        let driving = problem.travel.duration(DEPOT, station) + problem.travel.duration(station, DEPOT);
        let duration = driving + order.service + self.truck.pumping(order.total);
        let width = problem.products + 1;
        let sums = self.sums.span_mut(usize::from(station) * width, width);
        sums.fill(0);
        sums.put(0usize, duration);
        order.lines().for_each(|line| sums.edit(line.product + 1, |sum| *sum += line.least));
    }

    fn sums(&self, end: u16) -> &[Quantity] {
        let width = self.instance.problem.products + 1;
        self.sums.span(usize::from(end) * width, width)
    }

    /// Whether a chain can be driven so that `station` is its last stop, or its first.
    fn is_end(&self, station: u16, last: bool) -> bool {
        let (is_first, is_last) = (self.previous.at(station) == DEPOT, self.next.at(station) == DEPOT);
        if self.instance.is_symmetric {
            is_first || is_last
        } else {
            (last && is_last) || (!last && is_first)
        }
    }

    /// The largest saving from driving on from `station` to another chain, and that chain's end.
    fn best_join(&self, station: u16) -> (i64, u16) {
        let (travel, mut best) = (&self.instance.problem.travel, (0, DEPOT));
        if !self.is_end(station, true) {
            return best;
        }
        let home = travel.distance(station, DEPOT);
        for &other in self.instance.neighbours(station) {
            if !self.is_end(other, false) || other == self.other_end.at(station) {
                continue;
            }
            let between = travel.distance(station, other);
            let pair = u64::from(station.min(other)) << 16 | u64::from(station.max(other));
            let jitter = if self.noise == 0 { 0 } else { (scramble(self.noise << 32 | pair) >> 58) as i64 };
            let saving = 256 * i64::from(home + travel.distance(DEPOT, other))
                - (self.shape + jitter) * i64::from(between)
                + 1;
            if saving > best.0 && between != NO_ROAD && self.can_join(station, other) {
                best = (saving, other);
            }
        }
        best
    }

    fn joined_duration(&self, station: u16, other: u16) -> i64 {
        let duration = |from, to| i64::from(self.instance.problem.travel.duration(from, to));
        let apart = i64::from(self.sums(station).at(0usize)) + i64::from(self.sums(other).at(0usize));
        apart + duration(station, other) - duration(station, DEPOT) - duration(DEPOT, other)
    }

    fn can_join(&self, station: u16, other: u16) -> bool {
        let loads = self.sums(station).iter().zip(self.sums(other)).skip(1).map(|(one, other)| one + other);
        let working_time = self.truck.max_time.min(self.truck.shift_end - self.truck.shift_start)
            - self.instance.problem.terms.depot(0).loading;
        loads.clone().sum::<Quantity>() <= self.instance.fleet.class(self.kind).volume
            && loads.zip(self.instance.fleet.room_by_product(self.kind)).all(|(load, &limit)| load <= limit)
            && self.length.at(station) + self.length.at(other) <= self.truck.max_stops
            && (!self.instance.problem.is_timed()
                || self.joined_duration(station, other) <= working_time.into())
    }

    fn join(&mut self, station: u16, other: u16) {
        let duration =
            if self.instance.problem.is_timed() { self.joined_duration(station, other) as i32 } else { 0 };
        let (far_end, other_far_end) = (self.other_end.at(station), self.other_end.at(other));
        let (short, long) =
            if self.length.at(station) < self.length.at(other) { (station, other) } else { (other, station) };
        let (mut from, mut to) = (station, other);
        if self.next.at(from) != DEPOT || self.previous.at(to) != DEPOT {
            // Only the shorter chain is ever turned round, which keeps the whole at n log n.
            let long_leads = self.next.at(long) == DEPOT;
            (from, to) = if long_leads { (long, short) } else { (short, long) };
            if self.next.at(from) != DEPOT || self.previous.at(to) != DEPOT {
                self.reverse(short);
            }
        }
        self.next.put(from, to);
        self.previous.put(to, from);
        self.other_end.put(far_end, other_far_end);
        self.other_end.put(other_far_end, far_end);
        let (length, width) =
            (self.length.at(station) + self.length.at(other), self.instance.problem.products + 1);
        for column in 0..width {
            let sum = if column == 0 {
                duration
            } else {
                self.sums(station).at(column) + self.sums(other).at(column)
            };
            for end in [far_end, other_far_end] {
                self.sums.put(usize::from(end) * width + column, sum);
                self.length.put(end, length);
            }
        }
    }

    fn reverse(&mut self, end: u16) {
        let mut station = if self.previous.at(end) == DEPOT { end } else { self.other_end.at(end) };
        while station != DEPOT {
            let next = self.next.at(station);
            self.next.put(station, self.previous.at(station));
            self.previous.put(station, next);
            station = next;
        }
    }
}
