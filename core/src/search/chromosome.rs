//! An individual in one slice of `u16`: a header, the genes, the unserved orders, a label for each trip, and what
//! each part of a split order delivers.

use core::cmp::Ordering;

use super::education::Levels;
use super::instance::Instance;
use super::memory::Shape;
use super::solution::{Solution, write_share};
use crate::loading::take_piece;
use crate::model::{Cost, DEPOT, Feature, Order, Orders, Quantity, Ranges};
use crate::plan::{Route, Spare, TripLabels};
use crate::support::slices::{Access, copy, take};

// The fields of the header.
const STATE: usize = 0;
const STRANDED: usize = 1;
const SERVED: usize = 2;
const TRIPS: usize = 3;
const UNSERVED: usize = 4;
const COST: usize = 5;
const LEVELS: usize = 9;
const HEADER: usize = 12;

// What `STATE` can be.
const NOBODY: u16 = 0;
const FEASIBLE: u16 = 1;
/// An individual that is still being annealed may break rules.
const INFEASIBLE: u16 = 2;

/// Where the parts of an individual lie in its slot.
#[derive(Debug, Clone, Copy)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub(crate) struct Layout {
    labels: u32,
    /// In bytes.
    label_width: u8,
    shares: u32,
    pub length: u32,
}

impl Layout {
    pub const fn of(shape: &Shape) -> Self {
        let trips = shape.trip_slots() - 1;
        // A label has a trip's depot and, above that for the first trip of a day, its kind from 1.
        let label_width =
            (usize::BITS - shape.kinds.leading_zeros() + TripLabels::DEPOT_BITS).div_ceil(8) as usize;
        let labels = HEADER + shape.stations + 1 + trips;
        let shares = labels + (label_width * trips).div_ceil(2);
        let length = shares + 2 * shape.lines * shape.parts;
        Self {
            labels: labels as u32,
            label_width: label_width as u8,
            shares: shares as u32,
            length: length as u32,
        }
    }
}

/// A set of routes that keeps every rule.
#[derive(Debug, Clone, Copy)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Chromosome<'a> {
    pub(crate) slot: &'a [u16],
    pub(crate) layout: Layout,
}

