//! Solving a problem, checking a plan for it, and writing it.

use crate::error::{Error, Result};
use crate::plan::{Method, Plan};
use crate::read::plan::PlanFile;
use crate::read::{self, Notes};
use crate::solve::{self, Watch};
use crate::write::problem::{integer_model, order_sheet, problem_json, problem_vrplib};
use crate::{Events, File, Finding, Options, Problem, Solution, Violation, day};

/// A problem in a format that holds only a part of it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Export {
    /// The file's content.
    pub text: String,
    /// What is left out without changing the answer.
    pub notes: Vec<String>,
}

/// What a search begins with besides its problem, and what becomes of its plan.
#[derive(Debug, Clone, Default)]
pub struct Start {
    plan: Option<File>,
    locks: Option<Events>,
    /// Whether a day under way may be replaced, if the board is to keep this one.
    keeping: Option<bool>,
}

impl Start {
    /// An earlier plan, as JSON, CSV or `.sol`. It is mended where it no longer holds.
    pub fn with_plan(self, plan: File) -> Self {
        Self { plan: Some(plan), ..self }
    }

    /// Events that pin, lock or unlock.
    pub fn with_locks(self, locks: Events) -> Self {
        Self { locks: Some(locks), ..self }
    }

    /// Stores the day on the [board](Options::with_board) that searches. One that is under way there is refused, unless it `may_be_lost`.
    pub fn kept_on_board(self, may_be_lost: bool) -> Self {
        Self { keeping: Some(may_be_lost), ..self }
    }
}

impl Problem {
    /// Reads problem JSON. [`Input`](crate::Input) reads any format.
    pub fn from_json(text: &str) -> Result<Self> {
        read::problem_from_json(text)
    }

    /// Reads VRPLIB, with its usual rounding of distances.
    pub fn from_vrplib(text: &str) -> Result<Self> {
        read::problem_from_vrplib(text, None)
    }

    /// Writes problem JSON.
    pub fn to_json(&self) -> String {
        problem_json(self)
    }

    /// Writes the orders alone as CSV, to be edited and planned with the station list and the fleet.
    pub fn to_order_sheet(&self) -> Result<String> {
        order_sheet(self)
    }

    /// Writes VRPLIB, or names the rules that this lacks.
    pub fn to_vrplib(&self) -> Result<Export> {
        problem_vrplib(self)
    }

    /// Writes the paper's integer model in the LP format, or names the rules that this lacks.
    pub fn to_integer_model(&self) -> Result<Export> {
        integer_model(self)
    }

    /// A workbook to start from, with example rows and a note on each column.
    pub fn template() -> Result<Vec<u8>> {
        crate::write::template::workbook()
    }

    /// What was read from spreadsheets and what was assumed, in lines.
    pub fn summary(&self) -> &[String] {
        &self.reading.summary
    }

    /// The doubts about the input that cannot change the plan.
    pub fn warnings(&self) -> &[Finding] {
        &self.reading.warnings
    }

    /// Searches for a plan, and verifies it.
    pub fn solve(&self, options: &Options) -> Result<Solution> {
        self.solve_from(Start::default(), options)
    }

    /// The same from an earlier plan, around locks, or for a board to keep.
    pub fn solve_from(&self, start: Start, options: &Options) -> Result<Solution> {
        self.clone().into_solution(start, options)
    }

    /// The same without a copy of the problem, which the solution keeps.
    pub(crate) fn into_solution(
        self,
        Start { plan, locks, keeping }: Start,
        options: &Options,
    ) -> Result<Solution> {
        let watch = &mut Watch::new(options, &self);
        // The search is given each quantity that a person has set as an order, within the one that the plan is for.
        let (mut narrowed, mut notes) = (plan.as_ref().map(|_| self.clone()), Vec::new());
        let read = plan
            .zip(narrowed.as_mut())
            .map(|(file, it)| PlanFile::read(file)?.followed(it, false))
            .transpose()?;
        if let Some(read) = &read {
            notes.extend(
                read.strangers.iter().map(|it| format!("passed over in the plan to start from: {it}")),
            );
            notes.extend(
                read.notes
                    .iter()
                    .filter(|_| read.is_sheet)
                    .map(|it| format!("in the plan to start from: {it}")),
            );
        }
        let (start, searched) = (read.map(|read| read.plan), narrowed.as_ref().unwrap_or(&self));
        let has_locks = locks.is_some() || start.as_ref().is_some_and(|plan| !plan.locks.is_empty());
        let set_by_hand = start.as_ref().map_or_else(Vec::new, |plan| plan.set_by_hand.clone());
        let start =
            start.or_else(|| Plan::drafted(&self).filter(|_| !has_locks && options.method == Method::Mga));
        let plan = match keeping {
            _ if has_locks && (keeping.is_some() || options.method == Method::Exact) => {
                return Err(Error::input("pins and locks do not go with --keep or with the exact method"));
            }
            _ if has_locks => {
                let events = locks
                    .unwrap_or_default()
                    .with("now", "0:00")?
                    .load(searched, &mut Notes::default())?
                    .events;
                day::Day::new(searched.clone(), &start.unwrap_or_default()).replan_from_the_start(
                    events,
                    options.connect()?,
                    options,
                    watch,
                )
            }
            Some(may_replace) => {
                let board = options.connect()?.ok_or_else(|| Error::input("only a board can keep a day"))?;
                day::Day::solve_and_keep((searched, start.as_ref()), (board, may_replace, options), watch)
            }
            None => solve::solve(searched, start.as_ref(), options, watch),
        }?;
        let narrowed = narrowed.filter(|_| !set_by_hand.is_empty());
        Ok(Solution { narrowed, notes, ..Solution::new(self, Plan { set_by_hand, ..plan }) })
    }

    /// A sentence for each rule that a plan, given as JSON, breaks.
    pub fn check(&self, plan: &str) -> Result<Vec<String>> {
        let read = read::plan::plan_from_json(plan, self)?.on_these_roads(self);
        Ok(read.violations(self).into_iter().map(|violation| violation.cause).collect())
    }

    /// Each rule that a plan breaks, with its truck, its trip and its place. The plan is JSON, a sheet or a `.sol` file.
    pub fn violations(&self, plan: File) -> Result<Vec<Violation>> {
        Ok(PlanFile::read(plan)?.plan(self)?.on_these_roads(self).violations(self))
    }
}
