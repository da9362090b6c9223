//! The phases that one child goes through, each in steps that are short.

use super::job::{Focus, Job};
use super::schedule::{TEMPERATURE_BITS, Work, archive_use, part_of};
use super::split::Split;
use super::{breeding, regions};
use crate::Method;
use crate::chromosome::{self, Chromosome};
use crate::education::{Aim, Completion, Education, Hiring, Pricing, hire_fleet};
use crate::instance::Instance;
use crate::memory::Scratch;
use crate::model::Cost;
use crate::partition::{Desk, Partition, Survey};
use crate::random::Random;
use crate::routes::Routes;
use crate::slices::{Access, divide};
use crate::tuning::{HAS_ARCHIVE, TUNING};

/// Writing down so many stations takes about a tenth of an iteration.
const STATIONS_RECORDED_PER_ITERATION: usize = 24;

/// What is done before the iterations go on.
enum Chore {
    Split(Split),
    /// The trips of a draft are timed, so that a fleet can be hired for them. So many are left.
    Hire {
        left: usize,
    },
    /// The fleets are found that suit the trips in a draft's archive.
    Survey(Survey),
    /// The trips give way to the best of an archive.
    Partition(Partition),
    /// The less urgent orders are taken out. So many stations are left to look at.
    Clear {
        left: usize,
    },
    Complete(Completion),
}

pub(super) struct Course {
    education: Education,
    chore: Option<Chore>,
    /// The aim once the routes are complete and written down, if it is another until then.
    later_aim: Option<Aim>,
    /// Whether, at the end of this phase, what is late is shed and what has no truck gets one, unless there
    /// is a child already.
    hardens: bool,
    /// The iterations that a partition stands for, or the survey at a draft's end, if it is still to come.
    partitioning: u32,
    /// Orders below this make way.
    urgency: u32,
    done: u32,
    phase_end: u32,
    length: u32,
    /// While it is hot, the best of a whole education is mostly its start, and nothing would move. So it is
    /// written down only from this iteration on.
    ripe: u32,
    temperature: Cost,
    cooling: Cost,
    /// The cost that the child was last written down at.
    recorded: Cost,
    /// Earned by iterations and spent on writing down, which takes time in proportion to the problem.
    credit: usize,
    /// The running mean of the priced cost.
    merit: Cost,
}

impl Course {
    #[inline(never)]
    pub fn begin(job: &mut Job, routes: &mut Routes, scratch: &mut Scratch, focus: &mut Focus) -> Self {
        let (parentage, generation) = (&job.parentage, job.parentage.generation);
        let (mut random, mut chore) = (parentage.random(2 * job.index), None);
        routes.clear();
        job.archive.fill(0);
        focus.length = 0;
        let parent = if parentage.settings.method == Method::Paper {
            let tour = breeding::breed_as_published(parentage, job.index, routes, scratch, &mut random);
            chore = Some(Chore::Split(Split::new(routes, tour)));
            None
        } else {
            conceive(job, routes, scratch, focus, &mut random)
        };
        let is_fleet_making =
            generation.is_racing || matches!(generation.work, Work::Drafting | Work::Partitioning);
        let aim = match parent {
            Some(_) if is_fleet_making => Aim::PricedCost,
            Some(parent) => choose_aim(parent, routes, &mut random),
            None => Aim::Cost,
        };
        let length = if parent.is_some() { generation.iterations_of(job.index) } else { 0 };
        let (mut hot, cold) = generation.temperatures;
        if !generation.is_maturing {
            hot <<= random.below(TUNING.child_doublings + 1);
        }
        let hires_fleet = matches!(generation.work, Work::Hiring | Work::Partitioning);
        let earlier_price = parent.filter(|_| !hires_fleet).map(Chromosome::price);
        let partitioning = match generation.work {
            Work::Partitioning => {
                part_of(length.into(), archive_use(&routes.instance).partition_share) as u32 + 1
            }
            _ if job.archive.is_empty() => 0,
            _ => ((routes.instance.stations.len() * TUNING.survey_per_station) as u32).min(length / 4 + 1),
        }
        .min(length);
        let mut course = Self {
            education: Education::new(random, aim, Pricing::new(&routes.instance, earlier_price)),
            chore,
            later_aim: None,
            hardens: false,
            partitioning,
            urgency: generation.urgency,
            done: 0,
            phase_end: length,
            length,
            ripe: if generation.is_maturing { length - length / 8 } else { 0 },
            temperature: hot,
            cooling: divide(hot - cold, (length - partitioning).into()),
            recorded: Cost::MAX,
            credit: 0,
            merit: 0,
        };
        course.education.hires = !generation.is_racing && generation.work != Work::Partitioning;
        if aim == Aim::PricedCost && routes.instance.rules.floats {
            course.hardens = true;
            course.phase_end -= if generation.work == Work::Drafting {
                partitioning
            } else {
                (length - partitioning) / TUNING.hardening_part as u32
            };
        }
        if generation.work == Work::Regions {
            // The regions are joined only if each has a child.
            course.later_aim = Some(core::mem::replace(&mut course.education.aim, Aim::Cost));
        } else if hires_fleet {
            course.chore = Some(Chore::Hire { left: routes.open_trips().len() });
        } else if generation.urgency > 0 {
            course.chore = Some(Chore::Clear { left: routes.instance.stations.len() });
        } else if course.hardens && !is_fleet_making {
            take_on_one_order(routes, &mut course.education.random);
        }
        routes.roster.is_drafting = generation.work == Work::Drafting;
        if course.chore.is_none() {
            course.chore = Some(Chore::Complete(Completion::new(routes, true)));
        }
        course
    }

