//! Crossover that an education can build on.
//!
//! On a raw tour the crossovers wreck good trips. With each parent's trips in order of their distance from
//! one station, and the cut between two trips, they pass on a neighbourhood whole. The child's education
//! then keeps to that neighbourhood, so that it differs from its receiver only there.

use super::assembly::Assembly;
use super::job::{Focus, Parentage};
use crate::chromosome::Chromosome;
use crate::memory::Scratch;
use crate::model::DEPOT;
use crate::random::Random;
use crate::slices::{Access, copy, take};
use crate::sorting::{self, key, rank};
use crate::tuning::TUNING;
use crate::{Operator, operators};

const UNSERVED: u16 = u16::MAX;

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
        let operator = if random.chance(TUNING.pmx_chance) { Operator::Pmx } else { Operator::OnePoint };
        let crossover = (crosses && parentage.settings.uses(operator)).then_some(operator);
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
    /// Two for each place.
    spare: &'a mut [u16],
}

impl<'a> Tours<'a> {
    pub fn new(mut memory: &'a mut [u16], stations: usize) -> Self {
        let (donor, receiver, child) =
            (take(&mut memory, stations), take(&mut memory, stations), take(&mut memory, stations));
        Self { donor, receiver, child, spare: memory }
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

pub(super) fn cross_whole_trips(
    couple: &mut Couple,
    pivot: u16,
    assembly: &mut Assembly,
    scratch: &mut Scratch,
    focus: &mut Focus,
) {
    let instance = assembly.routes.instance;
    let (stations, places) = (instance.stations.len(), instance.problem.places.len());
    let mut tours = Tours::new(scratch.indices, stations);
    let most = (stations * 2 / 3).min(TUNING.largest_inheritance);
    let wanted = 1 + most / 4 + couple.random.below(most * 3 / 4);
    let distance = |station: u16| instance.problem.travel.distance(pivot, station);
    let cut = arrange(couple.donor, &distance, wanted, tours.donor, scratch.keys);
    arrange(couple.receiver, &distance, 0, tours.receiver, scratch.keys);
    tours.cross(couple.crossover, (0, cut));

    let (donor_trips, receiver_trips) = (take(&mut tours.spare, places), take(&mut tours.spare, places));
    note_trips(couple.donor, donor_trips);
    note_trips(couple.receiver, receiver_trips);
    let (inherited, rest) = tours.child.split_at_checked(cut).unwrap_or_default();
    // A station that PMX has mapped to another's position belongs to no trip.
    for (&gene, &before) in
        rest.iter().zip(tours.receiver.iter().skip(cut)).filter(|_| couple.crossover == Some(Operator::Pmx))
    {
        if gene != before {
            receiver_trips.put(gene, UNSERVED);
        }
    }
    if instance.rules.floats {
        assembly.add_individual(couple.receiver);
        for &station in rest.iter().filter(|&&station| receiver_trips.at(station) == UNSERVED) {
            withdraw(station, assembly);
            assembly.routes.pool.add(station);
        }
        inherit_loose_trips(inherited, couple.donor, donor_trips, assembly);
    } else {
        add_in_their_trips(inherited, couple.donor, donor_trips, assembly);
        add_in_their_trips(rest, couple.receiver, receiver_trips, assembly);
    }

    let is_in_focus = donor_trips;
    is_in_focus.fill(0);
    for &station in inherited.iter().chain(tours.receiver.span(0, cut)).chain(assembly.routes.pool.stations())
    {
        if is_in_focus.at(station) == 0 {
            is_in_focus.put(station, 1);
            focus.add(station);
        }
    }
}

/// Writes a parent's tour, nearest trip first, and returns the first end of a trip from `wanted` on.
fn arrange(
    parent: Chromosome,
    distance: &dyn Fn(u16) -> i32,
    wanted: usize,
    tour: &mut [u16],
    keys: &mut [i64],
) -> usize {
    let nearest = |stops: &[u16]| stops.iter().map(|&station| i64::from(distance(station))).min();
    let ranked =
        parent.trips().filter_map(|(start, stops)| Some(key(nearest(stops)? << 20 | start as i64, 0)));
    let count = ranked.zip(keys.iter_mut()).map(|(key, slot)| *slot = key).count();
    sorting::sort(keys.span_mut(0, count));
    let (mut genes, mut written, mut cut) = (tour.iter_mut(), 0, 0);
    for &key in keys.span(0, count) {
        let stops =
            parent.genes().iter().skip((rank(key) & 0xf_ffff) as usize).take_while(|&&gene| gene != DEPOT);
        written += stops.zip(genes.by_ref()).map(|(&station, gene)| *gene = station).count();
        cut = if cut < wanted { written } else { cut };
    }
    genes.zip(parent.unserved()).for_each(|(gene, &station)| *gene = station);
    cut
}

fn note_trips(parent: Chromosome, trips: &mut [u16]) {
    for (trip, (_, stops)) in (0..).zip(parent.trips()) {
        stops.iter().for_each(|&station| trips.put(station, trip));
    }
    parent.unserved().iter().for_each(|&station| trips.put(station, UNSERVED));
}

/// Places the separators where the parent had them.
fn add_in_their_trips(stations: &[u16], parent: Chromosome, trips: &[u16], assembly: &mut Assembly) {
    let mut current = UNSERVED;
    for &station in stations {
        let trip = trips.at(station);
        if trip == UNSERVED {
            assembly.routes.pool.add(station);
            continue;
        }
        if trip != core::mem::replace(&mut current, trip) {
            assembly.begin_route(parent.kind_of(trip.into()));
            assembly.reload();
        }
        assembly.add(station);
    }
}

/// Where trips float, the receiver keeps its trucks, and those of the donor's trips that it does not have
/// already are dealt to them.
fn inherit_loose_trips(mut stations: &[u16], donor: Chromosome, trips: &[u16], assembly: &mut Assembly) {
    assembly.is_loose = true;
    while let Some(&first) = stations.first() {
        let length = stations.iter().take_while(|&&station| trips.at(station) == trips.at(first)).count();
        let stops;
        (stops, stations) = stations.split_at_checked(length).unwrap_or_default();
        let routes = &*assembly.routes;
        if !routes.stops_of(routes.stop(first).trip).eq(stops.iter().copied()) {
            stops.iter().for_each(|&station| withdraw(station, assembly));
            add_in_their_trips(stops, donor, trips, assembly);
        }
    }
}

fn withdraw(station: u16, assembly: &mut Assembly) {
    assembly.routes.pool.discard(station);
    if assembly.routes.stop(station).trip != 0 {
        assembly.routes.remove(station);
    }
}
