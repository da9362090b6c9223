//! Education: ruin and recreate under simulated annealing, after Christiaens and Vanden Berghe (2020).

mod completion;
mod dealing;
mod fleet;
mod floating;
mod hiring;
mod placement;
mod plain;
mod price;
mod recreate;
mod relief;
mod ruin;
mod shortlist;
mod splice;

use core::cmp::Ordering;

pub(crate) use completion::Completion;
use heapless::Vec;
pub(crate) use hiring::{Hiring, hire_fleet};
use price::Price;
pub(crate) use price::Pricing;

use crate::instance::Basis;
use crate::model::{Cost, DEPOT, MAX_PARTS};
use crate::random::Random;
use crate::routes::Routes;
use crate::slices::Access;
use crate::slots::Flag;
use crate::sorting::{self, key};
use crate::tuning::{self, TUNING};

/// What an education goes for once as many stations as before are served.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Aim {
    /// Least cost, with overload or, where trips float, lateness allowed at a price.
    PricedCost,
    /// Least cost within every limit.
    Cost,
    /// Leaving out the stations that are easiest to place, so that in the end none is.
    Room,
}

/// The state of one child's education, between iterations.
pub(crate) struct Education {
    pub random: Random,
    pub pricing: Pricing,
    pub aim: Aim,
    /// Whether trucks that cost something may be taken on.
    pub hires: bool,
    centre: u16,
    iterations: u32,
    /// Whether an iteration has served more, or more urgent, stations since this was last cleared.
    pub serves_more: bool,
}

/// One ruin and recreate.
pub(crate) struct Iteration<'a, 'm> {
    routes: &'a mut Routes<'m>,
    random: &'a mut Random,
    price: Price,
    /// The stations to insert, as sort keys.
    waiting: &'a mut [i64],
    waiting_count: usize,
    /// Those of them that come from the pool.
    recalled: Vec<u16, MAX_PARTS>,
    /// Trips that have changed, and so are likely to have room.
    touched: Vec<u16, 24>,
    /// Stations, other than its nearest, beside which each insertion is tried.
    landmarks: Vec<u16, 40>,
    /// Whether a trip may, for now, be too empty or use a missing road.
    lenient: bool,
    /// Whether insertions go by a plain problem's scan, which leaves each trip on its truck.
    is_quick: bool,
    /// A splice takes as much of the journal as so many stations that are taken out.
    spliced: usize,
    // Only where trips float:
    /// Empty unless a draft keeps the trips that it sees.
    archive: &'a mut [u16],
    hires: bool,
    /// Whether every insertion is priced in its truck's day, and not by rent alone.
    minds_trucks: bool,
    basis: Basis,
    blink_chance: usize,
    /// Whether it trusts no bound, and lets trucks be late until the last station is in.
    is_wild: bool,
}

impl Education {
    pub fn new(random: Random, aim: Aim, pricing: Pricing) -> Self {
        Self { random, pricing, aim, hires: true, centre: DEPOT, iterations: 0, serves_more: false }
    }

    /// One that keeps every rule at every step, and takes no chances.
    #[inline]
    fn careful<'a, 'm>(&'a mut self, routes: &'a mut Routes<'m>, keys: &'a mut [i64]) -> Iteration<'a, 'm> {
        let is_drafting = routes.roster.is_drafting;
        routes.effort = 0;
        Iteration {
            minds_trucks: routes.instance.rules.floats && !is_drafting,
            basis: if is_drafting { Basis::Full } else { Basis::Running },
            is_quick: routes.instance.rules.uniform,
            spliced: 0,
            routes,
            random: &mut self.random,
            price: if self.aim == Aim::PricedCost { self.pricing.price } else { Price::PROHIBITIVE },
            waiting: keys,
            waiting_count: 0,
            recalled: Vec::new(),
            touched: Vec::new(),
            landmarks: Vec::new(),
            lenient: false,
            archive: &mut [],
            hires: self.hires,
            blink_chance: 0,
            is_wild: false,
        }
    }

