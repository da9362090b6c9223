//! The individuals, and who of them breeds and survives.

use super::schedule::Generation;
use crate::chromosome::{self, Chromosome};
use crate::memory::{Memory, Shape};
use crate::model::Problem;
use crate::operators;
use crate::random::Random;
use crate::slices::{Access, divide, take};

/// Equal slots for individuals, one after another.
#[derive(Clone, Copy)]
pub(crate) struct Slots<'a> {
    pub genes: &'a [u16],
    pub length: usize,
}

impl<'a> Slots<'a> {
    pub fn get(self, index: usize) -> Chromosome<'a> {
        Chromosome(self.genes.span(index * self.length, self.length))
    }
}

pub(crate) struct Population<'m> {
    pub size: usize,
    pub slot_length: usize,
    pub members: &'m mut [u16],
    pub children: &'m mut [u16],
    /// The best plan seen, kept aside.
    pub best: &'m mut [u16],
    /// Members, by index. Each pair of places is a couple, and each place gets a child.
    pub mating_pool: &'m mut [u16],
    fitness: &'m mut [i64],
}

impl<'m> Population<'m> {
    pub fn new(shape: &Shape, memory: &mut Memory<'m>) -> Self {
        let slot_length = shape.individual_length();
        let best = take(&mut memory.indices, slot_length);
        chromosome::erase(best);
        Self {
            size: 0,
            slot_length,
            members: take(&mut memory.indices, shape.population * slot_length),
            children: take(&mut memory.indices, shape.nursery() * slot_length),
            best,
            mating_pool: take(&mut memory.indices, shape.population),
            fitness: take(&mut memory.keys, shape.population),
        }
    }