    pub fn iterations(&self) -> u32 {
        self.done
    }

    /// Leaves only the chores that make a child of the routes.
    pub fn cut_short(&mut self) {
        (self.phase_end, self.length, self.partitioning) = (self.done, self.done, 0);
        self.chore.take_if(|chore| matches!(chore, Chore::Survey(_) | Chore::Partition(_)));
    }

    /// Does one iteration, or a little of a chore. True when nothing is left to do.
    #[inline]
    pub fn advance(
        &mut self,
        job: &mut Job,
        routes: &mut Routes,
        (keys, desk): (&mut [i64], &mut Desk),
        focus: &[u16],
    ) -> bool {
        if self.chore.is_some() {
            self.do_chore(job, routes, keys, desk);
        } else if self.done < self.phase_end {
            self.education.iterate(routes, (keys, job.archive), focus, self.temperature >> TEMPERATURE_BITS);
            (self.temperature, self.done) = (self.temperature - self.cooling, self.done + 1);
            self.credit = self.credit.saturating_add(STATIONS_RECORDED_PER_ITERATION);
            if self.done >= self.ripe && self.has_improved(routes) && self.credit >= routes.served {
                self.credit -= routes.served;
                self.record(routes, job.child, keys);
            }
            if !self.education.hires && self.education.aim == Aim::PricedCost {
                let weight = (self.done / 4).max(1);
                self.merit += divide(self.education.priced_cost(routes) - self.merit, weight.into());
            }
        } else {
            return self.next_phase(routes, job.parentage.generation.is_racing);
        }
        false
    }

    #[inline(never)]
    fn do_chore(&mut self, job: &mut Job, routes: &mut Routes, keys: &mut [i64], desk: &mut Desk) {
        routes.effort = 1;
        let inserts = match &mut self.chore {
            Some(Chore::Split(split)) => split.advance(routes).then_some(false),
            Some(Chore::Hire { left: 0 }) => {
                hire_fleet(routes, choose_hiring(job, &routes.instance), &mut self.education.random);
                if self.partitioning > 0 && routes.roster.is_drafting {
                    return self.chore = Some(Chore::Survey(Survey::new(self.partitioning)));
                } else if self.partitioning > 0 {
                    return self.chore = Some(Chore::Partition(Partition::new(self.partitioning)));
                }
                Some(true)
            }
            Some(Chore::Survey(survey)) => {
                let is_done =
                    !HAS_ARCHIVE || survey.advance(routes, job.archive, desk, &mut self.education.random);
                self.done += if is_done { core::mem::take(&mut self.partitioning) } else { 0 };
                is_done.then_some(true)
            }
            Some(Chore::Partition(partition)) => {
                let is_done = !HAS_ARCHIVE
                    || partition.advance(
                        routes,
                        job.archive(&routes.instance),
                        desk,
                        &mut self.education.random,
                    );
                self.done += if is_done { core::mem::take(&mut self.partitioning) } else { 0 };
                is_done.then_some(true)
            }
            Some(Chore::Hire { left }) => {
                *left -= 1;
                let trip = routes.open_trips().at(*left);
                routes.remodel(trip, routes.trip(trip).kind);
                routes.summarise(trip);
                None
            }
            Some(Chore::Clear { left: 0 }) => {
                let problem = routes.instance.problem;
                routes.pool.set_aside(|station| problem.station(station).urgency() < self.urgency);
                Some(true)
            }
            Some(Chore::Clear { left }) => {
                *left -= 1;
                let station = routes.instance.stations.at(*left);
                if routes.stop(station).trip != 0
                    && routes.instance.problem.station(station).urgency() < self.urgency
                {
                    routes.remove(station);
                    routes.pool.add(station);
                }
                None
            }
            Some(Chore::Complete(completion)) => {
                if completion.advance(&mut self.education, routes, keys) {
                    self.chore = None;
                    if let Some(aim) = self.later_aim.take() {
                        self.record(routes, job.child, keys);
                        self.recorded = if self.ripe > 0 { Cost::MAX } else { self.recorded };
                        self.education.aim = aim;
                    }
                }
                None
            }
            None => None,
        };
        if let Some(inserts) = inserts {
            self.chore = Some(Chore::Complete(Completion::new(routes, inserts)));
        }
    }

