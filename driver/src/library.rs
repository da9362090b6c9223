//! What other programs can call.

use std::sync::atomic::AtomicBool;
use std::time::Instant;

use crate::plan::Plan;
use crate::solve::{self, Watch};
use crate::write::{Format, render};
use crate::{Error, Options, Problem, Violation, day, read, write};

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
    pub fn solve(&self, options: &Options) -> Result<Solution, Error> {
        let never = AtomicBool::new(false);
        let plan = solve::solve(
            self,
            None,
            options,
            &mut Watch::new(Instant::now(), options, &never, &|_| {}).reserving(self, 0),
        )?;
        Ok(Solution { problem: self.clone(), plan })
    }

    /// A sentence for each rule that a plan, given as JSON, breaks.
    pub fn check(&self, plan: &str) -> Result<Vec<String>, Error> {
        Ok(self.violations(plan)?.into_iter().map(|violation| violation.cause).collect())
    }

    /// The same, each with its sort of rule, its truck, its trip and its place.
    pub fn violations(&self, plan: &str) -> Result<Vec<Violation>, Error> {
        read::plan::plan_from_json(plan, self).map(|read| read.violations(self))
    }
}

/// A verified plan, with the problem that it is for.
#[derive(Debug, Clone)]
pub struct Solution {
    pub(crate) problem: Problem,
    pub(crate) plan: Plan,
}

impl Solution {
    /// The problem that the plan is for. After a replan, that is the problem that remains.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// What the trucks and their driving cost.
    pub fn cost(&self) -> f64 {
        self.plan.cost
    }

    /// Whether every firm order is served. Those that can wait do not count.
    pub fn is_complete(&self) -> bool {
        self.plan.is_complete(&self.problem)
    }

    /// Writes plan JSON.
    pub fn to_json(&self) -> Result<String, Error> {
        render(&self.problem, &self.plan, Format::Json)
    }
}

/// A day under way: the problem as it was given, its first plan, and a journal of what has happened since.
#[derive(Debug, Clone)]
pub struct Day(day::Day);

impl Day {
    /// A day on which nothing has happened yet.
    pub fn new(solution: &Solution) -> Self {
        Self(day::Day::new(solution.problem.clone(), &solution.plan))
    }

    /// Reads a day file.
    pub fn from_json(text: &str) -> Result<Self, Error> {
        day::Day::from_json(text).map(Self)
    }

    /// Writes a day file.
    pub fn to_json(&self) -> Result<String, Error> {
        self.0.to_json()
    }

    /// The plan that the trucks are following.
    pub fn solution(&self) -> Result<Solution, Error> {
        self.0.present().map(|(problem, plan)| Solution { problem, plan })
    }

    /// Records events, given as JSON, and replans. After an error the day is as it was.
    pub fn replan(&mut self, events: &str, options: &Options) -> Result<Solution, Error> {
        let (before, never) = (self.0.for_events()?, AtomicBool::new(false));
        let (read, events) = read::events_from_json(events, &before)?;
        let replanning = self.0.clone().record((&before, read), events, day::Wishes::default())?;
        let mut watch = Watch::new(Instant::now(), options, &never, &|_| {}).reserving(&before, 0);
        let (day, problem, plan) = replanning.search(options, &mut watch, &|_| {})?;
        self.0 = day;
        Ok(Solution { problem, plan })
    }

    /// Takes back the last replan with its events, and returns whether there was one.
    pub fn undo(&mut self) -> bool {
        !self.0.undo().is_empty()
    }

    /// Sets what was planned against what has been reported as delivered.
    pub fn close(&self) -> Result<Closing, Error> {
        self.0.close(&[], false).map(Closing)
    }
}

/// The report at the end of a day.
pub struct Closing(day::report::Closing);

impl Closing {
    /// Writes it as JSON.
    pub fn to_json(&self) -> String {
        write::closing::as_json(&self.0)
    }
}
