//! What the readers gather as they go, so that one run shows every fault and every question.

use std::fmt::Display;

use crate::error::{Error, Result};
use crate::finding::{Answer, Finding, Gravity, Spot};

const FINDINGS_KEPT: usize = 1_000;
/// A hint such as the nearest known id takes a look at every id, so only the first faults get one.
const FINDINGS_WITH_HINTS: usize = 20;

#[derive(Debug, Default)]
pub(crate) struct Notes {
    /// What was read and what was assumed, in lines.
    pub summary: Vec<String>,
    findings: Vec<Finding>,
    unshown: usize,
    is_muted: bool,
}

impl Notes {
    /// For rows whose faults do not matter.
    pub(super) fn muted() -> Self {
        Self { is_muted: true, ..Self::default() }
    }

    pub(super) fn ask(&mut self, spot: Spot, cause: impl Display, answers: impl IntoIterator<Item = Answer>) {
        self.add(Finding {
            answers: answers.into_iter().collect(),
            ..Finding::new(Gravity::Question, spot, cause)
        });
    }

    pub(super) fn warn(&mut self, spot: Spot, cause: impl Display) {
        self.add(Finding::new(Gravity::Warning, spot, cause));
    }

    pub(super) fn report(&mut self, error: &Error) {
        error.findings().iter().for_each(|finding| self.add(finding.clone()));
    }

    /// Cells that the same answers settle make one question.
    fn add(&mut self, finding: Finding) {
        let is_same = |it: &&mut Finding| {
            (&it.answers, &it.spot.source) == (&finding.answers, &finding.spot.source)
                && (!it.answers.is_empty() || **it == finding)
        };
        if self.is_muted {
            return;
        }
        if self.findings.len() >= FINDINGS_KEPT && finding.gravity != Gravity::Warning {
            self.unshown += 1;
        } else if let Some(earlier) = self.findings.iter_mut().find(is_same) {
            if earlier.spot.column == finding.spot.column
                && earlier.spot.rows.last() < finding.spot.rows.first()
            {
                earlier.spot.rows.extend(finding.spot.rows);
            }
        } else if finding.gravity != Gravity::Warning || self.warnings().count() < FINDINGS_KEPT / 10 {
            self.findings.push(finding);
        }
    }

    pub(super) fn wants_hint(&self) -> bool {
        !self.is_muted && self.findings.len() < FINDINGS_WITH_HINTS
    }

    pub fn warnings(&self) -> impl Iterator<Item = &Finding> {
        self.findings.iter().filter(|it| it.gravity == Gravity::Warning)
    }

    /// Whether nothing so far stops the plan.
    pub(super) fn is_calm(&self) -> bool {
        self.findings.iter().all(|it| it.gravity == Gravity::Warning)
    }

    /// As [`Self::settle`], for work that no answer to a question could change.
    pub(super) fn settle_faults<T>(&mut self, outcome: Result<T>) -> Result<T> {
        self.findings.retain(|it| it.gravity == Gravity::Fault);
        self.settle(outcome)
    }

    /// What a reader has come to, unless it has met a fault or a question on its way. The error then has all of them.
    pub(super) fn settle<T>(&mut self, outcome: Result<T>) -> Result<T> {
        match outcome {
            outcome if self.is_calm() => return outcome,
            Err(error) if !error.is_bad_input() => return Err(error),
            Err(error) => self.report(&error),
            Ok(_) => {}
        }
        let mut grave: Vec<_> = self.findings.extract_if(.., |it| it.gravity != Gravity::Warning).collect();
        grave.sort_by_key(|it| it.gravity);
        Err(Error::of(grave, std::mem::take(&mut self.unshown)))
    }
}
