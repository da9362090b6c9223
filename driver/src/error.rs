//! The one error type, which also decides the exit status.

use std::fmt;

use crate::finding::{Answer, Finding, Gravity, Spot};
use crate::text::counted;

/// Why a command could not do its work. The text names the place and the cause.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error {
    in_input: bool,
    /// At least one.
    findings: Vec<Finding>,
    /// The findings that were too many to keep.
    unshown: usize,
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// Bad input or usage.
    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::of(vec![Finding::new(Gravity::Fault, Spot::default(), message.into())], 0)
    }

    /// A failure outside the input: a disk, a device, a fault of ours.
    pub(crate) fn failure(message: impl Into<String>) -> Self {
        Self { in_input: false, ..Self::input(message) }
    }

    /// Input that an option can settle.
    pub(crate) fn question(cause: impl fmt::Display, answers: impl IntoIterator<Item = Answer>) -> Self {
        let answers = answers.into_iter().collect();
        Self::of(vec![Finding { answers, ..Finding::new(Gravity::Question, Spot::default(), cause) }], 0)
    }

    pub(crate) fn of(findings: Vec<Finding>, unshown: usize) -> Self {
        Self { in_input: true, findings, unshown }
    }

    /// Puts the file, or another enclosing place, before the place that is known so far.
    pub(crate) fn at(mut self, place: impl fmt::Display) -> Self {
        for Spot { source, .. } in self.findings.iter_mut().map(|finding| &mut finding.spot) {
            *source = if source.is_empty() { place.to_string() } else { format!("{place}: {source}") };
        }
        self
    }

    /// The same for a place in a table. A place that is known so far becomes part of the cause.
    pub(crate) fn in_spot(mut self, spot: &Spot) -> Self {
        for finding in &mut self.findings {
            let inner = std::mem::replace(&mut finding.spot, spot.clone());
            if !inner.source.is_empty() {
                finding.cause = format!("{inner}: {}", finding.cause);
            }
        }
        self
    }

    /// Whether the input is at fault, rather than a disk or a device.
    pub fn is_bad_input(&self) -> bool {
        self.in_input
    }

    /// Each fault and each question, with its place.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let [only] = &self.findings[..] {
            return only.fmt(formatter);
        }
        let count = |gravity| self.findings.iter().filter(|it| it.gravity == gravity).count();
        let parts = [
            (count(Gravity::Fault) + self.unshown, "fault", " to mend"),
            (count(Gravity::Question), "question", " to answer"),
            (count(Gravity::Warning), "warning", ""),
        ];
        let parts =
            parts.iter().filter(|it| it.0 > 0).map(|&(count, noun, task)| counted(count, noun) + task);
        write!(formatter, "{}:", parts.collect::<Vec<_>>().join(" and "))?;
        self.findings.iter().try_for_each(|finding| write!(formatter, "\n  {finding}"))?;
        if self.unshown > 0 { write!(formatter, "\n  and {} more", self.unshown) } else { Ok(()) }
    }
}

impl std::error::Error for Error {}
