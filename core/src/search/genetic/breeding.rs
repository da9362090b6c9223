//! Where an individual comes from, before its education.

use super::assembly::Assembly;
use super::crossover::{self, Couple, Tours, new_orders};
use super::job::{Focus, Parentage};
use super::schedule::Work;
use super::{mutation, savings};
use crate::search::chromosome::Chromosome;
use crate::search::memory::Scratch;
use crate::search::solution::Solution;
use crate::search::tuning::TUNING;
use crate::support::random::Random;
use crate::support::slices::copy;
use crate::{Mechanism, Operator};

fn draw_mutation(parentage: &Parentage, random: &mut Random) -> Option<Operator> {
    let mutates = random.chance(TUNING.mutation_chance);
    let operator =
        if random.chance(TUNING.inversion_chance) { Operator::Inversion } else { Operator::Exchange };
    (mutates && parentage.settings.applies(operator)).then_some(operator)
}

/// The paper's way: a random first population, and cuts anywhere. Returns the child's tour.
pub(crate) fn breed_as_published<'a>(
    parentage: &Parentage,
    child: usize,
    solution: &Solution,
    (scratch, focus): (&'a mut Scratch, &'a mut Focus),
    random: &mut Random,
) -> &'a [u16] {
    let stations = solution.instance.orders;
    let mut tours = Tours::new(scratch.indices, focus, stations.len());
    let two_positions = |random: &mut Random, bound: usize| {
        let (one, other) = (random.below(bound), random.below(bound));
        (one.min(other), one.max(other))
    };
    if parentage.generation.work == Work::Construct {
        copy(stations, tours.child);
        random.shuffle(tours.child);
    } else {
        let mut couple = Couple::of(parentage, child);
        for (tour, parent) in [(&mut *tours.donor, couple.donor), (&mut *tours.receiver, couple.receiver)] {
            tours.spare.fill(0);
            let orders = new_orders(
                &solution.instance,
                parent.genes().iter().chain(parent.unserved()).copied(),
                tours.spare,
            );
            orders.zip(tour).for_each(|(order, gene)| *gene = order);
        }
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
pub(crate) fn found(
    parentage: &Parentage,
    index: usize,
    solution: &mut Solution,
    (scratch, focus): (&mut Scratch, &mut Focus),
    random: &mut Random,
) {
    let kind = savings::suitable_kind(&solution.instance)
        .filter(|_| cfg!(feature = "large-problems") && parentage.settings.uses(Mechanism::Savings));
    solution.with_scratch(|solution, amounts| {
        let mut assembly = Assembly::new(solution);
        match kind {
            Some(kind) => savings::build(
                &mut assembly,
                kind,
                scratch,
                (focus.stations, amounts),
                (index > 0).then_some(random),
            ),
            None => assembly.add_plan(&[], false),
        }
    });
}

/// Loads a child, and returns the parent that it is most like.
pub(crate) fn breed<'a>(
    parentage: &Parentage<'a>,
    child: usize,
    solution: &mut Solution,
    (scratch, focus): (&mut Scratch, &mut Focus),
    random: &mut Random,
) -> Chromosome<'a> {
    let mut couple = Couple::of(parentage, child);
    let pivot = couple.random.pick(solution.instance.orders);
    crossover::cross_whole_trips(&mut couple, pivot, &mut Assembly::new(solution), scratch, focus);
    if let Some(operator) = draw_mutation(parentage, random) {
        mutation::mutate_near(operator, pivot, solution, scratch.indices, random);
    }
    couple.receiver
}