impl<'a> Chromosome<'a> {
    /// The served stations, with 0 before, between and after the trips: `0 3 1 0 4 2 5 0`.
    pub fn genes(self) -> &'a [u16] {
        self.slot.span(HEADER, self.field(SERVED) + self.field(TRIPS) + 1)
    }

    /// The stations that found no place, but for those that no truck could ever serve. An order in parts is there
    /// by its first.
    pub fn unserved(self) -> &'a [u16] {
        self.slot.span(HEADER + self.genes().len(), self.field(UNSERVED))
    }

    /// What the trucks, their driving and their drivers cost, with any [charges for changes](crate::Terms::with_change_cost).
    pub fn cost(self) -> Cost {
        self.slot.span(COST, 4).iter().fold(0, |value, &part| value << 16 | i64::from(part))
    }

    /// Its cost, and the values of the orders that it leaves out.
    pub(crate) fn objective(self, instance: &Instance) -> Cost {
        self.cost() + instance.forgone(self.unserved())
    }

    /// How many of its unserved orders are needed, and not just worth something.
    pub(crate) fn left_out(self, instance: &Instance) -> usize {
        self.unserved().iter().filter(|&&order| !instance.is_valued(order)).count()
    }

    /// Lends its orders, with a quantity for each place and line, and what is spare of each allocation.
    #[inline(never)]
    pub(crate) fn with_orders(
        self,
        solution: &mut Solution,
        borrower: &mut dyn FnMut(Orders, &mut [i32], &mut Spare),
    ) {
        solution.with_scratch(|solution, mut amounts| {
            let instance = solution.instance;
            let (problem, shares) = (&instance.problem, take(&mut amounts, instance.shape.shares_length()));
            if problem.uses(Feature::Split) {
                self.read_shares(&instance, shares);
            }
            borrower(
                Orders { problem, rows: instance.rows, shares },
                amounts,
                &mut Spare::new(problem, solution.lend_lifts()),
            );
        });
    }

    /// Works out what its trips leave of the allocations, before its plan is written.
    pub(crate) fn reserve_lifts(self, solution: &mut Solution) {
        if solution.has_racks() {
            self.with_orders(solution, &mut |orders, _, spare| {
                if spare.is_needed() {
                    spare.fill(orders.problem);
                    self.routes().for_each(|(route, _)| spare.add_route(&orders, route, -1));
                }
            });
        }
    }

    /// The prices that its education has come to, for its children to start from.
    pub(crate) fn levels(self) -> Levels {
        self.slot.span(LEVELS, 3).first_chunk().copied().unwrap_or_default()
    }

    /// The trucks on the road that have found no way home.
    pub(crate) fn stranded(self) -> i32 {
        self.field(STRANDED) as i32
    }

    pub(crate) fn exists(self) -> bool {
        self.slot.at(STATE) != NOBODY
    }

    pub(crate) fn is_feasible(self) -> bool {
        self.slot.at(STATE) == FEASIBLE
    }

    /// Each trip's stops, and where they start among the genes.
    pub(crate) fn trips(self) -> impl Iterator<Item = (usize, &'a [u16])> {
        let trips = self.genes().split(|&gene| gene == DEPOT).skip(1).take(self.field(TRIPS));
        trips.scan(1, |start, stops| Some((core::mem::replace(start, *start + stops.len() + 1), stops)))
    }

    /// Each route, and the gene and the trip at which it starts.
    pub(crate) fn routes(self) -> impl Iterator<Item = (Route<'a>, (usize, usize))> + Clone + use<'a> {
        let at =
            move |start: (usize, usize)| (start.1 < self.field(TRIPS)).then(|| (self.route_at(start), start));
        core::iter::successors(at((1, 0)), move |&(route, (gene, trip))| {
            at((gene + route.genes.len() + 1, trip + route.trips().count()))
        })
    }

    #[inline(never)]
    pub(crate) fn route_at(self, (first_gene, first_trip): (usize, usize)) -> Route<'a> {
        let reloads =
            (first_trip + 1..self.field(TRIPS)).take_while(|&trip| self.kind(trip).is_none()).count();
        let rest = self.genes().get(first_gene..).unwrap_or_default();
        let length =
            rest.iter().enumerate().filter(|&(_, &gene)| gene == DEPOT).nth(reloads).map_or(0, |(at, _)| at);
        let kind = self.kind(first_trip).unwrap_or(0);
        Route { kind, genes: rest.span(0, length), labels: self.labels().from(first_trip) }
    }

    /// The kind of truck that makes a trip, and its depot.
    pub(crate) fn truck_of(self, trip: usize) -> (u16, Option<u8>) {
        ((0..=trip).rev().find_map(|trip| self.kind(trip)).unwrap_or(0), self.labels().depot(trip))
    }

    fn labels(self) -> TripLabels<'a> {
        let words = self.slot.get(self.layout.labels as usize..).unwrap_or_default();
        TripLabels { words, width: self.layout.label_width, start: 0 }
    }

    /// The kind of truck of a trip that begins a day.
    fn kind(self, trip: usize) -> Option<u16> {
        ((self.labels().get(trip) >> TripLabels::DEPOT_BITS) as u16).checked_sub(1)
    }

    /// Writes what each part of a split order delivers into a table of shares.
    #[inline(never)]
    pub(crate) fn read_shares(self, instance: &Instance, shares: &mut [i32]) {
        let problem = &instance.problem;
        let mut stored =
            self.slot.get(self.layout.shares as usize..).unwrap_or_default().as_chunks().0.iter();
        for order in problem.orders() {
            let Some(whole) = instance.split_order(order) else { continue };
            let (mut rest, mut open_part) = (whole.to_ranges(), None);
            for part in problem.parts(order) {
                let mut ranges = Ranges::default();
                for (range, &[low, high]) in ranges.iter_mut().take(problem.lines).zip(stored.by_ref()) {
                    *range = [i32::from(high) << 16 | i32::from(low); 2];
                }
                if ranges[0][0] < 0 {
                    ranges[0] = [!ranges[0][0]; 2];
                    open_part = Some((part, ranges));
                } else {
                    take_piece(&mut rest, &ranges);
                    write_share(instance, shares, part, &ranges);
                }
            }
            if let Some((part, mut ranges)) = open_part {
                ranges.iter_mut().zip(rest).for_each(|(range, [_, most])| range[1] = most);
                write_share(instance, shares, part, &ranges);
            }
        }
    }

    /// Fewer unserved orders of the highest priority come first, then of the next, and so on.
    pub(crate) fn compare_service(self, other: Self, instance: &Instance) -> Ordering {
        compare_service(instance, (self.stranded(), self.unserved()), (other.stranded(), other.unserved()))
    }

    pub(crate) fn beats(self, other: Self, instance: &Instance) -> bool {
        self.is_feasible()
            && (!other.is_feasible()
                || self
                    .compare_service(other, instance)
                    .then(self.objective(instance).cmp(&other.objective(instance)))
                    .is_lt())
    }

    pub(crate) fn visits_of(self, order: u16, instance: &Instance) -> usize {
        self.genes().iter().filter(|&&stop| instance.order_of(stop) == order).count()
    }

    pub(crate) fn is_clone_of(self, other: Self) -> bool {
        (self.cost(), self.field(UNSERVED)) == (other.cost(), other.field(UNSERVED))
    }

    pub(crate) fn copy_to(self, slot: &mut [u16]) {
        copy(self.slot, slot);
    }

    fn field(self, field: usize) -> usize {
        self.slot.at(field).into()
    }
}

