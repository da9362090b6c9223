//! An individual: its chromosome, the truck of each trip and its cost, in one slice of `u16`.
//!
//! The slice holds a header, the genes, and the unserved stations, most urgent first. The trucks
//! run backwards from its end.

use core::cmp::Ordering;

use crate::memory::HEADER;
use crate::model::{Cost, DEPOT, Problem};
use crate::routes::Routes;
use crate::slices::{Access, copy};
use crate::sorting::{self, id, key};

/// 0 in an empty slot; otherwise one more than the trucks on the road that have found no way home.
const STRANDED: usize = 0;
const SERVED: usize = 1;
const TRIPS: usize = 2;
const UNSERVED: usize = 3;
const COST: usize = 4;
const PRICE: usize = 8;
const MERIT: usize = 12;

/// In place of a kind of truck: the truck of the trip before goes out again.
const RELOAD: u16 = u16::MAX;

/// A set of routes that keeps every rule.
#[derive(Debug, Clone, Copy)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Chromosome<'a>(pub(crate) &'a [u16]);

/// One truck's part of a chromosome.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Route<'a> {
    pub kind: u16,
    /// Its trips, with 0 between them.
    pub genes: &'a [u16],
    /// Where its genes, and its trips, start in the chromosome.
    first_gene: usize,
    first_trip: usize,
}

impl<'a> Route<'a> {
    /// A sort key from which `Chromosome::route_of` finds it again. `rank` has at most 24 bits.
    pub fn key(self, rank: i32) -> i64 {
        key(i64::from(rank) << 20 | self.first_gene as i64, self.first_trip as u16)
    }

    /// The same trips on another kind of truck.
    pub fn on(self, kind: u16) -> Self {
        Self { kind, ..self }
    }

    /// The same truck's place in the plan, with other trips.
    pub fn with_genes<'b>(self, genes: &'b [u16]) -> Route<'b> {
        Route { kind: self.kind, genes, first_gene: self.first_gene, first_trip: self.first_trip }
    }

    pub fn trips(self) -> impl Iterator<Item = &'a [u16]> + Clone {
        self.genes.split(|&gene| gene == DEPOT)
    }

    pub fn stations(self) -> impl Iterator<Item = u16> + Clone + use<'a> {
        self.genes.iter().copied().filter(|&gene| gene != DEPOT)
    }
}

impl<'a> Chromosome<'a> {
    /// The served stations, with 0 before, between and after the trips: `0 3 1 0 4 2 5 0`.
    pub fn genes(self) -> &'a [u16] {
        self.0.span(HEADER, self.field(SERVED) + self.field(TRIPS) + 1)
    }

    /// The stations that found no place, but for those that no truck could ever serve.
    pub fn unserved(self) -> &'a [u16] {
        self.0.span(HEADER + self.genes().len(), self.field(UNSERVED))
    }

    /// What the trucks, their driving and their drivers cost, with any [charges for changes](crate::Terms::with_change_cost).
    pub fn cost(self) -> Cost {
        self.wide_field(COST)
    }

    /// The price of overload at the end of its education, for its children to start from.
    pub(crate) fn price(self) -> i64 {
        self.wide_field(PRICE)
    }

    /// While fleets race: what its last education cost on average, with lateness at its price.
    pub(crate) fn merit(self) -> Cost {
        self.wide_field(MERIT)
    }

    pub(crate) fn stranded(self) -> usize {
        self.field(STRANDED).saturating_sub(1)
    }

    pub(crate) fn exists(self) -> bool {
        self.field(STRANDED) != 0
    }

    pub(crate) fn trip_count(self) -> usize {
        self.field(TRIPS)
    }

    /// Every station, served or not, without separators.
    pub(crate) fn tour(self) -> impl Iterator<Item = u16> + use<'a> {
        self.genes().iter().chain(self.unserved()).copied().filter(|&gene| gene != DEPOT)
    }

    pub(crate) fn routes(self) -> impl Iterator<Item = Route<'a>> + Clone {
        let first = (self.trip_count() > 0).then(|| self.route_at(1, 0));
        core::iter::successors(first, move |route| {
            let first_trip = route.first_trip + route.trips().count();
            (first_trip < self.trip_count())
                .then(|| self.route_at(route.first_gene + route.genes.len() + 1, first_trip))
        })
    }

    pub(crate) fn route_of(self, key: i64) -> Route<'a> {
        self.route_at((sorting::rank(key) & 0xf_ffff) as usize, id(key).into())
    }

    fn route_at(self, first_gene: usize, first_trip: usize) -> Route<'a> {
        let reloads =
            (first_trip + 1..self.trip_count()).take_while(|&trip| self.truck(trip) == RELOAD).count();
        let rest = self.genes().get(first_gene..).unwrap_or_default();
        let length =
            rest.iter().enumerate().filter(|&(_, &gene)| gene == DEPOT).nth(reloads).map_or(0, |(at, _)| at);
        Route { kind: self.truck(first_trip), genes: rest.span(0, length), first_gene, first_trip }
    }

    /// Each trip's stops, and where they start among the genes.
    pub(crate) fn trips(self) -> impl Iterator<Item = (usize, &'a [u16])> {
        let trips = self.genes().split(|&gene| gene == DEPOT).skip(1).take(self.trip_count());
        trips.scan(1, |start, stops| Some((core::mem::replace(start, *start + stops.len() + 1), stops)))
    }

    /// The kind of truck that makes a trip.
    pub(crate) fn kind_of(self, trip: usize) -> u16 {
        (0..=trip).rev().map(|trip| self.truck(trip)).find(|&kind| kind != RELOAD).unwrap_or(0)
    }

    /// Fewer unserved orders of the highest priority come first, then of the next, and so on.
    pub(crate) fn compare_service(self, other: Self, problem: &Problem) -> Ordering {
        self.compare_service_from(0, other, problem)
    }

    /// The same for the orders of at least this urgency.
    pub(crate) fn compare_service_from(self, lowest: u32, other: Self, problem: &Problem) -> Ordering {
        let priorities = |it: Self| {
            let orders = it.unserved().iter().filter(|&&station| problem.leads(station));
            orders.map(|&station| problem.station(station).urgency()).take_while(move |&it| it >= lowest)
        };
        self.stranded().cmp(&other.stranded()).then_with(|| priorities(self).cmp(priorities(other)))
    }

    pub(crate) fn beats(self, other: Self, problem: &Problem) -> bool {
        self.exists()
            && (!other.exists()
                || self.compare_service(other, problem).then(self.cost().cmp(&other.cost())).is_lt())
    }

    pub(crate) fn is_clone_of(self, other: Self) -> bool {
        (self.cost(), self.field(UNSERVED)) == (other.cost(), other.field(UNSERVED))
    }

    pub(crate) fn copy_to(self, slot: &mut [u16]) {
        copy(self.0, slot);
    }

    fn truck(self, trip: usize) -> u16 {
        self.0.at(self.0.len().wrapping_sub(trip + 1))
    }

    fn field(self, field: usize) -> usize {
        self.0.at(field).into()
    }

    fn wide_field(self, field: usize) -> i64 {
        self.0.span(field, 4).iter().fold(0, |value, &part| value << 16 | i64::from(part))
    }
}

