//! Where an individual comes from, before its education.

use super::assembly::Assembly;
use super::job::{Focus, Parentage};
use super::schedule::Work;
use super::{mutation, savings, split};
use crate::chromosome::Chromosome;
use crate::memory::Scratch;
use crate::model::DEPOT;
use crate::random::Random;
use crate::routes::Routes;
use crate::slices::{Access, copy, take};
use crate::sorting;
use crate::tuning::TUNING;
use crate::{Operator, operators};

const UNSERVED: u16 = u16::MAX;

/// The parents of one child. Each member of a couple is the receiver for one child and the donor for the other.
struct Couple<'a> {
    receiver: Chromosome<'a>,
    donor: Chromosome<'a>,
    crossover: Option<Operator>,
    /// The same for both children, so that they are cut alike.
    random: Random,
}

impl<'a> Couple<'a> {
    fn of(parentage: &Parentage<'a>, child: usize) -> Self {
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

struct Tours<'a> {
    donor: &'a mut [u16],
    receiver: &'a mut [u16],
    child: &'a mut [u16],
    /// Two for each place.
    spare: &'a mut [u16],
}

impl<'a> Tours<'a> {
    fn new(mut memory: &'a mut [u16], stations: usize) -> Self {
        let (donor, receiver, child) =
            (take(&mut memory, stations), take(&mut memory, stations), take(&mut memory, stations));
        Self { donor, receiver, child, spare: memory }
    }

    fn cross(&mut self, operator: Option<Operator>, cuts: (usize, usize)) {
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

fn draw_mutation(parentage: &Parentage, random: &mut Random) -> Option<Operator> {
    let mutates = random.chance(TUNING.mutation_chance);
    let operator =
        if random.chance(TUNING.inversion_chance) { Operator::Inversion } else { Operator::Exchange };
    (mutates && parentage.settings.uses(operator)).then_some(operator)
}

/// The paper's way: a random first population, cuts anywhere, and then a split.
pub(crate) fn breed_as_published(
    parentage: &Parentage,
    child: usize,
    routes: &mut Routes,
    scratch: &mut Scratch,
    random: &mut Random,
) {
    let stations = routes.instance.stations;
    let mut tours = Tours::new(scratch.indices, stations.len());
    let two_positions = |random: &mut Random, bound: usize| {
        let (one, other) = (random.below(bound), random.below(bound));
        (one.min(other), one.max(other))
    };
    if parentage.generation.work == Work::Founding {
        copy(stations, tours.child);
        random.shuffle(tours.child);
    } else {
        let mut couple = Couple::of(parentage, child);
        tours.donor.iter_mut().zip(couple.donor.tour()).for_each(|(gene, station)| *gene = station);
        tours.receiver.iter_mut().zip(couple.receiver.tour()).for_each(|(gene, station)| *gene = station);
        let cuts = match couple.crossover {
            Some(Operator::Pmx) => two_positions(&mut couple.random, stations.len() + 1),
            _ => (0, 1 + couple.random.below(stations.len().saturating_sub(1))),
        };
        tours.cross(couple.crossover, cuts);
        if let Some(operator) = draw_mutation(parentage, random) {
            mutation::apply(operator, tours.child, two_positions(random, stations.len()));
        }
    }
    split::split(routes, tours.child);
}

/// A first individual: savings where they apply. What is left in the pool is inserted greedily.
pub(crate) fn found(index: usize, routes: &mut Routes, scratch: &mut Scratch, random: &mut Random) {
    let instance = routes.instance;
    routes.with_spare_amounts(|routes, amounts| {
        let mut assembly = Assembly::new(routes);
        match savings::suitable_kind(&instance) {
            Some(kind) => {
                savings::build(&mut assembly, kind, scratch, amounts, (index > 0).then_some(random))
            }
            None => assembly.add_plan(&[]),
        }
        assembly.finish();
    });
}

/// Loads a first individual, to cool it further.
pub(crate) fn carry_on<'a>(parentage: &Parentage<'a>, index: usize, routes: &mut Routes) -> Chromosome<'a> {
    let (individual, mut assembly) = (parentage.parents.get(index), Assembly::new(routes));
    individual.routes().for_each(|route| assembly.add_route(route));
    individual.unserved().iter().for_each(|&station| routes.pool.add(station));
    individual
}

/// Loads a child, and returns the parent that it is most like.
pub(crate) fn breed<'a>(
    parentage: &Parentage<'a>,
    child: usize,
    routes: &mut Routes,
    scratch: &mut Scratch,
    focus: &mut Focus,
    random: &mut Random,
) -> Chromosome<'a> {
    let mut couple = Couple::of(parentage, child);
    let pivot = couple.random.pick(routes.instance.stations);
    let mut assembly = Assembly::new(routes);
    cross_whole_routes(&mut couple, pivot, &mut assembly, scratch, focus);
    assembly.finish();
    if let Some(operator) = draw_mutation(parentage, random) {
        mutation::mutate_near(operator, pivot, routes, scratch.indices, random);
    }
    couple.receiver
}

/// On a raw tour the crossovers wreck good routes. With each parent's routes in order of their
/// distance from one station, and the cut between two routes, they pass on a neighbourhood whole.
/// The child's education then keeps to that neighbourhood, so that it differs from its receiver only there.
fn cross_whole_routes(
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
    add_in_their_trips(inherited, couple.donor, donor_trips, assembly);
    add_in_their_trips(rest, couple.receiver, receiver_trips, assembly);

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

/// Writes a parent's tour, nearest route first, and returns the first end of a route from `wanted` on.
fn arrange(
    parent: Chromosome,
    distance: &dyn Fn(u16) -> i32,
    wanted: usize,
    tour: &mut [u16],
    keys: &mut [i64],
) -> usize {
    let ranked = parent.routes().filter_map(|route| Some(route.key(route.stations().map(distance).min()?)));
    let count = ranked.zip(keys.iter_mut()).map(|(key, slot)| *slot = key).count();
    sorting::sort(keys.span_mut(0, count));
    let (mut genes, mut written, mut cut) = (tour.iter_mut(), 0, 0);
    for route in keys.span(0, count).iter().map(|&key| parent.route_of(key)) {
        written += route.stations().zip(genes.by_ref()).map(|(station, gene)| *gene = station).count();
        cut = if cut < wanted { written } else { cut };
    }
    genes.zip(parent.unserved()).for_each(|(gene, &station)| *gene = station);
    cut
}

fn note_trips(parent: Chromosome, trips: &mut [u16]) {
    let mut separators = 0;
    for &gene in parent.genes() {
        separators += u16::from(gene == DEPOT);
        trips.put(gene, separators.wrapping_sub(1));
    }
    parent.unserved().iter().for_each(|&station| trips.put(station, UNSERVED));
}

/// Places the separators where the parent had them.
fn add_in_their_trips(stations: &[u16], parent: Chromosome, trips: &[u16], assembly: &mut Assembly) {
    let (mut current, mut current_head) = (UNSERVED, usize::MAX);
    for &station in stations {
        let trip = trips.at(station);
        if trip == UNSERVED {
            assembly.routes.pool.add(station);
            continue;
        }
        if trip != current {
            let (head, kind) = parent.head_of(trip.into());
            if head != current_head {
                assembly.begin_route(kind);
            }
            if head != usize::from(trip) {
                assembly.reload();
            }
            (current, current_head) = (trip, head);
        }
        assembly.add(station);
    }
}
