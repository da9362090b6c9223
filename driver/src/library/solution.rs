//! A verified plan.

use super::routes::{Change, Route, Unserved};
use crate::day::between;
use crate::error::{Error, Result};
use crate::plan::Plan;
use crate::write::render;
use crate::{Format, Problem, TankLevel};

/// A verified plan, with the problem that it is for.
#[derive(Debug, Clone)]
pub struct Solution {
    pub(crate) problem: Problem,
    pub(crate) plan: Plan,
    /// The problem with the quantities that a person has set as its orders, if there are any.
    pub(super) narrowed: Option<Problem>,
    pub(super) notes: Vec<String>,
}

impl Solution {
    pub(crate) fn new(problem: Problem, plan: Plan) -> Self {
        Self { problem, plan, narrowed: None, notes: Vec::new() }
    }

    /// The problem that the plan is for. After a replan, that is the problem that remains.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The money that the plan spends.
    pub fn cost(&self) -> f64 {
        self.plan.cost
    }

    /// What all trucks drive.
    pub fn distance(&self) -> f64 {
        self.plan.distance
    }

    /// Whether every firm order is served. Those that can wait do not count.
    pub fn is_complete(&self) -> bool {
        self.plan.is_complete(&self.problem)
    }

    /// Whether the search was [stopped](crate::Options::with_stop) before its budget was spent.
    pub fn was_stopped(&self) -> bool {
        self.plan.search.as_ref().is_some_and(|search| search.interrupted)
    }

    /// The day of each truck that works.
    pub fn routes(&self) -> Vec<Route> {
        self.plan.routes.iter().map(|route| Route::new(&self.problem, route, &self.plan.locks)).collect()
    }

    /// The orders that are left out.
    pub fn unserved(&self) -> Vec<Unserved> {
        self.plan.unserved.iter().map(|it| Unserved::new(&self.problem, it)).collect()
    }

    /// Each tank that has a gauge, and why it gets fuel or does not.
    pub fn tanks(&self) -> Vec<TankLevel> {
        TankLevel::all(&self.problem, &self.plan)
    }

    /// After a replan, the stations that fare differently than before.
    pub fn changes(&self) -> Vec<Change> {
        self.plan.changes.iter().flatten().map(|it| Change::new(&self.problem, it)).collect()
    }

    /// The stations that fare differently than in another plan for the same problem.
    pub fn differences(&self, earlier: &Self) -> Result<Vec<Change>> {
        if self.problem != earlier.problem {
            return Err(Error::input("the two plans are for different problems"));
        }
        Ok(between(&self.problem, &earlier.plan, &self.plan)
            .iter()
            .map(|it| Change::new(&self.problem, it))
            .collect())
    }

    /// How an earlier plan or the events were understood, in sentences.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Writes plan JSON.
    pub fn to_json(&self) -> Result<String> {
        self.render(Format::Json)
    }

    /// Writes the plan in any format that its problem [allows](Format::possible).
    pub fn render(&self, format: Format) -> Result<String> {
        render(&self.problem, &self.plan, format)
    }
}
