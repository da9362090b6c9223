//! Education: ruin and recreate under simulated annealing, after Christiaens and Vanden Berghe (2020).
//!
//! One iteration takes some orders out, puts them back where they cost least, finds the trips that have changed
//! their trucks, and is then kept or undone. [`Education::iterate`] has those steps.

mod assignment;
mod cutting;
mod insertion;
mod penalties;
mod recreate;
mod repair;
mod ruin;
mod scan;
mod splice;
#[cfg(test)]
mod tests;
mod trades;

use core::cmp::Ordering;

use heapless::Vec;
pub(crate) use penalties::{Levels, PenaltyManager};
pub(crate) use repair::Care;

use super::partition;
use super::solution::{Breach, DepotChoice, Precision, Prices, Solution};
use super::tuning::{ITERATION_EFFORT, TUNING};
use super::{Mechanism, Settings};
use crate::model::{Cost, DEPOT, Feature};
use crate::support::random::{EVENS, Random};
use crate::support::slices::{Access, divide};
use crate::support::sorting::{id, key};

/// The state of one child's education, between iterations.
pub(crate) struct Education {
    pub random: Random,
    pub penalties: PenaltyManager,
    pub settings: Settings,
    /// The station around which the last few iterations have worked.
    centre: u16,
    iterations: u32,
}

/// How an iteration has ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Outcome {
    Undone,
    Kept,
    /// It was kept, and other orders are unserved than before.
    KeptWithOtherService,
    /// It was refused, but had changed too much to be undone. The solution must be loaded again.
    Spoilt,
}

/// One ruin and recreate.
pub(crate) struct Iteration<'a, 'm> {
    solution: &'a mut Solution<'m>,
    random: &'a mut Random,
    settings: &'a Settings,
    prices: Prices,
    /// The orders to insert, as sort keys. After recreate, those that found no place.
    waiting: &'a mut [i64],
    waiting_count: usize,
    /// Those of them that come from the pool.
    recalled: Vec<u16, 8>,
    /// The trips that ruin has cut into.
    ruined: Vec<u16, 16>,
    /// Stops, other than its nearest, beside which each insertion is tried.
    landmarks: Vec<u16, 40>,
    /// Empty unless a draft keeps the trips that it sees.
    archive: &'a mut [u16],
    style: Style,
}

/// How an iteration goes about its work. Each draws its own.
#[derive(Debug, Clone, Copy)]
struct Style {
    /// Whether an insertion is priced in its truck's day. Otherwise only its trip counts, which is quicker, and lets
    /// a trip grow first and find a truck with time for it afterwards.
    prices_whole_days: bool,
    /// Whether a trip that is full may go to another class of truck, which takes long to look into.
    may_upsize: bool,
    /// That an insertion passes over half of its positions.
    blink_chance: usize,
    /// Whether the iteration leaves trucks and places to chance, and is not given up before its end.
    is_noisy: bool,
    /// Whether an order takes any place, however high the penalties there.
    takes_any_place: bool,
    /// How much cheaper a litre must be, in thousandths, for an order to be cut although it has a place whole.
    cut_saving: usize,
    /// So many orders that can wait take a place that costs more than their value. Others may then share the cost.
    overpaid: u8,
}

impl Education {
    pub fn new(random: Random, penalties: PenaltyManager, settings: Settings) -> Self {
        Self { random, penalties, settings, centre: DEPOT, iterations: 0 }
    }

    /// An iteration that takes no chances.
    #[cfg_attr(feature = "inlining", inline)]
    #[cfg_attr(not(feature = "inlining"), inline(never))]
    pub fn careful<'a, 'm>(
        &'a mut self,
        solution: &'a mut Solution<'m>,
        keys: &'a mut [i64],
    ) -> Iteration<'a, 'm> {
        let is_draft = solution.is_draft();
        (solution.depot_choice, solution.prices) = (DepotChoice::Nearest, self.penalties.prices);
        Iteration {
            style: Style {
                prices_whole_days: !is_draft,
                may_upsize: true,
                blink_chance: 0,
                is_noisy: false,
                takes_any_place: false,
                cut_saving: 500,
                overpaid: 0,
            },
            solution,
            random: &mut self.random,
            settings: &self.settings,
            prices: self.penalties.prices,
            waiting: keys,
            waiting_count: 0,
            recalled: Vec::new(),
            ruined: Vec::new(),
            landmarks: Vec::new(),
            archive: &mut [],
        }
    }