/// Compares two plans' stranded trucks, and then their unserved orders from the most urgent down. Less is better.
#[inline(never)]
pub(crate) fn compare_service(instance: &Instance, one: (i32, &[u16]), other: (i32, &[u16])) -> Ordering {
    let (mut order, mut above) = (one.0.cmp(&other.0), u32::MAX);
    while order.is_eq() {
        let next_level = |orders: &[u16]| {
            let levels = orders
                .iter()
                .map(|&order| instance.urgency(order))
                .filter(|level| (1..above).contains(level));
            levels.fold((None, 0), |(highest, count), level| match Some(level).cmp(&highest) {
                Ordering::Greater => (Some(level), 1),
                order => (highest, count + usize::from(order.is_eq())),
            })
        };
        let (own, others) = (next_level(one.1), next_level(other.1));
        order = own.cmp(&others);
        let Some(level) = own.0 else { break };
        above = level;
    }
    order
}

/// Marks a slot as holding no individual.
pub(crate) fn erase(slot: &mut [u16]) {
    slot.span_mut(0, HEADER + 1).fill(0);
}

pub(crate) fn set_levels(slot: &mut [u16], levels: Levels) {
    copy(&levels, slot.span_mut(LEVELS, levels.len()));
}

/// Writes an individual, trip by trip.
pub(crate) struct Encoder<'a> {
    slot: &'a mut [u16],
    layout: Layout,
    served: usize,
    trips: usize,
}

impl<'a> Encoder<'a> {
    pub fn new(slot: &'a mut [u16], layout: Layout) -> Self {
        erase(slot);
        Self { slot, layout, served: 0, trips: 0 }
    }

    /// `kind` is `None` for a further trip of the same truck.
    #[inline]
    pub fn trip(&mut self, kind: Option<u16>, depot: Option<u8>, stops: impl Iterator<Item = u16>) {
        let label = kind.map_or(0, |kind| u32::from(kind) + 1) << TripLabels::DEPOT_BITS
            | u32::from(TripLabels::encode(depot));
        let width = usize::from(self.layout.label_width);
        for (index, byte) in (width * self.trips..).zip(label.to_le_bytes()).take(width) {
            let word = |word: &mut u16| {
                *word = if index % 2 == 0 { byte.into() } else { *word | u16::from(byte) << 8 }
            };
            self.slot.edit(self.layout.labels as usize + index / 2, word);
        }
        self.trips += 1;
        for stop in stops {
            self.slot.put(HEADER + self.served + self.trips, stop);
            self.served += 1;
        }
        self.slot.put(HEADER + self.served + self.trips, DEPOT);
    }

    pub fn route(&mut self, route: Route) {
        for (index, (stops, depot)) in route.trips().enumerate() {
            self.trip((index == 0).then_some(route.kind), depot, stops.iter().copied());
        }
    }

    pub fn finish(
        self,
        (cost, stranded): (Cost, i32),
        is_feasible: bool,
        unserved: &mut dyn Iterator<Item = u16>,
    ) {
        let tail = self.slot.get_mut(HEADER + self.served + self.trips + 1..).unwrap_or_default();
        let count = tail.iter_mut().zip(unserved).map(|(gene, order)| *gene = order).count();
        let state = if is_feasible { FEASIBLE } else { INFEASIBLE };
        copy(&[state, stranded as u16, self.served as u16, self.trips as u16, count as u16], self.slot);
        copy(&[48, 32, 16, 0].map(|shift| (cost >> shift) as u16), self.slot.span_mut(COST, 4));
    }
}

/// Writes a solution that is up to date as an individual. Of a draft, only the trucks on the road are written as
/// such, and each other trip as a day of its own.
#[inline(never)]
pub(crate) fn record(solution: &Solution, levels: Levels, slot: &mut [u16]) {
    let (instance, totals) = (&solution.instance, &solution.totals);
    let layout = Layout::of(&instance.shape);
    let mut encoder = Encoder::new(slot, layout);
    for first in solution.open_trips().filter(|&trip| solution.trip(trip).previous == 0) {
        for trip in solution.trips_from(first) {
            let slot = solution.trip(trip);
            encoder.trip((trip == first).then_some(slot.kind), slot.depot(), solution.stops_of(trip));
        }
    }
    let is_feasible = totals.is_feasible() && !solution.is_draft();
    encoder.finish((totals.cost, totals.stranded), is_feasible, &mut solution.pool.orders().iter().copied());
    set_levels(slot, levels);
    if instance.shape.parts > 0 {
        write_shares(solution, slot.get_mut(layout.shares as usize..).unwrap_or_default());
    }
}

/// The least of each line of each part. The first of the part that has the rest of the range is inverted.
fn write_shares(solution: &Solution, words: &mut [u16]) {
    let (instance, mut words) = (&solution.instance, words.as_chunks_mut().0.iter_mut());
    for part in instance.problem.visits().filter(|&part| instance.share_of(part).is_some()) {
        let share: Option<Order> = (solution.stop(part).trip != 0).then(|| solution.orders().of(part));
        for (line, word) in (0..instance.problem.lines).zip(words.by_ref()) {
            let least: Quantity = share.map_or(0, |share| share.ranges.at(line)[0]);
            let least = if line == 0 && share.is_some_and(Order::has_range) { !least } else { least };
            *word = [least as u16, (least >> 16) as u16];
        }
    }
}