    /// Ruins around one of the `focus` stations, recreates, and keeps the result or undoes it.
    #[inline]
    pub fn iterate(
        &mut self,
        routes: &mut Routes,
        (keys, archive): (&mut [i64], &mut [u16]),
        focus: &[u16],
        temperature: Cost,
    ) {
        let seed = self.next_seed(routes, focus);
        let (margin, aim) = (self.random.exponential(temperature), self.aim);
        let (cost, violation, impossible) = (routes.cost(), routes.violation(), routes.roster.impossible);
        let mut iteration = self.careful(routes, keys);
        iteration.archive = archive;
        iteration.take_chances();
        let price = iteration.price;
        let is_affordable =
            move |routes: &Routes| routes.cost() - cost + price.of(routes.violation() - violation) <= margin;

        let is_whole = match iteration.routes.instance.rules.floats {
            true => iteration.rebuild_floating(seed, margin + price.of(violation)),
            false => {
                iteration.only_splices(seed, margin)
                    || (iteration.ruin(seed) && iteration.recreate(is_affordable))
            }
        } && !(price.is_prohibitive() && iteration.routes.violation() > violation);
        let service = match is_whole {
            true => iteration.routes.roster.impossible.cmp(&impossible).then(iteration.compare_service()),
            false => Ordering::Greater,
        };
        let is_accepted = match service {
            Ordering::Equal if aim == Aim::Room && iteration.compare_absences().is_ne() => {
                iteration.compare_absences().is_lt()
            }
            Ordering::Equal => is_affordable(iteration.routes),
            better_or_worse => better_or_worse.is_lt(),
        } && (iteration.routes.instance.rules.plain
            || iteration.routes.changes_are_valid());
        iteration.finish(is_accepted, aim == Aim::Room);

        self.serves_more |= is_accepted && service.is_lt();
        self.iterations = self.iterations.wrapping_add(1);
        if aim == Aim::PricedCost {
            self.pricing.observe(routes.violators());
        }
    }

    /// The routes' cost, with what passes the limits at its price.
    pub fn priced_cost(&self, routes: &Routes) -> Cost {
        routes.cost() + self.pricing.price.of(routes.violation())
    }

    fn next_seed(&mut self, routes: &Routes, focus: &[u16]) -> u16 {
        let relief_chance =
            if routes.instance.rules.floats { TUNING.floating_relief_chance } else { TUNING.relief_chance };
        if routes.violation() > 0 && self.random.chance(relief_chance) {
            let is_to_blame = |&trip: &u16| match routes.trip(trip).truck {
                0 => routes.trip(trip).excess > 0,
                truck => routes.roster.duty(truck).appraisal.lateness > 0,
            };
            if let Some(trip) =
                self.random.sample(routes.open_trips(), TUNING.trips_considered).find(is_to_blame)
            {
                let mut stops = routes.stops_of(trip);
                return stops.nth(self.random.below(routes.trip(trip).length.into())).unwrap_or(DEPOT);
            }
        }
        if self.iterations.checked_rem(TUNING.iterations_in_one_place as u32) == Some(0)
            || self.centre == DEPOT
        {
            self.centre = self.random.pick(focus);
            return self.centre;
        }
        let near = self.random.pick(routes.instance.neighbours(self.centre));
        if routes.stop(near).trip == 0 { self.random.pick(focus) } else { near }
    }
}

impl Iteration<'_, '_> {
    /// Draws how this iteration goes about its work.
    #[inline]
    fn take_chances(&mut self) {
        let (instance, random) = (&self.routes.instance, &mut *self.random);
        let rules = instance.rules;
        self.lenient =
            (rules.can_be_too_empty || rules.missing_roads) && random.chance(TUNING.lenient_chance);
        // Without a price, the scan could not tell what only just fits.
        if rules.plain && !rules.uniform && !self.price.is_prohibitive() {
            self.is_quick = !(rules.mixed && random.chance(TUNING.thorough_chance));
        }
        if !rules.floats {
            return;
        }
        let pairs = instance.stations.len().min(1 << 12).pow(2);
        self.is_wild = random
            .chance((1000 * TUNING.wild_pairs).checked_div(pairs).unwrap_or(0).min(TUNING.most_wild_chance));
        self.blink_chance = if self.is_wild {
            random.below(2 * TUNING.wild_blink_chance)
        } else {
            TUNING.floating_blink_chance
        };
        if self.minds_trucks {
            let has_charges = instance.problem.terms.change_cost > 0;
            let is_tight = self.price.is_prohibitive() || has_charges || !rules.reloads;
            self.minds_trucks = random.chance(match (is_tight, rules.windows, rules.wages || rules.depots) {
                (true, ..) => TUNING.mindful_when_tight,
                (_, true, _) => TUNING.mindful_with_windows,
                (_, _, true) => TUNING.mindful_with_wages,
                _ => TUNING.mindful_chance,
            });
            if !self.minds_trucks && random.chance(TUNING.full_rent_chance) {
                self.basis = Basis::Full;
            }
        }
    }

    #[inline]
    fn only_splices(&mut self, seed: u16, margin: Cost) -> bool {
        self.routes.instance.rules.splices
            && self.random.chance(TUNING.splice_chance)
            && self.splice(seed, margin)
    }

