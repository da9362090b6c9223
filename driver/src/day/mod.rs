//! A day under way: the problem as it was given, its first plan, and a journal of what has happened since.
//!
//! The `journal` holds facts, by id and in the user's units. All else is derived afresh from those: `state` puts them to
//! the core, and `remainder` turns its answer back into a problem. `record` and `replan`, or an `edit`, add a step to the journal,
//! undoing takes one off, and the `report` at the end is a reading of it.

mod attachment;
mod board;
mod changes;
mod draft;
mod edit;
mod file;
pub(crate) mod journal;
pub(crate) mod names;
mod news;
mod orders;
mod record;
mod remainder;
mod repeats;
mod replan;
pub(crate) mod report;
mod roads;
mod routes;
mod state;

pub(crate) use changes::between;
pub use edit::Edit;
pub(crate) use file::DayFile;
use journal::{Outcome, Report, Step, StoredPlan};
pub(crate) use replan::{Replanning, Wishes};
use state::State;
use state::extent;

use crate::error::Result;
use crate::plan::Plan;
use crate::problem::Problem;
use crate::read::{self, Shaping};

#[derive(Debug, Clone)]
pub(crate) struct Day {
    /// As it was given, and as its options have shaped it.
    problem: Problem,
    plan: StoredPlan,
    journal: Vec<Step>,
    /// What each undo since the last new step has taken back. The file does not hold it, so that an undo leaves that as it was.
    pub undone: Vec<Vec<Step>>,
}

impl Day {
    /// A day on which nothing has happened yet.
    pub fn new(problem: Problem, plan: &Plan) -> Self {
        Self {
            plan: StoredPlan::of(&problem, plan, &|truck| journal::name_of(&problem, truck)),
            problem,
            journal: Vec::new(),
            undone: Vec::new(),
        }
    }

    /// The time of the last replan.
    pub fn now(&self) -> Option<f64> {
        self.journal.iter().rfind(|step| step.edit().is_none()).map(|step| step.now)
    }

    /// Those in which people read it.
    #[cfg(feature = "command")]
    pub fn units(&self) -> crate::text::Units {
        crate::text::Units::of(&self.problem)
    }

    /// The options that are in force.
    pub fn options(&self) -> Shaping {
        self.journal
            .iter()
            .fold(self.problem.reading.options.clone(), |all, step| read::overruled(all, &step.options))
    }

    /// The problem that remains, and the plan that the trucks are following.
    pub fn present(&self) -> Result<(Problem, Plan)> {
        State::of(self, self.amended()?)?.present()
    }

    /// Takes back the last replan, and returns its steps. A board hands over only its first plan and its last, so a
    /// day that was fetched from one goes back past the steps in between.
    pub fn undo(&mut self) -> Vec<Step> {
        let earlier = self.journal.split_last().map_or(&[][..], |(_, earlier)| earlier);
        let kept = earlier.iter().rposition(|step| step.outcome.is_some()).map_or(0, |last| last + 1);
        let steps = self.journal.split_off(kept);
        self.undone.extend((!steps.is_empty()).then(|| steps.clone()));
        steps
    }

    /// Brings back what the last undo has taken, and returns it.
    pub fn redo(&mut self) -> Vec<Step> {
        let steps = self.undone.pop().unwrap_or_default();
        self.journal.extend(steps.iter().cloned());
        steps
    }

    /// The steps that an undo would take back, and a redo bring back, as far as there are any.
    pub fn next_to_undo_and_redo(&self) -> [Option<&Step>; 2] {
        [self.journal.last(), self.undone.last().and_then(|steps| steps.last())]
    }

    fn add(&mut self, step: Step) {
        self.undone.clear();
        self.journal.push(step);
    }

    fn last_outcome(&self) -> Result<Option<Outcome>> {
        last_outcome_of(&self.journal)
    }

    /// The plan with which the day has begun: the last that was made or edited before any time had passed.
    fn morning(&self) -> Result<StoredPlan> {
        let early = self.journal.iter().take_while(|step| step.now == 0.0).count();
        Ok(last_outcome_of(&self.journal[..early])?.map_or_else(|| self.plan.clone(), |it| it.plan))
    }

    /// The trucks that have broken down, and are not back.
    pub fn broken_trucks(&self) -> Result<Vec<String>> {
        let trucks = self.last_outcome()?.into_iter().flat_map(|it| it.trucks);
        Ok(trucks.filter(|it| it.duty == journal::StoredDuty::Down).map(|it| it.truck.to_string()).collect())
    }

    /// Whether the other day holds all that has happened on this one.
    pub fn is_within(&self, other: &Self) -> bool {
        let is_same = |(one, other): (&Step, &Step)| (one.now, &one.reports) == (other.now, &other.reports);
        self.journal.len() <= other.journal.len() && self.journal.iter().zip(&other.journal).all(is_same)
    }

    fn reports(&self) -> impl DoubleEndedIterator<Item = &Report> + Clone {
        self.journal.iter().flat_map(|step| &step.reports)
    }

    /// The problem with each station as it was last given, and the options that are in force. Nothing that has been
    /// delivered or cancelled is taken off its orders.
    fn amended(&self) -> Result<Problem> {
        let mut problem = self.problem.clone();
        orders::restate(&mut problem, self.reports())?;
        self.journal.iter().try_for_each(|step| read::reshape(&mut problem, &step.options))?;
        Ok(problem)
    }
}

fn last_outcome_of(steps: &[Step]) -> Result<Option<Outcome>> {
    let last = steps.iter().rev().find_map(|step| step.outcome.as_ref());
    last.map(|it| serde_json::from_str(it.get())).transpose().map_err(file::damaged)
}
