//! The individuals, and who of them breeds and survives.

use super::revision;
use super::schedule::Work;
use crate::operators;
use crate::search::chromosome::{self, Chromosome, Layout};
use crate::search::instance::Instance;
use crate::search::memory::{Memory, Shape};
use crate::support::random::Random;
use crate::support::slices::{Access, divide, take};

/// Equal slots for individuals, one after another.
#[derive(Clone, Copy)]
pub(crate) struct Slots<'a> {
    pub genes: &'a [u16],
    pub layout: Layout,
}

impl<'a> Slots<'a> {
    pub fn get(self, index: usize) -> Chromosome<'a> {
        let length = self.layout.length as usize;
        Chromosome { slot: self.genes.span(index * length, length), layout: self.layout }
    }
}

fn slot(slots: &mut [u16], layout: Layout, index: usize) -> &mut [u16] {
    slots.span_mut(index * layout.length as usize, layout.length as usize)
}

pub(crate) struct Population<'m> {
    pub size: usize,
    pub layout: Layout,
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
        let layout = Layout::of(shape);
        let mut slots = |count: usize| take(&mut memory.indices, count * layout.length as usize);
        let (members, children, best) = (slots(shape.population), slots(shape.nursery()), slots(1));
        let mating_pool = take(&mut memory.indices, shape.population);
        Self {
            size: 0,
            layout,
            members,
            children,
            best,
            mating_pool,
            fitness: take(&mut memory.keys, shape.population),
        }
    }

    pub fn member(&self, index: usize) -> Chromosome<'_> {
        Slots { genes: self.members, layout: self.layout }.get(index)
    }

    pub fn child(&self, index: usize) -> Chromosome<'_> {
        Slots { genes: self.children, layout: self.layout }.get(index)
    }

    pub fn best(&self) -> Chromosome<'_> {
        Chromosome { slot: self.best, layout: self.layout }
    }

    pub fn erase_children(&mut self, count: usize) {
        (0..count).for_each(|child| chromosome::erase(self.child_slot(child)));
    }

    pub fn child_slot(&mut self, index: usize) -> &mut [u16] {
        slot(self.children, self.layout, index)
    }

    pub fn children_and_first_member(&mut self) -> (Slots<'_>, &mut [u16]) {
        (Slots { genes: self.children, layout: self.layout }, slot(self.members, self.layout, 0))
    }

    /// Fitness falls with cost: the worst cost less one's own, plus `floor` thousandths of the range.
    /// A station unserved counts as much as all the differences in cost.
    pub fn evaluate(&mut self, instance: &Instance, floor: usize) {
        let costs = (0..self.size).map(|index| self.member(index).objective(instance));
        let (lowest, highest) = (costs.clone().min().unwrap_or(0), costs.max().unwrap_or(0));
        let most_unserved =
            (0..self.size).map(|index| self.member(index).left_out(instance)).max().unwrap_or(0);
        // Coarse enough that nothing below can overflow.
        let coarseness = (i64::BITS - (highest - lowest).leading_zeros()).saturating_sub(32);
        let range = ((highest - lowest) >> coarseness) + 1;
        for index in 0..self.size {
            let member = self.member(index);
            let service = (most_unserved - member.left_out(instance)) as i64 * range;
            self.fitness.put(index, ((highest - member.objective(instance)) >> coarseness) + service);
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

    pub fn remember_if_best(&mut self, child: usize, instance: &Instance, work: Work) {
        let is_best = match work.revises() {
            true => revision::beats(self.child(child), self.best(), self.member(0), instance),
            false => self.child(child).beats(self.best(), instance),
        };
        if is_best {
            Slots { genes: self.children, layout: self.layout }.get(child).copy_to(self.best);
        }
    }

    pub fn remember_member_if_best(&mut self, instance: &Instance) {
        if self.member(0).beats(self.best(), instance) {
            Slots { genes: self.members, layout: self.layout }.get(0).copy_to(self.best);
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
    pub fn replace_by_children(&mut self, instance: &Instance) {
        for index in 0..self.size {
            let parent =
                Slots { genes: self.members, layout: self.layout }.get(self.mating_pool.at(index).into());
            let child = Slots { genes: self.children, layout: self.layout }.get(index);
            if !child.exists() || child.compare_service(parent, instance).is_gt() {
                parent.copy_to(slot(self.children, self.layout, index));
            }
        }
        self.adopt_children(self.size);
    }

    /// Elitism that keeps the lineages apart: a child takes the place of the parent that it is most
    /// like, if it is no worse and is no one's clone.
    pub fn keep_best_survivors(&mut self, instance: &Instance, children: usize) {
        for index in 0..children {
            let (child, parent) = (self.child(index), usize::from(self.mating_pool.at(index)));
            let is_clone =
                (0..self.size).any(|member| member != parent && child.is_clone_of(self.member(member)));
            if child.exists() && !is_clone && !self.member(parent).beats(child, instance) {
                self.promote(index, parent);
            }
            // A child that never got within the rules has still learnt what breaking them must cost.
            let levels = self.child(index).levels();
            chromosome::set_levels(slot(self.members, self.layout, parent), levels);
        }
    }

    /// Ends the annealing of each member at the best plan of its last generation. The best of all is kept alive.
    pub fn settle_on_children(&mut self, instance: &Instance) {
        for index in 0..self.size {
            if self.child(index).exists() {
                self.promote(index, index);
            }
        }
        if (0..self.size).all(|member| self.best().beats(self.member(member), instance)) {
            let worst = self.worst(instance);
            Chromosome { slot: self.best, layout: self.layout }.copy_to(slot(
                self.members,
                self.layout,
                worst,
            ));
        }
    }

    /// Annealing gives up an order to mend a broken rule, and may never get it back in. A lone individual whose whole
    /// generation has served less than the best plan goes back to that.
    pub fn keep_best_service(&mut self, instance: &Instance) {
        let child = self.child(0);
        if self.size == 1 && child.exists() && child.compare_service(self.best(), instance).is_gt() {
            self.restart_from_best();
        }
    }

    /// Makes a population of one, which is the best plan.
    pub fn restart_from_best(&mut self) {
        Chromosome { slot: self.best, layout: self.layout }.copy_to(slot(self.members, self.layout, 0));
        self.size = 1;
    }

    /// Drops the worst members, or adds copies of the members in turn.
    pub fn resize(&mut self, size: usize, instance: &Instance) {
        for (member, original) in (self.size..size).zip(0..) {
            self.copy_member(original, member);
        }
        while self.size > size {
            let worst = self.worst(instance);
            self.size -= 1;
            self.copy_member(self.size, worst);
        }
        self.size = size;
    }

    fn copy_member(&mut self, from: usize, to: usize) {
        let length = self.layout.length as usize;
        (0..length)
            .for_each(|word| self.members.put(to * length + word, self.members.at(from * length + word)));
    }

    fn worst(&self, instance: &Instance) -> usize {
        (1..self.size).fold(0, |worst, index| {
            if self.member(worst).beats(self.member(index), instance) { index } else { worst }
        })
    }

    fn promote(&mut self, child: usize, member: usize) {
        Slots { genes: self.children, layout: self.layout }.get(child).copy_to(slot(
            self.members,
            self.layout,
            member,
        ));
    }
}