    /// Ruin and recreate where trips float. Nothing that adds more than `allowance` to the cost is accepted.
    #[inline(never)]
    fn rebuild_floating(&mut self, seed: u16, allowance: Cost) -> bool {
        let (cost, rent) = (self.routes.cost(), self.routes.trips_cost);
        if !self.ruin(seed) {
            return false;
        }
        if self.hires && self.random.chance(TUNING.early_dismissal_chance) {
            self.routes.dismiss_changed_if_idle();
        }
        if !self.minds_trucks {
            self.remodel_touched();
        } else if !self.deal_changed() {
            return false;
        }
        let (instance, roster) = (&self.routes.instance, &self.routes.roster);
        let rules = instance.rules;
        // The rent knows nothing of waiting, of the way between depots, or of charges for changes.
        let is_vague =
            rules.depots || (rules.wages && rules.windows) || instance.problem.terms.change_cost > 0;
        let doubt =
            if is_vague { instance.models.station_cost * TUNING.rent_doubt as Cost / 1000 } else { 0 };
        let trusts_rent = !self.is_wild && (!is_vague || self.random.chance(TUNING.rent_trust_chance));
        let dearest = rent + allowance + roster.idle_cost(&instance.problem) + doubt;
        self.recreate(move |routes| !trusts_rent || routes.trips_cost <= dearest)
            && self.settle(cost + allowance)
    }

    fn allows_overload(&self) -> bool {
        !self.price.is_prohibitive() && !self.routes.instance.rules.floats
    }

    /// Whether the iteration has done so much work that it should look less widely.
    #[inline]
    fn is_weary(&self) -> bool {
        self.routes.effort > TUNING.iteration_effort as u32
    }

    /// Whether it must give up, so that a step stays short.
    #[inline]
    fn is_spent(&self) -> bool {
        let stations = self.routes.instance.stations.len();
        let further_depots = self.routes.instance.problem.terms.depots.len().saturating_sub(1);
        let effort =
            (self.routes.effort as usize).saturating_add(further_depots * TUNING.winding_up_per_depot);
        effort > TUNING.most_effort.max(stations * TUNING.most_effort_per_station)
    }

    fn room(&self) -> usize {
        tuning::most_removed(self.routes.instance.stations.len())
            .saturating_sub(self.waiting_count + self.spliced)
    }

    #[inline]
    fn wait(&mut self, station: u16) {
        self.waiting.put(self.waiting_count, key(0, station));
        self.waiting_count += 1;
    }

    /// After recreate: the stations that found no place.
    fn left_over(&self) -> impl Iterator<Item = u16> + Clone {
        self.waiting.span(0, self.waiting_count).iter().map(|&key| sorting::id(key))
    }

    /// Compares the stations left over with those recalled from the pool, most urgent first.
    #[inline]
    fn compare_service(&self) -> Ordering {
        let (problem, rules) = (&self.routes.instance.problem, self.routes.instance.rules);
        if !(rules.priorities || rules.parts) || self.waiting_count == 0 {
            return self.waiting_count.cmp(&self.recalled.len());
        }
        let priority = |station: u16| problem.leads(station).then(|| problem.station(station).urgency());
        let after = self.left_over().filter_map(priority);
        let before = self.recalled.iter().copied().filter_map(priority);
        let surplus = |level: u32| {
            after
                .clone()
                .filter(|&other| other == level)
                .count()
                .cmp(&before.clone().filter(|&other| other == level).count())
        };
        after
            .clone()
            .chain(before.clone())
            .filter(|&level| surplus(level).is_ne())
            .max()
            .map_or(Ordering::Equal, surplus)
    }

    fn compare_absences(&self) -> Ordering {
        let absences = |station: u16| u32::from(self.routes.stop(station).absences);
        self.left_over().map(absences).sum::<u32>().cmp(&self.recalled.iter().copied().map(absences).sum())
    }

    #[inline]
    fn finish(mut self, is_accepted: bool, counts_absences: bool) {
        self.forget_emptiness();
        if is_accepted {
            self.routes.commit();
            self.recalled.iter().for_each(|&station| self.routes.pool.discard(station));
            self.waiting
                .span(0, self.waiting_count)
                .iter()
                .for_each(|&key| self.routes.pool.add(sorting::id(key)));
        } else {
            self.routes.roll_back();
        }
        for &station in self.recalled.iter().filter(|_| counts_absences) {
            let is_absent = self.routes.pool.contains(station);
            self.routes
                .stops
                .edit(station, |stop| stop.absences = stop.absences.saturating_add(is_absent.into()));
        }
    }

    fn forget_emptiness(&mut self) {
        if self.routes.instance.rules.can_be_too_empty {
            self.touched
                .iter()
                .for_each(|&trip| self.routes.trips.edit(trip, |slot| slot.set(Flag::TooEmpty, false)));
        }
    }
}