    /// True if there is none.
    #[inline(never)]
    fn next_phase(&mut self, routes: &mut Routes, is_racing: bool) -> bool {
        (routes.effort, self.phase_end) = (1, self.length);
        if self.partitioning > 0 {
            self.chore = Some(Chore::Hire { left: routes.open_trips().len() });
            return false;
        }
        let has_child = self.recorded < Cost::MAX || self.has_improved(routes);
        if !core::mem::take(&mut self.hardens) {
            return true;
        } else if has_child {
            return false;
        }
        (self.education.aim, routes.roster.is_drafting) = (Aim::Cost, false);
        self.education.hires |= !is_racing;
        let problem = routes.instance.problem;
        routes.pool.bring_back();
        routes.pool.set_aside(|station| problem.station(station).urgency() < self.urgency);
        self.chore = Some(Chore::Complete(Completion::new(routes, true)));
        false
    }

    pub fn conclude(&self, routes: &Routes, child: &mut [u16], keys: &mut [i64]) {
        if self.chore.is_none() && self.has_improved(routes) {
            chromosome::record(routes, child, keys);
        }
        chromosome::set_price(child, self.education.pricing.price.per_unit());
        chromosome::set_merit(child, self.merit);
    }

    /// Only routes within every limit may leave an education.
    #[inline]
    fn has_improved(&self, routes: &Routes) -> bool {
        (routes.cost() < self.recorded || self.education.serves_more)
            && routes.violation() == 0
            && !routes.roster.is_drafting
    }

    fn record(&mut self, routes: &Routes, child: &mut [u16], keys: &mut [i64]) {
        chromosome::record(routes, child, keys);
        (self.recorded, self.education.serves_more) = (routes.cost(), false);
    }
}

/// Loads what a child starts from, and returns the parent that it is most like.
#[inline]
fn conceive<'a>(
    job: &Job<'a>,
    routes: &mut Routes,
    scratch: &mut Scratch,
    focus: &mut Focus,
    random: &mut Random,
) -> Option<Chromosome<'a>> {
    let (parentage, generation) = (&job.parentage, job.parentage.generation);
    Some(match generation.work {
        Work::Founding => {
            breeding::found(job.index, routes, scratch, random);
            return None;
        }
        Work::Drafting | Work::Hiring | Work::Partitioning => breeding::loosen(parentage, job.index, routes),
        Work::Breeding if generation.is_maturing => breeding::carry_on(parentage, job.index, routes),
        Work::Breeding => breeding::breed(parentage, job.index, routes, scratch, focus, random),
        Work::Regions => regions::load(parentage, job.index, routes, focus),
    })
}

fn choose_hiring<'a>(job: &'a Job, instance: &Instance) -> Hiring<'a> {
    let is_surveyed = HAS_ARCHIVE && job.parentage.generation.work == Work::Partitioning;
    let fleet = is_surveyed.then(|| job.archive(instance).fleet(job.index, instance)).flatten();
    fleet.map_or(if job.index == 0 { Hiring::Nearest } else { Hiring::Near }, Hiring::Given)
}

/// With stations unserved, it is not known whether the fleet is short or only tight, so each way is tried.
fn choose_aim(parent: Chromosome, routes: &Routes, random: &mut Random) -> Aim {
    let rules = routes.instance.rules;
    if parent.unserved().is_empty() {
        return Aim::PricedCost;
    }
    let soft = if rules.floats { TUNING.floating_priced_chance } else { TUNING.priced_chance };
    if (rules.floats || rules.sums_decide) && random.chance(soft) {
        Aim::PricedCost
    } else if random.chance(TUNING.room_chance) {
        Aim::Room
    } else {
        Aim::Cost
    }
}

/// Sets all unserved orders but one aside. The lateness of them all at once would be too much to work off.
fn take_on_one_order(routes: &mut Routes, random: &mut Random) {
    if !routes.pool.is_empty() {
        let (problem, stops) = (routes.instance.problem, &*routes.stops);
        let chosen = random.pick(routes.pool.stations());
        // What a crossover has left served in part must stay in sight, to be mended.
        let is_spared = |part: u16| part == chosen || stops.at(part).trip != 0;
        routes.pool.set_aside(|station| !problem.parts(station).any(is_spared));
    }
}