    /// Ruins around one of the `focus` stations, recreates, and keeps the result or undoes it.
    #[inline]
    pub fn iterate(
        &mut self,
        solution: &mut Solution,
        (keys, archive): (&mut [i64], &mut [u16]),
        focus: &[u16],
        temperature: Cost,
    ) -> Outcome {
        let seed = self.next_seed(solution, focus);
        let margin = self.random.exponential(temperature);
        let threshold = self.penalties.prices.objective(&solution.totals) + margin;
        let mut iteration = self.careful(solution, keys);
        iteration.archive = archive;
        iteration.draw_style();
        let is_accepted = iteration.ruin(seed, margin)
            && iteration.recreate(seed, threshold)
            && iteration.settle(threshold)
            && iteration.is_acceptable(threshold);
        iteration.finish(is_accepted)
    }

    fn next_seed(&mut self, solution: &Solution, focus: &[u16]) -> u16 {
        /// Staying in one neighbourhood for so many iterations keeps its distances in the cache.
        const STAY: u32 = 8;
        self.iterations = self.iterations.wrapping_add(1);
        if self.iterations.is_multiple_of(STAY) || self.centre == DEPOT {
            self.centre = self.random.pick(focus);
            return self.centre;
        }
        let near = self.random.pick(solution.instance.neighbours(self.centre));
        if solution.stop(near).trip == 0 { self.random.pick(focus) } else { near }
    }
}

impl Iteration<'_, '_> {
    /// Whether an insertion is priced in its truck's day.
    #[cfg_attr(feature = "inlining", inline(always))]
    fn prices_whole_days(&self) -> bool {
        !Feature::Reloads.is_built() || self.style.prices_whole_days
    }

    #[cfg_attr(feature = "inlining", inline(always))]
    fn may_upsize(&self) -> bool {
        self.solution.instance.has_classes() && self.style.may_upsize
    }

    #[inline]
    fn draw_style(&mut self) {
        let (solution, random, style) = (&mut *self.solution, &mut *self.random, &mut self.style);
        let (problem, orders) = (&solution.instance.problem, solution.instance.orders.len().min(1 << 12));
        // On a tiny day, a plan can be good whose every part is bad, and there is time to stumble on it.
        if random.below(orders * orders + TUNING.noisy_pairs) < TUNING.noisy_pairs * 2 / 3
            && self.settings.uses(Mechanism::Noise)
        {
            (style.blink_chance, style.is_noisy) = (random.below(1000), true);
            style.takes_any_place = random.chance(EVENS);
        }
        // A loose trip would count on the room of trucks that are frozen.
        let may_be_loose =
            problem.uses(Feature::Reloads) && !solution.is_draft() && !solution.instance.is_revision();
        if may_be_loose && self.settings.uses(Mechanism::LooseTrips) {
            let is_fussy =
                problem.has_windows() || problem.terms.change_cost > 0 || !solution.pool.needed().is_empty();
            let chance = if is_fussy { TUNING.usually } else { TUNING.whole_day_chance };
            style.prices_whole_days = random.chance(chance);
        }
        if solution.instance.has_classes() {
            style.may_upsize = random.chance(TUNING.upsize_chance) && self.settings.uses(Mechanism::Upsizing);
        }
        if problem.uses(Feature::Split) {
            let cuts_to_save = random.chance(TUNING.cut_chance) && self.settings.uses(Mechanism::Cuts);
            style.cut_saving = if cuts_to_save { random.below(1000) } else { 1000 };
        }
        if solution.instance.has_values() {
            style.overpaid = random.pick(&[0, 0, 1, 255]) as u8;
        }
        if problem.uses(Feature::Depots) && random.chance(TUNING.other_depot_chance.max(style.blink_chance)) {
            let depot = random.below(2 * problem.terms.depots().len());
            solution.depot_choice = match problem.terms.depots().get(depot) {
                Some(_) => DepotChoice::Preferred(depot as u8),
                None => DepotChoice::Present,
            };
        }
    }

    fn set_prices(&mut self, prices: Prices) {
        (self.prices, self.solution.prices) = (prices, prices);
    }

    /// Whether a mechanism that has this chance acts now.
    #[cfg_attr(feature = "inlining", inline(always))]
    fn draws(&mut self, mechanism: Mechanism, chance: usize) -> bool {
        self.random.chance(chance) && self.settings.uses(mechanism)
    }

    /// Whether the iteration must give up, so that a step stays short and can be undone.
    #[inline]
    fn is_spent(&self) -> bool {
        self.solution.effort > ITERATION_EFFORT || !self.solution.can_undo(6)
    }

