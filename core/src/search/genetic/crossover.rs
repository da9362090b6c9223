//! Crossover that an education can build on.
//!
//! On a raw tour the crossovers wreck good trips. With each parent's trips in order of their distance from
//! one station, and the cut between two trips, they pass on a neighbourhood whole. The child's education
//! then keeps to that neighbourhood, so that it differs from its receiver only there.

use super::assembly::Assembly;
use super::job::{Focus, Parentage};
use crate::model::DEPOT;
use crate::search::chromosome::Chromosome;
use crate::search::instance::Instance;
use crate::search::memory::Scratch;
use crate::search::tuning::TUNING;
use crate::support::random::{EVENS, Random};
use crate::support::slices::{Access, copy, take};
use crate::support::sorting::{self, id, key, rank};
use crate::{Operator, operators};

/// The parents of one child. Each member of a couple is the receiver for one child and the donor for the other.
pub(super) struct Couple<'a> {
    pub receiver: Chromosome<'a>,
    pub donor: Chromosome<'a>,
    pub crossover: Option<Operator>,
    /// The same for both children, so that they are cut alike.
    pub random: Random,
}

impl<'a> Couple<'a> {
    pub fn of(parentage: &Parentage<'a>, child: usize) -> Self {
        let own = parentage.mating_pool.at(child);
        let mate = parentage.mating_pool.get(child ^ 1).copied().unwrap_or(own);
        let mut random = parentage.random(2 * (child / 2) + 1);
        let crosses = random.chance(TUNING.crossover_chance) && mate != own;
        let operator = if random.chance(EVENS) { Operator::Pmx } else { Operator::OnePoint };
        let crossover = (crosses && parentage.settings.applies(operator)).then_some(operator);
        let mate = if crossover.is_some() { mate } else { own };
        Self {
            receiver: parentage.parents.get(own.into()),
            donor: parentage.parents.get(mate.into()),
            crossover,
            random,
        }
    }
}

pub(super) struct Tours<'a> {
    pub donor: &'a mut [u16],
    pub receiver: &'a mut [u16],
    pub child: &'a mut [u16],
    /// One for each place.
    pub spare: &'a mut [u16],
}

impl<'a> Tours<'a> {
    /// The donor's tour lies where the focus will be.
    pub fn new(mut memory: &'a mut [u16], focus: &'a mut Focus, stations: usize) -> Self {
        let (receiver, child) = (take(&mut memory, stations), take(&mut memory, stations));
        Self { donor: focus.stations.span_mut(0, stations), receiver, child, spare: memory }
    }

    pub fn cross(&mut self, operator: Option<Operator>, cuts: (usize, usize)) {
        let crossed = match operator {
            Some(Operator::Pmx) => {
                operators::pmx(self.donor, self.receiver, cuts.0..cuts.1, self.child, self.spare)
            }
            Some(_) => operators::one_point(self.donor, self.receiver, cuts.1, self.child, self.spare),
            None => return copy(self.receiver, self.child),
        };
        debug_assert!(crossed.is_ok());
    }
}

/// Loads the receiver, with the donor's trips around a `pivot` in place of its own. Those trips have no trucks yet.
pub(super) fn cross_whole_trips(
    couple: &mut Couple,
    pivot: u16,
    assembly: &mut Assembly,
    scratch: &mut Scratch,
    focus: &mut Focus,
) {
    let instance = assembly.solution.instance;
    let mut tours = Tours::new(scratch.indices, focus, instance.orders.len());
    let most = (instance.orders.len() * 2 / 3).min(TUNING.largest_inheritance);
    let wanted = 1 + most / 4 + couple.random.below(most * 3 / 4);
    let receivers_trips = nearest_trips_first(&instance, couple.receiver, pivot, scratch.keys);
    write_tour(&instance, couple.receiver, receivers_trips, (tours.receiver, tours.spare), 0);
    let donors_trips = nearest_trips_first(&instance, couple.donor, pivot, scratch.keys);
    let (cut, inherited_trips) =
        write_tour(&instance, couple.donor, donors_trips, (tours.donor, tours.spare), wanted);
    tours.cross(couple.crossover, (0, cut));

    assembly.add_individual(couple.receiver);
    // An order that PMX has mapped to another's position belongs to no trip.
    let mapped = tours.child.iter().zip(&*tours.receiver).skip(cut).filter(|(gene, before)| gene != before);
    mapped
        .filter(|_| couple.crossover == Some(Operator::Pmx))
        .for_each(|(&order, _)| assembly.solution.evict(order));
    for &trip in donors_trips.iter().take(if couple.crossover.is_some() { inherited_trips } else { 0 }) {
        inherit(couple.donor, trip, assembly);
    }

    let Tours { donor: in_focus, receiver, child, spare: is_in_focus } = tours;
    let mut length = 0usize;
    is_in_focus.fill(0);
    for &order in
        child.span(0, cut).iter().chain(receiver.span(0, cut)).chain(assembly.solution.pool.orders())
    {
        if is_in_focus.at(order) == 0 {
            is_in_focus.put(order, 1);
            in_focus.put(length, order);
            length += 1;
        }
    }
    focus.length = length;
}

