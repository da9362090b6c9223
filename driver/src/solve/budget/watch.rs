//! The clock, the signal to stop, and the record of progress: all that the core does not have.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::Options;
use crate::plan::SearchReport;
use crate::problem::Problem;

/// The most points that the record of progress keeps.
const MOST_POINTS: usize = 400;
// About what follows a search takes. An item is a stop or a line of an order.
const FINISHING: Duration = Duration::from_millis(2);
const TOPPING_UP_A_RANGE: Duration = Duration::from_micros(25);
const CHECKING_AN_ITEM: Duration = Duration::from_nanos(1000);
const WRITING_AN_ITEM: Duration = Duration::from_nanos(3600);

/// Where a search stands.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Progress {
    /// The share of the budget that is spent.
    pub done: f64,
    /// Of the best plan so far.
    pub cost: f64,
    /// The orders that this leaves out.
    pub unserved: usize,
}

pub(crate) struct Watch<'a> {
    started: Instant,
    limit: Option<Duration>,
    stop: &'a AtomicBool,
    show: &'a (dyn Fn(&Progress) + Sync),
    /// Seconds and cost at each improvement.
    progress: Vec<(f64, f64)>,
    unserved: usize,
}

impl<'a> Watch<'a> {
    /// Keeps some of the time limit back for checking a plan of this problem, and for writing it.
    pub fn new(options: &'a Options, problem: &Problem) -> Self {
        let items: usize = problem.due().map(|(_, station)| 1 + station.order.len()).sum();
        let ranges =
            problem.due().flat_map(|(_, station)| &station.order).filter(|line| line.min < line.max).count();
        let time = FINISHING
            + TOPPING_UP_A_RANGE * ranges as u32
            + (CHECKING_AN_ITEM + WRITING_AN_ITEM * options.copies) * items as u32;
        let (started, limit) = (
            options.started.unwrap_or_else(Instant::now),
            options.time.map(|limit| limit.saturating_sub(time)),
        );
        Self {
            started,
            limit,
            stop: &options.stop,
            show: &*options.show,
            progress: Vec::new(),
            unserved: usize::MAX,
        }
    }

    pub fn time_left(&self) -> Option<Duration> {
        self.limit.map(|limit| limit.saturating_sub(self.started.elapsed()))
    }

    pub fn keep_going(&self) -> bool {
        !self.stop.load(Ordering::Relaxed) && self.time_left() != Some(Duration::ZERO)
    }

    pub fn note(&mut self, status: &Progress) {
        // A plan that serves fewer stations is cheaper, and no part of the same curve.
        if status.unserved != self.unserved {
            self.progress.clear();
            self.unserved = status.unserved;
        }
        if self.progress.last().is_none_or(|&(_, cost)| cost != status.cost) {
            if self.progress.len() >= MOST_POINTS {
                self.progress = self.progress.iter().copied().step_by(2).collect();
            }
            self.progress.push((self.started.elapsed().as_secs_f64(), status.cost));
        }
        (self.show)(status);
    }

    pub fn report(&self, options: &Options, population: usize, iterations: u64) -> SearchReport {
        let seconds = self.started.elapsed().as_secs_f64();
        SearchReport {
            method: options.method,
            seed: options.seed,
            population,
            iterations,
            seconds,
            seconds_to_best: self.progress.last().map_or(seconds, |&(seconds, _)| seconds),
            proven_optimal: false,
            interrupted: self.stop.load(Ordering::Relaxed),
            progress: self.progress.clone(),
            board: None,
        }
    }
}
