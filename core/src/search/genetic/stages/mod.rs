//! The stages that one child goes through. Each works in small steps, so that no step of a search takes long.

mod annealing;
mod fleet;
mod mending;
mod start;

use core::cmp::Ordering;

use super::job::{Focus, Job};
use super::split::Split;
use crate::Settings;
use crate::model::Cost;
use crate::search::chromosome::{Chromosome, Layout};
use crate::search::education::{Care, Education, Levels, PenaltyManager};
use crate::search::memory::Scratch;
use crate::search::partition::{self, Workspace};
use crate::search::solution::Solution;
use crate::support::random::Random;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    /// Brings each trip up to date, and then each day.
    Refresh,
    Evaluate,
    /// Places the separators in the paper's tour.
    Split,
    /// After a draft, decides how many trucks of each class to take on.
    Hire,
    /// Finds the fleets that suit an archive.
    Survey,
    /// Replaces the trips by the best of an archive.
    Partition,
    /// Gives each trip a truck, the longest first.
    Assign,
    /// Tries each order of the pool.
    Insert(Care),
    /// Ruins and recreates, and writes down the best plan within the rules.
    Anneal,
    /// Takes out whatever breaks a rule.
    Repair,
    /// Takes out each order that costs more than its value.
    Prune,
    /// Writes the solution down as the child.
    Record,
}

use Stage::*;

pub(super) const AS_PUBLISHED: &[Stage] = &[Refresh, Evaluate, Stage::Split, Repair, Prune, Record];
pub(super) const CHECK: &[Stage] = &[Refresh, Evaluate, Assign, Repair, Record];
pub(super) const CONSTRUCT: &[Stage] =
    &[Refresh, Evaluate, Assign, Insert(Care::Mendable), Repair, Insert(Care::Strict), Record];
const SURVEY: &[Stage] = &[Refresh, Evaluate, Hire, Stage::Survey, Anneal];
const PARTITION: &[Stage] =
    &[Refresh, Hire, Stage::Partition, Refresh, Evaluate, Assign, Insert(Care::Priced), Anneal];
const EDUCATE: &[Stage] = &[Refresh, Evaluate, Hire, Assign, Insert(Care::Priced), Anneal];
/// An individual that goes on may have many orders waiting, and could not work off the penalties for them all.
const RESUME: &[Stage] = &[Refresh, Evaluate, Hire, Assign, Insert(Care::Mendable), Anneal];
/// After annealing, if there is no child yet or an idle truck may be able to serve more.
const FINISH: &[Stage] = &[Refresh, Evaluate, Hire, Assign, Repair, Insert(Care::Strict), Record];

/// What a stage remembers between its steps.
enum Progress {
    NotBegun,
    /// So many trips or orders are still to be seen to, from the last down.
    Left(usize),
    Split(usize, Split),
    Survey(partition::Survey),
    Partition(partition::Partition),
}

/// The memory of a worker that a stage may use, besides its solution.
pub(super) struct Tools<'a, 'm> {
    pub scratch: &'a mut Scratch<'m>,
    pub focus: &'a mut Focus<'m>,
    pub workspace: &'a mut Workspace<'m>,
}

/// One child on its way through its stages.
pub(super) struct Pipeline {
    stages: &'static [Stage],
    progress: Progress,
    education: Education,
    /// Whether the trips are a draft's, for which a fleet must be chosen.
    hires: bool,
    /// Whether the job has chosen its fleet.
    has_chosen_fleet: bool,
    /// Whether the job must end with a child, however little it has found.
    owes_child: bool,
    done: u32,
    length: u32,
    /// From this iteration on, the prices rise fast until there is a child. The levels before that are handed on.
    closing: u32,
    levels: Levels,
    temperature: Cost,
    cooling: Cost,
    /// How the solution's service compares with the child's, and how much more value it forgoes, if that is known.
    service: Option<(Ordering, Cost)>,
    /// Earned by iterations and spent on writing down, which takes time in proportion to the problem.
    credit: i32,
}

impl Pipeline {
    pub fn new(
        stages: &'static [Stage],
        solution: &Solution,
        settings: Settings,
        random: Random,
        levels: Levels,
    ) -> Self {
        Self {
            stages,
            progress: Progress::NotBegun,
            education: Education::new(random, PenaltyManager::new(&solution.instance, levels), settings),
            hires: false,
            has_chosen_fleet: false,
            owes_child: true,
            done: 0,
            length: 0,
            closing: 0,
            levels,
            temperature: 0,
            cooling: 0,
            service: None,
            credit: 0,
        }
    }

    pub fn iterations(&self) -> u32 {
        self.done
    }

    /// Leaves only the stages that make a child of what has been found. False if nothing has been.
    pub fn cut_short(&mut self) -> bool {
        let has_found_something = self.done > 0;
        (self.length, self.owes_child) = (self.done, true);
        has_found_something
    }

    /// Does one iteration, or a little of another stage. Returns true when nothing is left to do.
    #[inline]
    pub fn advance(&mut self, job: &mut Job, solution: &mut Solution, tools: &mut Tools) -> bool {
        solution.effort = 1;
        match (self.stages.first(), &self.progress) {
            (None, _) => return true,
            (Some(Anneal), Progress::Left(_)) if self.done < self.length => {
                self.iterate(job, solution, tools)
            }
            (Some(Anneal), Progress::Left(_)) => self.end_annealing(job, solution),
            (Some(Anneal), _) => self.begin_annealing(job, solution),
            (Some(Hire | Stage::Survey | Stage::Partition), _) => {
                self.plan_fleet(job, solution, tools.workspace)
            }
            (Some(_), _) => self.mend(solution, tools.scratch.keys, job.child),
        }
        false
    }

    /// Goes through all the stages of a pipeline that anneals nothing.
    pub fn finish(mut self, solution: &mut Solution, keys: &mut [i64], child: &mut [u16]) {
        while !self.stages.is_empty() {
            solution.effort = 1;
            self.mend(solution, keys, child);
        }
    }

    fn next_stage(&mut self) {
        (self.stages, self.progress) = (self.stages.get(1..).unwrap_or_default(), Progress::NotBegun);
    }

    fn child<'a>(solution: &Solution, slot: &'a [u16]) -> Chromosome<'a> {
        Chromosome { slot, layout: Layout::of(&solution.instance.shape) }
    }
}