/// A sort key for each of a parent's trips, from which `stops_of` finds it again, in order.
pub(super) fn nearest_trips_first<'k>(
    instance: &Instance,
    parent: Chromosome,
    pivot: u16,
    keys: &'k mut [i64],
) -> &'k [i64] {
    let nearest = |stops: &[u16]| {
        stops.iter().map(|&stop| i64::from(instance.problem.travel.distance(pivot, stop))).min()
    };
    let ranked = (0..)
        .zip(parent.trips())
        .filter_map(|(trip, (start, stops))| Some(key(nearest(stops)? << 20 | start as i64, trip)));
    let count = ranked.zip(keys.iter_mut()).map(|(key, slot)| *slot = key).count();
    sorting::sort(keys.span_mut(0, count));
    keys.span(0, count)
}

fn stops_of(parent: Chromosome<'_>, trip: i64) -> impl Iterator<Item = u16> + Clone {
    parent.genes().iter().copied().skip((rank(trip) & 0xf_ffff) as usize).take_while(|&gene| gene != DEPOT)
}

/// Writes a parent's orders by these trips, and then the unserved ones. Returns the first end of a trip from `wanted`
/// orders on, and the trips up to there.
fn write_tour(
    instance: &Instance,
    parent: Chromosome,
    trips: &[i64],
    (tour, is_seen): (&mut [u16], &mut [u16]),
    wanted: usize,
) -> (usize, usize) {
    let (mut genes, mut written, mut cut) = (tour.iter_mut(), 0, (0, 0));
    is_seen.fill(0);
    for (count, &trip) in (1..).zip(trips) {
        let orders = new_orders(instance, stops_of(parent, trip), is_seen);
        written += orders.zip(genes.by_ref()).map(|(order, gene)| *gene = order).count();
        cut = if cut.0 < wanted { (written, count) } else { cut };
    }
    genes.zip(parent.unserved()).for_each(|(gene, &order)| *gene = order);
    cut
}

/// The orders of these stops that are not yet marked as seen. A split order is seen at its first visit.
pub(super) fn new_orders(
    instance: &Instance,
    stops: impl Iterator<Item = u16>,
    is_seen: &mut [u16],
) -> impl Iterator<Item = u16> {
    let orders = stops.filter(|&stop| stop != DEPOT).map(|stop| instance.order_of(stop));
    orders
        .filter(|&order| is_seen.get_mut(usize::from(order)).is_some_and(|it| core::mem::replace(it, 1) == 0))
}

/// Gives the child one of the donor's trips, unless it has that already. An order that the donor splits is left to
/// be cut anew, and so is a trip that is under way.
fn inherit(donor: Chromosome, trip: i64, assembly: &mut Assembly) {
    let (stops, (kind, depot)) = (stops_of(donor, trip), donor.truck_of(id(trip).into()));
    let solution = &mut *assembly.solution;
    if solution.stops_of(solution.stop(stops.clone().next().unwrap_or(DEPOT)).trip).eq(stops.clone()) {
        return;
    }
    stops.clone().for_each(|stop| solution.evict(solution.instance.order_of(stop)));
    if let Some(depot) = depot {
        let instance = solution.instance;
        let is_only_visit = |&stop: &u16| {
            let parts = instance.problem.parts(stop);
            !parts.are_several() || donor.genes().iter().filter(|&&gene| parts.contains(gene)).count() == 1
        };
        assembly.add_whole_orders((kind, depot), &mut stops.filter(is_only_visit));
    }
}