    #[inline]
    fn wait(&mut self, order: u16) {
        self.waiting.put(self.waiting_count, key(0, order));
        self.waiting_count += 1;
    }

    fn waiting(&self) -> impl Iterator<Item = u16> + Clone {
        self.waiting.span(0, self.waiting_count).iter().map(|&key| id(key))
    }

    /// The most that is taken on in violations to serve an order. Where few are left out, all can probably be served.
    /// An order that is let go is then hard to get back in, and the harder the larger it is.
    #[inline]
    fn unserved_penalty(&self, order: u16) -> Cost {
        let instance = &self.solution.instance;
        let penalty = instance.unserved_penalty(order);
        if self.solution.is_short() || instance.is_valued(order) {
            return penalty;
        }
        let size = instance.problem.station(order).total.min(instance.fleet.largest_volume);
        let share = divide(i64::from(size) * TUNING.size_weight as i64, instance.fleet.largest_volume.into());
        penalty * TUNING.last_orders_weight as Cost + (penalty >> 10) * share
    }

    /// By how much the penalties for unserved orders rise, if those that are waiting stay so.
    #[inline]
    fn unserved_penalties(&self) -> Cost {
        let penalty = |order: u16| self.unserved_penalty(order);
        self.waiting().map(penalty).sum::<Cost>() - self.recalled.iter().copied().map(penalty).sum::<Cost>()
    }

    /// The most that the objective may come to. Serving more may cost anything.
    #[inline]
    fn ceiling(&self, threshold: Cost) -> Cost {
        if self.waiting_count == 0 && self.recalled.is_empty() && self.solution.committed.stranded == 0 {
            return threshold;
        }
        if self.compare_service().is_lt() { Cost::MAX } else { threshold - self.unserved_penalties() }
    }

    /// Compares the orders that are waiting with those recalled from the pool, most urgent first. Less is better.
    #[inline(never)]
    fn compare_service(&self) -> Ordering {
        let (solution, instance) = (&*self.solution, &self.solution.instance);
        let after = self.waiting().map(|order| instance.urgency(order));
        let before = self.recalled.iter().map(|&order| instance.urgency(order));
        let surplus = |level: u32| {
            after
                .clone()
                .filter(|&it| it == level)
                .count()
                .cmp(&before.clone().filter(|&it| it == level).count())
        };
        let deciding =
            after.clone().chain(before.clone()).filter(|&level| level > 0 && surplus(level).is_ne()).max();
        solution
            .totals
            .stranded
            .cmp(&solution.committed.stranded)
            .then(deciding.map_or(Ordering::Equal, surplus))
    }

    /// Service comes before cost. Only where it is bought with a broken rule, or sold for a mended one, do the
    /// penalties decide.
    #[inline]
    fn is_acceptable(&mut self, threshold: Cost) -> bool {
        self.solution.evaluate(Precision::Exact);
        let (after, before) = (&self.solution.totals, &self.solution.committed);
        if self.waiting_count == 0 && self.recalled.is_empty() && after.stranded == before.stranded {
            return self.prices.objective(after) <= threshold;
        }
        let some_breach = |order: Ordering| {
            [Breach::Overload, Breach::Lateness, Breach::Incompleteness]
                .into_iter()
                .any(|breach| after.excess_of(breach).cmp(&before.excess_of(breach)) == order)
        };
        match self.compare_service() {
            service if after.stranded != before.stranded => service.is_lt(),
            Ordering::Less if !some_breach(Ordering::Greater) => true,
            Ordering::Greater if !some_breach(Ordering::Less) => false,
            _ => self.prices.objective(after) + self.unserved_penalties() <= threshold,
        }
    }

    #[inline]
    fn finish(mut self, is_accepted: bool) -> Outcome {
        if !is_accepted {
            return if self.solution.roll_back() { Outcome::Undone } else { Outcome::Spoilt };
        }
        if partition::IS_BUILT && !self.archive.is_empty() {
            self.note_on_other_classes();
        }
        let is_the_same = self.waiting_count == 0
            && self.recalled.is_empty()
            && self.solution.totals.stranded == self.solution.committed.stranded;
        self.solution.commit();
        self.recalled.iter().for_each(|&order| self.solution.pool.discard(order));
        self.waiting.span(0, self.waiting_count).iter().for_each(|&key| self.solution.pool.add(id(key)));
        if is_the_same { Outcome::Kept } else { Outcome::KeptWithOtherService }
    }
}