    pub fn member(&self, index: usize) -> Chromosome<'_> {
        Slots { genes: self.members, length: self.slot_length }.get(index)
    }

    pub fn child(&self, index: usize) -> Chromosome<'_> {
        Slots { genes: self.children, length: self.slot_length }.get(index)
    }

    pub fn erase_children(&mut self, count: usize) {
        (0..count).for_each(|child| chromosome::erase(self.child_slot(child)));
    }

    pub fn child_slot(&mut self, index: usize) -> &mut [u16] {
        self.children.span_mut(index * self.slot_length, self.slot_length)
    }

    /// Fitness falls with cost: the worst cost less one's own, plus `floor` thousandths of the range.
    /// A station unserved counts as much as all the differences in cost.
    pub fn evaluate(&mut self, floor: usize) {
        let costs = (0..self.size).map(|index| self.member(index).cost());
        let (lowest, highest) = (costs.clone().min().unwrap_or(0), costs.max().unwrap_or(0));
        let most_unserved =
            (0..self.size).map(|index| self.member(index).unserved().len()).max().unwrap_or(0);
        // Coarse enough that nothing below can overflow.
        let coarseness = (i64::BITS - (highest - lowest).leading_zeros()).saturating_sub(32);
        let range = ((highest - lowest) >> coarseness) + 1;
        for index in 0..self.size {
            let member = self.member(index);
            let service = (most_unserved - member.unserved().len()) as i64 * range;
            self.fitness.put(index, ((highest - member.cost()) >> coarseness) + service);
        }
        let fitness = self.fitness.span_mut(0, self.size);
        let worst = fitness.iter().copied().min().unwrap_or(0);
        let allowance = divide((fitness.iter().copied().max().unwrap_or(0) - worst) * floor as i64, 1000);
        fitness.iter_mut().for_each(|fitness| *fitness += allowance - worst);
    }

    pub fn fill_mating_pool(&mut self) {
        let fitness = |index: usize| self.fitness.at(index) as u64;
        let _ = operators::sample(self.size, &fitness, self.mating_pool.span_mut(0, self.size));
    }

    pub fn give_each_a_child(&mut self) {
        self.mating_pool.iter_mut().zip(0..).for_each(|(place, member)| *place = member);
    }

    /// At random and without replacement.
    pub fn draw_pairs(&mut self, random: &mut Random) {
        random.shuffle(self.mating_pool.span_mut(0, self.size));
    }

    pub fn remember_if_best(&mut self, child: usize, problem: &Problem) {
        let child = Slots { genes: self.children, length: self.slot_length }.get(child);
        if child.beats(Chromosome(self.best), problem) {
            child.copy_to(self.best);
        }
    }

    /// The first `count` children, as far as they exist, become the population.
    pub fn adopt_children(&mut self, count: usize) {
        self.size = 0;
        for child in 0..count {
            if self.child(child).exists() {
                self.promote(child, self.size);
                self.size += 1;
            }
        }
    }

    /// The paper's generation replacement. A child that the fleet cannot take gives way to its parent.
    pub fn replace_by_children(&mut self, problem: &Problem) {
        let members = Slots { genes: self.members, length: self.slot_length };
        for index in 0..self.size {
            let parent = members.get(self.mating_pool.at(index).into());
            let slot = self.children.span_mut(index * self.slot_length, self.slot_length);
            if !Chromosome(slot).exists() || Chromosome(slot).compare_service(parent, problem).is_gt() {
                parent.copy_to(slot);
            }
        }
        self.adopt_children(self.size);
    }

    /// Elitism that keeps the lineages apart: a child takes the place of the parent that it is most
    /// like, if it is no worse and is no one's clone.
    pub fn keep_best_survivors(&mut self, problem: &Problem, children: usize) {
        for index in 0..children {
            let (child, parent) = (self.child(index), usize::from(self.mating_pool.at(index)));
            let is_clone =
                (0..self.size).any(|member| member != parent && child.is_clone_of(self.member(member)));
            let survives = child.exists() && !is_clone && !self.member(parent).beats(child, problem);
            self.succeed(index, parent, survives);
        }
    }

    /// Makes a population of so many copies of the best plan.
    pub fn spread_best(&mut self, size: usize) {
        self.size = size;
        for member in 0..size {
            Chromosome(self.best).copy_to(self.members.span_mut(member * self.slot_length, self.slot_length));
        }
    }

    /// Each member becomes one of the first `count` children, in turn, as far as those exist.
    pub fn spread_children(&mut self, count: usize) {
        for (member, child) in (0..self.size).zip((0..count).cycle()) {
            if self.child(child).exists() {
                self.promote(child, member);
            }
        }
    }

    /// While the first individuals cool, each goes on from where it is, better or not. In a race it does so
    /// even if it has had to shed stations, which its fleet may yet find the time for.
    pub fn carry_on(&mut self, problem: &Problem, generation: Generation) {
        for index in 0..self.size {
            let child = self.child(index);
            self.succeed(
                index,
                index,
                child.exists()
                    && (generation.is_racing
                        || child
                            .compare_service_from(generation.urgency, self.member(index), problem)
                            .is_le()),
            );
        }
    }

    fn succeed(&mut self, child: usize, parent: usize, survives: bool) {
        if survives {
            self.promote(child, parent);
        }
        // A child that never got within the limits has still learnt what overload must cost.
        let price = self.child(child).price();
        chromosome::set_price(self.members.span_mut(parent * self.slot_length, self.slot_length), price);
    }

    /// Drops the worst, or in a race those of least merit.
    pub fn shrink_to(&mut self, size: usize, problem: &Problem, is_racing: bool) {
        while self.size > size {
            let least_merit = || (0..self.size).max_by_key(|&index| self.member(index).merit()).unwrap_or(0);
            let worst = if is_racing { least_merit() } else { self.worst(problem) };
            self.size -= 1;
            let mut members = &mut *self.members;
            let kept = take(&mut members, self.size * self.slot_length);
            if worst < self.size {
                Chromosome(members).copy_to(kept.span_mut(worst * self.slot_length, self.slot_length));
            }
        }
    }

    fn worst(&self, problem: &Problem) -> usize {
        (1..self.size).fold(0, |worst, index| {
            if self.member(worst).beats(self.member(index), problem) { index } else { worst }
        })
    }

    fn promote(&mut self, child: usize, member: usize) {
        let child = Slots { genes: self.children, length: self.slot_length }.get(child);
        child.copy_to(self.members.span_mut(member * self.slot_length, self.slot_length));
    }
}
