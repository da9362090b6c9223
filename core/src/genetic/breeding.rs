//! Where an individual comes from, before its education.

use super::assembly::Assembly;
use super::crossover::{self, Couple, Tours};
use super::job::{Focus, Parentage};
use super::schedule::Work;
use super::{mutation, savings};
use crate::Operator;
use crate::chromosome::Chromosome;
use crate::memory::Scratch;
use crate::random::Random;
use crate::routes::Routes;
use crate::slices::copy;
use crate::tuning::TUNING;

fn draw_mutation(parentage: &Parentage, random: &mut Random) -> Option<Operator> {
    let mutates = random.chance(TUNING.mutation_chance);
    let operator =
        if random.chance(TUNING.inversion_chance) { Operator::Inversion } else { Operator::Exchange };
    (mutates && parentage.settings.uses(operator)).then_some(operator)
}

/// The paper's way: a random first population, and cuts anywhere. Returns the child's tour.
pub(crate) fn breed_as_published<'a>(
    parentage: &Parentage,
    child: usize,
    routes: &Routes,
    scratch: &'a mut Scratch,
    random: &mut Random,
) -> &'a [u16] {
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
    tours.child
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
    });
}

/// Loads a first individual, to cool it further.
pub(crate) fn carry_on<'a>(parentage: &Parentage<'a>, index: usize, routes: &mut Routes) -> Chromosome<'a> {
    let individual = parentage.parents.get(index);
    Assembly::new(routes).add_individual(individual);
    individual
}

/// Loads an individual's trips without their trucks.
pub(crate) fn loosen<'a>(parentage: &Parentage<'a>, index: usize, routes: &mut Routes) -> Chromosome<'a> {
    let (individual, mut assembly) = (parentage.parents.get(index), Assembly::new(routes));
    assembly.is_loose = true;
    assembly.add_individual(individual);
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
    crossover::cross_whole_trips(&mut couple, pivot, &mut assembly, scratch, focus);
    if let Some(operator) = draw_mutation(parentage, random) {
        mutation::mutate_near(operator, pivot, routes, scratch.indices, random);
    }
    couple.receiver
}
