//! What other programs can call.

use std::sync::atomic::AtomicBool;
use std::time::Instant;

use crate::plan::Plan;
use crate::solve::{self, Watch};
use crate::write::{Format, render};
use crate::{Error, Options, Problem, check, read, write};

impl Problem {
    /// Reads problem JSON.
    pub fn from_json(text: &str) -> Result<Self, Error> {
        read::problem_from_json(text)
    }

    /// Reads VRPLIB, with its usual rounding of distances.
    pub fn from_vrplib(text: &str) -> Result<Self, Error> {
        read::problem_from_vrplib(text, None)
    }

    /// Writes problem JSON.
    pub fn to_json(&self) -> String {
        write::problem::problem_json(self)
    }

    /// Searches for a plan, and verifies it.
    pub fn solve(&self, options: &Options) -> Result<Solution<'_>, Error> {
        let never = AtomicBool::new(false);
        let plan = solve::solve(
            self,
            None,
            options,
            &mut Watch::new(Instant::now(), options, &never, &|_| {}).reserving(self, 0),
        )?;
        Ok(Solution { problem: self, plan })
    }

    /// A sentence for each rule that a plan, given as JSON, breaks.
    pub fn check(&self, plan: &str) -> Result<Vec<String>, Error> {
        let read = read::plan::plan_from_json(plan, self)?;
        Ok([read.strangers, read.misstatements, check::violations(self, &read.plan)].concat())
    }
}

/// A verified plan, with the problem that it is for.
#[derive(Debug, Clone)]
pub struct Solution<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) plan: Plan,
}

impl Solution<'_> {
    /// What the trucks and their driving cost.
    pub fn cost(&self) -> f64 {
        self.plan.cost
    }

    /// Whether every station is served.
    pub fn is_complete(&self) -> bool {
        self.plan.unserved.is_empty()
    }

    /// Writes plan JSON.
    pub fn to_json(&self) -> Result<String, Error> {
        render(self.problem, &self.plan, Format::Json)
    }
}