/// Marks a slot as holding no individual.
pub(crate) fn erase(slot: &mut [u16]) {
    slot.span_mut(0, HEADER + 1).fill(0);
}

pub(crate) fn set_price(slot: &mut [u16], price: i64) {
    set_wide_field(slot, PRICE, price);
}

pub(crate) fn set_merit(slot: &mut [u16], merit: Cost) {
    set_wide_field(slot, MERIT, merit);
}

fn set_wide_field(slot: &mut [u16], field: usize, value: i64) {
    copy(&[48, 32, 16, 0].map(|shift| (value >> shift) as u16), slot.span_mut(field, 4));
}

/// Writes an individual, trip by trip.
pub(crate) struct Encoder<'a> {
    slot: &'a mut [u16],
    served: usize,
    trips: usize,
}

impl<'a> Encoder<'a> {
    pub fn new(slot: &'a mut [u16]) -> Self {
        erase(slot);
        Self { slot, served: 0, trips: 0 }
    }

    /// `kind` is `None` for a further trip of the same truck.
    #[inline]
    pub fn trip(&mut self, kind: Option<u16>, stations: impl Iterator<Item = u16>) {
        self.trips += 1;
        self.slot.put(self.slot.len().wrapping_sub(self.trips), kind.unwrap_or(RELOAD));
        for station in stations {
            self.slot.put(HEADER + self.served + self.trips, station);
            self.served += 1;
        }
        self.slot.put(HEADER + self.served + self.trips, DEPOT);
    }

    pub fn route(&mut self, route: Route) {
        for (index, trip) in route.trips().enumerate() {
            self.trip((index == 0).then_some(route.kind), trip.iter().copied());
        }
    }

    pub fn finish(
        self,
        problem: &Problem,
        (cost, stranded): (Cost, usize),
        unserved: &mut dyn Iterator<Item = u16>,
        keys: &mut [i64],
    ) {
        let ranked = unserved.map(|station| key(-i64::from(problem.station(station).urgency()), station));
        let count = keys.iter_mut().zip(ranked).map(|(slot, key)| *slot = key).count();
        sorting::sort(keys.span_mut(0, count));
        let tail = self.slot.span_mut(HEADER + self.served + self.trips + 1, count);
        tail.iter_mut().zip(&*keys).for_each(|(gene, &key)| *gene = id(key));
        copy(&[1 + stranded as u16, self.served as u16, self.trips as u16, count as u16], self.slot);
        set_wide_field(self.slot, COST, cost);
    }
}

/// Writes a worker's routes, which keep every rule, as an individual.
pub(crate) fn record(routes: &Routes, slot: &mut [u16], keys: &mut [i64]) {
    let mut encoder = Encoder::new(slot);
    for &trip in routes.open_trips().iter().filter(|_| !routes.instance.rules.floats) {
        encoder.trip(Some(routes.trip(trip).kind), routes.stops_of(trip));
    }
    for truck in 1..=routes.roster.trucks {
        let duty = routes.roster.duty(truck);
        for trip in routes.trips_of(truck) {
            encoder.trip((trip == duty.first).then_some(duty.kind), routes.stops_of(trip));
        }
    }
    let verdict = (routes.cost(), routes.roster.impossible as usize);
    encoder.finish(&routes.instance.problem, verdict, &mut routes.pool.unserved(), keys);
}
